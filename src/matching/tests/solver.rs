//! The solver on panels that are not the usual ones, and under a probe that is not where it should be.

use crate::matching::panel::Position;
use crate::matching::rehearsal::{self, GAINS, light};
use crate::matching::{Doubt, Evenness, Extent, Goal, Knob, Next, Panel, Pass, Solver};
use crate::project::matching::Reading;
use crate::sim::Optics;

/// With no curve to read, as where the light trim is not the dimming.
const DIMMING: Panel = Panel {
    sweep: None,
    ..rehearsal::DIMMING
};

fn usual(at: usize, position: Position) -> Reading {
    light(&Optics::seeded(at as u64), position).into()
}

pub(super) fn plain(luminance: f64) -> Reading {
    Reading {
        luminance,
        white: None,
    }
}

/// Reads until the solver wants something else, and gives the panels that it asked for.
pub(super) fn run(
    solver: &mut Solver,
    mut meter: impl FnMut(&Solver, usize) -> Reading,
) -> Vec<usize> {
    let mut asked = Vec::new();
    while let Next::Read(at) = solver.next() {
        asked.push(at);
        assert!(asked.len() < 200);
        solver.take(meter(solver, at));
    }
    asked
}

fn honest(solver: &Solver, at: usize) -> Reading {
    usual(at, solver.position(at))
}

fn truth(solver: &Solver, panels: usize) -> Evenness {
    Evenness::of((0..panels).map(|at| honest(solver, at))).unwrap()
}

pub(super) fn doubt(solver: &Solver) -> Option<(usize, Doubt)> {
    match solver.next() {
        Next::Doubted(at, doubt, _) => Some((at, doubt)),
        _ => None,
    }
}

#[test]
fn the_second_pass_goes_back_the_way_it_came_and_skips_what_is_right() {
    let mut solver = Solver::new([DIMMING; 4], Goal::Brightest);
    let mut asked = run(&mut solver, |solver, at| {
        plain([5.5, 5.0, 5.01, 6.0][at] * solver.position(at).light.unwrap())
    });
    asked.dedup();
    assert_eq!(asked, [0, 1, 2, 3, 0]);
    let dimming = [0, 1, 2, 3].map(|at| solver.position(at).light.unwrap() as u8);
    assert_eq!(dimming, [73, 80, 80, 67]);
}

#[test]
fn curves_that_the_simulator_does_not_have_are_followed_too() {
    let curves: [fn(f64) -> f64; 5] = [
        |share| share.powf(2.6),
        f64::sqrt,
        |share| 0.5 + 0.5 * share,
        |share| (4.0 * share).exp(),
        |share| 1.0 / (1.0 + (4.0 - 8.0 * share).exp()),
    ];
    for curve in curves {
        let emit =
            |at: usize, dimming: f64| [400.0, 520.0][at] * curve(dimming / 100.0) / curve(0.8);
        let mut solver = Solver::new([DIMMING; 2], Goal::Brightest);
        let asked = run(&mut solver, |it, at| {
            plain(emit(at, it.position(at).light.unwrap()))
        });
        let error = |dimming: f64| (emit(1, dimming) / 400.0).ln().abs();
        let best = (0..=100).map(|it| error(it.into())).fold(1.0, f64::min);
        assert_eq!(solver.next(), Next::Done);
        assert!(error(solver.position(1).light.unwrap()) <= best.max(0.007));
        assert!(asked.len() <= 9, "{asked:?}");
    }
}

#[test]
fn no_gain_is_ever_tried_above_where_it_was_found() {
    let mut solver = Solver::new([GAINS; 30], Goal::Brightest);
    run(&mut solver, |solver, at| {
        assert!(
            solver
                .position(at)
                .gains
                .unwrap()
                .iter()
                .all(|it| *it <= 128.0)
        );
        honest(solver, at)
    });
    assert_eq!(solver.next(), Next::Done);
}

#[test]
fn a_meter_with_no_colour_moves_the_gains_together() {
    let mut solver = Solver::new([GAINS; 6], Goal::Brightest);
    run(&mut solver, |solver, at| {
        plain(honest(solver, at).luminance)
    });
    assert!(truth(&solver, 6).spread < 0.03);
    for at in 0..6 {
        let [red, green, blue] = solver.position(at).gains.unwrap().map(|it| it as u8);
        assert_eq!([red, blue], [green; 2]);
    }
}

#[test]
fn a_panel_with_both_kinds_of_trim_gives_up_light_by_its_backlight() {
    let both = Panel {
        light: DIMMING.light,
        ..GAINS
    };
    let mut solver = Solver::new([both; 9], Goal::Brightest);
    run(&mut solver, honest);
    let wall = truth(&solver, 9);
    assert!(
        wall.spread < 0.03 && wall.white_spread.unwrap() < 0.002,
        "{wall}"
    );
    for at in 0..9 {
        assert!(
            solver
                .position(at)
                .gains
                .unwrap()
                .iter()
                .any(|it| *it >= 125.0)
        );
    }
}

#[test]
fn on_a_mixed_wall_the_panels_whose_white_is_fixed_decide_it() {
    let mut solver = Solver::new([DIMMING, GAINS, GAINS], Goal::Brightest);
    run(&mut solver, honest);
    assert_eq!(solver.aim().unwrap().white, usual(0, DIMMING.found()).white);
    let wall = truth(&solver, 3);
    assert!(
        wall.spread < 0.03 && wall.white_spread.unwrap() < 0.002,
        "{wall}"
    );
}

#[test]
fn a_wall_that_is_even_keeps_its_light() {
    let mut solver = Solver::new([GAINS; 3], Goal::Brightest);
    let asked = run(&mut solver, |_, at| Reading {
        luminance: 400.0 + 3.0 * at as f64,
        ..usual(0, GAINS.found())
    });
    assert_eq!((asked.len(), solver.next()), (3, Next::Done));
    assert_eq!(solver.position(2), GAINS.found());
}

#[test]
fn a_level_may_raise_a_backlight_and_never_a_gain() {
    let emit = |solver: &Solver, at: usize| plain(5.0 * solver.position(at).light.unwrap());
    for (level, dimming, has_missed) in [(450.0, 90, false), (52.0, 10, false), (600.0, 100, true)]
    {
        let mut solver = Solver::new([DIMMING], Goal::Level(level));
        run(&mut solver, emit);
        let left_at = solver.position(0).light.unwrap() as u8;
        assert_eq!((left_at, solver.has_missed(0)), (dimming, has_missed));
    }
    let mut solver = Solver::new([GAINS; 2], Goal::Level(450.0));
    run(&mut solver, |_, at| plain([480.0, 400.0][at]));
    assert!(matches!(solver.next(), Next::OutOfReach(it) if it.panel == 1));
}

#[test]
fn a_new_panel_goes_to_the_mean_of_its_neighbours_however_far_that_is() {
    let mut solver = Solver::new(
        [Panel::default(), Panel::default(), DIMMING],
        Goal::Neighbours,
    );
    run(&mut solver, |solver, at| match solver.position(at).light {
        Some(dimming) => plain(5.0 * dimming),
        None => plain([190.0, 210.0][at]),
    });
    assert_eq!(
        (solver.next(), solver.position(2).light),
        (Next::Done, Some(40.0))
    );
}

#[test]
fn black_is_asked_for_again_and_cannot_be_accepted() {
    let mut solver = Solver::new([DIMMING; 2], Goal::Brightest);
    solver.take(plain(0.4));
    solver.accept();
    assert_eq!(doubt(&solver), Some((0, Doubt::Black)));
    solver.again();
    assert_eq!(solver.next(), Next::Read(0));
}

#[test]
fn a_far_reading_is_doubted_even_if_it_came_first_and_a_person_may_accept_it() {
    for wrong in 0..4 {
        for is_true in [false, true] {
            let mut solver = Solver::new([DIMMING; 4], Goal::Brightest);
            let emit = |solver: &Solver, at: usize, is_dim: bool| {
                plain(solver.position(at).light.unwrap() * if is_dim { 2.0 } else { 5.0 })
            };
            run(&mut solver, |solver, at| emit(solver, at, at == wrong));
            assert_eq!(doubt(&solver), Some((wrong, Doubt::Far)));
            if is_true {
                solver.accept();
            } else {
                solver.again();
            }
            run(&mut solver, |solver, at| {
                emit(solver, at, is_true && at == wrong)
            });
            let dimming = solver.position((wrong + 1) % 4).light;
            assert_eq!(dimming, Some(if is_true { 32.0 } else { 80.0 }));
        }
    }
}

#[test]
fn a_probe_that_was_left_on_a_matched_panel_is_found_out() {
    for panel in [DIMMING, rehearsal::DIMMING, GAINS] {
        let mut solver = Solver::new([panel; 6], Goal::Brightest);
        let mut first_tuned = None;
        run(&mut solver, |solver, at| match solver.pass() {
            Pass::Survey => honest(solver, at),
            Pass::Adjust => honest(solver, *first_tuned.get_or_insert(at)),
        });
        assert!(matches!(doubt(&solver), Some((_, Doubt::Unmoved))));
        solver.again();
        run(&mut solver, honest);
        assert_eq!(solver.next(), Next::Done);
        assert!(truth(&solver, 6).spread < 0.03);
    }
}

#[test]
fn a_panel_that_does_not_respond_can_be_left_as_it_was() {
    let mut solver = Solver::new([DIMMING; 2], Goal::Brightest);
    run(&mut solver, |_, at| plain([400.0, 480.0][at]));
    assert_eq!(doubt(&solver), Some((1, Doubt::Unmoved)));
    solver.accept();
    assert_eq!((solver.next(), solver.has_missed(1)), (Next::Done, true));
    assert_eq!(solver.position(1), DIMMING.found());
}

#[test]
fn any_readings_on_any_knobs_come_to_an_end_within_the_knobs_ranges() {
    for seed in 0..400 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut knob = || {
            let max = f64::from(random.u8(1..));
            Knob {
                min: -f64::from(random.u8(..3)),
                max,
                step: 1.0,
                found: (max * random.f64()).round(),
            }
        };
        let panel = Panel {
            sweep: [None, Some(Extent::ToAim), Some(Extent::Whole)][seed as usize / 3 % 3],
            light: (seed % 3 > 0).then(&mut knob),
            gains: (seed % 3 < 2).then(|| [knob(), knob(), knob()]),
        };
        let mut solver = Solver::new([panel; 3], Goal::Brightest);
        for _ in 0..60 {
            if let Next::Read(at) = solver.next() {
                let position = solver.position(at);
                let knobs = panel
                    .light
                    .into_iter()
                    .chain(panel.gains.into_iter().flatten());
                let values = position
                    .light
                    .into_iter()
                    .chain(position.gains.into_iter().flatten());
                assert!(
                    knobs
                        .zip(values)
                        .all(|(it, value)| (it.min..=it.max).contains(&value))
                );
                solver.take(Reading {
                    luminance: 3.0 + 900.0 * random.f64(),
                    ..usual(random.usize(..9), GAINS.found())
                });
            }
            solver.accept();
        }
        assert_eq!(solver.next(), Next::Done, "{seed}");
    }
}
