//! A scene name that several walls have, taken as one.

use super::{Lit, Site};
use crate::project::same_name;

impl Site {
    /// As sure as the least sure of the walls that have the scene. A wall with no display in
    /// service has no say.
    pub(crate) fn shared_scene_lit(&self, name: &str) -> Lit {
        let mut least = None;
        for live in self.walls() {
            let scene = live.wall.scenes.iter().find(|it| same_name(&it.name, name));
            let Some(scene) = scene.filter(|_| live.wall.in_service().next().is_some()) else {
                continue;
            };
            match live.scene_lit(scene) {
                Lit::No => return Lit::No,
                Lit::Live => least = least.or(Some(Lit::Live)),
                unsure => least = Some(unsure),
            }
        }
        least.unwrap_or(Lit::No)
    }
}
