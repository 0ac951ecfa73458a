//! Finding the displays of a link, with harmless reads only.
//!
//! Waiting out each absent ID would take minutes. So probes follow each other faster than a slow
//! reply comes, and an anonymous reply only makes an ID a suspect, to be confirmed on a quiet line.
//! While replies remain that no confirmed display explains, the IDs before them are swept more slowly.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use super::{Event, Tell};
use crate::bus::{Answer, Halt, Handle, Manner, Presence};
use crate::protocol::{Address, Family, SetId, describe_ids};

/// 10 ms for the display, 16 ms that a USB adapter may hold bytes back, and some to spare.
pub(super) const QUICK: Duration = Duration::from_millis(30);
const SLOW: Duration = Duration::from_millis(250);
/// Each wrong guess costs three time-outs. After this many, a slower sweep is quicker.
const MOST_WRONG_GUESSES: usize = 2;
/// With this many probes drawing only noise, the line is at fault, not a display.
const MOST_GARBLED: usize = 12;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Survey {
    pub(crate) found: BTreeSet<SetId>,
    /// IDs whose probe drew doubled or colliding replies.
    pub(crate) shared: BTreeSet<SetId>,
    /// Data arrived that no display explains.
    pub(crate) garbled: bool,
    /// Why it ended early.
    pub(crate) halt: Option<Halt>,
}

impl Survey {
    /// What the user should know beyond the list of displays.
    pub(crate) fn warning(&self) -> Option<String> {
        if let Some(Halt::LinkDown(reason)) = &self.halt {
            return Some(reason.clone());
        }
        if !self.shared.is_empty() {
            let ids = describe_ids(&self.shared.iter().copied().collect::<Vec<_>>());
            return Some(format!(
                "Doubled or colliding replies came for ID {ids}, so two displays may share it. Give each its own ID, one display on the cable at a time."
            ));
        }
        self.garbled.then(|| {
            "Data arrived but was not understood. Check the baud rate and the model.".into()
        })
    }
}

/// What one pass over some IDs heard.
#[derive(Default)]
struct Sweep {
    probed: Vec<(Instant, SetId)>,
    /// IDs whose probe was followed by something.
    suspects: BTreeSet<SetId>,
    garbled: usize,
}

struct Scan<'a> {
    bus: &'a Handle,
    tell: Tell<'a>,
    survey: Survey,
    /// Replies that name no display, by their times.
    anonymous: Vec<Instant>,
    /// How many replies have named each display.
    named: BTreeMap<SetId, usize>,
}

pub(super) fn halt_of(answer: Answer) -> Result<Answer, Halt> {
    match answer {
        Answer::NotSent(halt) | Answer::Abandoned(halt) => Err(halt),
        answer => Ok(answer),
    }
}

impl Scan<'_> {
    fn find(&mut self, id: SetId, doubled: bool) {
        if doubled {
            self.survey.shared.insert(id);
        }
        if self.survey.found.insert(id) {
            self.bus.set_presence(id, Presence::Answering);
            (self.tell)(Event::Found(id));
        }
    }

    /// `explained` says that the replies just heard are a known display's.
    fn collect(&mut self, explained: bool) {
        for (at, reply) in self.bus.take_overheard() {
            match reply.address().and_then(Address::id) {
                Some(id) => {
                    *self.named.entry(id).or_default() += 1;
                    self.find(id, false);
                }
                None if explained || reply.address().is_some() => {}
                None => self.anonymous.push(at),
            }
        }
    }

    async fn sweep(
        &mut self,
        ids: &[SetId],
        wait: Duration,
        stage: &str,
        sweep: &mut Sweep,
    ) -> Result<(), Halt> {
        for (done, &id) in ids.iter().enumerate() {
            if sweep.garbled >= MOST_GARBLED {
                break;
            }
            (self.tell)(Event::Stage(stage.into(), done as f32 / ids.len() as f32));
            let asked_at = self.bus.now();
            let answer = halt_of(
                self.bus
                    .ask(self.bus.model().probe_frame(id), Manner::Sweep(wait))
                    .await,
            )?;
            self.collect(matches!(answer, Answer::Reply { certain: true, .. }));
            match answer {
                Answer::Reply {
                    certain: true,
                    doubled,
                    ..
                } => self.find(id, doubled),
                Answer::Silence => {}
                _ => {
                    sweep.garbled += usize::from(answer == Answer::Garbled);
                    sweep.suspects.insert(id);
                }
            }
            sweep.probed.push((asked_at, id));
        }
        Ok(())
    }

    /// Asks each suspect again on a quiet line. Returns how many replies the finds explain.
    async fn confirm(&mut self, sweep: &Sweep, mut wrong_guesses: usize) -> Result<usize, Halt> {
        let mut explained = 0;
        for (done, &id) in sweep.suspects.iter().enumerate() {
            let times_probed = sweep
                .probed
                .iter()
                .filter(|(_, probed)| *probed == id)
                .count();
            let seems_twice = self
                .named
                .get(&id)
                .is_some_and(|replies| *replies > times_probed);
            if wrong_guesses == 0 || (self.survey.found.contains(&id) && !seems_twice) {
                continue;
            }
            (self.tell)(Event::Stage(
                "Confirming".into(),
                done as f32 / sweep.suspects.len() as f32,
            ));
            match halt_of(
                self.bus
                    .ask(self.bus.model().probe_frame(id), Manner::Confirm)
                    .await,
            )? {
                Answer::Reply { doubled, .. } => {
                    explained += times_probed * if doubled { 2 } else { 1 };
                    self.find(id, doubled);
                }
                Answer::Garbled if sweep.garbled < MOST_GARBLED => {
                    drop(self.survey.shared.insert(id))
                }
                _ => wrong_guesses -= 1,
            }
        }
        Ok(explained)
    }

    async fn run(&mut self, depth: Depth) -> Result<(), Halt> {
        let config = self.bus.config();
        let mut ids: Vec<SetId> = config.model.highest_id.up_to().collect();
        self.bus.take_overheard();
        let first = if depth == Depth::Thorough {
            config.timeout
        } else {
            QUICK
        };
        for (round, wait) in [first, SLOW.min(config.timeout), config.timeout * 2]
            .into_iter()
            .enumerate()
        {
            let mut sweep = Sweep::default();
            let stage = if round == 0 {
                "Probing every ID"
            } else {
                "Listening for slow displays"
            };
            self.sweep(&ids, wait, stage, &mut sweep).await?;
            if round == 0 {
                // A probe or its reply may be lost. IDs come in runs, so those beside a find get a second.
                let seen = |id: u8| {
                    SetId::new(id).is_some_and(|id| {
                        self.survey.found.contains(&id) || sweep.suspects.contains(&id)
                    })
                };
                let beside = |id: &SetId| {
                    !seen(id.get()) && (id.get() == 1 || seen(id.get() - 1) || seen(id.get() + 1))
                };
                let again: Vec<SetId> = ids.iter().copied().filter(beside).take(24).collect();
                self.sweep(&again, wait, "Probing again", &mut sweep)
                    .await?;
            }
            halt_of(self.bus.settle().await)?;
            self.collect(false);
            if config.model.family == Family::Ascii {
                sweep.suspects.extend(self.named.keys());
            }
            let is_noisy = sweep.garbled >= MOST_GARBLED;
            let explained = self
                .confirm(
                    &sweep,
                    if round == 2 && !is_noisy {
                        usize::MAX
                    } else {
                        MOST_WRONG_GUESSES
                    },
                )
                .await?;
            let replies = std::mem::take(&mut self.anonymous);
            self.survey.garbled = is_noisy
                || (sweep.garbled > 0
                    && self.survey.found.is_empty()
                    && self.survey.shared.is_empty());
            if is_noisy || explained >= replies.len() {
                return Ok(());
            }
            let could_have_caused = |asked: Instant| {
                replies
                    .iter()
                    .any(|at| (asked..asked + config.timeout * 2).contains(at))
            };
            let left = sweep
                .probed
                .iter()
                .filter(|(at, id)| !self.survey.found.contains(id) && could_have_caused(*at));
            ids = left
                .map(|(_, id)| *id)
                .collect::<BTreeSet<_>>()
                .into_iter()
                .collect();
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Depth {
    Usual,
    /// Every ID is waited out.
    Thorough,
}

pub(crate) async fn scan(bus: &Handle, tell: Tell<'_>) -> Survey {
    scan_to(bus, Depth::Usual, tell).await
}

pub(crate) async fn scan_to(bus: &Handle, depth: Depth, tell: Tell<'_>) -> Survey {
    let mut scan = Scan {
        bus,
        tell,
        survey: Survey::default(),
        anonymous: Vec::new(),
        named: BTreeMap::new(),
    };
    let halt = scan.run(depth).await.err();
    Survey {
        halt,
        ..scan.survey
    }
}
