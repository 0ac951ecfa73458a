//! Setting and reading a clock while it runs.

use super::*;

const DAY: f64 = 86_400.0;

/// The computer's clock reaches `turn` seconds after midnight `lead` ms from now.
fn before_the_turn(name: &str, turn: f64, lead: u32) -> (Rig, f64) {
    let start = turn - f64::from(lead) / 1000.0;
    (
        Rig::join(
            Config::new("COM3".parse().unwrap(), model(name)),
            Chain::new(&model(name), ids("1-2")),
            start,
        ),
        start,
    )
}

/// Whether a display's clock shows the computer's time, to within its last digit and a moment.
fn is_on_time(rig: &mut Rig, display: u8, start: f64) -> bool {
    let shown = rig.read(&display.to_string(), &["clock"])[0]
        .value
        .as_ref()
        .unwrap()
        .time()
        .unwrap();
    let behind = (start + rig.elapsed().as_secs_f64() - shown.seconds() as f64).rem_euclid(DAY);
    behind
        < if shown.second.is_some() {
            3.0
        } else {
            60.0 + rig.elapsed().as_secs_f64()
        }
}

#[test]
fn the_clock_goes_out_as_raw_bytes() {
    let cases: [(_, &[&[u8]]); 2] = [
        (
            "multivision",
            &[b"\xF5\x88\x01\xFE\x32\x0D", b"\xF5\x88\x01\xFE\x33\x0F"],
        ),
        ("sirius", &[b"\x0F001CTMW\x0D\x0F\x0D0\x0D"]),
    ];
    for (name, frames) in cases {
        let (mut rig, _) = before_the_turn(name, (13.0 * 60.0 + 15.0) * 60.0 + 13.0, 0);
        let reports = rig.send(vec![Change {
            id: id(1),
            setting: rig.setting("clock"),
            value: None,
        }]);
        assert_eq!(reports[0].outcome, Outcome::Verified);
        assert_eq!(rig.wire()[..frames.len()], *frames);
    }
}

#[test]
fn a_clock_is_set_right_across_the_turn_of_a_minute_an_hour_and_a_day() {
    let turns = FAMILIES
        .into_iter()
        .flat_map(|name| [45_060.0, 46_800.0, DAY].map(|turn| (name, turn)));
    for (name, turn) in turns {
        for fault in ["slow=0", "lose-request@1", "lose-reply@2", "late=900"] {
            for lead in (90..260).step_by(4).chain((300..4000).step_by(200)) {
                let (mut rig, start) = before_the_turn(name, turn, lead);
                rig.inflict(fault);
                let changes = ids("1-2").into_iter().map(|id| Change {
                    id,
                    setting: rig.setting("clock"),
                    value: None,
                });
                let reports = rig.send(changes.collect());
                let case = format!(
                    "{name}, {fault}, {lead} ms before {turn}: {:?}",
                    lines(&reports)
                );
                assert!(
                    reports
                        .iter()
                        .all(|report| report.outcome == Outcome::Verified),
                    "{case}"
                );
                let last_minute = rig
                    .sent
                    .iter()
                    .rfind(|(_, it)| it.starts_with(b"\xF5\x88\x01\xFE\x33"));
                if let Some((at, frame)) = last_minute {
                    assert_eq!(
                        u64::from(frame[5]),
                        (start + at.as_secs_f64() - 1e-6) as u64 / 60 % 60,
                        "{case}"
                    );
                }
                rig.chain.heal();
                rig.pass(secs(2));
                assert!(
                    is_on_time(&mut rig, 1, start) && is_on_time(&mut rig, 2, start),
                    "{case}"
                );
            }
        }
    }
}

#[test]
fn the_wildcard_sets_every_clock_right_across_the_turn_of_an_hour() {
    for lead in (0..4000).step_by(50) {
        let (mut rig, start) = before_the_turn("multivision", 46_800.0, lead);
        let clock = rig.setting("clock");
        assert_eq!(
            rig.run(async move |bus| write_to_all(&bus, &clock, None).await)
                .outcome,
            Outcome::Sent
        );
        assert!(is_on_time(&mut rig, 2, start), "{lead} ms before");
    }
}

#[test]
fn a_clock_that_is_read_in_two_parts_is_never_an_hour_out() {
    let mut seen = std::collections::BTreeSet::new();
    for wait in (59_900..60_020).step_by(3) {
        let mut rig = Rig::new("multivision", "1", &[]);
        rig.write("1", &[("clock", "12:59")]);
        rig.pass(ms(wait));
        seen.extend(lines(&rig.read("1", &["clock"])));
    }
    assert_eq!(
        Vec::from_iter(seen),
        ["1 clock 12:59 ok", "1 clock 13:00 ok"]
    );
}
