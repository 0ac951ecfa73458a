//! All that staff may do. A message that is not named here is refused, and so is any that is
//! added later.

use super::{Staff, StaffControl, Staffing};
use crate::app::activity::Start;
use crate::app::gate::need;
use crate::app::{
    Charge, LinkMessage, Message, OfferedKey, Operate, Permit, Remote, Select, Workspace,
};
use crate::model::Role;
use crate::project::Recallable;
use crate::site::Order;

impl Staff {
    fn may_start(&self, workspace: &Workspace, start: &Start) -> bool {
        match start {
            Start::SharedScene(_) => true,
            Start::Order(wall, Order::Recall(name)) => {
                let wall = workspace.project().wall(*wall);
                let is_layout =
                    wall.is_some_and(|it| matches!(it.recallable(name), Ok(Recallable::Layout(_))));
                !is_layout || self.shows(StaffControl::Layouts)
            }
            Start::Order(_, Order::Power(_)) => self.shows(StaffControl::Power),
            _ => false,
        }
    }

    fn may_set(&self, role: Role) -> bool {
        self.shows(match role {
            Role::Dimming => StaffControl::Level,
            Role::Input => StaffControl::Input,
            Role::Volume | Role::Mute => StaffControl::Sound,
            _ => return false,
        })
    }

    fn may_press(&self, workspace: &Workspace, name: &str) -> bool {
        let keys = OfferedKey::among(workspace.project(), &workspace.wall().keys_in_service());
        let key = keys.into_iter().find(|it| it.key.name == name);
        self.shows(StaffControl::Remote) && key.is_none_or(OfferedKey::is_for_daily_use)
    }

    /// Whether `message` is an order that staff may give, and so may be asked to confirm.
    pub(super) fn allows_answer(&self, workspace: &Workspace, message: &Message) -> bool {
        match message {
            Message::Answer(_, message) => self.allows_answer(workspace, message),
            Message::Start(start) | Message::Operate(Operate::Press(start)) => {
                self.may_start(workspace, start)
            }
            Message::Operate(Operate::Hold(..) | Operate::Resume { .. }) => {
                self.shows(StaffControl::Hold)
            }
            _ => false,
        }
    }

    pub(in crate::app) fn allows(&self, workspace: &Workspace, message: &Message) -> Permit {
        let is_allowed = match message {
            Message::Direct(direct) => direct.to_all && self.may_set(direct.adjustment.role()),
            Message::Remote(Remote::Key { name, .. }) => self.may_press(workspace, name),
            Message::Identify(_) | Message::Select(Select::Displays(_) | Select::Nothing) => {
                self.shows(StaffControl::Remote)
            }
            // What a command stands for comes through here in its turn.
            Message::Command(_)
            | Message::Staff(Staffing::AskToLeave | Staffing::Stay | Staffing::Leave(_))
            | Message::ShowWall(_)
            | Message::Operate(Operate::InSight)
            | Message::Dialog(None)
            | Message::Typing(_) | Message::TrafficInSight(false) | Message::Charge(Charge::Take)
            | Message::Link(
    LinkMessage::ConnectAll
    // These come from threads, and only leave a question for the technician.
    | LinkMessage::Ports(_) | LinkMessage::AskPort(..) | LinkMessage::PortMissing(..),
) => true,
            _ => self.allows_answer(workspace, message),
        };
        need(is_allowed, "The staff panel does not do that.")
    }
}
