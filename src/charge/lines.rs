//! Opens and closes a site's lines as its turns come and go.

use jiff::Timestamp;

use super::{News, Ownership};
use crate::engine::{Line, LineUse};
use crate::project::LinkKey;
use crate::share::{Claim, Program, Stake, Turn};
use crate::site::record::{EntryKind, HistoryEntry};
use crate::site::{Attention, Site};
use crate::store::Logbook;

/// The time in which commands have a line. Their orders reach this program only through the store.
pub(super) struct CommandLoan {
    since: Timestamp,
    /// When each row began that this program has made meanwhile, and so has told of already.
    pub(super) own: Vec<Timestamp>,
}

impl CommandLoan {
    fn new(site: &Site) -> Self {
        Self {
            since: site.now().time,
            own: Vec::new(),
        }
    }

    fn orders(self, logbook: &Logbook, site: &Site) -> impl Iterator<Item = HistoryEntry> + use<> {
        let entries = logbook
            .past(self.since, site.now().time)
            .map(|past| past.entries);
        entries
            .into_iter()
            .flatten()
            .filter(move |it| it.kind == EntryKind::Order && !self.own.contains(&it.start))
    }
}

impl Ownership {
    /// Only a program in charge tries a failed link again, so no other needs its line.
    pub(super) fn lines(&self, site: &Site) -> Vec<(LinkKey, Line)> {
        let is_needed = |link| self.is_wanted || site.engine.is_connected(link);
        let lines = site
            .engine
            .lines()
            .filter(|(link, line)| line.endpoint.is_line() && is_needed(*link));
        lines.map(|(link, line)| (link, line.clone())).collect()
    }

    /// All lines are left to `deputy`, whatever it wants. Gives those that may be opened now.
    pub(super) fn settle_lines(
        &mut self,
        site: &mut Site,
        deputy: Option<&Claim>,
        is_busy: bool,
    ) -> Vec<LinkKey> {
        let lines = self.lines(site);
        self.borrowers
            .retain(|link, _| lines.iter().any(|(key, _)| key == link));
        let may_open = self.program != Program::Run || site.is_in_charge();
        let mut free = Vec::new();
        for (link, line) in lines {
            let stake = Stake::Line(&line.endpoint);
            let turn = match (&mut self.member, deputy) {
                (_, Some(deputy)) => Turn::Theirs(deputy.clone()),
                _ if !may_open => Turn::Next(None),
                (Some(member), None) => member.turn(stake),
                (None, None) => Turn::Ours,
            };
            match (turn, line.usage) {
                (Turn::Ours, LineUse::Lent) => free.push(link),
                (Turn::Theirs(_), LineUse::Ours) if is_busy => {}
                (Turn::Theirs(borrower), usage) => {
                    site.engine.lend(link);
                    if self.borrowers.insert(link, borrower.program) != Some(borrower.program) {
                        self.news.push(News::Lent(link, borrower.program));
                        if borrower.program == Program::Command {
                            self.loan.get_or_insert_with(|| CommandLoan::new(site));
                        }
                    }
                    if let Some(member) = self.member.as_mut().filter(|_| usage == LineUse::Lent) {
                        member.let_go(stake);
                    }
                    // A link that has failed is closed at once, and sends no word of it.
                    if usage == LineUse::Ours {
                        (self.wake)();
                    }
                }
                (Turn::Next(Some(holder)), LineUse::Lent) => {
                    _ = self.borrowers.entry(link).or_insert(holder.program);
                }
                (Turn::Ours | Turn::Next(_), _) => {}
            }
        }
        free
    }

    pub(super) fn take_back(&mut self, site: &mut Site, links: &[LinkKey]) {
        if !links.is_empty()
            && let Some(loan) = self.loan.take()
        {
            self.news
                .extend(loan.orders(&self.logbook, site).map(News::Entry));
        }
        for link in links {
            site.engine.take_back(*link);
            // A borrower with another project has claimed it.
            let via = site
                .project()
                .link(*link)
                .map(|it| it.config.endpoint.to_string());
            self.logbook.claim_lines(via.as_slice());
            if self.borrowers.remove(link).is_some() {
                self.news.push(News::Returned(*link));
            }
        }
    }

    /// A command is soon over, and may be giving an order that the site has not heard of. Another
    /// project's window may keep one line for hours, and the other walls go on meanwhile.
    pub(super) fn attention(&self, site: &Site, is_busy: bool) -> Attention {
        let mut lines = site.engine.lines().peekable();
        let are_all_lent =
            lines.peek().is_some() && lines.all(|(_, line)| line.usage != LineUse::Ours);
        if are_all_lent || self.borrowers.values().any(|it| *it == Program::Command) {
            Attention::Away
        } else if is_busy {
            Attention::Busy
        } else {
            Attention::Present
        }
    }

    /// The program that has this link's line, if another has.
    pub(crate) fn borrower(&self, link: LinkKey) -> Option<Program> {
        self.borrowers.get(&link).copied()
    }
}
