//! Says in words what a frame means, for the batch and the traffic log.

use super::{Ask, Kind, Model, Setting};
use crate::protocol::{Frame, binary};

impl Setting {
    /// The label of one frame's share of the value: binary models send a time in two.
    fn part_label(&self, part: usize) -> String {
        match self.kind {
            Kind::Time { seconds: false } => {
                format!("{} {}", self.label, ["hour", "minute"][part.min(1)])
            }
            _ => self.label.clone(),
        }
    }

    fn part_and_value(&self, part: usize, data: &[u8]) -> String {
        let value = match (&self.kind, data) {
            (Kind::Time { .. }, [byte]) => byte.to_string(),
            _ => self.show(&self.decode(data)),
        };
        format!("{} {value}", self.part_label(part))
    }
}

fn about(frame: Frame, what: &str) -> String {
    frame
        .address()
        .map_or_else(|| what.to_owned(), |address| format!("{address} · {what}"))
}

impl Model {
    /// `Display 2 · X position 2`.
    pub(crate) fn describe_request(&self, request: Frame) -> String {
        let what = match self.interpret(request) {
            Some(Ask::Write {
                setting,
                part,
                data,
            }) => setting.part_and_value(part, &data),
            Some(Ask::Read { setting, part }) => format!("{}?", setting.part_label(part)),
            Some(Ask::Key(key)) => format!("{} key", key.label),
            Some(Ask::Action(action)) => action.label.clone(),
            Some(Ask::ReadId) => "Set ID?".into(),
            Some(Ask::WriteId(Some(id))) => format!("Set ID {id}"),
            Some(Ask::WriteId(None)) | None => format!("not a command of {}", self.name),
        };
        about(request, &what)
    }

    /// What `reply` says in answer to `request`.
    pub(crate) fn describe_reply(&self, request: Frame, reply: Frame) -> String {
        let named = if reply.address().is_some() {
            reply
        } else {
            request
        };
        if reply.is_refusal() {
            return about(named, "refused");
        }
        let what = match (self.interpret(request), reply) {
            (Some(Ask::Read { setting, part }), _) => {
                format!(
                    "reports {}",
                    setting.part_and_value(part, &setting.data_in(reply))
                )
            }
            (Some(Ask::Write { setting, part, .. }), Frame::Ascii(_)) => {
                format!(
                    "acknowledged {}",
                    setting.part_and_value(part, &setting.data_in(reply))
                )
            }
            (Some(Ask::ReadId), _) => "reports its ID".into(),
            (None, Frame::Binary(binary::Frame::Value(value))) => format!("answered {value}"),
            (None, Frame::Ascii(frame)) => format!("answered {}", frame.text()),
            _ => "acknowledged".into(),
        };
        about(named, &what)
    }
}
