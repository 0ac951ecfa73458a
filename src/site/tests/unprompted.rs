//! What the program in charge writes with nobody asking, and what it does not.

use jiff::SignedDuration;

use super::{Building, MORNING, lobby_file};
use crate::engine::Work;
use crate::model::Power;
use crate::site::{Attention, Order, WallState};

fn mending() -> Building {
    Building::running(&lobby_file("multivision", "mend: true,"), &[])
}

#[test]
fn what_is_right_is_not_written_at_a_start_or_in_between() {
    let mut building = Building::lobby();
    building.replace_program(true);
    building.wait(300);
    building.skip_until("17:00:00");
    building.wait(20);
    assert_eq!(
        building.take_writes(),
        ["3 power off", "2 power off", "1 power off"]
    );
    building.replace_program(true);
    building.wait(300);
    assert_eq!(building.take_writes(), [""; 0]);
}

#[test]
fn an_event_is_written_within_its_first_second() {
    let mut building = Building::lobby();
    building.skip_until("16:59:58");
    building.wait(2);
    assert_eq!(building.take_writes(), [""; 0]);
    building.wait(1);
    assert_eq!(building.held(0, "power"), "off off off");
}

#[test]
fn what_cannot_be_read_is_written_at_a_start_and_an_event_only() {
    let mut building = Building::running(&lobby_file("sirius", "mend: true,"), &[]);
    building.wait(300);
    building.replace_program(false);
    building.wait(120);
    assert_eq!(building.take_writes(), [""; 0], "a handover is no start");
    building.replace_program(true);
    building.wait(120);
    let writes = building.take_writes();
    assert_eq!(
        writes.iter().filter(|it| it.ends_with("power on")).count(),
        3
    );
    assert!(
        !writes.iter().any(|it| it.contains("dimming")),
        "{writes:?}"
    );
}

#[test]
fn a_wall_that_is_silent_in_standby_is_no_fault_and_comes_on_in_the_morning() {
    for model in ["multivision", "sirius"] {
        let mut building =
            Building::running(&lobby_file(model, ""), &["standby-silent", "warm-up=40000"]);
        building.wait(120);
        building.skip_until("17:00:00");
        building.wait(120);
        building.writes.clear();
        building.wait(300);
        assert_eq!(building.take_writes(), [""; 0]);
        let snapshot = building.snapshot();
        assert_eq!(
            (&*snapshot.headline, snapshot.state),
            ("Closed: off, as planned", WallState::Ok)
        );

        building.change(0, 2, "dimming", "5");
        building.skip_until("09:30:00");
        building.wait(150);
        assert_eq!(building.held(0, "power"), "on on on");
        assert_eq!(building.held(0, "dimming"), "100 100 100");
        assert_eq!(building.told(), [""; 0], "{model}");
    }
}

#[test]
fn the_rest_is_written_at_the_next_power_on() {
    let mut building = Building::new(&lobby_file("multivision", ""), "2027-03-02T20:00:00Z", &[]);
    building.site.take_charge(true);
    building.wait(30);
    assert_eq!(
        building.take_writes(),
        ["3 power off", "2 power off", "1 power off"]
    );
    building.order(Order::Power(Power::On));
    building.wait(30);
    assert_eq!(building.held(0, "input"), "dp dp dp");
    assert_eq!(building.held(0, "x-position"), "1 2 3");
}

#[test]
fn a_silent_display_gets_power_on_once_a_minute_and_its_target_when_it_is_back() {
    let mut building = Building::lobby();
    building.display(0, 2).ailments.dead = true;
    building.wait(20);
    assert_eq!(building.take_writes(), ["2 power on"]);
    building.wait(180);
    assert_eq!(building.take_writes(), ["2 power on"; 3]);

    building.change(0, 2, "dimming", "80");
    building.display(0, 2).ailments.dead = false;
    building.wait(30);
    assert_eq!(building.take_writes(), ["2 dimming 100"]);
}

#[test]
fn a_display_that_was_hot_is_switched_on_only_by_hand() {
    let mut building = mending();
    building.display(0, 3).ailments.silent_in_standby = true;
    building.change(0, 3, "temperature", "79");
    building.wait(15);
    building.change(0, 3, "power", "off");
    building.wait(120);
    building.change(0, 3, "temperature", "30");
    building.skip_until("17:00:00");
    building.wait(60);
    building.replace_program(true);
    building.skip_until("09:30:00");
    building.wait(180);
    assert_eq!(building.held(0, "power"), "on on off");
    assert_eq!(building.told(), ["open Hot 3"]);
    assert!(building.snapshot().incidents[0].text.contains("by hand"));

    building.order(Order::Power(Power::On));
    building.wait(90);
    assert_eq!(building.held(0, "power"), "on on on");
    assert_eq!(building.told(), ["open Hot 3", "closed Hot 3"]);
}

#[test]
fn a_change_behind_our_back_is_written_back_only_with_mend_and_three_times_an_hour() {
    let mut building = Building::lobby();
    building.change(0, 2, "input", "hdmi");
    building.wait(300);
    assert_eq!(building.take_writes(), [""; 0]);
    let text = building.snapshot().text;
    assert!(
        text.starts_with("Display 2 is on HDMI, and should be on DisplayPort."),
        "{text}"
    );

    let mut building = mending();
    for _ in 0..5 {
        building.change(0, 2, "input", "hdmi");
        building.wait(60);
    }
    assert_eq!(building.take_writes(), ["2 input dp"; 3]);
    building.skip_to(building.time() + SignedDuration::from_hours(1));
    building.wait(10);
    assert_eq!(building.take_writes(), ["2 input dp"]);
}

#[test]
fn after_a_key_the_wall_is_not_mended_for_a_quarter_of_an_hour() {
    let mut building = mending();
    let link = &building.project.links[0];
    let menu = link.config.model.key("menu").unwrap().clone();
    let press = Work::press(vec![(link.key, vec![link.ids()[0].into()], vec![menu])]);
    let _task = building.act(|site| site.engine.start(press));
    building.change(0, 3, "dimming", "10");
    building.wait(60);
    building.replace_program(false);
    building.wait(13 * 60);
    assert_eq!(building.take_writes(), [""; 0]);
    building.wait(70);
    assert_eq!(building.take_writes(), ["3 dimming 100"]);
}

#[test]
fn an_activity_makes_events_wait() {
    let mut building = Building::lobby();
    building.act(|site| site.set_attention(Attention::Busy));
    building.skip_until("17:00:00");
    building.wait(60);
    assert_eq!(building.take_writes(), [""; 0]);
    building.act(|site| site.set_attention(Attention::Present));
    building.wait(2);
    assert_eq!(building.held(0, "power"), "off off off");
}

#[test]
fn an_event_or_an_order_that_was_cut_short_is_finished_by_whoever_takes_over() {
    let mut building = Building::running(&lobby_file("multivision", "power_delay_ms: 3000,"), &[]);
    building.skip_until("17:00:00");
    building.wait(2);
    assert_eq!(building.held(0, "power"), "on on off");
    building.replace_program(false);
    building.wait(30);
    assert_eq!(building.held(0, "power"), "off off off");

    building.order(Order::Recall("Morning".into()));
    building.wait(2);
    building.replace_program(false);
    building.wait(30);
    assert_eq!(building.held(0, "power"), "on on on");
}

#[test]
fn a_press_during_an_event_wins_and_the_rest_of_the_event_follows() {
    let mut building = Building::new(
        &lobby_file("multivision", ""),
        "2027-03-02T09:28:00Z",
        &["warm-up=20000"],
    );
    building.site.take_charge(true);
    building.wait(125);
    building.order(Order::Level(30));
    building.wait(120);
    assert_eq!(building.held(0, "dimming"), "30 30 30");
    assert_eq!(building.held(0, "input"), "dp dp dp");
}

#[test]
fn it_keeps_trying_until_the_gateway_is_there() {
    let mut building = Building::new(&lobby_file("multivision", ""), MORNING, &[]);
    building.rigs[0].borrow_mut().unplugged = true;
    building.site.take_charge(true);
    building.wait(600);
    assert_eq!(building.snapshot().state, WallState::Fault);
    building.rigs[0].borrow_mut().unplugged = false;
    building.wait(60);
    assert_eq!(building.held(0, "input"), "dp dp dp");
    assert_eq!(building.told(), ["open Link 1,2,3", "closed Link 1,2,3"]);
}

#[test]
fn a_wall_that_answers_only_its_manuals_reads_is_left_in_peace() {
    let mut building = Building::running(
        &lobby_file("multivision", "mend: true,"),
        &["documented-reads"],
    );
    building.wait(600);
    assert_eq!(building.take_writes(), [""; 0]);
    assert_eq!(building.held(0, "x-position"), "1 2 3");
    assert_eq!(building.snapshot().state, WallState::Ok);
    assert_eq!(building.told(), [""; 0]);
}

#[test]
fn a_start_that_is_handed_over_half_way_is_finished() {
    let mut building = Building::running(&lobby_file("multivision", "power_delay_ms: 5000,"), &[]);
    for id in 1..=3 {
        building.change(0, id, "power", "off");
    }
    building.replace_program(true);
    building.wait(3);
    assert_eq!(building.held(0, "power"), "on off off");
    building.replace_program(false);
    building.wait(30);
    assert_eq!(building.held(0, "power"), "on on on");
}

#[test]
fn a_script_that_borrows_the_line_again_and_again_does_not_keep_a_wall_from_its_target() {
    let mut building = Building::new(
        &lobby_file("multivision", ""),
        MORNING,
        &["lacks-read=power"],
    );
    building.site.take_charge(true);
    for _ in 0..5 {
        building.wait(45);
        building.act(|site| site.set_attention(Attention::Away));
        building.wait(3);
        building.act(|site| site.set_attention(Attention::Present));
    }
    assert_eq!(building.held(0, "x-position"), "1 2 3");
}
