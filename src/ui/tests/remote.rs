//! The remote, and the switch for the whole wall.

use eframe::egui::Key::{self, ArrowDown as Down, Enter, M};
use eframe::egui::Modifiers;

use super::driver::{Driver, clicked, typed};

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

fn frames(id: u8, codes: &[&str]) -> Vec<String> {
    codes
        .iter()
        .map(|code| format!("F4 88 {id:02} FD {code}"))
        .collect()
}

#[test]
fn while_the_remote_shows_its_keys_never_edit_the_wall() {
    let mut window = Driver::demo();
    window.click("Remote");
    window.click_cell(2, 1, Modifiers::NONE);
    assert!(window.shows("Your keyboard works display 2."));
    let sent =
        window.writes(|window| window.keys(&[M, Enter, Down, Enter, Key::Space, Key::Delete]));
    assert_eq!(sent, frames(2, &["43", "04", "4B", "04"]));
    assert!(!window.app().workspace.document.is_edited);

    window.click("Settings");
    window.click_cell(2, 1, Modifiers::NONE);
    assert!(
        window
            .writes(|window| window.keys(&[M, Enter, Down, Enter]))
            .is_empty()
    );
    assert_eq!(window.placed(), [1, 5, 3, 6, 2, 4]);
}

#[test]
fn keys_and_clicks_in_one_frame_keep_their_order_and_their_display() {
    let mut window = Driver::demo();
    window.click("Remote");
    window.click_cell(2, 1, Modifiers::NONE);
    let keys = |keys| typed(Modifiers::NONE, keys);
    let up = window.node("Up key").rect().center();
    let burst = [keys(&[M, Enter, Down]), clicked(up), keys(&[Down, Enter])].concat();
    let sent = window.writes(|window| window.at_once(burst));
    assert_eq!(sent, frames(2, &["43", "04", "4B", "47", "4B", "04"]));

    let burst = [
        keys(&[Key::Escape]),
        clicked(window.cell(3, 1)),
        keys(&[M, Enter, Down]),
    ]
    .concat();
    let sent = window.writes(|window| window.at_once(burst));
    assert_eq!(
        sent,
        [frames(2, &["50"]), frames(3, &["43", "04", "4B"])].concat()
    );
    assert!(!window.app().workspace.document.is_edited);
}

#[test]
fn a_field_keeps_its_typing_and_a_control_that_tab_reached_keeps_enter() {
    let mut window = remote("multivision");
    window.node("Read again").focus();
    window.frames();
    assert!(window.shows("The outlined control has the keyboard."));
    assert_eq!(
        window.writes(|window| window.keys(&[Enter, M, Enter])),
        frames(2, &["43", "04"])
    );
    assert!(window.shows("Your keyboard works display 2."));

    window.press(Modifiers::COMMAND, Key::L);
    assert!(window.shows("The remote does not have the keyboard."));
    assert!(
        window
            .writes(|window| window.keys(&[M, Down, Key::Escape]))
            .is_empty()
    );

    window.click("Traffic");
    window.click("Filter the log");
    assert!(window.shows("The field has the keyboard."));
    assert!(
        window
            .writes(|window| window.keys(&[M, Key::Escape]))
            .is_empty()
    );
    assert_eq!(
        window.writes(|window| window.keys(&[Key::Escape])),
        frames(2, &["50"])
    );
}

#[test]
fn quick_presses_of_undo_all_count() {
    let mut window = Driver::connected("multivision", "1");
    window.click("Display 1");
    for value in ["51", "52", "53", "54"] {
        window.settle();
        window.enter("Brightness", value);
    }
    window.settle();
    window.click("Remote");
    window.at_once(typed(Modifiers::COMMAND, &[Key::Z; 3]));
    window.settle();
    assert_eq!(window.held(&["brightness"]), ["51"]);
}

#[test]
fn the_whole_pad_is_in_sight_on_a_small_screen() {
    let mut window = Driver::demo();
    window.resize(1024.0, 600.0);
    window.click("Remote");
    let is_in_sight = |window: &Driver, key| window.node(key).rect().bottom() < 560.0;
    assert!(
        ["Menu key", "Exit key", "Down key", "Set ID exit key"]
            .iter()
            .all(|key| is_in_sight(&window, key))
    );
    window.click("Operate");
    window.click("Choose display 5");
    assert!(
        ["Menu key", "Exit key", "Down key", "Identify"]
            .iter()
            .all(|key| is_in_sight(&window, key))
    );
    assert_eq!(
        window.writes(|window| window.click("Menu key")),
        frames(5, &["43"])
    );
    window.click("All displays");
    assert_eq!(
        window.writes(|window| window.keys(&[Key::Escape])),
        ["F4 88 00 FD 50"]
    );
}
