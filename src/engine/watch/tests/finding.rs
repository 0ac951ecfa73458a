//! What the watch finds, and how soon.

use super::*;

#[test]
fn a_changed_dead_or_hot_display_shows_within_15_s_at_any_moment_of_the_round() {
    for model in FAMILIES {
        let mut owner = Owner::new(model, 36, &[]);
        for number in [1, 36, 17, 8] {
            owner.until(15, Owner::is_good);
            owner.wait(number.into());
            let before = owner.misplace(number);
            owner.until(15, |it| it.is_misplaced(number));
            owner.set(number, owner.place(), before);
            owner.until(6, Owner::is_good);

            owner.set(number, "temperature", 95);
            owner.until(15, |it| it.is_hot(number));
            owner.set(number, "temperature", 40);
            owner.until(6, Owner::is_good);

            owner.set_dead([number], true);
            owner.until(15, |it| it.is_silent(number));
            owner.set_dead([number], false);
            owner.until(6, |it| !it.is_silent(number));
            // Silence has put in doubt what the model cannot report.
            let wall = owner.project.first_wall();
            let steps = wall.plan(wall.layout()).steps;
            let own = steps.iter().filter(|it| it.display == owner.key(number));
            let changes = own.map(|it| (it.display.link, Change::from(it))).collect();
            owner.finish(Work::write(changes, WriteOptions::FULL));
        }
    }
}

#[test]
fn power_input_and_signal_are_watched() {
    let mut owner = Owner::new("panoramic", 6, &[]);
    owner.switch([2], false);
    owner.alter([3], |it| it.set("signal", &Value::Name("no-signal".into())));
    owner.alter([4], |it| it.set("input", &Value::Name("vga".into())));
    owner.wait(11);
    let status = owner.status();
    assert_eq!(status.displays[&owner.key(2)].condition, Condition::Off);
    assert!(status.displays[&owner.key(3)].lacks_signal);
    let input = owner.engine.live.confirmed(owner.key(4), "input");
    assert!(input.is_some_and(|it| it.is("vga")));
}

#[test]
fn a_slow_link_stays_green_and_soon_sees_a_blip_end() {
    for model in FAMILIES {
        let mut owner = Owner::new(model, 36, &["slow=200"]);
        owner.until(120, Owner::is_good);
        for _ in 0..200 {
            owner.wait(1);
            assert!(owner.is_good(), "{model}: {}", owner.status().line);
        }
        let before = owner.misplace(9);
        owner.until(90, |it| it.is_misplaced(9));
        owner.wait(9);
        owner.set(9, owner.place(), before);
        owner.until(8, Owner::is_good);

        owner.set_dead([20], true);
        owner.until(90, |it| it.is_silent(20));
        owner.set_dead([20], false);
        owner.until(8, |it| !it.is_silent(20));
    }
}

#[test]
fn all_are_found_soon_after_a_power_cut_though_one_stays_dead() {
    for model in FAMILIES {
        let mut owner = Owner::new(model, 36, &[]);
        for seconds in [2, 200] {
            owner.set_dead(1..=36, true);
            owner.until(20, |it| it.count(Contact::Silent) == 36);
            owner.wait(seconds);
            owner.set_dead((1..=36).filter(|it| *it != 12), false);
            owner.until(15, |it| it.count(Contact::Answering) == 35);
            owner.wait(20);
        }
    }
}

#[test]
fn what_changed_while_the_cable_was_out_shows_once_it_is_back() {
    for model in FAMILIES {
        let mut owner = Owner::new(model, 6, &[]);
        owner.rig.borrow_mut().unplug();
        owner.wait(90);
        assert_eq!(owner.count(Contact::LinkDown), 6);
        assert_eq!(owner.stirs_in(60), (0, 0, 0), "{model}");
        owner.set(2, owner.place(), 50);
        owner.set(3, "temperature", 95);
        owner.rig.borrow_mut().unplugged = false;
        owner.until(8, |it| it.is_misplaced(2) && it.is_hot(3));
        assert_eq!(owner.count(Contact::Answering), 6);
    }
}

#[test]
fn the_living_are_watched_while_a_broken_chain_is_being_found_out() {
    for model in FAMILIES {
        let mut owner = Owner::new(model, 36, &[]);
        owner.set_dead(7..=36, true);
        for step in 1..8 {
            owner.set(2, owner.place(), 50 + step);
            owner.set(5, "temperature", 88 + step);
            owner.until(17, |it| {
                it.number(2, it.place()) == Some(50 + step)
                    && it.number(5, "temperature") == Some(88 + step)
            });
        }
        owner.until(60, |it| it.count(Contact::Silent) == 30);
        owner.set_dead(7..=36, false);
        owner.until(10, |it| it.count(Contact::Answering) == 36);
    }
}

#[test]
fn a_wall_that_is_silent_in_standby_does_not_hold_up_its_neighbour() {
    for model in FAMILIES {
        let mut owner = Owner::new(model, 36, &["standby-silent"]);
        owner.concern_all(1..=30, &Concern::PowerOnly);
        owner.switch(1..=30, false);
        owner.until(120, |it| it.count(Contact::Silent) == 30);
        owner.misplace(33);
        owner.until(15, |it| it.is_misplaced(33));
        owner.set_dead([35], true);
        owner.until(15, |it| it.is_silent(35));
        owner.wait(9);
        owner.set_dead([35], false);
        owner.until(6, |it| !it.is_silent(35));
        owner.switch(1..=30, true);
        owner.until(10, |it| it.count(Contact::Answering) == 36);
    }
}

#[test]
fn a_concern_adds_reads_or_leaves_only_power() {
    for (model, power) in [
        ("multivision", &b"\xF4\x89\x01\xFE\xFE"[..]),
        ("sirius", b"\x0F001MISR0000\x0D"),
    ] {
        let mut owner = Owner::new(model, 6, &[]);
        owner.set(1, "dimming", 17);
        owner.wait(20);
        assert_eq!(owner.number(1, "dimming"), None);
        let dimming = owner.project.links[0]
            .config
            .model
            .setting("dimming")
            .unwrap();
        owner.concern_all([1], &Concern::Also(vec![dimming.clone()]));
        owner.until(3, |it| it.number(1, "dimming") == Some(17));

        owner.concern_all(1..=6, &Concern::PowerOnly);
        owner.wait(2);
        owner.take_sent();
        owner.wait(100);
        let sent = owner.take_sent();
        assert_eq!(sent.len(), 60, "{model}");
        assert_eq!(sent.iter().filter(|it| *it == power).count(), 10);
        assert_eq!(owner.count(Contact::Answering), 6);
        assert_eq!(
            owner.number(1, owner.place()),
            None,
            "it is no longer watched"
        );

        owner.concerns = Arc::default();
        owner.until(4, Owner::is_good);
    }
}

#[test]
fn the_shutdown_temperature_is_read_hourly_and_when_a_display_warms() {
    for model in FAMILIES {
        let mut owner = Owner::new(model, 6, &[]);
        for setting in ["clock", "on-timer", "off-time", "shutdown-temperature"] {
            assert!(owner.engine.live.confirmed(owner.key(6), setting).is_some());
        }
        owner.set(1, "shutdown-temperature", 70);
        owner.set(2, "shutdown-temperature", 70);
        owner.set(2, "temperature", 65);
        owner.until(12, |it| it.is_hot(2));
        // Nobody pumps, as with a window that is out of sight.
        owner.rig.borrow_mut().pass(Duration::from_mins(55));
        owner.step();
        assert_ne!(owner.number(1, "shutdown-temperature"), Some(70));
        owner.wait(300);
        assert_eq!(owner.number(1, "shutdown-temperature"), Some(70));
    }
}

#[test]
fn a_read_that_was_ignored_for_a_while_is_taken_up_again() {
    let mut owner = Owner::new("multivision", 6, &[]);
    owner.alter([2], |it| it.ailments.lacks_reads.push("x-gap".into()));
    owner.until(40, |it| it.status().count(Condition::CannotTell) == 1);
    owner.alter([2], |it| it.ailments.lacks_reads.clear());
    owner.until(60, Owner::is_good);
}

#[test]
fn nothing_stays_green_with_watching_off_until_it_is_checked() {
    for model in FAMILIES {
        let mut owner = Owner::new(model, 6, &[]);
        owner.period = None;
        owner.wait(1);
        owner.take_sent();
        owner.until(55, |it| it.status().count(Condition::Unchecked) == 6);
        owner.wait(120);
        assert_eq!(owner.take_sent().len(), 0);
        assert!(
            owner.status().line.contains("not checked"),
            "{}",
            owner.status().line
        );

        owner.watch.check_now();
        owner.until(3, Owner::is_good);
        owner.wait(30);
        assert!(owner.is_good());
        owner.until(30, |it| it.status().count(Condition::Unchecked) == 6);

        owner.period = Some(WATCH_PERIOD);
        owner.until(12, Owner::is_good);
    }
}

#[test]
fn a_long_job_that_holds_the_line_leaves_the_others_not_checked() {
    let mut owner = Owner::new("multivision", 6, &[]);
    let key = owner.key(1);
    let probe = owner.project.links[0].config.model.probe.clone();
    let reads = owner.engine.start(Work::read(vec![(key, probe); 10_000]));
    owner.until(60, |it| it.status().count(Condition::Unchecked) == 6);
    owner.wait(1);
    assert!(!owner.status().line.starts_with("Checking"));
    drop(reads);
    owner.until(4, Owner::is_good);
}
