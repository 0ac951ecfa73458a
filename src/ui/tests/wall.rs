//! The installer's job: arrange, apply, undo.

use eframe::egui::{Key, Modifiers};

use super::driver::Driver;
use crate::sim::Chain;

const PLACE: [&str; 4] = ["x-max", "y-max", "x-position", "y-position"];

#[test]
fn displays_dragged_from_the_tray_and_the_sidebar_get_their_places() {
    let mut window = Driver::connected("multivision", "1-4");
    assert!(window.shows("4 cells are empty. 4 displays are not placed."));
    let sent = window.writes(|window| {
        for (source, column, row) in [
            ("Display 1 in the tray", 2, 2),
            ("Display 2 in the tray", 1, 2),
            ("Display 3", 1, 1),
            ("Display 4", 2, 1),
        ] {
            window.drag(
                window.node(source).rect().center(),
                window.cell(column, row),
            );
        }
    });
    assert_eq!((window.placed(), sent), (vec![3, 4, 2, 1], vec![]));
    window.apply();
    assert_eq!(
        window.held(&PLACE),
        ["2 2 2 2", "2 2 1 2", "2 2 1 1", "2 2 2 1"]
    );
    assert_eq!(window.notice(), "4 displays verified.");
    assert!(window.shows("column 1, row 1: Display 3, in place"));
}

#[test]
fn a_swap_is_marked_sends_only_what_differs_and_can_be_undone() {
    let mut window = Driver::demo();
    window.apply();
    window.drag(window.cell(1, 1), window.cell(2, 1));
    assert_eq!(window.placed(), [2, 1, 3, 6, 5, 4]);
    assert!(window.shows("Display 1, wrong place") && window.shows("Display 3, in place"));
    assert_eq!(
        window.writes(|window| window.click("Apply to 2 displays")),
        ["F5 88 01 FE 42 02", "F5 88 02 FE 42 01"]
    );

    assert!(window.shows("Nothing to apply"));
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.writes(Driver::apply).len(), 36);
    assert_eq!(window.held(&PLACE)[..2], ["3 2 1 1", "3 2 2 1"]);
    window.click("Redo");
    assert_eq!(window.placed(), [2, 1, 3, 6, 5, 4]);
}

#[test]
fn escape_cancels_a_drag_and_the_tray_takes_a_display_back() {
    let mut window = Driver::demo();
    let from = window.cell(1, 1);
    let to = window.cell(3, 2);
    window.hold(from, to);
    window.keys(&[Key::Escape]);
    window.harness.drop_at(to);
    window.frames();
    assert_eq!(window.placed(), [1, 2, 3, 6, 5, 4]);
    window.drag(from, window.node("Zoom out").rect().center());
    assert_eq!(window.placed(), [0, 2, 3, 6, 5, 4]);
}

#[test]
fn a_smaller_wall_returns_displays_to_the_tray() {
    let mut window = Driver::demo();
    window.click("3 × 2");
    window.click("Decrease columns");
    assert_eq!(window.placed(), [1, 2, 6, 5]);
    assert!(window.shows("Display 3 in the tray") && window.shows("Display 4 in the tray"));
    window.enter("Rows", "99");
    assert!(window.shows("1–50") && window.placed().len() == 4);
}

#[test]
fn a_dead_display_does_not_stop_the_rest_and_is_retried_alone() {
    let mut window = Driver::demo();
    window.click("Simulated screen at column 2, row 1");
    window.click("Dead");
    window.apply();
    assert!(
        window
            .notice()
            .starts_with("5 displays verified, 1 display did not answer. Display 2"),
        "{}",
        window.notice()
    );
    window.alter(|chain| chain.displays[1].ailments.dead = false);
    let sent = window.writes(|window| window.click("Retry 1 display"));
    assert!(
        sent.len() == 6 && sent.iter().all(|frame| frame.starts_with("F5 88 02")),
        "{sent:?}"
    );
    assert!(window.shows("Display 2, in place"));
}

#[test]
fn an_apply_waits_for_a_pulled_cable_and_goes_on() {
    let mut window = Driver::demo();
    window.click("Pull the cable");
    window.click("Apply to 6 displays");
    window.wait("the explanation", |window| window.shows("Reconnecting…"));
    window.click("Plug the cable in");
    window.settle();
    assert_eq!(window.notice(), "6 displays verified.");
}

#[test]
fn a_tile_does_not_claim_to_blink_while_the_cable_is_out() {
    let mut window = Driver::demo();
    window.settle();
    window.click_cell(2, 1, Modifiers::NONE);
    window.press(Modifiers::COMMAND, Key::I);
    window.wait("the blink", |window| window.shows("Display 2, identifying"));
    window.click("Pull the cable");
    window.wait("the explanation", |window| window.shows("Reconnecting…"));
    assert!(!window.shows("Display 2, identifying"));
}

#[test]
fn zones_get_their_own_size_and_input_and_layouts_are_recalled() {
    let mut window = Driver::demo();
    window.click("Layouts");
    window.click("Duplicate this layout…");
    window.enter("Name", "Side by side");
    window.click_cell(2, 1, Modifiers::NONE);
    window.click_cell(3, 2, Modifiers::SHIFT);
    window.press(Modifiers::COMMAND, Key::J);
    window.click("Zones");
    window.click("DisplayPort");
    window.apply();
    let held = window.held(&["x-max", "y-max", "x-position", "y-position", "input"]);
    assert_eq!(
        held,
        [
            "1 2 1 1 hdmi",
            "2 2 1 1 dp",
            "2 2 2 1 dp",
            "2 2 2 2 dp",
            "2 2 1 2 dp",
            "1 2 1 2 hdmi"
        ]
    );
    window.click("Layout Full");
    window.apply();
    assert_eq!(window.held(&["x-max"]), ["3"; 6]);
}

#[test]
fn one_display_can_have_a_gap_of_its_own() {
    let mut window = Driver::demo();
    window.click("Display 2");
    window.click("Gaps UNB");
    window.click("Gap ENB 1.8 mm");
    window.click("Own gap");
    window.enter("Own X gap", "9");
    window.apply();
    assert_eq!(window.held(&["x-gap", "y-gap"])[..3], ["2 3", "9 3", "2 3"]);
}

#[test]
fn an_idle_window_asks_for_no_repaint() {
    let mut window = Driver::demo();
    window.click("Display 1");
    window.settle();
    window.wait("the check", |window| {
        !window.app().workspace.site.engine.is_checking()
    });
    window.harness.remove_cursor();
    window.harness.run_steps(600);
    let delays = window
        .harness
        .output()
        .viewport_output
        .values()
        .map(|viewport| viewport.repaint_delay);
    // Only the site may want one: for its next event, or for a fault that will then have lasted.
    let deadline = window.app().workspace.site.deadline();
    let wanted = deadline.map_or(std::time::Duration::MAX, |it| {
        it.saturating_sub(std::time::Duration::from_secs(1))
    });
    assert!(delays.min().unwrap() >= wanted, "{deadline:?}");
}

#[test]
fn displays_that_restart_during_an_apply_get_all_of_it_again() {
    let mut window = Driver::demo();
    // The chain goes deaf after display 1, so the cable is sure to be pulled in mid-batch.
    window.alter(|chain| {
        chain.displays[1..]
            .iter_mut()
            .for_each(|own| own.ailments.dead = true);
    });
    window.click("Apply to 6 displays");
    window.wait("the first writes", |window| {
        window.displays()[0].writes == 6
    });
    window.click("Pull the cable");
    window.wait("the explanation", |window| window.shows("Reconnecting…"));
    window.alter(|chain| {
        chain.displays = Chain::new(&chain.model, chain.displays.iter().map(|own| own.id)).displays;
    });
    window.click("Plug the cable in");
    window.settle();
    assert!(
        window.notice().contains("The link was cut on the way"),
        "{}",
        window.notice()
    );
    window.click("Send everything again");
    window.settle();
    assert_eq!(
        (window.notice(), window.held(&["x-max"])),
        ("6 displays verified.", vec!["3".to_owned(); 6])
    );
}

#[test]
fn a_tile_that_raw_bytes_have_put_in_doubt_is_checked_again() {
    let mut window = Driver::demo();
    window.apply();
    window.click("Traffic");
    window.enter("Raw bytes", "F5 88 02 FE 42 03");
    window.wait("the check", |window| window.shows("Display 2, wrong place"));
    window.wait("its end", |window| {
        !window.app().workspace.site.engine.is_checking()
    });
    assert!(window.shows("Display 1, in place"));
    assert_eq!(
        window.writes(|window| window.click("Apply to 1 display")),
        ["F5 88 02 FE 42 02"]
    );
    assert!(window.shows("Display 2, in place"));
}

#[test]
fn a_write_that_did_not_go_out_is_not_excused_by_an_earlier_one() {
    let mut window = Driver::connected("model-a", "1");
    window.drag(window.node("Display 1").rect().center(), window.cell(1, 1));
    window.apply();
    assert!(window.shows("Display 1, acknowledged"));
    window.click("Pull the cable");
    window.wait("the explanation", |window| window.shows("Reconnecting…"));
    window.click("More ways to apply");
    window.click("Send everything again");
    window.click("Cancel");
    window.settle();
    assert!(window.shows("Display 1, link down"));
    window.click("Plug the cable in");
    window.wait("the link", |window| window.shows("Display 1, not sent"));
    assert_eq!(
        window
            .writes(|window| window.click("Retry 1 display"))
            .len(),
        5
    );
}
