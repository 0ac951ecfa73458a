//! The display test against simulated displays, on a fake clock.

use std::time::Duration;

use super::*;
use crate::bus::rig::Rig;
use crate::model::Catalog;
use crate::sim::Chain;

const MODELS: [&str; 4] = ["multivision", "model-a", "sirius", "panoramic"];

fn model(name: &str) -> Arc<Model> {
    Catalog::load(None).find(name).unwrap()
}

fn run(rig: &mut Rig, id: Option<u8>, is_model_given: bool) -> Examination {
    let options = TestOptions {
        id: id.and_then(SetId::new),
        is_model_given,
        models: Catalog::load(None).models,
        baud: None,
    };
    let before: u64 = rig
        .chain
        .displays
        .iter()
        .map(|it| it.writes + it.presses)
        .sum();
    let found = rig.run(async move |bus| examine(&bus, options, &|_| {}).await);
    let after: u64 = rig
        .chain
        .displays
        .iter()
        .map(|it| it.writes + it.presses)
        .sum();
    assert_eq!(before, after, "it only reads");
    found
}

fn test(model: &str, faults: &[&str]) -> (Examination, Duration) {
    let mut rig = Rig::new(model, "1-2", faults);
    (run(&mut rig, Some(1), true), rig.elapsed())
}

/// A serial link that is set for `taken_for`, to displays of `real`.
fn serial(taken_for: &str, real: &str, ids: &[u8], baud: u32) -> Rig {
    let mut chain = Chain::new(&model(real), ids.iter().filter_map(|it| SetId::new(*it)));
    chain.baud = baud;
    Rig::join(
        Config::new("COM3".parse().unwrap(), model(taken_for)),
        chain,
        0.0,
    )
}

fn text(found: &Examination) -> String {
    let lines: Vec<String> = found.findings().iter().flat_map(Finding::lines).collect();
    lines.join("\n")
}

fn worst(found: &Examination) -> Grade {
    found.findings().iter().map(|it| it.grade).max().unwrap()
}

fn fixes(found: &Examination) -> Vec<String> {
    let fixes = found.findings().into_iter().filter_map(|it| it.fix);
    fixes.map(|it| it.flags()).collect()
}

fn names(found: &Examination, fate: Fate) -> Vec<&str> {
    let reads = found.reads.iter().filter(|it| it.fate() == fate);
    reads.map(|it| &*it.setting.name).collect()
}

#[test]
fn a_sound_display_of_each_model_is_found_and_has_only_good_findings() {
    for name in MODELS {
        let mut rig = serial("multivision", name, &[1, 2], model(name).baud);
        let found = run(&mut rig, None, false);
        assert_eq!(found.config.model.name, name);
        assert_eq!(worst(&found), Grade::Good, "{}", text(&found));
        let readable = model(name)
            .settings
            .iter()
            .filter(|it| it.is_readable())
            .count();
        assert_eq!(names(&found, Fate::Answered).len(), readable);
        assert!(rig.elapsed().as_secs() < 15, "{name}: {:?}", rig.elapsed());
        assert_eq!(rig.run(async |bus| bus.config()), found.given);
    }
}

#[test]
fn a_display_with_only_its_documented_reads_takes_half_a_minute_and_is_no_fault() {
    let (found, took) = test("multivision", &["documented-reads"]);
    assert_eq!(
        names(&found, Fate::Answered),
        ["power", "input", "temperature"]
    );
    assert_eq!(names(&found, Fate::Ignored).len(), 23);
    assert_eq!(worst(&found), Grade::Note);
    assert!(text(&found).contains("Contradicts: Settings with no printed read"));
    assert!(took.as_secs() < 32, "{took:?}");
}

#[test]
fn reads_that_the_link_has_given_up_on_are_asked_and_it_learns_that_they_work() {
    let mut rig = Rig::new("multivision", "1", &["documented-reads"]);
    rig.run(async |bus| bus.memory(|it| it.undocumented.roster = vec![SetId::FIRST]));
    let has_given_up =
        |rig: &mut Rig| rig.run(async |bus| bus.memory(|it| it.undocumented.is_documented_only()));
    run(&mut rig, Some(1), true);
    assert!(has_given_up(&mut rig));

    rig.chain.displays[0].ailments.documented_reads_only = false;
    rig.chain.displays[0].ailments.lacks_reads = vec!["brightness".into(), "contrast".into()];
    let found = run(&mut rig, Some(1), true);
    assert_eq!(names(&found, Fate::Ignored), ["brightness", "contrast"]);
    assert!(!has_given_up(&mut rig));
}

#[test]
fn a_slow_display_is_timed_and_its_cure_leaves_nothing_to_find() {
    for name in MODELS {
        for (fault, cure) in [
            ("slow=700", "--timeout-ms 1100"),
            ("slow=1500", "--timeout-ms 2300"),
        ] {
            let mut rig = Rig::new(name, "1-2", &[fault]);
            let found = run(&mut rig, Some(1), true);
            assert_eq!(fixes(&found), [cure], "{name}: {}", text(&found));
            assert_eq!(names(&found, Fate::Answered).len(), found.reads.len());
            assert_eq!(found.is_reached_by(&found.given), fault == "slow=700");

            rig.rejoin(found.cured(), |_| {});
            assert_eq!(worst(&run(&mut rig, Some(1), true)), Grade::Good, "{name}");
        }
        let found = run(&mut Rig::new(name, "1-2", &["slow=700"]), None, false);
        assert_eq!(
            (&*found.config.model.name, fixes(&found)),
            (name, vec!["--timeout-ms 1100".to_owned()])
        );
    }
}

#[test]
fn a_display_that_drops_quick_commands_gets_the_shortest_pause_that_works() {
    for name in MODELS {
        for (fault, cure) in [
            ("needs-pause", "--pause-ms 100"),
            ("needs-pause=250", "--pause-ms 300"),
            ("busy", "--pause-ms 100"),
        ] {
            for is_model_given in [true, false] {
                let mut rig = Rig::new(name, "1-2", &[fault]);
                let found = run(&mut rig, Some(1), is_model_given);
                assert_eq!(found.config.model.name, name);
                assert_eq!(fixes(&found), [cure], "{name} {fault}: {}", text(&found));
                assert_eq!(names(&found, Fate::Answered).len(), found.reads.len());
                assert_eq!(found.timing.lost, 0);
            }
        }
    }
}

#[test]
fn a_lossy_line_is_not_taken_for_missing_reads_or_a_need_for_a_pause() {
    for name in MODELS {
        let (found, _) = test(name, &["lose-reply@15%"]);
        assert_eq!(names(&found, Fate::Ignored), [""; 0], "{name}");
        assert_eq!(fixes(&found), [""; 0], "{name}");
    }
    let (found, _) = test("sirius", &["lose-reply@12"]);
    assert!(
        text(&found).contains("1 read got no clean reply"),
        "{}",
        text(&found)
    );
}

#[test]
fn silence_in_standby_settles_no_ruling() {
    for name in ["multivision", "panoramic"] {
        let mut rig = Rig::new(name, "1", &["standby-power-only"]);
        rig.chain.displays[0].set("power", &Power::Off.into());
        let found = run(&mut rig, Some(1), true);
        assert_eq!(names(&found, Fate::Answered), ["power"]);
        assert!(text(&found).contains("Switch it on, and test again."));
        assert!(found.findings().iter().all(|it| it.rulings.is_empty()));
        assert_eq!(worst(&found), Grade::Warning);
        assert!(rig.elapsed().as_secs() < 40, "{:?}", rig.elapsed());
    }

    let mut rig = Rig::new("sirius", "1", &["standby-silent"]);
    rig.chain.displays[0].set("power", &Power::Off.into());
    let found = run(&mut rig, Some(1), true);
    assert_eq!(worst(&found), Grade::Fault);
    assert!(
        text(&found).contains("silent in standby"),
        "{}",
        text(&found)
    );
}

#[test]
fn odd_values_a_missing_probe_and_no_signal_are_named() {
    let (found, _) = test("panoramic", &["odd-values"]);
    assert_eq!(names(&found, Fate::Odd), ["power", "input", "signal"]);
    assert_eq!(found.power(), None);

    let (found, _) = test("multivision", &["lacks-read=power"]);
    assert_eq!(names(&found, Fate::Ignored), ["power"]);
    assert!(text(&found).contains("that its manual shows: Power."));

    let (found, _) = test("panoramic", &["no-signal"]);
    assert!(text(&found).contains("It reports no signal."));
}

#[test]
fn a_link_that_is_set_wrongly_gets_its_cure() {
    for (taken_for, real, baud, cure) in [
        ("multivision", "sirius", 9600, "--model sirius"),
        ("sirius", "panoramic", 9600, "--model panoramic"),
        ("model-a", "sirius", 9600, "--model sirius"),
        ("multivision", "multivision", 9600, "--baud 9600"),
    ] {
        let found = run(&mut serial(taken_for, real, &[1], baud), Some(1), true);
        assert_eq!(fixes(&found), [cure], "{}", text(&found));
        assert_eq!(names(&found, Fate::Answered).len(), found.reads.len());
        assert!(!found.is_reached_by(&found.given) && found.is_reached_by(&found.cured()));
    }
}

#[test]
fn a_display_is_found_without_its_id_and_a_wrong_id_names_the_right_ones() {
    let found = run(
        &mut serial("multivision", "sirius", &[7, 8], 9600),
        None,
        false,
    );
    assert_eq!(found.id, SetId::new(7));

    let found = run(&mut Rig::new("multivision", "7-8", &[]), Some(3), true);
    assert_eq!((found.id, worst(&found)), (None, Grade::Fault));
    assert!(text(&found).contains("ID 7-8"), "{}", text(&found));
}

#[test]
fn a_display_that_falls_silent_is_not_said_to_ignore_the_rest() {
    let (found, took) = test("multivision", &["silent-from=14"]);
    assert_eq!(names(&found, Fate::Ignored), [""; 0]);
    assert!(!found.is_complete() && text(&found).contains("stopped answering"));
    assert!(took.as_secs() < 10, "{took:?}");
}

#[test]
fn a_start_is_timed_through_deafness_and_refusals() {
    for (name, fault, seconds) in [
        ("multivision", "warm-up=20000", 20),
        ("panoramic", "refuses-power=4000", 4),
    ] {
        let mut rig = Rig::new(name, "1", &[fault]);
        rig.chain.displays[0].set("power", &Power::Off.into());
        let reads = vec![model(name).probe.clone()];
        let startup =
            rig.run(async move |bus| time_startup(&bus, SetId::FIRST, &reads, &|_| {}).await);
        let took = startup.answers_after.unwrap().as_secs();
        assert!((seconds..=seconds + 2).contains(&took), "{name}: {took}");
        assert!(rig.chain.displays[0].is_on());
    }
}

#[test]
fn a_lossy_line_hides_neither_the_pause_nor_the_reads() {
    let (found, _) = test("multivision", &["needs-pause=200", "lose-reply@20%"]);
    assert_eq!(fixes(&found), ["--pause-ms 300"], "{}", text(&found));
    assert_eq!(names(&found, Fate::Ignored), [""; 0]);
}
