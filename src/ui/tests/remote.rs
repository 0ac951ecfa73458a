//! The remote, and the switch for the whole wall.

use eframe::egui::Key;

use super::driver::Driver;

fn remote(model: &str) -> Driver {
    let mut window = Driver::connected(model, "1-2");
    window.click("Display 2");
    window.click("Remote");
    window
}

fn presses(model: &str, keys: &[(&str, &str)], frame: impl Fn(&str) -> String) {
    let mut window = remote(model);
    assert_eq!(
        window
            .app()
            .workspace
            .catalog
            .find(model)
            .unwrap()
            .keys
            .len(),
        keys.len()
    );
    for (label, code) in keys {
        assert_eq!(
            window.writes(|window| window.click(&format!("{label} key"))),
            [frame(code)]
        );
        assert!(window.shows(&format!("{label}: acknowledged")), "{label}");
    }
}

#[test]
fn each_binary_key_goes_out_once() {
    let keys = [
        ("Menu", "43"),
        ("Exit", "50"),
        ("Up", "47"),
        ("Down", "4B"),
        ("Left", "57"),
        ("Right", "53"),
        ("Enter", "04"),
        ("Mute", "03"),
        ("Still", "0A"),
        ("Info", "06"),
        ("Sleep", "0B"),
        ("Set ID", "51"),
        ("Set ID exit", "55"),
        ("Input", "13"),
        ("Power", "11"),
    ];
    presses("multivision", &keys, |code| format!("F4 88 02 FD {code}"));
}

#[test]
fn each_ascii_key_goes_out_once() {
    let frame = |code: &str| format!("002RMTW{code}0");
    let shared = [
        ("Menu", "MEN"),
        ("Up", "-UP"),
        ("Down", "DOW"),
        ("Input", "SOU"),
    ];
    let pad = [
        ("Exit", "EXI"),
        ("Left", "LEF"),
        ("Right", "RIG"),
        ("Enter", "ENT"),
    ];
    presses("sirius", &[pad, shared].concat(), frame);
    presses("model-a", &[pad, shared].concat(), frame);
    presses(
        "panoramic",
        &[&[("Select", "EXI")], &shared[..]].concat(),
        frame,
    );
}

#[test]
fn the_keyboard_walks_a_menu() {
    let mut window = remote("multivision");
    window.keys(&[Key::M, Key::ArrowDown, Key::ArrowRight, Key::ArrowRight]);
    window.settle();
    assert_eq!(
        (window.held(&["contrast"]), window.displays()[1].menu),
        (vec!["50".into(), "52".into()], Some(1))
    );
    window.keys(&[Key::Escape]);
    window.settle();
    assert_eq!(window.displays()[1].menu, None);
}

#[test]
fn a_held_arrow_repeats_and_leaves_no_backlog() {
    let mut window = remote("multivision");
    window.settle();
    window.harness.key_down(Key::ArrowUp);
    // The window's clock leaps a second a frame, far ahead of the wire.
    for second in 100.. {
        window.harness.input_mut().time = Some(second.into());
        window.harness.step();
        if window.displays()[1].presses >= 4 {
            break;
        }
        assert!(second < 50_000);
    }
    window.harness.key_up(Key::ArrowUp);
    window.harness.step();
    let at_release = window.displays()[1].presses;
    window.settle();
    assert!(window.displays()[1].presses <= at_release + 1);
}

#[test]
fn one_click_switches_the_wall_and_the_remote_can_reach_all() {
    let mut window = remote("multivision");
    window.click("Control All displays");
    window.click("Menu key");
    window.settle();
    assert!(
        window
            .displays()
            .iter()
            .all(|display| display.menu == Some(0))
    );
    window.click("Wall off");
    assert!(window.shows("Switch the wall off?"));
    assert_eq!(
        window.writes(|window| window.click("Switch off")),
        ["F5 88 02 FE FE 00", "F5 88 01 FE FE 00"]
    );
}
