//! Numbers that step, and dialogs that hold still.

use eframe::egui::{Key, Modifiers};

use super::driver::Driver;

#[test]
fn the_arrows_step_a_setting_and_a_size() {
    let mut window = Driver::connected("multivision", "1");
    window.click("Display 1");
    window.settle();
    window.node("Brightness").focus();
    window.frames();
    window.keys(&[Key::ArrowUp, Key::ArrowUp]);
    window.press(Modifiers::SHIFT, Key::ArrowDown);
    window.settle();
    assert_eq!(window.held(&["brightness"]), ["42"]);
    window.click("1 × 1");
    window.node("Columns").focus();
    window.frames();
    window.keys(&[Key::ArrowUp, Key::ArrowUp, Key::ArrowDown]);
    assert_eq!(window.placed().len(), 2);
}

#[test]
fn a_form_steps_its_numbers_and_keeps_its_place_as_fields_appear() {
    let mut window = Driver::start();
    window.click("Connect to displays");
    assert!(!window.shows("ms between commands"));
    window.click("Time-out and pause");
    window.node("Pause").focus();
    window.frames();
    window.keys(&[Key::ArrowDown, Key::ArrowUp]);
    assert_eq!(window.node("Pause").value().as_deref(), Some("1"));
    let before = window.node("Gateway").rect();
    window.click("Simulated");
    window.enter("Time-out", "x");
    assert_eq!(window.node("Gateway").rect(), before);
}
