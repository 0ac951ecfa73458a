//! The simulated walls behind `demo` links.

mod building;
mod screens;

use std::time::Duration;

pub(in crate::app) use building::start_building;

use crate::app::activity::Start;
use crate::app::computer::Computer;
use crate::app::{GuideStep, Workspace, links};
use crate::link::{Config, Endpoint};
use crate::model::{Model, Power, Role, Value};
use crate::project::schedule::{Dates, Event, Exception};
use crate::project::{Link, LinkKey, Project, Scene, SceneKey, Schedule, Wall, WallKey};
use crate::protocol::SetId;
use crate::sim::{Chain, Display, Optics, Running};
use crate::wall::{Cell, Fill, FillOrder, Gap, Layout, Size};

/// What a user can do to the simulated hardware. Displays are named by their place in the cable.
#[derive(Clone)]
pub(crate) enum DemoChange {
    Dead(LinkKey, usize, bool),
    Slow(LinkKey, usize, bool),
    Hot(LinkKey, usize),
    /// A factory-fresh panel takes its place.
    Swap(LinkKey, usize),
    /// Only this one is on the cable, or with `None` all are.
    Alone(LinkKey, Option<usize>),
    Plugged(bool),
    /// Every display answers only the reads that its manual shows.
    DocumentedReads(bool),
    /// From the simulator: how its displays are now.
    Seen(LinkKey, Vec<Display>),
}

pub(crate) struct SimulatedWall {
    /// Where each display hangs, in the order of the cable. The project may think otherwise.
    pub(crate) cells: Vec<Cell>,
    /// The ID that each had when it was hung, and the wall that its cell is on.
    pub(crate) homes: Vec<(SetId, Option<WallKey>)>,
    pub(crate) displays: Vec<Display>,
    pub(crate) plugged: bool,
    pub(crate) alone: Option<usize>,
    model: String,
    pub(crate) chain: Running,
}

impl SimulatedWall {
    /// The bezels of the simulated panels, as gap values.
    pub(crate) const BEZEL: Gap = Gap { x: 3, y: 5 };
    /// What the slowed display adds to each reply: past the usual time-out, so that it is late.
    const SLOWED: Duration = Duration::from_millis(650);
}

type Alteration = Box<dyn FnOnce(&mut Display, &Chain) + Send>;

fn demo_link(computer: &Computer) -> Link {
    Link::new(Config::new(
        Endpoint::Demo,
        computer.catalog.models[0].clone(),
    ))
}

/// One large picture, and a column of single displays beside it.
fn feature_layout(wall: Size) -> Layout {
    let mut layout = Layout::whole("Feature");
    let size = Size {
        columns: wall.columns - 1,
        ..wall
    };
    layout.join(size.area(), wall);
    layout.zones.retain(|zone| zone.area == Some(size.area()));
    layout
}

fn demo_scenes() -> Vec<Scene> {
    let set = |values: &[(Role, Value)]| {
        let entry = |(role, value): &(Role, Value)| (role.name().into(), value.to_string());
        values.iter().map(entry).collect()
    };
    let showing = |name: &str, layout: &str, input: &str, level| Scene {
        name: name.into(),
        layout: Some(layout.into()),
        level: Some(level),
        set: set(&[
            (Role::Power, Power::On.into()),
            (Role::Input, Value::Name(input.into())),
        ]),
        ..Scene::default()
    };
    let mut scenes = vec![
        showing("Morning", "Full", "hdmi", 100),
        showing("Presentation", "Feature", "dp", 80),
        showing("Evening", "Full", "hdmi", 40),
        Scene::switching("Closed", Power::Off),
    ];
    for (scene, key) in scenes.iter_mut().zip(SceneKey::all()) {
        scene.key = Some(key);
    }
    scenes
}

/// In this computer's zone, so that the demo's day is the user's.
fn demo_schedule() -> Schedule {
    let event = |(at, days, scene): (&str, &str, &str)| {
        Some(Event {
            at: at.parse().ok()?,
            days: days.parse().ok()?,
            scene: scene.into(),
            wall: None,
        })
    };
    let week = [
        ("8:00", "mon-fri", "Morning"),
        ("10:00", "sat", "Morning"),
        ("17:30", "mon-fri", "Evening"),
        ("21:00", "mon-fri", "Closed"),
        ("16:00", "sat", "Closed"),
    ];
    let new_year = "01-01".parse().and_then(|day| Dates::new(day, day));
    let exception = |dates| Exception {
        name: "New Year".into(),
        dates,
        events: Vec::new(),
    };
    Schedule {
        zone: None,
        events: week.into_iter().filter_map(event).collect(),
        exceptions: new_year.into_iter().map(exception).collect(),
    }
}

pub(in crate::app) fn start_demo(computer: &Computer) -> Workspace {
    let mut link = demo_link(computer);
    link.add_displays(SetId::LAST.up_to().take(6));
    let names = [
        "Top left",
        "Top centre",
        "Top right",
        "Bottom right",
        "Bottom centre",
        "Bottom left",
    ];
    for (display, name) in link.displays.iter_mut().zip(names) {
        display.name = name.into();
    }
    let key = link.key;
    let size = Size {
        columns: 3,
        rows: 2,
    };
    let wall = Wall {
        size,
        gap: SimulatedWall::BEZEL,
        layouts: vec![Layout::whole("Full"), feature_layout(size)],
        scenes: demo_scenes(),
        ..Wall::default()
    };
    let mut project = Project {
        name: "Demo wall".into(),
        schedule: demo_schedule(),
        links: vec![link],
        walls: vec![wall],
        ..Project::default()
    };
    project.first_wall_mut().fill(Fill {
        order: FillOrder::Snake,
        ..Fill::default()
    });
    let mut workspace = Workspace::new(computer, project);
    links::connect(&mut workspace, key);
    workspace
}

/// A 3 × 3 wall whose IDs are shuffled, and a project that knows nothing of it.
pub(in crate::app) fn start_rehearsal(computer: &Computer) -> Workspace {
    let link = demo_link(computer);
    let key = link.key;
    let mut workspace = Workspace::new(
        computer,
        Project {
            name: "Rehearsal".into(),
            links: vec![link],
            ..Project::with_on_and_off()
        },
    );
    let mut cells: Vec<Cell> = Size {
        columns: 3,
        rows: 3,
    }
    .area()
    .cells()
    .collect();
    fastrand::shuffle(&mut cells);
    hang(
        &mut workspace,
        key,
        SetId::LAST.up_to().zip(cells).collect(),
    );
    workspace.guide.step = Some(GuideStep::Find);
    workspace.feedback.then(Start::detect(key));
    workspace
}

/// The chain behind a demo link. It is made when it is first needed, as the project describes it.
pub(in crate::app) fn chain(workspace: &mut Workspace, key: LinkKey) -> Option<Running> {
    let link = workspace.project().link(key)?;
    if workspace
        .links
        .demos
        .get(&key)
        .is_none_or(|wall| wall.model != link.config.model.name)
    {
        let ids = if link.displays.is_empty() {
            SetId::LAST.up_to().take(6).collect()
        } else {
            link.ids()
        };
        let others = workspace
            .links
            .demos
            .iter()
            .filter(|(other, _)| **other != key)
            .flat_map(|(_, wall)| &wall.cells);
        let taken: Vec<Cell> = others
            .chain(workspace.document.design().cells.keys())
            .copied()
            .collect();
        let columns = if taken.is_empty() {
            Size::likely_for(ids.len()).columns
        } else {
            workspace.wall().size.columns
        };
        let mut free = Size {
            columns,
            rows: u8::MAX,
        }
        .area()
        .cells()
        .filter(|cell| !taken.contains(cell));
        let places = ids.into_iter().filter_map(|id| {
            Some((
                id,
                link.display(id)
                    .and_then(|display| display.cell)
                    .or_else(|| free.next())?,
            ))
        });
        hang(workspace, key, places.collect());
    }
    workspace
        .links
        .demos
        .get(&key)
        .map(|wall| wall.chain.clone())
}

fn optics(model: &Model, place: usize) -> Optics {
    Optics::for_show(place, !model.trims.white.is_empty())
}

fn hang(workspace: &mut Workspace, key: LinkKey, places: Vec<(SetId, Cell)>) {
    let Some(config) = workspace.project().link(key).map(|link| &link.config) else {
        return;
    };
    let (ids, cells): (Vec<SetId>, Vec<Cell>) = places.into_iter().unzip();
    let project = workspace.project();
    let only = (!project.has_several_walls()).then(|| project.first_wall().key);
    let home = |id: &SetId| (*id, only.or_else(|| project.link(key)?.display(*id)?.wall));
    let homes = ids.iter().map(home).collect();
    let mut chain = Chain::new(&config.model, ids);
    for (at, display) in chain.displays.iter_mut().enumerate() {
        display.optics = optics(&config.model, at);
    }
    // As if they came from another wall, so that the first Apply pulls the picture together.
    for (at, display) in (0i32..)
        .zip(&mut chain.displays)
        .filter(|(at, _)| at % 3 != 1)
    {
        let x = 1 + (at + 1) % 2;
        let y = 1 + (at / 2 + 1) % 2;
        for (role, value) in [
            (Role::XMax, 2),
            (Role::YMax, 2),
            (Role::XPosition, x),
            (Role::YPosition, y),
            (Role::Sequence, (y - 1) * 2 + x),
        ] {
            display.set(role.name(), &Value::whole(value));
        }
        display.set(Role::Wall.name(), &Value::switch(true));
    }
    let mailer = workspace.mailer.clone();
    let model = config.model.name.clone();
    let displays = chain.displays.clone();
    let chain = Running::start(chain, move |chain| {
        mailer.send(DemoChange::Seen(key, chain.displays.clone()));
    });
    workspace.links.demos.insert(
        key,
        SimulatedWall {
            cells,
            homes,
            displays,
            plugged: true,
            alone: None,
            model,
            chain,
        },
    );
}

pub(in crate::app) fn change(workspace: &mut Workspace, change: DemoChange) {
    let alter = |link, at: usize, alter: Alteration| {
        let Some(wall) = workspace.links.demos.get(&link) else {
            return;
        };
        wall.chain.change(move |chain| {
            if let Some(mut display) = chain.displays.get(at).cloned() {
                alter(&mut display, chain);
                chain.displays[at] = display;
            }
        });
    };
    match change {
        DemoChange::Dead(link, at, dead) => {
            alter(
                link,
                at,
                Box::new(move |display, _| display.ailments.dead = dead),
            );
        }
        DemoChange::Slow(link, at, slow) => alter(
            link,
            at,
            Box::new(move |display, _| display.ailments.slow = SimulatedWall::SLOWED * slow.into()),
        ),
        DemoChange::Hot(link, at) => alter(
            link,
            at,
            Box::new(|display, _| {
                let is_hot = display
                    .value(Role::Temperature.name())
                    .and_then(|value| value.number())
                    .is_some_and(|celsius| celsius > 70.0);
                display.set(
                    Role::Temperature.name(),
                    &Value::whole(if is_hot { 38 } else { 74 }),
                );
            }),
        ),
        DemoChange::Swap(link, at) => alter(
            link,
            at,
            Box::new(move |display, chain| {
                *display = Display::new(&chain.model, SetId::FIRST);
                // Not the panel that hung there, so it needs matching.
                display.optics = optics(&chain.model, at + 1);
            }),
        ),
        DemoChange::Alone(link, at) => {
            if let Some(wall) = workspace.links.demos.get_mut(&link) {
                wall.alone = at;
                wall.chain
                    .change(move |chain| chain.reach = at.map_or(0..usize::MAX, |at| at..at + 1));
            }
        }
        DemoChange::Plugged(plugged) => {
            for wall in workspace.links.demos.values_mut() {
                wall.plugged = plugged;
                wall.chain.plug(plugged);
            }
        }
        DemoChange::DocumentedReads(is_so) => {
            for wall in workspace.links.demos.values() {
                wall.chain.change(move |chain| {
                    for display in &mut chain.displays {
                        display.ailments.documented_reads_only = is_so;
                    }
                });
            }
            // These are other displays now, so what was known of them is void.
            let connected: Vec<LinkKey> = workspace
                .links
                .demos
                .keys()
                .copied()
                .filter(|it| workspace.site.engine.is_connected(*it))
                .collect();
            for link in connected {
                workspace.site.engine.disconnect(link);
                links::connect(workspace, link);
            }
        }
        DemoChange::Seen(link, displays) => {
            if let Some(wall) = workspace.links.demos.get_mut(&link) {
                wall.displays = displays;
            }
        }
    }
}
