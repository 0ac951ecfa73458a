//! The guide on walls that are not perfect, or not new.

use super::site::Site;
use crate::app::activity::{Assign, Ending, HeldWall, Map, Mapping, Start, missing};
use crate::app::{Command, Edit, GuideStep as Step, LinkMessage, Message, Snag};
use crate::bus::rig::Rig;
use crate::model::Value;
use crate::wall::{Basis, Cell, Column, Fill, Gap, Row};

fn cell(column: u8, row: u8) -> Cell {
    Cell::new(Column(column), Row(row))
}

/// A project with a link to these displays, which it has not found yet.
fn unknown(model: &str, ids: &str, faults: &[&str]) -> Site {
    let file = r#"(version: 1, wall: (columns: 2, rows: 2), layouts: [(name: "Full", zones: [()])],
        links: [(via: A, displays: [])])"#;
    let mut site = Site::open(model, file);
    site.run(LinkMessage::Disconnect(site.link()));
    *site.walls[0].borrow_mut() = Rig::new(model, ids, faults);
    site
}

/// `places` has each display's columns, rows, column and row, as four digits.
fn hang(site: &Site, places: &str) {
    for (at, place) in places.split(' ').enumerate() {
        let names = ["x-max", "y-max", "x-position", "y-position"];
        for (name, digit) in names.into_iter().zip(place.bytes()) {
            site.set(0, at, name, (digit - b'0').into());
        }
        site.set(0, at, "x-gap", 4);
        site.set(0, at, "y-gap", 5);
    }
}

const THREE_BY_THREE: &str = "3311 3321 3331 3312 3322 3332 3313 3323 3333";

fn find(site: &mut Site) {
    site.send(Command::ResumeGuide);
    site.run(Start::scan(site.link()));
}

fn go(site: &mut Site, step: Step) {
    site.send(Message::Guide(Some(step)));
}

fn step(site: &Site) -> Option<Step> {
    site.app.desk.guide
}

/// The IDs in reading order, with 0 for an empty cell.
fn placed(site: &Site) -> Vec<u8> {
    let sheet = site.app.sheet();
    let id = |cell| sheet.cells.get(&cell).map_or(0, |key| key.id.get());
    sheet.project.size.area().cells().map(id).collect()
}

fn everything(site: &Site) -> Vec<String> {
    let names = [
        "x-max",
        "y-max",
        "x-position",
        "y-position",
        "x-gap",
        "y-gap",
    ];
    names.map(|name| site.held(0, name)).into()
}

#[test]
fn a_dead_display_keeps_its_cell_and_gets_its_place_once_it_answers() {
    let mut site = unknown("multivision", "1-9", &["dead@5"]);
    find(&mut site);
    assert_eq!(step(&site), Some(Step::Size));
    assert!(site.notice().ends_with("Display 5 is missing."));
    go(&mut site, Step::Map);
    for (column, row) in [(1, 1), (2, 1), (3, 1), (1, 2)] {
        site.send(Map::Click(cell(column, row)));
    }
    site.run(Map::FillRest);
    assert_eq!(placed(&site), [1, 2, 3, 4, 5, 6, 7, 8, 9]);
    assert_eq!(missing::all(&site.app.desk), [site.key(5)]);
    go(&mut site, Step::Apply);
    site.run(Command::Apply);
    assert_eq!(site.held(0, "x-position"), "1 2 3 1 1 3 1 2 3");
    assert_eq!(site.held(0, "y-position"), "1 1 1 2 1 2 3 3 3");
    assert!(site.notice().contains("Display 5"), "{}", site.notice());
    assert_eq!(step(&site), Some(Step::Apply));

    site.run(Start::LookAgain);
    assert_eq!(
        site.notice(),
        "Still no answer. Display 5 is missing. Its cell is kept."
    );
    site.walls[0].borrow_mut().chain.displays[4].ailments.dead = false;
    site.run(Start::LookAgain);
    assert_eq!(missing::all(&site.app.desk), []);
    site.run(Command::ApplyChanges);
    assert_eq!(site.held(0, "x-position"), "1 2 3 1 2 3 1 2 3");
    assert_eq!(step(&site), Some(Step::Save));
}

#[test]
fn fill_names_the_missing_display_and_looking_again_adds_one_that_is_back() {
    let mut site = unknown("multivision", "11-16", &["dead@12"]);
    site.run(Start::scan(site.link()));
    site.send(Edit::Fill(Fill::default()));
    assert_eq!(placed(&site), [11, 12, 13, 14, 15, 16]);
    assert!(site.notice().contains("Display 12 is missing."));
    site.run(Command::Undo);
    site.walls[0].borrow_mut().chain.displays[1].ailments.dead = false;
    site.run(Start::LookAgain);
    assert_eq!(site.app.desk.project().displays().count(), 6);
}

#[test]
fn a_wrong_click_is_mended_without_losing_the_later_ones() {
    let mut site = unknown("multivision", "1-6", &[]);
    find(&mut site);
    go(&mut site, Step::Map);
    for (column, row) in [(2, 2), (3, 1), (2, 1)] {
        site.send(Map::Click(cell(column, row)));
    }
    site.send(Map::Move(site.key(1), cell(1, 1)));
    site.send(Map::Move(site.key(2), cell(2, 1)));
    site.send(Map::Move(site.key(6), cell(3, 2)));
    assert_eq!(placed(&site), [1, 2, 3, 0, 0, 0]);
    let mapping = site.app.activity::<Mapping>().unwrap();
    assert_eq!(mapping.display(), Some(site.key(4)));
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
        let mut site = unknown("multivision", ids, faults);
        hang(&site, places);
        site.set(0, 1, "x-gap", 7);
        let before = everything(&site);
        let writes = site.writes(0);
        find(&mut site);
        assert_eq!(step(&site), Some(Step::Adopt), "{places}");
        let offer = site.app.desk.set_up.offer().unwrap();
        assert_eq!(offer.basis == Basis::Certain, is_certain, "{places}");
        site.run(Start::Adopt);
        assert_eq!(step(&site), Some(Step::Save), "{}", site.notice());
        assert_eq!(placed(&site), cells);
        assert_eq!(site.writes(0), writes);
        let project = site.app.desk.project();
        assert_eq!(project.gap, Gap { x: 4, y: 5 });
        assert!(project.display(site.key(1)).unwrap().backup.is_some());
        site.run(Command::Apply);
        assert_eq!(everything(&site), before, "{places}");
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
        let mut site = unknown("multivision", "1-4", &[]);
        hang(&site, places);
        find(&mut site);
        assert_eq!(step(&site), Some(Step::Size), "{places}");
        let held = site.app.desk.set_up.held.as_ref().unwrap();
        assert_eq!(matches!(held.wall, HeldWall::Muddled), is_muddled);
        site.send(Edit::Fill(Fill::default()));
        site.run(Command::Apply);
        assert_eq!(site.held(0, "x-position"), "1 2 1 2");
        assert_eq!(site.held(0, "x-gap"), "4 4 4 4");
        assert_eq!(site.held(0, "y-gap"), "5 5 5 5");
    }
}

#[test]
fn displays_that_report_only_their_sequence_are_adopted_at_the_size_that_is_given() {
    let mut site = unknown("sirius", "1-6", &[]);
    for at in 0..6 {
        site.set(0, at, "sequence", 6 - i32::try_from(at).unwrap());
        site.walls[0].borrow_mut().chain.displays[at].set("wall", &Value::switch(true));
    }
    let writes = site.writes(0);
    find(&mut site);
    assert!(site.app.desk.set_up.offer().unwrap().assumes_size);
    site.send(Edit::Resize("2x2".parse().unwrap()));
    site.run(Start::Adopt);
    assert!(site.notice().contains("do not make a wall of 2 × 2"));
    site.send(Edit::Resize("2x3".parse().unwrap()));
    site.run(Start::Adopt);
    assert_eq!(placed(&site), [6, 5, 4, 3, 2, 1]);
    assert_eq!(site.app.desk.project().size.columns, 2);
    assert_eq!(site.writes(0), writes);
}

#[test]
fn equal_ids_lead_to_assigning_and_back_once_the_chain_is_whole() {
    let mut site = unknown("multivision", "1", &[]);
    {
        let displays = &mut site.walls[0].borrow_mut().chain.displays;
        *displays = vec![displays[0].clone(); 3];
    }
    let snag = |site: &Site| site.app.desk.set_up.snag.clone().map(|(_, snag)| snag);
    find(&mut site);
    assert_eq!(step(&site), Some(Step::Find));
    assert_eq!(snag(&site), Some(Snag::NeedIds));
    assert_ne!(site.app.desk.project().size.count(), 1);
    site.send(Start::Assign(site.link()));
    for at in [1, 2] {
        site.walls[0].borrow_mut().chain.reach = at..at + 1;
        site.run(Assign::Write);
        site.send(Assign::Next);
    }
    site.send(Ending::GiveUp);
    assert_eq!(snag(&site), Some(Snag::Renumbered));
    site.run(Start::scan(site.link()));
    let unheard = vec![site.key(1), site.key(2)];
    assert_eq!(snag(&site), Some(Snag::Unanswered(unheard)));
    site.walls[0].borrow_mut().chain.reach = 0..3;
    site.run(Start::scan(site.link()));
    assert_eq!(step(&site), Some(Step::Size));
    assert_eq!(site.app.desk.project().size, "3x1".parse().unwrap());
}

#[test]
fn a_closed_guide_resumes_where_it_was_and_a_scan_keeps_the_size_that_was_given() {
    let mut site = unknown("multivision", "1-4", &[]);
    find(&mut site);
    site.send(Edit::Resize("3x2".parse().unwrap()));
    site.run(Start::scan(site.link()));
    let project = site.app.desk.project().clone();
    assert_eq!(project.size.count(), 6);
    site.send(Message::Guide(None));
    site.send(Command::ResumeGuide);
    assert_eq!(step(&site), Some(Step::Size));
    assert_eq!(*site.app.desk.project(), project);
}
