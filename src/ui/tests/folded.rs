//! What is out of the way until it is needed can still be reached.

use super::driver::Driver;
use crate::wall::Size;

#[test]
fn an_offline_wall_is_given_its_size_and_the_ids_follow_until_they_are_typed() {
    let mut window = Driver::start();
    window.click("Design a wall offline");
    window.enter("Columns", "5");
    assert_eq!(window.node("Display IDs").value().as_deref(), Some("1-10"));
    window.type_over("Display IDs", "11-15");
    window.click("Decrease rows");
    window.click("Start designing");
    let wall = window.app().workspace.wall();
    assert_eq!(
        wall.size,
        Size {
            columns: 5,
            rows: 1
        }
    );
    assert!(window.shows("Display 15 in the tray") && !window.shows("Display 1 in the tray"));
}

#[test]
fn layouts_show_once_there_is_a_second_and_it_needs_a_name_of_its_own() {
    let mut window = Driver::connected("multivision", "1-2");
    assert!(!window.shows("Layout Full"));
    window.click("Zones");
    window.click("Add a layout…");
    window.enter("Name", "full");
    assert!(window.shows("There is a layout \"full\" already."));
    window.enter("Name", "Halves");
    assert!(window.shows("Layout Full") && window.shows("Layout Halves"));
}

#[test]
fn the_raw_wall_values_come_out_for_a_search_or_a_click() {
    let mut window = Driver::connected("multivision", "1");
    window.click("Display 1");
    window.settle();
    assert!(!window.shows("X position setting"));
    window.node("Raw wall values").focus();
    window.frames();
    window.keys(&[eframe::egui::Key::Space]);
    assert!(window.shows("X position setting"));
    window.keys(&[eframe::egui::Key::Space]);
    assert!(!window.shows("X position setting"));
    window.type_over("Find a setting", "position");
    assert!(window.shows("X position setting"));
}

#[test]
fn a_links_timing_is_unfolded_if_it_is_not_the_usual() {
    let mut window = Driver::connected("multivision", "1");
    let edit = |window: &mut Driver| {
        window.settle();
        window.click("More for demo");
        window.click("Edit…");
        window.shows("ms between commands")
    };
    assert!(!edit(&mut window));
    window.click("Time-out and pause");
    window.enter("Pause", "20");
    assert!(edit(&mut window));
}

#[test]
fn aligning_says_when_the_layout_has_to_be_applied_first() {
    let mut window = Driver::demo();
    let align = |window: &mut Driver| {
        window.settle();
        window.menu("Wall", "Align gaps live");
        window.settle();
        let is_warned = window.shows("apply the layout first");
        window.click("Revert");
        is_warned
    };
    assert!(align(&mut window));
    window.apply();
    assert!(!align(&mut window));
}
