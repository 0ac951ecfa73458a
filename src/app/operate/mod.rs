//! The daily user's view: switching to it, reading what it shows, and asking before the wall goes off.

mod holding;

use std::path::Path;

pub(crate) use holding::{Holding, Lit};

use super::activity::{Recalling, Start};
use super::{App, Desk, Message, Permit, Question};
use crate::bus::Presence;
use crate::engine::{Entry, Results, Task, Work};
use crate::jobs::Report;
use crate::model::Role;
use crate::project::View;

/// What the controls show, besides the power and input that the check of the wall reads.
const CONTROLLED: [Role; 3] = [Role::Dimming, Role::Volume, Role::Mute];

#[derive(Clone)]
pub(crate) enum Operate {
    Show(View),
    /// Begins it, but asks first if it would switch off a wall that may be on.
    Press(Start),
    /// The controls are in sight, and what they show has not been read.
    InSight,
}

#[derive(Default)]
pub(crate) struct Operating {
    /// The scene or layout whose recall last ran to its end.
    pub(super) last_recalled: Option<String>,
    /// The engine's count of occasions to read, when the controls were last read.
    read_on: Option<u64>,
    reading: Option<Task<Results>>,
}

impl Operating {
    pub(super) fn read_again(&mut self) {
        self.read_on = None;
    }

    pub(super) fn stop_reading(&mut self) {
        self.reading = None;
    }

    pub(crate) fn is_reading(&self) -> bool {
        self.reading.as_ref().is_some_and(Task::is_running)
    }
}

impl Desk {
    pub(crate) fn is_operating(&self) -> bool {
        self.has_project && self.project().view == View::Operate
    }

    /// Whether the controls that are in sight should say so.
    pub(crate) fn are_controls_unread(&self) -> bool {
        // A check that is under way has yet to tell which displays are there, and on.
        self.operate.read_on != Some(self.engine.live.occasions()) && !self.engine.is_checking()
    }

    /// Whether any display that can be reached is on, or is not known to be off.
    pub(super) fn may_wall_be_on(&self) -> bool {
        let live = &self.engine.live;
        self.remote_targets(true).into_iter().any(|key| {
            // A timer or a hand-held remote may have switched on what was only told to go off.
            let power = live.entry(key, Role::Power.name());
            !power
                .and_then(Entry::reported)
                .is_some_and(|it| it.is("off"))
        })
    }

    /// Asks whether `message` is meant, which switches the whole wall off.
    pub(super) fn ask_before_off(&mut self, cause: &str, message: impl Into<Message>) {
        let text = format!("{cause} Displays can take up to 90 s to come back on.");
        let question = Question::new("Switch the wall off?", text);
        self.ask_now(question.answer("Switch off", message));
    }
}

pub(super) fn permit(app: &App, message: &Operate) -> Permit {
    match message {
        // Any other activity is worked in the designer, or has a draft of the document.
        Operate::Show(_) => {
            app.need_project()?;
            let has_draft = app.current().is_some_and(|it| it.draft().is_some());
            match app.activity::<Recalling>() {
                Some(_) => Ok(()),
                None if has_draft => app.need_rest(),
                None => app.need_line(),
            }
        }
        Operate::Press(start) => app.allows(&start.clone().into()),
        Operate::InSight => Ok(()),
    }
}

pub(super) fn handle(desk: &mut Desk, message: Operate, is_line_free: bool) {
    match message {
        Operate::Show(view) => show(desk, view),
        Operate::Press(start) => press(desk, start),
        Operate::InSight => {
            desk.operate.read_on = Some(desk.engine.live.occasions());
            if is_line_free {
                read(desk, &CONTROLLED, |entry| entry.confirmed().is_some());
            }
        }
    }
}

/// It is no step of history, so an undo never changes the view.
fn set_view(desk: &mut Desk, view: View) {
    if desk.project().view != view {
        // No view can make a sound project unsound.
        let _ = desk.document.amend(|project| project.view = view);
    }
}

fn show(desk: &mut Desk, view: View) {
    set_view(desk, view);
    desk.controls.stop_reading();
    desk.controls.read_again();
    desk.operate.read_again();
    if view == View::Operate {
        // Health is polled for as long as it is the overlay, and nobody would see it.
        desk.overlay = super::Overlay::Layout;
    }
    if let Some(path) = desk.document.path.clone() {
        let mut prefs = desk.prefs.clone();
        prefs.leave_in(&path, Some(view));
        desk.set_prefs(prefs);
    }
}

/// Goes to the view that this file was left in, if that was after it was last saved.
pub(super) fn resume_view(desk: &mut Desk, path: &Path) {
    if let Some(view) = desk.prefs.view_of(path) {
        set_view(desk, view);
    }
}

/// What to tell the user if `start` switches the wall off.
fn switches_off(desk: &Desk, start: &Start) -> Option<String> {
    match start {
        Start::Power(false) => Some("Every display goes to standby.".into()),
        Start::Recall(name) => {
            let scene = desk.project().recallable(name).ok()?.to_scene();
            let steps = desk.project().scene_targets(&scene).steps;
            let mut powers = steps.iter().filter(|step| step.setting.is(Role::Power));
            let is_off = powers.any(|step| step.value.is("off"));
            is_off.then(|| format!("The scene {name} puts every display in standby."))
        }
        _ => None,
    }
}

fn press(desk: &mut Desk, start: Start) {
    match switches_off(desk, &start) {
        Some(cause) if desk.may_wall_be_on() || is_switching_on(desk) => {
            desk.ask_before_off(&cause, start);
        }
        Some(_) | None => desk.then(start),
    }
}

fn is_switching_on(desk: &Desk) -> bool {
    desk.project().displays().any(|(key, _)| {
        let power = desk.engine.live.entry(key, Role::Power.name());
        let pending = power.and_then(|entry| entry.pending.as_ref()?.1.as_ref());
        pending.is_some_and(|value| value.is("on"))
    })
}

/// Reads these settings, one after another across the wall, but for the values that `is_known`.
fn read(desk: &mut Desk, roles: &[Role], is_known: impl Fn(&Entry) -> bool) {
    let live = &desk.engine.live;
    let mut keys = desk.remote_targets(true);
    keys.retain(|key| {
        let power = live.confirmed(*key, Role::Power.name());
        let is_away = matches!(live.presence(*key), Presence::Silent | Presence::Starting);
        !is_away && !power.is_some_and(|power| power.is("off"))
    });
    let is_settled =
        |entry: &Entry| is_known(entry) || entry.failed_read.as_ref().is_some_and(Report::is_lack);
    let mut items = Vec::new();
    for &role in roles {
        for &key in &keys {
            let model = desk.status().model_of(key);
            if let Some(setting) = model.and_then(|model| model.readable(role))
                && !live.entry(key, &setting.name).is_some_and(is_settled)
            {
                items.push((key, setting.clone()));
            }
        }
    }
    desk.operate.stop_reading();
    desk.operate.reading = Some(desk.engine.start(Work::read(items)));
}

/// Reads what is known too, since a hand-held remote may have changed it.
pub(super) fn read_afresh(desk: &mut Desk, roles: &[Role]) {
    read(desk, roles, |_| false);
}

/// The check of the wall leaves these out.
pub(super) fn check_controls(desk: &mut Desk) {
    if desk.is_operating() {
        read_afresh(desk, &CONTROLLED);
    }
}
