//! Keep running when I close this: `wallwright-cli run`, started and stopped from the window.

use std::sync::mpsc::{self, Receiver, TryRecvError};

use crate::app::Workspace;
use crate::charge::autostart::{AutostartError, Entry, RealPrograms, Starts};
use crate::site::Severity;
use crate::store::Logbook;

const SETTING: &str = "keep-running";

#[derive(Default)]
pub(crate) struct KeepRunning {
    /// What the system was brought to do. `None` while it is off.
    pub(crate) starts: Option<Starts>,
    /// The system's programs are asked on a thread.
    change: Option<Receiver<Result<Option<Starts>, AutostartError>>>,
}

impl KeepRunning {
    pub(in crate::app) fn stored_in(logbook: &Logbook) -> Self {
        let starts = logbook
            .setting(SETTING)
            .and_then(|it| serde_json::from_str(&it).ok());
        Self {
            starts,
            change: None,
        }
    }

    pub(crate) fn is_changing(&self) -> bool {
        self.change.is_some()
    }
}

pub(super) fn change(workspace: &mut Workspace, is_on: bool) {
    let Some(entry) = workspace.document.path.as_deref().and_then(Entry::here) else {
        return workspace.feedback.tell(
            Severity::Bad,
            "This user has no home folder, so nothing can be started. Use wallwright-cli run.",
        );
    };
    if !is_on && let Err(error) = workspace.ownership.stop_run() {
        return workspace.feedback.tell(
            Severity::Bad,
            format!("wallwright-cli run could not be told to stop: {error}. End it by hand."),
        );
    }
    let is_running = workspace.ownership.run().is_some();
    let (logbook, wake) = (
        workspace.ownership.logbook().clone(),
        workspace.mailer.wake(),
    );
    let (sender, change) = mpsc::channel();
    workspace.charge.keep_running.change = Some(change);
    std::thread::spawn(move || {
        let outcome = if is_on {
            entry.turn_on(&RealPrograms, is_running).map(Some)
        } else {
            entry.turn_off(&RealPrograms).map(|()| None)
        };
        if let Ok(starts) = &outcome {
            // The store tells of its own trouble, and a `run` that is going shows without it.
            let _ = logbook.set_setting(
                SETTING,
                starts
                    .and_then(|it| serde_json::to_string(&it).ok())
                    .as_deref(),
            );
        }
        let _ = sender.send(outcome);
        wake();
    });
}

pub(super) fn catch_up(workspace: &mut Workspace) {
    let own = &mut workspace.charge.keep_running;
    let (severity, text) = match own.change.as_ref().map(Receiver::try_recv) {
        None | Some(Err(TryRecvError::Empty)) => return,
        Some(Err(TryRecvError::Disconnected)) => return own.change = None,
        Some(Ok(Err(error))) => (Severity::Bad, error.to_string()),
        Some(Ok(Ok(starts))) => {
            own.starts = starts;
            let severity = if starts == Some(Starts::Never) {
                Severity::Warning
            } else {
                Severity::Info
            };
            (
                severity,
                starts
                    .map_or("Nothing runs once this window is closed.", Starts::explain)
                    .into(),
            )
        }
    };
    own.change = None;
    workspace.feedback.tell(severity, text);
}
