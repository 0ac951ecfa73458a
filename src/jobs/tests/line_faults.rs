//! What goes wrong between the port and the displays.

use super::*;
use crate::model::Value;

#[test]
fn a_reply_in_pieces_or_two_together_read_like_a_clean_one() {
    for faults in [
        &["split"][..],
        &["double"],
        &["split", "double"],
        &["split", "echo"],
    ] {
        for mut rig in every_link() {
            for fault in faults {
                rig.inflict(fault);
            }
            rig.assert_all_is_right(&faults.join(" "));
            let retries = rig.sent.len() as u64 - 10;
            assert_eq!(retries, rig.chain.collisions, "{faults:?} cost a retry");
        }
    }
    assert_one_strike_is_survived("split");
    assert_one_strike_is_survived("double");
}

#[test]
fn a_second_reply_that_trails_the_first_is_not_the_next_answer() {
    for request in 1..=10 {
        for mut rig in every_link() {
            rig.inflict(&format!("double@{request}"));
            rig.inflict(&format!("split@{request}"));
            rig.assert_all_is_right(&format!("request {request}"));
        }
    }
}

#[test]
fn two_displays_with_one_id_do_not_shift_the_answers_of_the_rest() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-3", &[]);
        let twin = rig.display(2).clone();
        rig.chain.displays.insert(1, twin);
        assert_eq!(
            lines(&rig.read("1-3", &["temperature", "dimming"]))[2..],
            [
                "2 temperature 35 ok",
                "2 dimming 80 ok",
                "3 temperature 37 ok",
                "3 dimming 80 ok"
            ]
        );
    }
}

#[test]
fn a_line_that_is_quicker_than_its_baud_rate_is_not_slowed_for_it() {
    let config = Config {
        baud: 300,
        ..Config::new("demo".parse().unwrap(), model("multivision"))
    };
    let mut rig = Rig::join(config, Chain::new(&model("multivision"), ids("1-36")), 0.0);
    assert!(
        rig.apply("6x6")
            .iter()
            .all(|report| report.outcome == Outcome::Verified)
    );
    assert!(rig.elapsed() < ms(432 * 10), "{:?}", rig.elapsed());
}

#[test]
fn our_own_echo_is_skipped_and_is_never_success() {
    for mut rig in every_link() {
        rig.inflict("echo");
        rig.assert_all_is_right("echo");
        assert_eq!(rig.drops(), ["our own echo"; 10]);
        rig.inflict("dead");
        let reports = [
            rig.write("1", &[("dimming", "5")]),
            rig.read("2", &["dimming"]),
            rig.press(1, &["up"]),
        ];
        assert_eq!(
            lines(&reports.concat()),
            [
                "1 dimming 5 no-reply",
                "2 dimming - no-reply",
                "1 up - no-reply"
            ]
        );
        assert!(
            reports
                .concat()
                .iter()
                .all(|report| matches!(report.cause, Some(Cause::Silence | Cause::ChainSilent(_))))
        );
    }
}

#[test]
fn noise_and_cut_off_frames_are_dropped_and_logged() {
    assert_one_strike_is_survived("noise");
    assert_one_strike_is_survived("cut-off");
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-2", &["noise"]);
        rig.assert_all_is_right("noise");
        assert_eq!(rig.drops()[0], "noise");
        let mut rig = Rig::new(name, "1-2", &["cut-off@2"]);
        rig.assert_all_is_right("cut-off");
        assert_eq!(rig.drops(), ["a frame that was cut off"]);
    }
}

#[test]
fn leftovers_on_an_idle_line_are_not_the_next_answer() {
    let leftovers: [&[u8]; 6] = [
        b"\xF1\x07",
        b"\xF1",
        b"\xF5\x88",
        b"DCO",
        b"\x0F001DIS#099#\x0D",
        b"\x0F001DIS#0",
    ];
    for bytes in leftovers {
        for mut rig in every_link() {
            rig.read("1", &["temperature"]);
            rig.pass(secs(1));
            rig.inject(bytes);
            rig.assert_all_is_right(&format!("{bytes:02X?}"));
            assert!(!rig.drops().is_empty());
        }
    }
}

#[test]
fn a_cut_off_reply_never_takes_its_value_from_the_next_frame() {
    // Each of these bytes could also start a frame, or the network prefix.
    for byte in [0x20, 0x44, 0xF0, 0xF1, 0xF4, 0xF5] {
        let lux = (byte * 100).to_string();
        let mut rig = Rig::new(
            "multivision",
            "1",
            &["cut-off@2", "late=503@2", "full-duplex"],
        );
        rig.preset(1, "ambient-max", &lux);
        let read = lines(&rig.read("1", &["power", "ambient-max"]));
        assert_eq!(read[1], format!("1 ambient-max {lux} ok"));
    }
}

#[test]
fn only_noise_is_not_called_silence() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1", &["dead"]);
        let job = rig.begin_reading("1", &["input"]);
        rig.pass(ms(200));
        rig.inject(b"\x80\x00\xFE");
        assert!(
            explain(&rig.finish(&job)[0])
                .contains("not understood. Check the baud rate and the model")
        );
        assert!(explain(&rig.read("1", &["input"])[0]).contains("did not answer"));
    }
}

#[test]
fn endless_noise_ends_each_exchange_by_its_deadline_and_is_never_an_answer() {
    for (name, seed) in FAMILIES
        .into_iter()
        .flat_map(|name| (0..20).map(move |seed| (name, seed)))
    {
        let mut rig = Rig::new(name, "1", &["babble", "dead"]);
        rig.chain.seed(seed);
        let reports = [
            rig.read("1", &["dimming"]),
            rig.write("1", &[("dimming", "5")]),
            rig.press(1, &["up"]),
        ];
        for report in reports.concat() {
            assert_eq!(
                (report.outcome, report.cause),
                (Outcome::NoReply, Some(Cause::Garbled)),
                "{name} {seed}"
            );
        }
        assert!(
            rig.elapsed() < secs(15),
            "{name} {seed}: {:?}",
            rig.elapsed()
        );
        assert!(rig.drops().len() as u64 <= 40 * (rig.elapsed().as_secs() + 1));
        rig.pass(secs(3));
        assert!(rig.is_idle());
    }
}

#[test]
fn a_late_reply_is_never_taken_for_another_answer() {
    for late in [480, 495, 500, 505, 510, 750, 990] {
        assert_one_strike_is_survived(&format!("late={late}"));
        for mut rig in every_link() {
            rig.inflict(&format!("late={late}"));
            rig.assert_all_is_right(&format!("all {late} ms late"));
        }
    }
}

#[test]
fn a_late_reply_to_a_cancelled_job_is_absorbed() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-2", &["late=900@1"]);
        let job = rig.begin_reading("1", &["dimming"]);
        rig.pass(ms(200));
        rig.cancel(job.job);
        assert_eq!(lines(&rig.finish(&job)), ["1 dimming - no-reply"]);
        rig.assert_all_is_right("cancelled");
    }
}

#[test]
fn a_late_acknowledgement_does_not_vouch_for_a_dead_display() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-2", &["late=900@1", "dead@2"]);
        let reports = rig.write("1-2", &[("dimming", "40")]);
        assert_eq!(
            lines(&reports),
            ["2 dimming 40 no-reply", "1 dimming 40 verified"]
        );
    }
}

#[test]
fn a_lost_request_or_reply_is_tried_three_times_in_all() {
    for fault in ["lose-request", "lose-reply"] {
        assert_one_strike_is_survived(fault);
        for name in FAMILIES {
            let mut rig = Rig::new(name, "1-2", &[&format!("{fault}@2"), &format!("{fault}@3")]);
            rig.assert_all_is_right("twice");

            let mut rig = Rig::new(name, "1", &[fault]);
            assert_eq!(
                lines(&rig.write("1", &[("dimming", "50")])),
                ["1 dimming 50 no-reply"]
            );
            assert_eq!(
                rig.wire(),
                [rig.either(b"\xF5\x88\x01\xFE\x3B\x32", b"\x0F001DIMW0500\x0D"); 3]
            );
            rig.sent.clear();
            assert_eq!(
                lines(&rig.read("1", &["temperature"])),
                ["1 temperature - no-reply"]
            );
            assert_eq!(
                rig.wire(),
                [rig.either(b"\xF4\x89\x01\xFC\x3C", b"\x0F001TPSR0000\x0D"); 3]
            );
        }
    }
}

#[test]
fn a_key_or_an_action_is_never_tried_again() {
    for fault in ["lose-request", "lose-reply", "cut-off", "close", "vanish"] {
        for name in FAMILIES {
            let mut rig = Rig::new(name, "1", &[fault]);
            assert_eq!(
                lines(&rig.press(1, &["menu", "up"])),
                ["1 menu - no-reply", "1 up - skipped"],
                "{fault}"
            );
            rig.pass(secs(60));
            assert_eq!(
                rig.wire(),
                [rig.either(b"\xF4\x88\x01\xFD\x43", b"\x0F001RMTWMEN0\x0D")],
                "{fault}"
            );
        }
        let mut rig = Rig::new("panoramic", "1", &[fault]);
        let action = rig.chain.model.find_action("auto-adjust").unwrap().clone();
        let job = rig.begin(Priority::Live, async move |bus, tell| {
            act(bus, &[id(1).into()], &action, tell).await;
        });
        assert_eq!(lines(&rig.finish(&job)), ["1 auto-adjust - no-reply"]);
        rig.pass(secs(60));
        assert_eq!(rig.wire(), [b"\x0F001AUTW-PC0\x0D"]);
    }
}

#[test]
fn the_exchange_after_a_wildcard_is_right_however_many_answer_it() {
    for name in ["multivision", "panoramic"] {
        for (replies, slow) in [(0, 0), (1, 0), (99, 0), (1, 900), (99, 900)] {
            let faults = [
                format!("wildcard-replies={replies}"),
                format!("slow={slow}@2-99"),
            ];
            let mut rig = Rig::new(name, "1-99", &faults.each_ref().map(String::as_str));
            let dimming = rig.setting("dimming");
            let report = rig
                .run(async move |bus| write_to_all(&bus, &dimming, Some(Value::whole(50))).await);
            assert_eq!(lines(&[report]), ["0 dimming 50 sent"]);
            assert_eq!(
                lines(&rig.read("1", &["dimming", "power"])),
                ["1 dimming 50 ok", "1 power on ok"]
            );
            assert_eq!(
                rig.wire()[0],
                rig.either(b"\xF5\x88\x00\xFE\x3B\x32", b"\x0F000DIMW0500\x0D")
            );
            assert_eq!(rig.sent.len(), 3);
        }
    }
}

#[test]
fn a_frame_and_its_prefix_go_out_in_one_write() {
    let cases: [(_, _, &[u8]); 4] = [
        (
            "tcp://localhost",
            "multivision",
            b"DCOM\xF4\x89\x01\xFE\x01",
        ),
        (
            "gateway://localhost:4001",
            "multivision",
            b"\xF4\x89\x01\xFE\x01",
        ),
        ("tcp://localhost", "sirius", b"\x0F001MISR0000\x0D"),
        ("COM3", "sirius", b"\x0F001MISR0000\x0D"),
    ];
    for (link, name, bytes) in cases {
        let mut rig = Rig::behind(link, name, "1");
        assert_eq!(rig.read("1", &["input"])[0].outcome, Outcome::Ok);
        assert_eq!(rig.wire(), [bytes]);
    }
}

#[test]
fn a_line_feed_or_a_nul_after_each_reply_costs_nothing() {
    for fault in ["line-feed", "nul"] {
        for mut rig in every_link() {
            rig.inflict(fault);
            rig.assert_all_is_right(fault);
            assert_eq!((rig.sent.len(), rig.drops()), (10, vec![]));
        }
    }
}
