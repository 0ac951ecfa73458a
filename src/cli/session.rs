//! Open links for the length of one command, and a progress bar while their jobs run.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::Stop;
use super::args::Line;
use super::interrupt;
use super::output::warn;
use crate::bus::{Handle, Job, LinkState, News, Priority, Worker};
use crate::jobs::{self, Change, Event, Report, Tell, WriteOptions};
use crate::link::{Config, Endpoint, Port, Unsettled, list_ports};
use crate::project::Project;
use crate::protocol::{SetId, hex};
use crate::sim;

/// How long a job waits for a lost link. A gateway restarts within this; a script should not hang.
const PATIENCE: Duration = Duration::from_secs(15);

pub(super) struct Session {
    pub(super) links: Vec<Config>,
    /// One a link, until they are stopped.
    workers: RefCell<Vec<Worker>>,
    bar: ProgressBar,
}

impl Line {
    pub(super) fn adjust(self, config: Config) -> Config {
        Config {
            baud: self.baud.unwrap_or(config.baud),
            timeout: self
                .timeout_ms
                .map_or(config.timeout, Duration::from_millis),
            pause: self.pause_ms.map_or(config.pause, Duration::from_millis),
            wait: self.wait,
            ..config
        }
    }
}

fn tell_news(news: News, link: &str, verbose: bool, since: Instant) -> Option<String> {
    match news {
        News::Traffic(traffic) if verbose => {
            let (time, way) = (since.elapsed().as_secs_f64(), traffic.direction().label());
            Some(format!(
                "{time:7.3} {link} {way:4} {:17}  {}",
                hex::format(&traffic.bytes),
                traffic.meaning()
            ))
        }
        News::State(LinkState::Reconnecting(reason)) => Some(format!("{reason} Trying again.")),
        News::PauseWidened(gap) => Some(format!(
            "The displays on {link} drop commands that come too fast, so the pause between them is now {0} ms. --pause-ms {0} sets it from the start.",
            gap.as_millis()
        )),
        News::Moved(endpoint) => Some(format!("The adapter of {link} is now {endpoint}.")),
        News::Remark(remark) => Some(remark.explain(link)),
        _ => None,
    }
}

/// A script cannot be asked, and must work on a colleague's laptop, so a wholly new adapter under
/// the saved name gets a warning.
fn accept_new_adapter(config: Config, listed: &[Port]) -> Config {
    let Some(Unsettled::Stranger(port)) = config.port_trouble(listed) else {
        return config;
    };
    warn(format!(
        "warning: {} is not the adapter that the project was saved with. It is used all the same, \
         so check that its cable leads to this link's displays.",
        port.path
    ));
    Config {
        adapter: port.adapter,
        ..config
    }
}

impl Session {
    /// Each link comes with the IDs that its chain has, should it be the demo.
    pub(super) fn open(links: impl IntoIterator<Item = (Config, Vec<SetId>)>, line: Line) -> Self {
        interrupt::hold_back();
        let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr());
        bar.set_style(
            ProgressStyle::with_template("{bar:32} {percent:>3}% {msg}")
                .unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        let since = Instant::now();
        let start = |(config, ids): (Config, Vec<SetId>)| {
            let config = line.adjust(config);
            let demo = (config.endpoint == Endpoint::Demo)
                .then(|| sim::Running::start(sim::Chain::new(&config.model, ids), |_| {}));
            let (bar, name) = (bar.clone(), crate::link::Label::label(&config));
            let tell = move |news| {
                if let Some(text) = tell_news(news, &name, line.verbose, since) {
                    bar.suspend(|| warn(text));
                }
            };
            (
                config.clone(),
                Worker::start(config, demo, PATIENCE, None, tell),
            )
        };
        let (links, workers) = links.into_iter().map(start).unzip();
        Self {
            links,
            workers: RefCell::new(workers),
            bar,
        }
    }

    /// Opens only the links that have work, and gives that work back in the same order.
    pub(super) fn for_work<T>(
        project: &Project,
        work: Vec<Vec<T>>,
        line: Line,
    ) -> Result<(Self, Vec<Vec<T>>), crate::project::Error> {
        let busy: Vec<_> = project
            .links
            .iter()
            .zip(work)
            .filter(|(_, work)| !work.is_empty())
            .collect();
        // Before any link opens, so that no half of a wall is changed.
        for (link, _) in &busy {
            link.require_port()?;
        }
        // A link with no work still has a cable, which no other may take.
        let all = project.links.iter().map(|link| &link.config);
        let listed = list_ports();
        let settled = |config: &Config| accept_new_adapter(config.among(all.clone()), &listed);
        let (links, work): (Vec<_>, Vec<_>) = busy
            .into_iter()
            .map(|(link, work)| ((settled(&link.labelled_config()), link.ids()), work))
            .unzip();
        Ok((Self::open(links, line), work))
    }

    /// Runs a job on each link, side by side. Together they give `reports` reports. What an
    /// interrupted job has found is partial, so it is not handed on to be saved or acted on.
    pub(super) fn run<T: Send + 'static>(
        &self,
        reports: usize,
        work: impl IntoIterator<Item = impl AsyncFnOnce(&Handle, Tell<'_>) -> T + Send + 'static>,
    ) -> Result<Vec<(T, Vec<Report>)>, Stop> {
        let done = self.run_until_interrupted(reports, work)?;
        go_on()?;
        Ok(done)
    }

    /// As [`Self::run`], but an interrupted job gives what it has, with the rest as cancelled.
    fn run_until_interrupted<T: Send + 'static>(
        &self,
        reports: usize,
        work: impl IntoIterator<Item = impl AsyncFnOnce(&Handle, Tell<'_>) -> T + Send + 'static>,
    ) -> Result<Vec<(T, Vec<Report>)>, Stop> {
        go_on()?;
        let (events, inbox) = mpsc::channel();
        let mut endings = Vec::new();
        for (at, (worker, work)) in self.workers.borrow().iter().zip(work).enumerate() {
            let (events, (end, ending)) = (events.clone(), mpsc::channel());
            endings.push(ending);
            worker.run(Job::new(Priority::Job, async move |bus| {
                let _ = end.send(work(&bus, &|event| drop(events.send((at, event)))).await);
            }));
        }
        drop(events);
        let mut all = vec![Vec::new(); endings.len()];
        // A write that is read back takes two steps, and anything else both at once.
        let (mut steps, mut half_done) = (0, vec![0; endings.len()]);
        self.bar.reset();
        self.bar.set_length(1000);
        while let Some((at, event)) = self.next_event(&inbox) {
            match event {
                Event::Written => (steps, half_done[at]) = (steps + 1, half_done[at] + 1),
                Event::Report(report) => {
                    let was_written = half_done[at] > 0
                        && (report.outcome.is_good() || report.expected.is_some());
                    half_done[at] -= usize::from(was_written);
                    steps += if was_written { 1 } else { 2 };
                    all[at].push(report);
                }
                Event::Corrected(report) => {
                    if let Some(old) = all[at].iter_mut().rfind(|old| old.is_about_same(&report)) {
                        *old = report;
                    }
                }
                Event::Stage(text, share) if reports == 0 => {
                    self.bar.set_message(text);
                    self.bar.set_position((share * 1000.0) as u64);
                }
                Event::Stage(text, _) => self.bar.set_message(text),
                Event::Found(_) | Event::NothingYet | Event::Borrowed(_) => {}
            }
            if let Some(share) = (steps * 500usize).checked_div(reports) {
                self.bar.set_position(share as u64);
            }
        }
        self.bar.finish_and_clear();
        let died = |_| {
            if let Err(interrupted) = go_on() {
                return interrupted;
            }
            Stop::Failed(
                "A link stopped on a fault in Wallwright. Please report it, with the output of -v."
                    .into(),
            )
        };
        endings
            .iter()
            .zip(all)
            .map(|(ending, reports)| Ok((ending.try_recv().map_err(died)?, reports)))
            .collect()
    }

    /// `None` once the jobs have ended. A signal ends them.
    fn next_event<T>(&self, inbox: &Receiver<T>) -> Option<T> {
        while interrupt::caught().is_none() {
            match inbox.recv_timeout(interrupt::GLANCE) {
                Ok(event) => return Some(event),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return None,
            }
        }
        self.close();
        inbox.try_recv().ok()
    }

    /// Cancels the jobs, lets them put back what they owe, and closes the links. A reply that is
    /// still owed must not be left for the next program that opens one.
    fn close(&self) {
        let since = Instant::now();
        let endings: Vec<_> = self.workers.take().into_iter().map(Worker::stop).collect();
        for ending in endings {
            ending.wait(since);
        }
    }

    /// Runs a job on the only link.
    pub(super) fn run_one<T: Send + 'static>(
        &self,
        reports: usize,
        work: impl AsyncFnOnce(&Handle, Tell<'_>) -> T + Send + 'static,
    ) -> Result<(T, Vec<Report>), Stop> {
        self.run(reports, [work])?
            .pop()
            .ok_or_else(|| Stop::Failed("No link is open.".into()))
    }

    pub(super) fn read(
        &self,
        work: Vec<Vec<jobs::Item>>,
    ) -> Result<Vec<(Config, Vec<Report>)>, Stop> {
        let total = work.iter().map(Vec::len).sum();
        let done = self.run(
            total,
            work.into_iter().map(|items| {
                async move |bus: &Handle, tell: Tell<'_>| jobs::read_all(bus, &items, tell).await
            }),
        )?;
        Ok(self
            .links
            .iter()
            .cloned()
            .zip(done.into_iter().map(|((), reports)| reports))
            .collect())
    }

    /// Gives each link's reports in the order of its changes.
    pub(super) fn write(
        &self,
        work: Vec<Vec<Change>>,
        options: WriteOptions,
    ) -> Result<Vec<(Config, Vec<Report>)>, Stop> {
        let total = work.iter().map(Vec::len).sum();
        let job = |changes: Vec<Change>| {
            async move |bus: &Handle, tell: Tell<'_>| {
                jobs::write_all(bus, &changes, options, tell).await;
                changes
            }
        };
        let in_order = |(changes, mut reports): (Vec<Change>, Vec<Report>)| {
            let places: HashMap<_, _> = changes
                .iter()
                .enumerate()
                .map(|(at, change)| ((Some(change.id), change.setting.name.to_string()), at))
                .collect();
            reports.sort_by_cached_key(|report| {
                places
                    .get(&(report.to.id(), report.subject.name().to_owned()))
                    .copied()
            });
            reports
        };
        Ok(self
            .links
            .iter()
            .cloned()
            .zip(
                self.run_until_interrupted(total, work.into_iter().map(job))?
                    .into_iter()
                    .map(in_order),
            )
            .collect())
    }

    /// Refuses if any of the changes would turn a warm display off. It only reads.
    pub(super) fn guard_heat(&self, work: &[Vec<Change>]) -> Result<(), Stop> {
        let done = self.run(
            0,
            work.iter().cloned().map(|changes| {
                async move |bus: &Handle, _: Tell<'_>| jobs::too_hot(bus, &changes).await
            }),
        )?;
        let each = self
            .links
            .iter()
            .zip(&done)
            .flat_map(|(link, (hot, _))| hot.iter().filter_map(|report| report.explain(link)));
        let warnings: Vec<String> = each.collect();
        if warnings.is_empty() {
            Ok(())
        } else {
            Err(Stop::Refused(format!(
                "{} Nothing was written. Add --yes to go on.",
                warnings.join(" ")
            )))
        }
    }
}

/// Fails once a signal has come. The message is left to the end of the program.
fn go_on() -> Result<(), Stop> {
    match interrupt::caught() {
        Some(_) => Err(Stop::Failed(String::new())),
        None => Ok(()),
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.close();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::link::Adapter;
    use crate::model::Catalog;

    #[test]
    fn a_new_adapter_is_accepted_and_another_links_is_not() {
        let adapter = |serial: &str| {
            Some(Adapter {
                vendor: 1,
                product: 2,
                serial: Some(serial.into()),
            })
        };
        let model = Catalog::load(None).models[0].clone();
        let links = [("COM3", "TOP"), ("COM4", "LOW")].map(|(path, serial)| Config {
            adapter: adapter(serial),
            ..Config::new(path.parse().unwrap(), model.clone())
        });
        for (serial, opens) in [("NEW", true), ("LOW", false)] {
            let listed = [Port {
                path: "COM3".into(),
                name: String::new(),
                adapter: adapter(serial),
            }];
            let top = accept_new_adapter(links[0].among(&links), &listed);
            assert_eq!(top.port_trouble(&listed).is_none(), opens, "{serial}");
        }
    }
}
