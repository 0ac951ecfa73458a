//! Working out the frame family, the baud rate and the model of an unknown chain.

use std::sync::Arc;

use super::scan::{QUICK, halt_of};
use super::{Event, Tell};
use crate::bus::{Answer, Halt, Handle, Manner};
use crate::model::Model;
use crate::protocol::{Address, Frame, SetId};

const USUAL_BAUDS: [u32; 2] = [19_200, 9600];
/// A usual chain is numbered from 1, so every combination is first tried on these few.
const LOW_IDS: usize = 4;
/// About as many probes as go out during the usual time-out.
const MOST_LOOKED_BACK: usize = 16;

#[derive(Clone, Debug)]
pub(crate) struct Detected {
    pub(crate) model: Arc<Model>,
    pub(crate) baud: u32,
    /// The replies fit several models, or none exactly.
    pub(crate) is_guess: bool,
}

/// One display that answers as one of `kin`, which share a frame family.
async fn find_one(
    bus: &Handle,
    kin: &[Arc<Model>],
    ids: &[SetId],
    stage: &str,
    tell: Tell<'_>,
) -> Result<Option<SetId>, Halt> {
    let mut anonymous = None;
    bus.take_overheard();
    'sweep: for (done, &id) in ids.iter().enumerate() {
        tell(Event::Stage(stage.into(), done as f32 / ids.len() as f32));
        for probe in probes(kin, id) {
            if let Answer::Reply { .. } = halt_of(bus.ask(probe, Manner::Sweep(QUICK)).await)? {
                anonymous = Some(done);
                break 'sweep;
            }
        }
    }
    halt_of(bus.settle().await)?;
    let overheard = bus.take_overheard();
    if let Some(id) = overheard
        .iter()
        .find_map(|(_, reply)| reply.address().and_then(Address::id))
    {
        return Ok(Some(id));
    }
    if overheard.is_empty() {
        return Ok(None);
    }
    // Noise at a wrong baud rate can look like a reply. The reply may also be an earlier ID's, and slow.
    for &id in ids[..anonymous.map_or(ids.len(), |at| at + 1)]
        .iter()
        .rev()
        .take(MOST_LOOKED_BACK)
    {
        match halt_of(bus.ask(kin[0].probe_frame(id), Manner::Tries(2)).await)? {
            Answer::Reply { .. } => return Ok(Some(id)),
            Answer::Garbled => break,
            _ => {}
        }
    }
    Ok(None)
}

fn probes(kin: &[Arc<Model>], id: SetId) -> Vec<Frame> {
    kin.iter()
        .map(|model| model.probe_frame(id))
        .fold(Vec::new(), |mut frames, frame| {
            if !frames.contains(&frame) {
                frames.push(frame);
            }
            frames
        })
}

/// The model whose table best predicts which probes the display answers, and whether that is a guess.
async fn tell_apart(
    bus: &Handle,
    kin: &[Arc<Model>],
    id: SetId,
) -> Result<(Arc<Model>, bool), Halt> {
    let mut answered = Vec::new();
    for probe in probes(kin, id) {
        let answer = halt_of(bus.ask(probe, Manner::Tries(2)).await)?;
        answered.push((
            probe,
            matches!(answer, Answer::Reply { frame, .. } if !frame.is_refusal()),
        ));
    }
    let misses = |model: &Model| {
        answered
            .iter()
            .filter(|(probe, good)| model.interpret(*probe).is_some() != *good)
            .count()
    };
    let best = kin
        .iter()
        .min_by_key(|model| misses(model))
        .unwrap_or(&kin[0]);
    let is_clear = misses(best) == 0 && kin.iter().filter(|model| misses(model) == 0).count() == 1;
    Ok((best.clone(), !is_clear))
}

/// Tries each family of `models`, at `baud` or else at the usual rates, and leaves the bus tuned to
/// what it finds.
pub(crate) async fn detect(
    bus: &Handle,
    models: &[Arc<Model>],
    baud: Option<u32>,
    tell: Tell<'_>,
) -> Result<Option<Detected>, Halt> {
    let before = bus.config();
    let has_rate = matches!(before.endpoint, crate::link::Endpoint::Serial(_));
    let mut combinations: Vec<(Vec<Arc<Model>>, u32)> = Vec::new();
    let own_rates = models
        .iter()
        .map(|model| (model, baud.unwrap_or(model.baud)));
    let other_rates = models
        .iter()
        .flat_map(|model| USUAL_BAUDS.map(|baud| (model, baud)))
        .filter(|_| has_rate && baud.is_none());
    for (model, baud) in own_rates.chain(other_rates) {
        if !combinations
            .iter()
            .any(|(kin, tried)| kin[0].family == model.family && (*tried == baud || !has_rate))
        {
            combinations.push((
                models
                    .iter()
                    .filter(|other| other.family == model.family)
                    .cloned()
                    .collect(),
                baud,
            ));
        }
    }
    let search = async || {
        for (skip, take) in [(0, LOW_IDS), (LOW_IDS, usize::MAX)] {
            for (kin, baud) in &combinations {
                halt_of(bus.settle().await)?;
                bus.retune(kin[0].clone(), *baud);
                let ids: Vec<SetId> = kin[0].highest_id.up_to().skip(skip).take(take).collect();
                let names: Vec<&str> = kin.iter().map(|model| model.name.as_str()).collect();
                let rate = if has_rate {
                    format!(" at {baud} baud")
                } else {
                    String::new()
                };
                if let Some(id) = find_one(
                    bus,
                    kin,
                    &ids,
                    &format!("Trying {}{rate}", names.join(", ")),
                    tell,
                )
                .await?
                {
                    let (model, is_guess) = tell_apart(bus, kin, id).await?;
                    return Ok(Some(Detected {
                        model,
                        baud: *baud,
                        is_guess,
                    }));
                }
            }
        }
        Ok(None)
    };
    let result = search().await;
    bus.uncancellable().settle().await;
    match &result {
        Ok(Some(found)) => bus.retune(found.model.clone(), found.baud),
        _ => bus.retune(before.model, before.baud),
    }
    result
}
