//! The review before the wall is put back as it was found.

use std::collections::{BTreeMap, BTreeSet};

use super::OldValue;
use crate::app::activity::Start;
use crate::app::gate::need;
use crate::app::{Permit, Question, Workspace};
use crate::engine::{Overwritten, Untracked};
use crate::model::{Power, Role, Value};
use crate::project::DisplayKey;
use crate::text::count;

type Rows = Vec<(String, String)>;

pub(in crate::app) fn permit(workspace: &Workspace) -> Permit {
    let engine = &workspace.site.engine;
    need(
        !workspace.panels.controls.is_writing(),
        "A setting is being written. Wait for that.",
    )?;
    need(
        has_changes(workspace) || engine.untracked().next().is_some(),
        "Nothing has been changed on a connected display since connecting.",
    )
}

pub(in crate::app) fn has_changes(workspace: &Workspace) -> bool {
    let entries = workspace.site.engine.found().entries();
    entries.iter().any(|entry| differs(workspace, entry))
}

/// Whether a display that can be reached may hold another value than the one that was found.
fn differs(workspace: &Workspace, entry: &Overwritten) -> bool {
    let engine = &workspace.site.engine;
    let key = entry.display;
    if !engine.leads_down(key.link, &entry.destination) {
        return false;
    }
    let is_on_its_input = entry.input.is_none()
        || entry.input.as_ref() == engine.live.confirmed(key, Role::Input.name());
    match engine.live.confirmed(key, &entry.setting.name) {
        Some(now) if is_on_its_input => entry.old.as_ref() != Some(now),
        _ => entry.is_change(),
    }
}

/// The entries to act on, the latest first.
fn changed(workspace: &Workspace) -> Vec<Overwritten> {
    let entries = workspace.site.engine.found().entries();
    let differing: Vec<_> = entries.iter().filter(|it| differs(workspace, it)).collect();
    // With one value for all inputs, putting back one input's would spoil the others'.
    let is_needed = |entry: &&Overwritten| differing.iter().any(|it| it.is_of_same_setting(entry));
    entries.iter().rev().filter(is_needed).cloned().collect()
}

/// A display that was found in standby and is there again is woken for its values.
fn wake_for_values(workspace: &Workspace, targets: &mut Vec<OldValue>) {
    for entry in workspace.site.engine.found().entries().iter() {
        let key = entry.display;
        let is_off =
            |value: Option<&Value>| value.is_some_and(|value| value.power() == Some(Power::Off));
        if entry.setting.is(Role::Power)
            && is_off(entry.old.as_ref())
            && workspace
                .site
                .engine
                .leads_down(key.link, &entry.destination)
            && !differs(workspace, entry)
            && targets.iter().any(|target| target.display == key)
        {
            targets.insert(0, OldValue::of(entry, &Value::switch(true)));
            targets.push(OldValue::of(entry, &Value::switch(false)));
        }
    }
}

fn unread_rows(workspace: &Workspace, entries: &[Overwritten]) -> Rows {
    let mut labels: BTreeMap<DisplayKey, BTreeSet<&str>> = BTreeMap::new();
    for entry in entries.iter().filter(|entry| entry.old.is_none()) {
        let own = labels.entry(entry.display).or_default();
        own.insert(&entry.setting.label);
    }
    let row = |(key, labels): (DisplayKey, BTreeSet<&str>)| {
        let labels = Vec::from_iter(labels).join(", ");
        (
            workspace.project().describe(key),
            format!("The old value is not known: {labels}"),
        )
    };
    labels.into_iter().map(row).collect()
}

fn untracked_rows(workspace: &Workspace) -> Rows {
    let project = workspace.project();
    let row = |(link, id, what)| {
        let whom = match id {
            Some(id) => project.describe(DisplayKey { link, id }),
            None => format!("All on {}", project.link(link)?.label()),
        };
        let text = match what {
            Untracked::Keys => "Keys may have changed more",
            Untracked::Actions => "An action may have changed more",
            Untracked::Bytes => "Typed bytes may have changed more",
        };
        Some((whom, text.into()))
    };
    workspace.site.engine.untracked().filter_map(row).collect()
}

fn write_rows(workspace: &Workspace, targets: &[OldValue]) -> Rows {
    let mut sorted: Vec<&OldValue> = targets.iter().collect();
    sorted.sort_by_key(|target| target.display);
    let row = |target: &OldValue| {
        let key = target.display;
        let setting = &target.setting;
        let mut text = format!("{} {}", setting.label, setting.show(&target.value));
        let model = workspace.project().model_of(key);
        if let Some(input) = model.and_then(|model| model.writable(Role::Input))
            && let Some(own) = &target.input
            && workspace.site.engine.live.confirmed(key, &input.name) != Some(own)
        {
            text = format!("{text} on {}", input.show(own));
        }
        (workspace.project().describe(key), text)
    };
    sorted.into_iter().map(row).collect()
}

pub(in crate::app) fn review(workspace: &mut Workspace) {
    let entries = changed(workspace);
    let known = entries.iter();
    let known = known.filter_map(|entry| Some(OldValue::of(entry, entry.old.as_ref()?)));
    let mut targets: Vec<OldValue> = known.collect();
    let unread = entries.len() - targets.len();
    let mut sentences = vec![if targets.is_empty() {
        "Nothing that was changed since connecting can be put back.".into()
    } else {
        format!(
            "This writes back {} from before the first change since connecting. The clock, the IDs and the project stay as they are.",
            count(targets.len(), "value")
        )
    }];
    if unread > 0 {
        let unread = count(unread, "value");
        sentences.push(format!(
            "{unread} cannot be put back, since the old value is not known."
        ));
    }
    let engine = &workspace.site.engine;
    let is_out_of_reach =
        |it: &Overwritten| it.is_change() && !engine.leads_down(it.display.link, &it.destination);
    if engine.found().entries().iter().any(is_out_of_reach) {
        sentences.push("Links that have been closed or changed since are left out.".into());
    }
    wake_for_values(workspace, &mut targets);
    let mut rows = unread_rows(workspace, &entries);
    rows.extend(untracked_rows(workspace));
    rows.extend(write_rows(workspace, &targets));
    let mut question =
        Question::new("Put the wall back as found?", sentences.join(" ")).listing(rows);
    if !targets.is_empty() {
        question = question.answer("Put it back", Start::AsFound(targets));
    }
    workspace.feedback.ask_now(question);
}
