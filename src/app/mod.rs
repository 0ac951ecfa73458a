//! The window's state. Views, workers and dialogs send messages, and [`App::update`] applies them.

mod adapters;
mod align;
mod apply;
mod assign;
mod command;
mod control;
mod demo;
mod dialog;
mod document;
mod edit;
mod files;
mod find;
mod health;
mod link_form;
mod links;
mod live;
mod log;
mod mapping;
mod paths;
mod prefs;
mod recovery;
mod selection;
mod service;
mod tasks;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};

pub(crate) use align::{Align, Aligning};
pub(crate) use apply::TileState;
pub(crate) use assign::{Assign, AssignStage, Assigning};
pub(crate) use command::Command;
pub(crate) use control::{Control, Hand};
pub(crate) use demo::{DemoChange, SimulatedWall};
pub(crate) use dialog::{Dialog, Level, Notice, Prompt, Question};
pub(crate) use edit::Edit;
pub(crate) use files::{FileMessage, Leave};
pub(crate) use find::GuideStep;
pub(crate) use health::{Health, Overlay};
pub(crate) use link_form::{LinkForm, Medium};
pub(crate) use links::LinkMessage;
pub(crate) use live::{Entry, Source};
#[cfg(feature = "bench")]
pub(crate) use log::Log;
pub(crate) use mapping::{Map, Mapping};
pub(crate) use paths::PathUse;
pub(crate) use prefs::{Prefs, Theme};
pub(crate) use selection::{Pick, Select};
pub(crate) use service::Service;
pub(crate) use tasks::{Purpose, Task};

use crate::link::Port;
use crate::model::Catalog;
use crate::project::{LinkKey, Project};

#[derive(Clone)]
pub(crate) enum Message {
    Command(Command),
    Edit(Edit),
    Select(Select),
    File(FileMessage),
    Link(LinkMessage),
    Control(Control),
    Map(Map),
    Align(Align),
    Assign(Assign),
    Service(Service),
    Demo(DemoChange),
    Task(tasks::TaskMessage),
    /// Opens a dialog, in place of any other, or closes it.
    Dialog(Option<Dialog>),
    Notice(Option<Notice>),
    Guide(Option<GuideStep>),
    Overlay(Overlay),
    Prefs(Prefs),
    FilterLog(String),
    ClearLog,
}

/// Sends messages from other threads, and wakes the window for them.
#[derive(Clone)]
struct Mailer {
    sender: Sender<Message>,
    wake: Arc<dyn Fn() + Send + Sync>,
}

impl Mailer {
    fn send(&self, message: Message) {
        if self.sender.send(message).is_ok() {
            (self.wake)();
        }
    }
}

/// What the app needs of the system around it.
pub(crate) struct Host {
    /// For preferences, models and unsaved work.
    pub(crate) config_folder: Option<PathBuf>,
    /// The system's file dialog, with the window as its parent. Without one, paths are typed.
    pub(crate) file_dialog: Option<rfd::AsyncFileDialog>,
    pub(crate) wake: Arc<dyn Fn() + Send + Sync>,
}

/// What a click on the wall means.
pub(crate) enum Mode {
    Design,
    Map(Mapping),
    Align(Aligning),
}

pub(crate) struct App {
    pub(crate) catalog: Catalog,
    pub(crate) prefs: Prefs,
    /// False while the start view shows.
    pub(crate) has_project: bool,
    /// Counts the projects that have been open.
    pub(crate) epoch: u64,
    pub(crate) document: document::Document,
    pub(crate) selection: selection::Selection,
    pub(crate) live: live::Live,
    pub(crate) log: log::Log,
    pub(crate) demos: BTreeMap<LinkKey, SimulatedWall>,
    pub(crate) ports: Vec<Port>,
    pub(crate) dialog: Option<Dialog>,
    pub(crate) notice: Option<Notice>,
    pub(crate) mode: Mode,
    pub(crate) guide: Option<GuideStep>,
    pub(crate) overlay: Overlay,
    pub(crate) controls: control::Controls,
    /// Unsaved work that earlier runs left behind.
    pub(crate) orphans: Vec<recovery::Orphan>,
    /// The window may close.
    pub(crate) quit: bool,
    links: links::Links,
    tasks: Vec<Task>,
    polling: Vec<health::Polled>,
    recovery: recovery::Recovery,
    host: Host,
    mailer: Mailer,
    inbox: Receiver<Message>,
}

impl App {
    pub(crate) fn new(host: Host) -> Self {
        let (sender, inbox) = mpsc::channel();
        let folder = host.config_folder.as_deref();
        let catalog = Catalog::load(folder);
        Self {
            prefs: Prefs::load(folder),
            has_project: false,
            epoch: 0,
            document: document::Document::new(Project::default()),
            selection: selection::Selection::default(),
            live: live::Live::default(),
            log: log::Log::default(),
            demos: BTreeMap::new(),
            ports: Vec::new(),
            dialog: None,
            notice: (!catalog.faults.is_empty())
                .then(|| Notice::new(Level::Warning, catalog.faults.join("\n"))),
            mode: Mode::Design,
            guide: None,
            overlay: Overlay::Layout,
            controls: control::Controls::default(),
            orphans: recovery::orphans(folder),
            quit: false,
            links: links::Links::default(),
            tasks: Vec::new(),
            polling: Vec::new(),
            recovery: recovery::Recovery::new(folder),
            mailer: Mailer {
                sender,
                wake: host.wake.clone(),
            },
            catalog,
            host,
            inbox,
        }
    }

    pub(crate) fn project(&self) -> &Project {
        &self.document.project
    }

    /// Applies what other threads have sent.
    pub(crate) fn drain(&mut self) {
        while let Ok(message) = self.inbox.try_recv() {
            self.update(message);
        }
    }

    pub(crate) fn update(&mut self, message: Message) {
        match message {
            Message::Command(command) => self.command(command),
            Message::Edit(edit) => drop(self.edit(edit)),
            Message::Select(select) => self.select(select),
            Message::File(message) => self.file_message(message),
            Message::Link(message) => self.link_message(message),
            Message::Control(control) => self.control(control),
            Message::Map(step) => self.map(step),
            Message::Align(step) => self.align(step),
            Message::Assign(step) => self.assign(step),
            Message::Service(service) => self.service(service),
            Message::Demo(change) => self.change_demo(change),
            Message::Task(message) => self.task_message(message),
            Message::Dialog(dialog) => self.show_dialog(dialog),
            Message::Notice(notice) => self.notice = notice,
            Message::Guide(step) => self.guide_to(step),
            Message::Overlay(overlay) => {
                self.overlay = overlay;
                self.keep_polling();
            }
            Message::Prefs(prefs) => {
                self.prefs = prefs;
                self.prefs.save(self.host.config_folder.as_deref());
                self.keep_polling();
            }
            Message::FilterLog(filter) => self.log.set_filter(filter),
            Message::ClearLog => self.log.clear(),
        }
    }

    fn tell(&mut self, level: Level, text: impl Into<String>) {
        self.notice = Some(Notice::new(level, text));
    }
}
