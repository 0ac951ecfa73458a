//! `check`: the wall against its file, for a monitoring system.

use crate::peer::{Peer, Wire, ascii};
use crate::program::{Run, Simulator, Site};

const LAYOUTS: &str = r#"[(name: "Full", zones: [()]), (name: "Single", zones: [])]"#;

/// A row of three, to which "Full" has been applied.
fn wall(model: &str, faults: &str) -> (Site, Simulator) {
    let site = Site::new();
    let flags = format!("--model {model} --id 1-3 --delay-ms 0 {faults}");
    let simulator = site.simulate(Wire::Gateway, &flags);
    let link = &simulator.link;
    let file = format!(
        "(version: 1, wall: (columns: 3, rows: 1), layouts: {LAYOUTS}, links: [(via: {link:?},
        model: {model:?}, displays: [(id: 1, cell: (1, 1)), (id: 2, cell: (2, 1)), (id: 3, cell: (3, 1))])])"
    );
    site.write("wall.ron", file);
    site.run("apply wall.ron --no-verify --timeout-ms 200");
    (site, simulator)
}

fn faults(run: &Run) -> Vec<String> {
    let mut rows = run.rows();
    rows.retain(|row| !row.ends_with(" ok"));
    rows
}

#[test]
fn it_names_the_layout_that_fits_and_only_the_displays_at_fault() {
    let (site, simulator) = wall("multivision", "");
    let set = |what| {
        site.ok(&format!(
            "set --via {} --model multivision {what}",
            simulator.link
        ))
    };
    let run = site.ok("check wall.ron");
    assert_eq!(run.out, "\"Full\" is live. All 3 displays are in place.\n");

    site.ok("apply wall.ron --layout single");
    let rows = site.ok("check wall.ron --json").json();
    assert!(
        rows.as_array()
            .unwrap()
            .iter()
            .all(|row| row["layout"] == "Single")
    );
    let run = site.run("check wall.ron --layout FULL --json").exits(1);
    assert_eq!(faults(&run).len(), 5);

    site.ok("apply wall.ron");
    set("--id 2 x-position 3");
    set("--id 3 input dp");
    set("--id 1 power off");
    let run = site.run("check wall.ron --json").exits(1);
    assert_eq!(
        faults(&run),
        [
            "1 power off mismatch",
            "2 x-position 3 mismatch",
            "3 input dp mismatch"
        ]
    );
    let rows = run.json();
    let expected = rows
        .as_array()
        .unwrap()
        .iter()
        .filter_map(|row| row.get("expected"));
    assert_eq!(
        expected.map(ToString::to_string).collect::<Vec<_>>(),
        ["\"on\"", "2", "\"hdmi\""]
    );
    run.says("X position is 3, not 2");

    site.run("check wall.ron --layout Quad")
        .exits(2)
        .says("Single");
}

#[test]
fn a_dead_display_is_one_row_and_a_lacking_read_is_none() {
    let (site, _simulator) = wall("multivision", "--fault dead@2 --fault no-read-back@3");
    let run = site.run("check wall.ron --json --timeout-ms 200").exits(1);
    assert_eq!(faults(&run), ["2 power null no-reply"]);
    run.says("does not report");
}

#[test]
fn a_display_near_its_shutdown_temperature_fails() {
    // 65 °C, and a shutdown at 70 °C. Nothing but reads is answered.
    let peer = Peer::gateway(ascii(&[
        ("001MISR0000", "001MIS#HD1#"),
        ("001VDWR0000", "001VDW#OFF#"),
        ("001SDSR0010", "001SDS#001#"),
        ("001TPSR0000", "001TPS#065#"),
        ("001TSSR0000", "001TSS#070#"),
    ]));
    let site = Site::new();
    site.ok(&format!(
        "new wall.ron --via {} --model sirius --size 1x1",
        peer.link
    ));
    let run = site.run("check wall.ron --json").exits(1);
    assert_eq!(faults(&run), ["1 temperature 65 mismatch"]);
    run.says("it shuts down at 70 °C");
    peer.assert_played();
}

#[test]
fn a_link_that_is_refused_fails_every_display() {
    let (site, simulator) = wall("sirius", "--fault port-in-use");
    let run = site.run("check wall.ron --json").exits(1);
    assert_eq!(run.statuses(), ["no-reply"; 3], "{}", simulator.link);
}

#[test]
fn a_report_calls_a_layout_live_only_if_the_displays_say_so() {
    let (site, _simulator) = wall("multivision", "");
    site.ok("apply wall.ron --layout Single");
    site.ok("report wall.ron --out r.html");
    let page = site.read("r.html");
    assert!(page.contains("<bdi>Single</bdi> <span class=\"dim\">(live)"));
    assert_eq!(page.matches("(live)").count(), 1);
    site.ok("report wall.ron --out r.csv");
    assert_eq!(site.read("r.csv").matches(",Single,Wall,").count(), 3);
    site.ok("report wall.ron --out r.html --offline");
    assert!(!site.read("r.html").contains("(live)"));

    let (site, _simulator) = wall("sirius", "");
    site.ok("report wall.ron --out r.html");
    assert!(!site.read("r.html").contains("(live)"));
}
