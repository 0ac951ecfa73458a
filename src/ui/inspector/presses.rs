//! Who has the keyboard while the remote is on show, and its presses in the order that they came.
//!
//! A busy computer puts several into one frame. So they are taken from the frame's events before
//! any view is drawn, and not by each key as it is drawn.

use eframe::egui::{Event, FocusDirection, Id, Key, Memory, PointerButton, Popup, Pos2, Rect, Ui};

use super::keypad::{SHORTCUTS, shortcut};

/// A finger that has gone further than this has not tapped.
const TAP: f32 = 12.0;

pub(super) fn remote_id() -> Id {
    Id::unique("remote")
}

/// Where typing goes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Owner {
    #[default]
    Remote,
    /// One that Tab has reached. It has Enter and the arrows, and the remote keeps its letters.
    Control,
    Field,
    /// A menu, a dialog, or work on the wall.
    Elsewhere,
}

impl Owner {
    pub(super) fn now(ui: &Ui) -> Self {
        if Popup::is_any_open(ui) || ui.memory(Memory::top_modal_layer).is_some() {
            return Self::Elsewhere;
        }
        if ui.text_edit_focused() {
            return Self::Field;
        }
        match ui.memory(Memory::focused) {
            Some(id) if id != remote_id() && id != Id::unique("wall") => Self::Control,
            _ => Self::Remote,
        }
    }
}

/// The remote as the last frame left it.
pub(super) struct Shown {
    /// Each key that can be pressed, with as much of it as is in sight.
    pub(super) keys: Vec<(String, Rect)>,
    pub(super) owner: Owner,
    /// A key goes out when the finger lifts, so that a drag across it sends nothing.
    pub(super) waits_for_lift: bool,
}

#[derive(Default)]
pub(super) struct Presses {
    pub(super) before_click: Vec<String>,
    /// The click may have chosen another display, so these go out behind what it sends.
    pub(super) after_click: Vec<String>,
}

impl Shown {
    fn key_at(&self, point: Pos2) -> Option<&String> {
        let own = self.keys.iter().find(|(_, rect)| rect.contains(point));
        own.map(|(name, _)| name)
    }

    /// Takes the remote's keys out of the frame's events. `touch` is where the pointer went down.
    pub(super) fn take(&self, ui: &Ui, touch: &mut Option<Pos2>) -> Presses {
        let mut presses = Presses::default();
        let mut owner = self.owner;
        let mut has_clicked = false;
        let mut has_taken = false;
        let is_dragging = ui.input(|input| input.pointer.is_decidedly_dragging());
        // Gives the key that an event presses, and whether the event is used up.
        let mut hear = |event: &Event| match event {
            Event::PointerButton {
                pos,
                pressed,
                button: PointerButton::Primary,
                ..
            } => {
                has_clicked = true;
                owner = Owner::Remote;
                let from = std::mem::replace(touch, pressed.then_some(*pos));
                let is_tap = !pressed && from.is_some_and(|from| from.distance(*pos) <= TAP);
                let is_press = if self.waits_for_lift {
                    is_tap
                } else {
                    *pressed
                };
                (self.key_at(*pos).filter(|_| is_press), has_clicked, false)
            }
            Event::Key {
                key: Key::Tab,
                pressed: true,
                ..
            } => {
                owner = Owner::Control;
                (None, has_clicked, false)
            }
            // Escape in the middle of a drag gives that up.
            Event::Key {
                key,
                repeat,
                modifiers,
                pressed: true,
                ..
            } if modifiers.is_none()
                && SHORTCUTS.iter().any(|(_, own)| own == key)
                && !(is_dragging && *key == Key::Escape) =>
            {
                if owner == Owner::Control && is_letter(*key) {
                    owner = Owner::Remote;
                }
                let is_ours = owner == Owner::Remote;
                has_taken |= is_ours;
                // The remote repeats a key that is held at the line's pace, not at the system's.
                let own = self
                    .keys
                    .iter()
                    .find(|(name, _)| shortcut(name) == Some(*key));
                let name = own.filter(|_| is_ours && !repeat).map(|(name, _)| name);
                (name, has_clicked, is_ours)
            }
            _ => (None, has_clicked, false),
        };
        ui.input_mut(|input| {
            input.events.retain(|event| {
                let (name, is_late, is_used) = hear(event);
                if is_late {
                    presses.after_click.extend(name.cloned());
                } else {
                    presses.before_click.extend(name.cloned());
                }
                !is_used
            });
        });
        if has_taken && owner == Owner::Remote {
            ui.memory_mut(|memory| {
                memory.move_focus(FocusDirection::None);
                memory.request_focus(remote_id());
            });
        }
        presses
    }
}

pub(super) fn is_letter(key: Key) -> bool {
    matches!(key.name().as_bytes(), [letter] if letter.is_ascii_alphabetic())
}
