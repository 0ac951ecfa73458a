//! Work that begins with reading the wall's dimming.

use super::Flow;
use super::reading::Reading;
use crate::app::gate::need;
use crate::app::panels::review::{self, Restoring};
use crate::app::{Permit, Severity, Workspace};
use crate::engine::{Results, Work};
use crate::model::{Role, Value};
use crate::project::DisplayKey;
use crate::text::mid_sentence;

pub(super) fn before_restoring(workspace: &mut Workspace, restoring: Restoring) -> Reading {
    let work = Work::read(restoring.reads(&workspace.site));
    Reading::begin(
        workspace,
        "Reading the displays",
        work,
        move |workspace, _| {
            review::restore(workspace, &restoring);
            Flow::Done
        },
    )
}

/// Those of the wall on show that have a dimming.
fn dimmable(workspace: &Workspace) -> Vec<DisplayKey> {
    let project = workspace.project();
    let mut keys = project.without_spares(&workspace.wall().keys_in_service());
    keys.retain(|key| {
        project
            .model_of(*key)
            .is_some_and(|it| it.writable(Role::Dimming).is_some())
    });
    keys
}

pub(super) fn permit_keeping(workspace: &Workspace) -> Permit {
    let is_in_arrears = |key| workspace.site.engine.is_in_arrears(key);
    need(
        !dimmable(workspace).into_iter().any(is_in_arrears),
        "A display was not put back. Choose Put back or Forget first.",
    )?;
    need(
        !dimmable(workspace).is_empty(),
        "These displays have no dimming, so the wall has no level.",
    )
}

pub(super) fn keep_balance(workspace: &mut Workspace) -> Reading {
    let work = Work::read_displays(workspace.project(), &dimmable(workspace), |it| {
        it.is(Role::Dimming)
    });
    Reading::begin(workspace, "Reading the wall's level", work, conclude)
}

fn refuse(workspace: &mut Workspace, why: &str) -> Flow {
    workspace.feedback.tell(
        Severity::Warning,
        format!("The balance was not kept: {why}"),
    );
    Flow::Halted
}

fn conclude(workspace: &mut Workspace, results: &Results) -> Flow {
    let reads = results.by_display();
    let mut held: Vec<(DisplayKey, Value)> = Vec::new();
    for key in dimmable(workspace) {
        let read = reads.get(&key).and_then(|it| it.last());
        let is_lack = read.is_none_or(crate::jobs::Report::is_lack);
        let entry = workspace.site.engine.live.entry(key, Role::Dimming.name());
        let written = entry.and_then(|it| it.written()).filter(|_| is_lack);
        let Some(value) = read.and_then(|it| it.value.as_ref()).or(written) else {
            let who = mid_sentence(&workspace.project().describe(key));
            let why = if is_lack {
                format!(
                    "{who} does not report its dimming. Set that in its settings first, or match by eye."
                )
            } else {
                format!(
                    "{who} did not report its dimming. Switch it on, or take it out of service."
                )
            };
            return refuse(workspace, &why);
        };
        held.push((key, value.clone()));
    }
    let mut level = None;
    if !workspace.change("Keep the present balance", |wall| {
        level = wall.project.keep_balance(&held);
    }) {
        return Flow::Halted;
    }
    let Some(level) = level else {
        return refuse(
            workspace,
            "every display is dimmed to 0. Raise the level first.",
        );
    };
    workspace.site.leave_as_held(Role::Dimming, &held);
    let text = format!(
        "The balance is kept. The wall's present light counts as level {level}%. Save to keep it."
    );
    workspace.feedback.tell(Severity::Good, text);
    Flow::Done
}
