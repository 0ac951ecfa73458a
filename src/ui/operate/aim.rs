//! Operate's remote, with the row that says which display it works.

use eframe::egui::{Ui, vec2};

use super::key::{self, GAP, Key, TARGET};
use crate::app::{Command, Select};
use crate::project::DisplayKey;
use crate::ui::icon;
use crate::ui::inspector::Remote;
use crate::ui::theme::Palette;
use crate::ui::view::View;

/// Has the remote work that display, or else all.
pub(super) fn choose(view: View, remote: &mut Remote, display: Option<DisplayKey>) {
    // A key that comes later in this frame must not go by the old selection.
    remote.to_all = display.is_none();
    view.send(display.map_or(Select::Nothing, |key| Select::Displays(vec![key])));
}

/// The display after `chosen` in reading order, for the keyboard and for tiles too small to hit.
fn next(view: View, chosen: Option<DisplayKey>) -> Option<DisplayKey> {
    let places = view
        .wall()
        .in_service()
        .map(|(key, it)| (it.cell.map(|it| (it.row.0, it.column.0)), key));
    let mut places: Vec<_> = places.collect();
    places.sort_by_key(|(place, key)| (place.is_none(), *place, *key));
    let at = places.iter().position(|(_, key)| Some(*key) == chosen);
    let (_, key) = at.and_then(|at| places.get(at + 1)).or(places.first())?;
    Some(*key)
}

pub(super) fn show(ui: &mut Ui, view: View, remote: &mut Remote, height: f32) {
    let ground = Palette::of(ui).card;
    let chosen = view.workspace.selection.only();
    let mut row = key::grid(ui, 1, 1, TARGET, GAP)[0];
    let identify = format!("{}  Identify", icon::IDENTIFY);
    let place = key::cut_right(&mut row, key::width_of(ui, &identify));
    let width = (row.width() - GAP) / 2.0;
    let all = Key::new("All displays", ground).filled(chosen.is_none());
    if all.button(ui, key::cut_left(&mut row, width), all.name) {
        choose(view, remote, None);
    }
    let words = match chosen {
        Some(key) => format!("Display {}  {}", view.tag(key), icon::CHEVRON_RIGHT),
        None => "One display".into(),
    };
    if Key::new("Next display", ground)
        .filled(chosen.is_some())
        .button(ui, row, &words)
    {
        choose(view, remote, next(view, chosen));
    }
    Key::new("Identify", ground).offer(ui, view, place, &identify, Command::Identify);
    ui.add_space(GAP - ui.spacing().item_spacing.y);
    remote.show_large(ui, view, vec2(ui.available_width(), height - TARGET - GAP));
}
