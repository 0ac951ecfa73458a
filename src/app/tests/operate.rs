//! Recalling scenes, making them, and the daily user's controls.

use std::time::Duration;

use super::site::Site;
use crate::app::activity::{Ending, Recalling, Start};
use crate::app::{
    Command, Control, Direct, Edit, Hand, Holding, Leave, Lit, Message, Operate, Prompt, Remote,
    SceneEdit, SceneForm, Wish,
};
use crate::engine::{Source, Work};
use crate::model::{Role, Value};
use crate::project::{DisplayKey, View};
use crate::protocol::hex;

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

fn open(model: &str) -> Site {
    let (first, second) = match model {
        "sirius" => ("hdmi1", "dp1"),
        _ => ("hdmi", "dp"),
    };
    let file = FILE.replace("FIRST", first).replace("SECOND", second);
    Site::open(model, &file)
}

fn morning(model: &str) -> Site {
    let mut site = open(model);
    site.run(recall("Morning"));
    site
}

fn recall(name: &str) -> Start {
    Start::Recall(name.into())
}

fn to_all(wish: Wish) -> Direct {
    Direct::new(wish, true, Hand::Away)
}

impl Site {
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
        self.run(recall(name));
        let rig = self.walls[0].borrow();
        rig.sent.iter().map(|(_, it)| hex::format(it)).collect()
    }

    fn light(&self, name: &str) -> Lit {
        let desk = &self.app.desk;
        match desk.project().find_layout(name) {
            Ok(at) => desk.layout_lit(at),
            Err(_) => desk.scene_lit(&desk.project().recallable(name).unwrap().to_scene()),
        }
    }

    fn everyone(&self) -> Vec<DisplayKey> {
        (1..=3).map(|id| self.key(id)).collect()
    }

    fn scene_names(&self) -> Vec<&str> {
        let scenes = self.app.desk.project().scenes.iter();
        scenes.map(|scene| scene.name.as_str()).collect()
    }
}

#[test]
fn what_differs_goes_out_before_any_read() {
    let mut site = morning("multivision");
    let sent = site.bytes_of("Single");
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
    assert_eq!(site.notice(), "Single: 3 displays verified.");
}

#[test]
fn power_goes_first_then_the_input_and_then_the_level() {
    let mut site = morning("multivision");
    site.run(recall("Closed"));
    let mut sent = site.bytes_of("Talk");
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
        let mut site = morning(model);
        site.suffer("picture-per-input");
        site.suffer("standby-power-only");
        site.drift(0, "x-max", "2");
        site.drift(1, "input", if model == "sirius" { "dp2" } else { "dp" });
        site.drift(1, "dimming", "5");
        site.drift(2, "dimming", "7");
        site.drift(2, "power", "off");
        site.run(recall("Morning"));
        assert_eq!(site.held(0, "power"), "on on on");
        assert_eq!(site.held(0, "x-max"), "3 3 3");
        assert_eq!(site.held(0, "dimming"), "80 100 100");
        assert!(!site.held(0, "input").contains("dp"));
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
        let mut site = morning(model);
        for fault in faults {
            site.suffer(fault);
        }
        site.run(recall("Closed"));
        let desk = &mut site.app.desk;
        let project = desk.project().clone();
        let targets = project.scene_targets(&project.scenes[1]);
        let work = Work::recall(&project, &targets, &desk.engine.live, Duration::ZERO);
        let mut task = desk.engine.start(work);
        site.settle();
        let results = task.take().unwrap();
        assert_eq!(results.reports.len(), targets.steps.len());
        for step in &targets.steps {
            let name = &*step.setting.name;
            let case = format!("{model} {faults:?} {} {name}", step.display.id);
            let mut reports = results.of_displays();
            let own = reports.find(|(key, it)| *key == step.display && it.subject.name() == name);
            let is_dead = faults == ["dead@2"] && step.display.id.get() == 2;
            assert_eq!(own.unwrap().1.outcome.is_good(), !is_dead, "{case}");
            let rig = site.walls[0].borrow();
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
            let mut site = morning(model);
            site.run(recall("Evening"));
            site.suffer("warm-up=30000");
            site.run(recall("Closed"));
            site.send(recall("Morning"));
            site.wait(10);
            site.send(recall("Evening"));
            site.send(recall(last));
            assert_eq!(site.app.activity::<Recalling>().unwrap().goal(), Some(last));
            site.settle();
            assert_eq!(site.held(0, "power"), power, "{model} {}", site.notice());
            assert_eq!(site.held(0, "dimming"), dimming);
            assert!(site.notice().starts_with(&format!("{last}: 3 displays")));
        }
    }
}

#[test]
fn a_cancelled_recall_says_so_and_lights_nothing() {
    let mut site = morning("multivision");
    site.send(recall("Talk"));
    site.pass(Duration::from_millis(20));
    site.run(Ending::GiveUp);
    assert!(site.notice().starts_with("Talk was cancelled"));
    assert_eq!([site.light("Morning"), site.light("Talk")], [Lit::No; 2]);
}

#[test]
fn a_scene_that_no_display_received_is_not_lit() {
    let mut site = morning("multivision");
    site.run(recall("Evening"));
    site.run(to_all(Wish::Level(100)));
    site.suffer("dead");
    site.run(recall("Evening"));
    assert_eq!(site.light("Evening"), Lit::No);
}

#[test]
fn a_scene_is_live_only_if_the_displays_say_so() {
    let mut site = morning("multivision");
    assert_eq!([site.light("Morning"), site.light("Full")], [Lit::Live; 2]);
    site.run(to_all(Wish::Level(50)));
    assert_eq!(site.held(0, "dimming"), "40 50 50");
    assert_eq!(
        [site.light("Morning"), site.light("Evening")],
        [Lit::No, Lit::Live]
    );
    site.run(recall("Closed"));
    assert_eq!(
        [site.light("Full"), site.light("Closed")],
        [Lit::No, Lit::Live]
    );

    let mut site = morning("sirius");
    assert_eq!(
        [site.light("Morning"), site.light("Full")],
        [Lit::LastRecalled; 2]
    );
    site.run(recall("Evening"));
    assert_eq!(
        [site.light("Morning"), site.light("Evening")],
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
            hand: Hand::Away,
        }),
        Command::PowerOff.into(),
        Operate::Press(recall("Closed")).into(),
        to_all(Wish::Value(Role::Power, Value::switch(false))).into(),
        power_key.into(),
    ];
    for way in ways {
        let mut site = morning("multivision");
        site.send(Command::SelectAll);
        site.run(way);
        assert_eq!(site.held(0, "power"), "on on on");
        site.answer("Switch off");
        site.settle();
        assert_eq!(site.held(0, "power"), "off off off");
        site.run(Command::Check);
        site.run(Operate::InSight);
        site.run(Command::PowerOff);
        assert!(site.question().is_none());
    }
}

#[test]
fn a_new_scene_takes_what_is_known_and_says_what_is_not() {
    let mut site = open("sirius");
    site.drift(1, "volume", "3");
    site.run(recall("Evening"));
    site.run(Command::AddScene);
    let offers = site.app.desk.scene_offers();
    let words: Vec<&str> = offers.iter().map(|offer| offer.words.as_str()).collect();
    assert_eq!(words[1], "The displays do not report it. Set it first");
    assert_eq!(words[3..5], ["50%", "Differs between the displays"]);
    let mut form = SceneForm {
        name: " full ".into(),
        ..SceneForm::default()
    };
    let refusal = form.scene(&site.app.desk).unwrap_err().to_string();
    assert!(refusal.contains("a layout \"Full\""));
    form.name = "Dusk".into();
    let scene = form.scene(&site.app.desk).unwrap();
    assert_eq!(scene.layout.as_deref(), Some("Single"));
    assert_eq!(scene.level, Some(50));
    assert_eq!(scene.set.keys().collect::<Vec<_>>(), ["input"]);
}

#[test]
fn each_change_to_the_scenes_is_a_named_step() {
    let mut site = open("multivision");
    let prompt = Prompt::NameScene("Talk".into());
    assert!(prompt.message(site.app.desk.project(), "EVENING").is_err());
    let rename = prompt.message(site.app.desk.project(), " TALK ").ok();
    site.send(rename.unwrap());
    site.send(Edit::Scene(SceneEdit::Move("Closed".into(), 0)));
    site.send(Edit::Scene(SceneEdit::Delete("Morning".into())));
    assert_eq!(site.scene_names(), ["Closed", "TALK", "Evening"]);
    for step in [
        "Delete the scene Morning",
        "Move the scene Closed",
        "Rename the scene Talk",
    ] {
        site.send(Command::Undo);
        assert_eq!(site.notice(), format!("Undone: {step}."));
    }
    assert_eq!(site.scene_names(), ["Morning", "Talk", "Evening", "Closed"]);
}

#[test]
fn the_view_is_no_edit_and_is_remembered_without_a_save() {
    let mut site = open("multivision");
    site.send(Edit::Scene(SceneEdit::Delete("Talk".into())));
    site.send(Command::Operate);
    site.send(Command::Undo);
    assert!(site.app.desk.is_operating() && !site.app.desk.document.is_edited);
    site.run(Leave::New);
    site.run(Leave::Open(site.path()));
    assert_eq!(site.app.desk.project().view, View::Operate);
    assert!(!site.app.desk.document.is_edited);
    site.send(Command::Save);
    assert!(site.app.desk.prefs.views.is_empty());
    site.run(Leave::Open(site.path()));
    assert!(site.app.desk.is_operating());
}

#[test]
fn the_level_is_read_back_as_a_share_of_each_match() {
    let mut site = open("sirius");
    for (at, dimming) in ["24", "30", "30"].into_iter().enumerate() {
        site.drift(at, "dimming", dimming);
    }
    site.run(Operate::InSight);
    let level = site.app.status().level(&site.everyone());
    assert_eq!(level, Holding::Same(30, Source::Read));
    let power = site.app.status().holding(&site.everyone(), Role::Power);
    assert_eq!(power, Holding::Unreadable);
}

#[test]
fn in_operate_undo_takes_back_the_level_and_never_the_design() {
    let mut site = morning("multivision");
    site.send(Edit::AddLayout);
    site.send(Command::Operate);
    for (level, hand) in [(60, Hand::Moving), (30, Hand::Moving), (30, Hand::Released)] {
        site.run(Direct::new(Wish::Level(level), true, hand));
    }
    assert_eq!(site.held(0, "dimming"), "24 30 30");
    site.run(Command::Undo);
    assert_eq!(site.held(0, "dimming"), "80 100 100");
    site.run(Command::Undo);
    assert_eq!(site.app.desk.project().layouts.len(), 3);
    assert!(site.notice().contains("Go to Design"));
}
