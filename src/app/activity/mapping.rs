//! Mapping by sight: one display after another stands out, and the user clicks its cell.

use std::time::Duration;

use super::{Activity, Ending, Flow, Unfinished};
use crate::app::document::selection::Selection;
use crate::app::gate::need;
use crate::app::{Design, GuideStep, Overlay, Permit, Workspace, guide};
use crate::project::{DisplayKey, Wall};
use crate::wall::{Cell, Fill};

/// Long enough to climb down and look. It ends sooner with the user's click.
const UNTIL_CLICKED: Duration = Duration::from_mins(5);

const OFF_THE_WALL: &str = "That cell is not on the wall.";

#[derive(Clone, Copy)]
pub(crate) enum Map {
    Click(Cell),
    /// Mends a click. A display that is in the way takes the old cell.
    Move(DisplayKey, Cell),
    Back,
    Skip,
    Repeat,
    /// Takes the offered fill.
    FillRest,
}

pub(crate) struct Mapping {
    /// The displays that may hang here, with those that the IDs skip. The likely ones come first.
    chain: Vec<DisplayKey>,
    /// The order of asking. Those that cannot stand out follow the likely ones that can.
    order: Vec<DisplayKey>,
    missing: Vec<DisplayKey>,
    /// The index in `order` of the display that stands out.
    at: usize,
    draft: Design,
}

impl Mapping {
    pub(super) fn begin(workspace: &mut Workspace) -> Self {
        let wall = workspace.wall();
        let likely = wall.intake();
        let mut chain = wall.chain();
        chain.retain(|it| workspace.site.engine.is_connected(it.link));
        chain.sort_by_cached_key(|key| !likely.contains(key));
        let mut missing = chain.clone();
        missing.retain(|key| super::missing::is_missing(workspace, *key));
        let out_of_service =
            |key: &DisplayKey| wall.project.display(*key).filter(|it| it.out_of_service);
        let mut order = chain.clone();
        // One that is out of service keeps its cell, and is asked for only if it should have one.
        order.retain(|key| {
            out_of_service(key).is_none_or(|it| it.cell.is_none() && likely.contains(key))
        });
        order.sort_by_cached_key(|key| {
            (
                !likely.contains(key),
                missing.contains(key) || out_of_service(key).is_some(),
            )
        });
        let draft = workspace.document.design().with(|wall| {
            for &key in &order {
                wall.project.add_display(key);
                wall.place(key, None);
            }
        });
        workspace.selection = Selection::default();
        workspace.panels.health.overlay = Overlay::Layout;
        let mut mapping = Self {
            chain,
            order,
            missing,
            at: 0,
            draft,
        };
        mapping.go_to(workspace, 0);
        mapping
    }

    /// The display that stands out.
    pub(crate) fn display(&self) -> Option<DisplayKey> {
        self.order.get(self.at).copied()
    }

    /// The displays that did not answer when mapping began.
    pub(crate) fn missing(&self) -> &[DisplayKey] {
        &self.missing
    }

    /// Its number, and the number of displays.
    pub(crate) fn turn(&self) -> (usize, usize) {
        (self.at + 1, self.order.len())
    }

    /// Whether some of the displays must belong elsewhere.
    pub(crate) fn has_too_many(&self) -> bool {
        self.chain.len() > self.draft.wall().room()
    }

    /// The displays that filling in the rest goes by, in the order of the cable.
    fn line(&self) -> Vec<DisplayKey> {
        let wall = self.draft.wall();
        let is_elsewhere = |key: &DisplayKey| {
            let is_placed = wall.display(*key).is_some_and(|it| it.cell.is_some());
            self.has_too_many() && !is_placed && self.order[..self.at].contains(key)
        };
        let line = self.chain.iter().copied().filter(|key| !is_elsewhere(key));
        wall.project.along_cables(line.take(wall.room()))
    }

    /// The one cabling pattern that fits the clicks so far.
    pub(crate) fn offer(&self) -> Option<Fill> {
        let wall = self.draft.wall();
        let placed = |(at, key): (usize, &DisplayKey)| Some((at, wall.display(*key)?.cell?));
        let known: Vec<_> = self.line().iter().enumerate().filter_map(placed).collect();
        if self.at == 0 || known.is_empty() || known.len() != self.draft.cells.len() {
            return None;
        }
        Fill::only_fit(wall.size, &wall.blanks, &known)
    }

    /// What the user should know before taking the offer.
    pub(crate) fn caveat(&self) -> Option<String> {
        let wall = self.draft.wall();
        let line = self.line();
        let mut kept = self.missing.clone();
        kept.retain(|key| line.contains(key) && self.display() != Some(*key));
        let kept = (!kept.is_empty()).then(|| {
            let missing = super::missing::sentence(wall.project, &kept);
            format!("{missing} Filling in the rest leaves room there.")
        });
        let parts: Vec<String> = kept.into_iter().chain(wall.describe_jumps(&line)).collect();
        (!parts.is_empty()).then(|| parts.join(" "))
    }

    pub(in crate::app) fn permit(&self, step: Map) -> Permit {
        match step {
            Map::Back => need(self.at > 0, "This is the first display."),
            Map::FillRest => need(
                self.offer().is_some(),
                "Your clicks fit none of the usual ways to cable a wall.",
            ),
            Map::Click(cell) => self.need_free(cell),
            Map::Move(key, cell) => {
                let has_had_turn = self.order.iter().take(self.at + 1).any(|it| *it == key);
                need(has_had_turn, "That display has not had its turn.")?;
                let wall = self.draft.wall();
                if wall.display(key).is_some_and(|it| it.cell.is_some()) {
                    need(wall.size.area().contains(cell), OFF_THE_WALL)
                } else {
                    self.need_free(cell)
                }
            }
            Map::Skip | Map::Repeat => Ok(()),
        }
    }

    fn need_free(&self, cell: Cell) -> Permit {
        need(self.draft.wall().size.area().contains(cell), OFF_THE_WALL)?;
        need(
            !self.draft.cells.contains_key(&cell),
            "That cell has a display already. If that was a wrong click, drag its tile to the right cell.",
        )
    }

    pub(in crate::app) fn handle(&mut self, workspace: &mut Workspace, step: Map) -> Flow {
        workspace.feedback.notice = None;
        let next = match step {
            Map::Repeat => self.at,
            Map::Skip => self.at + 1,
            Map::Back => {
                self.place([(self.order[self.at - 1], None)]);
                self.at - 1
            }
            Map::Click(cell) => {
                self.place(self.display().map(|key| (key, Some(cell))));
                self.at + 1
            }
            Map::Move(key, cell) => {
                self.place([(key, Some(cell))]);
                self.at + usize::from(self.display() == Some(key))
            }
            Map::FillRest => {
                let Wall { size, blanks, .. } = self.draft.wall().wall;
                let cells = self
                    .offer()
                    .map(|it| it.cells_around(*size, blanks))
                    .unwrap_or_default();
                self.place(self.line().into_iter().zip(cells.into_iter().map(Some)));
                self.order.len()
            }
        };
        self.go_to(workspace, next);
        Flow::Going
    }

    fn place(&mut self, places: impl IntoIterator<Item = (DisplayKey, Option<Cell>)>) {
        self.draft = self.draft.with(|wall| {
            for (key, cell) in places {
                wall.place(key, cell);
            }
        });
    }

    /// Has that display stand out, unless there is nothing left to ask.
    fn go_to(&mut self, workspace: &mut Workspace, at: usize) {
        // Even the last is asked for: the last free cell may be a dead panel's.
        let next = self
            .order
            .get(at)
            .filter(|_| self.draft.wall().has_free_cell());
        let Some(&key) = next else {
            self.at = self.order.len();
            return;
        };
        self.at = at;
        if workspace
            .project()
            .display(key)
            .is_some_and(|it| !it.out_of_service)
        {
            workspace
                .panels
                .identify
                .start(&mut workspace.site.engine, key, UNTIL_CLICKED);
        } else {
            workspace.panels.identify.stop();
        }
    }

    fn keep(&mut self, workspace: &mut Workspace) -> Flow {
        // Those that it did not get to go back, where their cells are still free.
        let back = |key: &DisplayKey| {
            let cell = workspace.wall().display(*key)?.cell?;
            (!self.draft.cells.contains_key(&cell)).then_some((*key, Some(cell)))
        };
        let rest: Vec<_> = self.order[self.at..].iter().filter_map(back).collect();
        self.place(rest);
        // Only the cells are taken, since a port may have been renamed meanwhile.
        let cells = self.draft.cells.iter().map(|(cell, key)| (*key, *cell));
        workspace.change("Map by sight", |wall| wall.arrange(cells));
        guide::pass(workspace, GuideStep::Map);
        workspace.guide.kept.extend(&self.missing);
        let missing = super::missing::all(workspace);
        if !missing.is_empty() {
            workspace
                .feedback
                .notify(super::missing::notice(workspace.project(), &missing, ""));
        }
        Flow::Done
    }
}

impl Activity for Mapping {
    fn refusal(&self) -> &'static str {
        "Finish mapping first."
    }

    fn advance(&mut self, workspace: &mut Workspace) -> Flow {
        match self.display() {
            Some(_) => Flow::Going,
            None => self.keep(workspace),
        }
    }

    fn end(&mut self, workspace: &mut Workspace, ending: Ending) -> Flow {
        match ending {
            Ending::Keep => self.keep(workspace),
            Ending::GiveUp => Flow::Done,
        }
    }

    fn unfinished(&self) -> Option<Unfinished> {
        (self.at > 0).then(|| Unfinished {
            title: "Mapping is not finished".into(),
            text: "The cells that you have clicked are not in the project yet.",
            keep: "Keep them",
            give_up: "Drop them",
        })
    }

    fn draft(&self) -> Option<&Design> {
        Some(&self.draft)
    }
}
