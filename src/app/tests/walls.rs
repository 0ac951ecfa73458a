//! Several walls on shared links, and the delay between displays however they are switched.

use std::time::Duration;

use super::harness::Harness;
use crate::app::activity::Start;
use crate::app::document::walls::offer_old_power_delay;
use crate::app::{
    Adjustment, Command, Control, Direct, Edit, Interaction, Message, Operate, Pick, Prefs, Remote,
    Select, WallEdit,
};
use crate::model::{Power, Role, Value};
use crate::project::{DisplayKey, WallKey};
use crate::site::{Order, Severity};

/// The lobby spans both links, and shares the first with the corridor.
const BUILDING: &str = r#"(version: 3, links: [
    (via: A, displays: [(id: 1, wall: "Lobby", cell: (1, 1)), (id: 2, wall: "Lobby", cell: (2, 1)),
        (id: 3, wall: "Corridor", cell: (1, 1))]),
    (via: B, displays: [(id: 1, wall: "Lobby", cell: (1, 2)), (id: 2, wall: "Lobby", cell: (2, 2)), (id: 3)])],
    walls: [
    (name: "Lobby", columns: 2, rows: 2, gap: (3, 5), scenes: [
        (name: "Morning", level: 80, set: {"power": "on"}), (name: "Evening", level: 40, set: {"power": "on"}),
        (name: "Closed", set: {"power": "off"})]),
    (name: "Corridor", columns: 1, rows: 1, gap: (1, 1), scenes: [
        (name: "Dim", level: 20), (name: "closed", set: {"power": "off"})])])"#;
const DELAY: Duration = Duration::from_secs(2);

impl Harness {
    fn building() -> Self {
        let mut harness = Self::open("multivision", BUILDING);
        harness.wait(5);
        harness.show("Lobby");
        harness
    }

    fn wall(&self, name: &str) -> WallKey {
        self.app.workspace.project().find_wall(name).unwrap().key
    }

    fn show(&mut self, name: &str) {
        self.send(Message::ShowWall(Some(self.wall(name))));
    }

    fn both(&self, setting: &str) -> String {
        format!("{} / {}", self.held(0, setting), self.held(1, setting))
    }

    /// Behind the program's back.
    fn switch_all(&mut self, power: Power) {
        for rig in &self.walls {
            let mut rig = rig.borrow_mut();
            rig.sent.clear();
            for display in &mut rig.chain.displays {
                display.set("power", &power.into());
            }
        }
    }

    /// In steps so small that the two links' clocks stay together.
    fn creep(&mut self, seconds: u32) {
        for _ in 0..seconds * 50 {
            self.pass(Duration::from_millis(20));
        }
    }

    /// The times between the frames that switch a display on, over both links.
    fn gaps_between_power_ons(&self) -> Vec<Duration> {
        let mut times = Vec::new();
        for rig in &self.walls {
            for (at, bytes) in &rig.borrow().sent {
                if matches!(
                    bytes[..],
                    [0xF5, 0x88, _, 0xFE, 0xFE, 0x01] | [0xF4, 0x88, _, 0xFD, 0x11]
                ) {
                    times.push(*at);
                }
            }
        }
        times.sort();
        times
            .windows(2)
            .map(|pair| pair[1].saturating_sub(pair[0]))
            .collect()
    }
}

#[test]
fn a_wall_gets_only_its_own_gaps_power_level_and_keys() {
    let mut harness = Harness::building();
    harness.run(Command::Apply);
    assert_eq!(harness.both("y-gap"), "5 5 0 / 5 5 0");
    harness.run(Direct::new(Adjustment::Level(30), true, Interaction::Click));
    assert!(harness.both("dimming").starts_with("30 30 "));
    assert!(
        !harness.held(0, "dimming").ends_with("30") && !harness.held(1, "dimming").ends_with("30")
    );
    harness.walls[0].borrow_mut().sent.clear();
    harness.run(Remote::Key {
        name: "menu".into(),
        to_all: true,
    });
    let keys: Vec<Vec<u8>> = harness.walls[0]
        .borrow()
        .sent
        .iter()
        .map(|(_, it)| it.clone())
        .collect();
    assert_eq!(
        keys,
        [
            [0xF4, 0x88, 0x01, 0xFD, 0x43],
            [0xF4, 0x88, 0x02, 0xFD, 0x43]
        ]
    );
    harness.run(Command::PowerOff);
    assert_eq!(harness.question().unwrap().title, "Switch Lobby off?");
    harness.answer("Switch off");
    harness.settle();
    assert_eq!(harness.both("power"), "off off on / off off on");
}

#[test]
fn a_shared_scene_reaches_every_wall_that_has_it_and_no_spare() {
    let mut harness = Harness::building();
    assert_eq!(
        harness.app.workspace.site.snapshot().shared_scenes(),
        ["Closed"]
    );
    // The lobby's first display carries the corridor's.
    harness.walls[0]
        .borrow_mut()
        .chain
        .inflict("carries-chain@1".parse().unwrap());
    harness.send(Operate::Press(Start::SharedScene("Closed".into())));
    assert_eq!(harness.question().unwrap().title, "Switch 2 walls off?");
    harness.answer("Switch off");
    harness.settle();
    assert_eq!(harness.both("power"), "off off off / off off on");
    assert_eq!(harness.notice(), "2 walls · 5 displays verified.");
}

#[test]
fn one_walls_warm_up_does_not_hold_up_anothers_scene() {
    let mut harness = Harness::building();
    for rig in &harness.walls {
        rig.borrow_mut()
            .chain
            .inflict("warm-up=60000".parse().unwrap());
    }
    harness.run(harness.recall("Closed"));
    harness.send(harness.recall("Morning"));
    harness.wait(5);
    harness.show("Corridor");
    harness.send(harness.recall("Dim"));
    harness.wait(5);
    assert!(harness.held(0, "dimming").ends_with(" 20"));
    assert_eq!(harness.notice(), "Corridor · Dim: 1 display verified.");
    let waiting: Vec<WallKey> = harness
        .app
        .workspace
        .site
        .operations()
        .map(|(wall, _)| wall)
        .collect();
    assert_eq!(waiting, [harness.wall("Lobby")]);
    harness.settle();
    assert_eq!(harness.held(0, "dimming"), "80 80 20");
}

#[test]
fn a_later_success_does_not_wipe_another_walls_failure() {
    let mut harness = Harness::building();
    harness.send(WallEdit::PowerDelay(
        vec![harness.wall("Lobby")],
        Duration::from_secs(5),
    ));
    harness.walls[0].borrow_mut().chain.displays[2]
        .ailments
        .dead = true;
    harness.run(Start::SharedScene("Closed".into()));
    assert!(
        harness
            .notice()
            .starts_with("Corridor · closed: 1 display did not answer"),
        "{}",
        harness.notice()
    );
    assert_eq!(harness.held(1, "power"), "off off on");
}

#[test]
fn every_way_of_switching_on_keeps_the_walls_delay() {
    let on = || Value::from(Power::On);
    for way in 0..7 {
        let mut harness = Harness::building();
        harness.send(WallEdit::PowerDelay(vec![harness.wall("Lobby")], DELAY));
        harness.send(Command::SelectAll);
        let selected = harness.app.workspace.selection.keys().into_iter();
        let placed = selected.filter(|key| harness.app.workspace.wall().display(*key).is_some());
        harness.send(Select::Displays(placed.collect()));
        // The program still believes that they are on.
        harness.switch_all(Power::Off);
        let set = Control::Set {
            setting: "power".into(),
            text: "on".into(),
            interaction: Interaction::Click,
        };
        match way {
            0 => harness.send(Command::PowerOn),
            1 => harness.send(harness.recall("Morning")),
            2 => harness.send(set),
            3 => harness.send(Direct::new(
                Adjustment::Value(Role::Power, on()),
                true,
                Interaction::Click,
            )),
            4 => harness.send(Remote::PowerKey {
                name: "power".into(),
                to_all: true,
            }),
            5 => harness.send(Remote::PowerKey {
                name: "power".into(),
                to_all: false,
            }),
            _ => {
                for name in ["Morning", "Evening", "Morning", "Evening"] {
                    harness.send(harness.recall(name));
                    harness.creep(1);
                }
            }
        }
        harness.creep(20);
        assert_eq!(harness.both("power"), "on on off / on on off", "way {way}");
        let gaps = harness.gaps_between_power_ons();
        // The two rigs' clocks began a moment apart.
        let least = DELAY.saturating_sub(Duration::from_millis(100));
        let kept = gaps.iter().filter(|gap| **gap >= least).count();
        assert!(
            kept >= 3 && (way == 6 || gaps.len() == 3),
            "way {way}: {gaps:?}"
        );
    }
}

#[test]
fn a_wall_that_is_on_does_not_wait_for_its_delay() {
    let mut harness = Harness::building();
    harness.send(WallEdit::PowerDelay(
        vec![harness.wall("Lobby")],
        Duration::from_secs(30),
    ));
    harness.send(Command::PowerOn);
    harness.wait(2);
    assert_eq!(harness.notice(), "Lobby · 4 displays verified.");
}

#[test]
fn the_old_preference_is_offered_to_a_project_with_no_delay() {
    let mut harness = Harness::row();
    let prefs = Prefs {
        power_delay_ms: 1500,
        ..Prefs::default()
    };
    offer_old_power_delay(&mut harness.app.workspace, &prefs);
    harness.wait(1);
    harness.answer("Use it for this project");
    assert_eq!(
        harness.app.workspace.wall().power_delay,
        Duration::from_millis(1500)
    );
    offer_old_power_delay(&mut harness.app.workspace, &prefs);
    harness.wait(1);
    assert!(harness.question().is_none());
}

#[test]
fn a_display_that_is_out_of_service_is_named_and_turns_nothing_red() {
    let mut harness = Harness::row();
    harness.walls[0].borrow_mut().chain.displays[1]
        .ailments
        .dead = true;
    harness.send(Edit::OutOfService(vec![harness.key(2)], true));
    harness.run(Command::Apply);
    assert_eq!(harness.notice(), "2 displays verified.");
    assert_eq!(harness.held(0, "x-position"), "1 1 3");
    harness.wait(10);
    let status = harness.app.live_wall().status();
    assert_eq!(status.severity, Severity::Good);
    assert_eq!(
        status.line,
        "\"Full\" is live. All 2 displays in service are in place. Display 2 is out of service."
    );
    harness.run(Command::BackUp);
    assert!(harness.notice().starts_with("Backed up 2 displays"));
}

#[test]
fn undo_shows_the_wall_that_it_changes() {
    let mut harness = Harness::building();
    let spare = DisplayKey {
        link: harness.app.workspace.project().links[1].key,
        id: super::harness::id(3),
    };
    harness.send(Edit::Turn(crate::wall::Turn::Left));
    harness.send(Select::Display(harness.key(3), Pick::Only));
    assert_eq!(harness.app.workspace.wall().name, "Corridor");
    harness.send(WallEdit::Take(harness.wall("Corridor"), vec![spare]));
    assert_eq!(harness.app.workspace.wall().size.to_string(), "1 × 2");
    harness.send(Command::Undo);
    harness.send(Command::Undo);
    assert_eq!(harness.app.workspace.wall().name, "Lobby");
    assert!(harness.app.workspace.selection.displays.is_empty());
    assert!(!harness.app.workspace.document.is_edited);
}

#[test]
fn an_answer_is_void_once_another_wall_is_on_show() {
    let mut harness = Harness::building();
    harness.send(Direct::new(
        Adjustment::Value(Role::Power, Power::Off.into()),
        true,
        Interaction::Click,
    ));
    let (_, answer) = harness.question().unwrap().answers[0].clone();
    harness.send(Message::Dialog(None));
    harness.show("Corridor");
    harness.run(answer);
    assert_eq!(harness.both("power"), "on on on / on on on");
}

#[test]
fn the_snapshot_is_plain_data() {
    let mut harness = Harness::building();
    harness.run(Command::Apply);
    harness.run(Start::Order(
        harness.wall("Lobby"),
        Order::Recall("evening".into()),
    ));
    let snapshot = harness.app.workspace.site.snapshot();
    let json = std::thread::spawn(move || serde_json::to_value(snapshot).unwrap())
        .join()
        .unwrap();
    let lobby = &json["walls"][0];
    assert_eq!(
        (&lobby["name"], &lobby["severity"], &lobby["power"]),
        (&"Lobby".into(), &"good".into(), &"on".into())
    );
    assert_eq!(
        (&lobby["scene"], &lobby["level"]),
        (&"Evening".into(), &40.into())
    );
}
