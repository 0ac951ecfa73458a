//! The pattern's own window, while the main one is covered and so is not drawn.

use eframe::egui::{Context, Event, Key, Modifiers, RawInput, ViewportId};

use super::driver::Driver;
use crate::app::activity::Aligning;

/// Runs a frame of the pattern's window, and then only the logic of the main one.
fn press(driver: &mut Driver, key: Key) {
    let viewports = &driver.harness.output().viewport_output;
    let pattern = &viewports[&ViewportId::from_hash_of("pattern")];
    let frame = pattern.viewport_ui_cb.clone().unwrap();
    let event = Event::Key {
        key,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::NONE,
    };
    let input = RawInput {
        events: vec![event],
        ..RawInput::default()
    };
    let output = Context::default().run_ui(input, |ui| frame(ui));
    output.drop_without_applying_deltas();
    let context = driver.harness.ctx.clone();
    driver.harness.state_mut().catch_up(&context);
}

#[test]
fn the_keys_of_the_pattern_align_the_wall_while_the_main_window_is_covered() {
    let mut driver = Driver::demo();
    driver.harness.ctx.set_embed_viewports(false);
    driver.menu("Wall", "Test patterns…");
    driver.click("Show in a window");
    driver.menu("Wall", "Align gaps live");
    let tried = |driver: &Driver| driver.app().activity::<Aligning>()?.gap();
    driver.wait("the gaps are read", |driver| tried(driver).is_some());
    let before = tried(&driver).unwrap();
    for key in [
        Key::ArrowRight,
        Key::ArrowRight,
        Key::PageDown,
        Key::ArrowUp,
    ] {
        press(&mut driver, key);
    }
    press(&mut driver, Key::Enter);
    let kept = driver.app().workspace.wall().gap;
    assert_eq!([kept.x, kept.y], [before.x + 2, before.y + 1]);
}
