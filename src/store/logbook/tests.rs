//! What a logbook keeps, and what it does when it cannot.

mod frozen;

use std::time::Instant;

use super::backlog::{Backlog, MOST_WEIGHT};
use super::*;
use crate::site::record::{
    ChargeNotes, DisplayName, EntryKind, Given, HistoryEntry, IncidentId, Instruction, Sample,
};
use crate::store::samples::Tally;
use crate::store::{FILE, Troubles};

const DAY: i64 = 86_400;

/// From a midnight in UTC.
fn at(second: i64) -> Timestamp {
    Timestamp::from_second(20_833 * DAY + second).unwrap()
}

fn open(folder: &Path) -> Logbook {
    Store::in_folder(folder).logbook("museum.ron".as_ref())
}

fn given(second: i64, instruction: Instruction) -> Given {
    Given {
        time: at(second),
        instruction,
        is_done: false,
    }
}

fn level(wall: &str, percent: u8) -> Given {
    given(
        0,
        Instruction::Level {
            wall: wall.into(),
            percent,
        },
    )
}

fn displays(count: usize) -> Vec<DisplayName> {
    let name = |at: usize| DisplayName {
        link: format!("gateway://192.0.2.{}:4001", at / 91),
        id: (at % 91 + 1) as u8,
    };
    (0..count).map(name).collect()
}

fn entry(kind: EntryKind, start: i64, end: Option<i64>, text: &str) -> HistoryEntry {
    HistoryEntry {
        start: at(start),
        end: end.map(at),
        wall: Some("Lobby".into()),
        kind,
        displays: displays(2),
        text: text.into(),
    }
}

fn order(second: i64, subject: &str, text: &str) -> Record {
    Record::Order {
        entry: entry(EntryKind::Order, second, Some(second), text),
        subject: subject.into(),
    }
}

fn incident(id: i64, start: i64, end: Option<i64>) -> Record {
    Record::Incident {
        id: IncidentId(id),
        entry: entry(EntryKind::Hot, start, end, &id.to_string()),
        tell: true,
    }
}

fn samples(second: i64, displays: &[DisplayName]) -> Record {
    let hour = second % DAY / 3600;
    let sample = |display: &DisplayName| Sample {
        display: display.clone(),
        celsius: Some(20.0 + hour as f64),
        is_on: Some(hour < 8),
    };
    Record::Samples(at(second), displays.iter().map(sample).collect())
}

fn texts(logbook: &Logbook, since: i64) -> Vec<String> {
    let past = logbook.past(at(since), at(0)).unwrap();
    past.entries.into_iter().map(|it| it.text).collect()
}

#[test]
fn the_next_program_recollects_the_last_of_each_subject_in_order() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(open(folder.path()).recollect(), Some(Memory::default()));
    assert!(!folder.path().join(FILE).exists());
    let notes = ChargeNotes {
        followed: [("A".into(), at(1))].into(),
        ..ChargeNotes::default()
    };
    let mut records = [level("A", 1), level("B", 2), level("a", 3)]
        .map(Record::Given)
        .to_vec();
    records.extend([
        Record::Done(level("B", 0).instruction.subject()),
        Record::Notes(notes.clone()),
    ]);
    records.extend([
        incident(1, 0, None),
        incident(2, 0, None),
        incident(1, 0, Some(9)),
    ]);
    let mut unstored = Memory::default();
    for record in records.clone() {
        backlog::apply(record, &mut unstored);
    }
    open(folder.path()).write(records);
    let expected = Memory {
        given: vec![
            Given {
                is_done: true,
                ..level("B", 2)
            },
            level("a", 3),
        ],
        incidents: vec![(IncidentId(2), entry(EntryKind::Hot, 0, None, "2"), true)],
        notes,
    };
    assert_eq!(unstored, expected);
    assert_eq!(open(folder.path()).recollect(), Some(expected));
    let other = Store::in_folder(folder.path()).logbook("other.ron".as_ref());
    assert_eq!(other.recollect(), Some(Memory::default()));
}

#[test]
fn a_hold_goes_400_days_after_its_end() {
    let logbook = Logbook::in_memory();
    let hold = |day: i64| {
        given(
            day * DAY,
            Instruction::Hold {
                wall: "A".into(),
                until: at((day + 1) * DAY),
            },
        )
    };
    logbook.write([0, 5, 403].map(hold).map(Record::Given).to_vec());
    assert_eq!(logbook.recollect().unwrap().given, [5, 403].map(hold));
}

#[test]
fn only_another_programs_instruction_is_news_and_is_not_ended_unseen() {
    let folder = tempfile::tempdir().unwrap();
    let (ours, theirs) = (open(folder.path()), open(folder.path()));
    ours.write(vec![Record::Given(level("A", 1))]);
    ours.flush();
    assert!(!ours.has_news());
    theirs.write(vec![Record::Given(level("A", 2))]);
    theirs.flush();
    assert!(ours.has_news());
    for is_done in [false, true] {
        ours.write(vec![Record::Done(level("A", 0).instruction.subject())]);
        assert_eq!(
            ours.recollect().unwrap().given,
            [Given {
                is_done,
                ..level("A", 2)
            }]
        );
        assert!(!ours.has_news());
    }
}

#[test]
fn programs_that_make_the_store_and_write_at_once_lose_nothing() {
    let folder = tempfile::tempdir().unwrap();
    std::thread::scope(|scope| {
        for program in 0..4 {
            let logbook = open(folder.path());
            scope.spawn(move || {
                for wall in 0..5 {
                    logbook.write(vec![Record::Given(level(&format!("{program} {wall}"), 1))]);
                    logbook.flush();
                }
            });
        }
    });
    assert_eq!(open(folder.path()).recollect().unwrap().given.len(), 20);
}

#[test]
fn a_line_leads_to_the_project_that_used_it_last() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::in_folder(folder.path());
    for name in ["a.ron", "b.ron"] {
        std::fs::write(folder.path().join(name), "").unwrap();
        let logbook = store.logbook(&folder.path().join(name));
        logbook.claim_lines(&["COM3".into(), name.into()]);
        logbook.set_setting("name", Some(name)).unwrap();
    }
    let name = |via| store.logbook_of_line(via)?.setting("name");
    assert_eq!(
        ["COM3", "a.ron", "COM4"].map(name),
        [Some("b.ron".into()), Some("a.ron".into()), None]
    );
}

#[test]
fn a_slider_is_one_row_and_what_was_still_open_is_listed() {
    let logbook = Logbook::in_memory();
    logbook.write(vec![
        incident(1, 0, Some(50)),
        incident(2, 1, Some(150)),
        incident(3, 2, None),
    ]);
    logbook.write(
        [(100, "10"), (104, "20"), (108, "30"), (120, "40")]
            .map(|(at, text)| order(at, "level", text))
            .to_vec(),
    );
    assert_eq!(texts(&logbook, 60), ["2", "3", "30", "40"]);
    logbook.with(|store, _| history::trim(store, 1, 1)).unwrap();
    assert_eq!(texts(&logbook, 0), ["2", "3", "40"]);
}

#[test]
fn a_stop_or_a_sleep_leaves_a_gap_and_a_handover_does_not() {
    let logbook = Logbook::in_memory();
    for (second, is_start) in [
        (0, true),
        (30, false),
        (75, false),
        (80, true),
        (4000, false),
    ] {
        logbook.note_watch(at(second), is_start);
    }
    // A start with no clock, which is set later.
    logbook.note_watch(Timestamp::UNIX_EPOCH, true);
    logbook.note_watch(at(5000), false);
    let gaps = |now| {
        let past = logbook.past(at(0), at(now)).unwrap();
        assert_eq!(past.watched_from, Some(at(0)));
        past.entries
            .iter()
            .map(|it| (it.start, it.end))
            .collect::<Vec<_>>()
    };
    let closed =
        [(75, 80), (80, 4000), (4000, 5000)].map(|(start, end)| (at(start), Some(at(end))));
    assert_eq!(gaps(5030), closed);
    assert_eq!(gaps(6000), [&closed[..], &[(at(5000), None)]].concat());
}

#[test]
fn samples_thin_out_with_age_and_keep_their_sum_and_their_peak() {
    let (logbook, displays) = (Logbook::in_memory(), displays(2));
    logbook.write(
        (0..40 * 144)
            .map(|step| samples(step * 600, &displays))
            .collect(),
    );
    // A restart samples the last period again.
    logbook.write(vec![samples(40 * DAY - 1, &displays)]);
    let days = logbook
        .periods(at(0), Duration::from_hours(24), &displays)
        .unwrap();
    assert!(days.len() == 40 && days.iter().all(|it| it.tallies == days[0].tallies));
    let periods = logbook
        .periods(at(0), Duration::ZERO, &displays[1..])
        .unwrap();
    let tallies = || periods.iter().map(|it| it.tallies[0].unwrap());
    let (on, off): (Duration, Duration) = (
        tallies().map(Tally::time_on).sum(),
        tallies().map(Tally::time_off).sum(),
    );
    assert_eq!(
        (on, off),
        (Duration::from_hours(40 * 8), Duration::from_hours(40 * 16))
    );
    assert_eq!(periods[0].span, Duration::from_hours(24));
    assert_eq!(tallies().next().unwrap().highest_celsius(), Some(43.0));
    assert!(periods.len() < 1300 && periods[periods.len() - 432].span == Duration::from_mins(10));
}

#[test]
fn what_a_damaged_store_refused_is_named_once_and_stored_after_the_cure() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(FILE), [0x5A; 4096]).unwrap();
    let store = Store::in_folder(folder.path());
    let logbook = store.logbook("museum.ron".as_ref());
    logbook.write(vec![Record::Given(level("A", 1)), order(0, "level", "10")]);
    assert_eq!((logbook.recollect(), store.archive_trouble()), (None, None));
    assert!(
        logbook.is_failing()
            && store
                .trouble()
                .unwrap()
                .contains("History are not being recorded")
    );
    logbook.flush();
    assert_eq!(store.trouble(), None);
    std::fs::remove_file(folder.path().join(FILE)).unwrap();
    drop(logbook);
    assert_eq!(texts(&open(folder.path()), 0), ["10"]);
}

#[cfg(unix)]
#[test]
fn a_store_that_is_deleted_and_made_anew_is_followed() {
    let folder = tempfile::tempdir().unwrap();
    let running = open(folder.path());
    for name in ["old", "new"] {
        open(folder.path()).set_setting("name", Some(name)).unwrap();
        assert_eq!(running.setting("name").unwrap(), name);
        running.write(vec![order(0, name, name)]);
        // The first try finds that the file has gone.
        running.flush();
        assert_eq!(texts(&running, 0), [name]);
        std::fs::remove_file(folder.path().join(FILE)).unwrap();
    }
}

#[test]
fn what_cannot_be_written_is_still_recollected() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let logbook = open(&file.path().join("no folder"));
    logbook.write(vec![Record::Given(level("A", 1))]);
    assert_eq!(logbook.recollect().unwrap().given, [level("A", 1)]);
}

#[test]
fn trouble_that_comes_and_goes_is_told_once_an_hour() {
    let (mut troubles, start) = (Troubles::default(), Instant::now());
    let error = StoreError::new("store".as_ref(), Trouble::Newer);
    let told = (0..300).filter(|minute| {
        if *minute < 130 {
            troubles.note_logbook_works();
        }
        troubles.note_of_logbook(&error, start + Duration::from_mins(*minute));
        troubles.take_of_logbook().is_some()
    });
    assert_eq!(told.collect::<Vec<_>>(), [0, 60, 120, 180]);
}

#[test]
fn a_backlog_stays_small_and_gives_up_samples_first() {
    let (mut backlog, displays) = (Backlog::default(), displays(1000));
    backlog.push(Note::Record(incident(1, 0, None)));
    for step in 0..300 {
        backlog.push(Note::Record(Record::Given(level("A", 1))));
        backlog.push(Note::Record(samples(step * 600, &displays)));
        backlog.shrink();
    }
    assert!(backlog.notes().count() < 2 * MOST_WEIGHT / 100);
    assert!(matches!(
        backlog.notes().next(),
        Some(Note::Record(Record::Incident { .. }))
    ));
}

#[cfg(unix)]
#[test]
fn the_store_is_for_the_user_alone_and_forgets_a_removed_secret() {
    use std::os::unix::fs::PermissionsExt as _;

    let parent = tempfile::tempdir().unwrap();
    let (folder, file) = (
        parent.path().join("new"),
        parent.path().join("new").join(FILE),
    );
    let mode = |path: &Path| path.metadata().unwrap().permissions().mode() & 0o777;
    open(&folder)
        .add_alert_address("https://chat.example/SECRET")
        .unwrap();
    assert_eq!((mode(&folder), mode(&file)), (0o700, 0o600));
    std::fs::set_permissions(&file, std::fs::Permissions::from_mode(0o644)).unwrap();
    let logbook = open(&folder);
    logbook
        .remove_alert_address(logbook.alert_addresses().unwrap()[0].id)
        .unwrap();
    assert_eq!(mode(&file), 0o600);
    assert!(!String::from_utf8_lossy(&std::fs::read(&file).unwrap()).contains("SECRET"));
}

#[test]
#[ignore = "a measurement, which takes a minute"]
fn size_of_a_year() {
    for (count, walls) in [(36, 1), (1000, 28)] {
        let (folder, displays) = (tempfile::tempdir().unwrap(), displays(count));
        let logbook = open(folder.path());
        // Each wall has four orders and an incident a day.
        for day in 0..410 {
            let mut records: Vec<_> = (0..144)
                .map(|step| samples(day * DAY + step * 600, &displays))
                .collect();
            for step in 0..walls * 5 {
                let (second, text) = (
                    day * DAY + step * 60,
                    "Lobby: the schedule recalled Morning.",
                );
                let incident = incident(second, second, Some(second + 30));
                records.push(if step % 5 == 0 {
                    incident
                } else {
                    order(second, "recall lobby morning", text)
                });
            }
            for part in records.chunks(72) {
                logbook.write(part.to_vec());
                logbook.flush();
            }
        }
        let megabytes = folder.path().join(FILE).metadata().unwrap().len() as f64 / 1e6;
        println!("{count} displays: {megabytes:.1} MB");
        assert!(megabytes < 2.0 + count as f64 * 0.03);
    }
}
