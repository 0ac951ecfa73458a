//! `match`: drives the engine's closed loop with a meter program, and stores the result.

mod operator;
mod result;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::output::{say_json, warn};
use super::session::Session;
use super::{Done, Failure, Refusal, Stop, args, interrupt};
use crate::engine::matching::{Found, MatchOptions, Matched, Matcher, Note, Scope, Stage};
use crate::engine::meter::Meter;
use crate::model::Catalog;
use crate::project::matching::Reading;
use crate::project::{DisplayKey, Link, Project};
use crate::text::{Existing, check_writable};
use operator::Operator;

/// Enough to put back every gain of a full chain at 9600 baud.
const PUTTING_BACK: Duration = Duration::from_mins(1);

fn scope(project: &Project, options: &args::Match) -> Result<Scope, Refusal> {
    let mut displays =
        super::restore::chosen(project, options.link.as_deref(), options.id.as_deref())?;
    if options.id.is_none() {
        displays = project.without_spares(&displays);
    }
    let input = options.input.as_deref();
    Ok(match (&displays[..], options.target) {
        ([alone], None) => Scope::to_neighbours(project, *alone, input)?,
        _ => Scope::together(project, &displays, input)?,
    })
}

pub(super) fn run(catalog: &Catalog, options: &args::Match) -> Done {
    let meter = Meter::parse(&options.meter)?;
    let project = Project::open(&options.file, catalog)?;
    let scope = scope(&project, options)?;
    check_writable(&options.file)?;
    let measured = scope.displays();
    let has_work = |link: &Link| measured.iter().any(|key| key.link == link.key);
    let mut run = Run {
        session: Session::open(&project, has_work, options.line)?,
        project: &project,
        meter,
        operator: Operator::find(),
    };
    match run.match_and_save(scope, catalog, options) {
        Ok(matched) => {
            result::print(&project, &matched, &options.file, options.line.json);
            Ok(())
        }
        Err(stop) => {
            if let Some(message) = stop.message() {
                warn(format!("error: {message}"));
            }
            run.put_back();
            if options.line.json {
                say_json(&[(); 0]);
            }
            Err(Stop::Explained)
        }
    }
}

struct Run<'a> {
    session: Session,
    project: &'a Project,
    meter: Meter,
    operator: Operator,
}

impl Run<'_> {
    /// Unless it succeeds, what it has changed is due to be put back.
    fn match_and_save(
        &mut self,
        scope: Scope,
        catalog: &Catalog,
        options: &args::Match,
    ) -> Result<Matched, Stop> {
        let project = self.project;
        let reads = self.session.run_all(scope.read(project))?;
        let found = Found::of(project, scope, &reads);
        let found = found.map_err(|error| Failure::Match(error.to_string()))?;
        for note in found.notes(project) {
            let is_cured = matches!(note, Note::AutoDimming(_))
                && !found.auto_dimming(project, false).is_empty();
            warn(note.explain(project));
            if is_cured {
                warn(
                    "It is turned off on the displays that are matched, and stays off with the match.",
                );
            }
        }
        let how = MatchOptions {
            target: options.target,
            probe: self.operator.probe(),
            turns_auto_dimming_off: true,
        };
        self.operator.greet();
        let mut matcher = Matcher::new(project, found, how);
        let result = self.drive(&mut matcher)?;
        require_no_miss(project, &result)?;
        save(catalog, &options.file, project, &result)?;
        matcher.keep(&mut self.session.engine);
        Ok(result)
    }

    fn drive(&mut self, matcher: &mut Matcher) -> Result<Matched, Stop> {
        let project = self.project;
        loop {
            if interrupt::caught().is_some() {
                return Err(Stop::Interrupted);
            }
            matcher.advance(&mut self.session.engine, project);
            match matcher.stage() {
                Stage::Working => self.session.listen(interrupt::GLANCE),
                Stage::Place(display) => {
                    // Nobody should climb for a match that is already lost.
                    require_no_miss(project, &matcher.so_far(project))?;
                    self.operator.place(&mut self.session, project, display)?;
                    matcher.probe_placed();
                }
                Stage::Measure(display) => matcher.take(self.measure(display)?),
                Stage::Doubted {
                    display,
                    doubt,
                    reading,
                    times,
                } => {
                    let who = project.describe(display);
                    warn(doubt.explain(&who, reading));
                    if doubt.can_be_accepted() && self.operator.accepts(&mut self.session)? {
                        matcher.accept();
                    } else if times < self.operator.patience() {
                        matcher.again();
                    } else {
                        return Err(Failure::Unbelievable { who, times }.into());
                    }
                }
                Stage::Done(result) => return Ok(result.clone()),
                Stage::Failed(error) => return Err(Failure::Match(error.to_string()).into()),
            }
        }
    }

    fn measure(&mut self, display: DisplayKey) -> Result<Reading, Stop> {
        let mut measurement = self.meter.start(self.project, display, Arc::new(|| {}));
        while interrupt::caught().is_none() {
            self.session.listen(Duration::ZERO);
            if let Some(result) = measurement.wait(interrupt::GLANCE) {
                let who = self.project.describe(display);
                return match result {
                    Ok(reading) => {
                        warn(format!("{who}: {reading}"));
                        Ok(reading)
                    }
                    Err(cause) => Err(Failure::Meter { who, cause }.into()),
                };
            }
        }
        Err(Stop::Interrupted)
    }

    /// Waits for the engine to pay what it owes, after a signal too, and names what it could not.
    fn put_back(&mut self) {
        let session = &mut self.session;
        session.listen(Duration::ZERO);
        let has_changed = session.engine.owes_anything();
        let began = Instant::now();
        while session.engine.is_working() && began.elapsed() < PUTTING_BACK {
            interrupt::postpone_the_end();
            session.listen(interrupt::GLANCE);
        }
        for debt in session.engine.owed() {
            warn(format!(
                "{} could not be put back. When it answers, run: wallwright-cli set --via {} --model {} --id {} {} {}",
                self.project.describe(debt.display),
                debt.config.endpoint,
                debt.config.model.name,
                debt.display.id,
                debt.setting.name,
                debt.value
            ));
        }
        warn(match (session.engine.owes_anything(), has_changed) {
            (true, _) => "Nothing was saved.",
            (false, true) => "The wall was put back as it was found, and nothing was saved.",
            (false, false) => "The wall is as it was found, and nothing was saved.",
        });
    }
}

fn require_no_miss(project: &Project, matched: &Matched) -> Result<(), Failure> {
    if matched.missed.is_empty() {
        return Ok(());
    }
    Err(Failure::Missed(matched.misses(project)))
}

/// A match takes a while, and someone may have edited the file meanwhile.
fn save(
    catalog: &Catalog,
    file: &Path,
    before: &Project,
    matched: &Matched,
) -> Result<(), Failure> {
    let mut project = Project::open(file, catalog).map_err(Failure::unsaved)?;
    let now = |key: DisplayKey| {
        let then = before.link(key.link)?;
        let mut links = project.links.iter();
        let link = links.find(|link| link.config == then.config && link.name == then.name)?;
        Some(link.key_of(link.display(key.id)?.id))
    };
    let matched = matched.rekeyed(now).ok_or(Failure::Rewired)?;
    matched.store(&mut project);
    project
        .save(file, Existing::Replace)
        .map_err(Failure::unsaved)
}
