//! `check`: is the wall as the file says? It only reads.

use serde::Serialize;

use super::args::{LinkFlags, Source};
use super::output::{self, Listed, say, say_json, say_table, warn};
use super::session::Session;
use super::{Done, Refusal, Stop};
use crate::engine::Work;
use crate::engine::check::{Finding, Truth};
use crate::jobs::{self, Cause, Outcome, Report};
use crate::link::{Config, Label as _};
use crate::model::{Catalog, Role, Tenths, Value};
use crate::project::Project;

#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    usual: output::Row<'a>,
    layout: &'a str,
}

/// A read, with what the verdict has to say of it.
struct Judged<'a> {
    link: &'a Config,
    report: Report,
    /// Why it is a mismatch.
    fault: Option<String>,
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
fn fault(finding: &Finding, report: &Report) -> Option<(Value, String)> {
    if report.subject.role() == Some(Role::Temperature) {
        let heat = finding.near_shutdown?;
        let limit = Value::Number(Tenths::nearest(heat.limit()));
        return Some((limit, heat.describe()));
    }
    let mut differences = finding.differences.iter();
    let difference = differences.find(|it| &*it.setting.name == report.subject.name())?;
    Some((difference.expected.clone(), difference.describe()))
}

fn judge<'a>(link: &'a Config, finding: Option<&Finding>, report: &Report) -> Judged<'a> {
    let mut judged = Judged {
        link,
        report: report.clone(),
        fault: None,
    };
    if let Some((expected, why)) = finding.and_then(|finding| fault(finding, report)) {
        judged.report.outcome = Outcome::Mismatch;
        judged.report.expected = Some(expected);
        judged.fault = Some(format!("{} on {}: {why}.", report.to, link.label()));
    }
    judged
}

fn refuse_blocked(project: &Project, layout: usize) -> Done {
    match project.plan(&project.layouts[layout]).blocker() {
        Some(blocker) => Err(Refusal::Flawed(blocker.into()).into()),
        None => Ok(()),
    }
}

fn print(project: &Project, truth: &Truth, rows: &[Judged], json: bool) {
    if json {
        let layout = &project.layouts[truth.layout].name;
        let mut printed = Vec::new();
        for row in rows {
            let mut usual = output::json_row(row.link, &row.report);
            usual.message = row.fault.clone().or(usual.message);
            printed.push(Row { usual, layout });
        }
        return say_json(&printed);
    }
    say(truth.describe(project));
    let with_link = project.links.len() > 1;
    let faults = rows.iter().filter(|row| !row.report.outcome.is_good());
    let faults = faults.map(|row| output::table_row(row.link, &row.report, with_link));
    say_table(&faults.collect::<Vec<_>>());
}

pub(super) fn run(catalog: &Catalog, source: &Source, line: LinkFlags) -> Done {
    let project = Project::open(&source.file, catalog)?;
    let named = source.layout.as_deref();
    let named = named.map(|name| project.find_layout(name)).transpose()?;
    if let Some(layout) = named {
        refuse_blocked(&project, layout)?;
    }
    let mut session = Session::open(&project, |link| !link.displays.is_empty(), line)?;
    let results = session.run(Work::check(&project))?;
    let mut listed: Listed = session.listed(&results);
    let truth = Truth::of(&project, &results.by_display(), named);
    refuse_blocked(&project, truth.layout)?;
    // Only a link that has crashed leaves a display without a report.
    if results.worst().len() < truth.displays.len() {
        return Err(super::Failure::Crash.into());
    }

    let mut lacks = Vec::new();
    for (link, reports) in &mut listed {
        *reports = last_words(reports);
        let excused: Vec<Report> = reports.extract_if(.., |it| is_excused(it)).collect();
        lacks.extend(jobs::explain_all(&excused, link));
    }
    let chains = project
        .links
        .iter()
        .filter(|link| !link.displays.is_empty());
    let mut rows = Vec::new();
    for (link, (config, reports)) in chains.zip(&listed) {
        for report in reports {
            let key = report.to.id().map(|id| link.key_of(id));
            let finding = key.and_then(|key| truth.displays.get(&key));
            rows.push(judge(config, finding, report));
        }
    }
    print(&project, &truth, &rows, line.json);
    lacks.iter().for_each(warn);
    if line.json && !truth.is_all_reported() {
        warn(truth.describe_live(&project));
    }
    rows.iter()
        .filter_map(|row| row.fault.as_ref())
        .for_each(warn);
    output::conclude(&listed)?;
    if rows.iter().any(|row| row.fault.is_some()) {
        return Err(Stop::Explained);
    }
    Ok(())
}
