//! What a task's results say when they are taken together, as one notice.

use std::collections::{BTreeMap, BTreeSet};

use crate::app::activity::Start;
use crate::app::feedback::notice::Until;
use crate::app::{Command, Notice};
use crate::bus::Presence;
use crate::engine::Debt;
use crate::engine::{End, Results};
use crate::jobs::{self, Cause, Outcome, Report};
use crate::model::{Role, Value};
use crate::project::WallKey;
use crate::project::{DisplayKey, Link, LinkKey, Project};
use crate::protocol::{SetId, describe_ids};
use crate::site::{Order, Portion, Proof, Severity, Site};
use crate::text::count;

/// Each display that still holds a borrowed value, and what it is owed.
pub(crate) fn owed(site: &Site) -> Vec<(String, String)> {
    let project = site.project();
    let row = |debt: &Debt| {
        let link = project.link(debt.display.link);
        let whom = if link.is_some_and(|it| it.config.endpoint == debt.config.endpoint) {
            project.describe(debt.display)
        } else {
            format!(
                "Display {} on {}",
                debt.display.id,
                debt.config.endpoint.short()
            )
        };
        let value = debt.setting.show(&debt.value);
        (whom, format!("{} {value}", debt.setting.label))
    };
    site.engine.overdue().map(row).collect()
}

/// `ID 2-3`, or `ID 2-3 on COM3; ID 1 on COM4`. `displays` are in order.
pub(in crate::app) fn list(project: &Project, displays: &[DisplayKey]) -> String {
    let of_link = |own: &[DisplayKey]| {
        let ids: Vec<SetId> = own.iter().map(|key| key.id).collect();
        match project.link(own[0].link) {
            Some(link) if project.links.len() > 1 => {
                format!("ID {} on {}", describe_ids(&ids), link.label())
            }
            _ => format!("ID {}", describe_ids(&ids)),
        }
    };
    let parts = displays.chunk_by(|a, b| a.link == b.link).map(of_link);
    parts.collect::<Vec<_>>().join("; ")
}

/// `2 displays did not answer`.
fn fared(displays: usize, outcome: Outcome) -> String {
    let how = match outcome {
        Outcome::Ok => "answered",
        Outcome::Verified => "verified",
        Outcome::Acknowledged => "acknowledged",
        Outcome::Sent => "sent, with no reply expected",
        Outcome::Skipped => "did not get everything",
        Outcome::Mismatch => "kept another value",
        Outcome::Refused => "refused",
        Outcome::NoReply => "did not answer",
    };
    format!("{} {how}", count(displays, "display"))
}

/// `4 displays verified, 2 displays did not answer (ID 2-3).`, from each one's worst outcome.
fn tally(project: &Project, worst: &BTreeMap<DisplayKey, Outcome>) -> String {
    let outcomes: BTreeSet<Outcome> = worst.values().copied().collect();
    let failed = worst.values().filter(|outcome| !outcome.is_good()).count();
    let mut parts = Vec::new();
    for outcome in outcomes {
        let keys = worst.keys().copied();
        let displays: Vec<DisplayKey> = keys.filter(|key| worst[key] == outcome).collect();
        let mut part = fared(displays.len(), outcome);
        if failed > 1 && !outcome.is_good() {
            part = format!("{part} ({})", list(project, &displays));
        }
        parts.push(part);
    }
    parts.join(", ") + "."
}

/// What would make these failures a thing of the past.
fn cure(site: &Site, reports: &[(LinkKey, Report)]) -> Until {
    let mut silent = BTreeSet::new();
    for (link, report) in reports.iter().filter(|(_, it)| !it.outcome.is_good()) {
        let is_open = site.engine.is_open(*link);
        let key = report.to.id().map(|id| DisplayKey { link: *link, id });
        match (&report.cause, key) {
            (Some(Cause::LinkDown(_) | Cause::NotConnected), _) if !is_open => {
                return Until::Open(*link);
            }
            (_, Some(key)) if site.engine.live.presence(key) != Presence::Answering => {
                silent.insert(key);
            }
            _ => {}
        }
    }
    // Those that were never asked, behind a silent link, will not be asked now either.
    silent.retain(|key| site.engine.live.presence(*key) != Presence::Unknown);
    if silent.is_empty() {
        Until::Edited
    } else {
        Until::Answering(silent.into_iter().collect())
    }
}

/// What to say if `reports` show a fault of a whole link, and not of one display.
pub(in crate::app) fn link_trouble(site: &Site, reports: &[(LinkKey, Report)]) -> Option<Notice> {
    let is_trouble = |report: &Report| report.cause.as_ref().is_some_and(Cause::is_about_the_link);
    let (link, report) = reports.iter().find(|(_, report)| is_trouble(report))?;
    let notice = Notice::new(Severity::Bad, site.explain(*link, report)?);
    let notice = notice.until(cure(site, reports));
    Some(if report.cause == Some(Cause::WrongModel) {
        notice.offering("Detect the model", Start::detect(*link))
    } else {
        notice
    })
}

pub(in crate::app) fn first_failure(site: &Site, results: &Results) -> Option<Notice> {
    link_trouble(site, &results.reports).or_else(|| {
        let (key, report) = results.failures().next()?;
        let notice = Notice::new(Severity::Bad, site.explain(key.link, report)?);
        Some(notice.until(cure(site, &results.reports)))
    })
}

/// What to say of a direct control's writes, if they have failed. One that a later write has
/// replaced has not.
pub(in crate::app) fn of_direct_writes(site: &Site, results: &Results) -> Option<Notice> {
    let mut failures = results
        .failures()
        .filter(|(_, it)| it.cause != Some(Cause::Cancelled));
    let (key, report) = failures.next()?;
    let what = match report.subject.role() {
        Some(Role::Dimming) => "The level".into(),
        _ => report.subject.label(),
    };
    let missed = count(1 + failures.count(), "display");
    let mut notice = link_trouble(site, &results.reports).or_else(|| {
        let notice = Notice::new(Severity::Bad, site.explain(key.link, report)?);
        Some(notice.until(cure(site, &results.reports)))
    })?;
    notice.text = format!("{what} was not set on {missed}. {}", notice.text);
    // It is no less lost when the cable is back.
    Some(offer_to_end_override(
        site,
        results,
        notice.until(Until::Edited),
    ))
}

/// Offers to switch off the sensor or the timer that keeps displays from taking a value.
fn offer_to_end_override(site: &Site, results: &Results, notice: Notice) -> Notice {
    let mut changes = crate::engine::Changes::new();
    for (key, report) in results.failures() {
        if let Some(Cause::Overridden(culprit)) = &report.cause
            && let Some(setting) = site
                .project()
                .model_of(key)
                .and_then(|it| it.setting(&culprit.name))
            && let Some(wanted) = report
                .subject
                .setting()
                .filter(|_| setting.is(Role::AutoDimming))
        {
            for (setting, value) in [
                (setting, Some(Value::switch(false))),
                (wanted, report.wanted().cloned()),
            ] {
                changes.push((
                    key.link,
                    jobs::Change {
                        id: key.id,
                        setting: setting.clone(),
                        value,
                    },
                ));
            }
        }
    }
    if changes.is_empty() {
        return notice;
    }
    let label = "Turn auto dimming off";
    notice.offering(label, Start::Write(label.into(), changes))
}

/// The likeliest cause of what went wrong, or of why something was not read back.
fn cause(site: &Site, results: &Results) -> Option<String> {
    let mut links = site.project().links.iter();
    let cable = links.find_map(|link| jobs::broken_cable(results.of_link(link.key)));
    cable.or_else(|| {
        let reports = results.reports.iter().rev();
        let telling = reports.filter(|(_, it)| it.cause != Some(Cause::GivenUp));
        let (link, report) = telling.max_by_key(|(_, it)| (it.outcome, it.cause.is_some()))?;
        site.explain(*link, report)
    })
}

/// A link on which no display has said a word.
fn mute_link<'a>(project: &'a Project, results: &Results) -> Option<&'a Link> {
    let worst = results.worst();
    let is_silence = |it: &Report| matches!(it.cause, Some(Cause::Silence | Cause::GivenUp));
    project.links.iter().find(|link| {
        let is_silent = |id| worst.get(&link.key_of(id)) == Some(&Outcome::NoReply);
        !link.displays.is_empty()
            && link.ids().into_iter().all(is_silent)
            && results.of_link(link.key).all(is_silence)
    })
}

/// The displays that could not be read back because they were still starting.
fn starting(results: &Results) -> BTreeSet<DisplayKey> {
    let reports = results.reports.iter();
    let starting = reports.filter(|(_, it)| it.cause == Some(Cause::Starting));
    let keys = starting.filter_map(|(link, it)| {
        Some(DisplayKey {
            link: *link,
            id: it.to.id()?,
        })
    });
    keys.collect()
}

/// How a batch of writes ended. `applied` is the wall, if they were its Apply and so can be sent again.
pub(in crate::app) fn of_writes(
    site: &Site,
    results: &Results,
    applied: Option<WallKey>,
) -> Notice {
    let worst = results.worst();
    let tally = tally(site.project(), &worst);
    let offer_all = |notice: Notice| match applied {
        Some(wall) if notice.action.is_none() => notice.offering(
            Command::Apply.label(),
            Start::Order(wall, Order::Apply(Portion::All, Proof::Pictures)),
        ),
        _ => notice,
    };
    if let Some(mut trouble) = link_trouble(site, &results.reports) {
        trouble.text = format!("{tally} {}", trouble.text);
        // Writes that were only acknowledged before the cut are worth sending again too.
        return offer_all(trouble);
    }
    if results.end == End::LinkClosed || results.reports.len() < results.expected {
        let text = "The link stopped before all was sent. Connect again, and try once more.";
        return Notice::new(Severity::Bad, text);
    }
    let text = match cause(site, results) {
        Some(why) => format!("{tally} {why}"),
        None => tally.clone(),
    };
    if worst.values().all(|outcome| outcome.is_good()) {
        let notice = Notice {
            outcome: worst.values().copied().max(),
            ..Notice::new(Severity::Good, text)
        };
        let starting = starting(results);
        if starting.is_empty() {
            return notice;
        }
        return notice.until(Until::Answering(starting.into_iter().collect()));
    }
    let until = cure(site, &results.reports);
    if let Some(link) = mute_link(site.project(), results) {
        let text = format!(
            "{} is open, but no display answered. A scan finds the IDs that are there.",
            link.label()
        );
        let notice = Notice::new(Severity::Bad, text).until(until);
        return notice.offering("Scan", Start::scan(link.key));
    }
    // What was verified before the cut may be gone too, so retrying the failures is not enough.
    if results.was_cut && worst.values().any(|it| *it == Outcome::Mismatch) {
        let text = format!(
            "{tally} The link was cut on the way, and some displays lost their values. They may have restarted."
        );
        return offer_all(Notice::new(Severity::Bad, text));
    }
    let notice = if results.end == End::Cancelled {
        Notice::new(Severity::Warning, text)
    } else {
        Notice::new(Severity::Bad, text).until(until)
    };
    offer_to_end_override(site, results, notice)
}
