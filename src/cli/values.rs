//! Reads the values of flags. Clap puts the flag and what was typed before each error.

use std::ops::RangeInclusive;
use std::time::Duration;

use crate::matching::parse_reading;
use crate::model::check_baud;
use crate::wall::Gap;

#[derive(Debug, thiserror::Error)]
pub(super) enum BadValue {
    #[error("Write a whole number, as in 9600 or 19200.")]
    Baud,
    #[error(transparent)]
    BaudRange(#[from] crate::model::Error),
    #[error("Write whole milliseconds, {}-{}.", .0.start(), .0.end())]
    Milliseconds(RangeInclusive<u32>),
    #[error("Write a number of seconds, 0-3600.")]
    Seconds,
    #[error("Write the gap as two whole numbers in the model's range, as in 3,5.")]
    Gap,
    #[error("Write the light in cd/m², 10 or more, as in 350.")]
    Candelas,
}

pub(super) fn baud(text: &str) -> Result<u32, BadValue> {
    let number = text.trim().parse().map_err(|_| BadValue::Baud)?;
    Ok(check_baud(number)?)
}

pub(super) fn milliseconds(
    range: RangeInclusive<u32>,
) -> impl Fn(&str) -> Result<u64, BadValue> + Clone {
    move |text| match text.trim().parse::<u32>() {
        Ok(number) if range.contains(&number) => Ok(number.into()),
        _ => Err(BadValue::Milliseconds(range.clone())),
    }
}

pub(super) fn seconds(text: &str) -> Result<Duration, BadValue> {
    match text.trim().replace(',', ".").parse() {
        Ok(seconds @ 0.0..=3600.0) => Ok(Duration::from_secs_f64(seconds)),
        _ => Err(BadValue::Seconds),
    }
}

pub(super) fn candelas(text: &str) -> Result<f64, BadValue> {
    match parse_reading(text) {
        Ok(reading) if reading.white.is_none() && reading.luminance >= 10.0 => {
            Ok(reading.luminance)
        }
        _ => Err(BadValue::Candelas),
    }
}

pub(super) fn gap(text: &str) -> Result<Gap, BadValue> {
    let (x, y) = text.split_once(',').ok_or(BadValue::Gap)?;
    let number = |text: &str| text.trim().parse().map_err(|_| BadValue::Gap);
    Ok(Gap {
        x: number(x)?,
        y: number(y)?,
    })
}
