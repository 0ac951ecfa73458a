//! How soon the watch shows a fault. All that takes minutes of waiting runs side by side here.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Row, WireError, serve_observed, unattended};
use crate::engine::{self, Engine, WATCH_PERIOD};
use crate::model::Value;
use crate::project::{DisplayKey, Link, Project};
use crate::sim::{Chain, Display, Running};
use crate::site::{Condition, DisplayStatus, Severity, Site};
use crate::wall::Size;

const LONGEST: Duration = Duration::from_secs(170);

/// Something that befalls a display, and how its status shows that.
type Fault = (fn(&mut Display), fn(&DisplayStatus) -> bool);

fn differs_in(status: &DisplayStatus, setting: &str) -> bool {
    status
        .differences
        .iter()
        .any(|it| it.setting.is_named(setting))
}

/// Each begins the moment that the one before it shows, and the watch has read it just before that
/// one. So each has the longest wait that there can be. The first is not timed.
const FAULTS: [Fault; 4] = [
    (
        |it| it.set("y-gap", &Value::whole(9)),
        |it| differs_in(it, "y-gap"),
    ),
    (
        |it| it.set("x-gap", &Value::whole(9)),
        |it| differs_in(it, "x-gap"),
    ),
    (
        |it| it.set("temperature", &Value::whole(95)),
        |it| it.near_shutdown.is_some(),
    ),
    (
        |it| it.ailments.dead = true,
        |it| it.condition == Condition::Silent,
    ),
];

/// The link's displays, which hold their wall's layout.
pub(super) fn chain_in_place(project: &Project, link: &Link) -> Chain {
    let mut chain = Chain::new(&link.config.model, link.ids());
    let wall = project.first_wall();
    for step in wall.plan(wall.layout()).steps {
        let mut displays = chain.displays.iter_mut();
        if let Some(display) = displays.find(|it| link.key_of(it.id) == step.display) {
            display.set(&step.setting.name, &step.value);
        }
    }
    chain
}

/// One display of a link, which gets one fault after another.
struct Victim {
    key: DisplayKey,
    chain: Running,
    since: Instant,
    times: Vec<Duration>,
}

impl Victim {
    fn afflict(&mut self) {
        self.since = Instant::now();
        if let Some(&(befall, _)) = FAULTS.get(self.times.len()) {
            let id = self.key.id;
            self.chain.change(move |chain| {
                chain
                    .displays
                    .iter_mut()
                    .filter(|it| it.id == id)
                    .for_each(befall);
            });
        }
    }
}

fn shows(what: &str, grid: Size, links: usize, most: u64) -> Result<Vec<Row>, WireError> {
    let mut project = crate::bench::window::project(grid, links);
    let mut victims = Vec::new();
    for at in 0..links {
        let chain = chain_in_place(&project, &project.links[at]);
        let (config, chain) = serve_observed(chain, |_| ())?;
        let link = &mut project.links[at];
        link.config = config;
        victims.push(Victim {
            key: link.key_of(link.displays[link.displays.len() / 2].id),
            chain,
            since: Instant::now(),
            times: Vec::new(),
        });
    }
    let project = Arc::new(project);
    let engine = Engine::new(engine::threads(Duration::ZERO), Arc::new(|| {}));
    let mut site = Site::new(engine, project.clone());
    for link in &project.links {
        site.engine.connect(link, link.config.clone(), None);
    }

    let began = Instant::now();
    let mut has_begun = false;
    while victims.iter().any(|it| it.times.len() < FAULTS.len()) {
        if began.elapsed() > LONGEST {
            return Err(WireError::Stopped);
        }
        std::thread::sleep(Duration::from_millis(50));
        site.engine.pump();
        site.keep_watch(Some(WATCH_PERIOD));
        site.advance();
        let status = site.own(project.first_wall()).status();
        if !has_begun {
            has_begun = status.severity == Severity::Good;
            victims
                .iter_mut()
                .filter(|_| has_begun)
                .for_each(Victim::afflict);
            continue;
        }
        for victim in &mut victims {
            let fault = FAULTS.get(victim.times.len());
            if fault.is_some_and(|(_, is_shown)| is_shown(&status.displays[&victim.key])) {
                victim.times.push(victim.since.elapsed());
                victim.afflict();
            }
        }
    }

    let worst = |at: usize| {
        let times = victims.iter().map(|it| it.times[at].as_secs_f64());
        times.fold(0.0, f64::max)
    };
    let [changed, hot, dead] = [1, 2, 3].map(worst);
    Ok(vec![Row::new(
        format!("A changed, hot or dead display shows, {what}"),
        format!("at worst {changed:.1} s, {hot:.1} s, {dead:.1} s"),
        format!("at most {most} s"),
        changed.max(hot).max(dead) <= most as f64,
    )])
}

pub(super) fn rows() -> Result<Vec<Row>, WireError> {
    type Part = fn() -> Result<Vec<Row>, WireError>;
    let parts: [Part; 6] = [
        || {
            shows(
                "6 x 6",
                Size {
                    columns: 6,
                    rows: 6,
                },
                1,
                15,
            )
        },
        || {
            shows(
                "1,000 on 11 links",
                Size {
                    columns: 40,
                    rows: 25,
                },
                11,
                30,
            )
        },
        unattended::alerts,
        unattended::blips,
        unattended::event,
        unattended::at_rest,
    ];
    let mut rows = Vec::new();
    let ends = parts
        .map(std::thread::spawn)
        .map(std::thread::JoinHandle::join);
    for end in ends {
        rows.extend(end.map_err(|_| WireError::Stopped)??);
    }
    Ok(rows)
}
