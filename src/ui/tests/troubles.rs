//! Walls that are less than kind: standby, missing reads, a carried chain, a cut, a wrong model.

use eframe::egui::{Key, Modifiers};

use super::driver::Driver;
use crate::engine::Delivery;
use crate::model::{Catalog, Value};
use crate::sim::Display;

fn inflict(window: &Driver, fault: &'static str) {
    window.alter(move |chain| chain.inflict(fault.parse().unwrap()));
}

#[test]
fn a_partial_backup_names_each_display_and_a_restore_gives_the_age_of_a_kept_value() {
    let mut window = Driver::connected("panoramic", "1-2");
    window.menu("Service", "Back up");
    window.settle();
    inflict(&window, "lacks-read=volume@1");
    // The first silence on a read that it has answered counts as a fault of the line.
    window.menu("Service", "Back up");
    window.settle();
    assert!(window.shows("keeps its earlier backup") && window.shows("Display 1: no reply"));
    window.click("Close");
    window.menu("Service", "Back up");
    window.settle();
    assert!(
        window.shows("Display 1: cannot report Volume."),
        "{}",
        window.notice()
    );
    assert!(window.shows("Kept from before"));
    assert!(
        window
            .notice()
            .starts_with("Backed up 1 of 2 displays in full, and 1 in part.")
    );
    window.click("Close");
    window.click("Display 1");
    window.settle();
    window.menu("Service", "Restore…");
    window.settle();
    assert!(window.shows("perhaps out of date: Volume 50."));
}

#[test]
fn the_power_switch_of_a_selection_follows_the_chain() {
    let mut window = Driver::demo();
    inflict(&window, "carries-chain@1");
    window.click("Display 1");
    window.press(Modifiers::COMMAND, Key::A);
    window.settle();
    for state in ["off", "on"] {
        window.harness.state_mut().app.update(
            crate::app::Control::Set {
                setting: "power".into(),
                text: state.into(),
                interaction: crate::app::Interaction::Click,
            }
            .into(),
        );
        if state == "off" {
            window.frames();
            window.click("Switch off");
        }
        window.settle();
        assert_eq!(window.held(&["power"]), [state; 6]);
    }
}

#[test]
fn the_picture_settings_are_read_again_after_a_change_of_input() {
    let mut window = Driver::demo();
    inflict(&window, "picture-per-input");
    window.alter(|chain| chain.displays[0].set("brightness", &Value::whole(70)));
    window.click("Display 1");
    window.settle();
    window.click("Input DisplayPort");
    let key = window.app().workspace.selection.keys()[0];
    window.wait("the other input's brightness", |window| {
        window
            .app()
            .workspace
            .site
            .engine
            .live
            .confirmed(key, "brightness")
            == Some(&Value::whole(50))
    });
}

#[test]
fn a_chain_that_falls_silent_is_blamed_on_the_link_and_no_tile_stays_green() {
    let mut window = Driver::demo();
    window.apply();
    inflict(&window, "lose-request");
    window.apply();
    assert!(window.notice().contains("The link demo has fallen silent"));
    let app = window.app();
    for (key, _) in app.workspace.project().displays() {
        assert!(matches!(
            app.live_wall().status().displays[&key].delivery,
            Delivery::Failed(_)
        ));
    }
}

#[test]
fn a_chain_of_another_model_is_not_shown_as_well_and_detecting_is_offered() {
    let mut window = Driver::connected("sirius", "1-2");
    window.settle();
    window.alter(|chain| {
        let model = Catalog::load(None).find("model-a").unwrap();
        for display in &mut chain.displays {
            *display = Display::new(&model, display.id);
        }
    });
    // What the first connection has learnt is of the other displays.
    window.click("Disconnect demo");
    window.click("Connect demo");
    window.click("Show Health");
    window.wait("the summary", |window| {
        window.shows("2 displays: 2 likely wrong model.")
    });
    assert!(window.notice().starts_with("The model looks wrong"));
    assert!(window.shows("Detect the model"));
}
