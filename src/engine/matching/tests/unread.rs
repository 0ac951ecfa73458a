//! Measuring alone, and matching displays that do not report their trims.

use super::*;

fn starting_from(wall: &mut Wall, from: f64) -> Result<Found, MatchError> {
    let reads = wall.run(wall.whole().read(&wall.project));
    Found::starting_from(&wall.project, wall.whole(), &reads, |_, _| Some(from))
}

#[test]
fn measuring_visits_each_display_once_and_changes_nothing() {
    for faults in [&[][..], &["documented-reads"]] {
        let mut wall = Wall::new("multivision", faults);
        wall.set(3, "dimming", "10");
        let (lights, project) = (wall.lights(), wall.project.clone());
        let mut matcher = wall.begin(Scope::measure_only(&wall.keys).unwrap());
        wall.drive(&mut matcher, 10_000);
        let result = done(&matcher);
        assert_eq!(wall.visits, [4, 1, 2, 5, 6, 3]);
        assert_eq!(result.before(), Some(wall.evenness()));
        result.store(&mut wall.project);
        assert_eq!((wall.lights(), &wall.project), (lights, &project));
        assert!(!wall.engine.owes_anything());
    }
}

#[test]
fn a_trim_that_is_not_reported_starts_from_a_named_value() {
    let mut wall = Wall::new("multivision", &["documented-reads"]);
    let error = wall.find(wall.whole()).unwrap_err();
    assert!(error.to_string().contains("Name a value to start from"));
    assert!(matches!(error, MatchError::Unreported { trims, .. } if trims.len() == 6));
    let error = starting_from(&mut wall, 101.0).unwrap_err().to_string();
    assert_eq!(
        error,
        "Dimming cannot start from 101. Name a value of 0-100."
    );
    let found = starting_from(&mut wall, 70.0).unwrap();
    let note = Note::CannotPutBack(wall.keys.clone());
    assert!(found.notes(&wall.project).contains(&note));
    let mut matcher = Matcher::new(&wall.project, found, BY_HAND);
    wall.drive(&mut matcher, 10_000);
    assert_eq!(done(&matcher).unconfirmed, wall.keys);
    assert!(wall.evenness().spread < 0.03);
    drop(matcher);
    wall.pass(10_000);
    for key in &wall.keys {
        assert_eq!(wall.display(*key).value("dimming"), Some(Value::whole(70)));
    }
    assert!(!wall.engine.owes_anything());
}

#[test]
fn a_named_value_is_no_cure_for_a_display_that_is_silent() {
    let mut wall = Wall::new("multivision", &["dead@6"]);
    let error = starting_from(&mut wall, 70.0).unwrap_err();
    assert!(matches!(error, MatchError::Unread(_)), "{error}");
}

#[test]
fn a_display_can_be_shown_again_with_no_reading_lost() {
    let mut wall = Wall::new("multivision", &[]);
    let mut matcher = wall.begin(wall.whole());
    for _ in 0..1000 {
        wall.drive(&mut matcher, 1);
        matcher.advance(&mut wall.engine, &wall.project);
        if wall.visits.len() == 3 && matches!(matcher.stage(), Stage::Measure(_)) {
            break;
        }
    }
    matcher.show_again();
    wall.drive(&mut matcher, 10_000);
    assert_eq!(wall.visits[..7], [4, 1, 2, 2, 5, 6, 3]);
    assert!(done(&matcher).after().unwrap().spread < 0.03);
}
