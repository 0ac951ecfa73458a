//! F6 and F10, which move the focus from one part of the window to another.

use eframe::egui::{FocusDirection, Key, Modifiers, Ui};

use super::view::View;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Part {
    #[default]
    Menus,
    Walls,
    Sidebar,
    Tools,
    Wall,
    Inspector,
    Tabs,
    State,
    Scenes,
    Controls,
}

/// The parts that are on show, in the order that F6 visits them.
fn round(view: View) -> Vec<Part> {
    let is_operating = view.workspace.is_operating();
    let mut round = Vec::new();
    if view.workspace.staff.is_none() {
        round.push(Part::Menus);
        round.extend(view.project().has_several_walls().then_some(Part::Walls));
    }
    round.extend((!is_operating).then_some(Part::Sidebar));
    round.extend_from_slice(match view.wall_on_show() {
        _ if view.app.shows_schedule() => &[Part::Wall, Part::Inspector, Part::Tabs],
        None => &[Part::Scenes, Part::Wall],
        Some(_) if is_operating => &[Part::State, Part::Scenes, Part::Controls],
        Some(_) => &[Part::Tools, Part::Wall, Part::Inspector, Part::Tabs],
    });
    round
}

#[derive(Default)]
pub(super) struct Parts {
    last: Part,
    /// Only in the frame in which the key was pressed.
    is_jumping: bool,
}

impl Parts {
    pub(super) fn listen(&mut self, ui: &Ui, may_jump: bool, view: View) {
        let round = round(view);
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
