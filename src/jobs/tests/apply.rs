//! Sending a wall's batch.

use super::*;

#[test]
fn a_binary_wall_is_written_display_by_display_and_then_read_back() {
    let mut rig = Rig::new("multivision", "10-11", &[]);
    assert!(
        rig.apply("2x1")
            .iter()
            .all(|report| report.outcome == Outcome::Verified)
    );
    let expected: [&[u8]; 24] = [
        b"\xF5\x88\x0A\xFE\x44\x02",
        b"\xF5\x88\x0A\xFE\x45\x01",
        b"\xF5\x88\x0A\xFE\x42\x01",
        b"\xF5\x88\x0A\xFE\x43\x01",
        b"\xF5\x88\x0A\xFE\x46\x03",
        b"\xF5\x88\x0A\xFE\x47\x05",
        b"\xF5\x88\x0B\xFE\x44\x02",
        b"\xF5\x88\x0B\xFE\x45\x01",
        b"\xF5\x88\x0B\xFE\x42\x02",
        b"\xF5\x88\x0B\xFE\x43\x01",
        b"\xF5\x88\x0B\xFE\x46\x03",
        b"\xF5\x88\x0B\xFE\x47\x05",
        b"\xF4\x89\x0A\xFE\x44",
        b"\xF4\x89\x0A\xFE\x45",
        b"\xF4\x89\x0A\xFE\x42",
        b"\xF4\x89\x0A\xFE\x43",
        b"\xF4\x89\x0A\xFE\x46",
        b"\xF4\x89\x0A\xFE\x47",
        b"\xF4\x89\x0B\xFE\x44",
        b"\xF4\x89\x0B\xFE\x45",
        b"\xF4\x89\x0B\xFE\x42",
        b"\xF4\x89\x0B\xFE\x43",
        b"\xF4\x89\x0B\xFE\x46",
        b"\xF4\x89\x0B\xFE\x47",
    ];
    assert_eq!(rig.wire(), expected);
}

#[test]
fn an_ascii_wall_reads_back_only_what_its_model_can_report() {
    let mut rig = Rig::new("sirius", "10-11", &[]);
    let reports = rig.apply("1x2");
    assert_eq!(
        outcomes(&reports, 11),
        [&[Outcome::Acknowledged; 4][..], &[Outcome::Verified; 2]].concat()
    );
    let insides = "010VDWW-ON0 010HSCW0010 010VSCW0020 010SDSW0010 010HEGW0030 010VEGW0050 \
                   011VDWW-ON0 011HSCW0010 011VSCW0020 011SDSW0020 011HEGW0030 011VEGW0050 \
                   010VDWR0000 010SDSR0010 011VDWR0000 011SDSR0010";
    let expected: Vec<_> = insides
        .split(' ')
        .map(|inside| format!("\x0F{inside}\x0D").into_bytes())
        .collect();
    assert_eq!(rig.wire(), expected);
}

#[test]
fn columns_and_rows_are_never_swapped_as_a_wall_grows_and_shrinks() {
    // The size, and what the fourth display is told: x max, y max, x, y.
    let shapes = [
        ("1x4", "1 4 1 4"),
        ("3x2", "3 2 1 2"),
        ("2x3", "2 3 2 2"),
        ("4x1", "4 1 4 1"),
    ];
    let mut binary = Rig::new("multivision", "10-15", &[]);
    let mut ascii = Rig::new("model-a", "10-15", &[]);
    for (size, told) in shapes {
        binary.apply(size);
        let held = [
            "x-max",
            "y-max",
            "x-position",
            "y-position",
            "x-gap",
            "y-gap",
        ]
        .map(|it| binary.holds(13, it));
        assert_eq!(held.join(" "), format!("{told} 3 5"));
        ascii.apply(size);
        let held = ["x-max", "y-max", "sequence", "x-gap", "y-gap"].map(|it| ascii.holds(13, it));
        assert_eq!(held.join(" "), format!("{} 4 3 5", &told[..3]));
    }
}

#[test]
fn a_cancel_stops_after_the_exchange_in_flight_and_every_command_has_its_outcome() {
    for (name, moment) in FAMILIES
        .into_iter()
        .flat_map(|name| (105..500).step_by(17).map(move |at| (name, at)))
    {
        let mut rig = Rig::new(name, "1-4", &[]);
        let job = rig.begin_writing(rig.batch("2x2"));
        rig.pass(ms(moment));
        rig.cancel(job.job);
        let sent = rig.sent.len();
        let reports = rig.finish(&job);
        rig.pass(secs(5));
        assert_eq!((rig.sent.len(), reports.len()), (sent, 24));
        let (good, rest): (Vec<_>, Vec<_>) =
            reports.iter().partition(|report| report.outcome.is_good());
        assert_eq!(
            good.len() as u64,
            rig.chain
                .displays
                .iter()
                .map(|display| display.writes)
                .sum::<u64>()
        );
        assert!(
            rest.iter()
                .all(|it| it.outcome == Outcome::Skipped && it.cause == Some(Cause::Cancelled))
        );
    }
}

#[test]
fn a_cancel_does_not_leave_half_a_time() {
    let mut rig = Rig::new("multivision", "1", &[]);
    let job = rig.begin_writing(rig.changes("1", &[("on-time", "7:45")]));
    rig.pass(ms(101));
    rig.cancel(job.job);
    assert_eq!(lines(&rig.finish(&job)), ["1 on-time 07:45 acknowledged"]);
    assert_eq!(
        rig.wire(),
        [b"\xF5\x88\x01\xFE\x23\x07", b"\xF5\x88\x01\xFE\x24\x2D"]
    );
}

#[test]
fn a_write_that_went_out_is_not_called_skipped_when_the_wait_for_its_display_is_cancelled() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1", &["lose-reply@2", "lose-reply@3", "lose-reply@4"]);
        rig.press(1, &["input"]);
        let job = rig.begin_writing(rig.changes("1", &[("dimming", "9")]));
        rig.pass(secs(3));
        rig.cancel(job.job);
        assert_eq!(lines(&rig.finish(&job)), ["1 dimming 9 no-reply"]);
    }
}

#[test]
fn a_shutdown_temperature_that_would_switch_a_display_off_is_not_sent() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-2", &[]);
        rig.preset(1, "temperature", "75");
        let changes = rig.changes("1-2", &[("shutdown-temperature", "75")]);
        let asked = changes.clone();
        assert_eq!(
            lines(&rig.run(async move |bus| too_hot(&bus, &asked).await)),
            ["1 shutdown-temperature 75 skipped"]
        );
        let reports = rig.send(changes);
        assert_eq!(
            lines(&reports),
            [
                "1 shutdown-temperature 75 skipped",
                "2 shutdown-temperature 75 verified"
            ]
        );
        assert!(explain(&reports[0]).contains("measures 75 °C"));
        assert_eq!(rig.display(1).writes, 0);
    }
}

#[test]
fn displays_are_switched_on_no_closer_than_asked_even_after_a_dead_one() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-4", &["dead@2"]);
        for display in 1..=4 {
            rig.preset(display, "power", "off");
        }
        rig.delay_power(secs(1));
        let changes = rig.changes("1-4", &[("power", "on")]);
        let job = rig.begin(Priority::Job, async move |bus, tell| {
            write_all(bus, &changes, WriteOptions::FULL, tell).await;
        });
        let reports = rig.finish(&job);
        assert_eq!(
            [1, 2, 3, 4].map(|display| outcomes(&reports, display)[0].is_good()),
            [true, false, true, true]
        );
        let first_tries = [0, 1, 2, 3].map(|at| {
            let write = rig.changes("1-4", &[("power", "on")])[at].frames_at(0.0)[0].bytes();
            rig.sent
                .iter()
                .find(|(_, bytes)| *bytes == write)
                .unwrap()
                .0
        });
        assert!(
            first_tries
                .windows(2)
                .all(|pair| pair[1] >= pair[0] + secs(1)),
            "{first_tries:?}"
        );
    }
}
