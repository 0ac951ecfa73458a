mod docs;
mod manuals;
mod roles;
mod trims;

use super::*;
use crate::protocol::Address;

fn setting(model: &str, name: &str) -> Arc<Setting> {
    Catalog::load(None)
        .find(model)
        .unwrap()
        .find_setting(name)
        .unwrap()
        .clone()
}

#[test]
fn values_are_taken_as_people_type_them() {
    for (model, name, typed, bare) in [
        ("multivision", "POWER", "ON", "on"),
        ("multivision", "colour temperature", "6500K", "6500"),
        ("multivision", "color-temperature", "6500 k", "6500"),
        ("multivision", "shutdown-temperature", "60,5", "60.5"),
        ("multivision", "shutdown_temperature", "60 °C", "60"),
        ("multivision", "ambient-max", "10,000 lux", "10000"),
        ("multivision", "brightness", " 70% ", "70"),
        ("multivision", "on-time", "7:05", "07:05"),
        ("multivision", "on-time", "12:30 am", "00:30"),
        ("multivision", "input", "DisplayPort", "dp"),
        ("sirius", "clock", "7:05 PM", "19:05:00"),
        ("sirius", "clock", "7:05 p.m.", "19:05:00"),
        ("sirius", "ambient-max", "2\u{202F}000 lx", "2000"),
        ("sirius", "input", "HDMI\u{A0}3", "hdmi3"),
        ("sirius", "dp-speed", "2,7", "2.7"),
        ("sirius", "input", "HDMI 2", "hdmi2"),
    ] {
        assert_eq!(setting(model, name).parse(typed).unwrap().to_string(), bare);
    }
}

#[test]
fn a_value_that_would_need_rounding_or_guessing_is_refused_with_what_is_allowed() {
    for (name, typed, allowed) in [
        ("brightness", "101", "0-100"),
        ("brightness", "50.5", "0-100"),
        ("brightness", "99999999999999", "0-100"),
        ("brightness", "", "0-100"),
        ("brightness", "0.050", "0-100"),
        ("brightness", ".050", "0-100"),
        ("brightness", "5 0", "0-100"),
        ("power", "-1", "off, on"),
        ("on-time", "1 2:30", "HH:MM"),
        ("on-time", "7:+5", "HH:MM"),
        ("ambient-max", "250", "200-25000 lux in steps of 100"),
        (
            "shutdown-temperature",
            "60.25",
            "40-97.5 °C in steps of 0.5",
        ),
        ("shutdown-temperature", "90 °F", "40-97.5 °C"),
        ("on-time", "24:00", "HH:MM"),
        ("on-time", "7:05:30", "HH:MM"),
        ("on-time", "7:5", "HH:MM"),
        ("input", "vga", "dp, hdmi"),
    ] {
        let error = setting("multivision", name)
            .parse(typed)
            .unwrap_err()
            .to_string();
        assert!(error.contains(allowed), "{error}");
    }
}

#[test]
fn every_value_of_every_model_survives_the_wire() {
    for model in Catalog::load(None).models {
        for setting in model
            .settings
            .iter()
            .filter(|setting| setting.is_writable())
        {
            let values: Vec<Value> = match &setting.kind {
                Kind::Choice(choices) => choices
                    .iter()
                    .map(|choice| Value::Name(choice.name.clone()))
                    .collect(),
                Kind::Number(range) => (range.min.0..=range.max.0)
                    .step_by(range.step.0 as usize)
                    .map(|n| Value::Number(Tenths(n)))
                    .collect(),
                Kind::Time { seconds } => {
                    vec![Value::Time(TimeOfDay::from_seconds(47_713, *seconds))]
                }
            };
            for value in values {
                let frames = setting.write_frames(Address::One(SetId::FIRST), &value);
                let data = frames
                    .iter()
                    .flat_map(|frame| match model.interpret(*frame) {
                        Some(Ask::Write {
                            setting: found,
                            data,
                            ..
                        }) if found.name == setting.name => data,
                        other => panic!("{} was taken for {other:?}", setting.name),
                    });
                assert_eq!(setting.decode(&data.collect::<Vec<_>>()), value);
                assert_eq!(setting.parse(&value.to_string()).as_ref(), Ok(&value));
            }
        }
    }
}

#[test]
fn a_value_that_the_model_does_not_list_is_kept_as_it_came() {
    assert_eq!(setting("sirius", "input").decode(b"COM").to_string(), "COM");
    assert_eq!(
        setting("multivision", "input").decode(&[7]).to_string(),
        "0x07"
    );
    assert_eq!(
        setting("multivision", "ambient-max")
            .decode(&[255])
            .to_string(),
        "25500"
    );
}

#[test]
fn a_faulty_model_file_is_named_with_its_line_and_the_rest_load() {
    let config = tempfile::tempdir().unwrap();
    let folder = config.path().join("models");
    std::fs::create_dir(&folder).unwrap();
    let good = include_str!("../../../assets/models/sirius.ron").replace("\"sirius\"", "\"mine\"");
    std::fs::write(folder.join("z.ron"), &good).unwrap();
    for (from, to, cause) in [
        ("\"VOSR0000\"", "\"VOS\"", "8 capital letters"),
        ("\"VOSR0000\"", "\"PWRR0000\"", "forbid"),
        ("min: 70, max: 100", "min: 70, max: 1000", "fit the frame"),
        ("probe: \"input\"", "probe: \"power\"", "one frame reads"),
        ("cable: straight", "cabel: straight", "cabel"),
        ("name: \"lux\"", "name: \"mute\"", "twice"),
        ("name: \"lux\"", "name: \"dpspeed\"", "twice"),
        ("\"mine\"", "\"sirius\"", "already"),
        (
            "version: 1,",
            "version: 2, hologram: true,",
            "Update Wallwright",
        ),
        (
            "write: \"VOL\"",
            "write: \"V-L\"",
            "capital letters or digits",
        ),
        ("write: \"VOL\"", "write: \"SID\"", "no setting"),
        (
            "min: 70, max: 100",
            "min: 70, max: 100, step: 0.25",
            "one decimal",
        ),
        (
            "\"CTSR0000\", values: time",
            "\"CTSR0000\", values: switch",
            "must take a time",
        ),
        (
            "\"DPSR0000\", values: choice([",
            "\"DPSR0000\", values: choice([(\"low\", \"Low\", \"027\"),",
            "twice",
        ),
        (
            "read: \"AMSR0000\"",
            "read: \"AMSR0000\", index: 0",
            "fourth digit",
        ),
        ("cable: straight", "sure_reads: [\"inptu\"]", "inptu"),
        (
            "largest: 10",
            "largest: 10, gap_presets: [(name: \"A\", millimetres: 1, x: 201, y: 0)]",
            "preset",
        ),
    ] {
        std::fs::write(folder.join("bad.ron"), good.replace(from, to)).unwrap();
        let line = good.lines().position(|line| line.contains(from)).unwrap() + 1;
        let catalog = Catalog::load(Some(config.path()));
        assert!(catalog.find("mine").is_ok());
        let [fault] = &catalog.faults[..] else {
            panic!("{:?}", catalog.faults)
        };
        assert!(
            fault.contains("bad.ron")
                && fault.contains(&format!("line {line}:"))
                && fault.contains(cause),
            "{fault}"
        );
    }
}

#[test]
fn a_reset_asks_first_even_if_its_file_gives_no_warning() {
    let source =
        include_str!("../../../assets/models/panoramic.ron").replace("warning:", "// warning:");
    let model = file::parse(&source).unwrap();
    assert!(
        model
            .find_action("factory-reset")
            .unwrap()
            .warning
            .is_some()
    );
    assert!(model.find_action("auto-adjust").unwrap().warning.is_none());
}

#[test]
fn no_damage_to_a_model_file_makes_the_loader_or_its_frames_panic() {
    let mut random = fastrand::Rng::with_seed(4);
    let sources = [
        include_str!("../../../assets/models/multivision.ron"),
        include_str!("../../../assets/models/sirius.ron"),
    ];
    let mut loaded = 0;
    for source in sources.repeat(150) {
        let mut bytes = source.as_bytes().to_vec();
        let digits: Vec<usize> = (0..bytes.len())
            .filter(|at| bytes[*at].is_ascii_digit())
            .collect();
        let at = random.usize(..bytes.len());
        let digit = digits[random.usize(..digits.len())];
        let number = random
            .choice(["0", "7", "-1", "255", "0.1", "99999", "1e9", "NaN", "é"])
            .unwrap();
        if random.u8(..4) == 0 {
            bytes[at] = random.u8(..);
        } else {
            bytes.splice(digit..=digit, number.bytes());
        }
        let Ok(model) = file::parse(&String::from_utf8_lossy(&bytes)) else {
            continue;
        };
        loaded += 1;
        for (setting, range) in model
            .settings
            .iter()
            .filter_map(|it| Some((it, it.range()?)))
        {
            let top = range.nearest(f64::MAX);
            assert_eq!(setting.decode(&setting.encode(&top).unwrap()), top);
        }
    }
    assert!(loaded > 20, "{loaded}");
}
