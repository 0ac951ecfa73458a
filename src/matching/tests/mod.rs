//! The promised figures. The rest of the solver, and readings, have a file each.

mod readings;
mod solver;

use super::rehearsal::{DIMMING, GAINS, rehearse};

#[test]
fn a_thousand_walls_are_matched_by_dimming() {
    let figures = rehearse(DIMMING, 0..1000);
    assert!(figures.spread <= 0.03, "{figures:?}");
    assert!(figures.lost <= 0.04, "{figures:?}");
    assert!(figures.most_readings <= 10, "{figures:?}");
    assert!(figures.median_readings <= 4, "{figures:?}");
    assert_eq!((figures.most_visits, figures.troubled), (2, 0));
}

#[test]
fn a_thousand_walls_are_matched_by_gains() {
    let figures = rehearse(GAINS, 0..1000);
    assert!(figures.spread <= 0.03, "{figures:?}");
    assert!(figures.white <= 0.002, "{figures:?}");
    assert!(figures.lost <= 0.25, "{figures:?}");
    assert!(figures.most_readings <= 10, "{figures:?}");
    assert!(figures.median_readings <= 4, "{figures:?}");
    assert_eq!((figures.most_visits, figures.troubled), (2, 0));
}
