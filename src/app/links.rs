//! Connecting and disconnecting links, and the news that their workers send.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::log::Line;
use super::{App, Edit, Level, LinkForm, Message, Notice, Purpose};
use crate::bus::{Ending, LinkState, News, Presence, Priority, Worker};
use crate::jobs;
use crate::jobs::Depth;
use crate::link::{Company, Config, Endpoint, Port, Unsettled, list_ports};
use crate::project::{DisplayKey, LinkKey};

/// How long a job waits for a lost link. The user sees why it waits, and can cancel.
const PATIENCE: Duration = Duration::from_mins(1);

/// One connection of a link. What an earlier one still says is not about today's displays.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Generation {
    pub(super) link: LinkKey,
    number: u64,
}

#[derive(Clone)]
pub(crate) enum LinkMessage {
    Submit(LinkForm),
    Connect(LinkKey),
    Disconnect(LinkKey),
    Scan {
        link: LinkKey,
        detect: bool,
    },
    ScanThoroughly(LinkKey),
    /// A quick pass has found nothing, and the slow ones begin.
    NothingYet {
        link: LinkKey,
        tried_all: bool,
    },
    RefreshPorts,
    Ports(Vec<Port>),
    /// The link did not open, since its cable is in doubt.
    AskPort(LinkKey, Unsettled),
    /// The user says that this is its cable.
    UsePort(LinkKey, Port),
    News(Generation, Arc<str>, jiff::civil::Time, News),
}

impl From<LinkMessage> for Message {
    fn from(message: LinkMessage) -> Self {
        Self::Link(message)
    }
}

struct Connection {
    /// `None` once it has failed.
    worker: Option<Worker>,
    generation: Generation,
    /// As the project has it.
    config: Config,
    /// How many links with an adapter like its own the worker was told of.
    lookalikes: usize,
    state: LinkState,
}

#[derive(Default)]
pub(super) struct Links {
    connections: HashMap<LinkKey, Connection>,
    /// Workers that may still hold their line.
    stopping: Vec<(Endpoint, Ending)>,
    generations: u64,
    listing_ports: bool,
}

impl Links {
    pub(super) fn worker(&self, link: LinkKey) -> Option<(&Worker, Generation)> {
        self.connections
            .get(&link)
            .and_then(|connection| Some((connection.worker.as_ref()?, connection.generation)))
    }

    pub(super) fn is_current(&self, generation: Generation) -> bool {
        self.connections
            .get(&generation.link)
            .is_some_and(|connection| connection.generation == generation)
    }

    /// The worker has changed these settings by itself, so it need not start again for them.
    pub(super) fn note_config(&mut self, link: LinkKey, config: &Config) {
        self.connections
            .get_mut(&link)
            .into_iter()
            .for_each(|connection| connection.config = config.clone());
    }
}

/// Identify must get to put things back before the program ends.
impl Drop for Links {
    fn drop(&mut self) {
        let (since, workers) = (
            Instant::now(),
            self.connections
                .drain()
                .filter_map(|(_, connection)| connection.worker),
        );
        let endings: Vec<Ending> = workers
            .map(Worker::stop)
            .chain(self.stopping.drain(..).map(|(_, ending)| ending))
            .collect();
        for ending in endings {
            ending.wait(since);
        }
    }
}

impl App {
    /// `None` if it is not connected.
    pub(crate) fn link_state(&self, link: LinkKey) -> Option<&LinkState> {
        self.links
            .connections
            .get(&link)
            .map(|connection| &connection.state)
    }

    /// Whether jobs can be given to it.
    pub(crate) fn is_connected(&self, link: LinkKey) -> bool {
        self.links.worker(link).is_some()
    }

    pub(super) fn connect(&mut self, key: LinkKey) {
        match self.config_among_links(key) {
            Some(config) => self.connect_as(key, config),
            None => self.disconnect(key),
        }
    }

    pub(super) fn connect_as(&mut self, key: LinkKey, config: Config) {
        self.disconnect(key);
        let demo = (config.endpoint == Endpoint::Demo)
            .then(|| self.demo_chain(key))
            .flatten();
        let stopping = &mut self.links.stopping;
        let earlier = stopping
            .iter()
            .rposition(|(endpoint, _)| *endpoint == config.endpoint)
            .map(|at| stopping.remove(at).1);
        self.links.generations += 1;
        let generation = Generation {
            link: key,
            number: self.links.generations,
        };
        let (mailer, name) = (
            self.mailer.clone(),
            Arc::<str>::from(config.endpoint.short()),
        );
        let tell = move |news| {
            mailer.send(
                LinkMessage::News(generation, name.clone(), jiff::Zoned::now().time(), news).into(),
            );
        };
        let lookalikes = config.lookalikes();
        let as_saved = Config {
            company: Company::default(),
            ..config.clone()
        };
        let worker = Some(Worker::start(config, demo, PATIENCE, earlier, tell));
        self.links.connections.insert(
            key,
            Connection {
                worker,
                generation,
                config: as_saved,
                lookalikes,
                state: LinkState::Connecting,
            },
        );
        self.controls.read_again();
        self.keep_polling();
    }

    pub(super) fn disconnect(&mut self, key: LinkKey) {
        if let Some(Connection {
            worker: Some(worker),
            config,
            ..
        }) = self.links.connections.remove(&key)
        {
            self.links.stopping.push((config.endpoint, worker.stop()));
            self.note_closed(key);
        }
        self.live.forget_link(key);
        self.keep_polling();
    }

    /// Closes the links that are gone, and opens those whose settings have changed again.
    pub(super) fn follow_links(&mut self) {
        let project = &self.document.project;
        self.demos.retain(|key, _| {
            project
                .link(*key)
                .is_some_and(|link| link.config.endpoint == Endpoint::Demo)
        });
        let changed = self.links.connections.iter().filter(|(key, connection)| {
            // A worker that does not know of a new lookalike could reconnect to its cable.
            let is_ill_informed = connection.worker.is_some()
                && self
                    .config_among_links(**key)
                    .is_some_and(|config| config.lookalikes() > connection.lookalikes);
            is_ill_informed
                || project
                    .link(**key)
                    .is_none_or(|link| link.config != connection.config)
        });
        for key in changed.map(|(key, _)| *key).collect::<Vec<_>>() {
            self.connect(key);
        }
    }

    pub(super) fn link_message(&mut self, message: LinkMessage) {
        match message {
            LinkMessage::Submit(form) => self.submit_link(form),
            LinkMessage::Connect(key) => {
                self.notice = None;
                self.connect(key);
            }
            LinkMessage::Disconnect(key) => self.disconnect(key),
            LinkMessage::Scan { link, detect } => self.scan(link, detect),
            LinkMessage::ScanThoroughly(link) => self.scan_to(link, false, Depth::Thorough),
            LinkMessage::NothingYet { link, tried_all } => self.nothing_yet(link, tried_all),
            LinkMessage::RefreshPorts => {
                if !std::mem::replace(&mut self.links.listing_ports, true) {
                    let mailer = self.mailer.clone();
                    std::thread::spawn(move || {
                        mailer.send(LinkMessage::Ports(list_ports()).into());
                    });
                }
            }
            LinkMessage::Ports(ports) => (self.ports, self.links.listing_ports) = (ports, false),
            LinkMessage::AskPort(link, trouble) => self.ask_port(link, &trouble),
            LinkMessage::UsePort(link, port) => self.use_port(link, &port),
            LinkMessage::News(_, link, time, News::Traffic(traffic)) => {
                self.log.push(Line {
                    time,
                    link,
                    traffic,
                });
            }
            LinkMessage::News(generation, _, _, news) if self.links.is_current(generation) => {
                self.news(generation.link, news);
            }
            LinkMessage::News(..) => {}
        }
    }

    fn news(&mut self, link: LinkKey, news: News) {
        let Some(connection) = self.links.connections.get_mut(&link) else {
            return;
        };
        let config = connection.config.clone();
        match news {
            News::State(state) => {
                let before = std::mem::replace(&mut connection.state, state.clone());
                match state {
                    LinkState::Failed(reason) => {
                        connection.worker = None;
                        self.notice = Some(
                            Notice::new(Level::Bad, reason)
                                .offering("Connect again", LinkMessage::Connect(link).into()),
                        );
                        self.look_into_port(link);
                    }
                    // Whatever cut the line may have restarted the displays too.
                    LinkState::Reconnecting(_) if before == LinkState::Open => {
                        self.live.doubt(|key| key.link == link);
                        self.tasks.iter_mut().for_each(|task| task.was_cut = true);
                    }
                    LinkState::Open => self.controls.read_again(),
                    _ => {}
                }
            }
            News::Presence(id, presence) => {
                let (key, watch) = (DisplayKey { link, id }, Purpose::WatchStarting(link));
                if presence == Presence::Answering
                    && matches!(
                        self.live.presence(key),
                        Presence::Silent | Presence::Starting
                    )
                {
                    self.controls.read_again();
                }
                self.live.set_presence(key, presence);
                if presence == Presence::Starting
                    && self.task(|purpose| *purpose == watch).is_none()
                {
                    self.run(watch, link, Priority::Background, async |bus, _| {
                        jobs::watch_starting(bus).await;
                    });
                }
            }
            News::PauseWidened(gap) => {
                let text = format!(
                    "The displays on {} drop commands that come too fast, so the pause between them is now {} ms.",
                    config.endpoint.short(),
                    gap.as_millis()
                );
                self.notice = Some(
                    Notice::new(Level::Info, text).offering(
                        "Keep in the project",
                        Edit::SetLink(
                            link,
                            Config {
                                pause: gap,
                                ..config
                            },
                        )
                        .into(),
                    ),
                );
            }
            News::Moved(endpoint) => self.adapter_moved(link, &config, endpoint),
            News::Remark(remark) => {
                self.tell(Level::Warning, remark.explain(&config.endpoint.short()));
            }
            News::Traffic(_) => {}
        }
    }
}
