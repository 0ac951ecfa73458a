//! Finding the displays on a link: the `scan` command, and `--id all`.

use serde::Serialize;

use super::args::LinkFlags;
use super::direct::demo_ids;
use super::output::{results, say_json, say_table, warn};
use super::session::Session;
use super::{Done, Failure, Stop};
use crate::bus::Halt;
use crate::engine::scan::{Candidates, Scanned, scan};
use crate::jobs::{Depth, Survey};
use crate::link::{Config, Endpoint};
use crate::model::Catalog;
use crate::project::Link;
use crate::protocol::SetId;

#[derive(Serialize)]
struct Find<'a> {
    link: String,
    id: u8,
    model: &'a str,
    baud: u32,
    /// The model is a guess.
    guess: bool,
    /// Two displays may have this ID.
    shared: bool,
}

impl Find<'_> {
    fn row(&self) -> [String; 3] {
        let remark = if self.shared {
            "perhaps two displays"
        } else {
            ""
        };
        let display = format!("Display {}", self.id);
        [display, self.model.into(), remark.into()]
    }
}

pub(super) fn nothing_found(config: &Config, survey: &Survey, hints: Vec<String>) -> Failure {
    if let Some(warning) = survey.warning() {
        return Failure::Scan(warning);
    }
    Failure::NothingFound {
        link: config.endpoint.to_string(),
        hints,
    }
}

/// Scans, and shows the hints once the slow passes begin.
fn search(
    session: &mut Session,
    link: &Link,
    detect: Option<Candidates>,
    depth: Depth,
) -> Result<Scanned, Stop> {
    let mut nothing_yet = vec![format!(
        "No display has answered on {} yet. Every ID is asked again, slowly; Ctrl+C stops that.",
        link.config.endpoint
    )];
    let rates = detect
        .as_ref()
        .and_then(|it| link.config.rates_tried(it.baud));
    let hints = rates
        .into_iter()
        .chain(link.config.silence_hints(detect.is_none()));
    nothing_yet.extend(hints.map(|hint| format!("  {hint}")));
    let scanned = session.run_remarking(scan(link.key, detect, depth), |progress| {
        if progress.is_still_looking {
            std::mem::take(&mut nothing_yet)
        } else {
            Vec::new()
        }
    })?;
    Ok(scanned.ok_or(Failure::Crash)?)
}

/// Every display that a scan finds. Without any, it prints the empty results and fails.
pub(super) fn everyone(session: &mut Session, link: &Link, json: bool) -> Result<Vec<SetId>, Stop> {
    let survey = search(session, link, None, Depth::Usual)?.survey;
    if survey.found.is_empty() || survey.halt.is_some() {
        results(&[], json)?;
        return Err(nothing_found(&link.config, &survey, Vec::new()).into());
    }
    Ok(survey.found.into_iter().collect())
}

pub(super) fn run(
    catalog: &Catalog,
    via: Endpoint,
    model: Option<&str>,
    thorough: bool,
    flags: LinkFlags,
) -> Done {
    let depth = if thorough {
        Depth::Thorough
    } else {
        Depth::Usual
    };
    let must_detect = model.is_none();
    let model = match model {
        Some(name) => catalog.find(name)?,
        None => catalog.models[0].clone(),
    };
    let candidates = must_detect.then(|| Candidates {
        models: catalog.models.clone(),
        baud: flags.baud,
    });
    let (mut session, link) = Session::of_link(Config::new(via, model), demo_ids(&[]), flags);
    let scanned = search(&mut session, &link, candidates, depth)?;
    let config = scanned.config(&link.config);
    let survey = &scanned.survey;
    let guess = scanned.detected.as_ref().is_some_and(|it| it.is_guess);
    let find = |id: SetId| Find {
        link: config.endpoint.to_string(),
        id: id.get(),
        model: &config.model.name,
        baud: config.baud,
        guess,
        shared: survey.shared.contains(&id),
    };
    let finds: Vec<Find> = scanned.ids().into_iter().map(find).collect();
    if flags.json {
        say_json(&finds);
    } else {
        say_table(&finds.iter().map(Find::row).collect::<Vec<_>>());
    }
    if finds.is_empty() || matches!(survey.halt, Some(Halt::LinkDown(_))) {
        // A scan that makes slow passes has shown the hints before them.
        let hints = match (must_detect, thorough) {
            (true, _) => Vec::from_iter(config.rates_tried(flags.baud)),
            (false, true) => config.silence_hints(true),
            (false, false) => Vec::new(),
        };
        return Err(nothing_found(&config, survey, hints).into());
    }
    if let Some(dialect) = scanned.dialect(&config.endpoint) {
        warn(if guess {
            format!("{dialect} is a guess: the replies do not fit exactly one model.")
        } else {
            format!("Detected {dialect}.")
        });
    }
    survey.warning().iter().for_each(warn);
    if survey.model_looks_wrong() && !must_detect {
        warn("`scan` without --model detects it.");
    }
    Ok(())
}
