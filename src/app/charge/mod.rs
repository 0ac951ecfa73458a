//! The window in charge: taking and leaving that, and what it says of the other programs.

mod keep_running;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::activity::{Activity, Orders};
use super::computer::Computer;
use super::gate::need;
use super::{
    App, LinkMessage, Message, Notice, PathUse, Permit, Question, Workspace, files, links,
};
use crate::charge::News;
use crate::link::Endpoint;
use crate::project::{LinkKey, Project};
use crate::share::Program;
use crate::site::Severity;
use crate::text::count;
pub(crate) use keep_running::KeepRunning;

#[derive(Clone)]
pub(crate) enum Charge {
    /// Connects every link, and follows the schedule from then on.
    Take,
    Leave,
    /// Starts or stops `wallwright-cli run`.
    KeepRunning(bool),
    /// The user has agreed that this save changes a wall.
    Save(PathUse, PathBuf),
}

impl From<Charge> for Message {
    fn from(charge: Charge) -> Self {
        Self::Charge(charge)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InCharge {
    Nobody,
    ThisWindow,
    OtherWindow,
    Run,
}

/// What only the window keeps about being in charge.
#[derive(Default)]
pub(crate) struct ChargeRecords {
    pub(crate) keep_running: KeepRunning,
    /// Links whose failure has been told, and that have not been open since.
    failures: BTreeSet<LinkKey>,
}

impl Workspace {
    pub(crate) fn in_charge(&self) -> InCharge {
        match self.ownership.other_in_charge() {
            _ if self.site.is_in_charge() => InCharge::ThisWindow,
            Some(Program::Run) => InCharge::Run,
            Some(_) => InCharge::OtherWindow,
            None => InCharge::Nobody,
        }
    }

    /// In charge, a failed link is tried again and again, and only its first failure is news.
    pub(super) fn is_failure_news(&mut self, link: LinkKey) -> bool {
        self.charge.failures.insert(link) || !self.site.is_in_charge()
    }
}

impl Charge {
    pub(super) fn permit(&self, app: &App) -> Permit {
        app.need_project()?;
        let workspace = &app.workspace;
        let has_file = workspace.document.path.is_some();
        match self {
            Self::Take => {
                need(
                    has_file || workspace.document.is_practice(),
                    "Save the project first: the schedule follows its file.",
                )?;
                let has_port = workspace
                    .project()
                    .links
                    .iter()
                    .any(|it| it.config.endpoint != Endpoint::Unset);
                need(has_port, "Give the project a link with a port first.")
            }
            Self::Leave => {
                need(
                    workspace.ownership.is_wanted(),
                    "This window is not in charge.",
                )?;
                app.need_rest()
            }
            Self::KeepRunning(_) => {
                need(
                    has_file,
                    "Save the project first: the background program follows its file.",
                )?;
                need(
                    !workspace.charge.keep_running.is_changing(),
                    "Wait for the last change to finish.",
                )
            }
            Self::Save(..) => Ok(()),
        }
    }
}

pub(super) fn handle(workspace: &mut Workspace, computer: &mut Computer, message: Charge) {
    match message {
        Charge::Take => {
            links::handle(workspace, &mut computer.ports, LinkMessage::ConnectAll);
            workspace.ownership.set_wanted(true);
        }
        Charge::Leave => {
            workspace.ownership.set_wanted(false);
            hand_back(workspace);
        }
        Charge::KeepRunning(is_on) => keep_running::change(workspace, is_on),
        Charge::Save(purpose, path) => files::write_unasked(workspace, computer, purpose, path),
    }
}

/// One program has the whole site. So where `run` stands by, giving up one link gives up all.
pub(super) fn hand_back(workspace: &mut Workspace) {
    if workspace.ownership.run().is_none() {
        return;
    }
    workspace.ownership.leave(&mut workspace.site);
    let engine = &mut workspace.site.engine;
    for link in engine.lines().map(|(link, _)| link).collect::<Vec<_>>() {
        engine.disconnect(link);
        engine.forget_found(link);
    }
    workspace.feedback.tell(
        Severity::Info,
        "Disconnected. Wallwright is in charge in the background again.",
    );
}

/// Returns whether it has asked, in which case the save waits for the answer.
pub(super) fn ask_before_saving(workspace: &mut Workspace, purpose: &PathUse, path: &Path) -> bool {
    // A window in charge follows its project to a new file. Another program stays with the old one.
    let is_followed = match workspace.in_charge() {
        InCharge::Nobody => false,
        InCharge::ThisWindow => true,
        InCharge::OtherWindow | InCharge::Run => workspace.document.path.as_deref() == Some(path),
    };
    if !is_followed || !matches!(purpose, PathUse::Save { .. }) {
        return false;
    }
    let project = workspace.project();
    let walls = workspace.site.walls_changed_by(project);
    let what = match walls[..] {
        [] => return false,
        [wall] if project.has_several_walls() => project
            .wall(wall)
            .map(|it| it.label().to_owned())
            .unwrap_or_default(),
        [_] => "the wall".into(),
        _ => count(walls.len(), "wall"),
    };
    let text =
        "The walls follow the saved schedule at once, also for events whose time has passed.";
    let question = Question::new(format!("Saving changes {what} now"), text);
    workspace.feedback.ask_now(question.answer(
        "Save and change",
        Charge::Save(purpose.clone(), path.into()),
    ));
    true
}

/// An untouched document follows its file, so that a staff panel shows the scenes that it serves.
fn take_in(workspace: &mut Workspace, project: &Arc<Project>, is_at_rest: bool) {
    if workspace.site.is_in_charge() && is_at_rest && !workspace.document.is_edited {
        let on_disk = workspace.document.path.as_deref().and_then(files::digest);
        workspace.revise(|document| document.take_in(project, on_disk));
        connect_all(workspace);
        workspace.feedback.tell(
            Severity::Info,
            "The file was saved by something else, and has been read again.",
        );
    }
}

fn connect_all(workspace: &mut Workspace) {
    let links = workspace.project().links.iter();
    let links = links.filter(|it| {
        it.config.endpoint != Endpoint::Unset && workspace.site.engine.link_state(it.key).is_none()
    });
    let keys: Vec<LinkKey> = links.map(|it| it.key).collect();
    links::connect_closed(workspace, &keys);
}

pub(super) fn catch_up(workspace: &mut Workspace, activity: Option<&dyn Activity>) {
    let is_busy = activity.is_some_and(|it| !(it as &dyn std::any::Any).is::<Orders>());
    let all_news = workspace
        .ownership
        .step(&mut workspace.site, &workspace.catalog, is_busy);
    for news in all_news {
        match news {
            News::TookCharge { is_start } => {
                connect_all(workspace);
                if !is_start {
                    workspace.feedback.tell(
                        Severity::Info,
                        "This window is in charge while it is connected.",
                    );
                }
            }
            News::Saved(project) => take_in(workspace, &project, activity.is_none()),
            // With nobody in charge here, the next save says what has become of the file.
            News::BadFile(_) if !workspace.site.is_in_charge() => {}
            News::BadFile(text) | News::Trouble(text) => {
                workspace.feedback.aside = Some(Notice::new(Severity::Warning, text));
            }
            News::Entry(_)
            | News::StandsBy(_)
            | News::Lent(..)
            | News::Returned(_)
            | News::Paying(_)
            | News::Listening(_)
            | News::Alert(_) => {}
        }
    }
    let engine = &workspace.site.engine;
    workspace
        .charge
        .failures
        .retain(|link| engine.link_state(*link).is_some() && !engine.is_open(*link));
    keep_running::catch_up(workspace);
}
