//! Displays that are a little different from their manual.

use super::*;

#[test]
fn a_refusal_of_power_on_is_waited_out() {
    let mut rig = Rig::new("panoramic", "1-2", &["refuses-power=5000"]);
    for display in [1, 2] {
        rig.preset(display, "power", "off");
    }
    let reports = rig.write("1-2", &[("power", "on")]);
    assert!(
        reports.iter().all(|it| it.outcome.is_good()),
        "{:?}",
        lines(&reports)
    );
    assert_eq!([rig.holds(1, "power"), rig.holds(2, "power")], ["on", "on"]);
}

#[test]
fn a_refusal_that_lasts_ends_as_refused() {
    let mut rig = Rig::new("panoramic", "1-3", &["refuses-power=600000"]);
    for display in [1, 2, 3] {
        rig.preset(display, "power", "off");
    }
    let reports = rig.write("1-3", &[("power", "on")]);
    assert!(reports.iter().all(|it| it.outcome == Outcome::Refused));
    assert!(rig.elapsed() < secs(15));
}

#[test]
fn mute_goes_after_volume_in_whatever_order_they_are_given() {
    for values in [
        [("mute", "on"), ("volume", "30")],
        [("volume", "30"), ("mute", "on")],
    ] {
        let mut rig = Rig::new("sirius", "1", &["volume-unmutes"]);
        assert_eq!(
            lines(&rig.write("1", &values)),
            ["1 volume 30 verified", "1 mute on verified"]
        );
        assert_eq!(rig.holds(1, "mute"), "on");
    }
}

#[test]
fn a_sensor_that_holds_the_dimming_is_named() {
    let mut rig = Rig::new("multivision", "1", &["sensor-wins"]);
    rig.preset(1, "auto-dimming", "on");
    let reports = rig.write("1", &[("dimming", "50")]);
    assert_eq!(reports[0].outcome, Outcome::Mismatch);
    assert!(
        matches!(&reports[0].cause, Some(Cause::Overridden(it)) if &*it.name == "auto-dimming")
    );
}
