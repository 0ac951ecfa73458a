//! The window in charge.

use std::time::Duration;

use super::harness::Harness;
use crate::app::{Charge, Command, Edit, InCharge, Leave, LinkMessage, Message};

/// The harness's clock starts at noon.
const FILE: &str = r#"(version: 3,
    links: [(via: A, displays: [(id: 1, cell: (1, 1)), (id: 2, cell: (2, 1)), (id: 3, cell: (3, 1))])],
    walls: [(columns: 3, rows: 1, layouts: [(name: "Full", zones: [()])],
        scenes: [(name: "Day", set: {"brightness": "20"}), (name: "Late", set: {"brightness": "30"})])],
    schedule: (zone: "UTC", events: [(at: "09:00", scene: "Day"), (at: "12:02", scene: "Late")]))"#;

fn in_charge() -> Harness {
    let mut harness = Harness::unconnected("multivision", "1-3", &[], FILE);
    harness.send(Charge::Take);
    harness.wait(15);
    harness
}

#[test]
fn connecting_only_reads_and_taking_charge_follows_the_schedule_until_the_link_is_disconnected() {
    let mut harness = Harness::open("multivision", FILE);
    assert_eq!(
        (harness.writes(0), harness.app.workspace.in_charge()),
        (0, InCharge::Nobody)
    );
    harness.send(Charge::Take);
    harness.wait(15);
    assert_eq!(harness.held(0, "brightness"), "20 20 20");
    harness.wait(120);
    assert_eq!(harness.held(0, "brightness"), "30 30 30");
    harness.send(LinkMessage::Disconnect(harness.link()));
    assert_eq!(harness.app.workspace.in_charge(), InCharge::Nobody);
}

#[test]
fn an_activity_makes_an_event_wait() {
    let mut harness = in_charge();
    harness.send(Command::MapBySight);
    assert!(harness.app.current().is_some());
    harness.wait(130);
    assert_eq!(harness.held(0, "brightness"), "20 20 20");
    harness.send(crate::app::activity::Ending::GiveUp);
    harness.wait(20);
    assert_eq!(harness.held(0, "brightness"), "30 30 30");
}

#[test]
fn a_save_asks_only_if_it_changes_a_wall() {
    let mut harness = in_charge();
    harness.send(Edit::NameDisplay(harness.key(1), "Left".into()));
    harness.send(Command::Save);
    assert!(harness.question().is_none());

    harness.app.workspace.change("Edit", |wall| {
        _ = wall.scenes[0].set.insert("brightness".into(), "25".into());
    });
    harness.send(Command::Save);
    harness.wait(5);
    assert_eq!(
        harness.question().unwrap().title,
        "Saving changes the wall now"
    );
    assert_eq!(harness.held(0, "brightness"), "20 20 20");
    harness.answer("Save and change");
    harness.wait(15);
    assert_eq!(harness.held(0, "brightness"), "25 25 25");
}

#[test]
fn what_something_else_saves_is_taken_up() {
    let mut harness = in_charge();
    let text = std::fs::read_to_string(harness.path()).unwrap();
    std::fs::write(harness.path(), text.replace("\"20\"", "\"5\"")).unwrap();
    let is_read = (0..1500).any(|_| {
        std::thread::sleep(Duration::from_millis(20));
        harness.app.drain();
        harness.notice().contains("read again")
    });
    harness.wait(15);
    assert!(is_read && !harness.app.workspace.document.is_edited);
    assert_eq!(harness.held(0, "brightness"), "5 5 5");
}

#[test]
fn a_link_that_keeps_failing_is_told_of_once_and_gets_its_target_when_it_opens() {
    let mut harness = Harness::unconnected("multivision", "1-3", &[], FILE);
    harness.walls[0].borrow_mut().unplugged = true;
    harness.send(Charge::Take);
    harness.wait(3);
    assert!(harness.notice().contains("cable is out"));
    harness.send(Message::Notice(None));
    harness.wait(30);
    assert_eq!(harness.notice(), "");
    harness.walls[0].borrow_mut().unplugged = false;
    harness.wait(30);
    assert_eq!(harness.held(0, "brightness"), "20 20 20");
}

#[test]
fn a_project_in_no_file_cannot_be_put_in_charge() {
    let mut harness = in_charge();
    harness.send(Leave::SetUp { rehearsal: false });
    assert!(
        harness
            .app
            .allows(&Charge::Take.into())
            .is_err_and(|it| it.starts_with("Save"))
    );
}

#[test]
fn what_a_borrower_has_changed_is_read_though_the_watch_is_off() {
    let mut harness = Harness::row();
    harness.stop_watching();
    harness.run(Command::Apply);
    let (link, display) = (harness.link(), harness.key(2));
    harness.set(0, 1, "x-position", 3);
    // With nobody else there, the window takes the line back as soon as it has closed.
    harness.app.workspace.site.engine.lend(link);
    harness.wait(5);
    let read = harness
        .app
        .workspace
        .site
        .engine
        .live
        .confirmed(display, "x-position");
    assert_eq!(read.map(ToString::to_string).as_deref(), Some("3"));
}
