//! The last match of the panels, as the project file holds it.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::model::{Model, Value};
use crate::project::curve::{BadCurve, Curve, Response, Span};
use crate::project::matching::{Chromaticity, Match, Reading};
use crate::text::{Flaw, Pairs};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Match")]
pub(super) struct MatchEntry {
    taken: jiff::Timestamp,
    #[serde(skip_serializing_if = "Option::is_none")]
    input: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Reading")]
pub(super) struct ReadingEntry {
    luminance: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    x: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    y: Option<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Curve", rename_all = "snake_case")]
pub(super) enum CurveEntry {
    ByEye {
        level: u8,
        dimming: f64,
    },
    /// `light` has pairs of dimming and cd/m².
    Measured {
        lowest: f64,
        highest: f64,
        light: Vec<(f64, f64)>,
    },
}

impl From<&Curve> for CurveEntry {
    fn from(curve: &Curve) -> Self {
        match curve {
            &Curve::ByEye { level, dimming } => Self::ByEye { level, dimming },
            Curve::Measured(it) => Self::Measured {
                lowest: it.span.lowest,
                highest: it.span.highest,
                light: it.response.points().to_vec(),
            },
        }
    }
}

impl CurveEntry {
    pub(super) fn into_curve(self) -> Result<Curve, BadCurve> {
        match self {
            Self::ByEye { level, dimming } => Ok(Curve::ByEye { level, dimming }),
            Self::Measured {
                lowest,
                highest,
                light,
            } => Curve::measured(Response::new(light)?, Span { lowest, highest }),
        }
    }
}

impl From<MatchEntry> for Match {
    fn from(entry: MatchEntry) -> Self {
        Self {
            taken: entry.taken,
            input: entry.input,
        }
    }
}

impl From<&Match> for MatchEntry {
    fn from(record: &Match) -> Self {
        Self {
            taken: record.taken,
            input: record.input.clone(),
        }
    }
}

impl From<Reading> for ReadingEntry {
    fn from(reading: Reading) -> Self {
        Self {
            luminance: reading.luminance,
            x: reading.white.map(|white| white.x),
            y: reading.white.map(|white| white.y),
        }
    }
}

impl ReadingEntry {
    pub(super) fn into_reading(self, field: &'static str) -> Result<Reading, Flaw> {
        let white = match (self.x, self.y) {
            (Some(x), Some(y)) => Some(Chromaticity { x, y }),
            (None, None) => None,
            _ => return Err(Flaw::at(field, "Give a reading both x and y, or neither.")),
        };
        Ok(Reading {
            luminance: self.luminance,
            white,
        })
    }
}

pub(super) fn matched_values(
    pairs: &Pairs,
    model: &Model,
) -> Result<BTreeMap<Arc<str>, Value>, Flaw> {
    let mut values = BTreeMap::new();
    for (name, text) in &pairs.0 {
        let flaw = |cause| Flaw::at_key("matched", name, cause);
        let setting = model
            .setting(name)
            .map_or_else(|| model.find_setting(name), Ok)
            .map_err(flaw)?;
        let value = setting.parse(text).map_err(flaw)?;
        if values.insert(setting.name.clone(), value).is_some() {
            let cause = format!("\"{name}\" is there twice. Remove one.");
            return Err(Flaw::at_key("matched", name, cause));
        }
    }
    Ok(values)
}
