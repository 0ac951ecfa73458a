//! Adding, copying, moving and removing whole walls, and taking them from another project.

use std::collections::HashMap;

use super::free_name;
use crate::link::Endpoint;
use crate::project::matching::Readings;
use crate::project::{
    Display, DisplayKey, Link, LinkKey, Project, Scene, Wall, WallKey, same_name,
};

impl Wall {
    /// The same design, with no display and no match.
    pub(crate) fn duplicate(&self) -> Self {
        Self {
            key: WallKey::fresh(),
            last_match: None,
            ..self.clone()
        }
    }
}

impl Project {
    /// `stem`, or `stem 2` and so on: the first that no wall has.
    pub(crate) fn free_wall_name(&self, stem: &str) -> String {
        free_name(stem, |name| {
            self.walls.iter().any(|it| same_name(&it.name, name))
        })
    }

    /// An only wall gets a name if it has none, and its displays that are not placed become spares.
    pub(crate) fn add_wall(&mut self, wall: Wall) {
        if let [only] = &mut self.walls[..] {
            if only.name.is_empty() {
                only.name = free_name("Wall 1", |name| same_name(&wall.name, name));
            }
            for display in self.displays_mut().filter(|it| it.wall.is_none()) {
                display.readings = Readings::default();
            }
        }
        self.walls.push(wall);
    }

    /// Its displays go to the tray. The only wall stays.
    pub(crate) fn remove_wall(&mut self, key: WallKey) {
        let Some(wall) = self.wall(key).filter(|_| self.has_several_walls()) else {
            return;
        };
        let keys: Vec<DisplayKey> = wall.displays().map(|(key, _)| key).collect();
        for key in keys {
            self.move_display(key, None);
        }
        self.walls.retain(|wall| wall.key != key);
        self.fit_schedule();
    }

    /// To this place in the list.
    pub(crate) fn move_wall(&mut self, key: WallKey, to: usize) {
        if let Some(at) = self.walls.iter().position(|wall| wall.key == key) {
            let wall = self.walls.remove(at);
            self.walls.insert(to.min(self.walls.len()), wall);
        }
    }

    /// Takes in every wall of `other`, with its displays and all that is saved of them. A wall with
    /// no name gets `name`. Gives a sentence for each thing that could not be kept.
    pub(crate) fn import(&mut self, other: &Self, name: &str) -> Vec<String> {
        let is_unused = !self.has_several_walls() && self.displays().next().is_none();
        let unused = is_unused.then(|| self.walls[0].key);
        let scenes = &self.walls[0].scenes;
        let is_as_made = scenes.is_empty() || *scenes == Scene::on_and_off();
        let unused = unused.filter(|_| is_as_made && self.schedule.is_empty());
        let mut keys = HashMap::new();
        for wall in &other.walls {
            let stem = if wall.name.is_empty() {
                name
            } else {
                &wall.name
            };
            let copy = Wall {
                key: WallKey::fresh(),
                name: self.free_wall_name(stem.replace(char::is_control, " ").trim()),
                ..wall.clone()
            };
            keys.insert(wall.key, copy.key);
            self.add_wall(copy);
        }
        let mut remarks = self.import_schedule(other, &keys);
        for link in &other.links {
            let mut link = link.clone();
            for display in &mut link.displays {
                let owner = other.walls().find(|wall| wall.holds(display));
                display.wall = owner.map(|wall| keys[&wall.key]);
            }
            remarks.extend(self.import_link(link));
        }
        if let Some(unused) = unused {
            self.remove_wall(unused);
        }
        if !other.notes.is_empty() {
            self.notes = format!("{}\n\n{}", self.notes, other.notes).trim().into();
        }
        remarks
    }

    /// Two files may name one port for one chain, or for two cables that a laptop met in turn. IDs
    /// or models that collide show that it is two.
    fn import_link(&mut self, mut link: Link) -> Option<String> {
        let endpoint = link.config.endpoint.clone();
        let mut own = self.links.iter_mut();
        let mut remark = None;
        if let Some(own) = own.find(|own| own.config.endpoint.clashes_with(&endpoint)) {
            let is_free = |new: &Display| own.display(new.id).is_none_or(Display::is_bare);
            let is_one_chain = own.config.endpoint == endpoint
                && own.config.model == link.config.model
                && link.displays.iter().all(is_free);
            if is_one_chain {
                own.displays.retain(|old| link.display(old.id).is_none());
                own.displays.append(&mut link.displays);
                own.displays.sort_by_key(|display| display.id);
                return None;
            }
            link.config.endpoint = Endpoint::Unset;
            link.config.adapter = None;
            remark = Some(format!(
                "{} leads to other displays here, so that link has no port yet.",
                endpoint.short()
            ));
        }
        if !link.name.is_empty() {
            let is_taken = |name: &str| self.links.iter().any(|it| same_name(&it.name, name));
            link.name = free_name(&link.name, is_taken);
        }
        link.key = LinkKey::fresh();
        self.links.push(link);
        self.number_links();
        remark
    }
}
