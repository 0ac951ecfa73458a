//! A project of several walls.

use eframe::egui::{Key, Modifiers, Pos2};
use egui_kittest::kittest::Queryable as _;

use super::driver::Driver;
use crate::app::{Message, SimulatedWall, WallEdit};

impl Driver {
    fn building() -> Self {
        let mut window = Self::start();
        window.click("Try the demo building");
        window.settle();
        window
    }

    fn wall_names(&self) -> Vec<&str> {
        let walls = self.app().workspace.project().walls.iter();
        walls.map(|wall| wall.name.as_str()).collect()
    }

    fn on_show(&self) -> &str {
        let workspace = &self.app().workspace;
        if workspace.document.shows_overview() {
            "overview"
        } else {
            workspace.wall().wall.label()
        }
    }

    fn middle(&self, label: &str) -> Pos2 {
        self.node(label).rect().center()
    }

    fn ids_of(&self, wall: &str) -> Vec<u8> {
        let wall = self.app().workspace.project().find_wall(wall).unwrap();
        wall.displays().map(|(key, _)| key.id.get()).collect()
    }

    /// The demo wall as "Wall 1", and an empty "Annex" on show.
    fn two_walls() -> Self {
        let mut window = Self::demo();
        window.menu("Wall", "Add a wall…");
        window.enter("Name", "Annex");
        window
    }
}

#[test]
fn one_wall_shows_nothing_of_several() {
    let mut window = Driver::demo();
    window.press(Modifiers::COMMAND, Key::PageDown);
    assert_eq!(window.notice(), "");
    window.menu("Wall", "Wall");
    for words in ["All walls", "Spares", "Fold", "List by", "Delete the wall"] {
        assert!(!window.shows(words), "{words}");
    }
}

#[test]
fn walls_are_added_renamed_moved_copied_and_deleted() {
    let mut window = Driver::two_walls();
    assert_eq!(window.on_show(), "Annex");
    window.menu("Wall", "Rename the wall…");
    window.enter("Name", "wall 1");
    assert!(window.shows("already"));
    window.enter("Name", "Foyer");
    window.menu("More for the wall Foyer", "Move the wall earlier");
    window.menu("More for the wall Foyer", "Duplicate the wall");
    assert_eq!(window.wall_names(), ["Foyer", "Wall 1", "Foyer 2"]);

    window.node("Show Foyer").click_secondary();
    window.frames();
    window.click("Delete the wall");
    assert_eq!(window.wall_names(), ["Wall 1", "Foyer 2"]);
    window.menu("Wall", "Delete the wall");
    assert!(!window.shows("All walls"));
    assert_eq!(window.placed(), [1, 2, 3, 6, 5, 4]);
}

#[test]
fn a_display_is_dragged_between_walls_and_the_wall_on_show_stays() {
    let mut window = Driver::two_walls();
    window.drag(window.middle("Display 3"), window.cell(2, 2));
    assert_eq!(
        (window.on_show(), window.placed()),
        ("Annex", vec![0, 0, 0, 3])
    );
    let screens = SimulatedWall::screens(&window.app().workspace);
    assert_eq!(screens.len(), 1);
    assert!(window.shows("Simulated screen at column 2, row 2"));

    window.drag(window.middle("Display 1"), window.middle("Wall Annex"));
    assert_eq!(window.placed(), [1, 0, 0, 3]);
    window.drag(window.cell(2, 2), window.middle("Show Wall 1"));
    assert_eq!(
        (window.on_show(), window.ids_of("Annex")),
        ("Annex", vec![1])
    );

    // A slip of the hand in the list takes nothing off a wall.
    window.drag(window.middle("Display 2"), window.middle("Display 5"));
    assert_eq!(window.ids_of("Wall 1"), [2, 3, 4, 5, 6]);
    window.drag(window.middle("Display 2"), window.middle("Spares"));
    assert_eq!(window.app().workspace.project().spares().count(), 1);

    window.click("Show All walls");
    window.hold(window.middle("Display 2"), window.middle("Open Annex"));
    window.keys(&[Key::Escape]);
    window.harness.drop_at(window.middle("Open Annex"));
    window.frames();
    assert_eq!(window.ids_of("Annex"), [1]);
    window.drag(window.middle("Display 2"), window.middle("Open Annex"));
    assert_eq!(
        (window.on_show(), window.ids_of("Annex")),
        ("overview", vec![1, 2])
    );
}

#[test]
fn groups_fold_by_wall_and_by_link() {
    let mut window = Driver::two_walls();
    let has_row = |window: &Driver| window.harness.query_by_label("Display 4").is_some();
    window.click("Fold Wall 1");
    assert!(!has_row(&window));
    window.click("List by Links");
    assert!(has_row(&window));
    let link = window.app().workspace.project().links[0].label();
    window.click(&format!("Fold {link}"));
    assert!(!has_row(&window));
}

#[test]
fn a_shared_scene_runs_every_wall_and_is_lit_only_while_all_have_it() {
    let mut window = Driver::building();
    window.click("Operate");
    assert_eq!(window.held(&["input"]), ["hdmi"; 19]);
    window.click("Open Boardroom");
    window.click("Wall level down");
    window.settle();
    window.click("Show All walls");
    window.click("Recall Morning");
    window.settle();
    assert_eq!(window.held(&["dimming", "input"]), ["100 hdmi"; 19]);
    let is_lit = |window: &Driver| {
        use egui_kittest::kittest::NodeT as _;
        let toggled = window.node("Recall Morning").accesskit_node().toggled();
        toggled == Some(eframe::egui::accesskit::Toggled::True)
    };
    assert!(is_lit(&window) && !window.shows("Recall Evening"));

    window.click("Open Lobby");
    assert!(window.shows("Lobby · simulated"));
    window.click("Recall Evening");
    window.settle();
    let levels = window.held(&["dimming"]);
    assert_eq!(levels.iter().filter(|it| *it == "40").count(), 9);
    window.press(Modifiers::COMMAND, Key::Num3);
    assert!(!is_lit(&window));
}

#[test]
fn nothing_in_the_overview_acts_on_the_hidden_wall() {
    let mut window = Driver::building();
    for words in [
        "Wall off",
        "Delay between displays",
        "Batch",
        "No display selected",
    ] {
        assert!(!window.shows(words), "{words}");
    }
    let sent = window.writes(|window| {
        for key in [Key::A, Key::Enter, Key::J, Key::E, Key::I] {
            window.press(Modifiers::COMMAND, key);
        }
        window.keys(&[Key::Delete]);
    });
    assert!(sent.is_empty() && !window.app().workspace.document.is_edited);
}

#[test]
fn any_of_fifty_walls_is_reached_by_keys_and_from_the_list() {
    let mut window = Driver::two_walls();
    for number in 3..=50 {
        let add = WallEdit::Add(format!("Room {number}"));
        window.harness.state_mut().app.update(Message::Walls(add));
    }
    window.frames();
    window.press(Modifiers::COMMAND, Key::PageDown);
    assert_eq!(window.on_show(), "overview");
    window.press(Modifiers::COMMAND, Key::PageUp);
    window.press(Modifiers::COMMAND, Key::PageUp);
    assert_eq!(window.on_show(), "Room 49");
    window.menu("Go to a wall", "Room 4");
    assert_eq!(window.on_show(), "Room 4");
}

#[test]
fn a_display_out_of_service_says_so_and_is_not_written_to() {
    let mut window = Driver::demo();
    window.click("Display 2");
    window.menu("More for the selection", "Serial number…");
    window.enter("Number", "GP-0042");
    window.menu("Service", "Take out of service");
    assert!(window.shows("Display 2, out of service"));
    window.apply();
    assert_eq!(window.displays()[1].writes, 0);
    window.menu("More for the selection", "Put back in service");
    let display = &window.app().workspace.project().links[0].displays[1];
    assert_eq!(
        (display.serial.as_str(), display.out_of_service),
        ("GP-0042", false)
    );
}

#[test]
fn a_wall_is_imported_from_the_menu() {
    let mut window = Driver::demo();
    let path = window.path("other.ron");
    let project = window.app().workspace.project();
    project.save(&path, crate::text::Existing::Replace).unwrap();
    window.menu("Wall", "Import a wall…");
    window.enter("Path", path.to_str().unwrap());
    assert_eq!(window.wall_names(), ["Wall 1", "Demo wall"]);
    assert_eq!(window.on_show(), "Demo wall");
    assert_eq!(window.placed(), [1, 2, 3, 6, 5, 4]);
}
