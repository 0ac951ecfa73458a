//! A year of a small museum, with all that can go wrong while nobody is there.
//!
//! The lines are played around each event and each mishap, and the hours between are skipped. What
//! the walls should be is worked out here by plain arithmetic, with no help from the site.

use std::collections::BTreeMap;

use jiff::civil::{Date, Weekday, date};
use jiff::{SignedDuration, Timestamp};

use super::Building;
use crate::site::record::EntryKind;
use crate::site::{Order, WallState};

/// The cafe's displays cannot report their power, are silent in standby and take a while to start.
const MUSEUM: &str = r#"(version: 3,
    links: [
        (via: "gateway://127.0.0.1:1", model: "multivision", displays: [
            (id: 1, wall: "Lobby", cell: (1, 1)), (id: 2, wall: "Lobby", cell: (2, 1))]),
        (via: "gateway://127.0.0.1:2", model: "sirius", displays: [
            (id: 1, wall: "Cafe", cell: (1, 1)), (id: 2, wall: "Cafe", cell: (1, 2))])],
    walls: [
        (name: "Lobby", columns: 2, rows: 1, mend: true, layouts: [(name: "Full", zones: [()])], scenes: [
            (name: "Open", layout: "Full", level: 90, set: {"power": "on", "input": "dp"}),
            (name: "Closed", set: {"power": "off"})]),
        (name: "Cafe", columns: 1, rows: 2, layouts: [(name: "Full", zones: [()])], scenes: [
            (name: "Open", layout: "Full", level: 90, set: {"power": "on", "input": "dp1"}),
            (name: "Closed", set: {"power": "off"})])],
    schedule: (zone: "Europe/Berlin",
        events: [
            (at: "2:30", days: "sun", scene: "Open"), (at: "4:00", days: "sun", scene: "Closed"),
            (at: "9:30", days: "tue-sun", scene: "Open"), (at: "17:00", days: "tue-sun", scene: "Closed")],
        exceptions: [(name: "Christmas", from: "12-24", to: "12-26", events: [])]))"#;

/// In 2027, Berlin's clocks skip from 2:00 to 3:00 on 28 March, and go back from 3:00 on 31 October.
fn in_utc(day: Date, minutes: i64) -> Timestamp {
    let is_skipped = day == date(2027, 3, 28) && (120..180).contains(&minutes);
    let minutes = if is_skipped { 180 } else { minutes };
    let summer = (date(2027, 3, 28), 180)..(date(2027, 10, 31), 180);
    let offset = if summer.contains(&(day, minutes)) {
        120
    } else {
        60
    };
    let midnight: Timestamp = format!("{day}T00:00:00Z").parse().unwrap();
    midnight + SignedDuration::from_mins(minutes - offset)
}

/// Each with whether it opens.
fn events() -> Vec<(Timestamp, bool)> {
    let mut events = Vec::new();
    let mut day = date(2027, 1, 1);
    while day.year() == 2027 {
        let hours: &[(i64, bool)] = match day.weekday() {
            _ if day.month() == 12 && (24..=26).contains(&day.day()) => &[],
            Weekday::Monday => &[],
            Weekday::Sunday => &[(150, true), (240, false), (570, true), (1020, false)],
            _ => &[(570, true), (1020, false)],
        };
        events.extend(
            hours
                .iter()
                .map(|(minutes, opens)| (in_utc(day, *minutes), *opens)),
        );
        day = day.tomorrow().unwrap();
    }
    events
}

struct Year {
    building: Building,
    random: fastrand::Rng,
    is_open: bool,
    /// Of the lobby. The cafe's is always the schedule's.
    level: u8,
    /// The incidents that there should have been so far.
    faults: Vec<EntryKind>,
}

impl Year {
    fn value(&self, link: usize, id: u8, setting: &str) -> Option<String> {
        let (column, row) = if link == 0 { (id, 1) } else { (1, id) };
        let (columns, rows) = if link == 0 { (2, 1) } else { (1, 2) };
        Some(match setting {
            "power" => if self.is_open { "on" } else { "off" }.into(),
            _ if !self.is_open => return None,
            "input" => ["dp", "dp1"][link].into(),
            "dimming" => if link == 0 { self.level } else { 90 }.to_string(),
            "x-position" => column.to_string(),
            "y-position" => row.to_string(),
            "x-max" => columns.to_string(),
            "y-max" => rows.to_string(),
            "sequence" => id.to_string(),
            "x-gap" | "y-gap" => "0".into(),
            "wall" => "on".into(),
            _ => return None,
        })
    }

    /// Every write since the last call is one that the orders so far explain.
    fn explain_writes(&mut self) {
        for write in std::mem::take(&mut self.building.writes) {
            let wanted = self.value(write.link, write.id, &write.setting);
            assert_eq!(
                Some(&write.value),
                wanted.as_ref(),
                "{write:?} at {}",
                self.building.time()
            );
        }
    }

    fn is_at_target(&self) -> bool {
        let holds = |(link, id)| {
            ["power", "input", "dimming", "x-position", "y-position"]
                .into_iter()
                .all(|setting| {
                    let held = self
                        .building
                        .display(link, id)
                        .value(setting)
                        .map(|it| it.to_string());
                    held.is_none()
                        || self
                            .value(link, id, setting)
                            .is_none_or(|it| Some(it) == held)
                })
        };
        let is_calm =
            |it: &crate::site::WallSnapshot| it.state == WallState::Ok && it.incidents.is_empty();
        [(0, 1), (0, 2), (1, 1), (1, 2)].into_iter().all(holds)
            && self.building.site.snapshot().walls.iter().all(is_calm)
    }

    fn reach_target(&mut self) {
        for _ in 0..60 {
            self.building.wait(4);
            self.explain_writes();
            if self.is_at_target() {
                return;
            }
        }
        let walls = self.building.site.snapshot().walls.into_iter();
        let walls: Vec<_> = walls.map(|it| (it.text, it.incidents)).collect();
        panic!("at {}: {walls:?}", self.building.time());
    }

    /// For a moment, or for long enough to be told. The program may be killed once it has been.
    fn suffer(&mut self, kind: EntryKind, is_fault: bool) {
        if self.random.bool() {
            return self.building.wait(self.random.u32(1..9));
        }
        self.faults.extend(is_fault.then_some(kind));
        self.building.wait(55);
        if self.random.bool() {
            self.building.replace_program(self.random.bool());
            self.building.wait(self.random.u32(0..40));
        }
    }

    /// The displays come back on or off as they please, and have forgotten their level.
    fn cut_power(&mut self) {
        let links = 0..2;
        for link in links.clone() {
            self.building.rigs[link].borrow_mut().unplug();
        }
        self.building.wait(55);
        self.faults.extend([EntryKind::Link; 2]);
        for (link, id) in [(0, 1), (0, 2), (1, 1), (1, 2)] {
            self.building.change(
                link,
                id,
                "power",
                if self.random.bool() { "on" } else { "off" },
            );
            self.building.change(link, id, "dimming", "80");
        }
        if self.random.bool() {
            self.building.replace_program(true);
            self.building.wait(self.random.u32(0..20));
        }
        for link in links {
            self.building.rigs[link].borrow_mut().unplugged = false;
        }
    }

    fn mishap(&mut self) {
        // On the lines the last event has only just passed, and silence might still be a start.
        self.building.wait(15);
        let link = self.random.usize(0..2);
        match self.random.u8(0..6) {
            0 => self.cut_power(),
            1 => {
                self.building.rigs[link].borrow_mut().unplug();
                self.suffer(EntryKind::Link, true);
                self.building.rigs[link].borrow_mut().unplugged = false;
            }
            2 => {
                self.building.display(link, 2).ailments.dead = true;
                self.suffer(EntryKind::Silent, self.is_open);
                self.building.display(link, 2).ailments.dead = false;
            }
            3 if self.is_open => {
                self.building.change(0, 1, "input", "hdmi");
                self.faults.push(EntryKind::Differs);
            }
            4 if self.is_open => {
                self.level = self.random.u8(20..80);
                self.building.order(Order::Level(self.level));
                self.kill_at_some_step(1);
            }
            _ => {
                let jump = SignedDuration::from_secs(self.random.i64(-900..900));
                self.building.set_clock(self.building.time() + jump);
                self.building.wait(15);
                assert!(
                    self.building.writes.is_empty(),
                    "{:?}",
                    self.building.writes
                );
            }
        }
        self.reach_target();
    }

    fn kill_at_some_step(&mut self, first: u32) {
        for _ in 0..self.random.u32(first..40) {
            self.building.step();
        }
        self.building.replace_program(self.random.bool());
    }

    fn pass_event(&mut self, time: Timestamp, opens: bool) {
        self.building.skip_to(time - SignedDuration::from_secs(1));
        self.building.wait(1);
        assert!(
            self.building.writes.is_empty(),
            "before {time}: {:?}",
            self.building.writes
        );
        self.is_open = opens;
        if opens {
            self.level = 90;
        }
        if self.random.u8(0..10) == 0 {
            self.kill_at_some_step(0);
        } else if self.random.u8(0..20) == 0 {
            // The clock is put forward, or the computer has slept.
            self.building
                .set_clock(time + SignedDuration::from_mins(10));
        } else {
            self.building.wait(1);
            assert!(
                self.building.writes.iter().any(|it| it.link == 0),
                "nothing at {time}"
            );
        }
        self.reach_target();
    }
}

fn run_year(seed: u64) {
    let mut year = Year {
        building: Building::new(MUSEUM, "2027-01-01T05:00:00Z", &[]),
        random: fastrand::Rng::with_seed(seed),
        is_open: false,
        level: 90,
        faults: Vec::new(),
    };
    for id in 1..=2 {
        let ailments = &mut year.building.display(1, id).ailments;
        ailments.silent_in_standby = true;
        ailments.warm_up = std::time::Duration::from_secs(6);
    }
    year.building.site.take_charge(true);
    year.reach_target();
    for (time, opens) in events() {
        year.building.is_webhook_down = year.random.bool();
        if year.random.u8(0..7) == 0 {
            year.building
                .skip_to(time - SignedDuration::from_mins(year.random.i64(25..35)));
            year.mishap();
            let mut history = year.building.history();
            history.retain(|it| it.kind < EntryKind::Order);
            assert_eq!(
                history.len(),
                year.faults.len(),
                "before {time}: {:?}, {:?}",
                year.faults.last(),
                history.last()
            );
        }
        year.pass_event(time, opens);
    }
    year.building.is_webhook_down = false;
    year.building.wait(330);

    let mut told: BTreeMap<_, Vec<bool>> = BTreeMap::new();
    for alert in &year.building.alerts {
        told.entry(alert.incident)
            .or_default()
            .push(alert.entry.end.is_some());
    }
    assert!(told.values().all(|it| it[..] == [false, true]), "{told:?}");
    let opened = year
        .building
        .alerts
        .iter()
        .filter(|it| it.entry.end.is_none());
    let kinds: Vec<EntryKind> = opened.map(|it| it.entry.kind).collect();
    assert_eq!(kinds, year.faults);
    assert!(kinds.len() > 20);
}

/// `WALLWRIGHT_YEARS` asks for more seeds.
#[test]
fn a_year_with_nobody_there() {
    let years = std::env::var("WALLWRIGHT_YEARS").map_or(1, |it| it.parse().unwrap());
    (0..years).for_each(run_year);
}
