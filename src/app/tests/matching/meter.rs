//! By meter.

use super::{Harness, row};
use crate::app::Command;
use crate::app::activity::Ending;
use crate::app::activity::matching::{ByMeter, Match, MeterForm, Metering, Method, Pause, Source};
use crate::engine::matching::{Probe, Stage};
use crate::matching::{Doubt, Evenness, Pass};
use crate::project::matching::Reading;

impl Harness {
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
        let displays = self.app.workspace.project().displays();
        let own = displays.map(|(_, display)| display.readings);
        own.flat_map(|it| [it.before, it.after]).flatten().count()
    }

    fn use_command(&mut self, command: &str) {
        let mut form: MeterForm = self
            .app
            .activity::<crate::app::activity::Matching>()
            .unwrap()
            .form
            .clone();
        form.source = Source::Command;
        form.command = command.into();
        form.probe = Probe::Unattended;
        self.send(Match::Form(form));
        self.send(Match::ByMeter);
    }

    /// Lets the meter program run until it needs a person or `is_far_enough`.
    fn run_meter(&mut self, is_far_enough: impl Fn(&ByMeter) -> bool) {
        let began = std::time::Instant::now();
        while let Some(meter) = self.meter().filter(|meter| !is_far_enough(meter)) {
            assert!(began.elapsed().as_secs() < 120, "the meter does not end");
            match (meter.pause(), meter.matcher.stage()) {
                (None, Stage::Measure(_)) | (Some(Pause::Calibrating(_)), _) => {
                    std::thread::sleep(std::time::Duration::from_millis(2));
                    self.app.drain();
                }
                (None, _) => self.wait(1),
                (Some(_), _) => return,
            }
        }
    }

    fn meter_failure(&self) -> String {
        match self.meter().unwrap().pause() {
            Some(Pause::Failed(cause) | Pause::Cap { cause: Some(cause) }) => cause.to_string(),
            _ => String::new(),
        }
    }

    fn trouble(&self) -> &str {
        self.matching().trouble.as_deref().unwrap_or_default()
    }
}

#[test]
fn typed_readings_even_the_wall_and_are_kept_as_one_step() {
    for model in ["multivision", "model-a"] {
        let mut harness = row(model);
        let before = harness.emitted();
        assert!(Evenness::of(before.clone()).unwrap().spread > 0.05);
        harness.start_by_meter();
        assert!(harness.app.allows(&Ending::Keep.into()).is_err());
        harness.walk(|_| true);
        let after = harness.emitted();
        assert!(Evenness::of(after.clone()).unwrap().spread < 0.03);
        harness.run(Match::Before(true));
        assert_eq!(harness.emitted(), before);
        harness.run(Match::Before(false));
        harness.run(Ending::Keep);
        assert_eq!(harness.emitted(), after);
        assert_eq!(harness.readings(), 6);
        assert!(harness.notice().contains("the spread of light went from"));
        harness.run(Command::Undo);
        assert_eq!(harness.emitted(), before);
        assert_eq!(harness.app.workspace.wall().wall.last_match, None);
    }
}

#[test]
fn revert_after_the_result_puts_the_wall_back() {
    let mut harness = row("model-a");
    let before = harness.emitted();
    harness.start_by_meter();
    harness.walk(|_| true);
    harness.run(Ending::GiveUp);
    assert_eq!(harness.emitted(), before);
    assert_eq!(harness.readings(), 0);
}

#[test]
fn a_match_by_eye_drops_the_meters_readings_but_a_mere_look_does_not() {
    let mut harness = row("multivision");
    harness.start_by_meter();
    harness.walk(|_| true);
    harness.run(Ending::Keep);
    harness.start_by_eye();
    harness.run(Ending::Keep);
    assert_eq!(harness.readings(), 6);
    harness.start_by_eye();
    harness.brighten(-1);
    harness.run(Ending::Keep);
    assert_eq!(harness.readings(), 0);
    harness.run(Command::Undo);
    assert_eq!(harness.readings(), 6);
}

#[test]
fn nonsense_is_refused_and_a_black_reading_is_asked_for_again() {
    let mut harness = row("multivision");
    harness.start_by_meter();
    harness.walk_to_a_reading();
    harness.send(Match::Meter(Metering::Enter("bright".into())));
    let typo = harness.meter().unwrap().typo.as_ref().unwrap().to_string();
    assert!(typo.starts_with("\"bright\" is not a reading."));
    harness.send(Match::Meter(Metering::Enter("0,3".into())));
    let stage = harness.meter().unwrap().matcher.stage();
    assert!(matches!(stage, Stage::Doubted { doubt, .. } if doubt == Doubt::Black));
    let accept = Match::Meter(Metering::Accept).into();
    assert!(harness.app.allows(&accept).is_err());
    harness.send(Match::Meter(Metering::Again));
    harness.walk(|meter| matches!(meter.matcher.stage(), Stage::Working));
    let stage = harness.meter().unwrap().matcher.stage();
    assert!(matches!(stage, Stage::Place(key) if key == harness.key(1)));
}

#[test]
fn cancel_puts_the_wall_back_and_a_second_try_finds_it_so() {
    let mut harness = row("multivision");
    harness.start_by_meter();
    harness.walk_half_way();
    harness.run(Match::StartOver);
    assert_eq!(harness.held(0, "dimming"), "80 80 80");
    assert_eq!(harness.left_out(), "");
    harness.run(Match::ByEye);
    harness.run(Ending::Keep);
    assert_eq!(harness.matched("dimming"), "80 80 80");
}

#[test]
fn a_display_that_dies_on_the_way_ends_the_walk_and_is_put_back_when_it_wakes() {
    let mut harness = row("multivision");
    harness.start_by_meter();
    harness.walk_half_way();
    (0..3).for_each(|at| harness.make_dead(at, true));
    harness.walk(|_| true);
    assert!(harness.trouble().ends_with("The match is given up."));
    assert_ne!(crate::app::owed(&harness.app.workspace.site), []);
    (0..3).for_each(|at| harness.make_dead(at, false));
    harness.wait(120);
    assert_eq!(harness.held(0, "dimming"), "80 80 80");
}

#[test]
fn quitting_half_way_offers_only_to_stop_and_puts_the_wall_back_first() {
    let mut harness = row("multivision");
    harness.start_by_meter();
    harness.walk_half_way();
    harness.send(Command::Quit);
    assert_eq!(harness.question().unwrap().answers.len(), 1);
    harness.answer("Stop it now");
    harness.settle();
    assert_eq!(harness.held(0, "dimming"), "80 80 80");
    assert!(harness.app.quit);
}

#[test]
fn a_meter_command_that_fails_can_be_given_up_and_stays_out_of_the_project() {
    let mut harness = row("multivision");
    harness.switch(0, "auto-dimming", true);
    harness.start_match();
    harness.run(Match::AutoDimmingOff);
    harness.use_command("'open");
    assert!(harness.trouble().contains("never closes it"));
    let missing = harness.path().with_file_name("no-such-meter");
    let command = format!("'{}'", missing.display());
    harness.use_command(&command);
    harness.run_meter(|_| false);
    assert!(harness.meter_failure().contains("was not found"));
    harness.run(Match::StartOver);
    assert_eq!(harness.held(0, "auto-dimming"), "on off off");
    assert_eq!(harness.app.computer.prefs.meter_command, command);
    harness.run(Command::Save);
    let saved = std::fs::read_to_string(harness.path()).unwrap();
    assert!(!saved.contains("no-such-meter"));
}

#[test]
fn the_virtual_meter_is_refused_on_a_real_link() {
    let mut harness = row("multivision");
    harness.start_match();
    let form = harness.matching().form.clone().with_source(Source::Virtual);
    harness.send(Match::Form(form));
    harness.send(Match::ByMeter);
    assert!(harness.notice().contains("only simulated displays"));
}

#[cfg(unix)]
#[test]
fn spotread_is_calibrated_first_and_when_it_asks_and_a_failure_loses_no_visit() {
    let mut harness = row("multivision");
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str| folder.path().join(name);
    let put = |name: &str, text: &str| std::fs::write(file(name), text).unwrap();
    let remove = |name: &str| std::fs::remove_file(file(name)).unwrap();
    put(
        "spotread",
        include_str!("../../../../tests/stand-ins/spotread"),
    );
    put(
        "light",
        "1 400 0.31 0.33\n2 420 0.31 0.33\n3 440 0.31 0.33\n",
    );
    let command = format!("sh {} -e -x -N -O", file("spotread").display());
    let go_on = |harness: &mut Harness, until: usize| {
        harness.send(Match::Meter(Metering::GoOn));
        harness.run_meter(|meter| {
            let readings = meter.so_far.readings.values();
            meter.pause().is_none() && readings.filter(|it| it.before.is_some()).count() >= until
        });
    };
    let calibrate = |harness: &mut Harness| {
        put("capped", "");
        go_on(harness, 9);
        assert!(matches!(
            harness.meter().unwrap().pause(),
            Some(Pause::Uncap(_))
        ));
        assert_eq!(
            std::fs::read_to_string(file("calibrated")).unwrap(),
            "good\n"
        );
        remove("capped");
    };
    harness.start_match();
    harness.use_command(&command);
    harness.wait(5);
    assert!(!file("runs").exists());
    put("bad-lamp", "");
    go_on(&mut harness, 9);
    assert!(harness.meter_failure().contains("Calibration failed with"));
    remove("bad-lamp");
    calibrate(&mut harness);
    go_on(&mut harness, 1);

    remove("calibrated");
    harness.run_meter(|_| false);
    assert!(harness.meter_failure().contains("needs a calibration"));
    let skip = Match::Meter(Metering::SkipCalibration).into();
    assert!(harness.app.allows(&skip).is_err());
    calibrate(&mut harness);

    put("unplugged", "");
    go_on(&mut harness, 9);
    assert!(harness.meter_failure().contains("Diagnostic: Unknown"));
    let mut form = harness.matching().form.clone();
    form.command = "echo 420".into();
    harness.send(Match::Form(form));
    let first = harness.meter().unwrap().so_far.readings[&harness.key(1)];
    assert_eq!(first.before.unwrap().luminance.to_string(), "400");
    harness.send(Match::Meter(Metering::GoOn));
    harness.run_meter(|meter| meter.last.is_some_and(|(_, it)| it.white.is_none()));
    assert_eq!(
        harness.meter().unwrap().so_far.readings[&harness.key(1)],
        first
    );
    assert_eq!(harness.app.computer.prefs.meter_command, "echo 420");
}

#[test]
fn measure_only_takes_typed_readings_and_changes_nothing() {
    for model in ["multivision", "model-a"] {
        let mut harness = row(model);
        let before = (harness.emitted(), harness.app.workspace.project().clone());
        harness.run(Command::Match);
        let form = harness.matching().form.clone().with_source(Source::Typed);
        harness.send(Match::Form(form));
        harness.send(Match::MeasureOnly);
        harness.wait(5);
        harness.walk(|_| true);
        let Some((_, Method::Surveyed(measured))) = harness.matching().trying() else {
            panic!("{}", harness.trouble());
        };
        let truth = Evenness::of(before.0.clone()).unwrap();
        assert!((measured.before().unwrap().spread - truth.spread).abs() < 0.001);
        assert!(harness.app.allows(&Ending::Keep.into()).is_err());
        assert_eq!(harness.emitted(), before.0);
        harness.run(Match::StartOver);
        assert_eq!(
            harness.matching().trying().is_some(),
            model == "multivision"
        );
        harness.run(Ending::GiveUp);
        assert!(*harness.app.workspace.project() == before.1);
    }
}

#[test]
fn a_wall_that_reports_no_trim_is_matched_by_meter_from_the_offered_value() {
    let mut harness = super::unreadable_row();
    harness.run(Match::Start);
    let form = harness.matching().form.clone().with_source(Source::Typed);
    harness.send(Match::Form(form));
    harness.send(Match::ByMeter);
    harness.walk(|_| true);
    harness.run(Ending::Keep);
    assert!(Evenness::of(harness.emitted()).unwrap().spread < 0.03);
    assert_eq!(harness.matched("dimming"), harness.held(0, "dimming"));
}
