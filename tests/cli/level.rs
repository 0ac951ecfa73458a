//! `level`, and what a wall's level means to `check`, `backup` and `restore`.

use crate::peer::{Peer, Wire, binary};
use crate::program::{Simulator, Site};

fn file(link: &str, model: &str, displays: &str) -> String {
    format!(
        r#"(version: 3, links: [(via: {link:?}, model: {model:?}, timeout_ms: 200, displays: [{displays}])],
        walls: [(columns: 3, rows: 1, layouts: [(name: "Full", zones: [()]), (name: "Apart", zones: [])],
            scenes: [(name: "Evening", layout: "Apart", level: 50), (name: "Day", level: 100)])])"#
    )
}

const PLAIN: &str = "(id: 1, cell: (1, 1)), (id: 2, cell: (2, 1)), (id: 3, cell: (3, 1))";
const BALANCED: &str = r#"(id: 1, cell: (1, 1), matched: {"dimming": "80"}),
    (id: 2, cell: (2, 1), matched: {"dimming": "60"}), (id: 3, cell: (3, 1), matched: {"dimming": "70"})"#;

/// With the flags that name its chain.
fn wall(displays: &str) -> (Site, Simulator, String) {
    let site = Site::new();
    let chain = site.simulate(Wire::Gateway, "--model multivision --id 1-3 --delay-ms 0");
    site.write("wall.ron", file(&chain.link, "multivision", displays));
    site.ok("apply wall.ron");
    let on = format!("--via {} --model multivision", chain.link);
    (site, chain, on)
}

#[test]
fn a_level_goes_out_as_each_displays_balance_has_it() {
    let peer = Peer::gateway(binary(&[
        ("F5 88 01 FE 3B 28", "F0"),
        ("F5 88 02 FE 3B 24", "F0"),
        ("F5 88 03 FE 3B 32", "F0"),
        ("F4 89 01 FE 3B", "F1 28"),
        ("F4 89 02 FE 3B", "F1 24"),
        ("F4 89 03 FE 3B", "F1 32"),
    ]));
    let site = Site::new();
    let displays = r#"(id: 1, cell: (1, 1), matched: {"dimming": "80"}),
        (id: 2, cell: (2, 1), matched: {"dimming": "76"}, curve: by_eye(level: 25, dimming: 16)), (id: 3, cell: (3, 1))"#;
    site.write("wall.ron", file(&peer.link, "multivision", displays));
    let rows = site.ok("level wall.ron 50% --json").rows();
    assert_eq!(
        rows,
        [
            "1 dimming 40 verified",
            "2 dimming 36 verified",
            "3 dimming 50 verified"
        ]
    );
}

#[test]
fn a_level_that_cannot_be_is_refused() {
    let site = Site::new();
    site.write("wall.ron", file("demo", "multivision", PLAIN));
    for level in ["101", "half", "50.5"] {
        site.run(&format!("level wall.ron {level}"))
            .exits(2)
            .says("from 0 to 100");
    }
    site.write(
        "wall.ron",
        file("demo", "model-a", PLAIN)
            .replace(", level: 50", "")
            .replace(r#", (name: "Day", level: 100)"#, ""),
    );
    site.run("level wall.ron 50")
        .exits(2)
        .says("no level to set");
}

#[test]
fn a_check_fails_a_panel_that_is_off_the_level() {
    let (site, _chain, on) = wall(BALANCED);
    site.ok("level wall.ron 50");
    site.ok("check wall.ron");
    site.ok(&format!("set {on} --id 2 dimming 5"));
    let run = site.run("check wall.ron --json").exits(1);
    run.says("Dimming is 5, but the wall's level of 50% needs 30.");
    assert!(run.rows().contains(&"2 dimming 5 mismatch".to_owned()));
}

#[test]
fn backups_at_a_scenes_level_keep_the_walls_own_dimming() {
    let (site, _chain, on) = wall(PLAIN);
    site.ok(&format!("set {on} --id 1-3 dimming 70"));
    for command in [
        "backup wall.ron",
        "recall wall.ron evening",
        "backup wall.ron",
        "recall wall.ron day",
        "backup wall.ron",
        "restore wall.ron --id 2",
    ] {
        site.ok(command);
    }
    assert_eq!(
        site.ok(&format!("get {on} --id 2 dimming --json")).rows(),
        ["2 dimming 70 ok"]
    );
}

#[test]
fn restore_now_gives_the_level_and_the_layout_that_the_others_show() {
    for (displays, dimming) in [(BALANCED, 30), (PLAIN, 50)] {
        let (site, _chain, on) = wall(displays);
        site.ok("backup wall.ron");
        site.ok("recall wall.ron evening");
        site.ok(&format!("set {on} --id 2 dimming 80"));
        site.ok(&format!("set {on} --id 2 x-max 3"));
        site.ok("restore wall.ron --id 2 --now")
            .says("present level of 50%");
        let rows = site
            .ok(&format!("get {on} --id 2 dimming x-max --json"))
            .rows();
        assert_eq!(
            rows,
            [format!("2 dimming {dimming} ok"), "2 x-max 1 ok".into()]
        );
    }
}
