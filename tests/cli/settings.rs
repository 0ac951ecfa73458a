//! `get`, `set`, `key` and `action` against literal replies.

use serde_json::json;

use crate::peer::{Peer, Wire, ascii, binary, hex, times};
use crate::program::{Site, each};

#[test]
fn get_gives_bare_values_in_peoples_units() {
    let peer = Peer::gateway(binary(&[
        ("F4 89 0C FC 3C", "F1 7B"),
        ("F4 89 0C FE 01", "F1 01"),
        ("F4 89 0C FE 38", "F1 F5"),
        ("F4 89 0C FE 23", "F1 07"),
        ("F4 89 0C FE 24", "F1 05"),
    ]));
    let line = format!(
        "get {} --id 12 Temperature INPUT ambient-max on-time --json",
        peer.flags("MultiVision")
    );
    let row = |setting, value| json!({"link": peer.link, "id": 12, "setting": setting, "value": value, "status": "ok"});
    assert_eq!(
        Site::new().ok(&line).json(),
        json!([
            row("temperature", json!(31.5)),
            row("input", json!("dp")),
            row("ambient-max", json!(24500)),
            row("on-time", json!("07:05"))
        ])
    );
    peer.assert_played();
}

#[test]
fn the_table_shows_units_and_traffic_goes_to_standard_error_only_when_asked_for() {
    let site = Site::new();
    let peer = Peer::gateway(binary(&[("F4 89 01 FC 3C", "F1 7A")]));
    let line = format!("get {} --id 1 temperature", peer.flags("multivision"));
    let quiet = site.ok(&line);
    let verbose = site.ok(&format!("{line} -v"));
    assert_eq!(
        (quiet.out.as_str(), quiet.err.as_str()),
        ("Display 1  temperature  31 °C  ok\n", "")
    );
    assert_eq!(
        verbose
            .says("F4 89 01 FC 3C")
            .says("F1 7A")
            .says("Temperature 31 °C")
            .out,
        quiet.out
    );
}

#[test]
fn get_with_no_setting_reads_all_that_can_be_read_and_nothing_else() {
    let peer = Peer::gateway(ascii(&[
        ("100PWSR0000", "100PWS#-ON#"),
        ("100MISR0000", "100MIS#HD3#"),
        ("100SGSR0000", "100SGS#002#"),
        ("100DISR0000", "100DIS#100#"),
        ("100VOSR0000", "100VOS#050#"),
    ]));
    assert_eq!(
        Site::new()
            .ok(&format!("get {} --id 100 --json", peer.flags("panoramic")))
            .rows(),
        [
            "100 power on ok",
            "100 input dp ok",
            "100 signal no-signal ok",
            "100 dimming 100 ok",
            "100 volume 50 ok"
        ]
    );
    peer.assert_played();
}

#[test]
fn an_unknown_value_is_shown_as_it_came_and_a_refusal_spoils_nothing_else() {
    let peer = Peer::gateway(ascii(&[
        ("001MISR0000", "001MIS#COM#"),
        ("001VOSR0000", "001VOSERROR"),
        ("001MUTR0000", "001MUS#-ON#"),
    ]));
    let run = Site::new()
        .run(&format!(
            "get {} --id 1 input volume mute --json",
            peer.flags("sirius")
        ))
        .exits(1);
    assert_eq!(
        run.says("refused to report Volume").rows(),
        ["1 input COM ok", "1 volume null refused", "1 mute on ok"]
    );
    peer.assert_played();
}

#[test]
fn a_time_whose_bytes_look_like_frame_ends_passes_every_kind_of_link() {
    each(Wire::ALL, |&wire| {
        let script = ascii(&[
            ("001NTMW\x0D\x0F\x0D0", "001NTM#\x0D\x0F\x0D0"),
            ("001NTSR0000", "001NTS#\x0D\x0F\x0D#"),
        ]);
        let peer = Peer::on(wire, script);
        let run = Site::new().ok(&format!(
            "set {} --id 1 on-time 13:15:13 --json",
            peer.flags("sirius")
        ));
        assert_eq!(run.rows(), ["1 on-time 13:15:13 verified"]);
        peer.assert_played();
    });
}

#[test]
fn set_takes_values_as_people_type_them() {
    type Case<'a> = (&'a str, &'a str, &'a [(&'a str, &'a str)]);
    let cases: [Case<'_>; 7] = [
        (
            "Power ON",
            "power on",
            &[("F5 88 01 FE FE 01", "F0"), ("F4 89 01 FE FE", "F1 01")],
        ),
        (
            "aspect 16:9",
            "aspect 16:9",
            &[("F5 88 01 FE 0F 04", "F0"), ("F4 89 01 FE 0F", "F1 04")],
        ),
        (
            "color-temperature 6500K",
            "color-temperature 6500",
            &[("F5 88 01 FE 03 02", "F0"), ("F4 89 01 FE 03", "F1 02")],
        ),
        (
            "shutdown-temperature 60,5 --yes",
            "shutdown-temperature 60.5",
            &[("F5 88 01 FE 48 B5", "F0"), ("F4 89 01 FE 48", "F1 B5")],
        ),
        (
            "shutdown-temperature '60 °C' --yes",
            "shutdown-temperature 60",
            &[("F5 88 01 FE 48 B4", "F0"), ("F4 89 01 FE 48", "F1 B4")],
        ),
        (
            "ambient-min '2400 lux'",
            "ambient-min 2400",
            &[("F5 88 01 FE 39 F0", "F0"), ("F4 89 01 FE 39", "F1 F0")],
        ),
        (
            "off-time 7:05",
            "off-time 07:05",
            &[
                ("F5 88 01 FE 27 07", "F0"),
                ("F5 88 01 FE 28 05", "F0"),
                ("F4 89 01 FE 27", "F1 07"),
                ("F4 89 01 FE 28", "F1 05"),
            ],
        ),
    ];
    each(cases, |(typed, bare, script)| {
        let peer = Peer::gateway(binary(script));
        let run = Site::new().ok(&format!(
            "set {} --id 1 {typed} --json",
            peer.flags("multivision")
        ));
        assert_eq!(run.rows(), [format!("1 {bare} verified")]);
        peer.assert_played();
    });
}

#[test]
fn the_clock_takes_this_computers_time() {
    let before = jiff::ZonedDateTime::now();
    let run = Site::new().ok("set --via demo --model multivision --id 1 clock now --json");
    let minutes = [before, jiff::ZonedDateTime::now()]
        .map(|time| format!("1 clock {} verified", time.strftime("%H:%M")));
    assert!(minutes.contains(&run.rows()[0]), "{run:?}");
}

#[test]
fn a_mismatch_has_the_displays_value_and_ours_as_expected() {
    let families = [
        (
            "multivision",
            binary(&[("F5 88 01 FE 3B 46", "F0"), ("F4 89 01 FE 3B", "F1 32")]),
        ),
        (
            "sirius",
            ascii(&[
                ("001DIMW0700", "001DIM#070#"),
                ("001DISR0000", "001DIS#050#"),
            ]),
        ),
        ("panoramic", ascii(&[("001DIMW0700", "001DIM#050#")])),
    ];
    each(families, |(model, script)| {
        let peer = Peer::gateway(script);
        let run = Site::new()
            .run(&format!(
                "set {} --id 1 dimming 70 --json",
                peer.flags(model)
            ))
            .exits(1);
        assert_eq!(
            run.says("reports Dimming 50 after 70").rows(),
            ["1 dimming 50 mismatch"]
        );
        assert_eq!(run.json()[0]["expected"], 70);
    });
}

#[test]
fn power_is_never_read_where_the_manual_has_no_read_for_it() {
    each(["sirius", "model-a"], |model| {
        let peer = Peer::gateway(ascii(&[
            ("010PWRWOFF0", "010PWR#OFF#"),
            ("002PWRWOFF0", "002PWR#OFF#"),
        ]));
        let site = Site::new();
        site.run(&format!("get {} --id 2 power", peer.flags(model)))
            .exits(2)
            .says("cannot be read");
        let run = site.ok(&format!(
            "set {} --id 10,2 power off --json",
            peer.flags(model)
        ));
        assert_eq!(
            run.rows(),
            ["2 power off acknowledged", "10 power off acknowledged"]
        );
        peer.assert_played();
    });
}

#[test]
fn a_reply_from_another_id_command_or_index_is_not_the_answer() {
    let mut script = ascii(&[("001FCPR0005", "")]);
    script[0].1 =
        b"\x0F002FCP#0115\x0D\x0F001FCD#0225\x0D\x0F001FCP#0336\x0D\x0F001FCP#1205\x0D".into();
    let peer = Peer::gateway(script);
    let run = Site::new().ok(&format!(
        "get {} --id 1 vga-red-gain --json",
        peer.flags("model-a")
    ));
    assert_eq!(run.rows(), ["1 vga-red-gain 120 ok"]);
}

#[test]
fn keys_go_out_once_each_and_in_order() {
    let families = [
        (
            "multivision",
            binary(&[
                ("F4 88 03 FD 43", "F0"),
                ("F4 88 03 FD 4B", "F1 09"),
                ("F4 88 03 FD 4B", "F0"),
            ]),
        ),
        (
            "sirius",
            ascii(&[
                ("003RMTWMEN0", "003RMT#MEN#"),
                ("003RMTWDOW0", "003RMT#DOW#"),
                ("003RMTWDOW0", "003RMT#DOW#"),
            ]),
        ),
    ];
    each(families, |(model, script)| {
        let peer = Peer::gateway(script);
        let run = Site::new().ok(&format!(
            "key {} --id 3 MENU down down --json",
            peer.flags(model)
        ));
        assert_eq!(
            run.rows(),
            [
                "3 key menu acknowledged",
                "3 key down acknowledged",
                "3 key down acknowledged"
            ]
        );
        peer.assert_played();
    });
}

#[test]
fn silence_costs_three_tries_of_a_read_or_write_and_one_of_a_key_or_action() {
    let cases: [(&str, &[u8], usize, &[&str]); 4] = [
        (
            "get power input",
            b"\x0F001PWSR0000\x0D",
            3,
            &["1 power null no-reply", "1 input null skipped"],
        ),
        (
            "set volume 5",
            b"\x0F001VOLW0050\x0D",
            3,
            &["1 volume 5 no-reply"],
        ),
        (
            "key up down",
            b"\x0F001RMTW-UP0\x0D",
            1,
            &["1 key up no-reply", "1 key down skipped"],
        ),
        (
            "action auto-adjust",
            b"\x0F001AUTW-PC0\x0D",
            1,
            &["1 action auto-adjust no-reply"],
        ),
    ];
    each(cases, |(command, frame, tries, rows)| {
        let peer = Peer::gateway(Vec::new());
        let line = format!(
            "{command} --via {} --model panoramic --id 1 --timeout-ms 30 --json",
            peer.link
        );
        assert_eq!(
            Site::new()
                .run(&line)
                .exits(1)
                .says("Display 1")
                .says("nothing answered")
                .rows(),
            rows
        );
        assert_eq!(peer.heard(), frame.repeat(tries));
    });
}

#[test]
fn an_echo_alone_is_never_success_and_noise_has_its_own_message() {
    each(
        [
            ("F5 88 01 FE 39 F0", "did not answer"),
            ("00 FF 7E 80", "not understood"),
        ],
        |(reply, words)| {
            let peer = Peer::gateway(binary(&[("F5 88 01 FE 39 F0", reply)]));
            let line = format!(
                "set --via {} --model multivision --id 1 ambient-min 2400 --timeout-ms 200",
                peer.link
            );
            let run = Site::new().run(&format!("{line} --json")).exits(1);
            assert_eq!(run.says(words).rows(), ["1 ambient-min 2400 no-reply"]);
        },
    );
}

#[test]
fn all_is_the_wildcard_where_a_model_has_one() {
    let cases = [
        (
            "multivision",
            "set power on",
            "0 power on sent",
            binary(&[("F5 88 00 FE FE 01", "")]),
        ),
        (
            "multivision",
            "key menu",
            "0 key menu sent",
            binary(&[("F4 88 00 FD 43", "F0 F0 F0")]),
        ),
        (
            "panoramic",
            "set volume 7",
            "0 volume 7 sent",
            ascii(&[("000VOLW0070", "001VOL#007#")]),
        ),
        (
            "panoramic",
            "action auto-adjust",
            "0 action auto-adjust sent",
            ascii(&[("000AUTW-PC0", "")]),
        ),
    ];
    each(cases, |(model, command, row, script)| {
        let peer = Peer::gateway(script);
        let line = format!(
            "{command} --via {} --model {model} --id ALL --timeout-ms 100 --json",
            peer.link
        );
        assert_eq!(Site::new().ok(&line).rows(), [row]);
        peer.assert_played();
    });
}

#[test]
fn all_is_each_display_that_a_scan_finds_where_a_model_has_no_wildcard() {
    let peer = Peer::gateway(ascii(&[
        ("002MISR0000", "002MIS#HD1#"),
        ("057MISR0000", "057MISERROR"),
        ("002PWRW-ON0", "002PWR#-ON#"),
        ("057PWRW-ON0", "057PWR#-ON#"),
    ]));
    let run = Site::new().ok(&format!(
        "set --via {} --model sirius --id all power on --json",
        peer.link
    ));
    assert_eq!(
        run.rows(),
        ["2 power on acknowledged", "57 power on acknowledged"]
    );
    let heard = peer.heard();
    assert_eq!(
        (times(&heard, b"PWRW"), times(&heard, &hex("0F 30 30 30"))),
        (2, 0)
    );
}

#[test]
fn a_link_that_does_not_open_exits_1_and_every_result_is_skipped() {
    let run = Site::new()
        .run("get --via ./no-such-port --model sirius --id 1-2 input --json")
        .exits(1);
    assert_eq!(run.rows(), ["1 input null skipped", "2 input null skipped"]);
    assert_eq!(run.err.matches("was not found").count(), 1, "{}", run.err);
}

#[cfg(target_os = "linux")]
#[test]
fn the_baud_rate_of_the_flag_the_project_or_the_model_reaches_the_port() {
    let site = Site::new();
    let chain = site.simulate(Wire::Pty, "--model sirius --id 1 --baud 19200");
    let via = format!("--via {} --model sirius", chain.link);
    site.run(&format!("get {via} --id 1 input --timeout-ms 30"))
        .exits(1)
        .says("9600");
    site.ok(&format!("get {via} --id 1 input --baud 19200"));
    site.ok(&format!("new wall.ron {via} --size 1x1"));
    site.ok("apply wall.ron --baud 19200");
    site.edit("wall.ron", "baud: 9600", "baud: 19200");
    site.ok("apply wall.ron");
}
