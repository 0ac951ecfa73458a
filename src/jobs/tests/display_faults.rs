//! What goes wrong at a display.

use super::*;
use crate::model::Value;

#[test]
fn a_display_that_warms_up_shows_as_starting_is_probed_slowly_and_recovers_unaided() {
    for (name, warm_up) in FAMILIES
        .into_iter()
        .flat_map(|name| [15, 90].map(|time| (name, time)))
    {
        let mut rig = Rig::new(name, "1-2", &[&format!("warm-up={}@1", warm_up * 1000)]);
        rig.preset(1, "power", "off");
        assert_eq!(
            lines(&rig.write("1", &[("power", "on")])),
            ["1 power on acknowledged"]
        );
        assert!(explain(&rig.read("1", &["input"])[0]).contains("is starting"));
        rig.sent.clear();
        let watch = rig.begin(Priority::Background, async |bus, _| {
            watch_starting(bus).await;
        });

        rig.pass(ms(3100));
        let asked = rig.elapsed();
        assert_eq!(
            lines(&rig.write("2", &[("dimming", "9")])),
            ["2 dimming 9 verified"]
        );
        assert!(rig.elapsed() < asked + ms(1300));

        rig.finish(&watch);
        assert!(rig.elapsed() < secs(warm_up + 5));
        assert!(rig.sent.len() as u64 <= warm_up / 3 + 2);
        assert_eq!(
            rig.presences(1),
            [Presence::Answering, Presence::Starting, Presence::Answering]
        );
    }
}

#[test]
fn displays_that_the_wildcard_switched_on_show_as_starting() {
    for name in ["multivision", "panoramic"] {
        let mut rig = Rig::new(name, "1", &["warm-up"]);
        rig.preset(1, "power", "off");
        let power = rig.setting("power");
        rig.run(async move |bus| write_to_all(&bus, &power, Some(Value::switch(true))).await);
        assert_eq!(rig.read("1", &["input"])[0].cause, Some(Cause::Starting));
    }
}

#[test]
fn a_job_comes_back_to_a_starting_display_after_the_others() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-2", &["warm-up=90000@1"]);
        rig.preset(1, "power", "off");
        rig.write("1", &[("power", "on")]);
        let job = rig.begin_writing(rig.changes("1-2", &[("dimming", "9")]));
        rig.pass(secs(5));
        assert_eq!(lines(&job.reports()), ["2 dimming 9 verified"]);
        assert_eq!(lines(&rig.finish(&job)), ["1 dimming 9 verified"]);
    }
}

#[test]
fn a_display_that_never_comes_up_stops_showing_as_starting() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1", &["warm-up=9000000"]);
        rig.preset(1, "power", "off");
        rig.write("1", &[("power", "on")]);
        assert_eq!(
            lines(&rig.write("1", &[("dimming", "9")])),
            ["1 dimming 9 no-reply"]
        );
        assert_eq!(
            rig.presences(1),
            [Presence::Answering, Presence::Starting, Presence::Silent]
        );
        assert!(rig.elapsed() < secs(110));
    }
}

#[test]
fn the_input_of_a_layout_goes_last_and_the_rest_is_read_back_once_the_display_hears_again() {
    for (name, input, place) in [
        ("multivision", "dp", "x-position"),
        ("sirius", "dp1", "sequence"),
    ] {
        let mut rig = Rig::new(name, "1", &["input-pause=5000"]);
        let reports = rig.write("1", &[("input", input), (place, "9")]);
        assert_eq!(
            lines(&reports),
            [
                format!("1 input {input} verified"),
                format!("1 {place} 9 verified")
            ]
        );

        // With nothing else to read, it is not waited for, and its silence is no failure.
        let mut rig = Rig::new(name, "1", &["input-pause=5000"]);
        let reports = rig.write("1", &[("input", input)]);
        assert_eq!(lines(&reports), [format!("1 input {input} acknowledged")]);
        assert_eq!(reports[0].cause, Some(Cause::Starting));
        rig.pass(secs(5));
        assert_eq!(
            lines(&rig.read("1", &["input"])),
            [format!("1 input {input} ok")]
        );
    }
}

#[test]
fn a_display_that_wakes_in_the_middle_of_a_read_is_not_thought_to_lack_the_setting() {
    for name in FAMILIES {
        for pause in (0..8000).step_by(250) {
            let mut rig = Rig::new(name, "1", &[&format!("input-pause={pause}")]);
            rig.press(1, &["input"]);
            assert_ne!(
                rig.read("1", &["dimming"])[0].cause,
                Some(Cause::Unreadable),
                "{name} {pause}"
            );
            rig.pass(secs(10));
            assert_eq!(
                lines(&rig.read("1", &["dimming"])),
                ["1 dimming 80 ok"],
                "{name} {pause}"
            );
        }
    }
}

#[test]
fn silence_in_standby_is_not_shown_as_off_and_power_on_still_goes_out() {
    for name in ["multivision", "panoramic"] {
        let mut rig = Rig::new(name, "1", &["standby-silent"]);
        assert_eq!(
            lines(&rig.write("1", &[("power", "off")])),
            ["1 power off acknowledged"]
        );
        assert_eq!(lines(&rig.read("1", &["power"])), ["1 power - no-reply"]);
        assert_eq!(rig.presences(1).last(), Some(&Presence::Silent));
        assert_eq!(
            lines(&rig.write("1", &[("power", "on")])),
            ["1 power on verified"]
        );
    }
}

#[test]
fn a_dead_display_costs_the_time_outs_of_one_command() {
    for name in FAMILIES {
        let mut healthy = Rig::new(name, "1-4", &[]);
        let mut rig = Rig::new(name, "1-4", &["dead@3"]);
        let expected = healthy.apply("2x2");
        let reports = rig.apply("2x2");
        assert!(rig.elapsed() < healthy.elapsed() + ms(2300));
        for display in [1, 2, 4] {
            assert_eq!(outcomes(&reports, display), outcomes(&expected, display));
        }
        assert_eq!(
            outcomes(&reports, 3),
            [&[Outcome::NoReply][..], &[Outcome::Skipped; 5]].concat()
        );
        let failed = explain(
            reports
                .iter()
                .find(|report| report.outcome == Outcome::NoReply)
                .unwrap(),
        );
        assert!(
            failed.starts_with("Display 3 on COM3 did not answer"),
            "{failed}"
        );
        assert!(failed.ends_with("the cable from display 2."), "{failed}");

        rig.display(3).ailments.dead = false;
        let again = rig
            .batch("2x2")
            .into_iter()
            .filter(|change| change.id == id(3))
            .collect();
        assert_eq!(outcomes(&rig.send(again), 3), outcomes(&expected, 3));
    }
}

#[test]
fn a_broken_chain_suggests_the_cable_and_one_dead_display_does_not() {
    let hint = "No display after 2 answers. Check the cable from display 2 to display 3.";
    for name in FAMILIES {
        for (fault, expected) in [
            ("break-after=2", Some(hint)),
            ("dead@2", None),
            ("dead@4", None),
            ("dead", None),
        ] {
            let reports = Rig::new(name, "1-4", &[fault]).apply("2x2");
            assert_eq!(
                broken_cable(&reports).as_deref(),
                expected,
                "{name} {fault}"
            );
        }
    }
}

#[test]
fn an_acknowledged_write_that_did_not_take_is_a_mismatch_with_both_values() {
    for name in FAMILIES {
        let reports = Rig::new(name, "1-2", &["stuck@1"]).write("1-2", &[("dimming", "9")]);
        assert_eq!(
            lines(&reports),
            ["1 dimming 80 mismatch", "2 dimming 9 verified"]
        );
        assert!(explain(&reports[0]).contains("reports Dimming 80 after 9 was sent"));
    }
}

#[test]
fn an_unknown_value_is_shown_as_it_came_and_spoils_nothing_else() {
    for (name, odd) in [
        ("multivision", "1 input 0x7F ok"),
        ("sirius", "1 input ZZZ ok"),
    ] {
        let reports = Rig::new(name, "1", &["odd-values"]).read("1", &["input", "dimming"]);
        assert_eq!(lines(&reports), [odd, "1 dimming 80 ok"]);
    }
}

#[test]
fn three_lost_replies_do_not_make_a_setting_unreadable() {
    for name in FAMILIES {
        let mut rig = Rig::new(
            name,
            "1-2",
            &["lose-reply@3", "lose-reply@4", "lose-reply@5"],
        );
        let reports = rig.write("1-2", &[("dimming", "9")]);
        assert_eq!(
            lines(&reports),
            ["1 dimming 9 verified", "2 dimming 9 verified"]
        );
    }
}

#[test]
fn polling_only_reads_rests_while_the_remote_is_in_use_and_can_be_turned_off() {
    for name in MODELS {
        let mut rig = Rig::new(name, "1-2", &[]);
        let polling = rig.begin_watching("1-2", secs(2));
        rig.pass(secs(10));
        let reports = polling.reports();
        assert!(rig.sent.len() >= 10 && reports.len() >= 2);
        assert!(reports.iter().all(|report| report.outcome == Outcome::Ok));
        assert!(
            rig.chain
                .displays
                .iter()
                .all(|display| display.writes + display.presses == 0)
        );

        rig.press(1, &["menu"]);
        rig.sent.clear();
        for _ in 0..4 {
            rig.pass(secs(14));
            rig.press(1, &["down"]);
        }
        assert_eq!(rig.sent.len(), 4, "{name}");
        rig.pass(secs(16));
        assert!(rig.sent.len() > 4);

        rig.cancel(polling.job);
        rig.finish(&polling);
        rig.sent.clear();
        rig.pass(secs(60));
        assert!(rig.sent.is_empty());
    }
}

#[test]
fn a_poll_that_was_waiting_its_turn_does_not_follow_a_key() {
    for name in FAMILIES {
        for moment in (101..200).step_by(7) {
            let mut rig = Rig::new(name, "1-9", &[]);
            rig.begin_watching("1-9", secs(2));
            rig.pass(ms(moment));
            let applying = rig.begin_writing(rig.batch("3x3"));
            rig.pass(ms(100));
            rig.press(1, &["menu"]);
            rig.sent.clear();
            rig.cancel(applying.job);
            rig.pass(secs(10));
            assert!(rig.sent.is_empty(), "{name} {moment}");
        }
    }
}

#[test]
fn polling_spares_a_dead_display_and_notices_its_return() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-2", &["dead@2"]);
        rig.begin_watching("1-2", WATCH_PERIOD);
        rig.pass(secs(60));
        assert!(
            rig.times_sent(rig.either(b"\xF4\x89\x02\xFE\xFE", b"\x0F002MISR0000\x0D")) <= 3 + 12
        );
        rig.display(2).ailments.dead = false;
        rig.pass(secs(5));
        assert_eq!(rig.presences(2), [Presence::Silent, Presence::Answering]);
    }
}
