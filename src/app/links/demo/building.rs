//! The demo building: six walls on three simulated chains.

use super::{SimulatedWall, demo_link, demo_scenes, demo_schedule, feature_layout};
use crate::app::activity::Start;
use crate::app::computer::Computer;
use crate::app::{Workspace, links};
use crate::project::{Project, Wall};
use crate::protocol::SetId;
use crate::wall::{Layout, Size, Turn};

const LINKS: [&str; 3] = ["Ground floor", "Boardroom", "Signs"];

/// The name, the columns and rows, the turn, and the index of the link.
const WALLS: [(&str, u8, u8, Turn, usize); 6] = [
    ("Lobby", 3, 3, Turn::Landscape, 0),
    ("Corridor", 3, 1, Turn::Left, 0),
    ("Boardroom", 2, 2, Turn::Landscape, 1),
    ("Entrance sign", 1, 1, Turn::Landscape, 2),
    ("Lift sign", 1, 1, Turn::Left, 2),
    ("Canteen sign", 1, 1, Turn::Landscape, 2),
];

fn wall(name: &str, size: Size, turn: Turn) -> Wall {
    let mut wall = Wall {
        name: name.into(),
        size,
        turn,
        gap: SimulatedWall::BEZEL,
        layouts: vec![Layout::whole("Full")],
        scenes: demo_scenes(),
        ..Wall::default()
    };
    if name == "Lobby" {
        wall.layouts.push(feature_layout(size));
    } else {
        wall.scenes
            .retain(|it| it.name == "Morning" || it.name == "Closed");
    }
    wall
}

pub(in crate::app) fn start_building(computer: &Computer) -> Workspace {
    let link = |name: &str| {
        let mut link = demo_link(computer);
        link.name = name.into();
        link
    };
    let mut project = Project {
        name: "Demo building".into(),
        schedule: demo_schedule(),
        links: LINKS.map(link).into(),
        walls: Vec::new(),
        ..Project::default()
    };
    for (name, columns, rows, turn, at) in WALLS {
        let wall = wall(name, Size { columns, rows }, turn);
        let (key, size) = (wall.key, wall.size);
        project.walls.push(wall);
        let ids = SetId::LAST.up_to().skip(project.links[at].displays.len());
        for (id, cell) in ids.zip(size.area().cells()) {
            project.links[at].add_displays([id]);
            project.move_display(project.links[at].key_of(id), Some((key, cell)));
        }
    }
    let keys: Vec<_> = project.links.iter().map(|link| link.key).collect();
    let mut workspace = Workspace::new(computer, project);
    for key in keys {
        links::connect(&mut workspace, key);
    }
    // Simulated displays start out scrambled, and six walls of warnings would be no welcome.
    workspace
        .feedback
        .then(Start::SharedScene("Morning".into()));
    workspace
}
