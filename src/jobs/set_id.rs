//! Reading and writing a Set ID, which is safe only with one display on the cable.

use super::report::Failure;
use super::{Errand, Outcome, Report, Subject, Survey, Tell, scan};
use crate::bus::{Answer, Halt, Handle, Manner, Presence};
use crate::model::Value;
use crate::protocol::{Address, SetId, describe_ids};

/// The one display that a whole scan found, if any. The error says why no ID may be written.
fn only_display(survey: &Survey) -> Result<Option<SetId>, String> {
    let ids: Vec<SetId> = survey.found.iter().copied().collect();
    if survey.halt == Some(Halt::Cancelled) {
        return Err("The scan was stopped. Nothing was written.".into());
    }
    if ids.len() > 1 {
        let found = describe_ids(&ids);
        return Err(format!(
            "Several displays answer (IDs {found}), and all could take the same ID. Leave only one on the cable."
        ));
    }
    survey.warning().map_or(Ok(ids.first().copied()), Err)
}

/// The ID of the only display on the cable.
pub(crate) async fn read_id(bus: &Handle, tell: Tell<'_>) -> Result<Option<SetId>, String> {
    if let Some(frame) = bus.model().read_id_frame()
        && let Answer::Reply {
            frame,
            doubled: false,
            ..
        } = bus.ask(frame, Manner::Confirm).await
    {
        return Ok(frame.address().and_then(Address::id));
    }
    only_display(&scan(bus, tell).await)
}

/// A scan, and a second look: one lost probe must not give a whole chain the same ID.
async fn survey_twice(bus: &Handle, tell: Tell<'_>) -> Result<Option<SetId>, String> {
    let first = scan(bus, tell).await;
    let only = only_display(&first)?;
    if let Some(frame) = bus.model().read_id_frame()
        && let Answer::Reply {
            frame,
            doubled: false,
            ..
        } = bus.ask(frame, Manner::Confirm).await
        && frame.address().and_then(Address::id) == only
    {
        return Ok(only);
    }
    let mut second = scan(bus, tell).await;
    second.found.extend(first.found);
    only_display(&second)
}

/// Scans the cable, gives its only display the ID `new`, and probes that ID.
pub(crate) async fn write_id(bus: &Handle, new: SetId, tell: Tell<'_>) -> Result<Report, String> {
    let old = survey_twice(bus, tell).await?;
    let report = Report::new(
        new,
        Subject::SetId,
        Outcome::Verified,
        Some(Value::whole(new.get())),
    );
    // The wildcard is the last resort, for a display that answers to no ID.
    let answer = bus
        .ask(
            bus.model()
                .write_id_frame(old.map_or(Address::Wildcard, Address::One), new),
            Manner::Once,
        )
        .await;
    let to = old.map_or(report.to, Address::One);
    let failure = Failure::of(&answer);
    if let Some(failure) = failure
        .clone()
        .filter(|failure| failure.outcome != Outcome::NoReply)
    {
        return Ok(Report {
            to,
            ..report.failed(failure)
        });
    }
    let mut errand = Errand::new(&bus.uncancellable());
    let Err(silence) = errand.probe(new, Manner::USUAL).await else {
        old.filter(|old| *old != new)
            .into_iter()
            .for_each(|old| bus.set_presence(old, Presence::Unknown));
        return Ok(report);
    };
    Ok(match old {
        Some(old) if errand.probe(old, Manner::USUAL).await.is_ok() => Report {
            to,
            ..report.mismatched(Value::whole(old.get()))
        },
        _ => report.failed(silence),
    })
}
