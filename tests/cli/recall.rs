//! `recall`, as a scheduler runs it.

use crate::peer::{Peer, Wire, binary};
use crate::program::{Site, each};

/// A row of `count` displays, of which the first is matched at 80.
fn wall(site: &Site, link: &str, model: &str, count: u8) {
    let others = (2..=count).map(|id| format!("(id: {id}, cell: ({id}, 1))"));
    let others = others.collect::<Vec<_>>().join(", ");
    let text = format!(
        r#"(version: 2, wall: (columns: {count}, rows: 1),
        links: [(via: {link:?}, model: {model:?}, timeout_ms: 200, displays: [
            (id: 1, cell: (1, 1), matched: {{"dimming": "80"}}), {others}])],
        scenes: [
            (name: "Morning", layout: "Full", level: 100, set: {{"power": "on"}}),
            (name: "Late evening", level: 50),
            (name: "Closed", set: {{"power": "off"}})])"#
    );
    site.write("wall.ron", text);
}

#[test]
fn only_the_value_that_differs_is_written() {
    let peer = Peer::gateway(binary(&[
        ("F4 89 01 FE 3B", "F1 28"),
        ("F4 89 02 FE 3B", "F1 64"),
        ("F5 88 02 FE 3B 32", "F0"),
        ("F4 89 02 FE 3B", "F1 32"),
    ]));
    let site = Site::new();
    wall(&site, &peer.link, "multivision", 2);
    let run = site.ok("recall wall.ron 'LATE Evening' --json");
    assert_eq!(
        run.rows(),
        ["1 dimming 40 verified", "2 dimming 50 verified"]
    );
    peer.assert_played();
}

#[test]
fn a_day_of_scenes_runs_through_a_warm_up() {
    each(["multivision", "sirius"], |model| {
        let site = Site::new();
        let flags = format!("--model {model} --id 1-2 --fault warm-up=1000");
        let chain = site.simulate(Wire::Gateway, &flags);
        wall(&site, &chain.link, model, 2);
        let dimming = format!(
            "get --via {} --model {model} --id 1-2 dimming --json",
            chain.link
        );
        site.ok("recall wall.ron closed");
        site.ok("recall wall.ron morning --wait 5");
        assert_eq!(
            site.ok(&dimming).rows(),
            ["1 dimming 80 ok", "2 dimming 100 ok"]
        );
        site.ok("recall wall.ron 'late evening'");
        site.ok("recall wall.ron full");
        assert_eq!(
            site.ok(&dimming).rows(),
            ["1 dimming 40 ok", "2 dimming 50 ok"]
        );
    });
}

#[test]
fn a_dead_display_fails_the_recall_and_the_others_get_it() {
    let site = Site::new();
    let chain = site.simulate(Wire::Gateway, "--model sirius --id 1-3 --fault dead@2");
    wall(&site, &chain.link, "sirius", 3);
    let run = site.run("recall wall.ron 'late evening' --json").exits(1);
    assert_eq!(run.statuses(), ["verified", "no-reply", "verified"]);
}

#[test]
fn a_wrong_name_is_refused_with_the_right_ones() {
    let site = Site::new();
    wall(&site, "demo", "multivision", 2);
    let run = site.run("recall wall.ron noon").exits(2);
    run.says("Late evening").says("Full");
}
