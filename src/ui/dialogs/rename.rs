//! Renaming many displays at once, with every new name on show before it is given.

use eframe::egui::{Align2, Button, Rect, RichText, ScrollArea, Ui, vec2};

use super::{answer, buttons, is_entered, title};
use crate::app::Edit;
use crate::project::DisplayKey;
use crate::project::naming::{Counting, Field, Naming};
use crate::site::Severity;
use crate::text::count;
use crate::ui::icon;
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::widgets::{self, Text};

const LABEL: f32 = 64.0;
const LINE: f32 = 22.0;
const MOST_LINES: usize = 6;

/// Returns whether Enter was pressed in a field.
fn form(ui: &mut Ui, naming: &mut Naming) -> bool {
    let mut is_submitted = false;
    let ways = ["By place", "In sequence"];
    let way = usize::from(naming.is_numbered());
    if let Some(at) = widgets::segments(ui, "", &ways, Some(way), Some(ui.available_width())) {
        naming.pattern = [Naming::BY_PLACE, Naming::IN_SEQUENCE][at].into();
    }
    ui.add_space(4.0);
    widgets::labelled(ui, "Name", LABEL, |ui| {
        let width = ui.available_width();
        let field = widgets::field(ui, "Pattern", &mut naming.pattern, "No name", width);
        is_submitted |= is_entered(&field);
        widgets::focus_first(&field);
    });
    widgets::labelled(ui, "Add", LABEL, |ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.spacing_mut().button_padding.x = 8.0;
        for field in Field::ALL {
            let button = ui.button(RichText::new(field.code()).small());
            if button.on_hover_text(field.meaning()).clicked() {
                naming.pattern.push_str(field.code());
            }
        }
    });
    let counting = ui.add_enabled_ui(naming.is_numbered(), |ui| {
        widgets::labelled(ui, "Count", LABEL, |ui| {
            let orders = [Counting::Rows, Counting::Columns, Counting::Ids];
            let labels = ["By rows", "By columns", "By ID"];
            let chosen = orders.iter().position(|it| *it == naming.counting);
            if let Some(at) = widgets::segments(ui, "Count", &labels, chosen, None) {
                naming.counting = orders[at];
            }
            ui.weak("from");
            let start = widgets::field(ui, "First number", &mut naming.start, "", 56.0);
            is_submitted |= is_entered(&start);
        });
    });
    let why = "Add {n} to the name first.";
    counting.response.on_disabled_hover_text(why);
    is_submitted
}

fn preview(ui: &mut Ui, view: View, names: &[(DisplayKey, String)]) {
    let palette = Palette::of(ui);
    widgets::list(ui, ScrollArea::vertical(), LINE, names.len(), |ui, at| {
        let (key, name) = &names[at];
        let before = view.project().display(*key).map_or("", |it| &it.name);
        let (tag, rest) = split(ui.max_rect(), 44.0);
        let (old, rest) = split(rest, 150.0);
        let (arrow, _) = split(rest, 24.0);
        let painter = ui.painter();
        let left = Align2::LEFT_CENTER;
        let bold = theme::bold(13.0);
        Text::new(view.tag(*key), palette.text)
            .font(bold)
            .paint(painter, tag, left);
        Text::new(or_none(before), palette.weak).paint(painter, old.shrink2(vec2(4.0, 0.0)), left);
        Text::new(icon::CHEVRON_RIGHT, palette.weak).paint(painter, arrow, left);
        ui.add_space(arrow.right() - tag.left());
        ui.add(eframe::egui::Label::new(or_none(name)).truncate());
    });
}

fn split(rect: Rect, width: f32) -> (Rect, Rect) {
    rect.split_left_right_at_x(rect.left() + width)
}

fn or_none(name: &str) -> &str {
    if name.is_empty() { "No name" } else { name }
}

pub(super) fn show(ui: &mut Ui, view: View, keys: &[DisplayKey], naming: &mut Naming) {
    title(ui, &format!("Rename {}", count(keys.len(), "display")));
    let mut is_submitted = form(ui, naming);
    let names = naming.names(view.project(), keys);
    ui.add_space(8.0);
    // Its height is fixed, so that the dialog holds still while a field is half typed.
    let height = keys.len().clamp(2, MOST_LINES) as f32 * LINE + 16.0;
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), height));
    ui.painter()
        .rect_filled(rect, theme::CORNER, Palette::of(ui).panel);
    let inside = eframe::egui::UiBuilder::new().max_rect(rect.shrink2(vec2(12.0, 8.0)));
    let mut inside = ui.new_child(inside);
    match &names {
        Ok(names) => preview(&mut inside, view, names),
        Err(error) => {
            widgets::status(&mut inside, Severity::Bad, error.to_string());
        }
    }
    buttons(ui, view, "Cancel", |ui| {
        let (button, may) = match names {
            Ok(_) => (widgets::primary(ui, "Rename"), Ok(())),
            Err(_) => (Button::new("Rename"), Err("Correct the name first.")),
        };
        is_submitted |= widgets::allowed(ui, may, button).clicked();
    });
    if is_submitted && let Ok(names) = names {
        answer(view, Edit::NameDisplays(names));
    }
}
