//! Thousands of messages in random order, over faulty links, against what must always hold.

mod clicks;
mod meaning;

use std::collections::BTreeSet;
use std::time::Duration;

use fastrand::Rng;

use super::harness::{Harness, WALLS, wall_at};
use crate::app::activity::matching::{Match, Matching, Source};
use crate::app::activity::{Aligning, Ending, Mapping, Scanning};
use crate::app::document::is_same_work;
use crate::app::{Command as C, Dialog, Message};
use crate::model::{Ask, Role};
use crate::project::{DisplayKey, Project};
use crate::protocol::{Decoder, Piece};
use crate::text::Existing;

const FILE: &str = r#"(version: 2, wall: (columns: 3, rows: 2),
    scenes: [(name: "Day", layout: "Full", level: 90, set: {"power": "on"}), (name: "Dusk", level: 30)],
    links: [
    (via: A, displays: [(id: 1, cell: (1, 1)), (id: 2, cell: (2, 1)), (id: 3, cell: (3, 1))]),
    (via: B, displays: [(id: 1, cell: (1, 2)), (id: 2, cell: (2, 2))])])"#;

/// Walls that share links, a wall that spans two, and a spare.
const BUILDING: &str = r#"(version: 3, links: [
    (via: A, displays: [(id: 1, wall: "Lobby", cell: (1, 1)), (id: 2, wall: "Lobby", cell: (2, 1)),
        (id: 3, wall: "Corridor", cell: (1, 1))]),
    (via: B, displays: [(id: 1, wall: "Lobby", cell: (1, 2)), (id: 2, wall: "Sign", cell: (1, 1)), (id: 3)])],
    walls: [
    (name: "Lobby", columns: 2, rows: 2, gap: (3, 5),
        scenes: [(name: "Day", layout: "Full", level: 90, set: {"power": "on"}), (name: "Dusk", level: 30)]),
    (name: "Corridor", columns: 1, rows: 2, turn: left, scenes: [(name: "Day", layout: "Full", level: 60)]),
    (name: "Sign", columns: 1, rows: 1, scenes: [(name: "Dusk", level: 10)])])"#;

/// What activities try out on the displays.
const TRIED: [&str; 3] = ["dimming", "x-gap", "y-gap"];

/// A wall, an ID, a setting, and the value if the user named one.
type Write = (usize, u8, String, Option<String>);

struct User {
    harness: Harness,
    random: Rng,
    has_several_walls: bool,
    /// The writes that have been asked for since all was last at rest.
    asked: BTreeSet<Write>,
    /// The values that were there at first, or were meant to stay.
    lasting: BTreeSet<Write>,
    /// All that was ever asked for, and so may be taken back.
    touched: BTreeSet<Write>,
    /// Buttons that were on show once, each with what it meant then.
    buttons: Vec<(Message, Vec<Write>)>,
    /// The document when the activity that has a draft began.
    under_draft: Option<Project>,
}

fn write(project: &Project, key: DisplayKey, setting: &str, value: Option<String>) -> Write {
    let wall = wall_at(&project.link(key.link).unwrap().config.endpoint);
    (wall, key.id.get(), setting.into(), value)
}

impl User {
    fn project(&self) -> &Project {
        self.harness.app.workspace.project()
    }

    fn upset_a_wall(&mut self) {
        let mut rig = self.harness.walls[self.random.usize(..WALLS)].borrow_mut();
        let ailments = &mut rig.chain.displays[self.random.usize(..3)].ailments;
        match self.random.u8(..8) {
            0 => ailments.dead = true,
            1 => ailments.slow = Duration::from_millis(650),
            2 => rig.unplug(),
            3 => rig.chain.inflict("lose-reply@10%".parse().unwrap()),
            _ => heal(&mut rig),
        }
    }

    fn send(&mut self, message: Message, meaning: Vec<Write>) {
        let app = &self.harness.app;
        // Revert falls back on the project's gaps, and Keep makes the tried ones last.
        let tried = app.activity::<Aligning>().and_then(Aligning::gap);
        let is_align = matches!(message, Message::Command(C::Align));
        self.lasting
            .extend(meaning.iter().filter(|it| it.3.is_some()).cloned());
        let places = meaning.iter().cloned();
        self.touched
            .extend(places.map(|(wall, id, name, _)| (wall, id, name, None)));
        self.asked.extend(meaning);
        let answer = match &message {
            Message::Answer(_, inner) => inner,
            other => other,
        };
        if let Message::End(Ending::Keep) | Message::LeaveAfter(Ending::Keep, _) = answer {
            self.lasting.extend(self.trims());
        }
        self.harness.send(message);
        // A meter that happens to be installed must not be run.
        if let Some(matching) = self.harness.app.activity::<Matching>()
            && matching.form.source != Source::Typed
        {
            let form = matching.form.clone().with_source(Source::Typed);
            self.harness.send(Match::Form(form));
        }
        let gap = self.harness.app.workspace.wall().gap;
        if is_align || tried == Some(gap) {
            for (key, _) in self.harness.app.workspace.project().displays() {
                for (name, value) in [("x-gap", gap.x), ("y-gap", gap.y)] {
                    let project = self.harness.app.workspace.project();
                    self.lasting
                        .insert(write(project, key, name, Some(value.to_string())));
                }
            }
        }
    }

    fn step(&mut self) {
        match self.random.u8(..20) {
            0 => self.upset_a_wall(),
            1..7 => {
                let time = self.random.choice([10, 60, 400, 3000]).unwrap();
                self.harness.pass(Duration::from_millis(time));
            }
            7 | 8 if !self.buttons.is_empty() => {
                // Mostly a recent one, and sometimes one that is long out of date.
                let last = self.buttons.len() - 1;
                let recent = self.random.usize(last.saturating_sub(1)..=last);
                let any = self.random.usize(..=last);
                let at = if self.random.u8(..4) == 0 {
                    any
                } else {
                    recent
                };
                let (message, mut meaning) = self.buttons.remove(at);
                // A scene is asked for by name. In the window nothing is edited under its question.
                if let Message::Answer(wiring, answer) = &message
                    && matches!(&**answer, Message::Start(start) if start.is_order())
                    && *wiring == self.harness.app.workspace.wiring()
                    && self.harness.app.allows(&message).is_ok()
                {
                    meaning = self.meaning(&message);
                }
                self.send(message, meaning);
            }
            9 if self.random.u8(..8) == 0 => self.save(),
            _ => {
                let message = self.random_message();
                let meaning = self.meaning(&message);
                self.send(message, meaning);
            }
        }
        self.harness.app.quit = false;
        self.note_buttons();
        self.check_draft();
        self.check_writes();
    }

    fn note_buttons(&mut self) {
        let Some(Dialog::Question(question)) =
            self.harness.app.workspace.feedback.dialogs.shown.clone()
        else {
            return;
        };
        for (_, message) in question.answers {
            // What a stale answer meant is past telling, so it may cause no write at all.
            let is_stale = matches!(&message, Message::Answer(at, _) if *at != self.harness.app.workspace.wiring());
            let meaning = if is_stale {
                Vec::new()
            } else {
                self.meaning(&message)
            };
            self.buttons.push((message, meaning));
        }
        self.harness.send(Message::Dialog(None));
    }

    fn check_draft(&mut self) {
        let app = &self.harness.app;
        let has_draft = app.activity::<Mapping>().is_some()
            || app.activity::<Scanning>().is_some()
            || app
                .activity::<Aligning>()
                .is_some_and(|it| it.gap().is_some());
        let before = self.under_draft.take();
        if has_draft {
            let now = app.workspace.project().clone();
            assert_eq!(
                before.as_ref().unwrap_or(&now),
                &now,
                "edited under a draft"
            );
            self.under_draft = Some(now);
        }
    }

    fn save(&mut self) {
        let text = |project: &Project, name| {
            let path = self.harness.path().with_file_name(name);
            project.save(&path, Existing::Replace).unwrap();
            std::fs::read_to_string(path).unwrap()
        };
        let wanted = text(self.project(), "wanted.ron");
        self.harness.app.update(C::Save.into());
        let saved =
            Project::open(&self.harness.path(), &self.harness.app.workspace.catalog).unwrap();
        let path = self.harness.path().with_file_name("again.ron");
        saved.save(&path, Existing::Replace).unwrap();
        assert_eq!(std::fs::read_to_string(path).unwrap(), wanted);
    }

    fn check_writes(&mut self) {
        for (wall, rig) in self.harness.walls.iter().enumerate() {
            let mut rig = rig.borrow_mut();
            let model = rig.chain.model.clone();
            for (_, bytes) in std::mem::take(&mut rig.sent) {
                let pieces = Decoder::new(model.family).push(&bytes);
                let [Piece::Frame { frame, .. }] = pieces[..] else {
                    continue;
                };
                let ask = model.interpret(frame);
                assert!(!matches!(ask, Some(Ask::WriteId(_))));
                let Some(Ask::Write { setting, .. }) = ask else {
                    continue;
                };
                let to = frame.address().unwrap().id().unwrap();
                let is_asked = |(own, id, name, value): &Write| {
                    let is_value = |text: &String| {
                        let frames = setting
                            .parse(text)
                            .map(|it| setting.write_frames(to.into(), &it));
                        frames.is_ok_and(|frames| frames.contains(&frame))
                    };
                    (*own, *id, name.as_str()) == (wall, to.get(), &*setting.name)
                        && value.as_ref().is_none_or(is_value)
                };
                let name = &setting.name;
                let doing = self
                    .harness
                    .app
                    .current()
                    .map(|it| it.bar().map_or(it.refusal(), |bar| bar.label));
                assert!(
                    self.asked.iter().any(is_asked),
                    "{name} to {to} on chain {wall}, during {doing:?}: {bytes:02X?}; {:?}",
                    self.asked
                );
            }
        }
        let workspace = &self.harness.app.workspace;
        if self.harness.app.current().is_none()
            && !workspace.site.engine.is_working()
            && !workspace.site.engine.owes_anything()
        {
            self.asked.clear();
        }
    }

    fn held(&self) -> Vec<Write> {
        let mut held = Vec::new();
        for (wall, rig) in self.harness.walls.iter().enumerate() {
            for display in &rig.borrow().chain.displays {
                for name in TRIED {
                    let value = display.value(name).map(|value| value.to_string());
                    held.push((wall, display.id.get(), name.into(), value));
                }
            }
        }
        held
    }

    /// Gives everything up, mends the cables, and undoes all.
    fn go_home(&mut self, start: &Project) {
        self.harness
            .walls
            .iter()
            .for_each(|rig| heal(&mut rig.borrow_mut()));
        for _ in 0..3 {
            self.harness.run(Ending::GiveUp);
        }
        assert!(self.harness.app.current().is_none());
        self.harness.run(C::ConnectAll);
        self.harness.wait(30);
        self.check_writes();
        let engine = &self.harness.app.workspace.site.engine;
        for held in self.held() {
            // A link that leads elsewhere by now cannot pay, and the window says so.
            let is_on_show = engine.overdue().any(|debt| {
                let link = self.project().link(debt.display.link).unwrap();
                let owed = (
                    wall_at(&debt.config.endpoint),
                    debt.display.id.get(),
                    &*debt.setting.name,
                );
                owed == (held.0, held.1, &held.2) && link.config.endpoint != debt.config.endpoint
            });
            assert!(
                self.lasting.contains(&held) || is_on_show,
                "left changed: {held:?}"
            );
        }
        self.harness.send(C::Design);
        while self.harness.app.workspace.document.undo_name().is_some() {
            self.harness.run(C::Undo);
        }
        assert!(is_same_work(self.project(), start));
    }
}

fn heal(rig: &mut crate::bus::rig::Rig) {
    rig.unplugged = false;
    rig.chain.heal();
    for display in &mut rig.chain.displays {
        display.ailments = crate::sim::Ailments::default();
    }
}

/// Names the seed if the session fails.
struct Seed(u64);

impl Drop for Seed {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("The seed is {}.", self.0);
        }
    }
}

#[test]
fn nothing_is_lost_or_misdirected_whatever_the_order_of_clicks() {
    click_through(FILE);
}

#[test]
fn no_order_for_one_wall_writes_to_another_whatever_the_order_of_clicks() {
    click_through(BUILDING);
}

fn click_through(file: &str) {
    for seed in 0..60 {
        let _seed = Seed(seed);
        let mut harness = Harness::unconnected(
            ["multivision", "multivision", "sirius"][seed as usize % 3],
            "1-3",
            &[],
            file,
        );

        if seed % 3 < 2 {
            for wall in 0..WALLS {
                (0..3).for_each(|at| harness.set(wall, at, Role::XGap.name(), [20, 40, 60][wall]));
            }
        }
        harness.run(C::ConnectAll);
        harness.send(Message::ShowWall(Some(harness.app.workspace.wall().key)));
        let start = harness.app.workspace.project().clone();
        let mut user = User {
            harness,
            random: Rng::with_seed(seed),
            has_several_walls: start.has_several_walls(),
            asked: BTreeSet::new(),
            lasting: BTreeSet::new(),
            touched: BTreeSet::new(),
            buttons: Vec::new(),
            under_draft: None,
        };
        user.lasting.extend(user.held());
        if seed % 2 == 0 {
            // So that there are answers that write, to go out of date.
            for command in [C::BackUp, C::SelectAll, C::Restore, C::Restore, C::Restore] {
                user.harness.run(command);
                user.note_buttons();
            }
        }
        (0..300).for_each(|_| user.step());
        user.go_home(&start);
    }
}
