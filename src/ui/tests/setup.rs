//! Commissioning: the guide, mapping, reading the layout, aligning and assigning IDs.

use eframe::egui::{Key, Modifiers};

use super::driver::Driver;
use crate::model::Value;
use crate::protocol::SetId;
use crate::sim::Chain;
use crate::wall::Cell;

/// Where the one display that is blinking hangs, as an installer would see it.
fn blinking(window: &Driver) -> Option<Cell> {
    let dimming = window.held(&["dimming"]);
    let odd: Vec<usize> = (0..dimming.len())
        .filter(|at| dimming[*at] != "80")
        .collect();
    let cell = window.app().workspace.links.demos.values().next()?.cells
        [*odd.first().filter(|_| odd.len() == 1)?];
    (!window.app().design().cells.contains_key(&cell)).then_some(cell)
}

fn click_the_blinking_one(window: &mut Driver) {
    let seen = std::cell::Cell::new(None);
    window.wait("a blink", |window| {
        seen.set(blinking(window));
        seen.get().is_some()
    });
    let cell = seen.get().unwrap();
    window.click_cell(cell.column.0, cell.row.0, Modifiers::NONE);
}

#[test]
fn the_guide_takes_a_shuffled_wall_to_a_verified_and_saved_one() {
    fastrand::seed(7);
    let mut window = Driver::start();
    window.click("Rehearse the set-up on a simulated wall");
    window.settle();
    window.click("Next: map by sight");
    for _ in 0..9 {
        click_the_blinking_one(&mut window);
    }
    window.click("Gap UNB 3.5 mm");
    window.click("Next: apply and verify");
    window.click("Apply to 9 displays");
    window.settle();
    assert_eq!(window.notice(), "9 displays verified.");
    let cells = &window
        .app()
        .workspace
        .links
        .demos
        .values()
        .next()
        .unwrap()
        .cells;
    let wanted: Vec<String> = cells
        .iter()
        .map(|cell| format!("3 3 {} {} 3 5 80", cell.column.0, cell.row.0))
        .collect();
    assert_eq!(
        window.held(&[
            "x-max",
            "y-max",
            "x-position",
            "y-position",
            "x-gap",
            "y-gap",
            "dimming"
        ]),
        wanted
    );
    window.click("Save the project");
    window.enter("Path", window.path("wall.ron").to_str().unwrap());
    assert!(window.path("wall.ron").is_file() && window.app().workspace.guide.step.is_none());
}

#[test]
fn mapping_offers_the_rest_once_one_cabling_fits_and_is_one_undo() {
    let mut window = Driver::demo();
    window.drag(window.cell(1, 1), window.cell(2, 1));
    window.menu("Wall", "Map by sight");
    while !window.shows("Fill in the rest") {
        click_the_blinking_one(&mut window);
    }
    assert_eq!(window.placed(), [1, 2, 3, 0, 0, 4]);
    window.click("Fill in the rest: snake from top left");
    assert_eq!(window.placed(), [1, 2, 3, 6, 5, 4]);
    window.wait("the dimming to be put back", |window| {
        window.held(&["dimming"]) == ["80"; 6]
    });
    window.click("Undo");
    assert_eq!(window.placed(), [2, 1, 3, 6, 5, 4]);
}

#[test]
fn the_layout_is_read_back_from_the_displays() {
    let mut window = Driver::demo();
    window.apply();
    window.drag(window.cell(1, 1), window.cell(3, 2));
    window.menu("Wall", "Read layout from displays");
    window.settle();
    assert_eq!(window.placed(), [1, 2, 3, 6, 5, 4]);
    window.click("Undo");
    assert_eq!(window.placed(), [4, 2, 3, 6, 5, 1]);
}

#[test]
fn aligning_is_live_and_ends_in_revert_or_keep() {
    let mut window = Driver::demo();
    window.apply();
    for (end, kept) in [(Key::Escape, "3 5"), (Key::Enter, "5 4")] {
        window.menu("Wall", "Align gaps live");
        window.settle();
        window.keys(&[Key::ArrowRight, Key::ArrowRight, Key::ArrowDown]);
        window.settle();
        assert_eq!(window.held(&["x-gap", "y-gap"]), ["5 4"; 6]);
        window.keys(&[end]);
        window.settle();
        assert_eq!(window.held(&["x-gap", "y-gap"]), [kept; 6]);
        assert!(window.app().current().is_none());
    }
    assert!(window.shows("Gaps 5, 4"));
}

#[test]
fn an_id_is_written_only_to_a_display_that_is_alone() {
    let mut window = Driver::connected("multivision", "1-2");
    window.menu("Service", "Assign IDs…");
    assert_eq!(
        window.writes(|window| window.click("Give it ID 3")),
        [""; 0]
    );
    assert!(window.shows("Several displays answer (IDs 1-2)"));
    window.alter(|chain| chain.reach = 1..2);
    window.click("Show its ID");
    window.settle();
    assert!(window.shows("One display answers, as ID 2."));
    window.click("Give it ID 3");
    window.settle();
    assert!(window.shows("It now answers as ID 3."));
    assert_eq!(
        window
            .displays()
            .iter()
            .map(|display| display.id)
            .map(SetId::get)
            .collect::<Vec<_>>(),
        [1, 3]
    );
}

#[test]
fn a_shared_id_stands_out_until_one_display_gets_another() {
    let mut window = Driver::connected("sirius", "1-2");
    window.alter(|chain| chain.displays.push(chain.displays[1].clone()));
    window.click("Scan");
    window.settle();
    window.wait("the check", |it| {
        !it.app().workspace.site.engine.is_checking()
    });
    assert_eq!(
        crate::app::Health::summary(window.app().live_wall(), &window.app().computer.prefs),
        "2 displays: 1 likely shared ID, 1 answering."
    );
    window.click("Assign IDs…");
    window.alter(|chain| chain.reach = 2..3);
    window.click("Give it ID 3");
    window.settle();
    assert!(window.shows("It now answers as ID 3."));
    let app = window.app();
    assert!(
        app.workspace.project().displays().all(|(key, _)| !app
            .workspace
            .site
            .engine
            .live
            .may_be_shared(key))
    );
}

#[test]
fn an_open_link_with_no_answer_offers_a_scan_and_then_the_hints() {
    let mut window = Driver::connected("multivision", "1");
    window.drag(window.node("Display 1").rect().center(), window.cell(1, 1));
    window.alter(|chain| chain.reach = 0..0);
    window.apply();
    assert!(
        window
            .notice()
            .starts_with("demo is open, but no display answered."),
        "{}",
        window.notice()
    );
    window.click("Scan");
    window.wait("the hints", |window| {
        window.shows("No display has answered yet")
    });
    window.click("Stop the scan");
    window.settle();
    assert!(
        window.shows("No display answered")
            && window.shows("null-modem cable: pins 2-3, 3-2 and 5-5")
    );
}

#[test]
fn a_test_pattern_is_exported_at_the_chosen_size() {
    let mut window = Driver::demo();
    window.menu("Wall", "Test patterns…");
    for step in ["Red", "Export as PNG", "1920 × 1080…"] {
        window.click(step);
    }
    window.enter("Path", window.path("red").to_str().unwrap());
    window.wait("the file", |window| window.notice().starts_with("Saved"));
    let picture = image::open(window.path("red.png")).unwrap().into_rgb8();
    assert_eq!(
        (picture.dimensions(), picture[(7, 7)].0),
        ((1920, 1080), [255, 0, 0])
    );
}

#[test]
fn aligning_starts_from_what_the_displays_hold_and_is_not_left_undecided() {
    let mut window = Driver::demo();
    window.alter(|chain| {
        chain
            .displays
            .iter_mut()
            .for_each(|own| own.set("x-gap", &Value::whole(9)));
    });
    window.menu("Wall", "Align gaps live");
    window.settle();
    window.keys(&[Key::ArrowRight]);
    window.settle();
    assert_eq!(window.held(&["x-gap"]), ["10"; 6]);
    window.press(Modifiers::COMMAND, Key::Q);
    window.click("Revert them");
    window.settle();
    assert_eq!(
        (window.held(&["x-gap"]), window.app().quit),
        (vec!["9".to_owned(); 6], true)
    );
}

#[test]
fn a_detected_model_drops_no_backup_unasked() {
    let mut window = Driver::connected("sirius", "1");
    window.menu("Service", "Back up");
    window.settle();
    let other = window.app().workspace.catalog.find("multivision").unwrap();
    window.alter(move |chain| {
        *chain = Chain::new(&other, [SetId::FIRST]);
        chain.connect(std::time::Instant::now());
    });
    window.click("More for demo");
    window.click("Scan and detect the model");
    window.settle();
    let state = |window: &Driver| {
        let link = &window.app().workspace.project().links[0];
        (
            link.config.model.name.clone(),
            link.displays[0].backup.is_some(),
        )
    };
    assert_eq!(state(&window), ("sirius".into(), true));
    assert!(
        window.shows("Change the link's model?"),
        "{}",
        window.notice()
    );
    window.click("Change the model");
    assert_eq!(state(&window), ("multivision".into(), false));
}

#[test]
fn keeping_half_a_mapping_puts_the_rest_back() {
    let mut window = Driver::demo();
    window.menu("Wall", "Map by sight");
    window.click_cell(2, 1, Modifiers::NONE);
    window.click("Keep so far");
    assert_eq!(window.placed(), [0, 1, 3, 6, 5, 4]);
}
