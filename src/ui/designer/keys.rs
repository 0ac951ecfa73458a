//! Working the wall by keyboard: a cursor, and a display that it can pick up and put down.

use eframe::egui::{Key, Modifiers, Response};

use crate::app::activity::{Align, Ending, Map};
use crate::app::{Command, Dialog, Edit, Pick, Prompt, Select};
use crate::project::DisplayKey;
use crate::ui::view::Mode;
use crate::ui::view::View;
use crate::ui::widgets;
use crate::wall::Cell;

const ARROWS: [(Key, i8, i8); 4] = [
    (Key::ArrowLeft, -1, 0),
    (Key::ArrowRight, 1, 0),
    (Key::ArrowUp, 0, -1),
    (Key::ArrowDown, 0, 1),
];

pub(super) struct Keys {
    pub(super) cursor: Cell,
    pub(super) held: Option<DisplayKey>,
    /// The remote is on show, and has the keys.
    pub(super) are_lent: bool,
}

impl Default for Keys {
    fn default() -> Self {
        Self {
            cursor: Cell::FIRST,
            held: None,
            are_lent: false,
        }
    }
}

impl Keys {
    /// Returns whether the cursor moved.
    pub(super) fn listen(&mut self, canvas: &Response, view: View) -> bool {
        let size = view.wall().size;
        if !size.area().contains(self.cursor) {
            self.cursor = Cell::FIRST;
        }
        if !canvas.ctx.memory(|memory| memory.has_focus(canvas.id)) {
            self.held = None;
            return false;
        }
        widgets::hold_keys(canvas);
        if self.are_lent {
            self.held = None;
            return false;
        }
        let start = self.cursor;
        let shift = canvas.ctx.input(|input| input.modifiers.shift);
        let is_dragging = canvas.ctx.input(|input| input.pointer.primary_down());
        let presses = |key| {
            canvas
                .ctx
                .input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key))
        };
        for (x, y) in ARROWS
            .into_iter()
            .flat_map(|(key, x, y)| std::iter::repeat_n((x, y), presses(key)))
        {
            if matches!(view.mode(), Mode::Align(_)) {
                view.send(Align { x, y: -y });
            } else {
                self.cursor = self
                    .cursor
                    .moved(x.into(), y.into(), size)
                    .unwrap_or(self.cursor);
            }
        }
        let enter = presses(Key::Enter) + presses(Key::Space) > 0;
        // Escape in the middle of a drag is left for the drag, and gives up only that.
        let escape = !is_dragging && presses(Key::Escape) > 0;
        let here = view.design.cells.get(&self.cursor).copied();
        match (view.mode(), self.held) {
            (Mode::Align(_), _) if enter => view.send(Ending::Keep),
            (Mode::Design | Mode::Map(_), Some(_)) if escape => self.held = None,
            (Mode::Map(_), Some(key)) if enter => {
                view.send(Map::Move(key, self.cursor));
                self.held = None;
            }
            (Mode::Map(_), None) if enter && here.is_some() => self.held = here,
            (Mode::Align(_) | Mode::Map(_), _) if escape => view.send(Ending::GiveUp),
            (Mode::Map(_), _) if enter => view.send(Map::Click(self.cursor)),
            (Mode::Design, Some(key)) if enter => {
                view.send(Edit::Place(key, Some(self.cursor)));
                view.send(Select::Cell(self.cursor, Pick::Only));
                self.held = None;
            }
            (Mode::Design, None) if enter => self.held = here.or_else(|| next_to_place(view)),
            (Mode::Design, None) if escape => view.send(Select::Nothing),
            (Mode::Design, None) if self.cursor != start => {
                if shift
                    && view
                        .selected_area()
                        .is_none_or(|area| !area.contains(start))
                {
                    view.send(Select::Cell(start, Pick::Only));
                }
                view.send(Select::Cell(
                    self.cursor,
                    if shift { Pick::Extend } else { Pick::Only },
                ));
            }
            (Mode::Design, None) if presses(Key::Delete) + presses(Key::Backspace) > 0 => {
                let selected = view.workspace.selection.keys();
                view.send(Edit::Unplace(if selected.is_empty() {
                    here.into_iter().collect()
                } else {
                    selected
                }));
            }
            (Mode::Design, None) if presses(Key::F2) > 0 => {
                if view.workspace.selection.displays.len() > 1 {
                    view.send(Command::RenameMany);
                } else if let Some((key, display)) =
                    here.and_then(|key| Some((key, view.project().display(key)?)))
                {
                    view.send(Dialog::prompt(Prompt::NameDisplay(key), &display.name));
                }
            }
            _ => {}
        }
        self.cursor != start
    }
}

/// The first display in the tray.
fn next_to_place(view: View) -> Option<DisplayKey> {
    view.project()
        .displays()
        .find(|(_, display)| display.cell.is_none())
        .map(|(key, _)| key)
}
