//! Working out the model and the baud rate of an unknown chain.

use super::scan::only;
use super::*;

impl Rig {
    fn detect(&mut self) -> Option<(String, u32, bool)> {
        let found = self.run(async |bus| {
            detect(
                &bus,
                &Catalog::load(None).models,
                None,
                Depth::Usual,
                &|| (),
                &|_| (),
            )
            .await
        });
        found
            .unwrap()
            .map(|found| (found.model.name.clone(), found.baud, found.is_guess))
    }
}

/// A serial link that is set for `multivision`, to a chain that may be anything.
fn unknown(name: &str, list: &str, baud: u32) -> Rig {
    let mut chain = Chain::new(&model(name), ids(list));
    chain.baud = baud;
    chain.delay = ms(10);
    Rig::join(
        Config::new("COM3".parse().unwrap(), model("multivision")),
        chain,
        0.0,
    )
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

#[test]
fn a_chain_at_any_usual_rate_is_detected_and_scanned_within_forty_five_seconds() {
    for name in MODELS {
        for baud in [4800, 38_400, 57_600, 115_200] {
            for list in ["1-9", "5-8"] {
                let mut rig = unknown(name, list, baud);
                assert_eq!(rig.detect(), Some((name.into(), baud, false)));
                assert_eq!(rig.scan(), only(list));
                let time = rig.elapsed();
                assert!(time <= secs(45), "{name} {list} at {baud}: {time:?}");
            }
        }
    }
}

#[test]
fn the_hints_come_within_forty_five_seconds_and_name_the_rates() {
    let mut rig = unknown("sirius", "1", 1200);
    let hinted = rig.run(async |bus| {
        let began = bus.now();
        let times = std::cell::RefCell::new(Vec::new());
        let note = || times.borrow_mut().push(bus.now() - began);
        let models = Catalog::load(None).models;
        let found = detect(&bus, &models, None, Depth::Usual, &note, &|_| ()).await;
        assert!(found.unwrap().is_none());
        times.into_inner()
    });
    assert!(matches!(hinted[..], [at] if at < secs(45)), "{hinted:?}");
    let config = rig.run(async |bus| bus.config());
    let hints = config.silence_causes(false).join(" ");
    for rate in ["4800", "9600", "19200", "38400", "57600", "115200"] {
        assert!(hints.contains(rate), "{hints}");
    }
}

#[test]
fn a_chain_that_ignores_the_power_read_is_detected() {
    let mut rig = unknown("multivision", "1-4", 19_200);
    rig.inflict("lacks-read=power");
    assert_eq!(rig.detect(), Some(("multivision".into(), 19_200, true)));
}
