//! The open links. A connection keeps its settings for life: other settings make a new one.

use std::collections::{BTreeMap, HashMap};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use super::dial::{Dial, Runner};
use super::{Engine, Line, LineUse, Signal};
use crate::bus::{LinkState, PowerGate, PowerGates};
use crate::link::Config;
use crate::project::{Link, LinkKey, Project, WallKey};
use crate::sim;

/// One connection of a link. What an earlier one still says is not about today's displays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Generation {
    pub(super) link: LinkKey,
    number: u64,
}

/// While it is held, the link carries only its holder's work: no polling and no putting back.
pub(crate) struct Reservation {
    _held: Rc<()>,
}

struct Connection {
    /// `None` once it has failed.
    runner: Option<Box<dyn Runner>>,
    generation: Generation,
    /// As the project has it.
    config: Config,
    /// How many links with an adapter like its own the runner was told of.
    lookalikes: usize,
    state: LinkState,
    line: Line,
}

pub(super) struct Links {
    dial: Dial,
    connections: BTreeMap<LinkKey, Connection>,
    reserved: BTreeMap<LinkKey, Weak<()>>,
    /// They outlast a connection, so that opening a link anew does not shorten a delay.
    wall_gates: HashMap<WallKey, PowerGate>,
    link_gates: HashMap<LinkKey, PowerGates>,
    /// Counts the changes of the links' states.
    pub(super) revision: u64,
    generations: u64,
    /// A failed link keeps its runner.
    keeps_failed: bool,
    /// A new connection opens its line only once it is taken back.
    pub(super) is_shared: bool,
}

impl Links {
    pub(super) fn new(dial: Dial) -> Self {
        Self {
            dial,
            connections: BTreeMap::new(),
            reserved: BTreeMap::new(),
            wall_gates: HashMap::new(),
            link_gates: HashMap::new(),
            revision: 0,
            generations: 0,
            keeps_failed: false,
            is_shared: false,
        }
    }

    pub(super) fn runner(&self, link: LinkKey) -> Option<(&dyn Runner, Generation)> {
        let connection = self.connections.get(&link)?;
        Some((connection.runner.as_deref()?, connection.generation))
    }

    pub(super) fn config(&self, link: LinkKey) -> Option<&Config> {
        Some(&self.connections.get(&link)?.config)
    }

    pub(super) fn configs(&self) -> impl Iterator<Item = (LinkKey, &Config)> {
        self.connections.iter().map(|(key, it)| (*key, &it.config))
    }

    /// `None` once the link has been closed or opened anew.
    pub(super) fn config_of(&self, generation: Generation) -> Option<&Config> {
        let connection = self.connections.get(&generation.link)?;
        (connection.generation == generation).then_some(&connection.config)
    }

    pub(super) fn lines(&self) -> impl Iterator<Item = (LinkKey, &Line)> {
        self.connections.iter().map(|(key, it)| (*key, &it.line))
    }

    pub(super) fn line_mut(&mut self, link: LinkKey) -> Option<&mut Line> {
        Some(&mut self.connections.get_mut(&link)?.line)
    }

    pub(super) fn gates_of(&mut self, link: LinkKey) -> PowerGates {
        self.link_gates.entry(link).or_default().clone()
    }

    pub(super) fn is_reserved(&self, link: LinkKey) -> bool {
        let holder = self.reserved.get(&link);
        holder.is_some_and(|holder| holder.strong_count() > 0)
    }

    pub(super) fn set_state(&mut self, link: LinkKey, state: LinkState) {
        self.revision += 1;
        if let Some(connection) = self.connections.get_mut(&link) {
            if matches!(state, LinkState::Failed(_)) && !self.keeps_failed {
                connection.runner = None;
                if connection.line.usage == LineUse::Closing {
                    connection.line.usage = LineUse::Lent;
                }
            }
            connection.state = state;
        }
    }

    fn stop(&mut self, link: LinkKey) {
        self.revision += 1;
        if let Some(connection) = self.connections.remove(&link)
            && let Some(runner) = connection.runner
        {
            self.dial.stop(connection.config.endpoint, runner);
        }
    }

    fn stop_all(&mut self) {
        while let Some(&link) = self.connections.keys().next() {
            self.stop(link);
        }
    }
}

impl Drop for Links {
    fn drop(&mut self) {
        self.stop_all();
    }
}

impl Engine {
    /// From now on a link that has failed still takes work, and fails each command with its own
    /// reason. That suits an owner who shows reports only, and never the state of a link.
    pub(crate) fn keep_failed_links(&mut self) {
        self.links.keeps_failed = true;
    }

    /// `None` if it is not connected.
    pub(crate) fn link_state(&self, link: LinkKey) -> Option<&LinkState> {
        Some(&self.links.connections.get(&link)?.state)
    }

    /// Whether bytes can pass now. A link that is reconnecting is connected, and not open.
    pub(crate) fn is_open(&self, link: LinkKey) -> bool {
        self.link_state(link) == Some(&LinkState::Open)
    }

    /// Whether jobs can be given to it.
    pub(crate) fn is_connected(&self, link: LinkKey) -> bool {
        self.links.runner(link).is_some()
    }

    /// Opens `link` with `config`, which is the link's own with what holds for this connection only.
    pub(crate) fn connect(&mut self, link: &Link, mut config: Config, demo: Option<sim::Running>) {
        self.disconnect(link.key);
        let briefing = self.briefing(link);
        let links = &mut self.links;
        links.generations += 1;
        let generation = Generation {
            link: link.key,
            number: links.generations,
        };
        let post = self.post.clone();
        let tell = move |news| {
            post.send(Signal::News(
                generation,
                jiff::ZonedDateTime::now().time(),
                news,
            ));
        };
        let lookalikes = config.lookalikes();
        let own_line = Line::new(config.endpoint.clone(), links.is_shared);
        config.company.starts_lent = own_line.usage == LineUse::Lent;
        let runner = links.dial.start(config, demo, Arc::new(tell));
        runner.run(briefing);
        let connection = Connection {
            runner: Some(runner),
            generation,
            config: link.config.clone(),
            lookalikes,
            state: LinkState::Connecting,
            line: own_line,
        };
        links.connections.insert(link.key, connection);
        self.reload_arrears();
    }

    /// Tries a link that has failed once more. Until it opens, it counts as down.
    pub(crate) fn reopen(&mut self, link: &Link, config: Config) {
        if let Some(LinkState::Failed(reason)) = self.link_state(link.key).cloned() {
            self.connect(link, config, None);
            self.links
                .set_state(link.key, LinkState::Reconnecting(reason));
        }
    }

    pub(crate) fn disconnect(&mut self, link: LinkKey) {
        self.note_closed(link);
        self.links.stop(link);
        self.live.forget_link(link);
        self.read_support.remove(&link);
        self.reload_arrears();
    }

    /// From now on, each display is switched through the gate of the wall that `project` gives it.
    pub(crate) fn set_power_gates(&mut self, project: &Project) {
        let Links {
            wall_gates,
            link_gates,
            ..
        } = &mut self.links;
        for wall in &project.walls {
            wall_gates
                .entry(wall.key)
                .or_default()
                .set_delay(wall.power_delay);
        }
        for link in &project.links {
            let gates = link.displays.iter().filter_map(|display| {
                let wall = project.walls().find(|wall| wall.holds(display))?;
                Some((display.id, wall_gates.get(&wall.key)?.clone()))
            });
            link_gates.entry(link.key).or_default().replace(gates);
        }
    }

    /// Cancels every job, and returns when the lines are closed. What the jobs had to say by then
    /// can still be pumped.
    pub(crate) fn close(&mut self) {
        self.links.stop_all();
        self.links.dial.wait_until_closed();
    }

    /// The connections that `project` has no longer, or has with other settings.
    pub(crate) fn outdated(&self, project: &Project) -> Vec<LinkKey> {
        let is_outdated = |key: LinkKey, connection: &Connection| {
            let Some(link) = project.link(key) else {
                return true;
            };
            // A runner that does not know of a new lookalike could reconnect to its cable.
            let all = project.links.iter().map(|link| &link.config);
            let is_ill_informed = connection.runner.is_some()
                && link.config.among(all).lookalikes() > connection.lookalikes;
            is_ill_informed || link.config != connection.config
        };
        let connections = self.links.connections.iter();
        connections
            .filter(|(key, connection)| is_outdated(**key, connection))
            .map(|(key, _)| *key)
            .collect()
    }

    /// The project's ports have new names, and still lead to the same cables. Each runner follows
    /// its own adapter, so none need start again.
    pub(crate) fn rename_ports(&mut self, before: &Project, now: &Project) {
        for (before, link) in before.links.iter().zip(&now.links) {
            self.journal.rename(link.key, &before.config, &link.config);
            self.debts.rename(link.key, &before.config, &link.config);
            if let Some(connection) = self.links.connections.get_mut(&link.key) {
                connection.config = link.config.clone();
            }
        }
        self.reload_arrears();
    }

    /// Cancels all that runs on `link`, and keeps the engine's own work off it.
    pub(crate) fn reserve(&mut self, link: LinkKey) -> Reservation {
        let held = Rc::new(());
        self.links.reserved.insert(link, Rc::downgrade(&held));
        self.cancel_on(link);
        Reservation { _held: held }
    }
}
