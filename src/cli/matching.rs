//! `match`: drives the engine's closed loop with a meter program, and stores the result.

mod operator;
mod reader;
mod result;

use std::path::Path;

use std::time::{Duration, Instant};

use super::output::{say_json, warn};
use super::session::Session;
use super::walls::{Picked, of_wall};
use super::{Done, Failure, Refusal, Stop, args, interrupt};
use crate::engine::matching::{
    Found, MatchError, MatchOptions, Matched, Matcher, Note, Scope, Stage,
};
use crate::engine::meter::Meter;
use crate::model::Catalog;

use crate::project::{DisplayKey, Project, WallRef};
use crate::text::{Existing, check_writable};
use operator::Operator;
use reader::Reader;

/// Enough to put back every gain of a full chain at 9600 baud.
const PUTTING_BACK: Duration = Duration::from_mins(1);

fn scope(
    project: &Project,
    mut displays: Vec<DisplayKey>,
    options: &args::Match,
) -> Result<Scope, MatchError> {
    if options.id.is_none() {
        displays = project.without_spares(&displays);
    }
    if options.measure {
        return Scope::measure_only(&displays);
    }
    let input = options.input.as_deref();
    match (&displays[..], options.target) {
        ([alone], None) => Scope::to_neighbours(project, *alone, input),
        _ => Scope::together(project, &displays, input),
    }
}

/// One for each wall, since each has a match of its own. Among several, a wall that has nothing to
/// match, such as a single sign, is passed over.
fn scopes<'a>(
    picked: &'a Picked,
    options: &args::Match,
) -> Result<Vec<(WallRef<'a>, Scope)>, Refusal> {
    let chosen = super::restore::chosen(picked, options.link.as_deref(), options.id.as_deref())?;
    let mut scopes = Vec::new();
    let mut passed_over = Vec::new();
    for wall in picked.walls() {
        let mut displays = chosen.clone();
        displays.retain(|key| wall.display(*key).is_some());
        match scope(&picked.project, displays, options) {
            Ok(scope) => scopes.push((wall, scope)),
            Err(MatchError::NoDisplays) => {}
            Err(error @ (MatchError::NoTrims(_) | MatchError::NoNeighbours(_))) => {
                passed_over.push((wall, error));
            }
            Err(error) => return Err(error.into()),
        }
    }
    if scopes.is_empty() {
        let first = passed_over.into_iter().next();
        return Err(first
            .map_or(MatchError::NoDisplays, |(_, error)| error)
            .into());
    }
    for (wall, error) in passed_over {
        warn(of_wall(wall, format!("passed over. {error}")));
    }
    Ok(scopes)
}

pub(super) fn run(catalog: &Catalog, options: &args::Match) -> Done {
    let meter = Meter::parse(&options.meter)?;
    let picked = options.walls.open(catalog)?;
    let scopes = scopes(&picked, options)?;
    if !options.measure {
        check_writable(&options.walls.file)?;
    }
    meter.warning().into_iter().for_each(warn);
    let measured = scopes.iter().flat_map(|(_, scope)| scope.displays());
    let mut run = Run {
        session: Session::on(&picked, measured.map(|key| key.link), options.line)?,
        project: &picked.project,
        meter,
        operator: Operator::find(),
        has_begun: false,
    };
    let mut rows = Vec::new();
    let mut done = Ok(());
    for (wall, scope) in scopes {
        if picked.project.has_several_walls() {
            let verb = if options.measure {
                "Measuring"
            } else {
                "Matching"
            };
            warn(format!("{verb} {}.", wall.label()));
        }
        let (file, json) = (&options.walls.file, options.line.json);
        let printed = if options.measure {
            let measured = run.measure_only(scope);
            measured.map(|(measured, level)| result::print_measured(wall, &measured, level, json))
        } else {
            let matched = run.match_and_save(scope, catalog, options);
            matched.map(|matched| result::print(wall, &matched, file, json))
        };
        match printed {
            Ok(own) => rows.extend(own),
            // Nothing has been written yet.
            Err(refusal @ Stop::Refused(_)) if rows.is_empty() => return Err(refusal),
            Err(stop) => {
                stop.explain();
                run.put_back(wall);
                done = Err(Stop::Explained);
                break;
            }
        }
    }
    if options.line.json {
        say_json(&rows);
    }
    done
}

struct Run<'a> {
    session: Session,
    project: &'a Project,
    meter: Meter,
    operator: Operator,
    /// One calibration does for every wall.
    has_begun: bool,
}

impl Run<'_> {
    fn find(&mut self, scope: Scope, from: Option<f64>) -> Result<Found, Stop> {
        let reads = self.session.run_all(scope.read(self.project))?;
        Found::starting_from(self.project, scope, &reads, |_, _| from).map_err(
            |error| match error {
                MatchError::BadStart { .. } => Refusal::from(error).into(),
                MatchError::Unreported { .. } => {
                    Failure::Match(format!("{error} Give it with --from.")).into()
                }
                _ => Failure::Match(error.to_string()).into(),
            },
        )
    }

    /// With the level that the displays share, if they do.
    fn measure_only(&mut self, scope: Scope) -> Result<(Matched, Option<u8>), Stop> {
        let found = self.find(scope, None)?;
        let level = found.level(self.project).and_then(|level| level.shared());
        let how = MatchOptions {
            target: None,
            probe: self.operator.probe(),
            turns_auto_dimming_off: false,
        };
        self.begin()?;
        let measured = self.drive(&mut Matcher::new(self.project, found, how))?;
        Ok((measured, level))
    }

    /// Unless it succeeds, what it has changed is due to be put back.
    fn match_and_save(
        &mut self,
        scope: Scope,
        catalog: &Catalog,
        options: &args::Match,
    ) -> Result<Matched, Stop> {
        let project = self.project;
        super::owed::pay_before_match(&mut self.session, &scope.displays())?;
        let found = self.find(scope, options.from)?;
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
        self.begin()?;
        let mut matcher = Matcher::new(project, found, how);
        let result = self.drive(&mut matcher)?;
        require_no_miss(project, &result)?;
        self.session.site.engine.expect_save();
        save(catalog, &options.walls.file, project, &result)?;
        matcher.keep(&mut self.session.site.engine);
        Ok(result)
    }

    fn drive(&mut self, matcher: &mut Matcher) -> Result<Matched, Stop> {
        let project = self.project;
        let mut swept = None;
        loop {
            if interrupt::caught().is_some() {
                return Err(Stop::Interrupted);
            }
            matcher.advance(&mut self.session.site.engine, project);
            match matcher.stage() {
                Stage::Working => self.session.listen(interrupt::GLANCE),
                Stage::Place(display) => {
                    // Nobody should climb for a match that is already lost.
                    require_no_miss(project, &matcher.so_far())?;
                    self.operator.place(&mut self.session, project, display)?;
                    matcher.probe_placed();
                }
                Stage::Measure(display) => {
                    if matcher.is_reading_levels(project) && swept.replace(display) != Some(display)
                    {
                        let who = project.describe(display);
                        warn(format!(
                            "{who} dims, and is read at several levels. The probe must stay on it."
                        ));
                    }
                    self.reader().read(matcher, display)?;
                }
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

    fn reader(&mut self) -> Reader<'_> {
        Reader {
            session: &mut self.session,
            project: self.project,
            meter: &mut self.meter,
            operator: &self.operator,
        }
    }

    fn begin(&mut self) -> Done {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.reader().calibrate(true)?;
        }
        self.operator.greet();
        Ok(())
    }

    /// Waits for the engine to pay what it owes, after a signal too, and names what it could not.
    fn put_back(&mut self, wall: WallRef) {
        let session = &mut self.session;
        session.listen(Duration::ZERO);
        let has_changed = session.site.engine.owes_anything();
        let began = Instant::now();
        while session.site.engine.is_working() && began.elapsed() < PUTTING_BACK {
            interrupt::postpone_the_end();
            session.listen(interrupt::GLANCE);
        }
        for debt in session.site.engine.owed() {
            warn(format!(
                "{} could not be put back. When it answers, run: {}",
                self.project.describe(debt.display),
                super::owed::set_command(&debt.config, &debt.change())
            ));
        }
        let result = match (session.site.engine.owes_anything(), has_changed) {
            (true, _) => "Nothing was saved.",
            (false, true) => "The wall was put back as it was found, and nothing was saved.",
            (false, false) => "The wall is as it was found, and nothing was saved.",
        };
        warn(of_wall(wall, result));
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
    let mut project = before.reopen(file, catalog).map_err(Failure::unsaved)?;
    let wall_of = |project: &Project, key| project.wall_of(key).map(|wall| wall.key);
    let mut keys = matched.values.keys().chain(matched.readings.keys());
    if keys.any(|key| wall_of(&project, *key) != wall_of(before, *key)) {
        return Err(Failure::Rewired);
    }
    matched.store(&mut project);
    project
        .save(file, Existing::Replace)
        .map_err(Failure::unsaved)
}
