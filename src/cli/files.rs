//! Making a project file, and planning and applying its layouts.

use super::Done;
use super::args::{FillArg, Line, New, Source};
use super::output::{results, say, tally, warn};
use super::service::open_for;
use crate::export::{Spelling, control_strings};
use crate::jobs::{Change, WriteOptions};
use crate::link::Config;
use crate::model::Catalog;
use crate::project::{Link, Plan, Project};
use crate::protocol::{Frame, hex};
use crate::text::{Existing, count};
use crate::wall::{Fill, Order};

const NOTHING_TO_SEND: &str = "This layout has nothing to send.";

pub(super) fn new(catalog: &Catalog, new: New) -> Done {
    let (model, size) = (catalog.find(&new.model)?, new.size);
    if let Some(most) = model
        .wall
        .as_ref()
        .map(|wall| wall.largest)
        .filter(|most| size.longest() > *most)
    {
        return Err(format!("{size} is beyond the largest wall of {}, {most} × {most}. For a larger grid, make zones in the window.", model.name).into());
    }
    let (each, left_over) = (size.count() / new.via.len(), size.count() % new.via.len());
    let highest = usize::from(model.highest_id.get());
    if each + left_over.min(1) > highest {
        let needed = size.count().div_ceil(highest);
        return Err(format!(
            "A link of {} holds at most {highest} displays, and {size} has {}. Give --via {needed} times.",
            model.name,
            size.count()
        )
        .into());
    }
    let mut project = Project {
        name: new.name,
        size,
        gap: new.gap,
        ..Project::default()
    };
    for (at, endpoint) in new.via.into_iter().enumerate() {
        let mut link = Link::new(Config::new(endpoint, model.clone()));
        link.add_displays(
            model
                .highest_id
                .up_to()
                .take(each + usize::from(at < left_over)),
        );
        project.links.push(link);
    }
    let order = match new.fill {
        FillArg::Rows => Order::Rows,
        FillArg::Columns => Order::Columns,
        FillArg::Snake => Order::Snake,
    };
    project.fill(Fill {
        order,
        ..Fill::default()
    });
    if model.wall.is_none() {
        project.layout_mut().zones.clear();
    }
    project.check().map_err(|flaw| flaw.cause)?;
    project.save(&new.file, Existing::Refuse)?;
    say(format!(
        "Made {}: {size}, {} on {}.",
        new.file.display(),
        count(size.count(), "display"),
        count(project.links.len(), "link")
    ));
    Ok(())
}

impl Source {
    /// The project and the batch of the chosen layout. Lesser problems go to standard error.
    pub(super) fn open(&self, catalog: &Catalog) -> Result<(Project, Plan), super::Stop> {
        let mut project = Project::open(&self.file, catalog)?;
        if let Some(name) = &self.layout {
            project.current = project.find_layout(name)?;
        }
        let plan = project.plan(project.layout());
        if let Some(blocker) = plan.blocker() {
            return Err(blocker.to_owned().into());
        }
        plan.problems.iter().for_each(|problem| warn(&problem.text));
        Ok((project, plan))
    }
}

/// A frame a line, then its meaning.
pub(super) fn say_frames(project: &Project, link: &Link, frames: impl IntoIterator<Item = Frame>) {
    let on = if project.links.len() > 1 {
        format!(" · {}", link.labelled_config().title())
    } else {
        String::new()
    };
    for frame in frames {
        say(format!(
            "{}  {}{on}",
            hex::format(&frame.bytes()),
            link.config.model.describe_request(frame)
        ));
    }
}

pub(super) fn plan(catalog: &Catalog, source: &Source, format: Option<Spelling>) -> Done {
    let (project, plan) = source.open(catalog)?;
    match format {
        _ if plan.steps.is_empty() => warn(NOTHING_TO_SEND),
        Some(spelling) => say(control_strings(
            project
                .links
                .iter()
                .map(|link| (link, plan.frames(link.key))),
            spelling,
        )
        .trim_end()),
        None => project
            .links
            .iter()
            .for_each(|link| say_frames(&project, link, plan.frames(link.key))),
    }
    Ok(())
}

pub(super) fn apply(catalog: &Catalog, source: &Source, read_back: bool, line: Line) -> Done {
    let (project, plan) = source.open(catalog)?;
    let work = project
        .links
        .iter()
        .map(|link| plan.of_link(link.key).map(Change::from).collect())
        .collect();
    let (session, work) = open_for(&project, work, line)?;
    let reports = session.write(
        work,
        WriteOptions {
            read_back,
            ..WriteOptions::FULL
        },
    )?;
    let done = results(&reports, line.json);
    if !line.json {
        say(if plan.steps.is_empty() {
            NOTHING_TO_SEND.into()
        } else {
            tally(&reports)
        });
    }
    done
}
