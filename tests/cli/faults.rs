//! Faults that `simulate --fault` plays, met by the real program on real sockets and terminals.

use crate::peer::Wire;
use crate::program::{Site, each};

/// Every kind of link, with each frame family.
fn links() -> impl Iterator<Item = (Wire, &'static str)> {
    Wire::ALL
        .iter()
        .flat_map(|wire| [(*wire, "multivision"), (*wire, "sirius")])
}

/// The first requests are the reads of `get`, and the rest are Apply's. No two neighbours among the
/// values are equal, so a reply that is taken for another's shows.
fn get_and_apply_survive(faults: &[&str]) {
    each(
        faults
            .iter()
            .flat_map(|fault| links().map(move |link| (fault, link))),
        |(fault, (wire, model))| {
            let site = Site::new();
            let read_back = if model == "sirius" { 21 } else { 22 };
            let strikes = [2, 10, read_back + 3]
                .map(|request| format!("--fault {fault}@{request}"))
                .join(" ");
            let chain = site.simulate(wire, &format!("--model {model} --id 1-2 {strikes}"));
            let via = format!("--via {} --model {model}", chain.link);
            let input = if model == "sirius" { "hdmi1" } else { "hdmi" };
            assert_eq!(
                site.ok(&format!(
                    "get {via} --id 1-2 temperature dimming input --json"
                ))
                .rows(),
                [
                    "1 temperature 33 ok".to_owned(),
                    "1 dimming 80 ok".to_owned(),
                    format!("1 input {input} ok"),
                    "2 temperature 35 ok".to_owned(),
                    "2 dimming 80 ok".to_owned(),
                    format!("2 input {input} ok"),
                ],
                "{fault} on {wire:?}"
            );
            site.ok(&format!("new wall.ron {via} --size 2x1 --gap 3,5"));
            let statuses = site.ok("apply wall.ron --json").statuses();
            let verified = statuses
                .iter()
                .filter(|status| *status == "verified")
                .count();
            assert_eq!(
                (statuses.len(), verified),
                (12, if model == "sirius" { 4 } else { 12 }),
                "{fault} on {wire:?}"
            );
        },
    );
}

#[test]
fn a_lost_late_or_cut_off_frame_or_a_closed_socket_leaves_every_value_right() {
    get_and_apply_survive(&["lose-request", "lose-reply", "late", "cut-off", "close"]);
}

#[test]
fn a_split_echoed_doubled_or_noisy_reply_leaves_every_value_right() {
    get_and_apply_survive(&["split", "echo", "noise", "double"]);
}

#[test]
fn a_greeting_is_not_taken_for_a_reply() {
    each(links(), |(wire, model)| {
        let site = Site::new();
        let chain = site.simulate(wire, &format!("--model {model} --id 1 --fault greeting"));
        let run = site.ok(&format!(
            "get --via {} --model {model} --id 1 temperature --json",
            chain.link
        ));
        assert_eq!(run.rows(), ["1 temperature 33 ok"]);
    });
}

#[test]
fn a_dead_display_a_broken_chain_and_a_stuck_display_are_each_named_and_the_rest_finish() {
    let cases = [
        ("dead@2", [true, false, true, true], "Display 2"),
        (
            "break-after=2",
            [true, true, false, false],
            "cable from display 2 to display 3",
        ),
        ("stuck@3", [true, true, false, true], "Display 3"),
    ];
    each(
        ["multivision", "sirius"]
            .into_iter()
            .flat_map(|model| cases.map(|case| (model, case))),
        |(model, case)| {
            let site = Site::new();
            let (fault, good, words) = case;
            let chain = site.simulate(
                Wire::Tcp,
                &format!("--model {model} --id 1-4 --fault {fault}"),
            );
            site.ok(&format!(
                "new wall.ron --via {} --model {model} --size 2x2 --gap 3,5",
                chain.link
            ));
            let statuses = site
                .run("apply wall.ron --json --timeout-ms 250")
                .exits(1)
                .says(words)
                .statuses();
            for (display, good) in statuses.chunks(6).zip(good) {
                match (good, fault) {
                    (true, _) => assert!(
                        display
                            .iter()
                            .all(|it| it == "verified" || it == "acknowledged")
                    ),
                    (false, "stuck@3") => assert_eq!(display[0], "mismatch"),
                    (false, _) => assert_eq!(
                        display,
                        [
                            "no-reply", "skipped", "skipped", "skipped", "skipped", "skipped"
                        ]
                    ),
                }
            }
        },
    );
}

#[test]
fn a_dead_link_does_not_stop_the_other() {
    let site = Site::new();
    site.ok("new wall.ron --via ./no-such-port --via demo --model multivision --size 2x1");
    let run = site.run("apply wall.ron --json").exits(1);
    assert_eq!(
        run.says("no-such-port").statuses(),
        [["skipped"; 6], ["verified"; 6]].concat()
    );
}

#[test]
fn a_chain_that_falls_silent_during_an_apply_is_blamed_on_the_link() {
    each(["multivision", "sirius"], |model| {
        let site = Site::new();
        let flags = format!("--model {model} --id 1-12 --fault silent-from=50");
        let chain = site.simulate(Wire::Gateway, &flags);
        site.ok(&format!(
            "new wall.ron --via {} --model {model} --size 4x3",
            chain.link
        ));
        let run = site.run("apply wall.ron").exits(1);
        run.says("has fallen silent: display 1 answered before");
        assert!(!run.err.contains("cable from display"), "{}", run.err);
    });
}

#[test]
fn a_chain_of_another_model_gets_the_hint_to_detect_it() {
    let site = Site::new();
    let chain = site.simulate(Wire::Gateway, "--model model-a --id 1-2");
    site.run(&format!("get --via {} --model sirius --id 1-2", chain.link))
        .exits(1)
        .says("The model looks wrong")
        .says("with no --model, detects the model");
}

#[test]
fn a_script_switches_a_carried_chain_off_and_on_and_goes_on() {
    each(["multivision", "sirius"], |model| {
        let site = Site::new();
        let faults = "--fault carries-chain@1 --fault warm-up=4000";
        let chain = site.simulate(Wire::Gateway, &format!("--model {model} --id 1-3 {faults}"));
        let wall = format!("--via {} --model {model} --id 1-3", chain.link);
        site.ok(&format!("set {wall} power off"));
        site.ok(&format!("set {wall} power on"));
        let read = site.ok(&format!("get {wall} dimming --wait 60 --json"));
        assert_eq!(read.statuses(), ["ok"; 3]);
    });
}
