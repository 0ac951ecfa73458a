//! `scan`: finding displays, and their model, with reads only.

use serde_json::json;

use crate::peer::{Peer, Wire, ascii, binary, times};
use crate::program::{Run, Site, each};

fn finds(run: &Run) -> Vec<String> {
    run.json()
        .as_array()
        .unwrap()
        .iter()
        .map(|row| format!("{} {}", row["id"], row["model"].as_str().unwrap()))
        .collect()
}

#[test]
fn a_scan_sends_only_harmless_reads_and_lists_who_answered() {
    let cases: [(&str, _, &[u8], usize, &[u8]); 5] = [
        (
            "multivision",
            binary(&[("F4 89 01 FE FE", "F1 01"), ("F4 89 63 FE FE", "F1 00")]),
            b"\xFE\xFE",
            5,
            &[1, 99],
        ),
        (
            "model-a",
            ascii(&[("100FCDR0000", "100FCD#1280")]),
            b"FCDR0000\x0D",
            13,
            &[100],
        ),
        (
            "sirius",
            ascii(&[("010MISR0000", "010MIS#COM#")]),
            b"MISR0000\x0D",
            13,
            &[10],
        ),
        (
            "panoramic",
            ascii(&[("003PWSR0000", "003PWSERROR")]),
            b"PWSR0000\x0D",
            13,
            &[3],
        ),
        ("sirius", Vec::new(), b"MISR0000\x0D", 13, &[]),
    ];
    each(cases, |(model, script, probe, length, ids)| {
        let peer = Peer::gateway(script);
        // Finding nothing waits out every ID.
        let timeout = if ids.is_empty() { 30 } else { 500 };
        let run = Site::new().run(&format!(
            "scan --via {} --model {model} --json --timeout-ms {timeout}",
            peer.link
        ));
        let run = run.exits(i32::from(ids.is_empty()));
        assert_eq!(
            finds(&run),
            ids.iter()
                .map(|id| format!("{id} {model}"))
                .collect::<Vec<_>>()
        );
        if ids.is_empty() {
            run.says("No display answered").says("straight cable");
        } else {
            assert_eq!(run.json()[0]["link"], json!(peer.link));
        }
        let heard = peer.heard();
        // The read for a display that ignores the probe: its input, or else its volume.
        let spares = match model {
            "multivision" => heard
                .chunks(5)
                .filter(|it| it[..2] == *b"\xF4\x89" && it[3..] == *b"\xFE\x01")
                .count(),
            "sirius" => times(&heard, b"VOSR0000\x0D"),
            "panoramic" => times(&heard, b"MISR0000\x0D"),
            _ => 0,
        };
        assert_eq!((times(&heard, probe) + spares) * length, heard.len());
        assert!(ids.is_empty() || spares <= 2 * ids.len());
    });
}

#[test]
fn without_a_model_each_of_the_four_is_detected() {
    each(["multivision", "model-a", "sirius", "panoramic"], |model| {
        let site = Site::new();
        let chain = site.simulate(
            *Wire::ALL.last().unwrap(),
            &format!("--model {model} --id 1-2,40"),
        );
        let run = site.ok(&format!("scan --via {} --json", chain.link));
        assert_eq!(
            finds(run.says(&format!("Detected {model}"))),
            [1, 2, 40].map(|id| format!("{id} {model}"))
        );
    });
}
