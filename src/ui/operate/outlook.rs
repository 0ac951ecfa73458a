//! What the site last said, for one wall or for all. Asking plans every scene of every wall,
//! which is too much for each frame.

use std::sync::Arc;

use eframe::egui::{Key, Ui};

use crate::app::activity::Start;
use crate::project::{Project, Scene, WallKey, same_name};
use crate::site::{Lit, LiveWall, Order, Revision, Site, WallSnapshot};
use crate::text::count;
use crate::ui::view::View;

/// While a recall runs, each reply changes something. It is looked at this often, in seconds.
const GLANCE: f64 = 0.25;

#[derive(Clone, Copy)]
pub(super) enum Sign {
    Icon(&'static str),
    /// Of the layout with this index.
    Plan(usize),
}

/// One large button.
pub(super) struct Recall {
    pub(super) name: String,
    pub(super) about: String,
    pub(super) sign: Sign,
    pub(super) key: Option<Key>,
    pub(super) lit: Lit,
    /// While a wall is on its way there.
    pub(super) progress: Option<f32>,
    pub(super) start: Start,
}

impl Recall {
    fn of_scene(project: &Project, scene: &Scene, start: Start) -> Self {
        Self {
            name: scene.name.clone(),
            about: String::new(),
            sign: Sign::Icon(crate::ui::icon::of_scene(scene.shown_icon(project))),
            key: scene.key.and_then(|key| Key::from_name(&key.to_string())),
            lit: Lit::No,
            progress: None,
            start,
        }
    }
}

fn progress(live: LiveWall, name: &str) -> Option<f32> {
    let operation = live.operation()?;
    let is_goal = live.coming_scene().is_some_and(|own| same_name(own, name));
    is_goal.then(|| operation.progress().0)
}

pub(super) struct Outlook {
    pub(super) walls: Vec<WallSnapshot>,
    pub(super) scenes: Vec<Recall>,
    pub(super) layouts: Vec<Recall>,
}

impl Outlook {
    fn of_wall(view: View) -> Self {
        let live = view.live;
        let wall = live.wall;
        let start = |name: &str| Start::Order(wall.key, Order::Recall(name.into()));
        // While the wall is on its way, only the goal is marked.
        let at_rest = |lit| {
            if live.coming_scene().is_some() {
                Lit::No
            } else {
                lit
            }
        };
        let scene = |scene: &Scene| Recall {
            // Staff are told the scene, not the layout.
            about: if view.workspace.staff.is_some() {
                String::new()
            } else {
                scene.summary(wall)
            },
            lit: at_rest(live.scene_lit(scene)),
            progress: progress(live, &scene.name),
            ..Recall::of_scene(wall.project, scene, start(&scene.name))
        };
        let layouts = wall.wall.layouts.iter().enumerate();
        let layouts = layouts.map(|(at, layout)| Recall {
            name: layout.name.clone(),
            about: String::new(),
            sign: Sign::Plan(at),
            key: None,
            lit: at_rest(live.layout_lit(at)),
            progress: progress(live, &layout.name),
            start: start(&layout.name),
        });
        Self {
            walls: vec![live.snapshot()],
            scenes: wall.scenes.iter().map(scene).collect(),
            layouts: layouts.collect(),
        }
    }

    fn of_site(site: &Site) -> Self {
        let snapshot = site.snapshot();
        let shared = |name: &str| {
            let all = site.project().walls.iter().flat_map(|wall| &wall.scenes);
            let scenes: Vec<&Scene> = all.filter(|it| same_name(&it.name, name)).collect();
            let shares = site.walls().filter_map(|live| progress(live, name));
            Some(Recall {
                about: count(scenes.len(), "wall"),
                lit: site.shared_scene_lit(name),
                progress: shares.reduce(f32::min),
                ..Recall::of_scene(
                    site.project(),
                    scenes.first()?,
                    Start::SharedScene(name.into()),
                )
            })
        };
        Self {
            scenes: snapshot
                .shared_scenes()
                .into_iter()
                .filter_map(shared)
                .collect(),
            layouts: Vec::new(),
            walls: snapshot.walls,
        }
    }
}

/// What an outlook was made for.
struct Stamp {
    project: Arc<Project>,
    subject: (Option<WallKey>, bool),
    orders: Vec<(WallKey, Order)>,
    revision: Revision,
    time: f64,
}

#[derive(Default)]
pub(super) struct Lookout(Option<(Stamp, Outlook)>);

impl Lookout {
    /// At the wall on show, or else at all.
    pub(super) fn look(&mut self, ui: &Ui, view: View) -> &Outlook {
        let site = &view.workspace.site;
        let orders = site.operations().map(|(wall, it)| (wall, it.order.clone()));
        let now = Stamp {
            project: view.workspace.document.design().project.clone(),
            subject: (view.wall_on_show(), view.workspace.staff.is_some()),
            orders: orders.collect(),
            revision: site.revision(),
            time: ui.input(|input| input.time),
        };
        self.0.take_if(|(then, _)| {
            let is_other = !Arc::ptr_eq(&then.project, &now.project)
                || then.subject != now.subject
                || then.orders != now.orders;
            let has_changed = then.revision != now.revision;
            let wait = then.time + GLANCE - now.time;
            let can_wait = has_changed && !now.orders.is_empty() && wait > 0.0;
            if can_wait {
                ui.request_repaint_after_secs(wait as f32);
            }
            is_other || has_changed && !can_wait
        });
        let (_, outlook) = self.0.get_or_insert_with(|| match view.wall_on_show() {
            Some(_) => (now, Outlook::of_wall(view)),
            None => (now, Outlook::of_site(site)),
        });
        outlook
    }
}
