//! Test this display: the reads first, and then whichever further tests the user chooses.

mod sight;
mod standby;

use super::{Activity, Ending, Flow, Start, Unfinished};
use crate::app::gate::need;
use crate::app::{Edit, Permit, Workspace, links};
use crate::engine::examine::{self, WriteTest};
use crate::engine::{Reservation, Task};
use crate::export::bug_report;
use crate::jobs::examine::{Examination, Finding, LinkFix, TestOptions};
use crate::link::Config;
use crate::project::{DisplayKey, Link, LinkKey};
use crate::protocol::SetId;
use sight::SightTest;
use standby::StandbyTest;

#[derive(Clone)]
pub(crate) enum Test {
    /// Begins anew, with the reads.
    Again,
    Fix(LinkFix),
    Write,
    Sight,
    Standby,
    /// The place of an answer in [`Enquiry::answers`]. `None` skips the question.
    Answer(Option<usize>),
    /// Ends the part that is under way, and goes back to the findings.
    Stop,
}

/// What the user is asked.
pub(crate) struct Enquiry {
    pub(crate) title: &'static str,
    pub(crate) text: String,
    pub(crate) warning: Option<&'static str>,
    pub(crate) answers: Vec<&'static str>,
    pub(crate) may_skip: bool,
}

impl Enquiry {
    fn new(title: &'static str, text: impl Into<String>, answers: &[&'static str]) -> Self {
        Self {
            title,
            text: text.into(),
            warning: None,
            answers: answers.to_vec(),
            may_skip: true,
        }
    }

    /// For the user's agreement, before anything is changed.
    fn consent(title: &'static str, text: impl Into<String>, agree: &'static str) -> Self {
        Self {
            may_skip: false,
            ..Self::new(title, text, &[agree])
        }
    }
}

/// What is being done, and the share of it that is done.
type Busy = (String, f32);

fn busy<T>(task: &Task<T>, otherwise: &str) -> Busy {
    let progress = task.progress();
    let stage = progress.stage.clone();
    stage.unwrap_or_else(|| (otherwise.into(), progress.share()))
}

enum Stage {
    Reading {
        task: Task<Option<Examination>>,
        _reservation: Reservation,
    },
    Findings,
    Writing,
    Sight(Box<SightTest>),
    Standby(Box<StandbyTest>),
    PuttingBack,
}

pub(crate) struct DisplayTest {
    pub(crate) link: LinkKey,
    /// `None` takes the first display that answers.
    wanted: Option<SetId>,
    stage: Stage,
    pub(crate) found: Option<Examination>,
    writes: Option<WriteTest>,
    of_sight: Vec<Finding>,
    of_standby: Vec<Finding>,
    /// Where its traffic begins in the log.
    log_mark: usize,
}

impl DisplayTest {
    pub(super) fn begin(workspace: &mut Workspace, link: LinkKey, id: Option<SetId>) -> Self {
        links::connect_for(workspace, link, Start::Test(link, id));
        let options = TestOptions {
            id,
            is_model_given: true,
            models: workspace.catalog.models.clone(),
            baud: None,
        };
        let engine = &mut workspace.site.engine;
        let reservation = engine.reserve(link);
        Self {
            link,
            wanted: id,
            stage: Stage::Reading {
                task: engine.start(examine::examine(link, options)),
                _reservation: reservation,
            },
            found: None,
            writes: None,
            of_sight: Vec::new(),
            of_standby: Vec::new(),
            log_mark: workspace.links.log.mark(),
        }
    }

    /// The display under test, once that is known.
    pub(crate) fn key(&self) -> Option<DisplayKey> {
        let id = self.found.as_ref().and_then(|it| it.id).or(self.wanted)?;
        let link = self.link;
        Some(DisplayKey { link, id })
    }

    fn config<'a>(&self, workspace: &'a Workspace) -> Option<&'a Config> {
        Some(&workspace.project().link(self.link)?.config)
    }

    pub(crate) fn shows_findings(&self) -> bool {
        matches!(self.stage, Stage::Findings)
    }

    pub(crate) fn enquiry(&self) -> Option<Enquiry> {
        match &self.stage {
            Stage::Sight(test) => test.enquiry(),
            Stage::Standby(test) => test.enquiry(),
            _ => None,
        }
    }

    pub(crate) fn busy(&self) -> Option<Busy> {
        match &self.stage {
            Stage::Reading { task, .. } => Some(busy(task, "Opening the link")),
            Stage::Findings => None,
            Stage::Writing => Some(("Writing, and putting the old values back".into(), 0.5)),
            Stage::Sight(test) => test.busy(),
            Stage::Standby(test) => test.busy(),
            Stage::PuttingBack => Some(("Putting the display back as it was".into(), 0.9)),
        }
    }

    /// The findings of each part that has been run, under its title.
    pub(crate) fn parts(&self, workspace: &Workspace) -> Vec<(&'static str, Vec<Finding>)> {
        let Some(found) = &self.found else {
            return Vec::new();
        };
        let engine = &workspace.site.engine;
        let writes = self
            .writes
            .as_ref()
            .map(|it| it.findings(engine, &found.given));
        let unpaid = self.key().and_then(|key| examine::unpaid(engine, key));
        let unpaid =
            unpaid.map(|it| it.advising("They are written as soon as the display answers again."));
        let mut parts = vec![
            ("Reads", found.findings()),
            ("Writes", writes.unwrap_or_default()),
            ("Picture", self.of_sight.clone()),
            ("Standby", self.of_standby.clone()),
            ("Still to put back", Vec::from_iter(unpaid)),
        ];
        parts.retain(|(_, findings)| !findings.is_empty());
        parts
    }

    /// The text of the file for a bug report.
    pub(crate) fn report(&self, workspace: &Workspace) -> Option<String> {
        let found = self.found.as_ref()?;
        let parts = self.parts(workspace).into_iter();
        let findings: Vec<Finding> = parts.flat_map(|(_, findings)| findings).collect();
        let label = workspace.project().link(self.link)?.label();
        let traffic = workspace.links.log.lines_since(self.log_mark, &label);
        Some(bug_report::display_test(
            &found.given,
            &findings,
            &found.reads,
            traffic,
        ))
    }

    pub(crate) fn has_fix(&self, workspace: &Workspace, fix: &LinkFix) -> bool {
        self.config(workspace)
            .is_some_and(|it| fix.applied_to(it.clone()) == *it)
    }

    /// The display, if it may be written to.
    fn subject(&self, workspace: &Workspace) -> Result<(DisplayKey, &Examination), &'static str> {
        let (key, found) = self
            .key()
            .zip(self.found.as_ref())
            .ok_or("No display has answered.")?;
        WriteTest::permit(found)?;
        let is_reached = self
            .config(workspace)
            .is_some_and(|it| found.is_reached_by(it));
        need(is_reached, "Set the link as the findings say first.")?;
        need(
            workspace.site.engine.is_connected(self.link),
            "The link is closed. Test again.",
        )?;
        Ok((key, found))
    }

    pub(in crate::app) fn permit(&self, workspace: &Workspace, step: &Test) -> Permit {
        match step {
            Test::Stop => return Ok(()),
            Test::Answer(_) => return need(self.enquiry().is_some(), "Wait for the display."),
            _ => need(self.shows_findings(), "Finish this part of the test first.")?,
        }
        match step {
            Test::Fix(fix) => {
                let link = workspace.project().link(self.link);
                let drops_backups =
                    matches!(fix, LinkFix::Model(..)) && link.is_some_and(Link::has_backups);
                need(
                    !drops_backups,
                    "Another model drops the link's backups. Close this, and edit the link.",
                )
            }
            Test::Write => self.subject(workspace).map(drop),
            Test::Sight => {
                let (key, found) = self.subject(workspace)?;
                SightTest::new(workspace, key, found).map(drop)
            }
            Test::Standby => {
                let (key, found) = self.subject(workspace)?;
                StandbyTest::new(key, found).map(drop)
            }
            Test::Again | Test::Answer(_) | Test::Stop => Ok(()),
        }
    }

    fn begin_part(&mut self, workspace: &mut Workspace, step: &Test) -> Permit {
        let (key, found) = self.subject(workspace)?;
        self.stage = match step {
            Test::Sight => Stage::Sight(Box::new(SightTest::new(workspace, key, found)?)),
            Test::Standby => Stage::Standby(Box::new(StandbyTest::new(key, found)?)),
            _ => {
                self.writes = Some(WriteTest::begin(&mut workspace.site.engine, key, found));
                Stage::Writing
            }
        };
        Ok(())
    }

    /// Dropping a part drops its loan, and so puts the display back.
    fn end_part(&mut self) {
        let (kept, findings) = match std::mem::replace(&mut self.stage, Stage::PuttingBack) {
            Stage::Sight(test) => (&mut self.of_sight, test.findings),
            Stage::Standby(test) => (&mut self.of_standby, test.findings),
            _ => return,
        };
        if !findings.is_empty() {
            *kept = findings;
        }
    }

    fn stop(&mut self) {
        match &self.stage {
            Stage::Reading { task, .. } => task.cancel(),
            Stage::Writing => {
                self.writes = None;
                self.stage = Stage::PuttingBack;
            }
            Stage::Sight(_) | Stage::Standby(_) => self.end_part(),
            Stage::Findings | Stage::PuttingBack => self.stage = Stage::Findings,
        }
    }

    pub(in crate::app) fn handle(&mut self, workspace: &mut Workspace, step: Test) -> Flow {
        match step {
            Test::Again => *self = Self::begin(workspace, self.link, self.wanted),
            Test::Fix(fix) => {
                if let Some(config) = self.config(workspace).cloned() {
                    workspace.edit(Edit::SetLink(self.link, fix.applied_to(config)));
                }
            }
            // The gate has asked the same, and has given the reason.
            Test::Write | Test::Sight | Test::Standby => {
                self.begin_part(workspace, &step).unwrap_or(());
            }
            Test::Answer(answer) => match &mut self.stage {
                Stage::Sight(test) => test.answer(&mut workspace.site.engine, answer),
                Stage::Standby(test) => test.answer(&mut workspace.site.engine, answer),
                _ => {}
            },
            Test::Stop => self.stop(),
        }
        Flow::Going
    }
}

impl Activity for DisplayTest {
    fn refusal(&self) -> &'static str {
        "Close the display test first."
    }

    fn advance(&mut self, workspace: &mut Workspace) -> Flow {
        let engine = &mut workspace.site.engine;
        let has_ended = match &mut self.stage {
            Stage::Reading { task, .. } => match task.take() {
                // The link has failed, and has said why.
                Some(None) => return Flow::Halted,
                found => {
                    self.found = found.flatten();
                    self.found.is_some()
                }
            },
            Stage::Writing => self.writes.as_mut().is_none_or(|it| it.advance(engine)),
            Stage::Sight(test) => test.advance(),
            Stage::Standby(test) => test.advance(engine),
            Stage::Findings | Stage::PuttingBack => false,
        };
        if has_ended {
            self.end_part();
        }
        if matches!(self.stage, Stage::PuttingBack)
            && self
                .key()
                .is_none_or(|key| examine::is_settled(engine, key))
        {
            self.stage = Stage::Findings;
        }
        Flow::Going
    }

    fn end(&mut self, _: &mut Workspace, _: Ending) -> Flow {
        Flow::Done
    }

    fn unfinished(&self) -> Option<Unfinished> {
        None
    }
}
