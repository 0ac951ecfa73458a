//! A failure is blamed on what is at fault: the link, the model, a cable or one display.

use super::*;

fn said(reports: &[Report]) -> Vec<String> {
    let mut lines = explain_all(reports, &"COM3".parse::<crate::link::Endpoint>().unwrap());
    lines.extend(broken_cable(reports));
    lines
}

/// Cuts a chain of 12 off at each of `requests` in turn, and wants the link blamed within 8 s.
fn assert_the_link_is_blamed(requests: &[usize], job: impl Fn(&mut Rig) -> Vec<Report>) {
    for &request in requests {
        for link in ["COM3", "gateway://localhost:4001"] {
            for name in FAMILIES {
                let mut rig = Rig::behind(link, name, "1-12");
                rig.inflict(&format!("silent-from={request}"));
                let said = said(&job(&mut rig));
                let took = rig.elapsed().saturating_sub(rig.sent[request - 1].0);
                let case = format!("{name} on {link} from {request}: {took:?}, {said:?}");
                let last = said.last().unwrap();
                assert!(
                    last.starts_with("The link COM3 has fallen silent"),
                    "{case}"
                );
                assert!(took < secs(8), "{case}");
                assert!(request < 8 || said.len() == 1, "{case}");
            }
        }
    }
}

#[test]
fn a_cable_pulled_during_an_apply_is_blamed_on_the_link() {
    assert_the_link_is_blamed(&[2, 7, 13, 49, 50, 72, 73, 90], |rig| {
        let reports = rig.apply("4x3");
        assert_eq!(reports.len(), 72);
        assert_ne!(rig.presences(5).last(), Some(&Presence::Answering));
        reports
    });
}

#[test]
fn a_cable_pulled_soon_after_power_on_is_not_taken_for_a_slow_start() {
    assert_the_link_is_blamed(&[60, 74], |rig| {
        rig.write("1-12", &[("power", "on")]);
        rig.pass(secs(20));
        rig.apply("4x3")
    });
}

#[test]
fn a_cable_pulled_during_any_other_walk_is_blamed_on_the_link() {
    assert_the_link_is_blamed(&[2, 3, 9, 10], |rig| {
        rig.read("1-12", &["input", "dimming"])
    });
    assert_the_link_is_blamed(&[2, 9], |rig| rig.write("1-12", &[("power", "off")]));
    assert_the_link_is_blamed(&[2, 9], |rig| {
        let to: Vec<Address> = ids("1-12").into_iter().map(Address::One).collect();
        let menu = [rig.chain.model.key("menu").unwrap().clone()];
        let job = rig.begin(Priority::Key, async move |bus, tell| {
            press(bus, &to, &menu, tell).await;
        });
        rig.finish(&job)
    });
    // The watch has been round once by then.
    assert_the_link_is_blamed(&[250], |rig| {
        let job = rig.begin_watching("1-12", secs(1));
        let is_blamed = |it: &Report| matches!(it.cause, Some(Cause::ChainSilent(_)));
        let mut reports = Vec::new();
        while !reports.iter().any(is_blamed) && rig.elapsed() < secs(30) {
            rig.pass(ms(100));
            reports = job.reports();
        }
        reports
    });
}

#[test]
fn a_second_try_blames_the_link_again_and_a_third_works_once_the_cable_is_back() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-12", &["silent-from=50"]);
        rig.apply("4x3");
        assert!(said(&rig.apply("4x3"))[0].contains("has fallen silent"));
        rig.chain.heal();
        assert!(rig.apply("4x3").iter().all(|it| it.outcome.is_good()));
    }
}

#[test]
fn a_cable_pulled_further_down_is_not_blamed_on_the_link() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-12", &[]);
        let job = rig.begin_writing(rig.batch("4x3"));
        while rig.chain.requests < 50 {
            rig.pass(ms(5));
        }
        rig.inflict("break-after=4");
        assert_eq!(
            said(&rig.finish(&job)).last().unwrap(),
            "No display after 4 answers. Check the cable from display 4 to display 5."
        );
    }
}

#[test]
fn a_wall_that_is_silent_in_standby_is_still_switched_on_past_a_dead_display() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1-4", &["standby-silent"]);
        rig.read("1-4", &["input"]);
        (1..=4).for_each(|display| rig.preset(display, "power", "off"));
        rig.inflict("dead@1");
        rig.write("1-4", &[("power", "on")]);
        assert_eq!(rig.holds(4, "power"), "on");
    }
}

#[test]
fn a_chain_that_refuses_the_probe_is_said_to_be_of_another_model() {
    let jobs: [fn(&mut Rig) -> Vec<Report>; 3] = [
        |rig| rig.read("1-2", &["input"]),
        |rig| rig.read("1-2", &["dimming"]),
        |rig| rig.write("1-2", &[("volume", "9")]),
    ];
    for job in jobs {
        let config = Config::new("COM3".parse().unwrap(), model("sirius"));
        let mut rig = Rig::join(config, Chain::new(&model("model-a"), ids("1-2")), 0.0);
        // The helpers take their settings from here, and the displays keep their own model.
        rig.chain.model = model("sirius");
        let said = said(&job(&mut rig));
        assert!(
            said.len() == 1 && said[0].starts_with("The model looks wrong"),
            "{said:?}"
        );
        rig.press(2, &["menu"]);
        assert_eq!(rig.presences(2).last(), Some(&Presence::Refusing));
    }
}
