//! Owning a site over time, for the window and for `run` alike: its logbook, its saved file, its
//! lines, and whether this program is the one in charge of it.
//!
//! The owner calls [`Ownership::step`] after each pump, and puts the [`News`] into its own words.

pub(crate) mod autostart;
mod lines;
mod network;
mod sentry;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use crate::engine::Wake;
use crate::model::Catalog;
use crate::project::{LinkKey, Project};
use crate::serve::Host;
use crate::serve::alerts::Courier;
use crate::share::{self, Claim, Member, Program, Stake, Turn};
use crate::site::Site;
use crate::site::record::{HistoryEntry, Record};
use crate::store::{Logbook, Store};
use sentry::Sentry;

/// Taking charge this soon after another program had it is no start.
const HANDOVER: Duration = Duration::from_secs(10);

pub(crate) enum News {
    /// An order, or an incident that has begun, changed or ended.
    Entry(HistoryEntry),
    TookCharge {
        is_start: bool,
    },
    /// That program is in charge in this one's place.
    StandsBy(Program),
    Lent(LinkKey, Program),
    Returned(LinkKey),
    /// Something else has saved the file. The target and the schedule go by it now.
    Saved(Arc<Project>),
    /// Why the changed file has not been taken up.
    BadFile(String),
    /// This many values that an ended program had borrowed are being put back.
    Paying(usize),
    /// What has become of Remote access.
    Listening(String),
    /// What has become of an alert.
    Alert(String),
    /// It does not stop the wall.
    Trouble(String),
}

/// Dropping it gives up the lines and the charge, so the site's links must be closed first.
pub(crate) struct Ownership {
    program: Program,
    logbook: Logbook,
    file: Option<(PathBuf, Sentry)>,
    /// Where other programs are met. With none, this one is alone.
    folder: Option<PathBuf>,
    /// It is to be in charge, or to stand by for that.
    is_wanted: bool,
    /// Whom it stands by for.
    deputy: Option<Program>,
    /// Some program was in charge at the last step, and when that was last so.
    attended: (bool, Option<Instant>),
    borrowers: BTreeMap<LinkKey, Program>,
    loan: Option<lines::CommandLoan>,
    courier: Option<(Courier, Receiver<String>)>,
    host: Host,
    run_end: Option<network::RunEnd>,
    window_end: Option<network::WindowEnd>,
    sharing_trouble: Option<String>,
    news: Vec<News>,
    wake: Wake,
    /// Last, so that all is stored before another program takes over.
    member: Option<Member>,
}

impl Ownership {
    /// For a project that is in no file so far. Lines are shared only with a `data_folder`.
    pub(crate) fn new(
        site: &mut Site,
        program: Program,
        data_folder: Option<&Path>,
        wake: Wake,
    ) -> Self {
        if data_folder.is_some() {
            site.engine.share_lines();
        }
        let logbook = Logbook::in_memory();
        Self {
            program,
            host: Host::new(logbook.clone(), wake.clone()),
            run_end: None,
            window_end: None,
            logbook,
            file: None,
            folder: data_folder.map(share::folder_in),
            is_wanted: program == Program::Run,
            deputy: None,
            attended: (false, None),
            borrowers: BTreeMap::new(),
            loan: None,
            courier: None,
            sharing_trouble: None,
            news: Vec::new(),
            wake,
            member: None,
        }
    }

    /// The project is in this file from now on, and has its orders and its history.
    pub(crate) fn move_to(&mut self, site: &mut Site, file: &Path, store: Option<&Store>) {
        // Charge of the new file is taken at the next step, if nobody else has it.
        self.leave(site);
        self.courier = None;
        self.record(site);
        if let Some(store) = store {
            let earlier = std::mem::replace(&mut self.logbook, store.logbook(file)).recollect();
            // What was ordered before the first save, or under the old name, still stands.
            let given = earlier.into_iter().flat_map(|it| it.given);
            self.logbook.write(given.map(Record::Given).collect());
            self.host = Host::new(self.logbook.clone(), self.wake.clone());
            self.recollect(site);
        }
        self.note_own_save(file);
        self.join();
        if let Some(member) = &mut self.member {
            member.claim.project = Some(share::project_name(file));
        }
    }

    /// The site has the file as it is now, so only a later change is news.
    pub(crate) fn note_own_save(&mut self, file: &Path) {
        let sentry = Sentry::start(
            file.to_owned(),
            self.logbook.for_thread(),
            self.wake.clone(),
        );
        self.file = Some((file.to_owned(), sentry));
    }

    pub(crate) fn logbook(&self) -> &Logbook {
        &self.logbook
    }

    fn join(&mut self) {
        if let Some(folder) = self.folder.take() {
            match Member::join(&folder, self.program, self.wake.clone()) {
                Ok(member) => self.member = Some(member),
                Err(error) => self.sharing_trouble = Some(self.tell_trouble(error.to_string())),
            }
        }
    }

    fn tell_trouble(&mut self, text: String) -> String {
        self.news.push(News::Trouble(text.clone()));
        text
    }

    /// Returns false if another `run` has this file.
    pub(crate) fn become_only_run(&mut self) -> bool {
        self.member.as_mut().is_none_or(Member::become_only_run)
    }

    pub(crate) fn is_asked_to_stop(&self) -> bool {
        self.member.as_ref().is_some_and(Member::is_asked_to_stop)
    }

    fn colleagues(&self) -> impl Iterator<Item = &Claim> {
        self.member.iter().flat_map(Member::colleagues)
    }

    /// The `run` that has this file, whether it is in charge or stands by.
    pub(crate) fn run(&self) -> Option<&Claim> {
        self.colleagues().find(|it| it.program == Program::Run)
    }

    /// The other program that is in charge of this file.
    pub(crate) fn other_in_charge(&self) -> Option<Program> {
        self.colleagues()
            .find(|it| it.is_in_charge)
            .map(|it| it.program)
    }

    pub(crate) fn stop_run(&self) -> std::io::Result<()> {
        let both = self.member.as_ref().zip(self.run());
        both.map_or(Ok(()), |(member, run)| member.ask_to_stop(run))
    }

    pub(crate) fn is_wanted(&self) -> bool {
        self.is_wanted
    }

    /// A window goes on wanting the charge until this says otherwise, or all its links are disconnected.
    pub(crate) fn set_wanted(&mut self, is_wanted: bool) {
        self.is_wanted = is_wanted;
    }

    /// With `is_busy` an activity is under way: events wait, and nothing is lent.
    pub(crate) fn step(&mut self, site: &mut Site, catalog: &Catalog, is_busy: bool) -> Vec<News> {
        self.record(site);
        let before = site.revision();
        self.follow_file(site, catalog);
        self.claim(site, is_busy);
        // A connected window is in charge, or is about to be.
        let is_deputy = |it: &&Claim| {
            self.program == Program::Run && it.program == Program::Window && it.wants_anything()
        };
        let deputy = self.colleagues().find(is_deputy).cloned();
        let took_charge = self.settle_charge(site, deputy.as_ref());
        let free = self.settle_lines(site, deputy.as_ref(), is_busy);
        let has_orders = self
            .file
            .as_ref()
            .is_some_and(|(_, sentry)| sentry.take_orders());
        // Before a line opens, so that work which a borrower has overtaken is not sent.
        if has_orders || !free.is_empty() {
            self.recollect(site);
        }
        self.take_back(site, &free);
        let (revision, attention) = (site.revision(), self.attention(site, is_busy));
        let is_stirred = before != revision || attention != site.attention() || took_charge;
        site.set_attention(attention);
        site.set_watched_elsewhere(self.other_in_charge().is_some());
        if site.is_in_charge() && (took_charge || !free.is_empty()) {
            self.pay_arrears(site);
        }
        self.serve(site);
        self.record(site);
        self.publish(site);
        self.keep_courier(site);
        if is_stirred {
            // The site has yet to act on it.
            (self.wake)();
        }
        std::mem::take(&mut self.news)
    }

    fn record(&mut self, site: &mut Site) {
        let records = site.take_records();
        for record in &records {
            if let Record::Order { entry, .. } | Record::Incident { entry, .. } = record {
                self.news.push(News::Entry(entry.clone()));
                self.loan
                    .iter_mut()
                    .for_each(|loan| loan.own.push(entry.start));
            }
        }
        if !records.is_empty() {
            self.logbook.write(records);
        }
    }

    fn recollect(&mut self, site: &mut Site) {
        self.record(site);
        if let Some(memory) = self.logbook.recollect() {
            site.recollect(memory);
        }
    }

    fn follow_file(&mut self, site: &mut Site, catalog: &Catalog) {
        let Some((file, _)) = self.file.as_ref().filter(|(_, sentry)| sentry.take_save()) else {
            return;
        };
        self.news.push(match site.project().reopen(file, catalog) {
            Ok(project) => {
                let project = Arc::new(project);
                site.follow_saved(project.clone());
                News::Saved(project)
            }
            Err(error) => News::BadFile(format!(
                "The project goes on as it was, since its changed file cannot be used. {error}"
            )),
        });
    }

    fn claim(&mut self, site: &Site, is_busy: bool) {
        if site.engine.lines().any(|(_, line)| line.endpoint.is_line()) {
            self.join();
        }
        self.member.iter_mut().for_each(Member::look);
        if self.program == Program::Window {
            // Whoever takes the line from the program in charge must do its work too.
            let is_expected = self.run().is_some() || self.other_in_charge().is_some();
            self.is_wanted =
                (self.is_wanted || is_expected) && site.engine.lines().next().is_some();
        }
        let lines: Vec<_> = self
            .lines(site)
            .into_iter()
            .map(|(_, line)| line.endpoint)
            .collect();
        if let Some(member) = &mut self.member {
            member.want(&lines, self.is_wanted);
            member.claim.is_busy = is_busy;
        }
    }

    fn publish(&mut self, site: &Site) {
        let Some(member) = &mut self.member else {
            return;
        };
        member.claim.is_in_charge = site.is_in_charge();
        match member.publish() {
            Ok(()) => self.sharing_trouble = None,
            Err(_) if self.sharing_trouble.is_some() => {}
            Err(error) => self.sharing_trouble = Some(self.tell_trouble(error.to_string())),
        }
    }

    /// Returns whether it has taken charge just now.
    fn settle_charge(&mut self, site: &mut Site, deputy: Option<&Claim>) -> bool {
        let is_attended = site.is_in_charge() || self.other_in_charge().is_some();
        if std::mem::replace(&mut self.attended.0, is_attended) || is_attended {
            self.attended.1 = Some(Instant::now());
        }
        if !self.is_wanted {
            self.leave(site);
            // Taking it up again is a start, unless another program has it meanwhile.
            self.attended = (self.other_in_charge().is_some(), None);
            return false;
        }
        let turn = match (deputy, &mut self.member) {
            (Some(deputy), _) => Turn::Theirs(deputy.clone()),
            (None, Some(member)) => member.turn(Stake::Charge),
            (None, None) => Turn::Ours,
        };
        match turn {
            Turn::Ours if !site.is_in_charge() => {
                self.take(site);
                return true;
            }
            Turn::Theirs(other) => {
                self.leave(site);
                self.member
                    .iter_mut()
                    .for_each(|member| member.let_go(Stake::Charge));
                if self.deputy.replace(other.program) != Some(other.program) {
                    self.news.push(News::StandsBy(other.program));
                }
            }
            Turn::Ours | Turn::Next(_) => {}
        }
        false
    }

    fn take(&mut self, site: &mut Site) {
        let is_start = self.attended.1.is_none_or(|at| at.elapsed() > HANDOVER);
        self.recollect(site);
        site.take_charge(is_start);
        self.logbook.begin_watch(is_start);
        self.deputy = None;
        self.news.push(News::TookCharge { is_start });
    }

    /// Gives up the charge, and returns when the next program can read all that this one knew.
    pub(crate) fn leave(&mut self, site: &mut Site) {
        if site.is_in_charge() {
            site.leave_charge();
            self.record(site);
            self.logbook.end_watch();
            self.logbook.flush();
        }
    }

    /// For the end of the program, once the site's links are closed.
    pub(crate) fn end(&mut self, site: &mut Site) -> Vec<News> {
        self.leave(site);
        self.record(site);
        self.logbook.flush();
        std::mem::take(&mut self.news)
    }

    fn pay_arrears(&mut self, site: &mut Site) {
        let links = site.project().links.clone();
        let owed = site.engine.owed().count();
        let lent: Vec<_> = links
            .iter()
            .map(|it| it.key)
            .filter(|it| site.engine.is_lent(*it))
            .collect();
        site.engine
            .pay_arrears(&links, |display| !lent.contains(&display.link));
        match site.engine.owed().count().saturating_sub(owed) {
            0 => {}
            count => self.news.push(News::Paying(count)),
        }
    }

    fn keep_courier(&mut self, site: &Site) {
        if !self.is_wanted {
            self.courier = None;
            return;
        }
        let (courier, lines) = self.courier.get_or_insert_with(|| {
            let (sender, lines) = mpsc::channel();
            let wake = self.wake.clone();
            let log = move |line| {
                if sender.send(line).is_ok() {
                    wake();
                }
            };
            (
                Courier::start(self.logbook.clone(), site.project().name.clone(), log),
                lines,
            )
        });
        courier.set_site(site.project().name.clone());
        courier.note_running();
        self.news.extend(lines.try_iter().map(News::Alert));
    }
}

#[cfg(test)]
mod tests;
