//! Readings as people and meters give them, and the figures made of them.

use crate::matching::{Evenness, colour, parse_reading};
use crate::project::matching::Chromaticity;

const WHOLE_OUTPUT: &str = "\r\nInit instrument success !\r\n\r\n \
    Result is XYZ: 392.061 412.500 449.234, Yxy: 412.500 0.312700 0.329000\r\n";

#[test]
fn a_reading_is_taken_in_every_usual_form() {
    let light = "412.5 cd/m²";
    let white = "412.5 cd/m², x 0.3127 y 0.3290";
    for (typed, meant) in [
        ("412.5", light),
        (" 412,5 cd/m² ", light),
        ("412.5cd/m2", light),
        ("Lv = 412,500 nits", light),
        ("\u{feff}4.125e2\n", light),
        ("Probe 3 ready\n412.5\n", light),
        ("412.5 0.3127 0.329", white),
        ("412,5\t0,3127\t0,329", white),
        ("412,5; 0,3127; 0,329", white),
        ("412,5, 0,3127, 0,329", white),
        ("412.5,0.3127,0.329", white),
        ("Y=412.5 x=0.3127 y=0.329", white),
        (white, white),
        (WHOLE_OUTPUT, white),
        (
            "Result is XYZ: 392,06 412,50 449,23, Yxy: 412,50 0,3127 0,3290",
            white,
        ),
        (
            "Result is XYZ: 392.061 412.5 449.234, D50 Lab: 170.0 -3.8 -31.1",
            white,
        ),
        (
            "Result is XYZ: 0.0 -0.001 0.0, Yxy: -0.001 0.0 0.0",
            "0.0 cd/m²",
        ),
    ] {
        assert_eq!(parse_reading(typed).unwrap().to_string(), meant, "{typed}");
    }
}

#[test]
fn what_is_no_reading_is_refused_with_the_reason() {
    for (typed, reason) in [
        (" \n", "There is no reading"),
        ("bright", "\"bright\" is not a reading"),
        ("NaN", "is not a reading"),
        ("inf", "is not a reading"),
        ("412 0.31", "is not a reading"),
        ("412 lux", "is not a reading"),
        (
            "Hello\nNo instrument found",
            "\"No instrument found\" is not",
        ),
        ("1,250", "a decimal or thousands"),
        ("-30", "out of range"),
        ("900000", "out of range"),
        ("392 412 449", "No colour has x 412"),
        ("412\n415", "There are 2 readings"),
    ] {
        let error = parse_reading(typed).unwrap_err().to_string();
        assert!(error.contains(reason), "{typed}: {error}");
    }
}

#[test]
fn any_text_is_refused_or_gives_a_possible_reading() {
    let pieces = [
        "Yxy:", "XYZ:", " ", " ", ",", ".", "0", "3", "41", "-", "e", "\n", "²", "İ", "x", "y",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let text: String = (0..random.usize(..12))
            .map(|_| pieces[random.usize(..pieces.len())])
            .collect();
        assert!(
            parse_reading(&text).map_or(true, |it| it.check().is_ok()),
            "{text}"
        );
    }
}

#[test]
fn spread_and_distance_are_the_trades_own() {
    // D65 is at u′ 0.1978, v′ 0.4683, and D50 at 0.2092, 0.4881.
    let d65 = Chromaticity {
        x: 0.3127,
        y: 0.3290,
    };
    let d50 = Chromaticity {
        x: 0.3457,
        y: 0.3585,
    };
    assert!((colour::distance(d65, d50) - 0.0228).abs() < 0.0001);
    let wall = |typed: &[&str]| {
        let readings = typed.iter().map(|it| parse_reading(it).unwrap());
        Evenness::of(readings).map(|it| it.to_string())
    };
    assert_eq!(
        wall(&["380", "400", "420"]).unwrap(),
        "spread 10.0% around 400 cd/m²"
    );
    assert_eq!(
        wall(&["400 0.3127 0.3290", "400 0.3457 0.3585"]).unwrap(),
        "spread 0.0% around 400 cd/m², white within 0.0116 Δu′v′"
    );
    assert_eq!(wall(&["0"]), None);
}
