//! What a phone or a control system asks of a site. It names walls and displays as people do, and
//! can travel to another program.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

use super::{Attention, Order, Refusal, Site};
use crate::model::{Power, Role};
use crate::project::{DisplayKey, WallKey, WallRef};

const LONGEST_HOLD: SignedDuration = SignedDuration::from_hours(366 * 24);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Request {
    /// Who asks, for the history.
    pub(crate) giver: String,
    pub(crate) wall: String,
    pub(crate) ask: Ask,
    /// After this, it is no longer wanted.
    pub(crate) deadline: Option<Timestamp>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Ask {
    /// Or a layout.
    Scene(String),
    Power(bool),
    Level(u8),
    Input(String),
    Volume(u8),
    Mute(bool),
    /// With no addressee, for every display of the wall.
    Key {
        name: String,
        to: Option<Addressee>,
    },
    Identify(Addressee),
    Hold(Timestamp),
    Resume,
}

/// One display of a wall.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Addressee {
    pub(crate) id: u8,
    /// Needed only where the wall has that ID on several links.
    pub(crate) link: Option<String>,
}

/// Why a request was not taken. Nothing was sent.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Rejection {
    /// It names something that the site does not have.
    #[error("{0}")]
    Unknown(String),
    #[error("{0}")]
    Invalid(String),
    /// It is never done from afar.
    #[error("{0}")]
    Forbidden(String),
    #[error("{0}")]
    NotNow(String),
    #[error("{0}")]
    TooMany(String),
}

impl Rejection {
    pub(super) fn unknown(cause: impl std::fmt::Display) -> Self {
        Self::Unknown(cause.to_string())
    }
}

impl From<Refusal> for Rejection {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::NoWall | Refusal::NoSuchName(_) => Self::unknown(refusal),
            Refusal::Blocked(_) | Refusal::NothingToSend => Self::NotNow(refusal.to_string()),
        }
    }
}

impl Addressee {
    fn find(&self, wall: WallRef) -> Result<DisplayKey, Rejection> {
        let mut keys = wall.keys_in_service();
        keys.retain(|key| key.id.get() == self.id);
        if let Some(typed) = &self.link {
            let links = wall.project.find_links(typed).map_err(Rejection::unknown)?;
            keys.retain(|key| links.iter().any(|link| link.key == key.link));
        }
        let name = wall.label();
        let id = self.id;
        match keys[..] {
            [key] => Ok(key),
            [] => Err(Rejection::Unknown(format!(
                "{name} has no such display {id} in service. Check the ID and the link."
            ))),
            _ => Err(Rejection::Invalid(format!(
                "{name} has a display {id} on several links. Add \"link\"."
            ))),
        }
    }
}

/// The order that gives a wall this value, if a model of its displays takes it.
fn set(wall: WallRef, role: Role, typed: &str) -> Result<Order, Rejection> {
    let lack = format!("No display of {} has {} to set.", wall.label(), role.name());
    let mut rejection = Rejection::Unknown(lack);
    let settings = wall.links().filter_map(|it| it.config.model.writable(role));
    for setting in settings {
        rejection = match setting.parse(typed) {
            Ok(value) => return Ok(Order::Set(role, value.to_string())),
            Err(error) if role == Role::Input => Rejection::unknown(error),
            Err(error) => Rejection::Invalid(error.to_string()),
        };
    }
    Err(rejection)
}

impl Site {
    /// An order begins at the next [`Self::advance`].
    pub(crate) fn serve(&mut self, request: Request) -> Result<(), Rejection> {
        let project = self.project.clone();
        let wall = project
            .find_wall(&request.wall)
            .map_err(Rejection::unknown)?;
        let now = self.now().time;
        if request.deadline.is_some_and(|deadline| deadline < now) {
            let cause = "That took too long to arrive, so it was not done. Try again.";
            return Err(Rejection::NotNow(cause.into()));
        }
        if self.attention == Attention::Busy {
            let cause = "Someone is working on the wall from the computer. Try again afterwards.";
            return Err(Rejection::NotNow(cause.into()));
        }
        let giver = request.giver.as_str();
        let order = match request.ask {
            Ask::Scene(name) => Order::Recall(name),
            Ask::Power(true) => Order::Power(Power::On),
            Ask::Power(false) => Order::Power(Power::Off),
            Ask::Level(level @ 0..=100) => Order::Level(level),
            Ask::Level(_) => return Err(Rejection::Invalid("A level is 0-100.".into())),
            Ask::Input(name) => set(wall, Role::Input, &name)?,
            Ask::Volume(volume) => set(wall, Role::Volume, &volume.to_string())?,
            Ask::Mute(is_on) => set(wall, Role::Mute, if is_on { "on" } else { "off" })?,
            Ask::Key { name, to } => {
                let only = to.map(|it| it.find(wall)).transpose()?;
                return self.queue_key(wall, &name, only, request.deadline);
            }
            Ask::Identify(display) => return self.identify(display.find(wall)?),
            Ask::Hold(until) => return self.hold_for(giver, wall.key, until),
            Ask::Resume => {
                self.resume(Some(giver), wall.key);
                return Ok(());
            }
        };
        Ok(self.order_for(giver, wall.key, order)?)
    }

    fn hold_for(&mut self, giver: &str, wall: WallKey, until: Timestamp) -> Result<(), Rejection> {
        let length = until.duration_since(self.now().time);
        if !length.is_positive() || length > LONGEST_HOLD {
            let cause = "A hold must end in the future, and within a year.";
            return Err(Rejection::NotNow(cause.into()));
        }
        self.hold(Some(giver), wall, until);
        Ok(())
    }
}
