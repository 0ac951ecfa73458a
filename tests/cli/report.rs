//! `report`: the handover page and its table.

use crate::control_sheet::building;
use crate::peer::{Peer, Wire};
use crate::program::Site;
use crate::service::{panoramic, project};

fn table(site: &Site) -> Vec<std::collections::HashMap<String, String>> {
    let text = site.read("report.csv");
    let rows = text
        .strip_prefix('\u{FEFF}')
        .expect("spreadsheets need the mark to read UTF-8");
    csv::Reader::from_reader(rows.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

#[test]
fn a_report_shows_what_was_read_and_names_the_display_that_did_not_answer() {
    let site = Site::new();
    let peer = Peer::gateway(panoramic("001", "HD3", "017"));
    project(
        &site,
        &peer.link,
        "panoramic",
        "(id: 1, cell: (2, 1)), (id: 2)",
    );
    let before = site.read("wall.ron");
    site.run("report wall.ron --out report.csv --timeout-ms 200")
        .exits(1)
        .says("Display 2");
    let rows = table(&site);
    let cells = |at: usize| {
        ["id", "column", "status", "input", "volume"].map(|head| rows[at][head].as_str())
    };
    assert_eq!(
        [cells(0), cells(1)],
        [["1", "2", "ok", "dp", "17"], ["2", "", "no-reply", "", ""]]
    );
    let run = site
        .run("report wall.ron --out REPORT.HTML --timeout-ms 200 --json")
        .exits(1);
    assert_eq!(
        run.rows()[4..6],
        ["1 volume 17 ok", "2 power null no-reply"]
    );
    let page = site.read("REPORT.HTML");
    assert!(
        page.contains("1 of 2 displays answered")
            && page.contains("DisplayPort")
            && page.contains("no-reply")
    );
    assert_eq!(site.read("wall.ron"), before);
    assert!(peer.heard().chunks(13).all(|frame| frame[7] == b'R'));
}

#[test]
fn a_report_says_what_each_scene_sets() {
    let site = Site::new();
    let lobby = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/lobby.ron");
    std::fs::copy(lobby, site.path("wall.ron")).unwrap();
    site.ok("report wall.ron --out report.html --offline");
    let page = site.read("report.html");
    assert!(page.contains("Evening</td><td>On · Full · 50%</td>"));
}

#[test]
fn an_offline_report_sends_nothing_says_so_and_keeps_a_users_text_as_text() {
    let site = Site::new();
    let peer = Peer::gateway(Vec::new());
    let names = [
        "=1+1",
        "+1",
        "-1",
        "@A1",
        "<script>&",
        "Zoë, \"left\"\n東京",
    ];
    let displays: Vec<_> = (1..)
        .zip(names)
        .map(|(id, name)| format!("(id: {id}, name: {name:?})"))
        .collect();
    project(&site, &peer.link, "multivision", &displays.join(","));
    site.edit("wall.ron", "(id: 5,", "(id: 5, cell: (1, 1),");
    site.edit(
        "wall.ron",
        "version: 1,",
        r#"version: 1, name: "</title><script>", notes: "=<script>","#,
    );
    site.run("report wall.ron --out report.pdf")
        .exits(2)
        .says(".html or .csv");
    site.run("report wall.ron --out nowhere/report.html")
        .exits(2)
        .says("folder");
    site.ok("report wall.ron --out report.html --offline");
    let page = site.read("report.html");
    assert!(
        page.contains("nothing was checked")
            && page.contains("&lt;script&gt;&amp;")
            && page.contains("東京")
    );
    assert!(!page.contains("<script") && !page.contains("src=") && !page.contains("href="));
    site.ok("report wall.ron --out report.csv --offline");
    let rows = table(&site);
    let written: Vec<_> = rows.iter().map(|row| &row["name"]).collect();
    assert_eq!(written, ["'=1+1", "'+1", "'-1", "'@A1", names[4], names[5]]);
    assert_eq!(
        (rows[0]["status"].as_str(), rows[0]["notes"].as_str()),
        ("not checked", "'=<script>")
    );
    peer.assert_played();
}

#[test]
fn a_report_marks_the_display_that_differs_and_says_what_it_could_not_check() {
    let site = Site::new();
    let chain = site.simulate(Wire::Tcp, "--model sirius --id 1-2 --delay-ms 0");
    let via = format!("--via {} --model sirius", chain.link);
    site.ok(&format!("new wall.ron {via} --size 2x1"));
    site.ok("apply wall.ron");
    assert!(
        !site
            .ok("report wall.ron --out report.html")
            .err
            .contains("differ")
    );
    site.ok(&format!("set {via} --id 2 sequence 1"));
    site.ok("report wall.ron --out report.html")
        .says("Values differ on 1 display");
    let page = site.read("report.html");
    assert_eq!(
        ["tile odd", "ok, differs"].map(|mark| page.matches(mark).count()),
        [1, 1]
    );
    assert!(page.contains("do not report X max, Y max, X gap, Y gap, so those were not checked"));
}

#[test]
fn a_site_is_reported_wall_by_wall_and_a_display_out_of_service_turns_nothing_red() {
    let host = Site::new();
    let rack = host.simulate(Wire::Gateway, "--model multivision --id 1,3-5 --delay-ms 0");
    let door = host.simulate(Wire::Gateway, "--model multivision --id 9 --delay-ms 0");
    let site = building(&rack.link, &door.link);
    site.edit("wall.ron", "timeout_ms: 200,", "");
    site.ok("apply wall.ron");
    site.ok("report wall.ron --out report.html");
    let page = site.read("report.html");
    let [summary, lobby, strip, sign] = page.split("<article>").collect::<Vec<_>>()[..] else {
        panic!("{page}");
    };
    for text in [
        "4 of 4 displays in service answered",
        "3 (1 out of service)",
        "SN-2",
        "In the store",
    ] {
        assert!(summary.contains(text), "{text}\n{summary}");
    }
    assert!(lobby.contains("=SN&lt;1&gt;") && lobby.contains("tile out"));
    assert!(strip.contains(">A4<") && !strip.contains(">A1<") && !lobby.contains(">A4<"));
    assert!(sign.contains("with 1 open defect.") && sign.matches(">Signature<").count() == 2);
    assert_eq!(page.matches("<h2>Links").count(), 1);
    assert!(!page.contains("bad\"") && !page.contains("odd\""), "{page}");

    site.edit("wall.ron", ", out_of_service: true", "");
    site.run("report wall.ron --out report.html").exits(1);
    let page = site.read("report.html");
    let summary = page.split("<article>").next().unwrap();
    assert!(
        summary.contains("<b class=\"bad\">no reply</b>"),
        "{summary}"
    );

    site.ok("report wall.ron --out report.html --wall Strip");
    let page = site.read("report.html");
    assert!(page.contains("Museum: Strip") && page.contains("There are no open defects."));
    assert!(!page.contains("Lobby") && !page.contains("Door") && !page.contains("<article"));
}

#[test]
fn an_offline_report_does_not_claim_to_be_free_of_defects() {
    let site = building("COM3", "COM4");
    site.ok("report wall.ron --out report.html --offline --wall Sign");
    let page = site.read("report.html");
    assert!(page.contains("None is known: 1 display was not checked."));
    assert!(!page.contains("no open defects"));
}

#[test]
fn the_table_ends_in_wall_serial_and_service_and_can_hold_one_wall() {
    let site = building("COM3", "COM4");
    let rows = |flags: &str| {
        site.ok(&format!(
            "report wall.ron --out report.csv --offline {flags}"
        ));
        let cells = |row: &std::collections::HashMap<String, String>| {
            ["id", "wall", "serial", "out of service"]
                .map(|head| &*row[head])
                .join("|")
        };
        table(&site).iter().map(cells).collect::<Vec<_>>()
    };
    assert_eq!(
        rows(""),
        [
            "1|Lobby|'=SN<1>|no",
            "2|Lobby|SN-2|yes",
            "3|Lobby||no",
            "4|Strip||no",
            "5|||no",
            "9|Sign||no"
        ]
    );
    assert_eq!(rows("--wall Strip"), ["4|Strip||no"]);
    let text = site.read("report.csv");
    assert!(text.contains(",notes,live layout,wall,serial,out of service\r\n"));
}
