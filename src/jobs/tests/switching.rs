//! Power and inputs: old values, a display that carries the chain, and waiting for a start.

use super::*;

/// A model of each frame family that reports its power.
const TELLING: [&str; 2] = ["multivision", "panoramic"];
const INPUTS: [(&str, &str); 2] = [("multivision", "dp"), ("sirius", "dp1")];

fn powers(rig: &mut Rig) -> Vec<String> {
    let count = rig.chain.displays.len() as u8;
    (1..=count).map(|at| rig.holds(at, "power")).collect()
}

fn all_good(reports: &[Report]) -> bool {
    reports.iter().all(|it| it.outcome.is_good())
}

/// Displays 1-3, on a link with that many seconds of `--wait`.
fn waiting(name: &str, seconds: u64, faults: &[&str]) -> Rig {
    let config = Config {
        wait: secs(seconds),
        ..Config::new("COM3".parse().unwrap(), model(name))
    };
    let mut rig = Rig::join(config, Chain::new(&model(name), ids("1-3")), 0.0);
    for fault in faults {
        rig.inflict(fault);
    }
    rig
}

/// Switches display 1 on behind the back of the bus, as an earlier command would have.
fn wake_unseen(rig: &mut Rig) {
    rig.preset(1, "power", "off");
    let frame = rig.changes("1", &[("power", "on")])[0].frames_at(0.0)[0];
    rig.run(async move |bus| bus.ask(frame, crate::bus::RetryPolicy::USUAL).await);
}

#[test]
fn an_old_power_or_input_is_read_again_until_it_catches_up() {
    for (name, lag) in TELLING.into_iter().flat_map(|it| [(it, 2), (it, 9)]) {
        let mut rig = Rig::new(name, "1-9", &[&format!("stale={lag}000")]);
        for change in [("input", "dp"), ("power", "off"), ("power", "on")] {
            let began = rig.elapsed();
            let reports = rig.write("1-9", &[change]);
            let verified = reports.iter().filter(|it| it.outcome == Outcome::Verified);
            assert_eq!(verified.count(), 9, "{name} {:?}", lines(&reports));
            assert!(rig.elapsed() < began + secs(2 * lag + 3));
        }
    }
}

#[test]
fn an_input_that_never_changes_is_a_mismatch_after_ten_seconds() {
    for (name, input) in INPUTS {
        let mut rig = Rig::new(name, "1-3", &["stuck"]);
        let reports = rig.write("1-3", &[("input", input)]);
        assert_eq!(outcomes(&reports, 3), [Outcome::Mismatch]);
        assert!((secs(10)..secs(12)).contains(&rig.elapsed()));
    }
}

#[test]
fn a_cancel_while_a_display_catches_up_is_no_mismatch() {
    for (name, input) in INPUTS {
        let mut rig = Rig::new(name, "1", &["stale=5000"]);
        let job = rig.begin_writing(rig.changes("1", &[("input", input)]));
        rig.pass(secs(1));
        rig.cancel(job.job);
        assert_eq!(outcomes(&rig.finish(&job), 1), [Outcome::Acknowledged]);
        assert!(rig.elapsed() < secs(2));
    }
}

#[test]
fn a_wall_whose_displays_carry_the_chain_goes_off_and_comes_on() {
    let troubles = [
        "warm-up=0",
        "warm-up=3000",
        "warm-up=90000",
        "stale",
        "standby-silent",
    ];
    for (name, trouble) in MODELS.into_iter().flat_map(|it| troubles.map(|t| (it, t))) {
        for carriers in ["carries-chain@1", "carries-chain"] {
            let mut rig = Rig::new(name, "1-3", &[carriers, trouble]);
            for state in ["off", "on"] {
                let reports = rig.write("1-3", &[("power", state)]);
                let case = format!("{name} {carriers} {trouble} {:?}", lines(&reports));
                assert!(reports.len() == 3 && all_good(&reports), "{case}");
                assert_eq!(powers(&mut rig), [state; 3], "{case}");
            }
        }
    }
}

#[test]
fn the_far_displays_are_verified_off_before_the_first_cuts_them_off() {
    for name in TELLING {
        let mut rig = Rig::new(name, "1-3", &["carries-chain@1", "stale"]);
        assert_eq!(
            lines(&rig.write("1-3", &[("power", "off")])),
            [
                "3 power off verified",
                "2 power off verified",
                "1 power off verified"
            ]
        );
    }
}

#[test]
fn switching_in_turn_follows_the_chain_too() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-3", &["carries-chain@1", "warm-up"]);
        for state in ["off", "on"] {
            let changes = rig.changes("1-3", &[("power", state)]);
            rig.delay_power(secs(1));
            let job = rig.begin(Priority::Job, async move |bus, tell| {
                write_all(bus, &changes, WriteOptions::FULL, tell).await;
            });
            assert!(all_good(&rig.finish(&job)));
            assert_eq!(powers(&mut rig), [state; 3]);
        }
    }
}

#[test]
fn in_a_mixed_write_on_goes_first_and_off_last() {
    for name in FAMILIES {
        let faults = ["carries-chain@1", "standby-power-only", "warm-up"];
        let mut rig = Rig::new(name, "1-3", &faults);
        let reports = rig.write("1-3", &[("power", "off"), ("dimming", "9")]);
        assert!(all_good(&reports), "{:?}", lines(&reports));
        assert_eq!(rig.holds(3, "dimming"), "9");
        let reports = rig.write("1-3", &[("dimming", "7"), ("power", "on")]);
        assert!(lines(&reports).contains(&"3 dimming 7 verified".into()));
        assert!(reports.len() == 6 && all_good(&reports));
    }
}

#[test]
fn a_dead_display_in_the_middle_does_not_make_power_on_wait() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-3", &["warm-up=90000", "dead@2"]);
        (1..=3).for_each(|display| rig.preset(display, "power", "off"));
        let reports = rig.write("1-3", &[("power", "on")]);
        assert_eq!(outcomes(&reports, 2), [Outcome::NoReply]);
        assert!(rig.elapsed() < secs(10));
    }
}

#[test]
fn a_picture_setting_is_verified_on_the_input_that_the_job_ends_with() {
    for (name, input) in INPUTS {
        for trouble in ["stale=0", "stale", "input-pause=5000"] {
            let mut rig = Rig::new(name, "1-2", &["picture-per-input", trouble]);
            let reports = rig.write("1-2", &[("dimming", "70"), ("input", input)]);
            assert_eq!(outcomes(&reports, 2), [Outcome::Verified; 2]);
            assert_eq!(
                [rig.holds(1, "dimming"), rig.holds(2, "dimming")],
                ["70"; 2]
            );
        }
    }
}

#[test]
fn every_job_waits_for_a_display_that_an_earlier_command_switched_on() {
    for name in FAMILIES {
        let start = || {
            let mut rig = waiting(name, 60, &["warm-up=40000", "carries-chain@1"]);
            wake_unseen(&mut rig);
            rig
        };
        for setting in ["dimming", "input"] {
            assert!(all_good(&start().read("1-3", &[setting])), "{name}");
        }
        let written = start().write("2", &[("dimming", "9")]);
        assert_eq!(lines(&written), ["2 dimming 9 verified"]);
        let mut rig = start();
        assert!(all_good(&rig.press(1, &["menu"])));
        assert_eq!(rig.display(1).presses, 1);
        assert!(rig.elapsed() < secs(44));
    }
}

#[test]
fn with_a_wait_power_on_ends_when_the_displays_answer() {
    for name in MODELS {
        let mut rig = waiting(name, 60, &["warm-up=40000"]);
        (1..=3).for_each(|display| rig.preset(display, "power", "off"));
        assert!(all_good(&rig.write("1-3", &[("power", "on")])));
        assert!((secs(40)..secs(44)).contains(&rig.elapsed()), "{name}");
    }
}

#[test]
fn the_wait_is_spent_once_however_many_displays_are_dead() {
    for name in FAMILIES {
        let mut rig = waiting(name, 30, &["dead@1-2"]);
        let reports = rig.read("1-3", &["dimming"]);
        assert_eq!(
            lines(&reports)[1..],
            ["2 dimming - no-reply", "3 dimming 80 ok"]
        );
        assert!((secs(30)..secs(37)).contains(&rig.elapsed()));
        assert!(explain(&reports[0]).contains("still starting"));
        rig.write("1-3", &[("dimming", "9")]);
        assert!(rig.elapsed() < secs(43));
    }
}
