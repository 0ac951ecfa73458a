//! Backup, restore and report.

use std::path::Path;

use super::args::{Line, Restore};
use super::files::say_frames;
use super::output::{conclude, results, say, tally, warn};
use super::session::Session;
use super::{Done, Stop};
use crate::export::{Format, Handover};
use crate::jobs::{self, Care, Cause, Readings, Report};
use crate::link::Config;
use crate::model::Catalog;
use crate::project::{DisplayKey, Project};
use crate::protocol::{SetId, parse_ids};
use crate::text::{Existing, check_writable, count};

/// Each link's reads, without those that its displays do not support.
type Listed = Vec<(Config, Vec<Report>)>;

fn read_everything(project: &Project, line: Line) -> Result<(Readings, Listed), Stop> {
    let work = project
        .links
        .iter()
        .map(|link| jobs::everything(&link.config.model, &link.ids()))
        .collect();
    let (session, work) = Session::for_work(project, work, line);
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
        let mut unreadable: Vec<String> = reports
            .extract_if(.., |report| report.cause == Some(Cause::Unreadable))
            .map(|report| report.subject.name().to_owned())
            .collect();
        unreadable.sort();
        unreadable.dedup();
        if !unreadable.is_empty() {
            warn(format!(
                "The displays on {} do not report {}.",
                link.config.endpoint,
                unreadable.join(", ")
            ));
        }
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
    let mut saved = 0;
    for (link, then) in project
        .links
        .iter_mut()
        .zip(&before.links)
        .filter(|(link, then)| link.config == then.config)
    {
        let model = &link.config.model;
        for display in &mut link.displays {
            let name = format!("Display {} on {}", display.id, link.config.endpoint.short());
            let reads = readings.get(&then.key_of(display.id)).into_iter().flatten();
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
            jobs::store_backup(display, model, new);
            saved += 1;
        }
    }
    if saved > 0 {
        project.save(file, Existing::Replace)?;
    }
    if !line.json {
        say(format!(
            "Backed up {saved} of {} into {}.",
            count(project.displays().count(), "display"),
            file.display()
        ));
    }
    done
}

/// The displays that `--link` and `--id` pick.
fn chosen(project: &Project, options: &Restore) -> Result<Vec<DisplayKey>, String> {
    let links: Vec<_> = project
        .links
        .iter()
        .filter(|link| {
            options
                .link
                .as_ref()
                .is_none_or(|wanted| *wanted == link.config.endpoint)
        })
        .collect();
    let all_links = || {
        project
            .links
            .iter()
            .map(|link| link.config.endpoint.to_string())
            .collect::<Vec<_>>()
            .join(", ")
    };
    if let (Some(wanted), []) = (&options.link, &links[..]) {
        return Err(format!(
            "The project has no link {wanted}. Its links are: {}.",
            all_links()
        ));
    }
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
    parse_ids(ids, highest)?.into_iter().map(one).collect()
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
    let changes = |link| {
        keys.iter()
            .filter(move |key| key.link == link)
            .flat_map(|key| jobs::restore_changes(&project, &plan.steps, *key, backup(*key)))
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
                changes
                    .iter()
                    .flat_map(|change| change.frames_at(crate::bus::local_time())),
            );
        }
        return Ok(());
    }
    let (session, work) = Session::for_work(&project, work, options.line);
    if !options.yes {
        session.guard_heat(&work)?;
    }
    let reports = session.write(
        work,
        Care {
            guard_heat: !options.yes,
            ..Care::FULL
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
    handover.save(out)?;
    handover.caution().iter().for_each(warn);
    if line.json {
        return results(&listed, true);
    }
    say(format!("Wrote {}.", out.display()));
    conclude(&listed)
}
