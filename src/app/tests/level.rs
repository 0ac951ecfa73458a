//! The wall's level, with and without a balance, beside checks, backups and restores.

use super::harness::Harness;
use crate::app::activity::Start;
use crate::app::{Adjustment, Command, Direct, Interaction, Message, Pick, Select};
use crate::model::Role;
use crate::site::Severity;

const FILE: &str = r#"(version: 2, wall: (columns: 3, rows: 2),
    layouts: [(name: "Full", zones: [()]), (name: "Single", zones: [])],
    scenes: [(name: "Evening", layout: "Single", level: 50), (name: "Day", level: 100)],
    links: [(via: A, displays: [(id: 1, cell: (1, 1)), (id: 2, cell: (2, 1)), (id: 3, cell: (3, 1)),
        (id: 4, cell: (1, 2)), (id: 5, cell: (2, 2)), (id: 6, cell: (3, 2))])])"#;

/// Its layout is applied, and it has been read as Operate reads it.
fn wall(model: &str, setting: &str, values: [i32; 6]) -> Harness {
    let mut harness = Harness::unconnected(model, "1-6", &[], FILE);
    for (at, value) in values.into_iter().enumerate() {
        harness.set(0, at, setting, value);
    }
    harness.run(Command::ConnectAll);
    harness.run(Command::Apply);
    harness.run(crate::app::Operate::InSight);
    harness.wait(2);
    harness
}

impl Harness {
    fn nudge(&mut self, role: Role, by: i8) -> String {
        self.run(Direct::new(
            Adjustment::Step(role, by),
            true,
            Interaction::Click,
        ));
        self.held(0, role.name())
    }

    fn dim(&mut self, level: u8) -> String {
        self.run(Direct::new(
            Adjustment::Level(level),
            true,
            Interaction::Click,
        ));
        self.held(0, "dimming")
    }

    fn restore(&mut self, number: u8) {
        self.run(Select::Display(self.key(number), Pick::Only));
        self.run(Command::Restore);
        self.answer("Write and verify");
        self.settle();
    }
}

const BY_HAND: [i32; 6] = [46, 60, 52, 48, 55, 50];

#[test]
fn adopting_keeps_the_balance_that_it_finds() {
    let mut harness = wall("multivision", "dimming", BY_HAND);
    harness.run(Start::Adopt);
    assert_eq!(harness.nudge(Role::Dimming, -5), "44 57 49 46 52 48");
    assert_eq!(harness.dim(50), "23 30 26 24 28 25");
    assert_eq!(harness.dim(100), "46 60 52 48 55 50");
}

#[test]
fn keeping_the_present_balance_writes_nothing_keeps_the_level_and_can_be_undone() {
    let mut harness = wall("multivision", "dimming", BY_HAND);
    let writes = harness.writes(0);
    harness.run(Command::KeepBalance);
    assert_eq!(harness.writes(0), writes);
    harness.dim(50);
    harness.set(0, 1, "dimming", 35);
    harness.run(Command::KeepBalance);
    assert!(
        harness.notice().contains("level 50%"),
        "{}",
        harness.notice()
    );
    assert_eq!(harness.line().0, Severity::Good);
    harness.run(Command::Undo);
    assert_eq!(harness.tiles()[1], "wrong level");
    harness.run(Command::Redo);
    assert_eq!(harness.dim(100), "46 70 52 48 55 50");
}

#[test]
fn a_step_moves_displays_that_differ_each_from_where_it_is() {
    let mut harness = wall("multivision", "dimming", [80, 80, 80, 5, 80, 80]);
    assert_eq!(harness.nudge(Role::Dimming, 5), "85 85 85 10 85 85");
    let mut harness = wall("multivision", "dimming", BY_HAND);
    assert_eq!(harness.nudge(Role::Dimming, -5), "41 55 47 43 50 45");
    let mut harness = wall("sirius", "volume", [0, 50, 50, 50, 50, 50]);
    assert_eq!(harness.nudge(Role::Volume, 5), "5 55 55 55 55 55");
}

#[test]
fn steps_go_all_the_way_down_and_up_where_many_levels_share_a_dimming() {
    let mut harness = wall("multivision", "dimming", [7, 8, 7, 7, 8, 7]);
    harness.run(Command::KeepBalance);
    for (by, end) in [(-5, "0 0 0 0 0 0"), (5, "7 8 7 7 8 7")] {
        let mut held = harness.held(0, "dimming");
        while held != end {
            let next = harness.nudge(Role::Dimming, by);
            assert_ne!(next, held);
            held = next;
        }
    }
}

#[test]
fn a_panel_off_the_level_is_a_fault_where_the_balance_is_known_and_mend_mends_it() {
    let mut harness = wall("multivision", "dimming", BY_HAND);
    assert_eq!(harness.line().0, Severity::Good);
    harness.run(Command::KeepBalance);
    harness.dim(50);
    harness.set(0, 4, "dimming", 5);
    harness.check(Command::Check);
    let (severity, line) = harness.line();
    assert_eq!(
        (severity, line.as_str()),
        (
            Severity::Warning,
            "Display 5 is lighter or darker than the wall's level. \"Full\" is live."
        )
    );
    harness.run(Command::ApplyNeeded);
    assert_eq!(harness.held(0, "dimming"), "23 30 26 24 28 25");
    assert_eq!(harness.line().0, Severity::Good);
}

#[test]
fn a_wall_is_not_called_uneven_while_it_is_dimmed_or_a_display_blinks() {
    let mut harness = wall("multivision", "dimming", BY_HAND);
    harness.run(Command::KeepBalance);
    let dim = Direct::new(Adjustment::Level(30), true, Interaction::Click);
    for message in [
        dim.into(),
        harness.recall("Day").into(),
        Message::Identify(harness.key(2)),
    ] {
        harness.send(message);
        for _ in 0..1000 {
            harness.pass(std::time::Duration::from_millis(10));
            assert!(
                !harness.tiles().contains(&"wrong level"),
                "{}",
                harness.line().1
            );
        }
    }
}

#[test]
fn backups_at_the_scenes_levels_keep_the_walls_own_and_suspect_nothing() {
    let mut harness = wall("multivision", "dimming", [70; 6]);
    harness.run(Command::BackUp);
    for level in [50, 100] {
        harness.dim(level);
        harness.run(Command::BackUp);
        assert!(harness.question().is_none());
    }
    let saved = |harness: &Harness| {
        let display = harness
            .app
            .workspace
            .project()
            .display(harness.key(1))
            .unwrap();
        [&display.backup, &display.previous_backup]
            .map(|it| it.as_ref().unwrap().values["dimming"].value.to_string())
    };
    assert_eq!(saved(&harness), ["70", "70"]);

    // A level that no scene has is the wall's own from now on.
    harness.dim(65);
    harness.run(Command::BackUp);
    assert!(harness.question().is_none());
    assert_eq!(saved(&harness), ["65", "70"]);

    harness.set(0, 0, "dimming", 80);
    harness.run(Command::BackUp);
    assert_eq!(harness.question().unwrap().rows.len(), 1);
}

#[test]
fn a_level_that_has_flattened_a_balance_is_a_change() {
    let mut harness = wall("multivision", "dimming", BY_HAND);
    harness.run(Command::BackUp);
    harness.dim(100);
    harness.run(Command::BackUp);
    let rows = &harness.question().unwrap().rows;
    let headings: Vec<&str> = rows.iter().map(|(heading, _)| heading.as_str()).collect();
    assert_eq!(headings, ["Dimming", "", "", "", "", ""]);
}

#[test]
fn a_restored_panel_joins_the_wall_at_its_present_level_and_layout() {
    for (values, keeps_balance, dimmed) in [
        (BY_HAND, true, "23 30 26 24 28 25"),
        ([70; 6], false, "50 50 50 50 50 50"),
    ] {
        let mut harness = wall("multivision", "dimming", values);
        if keeps_balance {
            harness.run(Command::KeepBalance);
        }
        harness.run(Command::BackUp);
        harness.run(harness.recall("Evening"));
        harness.run(Message::UseLayout(0));
        harness.set(0, 4, "dimming", 80);
        harness.set(0, 4, "x-max", 9);
        harness.run(crate::app::LinkMessage::Disconnect(harness.link()));
        harness.run(Command::ConnectAll);
        harness.wait(2);
        harness.restore(5);
        assert_eq!(harness.held(0, "dimming"), dimmed);
        assert_eq!(harness.held(0, "x-max"), "1 1 1 1 1 1");
    }
}

#[test]
fn a_panel_that_was_set_apart_by_hand_gets_its_own_dimming_back() {
    let mut harness = wall("multivision", "dimming", [70, 70, 70, 70, 61, 70]);
    harness.run(Command::BackUp);
    harness.set(0, 4, "dimming", 80);
    harness.restore(5);
    assert_eq!(harness.held(0, "dimming"), "70 70 70 70 61 70");
}
