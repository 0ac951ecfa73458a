//! The commands that read the whole wall: backup and report.

use std::path::Path;

use super::args::LinkFlags;
use super::output::{Listed, conclude, results, say, warn};
use super::session::Session;
use super::{Done, Stop};
use crate::engine::backup::Review;
use crate::engine::{Live, Work};
use crate::export::{Format, Handover, Separator};
use crate::jobs::{self, Readings, Report};
use crate::model::Catalog;
use crate::project::{LinkKey, Project};
use crate::text::{Existing, check_writable, count};

/// A read that a display lacks is no failure, and is left out, unless its backup shows that it once
/// reported it: the value that stands in for such a read may be wrong.
fn is_listed(project: &Project, link: LinkKey, report: &Report) -> bool {
    let was_reported = || {
        let display = project.link(link)?.display(report.to.id()?)?;
        let saved = display.backup.as_ref()?.values.get(report.subject.name())?;
        Some(!saved.only_written)
    };
    !report.is_lack() || was_reported() == Some(true)
}

fn read_everything(project: &Project, flags: LinkFlags) -> Result<(Readings, Listed), Stop> {
    let mut session = Session::open(project, |link| !link.displays.is_empty(), flags)?;
    let mut done = session.run_all(Work::read_wall(project, |_| true))?;
    let readings = done.by_display();
    done.reports
        .retain(|(link, report)| is_listed(project, *link, report));
    Ok((readings, session.listed(&done)))
}

/// The readings of `before` as those of `now`, for the links that still lead to the same displays.
fn carry_over(mut readings: Readings, before: &Project, now: &Project) -> Readings {
    let mut carried = Readings::new();
    for (then, link) in before.links.iter().zip(&now.links) {
        if then.config != link.config {
            continue;
        }
        for id in link.ids() {
            if let Some(reads) = readings.remove(&then.key_of(id)) {
                carried.insert(link.key_of(id), reads);
            }
        }
    }
    carried
}

fn warn_of_findings(project: &Project, review: &Review) {
    for finding in &review.0 {
        let key = finding.display;
        let Some(link) = project.link(key.link) else {
            continue;
        };
        let name = format!("Display {} on {}", key.id, link.label());
        for change in &finding.differences {
            warn(format!(
                "{name}: {} was {}, and is now {}. `restore --previous` goes back.",
                change.setting.name, change.old, change.new
            ));
        }
        let has_earlier = link.display(key.id).is_some_and(|it| it.backup.is_some());
        if finding.backup.is_none() && has_earlier {
            warn(format!(
                "{name} was not backed up, and keeps its earlier backup."
            ));
        } else if finding.backup.is_none() {
            warn(format!("{name} was not backed up."));
        } else if !finding.omissions.is_empty() {
            let omissions = finding.omissions.join("\n  ");
            warn(format!("{name} was backed up only in part:\n  {omissions}"));
        }
    }
}

pub(super) fn backup(catalog: &Catalog, file: &Path, line: LinkFlags) -> Done {
    let before = Project::open(file, catalog)?;
    check_writable(file)?;
    let (readings, listed) = read_everything(&before, line)?;
    let done = results(&listed, line.json);
    // Reading takes a while, and someone may have edited the file meanwhile.
    let mut project = Project::open(file, catalog)?;
    let readings = carry_over(readings, &before, &project);
    let review = Review::of(&project, &readings, &Live::default());
    warn_of_findings(&project, &review);
    let whole = review.whole();
    let partial = review.partial();
    if whole + partial > 0 {
        review.store(&mut project);
        project.save(file, Existing::Replace)?;
    }
    if !line.json {
        let in_part = if partial > 0 {
            format!(" in full, and {partial} in part,")
        } else {
            String::new()
        };
        say(format!(
            "Backed up {whole} of {}{in_part} into {}.",
            count(project.displays().count(), "display"),
            file.display()
        ));
    }
    done
}

pub(super) fn report(
    catalog: &Catalog,
    file: &Path,
    out: &Path,
    offline: bool,
    separator: Separator,
    line: LinkFlags,
) -> Done {
    Format::of(out)?;
    let project = Project::open(file, catalog)?;
    check_writable(out)?;
    let (readings, listed) = if offline {
        Default::default()
    } else {
        read_everything(&project, line)?
    };
    let handover = Handover::new(
        &project,
        (!offline).then_some(&readings),
        &jiff::Zoned::now(),
    );
    handover.save(out, separator)?;
    let mut lacks = Vec::new();
    for (key, reads) in &readings {
        if let Some(link) = project.link(key.link) {
            let lacking = reads.iter().filter(|report| report.is_lack());
            lacks.extend(jobs::explain_all(lacking, link));
        }
    }
    lacks.dedup();
    lacks.iter().for_each(warn);
    handover.caution().iter().for_each(warn);
    if line.json {
        return results(&listed, true);
    }
    say(format!("Wrote {}.", out.display()));
    conclude(&listed)
}
