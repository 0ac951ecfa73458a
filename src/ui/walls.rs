//! The row of tabs that goes from wall to wall, and a wall's own menu.

use eframe::egui::{Button, Response, RichText, ScrollArea, Ui};

use super::designer::{Drag, Onto};
use super::theme::Palette;
use super::view::View;
use super::{icon, widgets};
use crate::app::{Command, Dialog, Message, Prompt, WallEdit};
use crate::project::{WallKey, WallRef};
use crate::site::Severity;

/// In letters. The tooltip has the rest of a name.
const LONGEST_TAB: usize = 24;

/// What can be done to `wall`, which need not be on show.
pub(super) fn menu(ui: &mut Ui, view: View, wall: WallRef) {
    let rename = Dialog::prompt(Prompt::NameWall(wall.key), &wall.name);
    view.item(ui, Command::RenameWall.label(), rename);
    view.item(
        ui,
        Command::DuplicateWall.label(),
        WallEdit::Duplicate(wall.key),
    );
    let walls = &wall.project.walls;
    let at = walls.iter().position(|it| it.key == wall.key).unwrap_or(0);
    let next = (at + 1 < walls.len()).then_some(at + 1);
    for (label, to, end) in [
        (
            "Move the wall earlier",
            at.checked_sub(1),
            "It is the first.",
        ),
        ("Move the wall later", next, "It is the last."),
    ] {
        match to {
            Some(to) => view.item(ui, label, WallEdit::Move(wall.key, to)),
            None => widgets::allowed(ui, Err(end), Button::new(label)),
        };
    }
    view.item(ui, Command::DeleteWall.label(), WallEdit::Delete(wall.key))
        .on_hover_text("Its displays become spares.");
}

/// Gives whatever stands for `wall` its menu, in Design.
pub(super) fn context_menu(response: &Response, view: View, wall: WallRef) {
    if !view.workspace.is_operating() {
        response.context_menu(|ui| {
            widgets::roomy(ui);
            menu(ui, view, wall);
        });
    }
}

/// The sign of a wall that needs a look.
pub(super) fn trouble(ui: &Ui, view: View, wall: WallRef) -> Option<RichText> {
    let live = view.live_of(wall);
    let severity = live.status().severity;
    // A wall in motion is odd for a moment.
    let least = if live.operation().is_some() {
        Severity::Bad
    } else {
        Severity::Warning
    };
    let sign = || RichText::new(icon::of(severity)).color(Palette::of(ui).status(severity));
    (severity >= least).then(sign)
}

fn tab(ui: &mut Ui, view: View, wall: Option<WallRef>) -> Response {
    let key = wall.map(|it| it.key);
    let name = wall.map_or(Command::Overview.label(), |it| it.wall.label());
    let mut short: String = name.chars().take(LONGEST_TAB).collect();
    let is_cut = short.len() < name.len();
    short.extend(is_cut.then_some('…'));
    let is_shown = view.wall_on_show() == key;
    let mut button = match wall.and_then(|wall| trouble(ui, view, wall)) {
        Some(sign) => Button::new((short, sign)),
        None => Button::new(short),
    };
    button = button.selected(is_shown).frame_when_inactive(is_shown);
    if is_shown {
        button = button.fill(Palette::of(ui).selected);
    }
    let tab = view.offer(ui, button, Message::ShowWall(key));
    let tab = tab.accessible_name(format!("Show {name}"));
    if is_cut { tab.on_hover_text(name) } else { tab }
}

#[derive(Default)]
pub(super) struct Switcher {
    /// The wall whose tab was last brought into sight, and the width that the tabs had then.
    followed: (Option<WallKey>, f32),
    /// The tabs do not all fit.
    overflows: bool,
}

impl Switcher {
    fn tabs(&mut self, ui: &mut Ui, view: View, drag: &mut Option<Drag>) {
        ui.spacing_mut().item_spacing.x = 4.0;
        tab(ui, view, None);
        let shown = view.wall_on_show();
        let now = (shown, ui.available_width());
        let has_changed = std::mem::replace(&mut self.followed, now) != now;
        ui.style_mut().always_scroll_the_only_direction = true;
        ui.spacing_mut().scroll.bar_width = 4.0;
        let area = ScrollArea::horizontal()
            .id_salt("wall tabs")
            .show(ui, |ui| {
                for wall in view.project().walls() {
                    let tab = ui.push_id(wall.key, |ui| tab(ui, view, Some(wall))).inner;
                    if tab.gained_focus() || has_changed && shown == Some(wall.key) {
                        tab.scroll_to_me(None);
                    }
                    Drag::catch(ui, tab.rect, Onto::Wall(wall.key), drag);
                    context_menu(&tab, view, wall);
                }
            });
        self.overflows = area.content_size.x > area.inner_rect.width() + 1.0;
    }

    pub(super) fn show(&mut self, ui: &mut Ui, view: View, drag: &mut Option<Drag>) {
        let overflows = self.overflows;
        let end = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            if !view.workspace.is_operating() {
                view.icon(ui, icon::PLUS, "Add a wall", Command::AddWall);
                if view.wall_on_show().is_some() {
                    let label = format!("More for the wall {}", view.wall().label());
                    widgets::icon_menu(ui, icon::MORE, &label, |ui| menu(ui, view, view.wall()));
                }
            }
            if overflows {
                widgets::icon_menu(ui, icon::CHEVRON_DOWN, "Go to a wall", |ui| {
                    list(ui, view, |wall| Message::ShowWall(Some(wall)));
                });
            }
        };
        widgets::row_ends(ui, |ui| self.tabs(ui, view, drag), end);
    }
}

/// An item of a menu for each wall.
pub(super) fn list(ui: &mut Ui, view: View, message: impl Fn(WallKey) -> Message) {
    widgets::scroll(ui, Some(320.0), |ui| {
        for wall in &view.project().walls {
            let is_shown = view.wall_on_show() == Some(wall.key);
            let tick = if is_shown { icon::CHECK } else { "" };
            let button = Button::new(wall.label()).right_text(tick);
            view.offer(ui, button, message(wall.key))
                .accessible_name(wall.label());
        }
    });
}
