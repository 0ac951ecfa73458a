//! Closing a link's line for another program, and opening it again. The link stays connected.

use super::Engine;
use crate::bus::Job;
use crate::link::Endpoint;
use crate::project::LinkKey;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineUse {
    /// Open, or being opened.
    Ours,
    /// The exchange in flight is being finished.
    Closing,
    /// Closed. The link's jobs wait.
    Lent,
}

/// The port or the socket of a connected link.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    /// Where it was last opened, which is not the project's port once its adapter has moved.
    pub(crate) endpoint: Endpoint,
    pub(crate) usage: LineUse,
}

impl Line {
    pub(super) fn new(endpoint: Endpoint, is_shared: bool) -> Self {
        let usage = if is_shared && endpoint.is_line() {
            LineUse::Lent
        } else {
            LineUse::Ours
        };
        Self { endpoint, usage }
    }
}

impl Engine {
    /// From now on a link that is connected waits for [`Self::take_back`] before it opens its line.
    pub(crate) fn share_lines(&mut self) {
        self.links.is_shared = true;
    }

    /// Of every link that is connected, or has failed.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (LinkKey, &Line)> {
        self.links.lines()
    }

    /// Whether its jobs are waiting for another program to give the line up.
    pub(crate) fn is_lent(&self, link: LinkKey) -> bool {
        self.lines()
            .any(|(key, line)| key == link && line.usage != LineUse::Ours)
    }

    /// Has the line closed once no reply is owed. The owner is woken when it is [`LineUse::Lent`].
    pub(crate) fn lend(&mut self, link: LinkKey) {
        let closing = if self.is_connected(link) {
            LineUse::Closing
        } else {
            LineUse::Lent
        };
        if self.change_use(link, LineUse::Ours, closing)
            && let Some((runner, _)) = self.links.runner(link)
        {
            runner.run(Job::lend());
        }
    }

    /// Opens a lent line again. One that is still closing is left to close first.
    pub(crate) fn take_back(&mut self, link: LinkKey) {
        if !self.change_use(link, LineUse::Lent, LineUse::Ours) {
            return;
        }
        if let Some((runner, _)) = self.links.runner(link) {
            runner.run(Job::take_back());
        }
        // The borrower may have changed anything, and may have been killed with a value borrowed.
        self.live.doubt(|key| key.link == link);
        self.live.ask_for_reads();
        self.debts.note_revival();
        self.reload_arrears();
    }

    pub(super) fn note_lent(&mut self, link: LinkKey) {
        self.change_use(link, LineUse::Closing, LineUse::Lent);
    }

    pub(super) fn note_move(&mut self, link: LinkKey, to: &Endpoint) {
        if let Some(line) = self.links.line_mut(link) {
            line.endpoint = to.clone();
        }
    }

    /// Returns whether it was in that use.
    fn change_use(&mut self, key: LinkKey, from: LineUse, to: LineUse) -> bool {
        let Some(line) = self.links.line_mut(key).filter(|line| line.usage == from) else {
            return false;
        };
        line.usage = to;
        self.links.revision += 1;
        true
    }
}
