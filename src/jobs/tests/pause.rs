//! The pause between commands, as it is set and as it widens.

use super::*;

fn widenings(rig: &Rig) -> Vec<Duration> {
    rig.told(|news| {
        if let News::PauseWidened(pause) = news {
            Some(*pause)
        } else {
            None
        }
    })
}

#[test]
fn the_pause_widens_when_retries_show_the_need_and_that_is_told() {
    for (name, needed) in FAMILIES
        .into_iter()
        .flat_map(|name| [50, 250, 700].map(|pause| (name, pause)))
    {
        let mut rig = Rig::new(name, "1-6", &[&format!("needs-pause={needed}")]);
        assert!(
            rig.apply("3x2")
                .iter()
                .all(|report| report.outcome.is_good() && report.cause.is_none())
        );
        let pause = *widenings(&rig).last().unwrap();
        assert!(
            (ms(needed)..=ms(needed * 2)).contains(&pause),
            "{name} {needed}: {pause:?}"
        );
        rig.sent.clear();
        rig.assert_all_is_right("widened");
        assert_eq!(rig.sent.len(), 10);
    }
}

#[test]
fn chance_losses_do_not_widen_the_pause() {
    for (name, seed) in FAMILIES
        .into_iter()
        .flat_map(|name| (0..10).map(move |seed| (name, seed)))
    {
        let mut rig = Rig::new(name, "1-36", &["lose-reply@5%"]);
        rig.chain.seed(seed);
        rig.apply("6x6");
        assert_eq!(widenings(&rig), [], "{name} {seed}");
    }
}

#[test]
fn a_pause_that_is_set_is_kept_from_the_start() {
    for name in FAMILIES {
        let config = Config {
            pause: ms(700),
            ..Config::new("COM3".parse().unwrap(), model(name))
        };
        let mut rig = Rig::join(config, Chain::new(&model(name), ids("1-2")), 0.0);
        rig.inflict("needs-pause=700");
        rig.assert_all_is_right("set");
        assert_eq!((rig.sent.len(), widenings(&rig)), (10, vec![]));
    }
}

#[test]
fn the_pause_widens_for_displays_that_are_deaf_after_any_frame() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-12", &["busy=80"]);
        let reports = rig.read("1-12", &["input"]);
        assert!(reports.iter().all(|report| report.outcome == Outcome::Ok));
        assert_eq!(widenings(&rig), [ms(100)]);
    }
}

#[test]
fn the_fault_keeps_the_name_that_it_was_released_under() {
    let mut rig = Rig::new("multivision", "1-6", &["needs-gap=50"]);
    rig.apply("3x2");
    assert_eq!(widenings(&rig), [ms(100)]);
}
