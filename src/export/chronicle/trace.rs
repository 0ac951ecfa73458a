//! The power and the heat of some displays, from their samples.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Duration;

use jiff::civil::Date;

use super::Axis;
use crate::store::Period;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Heat {
    pub(crate) span: Range<f32>,
    /// Of the coolest and the warmest display, each at its highest.
    pub(crate) coolest: f64,
    pub(crate) warmest: f64,
    /// The warmest.
    pub(crate) display: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Trace {
    /// For what share of each stretch any display was on. What is not known has no stretch.
    pub(crate) power: Vec<(Range<f32>, f32)>,
    pub(crate) time_on: Duration,
    pub(crate) heat: Vec<Heat>,
}

/// How long the displays were on, and how long anything is known of that. One that is dead takes
/// nothing away.
fn power(period: &Period, columns: &Range<usize>) -> Option<(Duration, Duration)> {
    let tallies = period.tallies[columns.clone()].iter().flatten();
    let times = tallies.map(|it| (it.time_on(), it.time_on() + it.time_off()));
    times
        .reduce(|a, b| (a.0.max(b.0), a.1.max(b.1)))
        .filter(|(_, known)| !known.is_zero())
}

impl Trace {
    pub(super) fn of(
        periods: &[Period],
        columns: &Range<usize>,
        labels: &[String],
        axis: &Axis,
    ) -> Self {
        let mut trace = Self::default();
        for (at, period) in periods.iter().enumerate() {
            let end = period
                .start
                .checked_add(period.span)
                .unwrap_or(period.start);
            let end = periods.get(at + 1).map_or(end, |next| end.min(next.start));
            let span = axis.place(period.start)..axis.place(end);
            if span.is_empty() {
                continue;
            }
            if let Some((on, known)) = power(period, columns) {
                trace.time_on += on;
                let share = on.div_duration_f32(known);
                match trace.power.last_mut() {
                    Some((last, own))
                        if last.end >= span.start && own.total_cmp(&share).is_eq() =>
                    {
                        last.end = span.end;
                    }
                    _ => trace.power.push((span.clone(), share)),
                }
            }
            let readings = columns
                .clone()
                .filter_map(|at| Some((period.tallies[at]?.highest_celsius()?, at)));
            if let Some((warmest, at)) = readings.clone().max_by(|a, b| a.0.total_cmp(&b.0)) {
                trace.heat.push(Heat {
                    span,
                    coolest: readings.map(|it| it.0).fold(warmest, f64::min),
                    warmest,
                    display: labels[at].clone(),
                });
            }
        }
        trace
    }

    pub(crate) fn peak(&self) -> Option<&Heat> {
        self.heat
            .iter()
            .max_by(|a, b| a.warmest.total_cmp(&b.warmest))
    }

    /// The readings, cut wherever some are missing.
    pub(crate) fn heat_runs(&self) -> impl Iterator<Item = &[Heat]> {
        self.heat.chunk_by(|a, b| a.span.end >= b.span.start)
    }

    /// Round numbers that hold every reading, in the unit that `degrees` gives.
    pub(crate) fn heat_scale(&self, degrees: impl Fn(f64) -> f64) -> Option<Range<f64>> {
        let lowest = self.heat.iter().map(|it| it.coolest).reduce(f64::min)?;
        let tens = |celsius| (degrees(celsius) / 10.0).floor() * 10.0;
        Some(tens(lowest)..tens(self.peak()?.warmest) + 10.0)
    }
}

/// For the whole days of `axis`, and for its last.
pub(super) fn hours_on(
    periods: &[Period],
    columns: &Range<usize>,
    axis: &Axis,
) -> Vec<(Date, Option<f32>)> {
    let mut days: BTreeMap<Date, Option<f32>> =
        axis.dates().skip(1).map(|date| (date, None)).collect();
    for period in periods {
        // By its middle, since the old ones are days of UTC.
        let middle = period
            .start
            .checked_add(period.span / 2)
            .unwrap_or(period.start);
        if let Some(day) = days.get_mut(&axis.date(middle))
            && let Some((on, _)) = power(period, columns)
        {
            *day.get_or_insert(0.0) += on.as_secs_f32() / 3600.0;
        }
    }
    days.into_iter().collect()
}
