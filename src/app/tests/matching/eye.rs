//! By eye.

use std::time::Duration;

use super::{Harness, row};
use crate::app::activity::Ending;
use crate::app::activity::matching::{Axis, Eye, Match, Reference, Tone};
use crate::app::{Command, Edit, Pick, Review, Select};
use crate::project::Project;

fn colours(harness: &Harness, kind: &str) -> [String; 3] {
    ["red", "green", "blue"].map(|colour| harness.held(0, &format!("dvi-{colour}-{kind}")))
}

#[test]
fn keep_is_one_step_that_undo_takes_off_the_wall_and_out_of_the_project() {
    let mut harness = row("multivision");
    harness.start_by_eye();
    harness.brighten(-1);
    harness.eye(Eye::Step(1));
    harness.brighten(-Eye::COARSE);
    assert_eq!(harness.held(0, "dimming"), "79 75 80");
    assert_eq!(harness.matched("dimming"), "- - -");
    harness.run(Ending::Keep);
    assert_eq!(harness.notice(), "Matched 3 displays by eye.");
    assert_eq!(harness.matched("dimming"), "79 75 80");
    let document = &harness.app.workspace.document;
    assert_eq!(document.undo_name(), Some("Match 3 displays by eye"));

    harness.run(Command::Undo);
    assert_eq!(harness.held(0, "dimming"), "80 80 80");
    assert_eq!(harness.matched("dimming"), "- - -");
    assert_eq!(harness.app.workspace.document.undo_name(), None);
    harness.run(Command::Redo);
    assert_eq!(harness.held(0, "dimming"), "79 75 80");
    assert_eq!(harness.matched("dimming"), "79 75 80");
    harness.run(Command::AsFound);
    let (_, put_back) = harness.question().unwrap().answers[0].clone();
    harness.run(put_back);
    assert_eq!(harness.held(0, "dimming"), "80 80 80");
}

#[test]
fn the_display_that_is_stepped_to_shows_itself_and_the_reference_is_passed_over() {
    let mut harness = row("multivision");
    harness.start_by_eye();
    harness.send(Match::Eye(Eye::Refer(Reference::Display(harness.key(1)))));
    harness.pass(Duration::from_millis(300));
    assert_eq!(harness.held(0, "dimming"), "80 0 80");
    harness.settle();
    assert_eq!(harness.held(0, "dimming"), "80 80 80");
    harness.eye(Eye::Step(-1));
    harness.brighten(3);
    harness.run(Select::Display(harness.key(1), Pick::Only));
    harness.brighten(-1);
    assert!(harness.notice().starts_with("This is the reference."));
    assert_eq!(harness.held(0, "dimming"), "80 80 83");
}

#[test]
fn a_nudge_during_the_blink_arrives_and_is_still_reverted() {
    for wait in [0, 30, 60, 200, 460, 520, 600] {
        let mut harness = row("multivision");
        harness.start_by_eye();
        harness.send(Match::Eye(Eye::Step(1)));
        harness.pass(Duration::from_millis(wait));
        harness.brighten(-2);
        assert_eq!(harness.held(0, "dimming"), "80 78 80", "after {wait} ms");
        harness.run(Ending::GiveUp);
        assert_eq!(harness.held(0, "dimming"), "80 80 80", "after {wait} ms");
    }
}

#[test]
fn with_the_dimmest_as_reference_none_goes_up_and_no_trim_leaves_its_range() {
    let mut harness = row("multivision");
    harness.set(0, 0, "dimming", 98);
    harness.start_by_eye();
    harness.brighten(-2);
    harness.brighten(5);
    assert_eq!(harness.held(0, "dimming"), "98 80 80");
    assert!(harness.notice().contains("back at its original light"));
    harness.eye(Eye::Refer(Reference::Display(harness.key(3))));
    harness.brighten(5);
    assert_eq!(harness.notice(), "Display 1 is at the end of its range.");
    harness.brighten(-1);
    assert_eq!(harness.held(0, "dimming"), "99 80 80");
}

#[test]
fn a_held_key_shows_the_wall_before_and_keep_still_keeps_the_trims() {
    let mut harness = row("multivision");
    harness.start_by_eye();
    harness.brighten(-4);
    harness.run(Match::Before(true));
    harness.brighten(-1);
    assert_eq!(harness.held(0, "dimming"), "80 80 80");
    harness.run(Match::Before(false));
    assert_eq!(harness.held(0, "dimming"), "76 80 80");
    harness.run(Match::Before(true));
    harness.run(Ending::Keep);
    assert_eq!(harness.held(0, "dimming"), "76 80 80");
    assert!(!harness.app.workspace.site.engine.owes_anything());
}

#[test]
fn colour_goes_to_the_gains_on_white_and_the_offsets_on_grey_of_the_input_in_use() {
    let mut harness = row("model-a");
    harness.run(Command::Match);
    assert!(harness.app.allows(&Match::ByEye.into()).is_err());
    harness.run(Match::Input("dvi".into()));
    harness.run(Match::ByEye);
    harness.eye(Eye::Nudge(Axis::Warmth, 4));
    harness.brighten(-1);
    harness.eye(Eye::Step(1));
    harness.eye(Eye::Nudge(Axis::Tint, 3));
    harness.run(Match::Show(Tone::Grey));
    harness.eye(Eye::Nudge(Axis::Warmth, -2));
    harness.eye(Eye::Nudge(Axis::Tint, -1));
    let gains = ["127 125 128", "125 128 128", "123 125 128"];
    assert_eq!(colours(&harness, "gain"), gains);
    let offsets = ["128 127 128", "128 127 128", "128 129 128"];
    assert_eq!(colours(&harness, "offset"), offsets);
    assert_eq!(harness.held(0, "vga-blue-gain"), "128 128 128");

    harness.eye(Eye::Reset(Axis::Warmth));
    assert_eq!(harness.held(0, "dvi-blue-offset"), "128 128 128");
    assert_eq!(harness.held(0, "dvi-green-offset"), "128 127 128");
    harness.eye(Eye::ResetDisplay);
    harness.run(Ending::Keep);
    assert_eq!(harness.matched("dvi-red-gain"), "127 128 128");
    assert_eq!(harness.matched("dvi-green-offset"), "128 128 128");
    let last = harness
        .app
        .workspace
        .wall()
        .wall
        .last_match
        .as_ref()
        .unwrap();
    assert_eq!(last.input.as_deref(), Some("dvi"));
}

#[test]
fn auto_dimming_comes_back_on_with_revert_and_with_undo() {
    let mut harness = row("multivision");
    harness.switch(1, "auto-dimming", true);
    for ending in [Ending::GiveUp, Ending::Keep] {
        harness.start_by_eye();
        harness.run(Match::AutoDimmingOff);
        harness.run(Match::Before(true));
        assert_eq!(harness.held(0, "auto-dimming"), "off off off");
        harness.run(ending);
        if ending == Ending::Keep {
            assert_eq!(harness.matched("auto-dimming"), "- off -");
            harness.run(Command::Undo);
        }
        assert_eq!(harness.held(0, "auto-dimming"), "off on off");
    }
}

#[test]
fn a_dead_display_and_one_in_standby_are_named_and_left_alone() {
    let mut harness = row("multivision");
    harness.make_dead(1, true);
    harness.switch(2, "power", false);
    harness.start_by_eye();
    let named = "Left out: ID 2 (no answer), ID 3 (in standby).";
    assert_eq!(harness.left_out(), named);
    harness.run(Select::Display(harness.key(2), Pick::Only));
    harness.brighten(-1);
    harness.run(Ending::Keep);
    assert_eq!(harness.matched("dimming"), "79 - -");
    assert!(harness.notice().ends_with(named));
}

#[test]
fn with_nobody_ready_it_says_so_and_can_read_again() {
    let mut harness = row("multivision");
    (0..3).for_each(|at| harness.switch(at, "power", false));
    harness.start_match();
    let trouble = harness.matching().trouble.as_ref().unwrap();
    assert!(trouble.starts_with("No display is ready"));
    assert!(harness.app.allows(&Ending::Keep.into()).is_err());
    (0..3).for_each(|at| harness.switch(at, "power", true));
    harness.run(Match::StartOver);
    assert!(harness.matching().trying().is_some());
    assert_eq!(harness.left_out(), "");
}

#[test]
fn a_slow_display_ends_at_the_last_of_many_quick_nudges() {
    let mut harness = row("multivision");
    harness.start_by_eye();
    harness.walls[0].borrow_mut().chain.displays[0]
        .ailments
        .slow = Duration::from_millis(650);
    for _ in 0..12 {
        harness.send(Match::Eye(Eye::Nudge(Axis::Light, -1)));
        harness.pass(Duration::from_millis(90));
    }
    harness.run(Ending::Keep);
    harness.wait(20);
    assert_eq!(harness.held(0, "dimming"), "68 80 80");
    assert_eq!(harness.matched("dimming"), "68 80 80");
}

#[test]
fn a_display_that_missed_a_nudge_is_marked_and_gets_it_when_it_is_back() {
    let mut harness = row("multivision");
    harness.start_by_eye();
    harness.make_dead(0, true);
    harness.brighten(-3);
    let has_missed = |harness: &Harness| {
        let (trial, _) = harness.matching().trying().unwrap();
        trial.has_missed(&harness.app.workspace.site.engine, harness.key(1))
    };
    assert!(has_missed(&harness));
    harness.make_dead(0, false);
    harness.wait(60);
    assert_eq!(harness.held(0, "dimming"), "77 80 80");
    assert!(!has_missed(&harness));
}

#[test]
fn over_a_pulled_cable_both_endings_arrive_once_it_is_back() {
    for (ending, wanted) in [(Ending::GiveUp, "80 80 80"), (Ending::Keep, "75 80 80")] {
        let mut harness = row("multivision");
        harness.start_by_eye();
        harness.brighten(-2);
        harness.walls[0].borrow_mut().unplug();
        harness.send(Match::Eye(Eye::Nudge(Axis::Light, -3)));
        harness.wait(2);
        harness.send(ending);
        harness.wait(120);
        assert_eq!(harness.held(0, "dimming"), "78 80 80");
        harness.walls[0].borrow_mut().unplugged = false;
        harness.wait(60);
        assert_eq!(harness.held(0, "dimming"), wanted);
        assert!(harness.app.current().is_none());
        assert!(
            !harness
                .notice()
                .contains("not every display has its new values")
        );
    }
}

#[test]
fn the_question_on_quitting_names_every_display_and_goes_once_they_are_put_back() {
    let mut harness = row("multivision");
    harness.start_by_eye();
    for _ in 0..3 {
        harness.brighten(-2);
        harness.eye(Eye::Step(1));
    }
    (0..3).for_each(|at| harness.make_dead(at, true));
    harness.send(Command::Quit);
    harness.answer("Revert them");
    harness.wait(60);
    assert_eq!(harness.question().unwrap().rows.len(), 3);
    (0..3).for_each(|at| harness.make_dead(at, false));
    harness.wait(120);
    assert_eq!(harness.held(0, "dimming"), "80 80 80");
    assert!(harness.question().is_none() && !harness.app.quit);
}

#[test]
fn a_spare_display_is_no_part_of_the_match() {
    let mut harness = row("multivision");
    harness.run(Edit::Place(harness.key(3), None));
    harness.start_by_eye();
    harness.brighten(-2);
    harness.run(Ending::Keep);
    assert_eq!(harness.matched("dimming"), "78 80 -");
}

#[test]
fn in_the_middle_undo_is_refused_a_save_holds_no_trial_and_quit_asks() {
    let mut harness = row("multivision");
    harness.start_by_eye();
    harness.brighten(-2);
    harness.run(Command::Undo);
    assert_eq!(harness.notice(), "Finish matching first.");
    harness.run(Command::Save);
    let saved = Project::open(&harness.path(), &harness.app.workspace.catalog).unwrap();
    assert!(saved.displays().all(|(_, it)| it.matched.is_empty()));
    harness.send(Command::Quit);
    harness.answer("Revert them");
    assert!(!harness.app.quit);
    harness.settle();
    assert_eq!(harness.held(0, "dimming"), "80 80 80");
    assert!(harness.app.quit);
}

#[test]
fn quitting_with_keep_goes_on_to_ask_about_saving_the_match() {
    let mut harness = row("multivision");
    harness.start_by_eye();
    harness.brighten(-2);
    harness.send(Match::Eye(Eye::Step(1)));
    harness.send(Command::Quit);
    harness.answer("Keep them");
    harness.settle();
    assert_eq!(harness.held(0, "dimming"), "78 80 80");
    assert_eq!(harness.matched("dimming"), "78 80 80");
    assert!(harness.question().is_some() && !harness.app.quit);
}

#[test]
fn a_new_panel_is_matched_alone_and_stored_as_at_full_level() {
    let file = r#"(version: 2, wall: (columns: 3, rows: 1), links: [(via: A, displays: [
        (id: 1, cell: (1, 1), matched: {"dimming": "80"}), (id: 2, cell: (2, 1)),
        (id: 3, cell: (3, 1), matched: {"dimming": "60"})])])"#;
    let mut harness = Harness::open("multivision", file);
    for (at, dimming) in [40, 40, 30].into_iter().enumerate() {
        harness.set(0, at, "dimming", dimming);
    }
    harness.run(Review::Renew(harness.key(2)));
    harness.answer("Write and verify");
    harness.settle();
    let notice = harness.app.workspace.feedback.notice.clone().unwrap();
    let (label, offer) = notice.action.unwrap();
    assert_eq!(label, "Match it to its neighbours");
    harness.run(*offer);
    harness.run(Match::ByEye);
    harness.eye(Eye::Step(1));
    // The restore has given it the wall's level, of its highest dimming.
    assert_eq!(harness.held(0, "dimming"), "40 50 30");
    harness.brighten(-8);
    harness.run(Ending::Keep);
    assert_eq!(harness.held(0, "dimming"), "40 42 30");
    assert_eq!(harness.matched("dimming"), "80 84 60");
}

#[test]
fn a_wall_that_reports_no_trim_is_matched_by_eye_from_a_named_value() {
    let mut harness = super::unreadable_row();
    assert_eq!(harness.left_out(), "");
    assert_eq!(harness.matching().start.as_ref().unwrap().text, "80");
    for (text, words) in [("high", "is no value"), ("101", "0-100")] {
        harness.run(Match::TypeStart(text.into()));
        harness.run(Match::Start);
        assert!(harness.matching().trouble.as_ref().unwrap().contains(words));
    }
    harness.run(Match::TypeStart("70".into()));
    harness.run(Match::Start);
    assert_eq!(harness.held(0, "dimming"), "60 60 60");
    harness.run(Match::ByEye);
    harness.brighten(-3);
    assert_eq!(harness.held(0, "dimming"), "67 70 70");
    harness.run(Ending::Keep);
    assert_eq!(harness.matched("dimming"), "67 70 70");

    harness.start_match();
    assert_eq!(
        harness.matching().start.as_ref().unwrap().hint(),
        "Each its own, 67-70"
    );
    harness.run(Match::Start);
    harness.run(Match::ByEye);
    harness.brighten(-3);
    assert_eq!(harness.held(0, "dimming"), "64 70 70");
    harness.run(Ending::GiveUp);
    assert_eq!(harness.held(0, "dimming"), "67 70 70");
}

/// Display 1 is 4 darker at level 100, and 3 brighter at 25, where the wall still is.
fn nudged_at_two_levels() -> Harness {
    let mut harness = row("multivision");
    harness.start_by_eye();
    harness.brighten(-4);
    harness.eye(Eye::Level(25));
    assert_eq!(harness.held(0, "dimming"), "19 20 20");
    harness.brighten(3);
    assert_eq!(harness.held(0, "dimming"), "22 20 20");
    harness
}

fn dimming_at(harness: &Harness, level: u8) -> String {
    let project = harness.app.workspace.project();
    let own = project.displays().map(|(key, display)| {
        let dimming = project
            .model_of(key)
            .unwrap()
            .role(crate::model::Role::Dimming);
        display
            .dimming_at(dimming.unwrap(), level)
            .unwrap()
            .to_string()
    });
    own.collect::<Vec<_>>().join(" ")
}

#[test]
fn a_high_and_a_low_level_are_kept_together_and_the_wall_is_left_high() {
    let mut harness = nudged_at_two_levels();
    harness.run(Match::Before(true));
    assert_eq!(harness.held(0, "dimming"), "20 20 20");
    harness.run(Match::Before(false));
    harness.eye(Eye::Level(50));
    harness.brighten(1);
    assert!(
        harness
            .notice()
            .starts_with("A match keeps only one low level")
    );
    assert_eq!(harness.held(0, "dimming"), "40 40 40");
    harness.run(Ending::Keep);
    assert_eq!(harness.held(0, "dimming"), "76 80 80");
    assert!(!harness.app.workspace.site.engine.owes_anything());
    assert_eq!(dimming_at(&harness, 25), "22 20 20");
    harness.run(Command::Undo);
    assert_eq!(harness.held(0, "dimming"), "80 80 80");
    assert_eq!(dimming_at(&harness, 25), "25 25 25");

    // A change at the low level alone is news too, and stops at both ends.
    harness.run(Command::Redo);
    harness.start_by_eye();
    harness.eye(Eye::Level(25));
    harness.brighten(99);
    assert_eq!(harness.held(0, "dimming"), "76 20 20");
    harness.brighten(-99);
    harness.brighten(18);
    harness.run(Ending::Keep);
    assert_eq!(dimming_at(&harness, 25), "18 20 20");
}

#[test]
fn from_a_low_level_both_endings_arrive_over_a_cable_that_was_pulled() {
    for (ending, wanted) in [(Ending::GiveUp, "80 80 80"), (Ending::Keep, "76 80 80")] {
        let mut harness = nudged_at_two_levels();
        harness.walls[0].borrow_mut().unplug();
        harness.wait(2);
        harness.send(ending);
        harness.wait(120);
        harness.walls[0].borrow_mut().unplugged = false;
        harness.wait(60);
        assert_eq!(harness.held(0, "dimming"), wanted);
    }
}
