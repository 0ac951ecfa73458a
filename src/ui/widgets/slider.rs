//! A slider for one value, for several that move together, or for one that is not known.

use eframe::egui::{
    Color32, EventFilter, Key, Rect, Response, Sense, Stroke, Ui, WidgetInfo, pos2, remap,
    remap_clamp, vec2,
};

use crate::ui::theme::{Palette, ROW};

/// From the ends of the rail to the middle of a knob that stands there.
const INSET: f32 = 7.0;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::ui) enum Knob {
    /// Nothing is known, so a press chooses a value.
    None,
    /// The values differ and are in doubt, so there is nothing to move.
    Stuck,
    At(f64),
    /// The lowest and the highest of values that keep their differences.
    Spread(f64, f64),
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::ui) enum Travel {
    To(f64),
    /// From where the values were at the press, or before the key.
    By(f64),
}

/// What the user did to a slider.
#[derive(Clone, Copy)]
pub(in crate::ui) enum Slide {
    Moved(Travel),
    Released(Travel),
    /// By a key.
    Stepped(Travel),
}

/// A drag. It goes by the knob as it was at the press, whatever is read meanwhile.
#[derive(Clone, Copy)]
struct Grip {
    knob: Knob,
    pressed_at: f64,
    last: Option<Travel>,
}

pub(in crate::ui) struct Slider<'a> {
    pub(in crate::ui) label: &'a str,
    pub(in crate::ui) knob: Knob,
    pub(in crate::ui) min: f64,
    pub(in crate::ui) max: f64,
    pub(in crate::ui) step: f64,
    pub(in crate::ui) width: f32,
    pub(in crate::ui) takes_keys: bool,
}

impl Grip {
    fn knob(self) -> Knob {
        match (self.knob, self.last) {
            (_, Some(Travel::To(value))) => Knob::At(value),
            (Knob::Spread(low, high), Some(Travel::By(by))) => Knob::Spread(low + by, high + by),
            (knob, _) => knob,
        }
    }
}

impl Slider<'_> {
    fn whole_steps(&self, value: f64) -> f64 {
        (value / self.step).round() * self.step
    }

    fn to(&self, value: f64) -> Travel {
        Travel::To(self.whole_steps(value).clamp(self.min, self.max))
    }

    fn by(&self, by: f64, low: f64, high: f64) -> Travel {
        let most_down = (self.min - low).min(0.0);
        let most_up = (self.max - high).max(0.0);
        Travel::By(self.whole_steps(by).clamp(most_down, most_up))
    }

    fn rail(rect: Rect) -> std::ops::RangeInclusive<f64> {
        f64::from(rect.left() + INSET)..=f64::from(rect.right() - INSET)
    }

    /// Gives the drag, while the button is down.
    fn drag(&self, ui: &Ui, response: &Response, slides: &mut Vec<Slide>) -> Option<Grip> {
        let is_primary =
            ui.input(|input| input.pointer.primary_down() || input.pointer.primary_released());
        let mut grip = ui.data(|data| data.get_temp::<Grip>(response.id));
        ui.data_mut(|data| data.remove::<Grip>(response.id));
        if is_primary && let Some(pointer) = response.interact_pointer_pos() {
            let value_at = |x: f32| {
                let rail = Self::rail(response.rect);
                remap(f64::from(x), rail, self.min..=self.max)
            };
            let origin = ui.input(|input| input.pointer.press_origin());
            let grip = grip.get_or_insert(Grip {
                knob: self.knob,
                pressed_at: value_at(origin.unwrap_or(pointer).x),
                last: None,
            });
            let at = value_at(pointer.x);
            let travel = match grip.knob {
                Knob::Spread(low, high) => self.by(at - grip.pressed_at, low, high),
                Knob::Stuck => Travel::By(0.0),
                Knob::None | Knob::At(_) => self.to(at),
            };
            if travel != grip.last.unwrap_or(Travel::By(0.0)) {
                grip.last = Some(travel);
                slides.push(Slide::Moved(travel));
            }
        }
        let grip = grip?;
        if is_primary && response.is_pointer_button_down_on() {
            ui.data_mut(|data| data.insert_temp(response.id, grip));
            return Some(grip);
        }
        slides.extend(grip.last.map(Slide::Released));
        None
    }

    fn keys(&self, ui: &Ui, response: &Response) -> Option<Travel> {
        if !response.has_focus() {
            return None;
        }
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
        if steps == 0.0 {
            return None;
        }
        match self.knob {
            Knob::None | Knob::Stuck => None,
            Knob::At(value) => Some(self.to(value + steps * self.step)),
            Knob::Spread(low, high) => Some(self.by(steps * self.step, low, high)),
        }
    }

    fn paint(&self, ui: &Ui, rect: Rect, knob: Knob, is_hot: bool) {
        let palette = Palette::of(ui);
        let painter = ui.painter();
        let bar = Rect::from_center_size(rect.center(), vec2(rect.width() - 4.0, 4.0));
        painter.rect_filled(bar, 2, palette.hover);
        let (low, high) = match knob {
            Knob::None | Knob::Stuck => return,
            Knob::At(value) => (value, value),
            Knob::Spread(low, high) => (low, high),
        };
        let x_of = |value| remap_clamp(value, self.min..=self.max, Self::rail(rect)) as f32;
        painter.rect_filled(bar.with_max_x(x_of(low)), 2, palette.accent);
        // One knob, as wide as the values are apart.
        let radius = if is_hot { 7.0 } else { 6.0 };
        let y = rect.center().y;
        let body = Rect::from_min_max(pos2(x_of(low), y), pos2(x_of(high), y)).expand(radius);
        painter.rect(
            body,
            radius,
            Color32::WHITE,
            Stroke::new(1.0, palette.edge),
            eframe::egui::StrokeKind::Middle,
        );
    }

    /// Also gives the knob under the user's hand, while it is held.
    pub(in crate::ui) fn show(self, ui: &mut Ui) -> (Vec<Slide>, Option<Knob>) {
        let sense = if self.takes_keys {
            Sense::click_and_drag()
        } else {
            Sense::CLICK | Sense::DRAG
        };
        let (rect, response) = ui.allocate_exact_size(vec2(self.width, ROW), sense);
        response.widget_info(|| {
            let value = match self.knob {
                Knob::At(value) => value,
                Knob::None | Knob::Stuck | Knob::Spread(..) => f64::NAN,
            };
            WidgetInfo::slider(ui.is_enabled(), value, format!("{} slider", self.label))
        });
        let mut slides = Vec::new();
        let held = self.drag(ui, &response, &mut slides).map(Grip::knob);
        if held.is_none() {
            slides.extend(self.keys(ui, &response).map(Slide::Stepped));
        }
        let is_hot = response.hovered() || held.is_some();
        self.paint(ui, rect, held.unwrap_or(self.knob), is_hot);
        (slides, held)
    }
}
