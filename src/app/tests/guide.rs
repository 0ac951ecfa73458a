//! The guide on walls that are not perfect, or not new.

mod walls;

use super::harness::Harness;
use crate::app::activity::{Assign, Ending, HeldWall, Map, Mapping, Offer, Start, missing};
use crate::app::{Command, Edit, GuideStep as Step, LinkMessage, Message, Snag};
use crate::bus::rig::Rig;
use crate::model::Value;
use crate::wall::{Basis, Cell, Column, Fill, Gap, Row};

fn cell(column: u8, row: u8) -> Cell {
    Cell::new(Column(column), Row(row))
}

/// A project with a link to these displays, which it has not found yet.
fn unknown(model: &str, ids: &str, faults: &[&str]) -> Harness {
    let file = r#"(version: 1, wall: (columns: 2, rows: 2), layouts: [(name: "Full", zones: [()])],
        links: [(via: A, displays: [])])"#;
    let mut harness = Harness::open(model, file);
    harness.run(LinkMessage::Disconnect(harness.link()));
    *harness.walls[0].borrow_mut() = Rig::new(model, ids, faults);
    harness
}

/// `places` has each display's columns, rows, column and row, as four digits.
fn hang(harness: &Harness, places: &str) {
    for (at, place) in places.split(' ').enumerate() {
        let names = ["x-max", "y-max", "x-position", "y-position"];
        for (name, digit) in names.into_iter().zip(place.bytes()) {
            harness.set(0, at, name, (digit - b'0').into());
        }
        harness.set(0, at, "x-gap", 4);
        harness.set(0, at, "y-gap", 5);
    }
}

const THREE_BY_THREE: &str = "3311 3321 3331 3312 3322 3332 3313 3323 3333";

fn find(harness: &mut Harness) {
    harness.send(Command::ResumeGuide);
    harness.run(Start::scan(harness.link()));
}

fn go(harness: &mut Harness, step: Step) {
    harness.send(Message::Guide(Some(step)));
}

fn step(harness: &Harness) -> Option<Step> {
    harness.app.workspace.guide.step
}

/// The IDs in reading order, with 0 for an empty cell.
fn placed(harness: &Harness) -> Vec<u8> {
    let design = harness.app.design();
    let id = |cell| design.cells.get(&cell).map_or(0, |key| key.id.get());
    design.wall().size.area().cells().map(id).collect()
}

fn offer(harness: &Harness) -> &Offer {
    let workspace = &harness.app.workspace;
    workspace.guide.offer(workspace.wall().key).unwrap()
}

fn everything(harness: &Harness) -> Vec<String> {
    let names = [
        "x-max",
        "y-max",
        "x-position",
        "y-position",
        "x-gap",
        "y-gap",
    ];
    names.map(|name| harness.held(0, name)).into()
}

#[test]
fn a_dead_display_keeps_its_cell_and_gets_its_place_once_it_answers() {
    let mut harness = unknown("multivision", "1-9", &["dead@5"]);
    find(&mut harness);
    assert_eq!(step(&harness), Some(Step::Size));
    assert!(harness.notice().ends_with("Display 5 is missing."));
    go(&mut harness, Step::Map);
    for (column, row) in [(1, 1), (2, 1), (3, 1), (1, 2)] {
        harness.send(Map::Click(cell(column, row)));
    }
    harness.run(Map::FillRest);
    assert_eq!(placed(&harness), [1, 2, 3, 4, 5, 6, 7, 8, 9]);
    assert_eq!(missing::all(&harness.app.workspace), [harness.key(5)]);
    go(&mut harness, Step::Apply);
    harness.run(Command::Apply);
    assert_eq!(harness.held(0, "x-position"), "1 2 3 1 1 3 1 2 3");
    assert_eq!(harness.held(0, "y-position"), "1 1 1 2 1 2 3 3 3");
    assert!(
        harness.notice().contains("Display 5"),
        "{}",
        harness.notice()
    );
    assert_eq!(step(&harness), Some(Step::Apply));

    harness.run(Start::LookAgain);
    assert_eq!(
        harness.notice(),
        "Still no answer. Display 5 is missing. Its cell is kept."
    );
    harness.walls[0].borrow_mut().chain.displays[4]
        .ailments
        .dead = false;
    harness.run(Start::LookAgain);
    assert_eq!(missing::all(&harness.app.workspace), []);
    harness.run(Command::ApplyNeeded);
    assert_eq!(harness.held(0, "x-position"), "1 2 3 1 2 3 1 2 3");
    assert_eq!(step(&harness), Some(Step::Save));
}

#[test]
fn fill_names_the_missing_display_and_looking_again_adds_one_that_is_back() {
    let mut harness = unknown("multivision", "11-16", &["dead@12"]);
    harness.run(Start::scan(harness.link()));
    harness.send(Edit::Fill(Fill::default()));
    assert_eq!(placed(&harness), [11, 12, 13, 14, 15, 16]);
    assert!(harness.notice().contains("Display 12 is missing."));
    harness.run(Command::Undo);
    harness.walls[0].borrow_mut().chain.displays[1]
        .ailments
        .dead = false;
    harness.run(Start::LookAgain);
    assert_eq!(harness.app.workspace.project().displays().count(), 6);
}

#[test]
fn a_wrong_click_is_mended_without_losing_the_later_ones() {
    let mut harness = unknown("multivision", "1-6", &[]);
    find(&mut harness);
    go(&mut harness, Step::Map);
    for (column, row) in [(2, 2), (3, 1), (2, 1)] {
        harness.send(Map::Click(cell(column, row)));
    }
    harness.send(Map::Move(harness.key(1), cell(1, 1)));
    harness.send(Map::Move(harness.key(2), cell(2, 1)));
    harness.send(Map::Move(harness.key(6), cell(3, 2)));
    assert_eq!(placed(&harness), [1, 2, 3, 0, 0, 0]);
    let mapping = harness.app.activity::<Mapping>().unwrap();
    assert_eq!(mapping.display(), Some(harness.key(4)));
}

#[test]
fn a_working_wall_is_adopted_with_no_write_and_applies_as_it_was() {
    let stacked = "2111 2121 2111 2121";
    let with_singles = "2211 2221 1111 2212 2222 1111";
    for (ids, faults, places, cells, is_certain) in [
        (
            "1-4",
            &[][..],
            "2222 2211 2212 2221",
            &[2, 4, 3, 1][..],
            true,
        ),
        (
            "1-9",
            &["dead@5"],
            THREE_BY_THREE,
            &[1, 2, 3, 4, 5, 6, 7, 8, 9],
            true,
        ),
        (
            "1-9",
            &["dead@9"],
            THREE_BY_THREE,
            &[1, 2, 3, 4, 5, 6, 7, 8, 0],
            true,
        ),
        ("1-4", &[], stacked, &[1, 2, 3, 4], false),
        ("1-6", &[], with_singles, &[1, 2, 3, 4, 5, 6], false),
    ] {
        let mut harness = unknown("multivision", ids, faults);
        hang(&harness, places);
        harness.set(0, 1, "x-gap", 7);
        let before = everything(&harness);
        let writes = harness.writes(0);
        find(&mut harness);
        assert_eq!(step(&harness), Some(Step::Adopt), "{places}");
        assert_eq!(
            offer(&harness).walls[0].basis == Basis::Certain,
            is_certain,
            "{places}"
        );
        harness.run(Start::Adopt);
        assert_eq!(step(&harness), Some(Step::Save), "{}", harness.notice());
        assert_eq!(placed(&harness), cells);
        assert_eq!(harness.writes(0), writes);
        let project = harness.app.workspace.project();
        assert_eq!(project.walls[0].gap, Gap { x: 4, y: 5 });
        assert!(project.display(harness.key(1)).unwrap().backup.is_some());
        harness.run(Command::Apply);
        assert_eq!(everything(&harness), before, "{places}");
    }
}

#[test]
fn places_that_make_no_wall_are_not_offered_but_their_gaps_are_kept() {
    for (places, is_muddled) in [
        ("1111 1111 1111 1111", false),
        ("2211 2211 2212 2222", true),
        ("2211 2221 2212 1111", true),
        ("3311 3321 3312 3322", true),
    ] {
        let mut harness = unknown("multivision", "1-4", &[]);
        hang(&harness, places);
        find(&mut harness);
        assert_eq!(step(&harness), Some(Step::Size), "{places}");
        let workspace = &harness.app.workspace;
        let held = workspace.guide.held(workspace.wall().key).unwrap();
        assert_eq!(matches!(held.wall, HeldWall::Muddled), is_muddled);
        harness.send(Edit::Fill(Fill::default()));
        harness.run(Command::Apply);
        assert_eq!(harness.held(0, "x-position"), "1 2 1 2");
        assert_eq!(harness.held(0, "x-gap"), "4 4 4 4");
        assert_eq!(harness.held(0, "y-gap"), "5 5 5 5");
    }
}

#[test]
fn displays_that_report_only_their_sequence_are_adopted_at_the_size_that_is_given() {
    let mut harness = unknown("sirius", "1-6", &[]);
    for at in 0..6 {
        harness.set(0, at, "sequence", 6 - i32::try_from(at).unwrap());
        harness.walls[0].borrow_mut().chain.displays[at].set("wall", &Value::switch(true));
    }
    let writes = harness.writes(0);
    find(&mut harness);
    assert!(offer(&harness).assumes_size);
    harness.send(Edit::Resize("2x2".parse().unwrap()));
    harness.run(Start::Adopt);
    assert!(harness.notice().contains("do not make a wall of 2 × 2"));
    harness.send(Edit::Resize("2x3".parse().unwrap()));
    harness.run(Start::Adopt);
    assert_eq!(placed(&harness), [6, 5, 4, 3, 2, 1]);
    assert_eq!(harness.app.workspace.wall().size.columns, 2);
    assert_eq!(harness.writes(0), writes);
}

#[test]
fn equal_ids_lead_to_assigning_and_back_once_the_chain_is_whole() {
    let mut harness = unknown("multivision", "1", &[]);
    {
        let displays = &mut harness.walls[0].borrow_mut().chain.displays;
        *displays = vec![displays[0].clone(); 3];
    }
    let snag = |harness: &Harness| {
        harness
            .app
            .workspace
            .guide
            .snag
            .clone()
            .map(|(_, snag)| snag)
    };
    find(&mut harness);
    assert_eq!(step(&harness), Some(Step::Find));
    assert_eq!(snag(&harness), Some(Snag::NeedIds));
    assert_ne!(harness.app.workspace.wall().size.count(), 1);
    harness.send(Start::Assign(harness.link()));
    for at in [1, 2] {
        harness.walls[0].borrow_mut().chain.reach = at..at + 1;
        harness.run(Assign::Write);
        harness.send(Assign::Next);
    }
    harness.send(Ending::GiveUp);
    assert_eq!(snag(&harness), Some(Snag::Renumbered));
    harness.run(Start::scan(harness.link()));
    let unheard = vec![harness.key(1), harness.key(2)];
    assert_eq!(snag(&harness), Some(Snag::Unanswered(unheard)));
    harness.walls[0].borrow_mut().chain.reach = 0..3;
    harness.run(Start::scan(harness.link()));
    assert_eq!(step(&harness), Some(Step::Size));
    assert_eq!(harness.app.workspace.wall().size, "3x1".parse().unwrap());
}

#[test]
fn a_closed_guide_resumes_where_it_was_and_a_scan_keeps_the_size_that_was_given() {
    let mut harness = unknown("multivision", "1-4", &[]);
    find(&mut harness);
    harness.send(Edit::Resize("3x2".parse().unwrap()));
    harness.run(Start::scan(harness.link()));
    let project = harness.app.workspace.project().clone();
    assert_eq!(project.walls[0].size.count(), 6);
    harness.send(Message::Guide(None));
    harness.send(Command::ResumeGuide);
    assert_eq!(step(&harness), Some(Step::Size));
    assert_eq!(*harness.app.workspace.project(), project);
}
