//! The keys that give commands from anywhere in the window.

use eframe::egui::{Event, Key, KeyboardShortcut, Modifiers, Ui};

use super::view::View;
use crate::app::Command;

const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// One with Shift comes before its twin without, which would match too.
pub(super) const ALL: [(Command, Modifiers, Key); 24] = [
    (Command::New, CTRL, Key::N),
    (Command::Open, CTRL, Key::O),
    (Command::SaveAs, CTRL_SHIFT, Key::S),
    (Command::Save, CTRL, Key::S),
    (Command::Redo, CTRL, Key::Y),
    (Command::Redo, CTRL_SHIFT, Key::Z),
    (Command::Undo, CTRL, Key::Z),
    (Command::SelectAll, CTRL, Key::A),
    (Command::AddLink, CTRL, Key::L),
    (Command::ConnectAll, CTRL, Key::K),
    (Command::Apply, CTRL_SHIFT, Key::Enter),
    (Command::ApplyNeeded, CTRL, Key::Enter),
    (Command::Split, CTRL_SHIFT, Key::J),
    (Command::Join, CTRL, Key::J),
    (Command::UseCells, CTRL_SHIFT, Key::E),
    (Command::LeaveEmpty, CTRL, Key::E),
    (Command::Identify, CTRL, Key::I),
    (Command::Design, CTRL, Key::Num1),
    (Command::Operate, CTRL, Key::Num2),
    (Command::Overview, CTRL, Key::Num3),
    (Command::NextWall, CTRL, Key::PageDown),
    (Command::PreviousWall, CTRL, Key::PageUp),
    (Command::Shortcuts, Modifiers::NONE, Key::F1),
    (Command::Quit, CTRL, Key::Q),
];

pub(super) fn of(command: Command) -> Option<KeyboardShortcut> {
    ALL.iter()
        .find(|(own, ..)| *own == command)
        .map(|(_, held, key)| KeyboardShortcut::new(*held, *key))
}

/// In Operate only these are heard, so that no stray key sends the design. The gate answers Undo.
fn is_for_operating(command: Command) -> bool {
    matches!(
        command,
        Command::New
            | Command::Open
            | Command::Save
            | Command::SaveAs
            | Command::Undo
            | Command::Redo
            | Command::ConnectAll
            | Command::Design
            | Command::Operate
            | Command::Shortcuts
            | Command::Quit
    )
}

pub(super) fn goes_to_a_wall(command: Command) -> bool {
    matches!(
        command,
        Command::Overview | Command::NextWall | Command::PreviousWall
    )
}

/// Every press counts, in the order that they came.
pub(super) fn listen(ui: &Ui, view: View) {
    let is_typing = ui.text_edit_focused();
    let is_holding = ui.input(|it| it.pointer.any_down());
    let is_heard = |command| {
        if goes_to_a_wall(command) {
            // A value that is half typed, or a slider that is held, would land on the next wall.
            return view.project().has_several_walls() && !is_typing && !is_holding;
        }
        let is_for_text =
            is_typing && matches!(command, Command::Undo | Command::Redo | Command::SelectAll);
        !is_for_text
            && (!(view.workspace.is_operating() || view.app.shows_schedule())
                || is_for_operating(command))
    };
    ui.input_mut(|input| {
        input.events.retain(|event| {
            let Event::Key {
                key,
                modifiers,
                repeat,
                pressed: true,
                ..
            } = event
            else {
                return true;
            };
            let found = ALL
                .iter()
                .find(|(_, held, own)| own == key && modifiers.matches_logically(*held));
            let Some((command, ..)) = found.filter(|(command, ..)| is_heard(*command)) else {
                return true;
            };
            // A key that is held down goes at the pace of the work, and leaves no backlog.
            if !repeat || view.app.current().is_none() {
                view.send(*command);
            }
            false
        });
    });
}
