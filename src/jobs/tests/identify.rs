//! Making a display stand out, and putting it back.

use super::*;

impl Rig {
    fn begin_identifying(&mut self, display: u8) -> Begun<()> {
        self.begin(Priority::Live, async move |bus, tell| {
            identify(bus, id(display), secs(5), tell).await;
        })
    }

    fn stands_out(&mut self, display: u8) -> bool {
        let display = self.display(display);
        display.menu.is_some()
            || display
                .value("dimming")
                .is_some_and(|value| value.to_string() != "80")
    }
}

#[test]
fn one_display_stands_out_and_is_put_back() {
    for name in MODELS {
        let mut rig = Rig::new(name, "1-2", &[]);
        let job = rig.begin_identifying(2);
        rig.pass(secs(1));
        assert!(rig.stands_out(2));
        assert!(rig.finish(&job)[0].outcome.is_good());
        assert!(!rig.stands_out(2));
        assert!((secs(5)..secs(6)).contains(&rig.elapsed()));
        assert_eq!(rig.display(1).writes + rig.display(1).presses, 0);
    }
}

#[test]
fn it_is_put_back_on_a_cancel_and_on_quitting_at_any_moment() {
    for (name, quits) in MODELS
        .into_iter()
        .flat_map(|name| [(name, false), (name, true)])
    {
        for moment in (90..1200).step_by(11) {
            let mut rig = Rig::new(name, "1", &[]);
            let job = rig.begin_identifying(1);
            rig.pass(ms(moment));
            if quits {
                rig.wind_down();
            } else {
                rig.cancel(job.job);
            }
            rig.pass(ms(200));
            assert!(rig.is_idle() && !rig.stands_out(1), "{name} at {moment} ms");
        }
    }
}

#[test]
fn it_is_put_back_after_a_lost_reply_or_a_pulled_cable() {
    for name in MODELS {
        for request in 1..=3 {
            let mut rig = Rig::new(name, "1", &[&format!("lose-reply@{request}")]);
            let job = rig.begin_identifying(1);
            rig.finish(&job);
            assert!(!rig.stands_out(1), "{name}, request {request}");
        }
        let mut rig = Rig::new(name, "1", &[]);
        let job = rig.begin_identifying(1);
        rig.pass(secs(4));
        rig.unplug();
        rig.pass(secs(3));
        rig.unplugged = false;
        assert!(rig.finish(&job)[0].outcome.is_good(), "{name}");
        assert!(!rig.stands_out(1), "{name}");
    }
}

#[test]
fn a_value_that_cannot_be_read_is_never_overwritten() {
    for (name, has_keys) in [
        ("multivision", true),
        ("sirius", true),
        ("panoramic", false),
    ] {
        let mut rig = Rig::new(name, "1", &["no-read-back"]);
        let job = rig.begin_identifying(1);
        assert_eq!(rig.finish(&job)[0].outcome.is_good(), has_keys);
        assert_eq!(
            (rig.display(1).writes, rig.display(1).presses),
            (0, if has_keys { 2 } else { 0 })
        );
    }
}

#[test]
fn a_blink_is_never_read_as_the_value_nor_put_back_over_a_newer_one() {
    for (name, moment) in FAMILIES
        .into_iter()
        .flat_map(|name| [0, 101, 130, 1000].map(|at| (name, at)))
    {
        let mut rig = Rig::new(name, "1", &[]);
        let job = rig.begin_identifying(1);
        rig.pass(ms(moment));
        assert_eq!(
            lines(&rig.read("1", &["dimming"])),
            ["1 dimming 80 ok"],
            "{name} at {moment} ms"
        );
        rig.finish(&job);

        let mut rig = Rig::new(name, "1", &[]);
        let job = rig.begin_identifying(1);
        rig.pass(ms(moment));
        assert_eq!(
            lines(&rig.write("1", &[("dimming", "9")])),
            ["1 dimming 9 verified"],
            "{name} at {moment} ms"
        );
        rig.finish(&job);
        assert_eq!(rig.holds(1, "dimming"), "9", "{name} at {moment} ms");
    }
}

#[test]
fn a_read_that_was_queued_before_the_blink_does_not_see_it() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1", &[]);
        let reading = rig.begin_reading("1", &["dimming"]);
        rig.begin_identifying(1);
        assert_eq!(lines(&rig.finish(&reading)), ["1 dimming 80 ok"]);
    }
}

#[test]
fn identifying_a_display_again_at_once_still_puts_back_its_own_value() {
    for (name, moment) in MODELS
        .into_iter()
        .flat_map(|name| [0, 101, 130, 1000].map(|at| (name, at)))
    {
        for cancels in [false, true] {
            let mut rig = Rig::new(name, "1", &[]);
            let first = rig.begin_identifying(1);
            rig.pass(ms(moment));
            if cancels {
                rig.cancel(first.job);
            }
            let second = rig.begin_identifying(1);
            rig.pass(secs(2));
            assert!(rig.stands_out(1), "{name} at {moment} ms");
            rig.finish(&second);
            rig.finish(&first);
            assert!(!rig.stands_out(1), "{name} at {moment} ms");
        }
    }
}
