//! Every command of the makers' manuals, with the frames that they print. The bytes are typed from
//! the manuals and never taken from our tables. A corrected misprint is noted beside its row.

mod rows;

use std::collections::BTreeSet;

use crate::model::{Catalog, Model};
use crate::protocol::{Address, Decoder, Family, Frame, Piece, SetId, hex};
use rows::{
    ASCII, MODEL_A, MODEL_A_AND_SIRIUS, MULTIVISION, PANORAMIC, SIRIUS, SIRIUS_AND_PANORAMIC,
};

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
            let listed = if setting.is_switch() {
                [].iter()
            } else {
                setting.choices().iter()
            };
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
        let mut reads = Vec::new();
        let mut replies = Vec::new();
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
