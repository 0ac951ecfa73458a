//! Scenes and a week, made by pointer and by keyboard.

use eframe::egui::{Key, Modifiers, Pos2, pos2};

use super::driver::Driver;
use crate::project::schedule::Event;

fn editing() -> Driver {
    let mut window = Driver::demo();
    window.settle();
    window.click("Scenes and schedule");
    window
}

fn last(events: &[Event]) -> String {
    let event = events.last().unwrap();
    format!("{} {} {}", event.scene, event.at, event.days)
}

fn last_weekly(window: &Driver) -> String {
    last(&window.app().workspace.project().schedule.events)
}

fn on_sunday(window: &Driver, hour: f32) -> Pos2 {
    let band = window.node("Sunday of Wall").rect();
    pos2(band.left() + band.width() * hour / 24.0, band.center().y)
}

#[test]
fn an_event_is_added_by_a_click_and_moved_by_pointer_keys_and_typing() {
    let mut window = editing();
    let sent = window.writes(|window| {
        let at = on_sunday(window, 11.0);
        window.harness.hover_at(at);
        window.harness.drag_at(at);
        window.harness.drop_at(at);
        window.frames();
        assert_eq!(last_weekly(window), "Morning 11:00 sun");
        window.drag(on_sunday(window, 11.5), on_sunday(window, 13.0));
        assert_eq!(last_weekly(window), "Morning 12:30 sun");
        window.keys(&[Key::ArrowRight]);
        window.press(Modifiers::SHIFT, Key::ArrowLeft);
        assert_eq!(last_weekly(window), "Morning 12:40 sun");
        window.hold(on_sunday(window, 13.0), on_sunday(window, 20.0));
        window.keys(&[Key::Escape]);
        window.harness.drop_at(on_sunday(window, 20.0));
        window.frames();
        assert_eq!(last_weekly(window), "Morning 12:40 sun");
        window.enter("Time", "25");
        assert!(window.shows("is no time of day"));
        window.enter("Time", "2 pm");
        window.click("Monday");
        window.click("Scene");
        window.click("Presentation");
        assert_eq!(last_weekly(window), "Presentation 14:00 mon, sun");
        window.click("Presentation at 14:00 on Sunday");
        window.keys(&[Key::Delete]);
        assert_eq!(last_weekly(window), "Closed 16:00 sat");
    });
    assert!(sent.is_empty());
    for _ in 0..8 {
        assert!(window.app().workspace.document.undo_name().is_some());
        window.press(Modifiers::COMMAND, Key::Z);
    }
    assert_eq!(window.app().workspace.document.undo_name(), None);
}

#[test]
fn a_scene_an_exception_and_a_zone_are_typed_in() {
    let mut window = editing();
    window.click("Add a scene…");
    window.click("Add a setting");
    window.click("Wall level");
    window.enter("Wall level", "15");
    window.click("Icon");
    window.click("Icon star");
    window.enter("Scene name", "Gala");
    let wall = window.app().workspace.wall();
    let scene = wall.scenes.last().unwrap();
    assert_eq!(scene.summary(wall), "On · 15%");
    assert_eq!(
        (scene.icon.unwrap().name(), scene.key),
        ("star", "5".parse().ok())
    );
    window.click("Add an exception…");
    window.enter("First day", "31/12");
    assert!(window.shows("is no date"));
    window.enter("First day", "31 Dec");
    window.click("Add an event");
    window.click("Time zone");
    window.enter("Find a city", "new york");
    let schedule = &window.app().workspace.project().schedule;
    assert_eq!(
        last(&schedule.exceptions[1].events),
        "Morning 09:00 every day"
    );
    assert_eq!(schedule.time_zone().iana_name(), Some("America/New_York"));
}

#[test]
fn with_many_walls_like_days_share_a_row_and_a_click_is_for_one_wall() {
    let mut window = Driver::start();
    window.menu("File", "Try the demo building");
    window.settle();
    window.click("Scenes and schedule");
    assert!(!window.shows("Tuesday of Lobby"));
    let band = window.node("Monday of Corridor").rect();
    let at = pos2(band.left() + band.width() / 4.0, band.center().y);
    window.harness.hover_at(at);
    window.harness.drag_at(at);
    window.harness.drop_at(at);
    window.frames();
    assert_eq!(last_weekly(&window), "Morning 06:00 mon-fri");
    let project = window.app().workspace.project();
    assert_eq!(project.schedule.events[5].wall, Some(project.walls[1].key));
}
