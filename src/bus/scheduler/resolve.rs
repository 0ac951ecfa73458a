//! Gives each request its answer, once it has one, and tells the owner what has changed.

use std::time::{Duration, Instant};

use super::Scheduler;
use crate::bus::flight::{Flight, Verdict};
use crate::bus::lending::{IN_OTHER_HANDS, Tenure};
use crate::bus::request::{Answer, Halt, Request, RetryPolicy};
use crate::bus::{News, Presence, Remark};
use crate::link::Heard;
use crate::protocol::{Address, Frame};

/// A key that has not gone out waits this long for a link that is down. Any later it would surprise
/// whoever pressed it.
const KEY_PATIENCE: Duration = Duration::from_millis(1500);

impl Scheduler {
    /// Returns whether any request got its answer.
    pub(in crate::bus) fn resolve(&mut self) -> bool {
        if self.connection.end_greeting(self.now) && self.stranger.heard() == Some(Heard::Telnet) {
            // Much works through telnet, but it changes some bytes. So this is said at once.
            self.tell_of_stranger();
        }
        let before = self.queue.len();
        self.judge_flight();
        self.tell_changes();
        let mut place = 0;
        while let Some(request) = self.queue.get(place) {
            let Some(answer) = self.answer_without_reply(request) else {
                place += 1;
                continue;
            };
            let request = self.queue.remove(place);
            if answer == Answer::Silence {
                self.count_silence(request.frame, request.policy);
            }
            request.answer.set(Some(answer));
        }
        if self.place_in_flight().is_none()
            && let Some(flight) = &mut self.flight
        {
            flight.forsake();
        }
        self.queue.len() != before
    }

    fn tell_changes(&mut self) {
        if std::mem::take(&mut self.told.owes_word_of_loan) {
            (self.tell)(News::Lent);
        }
        if self.told.state.as_ref() != Some(&self.connection.state) {
            self.told.state = Some(self.connection.state.clone());
            (self.tell)(News::State(self.connection.state.clone()));
        }
        if self.record.is_contested() != self.told.contested {
            self.told.contested = !self.told.contested;
            let remark = Remark::SurplusReplies(self.config.model.family);
            (self.tell)(if self.told.contested {
                News::Remark(remark)
            } else {
                News::Retracted(remark)
            });
        }
    }

    fn tell_of_stranger(&mut self) {
        if let Some(heard) = self.stranger.news() {
            (self.tell)(News::Remark(Remark::Stranger(heard)));
        }
    }

    fn expiry(&self, request: &Request) -> Instant {
        request.asked_at + KEY_PATIENCE.max(self.config.wait)
    }

    /// When the next request that cannot be repeated stops waiting for the link.
    pub(super) fn next_expiry(&self) -> Option<Instant> {
        if self.connection.tenure == Tenure::Kept {
            self.connection.trouble()?;
        }
        let keys = self.queue.iter().filter(|it| !it.policy.is_repeatable());
        let times = keys.map(|request| self.expiry(request));
        times.filter(|at| *at > self.now).min()
    }

    fn halt(&self, request: &Request) -> Option<Halt> {
        let is_stale = !request.policy.is_repeatable()
            && (request.sends > 0 || self.now >= self.expiry(request));
        if let Some(reason) = self.connection.trouble()
            && (is_stale || self.connection.is_hopeless(self.now))
        {
            return Some(Halt::LinkDown(reason.into()));
        }
        let is_late_key = request.policy == RetryPolicy::Once
            && request.sends == 0
            && is_stale
            && self.connection.tenure != Tenure::Kept;
        if is_late_key || self.connection.is_lent_for_good() {
            return Some(Halt::LinkDown(IN_OTHER_HANDS.into()));
        }
        let is_cancelled = request.is_cancelled(self.memory.last_key);
        is_cancelled.then_some(Halt::Cancelled)
    }

    /// How `request` ends if no reply has been believed. `None` while it goes on waiting.
    fn answer_without_reply(&self, request: &Request) -> Option<Answer> {
        if request.sends > 0 && !request.expects_reply() {
            return Some(Answer::Sent);
        }
        let flight = self.open_flight();
        let own = flight.filter(|flight| flight.ticket == request.ticket);
        // A try that is out is heard to its end, so that its outcome is known.
        if own.is_some_and(Flight::is_busy) {
            return None;
        }
        if let Some(halt) = self.halt(request) {
            return Some(if request.sends == 0 {
                Answer::NotSent(halt)
            } else {
                Answer::Abandoned(halt)
            });
        }
        if request.policy == RetryPolicy::Settle {
            let is_settled = flight.is_none() && self.connection.is_ready();
            return is_settled.then_some(Answer::Sent);
        }
        // A late reply to the last try still counts. Only a sweep does not wait for one.
        if request.has_tries_left() || (own.is_some() && !request.policy.is_sweep()) {
            return None;
        }
        let last = self.flight.as_ref();
        let ended_in_noise = last.is_some_and(|it| it.ticket == request.ticket && it.is_noisy());
        Some(if request.garbled || ended_in_noise {
            Answer::Garbled
        } else {
            Answer::Silence
        })
    }

    fn judge_flight(&mut self) {
        let (Some(place), Some(flight)) = (self.place_in_flight(), &mut self.flight) else {
            return;
        };
        match flight.verdict(self.now, &mut self.record) {
            None => {}
            Some(Verdict::Answered {
                frame,
                doubled,
                certain,
                delay,
            }) => {
                let request = self.queue.remove(place);
                request.answer.set(Some(Answer::Reply {
                    frame,
                    doubled,
                    certain,
                    delay,
                }));
                // Beside a second controller a request is lost to a collision, not to haste.
                let was_missed = request.was_missed() && !self.record.is_contested();
                if let Some(pause) = self.pace.answered(was_missed) {
                    (self.tell)(News::PauseWidened(pause));
                }
            }
            Some(Verdict::Doubted) => {
                self.drop_partial_frame();
                self.queue[place].garbled = true;
                if self.record.is_contested() {
                    self.queue[place].forgive_doubt();
                }
            }
            Some(Verdict::Garbled) => {
                if !self.queue[place].policy.is_probe() {
                    self.drop_partial_frame();
                }
                self.garbled(place);
            }
            Some(Verdict::Silent) => self.silent(place),
        }
    }

    fn garbled(&mut self, place: usize) {
        self.queue[place].garbled = true;
        if self.connection.has_heard_reply() {
            return;
        }
        match self.stranger.heard() {
            // Going on would only type more at its prompt.
            Some(console @ (Heard::Console(_) | Heard::Retort(_)))
                if self.config.endpoint.socket().is_some() =>
            {
                self.connection.fail(console.to_string());
            }
            _ => self.tell_of_stranger(),
        }
    }

    fn silent(&mut self, place: usize) {
        // A sweep moves on too soon to say that a frame was cut off.
        if !self.queue[place].policy.is_probe() && self.drop_partial_frame() {
            return self.garbled(place);
        }
        if !self.connection.has_heard_reply() {
            self.tell_of_stranger();
        }
        // The last try's silence counts only once its reply cannot come, since a new socket loses it.
        let request = &self.queue[place];
        if request.has_tries_left() {
            self.count_silence(request.frame, request.policy);
        }
    }

    fn count_silence(&mut self, question: Option<Frame>, policy: RetryPolicy) {
        // Most IDs that a scan probes are silent.
        if policy.is_probe() || self.config.endpoint.socket().is_none() {
            return;
        }
        let to = question.and_then(Frame::address).and_then(Address::id);
        let presence = to.map(|id| self.memory.presence(id));
        let was_expected = matches!(presence, Some(Presence::Silent | Presence::Starting));
        self.connection.heard_nothing(self.now, !was_expected);
    }
}
