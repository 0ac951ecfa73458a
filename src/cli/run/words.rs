//! What `run` says of each thing that happens.

use crate::bus::LinkState;
use crate::charge::News;
use crate::engine::LinkEvent;
use crate::project::{Link, LinkKey};
use crate::share::Program;
use crate::site::Site;
use crate::site::record::{EntryKind, HistoryEntry};
use crate::text::count;

fn of_entry(site: &Site, entry: &HistoryEntry) -> String {
    // An incident's text names its walls itself.
    if let (EntryKind::Order, Some(wall)) = (entry.kind, &entry.wall)
        && site.project().has_several_walls()
    {
        return format!("order: {wall}: {}", entry.text);
    }
    let kind = match (entry.kind, entry.end) {
        (EntryKind::Order, _) => "order",
        (_, None) => "incident",
        (_, Some(_)) => "ended",
    };
    format!("{kind}: {}", entry.text)
}

pub(super) fn of_news(site: &Site, news: &News) -> String {
    let name = |link: &LinkKey| {
        site.project()
            .link(*link)
            .map(Link::label)
            .unwrap_or_default()
    };
    match news {
        News::Entry(entry) => of_entry(site, entry),
        News::TookCharge { is_start: true } => format!(
            "In charge of {}.",
            count(site.project().walls.len(), "wall")
        ),
        News::TookCharge { is_start: false } => "In charge again.".into(),
        News::StandsBy(other) => format!("Standing by, while {} is in charge.", other.label()),
        News::Lent(link, Program::Run) => format!(
            "warning: Waiting for {}, which the run of another project has.",
            name(link)
        ),
        News::Lent(link, borrower) => format!("Lent {} to {}.", name(link), borrower.label()),
        News::Returned(link) => format!("Took {} back.", name(link)),
        News::Saved(_) => "The project's file was saved, and has been taken up.".into(),
        News::Paying(values) => format!(
            "Putting back {} that an earlier program left changed.",
            count(*values, "value")
        ),
        News::Listening(text) => text.clone(),
        News::Alert(text) => format!("alert: {text}"),
        News::BadFile(text) | News::Trouble(text) => format!("warning: {text}"),
    }
}

pub(super) fn of_link(link: &Link, event: &LinkEvent) -> Option<String> {
    let name = link.label();
    Some(match event {
        LinkEvent::State(LinkState::Failed(reason) | LinkState::Reconnecting(reason)) => {
            format!("{reason} Trying again.")
        }
        LinkEvent::State(LinkState::Open) => format!("{name} is open."),
        LinkEvent::PauseWidened(pause) => format!(
            "The displays on {name} drop commands that come too fast, so the pause between them is now {} ms.",
            pause.as_millis()
        ),
        LinkEvent::Moved(endpoint) => format!("The adapter of {name} is now {endpoint}."),
        LinkEvent::DocumentedReadsOnly => crate::jobs::documented_only(&name, &link.config.model),
        LinkEvent::Remark(remark) => remark.explain(&name),
        LinkEvent::State(LinkState::Connecting)
        | LinkEvent::Traffic(..)
        | LinkEvent::Retracted(_) => return None,
    })
}

/// The line that `systemctl status` shows.
pub(super) fn status(site: &Site, other_in_charge: Option<Program>) -> String {
    match other_in_charge {
        _ if site.is_in_charge() => "In charge.".into(),
        Some(other) => format!("Standing by, while {} is in charge.", other.label()),
        None => "Standing by.".into(),
    }
}
