//! The temperature over time, and the hours on of each day.

use std::ops::Range;

use eframe::egui::{
    Align2, Pos2, Rect, Response, Role, Sense, Shape, Stroke, Ui, WidgetInfo, pos2,
};

use super::timeline::{labels, lit};
use crate::app::Prefs;
use crate::export::chronicle::{Chronicle, Heat};
use crate::ui::theme::{self, Palette};
use crate::ui::widgets::Text;

/// The inside of a plot, and the values that its height stands for.
struct Frame {
    rect: Rect,
    scale: Range<f64>,
    response: Response,
}

impl Frame {
    /// With no `scale` there is nothing to plot, and it says so.
    fn draw(
        ui: &Ui,
        whole: Rect,
        title: &str,
        note: &str,
        scale: Option<Range<f64>>,
    ) -> Option<Self> {
        let (painter, palette) = (ui.painter(), Palette::of(ui));
        let (head, body) = whole.split_top_bottom_at_y(whole.top() + 26.0);
        let taken = Text::new(title, palette.text)
            .font(theme::bold(13.0))
            .paint(painter, head, Align2::LEFT_TOP);
        let note = if scale.is_some() {
            note
        } else {
            "Nothing is recorded"
        };
        Text::new(note, palette.weak).paint(
            painter,
            head.with_min_x(taken.right() + 8.0),
            Align2::LEFT_TOP,
        );
        let rect = Rect::from_min_max(
            pos2(body.left() + 28.0, body.top()),
            pos2(body.right() - 12.0, body.bottom() - 18.0),
        );
        let response = ui.interact(rect, ui.make_persistent_id(title), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Image, true, format!("{title}: {note}")));
        let frame = Self {
            rect,
            scale: scale.filter(|_| rect.height() > 8.0)?,
            response,
        };
        let Range { start, end } = frame.scale;
        let middle = (rect.height() > 40.0).then_some(start.midpoint(end));
        for value in [start, end].into_iter().chain(middle) {
            let left = frame.point(0.0, value);
            painter.hline(rect.x_range(), left.y, Stroke::new(1.0, palette.hover));
            painter.text(
                pos2(left.x - 6.0, left.y),
                Align2::RIGHT_CENTER,
                format!("{value:.0}"),
                theme::SMALL,
                palette.weak,
            );
        }
        Some(frame)
    }

    fn point(&self, place: f32, value: f64) -> Pos2 {
        let share =
            ((value - self.scale.start) / (self.scale.end - self.scale.start)).clamp(0.0, 1.0);
        self.rect.lerp_inside([place, 1.0 - share as f32])
    }

    fn finish(self, ui: &Ui, marks: Vec<(f32, String)>, tip: impl FnOnce(f32) -> Option<String>) {
        labels(ui, self.rect.x_range(), self.rect.bottom() + 3.0, marks);
        let place = self
            .response
            .hover_pos()
            .map(|it| (it.x - self.rect.left()) / self.rect.width());
        if let Some(tip) = place.and_then(tip) {
            self.response.on_hover_text_at_pointer(tip);
        }
    }
}

pub(super) fn heat(ui: &Ui, whole: Rect, chronicle: &Chronicle, prefs: &Prefs) {
    let (trace, palette) = (&chronicle.trace, Palette::of(ui));
    let words = |it: &Heat| format!("{}, {}", prefs.temperature(it.warmest), it.display);
    let peak = trace
        .peak()
        .map(|it| format!("at most {}", words(it)))
        .unwrap_or_default();
    let Some(frame) = Frame::draw(
        ui,
        whole,
        "Temperature",
        &peak,
        trace.heat_scale(|it| prefs.degrees(it)),
    ) else {
        return;
    };
    for run in trace.heat_runs() {
        let line = |celsius: fn(&Heat) -> f64, stroke| {
            let point = |place, it| frame.point(place, prefs.degrees(celsius(it)));
            let last = run.last().map(|it| point(it.span.end, it));
            let points: Vec<_> = run
                .iter()
                .map(|it| point(it.span.start, it))
                .chain(last)
                .collect();
            // Segments, since a path's corners shoot out where it turns within a pixel.
            ui.painter().extend(
                points
                    .windows(2)
                    .map(|pair| Shape::line_segment([pair[0], pair[1]], stroke)),
            );
        };
        line(
            |it| it.coolest,
            Stroke::new(1.0, palette.weak.gamma_multiply(0.6)),
        );
        line(|it| it.warmest, Stroke::new(1.5, palette.accent));
    }
    frame.finish(ui, chronicle.axis.marks(), |place| {
        let heat = trace.heat.iter().find(|it| it.span.contains(&place))?;
        let when = chronicle.axis.when(chronicle.axis.time_at(place));
        Some(format!(
            "{when}\nWarmest {}\nCoolest {}",
            words(heat),
            prefs.temperature(heat.coolest)
        ))
    });
}

pub(super) fn hours_on(ui: &Ui, whole: Rect, chronicle: &Chronicle) {
    let days = &chronicle.hours_on;
    let sum = days.iter().filter_map(|it| it.1).reduce(|a, b| a + b);
    let note = format!("{:.0} h in {} days", sum.unwrap_or_default(), days.len());
    let Some(frame) = Frame::draw(ui, whole, "Hours on", &note, sum.map(|_| 0.0..24.0)) else {
        return;
    };
    let (width, mut marks) = (1.0 / days.len() as f32, Vec::new());
    let margin = if days.len() > 60 { 0.0 } else { width * 0.15 };
    for (at, (date, hours)) in days.iter().enumerate() {
        let left = at as f32 * width;
        if let Some(hours) = hours.filter(|it| *it > 0.0) {
            let top = frame.point(left + margin, hours.into());
            let bar = Rect::from_min_max(top, frame.point(left + width - margin, 0.0));
            ui.painter().rect_filled(bar, 0, lit(Palette::of(ui), 1.0));
        }
        let form = match days.len() {
            ..=7 => "%a",
            8..=60 if date.weekday() == jiff::civil::Weekday::Monday => "%-d %b",
            61.. if date.day() == 1 => "%b",
            _ => continue,
        };
        marks.push((left + width / 2.0, date.strftime(form).to_string()));
    }
    frame.finish(ui, marks, |place| {
        let (date, hours) = days.get((place / width) as usize)?;
        Some(format!(
            "{}: {:.1} h",
            date.strftime("%a %-d %b"),
            (*hours)?
        ))
    });
}
