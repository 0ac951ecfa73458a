//! When a link is checked with nobody waiting: once it is open, after a scan, and whenever something
//! that a status needs has come into doubt.

use std::collections::{BTreeMap, BTreeSet};

use super::{Contact, Knowledge, Observation};
use crate::bus::{LinkState, Priority};
use crate::engine::links::Generation;
use crate::engine::work::{Intent, Part};
use crate::engine::{Concern, Concerns, Engine, Results, Task, Work};
use crate::jobs::{self, CheckOptions};
use crate::model::Role;
use crate::project::{Link, LinkKey, Project};
use crate::protocol::SetId;

/// A display is left alone after so many checks in a row that settle nothing, as behind a peer that
/// hangs up after each reply.
const MOST_TRIES: u8 = 3;

/// What the watch is to ask, or `None` while it is turned off.
type Watched<'a> = Option<&'a Concerns>;

/// The checks of one connection.
struct Rounds {
    generation: Generation,
    running: Option<Task<Results>>,
    /// Every display is due: the connection is new, or has been scanned.
    is_all_due: bool,
    /// The line has been down since the last check.
    was_down: bool,
    /// Those that were silent at the last look.
    silent: BTreeSet<SetId>,
    tries: BTreeMap<SetId, u8>,
    /// What was known at the last look, and of which displays.
    looked_at: Option<(u64, [Vec<SetId>; 2])>,
}

#[derive(Default)]
pub(in crate::engine) struct AutoCheck {
    links: BTreeMap<LinkKey, Rounds>,
    /// The user wants a check now.
    is_asked: bool,
}

fn silent_on(engine: &Engine, link: &Link) -> BTreeSet<SetId> {
    let ids = link.ids_in_service().into_iter();
    ids.filter(|id| engine.contact(link.key_of(*id)) == Contact::Silent)
        .collect()
}

/// The displays that have a balance, or a concern for their dimming.
fn with_dimming(link: &Link, watched: Watched) -> Vec<SetId> {
    let is_named = |id: &SetId| match watched.and_then(|all| all.get(&link.key_of(*id))) {
        Some(Concern::Also(settings)) => settings.iter().any(|it| it.is(Role::Dimming)),
        Some(Concern::PowerOnly) | None => false,
    };
    let named = link.ids_in_service().into_iter().filter(is_named);
    named.chain(link.balanced_ids()).collect()
}

impl Rounds {
    fn new(generation: Generation) -> Self {
        Self {
            generation,
            running: None,
            is_all_due: true,
            was_down: false,
            silent: BTreeSet::new(),
            tries: BTreeMap::new(),
            looked_at: None,
        }
    }

    fn due(&mut self, engine: &Engine, link: &Link, watched: Watched) -> Vec<SetId> {
        let now = Some((
            engine.live.revision(),
            [link.ids_in_service(), link.balanced_ids()],
        ));
        if std::mem::take(&mut self.is_all_due) {
            self.tries.clear();
            self.was_down = false;
            return link.ids_in_service();
        }
        if self.looked_at == now && !self.was_down {
            return Vec::new();
        }
        self.looked_at = now;
        let mut due = BTreeSet::new();
        let mut is_any_back = std::mem::take(&mut self.was_down);
        for display in link.displays.iter().filter(|it| !it.out_of_service) {
            let display = Observation::of(link, display, engine);
            let id = display.key.id;
            let is_answering = display.contact == Contact::Answering;
            is_any_back |= is_answering && self.silent.contains(&id);
            let concern = watched.and_then(|concerns| concerns.get(&display.key));
            // To check what has grown old would be to watch it, which may have been turned off.
            let is_for_the_watch = matches!(concern, Some(Concern::PowerOnly))
                || engine.live.stale_since(display.key).is_some();
            let is_unread =
                display.contact == Contact::NotAsked || (is_answering && display.has_unread());
            if is_unread && !is_for_the_watch {
                let tries = self.tries.entry(id).or_default();
                if *tries < MOST_TRIES {
                    *tries += 1;
                    due.insert(id);
                }
            } else {
                self.tries.remove(&id);
            }
        }
        self.silent = silent_on(engine, link);
        // Whatever mended one silence may have mended the others. The watch finds them at less cost.
        if is_any_back && watched.is_none() {
            due.extend(&self.silent);
        }
        due.into_iter().collect()
    }

    fn start(&mut self, engine: &mut Engine, link: &Link, ids: Vec<SetId>, options: CheckOptions) {
        let part = Part::new(link.key, Priority::Background, async move |bus, tell| {
            jobs::check(bus, &ids, options, tell).await;
        });
        self.running = Some(engine.start(Work::of(vec![part], 0).meant_as(Intent::Checking)));
        self.looked_at = None;
    }

    fn keep(&mut self, engine: &mut Engine, link: &Link, is_asked: bool, watched: Watched) {
        if is_asked || engine.links.is_reserved(link.key) {
            self.running = None;
            self.is_all_due = true;
        }
        if engine.links.is_reserved(link.key) {
            return;
        }
        if !engine.is_open(link.key) {
            self.was_down = true;
            // A first check waits in the queue, so that it begins the moment that the line opens.
            if !self.is_all_due {
                return;
            }
        }
        if self.running.take_if(|task| !task.is_running()).is_some() {
            self.silent = silent_on(engine, link);
        }
        if self.running.is_none() {
            let ids = self.due(engine, link, watched);
            if !ids.is_empty() {
                let options = CheckOptions {
                    // The watch reads it as soon as a check has ended.
                    heat: is_asked || watched.is_none(),
                    rests_after_keys: !is_asked,
                    balanced: with_dimming(link, watched),
                };
                self.start(engine, link, ids, options);
            }
        }
        if engine.link_state(link.key) == Some(&LinkState::Connecting) {
            self.was_down = false;
        }
    }
}

impl AutoCheck {
    pub(in crate::engine) fn tasks(&self) -> impl Iterator<Item = &Task<Results>> {
        self.links.values().filter_map(|it| it.running.as_ref())
    }

    /// Starts the checks that are due.
    pub(in crate::engine) fn keep(
        &mut self,
        engine: &mut Engine,
        project: &Project,
        watched: Watched,
    ) {
        let is_asked = std::mem::take(&mut self.is_asked);
        let mut earlier = std::mem::take(&mut self.links);
        for link in &project.links {
            let Some((_, generation)) = engine.links.runner(link.key) else {
                continue;
            };
            let same = earlier
                .remove(&link.key)
                .filter(|it| it.generation == generation);
            let mut rounds = same.unwrap_or_else(|| Rounds::new(generation));
            rounds.keep(engine, link, is_asked, watched);
            self.links.insert(link.key, rounds);
        }
    }

    pub(in crate::engine) fn check_now(&mut self) {
        self.is_asked = true;
    }
}
