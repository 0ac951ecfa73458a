//! `backup` and `restore`.

use crate::peer::{Exchange, Peer, Wire, ascii, binary, hex, times};
use crate::program::{Site, each};

/// A project of one link, whose displays are given in the file's own words.
pub fn project(site: &Site, link: &str, model: &str, displays: &str) {
    let link =
        format!(r#"(via: "{link}", model: "{model}", timeout_ms: 3000, displays: [{displays}])"#);
    site.write(
        "wall.ron",
        format!("(version: 1, wall: (columns: 2, rows: 1), links: [{link}])"),
    );
}

/// Every read of a panoramic display.
pub fn panoramic(id: &str, input: &str, volume: &str) -> Vec<Exchange> {
    let read = |(command, value)| {
        ascii(&[(
            &format!("{id}{command}R0000"),
            &format!("{id}{command}#{value}#"),
        )])
    };
    [
        ("PWS", "-ON"),
        ("MIS", input),
        ("SGS", "001"),
        ("DIS", "080"),
        ("VOS", volume),
    ]
    .map(read)
    .concat()
}

#[test]
fn a_backup_only_reads_and_a_restore_writes_it_back_with_the_input_first_and_no_power() {
    let mut script = [
        panoramic("001", "HD1", "010"),
        panoramic("002", "HD3", "020"),
    ]
    .concat();
    script.extend(ascii(&[
        ("002MINWHD30", "002MIN#HD3#"),
        ("002MISR0000", "002MIS#HD3#"),
        ("002DIMW0800", "002DIM#080#"),
        ("002VOLW0200", "002VOL#020#"),
        ("002DISR0000", "002DIS#080#"),
        ("002VOSR0000", "002VOS#020#"),
    ]));
    let site = Site::new();
    let peer = Peer::gateway(script);
    project(
        &site,
        &peer.link,
        "panoramic",
        "(id: 1, cell: (1, 1)), (id: 2, cell: (2, 1))",
    );
    site.run("restore wall.ron").exits(2).says("no backup");
    assert_eq!(site.ok("backup wall.ron --json").statuses(), ["ok"; 10]);
    assert_eq!(
        site.ok("restore wall.ron --id 2 --dry-run")
            .out
            .lines()
            .count(),
        3
    );
    assert_eq!(
        site.ok("restore wall.ron --id 2 --json").rows(),
        [
            "2 input dp verified",
            "2 dimming 80 verified",
            "2 volume 20 verified"
        ]
    );
    peer.assert_played();
}

#[test]
fn a_swapped_panel_is_restored_to_what_the_old_one_held_on_every_model() {
    let changes: [(&str, &[&str]); 4] = [
        (
            "multivision",
            &[
                "brightness 71",
                "on-time 7:05",
                "on-timer on",
                "shutdown-temperature 60.5",
                "input dp",
            ],
        ),
        (
            "sirius",
            &[
                "ambient-max 700",
                "off-time 13:15:13",
                "off-timer on",
                "fan off",
                "input dp2",
            ],
        ),
        ("model-a", &["vga-red-gain 201", "av-brightness 3"]),
        ("panoramic", &["volume 9", "input dp"]),
    ];
    each(changes, |(model, changes)| {
        let site = Site::new();
        let [old, new] = [(); 2]
            .map(|()| site.simulate(Wire::Tcp, &format!("--model {model} --id 1-2 --delay-ms 0")));
        let held = |link: &str, id: u8| {
            let mut rows = site
                .ok(&format!(
                    "get --via {link} --model {model} --id {id} --json"
                ))
                .rows();
            rows.retain(|row| !row.contains(" clock "));
            rows
        };
        site.ok(&format!(
            "new wall.ron --via {} --model {model} --size 2x1 --gap 3,5",
            old.link
        ));
        site.ok("apply wall.ron");
        for change in changes {
            site.ok(&format!(
                "set --via {} --model {model} --id 1-2 {change}",
                old.link
            ));
        }
        site.ok("backup wall.ron");
        site.edit("wall.ron", &old.link, &new.link);
        let wanted = held(&old.link, 2);
        let neighbour = held(&new.link, 1);
        site.ok("restore wall.ron --id 2");
        assert_eq!(
            (held(&new.link, 2), held(&new.link, 1)),
            (wanted, neighbour)
        );
    });
}

#[test]
fn backing_up_after_a_swap_keeps_the_old_panels_values_even_when_done_twice() {
    let script = [
        panoramic("001", "HD1", "010"),
        panoramic("001", "HD1", "050"),
    ]
    .concat();
    let site = Site::new();
    let peer = Peer::gateway(script);
    project(&site, &peer.link, "panoramic", "(id: 1, cell: (1, 1))");
    site.ok("backup wall.ron");
    site.run("restore wall.ron --previous")
        .exits(2)
        .says("no previous backup");
    site.ok("backup wall.ron")
        .says("volume was 10, and is now 50");
    site.ok("backup wall.ron");
    assert!(
        site.ok("restore wall.ron --dry-run")
            .out
            .contains("Volume 50")
    );
    assert!(
        site.ok("restore wall.ron --dry-run --previous")
            .out
            .contains("Volume 10")
    );
}

#[test]
fn a_number_outside_its_range_is_kept_is_no_difference_and_is_never_restored() {
    let site = Site::new();
    let peer = Peer::gateway(panoramic("001", "COM", "255"));
    project(&site, &peer.link, "panoramic", "(id: 1, cell: (1, 1))");
    site.ok("backup wall.ron");
    assert!(site.read("wall.ron").contains(r#""volume": "255""#));
    assert_eq!(site.ok("backup wall.ron").err, "");
    assert_eq!(site.ok("restore wall.ron --dry-run").out.lines().count(), 1);
}

#[test]
fn a_display_that_does_not_answer_keeps_its_earlier_backup() {
    let site = Site::new();
    let peer = Peer::gateway(panoramic("001", "HD1", "010"));
    let earlier = r#"backup: (taken: "2020-01-02T03:04:05Z", read: {"volume": "33"})"#;
    project(
        &site,
        &peer.link,
        "panoramic",
        &format!("(id: 1), (id: 2, {earlier})"),
    );
    let run = site.run("backup wall.ron --timeout-ms 200").exits(1);
    assert!(
        run.says("keeps its earlier backup")
            .out
            .contains("Backed up 1 of 2 displays")
    );
    let saved = site.read("wall.ron");
    for kept in [
        r#""volume": "10""#,
        r#""volume": "33""#,
        "2020-01-02T03:04:05Z",
        "timeout_ms: 3000",
    ] {
        assert!(saved.contains(kept), "{kept} is not in\n{saved}");
    }
}

#[test]
fn a_restore_takes_the_place_from_the_layout_and_sets_times_before_their_switches() {
    let site = Site::new();
    let read = r#""power": "off", "clock": "03:33", "input": "dp", "on-timer": "on", "on-time": "07:05", "x-position": "9""#;
    let backup = format!(r#"backup: (taken: "2020-01-02T03:04:05Z", read: {{{read}}})"#);
    project(
        &site,
        "demo",
        "multivision",
        &format!("(id: 1, cell: (1, 1)), (id: 2, cell: (2, 1), {backup})"),
    );
    let out = site
        .ok("restore wall.ron --dry-run")
        .says("Display 1 has no backup")
        .out
        .clone();
    let commands: Vec<&str> = out.lines().map(|line| &line[12..14]).collect();
    assert_eq!(
        commands,
        [
            "01", "44", "45", "42", "43", "46", "47", "32", "33", "23", "24", "25"
        ]
    );
    assert!(out.contains("F5 88 02 FE 42 02"));
}

#[test]
fn the_guard_on_shutdown_temperature_stops_a_whole_restore() {
    let script = [
        ("F4 89 01 FC 3C", "F1 96"),
        ("F5 88 01 FE 48 8C", "F0"),
        ("F4 89 01 FE 48", "F1 8C"),
    ];
    let site = Site::new();
    let peer = Peer::gateway(binary(&script));
    let backup = r#"backup: (taken: "2020-01-02T03:04:05Z", read: {"brightness": "5", "shutdown-temperature": "40"})"#;
    project(
        &site,
        &peer.link,
        "multivision",
        &format!("(id: 1, {backup})"),
    );
    site.run("restore wall.ron")
        .exits(2)
        .says("measures 45 °C")
        .says("--yes");
    assert_eq!(times(&peer.heard(), &hex("F5 88")), 0);

    project(&site, "demo", "multivision", &format!("(id: 6, {backup})"));
    site.run("restore wall.ron").exits(2).says("measures 43 °C");
    assert!(
        site.ok("restore wall.ron --yes --json")
            .rows()
            .contains(&"6 shutdown-temperature 40 verified".into())
    );
}

#[test]
fn an_id_that_is_on_several_links_needs_the_link() {
    let site = Site::new();
    let chain = site.simulate(Wire::Gateway, "--model panoramic --id 1");
    site.ok(&format!(
        "new wall.ron --via demo {} --model panoramic --size 3x1",
        chain.link
    ));
    site.ok("backup wall.ron");
    site.run("restore wall.ron --id 1")
        .exits(2)
        .says("--link")
        .says(&chain.link);
    site.run("restore wall.ron --id 3")
        .exits(2)
        .says("no display 3");
    site.run("restore wall.ron --link COM9")
        .exits(2)
        .says(&chain.link);
    for (flags, link) in [
        (format!("--id 1 --link {}", chain.link), chain.link.as_str()),
        ("--id 2".into(), "demo"),
    ] {
        let results = site.ok(&format!("restore wall.ron {flags} --json")).json();
        assert_eq!(
            results
                .as_array()
                .unwrap()
                .iter()
                .map(|row| &row["link"])
                .collect::<Vec<_>>(),
            [link; 3]
        );
    }
}

/// Two simulated displays, each with a backup of dimming 40 from 2020.
fn backed_up_long_ago(site: &Site, link: &str, model: &str) {
    let backup = r#"backup: (taken: "2020-06-15T12:00:00Z", read: {"dimming": "40"})"#;
    let displays = format!("(id: 1, cell: (1, 1), {backup}), (id: 2, cell: (2, 1), {backup})");
    project(site, link, model, &displays);
    site.edit("wall.ron", "timeout_ms: 3000", "timeout_ms: 500");
}

#[test]
fn a_partial_backup_names_its_display_and_a_restore_gives_the_age_of_a_kept_value() {
    each(["multivision", "sirius"], |model| {
        let site = Site::new();
        let flags = format!("--model {model} --id 1-2 --fault lacks-read=dimming@1");
        let chain = site.simulate(Wire::Gateway, &flags);
        backed_up_long_ago(&site, &chain.link, model);
        let run = site.run("backup wall.ron").exits(1);
        run.says("was backed up only in part")
            .says("does not report Dimming")
            .says("Kept from 2020-06-1");
        assert!(
            run.out
                .contains("Backed up 1 of 2 displays in full, and 1 in part")
        );
        assert!(site.read("wall.ron").contains("version: 2,"));

        let restored = site.ok("restore wall.ron --json");
        restored
            .says("Display 1: Kept from 2020-06-1")
            .says("Dimming 40.");
        assert!(restored.rows().contains(&"2 dimming 80 verified".into()));
        site.ok("report wall.ron --out wall.html --offline");
        assert!(site.read("wall.html").contains("Kept from 2020-06-1"));
    });
}

#[test]
fn a_display_in_standby_keeps_its_backup_and_its_neighbour_gets_a_true_one() {
    each(["multivision", "sirius"], |model| {
        let site = Site::new();
        let flags = format!("--model {model} --id 1-2 --fault standby-power-only");
        let chain = site.simulate(Wire::Gateway, &flags);
        backed_up_long_ago(&site, &chain.link, model);
        site.ok(&format!(
            "set --via {} --model {model} --id 1 power off",
            chain.link
        ));
        let run = site.run("backup wall.ron").exits(1);
        run.says("in standby").says("keeps its earlier backup");
        assert!(run.out.contains("Backed up 1 of 2 displays into"));
        assert!(site.read("wall.ron").contains("version: 1,"));
        let restored = site.ok("restore wall.ron --id 2 --json").rows();
        assert!(restored.contains(&"2 dimming 80 verified".into()));
    });
}
