//! The settings panel: each kind of control, and what it puts on the wire.

use eframe::egui::{Key, Modifiers, vec2};

use super::driver::Driver;
use crate::model::Value;

fn selected(model: &str) -> Driver {
    let mut window = Driver::connected(model, "1-2");
    window.click("Display 1");
    window.settle();
    window
}

fn typed(window: &mut Driver, label: &str, text: &str) -> Vec<String> {
    window.type_over("Find a setting", label);
    window.writes(|window| window.enter(label, text))
}

#[test]
fn each_kind_of_control_writes_its_binary_frame() {
    let mut window = selected("multivision");
    assert!(window.shows("Brightness: Read from the display"));
    assert_eq!(
        window.writes(|window| window.click("Auto dimming")),
        ["F5 88 01 FE 3A 01"]
    );
    assert_eq!(
        window.writes(|window| window.click("Input DisplayPort")),
        ["F5 88 01 FE 01 01"]
    );
    window.click("Aspect");
    assert_eq!(
        window.writes(|window| window.click("16:9")),
        ["F5 88 01 FE 0F 04"]
    );
    assert_eq!(
        typed(&mut window, "Brightness", "70"),
        ["F5 88 01 FE 05 46"]
    );
    assert_eq!(
        typed(&mut window, "Shutdown temperature", "60,5 °C"),
        ["F5 88 01 FE 48 B5"]
    );
    assert_eq!(
        typed(&mut window, "On time", "7:05"),
        ["F5 88 01 FE 23 07", "F5 88 01 FE 24 05"]
    );
}

#[test]
fn ascii_models_write_theirs() {
    let mut window = selected("sirius");
    assert_eq!(typed(&mut window, "Ambient max", "1500"), ["001AMAW1500"]);
    assert_eq!(
        typed(&mut window, "On time", "7:05"),
        ["001NTMW\x07\x05\x000"]
    );

    let mut window = selected("model-a");
    assert!(window.shows("Volume: This cannot be read"));
    assert_eq!(typed(&mut window, "Volume", "30"), ["001VOLW0300"]);
    assert!(window.shows("Volume: Last written"));
    assert_eq!(typed(&mut window, "VGA red gain", "200"), ["001FCPW2005"]);
}

#[test]
fn a_slider_acts_while_it_is_held_and_by_key() {
    let mut window = selected("multivision");
    let rail = window.node("Contrast slider").rect();
    window.hold(rail.center(), rail.right_center() + vec2(20.0, 0.0));
    window.settle();
    assert_eq!(window.held(&["contrast"]), ["100", "50"]);
    window.harness.drop_at(rail.right_center());
    window.node("Contrast slider").focus();
    assert_eq!(
        window.writes(|window| window.keys(&[Key::ArrowLeft])),
        ["F5 88 01 FE 04 63"]
    );
}

#[test]
fn a_press_on_a_mixed_slider_changes_nothing_and_a_drag_keeps_the_difference() {
    let mut window = selected("multivision");
    window.alter(|chain| chain.displays[1].set("brightness", &Value::whole(72)));
    window.click_with("Display 2", Modifiers::COMMAND);
    window.settle();
    assert_eq!(
        window.writes(|window| window.click("Brightness slider")),
        [""; 0]
    );
    let rail = window.node("Brightness slider").rect();
    window.hold(rail.center(), rail.right_center());
    window.harness.drop_at(rail.right_center());
    window.settle();
    assert_eq!(window.held(&["brightness"]), ["78", "100"]);
}

#[test]
fn a_wrong_value_sends_nothing_and_says_what_is_allowed() {
    let mut window = selected("multivision");
    assert_eq!(typed(&mut window, "Brightness", "101"), [""; 0]);
    assert!(window.shows("It takes 0-100."));
}

#[test]
fn a_typed_value_goes_to_the_display_that_it_was_typed_for() {
    let mut window = selected("multivision");
    window.type_over("Brightness", "70");
    window.click("Display 2");
    window.settle();
    assert_eq!(window.held(&["brightness"]), ["70", "50"]);
}

#[test]
fn a_change_goes_to_every_selected_display_with_an_outcome_each() {
    let mut window = selected("multivision");
    window.alter(|chain| {
        chain.displays[1].set("auto-dimming", &Value::switch(true));
        chain.displays[1].ailments.stuck = true;
    });
    window.click_with("Display 2", Modifiers::COMMAND);
    window.settle();
    assert!(window.shows("Mixed"));
    assert_eq!(
        window.writes(|window| window.click("Auto dimming Off"))[..2],
        ["F5 88 01 FE 3A 00", "F5 88 02 FE 3A 00"]
    );
    assert!(
        window.shows("Auto dimming: The last write failed") && window.shows("Display 2 on demo")
    );
}

#[test]
fn mixed_models_show_what_they_share() {
    let mut window = selected("multivision");
    window.click("Add a link…");
    window.add_link("panoramic", "1");
    window.press(Modifiers::COMMAND, Key::A);
    window.settle();
    assert!(
        window.shows("Dimming setting")
            && !window.shows("Brightness setting")
            && !window.shows("Volume setting")
    );
    window.enter("Dimming", "35");
    window.settle();
    assert_eq!(window.held(&["dimming"]), ["35"; 3]);
}

#[test]
fn a_low_shutdown_temperature_and_a_factory_reset_ask_first() {
    let mut window = selected("multivision");
    window.alter(|chain| chain.displays[0].set("temperature", &Value::whole(45)));
    assert_eq!(typed(&mut window, "Shutdown temperature", "45"), [""; 0]);
    assert_eq!(
        window.writes(|window| window.click("Set it anyway")),
        ["F5 88 01 FE 48 96"]
    );

    let mut window = selected("panoramic");
    assert!(window.shows("A panoramic display has no wall commands"));
    assert_eq!(
        window.writes(|window| window.click("Factory reset…")),
        [""; 0]
    );
    assert_eq!(
        window.writes(|window| window.click("Go on")),
        ["001RSTW0000"]
    );
    assert!(window.shows("Volume: Read from the display"));
}

#[test]
fn every_setting_and_action_of_every_model_is_in_the_panel() {
    for model in crate::model::Catalog::load(None).models {
        let mut window = selected(&model.name);
        if window.shows("Raw wall values") {
            window.node("Raw wall values").focus();
            window.frames();
            window.keys(&[eframe::egui::Key::Space]);
        }
        for setting in &model.settings {
            assert!(
                window.shows(&format!("{} setting", setting.label)),
                "{} {}",
                model.name,
                setting.name
            );
        }
        assert!(
            model
                .actions
                .iter()
                .all(|action| window.shows(&action.label))
        );
    }
}

#[test]
fn raw_bytes_go_out_and_their_reply_is_decoded() {
    let mut window = Driver::demo();
    window.click("Traffic");
    assert_eq!(
        window.writes(|window| window.enter("Raw bytes", r"\xF5\x88\x02\xFE\x05\x0A")),
        ["F5 88 02 FE 05 0A"]
    );
    window.enter("Raw bytes", "f48902fe05");
    window.settle();
    assert!(window.shows("Brightness 10"));
}

#[test]
fn a_read_neither_moves_a_slider_in_the_hand_nor_causes_a_write() {
    let mut window = selected("multivision");
    let rail = window.node("Contrast slider").rect();
    window.hold(rail.center(), rail.right_center() + vec2(20.0, 0.0));
    window.settle();
    window.alter(|chain| chain.displays[0].set("contrast", &Value::whole(7)));
    let sent = window.writes(|window| {
        window
            .harness
            .state_mut()
            .app
            .update(crate::app::Control::ReadAgain.into());
    });
    assert_eq!(
        (sent, window.node("Contrast").value()),
        (vec![], Some("100".into()))
    );
}

#[test]
fn a_drag_stays_with_its_slider_when_an_error_above_it_goes() {
    let mut window = selected("multivision");
    window.enter("Brightness", "101");
    let rail = window.node("Contrast slider").rect();
    window.drag(
        rail.left_center() + vec2(8.0, 0.0),
        rail.right_center() + vec2(20.0, 0.0),
    );
    window.settle();
    assert_eq!(
        window.held(&["brightness", "contrast", "sharpness"])[0],
        "50 100 50"
    );
}

#[test]
fn a_value_that_arrives_under_the_cursor_is_typed_over() {
    let mut window = Driver::connected("multivision", "1");
    window.click("Pull the cable");
    window.click("Display 1");
    window.node("Dimming").focus();
    window.frames();
    window
        .harness
        .state_mut()
        .app
        .update(crate::app::DemoChange::Plugged(true).into());
    window.wait("the value", |window| {
        window.shows("Dimming: Read from the display")
    });
    window.node("Dimming").type_text("35");
    window.keys(&[Key::Enter]);
    window.settle();
    assert_eq!(window.held(&["dimming"]), ["35"]);
}
