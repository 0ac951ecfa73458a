//! `plan`: a layout's frames and control strings, printed and never sent.

use crate::peer::{Peer, Wire};
use crate::program::Site;
use crate::wall::{TWO_BY_TWO, planned};

#[test]
fn new_and_plan_send_nothing_and_plan_prints_each_frame_with_its_meaning() {
    let site = Site::new();
    let peer = Peer::on(Wire::Tcp, Vec::new());
    site.ok(&format!(
        "new wall.ron --via {} --model multivision --size 2x2 --gap 3,5",
        peer.link
    ));
    assert_eq!(planned(&site, ""), TWO_BY_TWO);
    assert_eq!(
        site.ok("plan wall.ron").out.lines().nth(8),
        Some("F5 88 02 FE 42 02  Display 2 · X position 2")
    );
    for (format, first) in [
        ("hex", "44 43 4F 4D F5 88 01 FE 44 02"),
        ("q-sys", r"\x44\x43\x4F\x4D\xF5\x88\x01\xFE\x44\x02"),
        ("AMX", "$44,$43,$4F,$4D,$F5,$88,$01,$FE,$44,$02"),
        ("extron", "%44%43%4F%4D%F5%88%01%FE%44%02"),
    ] {
        let lines = planned(&site, &format!("--format {format}"));
        assert_eq!(
            lines.iter().find(|line| !line.starts_with('#')).unwrap(),
            first
        );
    }
    peer.assert_played();
}

#[test]
fn control_strings_have_each_systems_spelling_and_the_prefix_only_on_a_displays_own_port() {
    let site = Site::new();
    site.ok("new wall.ron --via COM3 tcp://wall.example --model multivision --size 2x1");
    for (format, serial, network) in [
        ("hex", "F5 88 01 FE 44 02", "44 43 4F 4D F5 88 01 FE 44 02"),
        (
            "Q-SYS",
            r"\xF5\x88\x01\xFE\x44\x02",
            r"\x44\x43\x4F\x4D\xF5\x88\x01\xFE\x44\x02",
        ),
        (
            "amx",
            "$F5,$88,$01,$FE,$44,$02",
            "$44,$43,$4F,$4D,$F5,$88,$01,$FE,$44,$02",
        ),
        (
            "extron",
            "%F5%88%01%FE%44%02",
            "%44%43%4F%4D%F5%88%01%FE%44%02",
        ),
    ] {
        let out = site.ok(&format!("plan wall.ron --format {format}")).out;
        let firsts: Vec<_> = out
            .lines()
            .filter_map(|line| line.strip_suffix("  # Display 1 · X max 2"))
            .collect();
        assert_eq!(firsts, [serial, network]);
        assert!(out.contains("19200 baud, 8N1") && out.contains("TCP port 5000"));
    }
}

#[test]
fn a_portrait_wall_is_planned_in_the_panels_own_axes_and_a_display_may_have_its_own_gap() {
    let site = Site::new();
    site.ok("new wall.ron --via demo --model multivision --size 3x1 --gap 3,5");
    site.edit("wall.ron", "cell: (3, 1),", "cell: (3, 1), gap: (7, 9),");
    let values = || -> Vec<String> {
        let out = site.ok("plan wall.ron").out;
        let bytes: Vec<&str> = out.lines().map(|line| &line[15..17]).collect();
        bytes.chunks(6).map(|display| display.join(" ")).collect()
    };
    site.edit("wall.ron", "turn: landscape", "turn: left");
    assert_eq!(
        values(),
        [
            "01 03 01 01 03 05",
            "01 03 01 02 03 05",
            "01 03 01 03 07 09"
        ]
    );
    site.edit("wall.ron", "turn: left", "turn: right");
    assert_eq!(
        values(),
        [
            "01 03 01 03 03 05",
            "01 03 01 02 03 05",
            "01 03 01 01 07 09"
        ]
    );
}
