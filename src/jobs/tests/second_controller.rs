//! Another controller on the same line, whose replies look like ours.

use super::*;
use crate::bus::Remark;
use crate::model::Value;

fn surplus_remarks(rig: &Rig) -> usize {
    let is_surplus =
        |news: &News| matches!(news, News::Remark(Remark::SurplusReplies(_))).then_some(());
    rig.told(is_surplus).len()
}

/// Reads the dimming of sixty displays, after `idle`. Gives how many reads were right, and wrong.
fn read_beside_a_rival(rig: &mut Rig, idle: Duration) -> (usize, usize) {
    for display in 1..=60 {
        rig.preset(display, "dimming", &display.to_string());
    }
    rig.pass(idle);
    let mut reads = rig.read("1-60", &["dimming"]);
    reads.retain(|report| report.outcome == Outcome::Ok);
    let is_right = |report: &&Report| report.value == Some(Value::whole(report.to.number()));
    let right = reads.iter().filter(is_right).count();
    (right, reads.len() - right)
}

#[test]
fn beside_a_second_controller_no_value_is_another_displays() {
    for (name, seed) in (0..24).flat_map(|seed| FAMILIES.map(|name| (name, seed))) {
        let period = [40, 100, 250, 1000][seed as usize % 4];
        let slow = [0, 30, 150][seed as usize % 3];
        let faults = [
            format!("second-controller={period}"),
            format!("slow={slow}"),
        ];
        let mut rig = Rig::new(name, "1-60", &faults.each_ref().map(String::as_str));
        rig.chain.seed(seed);
        let (right, wrong) = read_beside_a_rival(&mut rig, secs(3));
        assert_eq!(wrong, 0, "{name} {faults:?} {seed}");
        if period >= 250 && slow < 150 {
            assert!(right >= 54, "{name} {faults:?} {seed}: {right}");
        }
        assert_eq!(surplus_remarks(&rig), 1, "{name} {faults:?} {seed}");
    }
}

#[test]
fn what_was_read_just_before_a_second_controller_was_noticed_is_read_again() {
    let mut misled = 0;
    for seed in 0..100 {
        let fault = format!("second-controller={}", [40, 100, 250][seed as usize % 3]);
        let mut rig = Rig::new("multivision", "1-60", &[&fault]);
        rig.chain.seed(seed);
        let (_, wrong) = read_beside_a_rival(&mut rig, Duration::ZERO);
        misled += usize::from(wrong > 0);
    }
    assert_eq!(misled, 0);
}

#[test]
fn a_value_that_the_other_controller_polls_is_not_given_to_a_dead_display() {
    for period in (35..400).step_by(7) {
        let mut rig = Rig::new("multivision", "1", &["dead"]);
        rig.pass(ms(200));
        rig.inject(b"\xF1\x4D");
        let job = rig.begin_reading("1", &["power"]);
        for _ in 0..20_000 / period {
            rig.pass(ms(period));
            rig.inject(b"\xF1\x4D");
        }
        assert_eq!(lines(&rig.finish(&job)), ["1 power - no-reply"], "{period}");
    }
}

#[test]
fn a_line_of_our_own_is_never_taken_for_a_shared_one() {
    for fault in [
        "double",
        "noise",
        "echo",
        "late=900@3",
        "greeting",
        "babble",
        "uneven",
    ] {
        for mut rig in every_link() {
            rig.inflict(fault);
            rig.apply("2x1");
            rig.pass(secs(5));
            assert_eq!(surplus_remarks(&rig), 0, "{fault}");
        }
    }
}
