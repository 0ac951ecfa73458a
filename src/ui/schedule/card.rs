//! A row of the left side: an icon, two lines of words, and a menu.

use eframe::egui::{Align2, FontId, Rect, Response, Role, Sense, Ui, UiBuilder, WidgetInfo, vec2};

use crate::ui::icon;
use crate::ui::theme::{self, CORNER, Palette, ROW};
use crate::ui::widgets::{self, Text};

const HEIGHT: f32 = 46.0;

pub(super) struct Card<'a> {
    pub(super) glyph: &'a str,
    pub(super) title: &'a str,
    pub(super) detail: &'a str,
    /// After the title, such as a scene's key.
    pub(super) badge: Option<String>,
    pub(super) is_chosen: bool,
}

impl Card<'_> {
    /// `verb` says what a click does, for a screen reader.
    pub(super) fn show(self, ui: &mut Ui, verb: &str, menu: Option<&dyn Fn(&mut Ui)>) -> Response {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::click());
        let name = || format!("{verb} {}", self.title);
        response.widget_info(|| WidgetInfo::selected(Role::Button, true, self.is_chosen, name()));
        let (palette, painter) = (Palette::of(ui), ui.painter());
        let fill = match (self.is_chosen, response.hovered()) {
            (true, _) => palette.selected,
            (false, true) => palette.control,
            (false, false) if ui.visuals().dark_mode => palette.card,
            (false, false) => palette.canvas,
        };
        painter.rect_filled(rect, CORNER, fill);
        let (sign, words) = rect.split_left_right_at_x(rect.left() + 38.0);
        Text::new(self.glyph, palette.text)
            .font(FontId::proportional(17.0))
            .paint(painter, sign, Align2::CENTER_CENTER);
        let words = words
            .shrink2(vec2(0.0, 6.0))
            .with_max_x(rect.right() - ROW - 2.0);
        let room = words.with_max_x(words.right() - if self.badge.is_some() { 24.0 } else { 0.0 });
        let title = Text::new(self.title, palette.text)
            .font(theme::bold(13.0))
            .paint(painter, room, Align2::LEFT_TOP);
        if let Some(badge) = self.badge {
            let cap = Rect::from_min_size(title.right_top() + vec2(6.0, 0.0), vec2(16.0, 16.0));
            painter.rect_filled(cap, 4, palette.hover);
            Text::new(badge, palette.text)
                .font(FontId::proportional(11.0))
                .paint(painter, cap, Align2::CENTER_CENTER);
        }
        let detail = Text::new(self.detail, palette.weak)
            .font(theme::SMALL)
            .paint(painter, words, Align2::LEFT_BOTTOM);
        if let Some(menu) = menu {
            let corner =
                Align2::RIGHT_CENTER.align_size_within_rect(vec2(ROW, ROW), rect.shrink(2.0));
            let mut corner = ui.new_child(
                UiBuilder::new()
                    .max_rect(corner)
                    .scope_id(response.id.with("more")),
            );
            widgets::icon_menu(
                &mut corner,
                icon::MORE,
                &format!("More for {}", self.title),
                menu,
            );
        }
        if detail.right() > words.right() - 12.0 {
            return response.on_hover_text(self.detail);
        }
        response
    }
}

/// An item that moves a row up and one that moves it down. `swap` is given the upper of the two.
pub(super) fn move_items(
    ui: &mut Ui,
    at: usize,
    count: usize,
    swap: impl Fn(&mut Ui, &str, usize),
) {
    for (label, upper, end) in [
        ("Move up", at.checked_sub(1), "It is the first."),
        (
            "Move down",
            (at + 1 < count).then_some(at),
            "It is the last.",
        ),
    ] {
        match upper {
            Some(upper) => swap(ui, label, upper),
            None => drop(widgets::allowed(
                ui,
                Err(end),
                eframe::egui::Button::new(label),
            )),
        }
    }
}
