//! The large buttons for scenes and layouts, of one wall or of all.

use eframe::egui::{Align2, Rect, Ui, Vec2, pos2, vec2};

use super::key::{self, GAP, Key};
use super::outlook::{Recall, Sign};
use super::picture;
use crate::app::Operate;
use crate::site::Lit;
use crate::ui::icon;
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::widgets::Text;

const LEAST_WIDTH: f32 = 164.0;
pub(super) const LEAST_HEIGHT: f32 = 96.0;
const PADDING: f32 = 14.0;

/// What a button says of its light.
fn caption(lit: Lit, is_goal: bool) -> String {
    match lit {
        _ if is_goal => format!("{}  Recalling…", icon::BUSY),
        Lit::LastRecalled => format!("{}  Last recalled", icon::HISTORY),
        Lit::Live => format!("{}  Live", icon::CHECK),
        Lit::Likely => format!("{}  Likely", icon::UNKNOWN),
        Lit::No => String::new(),
    }
}

fn button(ui: &Ui, view: View, rect: Rect, recall: &Recall) {
    let palette = Palette::of(ui);
    let press = Operate::Press(recall.start.clone());
    let is_goal = recall.progress.is_some();
    let key = Key {
        name: &format!("Recall {}", recall.name),
        lit: if is_goal {
            Lit::LastRecalled
        } else {
            recall.lit
        },
        may: view.allows(press.clone()),
        ground: palette.card,
    };
    let (response, ink) = key.show(ui, rect);
    let painter = ui.painter();
    let inside = rect.shrink(PADDING);
    let is_tall = rect.height() >= 128.0;
    let badge_width = if is_tall { 48.0 } else { 32.0 };
    let mut top = inside.with_max_y(inside.top() + badge_width);
    let sign = key::cut_left(&mut top, badge_width);
    match recall.sign {
        Sign::Icon(icon) => {
            let colour = if key.lit == Lit::Live || key.may.is_err() {
                ink.strong
            } else {
                palette.accent
            };
            if is_tall {
                painter.circle_filled(
                    sign.center(),
                    badge_width / 2.0,
                    colour.gamma_multiply(0.14),
                );
            }
            let icon = Text::new(icon, colour).font(theme::bold(24.0));
            icon.paint(painter, sign, Align2::CENTER_CENTER);
        }
        Sign::Plan(at) => {
            if let Some(layout) = view.wall().layouts.get(at) {
                picture::plan(ui, view.wall(), layout, sign.min, ink.weak);
            }
        }
    }
    let small = |words: &str, colour| Text::new(words, colour).font(theme::SMALL);
    let caption = Text::new(caption(key.lit, is_goal), ink.strong).font(theme::bold(12.0));
    caption.paint(painter, top, Align2::RIGHT_TOP);
    let mut remainder = inside;
    if let Some(shortcut) = recall.key.filter(|_| view.workspace.staff.is_none()) {
        let badge = Align2::RIGHT_BOTTOM.align_size_within_rect(Vec2::splat(18.0), inside);
        painter.rect_filled(badge, 4, ink.weak.gamma_multiply(0.16));
        small(shortcut.name(), ink.weak).paint(painter, badge, Align2::CENTER_CENTER);
        remainder.max.x = badge.left() - 4.0;
    }
    if !recall.about.is_empty() {
        remainder.max.y = small(&recall.about, ink.weak)
            .paint(painter, remainder, Align2::LEFT_BOTTOM)
            .top();
    }
    let name =
        Text::new(&recall.name, ink.strong).font(theme::bold(if is_tall { 20.0 } else { 17.0 }));
    name.paint(painter, remainder, Align2::LEFT_BOTTOM);
    if let Some(share) = recall.progress {
        let start = pos2(inside.left(), rect.bottom() - 9.0);
        let size = vec2(inside.width() * share.clamp(0.0, 1.0), 3.0);
        painter.rect_filled(Rect::from_min_size(start, size), 2, palette.accent);
    }
    if key.may.is_ok() {
        view.on_click(&response, press);
        if view.workspace.staff.is_none() && recall.name.len().max(recall.about.len()) > 14 {
            response.on_hover_text(format!("{}\n{}", recall.name, recall.about).trim_end());
        }
    }
}

/// They grow to fill `height`.
pub(super) fn show(ui: &mut Ui, view: View, recalls: &[Recall], height: f32) {
    let width = ui.available_width();
    let mut columns = key::columns(width, recalls.len(), LEAST_WIDTH);
    let each =
        |columns: usize| (height + GAP) / recalls.len().div_ceil(columns).max(1) as f32 - GAP;
    // Where there is height to spare, two rows fill it better than one.
    if columns > 3 && columns == recalls.len() && each(columns.div_ceil(2)) >= LEAST_HEIGHT {
        columns = columns.div_ceil(2);
    }
    let height = each(columns).clamp(LEAST_HEIGHT, 208.0).floor();
    // A last row that is short is spread, so that it leaves no hole.
    for row in recalls.chunks(columns) {
        for (recall, rect) in row
            .iter()
            .zip(key::grid(ui, row.len(), row.len(), height, GAP))
        {
            button(ui, view, rect, recall);
        }
    }
}

/// Presses the scenes whose keys were typed, in that order.
pub(super) fn listen(ui: &Ui, view: View, recalls: &[Recall]) {
    use eframe::egui::{Event, Memory, Popup};
    let is_covered = Popup::is_any_open(ui) || ui.memory(Memory::top_modal_layer).is_some();
    if is_covered || ui.text_edit_focused() || !view.workspace.is_operating() {
        return;
    }
    ui.input(|input| {
        for event in &input.events {
            if let Event::Key {
                key,
                modifiers,
                pressed: true,
                repeat: false,
                ..
            } = event
                && modifiers.is_none()
                && let Some(recall) = recalls.iter().find(|it| it.key == Some(*key))
            {
                view.send(Operate::Press(recall.start.clone()));
            }
        }
    });
}
