//! Which settings trim a model's light and its white.

use crate::model::{Catalog, Role, file};

const MODEL_A: &str = include_str!("../../../assets/models/model-a.ron");
const SIRIUS: &str = include_str!("../../../assets/models/sirius.ron");

#[test]
fn each_input_of_model_a_has_its_own_gains_and_the_others_have_dimming_alone() {
    for model in Catalog::load(None).models {
        let trims = &model.trims;
        let is_model_a = model.name == "model-a";
        assert_eq!(
            trims.light.iter().any(|it| it.is(Role::Dimming)),
            !is_model_a
        );
        assert_eq!(trims.white.len(), if is_model_a { 4 } else { 0 });
        for input in trims.inputs() {
            let trim = trims.white_of(Some(input)).unwrap();
            let settings = trim.gains.iter().chain(trim.offsets.iter().flatten());
            let names: Vec<_> = settings.map(|it| it.name.replace(&**input, "")).collect();
            assert_eq!(
                names.concat(),
                "-red-gain-green-gain-blue-gain-red-offset-green-offset-blue-offset"
            );
        }
    }
}

#[test]
fn a_file_that_names_no_trim_gets_its_dimming_if_that_can_be_put_back() {
    let unnamed = SIRIUS.replace("light_trim: \"dimming\",", "");
    assert!(file::parse(&unnamed).unwrap().trims.light.is_some());
    let released = include_str!("../../../tests/samples/model-v1.ron");
    assert!(file::parse(released).unwrap().trims.is_empty());
}

#[test]
fn a_faulty_trim_is_refused_with_its_line() {
    for (source, from, to, words) in [
        (
            SIRIUS,
            "trim: \"dimming\"",
            "trim: \"input\"",
            "must be a number",
        ),
        (
            SIRIUS,
            "trim: \"dimming\"",
            "trim: \"shutdown-temperature\"",
            "no setting of the picture",
        ),
        (
            MODEL_A,
            "(\"vga-red-gain\"",
            "(\"volume\"",
            "can be read and written",
        ),
        (
            MODEL_A,
            "(\"vga-red-gain\"",
            "(\"vga-blue-gain\"",
            "Name three settings",
        ),
        (
            MODEL_A,
            "input: \"vga\"",
            "input: \"dp\"",
            "no input \"dp\"",
        ),
        (
            MODEL_A,
            "input: \"vga\"",
            "input: \"dvi\"",
            "two white trims",
        ),
    ] {
        let complaint = file::parse(&source.replace(from, to)).unwrap_err();
        assert!(complaint.cause.contains(words), "{complaint}");
        let line = source.lines().position(|line| line.contains(from));
        assert_eq!(complaint.line, line.map(|at| at + 1), "{complaint}");
    }
}
