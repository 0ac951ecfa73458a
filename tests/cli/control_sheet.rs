//! `plan --all`: every string that a control system needs, with the reply to expect.

use crate::program::Site;

fn site_with(links: &str, rest: &str) -> Site {
    let site = Site::new();
    let file = format!("(version: 2, wall: (columns: 2, rows: 1), links: [{links}], {rest})");
    std::fs::write(site.path("wall.ron"), file).unwrap();
    site
}

/// The lines under a heading, each as its string and its reply, or as the first word of a remark.
fn section(sheet: &str, title: &str) -> Vec<String> {
    let heading = format!("## {title}");
    let lines = sheet.lines().skip_while(|line| *line != heading).skip(1);
    let short = |line: &str| match line.split_once("  # ") {
        Some((string, rest)) => format!("{string} > {}", rest.split_once("reply: ").unwrap().1),
        None => line.split(' ').nth(1).unwrap().to_owned(),
    };
    let own = lines.take_while(|line| !line.is_empty());
    own.map(short).collect()
}

const PAIR: &str = "displays: [(id: 1, cell: (1, 1)), (id: 2, cell: (2, 1))]";

#[test]
fn a_binary_wall_gets_power_inputs_layouts_and_scenes_in_the_order_of_a_recall() {
    let site = site_with(
        &format!(r#"(name: "Rack", via: "COM3", model: "multivision", pause_ms: 20, {PAIR})"#),
        r#"scenes: [(name: "Day", set: {"brightness": "70", "input": "hdmi", "power": "on"}),
                    (name: "Night", set: {"power": "off", "remote-lock": "on"})]"#,
    );
    let sheet = site.ok("plan wall.ron --all").out;
    for line in [
        "## Link: Rack (COM3)",
        "# Connection: RS-232 at 19200 baud, 8N1, no flow control",
        "# Pause for 20 ms after each reply.",
        "F4 89 02 FE FE  # Display 2 · Power? · reply: F1 and one more byte",
        "F5 88 01 FE 01 02  # Display 1 · Input HDMI · reply: F0, or F1 and one more byte",
    ] {
        assert!(sheet.lines().any(|own| own == line), "{line}\n{sheet}");
    }
    let sent = |title| {
        let lines = section(&sheet, title).join(", ");
        lines.replace(" > F0, or F1 and one more byte", "")
    };
    assert_eq!(
        sent("Power on"),
        "F5 88 01 FE FE 01, F5 88 02 FE FE 01, Wait"
    );
    assert_eq!(sent("Power off"), "F5 88 02 FE FE 00, F5 88 01 FE FE 00");
    assert_eq!(
        section(&sheet, "Power off, all at once")[1],
        "F5 88 00 FE FE 00 > none, one or several; the manual does not say"
    );
    assert_eq!(
        sent("Layout \"Full\""),
        "F5 88 01 FE 44 02, F5 88 01 FE 45 01, F5 88 01 FE 42 01, F5 88 01 FE 43 01, \
         F5 88 01 FE 46 00, F5 88 01 FE 47 00, F5 88 02 FE 44 02, F5 88 02 FE 45 01, \
         F5 88 02 FE 42 02, F5 88 02 FE 43 01, F5 88 02 FE 46 00, F5 88 02 FE 47 00"
    );
    assert_eq!(
        sent("Scene \"Day\""),
        "F5 88 01 FE FE 01, F5 88 02 FE FE 01, Wait, F5 88 01 FE 01 02, F5 88 02 FE 01 02, Wait, \
         F5 88 01 FE 05 46, F5 88 02 FE 05 46"
    );
    assert_eq!(
        sent("Scene \"Night\""),
        "F5 88 01 FE 36 01, F5 88 02 FE 36 01, F5 88 02 FE FE 00, F5 88 01 FE FE 00"
    );
}

#[test]
fn an_ascii_reply_repeats_the_value_and_ends_as_the_manual_prints_it() {
    let site = site_with(
        r#"(name: "A", model: "sirius", displays: [(id: 1)]),
           (name: "B", model: "model-a", displays: [(id: 12)])"#,
        r#"scenes: [(name: "Odd", set: {"ambient-max": "700", "off-time": "13:15:13",
                                        "vga-red-gain": "200"})]"#,
    );
    let sheet = site.ok("plan wall.ron --all").out;
    assert_eq!(
        section(&sheet, "Power off"),
        [
            "On",
            "0F 30 30 31 50 57 52 57 4F 46 46 30 0D > 0F 30 30 31 50 57 52 23 4F 46 46 23 0D",
            "On",
            "0F 30 31 32 50 57 52 57 4F 46 46 30 0D > 0F 30 31 32 50 57 52 23 4F 46 46 23 0D",
        ]
    );
    assert_eq!(
        section(&sheet, "Probes")[2],
        "0F 30 30 31 4D 49 53 52 30 30 30 30 0D > 13 bytes that begin 0F 30 30 31 4D 49 53 23"
    );
    assert_eq!(
        section(&sheet, "Scene \"Odd\""),
        [
            "On",
            "0F 30 30 31 41 4D 41 57 30 37 30 30 0D > 0F 30 30 31 41 4D 41 23 30 37 30 30 0D",
            "0F 30 30 31 46 54 4D 57 0D 0F 0D 30 0D > 0F 30 30 31 46 54 4D 23 0D 0F 0D 23 0D, \
             or 0F 30 30 31 46 54 4D 23 0D 0F 0D 30 0D",
            "On",
            "0F 30 31 32 46 43 50 57 32 30 30 35 0D > 0F 30 31 32 46 43 50 23 32 30 30 35 0D",
        ]
    );
    assert!(!sheet.contains("all at once"));
}

#[test]
fn a_displays_own_port_has_the_prefix_on_strings_and_replies() {
    let link = format!(r#"(via: "tcp://wall.example", model: "multivision", {PAIR})"#);
    let site = site_with(&link, "");
    let sheet = site.ok("plan wall.ron --all --format amx").out;
    assert_eq!(
        section(&sheet, "Power on")[0],
        "$44,$43,$4F,$4D,$F5,$88,$01,$FE,$FE,$01 > $44,$43,$4F,$4D,$F0, \
         or $44,$43,$4F,$4D,$F1 and one more byte"
    );
}

#[test]
fn a_layout_that_cannot_be_sent_is_named_and_no_name_becomes_a_command() {
    let site = site_with(
        &format!(r#"(via: "COM3", model: "multivision", {PAIR})"#),
        r#"name: "Hall\nF5 88", layouts: [(name: "Odd", zones: [(input: "vga")])]"#,
    );
    let run = site.ok("plan wall.ron --all");
    assert!(run.out.starts_with("# Control sheet of Hall F5 88\n"));
    assert_eq!(section(&run.out, "Layout \"Odd\""), ["It"]);
    assert!(run.err.starts_with("Layout \"Odd\" has no strings."));
}

/// Two walls and a spare on one chain, and a sign with a link to itself.
pub fn building(rack: &str, door: &str) -> Site {
    let site = Site::new();
    let file = format!(
        r#"(version: 3, name: "Museum", links: [
            (name: "Rack", via: "{rack}", model: "multivision", timeout_ms: 200, displays: [
                (id: 1, wall: "Lobby", cell: (1, 1), serial: "=SN<1>"),
                (id: 2, wall: "Lobby", cell: (2, 1), serial: "SN-2", out_of_service: true),
                (id: 3, wall: "Lobby", cell: (3, 1)),
                (id: 4, wall: "Strip", cell: (1, 1)),
                (id: 5, name: "In the store")]),
            (name: "Door", via: "{door}", model: "multivision", displays: [
                (id: 9, wall: "Sign", cell: (1, 1))])],
        walls: [
            (name: "Lobby", columns: 3, rows: 1, scenes: [(name: "Day", set: {{"power": "on"}})]),
            (name: "Strip", columns: 1, rows: 1, scenes: [(name: "Day", set: {{"power": "on"}})]),
            (name: "Sign", columns: 1, rows: 1)])"#
    );
    site.write("wall.ron", file);
    site
}

fn strings(sheet: &str, title: &str) -> String {
    let lines = section(sheet, title).join(", ");
    lines.replace(" > F0, or F1 and one more byte", "")
}

#[test]
fn each_wall_gets_only_its_own_displays_in_service_and_no_wildcard_on_a_shared_link() {
    let site = building("COM3", "COM4");
    let sheet = site.ok("plan wall.ron --all").out;
    let lobby_on = "On, F5 88 01 FE FE 01, F5 88 03 FE FE 01, Wait";
    for (title, expected) in [
        ("Wall \"Lobby\": Power on", lobby_on),
        ("Wall \"Lobby\": Scene \"Day\"", lobby_on),
        ("Wall \"Strip\": Power off", "On, F5 88 04 FE FE 00"),
        ("Wall \"Strip\": Input HDMI", "On, F5 88 04 FE 01 02, Wait"),
    ] {
        assert_eq!(strings(&sheet, title), expected, "{title}");
    }
    assert!(!sheet.contains("Display 2 ") && !sheet.contains("Display 5 "));
    let at_once: Vec<_> = sheet
        .lines()
        .filter(|it| it.ends_with("all at once"))
        .collect();
    assert_eq!(
        at_once,
        [
            "## Wall \"Sign\": Power on, all at once",
            "## Wall \"Sign\": Power off, all at once"
        ]
    );
    let strip = site.ok("plan wall.ron --all --wall strip").out;
    let mut commands = strip.lines().filter(|it| it.starts_with('F')).peekable();
    assert!(commands.peek().is_some() && commands.all(|it| it.contains("# Display 4 ")));
    assert!(!strip.contains("Lobby") && !strip.contains("COM4"));
}

#[test]
fn a_power_delay_stands_between_displays_across_links_and_rules_out_the_wildcard() {
    let site = Site::new();
    site.write(
        "wall.ron",
        format!(
            r#"(version: 3, links: [(via: "COM3", model: "multivision", {PAIR}),
                (via: "COM4", model: "multivision", displays: [(id: 7, cell: (3, 1))])],
            walls: [(columns: 3, rows: 1, power_delay_ms: 1500,
                scenes: [(name: "Night", set: {{"power": "off"}})])])"#
        ),
    );
    let sheet = site.ok("plan wall.ron --all").out;
    for title in ["Power off", "Scene \"Night\""] {
        assert_eq!(
            strings(&sheet, title),
            "On, F5 88 02 FE FE 00, Wait, F5 88 01 FE FE 00, On, Wait, F5 88 07 FE FE 00"
        );
    }
    assert_eq!(sheet.matches("# Wait 1500 ms").count(), 6);
    assert!(!sheet.contains("all at once"));
}

#[test]
fn the_sheet_leads_with_the_requests_for_http_and_pjlink() {
    let site = building("COM3", "COM4");
    site.edit("wall.ron", "wall: \"Strip\"", "wall: \"A/B 1\"");
    site.edit("wall.ron", "name: \"Strip\"", "name: \"A/B 1\"");
    let sheet = site.ok("plan wall.ron --all").out;
    let (lead, strings) = sheet.split_once("\n## On the displays' own cable").unwrap();
    for part in [
        "--pjlink 0.0.0.0:4352=\"Lobby\" --pjlink 0.0.0.0:4353=\"A/B 1\"",
        "#   POST /api/v1/walls/Lobby/power {\"on\": false}  or  %1POWR 0\n",
        "#   POST /api/v1/walls/A%2FB%201/scene {\"name\": \"Day\"}  or  %1INPT 31\n",
    ] {
        assert!(lead.contains(part), "{part}\n{lead}");
    }
    assert!(lead.lines().all(|it| it.is_empty() || it.starts_with('#')));
    assert!(strings.contains("Companion") && strings.contains("ControlScript"));
}
