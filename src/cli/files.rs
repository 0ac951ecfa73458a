//! Making a project file, and planning and applying its layouts.

use std::path::Path;

use super::args::{FillArg, LinkFlags, New, Source};
use super::output::{results_and_tally, say, warn};
use super::session::Session;
use super::{Done, Refusal, Stop};
use crate::engine::Changes;
use crate::export::{ControlSheet, Spelling, control_strings};
use crate::jobs::{Change, WriteOptions};
use crate::link::Config;
use crate::model::Catalog;
use crate::project::{Link, Plan, Project};
use crate::protocol::{Frame, hex};
use crate::text::{Existing, count};
use crate::wall::{Fill, Order};

const NOTHING_TO_SEND: &str = "This layout has nothing to send.";

pub(super) fn new(catalog: &Catalog, new: New) -> Done {
    let model = catalog.find(&new.model)?;
    let size = new.size;
    if let Some(wall) = &model.wall
        && size.longest() > wall.largest
    {
        return Err(Stop::Refused(Refusal::WallTooLarge {
            size,
            model: model.name.clone(),
            most: wall.largest,
        }));
    }
    let each = size.count() / new.via.len();
    let left_over = size.count() % new.via.len();
    let most = usize::from(model.highest_id.get());
    if each + left_over.min(1) > most {
        return Err(Stop::Refused(Refusal::TooFewLinks {
            size,
            model: model.name.clone(),
            most,
        }));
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
    project
        .check()
        .map_err(|flaw| Refusal::Flawed(flaw.cause))?;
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
    pub(super) fn open(&self, catalog: &Catalog) -> Result<(Project, Plan), Stop> {
        let mut project = Project::open(&self.file, catalog)?;
        if let Some(name) = &self.layout {
            project.current = project.find_layout(name)?;
        }
        let plan = project.plan(project.layout());
        if let Some(blocker) = plan.blocker() {
            return Err(Refusal::Flawed(blocker.into()).into());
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
    if plan.steps.is_empty() {
        warn(NOTHING_TO_SEND);
    } else if let Some(spelling) = format {
        let links = project.links.iter();
        let batches = links.map(|link| (link, plan.frames(link.key)));
        say(control_strings(batches, spelling).trim_end());
    } else {
        for link in &project.links {
            say_frames(&project, link, plan.frames(link.key));
        }
    }
    Ok(())
}

pub(super) fn control_sheet(catalog: &Catalog, file: &Path, spelling: Spelling) -> Done {
    let sheet = ControlSheet::of(&Project::open(file, catalog)?, spelling);
    say(sheet.text.trim_end());
    sheet.omissions.iter().for_each(warn);
    Ok(())
}

pub(super) fn apply(catalog: &Catalog, source: &Source, read_back: bool, line: LinkFlags) -> Done {
    let (project, plan) = source.open(catalog)?;
    if plan.steps.is_empty() && !line.json {
        say(NOTHING_TO_SEND);
        return Ok(());
    }
    let steps = plan.steps.iter();
    let changes: Changes = steps
        .map(|step| (step.display.link, Change::from(step)))
        .collect();
    let mut session = Session::for_changes(&project, &changes, line)?;
    let options = WriteOptions {
        read_back,
        ..WriteOptions::FULL
    };
    results_and_tally(&session.write(changes, options)?, line.json)
}
