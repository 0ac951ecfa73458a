//! What only a person can see: which part of the picture a place shows, and which way a gap moves it.

use super::{Busy, Enquiry, busy};
use crate::app::Workspace;
use crate::engine::examine::{changes, held};
use crate::engine::{Changes, Engine, Loan, Results, Task};
use crate::jobs::Outcome;
use crate::jobs::examine::{Examination, Finding, Grade, Ruling};
use crate::link::Config;
use crate::model::{Role, Value};
use crate::project::DisplayKey;
use crate::protocol::Family;
use crate::wall::{Cell, Column, Gap, Place, Row, Size, Turn};

/// Off the diagonal, so that swapped axes show, and so does counting by columns.
const PLACE: Place = Place {
    max: Size {
        columns: 2,
        rows: 2,
    },
    position: Cell {
        column: Column(2),
        row: Row(1),
    },
};
/// The quarters in reading order, and then the rest.
const PARTS: [&str; 6] = [
    "Top left",
    "Top right",
    "Bottom left",
    "Bottom right",
    "The whole picture",
    "Something else",
];
const QUARTERS: usize = 4;
const WAYS: [&str; 6] = [
    "Left",
    "Right",
    "Up",
    "Down",
    "It did not move",
    "Show it again",
];
const AGAIN: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    Consent,
    Part,
    Watch,
    Way,
    None,
}

pub(super) struct SightTest {
    key: DisplayKey,
    config: Config,
    turn: Turn,
    back: Changes,
    /// Some value to go back to is the project's, since the display does not report it.
    trusts_project: bool,
    loan: Loan,
    /// The question waits for it.
    writing: Option<Task<Results>>,
    question: Question,
    /// What the display made of the widest gap, if it could be read back.
    holds_widest_gap: Option<bool>,
    pub(super) findings: Vec<Finding>,
}

impl SightTest {
    /// Sends nothing yet.
    pub(super) fn new(
        workspace: &Workspace,
        key: DisplayKey,
        found: &Examination,
    ) -> Result<Self, &'static str> {
        let wall = found.config.model.wall.as_ref();
        let batch = &wall.ok_or("This model has no wall commands.")?.batch;
        let steps = &workspace.document.design().plan.steps;

        let mut back = Vec::new();
        let mut trusts_project = false;
        for setting in batch {
            let own = held(&workspace.site.engine, key, found, setting);
            trusts_project |= own.is_none();
            let step = steps
                .iter()
                .find(|it| it.display == key && it.setting.name == setting.name);
            let value = own.or(step.map(|it| it.value.clone())).ok_or(
                "The display does not report its place, so the test could not put it back. Give it a cell on the wall first.",
            )?;
            back.push((setting.clone(), value));
        }
        Ok(Self {
            key,
            config: found.config.clone(),
            turn: workspace
                .project()
                .wall_of(key)
                .map_or(Turn::Landscape, |it| it.turn),
            back: changes(key, back),
            trusts_project,
            loan: Loan::default(),
            writing: None,
            question: Question::Consent,
            holds_widest_gap: None,
            findings: Vec::new(),
        })
    }

    pub(super) fn busy(&self) -> Option<Busy> {
        Some(busy(self.writing.as_ref()?, "Writing to the display"))
    }

    pub(super) fn enquiry(&self) -> Option<Enquiry> {
        Some(match self.question {
            _ if self.writing.is_some() => return None,
            Question::Consent => Enquiry {
                warning: self.trusts_project.then_some(
                    "This display does not report all of its place. After the test, it gets the missing values from the project's layout.",
                ),
                ..Enquiry::consent(
                    "Check the picture",
                    "The display is given a place in a 2 × 2 wall, and then a wide gap. You say what it shows, and then it gets its own place back. Feed it a still picture whose corners you can tell apart.",
                    "Change its place",
                )
            },
            Question::Part => Enquiry::new(
                "Which part of the picture does it show?",
                "It now has a place in a 2 × 2 wall, and should show one quarter.",
                &PARTS,
            ),
            Question::Watch => Enquiry::new(
                "Watch the picture",
                "Next, the X gap goes from none to the widest. Note which way the picture moves.",
                &["Widen the gap"],
            ),
            Question::Way => Enquiry::new("Which way did the picture move?", "The X gap is now at its widest.", &WAYS),
            Question::None => return None,
        })
    }

    fn write_gap(&mut self, engine: &mut Engine, gap: u8, then: Question) {
        let setting = self.config.model.writable(Role::XGap).cloned();
        let write = changes(self.key, setting.map(|it| (it, Value::whole(gap))));
        self.writing = Some(engine.try_out(write));
        self.question = then;
    }

    pub(super) fn answer(&mut self, engine: &mut Engine, answer: Option<usize>) {
        let model = self.config.model.clone();
        match (self.question, answer) {
            (Question::Consent, Some(_)) => {
                engine.borrow(&self.loan, &self.back);
                let place = changes(self.key, PLACE.batch(Gap::default(), &model));
                self.writing = Some(engine.try_out(place));
                self.question = Question::Part;
            }
            (Question::Part, part) => {
                self.findings
                    .extend(part.and_then(|part| self.judge_part(part)));
                // Which way is right depends on which seam the display believes that it has.
                let has_gap = self.back.iter().any(|(_, it)| it.setting.is(Role::XGap));
                let is_placed = part.is_none_or(|part| part == self.right_part());
                self.question = if has_gap && is_placed {
                    Question::Watch
                } else {
                    Question::None
                };
            }
            (Question::Watch, Some(_)) => {
                self.write_gap(engine, Gap::largest(&model).x, Question::Way);
            }
            (Question::Way, Some(AGAIN)) => self.write_gap(engine, 0, Question::Watch),
            (Question::Way, Some(way)) => {
                self.findings.extend(self.judge_way(way));
                self.question = Question::None;
            }
            _ => self.question = Question::None,
        }
    }

    fn right_part(&self) -> usize {
        let Cell { column, row } = PLACE.as_hung(self.turn).position;
        usize::from((row.0 - 1) * 2 + column.0 - 1)
    }

    fn judge_part(&self, part: usize) -> Option<Finding> {
        let model = &self.config.model;
        let is_right = part == self.right_part();
        let text = format!(
            "Placed at the {} of a 2 × 2 wall, it showed: {}.",
            PARTS[self.right_part()].to_lowercase(),
            PARTS.get(part)?.to_lowercase()
        );
        let mut finding = match part {
            _ if is_right => Finding::new(Grade::Good, text),
            QUARTERS => Finding::new(Grade::Warning, text).advising("Turn wall mode on in the display's own menu, and check again."),
            _ => Finding::new(Grade::Warning, text).advising("Check the wall's turn, and any flip or rotation in the display's menu. If those are right, send us the report."),
        };

        if part <= QUARTERS && model.family == Family::Binary {
            finding = finding.settling(Ruling::WallValuesTurnWallOn, part < QUARTERS);
        } else if part <= QUARTERS && model.name == "sirius" {
            finding = finding.settling(Ruling::SiriusWallOn, part < QUARTERS);
        }
        // On a turned panel a wrong quarter may be the fault of either ruling.
        let is_turned = self.turn != Turn::Landscape;
        if part < QUARTERS && model.role(Role::Sequence).is_some() && (is_right || !is_turned) {
            finding = finding.settling(Ruling::SequenceCountsByRows, is_right);
        }
        if part < QUARTERS && is_turned {
            finding = finding.settling(Ruling::PortraitAxes, is_right);
        }
        Some(finding)
    }

    fn judge_way(&self, way: usize) -> Option<Finding> {
        // Towards the seam, which is at the panel's own left edge.
        let right_way = match self.turn {
            Turn::Landscape => "Left",
            Turn::Left => "Down",
            Turn::Right => "Up",
        };
        let way = *WAYS.get(way)?;
        let text = format!(
            "With the widest X gap the picture should move {}. The answer was: {}.",
            right_way.to_lowercase(),
            way.to_lowercase()
        );
        let mut finding = if way == right_way {
            Finding::new(Grade::Good, text)
        } else {
            Finding::new(Grade::Warning, text)
                .advising("Set the gaps by eye with Align gaps live, not from millimetres.")
        };
        if self.holds_widest_gap != Some(false) {
            finding = finding.settling(Ruling::GapHidesPicture, way == right_way);
        }
        if let Some(holds) = self.holds_widest_gap
            && self.config.model.family == Family::Binary
        {
            finding = finding.settling(Ruling::GapRange, holds);
        }
        Some(finding)
    }

    /// Returns whether it has ended.
    pub(super) fn advance(&mut self) -> bool {
        let Some(results) = self.writing.as_mut().and_then(Task::take) else {
            return self.writing.is_none() && self.question == Question::None;
        };
        self.writing = None;

        let mut reports = results.of_link(self.key.link);
        if self.question == Question::Way {
            self.holds_widest_gap = match results.of_link(self.key.link).next().map(|it| it.outcome)
            {
                Some(Outcome::Verified) => Some(true),
                Some(Outcome::Mismatch | Outcome::Refused) => Some(false),
                _ => None,
            };
            if self.holds_widest_gap.is_some() {
                return false;
            }
        }
        let Some(failed) = reports.find(|it| !it.outcome.is_good()) else {
            return false;
        };
        self.findings.push(Finding {
            advice: Vec::from_iter(failed.explain(&self.config)),
            ..Finding::new(
                Grade::Fault,
                "The picture could not be checked, since a write failed.",
            )
        });
        true
    }
}
