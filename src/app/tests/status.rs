//! What the window says of a wall that it has only read, and how it mends it.

use std::time::Duration;

use super::harness::Harness;
use crate::app::activity::Start;
use crate::app::{Command, Edit, LinkMessage, Message, Remote, Select};
use crate::model::Value;
use crate::protocol::SetId;
use crate::sim::Chain;
use crate::site::{Against, LiveLayout, Need, Severity, WallPower};

const LAYOUTS: &str = r#"[(name: "Full", zones: [()]), (name: "Single", zones: [])]"#;

/// A wall in reading order, to which its first layout has been applied. It is not connected.
fn wall(model: &str, columns: u8, rows: u8, layouts: &str) -> Harness {
    let display = |at: u8| {
        format!(
            "(id: {}, cell: ({}, {}))",
            at + 1,
            at % columns + 1,
            at / columns + 1
        )
    };
    let displays: Vec<String> = (0..columns * rows).map(display).collect();
    let file = format!(
        "(version: 1, wall: (columns: {columns}, rows: {rows}), layouts: {layouts},
        links: [(via: A, displays: [{}])])",
        displays.join(", ")
    );
    let mut harness = Harness::open(model, &file);
    harness
        .alter(|chain| *chain = Chain::new(&chain.model, SetId::LAST.up_to().take(displays.len())));
    harness.run(Command::Apply);
    harness.run(LinkMessage::Disconnect(harness.link()));
    harness.walls[0].borrow_mut().sent.clear();
    harness
}

impl Harness {
    pub(super) fn alter(&self, change: impl FnOnce(&mut Chain)) {
        change(&mut self.walls[0].borrow_mut().chain);
    }

    pub(super) fn choose(&self, at: usize, setting: &str, name: &str) {
        self.alter(|chain| {
            chain.displays[at].set(setting, &Value::Name(name.into()));
        });
    }

    /// For a test that counts what goes over the line.
    pub(super) fn stop_watching(&mut self) {
        self.send(Message::Prefs(self.app.computer.prefs.watching(false)));
    }

    pub(super) fn afflict(&self, fault: &str) {
        self.alter(|chain| chain.inflict(fault.parse().unwrap()));
    }

    /// Sends `message`, and gives the seconds until `is_so`.
    pub(super) fn time_until(
        &mut self,
        message: impl Into<Message>,
        is_so: impl Fn(&Self) -> bool,
    ) -> f64 {
        self.send(message);
        let step = (0..6000).position(|_| {
            self.pass(Duration::from_millis(20));
            is_so(self)
        });
        step.unwrap_or_else(|| panic!("never: {}", self.line().1)) as f64 / 50.0
    }

    pub(super) fn check(&mut self, message: impl Into<Message>) -> f64 {
        self.time_until(message, |harness| {
            !harness.app.workspace.site.engine.is_checking()
        })
    }

    pub(super) fn line(&self) -> (Severity, String) {
        let status = self.app.live_wall().status();
        (status.severity, status.line.clone())
    }

    #[track_caller]
    fn says(&self, severity: Severity, line: &str) {
        assert_eq!(self.line(), (severity, line.into()));
    }

    pub(super) fn tiles(&self) -> Vec<&'static str> {
        let status = self.app.live_wall().status_against(Against::InUse);
        status
            .displays
            .values()
            .map(crate::site::DisplayStatus::word)
            .collect()
    }

    pub(super) fn take_sent(&self) -> Vec<Vec<u8>> {
        let sent = std::mem::take(&mut self.walls[0].borrow_mut().sent);
        sent.into_iter().map(|(_, bytes)| bytes).collect()
    }
}

#[test]
fn connecting_reads_each_value_once_and_first_who_answers() {
    let mut harness = wall("multivision", 6, 6, LAYOUTS);
    harness.stop_watching();
    let last = harness.key(36);
    let seconds = harness.time_until(Command::ConnectAll, |harness| {
        harness
            .app
            .workspace
            .site
            .engine
            .live
            .known(last, "power")
            .is_some()
    });
    assert!(seconds < 1.0, "{seconds}");
    assert!(harness.app.current().is_none());
    harness.wait(40);
    let sent = harness.take_sent();
    // Power, input, six values of its place, and two of its heat.
    assert_eq!(sent.len(), 36 * 10);
    assert!(sent.iter().all(|frame| frame[..2] == [0xF4, 0x89]));
    assert_eq!(sent[35], [0xF4, 0x89, 36, 0xFE, 0xFE]);
    harness.says(
        Severity::Good,
        "\"Full\" is live. All 36 displays are in place.",
    );
    assert_eq!(harness.app.live_wall().status().power, WallPower::On);
}

#[test]
fn the_one_button_writes_only_what_has_drifted_and_the_layout_first() {
    let mut harness = wall("multivision", 3, 2, LAYOUTS);
    harness.set(0, 1, "x-position", 3);
    harness.set(0, 2, "y-gap", 9);
    harness.choose(3, "input", "dp");
    harness.choose(4, "power", "off");
    harness.check(Command::ConnectAll);
    assert_eq!(
        harness.tiles(),
        [
            "mixed picture",
            "wrong place",
            "wrong gaps",
            "other input",
            "off",
            "mixed picture"
        ]
    );
    assert_eq!(
        harness.app.live_wall().status().live,
        LiveLayout::Nearest(0)
    );
    assert_eq!(
        harness
            .app
            .live_wall()
            .status()
            .describe_briefly(harness.app.workspace.wall()),
        "2 displays differ from \"Full\". Display 5 is off, the rest of its picture on. \
         Display 4 is on DisplayPort, the rest of its picture on HDMI."
    );
    harness.take_sent();
    for need in [Need::Apply(2), Need::Mend(2)] {
        assert_eq!(harness.app.workspace.need(), Some(need));
        harness.run(Command::ApplyNeeded);
    }
    let mut writes = harness.take_sent();
    writes.retain(|frame| frame[0] == 0xF5);
    assert_eq!(
        writes,
        [
            [0xF5, 0x88, 2, 0xFE, 0x42, 2],
            [0xF5, 0x88, 3, 0xFE, 0x47, 0],
            [0xF5, 0x88, 5, 0xFE, 0xFE, 1],
            [0xF5, 0x88, 4, 0xFE, 0x01, 2],
        ]
    );
    harness.says(
        Severity::Good,
        "\"Full\" is live. All 6 displays are in place.",
    );
    assert!(harness.app.allows(&Command::ApplyNeeded.into()).is_err());
}

#[test]
fn a_dead_display_does_not_keep_the_one_button_from_the_rest() {
    let mut harness = wall("multivision", 3, 2, LAYOUTS);
    harness.walls[0].borrow_mut().chain.displays[5]
        .ailments
        .dead = true;
    harness.choose(3, "input", "dp");
    harness.check(Command::ConnectAll);
    for need in [
        Need::Mend(1),
        Need::Apply(1),
        Need::Retry(1),
        Need::Retry(1),
    ] {
        assert_eq!(harness.app.workspace.need(), Some(need));
        harness.run(Command::ApplyNeeded);
    }
    assert_eq!(harness.held(0, "input"), "hdmi hdmi hdmi hdmi hdmi hdmi");
}

#[test]
fn a_picture_over_two_inputs_is_not_green_after_an_apply() {
    let layouts = r#"[(name: "Full", zones: [()]),
        (name: "Zone", zones: [(area: (column: 1, row: 1, columns: 3, rows: 3), input: "hdmi")])]"#;
    let mut harness = wall("multivision", 4, 3, layouts);
    (0..12).for_each(|at| harness.choose(at, "input", "dp"));
    // The check of the new connection has not had its turn.
    harness.send(Command::ConnectAll);
    harness.send(Message::UseLayout(1));
    harness.run(Command::Apply);
    assert_eq!(harness.notice(), "12 displays verified.");
    harness.send(Message::UseLayout(0));
    harness.run(Command::Apply);
    let odd = "Displays 4, 8, 12 are on DisplayPort, the rest of their picture on HDMI.";
    let notice = harness.app.workspace.feedback.notice.clone().unwrap();
    assert_eq!(notice.text, format!("12 displays verified. {odd}"));
    assert_eq!(notice.severity, Severity::Warning);
    harness.says(Severity::Warning, &format!("{odd} \"Full\" is live."));
    assert_eq!(harness.tiles()[2..4], ["mixed picture", "other input"]);
    let status = harness.app.live_wall().status();
    assert!(
        status
            .displays
            .values()
            .all(|it| it.severity() != Severity::Good)
    );

    harness.run(Command::ApplyNeeded);
    assert_eq!(harness.held(0, "input"), ["hdmi"; 12].join(" "));
    harness.says(
        Severity::Good,
        "\"Full\" is live. All 12 displays are in place.",
    );
}

#[test]
fn an_apply_notices_an_input_that_was_changed_behind_its_back() {
    let mut harness = wall("sirius", 2, 1, LAYOUTS);
    harness.check(Command::ConnectAll);
    harness.choose(1, "input", "dp1");
    harness.run(Command::Apply);
    assert!(
        harness.notice().contains("split evenly: display 2 is on"),
        "{}",
        harness.notice()
    );
}

#[test]
fn the_live_layout_is_offered_when_another_is_on_show() {
    let mut harness = wall("multivision", 3, 1, LAYOUTS);
    harness.send(Message::UseLayout(1));
    harness.check(Command::ConnectAll);
    assert_eq!(harness.app.live_wall().status().live_layout(), Some(0));
    assert_eq!(harness.app.live_wall().other_layout(), Some(0));
    assert_eq!(harness.tiles(), ["wrong place"; 3]);
}

#[test]
fn a_model_that_cannot_report_its_place_is_never_said_to_match() {
    let mut harness = wall("model-a", 3, 1, LAYOUTS);
    harness.check(Command::ConnectAll);
    assert_eq!(harness.tiles(), ["place not reported"; 3]);
    assert_eq!(harness.line().0, Severity::Info);
    assert_eq!(harness.app.live_wall().status().live, LiveLayout::Untold);
    harness.run(Command::Apply);
    assert_eq!(harness.tiles(), ["acknowledged"; 3]);
    assert_eq!(
        harness.app.live_wall().status().live,
        LiveLayout::LastApplied(0)
    );
}

#[test]
fn inputs_tell_layouts_apart_where_places_cannot_be_read() {
    let layouts = r#"[(name: "Full", zones: [()]), (name: "Halves", zones: [
        (area: (column: 1, row: 1, columns: 2, rows: 1), input: "hdmi1"),
        (area: (column: 3, row: 1, columns: 2, rows: 1), input: "dp1")])]"#;
    let mut harness = wall("sirius", 4, 1, layouts);
    harness.afflict("lacks-read=sequence");
    (0..4).for_each(|at| harness.choose(at, "input", ["hdmi1", "dp1"][at / 2]));
    harness.check(Command::ConnectAll);
    let live = harness.app.live_wall();
    let status = crate::site::WallStatus::of(live.wall, live.engine(), None);
    assert_eq!(status.live, LiveLayout::Likely(1));
    assert!(status.mixed.is_empty());
}

#[test]
fn a_chain_that_ignores_the_layouts_reads_is_asked_only_a_few() {
    let mut harness = wall("multivision", 6, 6, LAYOUTS);
    for setting in [
        "x-max",
        "y-max",
        "x-position",
        "y-position",
        "x-gap",
        "y-gap",
    ] {
        harness.afflict(&format!("lacks-read={setting}"));
    }
    assert!(harness.check(Command::ConnectAll) < 15.0);
    harness.wait(120);
    let mut asked = harness.take_sent();
    asked.retain(|frame| (0x42..=0x47).contains(&frame[4]));
    asked.dedup();
    assert_eq!(
        asked,
        [
            [0xF4, 0x89, 1, 0xFE, 0x44],
            [0xF4, 0x89, 1, 0xFE, 0x45],
            [0xF4, 0x89, 36, 0xFE, 0x45],
            [0xF4, 0x89, 2, 0xFE, 0x44]
        ]
    );
    assert_eq!(harness.tiles(), ["place not reported"; 36]);
}

#[test]
fn one_display_that_ignores_them_says_nothing_of_the_next() {
    let mut harness = wall("multivision", 3, 1, LAYOUTS);
    harness.afflict("no-read-back@1");
    harness.check(Command::ConnectAll);
    assert_eq!(
        harness.tiles(),
        ["place not reported", "in place", "in place"]
    );
}

#[test]
fn the_living_do_not_wait_for_the_dead() {
    for (fault, alive) in [("break-after=6", 6), ("dead@1-20", 16), ("dead@7", 35)] {
        let mut harness = wall("multivision", 6, 6, LAYOUTS);
        harness.afflict(fault);
        let matching = |harness: &Harness| {
            harness
                .tiles()
                .iter()
                .filter(|it| **it == "in place")
                .count()
        };
        let seconds = harness.time_until(Command::ConnectAll, |harness| matching(harness) == alive);
        assert!(seconds < 9.0, "{fault}: {seconds}");
        harness.wait(60);
        let silent = harness
            .tiles()
            .iter()
            .filter(|it| **it == "no reply")
            .count();
        assert_eq!(silent, 36 - alive);
        assert_eq!(harness.line().0, Severity::Bad);
    }
}

#[test]
fn a_wall_in_standby_does_not_keep_the_line_busy_and_is_checked_once_it_is_on() {
    let mut harness = wall("multivision", 6, 6, LAYOUTS);
    harness.afflict("standby-power-only");
    (0..36).for_each(|at| harness.choose(at, "power", "off"));
    assert!(harness.check(Command::ConnectAll) < 9.0);
    harness.says(Severity::Info, "The wall is off.");
    harness.run(Command::PowerOn);
    harness.wait(10);
    harness.says(
        Severity::Good,
        "\"Full\" is live. All 36 displays are in place.",
    );
}

#[test]
fn what_comes_back_is_checked_again() {
    let mut harness = wall("multivision", 3, 1, LAYOUTS);
    harness.afflict("dead@2");
    harness.check(Command::ConnectAll);
    harness.says(
        Severity::Bad,
        "Display 2 does not answer. \"Full\" is live.",
    );
    harness.set(0, 1, "x-max", 1);
    harness.alter(|chain| chain.displays[1].ailments.dead = false);
    harness.wait(10);
    assert_eq!(harness.tiles(), ["in place", "wrong place", "in place"]);

    harness.walls[0].borrow_mut().unplug();
    harness.wait(2);
    assert_eq!(harness.tiles(), ["link down"; 3]);
    harness.set(0, 1, "x-max", 3);
    harness.walls[0].borrow_mut().unplugged = false;
    harness.wait(5);
    assert_eq!(harness.tiles(), ["in place"; 3]);

    harness.set(0, 0, "x-gap", 7);
    harness.run(Start::scan(harness.link()));
    harness.wait(2);
    assert_eq!(harness.tiles()[0], "wrong gaps");
}

#[test]
fn a_chain_that_has_fallen_silent_is_found_out_and_then_left_in_peace() {
    let mut harness = wall("multivision", 6, 6, LAYOUTS);
    harness.check(Command::ConnectAll);
    harness.afflict("dead");
    assert!(harness.check(Command::Check) < 9.0);
    assert_eq!(harness.tiles(), ["no reply"; 36]);
    harness.take_sent();
    harness.wait(60);
    assert!(harness.take_sent().len() < 15);
    harness.alter(|chain| {
        chain
            .displays
            .iter_mut()
            .for_each(|it| it.ailments.dead = false);
    });
    harness.wait(15);
    assert_eq!(harness.tiles(), ["in place"; 36]);
}

#[test]
fn a_key_puts_the_verdict_in_doubt_until_its_menu_has_had_its_time() {
    let mut harness = wall("multivision", 3, 1, LAYOUTS);
    harness.check(Command::ConnectAll);
    harness.send(Select::All);
    harness.run(Remote::Key {
        name: "menu".into(),
        to_all: false,
    });
    harness.take_sent();
    harness.wait(10);
    assert_eq!(harness.take_sent().len(), 0);
    assert_eq!(harness.line().0, Severity::Info);
    harness.wait(10);
    assert_eq!(harness.tiles(), ["in place"; 3]);
}

#[test]
fn the_check_yields_to_an_edit_and_an_apply() {
    let mut harness = wall("multivision", 6, 6, LAYOUTS);
    harness.send(Command::ConnectAll);
    harness.pass(Duration::from_secs(1));
    assert!(harness.app.workspace.site.engine.is_checking());
    harness.send(Edit::DuplicateLayout("Copy".into()));
    harness.take_sent();
    harness.run(Command::Apply);
    assert_eq!(harness.notice(), "36 displays verified.");
    assert_eq!(harness.take_sent()[0], [0xF5, 0x88, 1, 0xFE, 0x44, 6]);
}

#[test]
fn a_peer_that_hangs_up_after_each_reply_is_not_checked_for_ever() {
    let mut harness = wall("multivision", 3, 1, LAYOUTS);
    harness.stop_watching();
    harness.afflict("hang-up");
    harness.send(Command::ConnectAll);
    harness.wait(120);
    harness.take_sent();
    harness.wait(60);
    assert_eq!(harness.take_sent().len(), 0);
}

#[test]
fn a_scrambled_wall_is_held_against_the_layout_on_show() {
    let mut harness = Harness::row();
    (0..3).for_each(|at| harness.set(0, at, "x-gap", 9));
    harness.run(Command::Check);
    harness.wait(2);
    let status = harness.app.live_wall().status();
    assert_eq!(status.live, LiveLayout::Nearest(1));
    assert_eq!(status.layout, 0);
    assert!(!status.line.contains("Single"), "{}", status.line);
}

#[test]
fn the_one_button_says_that_it_would_switch_off_and_asks_first() {
    let mut harness = wall("multivision", 3, 2, LAYOUTS);
    (1..6).for_each(|at| harness.choose(at, "power", "off"));
    harness.check(Command::ConnectAll);
    assert_eq!(harness.app.workspace.need(), Some(Need::SwitchOff(1)));
    harness.run(Command::ApplyNeeded);
    assert!(harness.held(0, "power").starts_with("on"));
    harness.answer("Switch off");
    harness.settle();
    assert_eq!(harness.held(0, "power"), ["off"; 6].join(" "));
}
