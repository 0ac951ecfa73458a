//! `settings`, and model files of the user's own.

use crate::peer::{Peer, Wire, ascii};
use crate::program::Site;

const KIOSK: &str = r#"(
    version: 1,
    name: "kiosk",
    title: "Kiosk écran",
    frames: ascii,
    baud: 19200,
    highest_id: 20,
    probe: "backlight",
    set_id: "SID",
    settings: [
        (name: "backlight", label: "Backlight", group: picture, write: "BLT", read: "BLSR0000", values: number(min: 0, max: 50)),
    ],
    keys: [(name: "home", label: "Home", code: "HOM")],
)"#;

#[test]
fn settings_lists_the_names_values_keys_and_actions_of_a_model() {
    let out = Site::new().ok("settings --model Panoramic").out;
    let lines: Vec<String> = out
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    for line in [
        "input get, set vga, hdmi1, hdmi2, dp",
        "signal get power-off, normal, no-signal, dpms",
        "volume get, set 0-100",
        "mute set off, on",
        "input, menu, up, down, select",
        "auto-adjust, factory-reset",
    ] {
        assert!(
            lines.iter().any(|own| own == line),
            "{line} is not in\n{out}"
        );
    }
    assert!(out.contains("no wall commands"));
}

#[test]
fn a_users_model_file_adds_a_model_to_every_command() {
    let site = Site::new();
    site.write(
        "models/kiosk.RON",
        format!("\u{FEFF}{}", KIOSK.replace('\n', "\r\n")),
    );
    assert!(
        site.ok("settings --model kiosk")
            .out
            .contains("Kiosk écran")
    );
    let script = [
        ("020BLTW0420", "020BLT#042#"),
        ("020BLSR0000", "020BLS#042#"),
        ("020RMTWHOM0", "020RMT#HOM#"),
    ];
    let peer = Peer::gateway(ascii(&script));
    let flags = peer.flags("kiosk");
    assert_eq!(
        site.ok(&format!("set {flags} --id 20 backlight 42 --json"))
            .rows(),
        ["20 backlight 42 verified"]
    );
    site.ok(&format!("key {flags} --id 20 home"));
    site.run(&format!("set {flags} --id 20 backlight 51"))
        .exits(2)
        .says("0-50");
    site.run(&format!("get {flags} --id 21"))
        .exits(2)
        .says("1-20");
    peer.assert_played();

    let chain = site.simulate(Wire::Gateway, "--model kiosk --id 1-2");
    site.ok(&format!(
        "new wall.ron --via {} --model kiosk --size 2x1",
        chain.link
    ));
    site.ok("backup wall.ron");
    assert!(site.read("wall.ron").contains("\"backlight\": \"25\""));
    std::fs::remove_file(site.path("models/kiosk.RON")).unwrap();
    site.run("plan wall.ron")
        .exits(2)
        .says("no model \"kiosk\"")
        .says("models folder");
}

#[test]
fn a_faulty_model_file_is_named_with_its_line_and_spoils_nothing_else() {
    let site = Site::new();
    site.write("models/kiosk.ron", KIOSK);
    site.write(
        "models/broken.ron",
        KIOSK
            .replace("\"kiosk\"", "\"broken\"")
            .replace("BLSR0000", "BLS"),
    );
    site.write("models/notes.txt", "not a model");
    site.write("models/._kiosk.ron", b"\0\x05\x16\x07");
    let run = site.ok("get --via demo --model kiosk --id 1 --json");
    assert_eq!(
        run.says("broken.ron").says("line 11").rows(),
        ["1 backlight 25 ok"]
    );
    assert_eq!(run.err.lines().count(), 1, "{}", run.err);
    site.run("settings --model broken")
        .exits(2)
        .says("line 11")
        .says("panoramic, kiosk");
}

#[test]
fn the_file_with_the_models_own_name_wins_over_its_copies() {
    let site = Site::new();
    site.write("models/kiosk.ron", KIOSK);
    let copies = [
        "kiosk (conflicted copy).ron",
        "Copy of kiosk.ron",
        "kiosk2.ron",
    ];
    for copy in copies {
        site.write(&format!("models/{copy}"), KIOSK.replace("écran", "stale"));
    }
    let run = site.ok("settings --model kiosk");
    assert!(run.out.contains("Kiosk écran"), "{}", run.out);
    for copy in copies {
        run.says(&format!("{copy} was left out"));
    }
}
