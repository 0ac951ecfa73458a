//! The history in a few words.

use jiff::{SignedDuration, Timestamp};

use super::Axis;
use crate::site::Severity;
use crate::site::record::{EntryKind, HistoryEntry};
use crate::text::{count, lasting};

pub(super) fn is_incident(kind: EntryKind) -> bool {
    !matches!(kind, EntryKind::Order | EntryKind::Unwatched)
}

pub(crate) fn kind_word(kind: EntryKind) -> &'static str {
    match kind {
        EntryKind::Link => "Link",
        EntryKind::Silent => "Silent",
        EntryKind::Hot => "Hot",
        EntryKind::Differs => "Differs",
        EntryKind::NoSignal => "No signal",
        EntryKind::Order => "Order",
        EntryKind::Unwatched => "Unwatched",
    }
}

pub(crate) fn severity(kind: EntryKind) -> Severity {
    match kind {
        EntryKind::Link | EntryKind::Silent | EntryKind::Hot | EntryKind::NoSignal => Severity::Bad,
        EntryKind::Differs => Severity::Warning,
        EntryKind::Order | EntryKind::Unwatched => Severity::Info,
    }
}

/// An incident's text names its walls, and an order's does not.
pub(crate) fn name_wall(entry: &mut HistoryEntry) {
    if let Some(wall) = entry
        .wall
        .as_ref()
        .filter(|_| entry.kind == EntryKind::Order)
    {
        entry.text = format!("{wall}: {}", entry.text);
    }
}

/// Nothing for an order.
pub(crate) fn length(entry: &HistoryEntry) -> String {
    match entry.end {
        _ if entry.kind == EntryKind::Order => String::new(),
        Some(end) => lasting(end.duration_since(entry.start)),
        None => "not ended".into(),
    }
}

impl Axis {
    /// `Today 09:30`, `Yesterday 17:00`, `Mon 4 Jan 09:30`.
    pub(crate) fn when(&self, time: Timestamp) -> String {
        let (today, own) = (self.date(self.until), self.zone.to_datetime(time));
        let form = match own.date() {
            date if date == today => "Today %H:%M",
            date if date.tomorrow().is_ok_and(|it| it == today) => "Yesterday %H:%M",
            date if date.year() == today.year() => "%a %-d %b %H:%M",
            _ => "%-d %b %Y %H:%M",
        };
        own.strftime(form).to_string()
    }
}

/// It is good only if nothing happened while all the time was watched.
pub(super) fn summary(
    troubles: &[&HistoryEntry],
    watched_from: Option<Timestamp>,
    axis: &Axis,
) -> (Severity, String) {
    let (incidents, gaps): (Vec<&HistoryEntry>, Vec<_>) = troubles
        .iter()
        .copied()
        .partition(|it| is_incident(it.kind));
    let open = incidents.iter().filter(|it| it.end.is_none());
    let all = count(incidents.len(), "incident");
    let (mut gravity, first) = match (
        incidents.len(),
        open.clone().map(|it| severity(it.kind)).max(),
    ) {
        (0, _) if watched_from.is_none() => {
            return (
                Severity::Info,
                "No program has been in charge yet, so only orders are recorded.".into(),
            );
        }
        (0, _) => (Severity::Good, "No incidents.".into()),
        (1, None) => (Severity::Warning, "1 incident, which has ended.".into()),
        (1, Some(worst)) => (worst, "1 incident, which has not ended.".into()),
        (_, None) => (Severity::Warning, format!("{all}, all ended.")),
        (_, Some(worst)) => (worst, format!("{all}, {} not ended.", open.count())),
    };
    let mut sentences = vec![first];
    let date = |time| {
        axis.zone
            .to_datetime(time)
            .strftime("%-d %b %Y, %H:%M")
            .to_string()
    };
    if let Some(start) = watched_from.filter(|it| *it > axis.from) {
        sentences.push(format!("First watched on {}.", date(start)));
    }
    let ended = gaps
        .iter()
        .filter_map(|it| Some(it.end?.duration_since(it.start.max(axis.from))));
    let unwatched = ended.fold(SignedDuration::ZERO, SignedDuration::saturating_add);
    if unwatched.as_secs() > 0 {
        sentences.push(format!("Not watched for {}.", lasting(unwatched)));
    }
    if let Some(gap) = gaps.iter().find(|it| it.end.is_none()) {
        sentences.push(format!(
            "No program has been in charge since {}.",
            date(gap.start)
        ));
    }
    if gravity == Severity::Good && sentences.len() > 1 {
        gravity = Severity::Info;
    }
    (gravity, sentences.join(" "))
}
