//! The closed loop over a simulated chain, on a fake clock.

mod fading;
mod levels;
mod unread;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use super::*;
use crate::bus::rig::Rig;
use crate::engine::restore::{Restore, Which};
use crate::engine::{Engine, Results, RigRunner, Work};
use crate::jobs;
use crate::link::Config;
use crate::matching::{Evenness, route};
use crate::model::Value;
use crate::project::{DisplayKey, Link, Project};
use crate::sim::Display;
use crate::site::WallStatus;
use crate::site::compare::{Deviation, compare};
use crate::wall::Fill;

const BY_HAND: MatchOptions = MatchOptions {
    target: None,
    probe: Probe::ByHand,
    turns_auto_dimming_off: true,
};

fn done(matcher: &Matcher) -> Matched {
    match matcher.stage() {
        Stage::Done(result) => result.clone(),
        other => panic!("{other:?}"),
    }
}

/// Six displays in rows of three.
struct Wall {
    engine: Engine,
    project: Project,
    rig: Rc<RefCell<Rig>>,
    keys: Vec<DisplayKey>,
    /// The IDs that the probe was asked onto.
    visits: Vec<u8>,
}

impl Wall {
    fn new(model: &str, faults: &[&str]) -> Self {
        let rig = Rig::new(model, "1-6", faults);
        // Never opened: the chain is joined to its bus in memory.
        let endpoint = "gateway://127.0.0.1:1".parse().unwrap();
        let mut link = Link::new(Config::new(endpoint, rig.chain.model.clone()));
        link.add_displays(rig.chain.displays.iter().map(|it| it.id));
        let rig = Rc::new(RefCell::new(rig));
        let reached = rig.clone();
        let mut engine = Engine::new(
            crate::engine::Dial::new(move |call| {
                let tell = call.tell;
                reached
                    .borrow_mut()
                    .rejoin(call.config, move |news| tell(news));
                Box::new(RigRunner(reached.clone()))
            }),
            Arc::new(|| {}),
        );
        engine.connect(&link, link.config.clone(), None);
        let mut project = Project {
            walls: vec![crate::project::Wall {
                size: "3x2".parse().unwrap(),
                ..Default::default()
            }],
            links: vec![link],
            ..Project::default()
        };
        project.first_wall_mut().fill(Fill::default());
        Self {
            keys: project.displays().map(|(key, _)| key).collect(),
            engine,
            project,
            rig,
            visits: Vec::new(),
        }
    }

    fn pass(&mut self, milliseconds: u64) {
        for _ in 0..milliseconds / 50 {
            self.rig.borrow_mut().pass(Duration::from_millis(50));
            self.engine.pump();
        }
    }

    fn run(&mut self, work: Work<Results>) -> Results {
        let mut task = self.engine.start(work);
        while task.is_running() {
            self.pass(50);
        }
        task.take().unwrap()
    }

    fn display(&self, key: DisplayKey) -> Display {
        self.rig.borrow().chain.displays[usize::from(key.id.get()) - 1].clone()
    }

    fn set(&self, id: usize, name: &str, typed: &str) {
        let chain = &mut self.rig.borrow_mut().chain;
        let value = chain.model.setting(name).unwrap().parse(typed).unwrap();
        chain.displays[id - 1].set(name, &value);
    }

    fn lights(&self) -> Vec<crate::sim::Light> {
        self.keys
            .iter()
            .map(|key| self.display(*key).emits(1.0))
            .collect()
    }

    fn evenness(&self) -> Evenness {
        Evenness::of(self.lights().into_iter().map(Into::into)).unwrap()
    }

    fn find(&mut self, scope: Scope) -> Result<Found, MatchError> {
        let reads = self.run(scope.read(&self.project));
        Found::starting_from(&self.project, scope, &reads, |_, _| None)
    }

    fn whole(&self) -> Scope {
        Scope::together(&self.project, &self.keys, Some("DVI")).unwrap()
    }

    fn begin(&mut self, scope: Scope) -> Matcher {
        let found = self.find(scope).unwrap();
        Matcher::new(&self.project, found, BY_HAND)
    }

    /// Plays the installer for so many steps. Returns whether the match is still going.
    fn drive(&mut self, matcher: &mut Matcher, steps: usize) -> bool {
        for _ in 0..steps {
            matcher.advance(&mut self.engine, &self.project);
            match matcher.stage() {
                Stage::Working => self.pass(50),
                Stage::Place(key) => {
                    self.visits.push(key.id.get());
                    self.pass(700);
                    matcher.probe_placed();
                }
                Stage::Measure(key) => matcher.take(self.display(key).emits(1.0).into()),
                Stage::Doubted { .. } | Stage::Done(_) | Stage::Failed(_) => return false,
            }
        }
        true
    }

    fn match_and_keep(&mut self, scope: Scope) {
        let mut matcher = self.begin(scope);
        self.drive(&mut matcher, 10_000);
        let Stage::Done(result) = matcher.stage() else {
            panic!("{:?}", matcher.stage());
        };
        result.store(&mut self.project);
        matcher.keep(&mut self.engine);
        drop(matcher);
        self.pass(5000);
    }

    /// Puts every display at a level of the wall, from outside.
    fn dim(&self, level: u8) {
        let dimming = self.project.links[0]
            .config
            .model
            .setting("dimming")
            .unwrap();
        for (at, (_, display)) in self.project.displays().enumerate() {
            self.set(
                at + 1,
                "dimming",
                &display.dimming_at(dimming, level).unwrap().to_string(),
            );
        }
    }

    fn drift(&mut self) -> Vec<String> {
        let reads = self
            .run(Work::read_displays(&self.project, &self.keys, |it| {
                !it.is_of_the_wall()
            }))
            .by_display();
        let wall = self.project.first_wall();
        let deviations = compare(wall, &WallStatus::of(wall, &reads, None), &reads);
        let describe = |it: &Deviation| format!("{}: {}", it.display.id, it.describe());
        deviations.iter().map(describe).collect()
    }
}

#[test]
fn a_wall_is_matched_in_two_passes_and_stays_so_when_it_is_kept() {
    for model in ["multivision", "model-a", "sirius", "panoramic"] {
        let mut wall = Wall::new(model, &[]);
        assert!(wall.evenness().spread > 0.1);
        wall.match_and_keep(wall.whole());
        let after = wall.evenness();
        assert!(after.spread < 0.03, "{model}: {after}");
        assert_eq!(after.white_spread.unwrap() < 0.002, model == "model-a");
        let (out, back) = wall.visits.split_at(6);
        assert_eq!(out, [4, 1, 2, 5, 6, 3]);
        let mut way_back = [6, 5, 2, 1, 4].iter();
        assert!(
            back.iter().all(|id| way_back.any(|it| it == id)),
            "{back:?}"
        );
        // Identify would have darkened a reading that came too early.
        for (key, display) in wall.project.displays() {
            let stored = display.readings.after.unwrap().luminance;
            assert!((stored - wall.display(key).emits(1.0).luminance).abs() < 0.01);
        }
        assert!(!wall.engine.owes_anything());
        assert_eq!(wall.drift(), [""; 0]);
    }
}

#[test]
fn giving_up_at_any_moment_puts_the_wall_back() {
    for model in ["multivision", "model-a"] {
        for steps in (0..).step_by(13) {
            let mut wall = Wall::new(model, &[]);
            if model == "multivision" {
                wall.set(2, "auto-dimming", "on");
            }
            let before = wall.lights();
            let mut matcher = wall.begin(wall.whole());
            let is_going = wall.drive(&mut matcher, steps);
            matcher.advance(&mut wall.engine, &wall.project);
            wall.pass(100);
            drop(matcher);
            wall.pass(5000);
            assert_eq!(wall.lights(), before, "{model} after {steps} steps");
            assert!(!wall.engine.owes_anything());
            if !is_going {
                break;
            }
        }
    }
}

#[test]
fn a_pulled_cable_fails_the_match_and_the_wall_is_put_back_when_it_returns() {
    let mut wall = Wall::new("model-a", &[]);
    let before = wall.lights();
    let mut matcher = wall.begin(wall.whole());
    while wall.visits.len() < 8
        || wall
            .keys
            .iter()
            .any(|key| wall.display(*key).menu.is_some())
    {
        wall.drive(&mut matcher, 1);
    }
    wall.rig.borrow_mut().unplug();
    wall.drive(&mut matcher, 10_000);
    assert!(matches!(matcher.stage(), Stage::Failed(_)));
    wall.pass(30_000);
    assert_ne!(wall.lights(), before);
    wall.rig.borrow_mut().unplugged = false;
    wall.pass(30_000);
    assert_eq!(wall.lights(), before);
}

#[test]
fn a_display_that_loses_its_value_before_the_end_fails_the_match() {
    let mut wall = Wall::new("multivision", &[]);
    let mut matcher = wall.begin(wall.whole());
    while wall.visits.len() < 8 {
        wall.drive(&mut matcher, 1);
    }
    wall.set(3, "dimming", "99");
    wall.drive(&mut matcher, 10_000);
    assert!(matches!(
        matcher.stage(),
        Stage::Failed(MatchError::Changed { .. })
    ));
}

#[test]
fn nothing_is_written_unless_every_display_is_on_and_every_trim_was_read() {
    let mut wall = Wall::new("multivision", &[]);
    wall.rig.borrow_mut().chain.displays[2]
        .ailments
        .ignores_reads = true;
    let error = wall.find(wall.whole()).unwrap_err().to_string();
    assert!(
        error.contains("Display 3") && error.contains("Nothing was changed"),
        "{error}"
    );
    wall.set(5, "power", "off");
    let error = wall.find(wall.whole()).unwrap_err().to_string();
    assert!(error.starts_with("Display 5 is in standby"), "{error}");
    assert!(wall.keys.iter().all(|key| wall.display(*key).writes == 0));
}

#[test]
fn what_spoils_a_match_is_pointed_out_and_auto_dimming_stays_off_with_it() {
    let mut wall = Wall::new("multivision", &["slow=200@4"]);
    wall.set(2, "auto-dimming", "on");
    wall.set(6, "color-temperature", "5600");
    let notes = wall.find(wall.whole()).unwrap().notes(&wall.project);
    let notes: Vec<_> = notes.iter().map(|it| it.explain(&wall.project)).collect();
    assert!(notes[0].contains("white of multivision displays cannot be trimmed from here"));
    assert!(notes[1].contains("5600 K on display 6; 6500 K on displays 1-5."));
    assert!(notes[2].starts_with("Auto dimming is on, or may be, for display 2."));
    wall.match_and_keep(wall.whole());
    assert!(wall.evenness().spread < 0.03);
    assert!(wall.project.links[0].displays[1].matched["auto-dimming"].is("off"));
}

#[test]
fn a_model_with_trims_for_each_input_must_be_told_which() {
    let wall = Wall::new("model-a", &[]);
    let error = |input| {
        Scope::together(&wall.project, &wall.keys, input)
            .unwrap_err()
            .to_string()
    };
    assert!(error(None).ends_with("Name the input in use: dvi, component, vga, av."));
    assert!(error(Some("dp")).contains("dvi, component, vga, av"));
    assert_eq!(wall.whole().input(), Some("dvi"));
}

#[test]
fn a_new_panel_on_a_dimmed_wall_is_matched_alone_and_stored_as_at_full_level() {
    let mut wall = Wall::new("multivision", &[]);
    wall.match_and_keep(wall.whole());
    let full = wall.project.links[0].displays[1].matched["dimming"]
        .number()
        .unwrap();
    wall.dim(80);
    wall.set(2, "dimming", "100");
    let others = |wall: &Wall| [0, 2, 3, 4, 5].map(|at| wall.lights()[at]);
    let before = others(&wall);
    wall.visits.clear();
    wall.match_and_keep(Scope::to_neighbours(&wall.project, wall.keys[1], None).unwrap());
    assert_eq!(wall.visits, [1, 5, 3, 2]);
    assert_eq!(others(&wall), before);
    let mean = (before[0].luminance + before[1].luminance + before[3].luminance) / 3.0;
    assert!((wall.lights()[1].luminance / mean - 1.0).abs() < 0.015);
    let stored = wall.project.links[0].displays[1].matched["dimming"]
        .number()
        .unwrap();
    assert!((stored - full).abs() <= 1.0, "{stored} against {full}");
}

#[test]
fn a_match_says_first_what_light_it_will_cost() {
    let mut wall = Wall::new("multivision", &[]);
    let costs = |wall: &mut Wall, scope| {
        let notes = wall.find(scope).unwrap().notes(&wall.project);
        notes[1..].to_vec()
    };
    let whole = wall.whole();
    wall.dim(40);
    assert_eq!(costs(&mut wall, whole.clone()), [Note::Dimmed(40)]);
    wall.dim(80);
    wall.match_and_keep(whole.clone());
    assert_eq!(costs(&mut wall, whole.clone()), []);
    wall.dim(50);
    assert_eq!(costs(&mut wall, whole), [Note::Dimmed(50)]);
    let alone = Scope::to_neighbours(&wall.project, wall.keys[1], None).unwrap();
    assert_eq!(costs(&mut wall, alone), []);
}

#[test]
fn only_a_display_that_has_left_its_match_has_drifted_and_restore_brings_it_back() {
    let mut wall = Wall::new("multivision", &[]);
    let reads = wall
        .run(Work::read_displays(&wall.project, &wall.keys, |_| true))
        .by_display();
    let review =
        crate::engine::backup::NewBackups::of(&wall.project, &wall.keys, &reads, &wall.engine.live);
    review.store(&mut wall.project);
    for (display, dimming) in wall.project.displays_mut().zip([80, 80, 80, 80, 70, 60]) {
        display
            .matched
            .insert("dimming".into(), Value::whole(dimming));
    }
    for (level, expected) in [(100, 70), (50, 35)] {
        wall.dim(level);
        assert_eq!(wall.drift(), [""; 0]);
        wall.set(5, "dimming", "80");
        let drift = format!("5: Dimming is 80, against {expected} in its match");
        assert_eq!(wall.drift(), [drift]);
    }
    let restore = Restore::of(&wall.project, &wall.keys[4..5], Which::Latest, &[]);
    wall.run(Work::write(restore.changes, jobs::WriteOptions::FULL));
    assert_eq!(
        wall.display(wall.keys[4]).value("dimming"),
        Some(Value::whole(70))
    );
}

#[test]
fn the_route_snakes_over_the_columns_that_it_has_and_ends_in_the_tray() {
    let mut wall = Wall::new("multivision", &[]);
    wall.project.first_wall_mut().place(wall.keys[1], None);
    let chosen = [0, 1, 2, 3, 5].map(|at| wall.keys[at]);
    let route = route(&wall.project, &chosen);
    assert_eq!(
        route.iter().map(|key| key.id.get()).collect::<Vec<_>>(),
        [4, 1, 3, 6, 2]
    );
}
