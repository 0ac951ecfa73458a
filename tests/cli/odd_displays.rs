//! Displays that do no more than their manual says, or something a little different.

use crate::peer::Wire;
use crate::program::{Simulator, Site};

fn wall(model: &str, faults: &str, scene: &str) -> (Site, Simulator) {
    let site = Site::new();
    let chain = site.simulate(
        Wire::Gateway,
        &format!("--model {model} --id 1-2 --delay-ms 0 {faults}"),
    );
    let link = &chain.link;
    site.write(
        "wall.ron",
        format!(
            r#"(version: 2, wall: (columns: 2, rows: 1), scenes: [(name: "Scene", {scene})],
            links: [(via: {link:?}, model: {model:?}, timeout_ms: 150, displays: [(id: 1, cell: (1, 1)), (id: 2, cell: (2, 1))])])"#
        ),
    );
    (site, chain)
}

/// Whether the traffic has a read of X max or dimming.
fn asks_more(site: &Site, command: &str) -> bool {
    let traffic = site.run(&format!("{command} -v")).err;
    ["F4 89 01 FE 44", "F4 89 01 FE 3B"]
        .iter()
        .any(|read| traffic.contains(read))
}

#[test]
fn what_a_link_ignores_is_remembered_for_its_project_and_asked_anew_by_name() {
    let (site, chain) = wall("multivision", "--fault documented-reads", "level: 40");
    let first = site.ok("apply wall.ron --json");
    first.says("only the values that their manual lists");
    assert!(first.statuses().iter().all(|it| it == "acknowledged"));
    for command in [
        "apply wall.ron",
        "recall wall.ron scene",
        "check wall.ron",
        "level wall.ron 30",
    ] {
        assert!(!asks_more(&site, command), "{command}");
    }
    site.write("other.ron", site.read("wall.ron"));
    assert!(asks_more(&site, "check other.ron"));
    assert!(asks_more(
        &site,
        &format!(
            "get --via {} --model multivision --id 1 dimming",
            chain.link
        )
    ));
}

#[test]
fn a_scene_ends_muted_on_a_display_that_unmutes_with_its_volume() {
    let (site, chain) = wall(
        "sirius",
        "--fault volume-unmutes",
        r#"set: {"volume": "30", "mute": "on"}"#,
    );
    let on = format!("--via {} --model sirius --id 1-2", chain.link);
    site.ok(&format!("set {on} mute on"));
    assert!(
        site.ok("recall wall.ron scene --json")
            .statuses()
            .iter()
            .all(|it| it == "verified")
    );
    assert_eq!(
        site.ok(&format!("get {on} mute --json")).rows(),
        ["1 mute on ok", "2 mute on ok"]
    );
}

#[test]
fn a_display_with_no_signal_fails_the_check() {
    let (site, _chain) = wall("panoramic", "--fault no-signal@2", "level: 40");
    site.run("check wall.ron")
        .exits(1)
        .says("Check the source and its cable");
}

#[test]
fn a_link_that_does_not_open_is_not_blamed_on_its_displays() {
    let (site, chain) = wall("multivision", "", "level: 40");
    site.edit("wall.ron", &chain.link, "COM250");
    let out = site.run("check wall.ron").exits(1).out;
    assert!(
        out.contains("is down") && !out.contains("Check their power"),
        "{out}"
    );
}
