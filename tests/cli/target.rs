//! `check --scene` and `--now`, and the target that commands leave for each other.

use crate::peer::Wire;
use crate::program::{Simulator, Site};

/// With the flags that name its chain.
fn wall(faults: &str) -> (Site, Simulator, String) {
    let site = Site::new();
    let chain = site.simulate(
        Wire::Gateway,
        &format!("--model multivision --id 1-2 --delay-ms 0 {faults}"),
    );
    let file = r#"(version: 3,
        links: [(via: "VIA", model: "multivision", timeout_ms: 200, displays: [(id: 1, cell: (1, 1)), (id: 2, cell: (2, 1))])],
        walls: [(columns: 2, rows: 1, layouts: [(name: "Full", zones: [()])], scenes: [
            (name: "Morning", layout: "Full", level: 70, set: {"power": "on", "input": "dp"}),
            (name: "Closed", set: {"power": "off"})])])"#;
    site.write("wall.ron", file.replace("VIA", &chain.link));
    let on = format!("--via {} --model multivision", chain.link);
    (site, chain, on)
}

#[test]
fn a_scene_is_checked_in_every_value_that_it_names() {
    let (site, _chain, on) = wall("");
    site.ok("recall wall.ron morning");
    site.ok("check wall.ron --scene MORNING");
    site.run("check wall.ron --scene Closed")
        .exits(1)
        .says("Power is On, not Off");
    site.run("check wall.ron --scene Night")
        .exits(2)
        .says("Morning");

    site.ok(&format!("set {on} --id 1-2 dimming 5"));
    site.ok("check wall.ron");
    let rows = site
        .run("check wall.ron --scene Morning --json")
        .exits(1)
        .rows();
    assert!(
        rows.contains(&"2 dimming 5 mismatch".to_owned()),
        "{rows:?}"
    );
}

#[test]
fn now_goes_by_the_orders_so_far_and_by_what_was_set_since() {
    let (site, _chain, on) = wall("");
    site.run("check wall.ron --now").exits(1);
    site.ok("recall wall.ron Morning");
    site.ok("level wall.ron 30");
    site.ok(&format!("set {on} --id 2 input hdmi"));
    site.ok("check wall.ron --now");
    site.run("check wall.ron").exits(1);

    // Under another store, so that it is behind our back.
    Site::new().ok(&format!("set {on} --id 1 dimming 70"));
    site.run("check wall.ron --now")
        .exits(1)
        .says("Dimming is 70, not 30");
}

#[test]
fn a_wall_that_is_off_as_planned_is_told_from_a_dead_one() {
    let (site, _chain, _) = wall("--fault standby-silent");
    site.ok("recall wall.ron Morning");
    site.ok("recall wall.ron Closed");
    assert!(
        site.ok("check wall.ron --now")
            .out
            .contains("meant to be off")
    );
    site.ok("check wall.ron --scene Closed");
    site.run("check wall.ron --scene Morning").exits(1);
    site.run("check wall.ron").exits(1);
}

#[test]
fn now_goes_by_the_schedule_though_nothing_is_in_charge() {
    let (site, _chain, _) = wall("");
    site.ok("apply wall.ron");
    site.edit(
        "wall.ron",
        "])])",
        r#"])], schedule: (events: [(at: "0:00", scene: "Closed")]))"#,
    );
    site.ok("check wall.ron");
    site.run("check wall.ron --now")
        .exits(1)
        .says("Power is On, not Off");
}
