//! Giving displays their IDs, one on the cable at a time. Replacing a display starts the same way.

use super::{Activity, Ending, Flow, Unfinished};
use crate::app::gate::need;
use crate::app::{Edit, Permit, Severity, Workspace};
use crate::bus::Priority;
use crate::engine::{Reservation, Task, Work};
use crate::jobs::{self, Renumbered, SetIdError};
use crate::project::{DisplayKey, Link, LinkKey};
use crate::protocol::{SetId, parse_ids};

#[derive(Clone)]
pub(crate) enum Assign {
    Type(String),
    /// Shows the ID of the display that is on the cable now. Writing does not need it.
    Look,
    Write,
    /// Writes although the display answers to an ID that was just given out.
    WriteAnyway,
    /// Takes the offer to move what the project has under the old ID.
    MoveEntry,
    /// Goes on to the next display.
    Next,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum AssignStage {
    /// The user is to put one display on the cable.
    Cable,
    /// With the ID that it answers to, if any.
    Found(Option<SetId>),
    /// It answers to an ID that was just given out, so the cable may not have been moved.
    JustGiven(SetId),
    Verified {
        id: SetId,
        /// The ID that it had, while the project holds a cell, a name or a backup under that.
        left_behind: Option<SetId>,
    },
}

enum Asking {
    Id(Task<Option<Result<Option<SetId>, SetIdError>>>),
    Write(SetId, Task<Option<Result<Renumbered, SetIdError>>>),
}

pub(crate) struct Assigning {
    pub(crate) link: LinkKey,
    /// The display whose ID the new panel gets, and whose settings it gets afterwards.
    pub(crate) replacing: Option<DisplayKey>,
    pub(crate) stage: AssignStage,
    pub(crate) new_id: String,
    pub(crate) error: Option<String>,
    /// The IDs given out so far.
    pub(crate) given: Vec<SetId>,
    /// Given IDs that another panel has turned out to have too, as all do from the factory.
    factory_ids: Vec<SetId>,
    asking: Option<Asking>,
    /// It was given up during a write, which may have gone out, so it waits to hear of that.
    is_closing: bool,
    _reservation: Reservation,
}

const NOT_CONNECTED: &str = "The link is not connected. Close this, connect it, and start again.";

impl Assigning {
    pub(super) fn begin(
        workspace: &mut Workspace,
        link: LinkKey,
        replacing: Option<DisplayKey>,
    ) -> Self {
        let free = || workspace.project().link(link).and_then(Link::free_id);
        let id = replacing.map(|key| key.id).or_else(free);
        Self {
            link,
            replacing,
            stage: AssignStage::Cable,
            new_id: id.map(|id| id.to_string()).unwrap_or_default(),
            error: None,
            given: Vec::new(),
            factory_ids: Vec::new(),
            asking: None,
            is_closing: false,
            _reservation: workspace.site.engine.reserve(link),
        }
    }

    /// How far it is with checking who is on the cable, if it is doing that.
    pub(crate) fn progress(&self) -> Option<f32> {
        Some(match self.asking.as_ref()? {
            Asking::Id(task) => task.progress().share(),
            Asking::Write(_, task) => task.progress().share(),
        })
    }

    pub(in crate::app) fn permit(&self) -> Permit {
        need(self.asking.is_none(), "The cable is being checked.")
    }

    pub(in crate::app) fn handle(&mut self, workspace: &mut Workspace, step: Assign) -> Flow {
        self.error = None;
        match step {
            Assign::Type(text) => self.new_id = text,
            Assign::Next => self.stage = AssignStage::Cable,
            Assign::Look => {
                self.stage = AssignStage::Cable;
                let work = Work::on(self.link, Priority::Scan, jobs::read_id);
                self.asking = Some(Asking::Id(workspace.site.engine.start(work)));
            }
            Assign::Write => self.write(workspace, None),
            Assign::WriteAnyway => {
                if let AssignStage::JustGiven(id) = self.stage {
                    self.factory_ids.push(id);
                    self.write(workspace, Some(id));
                }
            }
            Assign::MoveEntry => {
                if let AssignStage::Verified { id, left_behind } = &mut self.stage
                    && let Some(old) = left_behind.take()
                {
                    let link = self.link;
                    workspace.edit(Edit::Renumber(DisplayKey { link, id: old }, *id));
                }
            }
        }
        Flow::Going
    }

    /// The IDs that are not written over without asking. A factory ID is asked about only while it
    /// is the last that was given, or every new panel would raise the question.
    fn guarded(&self) -> Vec<SetId> {
        let own = self
            .given
            .iter()
            .filter(|id| !self.factory_ids.contains(id));
        own.chain(self.given.last()).copied().collect()
    }

    /// The user has agreed to write over `allowed`.
    fn write(&mut self, workspace: &mut Workspace, allowed: Option<SetId>) {
        let mut guarded = self.guarded();
        guarded.retain(|id| Some(*id) != allowed);
        let link = workspace.project().link(self.link);
        let highest = link.map_or(SetId::LAST, |link| link.config.model.highest_id);
        match parse_ids(&self.new_id, highest).as_deref() {
            Ok(&[new]) => {
                let work = Work::on(self.link, Priority::Scan, async move |bus, tell| {
                    jobs::write_id_sparing(bus, new, &guarded, tell).await
                });
                self.asking = Some(Asking::Write(new, workspace.site.engine.start(work)));
            }
            Ok(_) => self.error = Some("A display has one ID. Type one number.".into()),
            Err(error) => self.error = Some(error.to_string()),
        }
    }

    fn fail(&mut self, error: Option<SetIdError>) {
        self.stage = AssignStage::Cable;
        self.error = Some(error.map_or(NOT_CONNECTED.into(), |error| error.to_string()));
    }

    fn written(&mut self, workspace: &mut Workspace, new: SetId, done: &Renumbered) {
        let link = self.link;
        if !done.report.outcome.is_good() {
            self.error = workspace.site.explain(link, &done.report);
            return;
        }
        let old = done.old.filter(|old| *old != new);
        let live = &mut workspace.site.engine.live;
        let was_shared = old.is_some_and(|id| live.may_be_shared(DisplayKey { link, id }));
        if let Some(id) = old {
            live.set_shared(DisplayKey { link, id }, false);
        }
        // A new panel's factory ID may well be a neighbour's, who keeps it.
        let moved_from = if self.replacing.is_some() { None } else { old };
        live.forget(|key| key.link == link && (key.id == new || Some(key.id) == moved_from));
        if done.old != Some(new) || self.replacing.is_some() {
            // Which of two panels with one ID was written to is past telling.
            let known_as = if was_shared { None } else { moved_from };
            workspace
                .site
                .engine
                .note_new_id(DisplayKey { link, id: new }, known_as);
        }
        let add = Edit::AddDisplays(link, vec![new]);
        workspace.change(format!("Add display {new}"), |wall| {
            add.apply(wall);
        });
        if let Some(key) = self.replacing {
            // The defect and the serial number were the old panel's.
            workspace.change(format!("Replace display {new}"), |wall| {
                if let Some(display) = wall.project.display_mut(key) {
                    display.out_of_service = false;
                    display.serial.clear();
                }
            });
        }
        self.given.push(new);
        if self.replacing.is_none() {
            crate::app::guide::renumbered(workspace, link);
        }
        let Some(link) = workspace.project().link(link) else {
            return;
        };
        let has_entry = |id: &SetId| link.display(*id).is_some_and(|it| !it.is_bare());
        self.stage = AssignStage::Verified {
            id: new,
            left_behind: moved_from.filter(|id| !was_shared && has_entry(id)),
        };
        if self.replacing.is_none() {
            let mut ids = link.config.model.highest_id.up_to();
            let next = ids.find(|id| *id > new && link.display(*id).is_none());
            self.new_id = next.map(|id| id.to_string()).unwrap_or_default();
        }
    }
}

impl Activity for Assigning {
    fn refusal(&self) -> &'static str {
        "Finish assigning IDs first."
    }

    fn advance(&mut self, workspace: &mut Workspace) -> Flow {
        match &mut self.asking {
            None => return Flow::Going,
            Some(Asking::Id(task)) => match task.take() {
                None => return Flow::Going,
                Some(Some(Ok(id))) => self.stage = AssignStage::Found(id),
                Some(failed) => self.fail(failed.and_then(Result::err)),
            },
            Some(Asking::Write(new, task)) => match (*new, task.take()) {
                (_, None) => return Flow::Going,
                (_, Some(Some(Err(SetIdError::Cancelled)))) if self.is_closing => {
                    return Flow::Done;
                }
                (_, Some(Some(Err(SetIdError::JustGiven(id))))) => {
                    if self.is_closing {
                        return Flow::Done;
                    }
                    self.stage = AssignStage::JustGiven(id);
                }
                (new, Some(Some(Ok(done)))) => self.written(workspace, new, &done),
                (_, Some(failed)) => self.fail(failed.and_then(Result::err)),
            },
        }
        self.asking = None;
        if !self.is_closing {
            return Flow::Going;
        }
        let given = self.given.last();
        let text =
            given.map(|id| format!("It was too late to stop: the display has been given ID {id}."));
        if let Some(text) = self.error.take().or(text) {
            workspace.feedback.tell(Severity::Warning, text);
        }
        Flow::Halted
    }

    fn end(&mut self, _: &mut Workspace, ending: Ending) -> Flow {
        let Some(Asking::Write(_, task)) = &self.asking else {
            return Flow::Done;
        };
        if ending == Ending::GiveUp {
            task.cancel();
        }
        self.is_closing = true;
        Flow::Going
    }

    fn unfinished(&self) -> Option<Unfinished> {
        None
    }
}
