//! The guide on a wall with a dead panel, on one that works, and on one whose IDs are all the same.

use eframe::egui::{Key, Modifiers};

use super::driver::Driver;
use crate::model::Value;
use crate::protocol::SetId;
use crate::sim::{Chain, Display};

/// The guide, once it has scanned nine displays as they leave the factory, changed by `change`.
fn guide_on(change: impl FnOnce(&mut Chain) + Send + 'static) -> Driver {
    let mut window = Driver::start();
    window.click("Rehearse the set-up on a simulated wall");
    window.settle();
    window.click("Undo");
    window.alter(|chain| {
        let ids = SetId::LAST.up_to().take(9);
        chain.displays = ids.map(|id| Display::new(&chain.model, id)).collect();
        change(chain);
    });
    window.click("Step 2: find the displays");
    window.click("Scan again");
    window.settle();
    window
}

#[test]
fn a_dead_panel_is_named_and_moves_no_other_and_a_wrong_click_is_dragged_right() {
    let mut window = guide_on(|chain| chain.displays[4].ailments.dead = true);
    assert!(window.shows("Display 5 is missing."));
    window.click("Next: map by sight");
    for (column, row) in [(3, 3), (2, 2), (3, 1), (1, 2)] {
        window.click_cell(column, row, Modifiers::NONE);
    }
    window.drag(window.cell(3, 3), window.cell(1, 1));
    window.keys(&[Key::ArrowRight, Key::Space, Key::ArrowUp, Key::Space]);
    assert_eq!(window.placed(), [1, 2, 3, 4, 0, 0, 0, 0, 0]);
    assert!(window.shows("Display 1, not applied") && !window.shows("differ"));
    window.click("Fill in the rest: rows from top left");
    window.click("Close the guide");
    window.menu("Wall", "Resume the guide");
    window.click("Next: apply and verify");
    window.click("Apply to 9 displays");
    window.settle();
    let held = window.held(&["x-position", "y-position"]);
    assert_eq!(held[5..], ["3 2", "1 3", "2 3", "3 3"]);
    assert!(window.shows("Display 5 is missing.") && window.shows("Next: save"));
}

#[test]
fn a_working_wall_is_adopted_and_saved_with_no_write() {
    let mut window = guide_on(|chain| {
        for (at, display) in (0..).zip(chain.displays.iter_mut().rev()) {
            for (name, value) in [
                ("x-max", 3),
                ("y-max", 3),
                ("x-position", at % 3 + 1),
                ("y-position", at / 3 + 1),
                ("x-gap", 4),
                ("y-gap", 5),
            ] {
                display.set(name, &Value::whole(value));
            }
        }
    });
    assert!(window.shows("X 4, Y 5"));
    let writes = window.writes(|window| window.click("Adopt this wall"));
    assert_eq!(writes, [""; 0]);
    window.click("Save the project");
    window.enter("Path", window.path("wall.ron").to_str().unwrap());
    assert!(window.path("wall.ron").is_file());
    assert_eq!(window.placed(), [9, 8, 7, 6, 5, 4, 3, 2, 1]);
    window.apply();
    assert_eq!(window.held(&["x-gap", "y-gap"]), ["4 5"; 9]);
}

#[test]
fn equal_ids_lead_to_assign_ids_and_back() {
    let mut window = guide_on(|chain| chain.displays = vec![chain.displays[0].clone(); 2]);
    assert!(window.shows("do not each have an ID of their own"));
    window.click("Assign IDs…");
    window.alter(|chain| chain.reach = 1..2);
    window.click("Give it ID 2");
    window.settle();
    window.click("Close");
    window.alter(|chain| chain.reach = 0..2);
    window.click("The chain is whole: scan");
    window.settle();
    window.click("Next: map by sight");
    window.click_cell(2, 1, Modifiers::NONE);
    window.click_cell(1, 1, Modifiers::NONE);
    window.click("Next: apply and verify");
    window.click("Apply to 2 displays");
    window.settle();
    assert_eq!(window.held(&["x-max", "x-position"]), ["2 2", "2 1"]);
}

#[test]
fn the_displays_that_are_left_over_become_signs_and_the_walls_are_named() {
    let mut window = guide_on(|chain| chain.displays.truncate(4));
    window.enter("Rows", "1");
    window.click("Next: map by sight");
    window.click_cell(1, 1, Modifiers::NONE);
    window.click_cell(2, 1, Modifiers::NONE);
    window.click("Next: apply and verify");
    window.click("Apply to 2 displays");
    window.settle();
    assert!(window.shows("2 displays left over"));
    window.enter("Name of this wall", "Lobby");
    window.click("Make each a single sign");
    window.enter("Name of wall 3", "Exit");
    let walls = &window.app().workspace.project().walls;
    let names: Vec<&str> = walls.iter().map(|wall| &wall.name[..]).collect();
    assert_eq!(names, ["Lobby", "Sign 1", "Exit"]);
}
