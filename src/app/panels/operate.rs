//! The daily user's view: switching to it, reading what it shows, and asking before a wall goes off.

use std::path::Path;

use jiff::Timestamp;

use super::PanelContext;
use super::applied::AppliedDesigns;
use crate::app::Question;
use crate::app::activity::{Orders, Start};
use crate::app::computer::Computer;
use crate::app::feedback::summary;
use crate::app::{App, Permit, Prefs, Workspace};
use crate::bus::Presence;
use crate::engine::{Engine, Entry, Results, Task, Work};
use crate::jobs::Report;
use crate::model::{Power, Role, Value};
use crate::project::{View, WallKey, WallRef};
use crate::site::Order;
use crate::text::count;

/// What the controls show, besides the power and input that the check of the wall reads.
const CONTROLLED: [Role; 3] = [Role::Dimming, Role::Volume, Role::Mute];

#[derive(Clone)]
pub(crate) enum Operate {
    Show(View),
    /// Begins it, but asks first if it would switch off a wall that may be on, or send an edit
    /// that has not been applied.
    Press(Start),
    /// The controls are in sight, and what they show has not been read.
    InSight,
    /// The schedule of these walls waits until then.
    Hold(Vec<WallKey>, Timestamp),
    /// Back to the schedule.
    Resume {
        walls: Vec<WallKey>,
        /// The user has said yes to switching a wall off.
        agreed: bool,
    },
}

#[derive(Default)]
pub(crate) struct Operating {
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

    /// Whether the controls that are in sight should say so.
    pub(crate) fn is_unread(&self, engine: &Engine) -> bool {
        // A check that is under way has yet to tell which displays are there, and on.
        self.read_on != Some(engine.live.occasions()) && !engine.is_checking()
    }

    pub(in crate::app) fn note_in_sight(&mut self, context: &mut PanelContext, is_line_free: bool) {
        self.read_on = Some(context.site.engine.live.occasions());
        if is_line_free {
            self.read(context, &CONTROLLED, |entry| entry.confirmed().is_some());
        }
    }

    /// Reads what is known too, since a hand-held remote may have changed it.
    pub(in crate::app) fn read_afresh(&mut self, context: &mut PanelContext, roles: &[Role]) {
        self.read(context, roles, |_| false);
    }

    /// The check of the wall leaves these out.
    pub(in crate::app) fn check_controls(&mut self, context: &mut PanelContext) {
        if context.project().view == View::Operate {
            self.read_afresh(context, &CONTROLLED);
        }
    }

    /// Reads these settings, one after another across the wall, but for the values that `is_known`.
    fn read(
        &mut self,
        context: &mut PanelContext,
        roles: &[Role],
        is_known: impl Fn(&Entry) -> bool,
    ) {
        let live = &context.site.engine.live;
        let mut keys = context.remote_targets(true);
        keys.retain(|key| {
            let power = live.confirmed(*key, Role::Power.name());
            let is_away = matches!(live.presence(*key), Presence::Silent | Presence::Starting);
            !is_away && power.and_then(Value::power) != Some(Power::Off)
        });
        let is_settled = |entry: &Entry| {
            is_known(entry) || entry.failed_read.as_ref().is_some_and(Report::is_lack)
        };
        let mut items = Vec::new();
        for &role in roles {
            for &key in &keys {
                let model = context.project().model_of(key);
                if let Some(setting) = model.and_then(|model| model.readable(role))
                    && !live.entry(key, &setting.name).is_some_and(is_settled)
                {
                    items.push((key, setting.clone()));
                }
            }
        }
        self.stop_reading();
        self.reading = Some(context.site.engine.start(Work::read(items)));
    }
}

pub(in crate::app) fn permit(app: &App, message: &Operate) -> Permit {
    match message {
        // Any other activity is worked in the designer, or has a draft of the document.
        Operate::Show(_) => {
            app.need_project()?;
            let has_draft = app.current().is_some_and(|it| it.draft().is_some());
            match app.activity::<Orders>() {
                Some(_) => Ok(()),
                None if has_draft => app.need_rest(),
                None => app.need_line(),
            }
        }
        Operate::Press(start) => app.allows(&start.clone().into()),
        Operate::InSight => Ok(()),
        Operate::Hold(..) | Operate::Resume { .. } => app.need_project(),
    }
}

/// It is no step of history, so an undo never changes the view.
fn set_view(workspace: &mut Workspace, view: View) {
    if workspace.project().view != view {
        // No view can make a sound project unsound.
        let _ = workspace.document.amend(|project| project.view = view);
        workspace
            .site
            .follow(workspace.document.design().project.clone());
    }
}

pub(in crate::app) fn show(workspace: &mut Workspace, computer: &mut Computer, view: View) {
    set_view(workspace, view);
    workspace.schedule_editor.is_open = false;
    workspace.panels.controls.stop_reading();
    workspace.panels.read_again();

    if let Some(path) = &workspace.document.path {
        computer.change_prefs(|prefs| prefs.leave_in(path, Some(view)));
    }
}

/// Goes to the view that this file was left in, if that was after it was last saved.
pub(in crate::app) fn resume_view(workspace: &mut Workspace, prefs: &Prefs, path: &Path) {
    if let Some(view) = prefs.view_of(path) {
        set_view(workspace, view);
    }
}

/// `the wall`, `Lobby` or `3 walls`.
pub(super) fn as_object(walls: &[WallRef]) -> String {
    match walls {
        [wall] if wall.project.has_several_walls() => wall.label().into(),
        [_] => "the wall".into(),
        _ => count(walls.len(), "wall"),
    }
}

/// What to say of the edits that `start` would send, if there are any that have not been applied.
pub(in crate::app) fn unapplied_edits(
    applied: &AppliedDesigns,
    site: &crate::site::Site,
    start: &Start,
) -> Option<String> {
    let mut displays = Vec::new();
    for (wall, order) in start.orders(site.project()) {
        displays.extend(applied.surprised_by(site.wall(wall)?, &order));
    }
    displays.sort();
    let whom = || summary::list(site.project(), &displays);
    (!displays.is_empty())
        .then(|| format!("The design was changed for {}, and not applied.", whom()))
}

/// `edits` is what [`unapplied_edits`] has said of it.
pub(in crate::app) fn press(context: &mut PanelContext, start: Start, edits: Option<String>) {
    let mut darkened = Vec::new();
    let mut cause = String::new();
    for (wall, order) in start.orders(context.project()) {
        if let Some(live) = context.site.wall(wall)
            && order.prepare(live).is_ok_and(|it| it.switches(Power::Off))
            && live.may_be_on()
        {
            darkened.push(live.wall);
            cause = match order {
                Order::Recall(name) => format!("The scene {name} puts every display in standby."),
                Order::Mend(_) => "The displays that are meant to be off go to standby.".into(),
                _ => "Every display goes to standby.".into(),
            };
            if let Some(warning) = context.site.carrier_warning(wall) {
                cause = format!("{cause} {warning}");
            }
        }
    }
    let edits = edits.map(|edits| format!("{edits} This sends that change to the wall too."));
    match (edits, darkened.is_empty()) {
        (None, true) => return context.feedback.then(start),
        (Some(edits), true) => {
            let question = Question::new("Send the changed design?", edits);
            return context.feedback.ask_now(question.answer("Send it", start));
        }
        (Some(edits), false) => cause = format!("{edits} {cause}"),
        (None, false) => {}
    }
    context
        .feedback
        .ask_before_off(&as_object(&darkened), &cause, start);
}

/// Whether the last event that names the wall's power switches it off.
fn is_scheduled_off(site: &crate::site::Site, key: WallKey) -> bool {
    let saved = site.saved();
    let events = saved.events_until(site.now().time);
    let power = events.filter(|it| it.wall == key).find_map(|event| {
        let scene = saved.wall(key)?.recallable(&event.scene).ok()?.to_scene();
        scene.power(saved)
    });
    power == Some(Power::Off)
}

pub(in crate::app) fn resume(context: &mut PanelContext, walls: Vec<WallKey>, agreed: bool) {
    let site = &*context.site;
    let lit = walls.iter().filter_map(|key| site.wall(*key));
    let darkened = lit.filter(|it| it.may_be_on() && is_scheduled_off(site, it.wall.key));
    let darkened: Vec<WallRef> = darkened.map(|it| it.wall).collect();
    if !agreed && !darkened.is_empty() {
        let again = Operate::Resume {
            walls,
            agreed: true,
        };
        let cause = "The schedule has the wall off at this time.";
        return context
            .feedback
            .ask_before_off(&as_object(&darkened), cause, again);
    }
    for wall in walls {
        context.site.resume(None, wall);
    }
}
