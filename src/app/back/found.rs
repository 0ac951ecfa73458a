//! The review before the wall is put back as it was found.

use std::collections::{BTreeMap, BTreeSet};

use super::Target;
use crate::app::activity::Start;
use crate::app::gate::need;
use crate::app::{Desk, Permit, Question};
use crate::engine::{Overwritten, Untracked};
use crate::model::{Role, Value};
use crate::project::DisplayKey;
use crate::text::count;

type Rows = Vec<(String, String)>;

pub(in crate::app) fn permit(desk: &Desk) -> Permit {
    let engine = &desk.engine;
    need(
        !desk.controls.is_writing(),
        "A setting is being written. Wait for that.",
    )?;
    need(
        has_changes(desk) || engine.untracked().next().is_some(),
        "Nothing has been changed on a connected display since connecting.",
    )
}

pub(in crate::app) fn has_changes(desk: &Desk) -> bool {
    let entries = desk.engine.found().entries();
    entries.iter().any(|entry| differs(desk, entry))
}

/// Whether a display that can be reached may hold another value than the one that was found.
fn differs(desk: &Desk, entry: &Overwritten) -> bool {
    let engine = &desk.engine;
    let key = entry.display;
    if !engine.leads_down(key.link, &entry.cable) {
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
fn changed(desk: &Desk) -> Vec<Overwritten> {
    let entries = desk.engine.found().entries();
    let differing: Vec<_> = entries.iter().filter(|it| differs(desk, it)).collect();
    // With one value for all inputs, putting back one input's would spoil the others'.
    let is_needed = |entry: &&Overwritten| differing.iter().any(|it| it.is_of_same_setting(entry));
    entries.iter().rev().filter(is_needed).cloned().collect()
}

/// A display that was found in standby and is there again is woken for its values.
fn wake_for_values(desk: &Desk, targets: &mut Vec<Target>) {
    for entry in desk.engine.found().entries().iter() {
        let key = entry.display;
        let is_off = |value: Option<&Value>| value.is_some_and(|value| value.is("off"));
        if entry.setting.is(Role::Power)
            && is_off(entry.old.as_ref())
            && desk.engine.leads_down(key.link, &entry.cable)
            && !differs(desk, entry)
            && targets.iter().any(|target| target.display == key)
        {
            targets.insert(0, Target::of(entry, &Value::switch(true)));
            targets.push(Target::of(entry, &Value::switch(false)));
        }
    }
}

fn unread_rows(desk: &Desk, entries: &[Overwritten]) -> Rows {
    let mut labels: BTreeMap<DisplayKey, BTreeSet<&str>> = BTreeMap::new();
    for entry in entries.iter().filter(|entry| entry.old.is_none()) {
        let own = labels.entry(entry.display).or_default();
        own.insert(&entry.setting.label);
    }
    let row = |(key, labels): (DisplayKey, BTreeSet<&str>)| {
        let labels = Vec::from_iter(labels).join(", ");
        (
            desk.project().describe(key),
            format!("Not read first: {labels}"),
        )
    };
    labels.into_iter().map(row).collect()
}

fn untracked_rows(desk: &Desk) -> Rows {
    let project = desk.project();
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
    desk.engine.untracked().filter_map(row).collect()
}

fn write_rows(desk: &Desk, targets: &[Target]) -> Rows {
    let mut sorted: Vec<&Target> = targets.iter().collect();
    sorted.sort_by_key(|target| target.display);
    let row = |target: &Target| {
        let key = target.display;
        let setting = &target.setting;
        let mut text = format!("{} {}", setting.label, setting.show(&target.value));
        let model = desk.status().model_of(key);
        if let Some(input) = model.and_then(|model| model.writable(Role::Input))
            && let Some(own) = &target.input
            && desk.engine.live.confirmed(key, &input.name) != Some(own)
        {
            text = format!("{text} on {}", input.show(own));
        }
        (desk.project().describe(key), text)
    };
    sorted.into_iter().map(row).collect()
}

pub(in crate::app) fn review(desk: &mut Desk) {
    let entries = changed(desk);
    let known = entries.iter();
    let known = known.filter_map(|entry| Some(Target::of(entry, entry.old.as_ref()?)));
    let mut targets: Vec<Target> = known.collect();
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
        sentences.push(format!("{unread} could not be read first, and will stay."));
    }
    let engine = &desk.engine;
    let is_out_of_reach =
        |it: &Overwritten| it.is_change() && !engine.leads_down(it.display.link, &it.cable);
    if engine.found().entries().iter().any(is_out_of_reach) {
        sentences.push("What went down a link that is closed or changed now is left out.".into());
    }
    wake_for_values(desk, &mut targets);
    let mut rows = unread_rows(desk, &entries);
    rows.extend(untracked_rows(desk));
    rows.extend(write_rows(desk, &targets));
    let mut question =
        Question::new("Put the wall back as found?", sentences.join(" ")).listing(rows);
    if !targets.is_empty() {
        question = question.answer("Put it back", Start::AsFound(targets));
    }
    desk.ask_now(question);
}
