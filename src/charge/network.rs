//! Serving a site over the network, whichever program is in charge of it.
//!
//! A `run` keeps its listeners through every handover, so that no client is cut off. While a window
//! is in charge, it passes the requests on to that window, and serves that window's snapshots.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{News, Ownership};
use crate::serve::{Host, Listeners, Reply, ServeError};
use crate::share::{Program, Relay, RelayAddress, RelayListener};
use crate::site::{Rejection, Request, Revision, Site, Snapshot};

/// While news pours in, the window sends a snapshot no more often than this.
const SHORTEST_PAUSE: Duration = Duration::from_millis(60);
/// With no news it sends one this often, to show that it does not hang.
const LONGEST_PAUSE: Duration = Duration::from_secs(10);
/// After this, `run` no longer vouches for the last one.
const MUTE: Duration = Duration::from_secs(25);
/// Before a relay that broke is tried again.
const RETRY: Duration = Duration::from_secs(1);
/// A window that gets to a request later than this leaves it undone, since its client has given up.
const LONGEST_RELAY: Duration = Duration::from_secs(1);

#[derive(Serialize, Deserialize)]
struct Relayed {
    number: u64,
    due: Timestamp,
    request: Request,
}

#[derive(Serialize, Deserialize)]
enum FromWindow {
    Snapshot(Snapshot),
    Answer(u64, Result<(), Rejection>),
}

/// The end of the relay in `run`.
pub(super) struct RunEnd {
    listener: RelayListener,
    window: Option<Relay<Relayed, FromWindow>>,
    /// For the requests that the window has yet to answer, by their numbers.
    replies: BTreeMap<u64, Reply>,
    relayed: u64,
    /// When the snapshot that is being served was made.
    fresh_at: Instant,
}

/// The end of the relay in the window.
pub(super) struct WindowEnd {
    address: RelayAddress,
    /// `None` once it has broken.
    relay: Option<Relay<FromWindow, Relayed>>,
    /// Of the last snapshot.
    told: Option<(Revision, Instant)>,
    /// When a snapshot, or a new call, is due.
    due: Instant,
}

impl RunEnd {
    /// Requests wait in the server until a window has called, as for the moment of a handover.
    fn pass_on(&mut self, host: &mut Host) {
        if let Some(window) = self.listener.caller() {
            self.window = Some(window);
        }
        let messages = self.window.as_ref().and_then(Relay::receive);
        self.window.take_if(|_| messages.is_none());
        for message in messages.into_iter().flatten() {
            match message {
                FromWindow::Snapshot(snapshot) => {
                    self.fresh_at = Instant::now();
                    host.publish(Some(snapshot));
                }
                FromWindow::Answer(number, answer) => {
                    if let Some(reply) = self.replies.remove(&number) {
                        reply.send(answer);
                    }
                }
            }
        }
        if self.fresh_at.elapsed() > MUTE {
            host.publish(None);
        }
        self.replies.retain(|_, reply| reply.is_awaited());
        let Some(window) = &mut self.window else {
            return;
        };
        for (request, reply) in host.take_requests() {
            self.relayed += 1;
            self.replies.insert(self.relayed, reply);
            window.send(Relayed {
                number: self.relayed,
                due: Timestamp::now() + LONGEST_RELAY,
                request,
            });
        }
    }
}

impl WindowEnd {
    fn serve(&mut self, site: &mut Site) {
        let now = Instant::now();
        let Some(relay) = &mut self.relay else { return };
        let Some(requests) = relay.receive() else {
            (self.relay, self.due) = (None, now + RETRY);
            return;
        };
        let timely = requests.into_iter().filter(|it| Timestamp::now() <= it.due);
        let answers: Vec<_> = timely
            .map(|it| FromWindow::Answer(it.number, site.serve(it.request)))
            .collect();
        if !answers.is_empty() {
            site.advance();
            self.told = None;
        }
        self.due = match self.told {
            None => now,
            Some((revision, at)) if revision == site.revision() => at + LONGEST_PAUSE,
            Some((_, at)) => at + SHORTEST_PAUSE,
        };
        // Before the answers, so that a client who then looks sees its order under way.
        if self.due <= now {
            relay.send(FromWindow::Snapshot(site.snapshot()));
            (self.told, self.due) = (Some((site.revision(), now)), now + LONGEST_PAUSE);
        }
        for answer in answers {
            relay.send(answer);
        }
    }
}

impl Ownership {
    /// Opens the listeners that `run` was given, which stay whoever is in charge.
    pub(crate) fn listen(&mut self, listeners: &Listeners) -> Result<(), ServeError> {
        self.host.listen(listeners)
    }

    pub(crate) fn host(&self) -> &Host {
        &self.host
    }

    /// Where the site is served, by this program or by its `run`.
    pub(crate) fn addresses(&self) -> Vec<String> {
        self.run()
            .map_or_else(|| self.host.addresses(), |run| run.listeners.clone())
    }

    /// How long the next step can wait, unless the owner is woken.
    pub(crate) fn deadline(&self) -> Option<Duration> {
        Some(
            self.window_end
                .as_ref()?
                .due
                .saturating_duration_since(Instant::now()),
        )
    }

    pub(super) fn serve(&mut self, site: &mut Site) {
        let is_to_serve =
            self.program == Program::Run || (site.is_in_charge() && self.run().is_none());
        self.news
            .extend(self.host.follow_setting(is_to_serve).map(News::Listening));
        match self.program {
            Program::Run => self.serve_as_run(site),
            Program::Window | Program::Command => self.serve_as_window(site),
        }
        if let Some(member) = &mut self.member {
            member.claim.listeners = self.host.addresses();
            member.claim.relay = self.run_end.as_ref().map(|it| it.listener.address.clone());
        }
    }

    fn serve_as_run(&mut self, site: &mut Site) {
        if !self.host.is_listening() {
            self.run_end = None;
        } else if self.run_end.is_none() {
            let listener = self
                .member
                .as_ref()
                .and_then(|it| it.open_relay(self.wake.clone()).ok());
            self.run_end = listener.map(|listener| RunEnd {
                listener,
                window: None,
                replies: BTreeMap::new(),
                relayed: 0,
                fresh_at: Instant::now(),
            });
        }
        match (&mut self.run_end, site.is_in_charge()) {
            (Some(end), false) => end.pass_on(&mut self.host),
            (None, false) => self.host.publish(None),
            (end, true) => {
                if let Some(end) = end {
                    (end.window, end.fresh_at) = (None, Instant::now());
                    end.replies.clear();
                }
                self.host.serve(site);
            }
        }
    }

    fn serve_as_window(&mut self, site: &mut Site) {
        self.host.serve(site);
        let address = self
            .run()
            .and_then(|run| run.relay.clone())
            .filter(|_| site.is_in_charge());
        self.window_end.take_if(|end| {
            Some(&end.address) != address.as_ref()
                || (end.relay.is_none() && end.due <= Instant::now())
        });
        let Some(address) = address else { return };
        let call = || WindowEnd {
            relay: Some(Relay::call(address.clone(), self.wake.clone())),
            address,
            told: None,
            due: Instant::now(),
        };
        self.window_end.get_or_insert_with(call).serve(site);
    }
}
