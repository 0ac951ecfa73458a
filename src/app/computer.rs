//! What belongs to this computer, and so outlasts a project: preferences, models, ports, unsaved work.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::Sender;

use super::files::recovery::{self, Orphan, Recovery};
use super::links::Ports;
use super::{Message, Prefs};
use crate::engine::{Dial, Engine, Wake};
use crate::model::Catalog;
use crate::store::Store;

/// What the app needs of the system around it.
pub(crate) struct Host {
    /// For preferences, models and unsaved work.
    pub(crate) config_folder: Option<PathBuf>,
    /// For the store.
    pub(crate) data_folder: Option<PathBuf>,
    /// The system's file dialog, with the window as its parent. Without one, paths are typed.
    pub(crate) file_dialog: Option<rfd::AsyncFileDialog>,
    pub(crate) wake: Wake,
    pub(crate) dial: Dial,
    /// The dial leads to real lines, which the other programs with this data folder may want.
    pub(crate) shares_lines: bool,
    pub(crate) clock: crate::site::Clock,
}

/// Sends messages from other threads, and wakes the window for them.
#[derive(Clone)]
pub(super) struct Mailer {
    sender: Sender<Message>,
    wake: Wake,
}

impl Mailer {
    /// For a thread whose result is fetched, and not sent.
    pub(super) fn wake(&self) -> Wake {
        Arc::clone(&self.wake)
    }

    pub(super) fn send(&self, message: impl Into<Message>) {
        if self.sender.send(message.into()).is_ok() {
            (self.wake)();
        }
    }
}

pub(crate) struct Computer {
    pub(crate) catalog: Rc<Catalog>,
    pub(crate) prefs: Prefs,
    pub(crate) ports: Ports,
    /// Unsaved work that earlier runs left behind.
    pub(crate) orphans: Vec<Orphan>,
    pub(super) recovery: Recovery,
    pub(super) store: Option<Store>,
    pub(super) mailer: Mailer,
    pub(super) host: Host,
}

impl Computer {
    pub(super) fn new(host: Host, sender: Sender<Message>) -> Self {
        let folder = host.config_folder.as_deref();
        Self {
            catalog: Rc::new(Catalog::load(folder)),
            prefs: Prefs::load(folder),
            ports: Ports::default(),
            orphans: recovery::orphans(folder),
            recovery: Recovery::new(folder),
            store: host.data_folder.as_deref().map(Store::in_folder),
            mailer: Mailer {
                sender,
                wake: host.wake.clone(),
            },
            host,
        }
    }

    pub(super) fn change_prefs(&mut self, change: impl FnOnce(&mut Prefs)) {
        change(&mut self.prefs);
        self.prefs.save(self.host.config_folder.as_deref());
    }

    pub(super) fn new_engine(&self) -> Engine {
        let mut engine = Engine::new(self.host.dial.clone(), self.host.wake.clone()).with_journal();
        if let Some(store) = &self.store {
            engine.set_archive(store.archive());
        }
        engine
    }
}
