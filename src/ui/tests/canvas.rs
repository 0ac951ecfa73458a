//! Working on many cells at once, and finding what is wrong with them.

use eframe::egui::{Key, Modifiers, vec2};

use super::driver::Driver;

impl Driver {
    fn selected(&self) -> Vec<u8> {
        let keys = self.app().workspace.selection.displays.iter();
        keys.map(|key| key.id.get()).collect()
    }

    fn names(&self) -> Vec<String> {
        let displays = self.app().workspace.project().displays();
        displays.map(|(_, display)| display.name.clone()).collect()
    }
}

#[test]
fn a_rubber_band_selects_what_it_touches_and_moves_nothing() {
    let mut window = Driver::demo();
    let outside = window.node("The wall").rect().left_top() + vec2(2.0, 2.0);
    window.drag(outside, window.cell(2, 2));
    assert_eq!(window.selected(), [1, 2, 5, 6]);
    assert_eq!(window.placed(), [1, 2, 3, 6, 5, 4]);

    let last = window.cell(3, 2);
    window.hold(outside, last);
    window.keys(&[Key::Escape]);
    window.harness.drop_at(last);
    window.frames();
    assert_eq!(window.selected(), [1, 2, 5, 6]);
}

#[test]
fn displays_are_renamed_in_sequence_or_by_place_in_one_step() {
    let mut window = Driver::demo();
    let before = window.names();
    window.menu("Edit", "Rename displays…");
    window.enter("Pattern", "Lobby {nr}");
    assert!(window.shows("is no field"));
    assert_eq!(window.names(), before);

    window.enter("Pattern", "Lobby {n}");
    assert_eq!(
        window.names()[2..],
        ["Lobby 3", "Lobby 6", "Lobby 5", "Lobby 4"]
    );
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.names(), before);

    window.drag(window.cell(1, 1), window.cell(3, 2));
    window.menu("Edit", "Rename displays…");
    window.click("Rename");
    assert_eq!(window.names()[0], "Bottom right");
}

#[test]
fn a_fill_goes_round_a_cell_that_is_empty_on_purpose() {
    let mut window = Driver::connected("multivision", "1-3");
    window.click("3 × 1");
    window.click("Increase rows");
    window.click("Decrease columns");
    window.keys(&[Key::Escape]);
    window.click_cell(2, 1, Modifiers::NONE);
    window.menu("Edit", "Leave empty on purpose");
    window.click("Fill");
    window.click("Rows from top left");
    assert_eq!(window.placed(), [1, 0, 2, 3]);
    assert!(window.shows("column 2, row 1: empty on purpose"));
    assert!(window.app().design().plan.problems.is_empty());
    window.apply();
    assert_eq!(
        window.held(&["x-max", "x-position", "y-position"]),
        ["2 1 1", "2 1 2", "2 2 2"]
    );
}

#[test]
fn a_fill_that_is_only_pointed_at_changes_nothing() {
    let mut window = Driver::demo();
    window.click("Fill");
    window.node("Columns from bottom right").hover();
    window.frames();
    window.keys(&[Key::Escape]);
    assert_eq!(window.placed(), [1, 2, 3, 6, 5, 4]);
    assert!(!window.app().workspace.document.is_edited);
}

#[test]
fn a_problem_leads_to_its_tile() {
    let mut window = Driver::demo();
    window.apply();
    window.drag(window.cell(1, 1), window.cell(3, 2));
    window.click("1 problem.");
    assert!(window.shows("2 displays: wrong place."));
    window.click("Go to Display 4");
    assert_eq!(window.selected(), [4]);
}
