//! A gap in the IDs is a missing display, where the wall has room for one.

use super::*;
use crate::link::{Config, Endpoint};
use crate::protocol::parse_ids;

/// `chains` has the IDs of each link, parted by `|`.
fn wall(size: &str, chains: &str) -> Project {
    let model = Catalog::load(None).find("multivision").unwrap();
    let mut project = Project::default();
    for ids in chains.split('|') {
        let mut link = Link::new(Config::new(Endpoint::Demo, model.clone()));
        link.add_displays(parse_ids(ids, SetId::LAST).unwrap());
        project.links.push(link);
    }
    project.first_wall_mut().resize(size.parse().unwrap());
    project
}

fn tags(project: &Project, keys: impl IntoIterator<Item = DisplayKey>) -> String {
    let tag = |key: DisplayKey| {
        let is_first = key.link == project.links[0].key;
        format!("{}{}", if is_first { "" } else { "B" }, key.id)
    };
    keys.into_iter().map(tag).collect::<Vec<_>>().join(" ")
}

#[test]
fn skipped_ids_are_missing_displays_only_where_the_wall_has_room() {
    for (size, chains, missing) in [
        ("3x3", "1-4,6-9", "5"),
        ("4x2", "1-4,6-9", ""),
        ("3x3", "1-3,7-9", "4 5 6"),
        ("3x3", "11-14,16-19", "15"),
        ("3x3", "2-9", "1"),
        ("3x3", "1-8", ""),
        ("3x2", "11-15", ""),
        ("3x1", "1,3", "2"),
        ("6x5", "10,20,30", ""),
        ("6x5", "10,20,40", ""),
        ("3x3", "11-13,21,23,31-33", "22"),
        ("3x2", "1-3|1,3", "B2"),
        ("3x2", "1,3|4-6", "2"),
        ("3x2", "1-3|5-6", "B4"),
        ("3x2", "1-2|4-6", "3"),
        ("3x2", "1-2|1-3", "3"),
        ("3x2", "1-3|2-3", "B1"),
        ("3x1", "1|2", ""),
    ] {
        let project = wall(size, chains);
        let skipped = tags(&project, project.first_wall().skipped());
        assert_eq!(skipped, missing, "{chains} on {size}");
    }
}

#[test]
fn the_proposed_size_has_cells_for_missing_displays() {
    for (chains, size) in [
        ("1-4,6-9", "3x3"),
        ("1-4,6-10", "5x2"),
        ("21-24,26-29", "3x3"),
        ("2-9", "3x3"),
        ("2-10", "3x3"),
        ("2-7", "3x2"),
        ("10,20,30", "3x1"),
        ("1-6,8-13", "4x3"),
        ("11-13,21-23", "3x2"),
        ("1-6|1-2,4-6", "4x3"),
        ("1-5|1-4", "3x3"),
        ("1-4|1-5", "3x3"),
    ] {
        let proposed = wall("1x1", chains).first_wall().likely_size();
        assert_eq!(proposed, size.parse().unwrap(), "{chains}");
    }
}

#[test]
fn a_fill_keeps_the_cell_of_a_missing_display_and_does_as_its_preview_says() {
    let mut project = wall("3x2", "1,3|1-3");
    let preview = project.first_wall().fill_preview(Fill::default());
    let order = tags(&project, preview.iter().map(|it| it.display));
    assert_eq!(order, "1 2 3 B1 B2 B3");
    project.first_wall_mut().fill(Fill::default());
    assert_eq!(preview[2].cell, cell(3, 1));
    for stop in preview {
        assert_eq!(project.display(stop.display).unwrap().cell, Some(stop.cell));
    }
}

#[test]
fn a_cell_that_is_blank_on_purpose_is_no_room_for_a_missing_display() {
    let mut project = wall("3x3", "1-4,6-9");
    project.first_wall_mut().set_blank(cell(2, 2), true);
    project.first_wall_mut().fill(Fill::default());
    assert_eq!(project.displays().count(), 8);
    assert_eq!(project.links[0].displays[4].cell, Some(cell(3, 2)));
}

#[test]
fn a_wall_among_others_takes_its_run_of_ids_and_says_where_it_jumps() {
    for (size, chains, taken, jump) in [
        ("3x3", "1-4,6-9,11-14", "1 2 3 4 5 6 7 8 9", ""),
        ("3x3", "1-4,6-9,11", "1 2 3 4 5 6 7 8 9", ""),
        ("3x3", "1-4,6-13", "1 2 3 4 5 6 7 8 9", ""),
        ("3x3", "1-8,11-14", "1 2 3 4 5 6 7 8 9", ""),
        ("3x3", "2-9,11-14", "1 2 3 4 5 6 7 8 9", ""),
        ("2x2", "1,3-4|1-4", "1 2 3 4", ""),
        ("4x2", "1-4,6-9,11-14", "1 2 3 4 6 7 8 9", "from 4 to 6"),
        ("3x3", "1-8,21-24", "1 2 3 4 5 6 7 8 21", "from 8 to 21"),
        ("3x2", "11-13,21-23", "11 12 13 21 22 23", ""),
    ] {
        let project = wall(size, chains);
        let wall = project.first_wall();
        assert_eq!(tags(&project, wall.intake()), taken, "{chains} on {size}");
        let said = wall.describe_jumps(&wall.intake()).unwrap_or_default();
        assert!(
            said.contains(jump) && said.is_empty() == jump.is_empty(),
            "{chains}: {said}"
        );
    }
}

#[test]
fn a_new_ten_is_proposed_as_another_wall_unless_all_make_a_likely_one() {
    for (chains, size) in [("1-4,6-9,11-14", "3x3"), ("1-9,11-12", "4x3")] {
        let proposed = wall("1x1", chains).first_wall().likely_size();
        assert_eq!(proposed, size.parse().unwrap(), "{chains}");
    }
}

#[test]
fn a_fill_keeps_its_own_displays_and_takes_no_other_walls() {
    let mut project = wall("2x1", "1-8");
    project.first_wall_mut().fill(Fill::default());
    project.add_wall(Wall {
        name: "Second".into(),
        ..Wall::default()
    });
    let second = project.walls[1].key;
    let key = |id| project.links[0].key_of(SetId::new(id).unwrap());
    let own = [(key(6), cell(1, 1)), (key(8), cell(2, 1))];
    project.wall_mut(second).unwrap().arrange(own);
    assert_eq!(
        tags(&project, project.wall(second).unwrap().intake()),
        "3 6 7 8"
    );
    assert_eq!(tags(&project, project.first_wall().intake()), "1 2");
}
