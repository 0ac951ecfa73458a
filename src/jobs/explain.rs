//! What the reports of one link's job say when they are taken together.

use std::collections::BTreeMap;

use super::{Cause, Outcome, Report};
use crate::link::Label;
use crate::protocol::SetId;

/// A longer list of settings would bury the sentence around it.
const MOST_NAMED: usize = 6;

/// `Brightness, Contrast`, or the first few and `and 9 more`.
pub(crate) fn list_labels(labels: &[String]) -> String {
    if labels.len() <= MOST_NAMED {
        return labels.join(", ");
    }
    let (named, rest) = labels.split_at(MOST_NAMED - 1);
    format!("{} and {} more", named.join(", "), rest.len())
}

/// What went wrong, each thing once. The reads that one display lacks share a sentence.
pub(crate) fn explain_all<'a>(
    reports: impl IntoIterator<Item = &'a Report>,
    link: &impl Label,
) -> Vec<String> {
    let mut groups: Vec<(&Report, Vec<String>)> = Vec::new();
    for report in reports {
        let fares_alike = |other: &Report| match &report.cause {
            Some(Cause::Unreadable | Cause::Standby) => {
                other.cause == report.cause && other.to == report.to
            }
            Some(
                Cause::NotAsked(_)
                | Cause::DocumentedOnly
                | Cause::ChainSilent(_)
                | Cause::WrongModel
                | Cause::Cancelled
                | Cause::LinkDown(_),
            ) => other.cause == report.cause,
            _ => false,
        };
        let is_worth_saying = match &report.cause {
            Some(cause) => *cause != Cause::GivenUp,
            None => report.outcome == Outcome::Mismatch,
        };
        let label = report.subject.label();
        if let Some((_, labels)) = groups.iter_mut().find(|(first, _)| fares_alike(first)) {
            if !labels.contains(&label) {
                labels.push(label);
            }
        } else if is_worth_saying {
            groups.push((report, vec![label]));
        }
    }
    let sentences = groups.iter();
    sentences
        .filter_map(|(first, labels)| first.explain_as(&list_labels(labels), link))
        .collect()
}

/// Where the cable seems to be broken, going by which displays were silent at the end of a job.
pub(crate) fn broken_cable<'a>(reports: impl IntoIterator<Item = &'a Report>) -> Option<String> {
    let mut causes: BTreeMap<SetId, Vec<&Cause>> = BTreeMap::new();
    for report in reports {
        let own = causes.entry(report.to.id()?).or_default();
        match &report.cause {
            Some(Cause::ChainSilent(_)) => return None,
            // Silence is to be expected of a display that has just taken power off.
            Some(Cause::Silence) if report.outcome.is_good() => {}
            cause => own.extend(cause),
        }
    }
    let is_silent = |id| {
        let own = &causes[&id];
        let has_stopped = own.contains(&&Cause::Silence) || own.contains(&&Cause::GivenUp);
        has_stopped && !own.contains(&&Cause::Standby) && !own.contains(&&Cause::Starting)
    };
    cable_hint(&causes.keys().copied().collect::<Vec<_>>(), is_silent)
}

/// If every display beyond some ID is silent, the cable there is the likely cause. `ids` are in order.
pub(super) fn cable_hint(ids: &[SetId], is_silent: impl Fn(SetId) -> bool) -> Option<String> {
    let (heard, silent) = ids.split_at(ids.iter().rposition(|id| !is_silent(*id))? + 1);
    let ([.., last], [next, _, ..]) = (heard, silent) else {
        return None;
    };
    Some(format!(
        "No display after {last} answers. Check the cable from display {last} to display {next}."
    ))
}
