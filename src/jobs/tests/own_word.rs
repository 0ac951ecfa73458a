//! Each display speaks for itself: what one ignores says nothing of the next.

use super::*;
use crate::model::Value;
use crate::project::{Backup, Saved};

const LAST_YEAR: &str = "2020-06-01T12:00:00Z";

fn causes(reports: &[Report]) -> Vec<Option<Cause>> {
    reports.iter().map(|it| it.cause.clone()).collect()
}

fn reads_of(rig: &mut Rig, display: u8) -> Vec<Report> {
    let items = everything(&rig.chain.model, &[id(display)]);
    let job = rig.begin(Priority::Job, async move |bus, tell| {
        read_all(bus, &items, tell).await;
    });
    rig.finish(&job)
}

fn old_backup() -> Backup {
    Backup {
        taken: LAST_YEAR.parse().unwrap(),
        values: [("dimming".into(), Saved::read(Value::whole(40)))].into(),
    }
}

#[test]
fn displays_in_standby_hide_nothing_of_their_neighbours() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-4", &["standby-power-only", "stuck@3"]);
        rig.preset(1, "power", "off");
        rig.preset(2, "power", "off");
        let reports = rig.read("1-3", &["dimming"]);
        assert_eq!(
            lines(&reports),
            [
                "1 dimming - no-reply",
                "2 dimming - no-reply",
                "3 dimming 80 ok"
            ]
        );
        assert!(explain(&reports[0]).starts_with("Display 1 on COM3"));
        assert!(explain(&reports[0]).contains("in standby"));
        let applied = rig.apply("2x2");
        assert!(outcomes(&applied, 3).contains(&Outcome::Mismatch), "{name}");
        assert!(outcomes(&applied, 4).contains(&Outcome::Verified), "{name}");
    }
}

#[test]
fn standby_that_a_scan_has_seen_explains_an_ignored_write() {
    for name in ["multivision", "panoramic"] {
        let mut rig = Rig::new(name, "1-3", &["standby-power-only"]);
        rig.preset(2, "power", "off");
        rig.scan();
        let change = |display| Change {
            id: id(display),
            setting: rig.setting("dimming"),
            value: Some(Value::whole(40)),
        };
        let changes = [1, 2, 3].map(change);
        let job = rig.begin(Priority::Job, async move |bus, tell| {
            write_all(bus, &changes, WriteOptions::FULL, tell).await;
        });
        let reports = rig.finish(&job);
        assert_eq!(causes(&reports), [Some(Cause::Standby), None, None]);
        assert!(explain(&reports[0]).starts_with("Display 2 on COM3 is in standby"));
    }
}

#[test]
fn a_display_in_standby_costs_a_few_time_outs_gets_no_backup_and_is_read_once_it_is_on() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1", &["standby-power-only"]);
        rig.preset(1, "power", "off");
        let reads = reads_of(&mut rig, 1);
        assert!(rig.elapsed() < secs(10), "{:?}", rig.elapsed());
        let backup = assemble_backup(&model(name), &reads, |_| None, Some(&old_backup()));
        assert_eq!(backup, None);
        rig.preset(1, "power", "on");
        assert_eq!(lines(&rig.read("1", &["dimming"])), ["1 dimming 80 ok"]);
    }
}

#[test]
fn a_unit_that_lacks_a_read_is_named_and_its_neighbours_are_verified() {
    for (name, older) in FAMILIES.into_iter().flat_map(|name| [(name, 1), (name, 2)]) {
        let mut rig = Rig::new(name, "1-3", &[&format!("lacks-read=dimming@{older}")]);
        for report in rig.write("1-3", &[("dimming", "9")]) {
            if report.to.number() == older {
                let expected = format!("Display {older} on COM3 does not report Dimming.");
                assert_eq!(explain(&report), expected);
            } else {
                assert_eq!(report.outcome, Outcome::Verified);
            }
        }
    }
}

#[test]
fn a_link_stops_asking_after_two_displays_that_are_on_and_says_so() {
    let mut rig = Rig::new("multivision", "1-9", &["no-read-back"]);
    let reports = rig.write("1-9", &[("dimming", "9")]);
    assert!(reports.iter().all(|it| it.outcome == Outcome::Acknowledged));
    assert_eq!(
        explain_all(&reports, &"COM3".parse::<crate::link::Endpoint>().unwrap()),
        [
            "Display 1 on COM3 does not report Dimming.",
            "Display 2 on COM3 does not report Dimming.",
            "Displays 1 and 2 on COM3 do not report Dimming, so the others were not asked."
        ]
    );
    assert_eq!(rig.times_sent(b"\xF4\x89\x03\xFE\x3B"), 0);
    assert!(rig.elapsed() < secs(8), "{:?}", rig.elapsed());
    assert_eq!(rig.presences(1), [Presence::Answering]);
}

#[test]
fn a_model_that_cannot_report_power_has_every_display_asked() {
    let mut rig = Rig::new("sirius", "1-3", &["lacks-read=dimming@1-2"]);
    assert_eq!(
        causes(&rig.read("1-3", &["dimming"])),
        [Some(Cause::Unreadable), Some(Cause::Unreadable), None]
    );
}

#[test]
fn a_read_that_was_answered_now_or_in_a_backup_is_asked_of_every_display() {
    for name in ["multivision", "panoramic"] {
        let mut rig = Rig::new(name, "1-4", &["lacks-read=dimming@2-3"]);
        assert_eq!(lines(&rig.read("1-4", &["dimming"]))[3], "4 dimming 80 ok");

        let mut rig = Rig::new(name, "1-3", &["lacks-read=dimming@1-2"]);
        let mut project = rig.project("3x1");
        project.links[0].displays[2].backup = Some(old_backup().into());
        let known = project.links[0].reads_in_backups();
        rig.run(async move |bus| recall_reads(&bus, &known));
        let reports = rig.read("1-3", &["input", "dimming"]);
        assert_eq!(lines(&reports)[5], "3 dimming 80 ok");
    }
}

#[test]
fn a_kept_value_keeps_its_own_date_from_backup_to_backup() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1", &["lacks-read=dimming"]);
        let link = Config::new("COM3".parse().unwrap(), model(name));
        let mut backup = old_backup();
        for _ in 0..2 {
            let reads = reads_of(&mut rig, 1);
            backup = assemble_backup(&link.model, &reads, |_| None, Some(&backup)).unwrap();
            let kept = Saved {
                kept_from: LAST_YEAR.parse().ok(),
                ..Saved::read(Value::whole(40))
            };
            assert_eq!(backup.values["dimming"], kept);
            assert_eq!(backup.values["input"].kept_from, None);
            let omissions = backup_omissions(&link, &reads, &backup);
            assert_eq!(omissions[0], "Display 1 on COM3 does not report Dimming.");
            assert!(
                omissions[1].starts_with("Kept from 2020-06-0")
                    && omissions[1].ends_with("Dimming 40.")
            );
        }
    }
}
