//! The window's figures: frame times, files, idleness and memory.

use std::path::Path;
use std::process::{Command as Process, ExitCode};
use std::time::{Duration, Instant};

use eframe::egui::{
    self, Context, Event, Modifiers, PointerButton, Pos2, RawInput, Rect, pos2, vec2,
};

use super::{Measurement, Row, Unmeasured};
use crate::app::activity::Start;
use crate::app::{Command, Edit, Leave, Log, Message, Pick, Select};
use crate::bus::Direction;
use crate::link::{Config, Endpoint};
use crate::model::Catalog;
use crate::project::{Link, Project, Scene, Wall};
use crate::protocol::SetId;
use crate::text::Existing;
use crate::ui::Window;
use crate::wall::{Area, Cell, Fill, Size};

pub(super) const ALL: &[Measurement] = &[
    ("window-frames", frames),
    ("window-changes", changes),
    ("window-files", files),
    ("window-memory", memory),
];

/// Tells a copy of this program which window to open.
const CHILD: &str = "WALLWRIGHT_BENCH_WINDOW";

/// That many simulated displays, spread over `links`, in pictures of at most 11 × 11.
pub(super) fn project(size: Size, links: usize) -> Project {
    let model = Catalog::load(None).models[0].clone();
    let each = size.count().div_ceil(links);
    let link = |at: usize| {
        let mut link = Link::new(Config::new(Endpoint::Demo, model.clone()));
        link.add_displays(SetId::LAST.up_to().take(each.min(size.count() - at * each)));
        link
    };
    let mut project = Project {
        walls: vec![Wall {
            size,
            ..Default::default()
        }],
        links: (0..links).map(link).collect(),
        ..Project::default()
    };
    project.first_wall_mut().fill(Fill::default());
    for first in size
        .area()
        .cells()
        .filter(|cell| cell.column.0 % 11 == 1 && cell.row.0 % 11 == 1)
    {
        let picture = Area {
            first,
            size: Size {
                columns: 11,
                rows: 11,
            },
        }
        .overlap(size.area());
        project
            .first_wall_mut()
            .layout_mut()
            .join(picture.unwrap_or(size.area()), size);
    }
    project
}

/// 1,000 displays as 50 walls of 5 × 4, which all have two scenes.
fn building() -> Project {
    let size = Size {
        columns: 5,
        rows: 4,
    };
    let mut project = project(
        Size {
            columns: 40,
            rows: 25,
        },
        13,
    );
    let scene = |name: &str, level| Scene {
        name: name.into(),
        layout: Some("Full".into()),
        level: Some(level),
        ..Scene::default()
    };
    let wall = |number| Wall {
        name: format!("Wall {number}"),
        size,
        scenes: vec![scene("Morning", 100), scene("Evening", 40)],
        ..Wall::default()
    };
    project.walls = (1..=50).map(wall).collect();
    let walls = project.walls.iter().map(|wall| wall.key);
    let spots: Vec<_> = walls
        .flat_map(|wall| size.area().cells().map(move |cell| (wall, cell)))
        .collect();
    let keys: Vec<_> = project.displays().map(|(key, _)| key).collect();
    for (key, spot) in keys.into_iter().zip(spots) {
        project.move_display(key, Some(spot));
    }
    project
}

/// The median and the 95th percentile, in ms.
fn percentiles(times: impl Iterator<Item = Duration>) -> (f64, f64) {
    let mut times: Vec<f64> = times.map(|time| time.as_secs_f64() * 1e3).collect();
    times.sort_by(f64::total_cmp);
    (times[times.len() / 2], times[times.len() * 95 / 100])
}

fn frame_row(work: String, (median, slow): (f64, f64), target: f64) -> Row {
    let measured = format!("{median:.2} ms, 95% within {slow:.2} ms");
    Row::new(work, measured, format!("{target} ms"), slow <= target)
}

/// The window with no screen, at 1280 × 720.
struct Headless {
    context: Context,
    window: Window,
    start: Instant,
}

impl Headless {
    /// With `project` connected and applied.
    fn applied(project: &Project) -> Result<Self, Unmeasured> {
        let folder = tempfile::tempdir()?;
        let context = Context::default();
        let path = folder.path().join("wall.ron");
        project.save(&path, Existing::Replace)?;
        let mut own = Self {
            window: Window::new(&context, None, None, None),
            context,
            start: Instant::now(),
        };
        own.window.app.update(Leave::Open(path).into());
        own.window.app.update(Command::ConnectAll.into());
        if project.has_several_walls() {
            own.finish(Start::SharedScene("Morning".into()))?;
        } else {
            own.finish(Command::Apply)?;
        }
        own.await_first_round();
        Ok(own)
    }

    fn finish(&mut self, message: impl Into<Message>) -> Result<(), Unmeasured> {
        let message = message.into();
        self.window
            .app
            .allows(&message)
            .map_err(Unmeasured::Refused)?;
        self.window.app.update(message);
        self.rest();
        Ok(())
    }

    fn rest(&mut self) {
        loop {
            self.frame(Vec::new());
            std::thread::sleep(Duration::from_millis(50));
            let app = &self.window.app;
            let engine = &app.workspace.site.engine;
            if app.current().is_none() && !engine.is_working() && !engine.is_checking() {
                return;
            }
        }
    }

    /// All that the watch reads is news the first time, and each frame then judges every wall anew.
    fn await_first_round(&mut self) {
        const QUIET: Duration = Duration::from_secs(11);
        let revision = |own: &Self| own.window.app.workspace.site.revision();
        let began = Instant::now();
        let (mut last, mut changed_at) = (revision(self), began);
        while changed_at.elapsed() < QUIET && began.elapsed() < QUIET * 6 {
            self.rest();
            if std::mem::replace(&mut last, revision(self)) != last {
                changed_at = Instant::now();
            }
        }
    }

    /// Lays out and tessellates one frame. Gives the time that took.
    fn frame(&mut self, events: Vec<Event>) -> Duration {
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(1280.0, 720.0)));
        let begun = Instant::now();
        let input = RawInput {
            screen_rect,
            events,
            time: Some(self.start.elapsed().as_secs_f64()),
            ..RawInput::default()
        };
        let mut output = self.context.run_ui(input, |ui| {
            self.window.catch_up(ui);
            self.window.draw(ui);
        });
        output.textures_delta.clear();
        std::hint::black_box(
            self.context
                .tessellate(std::mem::take(&mut output.shapes), 1.0),
        );
        begun.elapsed()
    }

    /// Draws a frame, and then only those that are asked for, as a real window does. Counts those.
    fn repaints_in(&mut self, time: Duration) -> usize {
        let (sender, asked) = std::sync::mpsc::channel();
        self.context.set_request_repaint_callback(move |request| {
            let _ = sender.send(Instant::now().checked_add(request.delay));
        });
        let began = Instant::now();
        let mut due = None;
        let mut repaints = 0;
        self.frame(Vec::new());
        while began.elapsed() < time {
            std::thread::sleep(Duration::from_millis(20));
            due = asked.try_iter().flatten().chain(due).min();
            if due.take_if(|at| *at <= Instant::now()).is_some() {
                self.frame(Vec::new());
                repaints += 1;
            }
        }
        repaints
    }

    fn button(&mut self, pos: Pos2, pressed: bool) {
        self.frame(vec![Event::PointerMoved(pos)]);
        self.frame(vec![Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        }]);
    }

    /// The median and the 95th percentile, in ms, with a display's settings and a full log on show.
    fn drag(&mut self) -> Result<(f64, f64), Unmeasured> {
        let app = &mut self.window.app;
        let lines: Vec<_> = (0..app.workspace.links.log.shown())
            .map(|at| app.workspace.links.log.line(at).clone())
            .collect();
        lines
            .into_iter()
            .cycle()
            .take(Log::MOST_LINES)
            .for_each(|line| app.workspace.links.log.push(line));
        app.update(Select::Cell(Cell::FIRST, Pick::Only).into());
        self.window.show_traffic();
        self.rest();
        let middle = pos2(566.0, 272.0);
        let before = self.window.app.design().cells.clone();
        self.button(middle, true);
        let along = |step: usize| middle + egui::Vec2::angled(step as f32 / 40.0) * 80.0;
        let times =
            percentiles((0..1000).map(|step| self.frame(vec![Event::PointerMoved(along(step))])));
        self.button(along(0), false);
        if self.window.app.design().cells == before {
            return Err(Unmeasured::NothingMoved);
        }
        Ok(times)
    }
}

fn frames() -> Result<Vec<Row>, Unmeasured> {
    let mut rows = Vec::new();
    for (work, columns, rows_of_wall, links, target) in [
        ("11 x 11", 11, 11, 2, 4.0),
        ("1,000 displays on 11 links", 40, 25, 11, 8.0),
    ] {
        let mut window = Headless::applied(&project(
            Size {
                columns,
                rows: rows_of_wall,
            },
            links,
        ))?;
        rows.push(frame_row(
            format!("A frame while dragging, {work}"),
            window.drag()?,
            target,
        ));
    }
    let work = "1,000 displays as 50 walls";
    let mut window = Headless::applied(&building())?;
    let along = |step: u16| Event::PointerMoved(pos2(260.0 + f32::from(step), 400.0));
    let times = percentiles((0..1000).map(|step| window.frame(vec![along(step)])));
    rows.push(frame_row(
        format!("A frame of the overview, {work}"),
        times,
        8.0,
    ));
    window.finish(Command::NextWall)?;
    rows.push(frame_row(
        format!("A frame while dragging, {work}"),
        window.drag()?,
        8.0,
    ));
    Ok(rows)
}

fn changes() -> Result<Vec<Row>, Unmeasured> {
    let mut window = Headless::applied(&project(
        Size {
            columns: 6,
            rows: 6,
        },
        1,
    ))?;
    let app = &mut window.window.app;
    let key = app.design().cells[&Cell::FIRST];
    let before = app.workspace.links.log.shown();
    app.update(Edit::Place(key, Some(app.workspace.wall().size.area().last())).into());
    window.finish(Command::ApplyNeeded)?;
    let log = &window.window.app.workspace.links.log;
    let sent = (before..log.shown())
        .map(|at| &log.line(at).traffic)
        .filter(|own| own.direction() == Direction::Out);
    let writes = sent.filter(|traffic| traffic.bytes[0] == 0xF5).count();

    // The watch reads what the check has left out, and animations end.
    window.repaints_in(Duration::from_secs(8));
    let repaints = window.repaints_in(Duration::from_secs(21));
    Ok(vec![
        Row::new(
            "Apply after a diagonal swap in 6 x 6",
            format!("{writes} writes of 216"),
            "the 4 that differ",
            writes == 4,
        ),
        Row::new(
            "Idle and connected, for two rounds of the watch",
            format!("{repaints} repaints asked for"),
            "none",
            repaints == 0,
        ),
    ])
}

/// The best of five, in ms.
fn save_and_open(project: &Project, path: &Path) -> Result<[f64; 2], Unmeasured> {
    let catalog = Catalog::load(None);
    let mut best = [f64::MAX; 2];
    for _ in 0..5 {
        let start = Instant::now();
        project.save(path, Existing::Replace)?;
        let saved = start.elapsed();
        let opened = Project::open(path, &catalog)?;
        std::hint::black_box(opened.first_wall().plan(opened.first_wall().layout()));
        best = [
            best[0].min(saved.as_secs_f64() * 1e3),
            best[1].min(start.elapsed().saturating_sub(saved).as_secs_f64() * 1e3),
        ];
    }
    Ok(best)
}

fn files() -> Result<Vec<Row>, Unmeasured> {
    let folder = tempfile::tempdir()?;
    let time = |columns, rows, links| {
        save_and_open(
            &project(Size { columns, rows }, links),
            &folder.path().join("wall.ron"),
        )
    };
    let small = time(10, 10, 2)?;
    let large = time(40, 25, 11)?;
    let row = |(at, verb): (usize, &str)| {
        let ratio = large[at] / small[at];
        let measured = format!(
            "{:.1} ms against {:.1} ms: {ratio:.1} x",
            large[at], small[at]
        );
        Row::new(
            format!("{verb} 1,000 displays against 100"),
            measured,
            "about 10 x, at most 15",
            ratio <= 15.0,
        )
    };
    Ok(["Saving", "Opening"]
        .into_iter()
        .enumerate()
        .map(row)
        .collect())
}

/// In a copy of this program that [`memory`] has started: opens that window, until it is killed.
pub(super) fn run_as_child() -> Option<ExitCode> {
    let which = std::env::var(CHILD).ok()?;
    let viewport = egui::ViewportBuilder::default().with_inner_size([1280.0, 720.0]);
    // It is killed before it stores anything.
    let options = eframe::NativeOptions {
        viewport,
        ..eframe::NativeOptions::default()
    };
    let outcome = if which == "demo" {
        let create: eframe::AppCreator<'_> = Box::new(|context| {
            let mut window = Window::new(&context.egui_ctx, None, None, None);
            for message in [
                Leave::Demo.into(),
                Select::All.into(),
                Command::Apply.into(),
            ] {
                window.app.update(message);
            }
            Ok(Box::new(window))
        });
        eframe::run_native("demo", options, create)
    } else {
        eframe::run_ui_native("empty", options, |ui, _| {
            drop(egui::CentralPanel::default().show(ui, |_| {}));
        })
    };
    Some(if outcome.is_ok() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}

/// Of a real window, five seconds after its start.
fn resident_megabytes(which: &str) -> Result<f64, Unmeasured> {
    let program = std::env::current_exe()?;
    let mut child = Process::new(program).env(CHILD, which).spawn()?;
    std::thread::sleep(Duration::from_secs(5));
    let status =
        std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
    child.kill().and_then(|()| child.wait())?;
    let kilobytes = status.lines().find_map(|line| {
        line.strip_prefix("VmRSS:")?
            .split_whitespace()
            .next()?
            .parse::<f64>()
            .ok()
    });
    kilobytes
        .map(|own| own / 1024.0)
        .ok_or(Unmeasured::NoWindow)
}

fn memory() -> Result<Vec<Row>, Unmeasured> {
    let empty = resident_megabytes("empty")?;
    let demo = resident_megabytes("demo")?;
    let measured = format!("{demo:.0} MB against {empty:.0} MB: {:.2} x", demo / empty);
    Ok(vec![Row::new(
        "Memory with the demo open, against an empty window",
        measured,
        "at most 1.5 x",
        demo <= empty * 1.5,
    )])
}
