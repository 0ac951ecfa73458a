//! Finding displays, and working out what they are.

use super::*;
use crate::bus::Halt;

impl Rig {
    fn scan(&mut self) -> Survey {
        let survey = self.run(async |bus| scan(&bus, &|_| ()).await);
        assert!(
            self.chain
                .displays
                .iter()
                .all(|display| display.writes + display.presses == 0)
        );
        survey
    }

    fn detect(&mut self) -> Option<(String, u32, bool)> {
        let found =
            self.run(async |bus| detect(&bus, &Catalog::load(None).models, None, &|_| ()).await);
        found
            .unwrap()
            .map(|found| (found.model.name.clone(), found.baud, found.is_guess))
    }
}

fn only(list: &str) -> Survey {
    Survey {
        found: ids(list).into_iter().collect(),
        ..Survey::default()
    }
}

/// A serial link that is set for `multivision`, to a chain that may be anything.
fn unknown(name: &str, list: &str, baud: u32) -> Rig {
    let mut chain = Chain::new(&model(name), ids(list));
    (chain.baud, chain.delay) = (baud, ms(10));
    Rig::join(
        Config::new("COM3".parse().unwrap(), model("multivision")),
        chain,
        0.0,
    )
}

#[test]
fn the_whole_range_takes_at_most_ten_seconds_with_gaps_or_without() {
    let odd = (1..=99)
        .step_by(2)
        .map(|id: u8| id.to_string())
        .collect::<Vec<_>>()
        .join(",");
    for name in MODELS {
        for list in ["1", "1-9", "99", "2,5-9,40,98", "1-99", "2-99", &odd] {
            let mut rig = Rig::new(name, list, &["slow=5"]);
            assert_eq!(rig.scan(), only(list), "{name} {list}");
            assert!(
                rig.elapsed() <= secs(10),
                "{name} {list}: {:?}",
                rig.elapsed()
            );
        }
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
        assert!(rig.elapsed() <= secs(10));
    }
}

#[test]
fn a_few_slow_displays_are_found_under_their_own_ids_within_forty_seconds() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut cases = vec![
        ("1".to_owned(), "1".to_owned()),
        ("99".into(), "99".into()),
        ("1-9".into(), "1-9".into()),
    ];
    for _ in 0..60 {
        let slow = (0..random.u8(1..=4))
            .map(|_| random.u8(1..=99).to_string())
            .collect::<Vec<_>>()
            .join(",");
        cases.push((
            format!("{slow},1-{},{}", random.u8(1..=40), random.u8(1..=99)),
            slow,
        ));
    }
    for name in FAMILIES {
        for (list, slow) in &cases {
            let mut rig = Rig::new(name, list, &["slow=5", &format!("slow=195@{slow}")]);
            assert_eq!(rig.scan(), only(list), "{name} {list}, slow {slow}");
            assert!(
                rig.elapsed() <= secs(40),
                "{name} {list}, slow {slow}: {:?}",
                rig.elapsed()
            );
        }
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
                garbled: true,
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
        assert!(rig.elapsed() < ms(600));
        rig.assert_all_is_right("after a stopped scan");
    }
}

#[test]
fn a_usual_chain_is_detected_and_scanned_within_twenty_five_seconds() {
    for (name, baud) in MODELS
        .into_iter()
        .flat_map(|name| [(name, 9600), (name, 19_200)])
    {
        for list in ["1", "1-9", "1-99"] {
            let mut rig = unknown(name, list, baud);
            assert_eq!(rig.detect(), Some((name.into(), baud, false)));
            assert_eq!(rig.scan(), only(list));
            assert!(
                rig.elapsed() <= secs(25),
                "{name} {list} at {baud}: {:?}",
                rig.elapsed()
            );
        }
    }
}

#[test]
fn a_chain_that_is_slow_or_numbered_high_is_detected_too() {
    for name in MODELS {
        for (list, fault) in [
            ("60-61", "slow=0"),
            ("1-2", "slow=200"),
            ("60", "slow=200"),
            ("60", "slow=400"),
        ] {
            let mut rig = unknown(name, list, 9600);
            rig.inflict(fault);
            assert_eq!(
                rig.detect(),
                Some((name.into(), 9600, false)),
                "{list} {fault}"
            );
        }
    }
}

#[test]
fn a_model_that_fits_no_table_exactly_is_called_a_guess() {
    let mut rig = unknown("panoramic", "1", 9600);
    rig.inflict("no-read-back");
    assert_eq!(rig.detect(), Some(("panoramic".into(), 9600, true)));
}

#[test]
fn detecting_nothing_leaves_the_link_as_it_was_set() {
    for fault in ["echo", "babble"] {
        let mut rig = unknown("multivision", "1-2", 19_200);
        rig.inflict("dead");
        rig.inflict(fault);
        assert_eq!(rig.detect(), None, "{fault}");
        let config = rig.run(async |bus| bus.config());
        assert_eq!(
            (config.model.name.as_str(), config.baud),
            ("multivision", 19_200)
        );
    }
}
