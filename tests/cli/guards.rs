//! The three things that need `--yes`: a factory reset, a Set ID, and a shutdown temperature that
//! would turn a display off.

use crate::peer::{Peer, Wire, ascii, binary, hex, times};
use crate::program::{Site, each};

#[test]
fn a_factory_reset_needs_yes_and_may_be_answered_from_000() {
    let site = Site::new();
    for reply in ["000RST#-ON#", "007RST#-ON#"] {
        let peer = Peer::gateway(ascii(&[("007RSTW0000", reply)]));
        let line = format!(
            "action {} --id 7 factory-reset --json",
            peer.flags("panoramic")
        );
        site.run(&line)
            .exits(2)
            .says("every display on the cable")
            .says("--yes");
        assert_eq!(
            site.ok(&format!("{line} --yes")).rows(),
            ["7 action factory-reset acknowledged"]
        );
        peer.assert_played();
    }
}

#[test]
fn a_shutdown_temperature_at_or_below_what_any_display_measures_is_written_to_none() {
    let cool = ("F4 89 01 FC 3C", "F1 7A");
    let warm = ("F4 89 02 FC 3C", "F1 96");
    each(["45", "44.5"], |limit| {
        let peer = Peer::gateway(binary(&[cool, warm]));
        let line = format!(
            "set {} --id 1-2 shutdown-temperature {limit}",
            peer.flags("multivision")
        );
        Site::new()
            .run(&line)
            .exits(2)
            .says("Display 2")
            .says("measures 45 °C")
            .says("--yes");
        peer.assert_played();
    });
}

#[test]
fn a_shutdown_temperature_above_what_the_display_measures_needs_no_yes() {
    let script = [
        ("001TPSR0000", "001TPS#079#"),
        ("001TSDW0800", "001TSD#080#"),
        ("001TSSR0000", "001TSS#080#"),
    ];
    let site = Site::new();
    let peer = Peer::gateway(ascii(&script));
    let line = format!(
        "set {} --id 1 --json shutdown-temperature",
        peer.flags("sirius")
    );
    site.run(&format!("{line} 79"))
        .exits(2)
        .says("measures 79 °C");
    assert_eq!(
        site.ok(&format!("{line} 80")).rows(),
        ["1 shutdown-temperature 80 verified"]
    );
    assert_eq!(times(&peer.heard(), b"TSDW"), 1);
}

#[test]
fn an_id_is_read_with_one_frame_on_ascii_models_and_never_written_without_yes() {
    let site = Site::new();
    let peer = Peer::gateway(ascii(&[("FFFSIDR0000", "012SID#012#")]));
    site.run(&format!("set-id {} 7", peer.flags("multivision")))
        .exits(2)
        .says("--yes");
    site.run(&format!("set-id {} 7", peer.flags("sirius")))
        .exits(2)
        .says("--yes");
    let run = site.ok(&format!("set-id --via {} --model sirius --json", peer.link));
    assert_eq!(run.rows(), ["12 set-id 12 ok"]);
    assert_eq!(times(&peer.heard(), b"SIDW"), 0);
}

/// Each of these scans a whole cable, so they run side by side.
#[test]
fn what_could_harm_a_whole_chain_scans_it_first() {
    let cases: [fn(); 4] = [
        || {
            let script = [("F4 89 05 FE FE", "F1 01"), ("F4 89 06 FE FE", "F1 00")];
            let peer = Peer::gateway(binary(&script));
            let line = format!("set-id --via {} --model multivision 7 --yes", peer.link);
            Site::new()
                .run(&line)
                .exits(1)
                .says("Several displays answer (IDs 5-6)");
            assert_eq!(times(&peer.heard(), &hex("F5 88")), 0);
        },
        || {
            let peer = Peer::gateway(binary(&[
                ("F4 89 02 FE FE", "F1 01"),
                ("F4 89 02 FC 3C", "F1 96"),
            ]));
            let line = format!(
                "set --via {} --model multivision --id all shutdown-temperature 40",
                peer.link
            );
            Site::new().run(&line).exits(2).says("measures 45 °C");
            assert_eq!(times(&peer.heard(), &hex("F5 88")), 0);
        },
        || gives_the_only_display_id_7("multivision", "F5 88 21 FE 2A 07"),
        || gives_the_only_display_id_7("model-a", "0F 46 46 46 53 49 44 57 30 30 37 30 0D"),
    ];
    each(cases, |case| case());
}

fn gives_the_only_display_id_7(model: &str, frame: &str) {
    let site = Site::new();
    let chain = site.simulate(Wire::Gateway, &format!("--model {model} --id 33"));
    let via = format!("--via {} --model {model}", chain.link);
    let run = site.ok(&format!("set-id {via} 7 --yes --json -v"));
    assert_eq!(run.rows(), ["7 set-id 7 verified"]);
    assert_eq!(run.err.matches(frame).count(), 1);
    site.ok(&format!("key {via} --id 7 menu"));
}
