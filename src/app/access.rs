//! Remote access: turning it on, pairing a phone, and revoking one.

use std::net::SocketAddr;

use jiff::{SignedDuration, Timestamp};

use super::{App, Charge, Dialog, InCharge, Message, Permit, Workspace};
use crate::serve::access::{self, AccessError, CODE_MINUTES};
use crate::serve::{self, listener_address, pairing_url};
use crate::store::Logbook;
use crate::store::access::{AccessRole, Device};

#[derive(Clone)]
pub(crate) enum Access {
    Open,
    /// At the address that the form holds.
    TurnOn,
    TurnOff,
    /// In place of the one on show.
    NewCode(AccessRole),
    Revoke(String),
    /// Where that listener can be reached.
    Reachable(SocketAddr, Vec<SocketAddr>),
}

impl From<Access> for Message {
    fn from(access: Access) -> Self {
        Self::Access(access)
    }
}

#[derive(Clone, Default)]
pub(crate) enum Pairing {
    /// A code is made as soon as something listens.
    #[default]
    NotYet,
    Code(String, Timestamp),
    Used,
    /// It has expired, or could not be made.
    Void,
}

#[derive(Clone, Default)]
pub(crate) struct AccessForm {
    pub(crate) is_on: bool,
    /// As typed.
    pub(crate) address: String,
    pub(crate) role: AccessRole,
    pub(crate) pairing: Pairing,
    /// Where the program in charge listens now.
    pub(crate) listener: Option<SocketAddr>,
    /// Where a phone may find that, and which of them is chosen.
    pub(crate) places: (Vec<SocketAddr>, usize),
    pub(crate) devices: Vec<Device>,
    pub(crate) error: Option<String>,
    /// As it was when the store was last read.
    stamp: Option<Vec<u8>>,
}

impl AccessForm {
    pub(crate) fn place(&self) -> Option<SocketAddr> {
        self.places.0.get(self.places.1).copied()
    }

    /// What the QR code holds.
    pub(crate) fn url(&self) -> Option<String> {
        let Pairing::Code(code, _) = &self.pairing else {
            return None;
        };
        Some(pairing_url(&self.place()?.to_string(), code))
    }

    fn read(&mut self, logbook: &Logbook) {
        self.stamp = logbook.access_stamp();
        let setting = serve::remote_access(logbook);
        self.is_on = setting.is_some();
        if let Some(address) = setting {
            self.address = address.to_string();
        }
        let devices = access::devices(logbook);
        self.devices = self.told(devices).unwrap_or_default();
        if let Pairing::Code(code, made) = &self.pairing
            && !access::is_code_usable(logbook, code, *made)
        {
            self.pairing = Pairing::Used;
        }
    }

    fn told<T>(&mut self, result: Result<T, impl std::fmt::Display>) -> Option<T> {
        result
            .map_err(|error| self.error = Some(error.to_string()))
            .ok()
    }

    /// Whoever has seen the code on show must not get its role once another has been chosen.
    fn withdraw_code(&mut self, logbook: &Logbook) {
        if let Pairing::Code(code, _) = std::mem::take(&mut self.pairing) {
            access::withdraw_code(logbook, &code);
        }
    }

    fn turn(&mut self, logbook: &Logbook, address: Option<SocketAddr>) {
        self.withdraw_code(logbook);
        self.told(serve::set_remote_access(logbook, address).map_err(AccessError::from));
    }
}

impl Access {
    pub(super) fn permit(&self, app: &App) -> Permit {
        match self {
            Self::TurnOn if app.workspace.in_charge() == InCharge::Nobody => {
                app.allows(&Charge::Take.into())
            }
            Self::Reachable(..) => Ok(()),
            _ => app.need_project(),
        }
    }
}

pub(super) fn handle(workspace: &mut Workspace, message: Access) {
    let logbook = workspace.ownership.logbook().clone();
    let is_unattended = workspace.in_charge() == InCharge::Nobody;
    if matches!(message, Access::Open) {
        let address = serve::USUAL_ADDRESS.to_string();
        let form = AccessForm {
            address,
            ..AccessForm::default()
        };
        workspace.feedback.dialogs.show(Some(Dialog::Access(form)));
    }
    let Some(Dialog::Access(form)) = &mut workspace.feedback.dialogs.shown else {
        return;
    };
    if !matches!(message, Access::Reachable(..)) {
        form.error = None;
    }
    match message {
        Access::Open => {}
        Access::TurnOn => {
            if let Some(address) = form.told(listener_address(&form.address)) {
                form.turn(&logbook, Some(address));
                if is_unattended && form.error.is_none() {
                    workspace.mailer.send(Charge::Take);
                }
            }
        }
        Access::TurnOff => form.turn(&logbook, None),
        Access::NewCode(role) => {
            form.withdraw_code(&logbook);
            form.role = role;
        }
        Access::Revoke(name) => _ = form.told(access::revoke(&logbook, &name)),
        Access::Reachable(listener, places) if form.listener == Some(listener) => {
            form.places = (places, 0);
        }
        Access::Reachable(..) => return,
    }
    form.read(&logbook);
}

/// Keeps the dialog in step with the listeners, and with what phones and other programs do.
pub(super) fn catch_up(workspace: &mut Workspace) {
    let Some(Dialog::Access(form)) = &mut workspace.feedback.dialogs.shown else {
        return;
    };
    let logbook = workspace.ownership.logbook();
    if !logbook.is_lasting() || logbook.access_stamp() != form.stamp {
        form.read(logbook);
    }
    let addresses = workspace.ownership.addresses();
    let mut http = addresses
        .iter()
        .filter_map(|it| it.strip_prefix("http://")?.parse().ok());
    let listener: Option<SocketAddr> = http.next_back();
    if std::mem::replace(&mut form.listener, listener) != listener {
        form.places = Default::default();
        if let Some(listener) = listener {
            let mailer = workspace.mailer.clone();
            let find = move || Access::Reachable(listener, serve::reachable_at(listener));
            std::thread::spawn(move || mailer.send(find()));
        }
    }
    let now = Timestamp::now();
    match &form.pairing {
        Pairing::NotYet if listener.is_some() => {
            let code = form.told(access::new_code(logbook, form.role, now));
            form.pairing = code.map_or(Pairing::Void, |code| Pairing::Code(code, now));
        }
        Pairing::Code(_, made) if now >= *made + SignedDuration::from_mins(CODE_MINUTES) => {
            form.pairing = Pairing::Void;
        }
        _ => {}
    }
}
