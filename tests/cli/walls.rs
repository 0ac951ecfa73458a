//! Several walls in one file: `--wall`, and what each command does without it.

use std::io::{BufRead as _, BufReader};
use std::process::Stdio;

use crate::peer::Wire;
use crate::program::{Process, Run, Simulator, Site};

/// Two walls and a spare on one chain. Display 2 is out of service, and is not there.
fn building() -> (Site, Simulator) {
    let site = Site::new();
    let chain = site.simulate(
        Wire::Gateway,
        "--model multivision --id 1,11,12,20 --delay-ms 0",
    );
    let sample = include_str!("../samples/project-v3.ron")
        .replace("power_delay_ms: 2000", "power_delay_ms: 10");
    site.write("site.ron", sample.replace("COM3", &chain.link));
    (site, chain)
}

/// Each wall and ID that has a row, once.
fn reached(run: &Run) -> Vec<String> {
    let json = run.json();
    let rows = json.as_array().unwrap().iter();
    let mut pairs: Vec<String> = rows
        .map(|row| format!("{} {}", row["wall"].as_str().unwrap(), row["id"]))
        .collect();
    pairs.dedup();
    pairs
}

#[test]
fn a_command_takes_every_wall_or_the_one_that_is_named() {
    let (site, chain) = building();
    for command in ["apply", "check", "backup", "restore", "report --out r.csv"] {
        let all = site.ok(&format!("{command} site.ron --json"));
        assert_eq!(
            reached(&all),
            ["Lobby 1", "Corridor 11", "Corridor 12"],
            "{command}"
        );
        let one = site.ok(&format!("{command} site.ron --json --wall corridor"));
        assert_eq!(reached(&one), ["Corridor 11", "Corridor 12"], "{command}");
        let none = site
            .run(&format!("{command} site.ron --wall Hall"))
            .exits(2);
        none.says("There is no wall \"Hall\". This project has: Lobby, Corridor.");
    }
    let gaps = site.ok(&format!(
        "get --via {} --model multivision --id 1,11,20 y-gap --json",
        chain.link
    ));
    assert_eq!(
        gaps.rows(),
        ["1 y-gap 5 ok", "11 y-gap 3 ok", "20 y-gap 0 ok"]
    );
    assert!(gaps.json()[0].get("wall").is_none());
    let lines = site.ok("check site.ron").out;
    assert!(
        lines.contains("Display 2 is out of service.\nCorridor: \"Full\" is live."),
        "{lines}"
    );
    let plan = site.ok("plan site.ron --wall Corridor").out;
    assert!(
        plan.starts_with("# Wall: Corridor\nF5 88 0B FE 44 02"),
        "{plan}"
    );
}

#[test]
fn a_name_goes_to_every_wall_that_has_it() {
    let (site, chain) = building();
    assert_eq!(
        reached(&site.ok("apply site.ron --layout apart --json")),
        ["Lobby 1"]
    );
    assert_eq!(
        reached(&site.ok("recall site.ron morning --json")),
        ["Lobby 1"]
    );
    site.run("recall site.ron Morning --wall Corridor")
        .exits(2)
        .says("The wall \"Corridor\" has: Closed, Full.");
    site.run("recall site.ron Party")
        .exits(2)
        .says("\"Lobby\" has: Morning")
        .says("\"Corridor\" has: Closed");
    site.ok("recall site.ron Closed");
    let power = site.ok(&format!(
        "get --via {} --model multivision --id 1,11,12,20 power --json",
        chain.link
    ));
    assert_eq!(
        power.rows(),
        [
            "1 power off ok",
            "11 power off ok",
            "12 power off ok",
            "20 power on ok"
        ]
    );
}

#[test]
fn a_scrambled_wall_is_held_against_the_layout_in_use_by_check_and_the_report() {
    let site = Site::new();
    let chain = site.simulate(Wire::Gateway, "--model multivision --id 1-2 --delay-ms 0");
    let file = r#"(version: 1, wall: (columns: 2, rows: 1, gap: (3, 5)),
        layouts: [(name: "Full", zones: [()]), (name: "Apart", zones: [])],
        links: [(via: "LINK", model: "multivision", displays: [(id: 1, cell: (1, 1)), (id: 2, cell: (2, 1))])])"#;
    site.write("wall.ron", file.replace("LINK", &chain.link));
    // They show a picture each, so "Apart" is nearer, but no gap is right for either.
    assert_eq!(
        site.run("check wall.ron --json").exits(1).json()[0]["layout"],
        "Full"
    );
    site.ok("report wall.ron --out r.csv");
    assert!(
        site.read("r.csv")
            .contains("X max is 1, against 2 in the layout")
    );
}

/// Runs `backup`, and edits the file once the reading has begun.
fn back_up_during(from: &str, to: &str) -> (Site, Option<i32>) {
    let site = Site::new();
    let chain = site.simulate(Wire::Gateway, "--model multivision --id 1-2 --delay-ms 20");
    site.ok(&format!(
        "new wall.ron --via {} --model multivision --size 2x1",
        chain.link
    ));
    let mut command = site.command("backup wall.ron -v");
    let mut backup = Process(
        command
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap(),
    );
    let mut traffic = BufReader::new(backup.0.stderr.take().unwrap()).lines();
    traffic.next();
    site.edit("wall.ron", from, to);
    traffic.for_each(drop);
    let code = backup.0.wait().unwrap().code();
    (site, code)
}

#[test]
fn a_backup_outlasts_an_edit_of_its_link_unless_that_leads_elsewhere() {
    let (site, code) = back_up_during("timeout_ms: 500", "timeout_ms: 900");
    let saved = site.read("wall.ron");
    assert_eq!((code, saved.matches("backup: (").count()), (Some(0), 2));
    assert!(saved.contains("timeout_ms: 900"));
    let (site, code) = back_up_during("gateway://", "tcp://");
    assert_eq!(code, Some(1));
    assert!(!site.read("wall.ron").contains("backup"));
}

#[test]
fn no_control_character_of_a_name_reaches_the_terminal() {
    let site = Site::new();
    site.write(
        "wall.ron",
        r#"(version: 2, wall: (columns: 1, rows: 1), layouts: [(name: "Fu\u{1b}[2Jll\nx\u{9b}y", zones: [()])],
        scenes: [(name: "Mor\u{1b}]0;\u{7}\nning")],
        links: [(via: "demo", model: "multivision", displays: [(id: 1, cell: (1, 1))])])"#,
    );
    for command in [
        "check wall.ron",
        "check wall.ron --json",
        "recall wall.ron nothing",
        "plan wall.ron --all",
        "plan wall.ron --layout no",
    ] {
        let run = site.run(command);
        let all = run.out + &run.err;
        assert!(all.contains("[2Jll"), "{command}: {all}");
        assert!(
            !all.contains(|it: char| it.is_control() && it != '\n'),
            "{command}: {all:?}"
        );
        assert!(
            !all.contains("\nx") && !all.contains("\nning"),
            "{command}: {all:?}"
        );
    }
}
