//! The large button of a touch panel, which lights up, and rows of them.

use eframe::egui::{
    Align2, Color32, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, vec2,
};

use crate::app::{Message, Permit};
use crate::site::Lit;
use crate::ui::theme::{self, CORNER, Palette, ROW};
use crate::ui::view::View;
use crate::ui::widgets::Text;

pub(super) const GAP: f32 = 10.0;
/// The least size of anything that a finger is to hit.
pub(super) const TARGET: f32 = 44.0;
pub(super) const ROUNDING: u8 = 14;
const FONT_SIZE: f32 = 15.0;

#[derive(Clone, Copy)]
pub(super) struct Key<'a> {
    pub(super) name: &'a str,
    pub(super) lit: Lit,
    pub(super) may: Permit,
    /// Its colour while it is not lit.
    pub(super) ground: Color32,
}

/// The colours to write on a key in.
pub(super) struct Ink {
    pub(super) strong: Color32,
    pub(super) weak: Color32,
}

impl<'a> Key<'a> {
    pub(super) fn new(name: &'a str, ground: Color32) -> Self {
        Self {
            name,
            lit: Lit::No,
            may: Ok(()),
            ground,
        }
    }

    pub(super) fn lit(self, lit: Lit) -> Self {
        Self { lit, ..self }
    }

    pub(super) fn filled(self, is_filled: bool) -> Self {
        self.lit(if is_filled { Lit::Live } else { Lit::No })
    }

    /// Draws all but its words. A lit key is filled, and one that cannot be confirmed is outlined.
    pub(super) fn show(self, ui: &Ui, rect: Rect) -> (Response, Ink) {
        let palette = Palette::of(ui);
        let is_enabled = self.may.is_ok();
        // It keeps its place in the round of Tab while it waits, so that the focus is not lost.
        let response = ui.interact(rect, ui.make_persistent_id(self.name), Sense::click());
        let is_lit = self.lit != Lit::No;
        response.widget_info(|| WidgetInfo::selected(Role::Button, is_enabled, is_lit, self.name));
        let (mut fill, strong, weak) = match self.lit {
            Lit::Live => (palette.accent, palette.on_accent, palette.on_accent),
            Lit::LastRecalled | Lit::Likely => (palette.selected, palette.text, palette.weak),
            Lit::No => (self.ground, palette.text, palette.weak),
        };
        if is_enabled && response.is_pointer_button_down_on() {
            fill = fill.lerp_to_gamma(strong, 0.16);
        } else if is_enabled && response.hovered() {
            fill = fill.lerp_to_gamma(strong, 0.05);
        }
        let edge = match self.lit {
            Lit::LastRecalled | Lit::Likely => Stroke::new(1.5, palette.accent),
            Lit::Live | Lit::No => Stroke::NONE,
        };
        // What is lit stays legible while it cannot be pressed.
        let fade = if is_enabled || is_lit { 1.0 } else { 0.5 };
        let corner = if rect.height() > ROW {
            ROUNDING
        } else {
            CORNER
        };
        ui.painter().rect(
            rect,
            corner,
            fill.gamma_multiply(fade),
            edge,
            StrokeKind::Inside,
        );
        let ink = Ink {
            strong: strong.gamma_multiply(fade),
            weak: weak.gamma_multiply(fade),
        };
        match self.may {
            Ok(()) => (response, ink),
            Err(reason) => (response.on_hover_text(reason), ink),
        }
    }

    /// With `words` in its middle. Returns whether it was pressed.
    pub(super) fn button(self, ui: &Ui, rect: Rect, words: &str) -> bool {
        let (response, ink) = self.show(ui, rect);
        let font = match words.chars().count() {
            _ if rect.height() <= ROW => theme::BODY,
            1 => theme::bold(20.0),
            _ => theme::bold(FONT_SIZE),
        };
        let text = Text::new(words, ink.strong).font(font);
        text.paint(ui.painter(), rect.shrink(4.0), Align2::CENTER_CENTER);
        response.clicked() && self.may.is_ok()
    }

    /// A [`Self::button`] that sends `message`, or says why the gate would refuse that.
    pub(super) fn offer(
        self,
        ui: &Ui,
        view: View,
        rect: Rect,
        words: &str,
        message: impl Into<Message>,
    ) {
        let message = message.into();
        let may = self.may.and_then(|()| view.app.allows(&message));
        let key = Self { may, ..self };
        if key.button(ui, rect, words) {
            view.send(message);
        }
    }
}

/// The width of a key with these words.
pub(super) fn width_of(ui: &Ui, words: &str) -> f32 {
    let font = theme::bold(FONT_SIZE);
    let text = ui
        .painter()
        .layout_no_wrap(words.into(), font, Color32::WHITE);
    text.size().x.ceil() + 32.0
}

/// Takes the room for `count` keys, `columns` to a row, and gives the place of each.
pub(super) fn grid(ui: &mut Ui, count: usize, columns: usize, height: f32, gap: f32) -> Vec<Rect> {
    let columns = columns.max(1);
    let rows = count.div_ceil(columns) as f32;
    let size = vec2(ui.available_width(), (rows * (height + gap) - gap).max(0.0));
    let (whole, _) = ui.allocate_exact_size(size, Sense::hover());
    let step = vec2((size.x + gap) / columns as f32, height + gap);
    let place = |at: usize| {
        let offset = vec2((at % columns) as f32, (at / columns) as f32) * step;
        Rect::from_min_size(whole.min + offset, step - vec2(gap, gap))
    };
    (0..count).map(place).collect()
}

/// As many columns as fit, but no more than leave the rows evenly filled.
pub(super) fn columns(width: f32, count: usize, least_width: f32) -> usize {
    let most = (((width + GAP) / (least_width + GAP)) as usize).max(1);
    count.div_ceil(count.div_ceil(most).max(1)).max(1)
}

/// Takes a key of this width off the right end of `row`.
pub(super) fn cut_right(row: &mut Rect, width: f32) -> Rect {
    let key = row.with_min_x(row.right() - width);
    row.max.x = key.left() - GAP;
    key
}

pub(super) fn cut_left(row: &mut Rect, width: f32) -> Rect {
    let key = row.with_max_x(row.left() + width);
    row.min.x = key.right() + GAP;
    key
}
