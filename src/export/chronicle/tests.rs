//! A night at a site with two walls, in the view's terms and in the report.

use super::*;
use crate::export::Handover;
use crate::model::Catalog;
use crate::site::record::{IncidentId, Record, Sample};

const SITE: &str = r#"(version: 3, name: "Museum",
    links: [(via: "COM3", model: "multivision", displays: [
        (id: 1, wall: "Lobby", cell: (1, 1)), (id: 2, wall: "Lobby", cell: (2, 1)), (id: 3, wall: "Shop", cell: (1, 1))])],
    walls: [(name: "Lobby", columns: 2, rows: 1), (name: "Shop", columns: 1, rows: 1)],
    schedule: (zone: "Europe/Berlin"))"#;

/// From midnight in Berlin, on Friday 15 January 2027.
fn at(minute: i64) -> Timestamp {
    Timestamp::from_second(20_833 * 86_400 - 3600 + minute * 60).unwrap()
}

fn display(id: u8) -> DisplayName {
    DisplayName {
        link: "COM3".into(),
        id,
    }
}

fn site() -> Project {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, SITE).unwrap();
    Project::open(file.path(), &Catalog::load(None)).unwrap()
}

/// Until 06:00. The lobby is on until midnight, the shop never, and nobody watches from 02:00 to 03:00.
fn night() -> Logbook {
    let logbook = Logbook::in_memory();
    for minute in (-1200..=120).chain(180..360) {
        logbook.note_watch(at(minute), false);
        let sample = |id| Sample {
            display: display(id),
            celsius: Some(30.0 + f64::from(id)),
            is_on: Some(id < 3 && minute < 0),
        };
        if minute % 10 == 0 && minute != 120 {
            logbook.write(vec![Record::Samples(
                at(minute),
                [1, 2, 3].map(sample).to_vec(),
            )]);
        }
    }
    let incident = |id: u8, wall: &str, end: Option<i64>| Record::Incident {
        id: IncidentId(id.into()),
        entry: HistoryEntry {
            start: at(-360),
            end: end.map(at),
            wall: Some(wall.into()),
            kind: EntryKind::Silent,
            displays: vec![display(id)],
            text: format!("<b>{id}</b> is silent."),
        },
        tell: false,
    };
    logbook.write(vec![
        incident(1, "Its old name", Some(0)),
        incident(3, "shop", None),
    ]);
    logbook
}

#[test]
fn a_night_is_laid_out_wall_by_wall() {
    let (project, logbook) = (site(), night());
    let read = |only| Chronicle::read(&logbook, &project, only, 1, at(359)).unwrap();
    let all = read(None);
    assert_eq!(
        all.summary,
        (
            Severity::Bad,
            "2 incidents, 1 not ended. Not watched for 1 h.".into()
        )
    );
    let hours = |span: &Range<f32>| [span.start, span.end].map(|it| (it * 24.0).round() as u8);
    let lobby = &all.strips[0];
    let power: Vec<_> = lobby
        .trace
        .power
        .iter()
        .map(|(span, share)| (hours(span), *share))
        .collect();
    assert_eq!(power, [([0, 18], 1.0), ([18, 20], 0.0), ([21, 24], 0.0)]);
    let spans = |rows: &[usize]| {
        rows.iter()
            .map(|at| hours(&all.axis.span(&all.entries[*at])))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        [&lobby.incidents, &all.strips[1].incidents, &all.gaps].map(|it| spans(it)),
        [[[12, 18]], [[12, 24]], [[20, 21]]]
    );
    assert!(all.axis.marks().contains(&(0.75, "Fri 15".into())));
    assert_eq!(all.axis.when(at(-360)), "Yesterday 18:00");

    let own = read(Some(lobby.wall));
    assert_eq!(
        own.summary.1,
        "1 incident, which has ended. Not watched for 1 h."
    );
    assert_eq!(
        own.trace.peak().map(|it| (it.coolest, it.warmest)),
        Some((31.0, 32.0))
    );
    assert_eq!(own.trace.heat_runs().count(), 2);
    let days: Vec<_> = own
        .hours_on
        .iter()
        .map(|(_, hours)| hours.map(f32::round))
        .collect();
    assert_eq!(days, [None, None, None, None, None, Some(20.0), Some(0.0)]);
}

#[test]
fn a_quiet_time_is_good_only_if_it_was_watched() {
    let (project, logbook) = (site(), Logbook::in_memory());
    let gravity = |minute| {
        Chronicle::read(&logbook, &project, None, 1, at(minute))
            .unwrap()
            .summary
            .0
    };
    assert_eq!(gravity(0), Severity::Info);
    (0..1500).for_each(|minute| logbook.note_watch(at(minute), false));
    assert_eq!(
        [600, 1499, 1600].map(gravity),
        [Severity::Info, Severity::Good, Severity::Info]
    );
}

#[test]
fn the_report_has_the_history_as_text_if_there_is_any() {
    let project = site();
    let page = |logbook: &Logbook, only| {
        let mut handover = Handover::new(
            &project,
            only,
            None,
            &at(359).to_zoned_datetime(TimeZone::UTC),
        );
        handover.add_history(logbook, at(359));
        handover.html()
    };
    assert!(!page(&Logbook::in_memory(), None).contains("<h2>History"));
    let lobby = page(&night(), Some(project.first_wall().key));
    assert!(
        lobby.contains("&lt;b&gt;1&lt;/b&gt; is silent.") && lobby.contains("2027-01-14 18:00")
    );
    assert!(!lobby.contains("&lt;b&gt;3") && !lobby.contains("Shop"));
}
