//! The large button of a touch panel, which lights up, and rows of them.

use eframe::egui::{
    Color32, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, WidgetInfo, vec2,
};

use crate::app::Permit;
use crate::site::Lit;
use crate::ui::icon;
use crate::ui::theme::{CORNER, Palette};

pub(super) const GAP: f32 = 8.0;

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

impl Key<'_> {
    /// Draws all but its words. A lit key is filled, and one that cannot be confirmed is outlined.
    pub(super) fn show(self, ui: &mut Ui, rect: Rect) -> (Response, Ink) {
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
            fill = fill.lerp_to_gamma(strong, 0.07);
        }
        let edge = match self.lit {
            Lit::LastRecalled | Lit::Likely => Stroke::new(1.5, palette.accent),
            Lit::Live | Lit::No => Stroke::NONE,
        };
        // What is lit stays legible while it cannot be pressed.
        let fade = if is_enabled || is_lit { 1.0 } else { 0.5 };
        let fill = fill.gamma_multiply(fade);
        ui.painter()
            .rect(rect, CORNER, fill, edge, StrokeKind::Inside);
        let ink = Ink {
            strong: strong.gamma_multiply(fade),
            weak: weak.gamma_multiply(fade),
        };
        match self.may {
            Ok(()) => (response, ink),
            Err(reason) => (response.on_hover_text(reason), ink),
        }
    }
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

/// What a scene's key says of its light. `is_goal` while a wall is on its way to it.
pub(super) fn caption(lit: Lit, is_goal: bool) -> String {
    match lit {
        Lit::LastRecalled if is_goal => format!("{}  Recalling…", icon::BUSY),
        Lit::LastRecalled => format!("{}  Last recalled", icon::HISTORY),
        Lit::Live => format!("{}  Live", icon::CHECK),
        Lit::Likely => format!("{}  Likely", icon::UNKNOWN),
        Lit::No => String::new(),
    }
}
