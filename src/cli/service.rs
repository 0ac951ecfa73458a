//! The commands that read the whole wall: backup and report.

use std::path::Path;

use super::args::{LinkFlags, Walls};
use super::output::{Listed, conclude, results, say, warn, warn_indented};
use super::session::Session;
use super::walls::Picked;
use super::{Done, Failure, Stop};
use crate::engine::backup::NewBackups;
use crate::engine::{Engine, Live, Results, Work};
use crate::export::{Format, Handover, Separator};
use crate::jobs::{self, Reads, Report};
use crate::model::Catalog;
use crate::project::{DisplayKey, LinkKey, Project};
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

fn read_everything(
    picked: &Picked,
    flags: LinkFlags,
    work: fn(&Project, &[DisplayKey]) -> Work<Results>,
    keep: fn(&Engine, Reads) -> Reads,
) -> Result<(Reads, Listed), Stop> {
    let project = &picked.project;
    let keys = picked.displays();
    let mut session = Session::on(picked, keys.iter().map(|key| key.link), flags)?;
    let mut done = session.run_all(work(project, &keys))?;
    let readings = keep(&session.site.engine, done.by_display());
    done.reports
        .retain(|(link, report)| is_listed(project, *link, report));
    Ok((readings, session.listed(&done)))
}

fn warn_of_changes(project: &Project, backups: &NewBackups) {
    for backup in &backups.0 {
        let key = backup.display;
        let Some(link) = project.link(key.link) else {
            continue;
        };
        let name = format!("Display {} on {}", key.id, link.label());
        for change in &backup.differences {
            warn(format!(
                "{name}: {} was {}, and is now {}. `restore --previous` goes back.",
                change.setting.name, change.old, change.new
            ));
        }
        let has_earlier = link.display(key.id).is_some_and(|it| it.backup.is_some());
        if backup.backup.is_none() && has_earlier {
            warn(format!(
                "{name} was not backed up, and keeps its earlier backup."
            ));
        } else if backup.backup.is_none() {
            warn(format!("{name} was not backed up."));
        } else if !backup.omissions.is_empty() {
            warn(format!("{name} was backed up only in part:"));
            warn_indented(&backup.omissions);
        }
    }
}

pub(super) fn backup(catalog: &Catalog, walls: &Walls, line: LinkFlags) -> Done {
    let file = &walls.file;
    let before = walls.open(catalog)?;
    check_writable(file)?;
    let (readings, listed) =
        read_everything(&before, line, Work::read_for_backup, Engine::own_values)?;
    let done = results(&listed, line.json);
    // Reading takes a while, and someone may have edited the file meanwhile.
    let mut project = before.project.reopen(file, catalog)?;
    let keys = before.displays();
    let backups = NewBackups::of(&project, &keys, &readings, &Live::default());
    warn_of_changes(&project, &backups);
    let whole = backups.whole();
    let partial = backups.partial();
    if whole + partial > 0 {
        backups.store(&mut project);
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
            count(keys.len(), "display"),
            file.display()
        ));
    }
    match keys.len() - backups.0.len() {
        0 => done,
        lost => Err(Failure::EditedDuringBackup(lost).into()),
    }
}

pub(super) fn report(
    catalog: &Catalog,
    walls: &Walls,
    out: &Path,
    offline: bool,
    separator: Separator,
    line: LinkFlags,
) -> Done {
    Format::of(out)?;
    let picked = walls.open(catalog)?;
    let project = &*picked.project;
    check_writable(out)?;
    let (readings, listed) = if offline {
        Default::default()
    } else {
        read_everything(
            &picked,
            line,
            |project, keys| Work::read_displays(project, keys, |_| true),
            |_, as_read| as_read,
        )?
    };
    let mut handover = Handover::new(
        project,
        picked.named,
        (!offline).then_some(&readings),
        &jiff::ZonedDateTime::now(),
    );
    if let Ok(logbook) = super::history::logbook(&picked.file) {
        handover.add_history(&logbook, jiff::Timestamp::now());
    }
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
