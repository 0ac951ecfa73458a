//! The window's state, with no drawing.
//!
//! Views, threads and dialogs send [`Message`]s. [`App::update`] passes each through the gate, routes
//! it to its handler, and then lets everything catch up with the engine.

mod access;
pub(crate) mod activity;
mod alerts;
mod back;
mod charge;
mod command;
mod computer;
mod document;
mod feedback;
mod files;
mod gate;
mod guide;
mod history;
mod links;

mod lookup;
mod message;
mod panels;
mod staff;
mod workspace;

use std::any::Any;
use std::sync::mpsc::{self, Receiver};

pub(crate) use access::{Access, AccessForm, Pairing};
pub(crate) use alerts::{AlertKind, AlertsForm, Recipients};
pub(crate) use charge::{Charge, InCharge};
pub(crate) use command::Command;
pub(crate) use computer::{Computer, Host};
pub(crate) use document::Design;
pub(crate) use document::edit::Edit;
pub(crate) use document::scenes::{SceneEdit, SceneForm, SceneMessage, SceneSetting};
pub(crate) use document::schedule::{
    EventList, ExceptionForm, ScheduleEdit, ScheduleEditor, ScheduleMessage,
};
pub(crate) use document::selection::{Pick, Select};
pub(crate) use document::walls::WallEdit;
pub(crate) use feedback::dialog::{Dialog, Question};
pub(crate) use feedback::notice::Notice;
pub(crate) use feedback::prompt::Prompt;
pub(crate) use feedback::summary::owed;
pub(crate) use files::FileMessage;
pub(crate) use files::opening::{Leave, Opening};
pub(crate) use files::paths::PathUse;
pub(crate) use files::prefs::{Prefs, Theme};
pub(crate) use gate::Permit;
pub(crate) use guide::{GuideChoice, GuideStep, Snag, left_over, next_wall_name};
pub(crate) use history::HistoryView;
#[cfg(test)]
pub(crate) use links::adapter_moved;
pub(crate) use links::arrears::ArrearsOffer;
pub(crate) use links::demo::{DemoChange, SimulatedWall};
pub(crate) use links::link_form::{FormUse, LinkForm, Medium};
#[cfg(feature = "bench")]
pub(crate) use links::log::Log;
pub(crate) use links::{LinkMessage, PATIENCE};
pub(crate) use message::Message;
pub(crate) use panels::control::{Control, Interaction};
pub(crate) use panels::direct::{Adjustment, Direct};
pub(crate) use panels::health::{Health, Overlay};
pub(crate) use panels::identify::Identify;
pub(crate) use panels::keys::OfferedKey;
pub(crate) use panels::operate::Operate;
pub(crate) use panels::remote::Remote;
pub(crate) use panels::review::{Review, is_copyable};
pub(crate) use staff::{Staff, StaffControl, StaffSettings, Staffing};
pub(crate) use workspace::Workspace;

use crate::site::{LiveWall, Severity};
use activity::{Activity, Ending, Flow, Leaving, Orders};
use document::{edit, scenes, schedule, walls};
use feedback::notice::{self, Until};
use panels::{control, direct, operate, remote, review};

pub(crate) struct App {
    /// First, so that its loans and tasks end before the links that they are on.
    activity: Option<Box<dyn Activity>>,
    pub(crate) workspace: Workspace,
    pub(crate) computer: Computer,
    /// The window may close.
    pub(crate) quit: bool,
    inbox: Receiver<Message>,
}

impl App {
    pub(crate) fn new(host: Host) -> Self {
        let (sender, inbox) = mpsc::channel();
        let computer = Computer::new(host, sender);
        let mut workspace = Workspace::empty(&computer);
        let faults = computer.catalog.faults.iter();
        let faults: Vec<String> = faults.map(ToString::to_string).collect();
        if !faults.is_empty() {
            workspace
                .feedback
                .tell(Severity::Warning, faults.join("\n"));
        }
        Self {
            activity: None,
            workspace,
            computer,
            quit: false,
            inbox,
        }
    }

    /// Whatever is under way.
    pub(crate) fn current(&self) -> Option<&dyn Activity> {
        self.activity.as_deref()
    }

    /// The activity, if it is of this kind.
    pub(crate) fn activity<A: Activity>(&self) -> Option<&A> {
        let any: &dyn Any = self.current()?;
        any.downcast_ref()
    }

    /// The project as it is on show: the activity's draft, or else the document.
    pub(crate) fn design(&self) -> &Design {
        let draft = self.current().and_then(Activity::draft);
        draft.unwrap_or(self.workspace.document.design())
    }

    /// The wall of [`Self::design`].
    pub(crate) fn live_wall(&self) -> LiveWall<'_> {
        match self.current().and_then(Activity::draft) {
            Some(draft) => self.workspace.site.beside(draft.wall(), &draft.statuses),
            None => self.workspace.live_wall(),
        }
    }

    /// Takes in what the links and other threads have sent.
    pub(crate) fn drain(&mut self) {
        links::pump(&mut self.workspace);
        self.catch_up();
        while let Ok(message) = self.inbox.try_recv() {
            self.update(message);
        }
    }

    pub(crate) fn update(&mut self, message: Message) {
        self.admit(message);
        self.catch_up();
    }

    fn admit(&mut self, message: Message) {
        match self.allows(&message) {
            Ok(()) => self.route(message),
            // Staff see no notices, and this one would wipe what the technician is to read.
            Err(_) if self.workspace.staff.is_some() => {}
            Err(reason) => {
                let notice = Notice::refusal(reason, self.activity.is_some());
                self.workspace.feedback.notify(notice);
            }
        }
    }

    fn route(&mut self, message: Message) {
        let has_orders = self.activity::<Orders>().is_some();
        let Self {
            workspace,
            computer,
            ..
        } = self;
        match message {
            Message::Command(command) => {
                if let Ok(message) = command.message(self) {
                    self.route(message);
                }
            }
            Message::Answer(_, message) => self.route(*message),
            Message::Start(start) if has_orders => self
                .step(start, |orders: &mut Orders, workspace, start| {
                    orders.give(workspace, &start)
                }),
            Message::Start(start) => {
                workspace.panels.identify.stop();
                self.activity = Some(start.begin(workspace, &computer.prefs));
            }
            Message::End(ending) => self.step_any(|it, workspace| it.end(workspace, ending)),
            Message::Map(step) => self.step(step, activity::Mapping::handle),
            Message::Align(step) => self.step(step, activity::Aligning::handle),
            Message::Match(step) => self.step(step, activity::Matching::handle),
            Message::Assign(step) => self.step(step, activity::Assigning::handle),
            Message::Test(step) => self.step(step, activity::DisplayTest::handle),
            Message::Leave(to) => self.leave(to, None),
            Message::LeaveAfter(ending, to) => self.leave(to, Some(ending)),
            Message::Opening(message) => self.open(message),
            Message::Edit(Edit::Fill(fill)) => activity::missing::fill(workspace, fill),
            Message::Edit(edit) => schedule::telling_losses(workspace, |it| _ = it.edit(edit)),
            Message::Walls(edit) => {
                schedule::telling_losses(workspace, |it| walls::handle(it, edit));
            }
            Message::Import(path) => walls::import(workspace, &path),
            Message::ShowWall(wall) => walls::show(workspace, wall),
            Message::Undo => self.activity = edit::undo(workspace),
            Message::Redo => self.activity = edit::redo(workspace),
            Message::AfterStep(command) => self.step(command, back::TakingBack::queue),
            Message::Staff(message) => staff::handle(workspace, computer, message),
            Message::UseLayout(at) => edit::use_layout(workspace, at),
            Message::Select(select) => workspace.select(select),
            Message::File(message) => files::handle(workspace, computer, message),
            Message::Link(message) => links::handle(workspace, &mut computer.ports, message),
            Message::Operate(Operate::Show(view)) => operate::show(workspace, computer, view),
            Message::Access(message) => access::handle(workspace, message),
            Message::Charge(message) => charge::handle(workspace, computer, message),
            Message::Scene(message) => message.handle(workspace),
            Message::Schedule(message) => message.handle(workspace),
            Message::Review(review) => review::handle(workspace, review),
            Message::Demo(change) => links::demo::change(workspace, change),
            Message::Guide(step) => guide::go_to(workspace, step),
            Message::GuideChoice(choice) => guide::choose(workspace, choice),
            Message::Dialog(dialog) => workspace.feedback.dialogs.show(dialog),
            Message::Typing(is_typing) => workspace.feedback.dialogs.is_user_typing = is_typing,
            Message::Notice(notice) => workspace.feedback.notice = notice,
            Message::DismissAside => workspace.feedback.aside = None,
            Message::Prefs(new) => computer.change_prefs(|prefs| *prefs = new),
            Message::MeterCommand(command) => {
                computer.change_prefs(|it| it.meter_command = command);
            }
            Message::FilterLog(filter) => workspace.links.log.set_filter(filter),
            Message::ClearLog => workspace.links.log.clear(),
            Message::Control(_)
            | Message::InSight(_)
            | Message::Remote(_)
            | Message::Direct(_)
            | Message::Operate(_)
            | Message::Identify(_)
            | Message::Overlay(_)
            | Message::Check
            | Message::TrafficInSight(_) => self.route_to_panel(message),
        }
    }

    fn route_to_panel(&mut self, message: Message) {
        let is_line_free = self.need_line().is_ok();
        let is_staff = self.workspace.staff.is_some();
        let (panels, mut context) = self.workspace.for_panels();
        let context = &mut context;
        match message {
            Message::Control(control) => control::handle(&mut panels.controls, context, control),
            Message::InSight(names) => {
                control::read_selection(&mut panels.controls, context, names, is_line_free);
            }
            Message::Remote(message) => remote::handle(panels, context, message),
            Message::Direct(direct) => direct::set(&mut panels.controls, context, direct),
            Message::Operate(Operate::Press(start)) => {
                // Whoever started the staff panel has been told.
                let edits = operate::unapplied_edits(&panels.applied, context.site, &start);
                operate::press(context, start, edits.filter(|_| !is_staff));
            }
            Message::Operate(Operate::Hold(walls, until)) => {
                for wall in walls {
                    context.site.hold(None, wall, until);
                }
            }
            Message::Operate(Operate::Resume { walls, agreed }) => {
                operate::resume(context, walls, agreed);
            }
            Message::Operate(Operate::InSight) => {
                panels.operate.note_in_sight(context, is_line_free);
            }
            Message::Identify(key) => panels.identify.once(&mut context.site.engine, key),
            Message::Overlay(overlay) => panels.health.overlay = overlay,
            Message::Check => {
                context.site.check_now();
                let notice = Notice::new(Severity::Info, "Checking the wall.");
                context.feedback.notify(notice.until(Until::Checked));
                panels.operate.check_controls(context);
            }
            Message::TrafficInSight(is_in_sight) => panels.health.shows_traffic = is_in_sight,
            _ => {}
        }
    }

    fn leave(&mut self, to: Leave, ending: Option<Ending>) {
        let activity = self.activity.take();
        self.activity = Leaving::begin(&mut self.workspace, activity, to, ending);
    }

    /// Gives `message` to the activity, which the gate has found to be an `A`.
    fn step<A: Activity, M>(&mut self, message: M, handle: fn(&mut A, &mut Workspace, M) -> Flow) {
        self.step_any(|activity, workspace| {
            let any: &mut dyn Any = activity;
            let own = any.downcast_mut();
            own.map_or(Flow::Going, |own| handle(own, workspace, message))
        });
    }

    fn step_any(&mut self, step: impl FnOnce(&mut dyn Activity, &mut Workspace) -> Flow) {
        let Some(activity) = self.activity.as_deref_mut() else {
            return;
        };
        match step(activity, &mut self.workspace) {
            Flow::Going => return,
            Flow::Done | Flow::Halted => self.activity = None,
            Flow::Becomes(next) => self.activity = Some(next),
        }
        self.workspace.after_activity();
    }

    /// Lets everything that waits for the engine, or for its turn, go on.
    fn catch_up(&mut self) {
        loop {
            links::reopen_changed(&mut self.workspace);
            charge::catch_up(&mut self.workspace, self.activity.as_deref());
            self.workspace.site.advance();
            self.step_any(activity::Activity::advance);
            let Some(message) = self.workspace.feedback.next_message() else {
                break;
            };
            self.admit(message);
        }
        let is_in_charge = self.workspace.site.is_in_charge();
        let watch = self
            .computer
            .prefs
            .watch_period()
            .or(is_in_charge.then_some(crate::engine::WATCH_PERIOD));
        scenes::catch_up(&mut self.workspace);
        let (panels, mut context) = self.workspace.for_panels();
        panels.catch_up(&mut context, watch);
        notice::retire(context.feedback, context.site);
        notice::retire_question(context.feedback, context.site);
        context.site.engine.tidy();
        if let Some(trouble) = self
            .computer
            .store
            .as_ref()
            .and_then(crate::store::Store::trouble)
        {
            context.feedback.aside = Some(Notice::new(Severity::Warning, trouble));
        }
        if !self.quit {
            self.computer.recovery.follow(&self.workspace.document);
        }
        charge::catch_up(&mut self.workspace, self.activity.as_deref());
        access::catch_up(&mut self.workspace);
        self.bring_up_question();
    }

    fn bring_up_question(&mut self) {
        if self.workspace.staff.is_some() {
            return staff::hold_back_questions(&mut self.workspace);
        }
        let is_askable = |question: &Question| match question.answers.first() {
            Some((_, message)) if self.activity.is_some() => self.allows(message).is_ok(),
            _ => true,
        };
        if let Some(at) = self.workspace.feedback.dialogs.next_question(is_askable) {
            self.workspace.feedback.dialogs.bring_up(at);
        }
        if self.activity.is_none() {
            links::port_request::bring_up(&mut self.workspace);
        }
    }
}

#[cfg(test)]
mod tests;
