//! What a wall should be, from its schedule and from what was given by hand.

use std::sync::Arc;

use jiff::SignedDuration;

use super::{Building, MORNING, lobby_file};
use crate::engine::Work;
use crate::jobs::Change;
use crate::model::Power;
use crate::site::{Order, Severity, WallState};

/// As the settings panel does it.
fn set(building: &mut Building, id: u8, setting: &str, value: &str) {
    let link = &building.project.links[0];
    let setting = link.config.model.setting(setting).unwrap().clone();
    let change = Change {
        id: crate::protocol::SetId::new(id).unwrap(),
        value: Some(setting.parse(value).unwrap()),
        setting,
    };
    let work = Work::write_live(vec![(link.key, change)], true);
    let _task = building.act(|site| site.engine.start(work));
    building.wait(2);
}

#[test]
fn a_start_at_any_hour_gives_what_the_events_before_it_would_have() {
    for (time, power, headline) in [
        (
            "2027-03-02T09:28:00Z",
            "off off off",
            "Closed: off, as planned",
        ),
        ("2027-03-02T13:00:00Z", "on on on", "Showing Morning"),
        (
            "2027-03-02T23:00:00Z",
            "off off off",
            "Closed: off, as planned",
        ),
    ] {
        let mut building = Building::new(&lobby_file("multivision", ""), time, &[]);
        building.site.take_charge(true);
        building.wait(20);
        assert_eq!(building.held(0, "power"), power, "{time}");
        assert_eq!(building.snapshot().headline, headline);
        assert_eq!(building.snapshot().severity, Severity::Good);
    }
}

#[test]
fn a_level_by_hand_stands_through_a_kill_until_an_event_names_one() {
    let mut building = Building::lobby();
    assert!(!building.snapshot().is_by_hand);
    building.order(Order::Level(40));
    building.wait(5);
    building.replace_program(true);
    building.wait(60);
    assert_eq!(building.held(0, "dimming"), "40 40 40");
    assert_eq!(building.snapshot().headline, "Showing Morning");
    assert!(building.snapshot().is_by_hand);

    building.skip_until("17:00:00");
    building.wait(20);
    building.order(Order::Power(Power::On));
    building.wait(20);
    assert_eq!(building.held(0, "dimming"), "40 40 40");
    building.skip_until("09:30:00");
    building.wait(20);
    assert_eq!(building.held(0, "dimming"), "100 100 100");
    assert_eq!(building.told(), [""; 0]);
}

#[test]
fn a_value_set_on_one_display_stands_until_an_order_names_it() {
    let mut building = Building::running(&lobby_file("multivision", "mend: true,"), &[]);
    set(&mut building, 2, "input", "hdmi");
    building.wait(120);
    building.replace_program(true);
    building.wait(60);
    assert_eq!(building.held(0, "input"), "dp hdmi dp");
    assert_eq!(building.told(), [""; 0]);
    assert!(
        building
            .history()
            .iter()
            .any(|it| it.text == "Input set to HDMI on display 2, by the window.")
    );

    building.order(Order::Recall("morning".into()));
    building.wait(20);
    building.replace_program(true);
    building.wait(60);
    assert_eq!(building.held(0, "input"), "dp dp dp");
}

#[test]
fn orders_from_before_the_first_charge_cause_no_write() {
    let mut building = Building::new(&lobby_file("multivision", "mend: true,"), MORNING, &[]);
    building.wait(5);
    building.order(Order::Recall("Closed".into()));
    building.wait(20);
    for id in 1..=3 {
        building.change(0, id, "power", "on");
    }
    building.writes.clear();
    building.replace_program(true);
    building.wait(120);
    assert_eq!(building.take_writes(), [""; 0]);
}

#[test]
fn a_schedule_that_nothing_has_followed_yet_is_no_target() {
    let mut building = Building::new(&lobby_file("multivision", ""), "2027-03-02T20:00:00Z", &[]);
    building.order(Order::Recall("Full".into()));
    building.wait(20);
    assert_eq!(building.snapshot().severity, Severity::Good);
}

#[test]
fn a_program_that_is_not_in_charge_only_reads() {
    let mut building = Building::running(&lobby_file("multivision", "mend: true,"), &[]);
    building.start_program();
    building.change(0, 1, "input", "hdmi");
    building.wait(120);
    building.skip_until("17:00:00");
    building.wait(120);
    assert_eq!(building.take_writes(), [""; 0]);
    assert_eq!(
        building.snapshot().text,
        "Displays 1-3 are on, and should be off."
    );
    assert_eq!(building.told(), [""; 0]);
}

#[test]
fn a_hold_puts_closing_off_and_does_not_lose_it() {
    let mut building = Building::lobby();
    assert_eq!(building.snapshot().next.unwrap().text, "Closed at 17:00");
    let wall = building.wall(0);
    for until in ["2027-03-02T23:00:00Z", "2027-03-02T22:00:00Z"] {
        building.act(|site| site.hold(None, wall, until.parse().unwrap()));
        building.wait(1);
        building.skip_to(building.time() + SignedDuration::from_hours(4));
        building.wait(10);
    }
    building.order(Order::Recall("Morning".into()));
    building.wait(10);
    building.replace_program(true);
    building.wait(20);
    let snapshot = building.snapshot();
    assert_eq!(building.held(0, "power"), "on on on");
    assert_eq!(snapshot.hold_text.unwrap(), "On hold until 22:00");
    assert_eq!(snapshot.next.unwrap().text, "Closed at 22:00");

    building.skip_until("22:00:00");
    building.wait(5);
    assert_eq!(building.held(0, "power"), "off off off");
    assert_eq!(
        building.snapshot().next.unwrap().text,
        "Morning tomorrow at 09:30"
    );
}

#[test]
fn back_to_the_schedule_drops_all_that_was_given_by_hand() {
    for is_in_charge in [true, false] {
        let mut building = Building::lobby();
        let wall = building.wall(0);
        if !is_in_charge {
            building.start_program();
            building.wait(5);
        }
        set(&mut building, 1, "input", "hdmi");
        building.order(Order::Level(20));
        building.wait(5);
        building.act(|site| site.hold(None, wall, "2027-03-02T23:00:00Z".parse().unwrap()));
        building.act(|site| site.resume(None, wall));
        building.wait(30);
        assert_eq!(building.held(0, "dimming"), "100 100 100");
        assert_eq!(building.held(0, "input"), "dp dp dp");
        let snapshot = building.snapshot();
        assert_eq!((snapshot.held_until, snapshot.is_by_hand), (None, false));
    }
}

#[test]
fn an_edit_sends_nothing_and_its_save_folds_again() {
    let mut building = Building::running(&lobby_file("multivision", "mend: true,"), &[]);
    let mut edited = (*building.project).clone();
    edited.walls[0].scenes[0].level = Some(60);
    let edited = Arc::new(edited);
    building.act(|site| site.follow(edited.clone()));
    building.wait(90);
    assert_eq!(building.take_writes(), [""; 0]);

    assert_eq!(building.site.walls_changed_by(&building.project), []);
    assert_eq!(building.site.walls_changed_by(&edited), [building.wall(0)]);
    building.act(|site| site.follow_saved(edited));
    building.wait(5);
    assert_eq!(
        building.take_writes(),
        ["1 dimming 60", "2 dimming 60", "3 dimming 60"]
    );
}

#[test]
fn an_unsaved_scene_that_was_pressed_is_not_mended_away() {
    let mut building = Building::running(&lobby_file("multivision", "mend: true,"), &[]);
    let mut edited = (*building.project).clone();
    edited.walls[0].scenes[0].level = Some(60);
    building.act(|site| site.follow(Arc::new(edited)));
    building.order(Order::Recall("Morning".into()));
    building.wait(120);
    assert_eq!(building.held(0, "dimming"), "60 60 60");
    assert_eq!(building.snapshot().state, WallState::Ok);
    assert_eq!(building.told(), [""; 0]);
}

#[test]
fn an_order_given_by_a_clock_far_ahead_does_not_outrank_the_schedule() {
    let mut building = Building::lobby();
    let true_time = building.time();
    building.set_clock("2035-03-02T12:00:00Z".parse().unwrap());
    building.order(Order::Power(Power::On));
    building.wait(10);
    building.set_clock(true_time);
    building.wait(10);
    building.skip_until("17:00:00");
    building.wait(10);
    building.replace_program(true);
    building.wait(20);
    assert_eq!(building.held(0, "power"), "off off off");
}

#[test]
fn a_clock_that_starts_in_the_past_and_jumps_replays_nothing() {
    let mut building = Building::lobby();
    building.order(Order::Level(40));
    building.wait(5);
    let true_time = building.time() + SignedDuration::from_mins(5);
    building.set_clock("2020-01-01T12:00:00Z".parse().unwrap());
    building.replace_program(true);
    building.wait(20);
    building.writes.clear();
    building.set_clock(true_time);
    building.wait(30);
    assert_eq!(building.take_writes(), [""; 0]);
    assert_eq!(building.held(0, "dimming"), "40 40 40");
}

#[test]
fn a_scene_that_has_been_changed_does_not_pass_for_an_earlier_one() {
    let file = lobby_file("multivision", "").replace(
        r#"(name: "Closed""#,
        r#"(name: "Talk", level: 80, set: {"input": "hdmi"}), (name: "Closed""#,
    );
    let mut building = Building::running(&file, &[]);
    building.order(Order::Recall("Talk".into()));
    building.wait(20);
    building.order(Order::Set(crate::model::Role::Input, "dp".into()));
    building.wait(30);
    assert_eq!(building.snapshot().scene, None);
}

#[test]
fn a_cable_that_is_cut_under_an_order_is_a_fault_and_old_values_are_not_shown() {
    let mut building = Building::lobby();
    building.rigs[0].borrow_mut().unplug();
    building.order(Order::Recall("Closed".into()));
    building.wait(2);
    let snapshot = building.snapshot();
    assert_eq!(
        (snapshot.state, snapshot.level, snapshot.input),
        (WallState::Fault, None, None)
    );
}

#[test]
fn the_headline_leaves_out_a_scene_that_is_only_called_on_or_off() {
    let file = lobby_file("multivision", "")
        .replace("Morning", "On")
        .replace("Closed", "Off");
    let mut building = Building::running(&file, &[]);
    assert_eq!(building.snapshot().headline, "The wall is on");
    building.skip_until("17:00:00");
    building.wait(20);
    assert_eq!(building.snapshot().headline, "Off, as planned");

    building.site.leave_charge();
    building
        .site
        .engine
        .disconnect(building.project.links[0].key);
    building.site.set_watched_elsewhere(true);
    assert_eq!(building.snapshot().headline, "Watched in the background");
}
