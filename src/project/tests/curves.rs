//! A panel's curve: its arithmetic, and its place in the file.

use super::*;
use crate::model::Value;
use crate::project::curve::{BadCurve, Curve, Response, Span};

fn knee() -> Response {
    Response::new(vec![
        (0.0, 50.0),
        (20.0, 50.01),
        (40.0, 100.0),
        (80.0, 400.0),
    ])
    .unwrap()
}

fn with(curve: Curve) -> Project {
    let mut project = sample();
    let display = &mut project.links[0].displays[0];
    display.matched.insert("dimming".into(), Value::whole(80));
    display.curve = Some(curve);
    project
}

fn measured() -> Curve {
    let span = Span {
        lowest: 100.0,
        highest: 400.0,
    };
    Curve::measured(knee(), span).unwrap()
}

const BY_EYE: Curve = Curve::ByEye {
    level: 20,
    dimming: 32.0,
};

#[test]
fn a_response_runs_through_its_points_never_falls_and_can_be_turned_round() {
    let response = knee();
    for (dimming, light) in response.points() {
        assert!((response.light_at(*dimming) - light).abs() < 1e-9);
    }
    for dimming in (0..200).map(|half| f64::from(half) / 2.0) {
        let light = response.light_at(dimming);
        assert!(response.light_at(dimming + 0.5) >= light);
        assert!(
            (response.dimming_for(light) - dimming).abs() < 0.02,
            "{dimming}"
        );
    }
    assert!(response.dimming_for(0.0) < 0.02);
}

#[test]
fn the_levels_lie_between_the_lowest_light_and_the_matched_dimming() {
    for (curve, expected) in [
        (measured(), [(0, 40), (100, 80)]),
        (BY_EYE, [(20, 32), (60, 56)]),
    ] {
        let project = with(curve);
        let link = &project.links[0];
        let dimming = link.config.model.setting("dimming").unwrap();
        for (level, value) in expected {
            assert_eq!(
                link.displays[0].dimming_at(dimming, level),
                Some(Value::whole(value))
            );
        }
    }
}

#[test]
fn level_0_is_the_lowest_that_all_can_give_but_for_a_panel_that_hardly_dims() {
    let from = |lowest| Response::new(vec![(0.0, lowest), (80.0, 400.0)]).unwrap();
    let responses = [from(40.0), from(90.0), from(380.0)];
    for curve in Curve::shared(&responses.each_ref().map(|it| (it, 400.0))) {
        let span = Span {
            lowest: 90.0,
            highest: 400.0,
        };
        assert!(matches!(curve, Some(Curve::Measured(it)) if it.span == span));
    }
}

#[test]
fn points_that_do_not_rise_or_are_no_numbers_are_refused() {
    for second in [
        (0.0, 9.0),
        (9.0, 1.0),
        (f64::NAN, 9.0),
        (9.0, f64::INFINITY),
        (1e300, 9.0),
    ] {
        assert_eq!(
            Response::new(vec![(0.0, 1.0), second]),
            Err(BadCurve::Points)
        );
    }
    assert_eq!(Response::new(Vec::new()), Err(BadCurve::Points));
}

#[test]
fn a_curve_comes_back_from_the_file_and_a_damaged_one_is_refused_with_its_cause() {
    let [measured, by_eye] = [measured(), BY_EYE].map(|curve| {
        let text = with(curve.clone()).print().unwrap();
        assert!(text.contains("version: 3"));
        assert_eq!(open(&text).links[0].displays[0].curve, Some(curve));
        text
    });
    for (text, from, to, cause) in [
        (&measured, "50.01", "49.0", "more light than the last"),
        (&measured, "50.01", "NaN", "more light than the last"),
        (
            &measured,
            "lowest: 100.0",
            "lowest: 400.0",
            "below its highest",
        ),
        (&measured, "lowest: 100.0", "lowest: -inf", "0 or more"),
        (
            &measured,
            "highest: 400.0",
            "highest: NaN",
            "below its highest",
        ),
        (
            &measured,
            "\"dimming\": \"80\"",
            "\"contrast\": \"80\"",
            "needs a matched dimming",
        ),
        (&by_eye, "level: 20", "level: 100", "a level below 100"),
        (&by_eye, "32.0", "81.0", "to the matched one"),
        (&by_eye, "32.0", "NaN", "to the matched one"),
    ] {
        assert!(text.contains(from), "{from} in {text}");
        let error = Project::parse(&text.replace(from, to), &Catalog::load(None)).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_match_apart_comes_back_from_the_file_and_an_impossible_one_is_refused() {
    let mut project = open(VERSION_2);
    let readings = &mut project.links[0].displays[0].readings;
    readings.apart = Some(matching::Apart {
        taken: jiff::Timestamp::UNIX_EPOCH,
        level: 73,
        neighbours: Some(280.5),
    });
    let readings = *readings;
    let text = project.print().unwrap();
    assert!(text.contains("version: 3"));
    assert_eq!(open(&text).links[0].displays[0].readings, readings);
    for (from, to) in [("level: 73", "level: 101"), ("280.5", "NaN")] {
        let error = Project::parse(&text.replace(from, to), &Catalog::load(None)).unwrap_err();
        assert!(error.to_string().contains("A match apart has"), "{error}");
    }
}
