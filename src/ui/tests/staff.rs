//! The staff panel, on the smallest screen.

use eframe::egui::{Key, Modifiers, Role, ViewportEvent, ViewportId, vec2};
use egui_kittest::kittest::{NodeT as _, Queryable as _};

use super::driver::Driver;

fn panel(pin: &str, more: &[&str]) -> Driver {
    let mut window = Driver::demo();
    window.menu("View", "Staff panel…");
    window.type_over("PIN", pin);
    for control in more {
        window.click(&format!("Staff: {control}"));
    }
    window.resize(800.0, 480.0);
    window.click("Start");
    window.settle();
    // In charge, the wall is as the demo's schedule has it at this hour.
    window.click("Recall Presentation");
    window.settle();
    window
}

#[test]
fn only_the_pin_leads_out() {
    let mut window = panel("2580", &[]);
    for key in [
        Key::Num1,
        Key::N,
        Key::O,
        Key::Q,
        Key::Z,
        Key::L,
        Key::Enter,
    ] {
        window.press(Modifiers::COMMAND, key);
    }
    window.keys(&[Key::F1, Key::F10, Key::Escape]);
    assert!(!window.shows("Design") && !window.shows("Remote") && !window.shows("Full"));
    let viewports = &mut window.harness.input_mut().viewports;
    viewports
        .entry(ViewportId::ROOT)
        .or_default()
        .events
        .push(ViewportEvent::Close);
    window.frames();
    assert!(!window.app().quit && window.shows("Enter the PIN to leave"));
    for key in ["2", "5", "8", "Leave"] {
        window.click(key);
    }
    assert!(window.shows("That is not the PIN"));
    for key in ["2", "5", "8", "1", "Delete", "0", "Leave"] {
        window.click(key);
    }
    assert!(window.app().workspace.staff.is_none() && window.shows("Design"));
}

#[test]
fn a_drag_scrolls_and_presses_nothing_and_a_slider_never_jumps() {
    let mut window = panel("", &["Inputs", "Layouts"]);
    let scene = window.node("Recall Evening").rect().center();
    let slider = window.node("Wall level slider").rect();
    let left = slider.left_center() + vec2(8.0, 0.0);
    let sent = window.writes(|window| {
        window.drag(left, left - vec2(0.0, 90.0));
        window.drag(scene, scene - vec2(0.0, 90.0));
    });
    assert!(sent.is_empty(), "{sent:?}");
    assert!(window.node("Recall Evening").rect().center().y < scene.y - 40.0);
    window.drag(left, left + vec2(slider.width() / 10.0, 0.0));
    window.settle();
    assert_eq!(window.held(&["dimming"]), ["90"; 6]);
    window.click("Wall level slider");
    window.settle();
    assert_eq!(window.held(&["dimming"]), ["85"; 6]);
}

#[test]
fn every_target_is_large_enough_and_on_the_screen() {
    let mut window = panel("", &["The remote and menus"]);
    for size in [vec2(800.0, 480.0), vec2(480.0, 800.0)] {
        window.resize(size.x, size.y);
        for _ in 0..2 {
            let targets =
                [Role::Button, Role::Slider].map(|role| window.harness.get_all_by_role(role));
            for target in targets.into_iter().flatten() {
                let (rect, name) = (target.rect(), target.accesskit_node().label());
                assert!(rect.size().min_elem() >= 44.0, "{name:?} is {rect:?}");
                assert!(
                    rect.max.x <= size.x && rect.max.y <= size.y,
                    "{name:?} is at {rect:?}"
                );
            }
            window.click("Remote");
        }
    }
}
