//! By meter.

use super::{Site, row};
use crate::app::Command;
use crate::app::activity::Ending;
use crate::app::activity::matching::{ByMeter, Match, MeterForm, Metering, Method, Source};
use crate::engine::matching::{Probe, Stage};
use crate::matching::{Doubt, Evenness, Pass};
use crate::project::matching::Reading;

impl Site {
    fn meter(&self) -> Option<&ByMeter> {
        match self.matching().trying()? {
            (_, Method::Meter(meter)) => Some(meter),
            _ => None,
        }
    }

    fn emitted(&self) -> Vec<Reading> {
        let rig = self.walls[0].borrow();
        let displays = rig.chain.displays.iter();
        displays.map(|it| it.emits(1.0).into()).collect()
    }

    fn start_by_meter(&mut self) {
        self.start_match();
        let form = self.matching().form.clone().with_source(Source::Typed);
        self.send(Match::Form(form));
        self.send(Match::ByMeter);
    }

    /// Moves the probe and types what it sees, for as long as `goes_on`.
    fn walk(&mut self, goes_on: impl Fn(&ByMeter) -> bool) {
        for _ in 0..500 {
            let Some(meter) = self.meter().filter(|meter| goes_on(meter)) else {
                return;
            };
            match meter.matcher.stage() {
                Stage::Place(_) => {
                    // The climb up the ladder, during which Identify can fail.
                    self.wait(5);
                    self.send(Match::Meter(Metering::Placed));
                }
                Stage::Measure(key) => {
                    let reading = self.emitted()[usize::from(key.id.get()) - 1];
                    self.send(Match::Meter(Metering::Enter(reading.to_string())));
                }
                Stage::Doubted { .. } => self.send(Match::Meter(Metering::Again)),
                _ => self.wait(1),
            }
        }
        panic!("the walk does not end");
    }

    fn walk_to_a_reading(&mut self) {
        self.walk(|meter| !matches!(meter.matcher.stage(), Stage::Measure(_)));
    }

    /// Until a trial is on the wall.
    fn walk_half_way(&mut self) {
        self.walk(|meter| meter.matcher.pass() == Pass::Survey);
        self.walk_to_a_reading();
        assert_ne!(self.held(0, "dimming"), "80 80 80");
    }

    fn readings(&self) -> usize {
        let displays = self.app.desk.project().displays();
        let own = displays.map(|(_, display)| display.readings);
        own.flat_map(|it| [it.before, it.after]).flatten().count()
    }

    fn use_command(&mut self, command: &str) {
        self.send(Match::Form(MeterForm {
            source: Source::Command,
            command: command.into(),
            probe: Probe::Unattended,
            target: String::new(),
        }));
        self.send(Match::ByMeter);
    }

    fn trouble(&self) -> &str {
        self.matching().trouble.as_deref().unwrap_or_default()
    }
}

#[test]
fn typed_readings_even_the_wall_and_are_kept_as_one_step() {
    for model in ["multivision", "model-a"] {
        let mut site = row(model);
        let before = site.emitted();
        assert!(Evenness::of(before.clone()).unwrap().spread > 0.05);
        site.start_by_meter();
        assert!(site.app.allows(&Ending::Keep.into()).is_err());
        site.walk(|_| true);
        let after = site.emitted();
        assert!(Evenness::of(after.clone()).unwrap().spread < 0.03);
        site.run(Match::Before(true));
        assert_eq!(site.emitted(), before);
        site.run(Match::Before(false));
        site.run(Ending::Keep);
        assert_eq!(site.emitted(), after);
        assert_eq!(site.readings(), 6);
        assert!(site.notice().contains("the spread of light went from"));
        site.run(Command::Undo);
        assert_eq!(site.emitted(), before);
        assert_eq!(site.app.desk.project().last_match, None);
    }
}

#[test]
fn revert_after_the_result_puts_the_wall_back() {
    let mut site = row("model-a");
    let before = site.emitted();
    site.start_by_meter();
    site.walk(|_| true);
    site.run(Ending::GiveUp);
    assert_eq!(site.emitted(), before);
    assert_eq!(site.readings(), 0);
}

#[test]
fn a_match_by_eye_drops_the_meters_readings_but_a_mere_look_does_not() {
    let mut site = row("multivision");
    site.start_by_meter();
    site.walk(|_| true);
    site.run(Ending::Keep);
    site.start_by_eye();
    site.run(Ending::Keep);
    assert_eq!(site.readings(), 6);
    site.start_by_eye();
    site.brighten(-1);
    site.run(Ending::Keep);
    assert_eq!(site.readings(), 0);
    site.run(Command::Undo);
    assert_eq!(site.readings(), 6);
}

#[test]
fn nonsense_is_refused_and_a_black_reading_is_asked_for_again() {
    let mut site = row("multivision");
    site.start_by_meter();
    site.walk_to_a_reading();
    site.send(Match::Meter(Metering::Enter("bright".into())));
    let typo = site.meter().unwrap().typo.as_ref().unwrap().to_string();
    assert!(typo.starts_with("\"bright\" is not a reading."));
    site.send(Match::Meter(Metering::Enter("0,3".into())));
    let stage = site.meter().unwrap().matcher.stage();
    assert!(matches!(stage, Stage::Doubted { doubt, .. } if doubt == Doubt::Black));
    let accept = Match::Meter(Metering::Accept).into();
    assert!(site.app.allows(&accept).is_err());
    site.send(Match::Meter(Metering::Again));
    site.walk(|meter| matches!(meter.matcher.stage(), Stage::Working));
    let stage = site.meter().unwrap().matcher.stage();
    assert!(matches!(stage, Stage::Place(key) if key == site.key(1)));
}

#[test]
fn cancel_puts_the_wall_back_and_a_second_try_finds_it_so() {
    let mut site = row("multivision");
    site.start_by_meter();
    site.walk_half_way();
    site.run(Match::StartOver);
    assert_eq!(site.held(0, "dimming"), "80 80 80");
    assert_eq!(site.left_out(), "");
    site.run(Match::ByEye);
    site.run(Ending::Keep);
    assert_eq!(site.matched("dimming"), "80 80 80");
}

#[test]
fn a_display_that_dies_on_the_way_ends_the_walk_and_is_put_back_when_it_wakes() {
    let mut site = row("multivision");
    site.start_by_meter();
    site.walk_half_way();
    (0..3).for_each(|at| site.make_dead(at, true));
    site.walk(|_| true);
    assert!(site.trouble().ends_with("The match is given up."));
    assert_ne!(site.app.status().owed(), []);
    (0..3).for_each(|at| site.make_dead(at, false));
    site.wait(120);
    assert_eq!(site.held(0, "dimming"), "80 80 80");
}

#[test]
fn quitting_half_way_offers_only_to_stop_and_puts_the_wall_back_first() {
    let mut site = row("multivision");
    site.start_by_meter();
    site.walk_half_way();
    site.send(Command::Quit);
    assert_eq!(site.question().unwrap().answers.len(), 1);
    site.answer("Stop it now");
    site.settle();
    assert_eq!(site.held(0, "dimming"), "80 80 80");
    assert!(site.app.desk.quit);
}

#[test]
fn a_meter_command_that_fails_puts_the_wall_back_and_stays_out_of_the_project() {
    let mut site = row("multivision");
    site.switch(0, "auto-dimming", true);
    site.start_match();
    site.run(Match::AutoDimmingOff);
    site.use_command("'open");
    assert!(site.trouble().contains("never closes it"));
    let missing = site.path().with_file_name("no-such-meter");
    let command = format!("'{}'", missing.display());
    site.use_command(&command);
    while site.meter().is_some() {
        std::thread::yield_now();
        site.app.drain();
    }
    site.settle();
    assert!(site.trouble().contains("was not found"));
    assert_eq!(site.held(0, "auto-dimming"), "on off off");
    assert_eq!(site.app.desk.prefs.meter_command, command);
    site.run(Command::Save);
    let saved = std::fs::read_to_string(site.path()).unwrap();
    assert!(!saved.contains("no-such-meter"));
}

#[test]
fn the_virtual_meter_is_refused_on_a_real_link() {
    let mut site = row("multivision");
    site.start_match();
    let form = site.matching().form.clone().with_source(Source::Virtual);
    site.send(Match::Form(form));
    site.send(Match::ByMeter);
    assert!(site.notice().contains("only simulated displays"));
}
