//! One setting across the selected displays: its value, and how far that can be trusted.

use eframe::egui::Color32;

use crate::app::{App, Level};
use crate::engine::Source;
use crate::jobs::{Cause, Report};
use crate::model::{Setting, Value};
use crate::project::DisplayKey;
use crate::ui::icon;
use crate::ui::theme::Palette;

/// Of several displays, the latest here is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Trust {
    Read,
    Written,
    Earlier,
    /// The display does not tell, and nothing was written.
    Unreadable,
    Unknown,
    Failed,
    Pending,
}

impl Trust {
    pub(super) fn look(self) -> (Level, &'static str, &'static str) {
        match self {
            Self::Read => (Level::Good, icon::CHECK, "Read from the display"),
            Self::Written => (
                Level::Info,
                icon::WRITTEN,
                "Last written, and not read back",
            ),
            Self::Earlier => (
                Level::Warning,
                icon::HISTORY,
                "An earlier value, which may have changed since",
            ),
            Self::Unreadable => (
                Level::Info,
                icon::UNREADABLE,
                "This cannot be read from the display",
            ),
            Self::Unknown => (Level::Info, icon::UNKNOWN, "Not known"),
            Self::Failed => (Level::Bad, icon::BAD, "The last write failed"),
            Self::Pending => (Level::Info, icon::BUSY, "Sending"),
        }
    }
}

pub(super) struct Reading {
    /// `None` unless every display has this one.
    pub(super) value: Option<Value>,
    pub(super) is_mixed: bool,
    pub(super) trust: Trust,
    pub(super) failed_writes: Vec<(DisplayKey, Report)>,
}

/// One display's value, or the one that is on its way there.
pub(super) fn of_display<'a>(
    app: &'a App,
    key: DisplayKey,
    setting: &Setting,
) -> (Option<&'a Value>, Trust) {
    let can_read = app.status().model_of(key).is_some_and(|model| {
        model
            .setting(&setting.name)
            .is_some_and(|own| own.is_readable())
    });
    let unknown = if can_read {
        Trust::Unknown
    } else {
        Trust::Unreadable
    };
    let Some(entry) = app.desk.engine.live.entry(key, &setting.name) else {
        return (None, unknown);
    };
    let value = entry.known.as_ref().map(|known| &known.value);
    // A failure stops counting once the display turns out to hold what was wanted.
    let has_failed = entry.last_write.as_ref().is_some_and(|report| {
        !report.outcome.is_good()
            && report.cause != Some(Cause::Cancelled)
            && entry
                .reported()
                .is_none_or(|held| Some(held) != report.wanted())
    });
    let is_mute = entry
        .failed_read
        .as_ref()
        .is_some_and(|read| read.is_lack() || read.cause == Some(Cause::Refused));
    match (
        &entry.pending,
        entry.known.as_ref().map(|known| known.source),
    ) {
        (Some((_, pending)), _) => (pending.as_ref().or(value), Trust::Pending),
        _ if has_failed => (value, Trust::Failed),
        (None, Some(Source::Read)) if entry.failed_read.is_none() => (value, Trust::Read),
        (None, Some(Source::Written)) => (value, Trust::Written),
        (None, Some(_)) => (value, Trust::Earlier),
        (None, None) => (None, if is_mute { Trust::Unreadable } else { unknown }),
    }
}

impl Reading {
    pub(super) fn of(app: &App, setting: &Setting) -> Self {
        let (mut first, mut differs, mut lacks) = (None, false, false);
        let (mut trust, mut failed_writes) = (Trust::Read, Vec::new());
        for &key in &app.desk.selection.displays {
            let (value, own) = of_display(app, key, setting);
            first = first.or(value);
            (differs, lacks) = (
                differs || value.is_some_and(|_| value != first),
                lacks || value.is_none(),
            );
            trust = trust.max(own);
            if own == Trust::Failed {
                failed_writes.extend(
                    app.desk
                        .engine
                        .live
                        .entry(key, &setting.name)
                        .and_then(|entry| Some((key, entry.last_write.clone()?))),
                );
            }
        }
        Self {
            value: first.filter(|_| !differs && !lacks).cloned(),
            is_mixed: differs,
            trust,
            failed_writes,
        }
    }

    /// What stands where there is no one value.
    pub(super) fn placeholder(&self) -> &'static str {
        if self.is_mixed { "Mixed" } else { "–" }
    }

    pub(super) fn ink(&self, palette: &Palette) -> Color32 {
        match self.trust {
            Trust::Read => palette.text,
            Trust::Failed => palette.status(Level::Bad),
            _ => palette.weak,
        }
    }
}
