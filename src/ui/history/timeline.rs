//! A strip for each wall: when it was on, its incidents, and the times when nobody watched.

use std::ops::Range;

use eframe::egui::{
    Align2, Button, Color32, Painter, Rangef, Rect, Role, Sense, Stroke, StrokeKind, Ui,
    WidgetInfo, pos2, vec2,
};

use crate::export::chronicle::{Axis, Chronicle, Strip, length, severity};
use crate::project::WallKey;
use crate::site::Severity;
use crate::text::count;
use crate::ui::theme::{self, Palette, ROW};
use crate::ui::widgets::{self, Text};

const NAME_WIDTH: f32 = 120.0;
/// So that a minute's incident shows in a year.
const THINNEST: f32 = 3.0;
const MOST_IN_A_TIP: usize = 4;

fn part(of: Rect, span: &Range<f32>, least: f32) -> Rect {
    let [left, right] = [span.start, span.end].map(|place| of.left() + place * of.width());
    let left = left.min(of.right() - least);
    Rect::from_x_y_ranges(left..=right.max(left + least), of.y_range())
}

/// On is no status, so it is not green.
pub(super) fn lit(palette: &Palette, share: f32) -> Color32 {
    palette.hover.lerp_to_gamma(palette.accent, 0.7 * share)
}

fn hatch(painter: &Painter, rect: Rect, palette: &Palette) {
    painter.rect_filled(rect, 0, palette.card);
    let (painter, height) = (painter.with_clip_rect(rect), rect.height());
    for step in 0..=(((rect.width() + height) / 6.0) as usize) {
        let x = rect.left() + step as f32 * 6.0;
        painter.line_segment(
            [pos2(x, rect.top()), pos2(x - height, rect.bottom())],
            Stroke::new(1.0, palette.weak),
        );
    }
}

/// Labels under `along`, as many as fit.
pub(super) fn labels(
    ui: &Ui,
    along: Rangef,
    top: f32,
    marks: impl IntoIterator<Item = (f32, String)>,
) {
    let (colour, mut free_from) = (Palette::of(ui).weak, along.min - 24.0);
    for (place, label) in marks {
        let galley = ui.painter().layout_no_wrap(label, theme::SMALL, colour);
        let left = along.min + place * along.span() - galley.size().x / 2.0;
        if left >= free_from && left + galley.size().x <= along.max + 12.0 {
            free_from = left + galley.size().x + 8.0;
            ui.painter().galley(pos2(left, top), galley, colour);
        }
    }
}

/// The time at `place`, and what was so then. `reach` is how near a row must be.
fn tip(chronicle: &Chronicle, strip: &Strip, place: f32, reach: f32) -> String {
    let axis = &chronicle.axis;
    let power = match strip
        .trace
        .power
        .iter()
        .find(|(span, _)| span.contains(&place))
    {
        None => String::new(),
        Some((_, 1.0..)) => ": on".into(),
        Some((_, ..=0.0)) => ": off".into(),
        Some((_, share)) => format!(": on for {:.0}% of the time", share * 100.0),
    };
    let entries = strip
        .incidents
        .iter()
        .chain(&chronicle.gaps)
        .map(|at| &chronicle.entries[*at]);
    let near = entries
        .filter(|it| (axis.span(it).start - reach..axis.span(it).end + reach).contains(&place));
    let lines = near
        .take(MOST_IN_A_TIP)
        .map(|it| format!("{} ({})", it.text, length(it)));
    let first = format!("{}{power}", axis.when(axis.time_at(place)));
    std::iter::once(first)
        .chain(lines)
        .collect::<Vec<_>>()
        .join("\n")
}

fn paint(ui: &Ui, rect: Rect, chronicle: &Chronicle, strip: &Strip, marks: &[(f32, String)]) {
    let (painter, palette, axis): (_, _, &Axis) = (ui.painter(), Palette::of(ui), &chronicle.axis);
    for (span, share) in &strip.trace.power {
        painter.rect_filled(part(rect, span, 0.0), 0, lit(palette, *share));
    }
    for gap in chronicle
        .gaps
        .iter()
        .map(|at| axis.span(&chronicle.entries[*at]))
    {
        // A year of restarts would hide all else.
        if (gap.end - gap.start) * rect.width() > 0.2 {
            hatch(painter, part(rect, &gap, THINNEST), palette);
        }
    }
    for (place, _) in marks {
        painter.vline(
            rect.left() + place * rect.width(),
            rect.y_range(),
            Stroke::new(1.0, palette.card.gamma_multiply(0.5)),
        );
    }
    let lower = rect.with_min_y(rect.center().y);
    for gravity in [Severity::Warning, Severity::Bad] {
        let entries = strip.incidents.iter().map(|at| &chronicle.entries[*at]);
        for entry in entries.filter(|it| severity(it.kind) == gravity) {
            painter.rect_filled(
                part(lower, &axis.span(entry), THINNEST),
                1,
                palette.status(gravity),
            );
        }
    }
    painter.rect_stroke(rect, 2, Stroke::new(1.0, palette.edge), StrokeKind::Outside);
}

fn legend(ui: &mut Ui, indent: f32) {
    let palette = Palette::of(ui);
    let (_, mut rest) = ui.allocate_space(vec2(ui.available_width(), 16.0));
    rest.min.x += indent;
    for (name, colour) in [
        ("On", Some(lit(palette, 1.0))),
        ("Off", Some(lit(palette, 0.0))),
        ("Fault", Some(palette.status(Severity::Bad))),
        ("Differs", Some(palette.status(Severity::Warning))),
        ("Not watched", None),
    ] {
        let swatch = Rect::from_min_size(rest.min + vec2(0.0, 3.0), vec2(14.0, 10.0));
        match colour {
            Some(colour) => drop(ui.painter().rect_filled(swatch, 2, colour)),
            None => hatch(ui.painter(), swatch, palette),
        }
        rest.min.x += 20.0;
        rest.min.x = Text::new(name, palette.weak)
            .font(theme::SMALL)
            .paint(ui.painter(), rest, Align2::LEFT_CENTER)
            .right()
            + 16.0;
    }
}

/// A click on a wall's name makes it the `chosen` one, and a second click all again.
pub(super) fn show(
    ui: &mut Ui,
    chronicle: &Chronicle,
    chosen: &mut Option<WallKey>,
    most_height: f32,
) {
    let indent = if chronicle.strips.len() > 1 {
        NAME_WIDTH + 8.0
    } else {
        0.0
    };
    let whole = ui.available_rect_before_wrap();
    let along = Rangef::new(whole.left() + indent + 1.0, whole.right() - 12.0);
    let marks = chronicle.axis.marks();
    let height = most_height.min(chronicle.strips.len() as f32 * (ROW + 4.0));
    widgets::scroll(ui, Some(height), |ui| {
        for strip in &chronicle.strips {
            ui.horizontal(|ui| {
                let is_chosen = *chosen == Some(strip.wall);
                if indent > 0.0 {
                    let name = Button::selectable(is_chosen, strip.name.as_str()).truncate();
                    let hint = if is_chosen {
                        "Show all walls"
                    } else {
                        "Show this wall alone"
                    };
                    if ui
                        .add_sized([NAME_WIDTH, ROW], name)
                        .on_hover_text(hint)
                        .clicked()
                    {
                        *chosen = (!is_chosen).then_some(strip.wall);
                    }
                }
                let (own, response) =
                    ui.allocate_exact_size(vec2(along.span(), ROW), Sense::hover());
                let rect = Rect::from_x_y_ranges(along, own.y_range().shrink(2.0));
                let words = || {
                    format!(
                        "Timeline of {}: {}",
                        strip.name,
                        count(strip.incidents.len(), "incident")
                    )
                };
                response.widget_info(|| WidgetInfo::labeled(Role::Image, true, words()));
                if ui.is_rect_visible(rect) {
                    paint(ui, rect, chronicle, strip, &marks);
                }
                if let Some(pointer) = response.hover_pos() {
                    let place = (pointer.x - along.min) / along.span();
                    response.on_hover_text_at_pointer(tip(
                        chronicle,
                        strip,
                        place,
                        THINNEST / along.span(),
                    ));
                }
            });
        }
    });
    let (_, row) = ui.allocate_space(vec2(0.0, 16.0));
    labels(ui, along, row.top(), marks);
    legend(ui, indent);
}
