//! Reading and writing a Set ID, which is safe only with one display on the cable.
//!
//! A write that a whole chain hears gives every display the same ID, and each must then be cabled
//! alone to undo it. So any sign of a second display refuses the write, whatever another look says.

use super::report::Failure;
use super::scan::{Depth, halt_of, scan_to};
use super::{Client, Outcome, Report, Subject, Survey, Tell};
use crate::bus::{Answer, Halt, Handle, Presence, RetryPolicy};
use crate::model::Value;
use crate::protocol::{Address, Frame, SetId, describe_ids};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum SetIdError {
    #[error("The scan was stopped. Nothing was written.")]
    Cancelled,
    #[error("{0}")]
    LinkDown(String),
    #[error(
        "Several displays answer (IDs {}), and all could take the same ID. Leave only one on the cable.",
        describe_ids(.0)
    )]
    Several(Vec<SetId>),
    /// With the scan's own words.
    #[error("{0}")]
    DoubtfulScan(String),
    #[error(
        "Doubled or colliding replies came, so a second display may be on the cable, and two may share an ID. Leave only one on the cable. Nothing was written."
    )]
    SecondReply,
    #[error(
        "No display answers, so nothing was written: several silent displays could all take the ID. Check the power and the cable."
    )]
    Nobody,
    #[error(
        "More than one reply came after the ID {0} was written, so several displays may now have it. Scan, and give each its own ID, one display on the cable at a time."
    )]
    TakenBySeveral(SetId),
    #[error("The display answers as ID {0}, which was only just given out. Nothing was written.")]
    JustGiven(SetId),
}

impl From<Halt> for SetIdError {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Cancelled => Self::Cancelled,
            Halt::LinkDown(reason) => Self::LinkDown(reason),
        }
    }
}

/// The one display that a whole scan finds, if any.
async fn scan_for_one(
    bus: &Handle,
    depth: Depth,
    tell: Tell<'_>,
) -> Result<Option<SetId>, SetIdError> {
    let survey: Survey = scan_to(bus, depth, &|| (), tell).await;
    if let Some(halt) = survey.halt {
        return Err(halt.into());
    }
    let ids: Vec<SetId> = survey.found.iter().copied().collect();
    if ids.len() > 1 {
        return Err(SetIdError::Several(ids));
    }
    match survey.doubt() {
        Some(doubt) => Err(SetIdError::DoubtfulScan(doubt)),
        None => Ok(ids.first().copied()),
    }
}

/// The one reply that `frame` draws, if any, when all that it can draw are waited out.
async fn roll_call(bus: &Handle, frame: Frame) -> Result<Option<Frame>, SetIdError> {
    match halt_of(bus.ask(frame, RetryPolicy::RollCall).await)? {
        Answer::Reply { doubled: true, .. } | Answer::Garbled => Err(SetIdError::SecondReply),
        Answer::Reply { frame, .. } => Ok(Some(frame)),
        _ => Ok(None),
    }
}

/// Whether one display answers to `id`, be it only to the spare probe.
async fn is_taken(bus: &Handle, id: SetId) -> Result<bool, SetIdError> {
    let model = bus.model();
    for probe in [Some(model.probe_frame(id)), model.spare_probe_frame(id)]
        .into_iter()
        .flatten()
    {
        if roll_call(bus, probe).await?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The ID of the only display on the cable. `None` if it has none, or if nothing answers.
pub(crate) async fn read_id(bus: &Handle, tell: Tell<'_>) -> Result<Option<SetId>, SetIdError> {
    let Some(frame) = bus.model().read_id_frame() else {
        return scan_for_one(bus, Depth::Usual, tell).await;
    };
    match roll_call(bus, frame).await {
        Ok(Some(reply)) => Ok(reply.address().and_then(Address::id)),
        Ok(None) => scan_for_one(bus, Depth::Usual, tell).await,
        // A scan may be able to name them.
        Err(SetIdError::SecondReply) => {
            scan_for_one(bus, Depth::Usual, tell).await?;
            Err(SetIdError::SecondReply)
        }
        Err(error) => Err(error),
    }
}

/// Makes sure of one display on a cable whose every display hears the write, and gives its ID.
async fn only_listener(
    bus: &Handle,
    read_id: Frame,
    tell: Tell<'_>,
) -> Result<Option<SetId>, SetIdError> {
    // Asked before and after the scan, so that one lost or colliding reply hides nobody.
    let before = roll_call(bus, read_id).await;
    // Silence may be two replies that destroyed each other, and then the scan is the only proof.
    let depth = match before {
        Ok(None) => Depth::Thorough,
        _ => Depth::Usual,
    };
    if let Ok(Some(reply)) = before
        && reply.address() == Some(Address::Wildcard)
    {
        // No scan finds ID 0, so this one only looks for others, and may as well wait them out.
        return match scan_for_one(bus, Depth::Thorough, tell).await? {
            None if roll_call(bus, read_id).await? == Some(reply) => Ok(None),
            _ => Err(SetIdError::SecondReply),
        };
    }
    let scanned = scan_for_one(bus, depth, tell).await?;
    let replies = [before?, roll_call(bus, read_id).await?];
    let mut heard: Vec<Address> = replies
        .iter()
        .flatten()
        .filter_map(|it| it.address())
        .collect();
    heard.extend(scanned.map(Address::One));
    heard.sort();
    heard.dedup();
    match heard[..] {
        [] => Err(SetIdError::Nobody),
        [only] => Ok(only.id()),
        _ => Err(SetIdError::SecondReply),
    }
}

/// Makes sure of one display on a cable where the write is addressed, and gives its ID.
async fn only_addressee(
    bus: &Handle,
    new: SetId,
    tell: Tell<'_>,
) -> Result<Option<SetId>, SetIdError> {
    // A scan that finds nothing has waited out every ID, and has probed ID 0.
    let Some(old) = scan_for_one(bus, Depth::Usual, tell).await? else {
        return Ok(None);
    };
    // A slower twin would take the ID too, and a missed display may have it already.
    is_taken(bus, old).await?;
    if new != old && is_taken(bus, new).await? {
        return Err(SetIdError::Several(vec![old.min(new), old.max(new)]));
    }
    Ok(Some(old))
}

/// What came of giving a display an ID.
#[derive(Clone, Debug)]
pub(crate) struct Renumbered {
    /// The ID that it had, if it answered to any.
    pub(crate) old: Option<SetId>,
    pub(crate) report: Report,
}

/// Scans the cable once, gives its only display the ID `new`, and probes that ID.
pub(crate) async fn write_id(
    bus: &Handle,
    new: SetId,
    tell: Tell<'_>,
) -> Result<Renumbered, SetIdError> {
    write_id_sparing(bus, new, &[], tell).await
}

/// As [`write_id`], but a display that answers to one of `given` keeps it.
pub(crate) async fn write_id_sparing(
    bus: &Handle,
    new: SetId,
    given: &[SetId],
    tell: Tell<'_>,
) -> Result<Renumbered, SetIdError> {
    let model = bus.model();
    let old = match model.read_id_frame() {
        Some(frame) => only_listener(bus, frame, tell).await?,
        None => only_addressee(bus, new, tell).await?,
    };
    if let Some(old) = old.filter(|old| *old != new && given.contains(old)) {
        return Err(SetIdError::JustGiven(old));
    }
    // The wildcard is the last resort, for a display that answers to no ID.
    let frame = model.write_id_frame(old.map_or(Address::Wildcard, Address::One), new);
    let answer = bus.ask(frame, RetryPolicy::RollCall).await;
    let report = verify(&bus.uncancellable(), old, new, &answer).await?;
    Ok(Renumbered { old, report })
}

async fn verify(
    bus: &Handle,
    old: Option<SetId>,
    new: SetId,
    answer: &Answer,
) -> Result<Report, SetIdError> {
    let value = Some(Value::whole(new.get()));
    let report = Report::new(new, Subject::SetId, Outcome::Verified, value);
    let unchanged = Report {
        to: old.map_or(report.to, Address::One),
        ..report.clone()
    };
    if matches!(answer, Answer::Reply { doubled: true, .. }) {
        return Err(SetIdError::TakenBySeveral(new));
    }
    // With no reply, the write may have arrived all the same.
    if let Some(failure) = Failure::of(answer)
        && failure.outcome != Outcome::NoReply
    {
        return Ok(unchanged.failed(failure));
    }
    let heard = match is_taken(bus, new).await {
        Err(SetIdError::SecondReply) => return Err(SetIdError::TakenBySeveral(new)),
        heard => heard == Ok(true),
    };
    let mut client = Client::new(bus);
    if !heard && let Err(silence) = client.probe(new, RetryPolicy::USUAL).await {
        return Ok(match old {
            Some(old)
                if Client::new(bus)
                    .probe(old, RetryPolicy::USUAL)
                    .await
                    .is_ok() =>
            {
                unchanged.mismatched(Value::whole(old.get()))
            }
            _ => report.failed(silence),
        });
    }
    if let Some(old) = old {
        bus.set_presence(old, Presence::Unknown);
    }
    bus.set_presence(new, Presence::Answering);
    Ok(report)
}
