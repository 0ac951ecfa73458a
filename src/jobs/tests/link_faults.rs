//! What goes wrong with the socket or the port. `link` tests the opening of real ones.

use super::*;
use crate::bus::Remark;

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
        rig.begin_watching("1-2", secs(5));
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
        assert!(rig.sent.len() <= 10, "{}", rig.sent.len());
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
fn a_link_that_never_opened_fails_soon_and_is_left_alone() {
    for (link, grace) in [("COM3", 0), ("gateway://localhost:4001", 1500)] {
        let mut rig = Rig::behind(link, "multivision", "1");
        rig.unplugged = true;
        assert_eq!(lines(&rig.read("1", &["input"])), ["1 input - skipped"]);
        assert_eq!(rig.elapsed(), ms(grace));
        let tries = rig.failed_opens;
        rig.pass(secs(60));
        assert_eq!(rig.failed_opens, tries);
        let failed = LinkState::Failed("The cable is out.".into());
        assert_eq!(rig.states().pop(), Some(failed));
    }
}

#[test]
fn an_adapter_that_is_pulled_just_after_it_opened_is_waited_for() {
    for name in FAMILIES {
        let mut rig = Rig::behind("COM3", name, "1-2");
        rig.pass(ms(20));
        rig.unplug();
        rig.pass(secs(3));
        assert!(matches!(
            rig.states().pop(),
            Some(LinkState::Reconnecting(_))
        ));
        rig.unplugged = false;
        rig.assert_all_is_right("pulled at once");
    }
}

#[test]
fn a_gateway_that_is_slow_to_free_its_slot_is_waited_for() {
    for name in FAMILIES {
        // One kind refuses, and the other accepts, prints an error and closes.
        let mut rig = Rig::new(name, "1-2", &[]);
        rig.unplugged = true;
        let key = rig.begin_pressing(id(1), &["up"]);
        rig.pass(ms(500));
        rig.unplugged = false;
        assert_eq!(lines(&rig.finish(&key)), ["1 up - acknowledged"]);
        assert_eq!(rig.states(), [LinkState::Connecting, LinkState::Open]);

        let mut rig = Rig::new(name, "1-2", &["busy-slot=500", "hang-up@3"]);
        rig.assert_all_is_right("busy slot");
        assert!(rig.opens > 2);
    }
}

#[test]
fn a_peer_that_is_starting_is_waited_for_as_long_as_the_user_says() {
    let config = Config {
        wait: secs(60),
        ..Config::new("tcp://localhost".parse().unwrap(), model("sirius"))
    };
    let mut rig = Rig::join(config, Chain::new(&model("sirius"), ids("1")), 0.0);
    rig.unplugged = true;
    let key = rig.begin_pressing(id(1), &["up"]);
    rig.pass(secs(45));
    rig.unplugged = false;
    assert_eq!(lines(&rig.finish(&key)), ["1 up - acknowledged"]);
}

#[test]
fn every_key_reaches_a_peer_that_closes_after_each_reply() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1", &["hang-up"]);
        let reports = rig.press(1, &["menu", "down", "enter"]);
        assert_eq!(outcomes(&reports, 1), [Outcome::Acknowledged; 3]);
        assert_eq!((rig.sent.len(), rig.display(1).presses), (3, 3));
    }
}

#[test]
fn a_key_waits_only_a_moment_for_the_link_and_is_never_replayed() {
    for (down_for, queued_key) in [(50, "acknowledged"), (1600, "skipped")] {
        for mut rig in every_link() {
            rig.pass(secs(1));
            let out = rig.begin_pressing(id(1), &["menu", "up"]);
            let queued = rig.begin_pressing(id(2), &["menu"]);
            rig.pass(ms(1));
            rig.unplug();
            rig.pass(ms(down_for));
            rig.unplugged = false;
            rig.pass(secs(30));
            assert_eq!(lines(&out.reports())[0], "1 menu - no-reply");
            assert_eq!(lines(&queued.reports()), [format!("2 menu - {queued_key}")]);
            assert_eq!(
                rig.display(1).presses,
                1,
                "nobody knows where its menu stands"
            );
        }
    }
}

fn strangers(rig: &Rig) -> Vec<String> {
    rig.told(|news| match news {
        News::Remark(remark @ Remark::Stranger(_)) => Some(remark.explain("it")),
        _ => None,
    })
}

#[test]
fn a_gateways_console_is_named_and_left_alone() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-2", &["console"]);
        let reports = rig.read("1-2", &["input"]);
        for text in reports.iter().map(explain) {
            assert!(text.contains("login:") && !text.contains("baud"), "{text}");
        }
        assert_eq!(rig.sent.len(), 1);
        assert!(matches!(rig.states().pop(), Some(LinkState::Failed(_))));
    }
}

#[test]
fn a_gateways_own_error_and_its_telnet_greeting_are_told() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1", &["port-in-use"]);
        let text = explain(&rig.read("1", &["input"])[0]);
        assert!(text.contains("Port already in use"), "{text}");

        let mut rig = Rig::new(name, "1-2", &["telnet", "close@3"]);
        rig.assert_all_is_right("telnet");
        assert!(matches!(&strangers(&rig)[..], [text] if text.contains("telnet")));

        // A banner on a link that works is not worth a word.
        let mut rig = Rig::new(name, "1-2", &["greeting"]);
        rig.assert_all_is_right("banner");
        assert_eq!(strangers(&rig), [""; 0]);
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

#[test]
fn a_console_that_answers_with_an_error_code_is_blamed_on_the_tcp_port() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-2", &["error-console"]);
        for text in rig.read("1-2", &["input"]).iter().map(explain) {
            assert!(
                text.contains("\"ERR 01\"") && text.contains("TCP port"),
                "{text}"
            );
            assert!(!text.contains("baud"), "{text}");
        }
        assert_eq!(rig.sent.len(), 1);
        let warning = Rig::new(name, "1-2", &["error-console"]).scan().warning();
        assert!(warning.unwrap().contains("TCP port"));
    }
}

#[test]
fn a_peer_that_has_vanished_is_not_taken_for_an_empty_cable() {
    let mut rig = Rig::new("multivision", "1-2", &["vanish@1"]);
    let done = rig.run(async |bus| write_id(&bus, id(7), &|_| ()).await);
    assert_eq!(done.unwrap_err(), SetIdError::Several(ids("1-2")));
}
