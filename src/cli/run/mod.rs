//! `run`: in charge of a project with no window, until a signal ends it.

mod log;
mod sleeper;
mod systemd;
mod timers;
mod words;

use std::collections::HashMap;
use std::sync::Arc;

use std::time::Duration;

use super::args::Run;
use super::output::say;
use super::session::accept_new_adapter;
use super::{Done, Refusal};
use crate::bus::LinkState;
use crate::charge::{News, Ownership};
use crate::engine::{self, Engine, LinkEvent};
use crate::link::{Endpoint, list_ports};
use crate::model::Catalog;
use crate::project::{LinkKey, Project};
use crate::share::Program;
use crate::site::Site;
use crate::store::{self, Store};
use crate::{interrupt, sim};
use log::Log;
use sleeper::Sleeper;
use systemd::Systemd;

/// How long a job waits for a lost link. The site writes its target again when that is back.
const PATIENCE: Duration = Duration::from_secs(15);
const LONGEST_SLEEP: Duration = Duration::from_secs(1);

struct Service<'a> {
    site: Site,
    ownership: Ownership,
    catalog: &'a Catalog,
    store: Option<Store>,
    sleeper: Sleeper,
    /// Why each link is down, as it was last logged.
    outages: HashMap<LinkKey, String>,
    timers: timers::TimerLog,
    log: Log,
}

pub(super) fn run(catalog: &Catalog, options: &Run) -> Done {
    let project = Arc::new(Project::open(&options.file, catalog)?);
    let listeners = options.network.listeners(&project)?;
    let (sleeper, wake, urgent_wake) = Sleeper::new();
    let on_signal = urgent_wake.clone();
    interrupt::hold_back(move || on_signal());

    let data_folder = store::data_folder();
    let store = data_folder.as_deref().map(Store::in_folder);
    let mut engine = Engine::new(engine::threads(PATIENCE), wake);
    if let Some(store) = &store {
        engine.set_archive(store.archive());
    }
    engine.belong_to(&options.file);
    let mut site = Site::new(engine, project.clone());
    site.follow_saved(project);
    let mut ownership =
        Ownership::new(&mut site, Program::Run, data_folder.as_deref(), urgent_wake);
    ownership.move_to(&mut site, &options.file, store.as_ref());
    if !ownership.become_only_run() {
        return Err(Refusal::RunsAlready(options.file.clone()).into());
    }

    ownership.listen(&listeners)?;
    ownership.host().addresses().iter().for_each(say);

    let mut service = Service {
        site,
        ownership,
        catalog,
        store,
        sleeper,
        outages: HashMap::new(),
        timers: timers::TimerLog::new(),
        log: Log::start(),
    };
    service.connect();
    service.turn();
    let mut systemd = Systemd::ready();
    while interrupt::caught().is_none() && !service.ownership.is_asked_to_stop() {
        systemd.show(&service.status());
        service.sleep(systemd.feed());
        service.turn();
    }
    systemd.stopping();
    service.end();
    Ok(())
}

impl Service<'_> {
    /// Connects the links that are not. The site itself tries a failed one again.
    fn connect(&mut self) {
        let links = self.site.project().links.clone();
        let listed = list_ports();
        for link in &links {
            if self.site.engine.link_state(link.key).is_some() {
                continue;
            }
            if let Err(error) = link.require_port() {
                self.log.line(&format!("warning: {error}"));
                continue;
            }
            let config = link
                .labelled_config()
                .among(links.iter().map(|it| &it.config));
            let demo = (config.endpoint == Endpoint::Demo)
                .then(|| sim::Running::start(sim::Chain::new(&config.model, link.ids()), |_| {}));
            self.site
                .engine
                .connect(link, accept_new_adapter(config, &listed), demo);
            self.ownership
                .logbook()
                .claim_lines(&[link.config.endpoint.to_string()]);
        }
    }

    fn sleep(&self, at_most: Option<Duration>) {
        let limits = [self.site.deadline(), at_most];
        let time = limits
            .into_iter()
            .flatten()
            .fold(LONGEST_SLEEP, Duration::min);
        let is_awaited = self.site.operations().next().is_some() || self.site.is_pressing();
        self.sleeper.sleep(time, is_awaited);
    }

    fn turn(&mut self) {
        for (link, event) in self.site.engine.pump() {
            self.hear(link, &event);
        }
        self.site.keep_watch(Some(engine::WATCH_PERIOD));
        self.site.advance();
        for news in self.ownership.step(&mut self.site, self.catalog, false) {
            if let News::Saved(project) = &news {
                self.site.follow(project.clone());
                self.connect();
            }
            self.log.line(&words::of_news(&self.site, &news));
        }
        self.timers.follow(&self.site, &mut self.log);
        self.site.engine.tidy();
        if let Some(trouble) = self.store.as_ref().and_then(Store::trouble) {
            self.log.line(&format!("warning: {trouble}"));
        }
    }

    /// A link is tried again for ever, and its outage is logged once for each cause.
    fn hear(&mut self, key: LinkKey, event: &LinkEvent) {
        let is_news = match event {
            LinkEvent::State(LinkState::Failed(reason) | LinkState::Reconnecting(reason)) => {
                self.outages.insert(key, reason.clone()).as_ref() != Some(reason)
            }
            LinkEvent::State(LinkState::Open) => self.outages.remove(&key).is_some(),
            _ => true,
        };
        if is_news
            && let Some(text) = self
                .site
                .project()
                .link(key)
                .and_then(|link| words::of_link(link, event))
        {
            self.log.line(&text);
        }
    }

    fn status(&self) -> String {
        words::status(&self.site, self.ownership.other_in_charge())
    }

    /// Lets the jobs put back what they owe, and absorb the replies that are owed to them.
    fn end(mut self) {
        self.ownership.leave(&mut self.site);
        let engine = &mut self.site.engine;
        let began = engine.call_in_loans();
        while engine.is_paying(began) {
            interrupt::postpone_the_end();
            engine.wait(interrupt::GLANCE);
        }
        engine.close();
        engine.pump();
        interrupt::postpone_the_end();
        for news in self.ownership.end(&mut self.site) {
            self.log.line(&words::of_news(&self.site, &news));
        }
        self.log.line("Stopped. The links are closed.");
    }
}
