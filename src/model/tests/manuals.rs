//! Every command of the makers' manuals, with the frames that they print. The bytes are typed from
//! the manuals and never taken from our tables. A corrected misprint is noted beside its row.

use std::collections::BTreeSet;

use crate::model::{Catalog, Model};
use crate::protocol::{Address, Decoder, Family, Frame, Piece, SetId, hex};

const ONE: Address = Address::One(SetId::FIRST);

/// What is asked, in the command line's words; the request; and the reply.
type Row<'a> = (&'a str, &'a str, &'a str);

fn model(name: &str) -> std::sync::Arc<Model> {
    Catalog::load(None).find(name).unwrap()
}

/// Hex for binary models. For ASCII ones, what stands between `0F` and `0D`.
fn bytes(model: &Model, text: &str) -> Vec<u8> {
    match model.family {
        Family::Binary => hex::parse(text).unwrap(),
        Family::Ascii => format!("\x0F{text}\x0D").into_bytes(),
    }
}

fn frames(model: &Model, bytes: &[u8]) -> Vec<Frame> {
    let frame = |piece| match piece {
        Piece::Frame { frame, .. } => frame,
        Piece::Noise(noise) => panic!("{noise:02X?} was taken for noise"),
    };
    Decoder::new(model.family)
        .push(bytes)
        .into_iter()
        .map(frame)
        .collect()
}

/// The requests must be these bytes, and the replies must answer them with the value named.
fn check(model: &Model, (what, request, reply): Row<'_>) {
    let words: Vec<&str> = what.split(' ').collect();
    let sent = match words[..] {
        ["set", name, value] => {
            let setting = model.setting(name).unwrap();
            setting.write_frames(ONE, &setting.parse(value).unwrap())
        }
        ["get", name, _] => model.setting(name).unwrap().read_frames(SetId::FIRST),
        ["key", name] => vec![model.key(name).unwrap().frame(ONE)],
        ["action", name] => vec![model.find_action(name).unwrap().frame(ONE)],
        ["action-for-all", name] => vec![model.find_action(name).unwrap().frame(Address::Wildcard)],
        ["read-id"] => vec![model.read_id_frame().unwrap()],
        ["write-id", id] => {
            vec![model.write_id_frame(ONE, SetId::new(id.parse().unwrap()).unwrap())]
        }
        _ => panic!("{what}"),
    };
    let request = bytes(model, request);
    let own_port = request.starts_with(b"DCOM");
    assert_eq!(
        sent.iter()
            .flat_map(|frame| frame.wire_bytes(own_port))
            .collect::<Vec<_>>(),
        request,
        "{what}"
    );
    let replies = frames(model, &bytes(model, reply));
    assert_eq!(replies.len(), sent.len(), "{what}");
    for (request, reply) in sent.iter().zip(&replies) {
        assert!(
            model.answers(*request, *reply) && !reply.is_refusal(),
            "{what}"
        );
        assert!(!model.answers(*request, *request), "the echo of {what}");
    }
    if let ([_, name, value], true) = (
        &words[..],
        words[0] == "get" || model.family == Family::Ascii,
    ) {
        let setting = model.setting(name).unwrap();
        let data: Vec<u8> = replies
            .iter()
            .flat_map(|reply| setting.data_in(*reply))
            .collect();
        assert_eq!(setting.decode(&data).to_string(), *value, "{what}");
    }
}

/// Checks the rows, and that the model can send nothing that they leave out.
fn check_all(name: &str, rows: &[Row<'_>]) {
    let model = model(name);
    let mut own = Vec::new();
    for setting in &model.settings {
        let name = &setting.name;
        if setting.is_readable() && !setting.read_is_a_guess {
            own.push(format!("get {name} "));
        }
        if setting.is_writable() {
            own.push(format!("set {name} "));
            let listed = setting.choices().iter().filter(|_| !setting.is_switch());
            own.extend(listed.map(|choice| format!("set {name} {}", choice.name)));
        }
    }
    own.extend(model.keys.iter().map(|key| format!("key {}", key.name)));
    own.extend(
        model
            .actions
            .iter()
            .map(|action| format!("action {}", action.name)),
    );
    own.retain(|start| !rows.iter().any(|(what, _, _)| what.starts_with(start)));
    assert_eq!(own, [""; 0], "no manual has these");
    for row in rows {
        check(&model, *row);
    }
}

const MULTIVISION: &[Row<'_>] = &[
    (
        "set input dp",
        "44 43 4F 4D F5 88 01 FE 01 01",
        "44 43 4F 4D F0",
    ),
    (
        "get input dp",
        "44 43 4F 4D F4 89 01 FE 01",
        "44 43 4F 4D F1 01",
    ),
    ("key power", "44 43 4F 4D F4 88 01 FD 11", "44 43 4F 4D F0"),
    ("key input", "F4 88 01 FD 13", "F0"),
    ("key menu", "F4 88 01 FD 43", "F0"),
    ("key exit", "F4 88 01 FD 50", "F0"),
    ("key up", "F4 88 01 FD 47", "F0"),
    ("key down", "F4 88 01 FD 4B", "F0"),
    ("key left", "F4 88 01 FD 57", "F0"),
    ("key right", "F4 88 01 FD 53", "F0"),
    ("key enter", "F4 88 01 FD 04", "F0"),
    ("key mute", "F4 88 01 FD 03", "F0"),
    ("key still", "F4 88 01 FD 0A", "F0"),
    ("key info", "F4 88 01 FD 06", "F0"),
    ("key sleep", "F4 88 01 FD 0B", "F0"),
    ("key set-id", "F4 88 01 FD 51", "F0"),
    ("key set-id-exit", "F4 88 01 FD 55", "F0"),
    ("set power off", "F5 88 01 FE FE 00", "F1 5A"),
    ("set power on", "F5 88 01 FE FE 01", "F0"),
    ("get power on", "F4 89 01 FE FE", "F1 01"),
    ("set remote-lock on", "F5 88 01 FE 36 01", "F0"),
    ("set input hdmi", "F5 88 01 FE 01 02", "F0"),
    ("get temperature 31", "F4 89 01 FC 3C", "F1 7A"),
    ("set shutdown-temperature 60", "F5 88 01 FE 48 B4", "F0"),
    ("set motion-compensation off", "F5 88 01 FE 6A 00", "F0"),
    ("set motion-compensation low", "F5 88 01 FE 6A 01", "F0"),
    ("set motion-compensation middle", "F5 88 01 FE 6A 02", "F0"),
    ("set motion-compensation high", "F5 88 01 FE 6A 03", "F0"),
    ("write-id 99", "F5 88 01 FE 2A 63", "F0"),
    // The whole 2 x 2 example is in tests/cli/wall.rs.
    ("set x-max 11", "F5 88 01 FE 44 0B", "F0"),
    ("set y-max 2", "F5 88 01 FE 45 02", "F0"),
    ("set x-position 1", "F5 88 01 FE 42 01", "F0"),
    ("set y-position 1", "F5 88 01 FE 43 01", "F0"),
    ("set x-gap 3", "F5 88 01 FE 46 03", "F0"),
    ("set y-gap 5", "F5 88 01 FE 47 05", "F0"),
    ("set contrast 100", "F5 88 01 FE 04 64", "F0"),
    ("set brightness 100", "F5 88 01 FE 05 64", "F0"),
    ("set sharpness 0", "F5 88 01 FE 07 00", "F0"),
    ("set aspect full", "F5 88 01 FE 0F 01", "F0"),
    ("set aspect 4:3", "F5 88 01 FE 0F 02", "F0"),
    ("set aspect 5:4", "F5 88 01 FE 0F 03", "F0"),
    ("set aspect 16:9", "F5 88 01 FE 0F 04", "F0"),
    ("set aspect 1:1", "F5 88 01 FE 0F 05", "F0"),
    ("set auto-dimming on", "F5 88 01 FE 3A 01", "F0"),
    ("set dimming 100", "F5 88 01 FE 3B 64", "F0"),
    ("set ambient-max 10000", "F5 88 01 FE 38 64", "F0"),
    ("set ambient-min 200", "F5 88 01 FE 39 14", "F0"),
    ("set color-temperature 3200", "F5 88 01 FE 03 00", "F0"),
    ("set color-temperature 5600", "F5 88 01 FE 03 01", "F0"),
    ("set color-temperature 6500", "F5 88 01 FE 03 02", "F0"),
    ("set color-temperature 7800", "F5 88 01 FE 03 03", "F0"),
    ("set color-temperature 9300", "F5 88 01 FE 03 04", "F0"),
    ("set color-temperature user", "F5 88 01 FE 03 05", "F0"),
    (
        "set clock 23:59",
        "F5 88 01 FE 32 17 F5 88 01 FE 33 3B",
        "F0 F0",
    ),
    // The range of these two hours is printed with hex and decimal swapped.
    (
        "set on-time 23:59",
        "F5 88 01 FE 23 17 F5 88 01 FE 24 3B",
        "F0 F0",
    ),
    (
        "set off-time 23:00",
        "F5 88 01 FE 27 17 F5 88 01 FE 28 00",
        "F0 F0",
    ),
    ("set on-timer on", "F5 88 01 FE 25 01", "F0"),
    ("set off-timer off", "F5 88 01 FE 29 00", "F0"),
];

/// In all three ASCII manuals. Power off is also misprinted as `PWRWOF0` and `PWRW0FF0`, and Model A
/// prints the write of an ID with `R`.
const ASCII: &[Row<'_>] = &[
    ("set power off", "001PWRWOFF0", "001PWR#OFF#"),
    ("set power on", "001PWRW-ON0", "001PWR#-ON#"),
    ("read-id", "FFFSIDR0000", "001SID#001#"),
    ("write-id 1", "FFFSIDW0010", "001SID#001#"),
    ("set mute on", "001MUTW-ON0", "001MUT#-ON#"),
    ("set mute off", "001MUTWOFF0", "001MUT#OFF#"),
    ("set volume 50", "001VOLW0500", "001VOL#050#"),
    ("set volume 100", "001VOLW1000", "001VOL#100#"),
    ("key input", "001RMTWSOU0", "001RMT#SOU#"),
    ("key menu", "001RMTWMEN0", "001RMT#MEN#"),
    ("key up", "001RMTW-UP0", "001RMT#-UP#"),
    ("key down", "001RMTWDOW0", "001RMT#DOW#"),
];

const MODEL_A_AND_SIRIUS: &[Row<'_>] = &[
    ("key left", "001RMTWLEF0", "001RMT#LEF#"),
    ("key right", "001RMTWRIG0", "001RMT#RIG#"),
    ("key enter", "001RMTWENT0", "001RMT#ENT#"),
    ("key exit", "001RMTWEXI0", "001RMT#EXI#"),
    ("set x-max 10", "001HSCW0100", "001HSC#010#"),
    ("set y-max 10", "001VSCW0100", "001VSC#010#"),
    ("set sequence 1", "001SDSW0010", "001SDS#001#"),
    ("set x-gap 30", "001HEGW0300", "001HEG#030#"),
    ("set y-gap 40", "001VEGW0400", "001VEG#040#"),
];

const SIRIUS_AND_PANORAMIC: &[Row<'_>] = &[
    ("set input hdmi1", "001MINWHD10", "001MIN#HD1#"),
    ("set input hdmi2", "001MINWHD20", "001MIN#HD2#"),
    ("get input COM", "001MISR0000", "001MIS#COM#"),
    ("get volume 50", "001VOSR0000", "001VOS#050#"),
    ("set dimming 100", "001DIMW1000", "001DIM#100#"),
    ("get dimming 100", "001DISR0000", "001DIS#100#"),
];

const MODEL_A: &[Row<'_>] = &[
    ("set remote-lock on", "001RMLW-ON0", "001RML#-ON#"),
    ("set keypad-lock on", "001KPLW-ON0", "001KPL#-ON#"),
    ("set input dvi", "001MINWDVI0", "001MIN#DVI#"),
    ("set input component", "001MINWCOM0", "001MIN#COM#"),
    ("set input vga", "001MINW-PC0", "001MIN#-PC#"),
    ("set input av", "001MINW-AV0", "001MIN#-AV#"),
    ("set dvi-contrast 100", "001FCDW1004", "001FCD#1004"),
    ("get dvi-green-offset 110", "001FCDR0002", "001FCD#1102"),
    ("set vga-brightness 110", "001FCPW1100", "001FCP#1100"),
    // The reply is printed with index 2.
    ("get vga-red-offset 120", "001FCPR0001", "001FCP#1201"),
    ("set component-contrast 100", "001FCCW1004", "001FCC#1004"),
    (
        "get component-green-offset 110",
        "001FCCR0002",
        "001FCC#1102",
    ),
    ("set av-contrast 100", "001FCAW1004", "001FCA#1004"),
    ("get av-green-offset 110", "001FCAR0002", "001FCA#1102"),
];

const SIRIUS: &[Row<'_>] = &[
    ("set input hdmi3", "001MINWHD30", "001MIN#HD3#"),
    ("set input dp1", "001MINWDP10", "001MIN#DP1#"),
    ("set input dp2", "001MINWDP20", "001MIN#DP2#"),
    ("get mute on", "001MUTR0000", "001MUT#-ON#"),
    ("get mute on", "001MUTR0000", "001MUS#-ON#"),
    ("get temperature 50", "001TPSR0000", "001TPS#050#"),
    ("set fan auto", "001FANWAUT0", "001FAN#AUT#"),
    ("set fan on", "001FANW-ON0", "001FAN#-ON#"),
    ("set fan off", "001FANWOFF0", "001FAN#OFF#"),
    ("get fan auto", "001FASR0000", "001FAS#AUT#"),
    ("set fan-temperature 50", "001TATW0500", "001TAT#050#"),
    ("get fan-temperature 50", "001TASR0000", "001TAS#050#"),
    ("set fan-hysteresis 3", "001THYW0030", "001THY#003#"),
    // The example is printed with TAS.
    ("get fan-hysteresis 3", "001THSR0000", "001THS#003#"),
    ("set shutdown-temperature 80", "001TSDW0800", "001TSD#080#"),
    ("get shutdown-temperature 80", "001TSSR0000", "001TSS#080#"),
    ("set auto-dimming on", "001ADCW-ON0", "001ADC#-ON#"),
    ("get auto-dimming AUT", "001ADSR0000", "001ADS#AUT#"),
    ("set ambient-max 700", "001AMAW0700", "001AMA#0700"),
    ("get ambient-max 700", "001AMSR0000", "001AMS#0700"),
    ("set ambient-min 200", "001ANAW0200", "001ANA#0200"),
    ("get ambient-min 200", "001ANSR0000", "001ANS#0200"),
    ("get lux 650", "001LUXR0000", "001LUX#0650"),
    (
        "set clock 10:12:12",
        "001CTMW\x0A\x0C\x0C0",
        "001CTM#\x0A\x0C\x0C0",
    ),
    ("get clock 05:15:30", "001CTSR0000", "001CTS#\x05\x0F\x1E0"),
    ("set off-timer on", "001FTAW-ON0", "001FTA#-ON#"),
    ("get off-timer on", "001FTAR-ON0", "001FTA#-ON#"),
    (
        "set off-time 18:30:01",
        "001FTMW\x12\x1E\x010",
        "001FTM#\x12\x1E\x01#",
    ),
    (
        "get off-time 18:30:01",
        "001FTSR0000",
        "001FTS#\x12\x1E\x01#",
    ),
    ("set on-timer on", "001NTAW-ON0", "001NTA#-ON#"),
    ("get on-timer on", "001NTAR-ON0", "001NTA#-ON#"),
    (
        "set on-time 12:30:02",
        "001NTMW\x0C\x1E\x020",
        "001NTM#\x0C\x1E\x020",
    ),
    (
        "get on-time 12:30:02",
        "001NTSR0000",
        "001NTS#\x0C\x1E\x020",
    ),
    // The example is printed as VDWW0000.
    ("set wall on", "001VDWW-ON0", "001VDW#-ON#"),
    ("get wall on", "001VDWR0000", "001VDW#-ON#"),
    ("get sequence 1", "001SDSR0010", "001SDS#001#"),
    ("set dp-speed 2.7", "001DPSW0270", "001DPS#027#"),
    ("set dp-speed 5.4", "001DPSW0540", "001DPS#054#"),
    ("get dp-speed 2.7", "001DPSR0000", "001DPS#027#"),
];

const PANORAMIC: &[Row<'_>] = &[
    ("get power off", "001PWSR0000", "001PWS#OFF#"),
    ("key select", "001RMTWEXI0", "001RMT#EXI#"),
    ("set input vga", "001MINW-PC0", "001MIN#-PC#"),
    ("set input dp", "001MINWHD30", "001MIN#HD3#"),
    ("get signal COM", "001SGSR0000", "001SGS#COM#"),
    ("get signal power-off", "001SGSR0000", "001SGS#000#"),
    ("get signal normal", "001SGSR0000", "001SGS#001#"),
    ("get signal no-signal", "001SGSR0000", "001SGS#002#"),
    ("get signal dpms", "001SGSR0000", "001SGS#003#"),
    ("action auto-adjust", "001AUTW-PC0", "001AUT#-PC#"),
    ("action-for-all factory-reset", "000RSTW0000", "000RST#-ON#"),
    ("action factory-reset", "001RSTW0000", "000RST#-ON#"),
];

#[test]
fn multivision_has_the_commands_of_its_manual_and_no_others() {
    check_all("multivision", MULTIVISION);
}

#[test]
fn multivision_reads_a_setting_with_the_command_that_writes_it() {
    let model = model("multivision");
    for (what, request, _) in MULTIVISION
        .iter()
        .filter(|row| row.0.starts_with("set ") && row.1.starts_with("F5"))
    {
        let (mut reads, mut replies) = (Vec::new(), Vec::new());
        for write in hex::parse(request).unwrap().chunks(6) {
            reads.extend([0xF4, 0x89, 0x01, 0xFE, write[4]]);
            replies.extend([0xF1, write[5]]);
        }
        check(
            &model,
            (
                &what.replacen("set", "get", 1),
                &hex::format(&reads),
                &hex::format(&replies),
            ),
        );
    }
}

#[test]
fn model_a_has_the_commands_of_its_manual_and_no_others() {
    let names = [
        "brightness",
        "red-offset",
        "green-offset",
        "blue-offset",
        "contrast",
        "red-gain",
        "green-gain",
        "blue-gain",
    ];
    let mut trims = Vec::new();
    for (input, command) in [
        ("dvi", "FCD"),
        ("vga", "FCP"),
        ("component", "FCC"),
        ("av", "FCA"),
    ] {
        for (index, name) in names.iter().enumerate() {
            let reply = format!("001{command}#255{index}");
            trims.push((
                format!("set {input}-{name} 255"),
                format!("001{command}W255{index}"),
                reply.clone(),
            ));
            trims.push((
                format!("get {input}-{name} 255"),
                format!("001{command}R000{index}"),
                reply,
            ));
        }
    }
    let trims: Vec<Row<'_>> = trims
        .iter()
        .map(|(what, request, reply)| (&**what, &**request, &**reply))
        .collect();
    check_all(
        "model-a",
        &[ASCII, MODEL_A_AND_SIRIUS, MODEL_A, &trims].concat(),
    );
}

#[test]
fn sirius_has_the_commands_of_its_manual_and_no_others() {
    check_all(
        "sirius",
        &[ASCII, MODEL_A_AND_SIRIUS, SIRIUS_AND_PANORAMIC, SIRIUS].concat(),
    );
}

#[test]
fn panoramic_has_the_commands_of_its_manual_and_no_others() {
    check_all(
        "panoramic",
        &[ASCII, SIRIUS_AND_PANORAMIC, PANORAMIC].concat(),
    );
}

#[test]
fn the_error_acknowledgement_answers_its_request_as_a_refusal() {
    for model in ["model-a", "sirius", "panoramic"].map(model) {
        let [request, reply] = frames(&model, b"\x0F001PWRWOFF0\x0D\x0F001PWRERROR\x0D")[..] else {
            panic!()
        };
        assert!(model.answers(request, reply) && reply.is_refusal());
    }
}

#[test]
fn each_number_takes_the_range_of_its_manual() {
    let ranges = [
        (
            "multivision",
            "0-100",
            "brightness contrast sharpness dimming x-gap y-gap",
        ),
        ("multivision", "1-11", "x-max y-max x-position y-position"),
        (
            "multivision",
            "200-25000 lux in steps of 100",
            "ambient-max",
        ),
        ("multivision", "10-2550 lux in steps of 10", "ambient-min"),
        (
            "multivision",
            "40-97.5 °C in steps of 0.5",
            "shutdown-temperature",
        ),
        ("model-a sirius panoramic", "0-100", "volume"),
        ("sirius panoramic", "0-100", "dimming"),
        ("model-a sirius", "1-10", "x-max y-max"),
        ("model-a sirius", "1-100", "sequence"),
        ("model-a sirius", "0-200", "x-gap y-gap"),
        ("sirius", "0-3000 lux", "ambient-max ambient-min"),
        ("sirius", "0-100 °C", "fan-temperature fan-hysteresis"),
        ("sirius", "70-100 °C", "shutdown-temperature"),
    ];
    let has = |list: &str, name: &str| list.split(' ').any(|own| own == name);
    for model in Catalog::load(None).models {
        for setting in model
            .settings
            .iter()
            .filter(|it| it.is_writable() && it.range().is_some())
        {
            let listed = ranges
                .iter()
                .find(|(models, _, names)| has(models, &model.name) && has(names, &setting.name));
            let range = if setting.table.is_some() {
                "0-255"
            } else {
                listed.unwrap().1
            };
            assert_eq!(setting.allowed(), range, "{} {}", model.name, setting.name);
        }
    }
}

#[test]
fn each_model_has_the_line_settings_and_limits_of_its_manual() {
    let facts = |model: &Model| {
        let largest = model.wall.as_ref().map(|wall| wall.largest);
        (model.baud, model.highest_id.get(), model.wildcard, largest)
    };
    assert_eq!(facts(&model("multivision")), (19200, 99, true, Some(11)));
    assert_eq!(facts(&model("model-a")), (9600, 100, false, Some(10)));
    assert_eq!(facts(&model("sirius")), (9600, 100, false, Some(10)));
    assert_eq!(facts(&model("panoramic")), (9600, 100, true, None));
    let multivision = model("multivision");
    let presets = multivision.wall.iter().flat_map(|wall| &wall.gap_presets);
    let presets: BTreeSet<_> = presets
        .map(|preset| (preset.name.as_str(), preset.x, preset.y))
        .collect();
    assert_eq!(presets, [("UNB", 3, 5), ("ENB", 2, 3)].into());
}
