//! What the watch leaves alone: the owner, an open menu, other work, and reads that are ignored.

use super::*;
use crate::engine::OnShow;

#[test]
fn a_round_that_finds_nothing_new_only_reads_and_stirs_nobody() {
    for model in ["multivision", "sirius", "panoramic", "model-a"] {
        for faults in [&[][..], &["dead@3"], &["documented-reads"], &["echo"]] {
            let mut owner = Owner::new(model, 6, faults);
            owner.wait(30);
            let writes = |owner: &Owner| -> u64 {
                let displays = &owner.rig.borrow().chain.displays;
                displays.iter().map(|it| it.writes + it.presses).sum()
            };
            let before = writes(&owner);
            owner.take_sent();
            assert_eq!(owner.stirs_in(120), (0, 0, 0), "{model} {faults:?}");
            assert!(owner.take_sent().len() >= 5 * 11);
            assert_eq!(writes(&owner), before);
        }
    }
}

#[test]
fn its_traffic_is_told_only_while_that_is_on_show() {
    let mut owner = Owner::new("multivision", 6, &[]);
    owner.engine.show_watch(OnShow {
        traffic: true,
        heat: false,
    });
    owner.take_sent();
    let (_, changes, events) = owner.stirs_in(20);
    assert_eq!((changes, events), (0, 2 * owner.take_sent().len()));
    assert!(events > 0);
}

#[test]
fn a_temperature_that_wobbles_wakes_only_an_owner_that_shows_it() {
    for model in FAMILIES {
        let mut owner = Owner::new(model, 6, &[]);
        for celsius in [41, 42, 41] {
            owner.set(4, "temperature", celsius);
            assert_eq!(owner.stirs_in(11).0, 0);
            assert_eq!(owner.number(4, "temperature"), Some(celsius));
        }
        owner.engine.show_watch(OnShow {
            traffic: false,
            heat: true,
        });
        owner.set(4, "temperature", 42);
        assert_eq!(owner.stirs_in(11).0, 1);
    }
}

#[test]
fn news_does_not_pile_up_for_an_owner_that_does_not_look() {
    let owner = Owner::new("multivision", 6, &[]);
    owner.set(2, "x-gap", 9);
    owner.wakes.store(0, Ordering::Relaxed);
    owner.rig.borrow_mut().pass(Duration::from_mins(50));
    assert_eq!(owner.wakes.load(Ordering::Relaxed), 1);
}

#[test]
fn an_open_menu_is_left_alone_and_the_wall_is_not_said_to_be_checked_meanwhile() {
    for model in FAMILIES {
        let mut owner = Owner::new(model, 6, &[]);
        for press in 0..6 {
            owner.press_menu(1);
            owner.take_sent();
            owner.wait(14);
            assert_eq!(owner.take_sent().len(), 0, "{model} {press}");
            let line = owner.status().line;
            assert!(
                line.contains("not checked") && !line.starts_with("Checking"),
                "{line}"
            );
        }
        assert_eq!(owner.status().count(Condition::Unchecked), 6);
        owner.until(5, |it| it.status().count(Condition::Unchecked) == 0);
    }
}

#[test]
fn a_key_that_another_program_sent_has_its_rest_too() {
    for model in FAMILIES {
        let mut owner = Owner::new(model, 36, &[]);
        owner.take_sent();
        owner.until(11, |it| !it.take_sent().is_empty());
        owner.engine.note_key_elsewhere(owner.key(1).link);
        owner.wait(14);
        assert_eq!(owner.take_sent().len(), 0);
        assert!(!owner.is_good());
        owner.until(12, |it| it.status().count(Condition::Unchecked) == 0);
    }
}

#[test]
fn a_hot_display_is_hot_again_as_soon_as_a_key_has_had_its_rest() {
    let mut owner = Owner::new("multivision", 6, &[]);
    owner.set(1, "temperature", 95);
    owner.until(11, |it| it.is_hot(1));
    owner.press_menu(1);
    owner.until(17, |it| it.is_hot(1));
}

#[test]
fn an_order_goes_out_after_the_one_exchange_in_flight() {
    for model in FAMILIES {
        let mut owner = Owner::new(model, 36, &[]);
        let key = owner.key(9);
        let dimming = owner.project.links[0]
            .config
            .model
            .setting("dimming")
            .unwrap();
        let change = Change {
            id: key.id,
            setting: dimming.clone(),
            value: Some(Value::whole(7)),
        };
        owner.take_sent();
        owner.until(11, |it| !it.take_sent().is_empty());
        owner.finish(Work::write(vec![(key.link, change)], WriteOptions::FULL));
        let writes = [&b"\xF5\x88\x09\xFE"[..], b"\x0F009DIMW"];
        let first = &owner.take_sent()[0];
        assert!(writes.iter().any(|it| first.starts_with(it)), "{first:?}");
    }
}

#[test]
fn a_blink_is_not_taken_for_a_change() {
    for model in FAMILIES {
        let mut owner = Owner::new(model, 6, &[]);
        let dimming = owner.project.links[0]
            .config
            .model
            .setting("dimming")
            .unwrap();
        owner.concern_all([2], &Concern::Also(vec![dimming.clone()]));
        owner.wait(3);
        let before = owner.number(2, "dimming");
        assert!(before.is_some());
        let blink = Work::identify(owner.key(2), Duration::from_secs(25));
        let _task = owner.engine.start(blink);
        for _ in 0..400 {
            owner.step();
            assert_eq!(owner.number(2, "dimming"), before, "{model}");
        }
    }
}

#[test]
fn a_display_that_still_reports_its_old_power_is_not_believed() {
    let mut owner = Owner::new("multivision", 6, &["stale=8000"]);
    let key = owner.key(1);
    let power = owner.project.links[0]
        .config
        .model
        .setting("power")
        .unwrap();
    let change = Change {
        id: key.id,
        setting: power.clone(),
        value: Some(Value::switch(false)),
    };
    owner.finish(Work::write(vec![(key.link, change)], WriteOptions::FULL));
    for _ in 0..300 {
        owner.step();
        assert_eq!(owner.status().displays[&key].condition, Condition::Off);
    }
}

/// How many seconds of the next hundred the line spends waiting for replies that do not come.
fn seconds_of_silence(owner: &mut Owner) -> u64 {
    owner.take_sent();
    owner.wait(100);
    let rig = owner.rig.borrow();
    let gaps = rig
        .sent
        .windows(2)
        .map(|pair| pair[1].0.saturating_sub(pair[0].0));
    let waits = gaps.filter(|gap| (500..1200).contains(&gap.as_millis()));
    waits.sum::<Duration>().as_secs()
}

#[test]
fn reads_that_a_link_ignores_are_not_asked_again() {
    for (model, fault) in [
        ("multivision", "documented-reads"),
        ("multivision", "lacks-read=x-gap"),
        ("sirius", "documented-reads"),
        ("sirius", "lacks-read=temperature"),
    ] {
        let mut owner = Owner::new(model, 6, &[fault]);
        assert_eq!(seconds_of_silence(&mut owner), 0, "{model} {fault}");
        owner.set_dead([4], true);
        owner.until(15, |it| it.is_silent(4));
    }
}

#[test]
fn a_wall_that_answers_only_power_in_standby_is_asked_only_that() {
    for model in ["multivision", "panoramic"] {
        let mut owner = Owner::new(model, 36, &["standby-power-only"]);
        owner.switch(1..=36, false);
        owner.until(20, |it| it.status().count(Condition::Off) == 36);
        owner.wait(70);
        owner.take_sent();
        assert_eq!(owner.stirs_in(100), (0, 0, 0), "{model}");
        assert_eq!(owner.take_sent().len(), 360);
        owner.switch(1..=36, true);
        owner.until(20, |it| {
            let status = it.status();
            status.count(Condition::Off) + status.count(Condition::Unchecked) == 0
        });
    }
}
