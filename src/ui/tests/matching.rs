//! Match panels, by keyboard and by the virtual meter.

use eframe::egui::{Key, Modifiers, vec2};

use super::driver::Driver;
use crate::matching::Evenness;

#[test]
fn the_keys_match_by_eye() {
    let mut window = Driver::connected("multivision", "1-2");
    window.menu("Wall", "Match panels");
    window.wait("the trims are read", |it| it.shows("Match by eye"));
    assert!(window.shows("cannot be trimmed from here"));
    window.click("Match by eye");
    window.keys(&[Key::ArrowDown, Key::ArrowRight]);
    window.press(Modifiers::SHIFT, Key::ArrowDown);
    window.click("Brighter");
    let rail = window.node("light −4").rect().center();
    window.drag(rail, rail - vec2(13.0, 0.0));
    window.keys(&[Key::Enter]);
    window.wait("it is kept", |it| it.app().current().is_none());
    assert_eq!(window.held(&["dimming"]), ["79", "74"]);
}

#[test]
fn with_the_cable_out_no_tile_claims_a_trim() {
    let mut window = Driver::demo();
    window.menu("Wall", "Match panels");
    window.wait("the trims are read", |it| it.shows("Match by eye"));
    window.click("Match by eye");
    window.keys(&[Key::ArrowDown]);
    window.wait("the trim", |it| it.shows("Display 1, trimmed"));
    window.click("Pull the cable");
    window.wait("the news", |it| it.shows("Display 1, link down"));
    assert!(window.shows("Display 2, link down"));
}

#[test]
fn the_virtual_meter_evens_a_simulated_wall() {
    let mut window = Driver::connected("multivision", "1-2");
    let spread = |window: &Driver| {
        let displays = window.displays();
        let lights = displays.iter().map(|display| display.emits(1.0).into());
        Evenness::of(lights).unwrap().spread
    };
    assert!(spread(&window) > 0.03);
    window.menu("Wall", "Match panels");
    window.wait("the trims are read", |it| it.shows("Match by meter"));
    window.click("Match by meter");
    window.wait("the result shows", |it| it.shows("Spread of light"));
    window.click("Keep");
    window.wait("it is kept", |it| it.app().current().is_none());
    assert!(spread(&window) < 0.03);
    let greys = window.displays().into_iter().map(|it| it.emits(0.5).into());
    let grey = Evenness::of(greys).unwrap();
    assert!(grey.spread < 0.03 && grey.white_spread.unwrap() < 0.002);
}

#[test]
fn measure_only_gives_the_spread_and_nothing_to_keep() {
    let mut window = Driver::connected("multivision", "1-2");
    window.menu("Wall", "Match panels");
    window.wait("the trims are read", |it| it.shows("Match by meter"));
    window.click("Measure only");
    window.wait("the result shows", |it| it.shows("Spread of light"));
    assert!(window.shows("Measured at level 80%") && !window.shows("Keep"));
    window.click("Close");
    assert_eq!(window.held(&["dimming"]), ["80", "80"]);
}
