//! The History view and the Alerts dialog.

use std::net::TcpListener;

use jiff::{SignedDuration, Timestamp};

use super::driver::Driver;
use crate::app::Leave;
use crate::site::record::{EntryKind, HistoryEntry, IncidentId, Record};

fn saved() -> Driver {
    let mut window = Driver::start();
    let file = window.path("lobby.ron");
    std::fs::write(&file, include_str!("../../../assets/lobby.ron")).unwrap();
    window
        .harness
        .state_mut()
        .app
        .update(Leave::Open(file).into());
    window.frames();
    window
}

fn incident(hours_ago: i64, text: &str) -> Vec<Record> {
    let start = Timestamp::now() - SignedDuration::from_hours(hours_ago);
    let entry = HistoryEntry {
        start,
        end: Some(start + SignedDuration::from_mins(12)),
        wall: None,
        kind: EntryKind::Link,
        displays: Vec::new(),
        text: text.into(),
    };
    vec![Record::Incident {
        id: IncidentId(hours_ago),
        entry,
        tell: true,
    }]
}

fn wait_for(window: &mut Driver, words: &str) {
    window.wait(words, |it| it.shows(words));
}

#[test]
fn history_shows_the_chosen_days_and_follows_the_logbook() {
    let mut window = saved();
    let logbook = window.app().workspace.logbook.clone();
    logbook.write(incident(72, "The first cable was pulled."));
    window.menu("View", "History");
    wait_for(&mut window, "Nothing is recorded for this time.");
    logbook.write(incident(3, "The second cable was pulled."));
    wait_for(&mut window, "The second cable was pulled.");
    assert!(window.shows("12 min") && !window.shows("The first cable"));
    window.click("7 days");
    wait_for(&mut window, "2 incidents, all ended.");
    assert!(window.shows("The first cable"));
    window.keys(&[eframe::egui::Key::Escape]);
    assert!(!window.shows("The first cable"));
}

#[test]
fn an_address_is_added_tested_and_removed_and_its_secret_never_shows() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let origin = format!("http://{}", listener.local_addr().unwrap());
    let mut window = saved();
    window.menu("File", "Alerts…");
    window.enter("Address", "chat.example");
    assert!(window.shows("must start with https://"));
    window.enter("Address", &format!("{origin}/SECRET"));
    wait_for(&mut window, "No program is in charge");
    window
        .app()
        .workspace
        .logbook
        .write(incident(1, "The cable was pulled."));
    wait_for(&mut window, "2 alerts waiting.");
    window.click("Test");
    assert!(window.shows("Waiting for the answer."));
    // It hangs up on whoever has called.
    std::thread::spawn(move || listener.incoming().for_each(drop));
    wait_for(&mut window, &format!("Not sent to {origin}/…"));
    assert!(!window.shows("SECRET"));
    window.click(&format!("Remove {origin}/…"));
    wait_for(&mut window, "Alerts go nowhere yet.");
}
