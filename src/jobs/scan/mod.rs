//! Finding the displays of a link, with harmless reads only.
//!
//! Waiting out each absent ID takes a minute. But the line is half duplex, so a probe that goes out
//! while a slow reply comes in may destroy both and leave no trace. The scan therefore:
//!
//! 1. asks ID 1, and beside each find, waiting out each, until nothing new appears;
//! 2. sweeps the other IDs, never faster than the slowest display heard has answered;
//! 3. confirms on a quiet line whatever a sweep seemed to hear, and asks beside it;
//! 4. having found nothing, sweeps again more slowly, in the end waiting out every ID.
//!
//! A display may ignore the model's probe. [`spare`] looks for those with a second read.

mod ledger;
mod probe;
mod spare;
mod survey;

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

pub(crate) use survey::{Disturbance, Survey, Unnumbered};

use super::{Event, Tell};
use crate::bus::{Answer, Halt, Handle, longest_wait};
use crate::link::Config;
use crate::protocol::{Family, SetId};
use ledger::{Ledger, Look};

/// 10 ms for the display, 16 ms that a USB adapter may hold bytes back, and some to spare.
const QUICK: Duration = Duration::from_millis(30);
/// Enough for displays that take 200 ms, with the margin of [`Scan::pace`].
const SLOW: Duration = Duration::from_millis(240);
/// The pauses tried for displays that are deaf while they work on a frame.
const RESTS: [Duration; 2] = [Duration::from_millis(100), Duration::from_millis(300)];
/// Each wrong guess costs three time-outs. After this many, a slower sweep is quicker.
const MOST_WRONG_GUESSES: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Depth {
    Usual,
    /// Every ID is waited out.
    Thorough,
}

/// How long each pass over the range waits for a reply. A user who has raised the time-out knows
/// the link to be slow, so the first grows with it.
pub(super) fn passes(config: &Config) -> [Duration; 3] {
    let usual = Duration::from_millis(Config::USUAL_TIMEOUT_MS.into());
    let quick = QUICK.mul_f32(config.timeout.div_duration_f32(usual).max(1.0));
    [quick, SLOW.max(quick), config.timeout].map(|wait| wait.min(config.timeout))
}

pub(super) fn halt_of(answer: Answer) -> Result<Answer, Halt> {
    match answer {
        Answer::NotSent(halt) | Answer::Abandoned(halt) => Err(halt),
        answer => Ok(answer),
    }
}

/// Why a scan ends before it has been over the range.
enum Stop {
    Halted(Halt),
    /// Nothing that is heard can be made sure of.
    Disturbed,
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

struct Scan<'a> {
    bus: &'a Handle,
    tell: Tell<'a>,
    config: Config,
    survey: Survey,
    ledger: Ledger,
    /// IDs that seem to have answered, and have yet to be asked on a quiet line.
    suspects: BTreeSet<SetId>,
    /// The last IDs whose confirming drew only noise.
    garbled: Vec<SetId>,
    latest_find: SetId,
    spare: spare::Spare,
    /// The pause that the displays have shown to need after each frame.
    rest: Duration,
    /// When a probe or a reply was last on the line.
    last_frame: Option<Instant>,
}

impl Scan<'_> {
    fn ids(&self) -> impl Iterator<Item = SetId> + use<> {
        self.config.model.highest_id.up_to()
    }

    fn is_empty(&self) -> bool {
        self.survey.found.is_empty() && self.survey.shared.is_empty()
    }

    fn stage(&self, text: &str, id: SetId) {
        let share = f32::from(id.get() - 1) / f32::from(self.config.model.highest_id.get());
        (self.tell)(Event::Stage(text.into(), share));
    }

    /// The wait that leaves room for every display heard so far.
    fn pace(&self) -> Duration {
        let slowest =
            self.ledger.slowest(self.config.timeout) * 11 / 10 + Duration::from_millis(15);
        slowest.max(self.rest).min(self.config.timeout)
    }

    /// Whether `id` has missed two probes, one of them on a rested line.
    fn is_ruled_out(&self, id: SetId) -> bool {
        let looks = self.ledger.looks(id);
        looks.best == Look::Confirmed || (looks.best == Look::Rested && looks.count >= 2)
    }

    /// An ID beside a find that `is_wanted`. The nearest to the latest find goes first, while the
    /// line is still known to be quiet.
    fn next_neighbour(&self, is_wanted: impl Fn(SetId) -> bool) -> Option<SetId> {
        let is_taken = |number: u8| {
            SetId::new(number).is_some_and(|id| {
                self.survey.found.contains(&id) || self.survey.shared.contains(&id)
            })
        };
        let is_open = |id: &SetId| {
            let is_beside = is_taken(id.get() - 1) || is_taken(id.get() + 1);
            is_beside && !is_taken(id.get()) && is_wanted(*id)
        };
        let latest = self.latest_find;
        let distance = |id: &SetId| (*id < latest, id.get().abs_diff(latest.get()));
        self.ids().filter(is_open).min_by_key(distance)
    }

    /// Confirms the suspects, and asks beside each find until nothing new appears.
    async fn follow_up(&mut self) -> Result<(), Stop> {
        let mut wrong_guesses = 0;
        loop {
            if let Some(id) = self.suspects.pop_first() {
                let is_due = self.ledger.looks(id).best != Look::Confirmed;
                if is_due && !self.confirm(id).await? {
                    wrong_guesses += 1;
                }
                if wrong_guesses == MOST_WRONG_GUESSES {
                    // Their replies stay on the books as traces.
                    let found = &self.survey.found;
                    self.suspects.retain(|id| found.contains(id));
                    wrong_guesses = 0;
                }
            } else if let Some(id) = self.next_for_spare() {
                self.look_with_spare(id).await?;
            } else if let Some(id) = self.next_neighbour(|id| !self.is_ruled_out(id)) {
                self.stage("Trying the IDs next to those that were found", id);
                self.look(id, self.config.timeout).await?;
            } else {
                return Ok(());
            }
        }
    }

    /// Probes each of `ids` that has not been given `wait` yet, or the pace if that is longer.
    async fn sweep(&mut self, ids: Vec<SetId>, wait: Duration, stage: &str) -> Result<(), Stop> {
        for id in ids {
            let wait = wait.max(self.pace());
            if self.survey.found.contains(&id) || self.ledger.looks(id).longest_wait >= wait {
                continue;
            }
            self.stage(stage, id);
            self.look(id, wait).await?;
            // Stopping for a suspect costs a wait for quiet, which pays only in a slow sweep.
            if wait >= RESTS[0] && !self.suspects.is_empty() {
                self.follow_up().await?;
            }
        }
        Ok(())
    }

    /// Goes after all that the sweeps so far have heard. Each round asks some ID more surely than
    /// before, so it ends.
    async fn pursue(&mut self) -> Result<(), Stop> {
        const STAGE: &str = "Listening for slow displays";
        let [_, slow, timeout] = passes(&self.config);
        loop {
            self.follow_up().await?;
            halt_of(self.bus.settle().await)?;
            self.collect();
            self.follow_up().await?;
            let mut leads = self.ledger.take_leads(longest_wait(timeout));
            leads.retain(|id| self.ledger.looks(*id).best != Look::Confirmed);
            // A display like the slowest heard could have been talked over.
            let needed = (self.ledger.slowest(self.config.timeout) + Duration::from_millis(5))
                .max(self.rest);
            let was_given = |id: &SetId| self.ledger.looks(*id).longest_wait;
            let mut rushed: Vec<SetId> = self.ids().collect();
            rushed.retain(|id| {
                !self.survey.found.contains(id) && was_given(id) < needed.min(timeout)
            });
            if leads.is_empty() {
                if rushed.is_empty() {
                    return Ok(());
                }
                self.sweep(rushed, Duration::ZERO, STAGE).await?;
            }
            for id in leads {
                let given = self.ledger.looks(id).longest_wait;
                if given < slow {
                    self.sweep(vec![id], slow, STAGE).await?;
                } else if given < timeout {
                    self.sweep(vec![id], timeout, STAGE).await?;
                } else if !self.ledger.has_timed(id) {
                    self.confirm(id).await?;
                }
            }
        }
    }

    async fn run(&mut self, depth: Depth, nothing_yet: &dyn Fn()) -> Result<(), Stop> {
        let starting_until = self.bus.now() + self.config.wait;
        let passes = passes(&self.config);
        let quick = passes[0];
        let passes = match depth {
            Depth::Usual => &passes[..],
            Depth::Thorough => &passes[2..],
        };
        self.bus.take_overheard();
        // Most chains begin here. It is not booked, so that ID 1 gets a second look in the sweep.
        self.stage("Probing every ID", SetId::FIRST);
        self.probe(SetId::FIRST, self.config.timeout).await?;
        self.follow_up().await?;
        while self.is_empty() && self.bus.now() < starting_until {
            // Displays may be starting. What they missed meanwhile counts for nothing.
            self.sweep(self.ids().collect(), quick, "Waiting for displays to start")
                .await?;
            self.pursue().await?;
            self.ledger.forget_looks();
        }
        for (pass, wait) in passes.iter().enumerate() {
            let found_by_spare = match pass {
                1 => self.ask_first_with_spare().await?,
                2 => self.sweep_with_spare().await?,
                _ => false,
            };
            if found_by_spare {
                return Ok(());
            }
            if pass == 1 {
                nothing_yet();
            }
            if pass + 1 == passes.len() && self.is_empty() {
                self.renew_silent_socket().await?;
            }
            let stage = match pass {
                0 => "Probing every ID",
                _ => "Nothing yet. Going over every ID again, slowly",
            };
            self.sweep(self.ids().collect(), *wait, stage).await?;
            self.pursue().await?;
            if depth == Depth::Thorough {
                self.sweep_with_spare().await?;
            }
            if !self.is_empty() {
                return Ok(());
            }
        }
        self.probe_zero().await
    }
}

/// `nothing_yet` is called if a quick pass finds nothing, before the slow ones. That is the time to
/// show the hints.
pub(crate) async fn scan_to(
    bus: &Handle,
    depth: Depth,
    nothing_yet: &dyn Fn(),
    tell: Tell<'_>,
) -> Survey {
    bus.forget_twins();
    let mut scan = Scan {
        bus,
        tell,
        config: bus.config(),
        survey: Survey::default(),
        ledger: Ledger::default(),
        suspects: BTreeSet::new(),
        garbled: Vec::new(),
        latest_find: SetId::FIRST,
        spare: spare::Spare::default(),
        rest: Duration::ZERO,
        last_frame: None,
    };
    match scan.run(depth, nothing_yet).await {
        Ok(()) => {}
        Err(Stop::Halted(halt)) => scan.survey.halt = Some(halt),
        Err(Stop::Disturbed) => scan.survey.disturbance = Some(Disturbance::Noise),
    }
    // ASCII replies name their display, so another controller's do no harm there.
    if bus.is_contested() && scan.config.model.family == Family::Binary {
        scan.survey.disturbance = Some(Disturbance::SecondController);
    }
    scan.survey
}
