//! Works the window as a user does, and looks into the simulated displays behind it.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use eframe::egui::{Event, Key, Modifiers, PointerButton, Pos2};
use egui_kittest::kittest::Queryable as _;
use egui_kittest::{Harness, Node};
use tempfile::TempDir;

use crate::app::App;
use crate::bus::Direction;
use crate::protocol::hex;
use crate::sim::{Chain, Display};
use crate::ui::Window;

/// Only a test that has failed waits this long.
const PATIENCE: Duration = Duration::from_mins(2);

pub(super) fn typed(modifiers: Modifiers, keys: &[Key]) -> Vec<Event> {
    let stroke = |key: &Key| {
        [true, false].map(|pressed| Event::Key {
            key: *key,
            physical_key: None,
            pressed,
            repeat: false,
            modifiers,
        })
    };
    keys.iter().flat_map(stroke).collect()
}

pub(super) fn clicked(pos: Pos2) -> Vec<Event> {
    let button = |pressed| Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    vec![Event::PointerMoved(pos), button(true), button(false)]
}

pub(super) struct Driver {
    pub(super) harness: Harness<'static, Window>,
    folder: TempDir,
}

impl Driver {
    pub(super) fn start() -> Self {
        Self::start_in(tempfile::tempdir().unwrap())
    }

    fn start_in(folder: TempDir) -> Self {
        let config = folder.path().join("config");
        let builder = Harness::builder()
            .with_size([1280.0, 720.0])
            .with_step_dt(0.001);
        let mut harness = builder.build_eframe(move |context| {
            Window::new(&context.egui_ctx, Some(config.clone()), Some(config), None)
        });
        harness.run_steps(2);
        Self { harness, folder }
    }

    /// Ends the program without asking it, and starts it again.
    pub(super) fn crash_and_restart(self) -> Self {
        drop(self.harness);
        Self::start_in(self.folder)
    }

    pub(super) fn demo() -> Self {
        let mut driver = Self::start();
        driver.click("Try the demo wall");
        driver
    }

    /// Simulated displays of this model, none of them placed.
    pub(super) fn connected(model: &str, ids: &str) -> Self {
        let mut driver = Self::start();
        driver.click("Connect to displays");
        driver.add_link(model, ids);
        driver
    }

    /// Fills in the open link form.
    pub(super) fn add_link(&mut self, model: &str, ids: &str) {
        self.click("Simulated");
        self.click("Model");
        self.harness
            .get_by_label_contains(&format!("({model})"))
            .click();
        self.frames();
        self.enter("Display IDs", ids);
    }

    pub(super) fn app(&self) -> &App {
        &self.harness.state().app
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(super) fn resize(&mut self, width: f32, height: f32) {
        self.harness.set_size([width, height].into());
        self.frames();
    }

    /// As on a busy computer: all these come in one frame.
    pub(super) fn at_once(&mut self, events: Vec<Event>) {
        self.harness.input_mut().events.extend(events);
        self.frames();
    }

    pub(super) fn frames(&mut self) {
        self.harness.run_steps(4);
    }

    /// The last of that name, since a dialog or a menu comes after what lies under it.
    pub(super) fn node<'a>(&'a self, label: &'a str) -> Node<'a> {
        self.harness.get_all_by_label(label).last().unwrap()
    }

    pub(super) fn shows(&self, words: &str) -> bool {
        self.harness
            .query_all_by_label_contains(words)
            .next()
            .is_some()
    }

    pub(super) fn click_with(&mut self, label: &str, held: Modifiers) {
        self.node(label).click_modifiers(held);
        self.frames();
    }

    pub(super) fn click(&mut self, label: &str) {
        self.click_with(label, Modifiers::NONE);
    }

    pub(super) fn menu(&mut self, title: &str, item: &str) {
        self.harness.get_all_by_label(title).next().unwrap().click();
        self.frames();
        self.click(item);
    }

    pub(super) fn press(&mut self, held: Modifiers, key: Key) {
        self.harness.key_press_modifiers(held, key);
        self.frames();
    }

    pub(super) fn keys(&mut self, keys: &[Key]) {
        for key in keys {
            self.press(Modifiers::NONE, *key);
        }
    }

    pub(super) fn type_over(&mut self, label: &str, text: &str) {
        self.node(label).focus();
        self.frames();
        self.press(Modifiers::COMMAND, Key::A);
        self.node(label).type_text(text);
        self.frames();
    }

    pub(super) fn enter(&mut self, label: &str, text: &str) {
        self.type_over(label, text);
        self.keys(&[Key::Enter]);
    }

    pub(super) fn cell(&self, column: u8, row: u8) -> Pos2 {
        self.harness
            .get_by_label_contains(&format!("Cell at column {column}, row {row}:"))
            .rect()
            .center()
    }

    pub(super) fn click_cell(&mut self, column: u8, row: u8, held: Modifiers) {
        self.harness
            .get_by_label_contains(&format!("Cell at column {column}, row {row}:"))
            .click_modifiers(held);
        self.frames();
    }

    pub(super) fn hold(&mut self, from: Pos2, to: Pos2) {
        self.harness.hover_at(from);
        self.harness.drag_at(from);
        self.harness.hover_at(from.lerp(to, 0.5));
        self.harness.hover_at(to);
        self.frames();
    }

    pub(super) fn drag(&mut self, from: Pos2, to: Pos2) {
        self.hold(from, to);
        self.harness.drop_at(to);
        self.frames();
    }

    pub(super) fn wait(&mut self, what: &str, is_so: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while !is_so(self) {
            assert!(
                start.elapsed() < PATIENCE,
                "never came: {what}; the notice is {:?}",
                self.notice()
            );
            std::thread::sleep(Duration::from_millis(20));
            self.harness.step();
        }
        self.frames();
    }

    /// Waits until nothing that ends by itself is running.
    pub(super) fn settle(&mut self) {
        let is_idle = |driver: &Self| {
            let app = driver.app();
            let is_long = app.current().is_some_and(|it| it.bar().is_some());
            !is_long && !app.workspace.site.engine.is_working()
        };
        self.frames();
        while !is_idle(self) {
            self.wait("rest", is_idle);
        }
    }

    /// Sends the whole batch.
    pub(super) fn apply(&mut self) {
        self.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Enter);
        self.settle();
    }

    pub(super) fn notice(&self) -> &str {
        self.app()
            .workspace
            .feedback
            .notice
            .as_ref()
            .map_or("", |notice| &notice.text)
    }

    /// The IDs on the wall in reading order, with 0 for an empty cell.
    pub(super) fn placed(&self) -> Vec<u8> {
        let cells = self.app().workspace.wall().size.area().cells();
        cells
            .map(|cell| {
                self.app()
                    .design()
                    .cells
                    .get(&cell)
                    .map_or(0, |key| key.id.get())
            })
            .collect()
    }

    pub(super) fn displays(&self) -> Vec<Display> {
        self.app()
            .workspace
            .links
            .demos
            .values()
            .flat_map(|wall| wall.chain.ask(|chain| chain.displays.clone()).unwrap())
            .collect()
    }

    pub(super) fn alter(&self, change: impl FnOnce(&mut Chain) + Send + 'static) {
        self.app()
            .workspace
            .links
            .demos
            .values()
            .next()
            .unwrap()
            .chain
            .change(change);
    }

    /// What each simulated display holds, in the order of the cable.
    pub(super) fn held(&self, settings: &[&str]) -> Vec<String> {
        let values = |display: &Display| {
            settings
                .iter()
                .map(|name| display.value(name).unwrap().to_string())
                .collect::<Vec<_>>()
                .join(" ")
        };
        self.displays().iter().map(values).collect()
    }

    /// The writes and key presses that `act` puts on the wire: hex, or the inside of an ASCII frame.
    pub(super) fn writes(&mut self, act: impl FnOnce(&mut Self)) -> Vec<String> {
        self.settle();
        let before = self.app().workspace.links.log.shown();
        act(self);
        self.settle();
        let log = &self.app().workspace.links.log;
        let sent = (before..log.shown())
            .map(|at| &log.line(at).traffic)
            .filter(|own| own.direction() == Direction::Out);
        sent.filter_map(|traffic| match &traffic.bytes[..] {
            [_, 0x88, ..] => Some(hex::format(&traffic.bytes)),
            [0x0F, inside @ .., 0x0D] if inside[6] == b'W' => {
                Some(String::from_utf8_lossy(inside).into())
            }
            _ => None,
        })
        .collect()
    }
}
