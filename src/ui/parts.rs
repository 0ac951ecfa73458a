//! F6 and F10, which move the focus from one part of the window to another.

use eframe::egui::{FocusDirection, Key, Modifiers, Ui};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Part {
    #[default]
    Menus,
    Sidebar,
    Tools,
    Wall,
    Inspector,
    Tabs,
    State,
    Scenes,
    Controls,
    Remote,
}

const DESIGN: [Part; 6] = [
    Part::Menus,
    Part::Sidebar,
    Part::Tools,
    Part::Wall,
    Part::Inspector,
    Part::Tabs,
];

const OPERATE: [Part; 5] = [
    Part::Menus,
    Part::State,
    Part::Scenes,
    Part::Controls,
    Part::Remote,
];

#[derive(Default)]
pub(super) struct Parts {
    last: Part,
    /// Only in the frame in which the key was pressed.
    is_jumping: bool,
}

impl Parts {
    pub(super) fn listen(&mut self, ui: &Ui, may_jump: bool, is_operating: bool) {
        let round: &[Part] = if is_operating { &OPERATE } else { &DESIGN };
        let pressed = |held, key| may_jump && ui.input_mut(|input| input.consume_key(held, key));
        let at = round
            .iter()
            .position(|part| *part == self.last)
            .unwrap_or(0);
        let keys = [
            (Modifiers::SHIFT, Key::F6, at + round.len() - 1),
            (Modifiers::NONE, Key::F6, at + 1),
            (Modifiers::NONE, Key::F10, 0),
        ];
        let to = keys.into_iter().find(|(held, key, _)| pressed(*held, *key));
        self.is_jumping = to.is_some();
        self.last = to.map_or(self.last, |(.., to)| round[to % round.len()]);
    }

    /// Called just before `part` is drawn. If it is the one jumped to, its first control gets the focus.
    pub(super) fn enter(&self, ui: &Ui, part: Part) {
        if self.is_jumping && self.last == part {
            ui.memory_mut(|memory| {
                memory.stop_text_input();
                memory.move_focus(FocusDirection::Next);
            });
            ui.request_repaint();
        }
    }
}
