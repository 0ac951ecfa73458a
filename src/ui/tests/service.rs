//! Health, backup, a panel swap, copying settings and the report.

use eframe::egui::Modifiers;

use super::driver::Driver;
use crate::app::activity::Assigning;
use crate::model::Value;

#[test]
fn health_shows_what_is_wrong_and_only_reads() {
    let mut window = Driver::demo();
    window.alter(|chain| {
        chain.displays[0].set("temperature", &Value::whole(75));
        chain.displays[5].ailments.dead = true;
    });
    window.click("Show Health");
    window.wait("the summary", |window| {
        window.shows("6 displays: 1 no reply, 1 near shutdown, 4 ")
            && window.shows("Warmest 75 °C.")
    });
    window.menu("View", "Temperatures in °F");
    assert!(window.shows("Warmest 167 °F."));
    assert!(window.displays().iter().all(|display| display.writes == 0));
}

#[test]
fn a_swapped_panel_is_restored_and_no_other_is_written_to() {
    let settings = ["brightness", "on-time", "x-position", "y-position", "x-gap"];
    let mut window = Driver::demo();
    window.alter(|chain| chain.displays[2].set("brightness", &Value::whole(71)));
    window.apply();
    window.menu("Service", "Back up");
    window.settle();
    let before = window.held(&settings);
    let writes: Vec<_> = window.displays().iter().map(|own| own.writes).collect();

    window.click("Simulated screen at column 3, row 1");
    window.click("Swap for a factory-fresh panel");
    window.click("Display 3");
    window.menu("Service", "Replace display…");
    window.click("Simulated cable: the whole chain");
    window.click("Reach only the panel at column 3, row 1");
    window.click("Give it ID 3");
    window.settle();
    let assigning = window.app().activity::<Assigning>().unwrap();
    assert_eq!(assigning.error, None);
    assert!(!window.shows("Surplus replies"));
    window.click("Simulated cable: only the panel at column 3, row 1");
    window.click("Reach the whole chain");
    window.click("Restore it…");
    window.settle();
    assert!(window.shows("Display 3: from 50 to 71") && !window.shows("from 50 to 50"));
    window.click("Write and verify");
    window.settle();
    let offer = "1 display verified. A new panel seldom looks like the old one.";
    assert_eq!(window.notice(), offer);
    assert_eq!(window.held(&settings), before);
    assert!(window.shows("Match it to its neighbours"));
    assert!(
        window
            .displays()
            .iter()
            .zip(writes)
            .all(|(own, writes)| own.id.get() == 3 || own.writes == writes)
    );
}

#[test]
fn a_backup_that_differs_is_shown_first_and_the_previous_stays_restorable() {
    let mut window = Driver::connected("multivision", "1");
    window.menu("Service", "Back up");
    window.settle();
    window.alter(|chain| chain.displays[0].set("contrast", &Value::whole(9)));
    window.menu("Service", "Compare");
    window.settle();
    assert!(window.shows("What differs") && window.shows("Contrast"));
    window.click("Close");
    window.menu("Service", "Back up");
    window.settle();
    assert!(window.shows("Display 1: was 50, and is now 9"));
    window.click("Replace the backup");
    window.click("Display 1");
    window.menu("Service", "Restore the previous backup…");
    window.settle();
    window.click("Write and verify");
    window.settle();
    assert_eq!(window.held(&["contrast"]), ["50"]);
}

#[test]
fn copied_settings_leave_the_place_alone() {
    let mut window = Driver::demo();
    window.apply();
    window.alter(|chain| chain.displays[0].set("sharpness", &Value::whole(12)));
    window.click("Display 2");
    window.click_with("Display 1", Modifiers::COMMAND);
    window.settle();
    window.menu("Service", "Copy settings…");
    window.click("Show what will be sent…");
    window.click("Write and verify");
    window.settle();
    assert_eq!(
        window.held(&["sharpness", "x-position"])[..3],
        ["12 1", "12 2", "50 3"]
    );
}

#[test]
fn the_report_and_the_control_strings_are_written() {
    let mut window = Driver::demo();
    window.menu("File", "Report as HTML…");
    window.enter("Path", window.path("report").to_str().unwrap());
    window.settle();
    assert!(
        std::fs::read_to_string(window.path("report.html"))
            .unwrap()
            .contains("Bottom centre")
    );
    for step in ["Batch", "Save strings", "AMX…"] {
        window.click(step);
    }
    window.enter("Path", window.path("strings").to_str().unwrap());
    assert!(
        std::fs::read_to_string(window.path("strings.txt"))
            .unwrap()
            .contains("$F5,$88,$01,$FE,$44,$03")
    );
}

#[test]
fn a_link_cannot_be_closed_under_a_backup_and_a_cancelled_one_changes_nothing() {
    let mut window = Driver::demo();
    window.click("Pull the cable");
    window.menu("Service", "Back up");
    window.click("Disconnect demo");
    assert!(window.shows("Reading every setting"));
    window.click("Cancel");
    window.settle();
    assert!(
        window.notice().contains("nothing has changed")
            && !window.app().workspace.document.is_edited
    );
}

#[test]
fn a_display_that_falls_silent_on_the_power_key_is_not_called_starting() {
    let mut window = Driver::connected("multivision", "1");
    window.alter(|chain| chain.displays[0].ailments.silent_in_standby = true);
    window.click("Display 1");
    window.settle();
    window.click("Remote");
    window.settle();
    // The keys lie below the panel's direct controls.
    window.node("Power key").scroll_to_me();
    window.harness.run_steps(60);
    window.click("Power key");
    window.settle();
    assert_eq!(window.held(&["power"]), ["off"]);
    window.click("Settings");
    window.settle();
    window.click("Show Health");
    assert!(window.shows("1 display: 1 no reply."));
}
