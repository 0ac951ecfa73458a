//! Saving, opening, and never losing work.

use eframe::egui::{Key, Modifiers};

use super::driver::Driver;
use crate::app::{FileMessage, PathUse};
use crate::link::Port;

const SWAPPED: [u8; 6] = [4, 2, 3, 6, 5, 1];

fn edited() -> Driver {
    let mut window = Driver::demo();
    window.drag(window.cell(1, 1), window.cell(3, 2));
    window
}

fn saved() -> Driver {
    let mut window = edited();
    window.press(Modifiers::COMMAND, Key::S);
    window.enter("Path", window.path("lobby").to_str().unwrap());
    window
}

#[test]
fn a_saved_wall_reopens_unconnected_and_applies() {
    let mut window = saved().crash_and_restart();
    window.click("lobby.ron");
    assert_eq!(
        (window.placed(), window.app().workspace.links.log.shown()),
        (SWAPPED.into(), 0)
    );
    assert!(window.shows("demo is not connected."));
    window.click("Connect");
    window.apply();
    assert_eq!(
        window.held(&["x-position", "y-position"]),
        ["3 2", "2 1", "3 1", "1 1", "2 2", "1 2"]
    );
}

#[test]
fn a_damaged_file_is_named_and_the_open_project_stays() {
    let mut window = saved();
    std::fs::write(window.path("broken.ron"), "(version: 1,\nname: 7)").unwrap();
    window.press(Modifiers::COMMAND, Key::O);
    window.enter("Path", window.path("broken.ron").to_str().unwrap());
    assert!(window.shows("The file was not opened") && window.shows("line 2"));
    assert_eq!(window.placed(), SWAPPED);
}

#[test]
fn quitting_asks_about_unsaved_work() {
    let mut window = edited();
    assert!(window.shows("Demo wall (edited)"));
    window.press(Modifiers::COMMAND, Key::Q);
    window.keys(&[Key::Escape]);
    assert!(!window.app().quit && window.app().workspace.feedback.dialogs.shown.is_none());
    window.press(Modifiers::COMMAND, Key::Q);
    window.click("Don't save");
    assert!(window.app().quit);
    assert!(!window.crash_and_restart().shows("Unsaved work"));
}

#[test]
fn unsaved_work_is_offered_after_a_crash_and_leaves_the_file_alone() {
    let mut window = saved();
    let on_disk = std::fs::read(window.path("lobby.ron")).unwrap();
    window.drag(window.cell(2, 1), window.cell(3, 1));
    let mut window = window.crash_and_restart();
    assert!(window.shows("Unsaved work was left: lobby.ron"));
    let own_file = crate::app::Leave::Open(window.path("lobby.ron"));
    window.harness.state_mut().app.start_with(own_file);
    window.frames();
    window.click("Recover");
    assert_eq!(window.placed(), [4, 3, 2, 6, 5, 1]);
    assert!(window.shows("lobby.ron (edited)"));
    assert_eq!(std::fs::read(window.path("lobby.ron")).unwrap(), on_disk);
}

#[test]
fn saving_over_a_file_that_changed_asks_first() {
    let mut window = saved();
    std::fs::write(window.path("lobby.ron"), "// a colleague's").unwrap();
    window.press(Modifiers::COMMAND, Key::S);
    assert_eq!(
        std::fs::read_to_string(window.path("lobby.ron")).unwrap(),
        "// a colleague's"
    );
    window.click("Save over it");
    assert!(
        std::fs::read_to_string(window.path("lobby.ron"))
            .unwrap()
            .contains("Top left")
    );
}

#[test]
fn a_link_form_that_is_wrong_stays_open_and_says_why() {
    let mut window = Driver::start();
    window.click("Design a wall offline");
    window.type_over("Port", "COM3");
    window.enter("Display IDs", "1-100");
    assert!(window.shows("1-99") && !window.app().workspace.has_project);
    window.enter("Display IDs", "1-6");
    assert_eq!(window.placed(), [0; 6]);
    assert!(window.shows("Not connected"));
}

#[test]
fn a_renamed_adapter_stays_renamed_through_undo() {
    let mut window = Driver::start();
    window.click("Design a wall offline");
    window.enter("Port", "COM3");
    window.drag(window.node("Display 1").rect().center(), window.cell(1, 1));
    let link = window.app().workspace.project().links[0].clone();
    let workspace = &mut window.harness.state_mut().app.workspace;
    crate::app::adapter_moved(workspace, link.key, &"COM7".parse().unwrap());
    window.frames();
    window.click("Undo");
    assert!(window.placed() == [0; 4] && window.shows("COM7 is not connected."));
}

#[test]
fn a_file_chosen_for_one_project_is_not_given_another() {
    let mut window = edited();
    let purpose = PathUse::Save { then: None };
    let path = window.path("first.ron");
    let late = FileMessage::Chosen {
        document: window.app().workspace.document.id,
        purpose,
        path,
    };
    window.press(Modifiers::COMMAND, Key::N);
    window.click("Don't save");
    window.harness.state_mut().app.update(late.into());
    assert!(!window.path("first.ron").exists() && window.notice().contains("Nothing was saved"));
}

#[test]
fn the_port_list_refreshes_by_itself() {
    let mut window = Driver::start();
    window.click("Design a wall offline");
    let ghost = Port {
        path: "pulled".into(),
        name: "Ghost adapter".into(),
        adapter: None,
    };
    window.harness.state_mut().app.computer.ports.listed = vec![ghost.clone()];
    window.harness.input_mut().time = Some(100.0);
    window.wait("a new list", |window| {
        !window.app().computer.ports.listed.contains(&ghost)
    });
    window.harness.state_mut().app.computer.ports.listed = vec![ghost.clone()];
    window.harness.input_mut().time = Some(200.0);
    window.wait("another", |window| {
        !window.app().computer.ports.listed.contains(&ghost)
    });
    assert!(!window.shows("Ghost adapter"));
}
