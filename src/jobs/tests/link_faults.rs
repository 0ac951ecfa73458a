//! What goes wrong with the socket or the port. `link` tests the opening of real ones.

use super::*;

#[test]
fn an_open_link_and_its_silent_displays_are_told_apart() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-3", &["dead"]);
        assert!(
            rig.read("1-3", &["input"])
                .iter()
                .all(|report| report.cause == Some(Cause::Silence))
        );
        assert_eq!(rig.states(), [LinkState::Connecting, LinkState::Open]);
        assert_eq!(rig.presences(3), [Presence::Silent]);
        assert!(rig.opens <= 2);
    }
}

#[test]
fn a_job_goes_on_after_the_peer_closes() {
    assert_one_strike_is_survived("close");
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-2", &["close@2", "close@3", "close@4"]);
        rig.assert_all_is_right("closed three times running");
        assert_eq!((rig.opens, rig.states().pop()), (4, Some(LinkState::Open)));
    }
}

#[test]
fn a_job_goes_on_after_the_peer_vanishes_without_a_word() {
    for (name, request) in FAMILIES
        .into_iter()
        .flat_map(|name| (1..=10).map(move |at| (name, at)))
    {
        let mut rig = Rig::new(name, "1-2", &[&format!("vanish@{request}")]);
        rig.assert_all_is_right(&format!("vanished at request {request}"));
        assert_eq!(rig.opens, 2);
    }
}

#[test]
fn a_peer_that_vanishes_after_a_dead_display_is_still_noticed() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-3", &["dead@3", "vanish@4"]);
        rig.read("3", &["input"]);
        rig.begin_polling("1-2", secs(5));
        rig.pass(secs(60));
        assert_eq!(rig.presences(1).last(), Some(&Presence::Answering));
    }
}

#[test]
fn a_socket_that_is_closed_when_idle_is_open_for_the_next_job() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-2", &["idle-close=5000"]);
        for rest in [4990, 5050, 60_000] {
            rig.pass(ms(rest));
            rig.assert_all_is_right("idle");
        }
        assert!(rig.opens > 10);
    }
}

#[test]
fn a_peer_that_closes_on_every_request_ends_the_job() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1", &["close"]);
        assert_eq!(lines(&rig.read("1", &["input"])), ["1 input - no-reply"]);
        assert!(rig.sent.len() <= 6);
    }
}

#[test]
fn a_job_rides_out_a_pulled_cable_at_any_moment() {
    for moment in (100..400).step_by(13) {
        for mut rig in every_link() {
            let job =
                rig.begin_writing(rig.changes("1-2", &[("dimming", "9"), ("auto-dimming", "on")]));
            rig.pass(ms(moment));
            rig.unplug();
            rig.pass(secs(6));
            assert_eq!(
                rig.states().pop(),
                Some(LinkState::Reconnecting("The cable is out.".into()))
            );
            rig.unplugged = false;
            assert_eq!(
                rig.finish(&job)
                    .iter()
                    .map(|it| it.outcome)
                    .collect::<Vec<_>>(),
                [Outcome::Verified; 4]
            );
        }
    }
}

#[test]
fn a_link_that_stays_down_ends_its_jobs_and_is_tried_at_a_capped_pace() {
    for mut rig in every_link() {
        rig.pass(secs(1));
        rig.unplug();
        let reports = rig.apply("2x1");
        assert_eq!(rig.elapsed(), secs(11));
        assert_eq!(reports.len(), 12);
        assert!(
            reports
                .iter()
                .all(|it| it.outcome == Outcome::Skipped && explain(it) == "The cable is out.")
        );

        rig.pass(secs(589));
        assert!(
            (290..320).contains(&rig.failed_opens),
            "{}",
            rig.failed_opens
        );
        rig.unplugged = false;
        rig.pass(ms(2100));
        assert_eq!(rig.states().pop(), Some(LinkState::Open));
        rig.assert_all_is_right("plugged in again");
    }
}

#[test]
fn a_link_that_never_opened_fails_at_once_and_is_left_alone() {
    for mut rig in every_link() {
        rig.unplugged = true;
        assert_eq!(lines(&rig.read("1", &["input"])), ["1 input - skipped"]);
        assert_eq!(rig.elapsed(), Duration::ZERO);
        rig.pass(secs(60));
        assert_eq!(
            (rig.failed_opens, rig.states().pop()),
            (1, Some(LinkState::Failed("The cable is out.".into())))
        );
    }
}

#[test]
fn keys_from_before_a_reconnect_are_never_sent_after_it() {
    for mut rig in every_link() {
        rig.pass(secs(1));
        let (out, queued) = (
            rig.begin_pressing(id(1), &["menu", "up"]),
            rig.begin_pressing(id(2), &["menu"]),
        );
        rig.pass(ms(1));
        rig.unplug();
        rig.pass(ms(50));
        let while_down = rig.begin_pressing(id(1), &["down"]);
        rig.unplugged = false;
        rig.pass(secs(30));
        assert_eq!(
            lines(&[out.reports(), queued.reports(), while_down.reports()].concat()),
            [
                "1 menu - no-reply",
                "1 up - skipped",
                "2 menu - skipped",
                "1 down - skipped"
            ]
        );
        assert_eq!(rig.sent.len(), 1);
        assert_eq!(lines(&rig.press(2, &["menu"])), ["2 menu - acknowledged"]);
    }
}

#[test]
fn a_reply_that_outlives_its_connection_is_not_another_answer() {
    for mut rig in every_link() {
        rig.inflict("late=900@1");
        let key = rig.begin_pressing(id(1), &["up"]);
        rig.pass(ms(200));
        rig.unplug();
        rig.unplugged = false;
        assert_eq!(lines(&rig.finish(&key)), ["1 up - no-reply"]);
        rig.assert_all_is_right("late across a reconnect");
    }
}

#[test]
fn what_waits_on_a_new_connection_is_discarded() {
    for mut rig in every_link() {
        rig.inflict("greeting");
        rig.inflict("close@4");
        rig.assert_all_is_right("greeting");
        assert_eq!(rig.drops(), ["was waiting when the link opened"; 2]);
        assert_eq!(rig.sent[0].0, ms(105));
    }
}

#[test]
fn the_wait_for_quiet_on_a_new_connection_is_bounded() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1", &["babble"]);
        rig.read("1", &["input"]);
        assert_eq!(rig.sent[0].0, secs(1));
    }
}

#[test]
fn a_silent_serial_line_gets_the_hints_of_its_model() {
    let hints = |link: &str, name| {
        Config::new(link.parse().unwrap(), model(name))
            .silence_hints(true)
            .join(" ")
    };
    for word in ["null-modem", "2-3, 3-2", "19200", "Turn Network off"] {
        assert!(hints("COM3", "multivision").contains(word), "{word}");
    }
    assert!(
        ["straight", "2-2, 3-3", "9600"]
            .iter()
            .all(|word| hints("COM3", "sirius").contains(word))
    );
    assert!(!hints("COM3", "sirius").contains("Network"));
    assert!(!hints("tcp://localhost", "multivision").contains("pins"));
}
