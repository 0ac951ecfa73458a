//! Keys and sliders, on a line that is busy with other work.

use super::*;

impl Rig {
    fn slide(&mut self, display: u8, value: u8) -> Begun<()> {
        let changes = self.changes(&display.to_string(), &[("dimming", &value.to_string())]);
        let shape = |job: Job| job.superseding(id(display), "dimming".into());
        self.begin_as(Priority::Live, shape, async move |bus, tell| {
            write_all(bus, &changes, WriteOptions::FULL, tell).await;
        })
    }

    /// The next write to the line, and how long it took to come.
    fn next_out(&mut self) -> (Vec<u8>, Duration) {
        let now = self.elapsed();
        self.sent.clear();
        self.pass(secs(2));
        (self.sent[0].1.clone(), self.sent[0].0.saturating_sub(now))
    }
}

/// A line that is busy with Apply, with polling, or with both, at many moments.
fn busy_lines(faults: &'static [&str]) -> impl Iterator<Item = Rig> {
    let cases = FAMILIES
        .into_iter()
        .flat_map(|name| (1..=3).map(move |load| (name, load)));
    cases
        .flat_map(|case| (200..900).step_by(61).map(move |moment| (case, moment)))
        .map(|((name, load), moment)| {
            let mut rig = Rig::new(name, "1-36", faults);
            if load & 1 != 0 {
                rig.begin_writing(rig.batch("6x6"));
            }
            if load & 2 != 0 {
                rig.begin_watching("1-36", ms(100));
            }
            rig.pass(ms(moment));
            rig
        })
}

#[test]
fn a_key_or_a_slider_goes_out_after_the_one_exchange_in_flight() {
    // A dead display's exchange includes the wait for its late reply.
    for (faults, longest) in [(&[][..], ms(33)), (&["dead@2"], ms(1130))] {
        for mut rig in busy_lines(faults) {
            rig.begin_pressing(id(9), &["menu"]);
            let (bytes, wait) = rig.next_out();
            assert_eq!(
                bytes,
                rig.either(b"\xF4\x88\x09\xFD\x43", b"\x0F009RMTWMEN0\x0D")
            );
            assert!(wait <= longest, "{wait:?}");
        }
        for mut rig in busy_lines(faults) {
            rig.slide(9, 50);
            let (bytes, wait) = rig.next_out();
            assert_eq!(
                bytes,
                rig.either(b"\xF5\x88\x09\xFE\x3B\x32", b"\x0F009DIMW0500\x0D")
            );
            assert!(wait <= longest, "{wait:?}");
        }
    }
}

#[test]
fn keys_go_out_in_the_order_pressed_and_apply_still_finishes() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-4", &[]);
        let applying = rig.begin_writing(rig.batch("2x2"));
        rig.pass(ms(150));
        for key in ["menu", "down", "exit", "menu", "down"] {
            rig.begin_pressing(id(1), &[key]);
        }
        assert!(
            rig.finish(&applying)
                .iter()
                .all(|report| report.outcome.is_good())
        );
        assert_eq!((rig.display(1).presses, rig.display(1).menu), (5, Some(1)));
    }
}

#[test]
fn a_dragged_slider_sends_few_writes_in_order_and_the_last_value_wins() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1", &["slow=50"]);
        rig.pass(secs(1));
        let mut held = Vec::new();
        let mut jobs = Vec::new();
        for value in 0..=100 {
            jobs.push(rig.slide(1, value));
            rig.pass(ms(5));
            held.push(rig.holds(1, "dimming").parse::<u8>().unwrap());
        }
        let released = rig.elapsed();
        assert_eq!(
            lines(&rig.finish(&jobs.pop().unwrap())),
            ["1 dimming 100 verified"]
        );
        assert!(rig.elapsed() < released + ms(250));
        assert!(held.is_sorted(), "{held:?}");
        assert!(
            (5..=11).contains(&rig.display(1).writes),
            "{}",
            rig.display(1).writes
        );
        let mut earlier = jobs.iter().flat_map(Begun::reports);
        assert!(earlier.all(|report| report.cause == Some(Cause::Cancelled)));
    }
}

#[test]
fn a_slider_over_several_displays_gives_each_its_turn() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-6", &[]);
        for value in 0..=60 {
            (1..=6).for_each(|display| drop(rig.slide(display, value)));
            rig.pass(ms(16));
        }
        let writes: Vec<_> = rig
            .chain
            .displays
            .iter()
            .map(|display| display.writes)
            .collect();
        assert!(
            writes
                .iter()
                .all(|count| *count >= 3 && count.abs_diff(writes[0]) <= 1),
            "{writes:?}"
        );
        rig.pass(secs(1));
        assert!((1..=6).all(|display| rig.holds(display, "dimming") == "60"));
    }
}

#[test]
fn an_old_slider_value_is_not_retried_over_a_newer_one() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1", &["lose-request@1"]);
        rig.slide(1, 10);
        rig.pass(ms(200));
        let last = rig.slide(1, 20);
        assert_eq!(lines(&rig.finish(&last)), ["1 dimming 20 verified"]);
        rig.pass(secs(5));
        assert_eq!(
            (rig.holds(1, "dimming"), rig.display(1).writes),
            ("20".into(), 1)
        );
    }
}

#[test]
fn wildcard_keys_follow_each_other_without_waiting_out_their_replies() {
    let mut rig = Rig::new("multivision", "1-3", &["wildcard-replies"]);
    let job = rig.begin_pressing(Address::Wildcard, &["menu", "down"]);
    assert_eq!(lines(&rig.finish(&job)), ["0 menu - sent", "0 down - sent"]);
    assert_eq!(
        rig.sent,
        [
            (ms(100), b"\xF4\x88\x00\xFD\x43".to_vec()),
            (ms(200), b"\xF4\x88\x00\xFD\x4B".to_vec())
        ]
    );
    rig.assert_all_is_right("after wildcard keys");
}

#[test]
fn polling_gets_the_shutdown_temperature_of_a_display_that_was_silent_at_first() {
    let mut rig = Rig::new("multivision", "1", &["dead"]);
    let polling = rig.begin_watching("1", secs(5));
    rig.pass(secs(20));
    rig.display(1).ailments.dead = false;
    rig.pass(secs(120));
    let is_limit = |report: &&Report| {
        report.subject.name() == "shutdown-temperature" && report.outcome.is_good()
    };
    assert_eq!(polling.reports().iter().filter(is_limit).count(), 1);
}
