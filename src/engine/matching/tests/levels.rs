//! What a match, whole or partial, makes of the wall's other levels.

use std::collections::BTreeMap;

use super::*;
use crate::export::Handover;
use crate::matching::rehearsal::TARGETS;
use crate::project::curve::Curve;
use crate::sim::Optics;

impl Wall {
    /// The panels of the demo, which all lose the same share of light to a lower contrast.
    fn matched() -> Self {
        let mut wall = Self::new("multivision", &[]);
        for (at, display) in wall.rig.borrow_mut().chain.displays.iter_mut().enumerate() {
            display.optics = Optics::for_show(at, false);
        }
        wall.match_and_keep(wall.whole());
        wall
    }

    fn assert_even_at_every_level(&self) {
        for (level, most) in TARGETS {
            self.dim(level);
            assert!(
                self.evenness().spread <= most,
                "{level}: {}",
                self.evenness()
            );
        }
    }

    fn dimming(&self) -> Vec<f64> {
        let held = |key: &DisplayKey| self.display(*key).value("dimming")?.number();
        self.keys.iter().filter_map(held).collect()
    }

    fn alone(&self, id: usize) -> Scope {
        Scope::to_neighbours(&self.project, self.keys[id - 1], None).unwrap()
    }

    /// The trimmed displays as they are, as a match by eye.
    fn by_eye(&mut self, scope: Scope) -> Matched {
        let found = self.find(scope).unwrap();
        let values = found.scope.trimmed.keys().map(|key| {
            let dimming = self.display(*key).value("dimming").unwrap();
            (*key, BTreeMap::from([("dimming".into(), dimming)]))
        });
        Matched::unmeasured(&found, values.collect())
    }

    fn report(&self) -> String {
        Handover::new(&self.project, None, None, &jiff::ZonedDateTime::now()).html()
    }

    fn displays(&self) -> Vec<crate::project::Display> {
        self.project.links[0].displays.clone()
    }
}

#[test]
fn the_demo_wall_is_even_at_every_level_and_its_figures_say_where_they_come_from() {
    let wall = Wall::matched();
    wall.assert_even_at_every_level();
    let page = wall.report();
    assert_eq!(page.matches("<td>Measured</td>").count(), 1);
    assert_eq!(
        page.matches("<td>Worked out from the curves</td>").count(),
        5
    );
    let spreads = crate::matching::spreads(wall.project.first_wall());
    assert_eq!(spreads.len(), 6);
    for it in spreads {
        wall.dim(it.level);

        assert_eq!(it.is_measured, it.level == 100);
        assert!((it.evenness.spread - wall.evenness().spread).abs() < 0.01);
    }
}

#[test]
fn a_new_panel_follows_its_aged_neighbours_at_every_level_and_they_keep_all_they_had() {
    for level in [100, 70, 25] {
        let mut wall = Wall::matched();
        let (mut before, record) = (wall.displays(), wall.project.walls[0].last_match.clone());
        for id in 1..=6 {
            wall.set(id, "contrast", "45");
        }
        wall.dim(level);
        wall.rig.borrow_mut().chain.displays[4].optics = Optics::bent(3);
        wall.set(5, "contrast", "50");
        wall.set(5, "dimming", "80");
        wall.match_and_keep(wall.alone(5));
        let held = wall.dimming();
        wall.dim(level);
        assert_eq!(wall.dimming(), held);
        wall.assert_even_at_every_level();
        let mut after = wall.displays();
        before.remove(4);
        assert_eq!(after.remove(4).readings.apart.unwrap().level, level);
        assert_eq!(
            (after, &wall.project.walls[0].last_match),
            (before, &record)
        );
        let spreads = crate::matching::spreads(wall.project.first_wall());
        assert!(
            spreads.len() == 6
                && spreads
                    .iter()
                    .all(|it| !it.is_measured && it.evenness.spread < 0.05)
        );
        wall.project.check().unwrap();
        let page = wall.report();
        assert!(page.contains("5 of 6 displays measured") && !page.contains("<td>Measured"));
        assert!(page.contains(&format!("at level {level}%, to neighbours that read")));
    }
}

#[test]
fn on_a_wall_with_no_balance_the_others_keep_what_they_are_found_at() {
    for found in [[70; 6], [66, 70, 60, 74, 70, 68]] {
        let mut wall = Wall::new("multivision", &[]);
        for (at, dimming) in found.iter().enumerate() {
            wall.set(at + 1, "dimming", &dimming.to_string());
        }
        wall.match_and_keep(wall.alone(5));
        let held = wall.dimming();
        let level = wall.find(wall.whole()).unwrap().level(&wall.project);
        let level = level.unwrap().shared().unwrap();
        wall.dim(level - 10);
        for (now, held) in wall.dimming().into_iter().zip(held) {
            let expected = held * f64::from(level - 10) / f64::from(level);
            assert!((now - expected).abs() <= 1.0, "{now} for {expected}");
        }
        assert!(wall.displays().iter().all(|it| it.curve.is_none()));
    }
}

#[test]
fn a_match_of_most_of_the_wall_keeps_the_readings_of_the_rest_apart() {
    let mut wall = Wall::matched();
    let before = wall.displays().remove(5);
    wall.dim(60);
    wall.match_and_keep(Scope::together(&wall.project, &wall.keys[..5], None).unwrap());
    let after = wall.displays();
    assert!(after[..5].iter().all(|it| it.readings.is_of_last_match()));
    assert!(after[5].readings.apart.is_some());
    assert_eq!(
        (after[5].readings.after, &after[5].curve),
        (before.readings.after, &before.curve)
    );
}

#[test]
fn the_eye_keeps_the_curves_that_it_leaves_alone_and_moves_the_others_with_their_dimming() {
    let mut wall = Wall::matched();
    let curves =
        |wall: &Wall| -> Vec<_> { wall.displays().into_iter().map(|it| it.curve).collect() };
    let before = curves(&wall);
    wall.by_eye(wall.whole()).store(&mut wall.project);
    assert_eq!(curves(&wall), before);
    wall.dim(70);
    let held = wall.dimming();
    let by_eye = wall.by_eye(wall.whole());
    by_eye.store(&mut wall.project);
    assert_eq!(by_eye.spreads(&wall.project), []);
    wall.dim(100);
    assert_eq!(wall.dimming(), held);
    wall.assert_even_at_every_level();
}

#[test]
fn the_eye_may_match_a_low_level_too_and_a_new_panel_follows_that() {
    let mut wall = Wall::new("multivision", &[]);
    let low = [20.0, 30.0, 25.0, 30.0, 90.0, 30.0];
    let by_eye = wall.by_eye(wall.whole());
    let by_eye = by_eye.with_low(25, wall.keys.iter().copied().zip(low).collect());
    by_eye.store(&mut wall.project);
    wall.project.check().unwrap();
    wall.dim(25);
    assert_eq!(wall.dimming(), [20.0, 30.0, 25.0, 30.0, 80.0, 30.0]);
    wall.set(5, "dimming", "27");
    wall.by_eye(wall.alone(5)).store(&mut wall.project);
    let (level, dimming) = (25, 27.0);
    assert_eq!(
        wall.displays()[4].curve,
        Some(Curve::ByEye { level, dimming })
    );
    assert_eq!(wall.displays()[4].matched["dimming"], Value::whole(72));
}

#[test]
fn a_balance_that_was_only_kept_is_not_reported_as_a_match() {
    let mut wall = Wall::new("multivision", &[]);
    let held: Vec<_> = wall
        .keys
        .iter()
        .copied()
        .zip((55..).map(Value::whole))
        .collect();
    wall.project.keep_balance(&held).unwrap();
    assert!(!wall.report().to_lowercase().contains("matched"));
}
