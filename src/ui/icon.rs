//! The icons in use, as characters of the Lucide font.
//!
//! Each state has one look: `DOT` answers, `READ` was read, `WRITTEN` was taken but not read back,
//! and only `GOOD`, in green, is right. `CHECK` marks a choice.

use crate::jobs::Outcome;
use crate::project::SceneIcon;
use crate::site::Severity;

pub(super) const BACK: &str = "\u{e048}";
pub(super) const BACKSPACE: &str = "\u{e0ae}";
pub(super) const BAD: &str = "\u{e084}";
pub(super) const BUSY: &str = "\u{e109}";
pub(super) const CABLE: &str = "\u{e4e3}";
pub(super) const CALENDAR: &str = "\u{e2b9}";
pub(super) const CHECK: &str = "\u{e06c}";
pub(super) const CHEVRON_DOWN: &str = "\u{e06d}";
pub(super) const CHEVRON_LEFT: &str = "\u{e06e}";
pub(super) const CHEVRON_RIGHT: &str = "\u{e06f}";
pub(super) const CHEVRON_UP: &str = "\u{e070}";
pub(super) const CLOSE: &str = "\u{e1b2}";
pub(super) const DESIGN: &str = "\u{e4f1}";
pub(super) const DOT: &str = "\u{e345}";
pub(super) const FILE: &str = "\u{e0c0}";
pub(super) const FIT: &str = "\u{e112}";
pub(super) const FLASK: &str = "\u{e0d5}";
pub(super) const FOLDER: &str = "\u{e247}";
pub(super) const GOOD: &str = "\u{e226}";
pub(super) const HISTORY: &str = "\u{e1f5}";
pub(super) const IDENTIFY: &str = "\u{e1c2}";
pub(super) const INFO: &str = "\u{e0f9}";
pub(super) const KEYBOARD: &str = "\u{e284}";
pub(super) const LEVEL: &str = "\u{e178}";
pub(super) const LOCK: &str = "\u{e10b}";
pub(super) const LIVE: &str = "\u{e142}";
pub(super) const MINUS: &str = "\u{e11c}";
pub(super) const MORE: &str = "\u{e0b6}";
pub(super) const MUTED: &str = "\u{e1ac}";
pub(super) const PAUSE: &str = "\u{e12e}";
pub(super) const PLUG: &str = "\u{e37f}";
pub(super) const PLUS: &str = "\u{e13d}";
pub(super) const POWER: &str = "\u{e140}";
pub(super) const POWER_OFF: &str = "\u{e209}";
pub(super) const PROBE: &str = "\u{e0ac}";
pub(super) const READ: &str = "\u{e0ba}";
pub(super) const REDO: &str = "\u{e2a0}";
pub(super) const REFERENCE: &str = "\u{e03f}";
pub(super) const REFRESH: &str = "\u{e145}";
pub(super) const REMOTE: &str = "\u{e121}";
pub(super) const RESET: &str = "\u{e148}";
pub(super) const ROUTE: &str = "\u{e53e}";
pub(super) const UPCOMING: &str = "\u{e304}";
pub(super) const SCAN: &str = "\u{e537}";
pub(super) const SEARCH: &str = "\u{e151}";
pub(super) const SOUND: &str = "\u{e1ab}";
pub(super) const UNDO: &str = "\u{e2a1}";
pub(super) const UNKNOWN: &str = "\u{e4b0}";
pub(super) const UNPLUG: &str = "\u{e45d}";
pub(super) const UNREADABLE: &str = "\u{e0bb}";
pub(super) const WAND: &str = "\u{e357}";
pub(super) const WARNING: &str = "\u{e193}";
pub(super) const WRITTEN: &str = "\u{e130}";
pub(super) const ZOOM_IN: &str = "\u{e1b6}";
pub(super) const ZOOM_OUT: &str = "\u{e1b7}";

pub(super) fn of_scene(icon: SceneIcon) -> &'static str {
    match icon {
        SceneIcon::Screen => "\u{e11d}",
        SceneIcon::Power => POWER,
        SceneIcon::Sunrise => "\u{e179}",
        SceneIcon::Sun => "\u{e178}",
        SceneIcon::Sunset => "\u{e17a}",
        SceneIcon::Moon => "\u{e11e}",
        SceneIcon::Presentation => "\u{e4ae}",
        SceneIcon::Film => "\u{e0d0}",
        SceneIcon::Camera => "\u{e1a5}",
        SceneIcon::Laptop => "\u{e1cd}",
        SceneIcon::Music => "\u{e34c}",
        SceneIcon::People => "\u{e1a4}",
        SceneIcon::Coffee => "\u{e096}",
        SceneIcon::Star => "\u{e176}",
        SceneIcon::Grid => "\u{e0ff}",
        SceneIcon::Tools => "\u{e1b1}",
    }
}

/// A tick means that a value is as wanted, so a display that merely answers gets a dot.
pub(super) fn of_health(severity: Severity) -> &'static str {
    if severity == Severity::Good {
        DOT
    } else {
        of(severity)
    }
}

/// The one look of an outcome. Only what was read back gets the green tick.
pub(super) fn of_outcome(outcome: Outcome) -> (Severity, &'static str) {
    match outcome {
        Outcome::Ok => (Severity::Info, READ),
        Outcome::Verified => (Severity::Good, GOOD),
        Outcome::Acknowledged | Outcome::Sent => (Severity::Info, WRITTEN),
        Outcome::Skipped => (Severity::Warning, WARNING),
        Outcome::Mismatch | Outcome::Refused | Outcome::NoReply => (Severity::Bad, BAD),
    }
}

pub(super) fn of(severity: Severity) -> &'static str {
    match severity {
        Severity::Info => INFO,
        Severity::Good => GOOD,
        Severity::Warning => WARNING,
        Severity::Bad => BAD,
    }
}
