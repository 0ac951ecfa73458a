//! `check`: are the walls as the file says? It only reads.

use serde::Serialize;

use super::args::{LinkFlags, Source};
use super::output::{self, LinkReports, Listed, say, say_json, say_table, warn};
use super::session::Session;
use super::walls::{Picked, of_wall};
use super::{Done, Refusal, Stop};
use crate::engine::check::{Contact, Heard, Knowledge as _, ReadsAndArrears};
use crate::engine::{Concern, Results, Work};
use crate::jobs::{self, Cause, Outcome, Report};
use crate::link::Label as _;
use crate::model::{Catalog, Power, Role, Tenths, Value};
use crate::project::{Link, WallRef};
use crate::site::{DisplayStatus, Target, WallStatus};

/// What the walls are held against.
pub(super) enum Standard {
    Layout,
    Scene(String),
    Target,
}

impl Standard {
    pub(super) fn of(scene: Option<String>, now: bool) -> Self {
        match scene {
            Some(name) => Self::Scene(name),
            None if now => Self::Target,
            None => Self::Layout,
        }
    }

    fn target(&self, session: &Session, wall: WallRef) -> Result<Target, Stop> {
        Ok(match self {
            Self::Layout => Target::default(),
            Self::Scene(name) => Target::of_scene(wall, &wall.recallable(name)?.to_scene()),
            Self::Target => session.site.own(wall).target().clone(),
        })
    }
}

/// The check, and then what else the targets name, of the displays that answer and are on.
fn read(session: &mut Session, picked: &Picked, targets: &[Target]) -> Result<Results, Stop> {
    let mut results = session.run(Work::check(&picked.project, &picked.displays()))?;
    let reads = results.by_display();
    let mut items = Vec::new();
    for (wall, target) in picked.walls().zip(targets) {
        for key in wall.keys_in_service() {
            let power = picked
                .project
                .model_of(key)
                .and_then(|it| it.role(Role::Power));
            let is_off =
                power.and_then(|it| reads.heard(key, it).value()?.power()) == Some(Power::Off);
            if reads.contact(key) == Contact::Answering
                && !is_off
                && let Concern::Also(settings) = target.concern(key)
            {
                let unread = settings
                    .into_iter()
                    .filter(|it| reads.heard(key, it) == Heard::Unread);
                items.extend(unread.map(|it| (key, it)));
            }
        }
    }
    results
        .reports
        .extend(session.run(Work::read(items))?.reports);
    Ok(results)
}

#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    usual: output::Row<'a>,
    layout: &'a str,
}

/// A read, with what the verdict has to say of it.
struct Judged<'a> {
    of: &'a LinkReports,
    /// The one that its wall is held against.
    layout: &'a str,
    report: Report,
    /// Why it is a mismatch.
    fault: Option<String>,
    /// The display is to be off, so its silence is no fault.
    is_to_be_off: bool,
}

/// A display that answers, and lacks one read, is not at fault.
fn is_excused(report: &Report) -> bool {
    let cause = report.cause.as_ref();
    cause.is_some_and(|it| it.is_about_one_read() && *it != Cause::WrongModel)
}

/// The last word on each read, display by display.
fn last_words(reports: &[Report]) -> Vec<Report> {
    let mut words: Vec<Report> = Vec::new();
    for report in reports {
        words.retain(|earlier| !earlier.is_about_same(report));
        words.push(report.clone());
    }
    for report in &mut words {
        // To a monitor, a display behind a broken link is one that does not answer.
        if report.outcome == Outcome::Skipped && !is_excused(report) {
            report.outcome = Outcome::NoReply;
        }
    }
    words.sort_by_key(|report| report.to.number());
    words
}

/// What the value should be, and what is wrong with it, if anything is.
fn fault(display_status: &DisplayStatus, report: &Report) -> Option<(Value, String)> {
    if report.subject.role() == Some(Role::Temperature) {
        let heat = display_status.near_shutdown?;
        let limit = Value::Number(Tenths::nearest(heat.limit()));
        return Some((limit, heat.describe()));
    }
    if report.subject.role() == Some(Role::Signal) && display_status.lacks_signal {
        let why = format!(
            "Signal is {}. Check the source and its cable",
            report.show(report.value.as_ref())
        );
        return Some((Value::Name(crate::site::GOOD_SIGNAL.into()), why));
    }
    let mut differences = display_status.faults();
    let difference = differences.find(|it| &*it.setting.name == report.subject.name())?;
    Some((difference.expected.clone(), difference.describe()))
}

/// Each wall with its status.
type Statuses<'a> = [(WallRef<'a>, WallStatus)];

fn judge<'a>(
    statuses: &'a Statuses,
    link: &Link,
    of: &'a LinkReports,
    report: &Report,
) -> Option<Judged<'a>> {
    let key = link.key_of(report.to.id()?);
    let (wall, status) = statuses
        .iter()
        .find(|(_, it)| it.displays.contains_key(&key))?;
    let layout = &wall.wall.layouts[status.layout].name;
    let mut judged = Judged {
        of,
        layout,
        report: report.clone(),
        fault: None,
        is_to_be_off: status.displays[&key].is_to_be_off(),
    };
    if let Some((expected, why)) = fault(&status.displays[&key], report) {
        judged.report.outcome = Outcome::Mismatch;
        judged.report.expected = Some(expected);
        judged.fault = Some(format!("{} on {}: {why}.", report.to, of.link.label()));
    }
    Some(judged)
}

fn refuse_blocked(wall: WallRef, layout: usize) -> Done {
    match wall.plan(&wall.layouts[layout]).blocker() {
        Some(blocker) => Err(Refusal::Flawed(of_wall(wall, blocker)).into()),
        None => Ok(()),
    }
}

fn print(statuses: &Statuses, rows: &[Judged], json: bool) {
    if json {
        let mut printed = Vec::new();
        for row in rows {
            let mut usual = output::json_row(row.of, &row.report);
            usual.message = row.fault.clone().or(usual.message);
            if row.is_to_be_off && !row.report.outcome.is_good() {
                usual.message = Some("It is meant to be off, and may be silent in standby.".into());
            }
            printed.push(Row {
                usual,
                layout: row.layout,
            });
        }
        return say_json(&printed);
    }
    for (wall, status) in statuses {
        say(of_wall(*wall, &status.line));
    }
    let with_link = statuses
        .iter()
        .any(|(wall, _)| wall.project.links.len() > 1);
    let faults = rows
        .iter()
        .filter(|row| !row.report.outcome.is_good() && !row.is_to_be_off);
    let faults = faults.map(|row| output::table_row(row.of, &row.report, with_link));
    say_table(&faults.collect::<Vec<_>>());
}

pub(super) fn run(
    catalog: &Catalog,
    source: &Source,
    standard: &Standard,
    line: LinkFlags,
) -> Done {
    let mut picked = source.open(catalog)?;
    if let Standard::Scene(name) = standard {
        picked.keep_those(|wall| wall.recallable(name).map(drop))?;
    }
    let named = |wall: WallRef| source.layout.is_some().then_some(wall.current);
    for wall in picked.walls() {
        named(wall).map_or(Ok(()), |layout| refuse_blocked(wall, layout))?;
    }
    let keys = picked.displays();
    let mut session = Session::on(&picked, keys.iter().map(|key| key.link), line)?;
    if matches!(standard, Standard::Target) {
        session.recollect();
        session.site.assume_schedule();
    }
    let targets = picked.walls().map(|wall| standard.target(&session, wall));
    let targets = targets.collect::<Result<Vec<Target>, Stop>>()?;
    let results = read(&mut session, &picked, &targets)?;
    let mut listed: Listed = session.listed(&results);
    let reads = results.by_display();
    let mut statuses = Vec::new();
    let known = ReadsAndArrears(&reads, &session.site.engine);
    for (wall, target) in picked.walls().zip(&targets) {
        let status = match standard {
            Standard::Layout => WallStatus::of(wall, &known, named(wall)),
            Standard::Scene(_) | Standard::Target => WallStatus::of_target(wall, &known, target),
        };
        refuse_blocked(wall, status.layout)?;
        statuses.push((wall, status));
    }
    // Only a link that has crashed leaves a display without a report.
    if reads.len() < keys.len() {
        return Err(super::Failure::Crash.into());
    }
    let mut lacks = Vec::new();
    for LinkReports { link, reports, .. } in &mut listed {
        *reports = last_words(reports);
        let excused: Vec<Report> = reports.extract_if(.., |it| is_excused(it)).collect();
        lacks.extend(jobs::explain_all(&excused, link));
    }
    let links = picked.project.links.iter();
    let chains = links.filter(|link| keys.iter().any(|key| key.link == link.key));
    let mut rows = Vec::new();
    for (link, of) in chains.clone().zip(&listed) {
        rows.extend(
            of.reports
                .iter()
                .filter_map(|it| judge(&statuses, link, of, it)),
        );
    }
    print(&statuses, &rows, line.json);
    lacks.iter().for_each(warn);
    for (wall, status) in statuses.iter().filter(|_| line.json) {
        if !status.is_all_reported() && !status.is_closed() {
            warn(of_wall(*wall, status.describe_live(*wall)));
        }
    }
    rows.iter()
        .filter_map(|row| row.fault.as_ref())
        .for_each(warn);
    let is_at_fault = rows.iter().any(|row| row.fault.is_some());
    for (link, of) in chains.zip(&mut listed) {
        let is_to_be_off = |id| {
            let mut displays = statuses
                .iter()
                .filter_map(|(_, it)| it.displays.get(&link.key_of(id)));
            displays.any(DisplayStatus::is_to_be_off)
        };
        of.reports
            .retain(|it| !it.to.id().is_some_and(is_to_be_off));
    }
    output::conclude(&listed)?;
    if is_at_fault {
        return Err(Stop::Explained);
    }
    Ok(())
}
