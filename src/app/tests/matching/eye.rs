//! By eye.

use std::time::Duration;

use super::{Site, row};
use crate::app::activity::Ending;
use crate::app::activity::matching::{Axis, Eye, Match, Reference, Tone};
use crate::app::{Command, Edit, Pick, Review, Select};
use crate::project::Project;

fn colours(site: &Site, kind: &str) -> [String; 3] {
    ["red", "green", "blue"].map(|colour| site.held(0, &format!("dvi-{colour}-{kind}")))
}

#[test]
fn keep_is_one_step_that_undo_takes_off_the_wall_and_out_of_the_project() {
    let mut site = row("multivision");
    site.start_by_eye();
    site.brighten(-1);
    site.eye(Eye::Step(1));
    site.brighten(-Eye::COARSE);
    assert_eq!(site.held(0, "dimming"), "79 75 80");
    assert_eq!(site.matched("dimming"), "- - -");
    site.run(Ending::Keep);
    assert_eq!(site.notice(), "Matched 3 displays by eye.");
    assert_eq!(site.matched("dimming"), "79 75 80");
    let document = &site.app.desk.document;
    assert_eq!(document.undo_name(), Some("Match 3 displays by eye"));

    site.run(Command::Undo);
    assert_eq!(site.held(0, "dimming"), "80 80 80");
    assert_eq!(site.matched("dimming"), "- - -");
    assert_eq!(site.app.desk.document.undo_name(), None);
    site.run(Command::Redo);
    assert_eq!(site.held(0, "dimming"), "79 75 80");
    assert_eq!(site.matched("dimming"), "79 75 80");
    site.run(Command::AsFound);
    let (_, put_back) = site.question().unwrap().answers[0].clone();
    site.run(put_back);
    assert_eq!(site.held(0, "dimming"), "80 80 80");
}

#[test]
fn the_display_that_is_stepped_to_shows_itself_and_the_reference_is_passed_over() {
    let mut site = row("multivision");
    site.start_by_eye();
    site.send(Match::Eye(Eye::Refer(Reference::Display(site.key(1)))));
    site.pass(Duration::from_millis(300));
    assert_eq!(site.held(0, "dimming"), "80 0 80");
    site.settle();
    assert_eq!(site.held(0, "dimming"), "80 80 80");
    site.eye(Eye::Step(-1));
    site.brighten(3);
    site.run(Select::Display(site.key(1), Pick::Only));
    site.brighten(-1);
    assert!(site.notice().starts_with("This is the reference."));
    assert_eq!(site.held(0, "dimming"), "80 80 83");
}

#[test]
fn a_nudge_during_the_blink_arrives_and_is_still_reverted() {
    for wait in [0, 30, 60, 200, 460, 520, 600] {
        let mut site = row("multivision");
        site.start_by_eye();
        site.send(Match::Eye(Eye::Step(1)));
        site.pass(Duration::from_millis(wait));
        site.brighten(-2);
        assert_eq!(site.held(0, "dimming"), "80 78 80", "after {wait} ms");
        site.run(Ending::GiveUp);
        assert_eq!(site.held(0, "dimming"), "80 80 80", "after {wait} ms");
    }
}

#[test]
fn with_the_dimmest_as_reference_none_goes_up_and_no_trim_leaves_its_range() {
    let mut site = row("multivision");
    site.set(0, 0, "dimming", 98);
    site.start_by_eye();
    site.brighten(-2);
    site.brighten(5);
    assert_eq!(site.held(0, "dimming"), "98 80 80");
    assert!(site.notice().contains("as bright as it was found"));
    site.eye(Eye::Refer(Reference::Display(site.key(3))));
    site.brighten(5);
    assert_eq!(site.notice(), "Display 1 is at the end of its range.");
    site.brighten(-1);
    assert_eq!(site.held(0, "dimming"), "99 80 80");
}

#[test]
fn a_held_key_shows_the_wall_before_and_keep_still_keeps_the_trims() {
    let mut site = row("multivision");
    site.start_by_eye();
    site.brighten(-4);
    site.run(Match::Before(true));
    site.brighten(-1);
    assert_eq!(site.held(0, "dimming"), "80 80 80");
    site.run(Match::Before(false));
    assert_eq!(site.held(0, "dimming"), "76 80 80");
    site.run(Match::Before(true));
    site.run(Ending::Keep);
    assert_eq!(site.held(0, "dimming"), "76 80 80");
    assert!(!site.app.desk.engine.owes_anything());
}

#[test]
fn colour_goes_to_the_gains_on_white_and_the_offsets_on_grey_of_the_input_in_use() {
    let mut site = row("model-a");
    site.run(Command::Match);
    assert!(site.app.allows(&Match::ByEye.into()).is_err());
    site.run(Match::Input("dvi".into()));
    site.run(Match::ByEye);
    site.eye(Eye::Nudge(Axis::Warmth, 4));
    site.brighten(-1);
    site.eye(Eye::Step(1));
    site.eye(Eye::Nudge(Axis::Tint, 3));
    site.run(Match::Show(Tone::Grey));
    site.eye(Eye::Nudge(Axis::Warmth, -2));
    site.eye(Eye::Nudge(Axis::Tint, -1));
    let gains = ["127 125 128", "125 128 128", "123 125 128"];
    assert_eq!(colours(&site, "gain"), gains);
    let offsets = ["128 127 128", "128 127 128", "128 129 128"];
    assert_eq!(colours(&site, "offset"), offsets);
    assert_eq!(site.held(0, "vga-blue-gain"), "128 128 128");

    site.eye(Eye::Reset(Axis::Warmth));
    assert_eq!(site.held(0, "dvi-blue-offset"), "128 128 128");
    assert_eq!(site.held(0, "dvi-green-offset"), "128 127 128");
    site.eye(Eye::ResetDisplay);
    site.run(Ending::Keep);
    assert_eq!(site.matched("dvi-red-gain"), "127 128 128");
    assert_eq!(site.matched("dvi-green-offset"), "128 128 128");
    let last = site.app.desk.project().last_match.as_ref().unwrap();
    assert_eq!(last.input.as_deref(), Some("dvi"));
}

#[test]
fn auto_dimming_comes_back_on_with_revert_and_with_undo() {
    let mut site = row("multivision");
    site.switch(1, "auto-dimming", true);
    for ending in [Ending::GiveUp, Ending::Keep] {
        site.start_by_eye();
        site.run(Match::AutoDimmingOff);
        site.run(Match::Before(true));
        assert_eq!(site.held(0, "auto-dimming"), "off off off");
        site.run(ending);
        if ending == Ending::Keep {
            assert_eq!(site.matched("auto-dimming"), "- off -");
            site.run(Command::Undo);
        }
        assert_eq!(site.held(0, "auto-dimming"), "off on off");
    }
}

#[test]
fn a_dead_display_and_one_in_standby_are_named_and_left_alone() {
    let mut site = row("multivision");
    site.make_dead(1, true);
    site.switch(2, "power", false);
    site.start_by_eye();
    let named = "Left out: ID 2 (no answer), ID 3 (in standby).";
    assert_eq!(site.left_out(), named);
    site.run(Select::Display(site.key(2), Pick::Only));
    site.brighten(-1);
    site.run(Ending::Keep);
    assert_eq!(site.matched("dimming"), "79 - -");
    assert!(site.notice().ends_with(named));
}

#[test]
fn with_nobody_ready_it_says_so_and_can_read_again() {
    let mut site = row("multivision");
    (0..3).for_each(|at| site.switch(at, "power", false));
    site.start_match();
    let trouble = site.matching().trouble.as_ref().unwrap();
    assert!(trouble.starts_with("No display is ready"));
    assert!(site.app.allows(&Ending::Keep.into()).is_err());
    (0..3).for_each(|at| site.switch(at, "power", true));
    site.run(Match::StartOver);
    assert!(site.matching().trying().is_some());
    assert_eq!(site.left_out(), "");
}

#[test]
fn a_slow_display_ends_at_the_last_of_many_quick_nudges() {
    let mut site = row("multivision");
    site.start_by_eye();
    site.walls[0].borrow_mut().chain.displays[0].ailments.slow = Duration::from_millis(650);
    for _ in 0..12 {
        site.send(Match::Eye(Eye::Nudge(Axis::Light, -1)));
        site.pass(Duration::from_millis(90));
    }
    site.run(Ending::Keep);
    site.wait(20);
    assert_eq!(site.held(0, "dimming"), "68 80 80");
    assert_eq!(site.matched("dimming"), "68 80 80");
}

#[test]
fn a_display_that_missed_a_nudge_is_marked_and_gets_it_when_it_is_back() {
    let mut site = row("multivision");
    site.start_by_eye();
    site.make_dead(0, true);
    site.brighten(-3);
    let has_missed = |site: &Site| {
        let (trial, _) = site.matching().trying().unwrap();
        trial.has_missed(&site.app.desk.engine, site.key(1))
    };
    assert!(has_missed(&site));
    site.make_dead(0, false);
    site.wait(60);
    assert_eq!(site.held(0, "dimming"), "77 80 80");
    assert!(!has_missed(&site));
}

#[test]
fn over_a_pulled_cable_both_endings_arrive_once_it_is_back() {
    for (ending, wanted) in [(Ending::GiveUp, "80 80 80"), (Ending::Keep, "75 80 80")] {
        let mut site = row("multivision");
        site.start_by_eye();
        site.brighten(-2);
        site.walls[0].borrow_mut().unplug();
        site.send(Match::Eye(Eye::Nudge(Axis::Light, -3)));
        site.wait(2);
        site.send(ending);
        site.wait(120);
        assert_eq!(site.held(0, "dimming"), "78 80 80");
        site.walls[0].borrow_mut().unplugged = false;
        site.wait(60);
        assert_eq!(site.held(0, "dimming"), wanted);
        assert!(site.app.current().is_none());
        assert!(!site.notice().contains("has not all arrived"));
    }
}

#[test]
fn the_question_on_quitting_names_every_display_and_goes_once_they_are_put_back() {
    let mut site = row("multivision");
    site.start_by_eye();
    for _ in 0..3 {
        site.brighten(-2);
        site.eye(Eye::Step(1));
    }
    (0..3).for_each(|at| site.make_dead(at, true));
    site.send(Command::Quit);
    site.answer("Revert them");
    site.wait(60);
    assert_eq!(site.question().unwrap().rows.len(), 3);
    (0..3).for_each(|at| site.make_dead(at, false));
    site.wait(120);
    assert_eq!(site.held(0, "dimming"), "80 80 80");
    assert!(site.question().is_none() && !site.app.desk.quit);
}

#[test]
fn a_spare_display_is_no_part_of_the_match() {
    let mut site = row("multivision");
    site.run(Edit::Place(site.key(3), None));
    site.start_by_eye();
    site.brighten(-2);
    site.run(Ending::Keep);
    assert_eq!(site.matched("dimming"), "78 80 -");
}

#[test]
fn in_the_middle_undo_is_refused_a_save_holds_no_trial_and_quit_asks() {
    let mut site = row("multivision");
    site.start_by_eye();
    site.brighten(-2);
    site.run(Command::Undo);
    assert_eq!(site.notice(), "Finish matching first.");
    site.run(Command::Save);
    let saved = Project::open(&site.path(), &site.app.desk.catalog).unwrap();
    assert!(saved.displays().all(|(_, it)| it.matched.is_empty()));
    site.send(Command::Quit);
    site.answer("Revert them");
    assert!(!site.app.desk.quit);
    site.settle();
    assert_eq!(site.held(0, "dimming"), "80 80 80");
    assert!(site.app.desk.quit);
}

#[test]
fn quitting_with_keep_goes_on_to_ask_about_saving_the_match() {
    let mut site = row("multivision");
    site.start_by_eye();
    site.brighten(-2);
    site.send(Match::Eye(Eye::Step(1)));
    site.send(Command::Quit);
    site.answer("Keep them");
    site.settle();
    assert_eq!(site.held(0, "dimming"), "78 80 80");
    assert_eq!(site.matched("dimming"), "78 80 80");
    assert!(site.question().is_some() && !site.app.desk.quit);
}

#[test]
fn a_new_panel_is_matched_alone_and_stored_as_at_full_level() {
    let file = r#"(version: 2, wall: (columns: 3, rows: 1), links: [(via: A, displays: [
        (id: 1, cell: (1, 1), matched: {"dimming": "80"}), (id: 2, cell: (2, 1)),
        (id: 3, cell: (3, 1), matched: {"dimming": "60"})])])"#;
    let mut site = Site::open("multivision", file);
    for (at, dimming) in [40, 40, 30].into_iter().enumerate() {
        site.set(0, at, "dimming", dimming);
    }
    site.run(Review::Renew(site.key(2)));
    site.answer("Write and verify");
    site.settle();
    let notice = site.app.desk.notice.clone().unwrap();
    let (label, offer) = notice.action.unwrap();
    assert_eq!(label, "Match it to its neighbours");
    site.run(*offer);
    site.run(Match::ByEye);
    site.eye(Eye::Step(1));
    site.brighten(2);
    site.run(Ending::Keep);
    assert_eq!(site.held(0, "dimming"), "40 42 30");
    assert_eq!(site.matched("dimming"), "80 84 60");
}
