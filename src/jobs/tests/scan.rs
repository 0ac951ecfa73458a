//! Finding displays.

use super::*;
use crate::bus::Halt;
use crate::jobs::scan::Disturbance;

impl Rig {
    pub(super) fn scan(&mut self) -> Survey {
        let survey = self.run(async |bus| scan(&bus, &|_| ()).await);
        assert!(
            self.chain
                .displays
                .iter()
                .all(|display| display.writes + display.presses == 0)
        );
        survey
    }
}

pub(super) fn only(list: &str) -> Survey {
    Survey {
        found: ids(list).into_iter().collect(),
        ..Survey::default()
    }
}

fn half_duplex(name: &str, list: &str, delay: u64) -> Rig {
    let mut rig = Rig::behind("COM3", name, list);
    rig.chain.delay = ms(delay);
    rig
}

#[test]
fn consecutive_ids_are_all_found_whatever_their_delay_and_within_the_targets() {
    let delays = (0..=500).step_by(19).chain([10, 100, 200, 500]);
    for (name, delay) in delays.flat_map(|delay| FAMILIES.map(|name| (name, delay))) {
        for list in [
            "1", "1-9", "2-4", "40-48", "77", "60-99", "99", "1-99", "2-99",
        ] {
            let mut rig = half_duplex(name, list, delay.min(499));
            rig.chain.seed(delay);
            let case = format!("{name} {list} at {delay} ms");
            assert_eq!(rig.scan(), only(list), "{case}");
            let limit = match delay {
                0..=10 => secs(10),
                11..=200 => secs(40),
                _ => secs(150),
            };
            assert!(rig.elapsed() <= limit, "{case}: {:?}", rig.elapsed());
        }
    }
}

#[test]
fn consecutive_displays_that_each_have_their_own_delay_are_all_found() {
    for (name, seed) in (0..30).flat_map(|seed| MODELS.map(|name| (name, seed))) {
        let list = ["1-9", "5-30", "90-99"][seed as usize % 3];
        let mut rig = half_duplex(name, list, 5);
        rig.chain.seed(seed);
        rig.inflict(["uneven=190", "uneven=490"][seed as usize % 2]);
        assert_eq!(rig.scan(), only(list), "{name} {seed}");
    }
}

#[test]
fn quick_displays_with_holes_in_their_ids_are_all_found() {
    let odd: Vec<String> = (1..=99).step_by(2).map(|id: u8| id.to_string()).collect();
    for name in MODELS {
        for (list, limit) in [("2,5-9,40,98", 15), (&odd.join(","), 40)] {
            let mut rig = half_duplex(name, list, 10);
            assert_eq!(rig.scan(), only(list), "{name} {list}");
            assert!(rig.elapsed() <= secs(limit), "{name}: {:?}", rig.elapsed());
        }
    }
}

#[test]
fn displays_that_are_deaf_after_each_frame_are_all_found() {
    for name in FAMILIES {
        for (list, busy) in [
            ("1-9", 80),
            ("40-48", 80),
            ("42", 80),
            ("43", 80),
            ("1-9", 280),
        ] {
            let mut rig = Rig::new(name, list, &[&format!("busy={busy}")]);
            assert_eq!(rig.scan(), only(list), "{name} {list} {busy}");
        }
    }
}

#[test]
fn a_scan_keeps_the_users_pause_and_time_out() {
    for name in FAMILIES {
        let usual = Config::new("COM3".parse().unwrap(), model(name));
        let chain = || Chain::new(&model(name), ids("1-3,50"));
        let config = Config {
            pause: ms(700),
            ..usual.clone()
        };
        let mut rig = Rig::join(config, chain(), 0.0);
        rig.inflict("busy=690");
        assert_eq!(rig.scan(), only("1-3,50"));
        let mut pauses = rig
            .sent
            .windows(2)
            .map(|pair| pair[1].0.abs_diff(pair[0].0));
        assert!(pauses.all(|pause| pause >= ms(700)), "{name}");

        let patient = Config {
            timeout: secs(2),
            ..usual
        };
        let mut rig = Rig::join(patient, chain(), 0.0);
        rig.inflict("slow=1800");
        assert_eq!(rig.scan(), only("1-3,50"));
    }
}

#[test]
fn a_line_feed_or_a_nul_after_each_reply_is_no_reason_to_stop_or_to_warn() {
    for name in FAMILIES {
        for faults in [&["line-feed"][..], &["nul"], &["line-feed", "split"]] {
            let mut rig = Rig::new(name, "1-20", faults);
            assert_eq!(rig.scan(), only("1-20"), "{name} {faults:?}");
            assert_eq!(rig.drops(), [""; 0]);
        }
    }
}

#[test]
fn a_thorough_scan_waits_out_every_id_and_finds_slow_displays_far_apart() {
    for (name, delay) in [37, 101, 222, 490]
        .into_iter()
        .flat_map(|it| FAMILIES.map(|name| (name, it)))
    {
        let mut rig = Rig::new(name, "1-2,30,77", &[&format!("slow={delay}@30,77")]);
        let survey = rig.run(async |bus| scan_to(&bus, Depth::Thorough, &|| (), &|_| ()).await);
        assert_eq!(survey, only("1-2,30,77"), "{name} {delay}");
        assert_eq!(rig.chain.collisions, 0);
    }
}

#[test]
fn the_hints_come_after_the_quick_pass_and_then_every_id_is_waited_out() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1", &["dead"]);
        let hinted = rig.run(async |bus| {
            let began = bus.now();
            let times = std::cell::RefCell::new(Vec::new());
            let note = || times.borrow_mut().push(bus.now() - began);
            scan_to(&bus, Depth::Usual, &note, &|_| ()).await;
            times.into_inner()
        });
        assert!(matches!(hinted[..], [at] if at < secs(10)), "{hinted:?}");
        let last_pass = &rig.sent[rig.sent.len() - 99..];
        let mut pauses = last_pass
            .windows(2)
            .map(|pair| pair[1].0.abs_diff(pair[0].0));
        assert!(pauses.all(|pause| pause >= ms(500)));
    }
}

#[test]
fn a_display_that_answers_only_to_id_0_is_said_to_need_an_id() {
    let mut rig = Rig::new("multivision", "1", &["id-zero"]);
    let survey = rig.scan();
    assert_eq!(rig.wire().last().unwrap(), b"\xF4\x89\x00\xFE\xFE");
    assert_eq!(survey.unnumbered, Unnumbered::One);
    assert!(survey.warning().unwrap().contains("needs an ID"));
    let survey = Rig::new("multivision", "1-2", &["id-zero"]).scan();
    assert_eq!(survey.unnumbered, Unnumbered::Several);
}

#[test]
fn a_chain_that_refuses_every_probe_is_taken_for_another_model() {
    let config = Config::new("COM3".parse().unwrap(), model("sirius"));
    let survey = Rig::join(config, Chain::new(&model("model-a"), ids("1-4")), 0.0).scan();
    assert_eq!(survey.found, only("1-4").found);
    assert!(survey.warning().unwrap().contains("the model looks wrong"));
}

#[test]
fn a_scan_that_may_wait_finds_displays_that_are_starting() {
    for name in FAMILIES {
        let config = Config {
            wait: secs(200),
            ..Config::new("COM3".parse().unwrap(), model(name))
        };
        let mut rig = Rig::join(config, Chain::new(&model(name), ids("1-3,50")), 0.0);
        rig.chain.reach = 0..0;
        let job = rig.begin(Priority::Scan, async |bus, tell| scan(bus, tell).await);
        rig.pass(secs(123));
        rig.chain.reach = 0..4;
        assert_eq!(rig.wait_for(&job.result), only("1-3,50"));
        assert!(rig.elapsed() < secs(150));
    }
}

#[test]
fn a_second_controllers_replies_make_no_display_out_of_nothing() {
    for (name, seed) in (0..20).flat_map(|seed| FAMILIES.map(|name| (name, seed))) {
        let mut rig = Rig::new(name, "1-4", &["second-controller=400"]);
        rig.chain.seed(seed);
        rig.pass(secs(2));
        let survey = rig.scan();
        let all = only("1-4").found;
        let is_warned = survey.disturbance == Some(Disturbance::SecondController);
        assert!(survey.found.is_subset(&all), "{name} {seed}: {survey:?}");
        assert!(
            survey.found == all || is_warned,
            "{name} {seed}: {survey:?}"
        );
    }
}

#[test]
fn each_model_is_scanned_with_its_harmless_probe() {
    let probes: [&[u8]; 4] = [
        b"\xF4\x89\x01\xFE\xFE",
        b"\x0F001FCDR0000\x0D",
        b"\x0F001MISR0000\x0D",
        b"\x0F001PWSR0000\x0D",
    ];
    for (name, probe) in MODELS.into_iter().zip(probes) {
        let mut rig = Rig::new(name, "1", &["dead"]);
        assert_eq!(rig.scan(), Survey::default());
        assert_eq!(rig.wire()[0], probe);
    }
}

#[test]
fn a_slow_display_in_the_run_paces_the_search_for_those_far_from_it() {
    let mut random = fastrand::Rng::with_seed(5);
    for name in (0..30).flat_map(|_| FAMILIES) {
        let end = random.u8(1..=40);
        let far = [random.u8(1..=99), random.u8(1..=99)];
        let slow = format!("{},{},{}", random.u8(1..=end), far[0], far[1]);
        let list = format!("1-{end},{slow}");
        let mut rig = Rig::new(name, &list, &["slow=5", &format!("slow=195@{slow}")]);
        assert_eq!(rig.scan(), only(&list), "{name} {list}");
        assert!(
            rig.elapsed() <= secs(40),
            "{name} {list}: {:?}",
            rig.elapsed()
        );
    }
}

#[test]
fn a_scan_on_a_faulty_line_finds_the_displays_and_invents_none() {
    let faults = [
        "echo",
        "split",
        "noise",
        "greeting",
        "late=900",
        "lose-reply@2",
        "lose-request@1",
        "cut-off@3",
        "close@2",
        "late=900@3",
    ];
    for name in FAMILIES {
        for fault in faults {
            assert_eq!(
                Rig::new(name, "1-4,40", &[fault]).scan(),
                only("1-4,40"),
                "{name} {fault}"
            );
        }
    }
}

#[test]
fn a_scan_never_invents_a_display_under_mixed_faults() {
    let faults = [
        "late=700@10%",
        "late=90@10%",
        "lose-reply@10%",
        "noise@10%",
        "double@5%",
        "close@2%",
    ];
    for (name, seed) in FAMILIES
        .into_iter()
        .flat_map(|name| (0..40).map(move |seed| (name, seed)))
    {
        let mut rig = Rig::new(name, "1-4,6,8,40,98", &faults);
        rig.chain.seed(seed);
        let survey = rig.scan();
        assert!(
            survey.found.is_subset(&only("1-4,6,8,40,98").found),
            "{name} {seed}: {survey:?}"
        );
        assert!(survey.found.len() >= 4, "{name} {seed}: {survey:?}");
    }
}

#[test]
fn doubled_replies_name_the_id_that_two_displays_share() {
    for name in FAMILIES {
        for shared in [1, 3, 40] {
            let mut rig = Rig::new(name, "1-4,40", &[]);
            let twin = rig.display(shared).clone();
            rig.chain.displays.push(twin);
            let survey = rig.scan();
            assert_eq!(
                survey,
                Survey {
                    shared: [id(shared)].into(),
                    ..only("1-4,40")
                },
                "{name}"
            );
            assert!(
                survey
                    .warning()
                    .unwrap()
                    .contains(&format!("ID {shared}, so two displays may share it"))
            );
        }
    }
}

#[test]
fn endless_noise_ends_a_scan_with_no_find_and_a_warning() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1", &["babble", "dead"]);
        assert_eq!(
            rig.scan(),
            Survey {
                disturbance: Some(Disturbance::Noise),
                ..Survey::default()
            },
            "{name}"
        );
        assert!(rig.elapsed() <= secs(40), "{name}: {:?}", rig.elapsed());
    }
}

#[test]
fn finds_are_told_as_they_come_and_a_stopped_scan_leaves_the_line_right() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-9", &["slow=600@4-9"]);
        let job = rig.begin(Priority::Scan, async |bus, tell| scan(bus, tell).await);
        rig.pass(ms(500));
        let found = |event| {
            if let Event::Found(id) = event {
                Some(id)
            } else {
                None
            }
        };
        assert_eq!(
            job.events.try_iter().filter_map(found).collect::<Vec<_>>(),
            ids("1-3")
        );
        rig.cancel(job.job);
        assert_eq!(rig.wait_for(&job.result).halt, Some(Halt::Cancelled));
        assert!(rig.elapsed() < ms(1100));
        rig.assert_all_is_right("after a stopped scan");
    }
}

#[test]
fn a_display_that_ignores_the_probe_is_found_by_another_read() {
    for (name, probe) in [
        ("multivision", "power"),
        ("panoramic", "power"),
        ("sirius", "input"),
    ] {
        for (list, lacking, limit) in [
            ("1-9", "1", 15),
            ("1-9", "5", 15),
            ("1-9", "9", 15),
            ("1-9", "3-6", 15),
            ("1", "1", 20),
            ("1-9", "1-9", 25),
            ("40-48", "40-48", 55),
        ] {
            for delay in [10, 200] {
                let mut rig = half_duplex(name, list, delay);
                rig.inflict(&format!("lacks-read={probe}@{lacking}"));
                let case = format!("{name} {list}, {lacking} lacking, {delay} ms");
                assert_eq!(rig.scan(), only(list), "{case}");
                assert!(
                    delay > 10 || rig.elapsed() <= secs(limit),
                    "{case}: {:?}",
                    rig.elapsed()
                );
                let is_off = rig.run(async |bus| bus.memory(|it| !it.in_standby.is_empty()));
                assert!(!is_off, "{case}");
            }
        }
        let mut rig = Rig::new(name, "1-2,60", &[&format!("lacks-read={probe}@60")]);
        let survey = rig.run(async |bus| scan_to(&bus, Depth::Thorough, &|| (), &|_| ()).await);
        assert_eq!(survey, only("1-2,60"), "{name}");
    }
}
