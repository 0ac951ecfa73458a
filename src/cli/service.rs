//! Backup, restore and report.

use std::path::Path;

use super::args::{Line, Restore};
use super::files::say_frames;
use super::output::{conclude, results, say, tally, warn};
use super::session::Session;
use super::{Done, Stop};
use crate::bus::Handle;
use crate::export::{Format, Handover, Separator};
use crate::jobs::{self, Readings, Report, Tell, WriteOptions};
use crate::link::Config;
use crate::model::Catalog;
use crate::project::{DisplayKey, Link, Project};
use crate::protocol::{SetId, parse_ids};
use crate::text::{Existing, check_writable, count};

/// Each link's reads.
type Listed = Vec<(Config, Vec<Report>)>;

/// Opens the links that have work, and tells each which reads its backups show to be answered.
pub(super) fn open_for<T>(
    project: &Project,
    work: Vec<Vec<T>>,
    line: Line,
) -> Result<(Session, Vec<Vec<T>>), Stop> {
    let busy = project.links.iter().zip(&work);
    let known: Vec<_> = busy
        .filter(|(_, work)| !work.is_empty())
        .map(|(link, _)| link.reads_in_backups())
        .collect();
    let (session, work) = Session::for_work(project, work, line)?;
    let recall =
        |known: Vec<_>| async move |bus: &Handle, _: Tell<'_>| jobs::recall_reads(bus, &known);
    session.run(0, known.into_iter().map(recall))?;
    Ok((session, work))
}

/// Leaves out the reads that a display lacks, which are no failure, unless its backup shows that it
/// once reported them: the value that stands in for such a read may be wrong.
fn list_reads(link: &Link, reports: Vec<Report>) -> Vec<Report> {
    let was_reported = |report: &Report| {
        let backup = link.display(report.to.id()?)?.backup.as_ref()?;
        Some(!backup.values.get(report.subject.name())?.only_written)
    };
    let is_listed = |report: &Report| !report.is_lack() || was_reported(report) == Some(true);
    reports.into_iter().filter(is_listed).collect()
}

fn read_everything(project: &Project, line: Line) -> Result<(Readings, Listed), Stop> {
    let work = project
        .links
        .iter()
        .map(|link| jobs::everything(&link.config.model, &link.ids()))
        .collect();
    let (session, work) = open_for(project, work, line)?;
    let mut listed = session.read(work)?;
    let mut readings = Readings::new();
    for (link, (_, reports)) in project
        .links
        .iter()
        .filter(|link| !link.displays.is_empty())
        .zip(&mut listed)
    {
        for (id, report) in reports
            .iter()
            .filter_map(|report| Some((report.to.id()?, report)))
        {
            readings
                .entry(link.key_of(id))
                .or_default()
                .push(report.clone());
        }
        *reports = list_reads(link, std::mem::take(reports));
    }
    Ok((readings, listed))
}

pub(super) fn backup(catalog: &Catalog, file: &Path, line: Line) -> Done {
    let before = Project::open(file, catalog)?;
    check_writable(file)?;
    let (readings, listed) = read_everything(&before, line)?;
    let done = results(&listed, line.json);
    // Reading takes a while, and someone may have edited the file meanwhile.
    let mut project = Project::open(file, catalog)?;
    let mut whole = 0;
    let mut partial = 0;
    for (link, then) in project
        .links
        .iter_mut()
        .zip(&before.links)
        .filter(|(link, then)| link.config == then.config)
    {
        let model = &link.config.model;
        let label = link.label();
        for display in &mut link.displays {
            let name = format!("Display {} on {label}", display.id);
            let reads = readings
                .get(&then.key_of(display.id))
                .map_or(&[][..], Vec::as_slice);
            let Some(new) =
                jobs::assemble_backup(model, reads, |_| None, display.backup.as_deref())
            else {
                warn(format!(
                    "{name} was not backed up{}.",
                    if display.backup.is_some() {
                        ", and keeps its earlier backup"
                    } else {
                        ""
                    }
                ));
                continue;
            };
            for change in display
                .backup
                .iter()
                .flat_map(|old| jobs::backup_differences(model, old, &new))
            {
                warn(format!(
                    "{name}: {} was {}, and is now {}. `restore --previous` goes back.",
                    change.setting.name, change.old, change.new
                ));
            }
            let gaps = jobs::backup_omissions(&link.config, reads, &new);
            if gaps.is_empty() {
                whole += 1;
            } else {
                warn(format!(
                    "{name} was backed up only in part:\n  {}",
                    gaps.join("\n  ")
                ));
                partial += 1;
            }
            jobs::store_backup(display, model, new);
        }
    }
    if whole + partial > 0 {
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

/// The displays that `--link` and `--id` pick.
fn chosen(project: &Project, options: &Restore) -> Result<Vec<DisplayKey>, String> {
    let links = match &options.link {
        Some(typed) => project
            .find_links(typed)
            .map_err(|error| error.to_string())?,
        None => project.links.iter().collect(),
    };
    let all_links = || project.link_titles().join(", ");
    let everyone = links
        .iter()
        .flat_map(|link| link.displays.iter().map(|display| link.key_of(display.id)));
    let Some(ids) = options
        .id
        .as_ref()
        .filter(|ids| !ids.trim().eq_ignore_ascii_case("all"))
    else {
        return Ok(everyone.collect());
    };
    let one = |id| match everyone
        .clone()
        .filter(|key| key.id == id)
        .collect::<Vec<_>>()[..]
    {
        [key] => Ok(key),
        [] => Err(format!(
            "The project has no display {id} there. Check --id and --link."
        )),
        _ => Err(format!(
            "ID {id} is on several links. Add --link with one of: {}.",
            all_links()
        )),
    };
    let highest = links
        .iter()
        .map(|link| link.config.model.highest_id)
        .max()
        .unwrap_or(SetId::LAST);
    parse_ids(ids, highest)
        .map_err(|error| error.to_string())?
        .into_iter()
        .map(one)
        .collect()
}

pub(super) fn restore(catalog: &Catalog, options: &Restore) -> Done {
    let (project, plan) = options.source.open(catalog)?;
    let backup = |key| {
        project.display(key).and_then(|display| {
            if options.previous {
                &display.previous_backup
            } else {
                &display.backup
            }
            .as_deref()
        })
    };
    let (keys, lacking): (Vec<_>, Vec<_>) = chosen(&project, options)?
        .into_iter()
        .partition(|key| backup(*key).is_some());
    let which = if options.previous {
        "previous backup"
    } else {
        "backup"
    };
    if keys.is_empty() || (options.id.is_some() && !lacking.is_empty()) {
        let who = lacking
            .first()
            .map_or("The project".into(), |key| project.describe(*key));
        return Err(format!(
            "{who} has no {which}. Run `backup` while the wall is right; `apply` sends the layout alone."
        )
        .into());
    }
    for key in lacking {
        warn(format!(
            "{} has no {which}, and is left as it is.",
            project.describe(key)
        ));
    }
    let changes_of =
        |key: &DisplayKey| jobs::restore_changes(&project, &plan.steps, *key, backup(*key));
    for key in &keys {
        let changes = changes_of(key);
        let restored = changes.iter().map(|change| &change.setting);
        let restored = restored.filter(|setting| !plan.sets(*key, setting));
        if let Some(kept) = backup(*key).and_then(|backup| jobs::kept_values(backup, restored)) {
            warn(format!("{}: {kept}", project.describe(*key)));
        }
    }
    let changes = |link| {
        keys.iter()
            .filter(move |key| key.link == link)
            .flat_map(changes_of)
    };
    let work: Vec<Vec<_>> = project
        .links
        .iter()
        .map(|link| changes(link.key).collect())
        .collect();
    if options.dry_run {
        for (link, changes) in project.links.iter().zip(&work) {
            say_frames(
                &project,
                link,
                jobs::sending_order(changes)
                    .into_iter()
                    .flat_map(|change| change.frames_at(crate::bus::local_time())),
            );
        }
        return Ok(());
    }
    let (session, work) = open_for(&project, work, options.line)?;
    if !options.yes {
        session.guard_heat(&work)?;
    }
    let reports = session.write(
        work,
        WriteOptions {
            guard_heat: !options.yes,
            ..WriteOptions::FULL
        },
    )?;
    let done = results(&reports, options.line.json);
    if !options.line.json {
        say(tally(&reports));
    }
    done
}

pub(super) fn report(
    catalog: &Catalog,
    file: &Path,
    out: &Path,
    offline: bool,
    separator: Separator,
    line: Line,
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
