//! The promised figures. The rest of the solver, and readings, have a file each.

mod curves;
mod readings;
mod solver;

use super::Panel;
use super::rehearsal::{DIMMING, Figures, GAINS, TARGETS, rehearse};
use crate::sim::Optics;

fn assert_even_at_every_level(figures: &Figures) {
    for ((level, most), spread) in TARGETS.into_iter().zip(figures.by_level) {
        assert!(spread > 0.0 && spread <= most, "at {level}: {figures:?}");
    }
    assert!(figures.most_readings <= 16, "{figures:?}");
    assert_eq!((figures.most_visits, figures.troubled), (2, 0));
}

#[test]
fn a_thousand_walls_are_even_at_every_level() {
    let figures = rehearse(DIMMING, Optics::seeded, 0..1000);
    assert_even_at_every_level(&figures);
    assert!(figures.lost <= 0.04, "{figures:?}");
}

#[test]
fn so_are_a_thousand_whose_panels_follow_no_power_law() {
    let figures = rehearse(DIMMING, Optics::bent, 0..1000);
    assert_even_at_every_level(&figures);
    assert!(figures.lost <= 0.04, "{figures:?}");
}

#[test]
fn so_are_walls_whose_gains_are_trimmed_as_well() {
    let both = Panel {
        gains: GAINS.gains,
        ..DIMMING
    };
    let figures = rehearse(both, Optics::seeded, 0..100);
    assert_even_at_every_level(&figures);
    assert!(figures.white <= 0.002, "{figures:?}");
}

#[test]
fn a_thousand_walls_are_matched_by_gains() {
    let figures = rehearse(GAINS, Optics::seeded, 0..1000);
    assert!(figures.spread <= 0.03, "{figures:?}");
    assert!(figures.white <= 0.002, "{figures:?}");
    assert!(figures.lost <= 0.25, "{figures:?}");
    assert!(figures.most_readings <= 10, "{figures:?}");
    assert!(figures.median_readings <= 4, "{figures:?}");
    assert_eq!((figures.most_visits, figures.troubled), (2, 0));
}
