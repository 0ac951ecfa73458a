//! Recalling scenes, making them, and the daily user's controls.

use std::time::Duration;

use super::harness::Harness;
use crate::app::activity::{Ending, Start};
use crate::app::{
    Adjustment, Command, Control, Direct, Edit, Interaction, Leave, Message, Operate, Remote,
    SceneEdit,
};
use crate::engine::{Source, Work};
use crate::model::{Role, Value};
use crate::project::{DisplayKey, View};
use crate::protocol::hex;
use crate::site::{Holding, Lit};

const FILE: &str = r#"(version: 2, wall: (columns: 3, rows: 1),
    layouts: [(name: "Full", zones: [()]), (name: "Single", zones: [])],
    links: [(via: A, displays: [
        (id: 1, cell: (1, 1), matched: {"dimming": "80"}), (id: 2, cell: (2, 1)), (id: 3, cell: (3, 1))])],
    scenes: [
        (name: "Morning", layout: "Full", level: 100, set: {"power": "on", "input": "FIRST"}),
        (name: "Talk", layout: "Single", level: 70, set: {"power": "on", "input": "SECOND"}),
        (name: "Evening", level: 50),
        (name: "Closed", set: {"power": "off"})])"#;
const MODELS: [&str; 2] = ["multivision", "sirius"];

fn open(model: &str) -> Harness {
    let (first, second) = match model {
        "sirius" => ("hdmi1", "dp1"),
        _ => ("hdmi", "dp"),
    };
    let file = FILE.replace("FIRST", first).replace("SECOND", second);
    Harness::open(model, &file)
}

fn morning(model: &str) -> Harness {
    let mut harness = open(model);
    harness.run(harness.recall("Morning"));
    harness
}

fn to_all(adjustment: Adjustment) -> Direct {
    Direct::new(adjustment, true, Interaction::Click)
}

impl Harness {
    fn suffer(&self, fault: &str) {
        let chain = &mut self.walls[0].borrow_mut().chain;
        chain.inflict(fault.parse().unwrap());
    }

    /// Changes a display behind the app's back.
    fn drift(&self, at: usize, name: &str, text: &str) {
        let chain = &mut self.walls[0].borrow_mut().chain;
        let value = chain.model.setting(name).unwrap().parse(text).unwrap();
        chain.displays[at].set(name, &value);
    }

    /// The frames that recalling `name` sends.
    fn bytes_of(&mut self, name: &str) -> Vec<String> {
        self.walls[0].borrow_mut().sent.clear();
        self.run(self.recall(name));
        let rig = self.walls[0].borrow();
        rig.sent.iter().map(|(_, it)| hex::format(it)).collect()
    }

    fn light(&self, name: &str) -> Lit {
        let workspace = &self.app.workspace;
        match workspace.wall().find_layout(name) {
            Ok(at) => workspace.live_wall().layout_lit(at),
            Err(_) => workspace
                .live_wall()
                .scene_lit(&workspace.wall().recallable(name).unwrap().to_scene()),
        }
    }

    fn everyone(&self) -> Vec<DisplayKey> {
        (1..=3).map(|id| self.key(id)).collect()
    }
}

#[test]
fn what_differs_goes_out_before_any_read() {
    let mut harness = morning("multivision");
    let sent = harness.bytes_of("Single");
    let first = [
        "F5 88 01 FE 44 01",
        "F5 88 02 FE 44 01",
        "F5 88 02 FE 42 01",
        "F5 88 03 FE 44 01",
        "F5 88 03 FE 42 01",
    ];
    assert_eq!(sent[..5], first);
    assert!(sent[5..].iter().all(|frame| frame.starts_with("F4 89")));
    assert_eq!(sent[5..].len(), 18);
    assert_eq!(harness.notice(), "Single: 3 displays verified.");
}

#[test]
fn power_goes_first_then_the_input_and_then_the_level() {
    let mut harness = morning("multivision");
    harness.run(harness.recall("Closed"));
    let mut sent = harness.bytes_of("Talk");
    sent.retain(|frame| frame.starts_with("F5 88 01"));
    let order = [
        "F5 88 01 FE FE 01",
        "F5 88 01 FE 01 01",
        "F5 88 01 FE 44 01",
        "F5 88 01 FE 3B 38",
    ];
    assert_eq!(sent, order);
}

#[test]
fn power_goes_off_from_the_far_end() {
    let mut sent = morning("multivision").bytes_of("Closed");
    sent.retain(|frame| frame.starts_with("F5"));
    let order = [
        "F5 88 03 FE FE 00",
        "F5 88 02 FE FE 00",
        "F5 88 01 FE FE 00",
    ];
    assert_eq!(sent, order);
}

#[test]
fn a_wall_that_drifted_unseen_is_mended() {
    for model in MODELS {
        let mut harness = morning(model);
        harness.suffer("picture-per-input");
        harness.suffer("standby-power-only");
        harness.drift(0, "x-max", "2");
        harness.drift(1, "input", if model == "sirius" { "dp2" } else { "dp" });
        harness.drift(1, "dimming", "5");
        harness.drift(2, "dimming", "7");
        harness.drift(2, "power", "off");
        harness.run(harness.recall("Morning"));
        assert_eq!(harness.held(0, "power"), "on on on");
        assert_eq!(harness.held(0, "x-max"), "3 3 3");
        assert_eq!(harness.held(0, "dimming"), "80 100 100");
        assert!(!harness.held(0, "input").contains("dp"));
    }
}

#[test]
fn every_target_has_one_report_and_is_held_whatever_ails_the_wall() {
    let faults: [&[&str]; 8] = [
        &["warm-up=60000"],
        &["warm-up=20000", "carries-chain@1"],
        &["standby-silent"],
        &["input-pause", "picture-per-input"],
        &["stale"],
        &["no-read-back"],
        &["lose-reply@5%"],
        &["dead@2"],
    ];
    for (model, faults) in MODELS.iter().flat_map(|model| faults.map(|it| (model, it))) {
        let mut harness = morning(model);
        for fault in faults {
            harness.suffer(fault);
        }
        harness.run(harness.recall("Closed"));
        let workspace = &mut harness.app.workspace;
        let project = workspace.project().clone();
        let targets = project.first_wall().scene_plan(&project.walls[0].scenes[1]);
        let work = Work::recall(
            targets
                .steps
                .iter()
                .map(|step| (step.display.link, step.into()))
                .collect(),
            &workspace.site.engine.live,
        );
        let mut task = workspace.site.engine.start(work);
        harness.settle();
        let results = task.take().unwrap();
        assert_eq!(results.reports.len(), targets.steps.len());
        for step in &targets.steps {
            let name = &*step.setting.name;
            let case = format!("{model} {faults:?} {} {name}", step.display.id);
            let mut reports = results.of_displays();
            let own = reports.find(|(key, it)| *key == step.display && it.subject.name() == name);
            let is_dead = faults == ["dead@2"] && step.display.id.get() == 2;
            assert_eq!(own.unwrap().1.outcome.is_good(), !is_dead, "{case}");
            let rig = harness.walls[0].borrow();
            let held = rig.chain.displays[usize::from(step.display.id.get()) - 1].value(name);
            assert!(is_dead || held.as_ref() == Some(&step.value), "{case}");
        }
    }
}

#[test]
fn the_last_button_wins_even_during_a_warm_up() {
    for model in MODELS {
        for (last, power, dimming) in [
            ("Talk", "on on on", "56 70 70"),
            ("Closed", "off off off", "40 50 50"),
        ] {
            let mut harness = morning(model);
            harness.run(harness.recall("Evening"));
            harness.suffer("warm-up=30000");
            harness.run(harness.recall("Closed"));
            harness.send(harness.recall("Morning"));
            harness.wait(10);
            harness.send(harness.recall("Evening"));
            harness.send(harness.recall(last));
            assert_eq!(
                harness.app.live_wall().operation().unwrap().goal(),
                Some(&crate::site::Order::Recall(last.into()))
            );
            harness.settle();
            assert_eq!(
                harness.held(0, "power"),
                power,
                "{model} {}",
                harness.notice()
            );
            assert_eq!(harness.held(0, "dimming"), dimming);
            assert!(harness.notice().starts_with(&format!("{last}: 3 displays")));
        }
    }
}

#[test]
fn a_cancelled_recall_says_so_and_lights_nothing() {
    let mut harness = morning("multivision");
    harness.send(harness.recall("Talk"));
    harness.pass(Duration::from_millis(20));
    harness.run(Ending::GiveUp);
    assert!(harness.notice().starts_with("Talk was cancelled"));
    assert_eq!(
        [harness.light("Morning"), harness.light("Talk")],
        [Lit::No; 2]
    );
}

#[test]
fn a_scene_that_no_display_received_is_not_lit() {
    let mut harness = morning("multivision");
    harness.run(harness.recall("Evening"));
    harness.run(to_all(Adjustment::Level(100)));
    harness.suffer("dead");
    harness.run(harness.recall("Evening"));
    assert_eq!(harness.light("Evening"), Lit::No);
}

#[test]
fn a_scene_is_live_only_if_the_displays_say_so() {
    let mut harness = morning("multivision");
    assert_eq!(
        [harness.light("Morning"), harness.light("Full")],
        [Lit::Live; 2]
    );
    harness.run(to_all(Adjustment::Level(50)));
    assert_eq!(harness.held(0, "dimming"), "40 50 50");
    assert_eq!(
        [harness.light("Morning"), harness.light("Evening")],
        [Lit::No, Lit::Live]
    );
    harness.run(harness.recall("Closed"));
    assert_eq!(
        [harness.light("Full"), harness.light("Closed")],
        [Lit::No, Lit::Live]
    );

    let mut harness = morning("sirius");
    assert_eq!(
        [harness.light("Morning"), harness.light("Full")],
        [Lit::LastRecalled; 2]
    );
    harness.run(harness.recall("Evening"));
    assert_eq!(
        [harness.light("Morning"), harness.light("Evening")],
        [Lit::No, Lit::Live]
    );
}

#[test]
fn every_way_to_switch_the_wall_off_asks_first_unless_it_is_off() {
    let power_key = Remote::Key {
        name: "power".into(),
        to_all: true,
    };
    let ways: [Message; 5] = [
        Message::Control(Control::Set {
            setting: "power".into(),
            text: "off".into(),
            interaction: Interaction::Click,
        }),
        Command::PowerOff.into(),
        Operate::Press(Start::SharedScene("Closed".into())).into(),
        to_all(Adjustment::Value(Role::Power, Value::switch(false))).into(),
        power_key.into(),
    ];
    for way in ways {
        let mut harness = morning("multivision");
        harness.send(Command::SelectAll);
        harness.run(way);
        assert_eq!(harness.held(0, "power"), "on on on");
        harness.answer("Switch off");
        harness.settle();
        assert_eq!(harness.held(0, "power"), "off off off");
        harness.run(Command::Check);
        harness.run(Operate::InSight);
        harness.run(Command::PowerOff);
        assert!(harness.question().is_none());
    }
}

#[test]
fn the_view_is_no_edit_and_is_remembered_without_a_save() {
    let mut harness = open("multivision");
    harness.send(Edit::Scene(SceneEdit::Delete("Talk".into())));
    harness.send(Command::Operate);
    harness.send(Command::Design);
    harness.send(Command::Undo);
    harness.send(Command::Operate);
    assert!(harness.app.workspace.is_operating() && !harness.app.workspace.document.is_edited);
    harness.run(Leave::New);
    harness.run(Leave::Open(harness.path()));
    assert_eq!(harness.app.workspace.project().view, View::Operate);
    assert!(!harness.app.workspace.document.is_edited);
    harness.send(Command::Save);
    assert!(harness.app.computer.prefs.views.is_empty());
    harness.run(Leave::Open(harness.path()));
    assert!(harness.app.workspace.is_operating());
}

#[test]
fn the_level_is_read_back_as_a_share_of_each_match() {
    let mut harness = open("sirius");
    for (at, dimming) in ["24", "30", "30"].into_iter().enumerate() {
        harness.drift(at, "dimming", dimming);
    }
    harness.run(Operate::InSight);
    let level = harness.app.live_wall().level(&harness.everyone());
    assert_eq!(level, Holding::Same(30, Source::Read));
    let power = harness
        .app
        .live_wall()
        .holding(&harness.everyone(), Role::Power);
    assert_eq!(power, Holding::Unreadable);
}

#[test]
fn operate_edits_nothing_and_undoes_nothing() {
    let mut harness = morning("multivision");
    harness.send(Edit::AddLayout("Second".into()));
    harness.send(Command::Operate);
    for (level, interaction) in [
        (60, Interaction::Dragging),
        (30, Interaction::Dragging),
        (30, Interaction::Released),
    ] {
        harness.run(Direct::new(Adjustment::Level(level), true, interaction));
    }
    assert_eq!(harness.held(0, "dimming"), "24 30 30");
    for message in [
        Command::Undo.into(),
        Message::from(Edit::Unplace(vec![harness.key(1)])),
    ] {
        harness.run(message);
        assert!(harness.notice().contains("Go to Design"));
    }
    assert_eq!(harness.held(0, "dimming"), "24 30 30");
    harness.send(Command::Design);
    harness.run(Command::Undo);
    assert_eq!(harness.held(0, "dimming"), "80 100 100");
}
