//! The site for the length of one command: its links are opened, each work is waited for behind a
//! progress bar, and a signal closes the links in order.

mod adapter;
mod loan;
mod logbook;
mod news;

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use jiff::civil::Time;

use super::args::LinkFlags;
use super::output::{LinkReports, Listed, WallNames, warn};
use super::walls::Picked;
use super::{Done, Failure, Refusal, Stop, interrupt, owed};
use crate::engine::{self, Changes, Engine, LinkEvent, Progress, Results, Work};
use crate::export::bug_report::traffic_line;
use crate::jobs::WriteOptions;
use crate::link::{Config, Endpoint, Label as _, list_ports};
use crate::project::{Link, LinkKey, Project, WallKey};
use crate::protocol::SetId;
use crate::sim;
use crate::site::{Order, Site};
use crate::store::{self, Store};
pub(super) use adapter::accept_new_adapter;

/// How long a job waits for a lost link. A gateway restarts within this; a script should not hang.
const PATIENCE: Duration = Duration::from_secs(15);
const BAR_STEPS: u16 = 1000;

/// Dropping it puts back what is borrowed, and closes the links.
pub(super) struct Session {
    pub(super) site: Site,
    logbook: Option<store::Logbook>,
    /// As they were opened, with the flags applied, in the project's order.
    links: Vec<(LinkKey, Config)>,
    /// The link of a command that has no project.
    lone: Option<Link>,
    has_offered_arrears: bool,
    flags: LinkFlags,
    began: Time,
    bar: ProgressBar,
    /// While it is set, it gets a line for all that goes over the links.
    pub(super) traffic: Option<Vec<String>>,
    store: Option<Store>,
    /// Last, so that the lines go back only when they are closed and all is stored.
    loan: loan::Loan,
}

impl LinkFlags {
    fn adjust(self, config: Config) -> Config {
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

impl Session {
    /// No link is open yet.
    pub(super) fn of_project(picked: &Picked, flags: LinkFlags) -> Self {
        let mut session = Self::new(picked.project.clone(), flags);
        session.site.engine.belong_to(&picked.file);
        session.take_up(session.store.as_ref().map(|it| it.logbook(&picked.file)));
        session
    }

    fn new(project: Arc<Project>, flags: LinkFlags) -> Self {
        interrupt::hold_back(|| {});
        let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr());
        if let Ok(style) = ProgressStyle::with_template("{bar:32} {percent:>3}% {msg}") {
            bar.set_style(style);
        }
        let mut engine = Engine::new(engine::threads(PATIENCE), Arc::new(|| {}));
        engine.keep_failed_links();
        let store = store::data_folder().map(|folder| Store::in_folder(&folder));
        if let Some(store) = &store {
            engine.set_archive(store.archive());
        }
        Self {
            site: Site::new(engine, project),
            logbook: None,
            links: Vec::new(),
            lone: None,
            has_offered_arrears: false,
            flags,
            store,
            began: jiff::ZonedDateTime::now().time(),
            traffic: None,
            bar,
            loan: loan::Loan::default(),
        }
    }

    fn connect(&mut self, link: &Link, config: Config, demo_ids: Vec<SetId>) {
        let config = self.flags.adjust(config);
        let demo = (config.endpoint == Endpoint::Demo)
            .then(|| sim::Running::start(sim::Chain::new(&config.model, demo_ids), |_| {}));
        self.links.push((link.key, config.clone()));
        self.site.engine.connect(link, config, demo);
    }

    /// Opens a link of no project, and gives it as it was opened. A demo's chain has `demo_ids`.
    pub(super) fn of_link(config: Config, demo_ids: Vec<SetId>, flags: LinkFlags) -> (Self, Link) {
        Self::of_displays(config, &[], demo_ids, flags)
    }

    /// As [`Self::of_link`], where the user has named the displays.
    pub(super) fn of_displays(
        config: Config,
        named: &[SetId],
        demo_ids: Vec<SetId>,
        flags: LinkFlags,
    ) -> (Self, Link) {
        let mut link = Link::new(flags.adjust(config));
        link.add_displays(named.iter().copied());
        let mut session = Self::new(Arc::default(), flags);
        if session.loan.extend([&link.config.endpoint]) {
            session.connect(&link, link.config.clone(), demo_ids);
        }
        session.lone = Some(link.clone());
        let via = link.config.endpoint.to_string();
        session.take_up(
            session
                .store
                .as_ref()
                .and_then(|it| it.logbook_of_line(&via)),
        );
        (session, link)
    }

    /// A session with these links of `project` open.
    pub(super) fn on(
        picked: &Picked,
        links: impl IntoIterator<Item = LinkKey>,
        flags: LinkFlags,
    ) -> Result<Self, Stop> {
        let mut session = Self::of_project(picked, flags);
        session.open(links)?;
        Ok(session)
    }

    /// Those of its project, open or not, or else its only one.
    pub(super) fn known_links(&self) -> Vec<Link> {
        let all = self.site.project().links.iter().chain(&self.lone);
        all.cloned().collect()
    }

    /// Opens these links of its project, and offers to put back what an earlier run left changed.
    /// One may be named several times.
    pub(super) fn open(&mut self, links: impl IntoIterator<Item = LinkKey>) -> Done {
        self.connect_links(links)?;
        let own = self.links.len();
        if !std::mem::replace(&mut self.has_offered_arrears, true) {
            owed::offer(self)?;
        }
        // One that was opened only for that has no part in the command's results.
        self.links.truncate(own);
        Ok(())
    }

    pub(super) fn connect_links(&mut self, links: impl IntoIterator<Item = LinkKey>) -> Done {
        let mut keys: std::collections::HashSet<LinkKey> = links.into_iter().collect();
        keys.retain(|key| self.links.iter().all(|(open, _)| open != key));
        let all = &self.site.project().links;
        let mut busy = Vec::new();
        // Before any link opens, so that no half of a wall is changed.
        for link in all.iter().filter(|link| keys.contains(&link.key)) {
            link.require_port()?;
            // A link with no work still has a cable, which no other may take.
            let config = link
                .labelled_config()
                .among(all.iter().map(|link| &link.config));
            busy.push((link.clone(), config));
        }
        if !self
            .loan
            .extend(busy.iter().map(|(_, config)| &config.endpoint))
        {
            return Err(Stop::Interrupted);
        }
        let listed = list_ports();
        for (link, config) in busy {
            self.connect(&link, accept_new_adapter(config, &listed), link.ids());
        }
        Ok(())
    }

    /// Runs `work` to its end. What interrupted work has found is partial, so it is not handed on
    /// to be saved or acted on.
    pub(super) fn run<T>(&mut self, work: Work<T>) -> Result<T, Stop> {
        self.run_remarking(work, |_| Vec::new())
    }

    /// As [`Self::run`], and prints whatever `remark` makes of the progress.
    pub(super) fn run_remarking<T>(
        &mut self,
        work: Work<T>,
        remark: impl FnMut(&Progress) -> Vec<String>,
    ) -> Result<T, Stop> {
        let result = self.wait_for(work, remark)?;
        go_on()?;
        Ok(result)
    }

    /// As [`Self::run`], for work that has a report for every command.
    pub(super) fn run_all(&mut self, work: Work<Results>) -> Result<Results, Stop> {
        complete(self.run(work)?)
    }

    /// Gives each link's reports in the order of its changes. After a signal too, with the rest as
    /// cancelled, since the user must know what was written.
    pub(super) fn write(
        &mut self,
        changes: &Changes,
        options: WriteOptions,
    ) -> Result<Listed, Stop> {
        let results = self.wait_for(Work::write(changes.clone(), options), |_| Vec::new())?;
        self.listed_in_order(results, changes)
    }

    /// As [`Self::write`], for an order to each of `walls`, which comes to `changes` in all.
    pub(super) fn order(
        &mut self,
        walls: &[WallKey],
        order: &Order,
        changes: &Changes,
    ) -> Result<Listed, Stop> {
        go_on()?;
        let mut tickets = Vec::new();
        for wall in walls {
            let taken = self.site.order(*wall, order.clone());
            tickets.push(taken.map_err(|refusal| Refusal::Flawed(refusal.to_string()))?);
        }
        self.store_records();
        let mut results = Results {
            expected: changes.len(),
            ..Results::default()
        };
        self.start_bar();
        let mut is_closed = false;
        loop {
            self.site.advance();
            for ended in self.site.take_ended() {
                tickets.retain(|ticket| *ticket != ended.ticket);
                results.reports.extend(ended.results.reports);
            }
            if tickets.is_empty() || is_closed {
                break;
            }
            if interrupt::caught().is_some() {
                self.site.cancel_orders();
                self.close();
                is_closed = true;
                continue;
            }
            self.listen(interrupt::GLANCE);
            let (shares, stages): (Vec<_>, Vec<_>) =
                self.site.operations().map(|(_, it)| it.progress()).unzip();
            let done = (walls.len() - tickets.len()) as f32 + shares.iter().sum::<f32>();
            self.show_progress(
                done / walls.len() as f32,
                stages.into_iter().flatten().next(),
            );
        }
        self.bar.finish_and_clear();
        self.listed_in_order(results, changes)
    }

    fn start_bar(&self) {
        self.bar.reset();
        self.bar.set_length(BAR_STEPS.into());
    }

    fn show_progress(&self, share: f32, stage: Option<String>) {
        if let Some(text) = stage {
            self.bar.set_message(text);
        }
        self.bar.set_position((share * f32::from(BAR_STEPS)) as u64);
    }

    fn listed_in_order(&self, results: Results, changes: &Changes) -> Result<Listed, Stop> {
        let mut places = HashMap::new();
        for (at, (link, change)) in changes.iter().enumerate() {
            let name = change.setting.name.to_string();
            places.insert((*link, Some(change.id), name), at);
        }
        let mut results = complete(results)?;
        results.reports.sort_by_cached_key(|(link, report)| {
            let name = report.subject.name().to_owned();
            places.get(&(*link, report.to.id(), name)).copied()
        });
        Ok(self.listed(&results))
    }

    /// Refuses if any of the changes would turn a warm display off. It only reads.
    pub(super) fn guard_heat(&mut self, changes: &Changes) -> Done {
        let hot = self.run(Work::find_too_hot(changes.clone()))?;
        let mut warnings = Vec::new();
        for LinkReports { link, reports, .. } in self.listed(&hot) {
            warnings.extend(reports.iter().filter_map(|report| report.explain(&link)));
        }
        if warnings.is_empty() {
            Ok(())
        } else {
            Err(Refusal::TooHot(warnings).into())
        }
    }

    /// The reports of each open link, for printing.
    pub(super) fn listed(&self, results: &Results) -> Listed {
        let project = self.site.project();
        let walls_on = |link: &Link| {
            let named = link.displays.iter().filter_map(|display| {
                let wall = project.walls().find(|wall| wall.holds(display))?;
                Some((display.id, wall.label().to_owned()))
            });
            WallNames {
                by_id: named.collect(),
                are_several: project.has_several_walls(),
            }
        };
        let listed = self.links.iter().map(|(key, config)| LinkReports {
            link: config.clone(),
            reports: results.of_link(*key).cloned().collect(),
            walls: project.link(*key).map(walls_on),
        });
        listed.collect()
    }

    fn wait_for<T>(
        &mut self,
        work: Work<T>,
        mut remark: impl FnMut(&Progress) -> Vec<String>,
    ) -> Result<T, Stop> {
        go_on()?;
        let mut task = self.site.engine.start(work);
        self.start_bar();
        while task.is_running() && interrupt::caught().is_none() {
            self.listen(interrupt::GLANCE);
            let progress = task.progress();
            for line in remark(&progress) {
                self.bar.suspend(|| warn(line));
            }
            self.show_progress(
                progress.share(),
                progress.stage.clone().map(|(text, _)| text),
            );
        }
        if task.is_running() {
            self.close();
        }
        self.bar.finish_and_clear();
        // Only a link that is stuck in its driver leaves a task running once it is closed.
        task.take().ok_or(Stop::Interrupted)
    }

    /// Waits for the work that the engine starts by itself.
    pub(super) fn wait_until_idle(&mut self) -> Done {
        self.listen(Duration::ZERO);
        while self.site.engine.is_working() {
            go_on()?;
            self.listen(interrupt::GLANCE);
        }
        Ok(())
    }

    pub(super) fn listen(&mut self, at_most: Duration) {
        for (link, event) in self.site.engine.wait(at_most) {
            if let (Some(lines), LinkEvent::Traffic(time, traffic)) = (&mut self.traffic, &event)
                && let Some((_, config)) = self.links.iter().find(|(key, _)| *key == link)
            {
                lines.push(traffic_line(*time, &config.label(), traffic));
            }
            if let Some(text) = self.describe(link, event) {
                self.bar.suspend(|| warn(text));
            }
        }
    }

    /// Cancels the jobs, lets them put back what they owe, and closes the links. A reply that is
    /// still owed must not be left for the next program that opens one.
    fn close(&mut self) {
        self.listen(Duration::ZERO);
        let began = self.site.engine.call_in_loans();
        while self.site.engine.is_paying(began) {
            interrupt::postpone_the_end();
            self.listen(interrupt::GLANCE);
        }
        self.site.engine.close();
        self.listen(Duration::ZERO);
    }
}

/// Only a link that has crashed leaves a command without a report.
fn complete(results: Results) -> Result<Results, Stop> {
    if results.reports.len() < results.expected {
        go_on()?;
        return Err(Failure::Crash.into());
    }
    Ok(results)
}

/// Fails once a signal has come.
fn go_on() -> Done {
    match interrupt::caught() {
        Some(_) => Err(Stop::Interrupted),
        None => Ok(()),
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.close();
        self.store_records();
        owed::remind(self);
        self.store
            .iter()
            .filter_map(Store::archive_trouble)
            .for_each(warn);
    }
}
