//! The window with no pointer.

use eframe::egui::Key::{
    self, ArrowDown as Down, ArrowRight as Right, Enter, Escape, F6, F10, Tab,
};
use eframe::egui::Modifiers;

use super::driver::Driver;

#[test]
fn the_keyboard_moves_removes_and_places() {
    let mut window = Driver::demo();
    window.node("The wall").focus();
    window.frames();
    window.keys(&[Key::Space, Right, Down, Key::Space]);
    assert_eq!(window.placed(), [5, 2, 3, 6, 1, 4]);
    window.keys(&[Key::Space, Key::ArrowUp, Escape, Right, Key::Delete]);
    assert_eq!(window.placed(), [5, 2, 0, 6, 1, 4]);
    window.keys(&[Enter, Enter]);
    assert_eq!(window.placed(), [5, 2, 3, 6, 1, 4]);
}

#[test]
fn f6_goes_round_the_parts_of_the_window() {
    let mut window = Driver::demo();
    for first in [
        "Add a link…",
        "3 × 2",
        "The wall",
        "Settings",
        "Batch",
        "File",
    ] {
        window.keys(&[F6]);
        assert!(window.node(first).is_focused(), "{first}");
    }
}

#[test]
fn a_menu_takes_the_arrows_closes_on_enter_and_gives_the_focus_back() {
    let mut window = Driver::demo();
    window.node("Layouts").focus();
    window.frames();
    window.keys(&[Enter, Escape]);
    assert!(!window.shows("Add a layout") && window.node("Layouts").is_focused());
    window.keys(&[Enter, Down, Enter]);
    assert!(!window.shows("Add a layout"));
    window.node("Name").type_text("Gallery");
    window.keys(&[Enter]);
    assert_eq!(window.app().workspace.wall().layout().name, "Gallery");
}

#[test]
fn the_keys_choose_a_diagram_that_fills_the_wall() {
    let mut window = Driver::demo();
    window.keys(&[F6, F6, Tab, Enter, Right, Enter]);
    assert_eq!(window.placed(), [3, 2, 1, 6, 5, 4]);
}

#[test]
fn aligning_from_the_menu_bar_takes_the_arrows() {
    let mut window = Driver::demo();
    window.apply();
    window.keys(&[F10, Tab, Tab, Enter]);
    for _ in 0..8 {
        if !window.node("Align gaps live").is_focused() {
            window.keys(&[Down]);
        }
    }
    window.keys(&[Enter]);
    window.settle();
    window.keys(&[Right, Enter]);
    assert!(window.shows("Gaps 4, 5"));
}

#[test]
fn a_refused_form_keeps_the_focus_on_the_field() {
    let mut window = Driver::start();
    window.press(Modifiers::COMMAND, Key::L);
    window.click("Simulated");
    window.click("Time-out and pause");
    window.enter("Time-out", "-5");
    assert!(window.shows("is not a time-out") && window.node("Time-out").is_focused());
}
