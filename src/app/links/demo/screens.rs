//! Which simulated displays make up the wall on show.

use std::collections::BTreeMap;

use super::SimulatedWall;
use crate::app::Workspace;
use crate::project::LinkKey;
use crate::wall::{Cell, Size};

impl SimulatedWall {
    /// For each cell, the link and the place in its cable. A display stays where it was hung, so
    /// that a wrong map shows. One that the project gives to another wall is carried over there,
    /// and spares stand in the cells that are left, so that they can be mapped by sight.
    pub(crate) fn screens(workspace: &Workspace) -> BTreeMap<Cell, (LinkKey, usize)> {
        let wall = workspace.wall();
        // A chain is hung as one block until it is placed. Once that block has been parted into
        // smaller walls, its cells mean nothing.
        let chains = workspace.links.demos.values();
        let mut hung = chains.flat_map(|chain| chain.homes.iter().zip(&chain.cells));
        let is_parted = wall.project.has_several_walls()
            && hung.any(|((_, home), cell)| {
                *home == Some(wall.key) && !wall.size.area().contains(*cell)
            });
        let mut screens = BTreeMap::new();
        let mut carried = Vec::new();
        let mut spares = Vec::new();
        for link in &wall.project.links {
            let Some(chain) = workspace.links.demos.get(&link.key) else {
                continue;
            };
            for (at, (&(id, home), &cell)) in chain.homes.iter().zip(&chain.cells).enumerate() {
                let screen = (link.key, at);
                let listed = link.display(id);
                if listed.is_some_and(|it| !wall.may_take(it)) {
                    continue;
                }
                if home == Some(wall.key) && !is_parted {
                    let displaced = screens.insert(cell, screen);
                    carried.extend(displaced.map(|other| (other, None)));
                } else if let Some(own) = listed.filter(|it| wall.holds(it)) {
                    carried.push((screen, own.cell));
                } else {
                    spares.push(screen);
                }
            }
        }

        carried.sort_by_key(|(_, cell)| cell.is_none());
        let endless = Size {
            rows: u8::MAX,
            ..wall.size
        };
        for (screen, cell) in carried {
            let mut choices = cell.into_iter().chain(endless.area().cells());
            if let Some(free) = choices.find(|it| !screens.contains_key(it)) {
                screens.insert(free, screen);
            }
        }
        let is_free = |cell: &Cell| !screens.contains_key(cell) && !wall.is_blank(*cell);
        let free: Vec<Cell> = wall.size.area().cells().filter(is_free).collect();
        screens.extend(free.into_iter().zip(spares));
        screens
    }
}
