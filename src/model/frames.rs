//! Turns settings, keys and actions into frames, and frames back into what they ask and answer.

use std::sync::Arc;

use super::setting::Wire;
use super::{Action, Code, Key, Kind, Model, Role, Setting, Tenths, TimeOfDay, Value};
use crate::protocol::{Address, Frame, SetId, ascii, binary};

const ASCII_KEY: ascii::Command = *b"RMT";

/// What a request asks of a display. `part` counts the frames of a value that takes several.
#[derive(Clone, Debug)]
pub(crate) enum Ask<'a> {
    Write {
        setting: &'a Arc<Setting>,
        part: usize,
        data: Vec<u8>,
    },
    Read {
        setting: &'a Arc<Setting>,
        part: usize,
    },
    Key(&'a Key),
    Action(&'a Action),
    ReadId,
    WriteId(Option<SetId>),
}

fn with_index(data: &[u8], index: u8) -> [u8; 4] {
    std::array::from_fn(|at| data.get(at).copied().unwrap_or(index))
}

impl Setting {
    /// The data bytes of `value`: one or two on binary models, three or four on ASCII ones.
    /// `None` if the wire cannot carry it.
    pub(crate) fn encode(&self, value: &Value) -> Option<Vec<u8>> {
        match (&self.kind, value) {
            (Kind::Choice(choices), _) => Some(
                match choices.iter().find(|choice| value.is(&choice.name))?.code {
                    Code::Byte(byte) => vec![byte],
                    Code::Letters(letters) => letters.to_vec(),
                },
            ),
            (Kind::Number(range), Value::Number(number)) => {
                let raw = u16::try_from(number.0 / range.step.0 + range.offset).ok()?;
                match self.wire {
                    Wire::Binary { .. } => Some(vec![u8::try_from(raw).ok()?]),
                    Wire::Ascii { .. } => Some(format!("{raw:00$}", range.digits).into_bytes())
                        .filter(|text| text.len() == range.digits),
                }
            }
            (Kind::Time { .. }, Value::Time(time)) => Some(
                [time.hour, time.minute]
                    .into_iter()
                    .chain(time.second)
                    .collect(),
            ),
            _ => None,
        }
    }

    /// The value that these data bytes stand for, or else the bytes as they came.
    pub(crate) fn decode(&self, data: &[u8]) -> Value {
        let is_binary = matches!(self.wire, Wire::Binary { .. });
        let known = match (&self.kind, data) {
            (Kind::Choice(choices), _) => choices
                .iter()
                .find(|choice| match choice.code {
                    Code::Byte(byte) => data == [byte],
                    Code::Letters(letters) => data == letters,
                })
                .map(|choice| Value::Name(choice.name.clone())),
            (Kind::Number(range), [first, ..]) => {
                let raw = if is_binary {
                    Some(i32::from(*first))
                } else {
                    ascii::digits(data)
                };
                raw.map(|raw| Value::Number(Tenths((raw - range.offset) * range.step.0)))
            }
            (Kind::Time { .. }, [hour, minute, second @ ..]) => {
                TimeOfDay::new(*hour, *minute, second.first().copied()).map(Value::Time)
            }
            _ => None,
        };
        known.unwrap_or_else(|| {
            Value::Unlisted(if is_binary {
                crate::protocol::hex::spell(data, "0x", " ")
            } else {
                ascii::printable(data)
            })
        })
    }

    /// The frames that write `value`; none if it cannot be written.
    pub(crate) fn write_frames(&self, to: Address, value: &Value) -> Vec<Frame> {
        let Some(data) = self.encode(value) else {
            return Vec::new();
        };
        match &self.wire {
            Wire::Binary { write, .. } => (write.iter().zip(data))
                .map(|(&command, value)| {
                    Frame::Binary(binary::Frame::Write {
                        id: to.number(),
                        command,
                        value,
                    })
                })
                .collect(),
            Wire::Ascii { write, index, .. } => {
                let data = with_index(&data, index.unwrap_or(b'0'));
                write
                    .iter()
                    .map(|&command| {
                        Frame::Ascii(ascii::Frame::new(to, command, ascii::WRITE, data))
                    })
                    .collect()
            }
        }
    }

    /// The frames that read it; none if it cannot be read.
    pub(crate) fn read_frames(&self, from: SetId) -> Vec<Frame> {
        match &self.wire {
            Wire::Binary { read, .. } => (read.iter())
                .map(|&(control, command)| {
                    Frame::Binary(binary::Frame::Read {
                        id: from.get(),
                        control,
                        command,
                    })
                })
                .collect(),
            Wire::Ascii { read, .. } => (read.iter())
                .map(|&(command, data)| {
                    Frame::Ascii(ascii::Frame::new(from.into(), command, ascii::READ, data))
                })
                .collect(),
        }
    }

    /// The data bytes that `frame` carries for this setting.
    pub(crate) fn data_in(&self, frame: Frame) -> Vec<u8> {
        match frame {
            Frame::Binary(binary::Frame::Value(value) | binary::Frame::Write { value, .. }) => {
                vec![value]
            }
            Frame::Binary(_) => Vec::new(),
            Frame::Ascii(frame) => {
                frame.data[..self.range().map_or(3, |range| range.digits)].to_vec()
            }
        }
    }

    /// The byte that its ASCII replies end in, where the manual fixes one.
    pub(crate) fn index(&self) -> Option<u8> {
        if let Wire::Ascii { index, .. } = self.wire {
            index
        } else {
            None
        }
    }

    fn asked_by(self: &Arc<Self>, frame: Frame) -> Option<Ask<'_>> {
        let write = |part| Ask::Write {
            setting: self,
            part,
            data: self.data_in(frame),
        };
        let read = |part| Ask::Read {
            setting: self,
            part,
        };
        match (&self.wire, frame) {
            (
                Wire::Binary { write: own, .. },
                Frame::Binary(binary::Frame::Write { command, .. }),
            ) => own.iter().position(|own| *own == command).map(write),
            (
                Wire::Binary { read: own, .. },
                Frame::Binary(binary::Frame::Read {
                    control, command, ..
                }),
            ) => own
                .iter()
                .position(|own| *own == (control, command))
                .map(read),
            (
                Wire::Ascii {
                    write: writes,
                    read: reads,
                    index,
                    ..
                },
                Frame::Ascii(frame),
            ) if index.is_none_or(|index| index == frame.data[3]) => match frame.mode {
                ascii::WRITE if *writes == Some(frame.command) => Some(write(0)),
                ascii::READ if reads.is_some_and(|(command, _)| command == frame.command) => {
                    Some(read(0))
                }
                _ => None,
            },
            _ => None,
        }
    }
}

impl Key {
    pub(crate) fn frame(&self, to: Address) -> Frame {
        match self.code {
            Code::Byte(code) => Frame::Binary(binary::Frame::Key {
                id: to.number(),
                code,
            }),
            Code::Letters(code) => Frame::Ascii(ascii::Frame::new(
                to,
                ASCII_KEY,
                ascii::WRITE,
                with_index(&code, b'0'),
            )),
        }
    }
}

impl Action {
    pub(crate) fn frame(&self, to: Address) -> Frame {
        Frame::Ascii(ascii::Frame::new(to, self.command, ascii::WRITE, self.data))
    }
}

impl Model {
    pub(crate) fn probe_frame(&self, id: SetId) -> Frame {
        // The loader makes sure that the probe is read with one frame.
        self.probe.read_frames(id)[0]
    }

    /// Another harmless read that the manual shows, for a display that ignores the probe.
    pub(crate) fn spare_probe_frame(&self, id: SetId) -> Option<Frame> {
        let roles = [Role::Input, Role::Power, Role::Volume, Role::Temperature];
        let mut reads = roles.into_iter().filter_map(|role| self.readable(role));
        let spare = reads.find(|it| it.name != self.probe.name && !it.read_is_a_guess)?;
        spare.read_frames(id).first().copied()
    }

    /// Whether `reply` carries the command of another read than `request`, as `TAS` does for `THS`.
    pub(crate) fn is_another_reads(&self, request: Frame, reply: Frame) -> bool {
        let (Frame::Ascii(asked), Frame::Ascii(got)) = (request, reply) else {
            return false;
        };
        let reads_it = |setting: &Arc<Setting>| matches!(setting.wire, Wire::Ascii { read: Some((command, _)), .. } if command == got.command);
        got.command != asked.command && self.settings.iter().any(reads_it)
    }

    /// Probes ID 0, which a binary display may have. It is also the wildcard.
    pub(crate) fn zero_probe_frame(&self) -> Option<Frame> {
        match self.probe_frame(SetId::FIRST) {
            Frame::Binary(binary::Frame::Read {
                control, command, ..
            }) => Some(Frame::Binary(binary::Frame::Read {
                id: 0,
                control,
                command,
            })),
            _ => None,
        }
    }

    /// Asks the only display on the cable for its ID. Binary models have no such frame.
    pub(crate) fn read_id_frame(&self) -> Option<Frame> {
        let Code::Letters(command) = self.set_id else {
            return None;
        };
        Some(Frame::Ascii(ascii::Frame::new(
            Address::Sole,
            command,
            ascii::READ,
            *b"0000",
        )))
    }

    /// Gives a display the ID `new`. ASCII models ignore `to`: whichever display hears it takes the ID.
    pub(crate) fn write_id_frame(&self, to: Address, new: SetId) -> Frame {
        match self.set_id {
            Code::Byte(command) => Frame::Binary(binary::Frame::Write {
                id: to.number(),
                command,
                value: new.get(),
            }),
            Code::Letters(command) => {
                let data = with_index(format!("{new:03}").as_bytes(), b'0');
                Frame::Ascii(ascii::Frame::new(
                    Address::Sole,
                    command,
                    ascii::WRITE,
                    data,
                ))
            }
        }
    }

    /// What `request` asks, if this model knows.
    pub(crate) fn interpret(&self, request: Frame) -> Option<Ask<'_>> {
        match (request, self.set_id) {
            (Frame::Binary(binary::Frame::Write { command, value, .. }), Code::Byte(own))
                if command == own =>
            {
                return Some(Ask::WriteId(SetId::new(value)));
            }
            (Frame::Ascii(frame), Code::Letters(own)) if frame.command == own => {
                return Some(if frame.mode == ascii::READ {
                    Ask::ReadId
                } else {
                    Ask::WriteId(id_in(frame))
                });
            }
            _ => {}
        }
        let to = request.address()?;
        (self
            .settings
            .iter()
            .find_map(|setting| setting.asked_by(request)))
        .or_else(|| {
            self.keys
                .iter()
                .find(|key| key.frame(to) == request)
                .map(|key| Ask::Key(key))
        })
        .or_else(|| {
            self.actions
                .iter()
                .find(|action| action.frame(to) == request)
                .map(|action| Ask::Action(action))
        })
    }

    /// Whether `reply` could be the answer to `request`. For a binary frame that is all that can be said.
    pub(crate) fn answers(&self, request: Frame, reply: Frame) -> bool {
        if !reply.is_reply() {
            return false;
        }
        let (asked, got) = match (request, reply) {
            (Frame::Binary(binary::Frame::Read { .. }), Frame::Binary(got)) => {
                return got != binary::Frame::Ack;
            }
            (Frame::Binary(_), Frame::Binary(_)) => return true,
            (Frame::Ascii(asked), Frame::Ascii(got)) => (asked, got),
            _ => return false,
        };
        let same_id = got.address() == asked.address();
        let same_command = got.command == asked.command;
        match self.interpret(request) {
            Some(Ask::ReadId | Ask::WriteId(_)) => {
                // It comes from the display's own ID, which may be 000.
                same_command && got.address().is_some_and(|from| from != Address::Sole)
            }
            Some(Ask::Action(action)) if action.resets => {
                same_command && (same_id || got.address() == Some(Address::Wildcard))
            }
            Some(Ask::Write { setting, .. } | Ask::Read { setting, .. }) => {
                let alias =
                    matches!(setting.wire, Wire::Ascii { reply, .. } if reply == Some(got.command));
                let same_index =
                    got.is_refusal() || setting.index().is_none_or(|index| index == got.data[3]);
                same_id && (same_command || alias) && same_index
            }
            Some(Ask::Key(_)) => {
                same_id && same_command && (got.is_refusal() || got.data[..3] == asked.data[..3])
            }
            _ => same_id && same_command,
        }
    }
}

/// The ID that the data of a Set ID frame spells.
fn id_in(frame: ascii::Frame) -> Option<SetId> {
    SetId::new(u8::try_from(ascii::digits(&frame.data[..3])?).ok()?)
}
