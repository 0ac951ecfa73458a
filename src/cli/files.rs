//! Making a project file, and printing the commands that its layouts take.

use std::io::{BufWriter, Write as _};

use super::args::{FillArg, New, Source, Walls};
use super::orders::NOTHING_TO_SEND;
use super::output::{say, warn};
use super::{Done, Refusal, Stop};
use crate::export::{ControlSheet, Spelling, control_strings};
use crate::link::Config;
use crate::model::Catalog;
use crate::project::{Link, Project, Wall};
use crate::protocol::{Frame, hex};
use crate::text::{Existing, count};
use crate::wall::{Fill, FillOrder};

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
        walls: vec![Wall {
            name: new.wall.trim().into(),
            size,
            gap: new.gap,
            ..Wall::default()
        }],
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
        FillArg::Rows => FillOrder::Rows,
        FillArg::Columns => FillOrder::Columns,
        FillArg::Snake => FillOrder::Snake,
    };
    project.first_wall_mut().fill(Fill {
        order,
        ..Fill::default()
    });
    if model.wall.is_none() {
        project.first_wall_mut().layout_mut().zones.clear();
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
    let picked = source.open(catalog)?;
    let project = &*picked.project;
    let mut plans = picked.plans()?;
    plans.retain(|(_, plan)| !plan.steps.is_empty());
    if plans.is_empty() {
        warn(NOTHING_TO_SEND);
    }
    for (wall, plan) in plans {
        if project.has_several_walls() {
            say(format!("# Wall: {}", wall.label()));
        }
        let batches = project
            .links
            .iter()
            .map(|link| (link, plan.frames(link.key)));
        match format {
            Some(spelling) => control_strings(batches, spelling).lines().for_each(say),
            None => batches.for_each(|(link, frames)| say_frames(project, link, frames)),
        }
    }
    Ok(())
}

pub(super) fn control_sheet(catalog: &Catalog, walls: &Walls, spelling: Spelling) -> Done {
    let picked = walls.open(catalog)?;
    let mut out = BufWriter::new(std::io::stdout().lock());
    let omissions = ControlSheet::new(&picked.project, picked.named, spelling).write(&mut out);
    match omissions.and_then(|omissions| out.flush().map(|()| omissions)) {
        Ok(omissions) => omissions.iter().for_each(warn),
        // Whoever closes the pipe, as `head` does, has had all that they want.
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => {}
        Err(error) => {
            warn(format!(
                "error: The control sheet is cut short: {error}. Free some space, and write it again."
            ));
            return Err(super::Stop::Explained);
        }
    }
    Ok(())
}
