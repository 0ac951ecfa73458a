//! How well the solver matches a thousand simulated walls.

use super::{Measurement, Row};
use crate::matching::Panel;
use crate::matching::rehearsal::{DIMMING, GAINS, TARGETS, rehearse};
use crate::sim::Optics;

pub(super) const ALL: &[Measurement] = &[
    ("match-dimming", || {
        Ok(rows("dimming", DIMMING, Optics::seeded))
    }),
    ("match-bent", || {
        Ok(rows(
            "dimming that follows no power law",
            DIMMING,
            Optics::bent,
        ))
    }),
    ("match-gains", || Ok(rows("gains", GAINS, Optics::seeded))),
];

fn rows(by: &str, panel: Panel, optics: fn(u64) -> Optics) -> Vec<Row> {
    let figures = rehearse(panel, optics, 0..1000);
    let work = |what: &str| format!("Match 1,000 walls by {by}: {what}");
    let kept = 1.0 - figures.lost;
    let least_kept = if panel.gains.is_some() { 0.75 } else { 0.96 };
    let (readings, are_few) = match panel.sweep {
        Some(_) => ("16, 2 visits", figures.most_readings <= 16),
        None => (
            "10, median 4, 2 visits",
            figures.most_readings <= 10 && figures.median_readings <= 4,
        ),
    };
    let mut rows = vec![
        Row::new(
            work("worst spread"),
            format!("{:.2}%", figures.spread * 100.0),
            "3%",
            figures.spread <= 0.03 && figures.troubled == 0,
        ),
        Row::new(
            work("least light kept"),
            format!("{:.1}%", kept * 100.0),
            format!("{:.0}%", least_kept * 100.0),
            kept >= least_kept,
        ),
        Row::new(
            work("readings a display"),
            format!(
                "at most {}, median {}, in {} visits",
                figures.most_readings, figures.median_readings, figures.most_visits
            ),
            readings,
            are_few && figures.most_visits <= 2,
        ),
    ];
    if panel.sweep.is_some() {
        let dimmed = TARGETS.into_iter().zip(figures.by_level).skip(1);
        rows.extend(dimmed.map(|((level, most), spread)| {
            Row::new(
                work(&format!("worst spread at level {level}")),
                format!("{:.2}%", spread * 100.0),
                format!("{:.0}%", most * 100.0),
                spread <= most,
            )
        }));
    }
    if panel.gains.is_some() {
        rows.push(Row::new(
            work("worst white, Δu′v′"),
            format!("{:.4}", figures.white),
            "0.002",
            figures.white <= 0.002,
        ));
    }
    rows
}
