//! Decides which request goes out next, and when.

use std::time::{Duration, Instant};

use super::Scheduler;
use crate::bus::Instruction;
use crate::bus::attempt::{Attempt, EarlyReply, Timing};
use crate::bus::flight::Flight;
use crate::bus::request::{Request, RetryPolicy};
use crate::bus::traffic::Kind;
use crate::bus::trust::{Owed, QUIET};
use crate::protocol::{Frame, line_time};

/// Nothing tells us when displays are ready after a wildcard, so the next wildcard waits this long.
const WILDCARD_PAUSE: Duration = Duration::from_millis(100);
/// A peer that closes after each reply has done so by then.
const HANG_UP: Duration = Duration::from_millis(100);
/// Beside a second controller the pause between tries varies in steps of this, so that they
/// keep no step with its polling.
const STAGGER: Duration = Duration::from_millis(13);

impl Scheduler {
    /// The request whose turn it is, and the earliest time that it may go.
    pub(super) fn next_up(&self) -> Option<(usize, Instant)> {
        let waiting = self.queue.iter().enumerate();
        let (place, request) = waiting.min_by_key(|(_, it)| (it.priority, it.turn))?;
        if !self.connection.is_ready()
            || !self.connection.tenure.may_use_line()
            || request.policy == RetryPolicy::Settle
            || !request.has_tries_left()
        {
            return None;
        }
        let waits = [
            Some(self.clear_of_flight(request)?),
            self.pace.free_at(),
            self.clear_of_hang_up(request),
        ];
        Some((place, waits.into_iter().flatten().max()?))
    }

    /// When the question in flight lets `request` go. `None` while it does not.
    fn clear_of_flight(&self, request: &Request) -> Option<Instant> {
        let Some(flight) = self.open_flight() else {
            return Some(self.now);
        };
        if flight.is_busy() {
            return None;
        }
        if flight.ticket == request.ticket {
            return Some(match flight.doubted_at() {
                Some(at) if self.record.is_contested() => at + STAGGER * (request.sends % 3).into(),
                _ => self.now,
            });
        }
        if flight.policy.is_sweep() && request.policy.is_sweep() {
            return Some(self.now);
        }
        if flight.is_chorus() && !request.expects_reply() {
            return Some(flight.sent_at + WILDCARD_PAUSE);
        }
        // The guard against late replies: nothing else is asked while one may be owed.
        None
    }

    /// What cannot be sent twice must not go into a socket that the peer is just closing. One that
    /// has outlived a reply is not of that kind.
    fn clear_of_hang_up(&self, request: &Request) -> Option<Instant> {
        if request.policy.is_repeatable() || !self.connection.may_hang_up() {
            return None;
        }
        Some(self.pace.last_reply_at()? + HANG_UP)
    }

    pub(in crate::bus) fn next_order(&mut self) -> Option<Instruction> {
        if self.connection.wants_closing() {
            return Some(Instruction::Close);
        }
        let is_reply_owed = self.open_flight().is_some();
        if self.connection.wants_lending(self.now, is_reply_owed) {
            self.drop_partial_frame();
            self.told.owes_word_of_loan = true;
            return Some(Instruction::Close);
        }
        if self.connection.wants_opening(self.now) {
            return Some(Instruction::Open);
        }
        if self.connection.is_ready()
            && let Some(baud) = self.new_baud.take()
        {
            return Some(Instruction::SetBaud(baud));
        }
        let (place, free_at) = self.next_up()?;
        (free_at <= self.now).then(|| Instruction::Send(self.launch(place)))
    }

    /// Makes a try of the request at `place`, and gives its bytes.
    fn launch(&mut self, place: usize) -> Vec<u8> {
        let now = self.now;
        let follows_probes = self.open_flight().is_some() && self.queue[place].policy.is_sweep();
        // Between probes, half a frame may be a slow reply on its way in.
        let was_cut_off = !follows_probes && self.drop_partial_frame();
        self.is_hidden = self.queue[place].yields_to_keys && self.memory.is_watch_hidden();
        self.queue[place].sends += 1;
        let request = &self.queue[place];
        let mut attempt = Attempt::new(
            request.sends,
            self.timing(request),
            self.early_reply(request),
        );
        // A sweep's reply may be any probe's, and a wildcard's any display's.
        let is_timed = request.expects_reply() && !request.policy.is_sweep();
        let due = is_timed.then_some(now + attempt.timing.on_the_wire);
        self.lag.sent(request.sends, due);
        self.overdue.sent(now, request.frame, self.config.timeout);
        if was_cut_off {
            // The rest of that frame may still come.
            attempt.hear_noise(now);
        }
        let owed = if follows_probes {
            Owed::OtherProbe
        } else {
            Owed::Nothing
        };
        let mut flight = match self.flight.take() {
            Some(flight) if flight.ticket == request.ticket => flight,
            _ => Flight::new(now, request, owed, self.config.timeout),
        };
        flight.launch(attempt, request.expects_reply());
        self.flight = Some(flight);
        if request.sends == 1 {
            let to = request.frame.and_then(Frame::address);
            self.pace.first_sent(now, to);
        }
        let bytes = request.bytes.clone();
        let kind = Kind::Request {
            frame: request.frame,
            sends: request.sends,
        };
        self.pace
            .sent(now + line_time(bytes.len(), self.config.baud));
        self.log(bytes.clone(), kind);
        bytes
    }

    fn timing(&self, request: &Request) -> Timing {
        let baud = self.config.baud;
        let reply_length = match request.frame {
            Some(Frame::Binary(_)) => 2,
            _ => request.bytes.len(),
        };
        let on_the_wire = line_time(request.bytes.len() + reply_length, baud);
        let wait = match request.policy {
            RetryPolicy::Sweep(wait) => wait,
            _ => self.config.timeout,
        };
        // Without the network prefix, which the serial chain does not carry.
        let frame_length = request.frame.map_or(0, |frame| frame.bytes().len());
        Timing {
            sent_at: self.now,
            on_the_wire,
            earliest_reply: self.now + line_time(frame_length + 1, baud),
            timeout_at: self.now + on_the_wire + wait,
        }
    }

    /// Two displays with one ID answer one behind the other, and the second reply would pass for the
    /// next question's. What gives it away is that it begins while that question is still going out.
    fn early_reply(&self, request: &Request) -> EarlyReply {
        let last_reply = self.pace.last_reply_at();
        let is_close = last_reply.is_some_and(|at| self.now < at + QUIET);
        let listens_anyway = request.policy.is_probe() || request.policy == RetryPolicy::RollCall;
        if is_close && !listens_anyway && !self.record.outruns_baud() {
            EarlyReply::SetAside
        } else {
            EarlyReply::Take
        }
    }
}
