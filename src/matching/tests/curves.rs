//! Reading a panel's curve where that is hard, and learning how long its light takes to settle.

use std::time::Duration;

use super::solver::{doubt, plain, run};
use crate::matching::rehearsal::{DIMMING, GAINS};
use crate::matching::{Doubt, Goal, Next, Pass, Settling, Solver};

/// Two panels that follow `law`, of which the second is a fifth brighter.
fn emit(solver: &Solver, at: usize, law: fn(f64) -> f64) -> f64 {
    [1.0, 1.2][at] * law(solver.position(at).light.unwrap())
}

fn line(dimming: f64) -> f64 {
    80.0 + 4.0 * dimming
}

fn assert_follows(solver: &Solver, law: fn(f64) -> f64, from: u8) {
    assert_eq!(solver.next(), Next::Done);
    for dimming in (from..=60).map(f64::from) {
        let light = solver.response(1).unwrap().light_at(dimming);
        let error = light / (1.2 * law(dimming)) - 1.0;
        assert!(error.abs() < 0.03, "{light} at {dimming}");
    }
}

#[test]
fn a_wall_that_is_even_gets_its_curves_and_a_straight_one_takes_seven_readings() {
    let mut solver = Solver::new([DIMMING; 2], Goal::Brightest);
    let asked = run(&mut solver, |it, at| {
        plain(line(it.position(at).light.unwrap()))
    });
    assert_eq!(asked.len(), 2 * 7);
    for at in 0..2 {
        assert_eq!(solver.position(at), DIMMING.found());
        let points = [
            (0.0, 80.0),
            (20.0, 160.0),
            (40.0, 240.0),
            (60.0, 320.0),
            (80.0, 400.0),
        ];
        assert_eq!(solver.response(at).unwrap().points(), points);
    }
}

#[test]
fn a_panel_with_no_dimming_gets_no_curve() {
    let mut solver = Solver::new([GAINS; 2], Goal::Brightest);
    run(&mut solver, |it, at| {
        plain([3.0, 3.5][at] * it.position(at).gains.unwrap()[1])
    });
    assert_eq!((solver.next(), solver.response(1)), (Next::Done, None));
}

#[test]
fn a_panel_may_go_black_or_stay_level_at_the_bottom() {
    let laws: [fn(f64) -> f64; 3] = [
        |dimming| 5.0 * dimming,
        |dimming| 6.0 * (dimming - 18.0).max(0.0),
        |dimming| (5.0 * dimming).max(100.0 - dimming / 20.0),
    ];
    for law in laws {
        let mut solver = Solver::new([DIMMING; 2], Goal::Brightest);
        run(&mut solver, |it, at| plain(emit(it, at, law)));
        assert_follows(&solver, law, 25);
    }
}

#[test]
fn a_meter_that_gives_up_in_the_dark_is_given_a_little_more_light() {
    let law = |dimming| 5.0 * dimming;
    let mut solver = Solver::new([DIMMING; 2], Goal::Brightest);
    assert!(!solver.try_brighter());
    for _ in 0..40 {
        let Next::Read(at) = solver.next() else { break };
        match emit(&solver, at, law) {
            ..1.0 => assert!(solver.try_brighter() && !solver.try_brighter()),
            light => solver.take(plain(light)),
        }
    }
    assert_follows(&solver, law, 8);
}

#[test]
fn a_probe_that_slips_at_any_reading_of_a_visit_is_doubted_and_spoils_nothing() {
    // Off the wall, onto a brighter neighbour, askew, and onto a matched neighbour.
    let slips: [fn(f64) -> f64; 4] = [|_| 0.3, |_| 470.0, |light| 0.85 * light, |_| 400.0];
    for (kind, slip) in slips.into_iter().enumerate() {
        // Askew from the first readings on, it is a dimmer panel for all that can be known.
        for moment in [0..6, 0..6, 3..6, 0..5][kind].clone() {
            let mut solver = Solver::new([DIMMING; 2], Goal::Brightest);
            let mut count = 0;
            run(&mut solver, |it, at| {
                count += usize::from(it.pass() == Pass::Adjust);
                let light = emit(it, at, line);
                plain(if count > moment { slip(light) } else { light })
            });
            assert!(matches!(doubt(&solver), Some((1, _))), "{kind} at {moment}");
            solver.again();
            run(&mut solver, |it, at| plain(emit(it, at, line)));
            assert_follows(&solver, line, 0);
        }
    }
}

#[test]
fn dimming_that_does_nothing_is_doubted_on_an_even_wall_too() {
    let mut solver = Solver::new([DIMMING], Goal::Brightest);
    run(&mut solver, |_, _| plain(400.0));
    assert_eq!(doubt(&solver), Some((0, Doubt::Unmoved)));
    solver.accept();
    assert_eq!((solver.next(), solver.response(0)), (Next::Done, None));
    assert!(!solver.has_missed(0));
}

#[test]
fn the_result_is_the_last_reading_of_what_is_left_and_a_miss_is_told() {
    let mut misses = 0;
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut solver = Solver::new([GAINS; 2], Goal::Brightest);
        let mut last = None;
        for _ in 0..20 {
            if let Next::Read(at) = solver.next() {
                let gain = solver.position(at).gains.unwrap()[1] / 128.0;
                let noise = if solver.pass() == Pass::Adjust {
                    0.14
                } else {
                    0.0
                };
                let light =
                    [400.0, 520.0][at] * gain.powf(2.2) * (1.0 + noise * (random.f64() - 0.5));
                last = Some((solver.position(at), light));
                solver.take(plain(light));
            }
            if doubt(&solver).is_some_and(|(_, it)| it == Doubt::Unlike) {
                solver.accept();
            }
        }
        if let (Next::Done, Some(after)) = (solver.next(), solver.readings(1).after) {
            assert_eq!(last, Some((solver.position(1), after.luminance)));
            let is_off = (after.luminance / 400.0).ln().abs() > 0.03;
            assert_eq!(solver.has_missed(1), is_off, "{seed}");
            misses += usize::from(is_off);
        }
    }
    assert!(misses > 10, "{misses}");
}

/// The readings that it takes of a change from 400, and the wait that it then keeps to.
fn learn(light_at: impl Fn(f64) -> f64) -> (usize, f64) {
    let mut settling = Settling::default();
    let mut now = settling.begin();
    let mut readings = 1;
    while let Some(wait) = settling.take(light_at(now.as_secs_f64()), now, Some(400.0)) {
        now += Duration::from_millis(300) + wait;
        readings += 1;
        assert!(readings < 20);
    }
    assert!(settling.is_known());
    (readings, settling.begin().as_secs_f64())
}

#[test]
fn the_time_to_settle_is_learnt_from_one_change() {
    assert_eq!(learn(|_| 80.0), (2, 0.5));
    assert_eq!(
        learn(|time| 400.0 - 320.0 * (time / 1.5).min(1.0)),
        (4, 2.1)
    );
    assert_eq!(learn(|time| 80.0 + 320.0 * (-time / 0.5).exp()), (5, 3.4));
    assert_eq!(learn(|time| 400.0 - 10.0 * time), (6, 10.0));
}
