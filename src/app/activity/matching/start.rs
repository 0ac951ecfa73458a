//! The values to start from, for trims that their displays do not report.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::app::Workspace;
use crate::model::{Setting, Value};
use crate::project::DisplayKey;

/// Of its range. No manual gives a factory value, and a backlight seldom runs at its top.
const USUAL_LIGHT: f64 = 0.8;
/// The middle of a gain's range leaves the colour alone.
const USUAL_GAIN: f64 = 0.5;

#[derive(Clone, Debug)]
pub(crate) struct Start {
    offers: BTreeMap<(DisplayKey, Arc<str>), f64>,
    /// Every offer is a value that this program has written.
    pub(crate) is_as_written: bool,
    /// As the user has it. Empty stands for each trim's own offer.
    pub(crate) text: String,
}

#[derive(Debug, thiserror::Error)]
#[error("\"{0}\" is no value to start from. Give a number, as in 80.")]
pub(super) struct NotANumber(String);

fn last_written(workspace: &Workspace, key: DisplayKey, trim: &Setting) -> Option<f64> {
    let known = workspace.site.engine.live.known(key, &trim.name);
    let value = known.map(|known| &known.value);
    value
        .or(workspace.project().matched(key, trim))
        .and_then(Value::number)
}

fn usual(workspace: &Workspace, key: DisplayKey, trim: &Setting) -> Option<f64> {
    let light = workspace.project().model_of(key)?.trims.light.as_ref();
    let is_light = light.is_some_and(|light| light.name == trim.name);
    let share = if is_light { USUAL_LIGHT } else { USUAL_GAIN };
    let range = trim.range()?;
    let (least, most) = (range.min.get(), range.max.get());
    range.nearest(least + (most - least) * share).number()
}

impl Start {
    pub(super) fn offer(workspace: &Workspace, trims: &[(DisplayKey, Arc<Setting>)]) -> Self {
        let mut start = Self {
            offers: BTreeMap::new(),
            is_as_written: true,
            text: String::new(),
        };
        for (key, trim) in trims {
            let written = last_written(workspace, *key, trim);
            start.is_as_written &= written.is_some();
            if let Some(offer) = written.or_else(|| usual(workspace, *key, trim)) {
                start.offers.insert((*key, trim.name.clone()), offer);
            }
        }
        let (least, most) = start.span();
        if least >= most {
            start.text = least.to_string();
        }
        start
    }

    fn span(&self) -> (f64, f64) {
        let widen = |(least, most): (f64, f64), it: &f64| (least.min(*it), most.max(*it));
        self.offers.values().fold((f64::MAX, f64::MIN), widen)
    }

    /// What an empty field stands for.
    pub(crate) fn hint(&self) -> String {
        match self.span() {
            (least, most) if least < most => format!("Each its own, {least}-{most}"),
            (least, _) => least.to_string(),
        }
    }

    pub(crate) fn displays(&self) -> Vec<DisplayKey> {
        let mut displays: Vec<DisplayKey> = self.offers.keys().map(|(key, _)| *key).collect();
        displays.dedup();
        displays
    }

    fn typed(&self) -> Result<Option<f64>, NotANumber> {
        let text = self.text.trim();
        if text.is_empty() {
            return Ok(None);
        }
        let number = text.replace(',', ".").parse().ok();
        let number = number.filter(|it: &f64| it.is_finite());
        number.map(Some).ok_or_else(|| NotANumber(text.into()))
    }

    pub(super) fn check(&self) -> Result<(), NotANumber> {
        self.typed().map(drop)
    }

    /// `None` for a trim that the user was not asked about.
    pub(super) fn value(&self, key: DisplayKey, trim: &Setting) -> Option<f64> {
        let offer = *self.offers.get(&(key, trim.name.clone()))?;
        Some(self.typed().ok()?.unwrap_or(offer))
    }
}
