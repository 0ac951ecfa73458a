//! A model file's `light_trim` and `white_trims`, and the checks that turn them into [`Trims`].

use std::sync::Arc;

use serde::Deserialize;

use super::Mistake;
use crate::model::{Role, Setting, Trims, WhiteTrim};
use crate::text::Flaw;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "WhiteTrim")]
pub(super) struct WhiteRow {
    input: Option<String>,
    gains: [String; 3],
    offsets: Option<[String; 3]>,
}

/// A trim is read before it is changed, so that it can be put back.
fn can_trim(setting: &Setting) -> bool {
    setting.is_readable() && setting.is_writable() && setting.range().is_some()
}

fn trim(settings: &[Arc<Setting>], name: &str) -> Result<Arc<Setting>, Mistake> {
    let setting = settings.iter().find(|setting| setting.is_named(name));
    match setting {
        Some(it) if it.is_of_the_wall() || it.is(Role::ShutdownTemperature) => {
            Err(Mistake::NotOfThePicture(name.into()))
        }
        Some(it) if can_trim(it) => Ok(it.clone()),
        _ => Err(Mistake::CannotTrim(name.into())),
    }
}

fn colours(settings: &[Arc<Setting>], names: &[String; 3]) -> Result<[Arc<Setting>; 3], Mistake> {
    let [red, green, blue] = names;
    if red == green || green == blue || blue == red {
        return Err(Mistake::ColourTwice);
    }
    Ok([
        trim(settings, red)?,
        trim(settings, green)?,
        trim(settings, blue)?,
    ])
}

impl WhiteRow {
    fn build(&self, settings: &[Arc<Setting>]) -> Result<WhiteTrim, Flaw> {
        let input = |name: &String| {
            let inputs = settings.iter().filter(|it| it.is(Role::Input));
            let mut choices = inputs.flat_map(|it| it.choices());
            match choices.find(|choice| *choice.name == **name) {
                Some(choice) => Ok(choice.name.clone()),
                None => Err(Flaw::at("input", Mistake::NoInput(name.clone()))),
            }
        };
        let offsets = self.offsets.as_ref().map(|names| colours(settings, names));
        Ok(WhiteTrim {
            input: self.input.as_ref().map(input).transpose()?,
            gains: colours(settings, &self.gains).map_err(|cause| Flaw::at("gains", cause))?,
            offsets: offsets
                .transpose()
                .map_err(|cause| Flaw::at("offsets", cause))?,
        })
    }
}

pub(super) fn build(
    light: Option<&str>,
    rows: &[WhiteRow],
    settings: &[Arc<Setting>],
) -> Result<Trims, Flaw> {
    let light = match light {
        Some(name) => Some(trim(settings, name).map_err(|cause| Flaw::at("light_trim", cause))?),
        // The files of the first release name no trim.
        None => settings
            .iter()
            .find(|setting| setting.is(Role::Dimming) && can_trim(setting))
            .cloned(),
    };
    let mut white: Vec<WhiteTrim> = Vec::new();
    for (at, row) in rows.iter().enumerate() {
        let in_row = |flaw: Flaw| flaw.within("white_trims", at);
        let new = row.build(settings).map_err(in_row)?;
        let overlaps =
            |old: &WhiteTrim| old.input.is_none() || new.input.is_none() || old.input == new.input;
        if white.iter().any(overlaps) {
            return Err(in_row(Flaw::at("gains", Mistake::TrimTwice)));
        }
        let is_the_light = |gain: &Arc<Setting>| light.iter().any(|it| it.name == gain.name);
        if new.gains.iter().any(is_the_light) {
            return Err(in_row(Flaw::at("gains", Mistake::LightIsAGain)));
        }
        white.push(new);
    }
    Ok(Trims { light, white })
}
