//! Rows, lists and scrolling.

use eframe::egui::{
    Align, Align2, Layout, Rect, ScrollArea, Sense, TextStyle, Ui, UiBuilder, vec2,
};

use super::Text;
use crate::ui::theme::{Palette, ROW};

/// A row with a label of this width, and controls after it.
pub(in crate::ui) fn labelled<T>(
    ui: &mut Ui,
    label: &str,
    width: f32,
    controls: impl FnOnce(&mut Ui) -> T,
) -> T {
    let row = ui.horizontal(|ui| {
        let (rect, _) = ui.allocate_exact_size(vec2(width, ROW), Sense::hover());
        Text::new(label, Palette::of(ui).weak).paint(ui.painter(), rect, Align2::LEFT_CENTER);
        controls(ui)
    });
    row.inner
}

/// A row whose right end is filled from the right. The left end gets what remains.
pub(in crate::ui) fn row_ends(
    ui: &mut Ui,
    left: impl FnOnce(&mut Ui),
    right: impl FnOnce(&mut Ui),
) {
    // Tab goes in the order of drawing, so the left comes first, by the right's last width.
    let row = Rect::from_min_size(ui.cursor().min, vec2(ui.available_width(), ROW));
    let id = ui.next_auto_id();
    let taken: f32 = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let rest = row.with_max_x((row.right() - taken - 8.0).max(row.left()));
    let mut start = ui.new_child(
        UiBuilder::new()
            .max_rect(rest)
            .layout(Layout::left_to_right(Align::Center)),
    );
    left(&mut start);
    let mut end = ui.new_child(
        UiBuilder::new()
            .max_rect(row)
            .layout(Layout::right_to_left(Align::Center)),
    );
    right(&mut end);
    let width = row.right() - end.min_rect().left();
    if (width - taken).abs() > 0.5 {
        ui.data_mut(|data| data.insert_temp(id, width));
        ui.request_discard("the end of a row changed its width");
        ui.request_repaint();
    }
    ui.advance_cursor_after_rect(row.with_max_y(start.min_rect().bottom().max(row.bottom())));
}

/// Brings the control that has just got the focus into sight, if it is one of `ui`'s.
pub(in crate::ui) fn follow_focus(ui: &Ui) {
    let focused = super::focus::focused(ui);
    let is_ours = |rect: Rect| ui.min_rect().expand(1.0).contains_rect(rect);
    if let Some(own) = focused
        .filter(|own| own.gained_focus() && own.layer_id == ui.layer_id() && is_ours(own.rect))
    {
        ui.scroll_to_rect(own.rect.expand2(vec2(0.0, ROW)), None);
    }
}

/// Scrolls `contents` in all the height that is left, or in at most `height`.
pub(in crate::ui) fn scroll(ui: &mut Ui, height: Option<f32>, contents: impl FnOnce(&mut Ui)) {
    let area = ScrollArea::vertical().auto_shrink(height.is_some());
    let area = height.map_or(area.clone(), |height| {
        area.max_height(height).min_scrolled_height(height)
    });
    area.show(ui, |ui| {
        contents(ui);
        follow_focus(ui);
    });
}

/// A list of which only the rows in sight are made. Each gets a `Ui` of its own size.
pub(in crate::ui) fn list(
    ui: &mut Ui,
    area: ScrollArea,
    height: f32,
    rows: usize,
    mut row: impl FnMut(&mut Ui, usize),
) {
    ui.spacing_mut().item_spacing.y = 0.0;
    area.auto_shrink(false)
        .min_scrolled_height(0.0)
        .show_rows(ui, height, rows, |ui, in_sight| {
            for at in in_sight {
                let rect = Rect::from_min_size(ui.cursor().min, vec2(ui.available_width(), height));
                let builder = UiBuilder::new()
                    .max_rect(rect)
                    .layout(Layout::left_to_right(Align::Center));
                row(
                    &mut ui.new_child(builder.scope_id(ui.make_persistent_id(at))),
                    at,
                );
                ui.advance_cursor_after_rect(rect);
            }
            follow_focus(ui);
        });
}

/// A list whose rows are as high as their words, in at most `height`. Only the rows in sight are
/// made, so one that has not been seen yet counts as a single line.
pub(in crate::ui) fn wrapping_list(
    ui: &mut Ui,
    height: f32,
    rows: usize,
    mut row: impl FnMut(&mut Ui, usize),
) {
    const BETWEEN: f32 = 6.0;
    const SCROLL_BAR: f32 = 12.0;
    let id = ui.make_persistent_id("heights");
    let line = ui.text_style_height(&TextStyle::Body) + BETWEEN;
    let mut heights: Vec<f32> = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_default();
    heights.resize(rows, line);
    let expected: f32 = heights.iter().sum();
    let area = ScrollArea::vertical()
        .auto_shrink([false, true])
        .max_height(height)
        .min_scrolled_height(height);
    area.show_viewport(ui, |ui, in_sight| {
        let origin = ui.cursor().min;
        let width = ui.available_width() - SCROLL_BAR;
        let mut top = 0.0;
        for (at, own) in heights.iter_mut().enumerate() {
            if top <= in_sight.top() + height && top + *own >= in_sight.top() {
                let builder = UiBuilder::new()
                    .max_rect(Rect::from_min_size(
                        origin + vec2(0.0, top),
                        vec2(width, 0.0),
                    ))
                    .layout(Layout::left_to_right(Align::Min))
                    .scope_id(ui.make_persistent_id(at));
                let mut child = ui.new_child(builder);
                row(&mut child, at);
                *own = child.min_rect().height() + BETWEEN;
            }
            top += *own;
        }
        ui.allocate_space(vec2(width, top));
        if (top - expected).abs() > 0.5 {
            ui.request_repaint();
        }
    });
    ui.data_mut(|data| data.insert_temp(id, heights));
}

/// Gives the controls in `contents` an identity that does not depend on what stands before them.
/// Without it, a line that appears above would hand a drag or a click on to a neighbour.
pub(in crate::ui) fn keyed<T>(ui: &mut Ui, key: &str, contents: impl FnOnce(&mut Ui) -> T) -> T {
    ui.scope_builder(
        UiBuilder::new().scope_id(ui.make_persistent_id(key)),
        contents,
    )
    .inner
}
