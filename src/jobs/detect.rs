//! Working out the frame family, the baud rate and the model of an unknown chain.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::scan::{Depth, halt_of, passes};
use super::{Event, Tell};
use crate::bus::{Answer, Halt, Handle, Overheard, RetryPolicy};
use crate::link::{Config, Endpoint};
use crate::model::Model;
use crate::protocol::{Frame, SetId};

/// At every rate, the IDs up to this are asked. To ask them all would take minutes.
const LOW_IDS: u8 = 9;
/// How many of the probes that went out just before a trace are sent again, each waited out.
const MOST_LOOKED_BACK: usize = 16;

#[derive(Clone, Debug)]
pub(crate) struct Detected {
    pub(crate) model: Arc<Model>,
    pub(crate) baud: u32,
    /// The replies fit several models, or none exactly.
    pub(crate) is_guess: bool,
}

/// One way in which the chain may speak.
struct Dialect {
    /// The models of one frame family.
    kin: Vec<Arc<Model>>,
    baud: u32,
    odds: Odds,
}

/// How likely a rate is, from the most to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Odds {
    /// A model of the family has it, or the user has named it.
    Likely,
    /// Other makers' displays have it.
    Common,
    /// Someone has set it in a menu.
    Rare,
}

impl Dialect {
    /// The likeliest first.
    fn all(models: &[Arc<Model>], baud: Option<u32>, has_rate: bool) -> Vec<Self> {
        let own = models
            .iter()
            .map(|it| (it, baud.unwrap_or(it.baud), Odds::Likely));
        let mut rates: Vec<_> = own.collect();
        if has_rate && baud.is_none() {
            let common = Config::COMMON_BAUDS.map(|rate| (rate, Odds::Common));
            let rare = Config::RARE_BAUDS.map(|rate| (rate, Odds::Rare));
            for (rate, odds) in common.into_iter().chain(rare) {
                rates.extend(models.iter().map(|model| (model, rate, odds)));
            }
        }
        let mut dialects: Vec<Self> = Vec::new();
        for (model, baud, odds) in rates {
            let is_same =
                |it: &Self| it.kin[0].family == model.family && (it.baud == baud || !has_rate);
            if !dialects.iter().any(is_same) {
                let kin = models.iter().filter(|other| other.family == model.family);
                dialects.push(Self {
                    kin: kin.cloned().collect(),
                    baud,
                    odds,
                });
            }
        }
        dialects
    }

    fn probes(&self, id: SetId) -> Vec<Frame> {
        let mut frames = Vec::new();
        for frame in self.kin.iter().map(|model| model.probe_frame(id)) {
            if !frames.contains(&frame) {
                frames.push(frame);
            }
        }
        frames
    }

    fn probes_in(&self, round: Round, id: SetId) -> Vec<Frame> {
        let mut frames = self.probes(id);
        match round {
            // Where there are several, a display that ignores one still meets another.
            Round::Low if frames.len() == 1 => frames.extend(self.kin[0].spare_probe_frame(id)),
            Round::Slow => frames.truncate(1),
            Round::First | Round::Low | Round::Quick => {}
        }
        frames
    }

    fn stage(&self, has_rate: bool) -> String {
        let names: Vec<&str> = self.kin.iter().map(|model| model.name.as_str()).collect();
        if has_rate {
            format!("Trying {} at {} baud", names.join(", "), self.baud)
        } else {
            format!("Trying {}", names.join(", "))
        }
    }
}

/// The rounds of the search, each over the dialects that are worth its time.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Round {
    /// A usual chain begins at ID 1, so that is waited out.
    First,
    /// The first few IDs, at every rate.
    Low,
    Quick,
    /// One probe an ID, which a display of a kindred model refuses.
    Slow,
}

struct Sent {
    at: Instant,
    id: SetId,
    probe: Frame,
}

struct Search<'a> {
    bus: &'a Handle,
    tell: Tell<'a>,
    depth: Depth,
    config: Config,
}

impl Search<'_> {
    fn has_rate(&self) -> bool {
        matches!(self.config.endpoint, Endpoint::Serial(_))
    }

    fn wait(&self, round: Round) -> Duration {
        let [quick, slow, timeout] = passes(&self.config);
        match (round, self.depth) {
            (Round::Low | Round::Quick, _) => quick,
            (Round::Slow, Depth::Usual) => slow,
            (Round::First, _) | (Round::Slow, Depth::Thorough) => timeout,
        }
    }

    /// Probes until something is heard. Gives the probes that went out, and when.
    async fn sweep(&self, dialect: &Dialect, round: Round) -> Result<Vec<Sent>, Halt> {
        let highest = match round {
            Round::First => SetId::FIRST,
            Round::Low => SetId::new(LOW_IDS).unwrap_or(SetId::FIRST),
            Round::Quick | Round::Slow => dialect.kin[0].highest_id,
        };
        let mut probed = Vec::new();
        for id in highest.up_to() {
            let share = f32::from(id.get() - 1) / f32::from(highest.get());
            (self.tell)(Event::Stage(dialect.stage(self.has_rate()), share));
            for probe in dialect.probes_in(round, id) {
                let at = self.bus.now();
                probed.push(Sent { at, id, probe });
                let answer = self
                    .bus
                    .ask(probe, RetryPolicy::Sweep(self.wait(round)))
                    .await;
                if let Answer::Reply { .. } = halt_of(answer)? {
                    return Ok(probed);
                }
            }
        }
        Ok(probed)
    }

    /// One display that speaks `dialect`.
    async fn find_one(&self, dialect: &Dialect, round: Round) -> Result<Option<SetId>, Halt> {
        halt_of(self.bus.settle().await)?;
        self.bus.retune(dialect.kin[0].clone(), dialect.baud);
        self.bus.take_overheard();
        let probed = self.sweep(dialect, round).await?;
        halt_of(self.bus.settle().await)?;
        let overheard = self.bus.take_overheard();
        let name = |heard: &Overheard| heard.reply?.address()?.id();
        if let Some(id) = overheard.iter().find_map(name) {
            return Ok(Some(id));
        }
        // An anonymous reply may be an earlier ID's, or noise at a wrong baud rate. Noise may be
        // what a collision has left of a reply.
        let first_reply = overheard.iter().find(|heard| heard.reply.is_some());
        let Some(trace) = first_reply.or(overheard.first()) else {
            return Ok(None);
        };
        let before = probed.iter().rev().filter(|sent| sent.at <= trace.at);
        for sent in before.take(MOST_LOOKED_BACK) {
            match halt_of(self.bus.ask(sent.probe, RetryPolicy::Confirm).await)? {
                Answer::Reply { .. } => return Ok(Some(sent.id)),
                Answer::Garbled => break,
                _ => {}
            }
        }
        Ok(None)
    }

    /// Chooses the model whose table best predicts which probes the display answers.
    async fn tell_apart(&self, dialect: &Dialect, id: SetId) -> Result<Detected, Halt> {
        let mut answered = Vec::new();
        for probe in dialect.probes(id) {
            let answer = halt_of(self.bus.ask(probe, RetryPolicy::Tries(2)).await)?;
            let is_good = matches!(answer, Answer::Reply { frame, .. } if !frame.is_refusal());
            answered.push((probe, is_good));
        }
        let misses = |model: &Model| {
            let is_miss =
                |(probe, is_good): &&(Frame, bool)| model.interpret(*probe).is_some() != *is_good;
            answered.iter().filter(is_miss).count()
        };
        let kin = &dialect.kin;
        let best = kin.iter().min_by_key(|it| misses(it)).unwrap_or(&kin[0]);
        Ok(Detected {
            model: best.clone(),
            baud: dialect.baud,
            is_guess: kin.iter().filter(|it| misses(it) == 0).count() != 1,
        })
    }

    async fn run(
        &self,
        dialects: &[Dialect],
        nothing_yet: &dyn Fn(),
    ) -> Result<Option<Detected>, Halt> {
        let starting_until = self.bus.now() + self.config.wait;
        // With several rates to try, the quick round is too long to keep the user waiting.
        let has_rare = dialects.iter().any(|it| it.odds == Odds::Rare);
        let hints_after = if has_rare { Round::Low } else { Round::Quick };
        loop {
            // Displays that are starting get one more whole look after the wait.
            let is_last = self.bus.now() >= starting_until;
            for round in [Round::First, Round::Low, Round::Quick] {
                if let Some(found) = self.round(dialects, round).await? {
                    return Ok(Some(found));
                }
                if is_last && round == hints_after {
                    nothing_yet();
                }
            }
            if is_last {
                return self.round(dialects, Round::Slow).await;
            }
        }
    }

    async fn round(&self, dialects: &[Dialect], round: Round) -> Result<Option<Detected>, Halt> {
        let longest_odds = match (round, self.depth) {
            (Round::Low, _) | (Round::Quick, Depth::Thorough) => Odds::Rare,
            (Round::First | Round::Quick, _) | (Round::Slow, Depth::Thorough) => Odds::Common,
            (Round::Slow, Depth::Usual) => Odds::Likely,
        };
        for dialect in dialects.iter().filter(|it| it.odds <= longest_odds) {
            if let Some(id) = self.find_one(dialect, round).await? {
                return self.tell_apart(dialect, id).await.map(Some);
            }
        }
        Ok(None)
    }
}

/// Tries each family of `models`, at `baud` or else at the usual rates, and leaves the bus tuned to
/// what it finds. `nothing_yet` is called once every rate has been tried, before the long rounds.
pub(crate) async fn detect(
    bus: &Handle,
    models: &[Arc<Model>],
    baud: Option<u32>,
    depth: Depth,
    nothing_yet: &dyn Fn(),
    tell: Tell<'_>,
) -> Result<Option<Detected>, Halt> {
    let search = Search {
        bus,
        tell,
        depth,
        config: bus.config(),
    };
    let dialects = Dialect::all(models, baud, search.has_rate());
    let result = search.run(&dialects, nothing_yet).await;
    bus.uncancellable().settle().await;
    match &result {
        Ok(Some(found)) => bus.retune(found.model.clone(), found.baud),
        _ => bus.retune(search.config.model, search.config.baud),
    }
    result
}
