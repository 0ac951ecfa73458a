//! What a match makes of each display's matched dimming and curve.

use std::collections::BTreeMap;

use super::Matched;
use crate::matching::colour::mean;
use crate::model::{Role, Setting, Value};
use crate::project::curve::{Curve, Response, Span};
use crate::project::level::{Dimmed, Level};
use crate::project::{Display, DisplayKey, Project};

/// A trimmed display, and the dimming that the match leaves it with.
struct Left<'a> {
    key: DisplayKey,
    setting: &'a Setting,
    value: &'a Value,
    dimming: f64,
}

fn response(display: &Display) -> Option<&Response> {
    match &display.curve {
        Some(Curve::Measured(measured)) => Some(&measured.response),
        Some(Curve::ByEye { .. }) | None => None,
    }
}

impl Matched {
    /// Stores the dimming, and returns the level that the wall is then at.
    pub(super) fn store_balance(&self, project: &mut Project) -> u8 {
        let before = project.clone();
        let left = self.values.iter().filter_map(|(&key, values)| {
            let setting = before.link(key.link)?.config.model.role(Role::Dimming)?;
            let value = values.get(&setting.name)?;
            Some(Left {
                key,
                setting,
                value,
                dimming: value.number()?,
            })
        });
        let left: Vec<Left> = left.collect();
        if self.references.is_empty() {
            self.store_as_full(&before, project, &left);
            return 100;
        }
        let others = before.dimmed(self.others.iter().map(|(key, _)| *key), |key, _| {
            let own = self.others.iter().find(|(of, _)| *of == key);
            own.map(|(_, value)| value)
        });
        self.store_beside(project, &left, &others)
    }

    /// What the displays show becomes their level 100.
    fn store_as_full(&self, before: &Project, project: &mut Project, left: &[Left]) {
        let is_same = |it: &Left| before.matched(it.key, it.setting) == Some(it.value);
        // The eye has changed only gains, perhaps another input's, which scale every level alike.
        if self.readings.is_empty() && self.low.is_none() && left.iter().all(is_same) {
            return;
        }
        let mut curves = self.curves(before, left);
        for it in left {
            if let Some(display) = project.display_mut(it.key) {
                display
                    .matched
                    .insert(it.setting.name.clone(), it.value.clone());
                display.curve = curves.remove(&it.key);
            }
        }
    }

    fn curves(&self, before: &Project, left: &[Left]) -> BTreeMap<DisplayKey, Curve> {
        if let Some((level, low)) = &self.low {
            let by_eye = |it: &Left| {
                let dimming = low.get(&it.key)?.min(it.dimming).max(0.0);
                let level = *level;
                Some((it.key, Curve::ByEye { level, dimming }))
            };
            return left.iter().filter_map(by_eye).collect();
        }
        let common = self.aim.map(|aim| aim.luminance);
        let common = common.or(self.after().map(|it| it.mean));
        let panel = |it: &Left| {
            let (response, highest) = if let Some(common) = common {
                (self.responses.get(&it.key)?, common)
            } else {
                // The eye says which lights are alike, and the last meter how each panel dims.
                let response = response(before.display(it.key)?)?;
                (response, response.light_at(it.dimming))
            };
            Some((it.key, (response, highest)))
        };
        let (keys, panels): (Vec<DisplayKey>, Vec<_>) = left.iter().filter_map(panel).unzip();
        let curves = keys.into_iter().zip(Curve::shared(&panels));
        curves
            .filter_map(|(key, curve)| Some((key, curve?)))
            .collect()
    }

    /// What the displays show is right for the level that the `others` are at.
    fn store_beside(&self, project: &mut Project, left: &[Left], others: &[Dimmed]) -> u8 {
        let (balanced, unbalanced): (Vec<Dimmed>, Vec<Dimmed>) = others
            .iter()
            .partition(|it| it.display.has_balance(it.setting));
        let mut references = balanced.clone();
        references.retain(|it| self.references.contains(&it.key));
        let of_all = Level::of(&balanced).map(|level| level.percent());
        // They are what it was matched to, even if they have left the wall's level.
        let level = of_all.filter(|level| references.iter().all(|it| it.is_at(*level)));
        let level = level.or_else(|| Some(Level::of(&references)?.percent()));
        let has_curves = references.iter().any(|it| it.display.curve.is_some());
        for it in left {
            let Some(display) = project.display_mut(it.key) else {
                continue;
            };
            if !(has_curves && self.readings.is_empty()) {
                display.matched.remove(&it.setting.name);
                display.curve = None;
            }
            if let Some((range, (full, curve))) = it.setting.range().zip(
                self.on_their_span(it, &references)
                    .or_else(|| like_theirs(it, &references)),
            ) {
                let is_full = level == Some(100);
                let full = range.nearest(if is_full { it.dimming } else { full });
                display.matched.insert(it.setting.name.clone(), full);
                display.curve = Some(curve);
            }
        }
        let own = left.iter().map(|it| (it.key, it.setting, it.value));
        let rest = unbalanced.iter().map(|it| (it.key, it.setting, it.value));
        if level.is_none() && !left.is_empty() && !others.is_empty() {
            let held = own.clone().chain(rest.clone());
            let held: Vec<_> = held.map(|(key, _, value)| (key, value.clone())).collect();
            if let Some(level) = project.keep_balance(&held) {
                return level;
            }
        }
        let level = level.unwrap_or(100);
        for (key, setting, value) in own.chain(rest.filter(|_| !left.is_empty())) {
            if let Some(display) = project.display_mut(key) {
                display.balance_at(setting, level, value);
            }
        }
        level
    }

    /// The matched dimming and the curve that follow the references', as bright as those are today.
    fn on_their_span(&self, left: &Left, references: &[Dimmed]) -> Option<(f64, Curve)> {
        let own = self.responses.get(&left.key)?;
        let today = |it: &Dimmed| {
            let Some(Curve::Measured(measured)) = &it.display.curve else {
                return None;
            };
            let read = self.readings.get(&it.key)?.before?.luminance;
            let then = measured.response.light_at(it.value.number()?);
            Some(measured.span.scaled(read / then))
        };
        let spans: Vec<Span> = references.iter().filter_map(today).collect();
        let span = Span {
            lowest: mean(spans.iter().map(|it| it.lowest))?,
            highest: mean(spans.iter().map(|it| it.highest))?,
        };
        let curve = Curve::measured(own.clone(), span.rounded()).ok()?;
        Some((own.dimming_for(span.highest), curve))
    }
}

/// A reference's matched dimming and curve by eye, in proportion.
fn like_theirs(left: &Left, references: &[Dimmed]) -> Option<(f64, Curve)> {
    references.iter().find_map(|it| {
        let Some(Curve::ByEye { level, dimming }) = it.display.curve else {
            return None;
        };
        let by = left.dimming / it.value.number().filter(|held| *held > 0.0)?;
        let full = it.display.matched.get(&it.setting.name)?.number()? * by;
        let full = left.setting.range()?.nearest(full).number()?;
        let dimming = (dimming * by).round().min(full).max(0.0);
        Some((full, Curve::ByEye { level, dimming }))
    })
}
