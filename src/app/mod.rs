//! The window's state, with no drawing.
//!
//! Views, threads and dialogs send [`Message`]s. [`App::update`] passes each through the gate, routes
//! it to its handler, and then lets everything catch up with the engine.

pub(crate) mod activity;
mod adapters;
mod back;
mod command;
mod control;
mod control_sheet;
mod demo;
mod desk;
mod dialog;
mod direct;
mod document;
mod edit;
mod files;
mod gate;
mod guide;
mod health;
mod identify;
mod link_edit;
mod link_form;
mod links;
mod log;
mod message;
mod notice;
mod opening;
mod operate;
mod paths;
mod port_request;
mod prefs;
mod prompt;
mod recovery;
mod remote;
mod review;
mod scenes;
mod selection;
mod status;
mod summary;
mod truth;

use std::any::Any;
use std::sync::mpsc::{self, Receiver};

#[cfg(test)]
pub(crate) use adapters::adapter_moved;
pub(crate) use command::Command;
pub(crate) use control::{Control, Hand};
pub(crate) use demo::{DemoChange, SimulatedWall};
pub(crate) use desk::{Desk, Host};
pub(crate) use dialog::{Dialog, Question};
pub(crate) use direct::{Direct, Wish};
pub(crate) use document::Sheet;
pub(crate) use edit::Edit;
pub(crate) use files::FileMessage;
pub(crate) use gate::Permit;
pub(crate) use guide::{GuideStep, Snag};
pub(crate) use health::{Health, Overlay};
pub(crate) use link_form::{FormUse, LinkForm, Medium};
pub(crate) use links::{LinkMessage, PATIENCE};
#[cfg(feature = "bench")]
pub(crate) use log::Log;
pub(crate) use message::Message;
pub(crate) use notice::{Level, Notice};
pub(crate) use opening::{Leave, Opening};
pub(crate) use operate::{Holding, Lit, Operate};
pub(crate) use paths::PathUse;
pub(crate) use prefs::{Prefs, Theme};
pub(crate) use prompt::Prompt;
pub(crate) use remote::Remote;
pub(crate) use review::{Review, is_copyable};
pub(crate) use scenes::{Offer, SceneEdit, SceneForm};
pub(crate) use selection::{Pick, Select};
pub(crate) use status::{Status, TileState};
pub(crate) use truth::{Against, Sign, WallTruth};

use activity::{Activity, Ending, Flow, Leaving, Recalling};

pub(crate) struct App {
    pub(crate) desk: Desk,
    activity: Option<Box<dyn Activity>>,
    inbox: Receiver<Message>,
}

impl App {
    pub(crate) fn new(host: Host) -> Self {
        let (sender, inbox) = mpsc::channel();
        Self {
            desk: Desk::new(host, sender),
            activity: None,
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
    pub(crate) fn sheet(&self) -> &Sheet {
        let draft = self.current().and_then(Activity::draft);
        draft.unwrap_or(self.desk.document.sheet())
    }

    pub(crate) fn status(&self) -> Status<'_> {
        Status::of(self.sheet(), &self.desk.engine)
    }

    /// Takes in what the links and other threads have sent.
    pub(crate) fn drain(&mut self) {
        links::pump(&mut self.desk);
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
            Err(reason) => self
                .desk
                .notify(Notice::refusal(reason, self.activity.is_some())),
        }
    }

    fn route(&mut self, message: Message) {
        let is_line_free = self.need_line().is_ok();
        let is_recalling = self.activity::<Recalling>().is_some();
        let desk = &mut self.desk;
        match message {
            Message::Command(command) => {
                if let Ok(message) = command.message(self) {
                    self.route(message);
                }
            }
            Message::Answer(_, message) => self.route(*message),
            Message::Start(start) if is_recalling => self.step(start, Recalling::give_way),
            Message::Start(start) => {
                desk.identify.stop();
                self.activity = Some(start.begin(desk));
            }
            Message::End(ending) => self.step_any(|it, desk| it.end(desk, ending)),
            Message::Map(step) => self.step(step, activity::Mapping::handle),
            Message::Align(step) => self.step(step, activity::Aligning::handle),
            Message::Match(step) => self.step(step, activity::Matching::handle),
            Message::Assign(step) => self.step(step, activity::Assigning::handle),
            Message::Leave(to) => self.leave(to, None),
            Message::LeaveAfter(ending, to) => self.leave(to, Some(ending)),
            Message::Opening(message) => opening::handle(desk, message),
            Message::Edit(Edit::Fill(fill)) => activity::missing::fill(desk, fill),
            Message::Edit(edit) => drop(desk.edit(edit)),
            Message::Undo => self.activity = edit::undo(desk),
            Message::Redo => self.activity = edit::redo(desk),
            Message::UseLayout(at) => edit::use_layout(desk, at),
            Message::Select(select) => selection::handle(desk, select),
            Message::File(message) => files::handle(desk, message),
            Message::Link(message) => links::handle(desk, message),
            Message::Control(control) => control::handle(desk, control),
            Message::InSight(names) => control::read_selection(desk, names, is_line_free),
            Message::Remote(message) => remote::handle(desk, message),
            Message::Direct(direct) => direct::set(desk, direct),
            Message::Operate(message) => operate::handle(desk, message, is_line_free),
            Message::AddScene => scenes::open_form(desk),
            Message::Identify(key) => identify::once(desk, key),
            Message::Review(review) => review::handle(desk, review),
            Message::Demo(change) => demo::change(desk, change),
            Message::Guide(step) => guide::go_to(desk, step),
            Message::Dialog(dialog) => desk.dialogs.show(dialog),
            Message::Typing(is_typing) => desk.dialogs.is_user_typing = is_typing,
            Message::Notice(notice) => desk.notice = notice,
            Message::DismissAside => desk.aside = None,
            Message::Overlay(overlay) => desk.overlay = overlay,
            Message::Check => {
                truth::check_now(desk);
                operate::check_controls(desk);
            }
            Message::PollNow => desk.watch.poll_now(),
            Message::Prefs(prefs) => desk.set_prefs(prefs),
            Message::FilterLog(filter) => desk.log.set_filter(filter),
            Message::ClearLog => desk.log.clear(),
        }
    }

    fn leave(&mut self, to: Leave, ending: Option<Ending>) {
        let activity = self.activity.take();
        self.activity = Leaving::begin(&mut self.desk, activity, to, ending);
    }

    /// Gives `message` to the activity, which the gate has found to be an `A`.
    fn step<A: Activity, M>(&mut self, message: M, handle: fn(&mut A, &mut Desk, M) -> Flow) {
        self.step_any(|activity, desk| {
            let any: &mut dyn Any = activity;
            let own = any.downcast_mut();
            own.map_or(Flow::Going, |own| handle(own, desk, message))
        });
    }

    fn step_any(&mut self, step: impl FnOnce(&mut dyn Activity, &mut Desk) -> Flow) {
        let Some(activity) = self.activity.as_deref_mut() else {
            return;
        };
        match step(activity, &mut self.desk) {
            Flow::Going => return,
            Flow::Done | Flow::Halted => self.activity = None,
            Flow::Becomes(next) => self.activity = Some(next),
        }
        self.desk.after_activity();
    }

    /// Lets everything that waits for the engine, or for its turn, go on.
    fn catch_up(&mut self) {
        loop {
            self.step_any(activity::Activity::advance);
            let Some(message) = self.desk.next_message() else {
                break;
            };
            self.admit(message);
        }
        self.desk.catch_up();
        let is_askable = |question: &Question| match question.answers.first() {
            Some((_, message)) if self.activity.is_some() => self.allows(message).is_ok(),
            _ => true,
        };
        if let Some(at) = self.desk.dialogs.next_question(is_askable) {
            self.desk.dialogs.bring_up(at);
        }
        if self.activity.is_none() {
            port_request::bring_up(&mut self.desk);
        }
    }
}

#[cfg(test)]
mod tests;
