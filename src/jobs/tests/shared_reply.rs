//! A `sirius` that answers `THS` with `TAS`, which is also its reply for the fan temperature.

use super::*;

const TEMPERATURE: (&str, &[u8], &str) = ("fan-temperature", b"\x0F001TAS#050#\x0D", "50");
const HYSTERESIS: (&str, &[u8], &str) = ("fan-hysteresis", b"\x0F001TAS#003#\x0D", "3");

/// Only what a test injects comes back.
fn scripted() -> Rig {
    let mut rig = Rig::behind("COM3", "sirius", "1");
    rig.inflict("lose-request");
    rig.pass(secs(1));
    rig
}

#[test]
fn the_printed_reply_answers_the_read_and_is_no_second_controller() {
    let mut rig = scripted();
    for (name, reply, value) in [HYSTERESIS, TEMPERATURE, HYSTERESIS] {
        let job = rig.begin_reading("1", &[name]);
        rig.pass(ms(40));
        rig.inject(reply);
        assert_eq!(lines(&rig.finish(&job)), [format!("1 {name} {value} ok")]);
    }
    let hysteresis = &b"\x0F001THSR0000\x0D"[..];
    assert_eq!(rig.wire(), [hysteresis, b"\x0F001TASR0000\x0D", hysteresis]);
    assert_eq!(rig.drops(), [""; 0]);
}

#[test]
fn a_late_reply_to_either_read_is_not_the_others_answer() {
    for (first, second) in [(TEMPERATURE, HYSTERESIS), (HYSTERESIS, TEMPERATURE)] {
        let mut rig = scripted();
        // The second try is answered, and the first one's reply comes seconds after the usual wait.
        let job = rig.begin_reading("1", &[first.0]);
        rig.pass(ms(570));
        rig.inject(first.1);
        rig.finish(&job);
        rig.pass(secs(3));
        let job = rig.begin_reading("1", &[second.0]);
        for reply in [first.1, second.1] {
            rig.pass(ms(40));
            rig.inject(reply);
        }
        let right = format!("1 {} {} ok", second.0, second.2);
        assert_eq!(lines(&rig.finish(&job)), [right]);
    }
}

#[test]
fn no_fault_of_the_line_swaps_the_two() {
    for fault in [
        "double",
        "lose-request",
        "lose-reply",
        "late=900",
        "late=1800",
        "late=2500",
    ] {
        for request in 1..=3 {
            let mut rig = Rig::new("sirius", "1", &[&format!("{fault}@{request}")]);
            rig.preset(1, "fan-temperature", "50");
            rig.preset(1, "fan-hysteresis", "3");
            for (name, _, value) in [TEMPERATURE, HYSTERESIS].repeat(2) {
                let right = format!("1 {name} {value} ok");
                assert_eq!(lines(&rig.read("1", &[name])), [right], "{fault}@{request}");
            }
        }
    }
}

#[test]
fn beside_a_second_controller_it_may_be_that_ones_fan_temperature() {
    let mut rig = scripted();
    rig.inject(TEMPERATURE.1);
    let job = rig.begin_reading("1", &[HYSTERESIS.0]);
    rig.pass(ms(40));
    rig.inject(TEMPERATURE.1);
    assert_eq!(rig.finish(&job)[0].value, None);
}
