//! The guide in a building: several walls on one chain.

use super::*;
use crate::app::activity::Grouping;
use crate::app::{GuideChoice, WallEdit};

const STRIP: &str = "1411 1412 1413 1414";

/// Each wall's name, size and IDs in reading order, with 0 for an empty cell.
fn walls(harness: &Harness) -> Vec<String> {
    let describe = |wall: crate::project::WallRef| {
        let id = |cell| {
            let holder = wall.displays().find(|(_, it)| it.cell == Some(cell));
            holder.map_or(0, |(key, _)| key.id.get())
        };
        let ids: Vec<u8> = wall.size.area().cells().map(id).collect();
        format!("{} {} {ids:?}", wall.label(), wall.size)
    };
    harness
        .app
        .workspace
        .project()
        .walls()
        .map(describe)
        .collect()
}

fn asked(harness: &Harness) -> Option<u8> {
    Some(harness.app.activity::<Mapping>()?.display()?.id.get())
}

#[test]
fn one_wall_follows_another_and_a_dead_display_keeps_its_cell() {
    let mut harness = unknown("multivision", "1-9,11-14,21-22", &["dead@5"]);
    find(&mut harness);
    harness.send(Edit::Resize("3x3".parse().unwrap()));
    assert_eq!(missing::all(&harness.app.workspace), [harness.key(5)]);
    go(&mut harness, Step::Map);
    for (column, row) in [
        (1, 1),
        (2, 1),
        (3, 1),
        (1, 2),
        (3, 2),
        (1, 3),
        (2, 3),
        (3, 3),
    ] {
        harness.send(Map::Click(cell(column, row)));
    }
    assert_eq!((asked(&harness), placed(&harness)[4]), (Some(5), 0));
    harness.run(Map::Click(cell(2, 2)));
    assert_eq!(harness.notice(), "Display 5 is missing. Its cell is kept.");
    harness.run(Command::Apply);
    go(&mut harness, Step::Save);
    let lobby = harness.app.workspace.wall().key;
    harness.send(WallEdit::Rename(lobby, "Lobby".into()));
    harness.send(GuideChoice::NextWall(" lobby".into()));
    assert_eq!(harness.notice(), "Another wall has that name.");

    let lobby_writes = |harness: &Harness| -> u64 {
        let rig = harness.walls[0].borrow();
        rig.chain.displays[..9].iter().map(|it| it.writes).sum()
    };
    let before = lobby_writes(&harness);
    harness.run(GuideChoice::NextWall("Strip".into()));
    assert_eq!(step(&harness), Some(Step::Size));
    harness.send(Edit::Resize("1x4".parse().unwrap()));
    assert_eq!(missing::all(&harness.app.workspace), []);
    go(&mut harness, Step::Map);
    assert_eq!(asked(&harness), Some(11));
    harness.wait(2);
    harness.send(Map::Click(cell(1, 4)));
    harness.run(Map::FillRest);
    go(&mut harness, Step::Apply);
    harness.run(Command::Apply);
    assert_eq!(step(&harness), Some(Step::Save));
    harness.run(GuideChoice::Signs);
    assert_eq!(
        walls(&harness),
        [
            "Lobby 3 × 3 [1, 2, 3, 4, 5, 6, 7, 8, 9]",
            "Strip 1 × 4 [14, 13, 12, 11]",
            "Sign 1 1 × 1 [21]",
            "Sign 2 1 × 1 [22]"
        ]
    );
    assert_eq!(lobby_writes(&harness), before);
    assert_eq!(harness.held(0, "y-max"), "3 3 3 3 1 3 3 3 3 4 4 4 4 1 1");
    harness.run(Command::Undo);
    assert_eq!(walls(&harness).len(), 2);
}

#[test]
fn fill_and_filling_in_the_rest_keep_the_dead_cell_and_invent_no_display() {
    for is_by_sight in [false, true] {
        let mut harness = unknown("multivision", "1-9,11-14", &["dead@5"]);
        find(&mut harness);
        assert!(harness.notice().ends_with(". Display 5 is missing."));
        if is_by_sight {
            go(&mut harness, Step::Map);
            for (column, row) in [(1, 1), (2, 1), (3, 1), (1, 2)] {
                harness.send(Map::Click(cell(column, row)));
            }
            harness.run(Map::FillRest);
        } else {
            harness.send(Edit::Fill(Fill::default()));
        }
        assert_eq!(placed(&harness), [1, 2, 3, 4, 5, 6, 7, 8, 9]);
        assert!(harness.notice().contains("Display 5 is missing."));
        assert_eq!(harness.app.workspace.project().displays().count(), 13);
    }
}

#[test]
fn the_walls_of_one_chain_are_adopted_in_one_step_with_no_write() {
    for (dead, strip, size) in [
        ("dead@5", STRIP, "1 × 4"),
        ("dead@5", "4111 4121 4131 4141", "4 × 1"),
        ("dead@9", STRIP, "1 × 4"),
        ("dead@1", STRIP, "1 × 4"),
        ("dead@11", STRIP, "1 × 4"),
        ("dead@4,5", STRIP, "1 × 4"),
    ] {
        let mut harness = unknown("multivision", "1-9,11-14", &[dead]);
        hang(&harness, &format!("{THREE_BY_THREE} {strip}"));
        find(&mut harness);
        let before = harness.app.workspace.project().clone();
        harness.run(Start::Adopt);
        assert_eq!(
            walls(&harness),
            [
                "Wall 1 3 × 3 [1, 2, 3, 4, 5, 6, 7, 8, 9]".into(),
                format!("Wall 2 {size} [11, 12, 13, 14]")
            ],
            "{dead}"
        );
        assert!(
            harness.notice().ends_with(" missing."),
            "{}",
            harness.notice()
        );
        let project = harness.app.workspace.project();
        assert_eq!(project.displays().count(), 13);
        assert!(project.display(harness.key(14)).unwrap().backup.is_some());
        assert_eq!(harness.writes(0), 0);
        harness.run(Command::Undo);
        assert_eq!(*harness.app.workspace.project(), before);
    }
}

#[test]
fn walls_on_two_links_keep_their_gaps_and_signs_do_not_block_them() {
    let file = r#"(version: 1, wall: (columns: 2, rows: 2), layouts: [(name: "Full", zones: [()])],
        links: [(via: A, displays: [(id: 1), (id: 2), (id: 3)]), (via: B, displays: [(id: 1), (id: 2), (id: 3)])])"#;
    let mut harness = Harness::open("multivision", file);
    hang(&harness, "2111 2121 1111");
    for (at, row) in [(0, 1), (1, 2), (2, 3)] {
        harness.set(1, at, "y-max", 3);
        harness.set(1, at, "y-position", row);
        harness.set(1, at, "x-gap", 9);
    }
    find(&mut harness);
    harness.run(Start::Adopt);
    harness.run(GuideChoice::Signs);
    assert_eq!(
        walls(&harness),
        [
            "Wall 1 2 × 1 [1, 2]",
            "Wall 2 1 × 3 [1, 2, 3]",
            "Sign 1 1 × 1 [3]"
        ]
    );
    let project = harness.app.workspace.project();
    let gaps: Vec<u8> = project.walls.iter().map(|it| it.gap.x).collect();
    assert_eq!(
        (gaps, harness.writes(0) + harness.writes(1)),
        (vec![4, 9, 4], 0)
    );
}

#[test]
fn the_user_says_whether_two_pictures_are_one_wall() {
    let mut harness = unknown("multivision", "1-4", &[]);
    hang(&harness, "2111 2121 2111 2121");
    find(&mut harness);
    assert!(offer(&harness).has_choice());
    assert_eq!(offer(&harness).grouping, Grouping::OneWall);
    harness.send(GuideChoice::Group(Grouping::Apart));
    harness.run(Start::Adopt);
    assert_eq!(
        walls(&harness),
        ["Wall 1 2 × 1 [1, 2]", "Wall 2 2 × 1 [3, 4]"]
    );
}

#[test]
fn a_display_that_is_out_of_service_keeps_its_cell_and_is_not_missing() {
    let mut harness = unknown("multivision", "1-4", &["dead@2"]);
    find(&mut harness);
    harness.send(Edit::Fill(Fill::default()));
    harness.send(Edit::OutOfService(vec![harness.key(2)], true));
    harness.run(Start::scan(harness.link()));
    assert_eq!(harness.app.workspace.guide.snag, None);
    harness.send(Start::Map);
    assert_eq!(placed(&harness), [0, 2, 0, 0]);
    for (column, row) in [(2, 2), (1, 2), (1, 1)] {
        harness.send(Map::Click(cell(column, row)));
    }
    harness.settle();
    assert_eq!(missing::all(&harness.app.workspace), []);
    harness.run(Command::Apply);
    harness.run(Start::Adopt);
    assert!(
        harness.notice().ends_with("Backed up 3 displays."),
        "{}",
        harness.notice()
    );
    assert_eq!(placed(&harness), [4, 2, 3, 1]);
}
