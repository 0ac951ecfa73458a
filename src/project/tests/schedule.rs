//! The schedule: how it is read, when its events fall, and what edits do to it.

use jiff::Timestamp;

use super::*;
use crate::project::schedule::{Day, Days, TimeOfDay};

/// Frozen: every later release must open it whole.
const SAMPLE: &str = include_str!("../../../tests/samples/project-v3-schedule.ron");

fn with_schedule(schedule: &str) -> Project {
    let (head, _) = SAMPLE.split_once("    schedule: (").unwrap();
    open(&format!("{head} schedule: ({schedule}))"))
}

fn time(text: &str) -> Timestamp {
    text.parse().unwrap()
}

fn tell(project: &Project, events: impl Iterator<Item = Occurrence>) -> Vec<String> {
    let zone = project.schedule.time_zone();
    let line = |it: Occurrence| {
        let time = it.time.to_zoned_datetime(zone.clone());
        let wall = project.wall(it.wall).unwrap();
        format!(
            "{} {} {}",
            time.strftime("%F %H:%M%z"),
            wall.label(),
            it.scene
        )
    };
    events.map(line).collect()
}

fn coming(project: &Project, after: &str, most: usize) -> Vec<String> {
    tell(project, project.events_after(time(after)).take(most))
}

/// Two years of one wall.
fn life_of(project: &Project, wall: &str) -> Vec<(Timestamp, String)> {
    let key = project.find_wall(wall).unwrap().key;
    let events = project.events_after(time("2026-06-01T00:00Z"));
    let events = events.take_while(|it| it.time < time("2028-06-01T00:00Z"));
    events
        .filter(|it| it.wall == key)
        .map(|it| (it.time, it.scene))
        .collect()
}

#[test]
fn the_frozen_sample_opens_whole_and_saves_as_it_is() {
    let project = open(SAMPLE);
    assert!(project.walls[0].mend && !project.walls[1].mend);
    let evening = &project.walls[0].scenes[1];
    assert_eq!(
        (evening.icon, evening.key),
        (Some(SceneIcon::Moon), "E".parse().ok())
    );
    assert_eq!(
        project.walls[0].scenes[2].shown_icon(&project),
        SceneIcon::Power
    );
    assert_eq!(
        coming(&project, "2027-01-03T09:30+01", 6),
        [
            "2027-01-03 11:00+0100 Café Menu",
            "2027-01-03 16:00+0100 Lobby Evening",
            "2027-01-03 17:00+0100 Lobby Closed",
            "2027-01-03 17:00+0100 Café closed",
            "2027-01-04 11:00+0100 Café Menu",
            "2027-01-04 17:00+0100 Lobby Closed",
        ]
    );
    let again = project.lend_keys_to(open(&project.print().unwrap()));
    assert_eq!(again, project);
}

#[test]
fn each_addition_alone_takes_version_3() {
    let additions: [fn(&mut Project); 4] = [
        |it| it.walls[0].mend = true,
        |it| it.walls[0].scenes[0].icon = Some(SceneIcon::Sun),
        |it| it.walls[0].scenes[0].key = "7".parse().ok(),
        |it| it.schedule.zone = Some(jiff::tz::TimeZone::UTC),
    ];
    for add in additions {
        let mut project = open(VERSION_2);
        assert!(project.print().unwrap().contains("version: 2"));
        add(&mut project);
        let printed = project.print().unwrap();
        assert!(printed.contains("version: 3"));
        assert_eq!(open(&printed).print().unwrap(), printed);
    }
}

#[test]
fn times_days_and_dates_are_read_as_people_type_them() {
    fn read<T: std::str::FromStr + ToString>(table: &[(&str, &str)], bad: &str) {
        for (spellings, meant) in table {
            for typed in spellings.split('|').chain([*meant]) {
                let read = typed.parse::<T>().ok().map(|it| it.to_string());
                assert_eq!(read.as_deref(), Some(*meant), "{typed}");
            }
        }
        for typed in bad.split('|') {
            assert!(typed.parse::<T>().is_err(), "{typed}");
        }
    }
    read::<TimeOfDay>(
        &[
            (
                "9:30| 9.30 |0930|9h30|9:30 AM|09:30:00|9:30\u{202f}a.m.",
                "09:30",
            ),
            ("17|5pm|5:00 P.M.|17h", "17:00"),
            ("12 am|midnight|0:00", "00:00"),
            ("12pm|Noon", "12:00"),
        ],
        "|24:00|25:00|9:60|9:5|13 pm|0 am|-1:00|9:30:15|é|99999|+9",
    );
    read::<Days>(
        &[
            (
                "Mon-Fri|monday to friday|Mo – Fr|weekdays|Mon.-Fri.",
                "mon-fri",
            ),
            (
                "Sat,Sun|sat sun|Saturdays and Sundays|weekend|sat/sun,",
                "sat, sun",
            ),
            ("fri-mon", "mon, fri-sun"),
            ("Tues, Thurs", "tue, thu"),
            ("daily|sun-sat|Every day", "every day"),
        ],
        "|s|t|mon-|1-5|montag|mon-wed-fri|é",
    );
    read::<Day>(
        &[
            ("24 Dec|December 24th|12–24|24. december", "12-24"),
            ("2-29", "02-29"),
            ("2027-3-1|1 March 2027|Mar 1, 2027", "2027-03-01"),
            ("June 1 2027", "2027-06-01"),
        ],
        "|24-12|01/02|1.2.2027|01-03-2027|02-30|2027-02-29|27-03-01|0207-03-01|é-é",
    );
}

#[test]
fn a_mistake_is_named_with_its_line() {
    for (from, to, line, cause) in [
        ("Europe/Berlin", "Lisbon", 24, "as in Europe/Lisbon."),
        ("9:30", "9:75", 26, "\"9:75\" is no time of day."),
        (
            "Tue-Sun",
            "Tue-Son",
            26,
            "\"tue-son\" is no day of the week.",
        ),
        (
            "\"Morning\", wall: \"Lobby\"",
            "\"Morning\", wall: \"Hall\"",
            26,
            "There is no wall \"Hall\".",
        ),
        (
            "\"Morning\", wall: \"Lobby\"",
            "\"Menu\", wall: \"Lobby\"",
            26,
            "The wall \"Lobby\" has: Morning,",
        ),
        (
            "\"menu\"",
            "\"Lunch\"",
            27,
            "has: Morning, Evening, Closed, Menu, Full.",
        ),
        ("01-01", "2028-01-01", 32, "Give a year to both"),
        ("02-29", "02-30", 33, "\"02-30\" is no date."),
        (
            "2027-12-31\"",
            "2027-12-31\", to: \"2027-01-01\"",
            34,
            "comes before the first",
        ),
        ("23:59", "24:00", 36, "00:00 on the next day"),
        ("\"moon\"", "\"mars\"", 17, "Use one of: screen,"),
        ("key: \"e\"", "key: \"1\"", 17, "both have the key 1"),
    ] {
        let source = SAMPLE.replacen(from, to, 1);
        let complaint = Project::parse(&source, &Catalog::load(None)).unwrap_err();
        assert!(complaint.cause.contains(cause), "{complaint}");
        assert_eq!(complaint.line, Some(line), "{complaint}");
    }
    let many = "(at: \"9\", scene: \"Menu\"),".repeat(2001);
    let source = SAMPLE.replacen("events: []", &format!("events: [{many}]"), 1);
    let complaint = Project::parse(&source, &Catalog::load(None)).unwrap_err();
    assert!(complaint.cause.contains("at most 2000"), "{complaint}");
}

#[test]
fn exceptions_replace_the_week_and_the_later_one_wins() {
    let project = open(SAMPLE);
    assert_eq!(
        coming(&project, "2027-12-23T17:00+01", 3),
        [
            "2027-12-31 20:00+0100 Lobby Morning",
            "2027-12-31 23:59+0100 Lobby Closed",
            "2028-01-02 09:30+0100 Lobby Morning",
        ]
    );
    assert_eq!(
        coming(&project, "2028-02-29T00:00+01", 1),
        ["2028-02-29 12:00+0100 Café Menu"]
    );
    assert_eq!(
        coming(&project, "2027-02-28T18:00+01", 1),
        ["2027-03-01 11:00+0100 Café Menu"]
    );
}

#[test]
fn a_skipped_time_happens_when_the_gap_ends_and_a_doubled_one_the_first_time() {
    let project = with_schedule(
        r#"zone: "europe/berlin", events: [(at: "2:40", scene: "Evening"), (at: "2:00", scene: "Morning")]"#,
    );
    assert_eq!(
        coming(&project, "2027-03-28T00:00+01", 2),
        [
            "2027-03-28 03:00+0200 Lobby Morning",
            "2027-03-28 03:00+0200 Lobby Evening"
        ]
    );
    assert_eq!(
        coming(&project, "2027-10-31T02:10+02", 2),
        [
            "2027-10-31 02:40+0200 Lobby Evening",
            "2027-11-01 02:00+0100 Lobby Morning"
        ]
    );
    let last = project.events_until(time("2027-10-31T02:10+01")).take(1);
    assert_eq!(
        tell(&project, last),
        ["2027-10-31 02:40+0200 Lobby Evening"]
    );
}

#[test]
fn looking_back_is_the_reverse_of_looking_ahead() {
    let project = open(SAMPLE);
    let (start, end) = (time("2027-03-01T00:00Z"), time("2028-02-29T12:00+01"));
    let ahead: Vec<_> = project
        .events_after(start)
        .take_while(|it| it.time <= end)
        .collect();
    let mut back: Vec<_> = project
        .events_until(end)
        .take_while(|it| it.time > start)
        .collect();
    back.reverse();
    assert!(ahead.len() > 1000 && ahead == back);
    let oldest = project.events_until(time("2040-01-01T00:00Z")).last();
    assert_eq!(
        tell(&project, oldest.into_iter()),
        ["2027-12-31 20:00+0100 Lobby Morning"]
    );
}

#[test]
fn the_events_end_when_no_more_can_come() {
    let once = r#"(from: "2150-01-01", events: [(at: "9", scene: "Menu")])"#;
    let weekly = r#"events: [(at: "9", scene: "Menu")]"#;
    for (schedule, count) in [
        (String::new(), 0),
        (format!("exceptions: [{once}]"), 1),
        (
            format!(r#"{weekly}, exceptions: [(from: "01-01", to: "12-31"), {once}]"#),
            1,
        ),
    ] {
        let project = with_schedule(&schedule);
        assert_eq!(
            project.events_after(time("2027-01-01T00:00Z")).count(),
            count
        );
    }
    let project = open(SAMPLE);
    assert_eq!(project.events_after(Timestamp::MAX).count(), 0);
    assert_eq!(project.events_until(Timestamp::MIN).count(), 0);
}

#[test]
fn events_follow_a_renamed_scene_on_its_own_wall_only() {
    for (old, new) in [
        ("Closed", "Night"),
        ("Evening", "Menu"),
        ("Morning", "Open"),
    ] {
        let mut project = open(SAMPLE);
        let (lobby, cafe) = (life_of(&project, "Lobby"), life_of(&project, "Café"));
        let scene = project.walls[0].recallable(old).unwrap().to_scene();
        let renamed = Scene {
            name: new.into(),
            ..scene
        };
        project.first_wall_mut().replace_scene(old, renamed);
        project.walls[0].name = "Hall".into();
        let project = open(&project.print().unwrap());
        assert_eq!(life_of(&project, "Café"), cafe);
        let hall = life_of(&project, "Hall");
        let mut followed = lobby
            .into_iter()
            .map(|(time, it)| (time, it.replace(old, new)));
        assert!(followed.all(|it| hall.contains(&it)), "{old}");
    }
}

#[test]
fn a_deleted_scene_or_wall_takes_only_its_own_events() {
    let mut project = open(SAMPLE);
    let cafe = life_of(&project, "Café");
    assert_eq!(project.schedule.uses(&project.walls[0], "Closed"), 2);
    project.first_wall_mut().remove_scene("Closed");
    project.check().unwrap();
    assert_eq!(life_of(&project, "Café"), cafe);
    project.remove_wall(project.walls[0].key);
    assert_eq!(life_of(&open(&project.print().unwrap()), "Café"), cafe);
    assert_eq!(project.schedule.all_events().count(), 3);
}

#[test]
fn imported_walls_keep_their_schedule_and_leave_ours_alone() {
    let mut project = open(SAMPLE);
    let other = with_schedule(
        r#"zone: "Europe/Berlin", events: [(at: "8", scene: "Morning"), (at: "22", scene: "Closed")],
        exceptions: [(from: "05-01"), (from: "02-29", events: [(at: "7", scene: "Menu")])]"#,
    );
    let ours = life_of(&project, "Lobby");
    project.import(&other, "");
    let project = open(&project.print().unwrap());
    assert_eq!(life_of(&project, "Lobby"), ours);
    assert_eq!(life_of(&project, "Lobby 2"), life_of(&other, "Lobby"));
    assert_eq!(life_of(&project, "Café 2"), life_of(&other, "Café"));
}
