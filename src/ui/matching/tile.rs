//! What a display's tile says during a match.

use super::eye;
use crate::app::activity::matching::{
    ByEye, ByMeter, Matching, Method, Pause, Reference, Tone, Trial,
};
use crate::engine::matching::{Matched, Stage};
use crate::project::DisplayKey;
use crate::project::matching::Readings;
use crate::site::Severity;
use crate::ui::icon;
use crate::ui::view::View;

pub(in crate::ui) struct Caption {
    pub(in crate::ui) severity: Severity,
    pub(in crate::ui) icon: &'static str,
    pub(in crate::ui) word: &'static str,
    pub(in crate::ui) details: Vec<String>,
}

/// `452 → 401 cd/m²`.
fn light(matched: &Matched, key: DisplayKey) -> Option<String> {
    let Readings { before, after, .. } = *matched.readings.get(&key)?;
    let before = before?.luminance;
    Some(match after {
        Some(after) => format!("{before:.0} → {:.0} cd/m²", after.luminance),
        None => format!("{before:.0} cd/m²"),
    })
}

impl Caption {
    /// `None` while no match has read the wall.
    pub(in crate::ui) fn of(view: View, key: DisplayKey) -> Option<Self> {
        let matching = view.app.activity::<Matching>()?;
        let mut caption = Self {
            severity: Severity::Info,
            icon: icon::READ,
            word: "as found",
            details: Vec::new(),
        };
        if let Some(absence) = matching.left_out.of(key) {
            caption.say(Severity::Warning, icon::WARNING, "left out");
            caption.details.push(absence.word().into());
            return Some(caption);
        }
        let (trial, method) = matching.trying()?;
        let scope = &trial.found.scope;
        caption.add(eye::trims(trial, key, matching.shown));
        if scope.references.contains(&key) {
            caption.say(Severity::Info, icon::REFERENCE, "reference");
        } else if !scope.trimmed.contains_key(&key) {
            caption.word = "not in this match";
            return Some(caption);
        }
        match method {
            Method::Unchosen => {}
            Method::Eye(by_eye) => caption.by_eye(trial, by_eye, key),
            Method::Meter(by_meter) => caption.by_meter(by_meter, key),
            Method::Measured(matched) => caption.measured(trial, matched, key),
        }
        if !view.engine.is_open(key.link) {
            caption.say(Severity::Warning, icon::WARNING, "link down");
            // What the display holds is not known.
            caption.details.clear();
        } else if trial.has_missed(view.engine, key) {
            caption.say(Severity::Bad, icon::BAD, "not confirmed");
        } else if caption.severity == Severity::Good && trial.is_sending(view.engine, key) {
            caption.say(Severity::Info, icon::BUSY, "sending");
        } else if trial.shows_before && scope.trimmed.contains_key(&key) {
            caption.say(Severity::Info, icon::HISTORY, "before");
        }
        Some(caption)
    }

    fn add(&mut self, detail: String) {
        if !detail.is_empty() {
            self.details.push(detail);
        }
    }

    fn say(&mut self, severity: Severity, icon: &'static str, word: &'static str) {
        self.severity = severity;
        self.icon = icon;
        self.word = word;
    }

    fn by_eye(&mut self, trial: &Trial, by_eye: &ByEye, key: DisplayKey) {
        let nudges = by_eye.nudges(key);
        if !nudges.is_none() && !trial.shows_before {
            self.say(Severity::Info, icon::WRITTEN, "trimmed");
            self.details.insert(0, eye::words(nudges));
        }
        if by_eye.reference == Reference::Display(key) {
            self.say(Severity::Info, icon::REFERENCE, "reference");
        }
    }

    fn by_meter(&mut self, meter: &ByMeter, key: DisplayKey) {
        let readings = meter.so_far.readings.get(&key).copied().unwrap_or_default();
        self.details = light(&meter.so_far, key).into_iter().collect();
        let is_capped = matches!(
            meter.pause(),
            Some(Pause::Cap { .. } | Pause::Calibrating(_))
        );
        if meter.matcher.display() == Some(key) && !is_capped {
            match meter.matcher.stage() {
                _ if meter.pause().is_some() => {
                    self.say(Severity::Warning, icon::PROBE, "probe here")
                }
                Stage::Place(_) => self.say(Severity::Warning, icon::PROBE, "probe here"),
                Stage::Doubted { .. } => {
                    self.say(Severity::Warning, icon::WARNING, "measure again");
                }
                _ => self.say(Severity::Info, icon::PROBE, "measuring"),
            }
        } else if readings.after.is_some() {
            self.say(Severity::Info, icon::GOOD, "done");
        } else if readings.before.is_some() {
            self.say(Severity::Info, icon::READ, "measured");
        } else {
            self.say(Severity::Info, icon::UNKNOWN, "to be measured");
        }
    }

    fn measured(&mut self, trial: &Trial, matched: &Matched, key: DisplayKey) {
        self.details = light(matched, key).into_iter().collect();
        self.add(eye::trims(trial, key, Tone::White));
        if matched.missed.contains(&key) {
            self.say(Severity::Warning, icon::WARNING, "short of the aim");
        } else if trial.found.scope.trimmed.contains_key(&key) {
            self.say(Severity::Good, icon::GOOD, "matched");
        }
    }
}
