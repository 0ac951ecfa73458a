//! One setting across the selected displays: its value, and how far that can be trusted.

use eframe::egui::Color32;

use crate::app::App;
use crate::bus::Presence;
use crate::engine::Source;
use crate::jobs::{Cause, Report};
use crate::model::{Setting, Tenths, Value};
use crate::project::DisplayKey;
use crate::site::Severity;
use crate::ui::icon;
use crate::ui::theme::Palette;
use crate::ui::widgets::Knob;

/// The width of a digit, and what a field has beside its text.
const DIGIT: f32 = 8.0;
const MARGINS: f32 = 12.0;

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
    pub(super) fn look(self) -> (Severity, &'static str, &'static str) {
        match self {
            Self::Read => (Severity::Info, icon::READ, "Read from the display"),
            Self::Written => (
                Severity::Info,
                icon::WRITTEN,
                "Last written, and not read back",
            ),
            Self::Earlier => (
                Severity::Warning,
                icon::HISTORY,
                "An earlier value, which may have changed since",
            ),
            Self::Unreadable => (
                Severity::Info,
                icon::UNREADABLE,
                "This cannot be read from the display",
            ),
            Self::Unknown => (Severity::Info, icon::UNKNOWN, "Not known"),
            Self::Failed => (Severity::Bad, icon::BAD, "The last write failed"),
            Self::Pending => (Severity::Info, icon::BUSY, "Sending"),
        }
    }
}

pub(super) struct Reading {
    /// `None` unless every display has this one.
    pub(super) value: Option<Value>,
    pub(super) is_mixed: bool,
    /// The lowest and the highest of the numbers that can be shifted.
    pub(super) spread: Option<(f64, f64)>,
    pub(super) trust: Trust,
    pub(super) failed_writes: Vec<(DisplayKey, Report)>,
}

/// One display's value, or the one that is on its way there.
pub(super) fn of_display<'a>(
    app: &'a App,
    key: DisplayKey,
    setting: &Setting,
) -> (Option<&'a Value>, Trust) {
    let can_read = app.live_wall().model_of(key).is_some_and(|model| {
        model
            .setting(&setting.name)
            .is_some_and(|own| own.is_readable())
    });
    let unknown = if can_read {
        Trust::Unknown
    } else {
        Trust::Unreadable
    };
    let Some(entry) = app.workspace.site.engine.live.entry(key, &setting.name) else {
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
        (None, _) if has_failed => (value, Trust::Failed),
        (None, Some(Source::Read)) if entry.failed_read.is_none() => (value, Trust::Read),
        (None, Some(Source::Written)) => (value, Trust::Written),
        (None, Some(_)) => (value, Trust::Earlier),
        (None, None) => (None, if is_mute { Trust::Unreadable } else { unknown }),
    }
}

impl Reading {
    pub(super) fn unknown(trust: Trust) -> Self {
        Self {
            value: None,
            is_mixed: false,
            spread: None,
            trust,
            failed_writes: Vec::new(),
        }
    }

    pub(super) fn of(app: &App, setting: &Setting) -> Self {
        let mut reading = Self::unknown(Trust::Read);
        let mut first = None;
        let mut lacks_one = false;
        let selected = &app.workspace.selection.displays;
        let is_silent =
            |key: &DisplayKey| app.workspace.site.engine.live.presence(*key) == Presence::Silent;
        let is_any_heard = !selected.iter().all(is_silent);
        for &key in selected {
            let (value, trust) = of_display(app, key, setting);
            // A dead panel does not hide what the others hold.
            let has_say = !is_any_heard || !is_silent(&key);
            if !has_say && trust != Trust::Failed {
                continue;
            }
            let value = value.filter(|_| has_say);
            first = first.or(value);
            reading.is_mixed |= value.is_some() && value != first;
            lacks_one |= has_say && value.is_none();
            reading.trust = reading.trust.max(trust);
            if let Some(number) = app
                .workspace
                .site
                .engine
                .meant_value(key, setting)
                .and_then(Value::number)
            {
                let (low, high) = reading.spread.unwrap_or((number, number));
                reading.spread = Some((low.min(number), high.max(number)));
            }
            if trust == Trust::Failed
                && let Some(entry) = app.workspace.site.engine.live.entry(key, &setting.name)
                && let Some(report) = &entry.last_write
            {
                reading.failed_writes.push((key, report.clone()));
            }
        }
        if !reading.is_mixed && !lacks_one {
            reading.value = first.cloned();
        }
        reading
    }

    pub(super) fn knob(&self) -> Knob {
        match (self.value.as_ref().and_then(Value::number), self.spread) {
            (Some(number), _) => Knob::At(number),
            (None, Some((low, high))) => Knob::Spread(low, high),
            // Values that differ and are all in doubt can be neither shifted nor made equal by a press.
            (None, None) if self.is_mixed => Knob::Stuck,
            (None, None) => Knob::None,
        }
    }

    /// What stands in a field of this width where there is no one value: `52–74`.
    pub(super) fn hint(&self, setting: &Setting, width: f32) -> String {
        let Some((low, high)) = self.spread else {
            return self.placeholder().into();
        };
        let dash = if low < 0.0 { "…" } else { "–" };
        let low = Tenths::nearest(low);
        let high = Tenths::nearest(high);
        let with_unit = setting.show(&Value::Number(high));
        let texts = if low == high {
            [with_unit, high.to_string()]
        } else {
            [
                format!("{low}{dash}{with_unit}"),
                format!("{low}{dash}{high}"),
            ]
        };
        let fits = |text: &String| text.chars().count() as f32 * DIGIT + MARGINS <= width;
        let text = texts.into_iter().find(fits);
        text.unwrap_or_else(|| self.placeholder().into())
    }

    /// What stands where there is no one value.
    pub(super) fn placeholder(&self) -> &'static str {
        if self.is_mixed { "Mixed" } else { "–" }
    }

    pub(super) fn ink(&self, palette: &Palette) -> Color32 {
        match self.trust {
            Trust::Read => palette.text,
            Trust::Failed => palette.status(Severity::Bad),
            _ => palette.weak,
        }
    }
}
