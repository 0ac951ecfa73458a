//! Jobs against a simulated chain on the fake clock, and the words that these tests share.

mod apply;
mod clock;
mod detect;
mod display_faults;
mod identify;
mod line_faults;
mod link_faults;
mod live;
mod odd;
mod own_word;
mod pause;
mod property;
mod raw;
mod scan;
mod second_controller;
mod service;
mod set_id;
mod shared_reply;
mod slow;
mod switching;
mod true_cause;

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use super::*;
use crate::bus::rig::Rig;
use crate::bus::{Direction, Handle, Job, JobId, LinkState, News, Presence, Priority};
use crate::link::Config;
use crate::model::{Catalog, Model, Setting};
use crate::project::{Link, Project};
use crate::protocol::{Address, parse_ids};
use crate::sim::{Chain, Display};
use crate::wall::{Fill, Gap};

/// One model of each frame family.
const FAMILIES: [&str; 2] = ["multivision", "sirius"];
const MODELS: [&str; 4] = ["multivision", "model-a", "sirius", "panoramic"];

async fn scan(bus: &Handle, tell: Tell<'_>) -> Survey {
    scan_to(bus, Depth::Usual, &|| (), tell).await
}

fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

fn secs(count: u64) -> Duration {
    Duration::from_secs(count)
}

fn id(number: u8) -> SetId {
    SetId::new(number).unwrap()
}

fn ids(list: &str) -> Vec<SetId> {
    parse_ids(list, SetId::LAST).unwrap()
}

fn model(name: &str) -> Arc<Model> {
    Catalog::load(None).find(name).unwrap()
}

/// Each report as `2 dimming 80 ok`.
fn lines(reports: &[Report]) -> Vec<String> {
    let line = |report: &Report| {
        let value = report
            .value
            .as_ref()
            .map_or("-".into(), ToString::to_string);
        format!(
            "{} {} {value} {}",
            report.to.number(),
            report.subject.name(),
            report.outcome.word()
        )
    };
    reports.iter().map(line).collect()
}

/// The outcomes of one display, in the order that they were told.
fn outcomes(reports: &[Report], display: u8) -> Vec<Outcome> {
    reports
        .iter()
        .filter(|report| report.to.number() == display)
        .map(|report| report.outcome)
        .collect()
}

/// A job that is under way.
struct Begun<T> {
    job: JobId,
    events: Receiver<Event>,
    result: Receiver<T>,
}

impl<T> Begun<T> {
    /// Those told since the last call.
    fn reports(&self) -> Vec<Report> {
        let mut reports: Vec<Report> = Vec::new();
        for event in self.events.try_iter() {
            match event {
                Event::Report(report) => reports.push(report),
                Event::Corrected(report) => {
                    let old = reports.iter_mut().rfind(|old| old.is_about_same(&report));
                    *old.unwrap() = report;
                }
                _ => {}
            }
        }
        reports
    }
}

impl Rig {
    /// A chain with no faults behind `endpoint`, which is never opened.
    fn behind(endpoint: &str, name: &str, list: &str) -> Self {
        let config = Config::new(endpoint.parse().unwrap(), model(name));
        let mut chain = Chain::new(&config.model, ids(list));
        chain.own_port = config.endpoint.is_own_port();
        Self::join(config, chain, 0.0)
    }

    fn inflict(&mut self, fault: &str) {
        self.chain.inflict(fault.parse().unwrap());
    }

    fn begin_as<T: Send + 'static>(
        &mut self,
        priority: Priority,
        shape: impl FnOnce(Job) -> Job,
        work: impl AsyncFnOnce(&Handle, Tell<'_>) -> T + Send + 'static,
    ) -> Begun<T> {
        let (teller, events) = mpsc::channel();
        let (ender, result) = mpsc::channel();
        let job = Job::new(priority, async move |bus| {
            drop(ender.send(work(&bus, &|event| drop(teller.send(event))).await));
        });
        Begun {
            job: self.start(shape(job)),
            events,
            result,
        }
    }

    fn begin<T: Send + 'static>(
        &mut self,
        priority: Priority,
        work: impl AsyncFnOnce(&Handle, Tell<'_>) -> T + Send + 'static,
    ) -> Begun<T> {
        self.begin_as(priority, |job| job, work)
    }

    fn finish(&mut self, job: &Begun<()>) -> Vec<Report> {
        self.wait_for(&job.result);
        job.reports()
    }

    fn setting(&self, name: &str) -> Arc<Setting> {
        self.chain.model.setting(name).unwrap().clone()
    }

    fn display(&mut self, number: u8) -> &mut Display {
        self.chain
            .displays
            .iter_mut()
            .find(|display| display.id == id(number))
            .unwrap()
    }

    /// What the simulated display truly holds.
    fn holds(&mut self, number: u8, name: &str) -> String {
        self.display(number).value(name).unwrap().to_string()
    }

    /// Changes a display from outside.
    fn preset(&mut self, number: u8, name: &str, value: &str) {
        let value = self.setting(name).parse(value).unwrap();
        self.display(number).set(name, &value);
    }

    fn begin_reading(&mut self, list: &str, names: &[&str]) -> Begun<()> {
        let settings: Vec<_> = names.iter().map(|name| self.setting(name)).collect();
        let of_one = |id| settings.iter().map(move |setting| (id, setting.clone()));
        let items: Vec<Item> = ids(list).into_iter().flat_map(of_one).collect();
        self.begin(Priority::Job, async move |bus, tell| {
            read_all(bus, &items, tell).await;
        })
    }

    fn read(&mut self, list: &str, names: &[&str]) -> Vec<Report> {
        let job = self.begin_reading(list, names);
        self.finish(&job)
    }

    fn changes(&self, list: &str, values: &[(&str, &str)]) -> Vec<Change> {
        let change = |id, (name, value): &(&str, &str)| {
            let setting = self.setting(name);
            Change {
                id,
                value: Some(setting.parse(value).unwrap()),
                setting,
            }
        };
        ids(list)
            .into_iter()
            .flat_map(|id| values.iter().map(move |value| change(id, value)))
            .collect()
    }

    fn begin_writing(&mut self, changes: Vec<Change>) -> Begun<()> {
        self.begin(Priority::Job, async move |bus, tell| {
            write_all(bus, &changes, WriteOptions::FULL, tell).await;
        })
    }

    fn send(&mut self, changes: Vec<Change>) -> Vec<Report> {
        let job = self.begin_writing(changes);
        self.finish(&job)
    }

    fn write(&mut self, list: &str, values: &[(&str, &str)]) -> Vec<Report> {
        self.send(self.changes(list, values))
    }

    fn begin_pressing(&mut self, to: impl Into<Address>, names: &[&str]) -> Begun<()> {
        let keys: Vec<_> = names
            .iter()
            .map(|name| self.chain.model.key(name).unwrap().clone())
            .collect();
        let to = [to.into()];
        self.begin(Priority::Key, async move |bus, tell| {
            press(bus, &to, &keys, tell).await;
        })
    }

    fn press(&mut self, number: u8, names: &[&str]) -> Vec<Report> {
        let job = self.begin_pressing(id(number), names);
        self.finish(&job)
    }

    fn begin_watching(&mut self, list: &str, period: Duration) -> Begun<()> {
        let watched = Watchlist::default();
        watched.assign(ids(list).into_iter().map(|id| (id, WatchPlan::default())));
        watched.show(OnShow {
            traffic: true,
            heat: true,
        });
        self.begin(Priority::Background, async move |bus, tell| {
            watch(bus, &watched, period, tell).await;
        })
    }

    /// A wall of the chain's displays, filled row by row, with gaps of 3 and 5.
    fn project(&self, size: &str) -> Project {
        let mut link = Link::new(Config::new(
            "demo".parse().unwrap(),
            self.chain.model.clone(),
        ));
        link.add_displays(self.chain.displays.iter().map(|display| display.id));
        let size = size.parse().unwrap();
        let gap = Gap { x: 3, y: 5 };
        let mut project = Project {
            walls: vec![crate::project::Wall {
                size,
                gap,
                ..Default::default()
            }],
            links: vec![link],
            ..Project::default()
        };
        project.first_wall_mut().fill(Fill::default());
        project
    }

    fn batch(&self, size: &str) -> Vec<Change> {
        let project = self.project(size);
        project
            .first_wall()
            .plan(project.first_wall().layout())
            .steps
            .iter()
            .map(Change::from)
            .collect()
    }

    fn apply(&mut self, size: &str) -> Vec<Report> {
        self.send(self.batch(size))
    }

    /// Every write to the line.
    fn wire(&self) -> Vec<&[u8]> {
        self.sent.iter().map(|(_, bytes)| &bytes[..]).collect()
    }

    fn times_sent(&self, bytes: &[u8]) -> usize {
        self.wire()
            .into_iter()
            .filter(|sent| *sent == bytes)
            .count()
    }

    /// Whichever of the two belongs to the chain's frame family.
    fn either(&self, binary: &'static [u8], ascii: &'static [u8]) -> &'static [u8] {
        if self.chain.model.family == crate::protocol::Family::Binary {
            binary
        } else {
            ascii
        }
    }

    fn told<T>(&self, pick: impl Fn(&News) -> Option<T>) -> Vec<T> {
        self.news.borrow().iter().filter_map(pick).collect()
    }

    /// Why the log says that bytes were dropped.
    fn drops(&self) -> Vec<String> {
        self.told(|news| match news {
            News::Traffic(entry) if entry.direction() == Direction::Dropped => {
                Some(entry.meaning())
            }
            _ => None,
        })
    }

    fn states(&self) -> Vec<LinkState> {
        self.told(|news| {
            if let News::State(state) = news {
                Some(state.clone())
            } else {
                None
            }
        })
    }

    fn presences(&self, number: u8) -> Vec<Presence> {
        self.told(|news| match news {
            News::Presence(of, presence) if *of == id(number) => Some(*presence),
            _ => None,
        })
    }

    /// Reads six values of displays 1 and 2, no two of them equal, and writes two. All must be right.
    #[track_caller]
    fn assert_all_is_right(&mut self, case: &str) {
        let case = format!("{}, {case}", self.chain.model.name);
        for (display, dimming, limit) in [(1, "11", "71"), (2, "22", "72")] {
            self.preset(display, "dimming", dimming);
            self.preset(display, "shutdown-temperature", limit);
        }
        assert_eq!(
            lines(&self.read("1-2", &["dimming", "temperature", "shutdown-temperature"])),
            [
                "1 dimming 11 ok",
                "1 temperature 33 ok",
                "1 shutdown-temperature 71 ok",
                "2 dimming 22 ok",
                "2 temperature 35 ok",
                "2 shutdown-temperature 72 ok"
            ],
            "{case}"
        );
        let changes = [
            self.changes("1", &[("dimming", "61")]),
            self.changes("2", &[("dimming", "62")]),
        ];
        let written = lines(&self.send(changes.concat()));
        assert_eq!(
            written,
            ["1 dimming 61 verified", "2 dimming 62 verified"],
            "{case}"
        );
        assert_eq!(
            [self.holds(1, "dimming"), self.holds(2, "dimming")],
            ["61", "62"],
            "{case}"
        );
    }
}

/// Two displays of each family, behind each kind of link.
fn every_link() -> impl Iterator<Item = Rig> {
    let links = ["COM3", "gateway://localhost:4001", "tcp://localhost"];
    links
        .into_iter()
        .flat_map(|link| FAMILIES.map(|name| Rig::behind(link, name, "1-2")))
}

/// Lets `fault` strike each of the ten requests of [`Rig::assert_all_is_right`] in turn.
fn assert_one_strike_is_survived(fault: &str) {
    for request in 1..=10 {
        for mut rig in every_link() {
            let fault = format!("{fault}@{request}");
            rig.inflict(&fault);
            rig.assert_all_is_right(&fault);
        }
    }
}

fn explain(report: &Report) -> String {
    report
        .explain(&"COM3".parse::<crate::link::Endpoint>().unwrap())
        .unwrap()
}

/// Every readable setting of each of these displays.
fn everything(model: &Model, ids: &[SetId]) -> Vec<Item> {
    let readable = || {
        model
            .settings
            .iter()
            .filter(|setting| setting.is_readable())
    };
    ids.iter()
        .flat_map(|id| readable().map(|setting| (*id, setting.clone())))
        .collect()
}
