//! `new` and `apply`: the bytes that put a wall on its displays.

use serde_json::json;

use crate::peer::{Exchange, Peer, Wire, ascii, binary, hex, times};
use crate::program::{Site, each};

/// The Multi Vision manual's example: four UNB panels as 2 x 2.
pub const TWO_BY_TWO: [&str; 24] = [
    "F5 88 01 FE 44 02",
    "F5 88 01 FE 45 02",
    "F5 88 01 FE 42 01",
    "F5 88 01 FE 43 01",
    "F5 88 01 FE 46 03",
    "F5 88 01 FE 47 05",
    "F5 88 02 FE 44 02",
    "F5 88 02 FE 45 02",
    "F5 88 02 FE 42 02",
    "F5 88 02 FE 43 01",
    "F5 88 02 FE 46 03",
    "F5 88 02 FE 47 05",
    "F5 88 03 FE 44 02",
    "F5 88 03 FE 45 02",
    "F5 88 03 FE 42 01",
    "F5 88 03 FE 43 02",
    "F5 88 03 FE 46 03",
    "F5 88 03 FE 47 05",
    "F5 88 04 FE 44 02",
    "F5 88 04 FE 45 02",
    "F5 88 04 FE 42 02",
    "F5 88 04 FE 43 02",
    "F5 88 04 FE 46 03",
    "F5 88 04 FE 47 05",
];

const APPLY: &str = "apply wall.ron --timeout-ms 3000 --json";

fn acknowledged(writes: &[impl AsRef<str>]) -> Vec<Exchange> {
    writes
        .iter()
        .map(|write| (hex(write.as_ref()), hex("F0")))
        .collect()
}

/// The writes, and then a read of each that gives its value back.
fn verified(writes: &[impl AsRef<str>]) -> Vec<Exchange> {
    let mut script = acknowledged(writes);
    for write in writes {
        let write = hex(write.as_ref());
        script.push((
            vec![0xF4, 0x89, write[2], 0xFE, write[4]],
            vec![0xF1, write[5]],
        ));
    }
    script
}

/// Each display is `ID x-max y-max x-position y-position x-gap y-gap`, in hex.
fn batch(displays: &[&str]) -> Vec<String> {
    let mut writes = Vec::new();
    for display in displays {
        let (id, values) = display.split_once(' ').unwrap();
        for (command, value) in ["44", "45", "42", "43", "46", "47"]
            .iter()
            .zip(values.split(' '))
        {
            writes.push(format!("F5 88 {id} FE {command} {value}"));
        }
    }
    writes
}

pub fn planned(site: &Site, flags: &str) -> Vec<String> {
    let out = site.ok(&format!("plan wall.ron {flags}")).out;
    out.lines()
        .map(|line| line.split("  ").next().unwrap().into())
        .collect()
}

#[test]
fn the_manuals_two_by_two_goes_out_byte_for_byte_on_every_kind_of_link() {
    each(Wire::ALL, |&wire| {
        let prefix = hex(if wire == Wire::Tcp { "44 43 4F 4D" } else { "" });
        let prefixed = |(request, reply)| {
            (
                [prefix.clone(), request].concat(),
                [prefix.clone(), reply].concat(),
            )
        };
        let site = Site::new();
        let peer = Peer::on(
            wire,
            verified(&TWO_BY_TWO).into_iter().map(prefixed).collect(),
        );
        site.ok(&format!(
            "new wall.ron --via {} --model multivision --size 2x2 --gap 3,5",
            peer.link
        ));
        let run = site.ok(APPLY);
        assert_eq!(run.statuses(), ["verified"; 24]);
        assert_eq!(
            run.json()[8],
            json!({"wall": "Wall", "link": peer.link, "id": 2, "setting": "x-position", "value": 2, "status": "verified"})
        );
        peer.assert_played();
    });
}

#[test]
fn columns_and_rows_are_never_swapped() {
    let shapes: [(&str, &[&str]); 7] = [
        (
            "3x2 --gap 7,12",
            &[
                "01 03 02 01 01 07 0C",
                "02 03 02 02 01 07 0C",
                "03 03 02 03 01 07 0C",
                "04 03 02 01 02 07 0C",
                "05 03 02 02 02 07 0C",
                "06 03 02 03 02 07 0C",
            ],
        ),
        (
            "2x3 --gap 2,3",
            &[
                "01 02 03 01 01 02 03",
                "02 02 03 02 01 02 03",
                "03 02 03 01 02 02 03",
                "04 02 03 02 02 02 03",
                "05 02 03 01 03 02 03",
                "06 02 03 02 03 02 03",
            ],
        ),
        (
            "3x2 --fill columns",
            &[
                "01 03 02 01 01 00 00",
                "02 03 02 01 02 00 00",
                "03 03 02 02 01 00 00",
                "04 03 02 02 02 00 00",
                "05 03 02 03 01 00 00",
                "06 03 02 03 02 00 00",
            ],
        ),
        (
            "3X2 --fill SNAKE",
            &[
                "01 03 02 01 01 00 00",
                "02 03 02 02 01 00 00",
                "03 03 02 03 01 00 00",
                "04 03 02 03 02 00 00",
                "05 03 02 02 02 00 00",
                "06 03 02 01 02 00 00",
            ],
        ),
        (
            "1x4",
            &[
                "01 01 04 01 01 00 00",
                "02 01 04 01 02 00 00",
                "03 01 04 01 03 00 00",
                "04 01 04 01 04 00 00",
            ],
        ),
        (
            "4x1",
            &[
                "01 04 01 01 01 00 00",
                "02 04 01 02 01 00 00",
                "03 04 01 03 01 00 00",
                "04 04 01 04 01 00 00",
            ],
        ),
        ("1x1", &["01 01 01 01 01 00 00"]),
    ];
    each(shapes, |(shape, displays)| {
        let site = Site::new();
        let peer = Peer::gateway(verified(&batch(displays)));
        site.ok(&format!(
            "new wall.ron --via {} --model multivision --size {shape}",
            peer.link
        ));
        site.ok(APPLY);
        peer.assert_played();
    });
}

#[test]
fn ids_from_ten_up_are_one_plain_byte_and_go_in_order_of_id() {
    let writes = batch(&[
        "0A 03 01 02 01 00 00",
        "10 03 01 03 01 04 09",
        "63 03 01 01 01 00 00",
    ]);
    let site = Site::new();
    let peer = Peer::gateway(verified(&writes));
    site.ok(&format!(
        "new wall.ron --via {} --model multivision --size 3x1",
        peer.link
    ));
    site.edit("wall.ron", "id: 1,", "id: 99,");
    site.edit("wall.ron", "id: 2,", "id: 10,");
    site.edit("wall.ron", "id: 3,", "id: 16, gap: (4, 9),");
    site.ok(APPLY);
    peer.assert_played();
}

#[test]
fn a_wall_grows_and_shrinks_on_the_same_displays() {
    let site = Site::new();
    let chain = site.simulate(Wire::Tcp, "--model multivision --id 1-6");
    for (size, place) in [
        ("2x2", [2, 2, 1, 2]),
        ("3x2", [3, 2, 3, 1]),
        ("1x3", [1, 3, 1, 3]),
    ] {
        let via = format!("--via {} --model multivision", chain.link);
        site.ok(&format!("new {size}.ron {via} --size {size}"));
        site.ok(&format!("apply {size}.ron"));
        let held = site
            .ok(&format!(
                "get {via} --id 3 x-max y-max x-position y-position --json"
            ))
            .json();
        assert_eq!(
            [0, 1, 2, 3].map(|at| held[at]["value"].as_i64().unwrap()),
            place,
            "{size}"
        );
    }
}

#[test]
fn a_wall_over_two_links_starts_each_at_id_one_and_the_first_takes_the_odd_display() {
    let first = batch(&[
        "01 05 01 01 01 00 00",
        "02 05 01 02 01 00 00",
        "03 05 01 03 01 00 00",
    ]);
    let second = batch(&["01 05 01 04 01 00 00", "02 05 01 05 01 00 00"]);
    let site = Site::new();
    let peers = [
        Peer::on(*Wire::ALL.last().unwrap(), verified(&first)),
        Peer::gateway(verified(&second)),
    ];
    let [a, b] = [&peers[0].link, &peers[1].link];
    site.ok(&format!(
        "new wall.ron --via {a} --via {b} --model multivision --size 5x1"
    ));
    site.ok(&format!(
        "new same.ron --via {a} {b} --model multivision --size 5x1"
    ));
    assert_eq!(site.read("wall.ron"), site.read("same.ron"));
    let results = site.ok(APPLY).json();
    assert_eq!(
        (&results[17]["link"], &results[18]["link"]),
        (&json!(a), &json!(b))
    );
    peers.into_iter().for_each(Peer::assert_played);
}

#[test]
fn eleven_by_eleven_needs_two_links() {
    let site = Site::new();
    site.run("new wall.ron --via demo --model multivision --size 11x11")
        .exits(2)
        .says("--via 2 times");
    site.ok("new wall.ron --via demo --via demo --model multivision --size 11x11");
    let frames = planned(&site, "");
    assert_eq!(
        frames[60 * 6..62 * 6],
        batch(&["3D 0B 0B 06 06 00 00", "01 0B 0B 07 06 00 00"])
    );
    assert_eq!(frames[120 * 6..], batch(&["3C 0B 0B 0B 0B 00 00"]));
}

#[test]
fn no_verify_sends_no_read_and_either_acknowledgement_counts() {
    let mut script = acknowledged(&TWO_BY_TWO);
    script
        .iter_mut()
        .step_by(2)
        .for_each(|(_, reply)| *reply = hex("F1 F5"));
    let site = Site::new();
    let peer = Peer::gateway(script);
    site.ok(&format!(
        "new wall.ron --via {} --model multivision --size 2x2 --gap 3,5",
        peer.link
    ));
    assert!(
        site.ok("apply wall.ron --timeout-ms 3000 --no-verify")
            .out
            .ends_with("\n24 acknowledged\n")
    );
    peer.assert_played();
}

#[test]
fn a_read_that_two_displays_ignore_is_asked_of_no_more_and_leaves_the_write_acknowledged() {
    let mut script = verified(&TWO_BY_TWO);
    script.retain(|(request, _)| request[1] != 0x89 || request[4] != 0x47);
    script.extend(binary(&[
        ("F4 89 01 FE FE", "F1 01"),
        ("F4 89 02 FE FE", "F1 01"),
    ]));
    let site = Site::new();
    let peer = Peer::gateway(script);
    site.ok(&format!(
        "new wall.ron --via {} --model multivision --size 2x2 --gap 3,5",
        peer.link
    ));
    let one = [
        "verified",
        "verified",
        "verified",
        "verified",
        "verified",
        "acknowledged",
    ];
    let run = site.ok("apply wall.ron --json --timeout-ms 300");
    assert_eq!(run.statuses(), one.repeat(4));
    run.says("do not report Y gap, so the others were not asked");
    assert_eq!(times(&peer.heard(), &hex("F4 89 03 FE 47")), 0);
}

#[test]
fn a_named_layout_gives_each_zone_its_own_picture_and_the_input_goes_last() {
    let mut writes = batch(&[
        "01 01 01 01 01 00 00",
        "02 02 01 01 01 00 00",
        "03 02 01 02 01 00 00",
    ]);
    writes.extend(["F5 88 02 FE 01 02".into(), "F5 88 03 FE 01 02".into()]);
    let site = Site::new();
    let peer = Peer::gateway(acknowledged(&writes));
    site.ok(&format!(
        "new wall.ron --via {} --model multivision --size 3x1",
        peer.link
    ));
    let zone = r#"(area: (column: 2, row: 1, columns: 2, rows: 1), input: "hdmi")"#;
    site.edit(
        "wall.ron",
        "layouts: [",
        &format!(r#"layouts: [(name: "Two up", zones: [{zone}]),"#),
    );
    assert_eq!(planned(&site, "--layout 'two up'"), writes);
    site.run("apply wall.ron --layout Three")
        .exits(2)
        .says("Two up, Full");
    site.ok(&format!("{APPLY} --layout 'Two up' --no-verify"));
    peer.assert_played();
}

#[test]
fn a_sirius_wall_is_switched_on_first_and_has_the_same_bare_frames_on_every_link() {
    each(Wire::ALL, |&wire| {
        let script = ascii(&[
            ("001VDWW-ON0", "001VDW#-ON#"),
            ("001HSCW0010", "001HSC#001#"),
            ("001VSCW0020", "001VSC#002#"),
            ("001SDSW0010", "001SDS#001#"),
            ("001HEGW0300", "001HEG#030#"),
            ("001VEGW2000", "001VEG#200#"),
            ("002VDWW-ON0", "002VDW#-ON#"),
            ("002HSCW0010", "002HSC#001#"),
            ("002VSCW0020", "002VSC#002#"),
            ("002SDSW0020", "002SDS#002#"),
            ("002HEGW0300", "002HEG#030#"),
            ("002VEGW2000", "002VEG#200#"),
            ("001VDWR0000", "001VDW#-ON#"),
            ("001SDSR0010", "001SDS#001#"),
            ("002VDWR0000", "002VDW#-ON#"),
            ("002SDSR0010", "002SDS#002#"),
        ]);
        let site = Site::new();
        let peer = Peer::on(wire, script);
        site.ok(&format!(
            "new wall.ron --via {} --model sirius --size 1x2 --gap 30,200",
            peer.link
        ));
        let one = [
            "verified",
            "acknowledged",
            "acknowledged",
            "verified",
            "acknowledged",
            "acknowledged",
        ];
        assert_eq!(site.ok(APPLY).statuses(), one.repeat(2));
        peer.assert_played();
    });
}

#[test]
fn a_sirius_on_its_own_has_wall_mode_off() {
    let site = Site::new();
    site.ok("new wall.ron --via demo --model sirius --size 1x1");
    assert_eq!(hex(&planned(&site, "")[0]), b"\x0F001VDWWOFF0\x0D");
}

#[test]
fn the_sequence_of_a_model_a_wall_counts_along_the_rows_whatever_the_fill() {
    let mut script = Vec::new();
    for (id, sequence) in [
        ("001", "001"),
        ("002", "004"),
        ("003", "002"),
        ("004", "005"),
        ("005", "003"),
        ("006", "006"),
    ] {
        for (command, value) in [
            ("HSC", "003"),
            ("VSC", "002"),
            ("SDS", sequence),
            ("HEG", "030"),
            ("VEG", "040"),
        ] {
            script.extend(ascii(&[(
                &format!("{id}{command}W{value}0"),
                &format!("{id}{command}#{value}#"),
            )]));
        }
    }
    let site = Site::new();
    let peer = Peer::gateway(script);
    site.ok(&format!(
        "new wall.ron --via {} --model model-a --size 3x2 --fill columns --gap 30,40",
        peer.link
    ));
    assert_eq!(site.ok(APPLY).statuses(), ["acknowledged"; 30]);
    peer.assert_played();
}

#[test]
fn a_model_with_no_wall_commands_has_an_empty_batch() {
    let site = Site::new();
    let peer = Peer::gateway(Vec::new());
    site.ok(&format!(
        "new wall.ron --via {} --model panoramic --size 12x2",
        peer.link
    ));
    assert_eq!(site.ok("plan wall.ron").out, "");
    assert_eq!(site.ok(APPLY).json(), json!([]));
    peer.assert_played();
}
