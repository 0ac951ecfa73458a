//! The app is ended, or killed, while it has borrowed values.

use std::time::Duration;

use super::harness::Harness;
use crate::app::activity::matching::{Axis, Eye, Match, Matching};
use crate::app::activity::{Align, Ending, Test};
use crate::app::{ArrearsOffer, Command, Leave, LinkMessage, Message, Pick, Select};
use crate::engine::Work;
use crate::jobs::Change;
use crate::model::Value;

const OWN: [&str; 2] = ["61 62 63", "11 12 13"];

fn wall() -> Harness {
    let mut harness = Harness::row();
    harness.run(Command::Apply);
    for (at, id) in (1..=3).enumerate() {
        harness.set(0, at, "dimming", 60 + id);
        harness.set(0, at, "x-gap", 10 + id);
    }
    harness.run(LinkMessage::Disconnect(harness.link()));
    harness.run(Command::ConnectAll);
    harness.wait(10);
    harness
}

fn identify(harness: &mut Harness) {
    harness.send(Message::Identify(harness.key(2)));
}

fn align(harness: &mut Harness) {
    harness.run(Command::Align);
    harness.send(Align { x: 9, y: 0 });
}

fn match_by_eye(harness: &mut Harness) {
    harness.run(Command::Match);
    harness.run(Match::ByEye);
    harness.send(Match::Eye(Eye::Nudge(Axis::Light, -9)));
}

impl Harness {
    fn values(&self) -> [String; 2] {
        ["dimming", "x-gap"].map(|setting| self.held(0, setting))
    }

    fn restart(&mut self) {
        self.kill();
        self.send(Leave::Open(self.path()));
    }

    fn offer(&self) -> String {
        ArrearsOffer::of(&self.app.workspace)
            .map(|it| it.text)
            .unwrap_or_default()
    }

    /// The app hears nothing of the blink before it is killed.
    fn kill_in_a_blink() -> Self {
        let mut harness = Harness::row();
        harness.run(Command::Apply);
        harness.set(0, 1, "dimming", 62);
        identify(&mut harness);
        harness.walls[0]
            .borrow_mut()
            .pass(Duration::from_millis(300));
        harness.restart();
        assert_eq!(harness.dimming(), "0");
        harness
    }

    fn dimming(&self) -> String {
        self.held(0, "dimming").split(' ').nth(1).unwrap().into()
    }
}

/// Calls `end` at ten moments of each kind of work, which must then have left nothing changed.
fn at_ten_points(end: impl Fn(&mut Harness)) {
    for (begin, step) in [
        (identify as fn(&mut Harness), 330),
        (align, 30),
        (match_by_eye, 40),
    ] {
        let mut changed = 0;
        for point in 0..10 {
            let mut harness = wall();
            begin(&mut harness);
            for _ in 0..point {
                harness.pass(Duration::from_millis(step));
            }
            changed += usize::from(harness.values() != OWN);
            end(&mut harness);
            assert_eq!(harness.values(), OWN, "at {point} x {step} ms");
            harness.restart();
            assert_eq!(harness.offer(), "", "at {point} x {step} ms");
        }
        assert!(changed >= 5, "{changed} at {step} ms");
    }
}

#[test]
fn whenever_it_is_killed_the_next_start_can_put_everything_back() {
    at_ten_points(|harness| {
        harness.restart();
        let writes = harness.writes(0);
        harness.wait(5);
        assert!(
            !harness
                .app
                .workspace
                .site
                .engine
                .is_connected(harness.link())
        );
        harness.run(Command::ConnectAll);
        assert_eq!(harness.writes(0), writes);
        harness.run(LinkMessage::PayArrears);
    });
}

#[test]
fn whenever_it_is_told_to_end_everything_goes_back_unasked() {
    at_ten_points(|harness| {
        let rig = harness.walls[0].clone();
        harness.app.end(|engine, moment| {
            rig.borrow_mut().pass(moment);
            engine.pump();
        });
        assert!(harness.question().is_none());
    });
}

#[test]
fn a_wall_that_is_owed_a_value_is_not_called_right() {
    let mut harness = Harness::kill_in_a_blink();
    assert!(
        harness.offer().ends_with("Dimming 62 for display 2."),
        "{}",
        harness.offer()
    );
    harness.run(Command::ConnectAll);
    harness.wait(10);
    let line = |harness: &Harness| harness.app.live_wall().status().line.clone();
    assert_eq!(
        line(&harness),
        "Display 2 was not put back. \"Full\" is live."
    );
    harness.run(LinkMessage::ForgetArrears);
    assert!(line(&harness).ends_with("All 3 displays are in place."));
    harness.restart();
    assert_eq!(
        (harness.offer(), harness.dimming()),
        (String::new(), "0".into())
    );
}

#[test]
fn identify_and_a_match_do_not_take_a_borrowed_value_for_the_displays_own() {
    let mut harness = Harness::kill_in_a_blink();
    harness.run(Command::ConnectAll);
    harness.run(Command::KeepBalance);
    assert!(
        harness.notice().contains("Choose Put back or Forget"),
        "{}",
        harness.notice()
    );
    harness.run(Message::Identify(harness.key(2)));
    harness.run(Command::Match);
    let left_out = harness
        .app
        .activity::<Matching>()
        .unwrap()
        .left_out
        .of(harness.key(2));
    assert_eq!(left_out.unwrap().word(), "not yet put back");
    harness.run(Ending::GiveUp);
    identify(&mut harness);
    harness.pass(Duration::from_millis(700));
    harness.restart();
    harness.run(LinkMessage::PayArrears);
    assert_eq!(
        (harness.offer(), harness.dimming()),
        (String::new(), "62".into())
    );
}

#[test]
fn aligning_anew_reverts_to_the_gaps_from_before_the_kill() {
    let mut harness = wall();
    align(&mut harness);
    harness.settle();
    harness.restart();
    harness.run(Command::ConnectAll);
    align(&mut harness);
    harness.run(Ending::GiveUp);
    harness.restart();
    assert_eq!(
        (harness.offer(), harness.values()),
        (String::new(), OWN.map(String::from))
    );
}

#[test]
fn what_was_kept_or_written_on_purpose_is_owed_no_more() {
    let mut harness = Harness::kill_in_a_blink();
    harness.run(Command::ConnectAll);
    let key = harness.key(2);
    let setting = harness
        .app
        .workspace
        .project()
        .model_of(key)
        .unwrap()
        .setting("dimming");
    let change = Change {
        id: key.id,
        setting: setting.unwrap().clone(),
        value: Some(Value::whole(40)),
    };
    let _task = harness
        .app
        .workspace
        .site
        .engine
        .start(Work::write_live(vec![(key.link, change)], true));
    harness.settle();
    align(&mut harness);
    harness.run(Ending::Keep);
    harness.restart();
    assert_eq!(
        (harness.offer(), harness.dimming()),
        (String::new(), "40".into())
    );
}

#[test]
fn nothing_goes_down_another_cable() {
    let mut harness = Harness::kill_in_a_blink();
    harness.run(harness.rewire(1));
    harness.run(Command::ConnectAll);
    assert!(harness.offer().contains("so nothing is sent"));
    harness.run(LinkMessage::PayArrears);
    assert_eq!((harness.writes(1), harness.dimming()), (0, "0".into()));
    harness.run(Command::Undo);
    harness.run(LinkMessage::PayArrears);
    assert_eq!(harness.dimming(), "62");
}

#[test]
fn a_display_that_does_not_answer_stays_owed_through_another_start() {
    let mut harness = Harness::kill_in_a_blink();
    harness.walls[0].borrow_mut().chain.displays[1]
        .ailments
        .dead = true;
    harness.run(LinkMessage::PayArrears);
    harness.restart();
    harness.run(LinkMessage::PayArrears);
    assert_eq!(harness.dimming(), "62");
}

#[test]
fn what_a_display_test_had_changed_goes_back_after_a_kill() {
    for (part, setting) in [(Test::Sight, "x-position"), (Test::Standby, "power")] {
        let mut harness = wall();
        let own = harness.held(0, setting);
        harness.send(Select::Display(harness.key(3), Pick::Only));
        harness.run(Command::TestDisplay);
        harness.run(part);
        harness.run(Test::Answer(Some(0)));
        harness.restart();
        assert_ne!(harness.held(0, setting), own);
        harness.run(LinkMessage::PayArrears);
        assert_eq!(
            (harness.held(0, setting), harness.values()),
            (own, OWN.map(String::from))
        );
    }
}

#[test]
fn the_debt_of_a_project_that_was_never_saved_is_offered_on_its_cable() {
    let mut harness = wall();
    let project = harness.app.workspace.project().clone();
    harness.app.workspace = crate::app::Workspace::new(&harness.app.computer, project);
    harness.run(Command::ConnectAll);
    align(&mut harness);
    harness.settle();
    harness.restart();
    assert!(
        harness
            .offer()
            .ends_with("X gap 11 for display 1, and 2 other values."),
        "{}",
        harness.offer()
    );
    harness.run(LinkMessage::ListArrears);
    harness.answer("Put back");
    harness.settle();
    assert_eq!(harness.values(), OWN);
}

#[test]
fn a_backup_saves_the_value_that_is_owed() {
    let mut harness = Harness::kill_in_a_blink();
    harness.run(Command::ConnectAll);
    harness.run(Command::BackUp);
    let display = harness.app.workspace.project().display(harness.key(2));
    let backup = display.unwrap().backup.as_ref().unwrap();
    assert_eq!(backup.values["dimming"].value, Value::whole(62));
    assert_eq!(harness.dimming(), "0");
}
