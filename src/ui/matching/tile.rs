//! What a display's tile says during a match.

use eframe::egui::Color32;

use super::eye;
use crate::app::activity::matching::{
    ByEye, ByMeter, Matching, Method, Pause, Reference, Tone, Trial,
};
use crate::engine::matching::{Matched, Stage};
use crate::matching::colour::mean;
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
    /// Its light in cd/m², and the grey that stands for that.
    pub(in crate::ui) light: Option<(f64, Color32)>,
}

/// A display this share off the mean is three quarters of the way to black or white. The scale is
/// fixed, so that an even wall looks even.
const FAR_OFF: f64 = 0.15;

fn shade(off_the_mean: f64) -> Color32 {
    Color32::from_gray((140.0 + 110.0 * (off_the_mean / FAR_OFF).tanh()).round() as u8)
}

fn light(readings: &Readings, shows_before: bool) -> Option<f64> {
    let after = readings.after.filter(|_| !shows_before);
    Some(after.or(readings.before)?.luminance)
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
            light: None,
        };
        if let Some(absence) = matching.left_out.of(key) {
            caption.say(Severity::Warning, icon::WARNING, "left out");
            caption.details.push(absence.word().into());
            return Some(caption);
        }
        let (trial, method) = matching.trying()?;
        let scope = &trial.found.scope;
        caption.add(eye::trims(trial, key, matching.shown));
        let mut trims = scope
            .trimmed
            .get(&key)
            .into_iter()
            .flat_map(crate::engine::matching::Trimmed::for_white);
        if trims.any(|it| trial.found.is_named(key, it)) {
            caption.say(Severity::Info, icon::UNREADABLE, "start value");
        }
        if scope.references.contains(&key) {
            caption.say(Severity::Info, icon::REFERENCE, "reference");
        } else if !scope.trimmed.contains_key(&key) {
            caption.word = "not in this match";
            return Some(caption);
        }
        match method {
            Method::Unchosen => {}
            Method::Eye(by_eye) => caption.by_eye(trial, by_eye, key),
            Method::Meter(by_meter) => caption.by_meter(view, by_meter, key),
            Method::Measured(matched, _) => caption.measured(trial, matched, key),
            Method::Surveyed(measured) => {
                caption.say(Severity::Info, icon::READ, "measured");
                caption.show_light(measured, key, false);
            }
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

    fn show_light(&mut self, matched: &Matched, key: DisplayKey, shows_before: bool) {
        self.details.clear();
        let Some(readings) = matched.readings.get(&key) else {
            return;
        };
        let all = matched.readings.values();
        let mean = mean(all.filter_map(|it| light(it, shows_before)));
        let Some((own, mean)) = light(readings, shows_before).zip(mean.filter(|it| *it > 0.0))
        else {
            return;
        };
        let off = own / mean - 1.0;
        self.light = Some((own, shade(off)));
        match readings.before {
            Some(before)
                if readings.after.is_some_and(|after| after != before) && !shows_before =>
            {
                self.add(format!("was {:.0}", before.luminance));
            }
            _ => self.add(format!("{:+.1}% from the mean", off * 100.0).replace('-', "−")),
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

    fn by_meter(&mut self, view: View, meter: &ByMeter, key: DisplayKey) {
        let readings = meter.so_far.readings.get(&key).copied().unwrap_or_default();
        self.show_light(&meter.so_far, key, false);
        let is_capped = matches!(
            meter.pause(),
            Some(Pause::Cap { .. } | Pause::Calibrating(_))
        );
        if meter.matcher.display() == Some(key) && !is_capped {
            match meter.matcher.stage() {
                _ if meter.pause().is_some() => {
                    self.say(Severity::Warning, icon::PROBE, "probe here");
                }
                Stage::Place(_) => self.say(Severity::Warning, icon::PROBE, "probe here"),
                Stage::Doubted { .. } => {
                    self.say(Severity::Warning, icon::WARNING, "measure again");
                }
                _ if meter.matcher.is_reading_levels(view.project()) => {
                    self.say(Severity::Info, icon::PROBE, "reading its levels");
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
        self.show_light(matched, key, trial.shows_before);
        self.add(eye::trims(trial, key, Tone::White));
        if matched.missed.contains(&key) {
            self.say(Severity::Warning, icon::WARNING, "short of the aim");
        } else if trial.found.scope.trimmed.contains_key(&key) {
            self.say(Severity::Good, icon::GOOD, "matched");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_even_wall_is_shaded_evenly_and_an_uneven_one_plainly_not() {
        let apart = |spread: f64| shade(spread / 2.0).r() - shade(-spread / 2.0).r();
        assert!(apart(0.01) <= 8 && apart(0.1) >= 60);
        assert!(shade(-1.0).r() > 20 && shade(50.0).r() < 255);
    }
}
