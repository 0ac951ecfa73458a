//! How well the solver matches a thousand simulated walls.

use super::{Measurement, Row};
use crate::matching::Panel;
use crate::matching::rehearsal::{DIMMING, GAINS, rehearse};

pub(super) const ALL: &[Measurement] = &[
    ("match-dimming", || Ok(rows("dimming", DIMMING, 0.96))),
    ("match-gains", || Ok(rows("gains", GAINS, 0.75))),
];

fn rows(by: &str, panel: Panel, least_kept: f64) -> Vec<Row> {
    let figures = rehearse(panel, 0..1000);
    let work = |what: &str| format!("Match 1,000 walls by {by}: {what}");
    let kept = 1.0 - figures.lost;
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
            "10, median 4, 2 visits",
            figures.most_readings <= 10 && figures.median_readings <= 4 && figures.most_visits <= 2,
        ),
    ];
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
