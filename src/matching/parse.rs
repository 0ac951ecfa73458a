//! A reading as a person types or pastes it, or as a meter prints it.

use super::colour::from_xyz;
use super::doubt::BLACK;
use crate::project::matching::{BadReading, Chromaticity, Reading};

const FORMS: &str =
    "Give cd/m², as in 412.5, or Y x y, as in 412.5 0.313 0.329, or spotread's result.";
/// What may stand beside the numbers. Longer ones come first, so that none leaves a tail.
const UNITS: [&str; 7] = [
    "cd/m^2", "cd/m²", "cd/m2", "cd/㎡", "nits", "nit", "candelas",
];
const LIGHT_LABELS: [&str; 5] = ["yxy", "luminance", "lv", "l", "y"];

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum NotAReading {
    #[error("There is no reading. {FORMS}")]
    Empty,
    #[error("\"{0}\" is not a reading. {FORMS}")]
    Form(String),
    #[error("There are {0} readings. Give one.")]
    Several(usize),
    #[error("\"{0}\" could be a decimal or thousands. Use a decimal point, or no mark at all.")]
    Thousands(String),
    #[error(transparent)]
    Impossible(#[from] BadReading),
}

fn not_a_reading(line: &str) -> NotAReading {
    let shown = line.trim().chars().filter(|c| !c.is_control());
    NotAReading::Form(shown.take(80).collect())
}

/// Where there is a decimal point, a comma parts numbers. Otherwise it is the decimal mark.
fn words(text: &str) -> Vec<&str> {
    let has_point = text.contains('.');
    let parts = |c: char| c.is_whitespace() || ";=:".contains(c) || (has_point && c == ',');
    let words = text.split(parts).map(|word| word.trim_end_matches(','));
    words.filter(|word| !word.is_empty()).collect()
}

fn number(word: &str) -> Option<f64> {
    let number: f64 = word.replace(',', ".").parse().ok()?;
    number.is_finite().then_some(number)
}

/// 1,250 is as likely 1250 as 1.25. With three digits before the comma it is too much for thousands.
fn may_be_thousands(word: &str) -> bool {
    word.split_once(',').is_some_and(|(whole, rest)| {
        (1..=2).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
    })
}

/// The three numbers that follow `label`.
fn three_after(line: &str, label: &str) -> Option<[f64; 3]> {
    let (_, rest) = line.split_once(label)?;
    match words(rest)[..] {
        [a, b, c, ..] => Some([number(a)?, number(b)?, number(c)?]),
        _ => None,
    }
}

fn from_yxy([luminance, x, y]: [f64; 3]) -> Reading {
    Reading {
        luminance,
        white: Some(Chromaticity { x, y }),
    }
}

/// Without `-x`, spotread gives XYZ and Lab.
fn of_spotread(line: &str) -> Option<Reading> {
    let yxy = three_after(line, "Yxy:").map(from_yxy);
    yxy.or_else(|| three_after(line, "XYZ:").map(from_xyz))
}

fn of_numbers(line: &str) -> Result<Reading, NotAReading> {
    let mut text = line.to_lowercase();
    for unit in UNITS {
        text = text.replace(unit, " ");
    }
    let words = words(&text);
    let unlabelled = match &words[..] {
        [label, rest @ ..] if LIGHT_LABELS.contains(label) => rest,
        all => all,
    };
    let (light, white) = match *unlabelled {
        [light] => (light, None),
        [light, x, y] | [light, "x", x, "y", y] => (light, Some([x, y])),
        _ => return Err(not_a_reading(line)),
    };
    let parse = |word| number(word).ok_or_else(|| not_a_reading(line));
    let luminance = parse(light)?;
    match white {
        Some([x, y]) => Ok(from_yxy([luminance, parse(x)?, parse(y)?])),
        None if may_be_thousands(light) => Err(NotAReading::Thousands(light.into())),
        None => Ok(Reading {
            luminance,
            white: None,
        }),
    }
}

/// Takes cd/m², Y x y, or a line of `spotread`, alone or among lines that hold no reading.
pub(crate) fn parse_reading(text: &str) -> Result<Reading, NotAReading> {
    let lines = text.trim_start_matches('\u{feff}').split(['\n', '\r']);
    let lines: Vec<&str> = lines.filter(|line| !line.trim().is_empty()).collect();
    let last = lines.last().ok_or(NotAReading::Empty)?;
    let mut readings: Vec<Reading> = lines.iter().filter_map(|it| of_spotread(it)).collect();
    if readings.is_empty() {
        readings.extend(lines.iter().filter_map(|line| of_numbers(line).ok()));
    }
    let mut reading = match readings[..] {
        [] => of_numbers(last)?,
        [one] => one,
        _ => return Err(NotAReading::Several(readings.len())),
    };
    // In the dark a meter's colour is noise, and its luminance can dip below zero.
    if reading.luminance.abs() < BLACK {
        reading.luminance = reading.luminance.max(0.0);
        reading.white = None;
    }
    reading.check()?;
    Ok(reading)
}
