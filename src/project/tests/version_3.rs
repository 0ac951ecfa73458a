//! Several walls in one file, and the edits that make them.

use std::time::Duration;

use super::*;

/// Frozen: every later release must open it whole.
const VERSION_3: &str = include_str!("../../../tests/samples/project-v3.ron");

fn one_wall(name: &str, via: &str, ids: &str) -> Project {
    let displays = ids
        .split(' ')
        .zip(1..)
        .map(|(id, x)| format!("(id: {id}, cell: ({x}, 1))"));
    let displays = displays.collect::<Vec<_>>().join(", ");
    open(&format!(
        r#"(version: 1, name: "{name}", wall: (columns: 2, rows: 1),
            links: [(via: "{via}", model: "multivision", displays: [{displays}])])"#
    ))
}

/// `Lobby: 1 2`, for each wall.
fn members(project: &Project) -> Vec<String> {
    let of = |wall: WallRef| {
        let ids: Vec<String> = wall.displays().map(|(key, _)| key.id.to_string()).collect();
        format!("{}: {}", wall.label(), ids.join(" "))
    };
    project.walls().map(of).collect()
}

fn batch(wall: WallRef) -> Vec<String> {
    let steps = wall.plan(wall.layout()).steps;
    steps
        .iter()
        .flat_map(Step::frames)
        .map(|it| crate::protocol::hex::format(&it.bytes()))
        .collect()
}

#[test]
fn the_frozen_sample_opens_whole_and_saves_as_it_is() {
    let project = open(VERSION_3);
    assert_eq!(members(&project), ["Lobby: 1 2", "Corridor: 11 12"]);
    assert_eq!(
        project
            .spares()
            .map(|(_, it)| &*it.name)
            .collect::<Vec<_>>(),
        ["Spare"]
    );
    let lobby = project.first_wall();
    assert_eq!(
        (lobby.power_delay, &*lobby.layout().name),
        (Duration::from_secs(2), "Apart")
    );
    assert!(lobby.last_match.is_some() && lobby.blanks.len() == 1 && lobby.scenes.len() == 2);
    let second = &project.links[0].displays[1];
    assert!(second.out_of_service && second.serial == "MV-0418");
    assert!(
        batch(lobby)
            .iter()
            .all(|frame| frame.starts_with("F5 88 01"))
    );
    assert_eq!(
        batch(project.find_wall(" corridor").unwrap())[..6],
        [
            "F5 88 0B FE 44 02",
            "F5 88 0B FE 45 01",
            "F5 88 0B FE 42 02",
            "F5 88 0B FE 43 01",
            "F5 88 0B FE 46 02",
            "F5 88 0B FE 47 03"
        ]
    );
    let printed = project.print().unwrap();
    assert_eq!(open(&printed).print().unwrap(), printed);
    for kept in [
        "version: 3",
        "MV-0417",
        "luminance: 402.5",
        "cloakroom",
        "view: operate",
    ] {
        assert!(printed.contains(kept), "{kept}");
    }
}

#[test]
fn each_addition_alone_takes_version_3_and_comes_back() {
    let additions: [fn(&mut Project); 5] = [
        |it| it.walls[0].name = "Lobby".into(),
        |it| it.walls[0].power_delay = Duration::from_millis(500),
        |it| it.links[0].displays[0].serial = "A1".into(),
        |it| it.links[0].displays[0].out_of_service = true,
        |it| {
            it.add_wall(Wall {
                name: "Sign".into(),
                ..Wall::default()
            });
        },
    ];
    for add in additions {
        let mut project = one_wall("", "COM3", "1 2");
        let before = project.print().unwrap();
        assert!(before.contains("version: 1"));
        add(&mut project);
        let printed = project.print().unwrap();
        assert!(printed.contains("version: 3"));
        assert_eq!(open(&printed).print().unwrap(), printed);
        assert_eq!(members(&open(&printed)), members(&project));
    }
}

#[test]
fn a_mistake_is_named_with_its_line() {
    for (from, to, line, cause) in [
        (
            r#"wall: "Corridor", cell: (1, 1)"#,
            r#"wall: "Hall", cell: (1, 1)"#,
            14,
            "There is no wall \"Hall\". This project has: Lobby, Corridor.",
        ),
        (
            r#"wall: "Corridor", cell: (1, 1)"#,
            "cell: (1, 1)",
            14,
            "has a cell, but no wall",
        ),
        ("cell: (1, 2)", "cell: (1, 1)", 15, "are both in the cell"),
        ("cell: (1, 2)", "cell: (2, 2)", 15, "outside the 1 × 2 wall"),
        (
            "power_delay_ms: 2000",
            "power_delay_ms: 90000",
            20,
            "Use 0-60000",
        ),
        (
            r#"layout: "Apart""#,
            r#"layout: "None""#,
            21,
            "The wall \"Lobby\" has: Full, Apart.",
        ),
        ("gap: (2, 3)", "gap: (200, 3)", 28, "takes at most 100, 100"),
        (
            "view: operate,",
            "scenes: [(name: \"Stray\")],",
            6,
            "cannot stand beside `walls`",
        ),
    ] {
        let complaint =
            Project::parse(&VERSION_3.replacen(from, to, 1), &Catalog::load(None)).unwrap_err();
        assert!(complaint.cause.contains(cause), "{complaint}");
        assert_eq!(complaint.line, Some(line), "{complaint}");
    }
}

#[test]
fn a_display_that_is_dragged_to_another_wall_changes_places_and_leaves_its_proof() {
    let mut project = open(VERSION_3);
    let first = project.links[0].key_of(SetId::FIRST);
    let corridor = project.walls[1].key;
    project
        .wall_mut(corridor)
        .unwrap()
        .place(first, Some(Cell::FIRST));
    project.check().unwrap();
    assert_eq!(members(&project), ["Lobby: 2 11", "Corridor: 1 12"]);
    assert_eq!(
        project.display(first).unwrap().readings,
        matching::Readings::default()
    );
    project.remove_wall(corridor);
    project.check().unwrap();
    assert_eq!(members(&project), ["Lobby: 1 2 11 12 20"]);
}

#[test]
fn an_imported_wall_joins_its_chain_or_waits_for_a_port() {
    let mut project = one_wall("Museum", "COM3", "1 2");
    let strip = one_wall("Strip", "COM3", "11 12");
    assert_eq!(project.import(&strip, "Strip"), [""; 0]);
    assert_eq!(project.links.len(), 1);
    assert_eq!(
        batch(project.find_wall("Strip").unwrap()),
        batch(strip.first_wall())
    );
    let remarks = project.import(&one_wall("Strip", "COM3", "1 2"), "Strip");
    assert_eq!(
        remarks,
        ["COM3 leads to other displays here, so that link has no port yet."]
    );
    project.check().unwrap();
    assert_eq!(
        members(&project),
        ["Wall 1: 1 2", "Strip: 11 12", "Strip 2: 1 2"]
    );
    let mut empty = Project::default();
    empty.import(&strip, "Strip");
    assert_eq!(members(&empty), ["Strip: 11 12"]);
}

#[test]
fn a_file_that_is_read_again_keeps_the_keys_of_what_is_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("site.ron");
    let before = open(VERSION_3);
    let again = |from: &str, to: &str| {
        std::fs::write(&path, VERSION_3.replace(from, to)).unwrap();
        before.reopen(&path, &Catalog::load(None)).unwrap()
    };
    let slower = again(r#"name: "Rack","#, r#"name: "Cupboard", timeout_ms: 900,"#);
    assert_eq!(slower.links[0].key, before.links[0].key);
    assert_eq!(slower.links[0].displays, before.links[0].displays);
    assert_eq!(slower.walls, before.walls);
    assert_ne!(again("COM3", "COM4").links[0].key, before.links[0].key);
}
