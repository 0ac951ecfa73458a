//! One cause is one incident, told once and closed once.

use super::{Building, lobby_file};
use crate::site::{Order, WallState};

#[test]
fn each_kind_shows_within_fifteen_seconds_and_is_told_within_a_minute() {
    for (setting, bad, good, kind, text) in [
        (
            "input",
            "hdmi",
            "dp",
            "Differs",
            "Display 2 is not as planned. Input is HDMI, not DisplayPort.",
        ),
        (
            "power",
            "off",
            "on",
            "Differs",
            "Display 2 is not as planned. Power is Off, not On.",
        ),
        (
            "dimming",
            "3",
            "100",
            "Differs",
            "Display 2 is not as planned. Dimming is 3, not 100.",
        ),
        (
            "x-position",
            "3",
            "2",
            "Differs",
            "Display 2 is not as planned. X position is 3, not 2.",
        ),
        (
            "temperature",
            "79",
            "40",
            "Hot",
            "Display 2 is too hot. Temperature is 79 °C, and it shuts down at 80 °C. Check the cooling.",
        ),
    ] {
        let mut building = Building::lobby();
        building.change(0, 2, setting, bad);
        building.wait(15);
        assert_ne!(building.snapshot().state, WallState::Ok, "{setting}");
        building.wait(40);
        assert_eq!(building.told(), [format!("open {kind} 2")]);
        assert_eq!(building.alerts[0].entry.text, text);
        building.change(0, 2, setting, good);
        building.wait(60);
        assert_eq!(
            building.told(),
            [format!("open {kind} 2"), format!("closed {kind} 2")]
        );
        assert_eq!(building.snapshot().state, WallState::Ok);
    }
}

#[test]
fn no_signal_is_an_incident_while_the_wall_is_on() {
    let model = crate::model::Catalog::load(None)
        .models
        .into_iter()
        .find(|it| it.readable(crate::model::Role::Signal).is_some());
    let file = lobby_file(&model.unwrap().name, "")
        .replace(r#"layout: "Full", level: 100, "#, "")
        .replace(r#", "input": "dp""#, "")
        .replace("zones: [()]", "zones: []");
    let mut building = Building::running(&file, &[]);
    let before = building.told().len();
    building.change(0, 1, "signal", "no-signal");
    building.wait(55);
    assert_eq!(building.told()[before..], ["open NoSignal 1"]);
}

#[test]
fn a_blip_of_under_ten_seconds_is_not_told_wherever_it_falls_in_a_round() {
    let mut building = Building::lobby();
    for offset in 0..10 {
        building.skip_to(building.time() + jiff::SignedDuration::from_mins(11));
        building.wait(40 + offset);
        building.change(0, 1, "input", "hdmi");
        building.display(0, 3).ailments.dead = true;
        building.wait(9);
        building.change(0, 1, "input", "dp");
        building.display(0, 3).ailments.dead = false;
        building.wait(40);
        building.rigs[0].borrow_mut().unplug();
        building.wait(9);
        building.rigs[0].borrow_mut().unplugged = false;
        building.wait(20);
    }
    assert_eq!(building.told(), [""; 0]);
    let history = building.history();
    assert!(
        history
            .iter()
            .all(|it| !it.text.contains("after a silence")),
        "{history:?}"
    );
}

#[test]
fn a_pulled_cable_is_one_incident_and_so_is_a_broken_chain() {
    for (reach, told, text) in [
        (
            0..0,
            "Link 1,2,3",
            "No display on Rack answers. Check their power, and the cable to the first.",
        ),
        (
            0..1,
            "Silent 2,3",
            "Displays 2-3 do not answer. The chain seems broken after display 1: check the cable there.",
        ),
    ] {
        let mut building = Building::lobby();
        building.rigs[0].borrow_mut().chain.reach = reach;
        building.wait(300);
        building.rigs[0].borrow_mut().chain.reach = 0..3;
        building.wait(90);
        assert_eq!(
            building.told(),
            [format!("open {told}"), format!("closed {told}")]
        );
        assert_eq!(building.alerts[0].entry.text, text);
    }
}

#[test]
fn a_dead_display_is_told_once_through_a_night_and_a_kill_and_a_second_is_told_too() {
    let mut building = Building::lobby();
    building.display(0, 1).ailments.dead = true;
    building.wait(60);
    building.skip_until("17:00:00");
    building.wait(120);
    building.replace_program(true);
    building.wait(120);
    building.skip_until("09:30:00");
    building.wait(240);
    assert_eq!(building.told(), ["open Silent 1"]);
    building.display(0, 3).ailments.dead = true;
    building.wait(60);
    assert_eq!(building.told(), ["open Silent 1", "open Silent 3"]);
}

#[test]
fn taking_a_display_out_of_service_ends_its_incident() {
    let mut building = Building::lobby();
    building.display(0, 2).ailments.dead = true;
    building.wait(60);
    let mut edited = (*building.project).clone();
    edited.links[0].displays[1].out_of_service = true;
    let edited = std::sync::Arc::new(edited);
    building.act(|site| {
        site.follow(edited.clone());
        site.follow_saved(edited);
    });
    building.wait(5);
    building.writes.clear();
    building.wait(180);
    assert_eq!(building.told(), ["open Silent 2", "closed Silent 2"]);
    assert_eq!(building.take_writes(), [""; 0]);
}

#[test]
fn a_temperature_that_hovers_at_its_limit_is_one_incident() {
    let mut building = Building::lobby();
    for celsius in ["70.5", "69", "70", "68", "71", "69.5"] {
        building.change(0, 1, "temperature", celsius);
        building.wait(90);
    }
    assert_eq!(building.told(), ["open Hot 1"]);
}

#[test]
fn an_unsteady_link_is_one_incident() {
    for (down, up) in [(5, 15), (40, 20)] {
        let mut building = Building::lobby();
        for _ in 0..12 {
            building.rigs[0].borrow_mut().unplug();
            building.wait(down);
            building.rigs[0].borrow_mut().unplugged = false;
            building.wait(up);
        }
        building.wait(330);
        assert_eq!(
            building.told(),
            ["open Link 1,2,3", "closed Link 1,2,3"],
            "{down}"
        );
    }
}

#[test]
fn a_display_may_close_its_own_port_while_it_is_to_be_off() {
    let mut building = Building::running(
        &lobby_file("multivision", "").replace("gateway://", "tcp://"),
        &[],
    );
    building.skip_until("17:00:00");
    building.wait(10);
    building.rigs[0].borrow_mut().unplug();
    building.wait(300);
    assert_eq!(
        (building.snapshot().state, building.told().len()),
        (WallState::Ok, 0)
    );
    building.skip_until("09:30:00");
    building.wait(55);
    assert_eq!(building.told(), ["open Link 1,2,3"]);
}

#[test]
fn a_wall_whose_standby_cuts_off_another_is_named_and_warned_of() {
    let file = r#"(version: 3,
        links: [(via: "gateway://127.0.0.1:1", model: "multivision", displays: [
            (id: 1, wall: "Lobby", cell: (1, 1)), (id: 2, wall: "Sign", cell: (1, 1))])],
        walls: [(name: "Lobby", columns: 1, rows: 1, layouts: [(name: "Full", zones: [])], scenes: [(name: "Closed", set: {"power": "off"})]),
                (name: "Sign", columns: 1, rows: 1, layouts: [(name: "Full", zones: [])])])"#;
    let mut building = Building::running(file, &["carries-chain@1"]);
    let close = Order::Recall("Closed".into());
    building.order(close.clone());
    building.wait(90);
    assert_eq!(building.told(), ["open Silent 2"]);
    let text = &building.alerts[0].entry.text;
    assert!(
        text.starts_with("Sign: Display 2 fell silent when Lobby was switched off."),
        "{text}"
    );

    building.start_program();
    let prepared = close
        .prepare(building.site.wall(building.wall(0)).unwrap())
        .unwrap();
    assert_eq!(
        prepared.remarks,
        ["Switching Lobby off has cut off Sign before: the cable leads through Lobby."]
    );
}

#[test]
fn alerts_wait_for_the_webhook_and_keep_their_order() {
    let mut building = Building::lobby();
    building.is_webhook_down = true;
    building.rigs[0].borrow_mut().unplug();
    building.wait(60);
    building.replace_program(true);
    building.rigs[0].borrow_mut().unplugged = false;
    building.wait(60);
    building.is_webhook_down = false;
    building.wait(120);
    assert_eq!(building.told(), ["open Link 1,2,3", "closed Link 1,2,3"]);
}

#[test]
fn a_display_that_had_recovered_does_not_hide_behind_its_neighbours_incident() {
    let mut building = Building::lobby();
    for id in [1, 2] {
        building.change(0, id, "input", "hdmi");
    }
    building.wait(60);
    building.change(0, 2, "input", "dp");
    building.wait(90);
    building.change(0, 2, "power", "off");
    building.wait(60);
    building.change(0, 1, "input", "dp");
    building.wait(60);
    assert_eq!(
        building.told(),
        ["open Differs 1,2", "open Differs 2", "closed Differs 1,2"]
    );
}
