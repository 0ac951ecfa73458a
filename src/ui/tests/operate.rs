//! The daily user's view.

use eframe::egui::{Key, Modifiers};

use super::driver::Driver;

fn operating() -> Driver {
    let mut window = Driver::demo();
    window.click("Operate");
    window.settle();
    window
}

#[test]
fn a_day_is_run_with_one_button_at_a_time() {
    let mut window = operating();
    window.click("Recall Evening");
    window.settle();
    assert_eq!(window.held(&["dimming"]), ["40"; 6]);
    assert!(window.shows("Showing Evening"));
    window.click("Wall level up");
    window.settle();
    assert_eq!(window.held(&["dimming"]), ["45"; 6]);

    window.click("Recall Closed");
    assert_eq!(window.held(&["power"]), ["on"; 6]);
    window.click("Switch off");
    window.settle();
    assert!(window.shows("The wall is off"));
}

#[test]
fn the_designers_shortcuts_are_not_heard() {
    let mut window = Driver::demo();
    window.press(Modifiers::COMMAND, Key::A);
    window.press(Modifiers::COMMAND, Key::Num2);
    let sent = window.writes(|window| {
        window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::J);
        window.press(Modifiers::COMMAND, Key::Enter);
        window.keys(&[Key::Delete]);
    });
    assert!(sent.is_empty() && !window.app().workspace.document.is_edited);
    window.press(Modifiers::COMMAND, Key::Num1);
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::J);
    assert!(window.app().workspace.document.is_edited);
}

#[test]
fn the_remote_sets_power_input_and_sound_outright() {
    let mut window = Driver::connected("sirius", "1-2");
    window.click("Display 2");
    window.click("Remote");
    for (label, frame) in [
        ("Switch to HDMI 2", "002MINWHD20"),
        ("Mute", "002MUTW-ON0"),
        ("Power off", "002PWRWOFF0"),
    ] {
        assert_eq!(window.writes(|window| window.click(label)), [frame]);
    }
}

#[test]
fn the_schedule_is_shown_and_held_only_where_there_is_one() {
    let mut window = operating();
    assert!(window.shows("Nobody is in charge") && !window.shows("Hold"));
    window.click("Take charge");
    window.settle();
    window.click("Hold");
    window.click("+1 day");
    window.click("Hold the schedule");
    // The start may still be writing, and the view is then brought up to date less often.
    window.wait("the hold", |it| it.shows("On hold until"));
    assert!(window.shows("Back to the schedule"));

    let mut window = Driver::connected("multivision", "1");
    window.click("Operate");
    assert!(!window.shows("in charge") && !window.shows("Hold"));
}
