//! Links, running tasks, and what is known of each display.
//!
//! A [`Work`] says what is to be done. [`Engine::start`] runs it and gives a [`Task`], from which
//! whoever started it takes its typed result. Dropping the task cancels it. Nothing here draws or
//! prints, and nothing happens between two calls of [`Engine::pump`].

mod archive;
pub(crate) mod backup;
pub(crate) mod check;
mod concern;
mod debts;
mod delivery;
mod dial;
pub(crate) mod examine;
mod handiwork;
mod journal;
mod lending;
mod links;
mod live;
pub(crate) mod matching;
pub(crate) mod meter;
mod recall;
pub(crate) mod restore;
mod results;
pub(crate) mod scan;
mod task;
mod trail;
mod watch;
mod watchlists;
mod work;

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

pub(crate) use archive::Archive;
pub(crate) use concern::{Concern, Concerns};
pub(crate) use debts::{Arrear, Debt, DebtRecord, Loan, RecordId, StoredArrear};
pub(crate) use delivery::Delivery;
pub(crate) use dial::{Dial, threads};
#[cfg(test)]
pub(crate) use dial::{RigRunner, Runner};
pub(crate) use handiwork::Handiwork;
pub(crate) use journal::Untracked;
pub(crate) use lending::{Line, LineUse};
pub(crate) use links::Reservation;
pub(crate) use live::{Entry, Live, Source};
pub(crate) use results::{End, Results};
pub(crate) use task::{Progress, Task};
pub(crate) use trail::{Destination, Overwritten, Trail};
pub(crate) use watch::Watch;
pub(crate) use work::{Changes, Work};

pub(crate) use crate::jobs::{OnShow, WATCH_PERIOD};

use crate::bus::{LinkState, News, Presence, ReadSupport, Remark, Traffic};
use crate::jobs::Event;
use crate::link::Endpoint;
use crate::project::{DisplayKey, LinkKey};
use links::{Generation, Links};
use task::{Running, TaskId};

/// Called from a worker's thread when there is something to pump.
pub(crate) type Wake = Arc<dyn Fn() + Send + Sync>;

/// What happens on a link that no task asked for.
pub(crate) enum LinkEvent {
    Traffic(jiff::civil::Time, Traffic),
    State(LinkState),
    /// Retries showed that the displays need this pause between commands.
    PauseWidened(Duration),
    /// Its USB adapter was found under this new name.
    Moved(Endpoint),
    /// Its displays have just been found to answer only the reads that their manual shows.
    DocumentedReadsOnly,
    Remark(Remark),
    Retracted(Remark),
}

/// From a worker's thread to the engine.
enum Signal {
    News(Generation, jiff::civil::Time, News),
    Event(TaskId, Generation, Event),
    /// It follows the event that told of the debt.
    Stored(debts::Receipt),
    JobEnded(TaskId),
}

#[derive(Clone)]
struct Post {
    sender: Sender<Signal>,
    wake: Wake,
}

impl Post {
    fn send(&self, signal: Signal) {
        if self.sender.send(signal).is_ok() {
            (self.wake)();
        }
    }
}

/// It differs whenever anything that a status rests on may.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Revision {
    displays: u64,
    links: u64,
    arrears: u64,
    is_checking: bool,
}

pub(crate) struct Engine {
    pub(crate) live: Live,
    links: Links,
    tasks: Vec<Running>,
    debts: debts::Debts,
    journal: journal::Journal,
    handiwork: handiwork::HandiworkLog,
    watchlists: watchlists::Watchlists,
    archive: Option<Arc<dyn Archive>>,
    /// Of the links that are connected.
    read_support: std::collections::HashMap<LinkKey, ReadSupport>,
    post: Post,
    inbox: Receiver<Signal>,
}

impl Engine {
    pub(crate) fn new(dial: Dial, wake: Wake) -> Self {
        let (sender, inbox) = mpsc::channel();
        Self {
            live: Live::default(),
            links: Links::new(dial),
            tasks: Vec::new(),
            debts: debts::Debts::default(),
            journal: journal::Journal::default(),
            handiwork: handiwork::HandiworkLog::default(),
            watchlists: watchlists::Watchlists::default(),
            archive: None,
            read_support: std::collections::HashMap::new(),
            post: Post { sender, wake },
            inbox,
        }
    }

    /// Takes in all that the links have sent, and gives what their owner should hear of.
    pub(crate) fn pump(&mut self) -> Vec<(LinkKey, LinkEvent)> {
        self.wait(Duration::ZERO)
    }

    /// As [`Self::pump`], but waits this long for something to come.
    pub(crate) fn wait(&mut self, at_most: Duration) -> Vec<(LinkKey, LinkEvent)> {
        self.cancel_forsaken();
        let mut events = Vec::new();
        let mut next = self.inbox.recv_timeout(at_most).ok();
        self.take_untold();
        while let Some(signal) = next {
            match signal {
                Signal::News(generation, time, news) => {
                    let event = self.take_news(generation, time, news);
                    events.extend(event.map(|event| (generation.link, event)));
                }
                Signal::Event(task, generation, event) => self.take_event(task, generation, event),
                Signal::Stored(receipt) => self.take_receipt(receipt),
                Signal::JobEnded(task) => self.end_job(task),
            }
            next = self.inbox.try_recv().ok();
        }
        self.tidy();
        events
    }

    /// Acts on the tasks and loans that have been dropped.
    pub(crate) fn tidy(&mut self) {
        self.cancel_forsaken();
        self.pay_debts();
        self.store_debts();
    }

    pub(crate) fn revision(&self) -> Revision {
        Revision {
            displays: self.live.revision(),
            links: self.links.revision,
            arrears: self.debts.revision(),
            is_checking: self.is_check_reading(),
        }
    }

    fn take_news(
        &mut self,
        generation: Generation,
        time: jiff::civil::Time,
        news: News,
    ) -> Option<LinkEvent> {
        if let News::Traffic(traffic) = news {
            return Some(LinkEvent::Traffic(time, traffic));
        }
        // The link may lead to other displays by now.
        self.links.config_of(generation)?;
        let link = generation.link;
        match news {
            News::State(state) => {
                self.take_state(link, &state);
                Some(LinkEvent::State(state))
            }
            News::Presence(id, presence) => {
                let key = DisplayKey { link, id };
                if presence == Presence::Answering {
                    self.debts.note_revival();
                }
                self.live.set_presence(key, presence);
                None
            }
            News::Reads(support) => {
                let is_news = self.note_read_support(link, support);
                (is_news && support == ReadSupport::DocumentedOnly)
                    .then_some(LinkEvent::DocumentedReadsOnly)
            }
            News::PauseWidened(pause) => Some(LinkEvent::PauseWidened(pause)),
            News::Moved(endpoint) => {
                self.note_move(link, &endpoint);
                Some(LinkEvent::Moved(endpoint))
            }
            News::Lent => {
                self.note_lent(link);
                None
            }
            News::Remark(remark) => Some(LinkEvent::Remark(remark)),
            News::Retracted(remark) => Some(LinkEvent::Retracted(remark)),
            News::Traffic(_) => None,
        }
    }

    fn take_state(&mut self, link: LinkKey, state: &LinkState) {
        // A link that has failed and is tried again is down until it opens.
        if *state == LinkState::Connecting {
            return;
        }
        let was_open = self.is_open(link);
        self.links.set_state(link, state.clone());
        match state {
            LinkState::Open => {
                self.debts.note_revival();
                self.live.end_staleness(|key| key.link == link);
                self.live.ask_for_reads();
            }
            // Whatever cut the line may have restarted the displays too.
            LinkState::Reconnecting(_) if was_open => {
                self.live.doubt(|key| key.link == link);
                self.note_cut(link);
            }
            _ => {}
        }
    }
}
