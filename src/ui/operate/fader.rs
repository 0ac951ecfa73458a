//! A slider for a finger. It moves only with a drag along it, and never jumps to the finger.

use eframe::egui::{Align2, EventFilter, Key, Rect, Response, Sense, Ui, WidgetInfo, vec2};

use super::key::ROUNDING;
use crate::app::Permit;
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::{Slide, Text, Travel};

/// How far a finger goes before it is known whether it slides or scrolls.
const SLACK: f32 = 12.0;

#[derive(Clone, Copy)]
enum Grip {
    Undecided,
    Scrolling,
    /// From this value and this place, with the value that was last sent.
    Sliding {
        from: f64,
        at: f32,
        last: Option<f64>,
    },
}

pub(super) struct Fader<'a> {
    pub(super) label: &'a str,
    pub(super) icon: &'a str,
    pub(super) now: Option<f64>,
    pub(super) most: f64,
    /// What a tap adds or takes away.
    pub(super) step: f64,
    /// The value as it is said, and what is to be said of it.
    pub(super) words: [&'a str; 2],
    pub(super) may: Permit,
}

impl Fader<'_> {
    fn value_at(&self, rect: Rect, x: f32) -> f64 {
        (f64::from((x - rect.left()) / rect.width()).clamp(0.0, 1.0) * self.most).round()
    }

    /// Also gives the value under the finger.
    fn follow(&self, ui: &Ui, response: &Response) -> (Option<Slide>, Option<f64>) {
        let rect = response.rect;
        let before: Option<Grip> = ui.data(|data| data.get_temp(response.id));
        let pointer = ui.input(|input| {
            let pointer = &input.pointer;
            pointer
                .press_origin()
                .zip(pointer.latest_pos())
                .filter(|_| pointer.primary_down())
        });
        let Some((origin, point)) = pointer else {
            ui.data_mut(|data| data.remove::<Grip>(response.id));
            return match before {
                Some(Grip::Sliding { last, .. }) => {
                    (last.map(|it| Slide::Released(Travel::To(it))), None)
                }
                _ => (self.tap(response), None),
            };
        };
        let first = response
            .is_pointer_button_down_on()
            .then_some(Grip::Undecided);
        let Some(mut grip) = before.or(first) else {
            return (None, None);
        };
        let way = point - origin;
        if matches!(grip, Grip::Undecided) && way.length() > SLACK {
            grip = if way.x.abs() > 2.0 * way.y.abs() {
                let from = self.now.unwrap_or(self.value_at(rect, origin.x));
                Grip::Sliding {
                    from,
                    at: origin.x,
                    last: None,
                }
            } else {
                Grip::Scrolling
            };
        }
        let mut moved = (None, None);
        if let Grip::Sliding { from, at, last } = &mut grip {
            // What it lies in must not scroll meanwhile.
            ui.set_dragged_id(response.id);
            let by = f64::from((point.x - *at) / rect.width()) * self.most;
            let value = (*from + by).round().clamp(0.0, self.most);
            let is_new = last
                .replace(value)
                .is_none_or(|last| (last - value).abs() >= 0.5);
            moved = (
                is_new.then_some(Slide::Moved(Travel::To(value))),
                Some(value),
            );
        }
        ui.data_mut(|data| data.insert_temp(response.id, grip));
        moved
    }

    /// One step towards the finger, so that a stray touch cannot black the wall out.
    fn tap(&self, response: &Response) -> Option<Slide> {
        let point = response
            .interact_pointer_pos()
            .filter(|_| response.clicked())?;
        let aim = self.value_at(response.rect, point.x);
        Some(Slide::Stepped(match self.now {
            Some(now) if (aim - now).abs() < 1.0 => return None,
            Some(now) => Travel::By((aim - now).clamp(-self.step, self.step)),
            None => Travel::To(aim),
        }))
    }

    fn keys(&self, ui: &Ui, response: &Response) -> Option<Slide> {
        if !response.has_focus() {
            return None;
        }
        let filter = EventFilter {
            horizontal_arrows: true,
            ..EventFilter::default()
        };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
        let presses = |key| ui.input(|input| input.num_presses(key)) as f64;
        let by = presses(Key::ArrowRight) - presses(Key::ArrowLeft);
        (by.abs() >= 1.0 && self.now.is_some()).then_some(Slide::Stepped(Travel::By(by)))
    }

    fn paint(&self, ui: &Ui, rect: Rect, value: Option<f64>) {
        let palette = Palette::of(ui);
        let mut painter = ui.painter().clone();
        if self.may.is_err() {
            painter.multiply_opacity(0.5);
        }
        painter.rect_filled(rect, ROUNDING, palette.card);
        let inside = rect.shrink2(vec2(16.0, 0.0));
        let rail = Rect::from_x_y_ranges(
            inside.x_range(),
            rect.bottom() - 17.0..=rect.bottom() - 11.0,
        );
        painter.rect_filled(rail, 3, palette.hover);
        if let Some(value) = value {
            let x = rail.left() + rail.width() * (value / self.most).clamp(0.0, 1.0) as f32;
            painter.rect_filled(rail.with_max_x(x), 3, palette.accent);
            let knob = [x, rail.center().y].into();
            painter.circle_filled(knob, 8.5, palette.accent);
            painter.circle_filled(knob, 4.0, palette.card);
        }
        let line = inside
            .with_max_y(rail.top() - 2.0)
            .with_min_y(rect.top() + 4.0);
        let [amount, caveat] = self.words;
        let amount = Text::new(amount, palette.text).font(theme::bold(15.0));
        let amount = amount.paint(&painter, line, Align2::RIGHT_CENTER);
        let line = line.with_max_x(amount.left() - 8.0);
        let label = Text::new(format!("{}  {}", self.icon, self.label), palette.text);
        let label = label
            .font(theme::bold(13.0))
            .paint(&painter, line, Align2::LEFT_CENTER);
        let line = line.with_min_x(label.right() + 8.0);
        Text::new(caveat, palette.weak).font(theme::SMALL).paint(
            &painter,
            line,
            Align2::LEFT_CENTER,
        );
    }

    pub(super) fn show(self, ui: &Ui, rect: Rect) -> (Response, Option<Slide>) {
        // It does not sense drags, so that one across it scrolls what it lies in.
        let response = ui.interact(rect, ui.make_persistent_id(self.label), Sense::click());
        response.widget_info(|| {
            let name = format!("{} slider", self.label);
            WidgetInfo::slider(self.may.is_ok(), self.now.unwrap_or(f64::NAN), name)
        });
        if let Err(reason) = self.may {
            ui.data_mut(|data| data.remove::<Grip>(response.id));
            self.paint(ui, rect, self.now);
            return (response.on_hover_text(reason), None);
        }
        let (slide, held) = self.follow(ui, &response);
        let slide = slide.or_else(|| self.keys(ui, &response));
        self.paint(ui, rect, held.or(self.now));
        (response, slide)
    }
}
