//! The remote of someone who is not at the computer: keys go out once and in order, or not at all.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::{Duration, Instant};

use jiff::Timestamp;

use super::{Attention, LiveWall, Rejection, Site};
use crate::bus::Presence;
use crate::engine::{Results, Task, Work};
use crate::model::{Key, Role};
use crate::project::{DisplayKey, Link, LinkKey, WallRef};
use crate::protocol::Address;

/// On each link.
const MOST_WAITING: usize = 128;
/// After this, whoever pressed a key no longer expects it.
const LONGEST_WAIT: Duration = Duration::from_secs(10);
const ONE_LOOK: Duration = Duration::from_secs(4);

/// The keys that lead to a new Set ID are for someone who can see the cable.
pub(crate) fn is_key_served(name: &str) -> bool {
    !name.starts_with("set-id")
}

impl LiveWall<'_> {
    /// Whom on `link` to send a key that is `meant` for these displays, which may be `all` that the
    /// wall has.
    pub(crate) fn key_addresses(
        self,
        link: &Link,
        key: &Key,
        meant: &[DisplayKey],
        all: bool,
    ) -> Vec<Address> {
        let is_power = key.role == Some(Role::Power);
        let must_go_in_turn = is_power && !self.wall.power_delay.is_zero();
        if all && self.wall.may_use_wildcard(link) && !must_go_in_turn {
            return vec![Address::Wildcard];
        }
        // A dead panel's time-outs would hold up every key. One in standby may be silent too.
        let is_silent = |it: &DisplayKey| self.engine().live.presence(*it) == Presence::Silent;
        let skips_silent = !is_power && !meant.iter().all(is_silent);
        let own = meant.iter().filter(|it| it.link == link.key);
        let reached = own.filter(|it| !(skips_silent && is_silent(it)));
        reached.map(|it| it.id.into()).collect()
    }
}

struct Press {
    to: Vec<Address>,
    key: Arc<Key>,
    expires: Instant,
}

/// One link's keys.
#[derive(Default)]
struct Queue {
    going: Option<Task<Results>>,
    waiting: VecDeque<Press>,
}

#[derive(Default)]
pub(super) struct Remote {
    queues: BTreeMap<LinkKey, Queue>,
    /// The last is at work. The others are putting things back.
    identifying: Vec<Task<Results>>,
}

impl Site {
    /// Whether bytes can go out on it at once. A key must not wait for that.
    fn is_at_hand(&self, link: LinkKey) -> bool {
        self.attention == Attention::Present
            && self.engine.is_open(link)
            && !self.engine.is_lent(link)
    }

    fn out_of_reach(&self) -> Rejection {
        let cause = match self.attention {
            Attention::Away => "Another program is using the line. Try again in a moment.",
            Attention::Present | Attention::Busy => "The link is not connected. Nothing was sent.",
        };
        Rejection::NotNow(cause.into())
    }

    pub(super) fn queue_key(
        &mut self,
        wall: WallRef,
        name: &str,
        only: Option<DisplayKey>,
        deadline: Option<Timestamp>,
    ) -> Result<(), Rejection> {
        let now = self.now();
        let left = deadline.map(|it| it.duration_since(now.time).unsigned_abs());
        let expires = now.instant + left.map_or(LONGEST_WAIT, |it| it.min(LONGEST_WAIT));
        let mut presses = Vec::new();
        let mut lack = Rejection::NotNow(format!("No display of {} can be reached.", wall.label()));
        let meant = only.map_or_else(|| wall.keys_in_service(), |it| vec![it]);
        let is_reached = |link: &&Link| meant.iter().any(|it| it.link == link.key);
        for link in wall.links().filter(is_reached) {
            match link.config.model.find_key(name) {
                Ok(key) if !is_key_served(&key.name) => {
                    let cause = "A Set ID is only changed at the computer.";
                    return Err(Rejection::Forbidden(cause.into()));
                }
                Ok(_) if !self.is_at_hand(link.key) => lack = self.out_of_reach(),
                Ok(key) => {
                    let to = self
                        .own(wall)
                        .key_addresses(link, key, &meant, only.is_none());
                    if to.is_empty() {
                        continue;
                    }
                    let key = key.clone();
                    presses.push((link.key, Press { to, key, expires }));
                }
                Err(error) => lack = Rejection::unknown(error),
            }
        }
        if presses.is_empty() {
            return Err(lack);
        }
        let queues = &mut self.remote.queues;
        let is_full = |link| {
            queues
                .get(link)
                .is_some_and(|it| it.waiting.len() >= MOST_WAITING)
        };
        if presses.iter().any(|(link, _)| is_full(link)) {
            let cause = format!("{MOST_WAITING} keys are waiting for the line. Slow down.");
            return Err(Rejection::TooMany(cause));
        }
        for (link, press) in presses {
            queues.entry(link).or_default().waiting.push_back(press);
        }
        Ok(())
    }

    pub(super) fn identify(&mut self, display: DisplayKey) -> Result<(), Rejection> {
        let model = self.project.model_of(display);
        if model.is_none_or(|it| it.identify.is_empty()) {
            return Err(Rejection::unknown("This model has no way to stand out."));
        }
        if !self.is_at_hand(display.link) {
            return Err(self.out_of_reach());
        }
        self.remote.identifying.iter().for_each(Task::cancel);
        let task = self.engine.start(Work::identify(display, ONE_LOOK));
        self.remote.identifying.push(task);
        Ok(())
    }

    /// Whether a key from afar is on its way, so that the next may be waiting for [`Self::advance`].
    pub(crate) fn is_pressing(&self) -> bool {
        !self.remote.queues.is_empty()
    }

    /// Sends each link's next key when its last has ended.
    pub(super) fn advance_remote(&mut self) {
        self.remote.identifying.retain(Task::is_running);
        if self.attention == Attention::Busy {
            self.remote.identifying.iter().for_each(Task::cancel);
        }
        let mut queues = std::mem::take(&mut self.remote.queues);
        // Dropping a queue gives its keys up.
        queues.retain(|link, _| self.is_at_hand(*link));
        for (link, queue) in &mut queues {
            queue.going.take_if(|task| !task.is_running());
            let now = self.now().instant;
            queue.waiting.retain(|press| press.expires >= now);
            if queue.going.is_none()
                && let Some(press) = queue.waiting.pop_front()
            {
                let work = Work::press(vec![(*link, press.to, vec![press.key])]);
                queue.going = Some(self.engine.start(work));
            }
        }
        queues.retain(|_, queue| queue.going.is_some());
        self.remote.queues = queues;
    }
}
