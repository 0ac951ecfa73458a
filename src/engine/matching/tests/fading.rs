//! Panels that take time over each change, under a meter that takes 0.3 s.

use super::*;
use crate::sim::{Fading, VirtualMeter};

struct Outcome {
    matched: Matched,
    /// Of each display.
    readings: [usize; 6],
    seconds: u64,
}

/// Keeps the match. The meter gives the mean of what it has seen.
fn run(wall: &mut Wall, mut matcher: Matcher, fade: u64) -> Outcome {
    let fading = |light| Fading::new(light, Duration::from_millis(fade));
    let mut panels: Vec<Fading> = wall.lights().into_iter().map(fading).collect();
    let mut tick = |wall: &mut Wall| -> Vec<crate::sim::Light> {
        wall.pass(50);
        let now = wall.rig.borrow().elapsed();
        let panels = panels.iter_mut().zip(wall.lights());
        panels.map(|(it, light)| it.follow(light, now)).collect()
    };
    let mut meter = VirtualMeter::seeded(fade);
    let mut readings = [0; 6];
    for step in 0..20_000 {
        matcher.advance(&mut wall.engine, &wall.project);
        match matcher.stage() {
            Stage::Working => drop(tick(wall)),
            Stage::Place(_) => {
                for _ in 0..40 + step % 18 {
                    tick(wall);
                }
                matcher.probe_placed();
            }
            Stage::Measure(key) => {
                let at = usize::from(key.id.get()) - 1;
                let seen = [(); 6].map(|()| tick(wall)[at]);
                let mut light = seen[3];
                light.luminance = seen.iter().map(|it| it.luminance).sum::<f64>() / 6.0;
                readings[at] += 1;
                matcher.take(meter.read(light).into());
            }
            Stage::Doubted { .. } | Stage::Done(_) | Stage::Failed(_) => break,
        }
    }
    let result = done(&matcher);
    result.store(&mut wall.project);
    matcher.keep(&mut wall.engine);
    Outcome {
        matched: result,
        readings,
        seconds: wall.rig.borrow().elapsed().as_secs(),
    }
}

fn matcher(wall: &mut Wall, probe: Probe) -> Matcher {
    let found = wall.find(wall.whole()).unwrap();
    Matcher::new(&wall.project, found, MatchOptions { probe, ..BY_HAND })
}

#[test]
fn what_is_stored_is_true_of_panels_that_fade() {
    for model in ["multivision", "model-a"] {
        for probe in [Probe::ByHand, Probe::Unattended] {
            for fade in [0, 1500, 4000] {
                let mut wall = Wall::new(model, &[]);
                let matcher = matcher(&mut wall, probe);
                let it = run(&mut wall, matcher, fade);
                let case = format!(
                    "{model} {probe:?} {fade}: {:?} in {} s",
                    it.readings, it.seconds
                );

                let (stored, truth) = (it.matched.after().unwrap(), wall.evenness());
                assert!(truth.spread < 0.03, "{case}: {truth}");
                assert!(
                    (stored.spread - truth.spread).abs() < 0.01,
                    "{case}: {stored}"
                );
                assert!(it.readings.iter().all(|it| *it <= 16), "{case}");
                if model == "multivision" {
                    wall.dim(25);
                    assert!(wall.evenness().spread < 0.04, "{case}: {}", wall.evenness());
                }
            }
        }
    }
}

#[test]
fn panels_that_settle_at_once_cost_one_reading_more_and_typed_readings_none() {
    let [learnt, typed] = [false, true].map(|is_typed| {
        let mut wall = Wall::new("multivision", &[]);
        let mut matcher = matcher(&mut wall, Probe::Unattended);
        if is_typed {
            matcher = matcher.typed();
        }
        let mut count = 0;
        for _ in 0..10_000 {
            matcher.advance(&mut wall.engine, &wall.project);
            count += usize::from(matches!(matcher.stage(), Stage::Measure(_)));
            if !wall.drive(&mut matcher, 1) {
                break;
            }
        }
        (count, wall.rig.borrow().elapsed())
    });
    assert_eq!(learnt.0, typed.0 + 1);
    assert!(learnt.1 < typed.1 + Duration::from_secs(1));
}

#[test]
fn a_meter_that_fails_in_the_dark_costs_no_visit() {
    let mut wall = Wall::new("multivision", &[]);
    let mut matcher = wall.begin(wall.whole());
    let mut failures = 0;
    for _ in 0..10_000 {
        matcher.advance(&mut wall.engine, &wall.project);
        match matcher.stage() {
            Stage::Measure(key) if wall.display(key).value("dimming") == Some(Value::whole(0)) => {
                assert!(matcher.meter_failed());
                failures += 1;
            }
            Stage::Doubted { .. } | Stage::Done(_) | Stage::Failed(_) => break,
            _ => _ = wall.drive(&mut matcher, 1),
        }
    }
    assert_eq!((failures, wall.visits.len()), (6, 11));
    assert_eq!(done(&matcher).spreads(&wall.project).len(), 6);
}
