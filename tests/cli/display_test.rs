//! `test`: what it sends, what it prints and what it saves.

use crate::peer::{Peer, Wire, ascii, times};
use crate::program::{Site, each};

const READS: [(&str, &str); 4] = [
    ("001PWSR0000", "001PWS#-ON#"),
    ("001MISR0000", "001MIS#COM#"),
    ("001SGSR0000", "001SGS#001#"),
    ("001VOSR0000", "001VOS#020#"),
];

/// Each frame that was heard, without `0F` and `0D`.
fn frames(heard: &[u8]) -> Vec<String> {
    let inside = |frame: &[u8]| String::from_utf8_lossy(&frame[1..12]).into_owned();
    heard.chunks(13).map(inside).collect()
}

#[test]
fn without_write_only_reads_go_out() {
    let mut script = ascii(&READS);
    script.extend(ascii(&[("001DISR0000", "001DIS#080#")]));
    let peer = Peer::gateway(script);
    let run = Site::new().ok(&format!("test {} --id 1 --json", peer.flags("panoramic")));

    assert_eq!(
        run.rows(),
        [
            "1 power on ok",
            "1 input COM ok",
            "1 signal normal ok",
            "1 dimming 80 ok",
            "1 volume 20 ok"
        ]
    );
    let row = &run.json()[1];
    assert_eq!(
        (row["model"].as_str(), row["baud"].as_u64()),
        (Some("panoramic"), Some(9600))
    );
    assert!(row["ms"].is_u64() && row["message"].is_string(), "{row}");
    run.says("does not allow: Input COM");

    let mut sent = frames(&peer.heard());
    sent.dedup();
    assert_eq!(
        sent,
        [
            "001PWSR0000",
            "001MISR0000",
            "001SGSR0000",
            "001DISR0000",
            "001VOSR0000"
        ]
    );
}

#[test]
fn with_write_a_value_moves_one_step_and_goes_back() {
    let mut script = ascii(&READS);
    script.extend(ascii(&[
        ("001DISR0000", "001DIS#080#"),
        ("001DIMW0790", "001DIM#079#"),
        ("001DISR0000", "001DIS#079#"),
        ("001DIMW0800", "001DIM#080#"),
        ("001DISR0000", "001DIS#080#"),
    ]));
    let peer = Peer::gateway(script);
    let run = Site::new().ok(&format!("test {} --write --json", peer.flags("panoramic")));
    run.says("The old values are back.");
    assert_eq!(run.rows().last().unwrap(), "1 dimming 79 verified");

    let mut sent = frames(&peer.heard());
    sent.retain(|frame| &frame[6..7] != "R");
    assert_eq!(sent, ["001DIMW0790", "001DIMW0800"]);
}

#[test]
fn a_value_that_cannot_be_read_is_not_overwritten() {
    let mut script = ascii(&READS);
    script.extend(ascii(&[
        ("001DISR0000", "001DIS#ZZZ#"),
        ("001PWRW-ON0", "001PWR#-ON#"),
    ]));
    let peer = Peer::gateway(script);
    let run = Site::new().ok(&format!("test {} --write", peer.flags("panoramic")));
    assert!(
        run.out.contains("could not be put back: Dimming."),
        "{}",
        run.out
    );
    assert_eq!(times(&peer.heard(), b"DIMW"), 0);
}

#[test]
fn each_model_is_detected_written_and_saved() {
    each(["multivision", "model-a", "sirius", "panoramic"], |model| {
        let site = Site::new();
        let chain = site.simulate(Wire::Gateway, &format!("--model {model} --id 1-2"));
        let run = site.ok(&format!(
            "test --via {} --id 2 --write --out t.txt --json",
            chain.link
        ));
        assert_eq!(run.json()[0]["model"], model);
        assert_eq!(run.statuses().last().unwrap(), "verified");

        let file = site.read("t.txt");
        for part in [
            env!("CARGO_PKG_VERSION"),
            std::env::consts::OS,
            &chain.link,
            "time-out 500 ms",
            "The old values are back.",
            " answered ",
            " out ",
        ] {
            assert!(file.contains(part), "no {part} in {file}");
        }
    });
}

#[test]
fn a_missing_read_is_no_failure_and_a_write_that_does_not_take_is_one() {
    let site = Site::new();
    let chain = site.simulate(
        Wire::Gateway,
        "--model panoramic --id 1 --fault lacks-read=volume --fault stuck",
    );
    let line = format!("test --via {} --model panoramic --json", chain.link);
    assert_eq!(site.ok(&line).rows()[4], "1 volume null no-reply");
    site.run(&format!("{line} --write"))
        .exits(1)
        .says("but reports 80");
}

#[test]
fn bad_arguments_are_refused() {
    let site = Site::new();
    site.run("test --via demo --id 1-3")
        .exits(2)
        .says("takes one display");
    site.run("test --via demo --out nowhere/t.txt").exits(2);
}
