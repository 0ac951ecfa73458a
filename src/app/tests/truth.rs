//! What the window says of a wall that it has only read, and how it mends it.

use std::time::Duration;

use super::site::Site;
use crate::app::activity::Start;
use crate::app::{Against, Command, Edit, Level, LinkMessage, Message, Remote, Select};
use crate::engine::check::{LiveLayout, WallPower};
use crate::model::Value;
use crate::protocol::SetId;
use crate::sim::Chain;

const LAYOUTS: &str = r#"[(name: "Full", zones: [()]), (name: "Single", zones: [])]"#;

/// A wall in reading order, to which its first layout has been applied. It is not connected.
fn wall(model: &str, columns: u8, rows: u8, layouts: &str) -> Site {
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
    let mut site = Site::open(model, &file);
    site.alter(|chain| *chain = Chain::new(&chain.model, SetId::LAST.up_to().take(displays.len())));
    site.run(Command::Apply);
    site.run(LinkMessage::Disconnect(site.link()));
    site.walls[0].borrow_mut().sent.clear();
    site
}

impl Site {
    fn alter(&self, change: impl FnOnce(&mut Chain)) {
        change(&mut self.walls[0].borrow_mut().chain);
    }

    fn choose(&self, at: usize, setting: &str, name: &str) {
        self.alter(|chain| {
            chain.displays[at].set(setting, &Value::Name(name.into()));
        });
    }

    fn afflict(&self, fault: &str) {
        self.alter(|chain| chain.inflict(fault.parse().unwrap()));
    }

    /// Sends `message`, and gives the seconds until `is_so`.
    fn time_until(&mut self, message: impl Into<Message>, is_so: impl Fn(&Self) -> bool) -> f64 {
        self.send(message);
        let step = (0..6000).position(|_| {
            self.pass(Duration::from_millis(20));
            is_so(self)
        });
        step.unwrap_or_else(|| panic!("never: {}", self.line().1)) as f64 / 50.0
    }

    fn check(&mut self, message: impl Into<Message>) -> f64 {
        self.time_until(message, |site| !site.app.desk.engine.is_checking())
    }

    fn line(&self) -> (Level, String) {
        let truth = self.app.status().truth();
        (truth.level, truth.line.clone())
    }

    #[track_caller]
    fn says(&self, level: Level, line: &str) {
        assert_eq!(self.line(), (level, line.into()));
    }

    fn tiles(&self) -> Vec<&'static str> {
        let status = self.app.status();
        let truth = status.truth_against(Against::OnShow);
        let findings = truth.verdict.displays.iter();
        findings
            .map(|(key, it)| status.sign(it, *key).word)
            .collect()
    }

    fn take_sent(&self) -> Vec<Vec<u8>> {
        let sent = std::mem::take(&mut self.walls[0].borrow_mut().sent);
        sent.into_iter().map(|(_, bytes)| bytes).collect()
    }
}

#[test]
fn connecting_reads_each_value_once_and_first_who_answers() {
    let mut site = wall("multivision", 6, 6, LAYOUTS);
    let last = site.key(36);
    let seconds = site.time_until(Command::ConnectAll, |site| {
        site.app.desk.engine.live.known(last, "power").is_some()
    });
    assert!(seconds < 1.0, "{seconds}");
    assert!(site.app.current().is_none());
    site.wait(60);
    let sent = site.take_sent();
    assert_eq!(sent.len(), 36 * 8);
    assert!(sent.iter().all(|frame| frame[..2] == [0xF4, 0x89]));
    assert_eq!(sent[35], [0xF4, 0x89, 36, 0xFE, 0xFE]);
    site.says(Level::Good, "\"Full\" is live. All 36 displays match.");
    assert_eq!(site.app.status().truth().verdict.power, WallPower::On);
}

#[test]
fn one_click_writes_only_what_has_drifted() {
    let mut site = wall("multivision", 3, 2, LAYOUTS);
    site.set(0, 1, "x-position", 3);
    site.set(0, 2, "y-gap", 9);
    site.choose(3, "input", "dp");
    site.choose(4, "power", "off");
    site.check(Command::ConnectAll);
    assert_eq!(
        site.tiles(),
        [
            "mixed picture",
            "wrong place",
            "wrong gaps",
            "odd input",
            "off",
            "mixed picture"
        ]
    );
    assert_eq!(
        site.app.status().truth().verdict.live,
        LiveLayout::Nearest(0)
    );
    assert_eq!(
        site.app
            .status()
            .truth()
            .verdict
            .describe_briefly(site.app.desk.project()),
        "Against \"Full\": 1 wrong place, 1 wrong gaps, 1 odd input, 1 off."
    );
    site.take_sent();
    site.run(Command::Mend);
    let mut writes = site.take_sent();
    writes.retain(|frame| frame[0] == 0xF5);
    assert_eq!(
        writes,
        [
            [0xF5, 0x88, 5, 0xFE, 0xFE, 1],
            [0xF5, 0x88, 2, 0xFE, 0x42, 2],
            [0xF5, 0x88, 3, 0xFE, 0x47, 0],
            [0xF5, 0x88, 4, 0xFE, 0x01, 2],
        ]
    );
    site.says(Level::Good, "\"Full\" is live. All 6 displays match.");
    assert!(site.app.allows(&Command::Mend.into()).is_err());
}

#[test]
fn a_picture_over_two_inputs_is_not_green_after_an_apply() {
    let layouts = r#"[(name: "Full", zones: [()]),
        (name: "Zone", zones: [(area: (column: 1, row: 1, columns: 3, rows: 3), input: "hdmi")])]"#;
    let mut site = wall("multivision", 4, 3, layouts);
    (0..12).for_each(|at| site.choose(at, "input", "dp"));
    // The check of the new connection has not had its turn.
    site.send(Command::ConnectAll);
    site.send(Message::UseLayout(1));
    site.run(Command::Apply);
    assert_eq!(site.notice(), "12 displays verified.");
    site.send(Message::UseLayout(0));
    site.run(Command::Apply);
    let odd = "Displays 4, 8, 12 are on DisplayPort, the rest of their picture on HDMI.";
    let notice = site.app.desk.notice.clone().unwrap();
    assert_eq!(notice.text, format!("12 displays verified. {odd}"));
    assert_eq!(notice.level, Level::Warning);
    site.says(Level::Warning, &format!("{odd} \"Full\" is live."));
    assert_eq!(site.tiles()[2..4], ["mixed picture", "odd input"]);
    let status = site.app.status();
    assert!((1..=12).all(|id| status.health(site.key(id)).level != Level::Good));
    assert_eq!(
        status.health_summary(&site.app.desk.prefs).0,
        Level::Warning
    );

    site.run(*notice.action.unwrap().1);
    assert_eq!(site.held(0, "input"), ["hdmi"; 12].join(" "));
    site.says(Level::Good, "\"Full\" is live. All 12 displays match.");
}

#[test]
fn an_apply_notices_an_input_that_was_changed_behind_its_back() {
    let mut site = wall("sirius", 2, 1, LAYOUTS);
    site.check(Command::ConnectAll);
    site.choose(1, "input", "dp1");
    site.run(Command::Apply);
    assert!(
        site.notice().contains("split evenly: display 2 is on"),
        "{}",
        site.notice()
    );
}

#[test]
fn the_live_layout_is_offered_when_another_is_on_show() {
    let mut site = wall("multivision", 3, 1, LAYOUTS);
    site.send(Message::UseLayout(1));
    site.check(Command::ConnectAll);
    assert_eq!(site.app.status().truth().verdict.live_layout(), Some(0));
    assert_eq!(site.app.status().layout_to_show(), Some(0));
    assert_eq!(site.tiles(), ["wrong size"; 3]);
}

#[test]
fn a_model_that_cannot_report_its_place_is_never_said_to_match() {
    let mut site = wall("model-a", 3, 1, LAYOUTS);
    site.check(Command::ConnectAll);
    assert_eq!(site.tiles(), ["cannot tell"; 3]);
    assert_eq!(site.line().0, Level::Info);
    assert_eq!(site.app.status().truth().verdict.live, LiveLayout::Untold);
    site.run(Command::Apply);
    assert_eq!(site.tiles(), ["as applied"; 3]);
    assert_eq!(
        site.app.status().truth().verdict.live,
        LiveLayout::LastApplied(0)
    );
}

#[test]
fn inputs_tell_layouts_apart_where_places_cannot_be_read() {
    let layouts = r#"[(name: "Full", zones: [()]), (name: "Halves", zones: [
        (area: (column: 1, row: 1, columns: 2, rows: 1), input: "hdmi1"),
        (area: (column: 3, row: 1, columns: 2, rows: 1), input: "dp1")])]"#;
    let mut site = wall("sirius", 4, 1, layouts);
    site.afflict("lacks-read=sequence");
    (0..4).for_each(|at| site.choose(at, "input", ["hdmi1", "dp1"][at / 2]));
    site.check(Command::ConnectAll);
    let truth = site.app.status().truth();
    assert_eq!(truth.verdict.live, LiveLayout::Likely(1));
    assert!(truth.verdict.mixed.is_empty());
}

#[test]
fn a_chain_that_ignores_the_layouts_reads_is_asked_only_the_first() {
    let mut site = wall("multivision", 6, 6, LAYOUTS);
    for setting in [
        "x-max",
        "y-max",
        "x-position",
        "y-position",
        "x-gap",
        "y-gap",
    ] {
        site.afflict(&format!("lacks-read={setting}"));
    }
    assert!(site.check(Command::ConnectAll) < 9.0);
    site.wait(120);
    let mut asked = site.take_sent();
    asked.retain(|frame| (0x42..=0x47).contains(&frame[4]));
    asked.dedup();
    assert_eq!(
        asked,
        [[0xF4, 0x89, 1, 0xFE, 0x44], [0xF4, 0x89, 2, 0xFE, 0x44]]
    );
    assert_eq!(site.tiles(), ["cannot tell"; 36]);
}

#[test]
fn one_display_that_ignores_them_says_nothing_of_the_next() {
    let mut site = wall("multivision", 3, 1, LAYOUTS);
    site.afflict("no-read-back@1");
    site.check(Command::ConnectAll);
    assert_eq!(site.tiles(), ["cannot tell", "matches", "matches"]);
}

#[test]
fn the_living_do_not_wait_for_the_dead() {
    for (fault, alive) in [("break-after=6", 6), ("dead@1-20", 16), ("dead@7", 35)] {
        let mut site = wall("multivision", 6, 6, LAYOUTS);
        site.afflict(fault);
        let matching = |site: &Site| site.tiles().iter().filter(|it| **it == "matches").count();
        let seconds = site.time_until(Command::ConnectAll, |site| matching(site) == alive);
        assert!(seconds < 9.0, "{fault}: {seconds}");
        site.wait(60);
        let silent = site.tiles().iter().filter(|it| **it == "no reply").count();
        assert_eq!(silent, 36 - alive);
        assert_eq!(site.line().0, Level::Bad);
    }
}

#[test]
fn a_wall_in_standby_does_not_keep_the_line_busy_and_is_checked_once_it_is_on() {
    let mut site = wall("multivision", 6, 6, LAYOUTS);
    site.afflict("standby-power-only");
    (0..36).for_each(|at| site.choose(at, "power", "off"));
    assert!(site.check(Command::ConnectAll) < 9.0);
    site.says(Level::Info, "The wall is off.");
    site.run(Command::PowerOn);
    site.wait(10);
    site.says(Level::Good, "\"Full\" is live. All 36 displays match.");
}

#[test]
fn what_comes_back_is_checked_again() {
    let mut site = wall("multivision", 3, 1, LAYOUTS);
    site.afflict("dead@2");
    site.check(Command::ConnectAll);
    site.says(Level::Bad, "Display 2 does not answer. \"Full\" is live.");
    site.set(0, 1, "x-max", 1);
    site.alter(|chain| chain.displays[1].ailments.dead = false);
    site.wait(10);
    assert_eq!(site.tiles(), ["matches", "wrong size", "matches"]);

    site.walls[0].borrow_mut().unplug();
    site.wait(2);
    assert_eq!(site.tiles(), ["link down"; 3]);
    site.set(0, 1, "x-max", 3);
    site.walls[0].borrow_mut().unplugged = false;
    site.wait(5);
    assert_eq!(site.tiles(), ["matches"; 3]);

    site.set(0, 0, "x-gap", 7);
    site.run(Start::scan(site.link()));
    site.wait(2);
    assert_eq!(site.tiles()[0], "wrong gaps");
}

#[test]
fn a_chain_that_has_fallen_silent_is_found_out_and_then_left_in_peace() {
    let mut site = wall("multivision", 6, 6, LAYOUTS);
    site.check(Command::ConnectAll);
    site.afflict("dead");
    assert!(site.check(Command::Check) < 9.0);
    assert_eq!(site.tiles(), ["no reply"; 36]);
    site.take_sent();
    site.wait(60);
    assert!(site.take_sent().len() < 15);
    site.alter(|chain| {
        chain
            .displays
            .iter_mut()
            .for_each(|it| it.ailments.dead = false);
    });
    site.wait(15);
    assert_eq!(site.tiles(), ["matches"; 36]);
}

#[test]
fn a_key_puts_the_verdict_in_doubt_until_its_menu_has_had_its_time() {
    let mut site = wall("multivision", 3, 1, LAYOUTS);
    site.check(Command::ConnectAll);
    site.send(Select::All);
    site.run(Remote::Key {
        name: "menu".into(),
        to_all: false,
    });
    site.take_sent();
    site.wait(10);
    assert_eq!(site.take_sent().len(), 0);
    assert_eq!(site.line().0, Level::Info);
    site.wait(10);
    assert_eq!(site.tiles(), ["matches"; 3]);
}

#[test]
fn the_check_yields_to_an_edit_and_an_apply() {
    let mut site = wall("multivision", 6, 6, LAYOUTS);
    site.send(Command::ConnectAll);
    site.pass(Duration::from_secs(1));
    assert!(site.app.desk.engine.is_checking());
    site.send(Edit::DuplicateLayout);
    site.take_sent();
    site.run(Command::Apply);
    assert_eq!(site.notice(), "36 displays verified.");
    assert_eq!(site.take_sent()[0], [0xF5, 0x88, 1, 0xFE, 0x44, 6]);
}

#[test]
fn a_peer_that_hangs_up_after_each_reply_is_not_checked_for_ever() {
    let mut site = wall("multivision", 3, 1, LAYOUTS);
    site.afflict("hang-up");
    site.send(Command::ConnectAll);
    site.wait(120);
    site.take_sent();
    site.wait(60);
    assert_eq!(site.take_sent().len(), 0);
}

#[test]
fn a_scrambled_wall_is_held_against_the_layout_on_show() {
    let mut site = Site::row();
    (0..3).for_each(|at| site.set(0, at, "x-gap", 9));
    site.run(Command::Check);
    site.wait(2);
    let truth = site.app.status().truth();
    assert_eq!(truth.verdict.live, LiveLayout::Nearest(1));
    assert_eq!(truth.verdict.layout, 0);
    assert!(!truth.line.contains("Single"), "{}", truth.line);
}
