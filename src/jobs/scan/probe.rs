//! A scan's single questions, and what each answer puts on the books.

use std::time::Duration;

use super::ledger::Look;
use super::{QUICK, RESTS, Scan, Stop, Unnumbered, halt_of};
use crate::bus::{Answer, Presence, RetryPolicy};
use crate::jobs::Event;
use crate::model::{Power, Role};
use crate::protocol::{Address, Family, Frame, SetId, line_time};

/// With this many IDs in a row drawing only noise, the line is at fault, not two displays.
const MOST_GARBLED: usize = 3;

impl Scan<'_> {
    fn find(&mut self, id: SetId, reply: Frame) {
        if reply.is_refusal() {
            self.survey.refusing.insert(id);
            self.bus.set_presence(id, Presence::Refusing);
        } else {
            self.survey.refusing.remove(&id);
            self.bus.set_presence(id, Presence::Answering);
        }
        if !self.survey.found.insert(id) {
            return;
        }
        self.latest_find = id;
        (self.tell)(Event::Found(id));
        if self.ledger.looks(id).best == Look::Hurried {
            // It missed a probe that came close behind another frame.
            let longer = RESTS.into_iter().find(|rest| *rest > self.rest);
            self.rest = longer.unwrap_or(self.rest);
        }
    }

    /// Takes a reply that can only be from `id`.
    async fn answered(&mut self, id: SetId, reply: Frame, doubled: bool, delay: Option<Duration>) {
        self.find(id, reply);
        self.note_power(id, reply);
        self.suspects.remove(&id);
        self.garbled.clear();
        self.ledger.note_delay(id, delay);
        if doubled {
            self.survey.shared.insert(id);
        }
        self.last_frame = Some(self.bus.now());
        self.bus.sleep(self.rest).await;
    }

    /// Some models are probed for their power. A later job can then tell standby from a bad cable.
    fn note_power(&self, id: SetId, reply: Frame) {
        let probe = &self.config.model.probe;
        let was_probed = self.frame_for(id) == self.config.model.probe_frame(id);
        if was_probed && probe.is(Role::Power) && !reply.is_refusal() {
            let is_off = probe.decode(&probe.data_in(reply)).power() == Some(Power::Off);
            self.bus.memory(|memory| memory.note_standby(id, is_off));
        }
    }

    /// Books what the bus has overheard.
    pub(super) fn collect(&mut self) {
        for heard in self.bus.take_overheard() {
            let Some(reply) = heard.reply else {
                self.ledger.note_noise(heard.at);
                continue;
            };
            match reply.address().map(Address::id) {
                None => self.ledger.note_reply(heard.at),
                Some(None) => {}
                // Any reply that names a display proves it, but not how slow it is, or that it is one.
                Some(Some(id)) => {
                    self.find(id, reply);
                    if !self.ledger.has_timed(id) {
                        self.suspects.insert(id);
                    }
                }
            }
        }
    }

    /// Sends one probe, and leaves the line alone for `wait` unless it is answered.
    pub(super) async fn probe(
        &mut self,
        id: SetId,
        wait: Duration,
    ) -> Result<(Look, Duration), Stop> {
        let timeout = self.config.timeout;
        let frame = self.frame_for(id);
        let began = self.bus.now();
        let is_rested = self
            .last_frame
            .is_none_or(|last| began >= last + timeout.min(RESTS[1]));
        let answer = halt_of(self.bus.ask(frame, RetryPolicy::Sweep(wait)).await)?;
        let now = self.bus.now();
        let due = if let Answer::Reply { delay, .. } = answer {
            let delay = delay.unwrap_or_default();
            self.last_frame = Some(now);
            began.max(now.checked_sub(delay + QUICK).unwrap_or(began)) + self.on_the_wire(frame)
        } else {
            let due = now.checked_sub(wait).unwrap_or(now);
            self.last_frame = Some(due);
            due
        };
        self.ledger.note_probe(due, id);
        self.collect();
        match answer {
            Answer::Reply {
                frame,
                certain: true,
                doubled,
                delay,
            } => self.answered(id, frame, doubled, delay).await,
            Answer::Reply { .. } => {
                self.suspects.insert(id);
                // The wait was cut short, perhaps by another display's reply.
                return Ok((Look::Glance, Duration::ZERO));
            }
            Answer::Garbled if wait >= timeout => {
                self.suspects.insert(id);
            }
            _ => {}
        }
        // The bus keeps the user's pause after each frame, which is a wait as well.
        let wait = wait.max(self.config.pause);
        let look = match (wait >= timeout, is_rested) {
            (false, _) => Look::Glance,
            (true, false) => Look::Hurried,
            (true, true) => Look::Rested,
        };
        Ok((look, wait))
    }

    fn on_the_wire(&self, probe: Frame) -> Duration {
        let length = probe.bytes().len();
        let reply = match self.config.model.family {
            Family::Binary => 2,
            Family::Ascii => length,
        };
        line_time(length + reply, self.config.baud)
    }

    pub(super) async fn look(&mut self, id: SetId, wait: Duration) -> Result<(), Stop> {
        let (look, wait) = self.probe(id, wait).await?;
        self.ledger.note_look(id, look, wait);
        Ok(())
    }

    /// Asks `id` on a line where no other reply is owed. Returns whether anything came.
    pub(super) async fn confirm(&mut self, id: SetId) -> Result<bool, Stop> {
        self.stage("Confirming", id);
        let frame = self.frame_for(id);
        let mut answer = halt_of(self.bus.ask(frame, RetryPolicy::Confirm).await)?;
        if answer == Answer::Garbled && self.bus.is_contested() {
            answer = halt_of(self.bus.ask(frame, RetryPolicy::Confirm).await)?;
        }
        self.collect();
        self.suspects.remove(&id);
        match answer {
            Answer::Reply {
                frame,
                doubled,
                delay,
                ..
            } => self.answered(id, frame, doubled, delay).await,
            Answer::Garbled => self.garbled(id)?,
            _ => {}
        }
        let timeout = self.config.timeout;
        self.ledger.note_look(id, Look::Confirmed, timeout);
        Ok(answer != Answer::Silence)
    }

    /// Two displays with one ID garble each other's replies, but so does a bad line for every ID.
    fn garbled(&mut self, id: SetId) -> Result<(), Stop> {
        self.garbled.push(id);
        if !self.bus.is_contested() {
            self.survey.shared.insert(id);
        }
        if self.garbled.len() < MOST_GARBLED {
            return Ok(());
        }
        for id in &self.garbled {
            self.survey.shared.remove(id);
        }
        Err(Stop::Disturbed)
    }

    /// A peer that has vanished looks like an empty cable, to which a Set ID goes by wildcard. Only
    /// tries that the bus counts make it open a new socket, and a sweep's do not count.
    pub(super) async fn renew_silent_socket(&mut self) -> Result<(), Stop> {
        if self.config.endpoint.socket().is_some() {
            let first = self.frame_for(SetId::FIRST);
            if halt_of(self.bus.ask(first, RetryPolicy::USUAL).await)? != Answer::Silence {
                self.confirm(SetId::FIRST).await?;
            }
        }
        Ok(())
    }

    pub(super) async fn probe_zero(&mut self) -> Result<(), Stop> {
        let Some(frame) = self.config.model.zero_probe_frame() else {
            return Ok(());
        };
        match halt_of(self.bus.ask(frame, RetryPolicy::RollCall).await)? {
            Answer::Reply { doubled: false, .. } => self.survey.unnumbered = Unnumbered::One,
            Answer::Reply { .. } => self.survey.unnumbered = Unnumbered::Several,
            Answer::Garbled => return Err(Stop::Disturbed),
            _ => {}
        }
        Ok(())
    }
}
