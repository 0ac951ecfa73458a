//! A slider that can also show that its value is not known.

use eframe::egui::{
    EventFilter, Key, Rect, Sense, Stroke, Ui, WidgetInfo, lerp, pos2, remap_clamp, vec2,
};

use crate::ui::theme::{Palette, ROW};

/// What the user did to a slider.
#[derive(Clone, Copy)]
pub(in crate::ui) enum Slide {
    Moved(f64),
    Released(f64),
    /// By a key.
    Stepped(f64),
}

pub(in crate::ui) struct Slider<'a> {
    pub(in crate::ui) label: &'a str,
    /// With `None` there is no knob.
    pub(in crate::ui) value: Option<f64>,
    pub(in crate::ui) min: f64,
    pub(in crate::ui) max: f64,
    pub(in crate::ui) step: f64,
    pub(in crate::ui) width: f32,
    pub(in crate::ui) takes_keys: bool,
}

impl Slider<'_> {
    /// Also gives the value under the user's hand, while it is held.
    pub(in crate::ui) fn show(self, ui: &mut Ui) -> (Vec<Slide>, Option<f64>) {
        let sense = if self.takes_keys {
            Sense::click_and_drag()
        } else {
            Sense::CLICK | Sense::DRAG
        };
        let (rect, response) = ui.allocate_exact_size(vec2(self.width, ROW), sense);
        response.widget_info(|| {
            WidgetInfo::slider(
                ui.is_enabled(),
                self.value.unwrap_or(f64::NAN),
                format!("{} slider", self.label),
            )
        });
        let (rail, span) = (
            f64::from(rect.left() + 7.0)..=f64::from(rect.right() - 7.0),
            self.min..=self.max,
        );
        let snap = |value: f64| ((value / self.step).round() * self.step).clamp(self.min, self.max);
        let is_primary =
            ui.input(|input| input.pointer.primary_down() || input.pointer.primary_released());
        let hand = response.interact_pointer_pos().filter(|_| is_primary);
        let now = hand.map(|at| snap(remap_clamp(f64::from(at.x), rail.clone(), span.clone())));
        let before: Option<f64> = ui.data_mut(|data| data.remove_temp(response.id));
        let held = now.filter(|_| response.is_pointer_button_down_on());
        let mut slides: Vec<Slide> = now
            .filter(|_| now != before)
            .map(Slide::Moved)
            .into_iter()
            .collect();
        match held {
            Some(value) => drop(ui.data_mut(|data| data.insert_temp(response.id, value))),
            None => slides.extend(now.or(before).map(Slide::Released)),
        }
        if response.has_focus() {
            let filter = EventFilter {
                horizontal_arrows: true,
                ..EventFilter::default()
            };
            ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
            let keys = [
                (Key::ArrowLeft, -1.0),
                (Key::ArrowRight, 1.0),
                (Key::PageDown, -10.0),
                (Key::PageUp, 10.0),
            ];
            let steps: f64 = ui.input(|input| {
                keys.iter()
                    .map(|(key, by)| input.num_presses(*key) as f64 * by)
                    .sum()
            });
            let stepped = self
                .value
                .filter(|_| steps != 0.0)
                .map(|value| snap(value + steps * self.step));
            slides.extend(stepped.map(Slide::Stepped));
        }

        let (palette, painter) = (Palette::of(ui), ui.painter());
        let bar = Rect::from_center_size(rect.center(), vec2(rect.width() - 4.0, 4.0));
        painter.rect_filled(bar, 2, palette.hover);
        if let Some(value) = held.or(self.value) {
            let x = lerp(rail, remap_clamp(value, span, 0.0..=1.0)) as f32;
            painter.rect_filled(bar.with_max_x(x), 2, palette.accent);
            let radius = if response.hovered() || held.is_some() {
                7.0
            } else {
                6.0
            };
            painter.circle(
                pos2(x, rect.center().y),
                radius,
                eframe::egui::Color32::WHITE,
                Stroke::new(1.0, palette.edge),
            );
        }
        (slides, held)
    }
}
