//! Choosing a test pattern, and where it goes.

use eframe::egui::{Button, Rect, Sense, Ui, vec2};

use super::{answer, buttons, title};
use crate::app::{FileMessage, Message, PathUse};
use crate::export::{Pattern, Screen};
use crate::ui::patterns::{Patterns, screen};
use crate::ui::theme::ROW;
use crate::ui::view::View;
use crate::ui::widgets;

fn choices(ui: &mut Ui, chosen: &mut Pattern) {
    ui.spacing_mut().item_spacing.y = 2.0;
    for pattern in Pattern::ALL {
        let button = Button::selectable(pattern == *chosen, pattern.label()).right_text("");
        let response = ui.add(button.min_size(vec2(136.0, ROW)));
        if response.accessible_name(pattern.label()).clicked() {
            *chosen = pattern;
        }
    }
}

fn preview(ui: &mut Ui, screen: &Screen, patterns: &mut Patterns) {
    let size = screen.size;
    let (room, _) = ui.allocate_exact_size(vec2(ui.available_width(), 228.0), Sense::hover());
    let shape = vec2(16.0 * f32::from(size.columns), 9.0 * f32::from(size.rows));
    let rect = Rect::from_center_size(room.center(), shape * (room.size() / shape).min_elem());
    patterns.preview.paint(ui, screen, patterns.chosen, rect);
    let text = format!(
        "Made for a picture of {size} displays. In a layout of several pictures, select a display to \
         choose its picture."
    );
    widgets::weak(ui, text);
}

pub(super) fn show(ui: &mut Ui, view: View, patterns: &mut Patterns) {
    let screen = screen(view);
    title(ui, "Test patterns");
    ui.horizontal_top(|ui| {
        ui.vertical(|ui| choices(ui, &mut patterns.chosen));
        ui.vertical(|ui| preview(ui, &screen, patterns));
    });
    buttons(ui, view, "Close", |ui| {
        let show = ui.add(widgets::primary(ui, "Show in a window"));
        widgets::focus_first(&show);
        if show.clicked() {
            patterns.open_window();
            view.send(Message::Dialog(None));
        }
        if !view.workspace.links.demos.is_empty() && ui.button("Show on the demo wall").clicked() {
            patterns.on_demo = Some(patterns.chosen);
            view.send(Message::Dialog(None));
        }
        widgets::dropdown(ui, "Export as PNG", 0.0, |ui| {
            for size in [[1920, 1080], [3840, 2160]] {
                if ui.button(format!("{} × {}…", size[0], size[1])).clicked() {
                    ui.close();
                    answer(
                        view,
                        FileMessage::Pick(PathUse::Png(patterns.chosen, screen.clone(), size)),
                    );
                }
            }
        });
    });
}
