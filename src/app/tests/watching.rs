//! The window's side of the watch.

use super::harness::Harness;
use crate::app::{Command, Message, Operate, Prefs};
use crate::project::View;
use crate::site::Severity;

fn in_place() -> Harness {
    let mut harness = Harness::row();
    harness.run(Command::Apply);
    harness.wait(5);
    assert_eq!(harness.line().0, Severity::Good);
    harness
}

#[test]
fn the_wall_is_watched_in_operate_too() {
    let mut harness = in_place();
    harness.send(Message::Operate(Operate::Show(View::Operate)));
    harness.choose(0, "power", "off");
    harness.set(0, 1, "temperature", 95);
    harness.afflict("dead@3");
    harness.wait(15);
    assert_eq!(harness.tiles(), ["off", "near shutdown", "no reply"]);
}

#[test]
fn an_earlier_choice_of_no_polling_turns_watching_off_and_nothing_stays_green() {
    let mut harness = in_place();
    let prefs: Prefs = crate::text::parse("(poll_seconds: 0)").unwrap();
    harness.send(Message::Prefs(prefs));
    harness.take_sent();
    harness.wait(60);
    assert_eq!(harness.take_sent().len(), 0);
    assert_eq!(harness.tiles(), ["not checked"; 3]);

    harness.send(Message::Prefs(harness.app.computer.prefs.watching(true)));
    harness.wait(10);
    assert_eq!(harness.line().0, Severity::Good);
}

#[test]
fn the_watch_is_logged_only_while_the_traffic_is_in_sight() {
    let mut harness = in_place();
    harness.send(Message::ClearLog);
    harness.wait(20);
    assert_eq!(harness.app.workspace.links.log.shown(), 0);
    harness.send(Message::TrafficInSight(true));
    harness.wait(10);
    // Nine reads of each display, and their replies.
    assert_eq!(harness.app.workspace.links.log.shown(), 3 * 9 * 2);
}
