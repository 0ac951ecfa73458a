//! Words: laid out as labels, or painted into a given space.

use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::{
    Align, Align2, Color32, FontId, Label, Layout, Painter, Rect, Response, RichText, Ui,
};

use crate::site::Severity;
use crate::ui::icon;
use crate::ui::theme::{self, Palette};

/// One line, which ends in an ellipsis if it does not fit.
pub(in crate::ui) struct Text {
    words: String,
    font: FontId,
    colour: Color32,
}

impl Text {
    pub(in crate::ui) fn new(text: impl Into<String>, colour: Color32) -> Self {
        Self {
            words: text.into(),
            font: theme::BODY,
            colour,
        }
    }

    pub(in crate::ui) fn font(self, font: FontId) -> Self {
        Self { font, ..self }
    }

    /// Returns the space that it took.
    pub(in crate::ui) fn paint(self, painter: &Painter, within: Rect, align: Align2) -> Rect {
        let mut job = LayoutJob::simple_singleline(self.words, self.font, self.colour);
        job.wrap = TextWrapping::truncate_at_width(within.width());
        let galley = painter.layout_job(job);
        let rect = align.align_size_within_rect(galley.size(), within);
        if within.width() > 4.0 {
            painter.galley(rect.min, galley, self.colour);
        }
        rect
    }
}

pub(in crate::ui) fn strong(ui: &mut Ui, text: impl Into<String>) -> Response {
    ui.add(Label::new(RichText::new(text).font(theme::bold(13.0))).truncate())
}

pub(in crate::ui) fn weak(ui: &mut Ui, text: impl Into<String>) -> Response {
    ui.add(Label::new(RichText::new(text).weak()).wrap())
}

/// An icon in the level's colour, and words that wrap beside it.
pub(in crate::ui) fn status(ui: &mut Ui, severity: Severity, text: impl Into<String>) -> Response {
    status_as(ui, (severity, icon::of(severity)), text)
}

/// [`status`] with an icon of its own.
pub(in crate::ui) fn status_as(
    ui: &mut Ui,
    (severity, sign): (Severity, &str),
    text: impl Into<String>,
) -> Response {
    let colour = Palette::of(ui).status(severity);
    let text = RichText::new(text).color(if severity == Severity::Good {
        Palette::of(ui).text
    } else {
        colour
    });
    let add = |ui: &mut Ui| {
        ui.label(RichText::new(sign).color(colour));
        ui.add(Label::new(text).wrap())
    };
    if ui.layout().is_horizontal() {
        return add(ui);
    }
    let line = eframe::egui::vec2(ui.available_width(), 0.0);
    ui.allocate_ui_with_layout(line, Layout::left_to_right(Align::Min), add)
        .inner
}
