//! Test this display, from the menu to the saved file.

use std::time::Duration;

use super::harness::Harness;
use crate::app::activity::{DisplayTest, Ending, Test};
use crate::app::{Command, Pick, Select};
use crate::jobs::examine::LinkFix;

const ROW: &str = r#"(version: 1, wall: (columns: 3, rows: 1), layouts: [(name: "Full", zones: [()])],
    links: [(via: A, displays: [(id: 1, cell: (1, 1)), (id: 2, cell: (2, 1)), (id: 3, cell: (3, 1))])])"#;

impl Harness {
    fn with_test(model: &str, faults: &[&str]) -> Self {
        let mut it = Self::open(model, ROW);
        for fault in faults {
            it.walls[0]
                .borrow_mut()
                .chain
                .inflict(fault.parse().unwrap());
        }
        it.send(Select::Display(it.key(3), Pick::Only));
        it.run(Command::TestDisplay);
        it
    }

    fn test(&self) -> &DisplayTest {
        self.app.activity().unwrap()
    }

    fn reply(&mut self, label: &str) {
        let answers = self.test().enquiry().expect("a question").answers;
        let at = answers.iter().position(|it| *it == label);
        assert!(at.is_some(), "no {label} in {answers:?}");
        self.run(Test::Answer(at));
    }

    #[track_caller]
    fn assert_reports(&self, parts: &[&str]) {
        assert!(self.test().shows_findings());
        let report = self.test().report(&self.app.workspace).unwrap();
        for part in parts {
            assert!(report.contains(part), "no {part} in {report}");
        }
    }
}

#[test]
fn it_only_reads_until_the_user_agrees_and_then_puts_the_values_back() {
    let mut it = Harness::with_test("multivision", &[]);
    it.assert_reports(&[
        "Display 3 on",
        "all 26 reads",
        "F4 89 03 FE FE",
        "time-out 500 ms",
    ]);
    it.run(Test::Standby);
    it.run(Test::Stop);
    assert_eq!(it.writes(0), 0);

    it.run(Test::Write);
    it.assert_reports(&["It took Dimming 79", "The old values are back."]);
    assert_eq!(
        (it.writes(0), it.held(0, "dimming")),
        (6, "80 80 80".into())
    );
}

#[test]
fn a_cure_sets_the_link_and_opens_the_way_to_the_writes() {
    let mut it = Harness::with_test("sirius", &["slow=1500"]);
    assert!(it.app.allows(&Test::Write.into()).is_err());
    let timeout = Duration::from_millis(2300);
    it.run(Test::Fix(LinkFix::Timeout(timeout)));
    assert_eq!(it.app.workspace.project().links[0].config.timeout, timeout);

    it.run(Test::Write);
    it.assert_reports(&["Set the time-out to 2300 ms", "It took Dimming 79"]);
}

#[test]
fn the_answers_about_the_picture_settle_rulings_and_the_place_goes_back() {
    let mut it = Harness::with_test("multivision", &[]);
    it.run(Test::Sight);
    it.reply("Change its place");
    assert_eq!(it.held(0, "x-position"), "1 1 2");
    it.reply("Top right");
    it.reply("Widen the gap");
    assert_eq!(it.held(0, "x-gap"), "0 0 100");
    it.reply("Right");

    it.assert_reports(&[
        "Bears out: The six wall values",
        "Contradicts: A larger X gap",
        "Bears out: A gap may be 0-100",
    ]);
    for (setting, own) in [
        ("x-max", "1 1 1"),
        ("y-max", "1 1 1"),
        ("x-position", "1 1 1"),
        ("x-gap", "0 0 0"),
    ] {
        assert_eq!(it.held(0, setting), own);
    }
}

#[test]
fn a_place_that_cannot_be_read_comes_from_the_layout_after_a_warning() {
    for (model, faults, setting) in [
        ("multivision", &["documented-reads"][..], "x-position"),
        ("model-a", &[], "sequence"),
    ] {
        let mut it = Harness::with_test(model, faults);
        it.run(Test::Sight);
        assert!(it.test().enquiry().unwrap().warning.is_some());
        it.reply("Change its place");
        it.reply("Bottom left");
        it.assert_reports(&["it showed: bottom left"]);
        assert_eq!(it.held(0, setting), "1 1 3");
    }
}

#[test]
fn standby_is_examined_and_the_start_is_timed() {
    let mut it = Harness::with_test("multivision", &["standby-power-only", "warm-up=20000"]);
    it.run(Test::Standby);
    it.reply("Switch it off");
    assert_eq!(it.held(0, "power"), "on on off");
    it.reply("It is dark");
    it.run(Test::Answer(None));
    it.assert_reports(&[
        "In standby it answers Power; it ignores Input",
        "It answers 2",
        "--wait 3",
    ]);
    assert_eq!(it.held(0, "power"), "on on on");
}

#[test]
fn stopping_or_closing_in_standby_switches_the_display_on() {
    for closes in [false, true] {
        let mut it = Harness::with_test("sirius", &["standby-silent"]);
        it.run(Test::Standby);
        it.reply("Switch it off");
        assert_eq!(it.held(0, "power"), "on on off");
        if closes {
            it.run(Ending::GiveUp);
        } else {
            it.run(Test::Stop);
        }
        assert_eq!(it.held(0, "power"), "on on on");
    }
}

#[test]
fn a_place_goes_back_when_a_pulled_cable_does() {
    let mut it = Harness::with_test("multivision", &[]);
    it.run(Test::Sight);
    it.reply("Change its place");
    it.walls[0].borrow_mut().unplug();
    it.run(Test::Stop);
    it.assert_reports(&["could not be put back yet"]);

    it.walls[0].borrow_mut().unplugged = false;
    it.wait(10);
    it.settle();
    assert_eq!(it.held(0, "x-max"), "1 1 1");
    assert!(!it.app.workspace.site.engine.owes_anything());
}
