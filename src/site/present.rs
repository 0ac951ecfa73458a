//! The level and the layout that a wall shows now, for a panel that is to join it.

use std::sync::Arc;

use super::{LiveLayout, WallStatus};
use crate::engine::check::{Contact, Heard, Knowledge};
use crate::engine::restore::Present;
use crate::model::{Role, Setting};
use crate::project::level::Level;
use crate::project::{DisplayKey, WallRef};

/// Whose word counts where a whole wall is restored, and so no other display can be asked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Witnesses {
    /// Their own, whatever they hold.
    Themselves,
    /// Their own only if they show a layout or a scene's level, since they may all have been reset.
    IfFamiliar,
}

/// What is known, but for some displays.
struct Without<'a, K>(&'a K, &'a [DisplayKey]);

impl<K: Knowledge> Knowledge for Without<'_, K> {
    fn contact(&self, key: DisplayKey) -> Contact {
        if self.1.contains(&key) {
            Contact::NotConnected
        } else {
            self.0.contact(key)
        }
    }

    fn heard(&self, key: DisplayKey, setting: &Setting) -> Heard<'_> {
        self.0.heard(key, setting)
    }
}

/// The reads that [`present`] lacks.
pub(crate) fn unread_dimming(
    wall: WallRef,
    known: &impl Knowledge,
) -> Vec<(DisplayKey, Arc<Setting>)> {
    let unread = |key: DisplayKey| {
        let dimming = wall.project.model_of(key)?.readable(Role::Dimming)?;
        let is_due =
            known.contact(key) == Contact::Answering && known.heard(key, dimming) == Heard::Unread;
        is_due.then(|| (key, dimming.clone()))
    };
    wall.keys_in_service()
        .into_iter()
        .filter_map(unread)
        .collect()
}

/// It goes by the displays that are not being `restored`.
pub(crate) fn present(
    wall: WallRef,
    known: &impl Knowledge,
    restored: &[DisplayKey],
    witnesses: Witnesses,
) -> Present {
    let mut keys = wall.keys_in_service();
    keys.retain(|key| known.contact(*key) == Contact::Answering);
    let has_others = keys.iter().any(|key| !restored.contains(key));
    let left_out = if has_others { restored } else { &[] };
    keys.retain(|key| !left_out.contains(key));
    let is_trusted = has_others || witnesses == Witnesses::Themselves;

    let status = WallStatus::of(wall, &Without(known, left_out), None);
    let layout = match status.live {
        LiveLayout::Reported(at) | LiveLayout::LastApplied(at) => Some(at),
        LiveLayout::Likely(_) | LiveLayout::Nearest(_) if is_trusted => Some(status.layout),
        LiveLayout::Likely(_) | LiveLayout::Nearest(_) | LiveLayout::Untold => None,
    };
    let dimmed = wall
        .project
        .dimmed(keys, |key, dimming| known.heard(key, dimming).value());
    let level = match Level::of(&dimmed) {
        Some(Level::At { level, .. }) if is_trusted => Some(level),
        Some(Level::At { .. }) => wall
            .scene_levels()
            .find(|level| dimmed.iter().all(|it| it.is_at(*level))),
        Some(Level::Scattered { .. }) | None => None,
    };
    Present {
        wall: wall.key,
        layout,
        level,
    }
}
