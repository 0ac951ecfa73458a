//! A dialog for fingers.

use eframe::egui::{self, Color32, FontId, Frame, Id, Label, Modal, Modifiers, RichText, Ui, vec2};

use super::controls::LARGE;
use super::key::{self, GAP, Key};
use crate::app::Permit;
use crate::ui::theme::{self, Palette};

const WIDTH: f32 = 400.0;
const PADDING: i8 = 20;

/// `contents` returns whether it stays open, and so does this. Escape closes it.
pub(super) fn show(ui: &Ui, name: &str, contents: impl FnOnce(&mut Ui) -> bool) -> bool {
    let width = WIDTH.min(ui.content_rect().width() - 4.0 * f32::from(PADDING));
    let frame = Frame::popup(ui.style())
        .corner_radius(20)
        .inner_margin(PADDING);
    let modal = Modal::new(Id::unique(("sheet", name)))
        .frame(frame)
        .backdrop_color(Color32::from_black_alpha(150));
    let shown = modal.show(ui, |ui| {
        ui.set_width(width);
        ui.spacing_mut().item_spacing = vec2(GAP, GAP);
        contents(ui)
    });
    shown.inner && !ui.input_mut(|input| input.consume_key(Modifiers::NONE, egui::Key::Escape))
}

pub(super) fn title(ui: &mut Ui, title: &str, text: &str) {
    ui.add(Label::new(RichText::new(title).font(theme::bold(20.0))).wrap());
    if !text.is_empty() {
        let text = RichText::new(text).font(FontId::proportional(15.0)).weak();
        ui.add(Label::new(text).wrap());
    }
}

/// The last row of keys. Gives whether the answer was yes, once there is one.
pub(super) fn answers(ui: &mut Ui, no: &str, yes: Option<(&str, Permit)>) -> Option<bool> {
    let ground = Palette::of(ui).control;
    let count = 1 + usize::from(yes.is_some());
    let places = key::grid(ui, count, count, LARGE - 4.0, GAP);
    let is_no = Key::new(no, ground).button(ui, places[0], no);
    let is_yes = yes.is_some_and(|(name, may)| {
        let key = Key {
            may,
            ..Key::new(name, ground).filled(may.is_ok())
        };
        key.button(ui, places[1], name)
    });
    (is_no || is_yes).then_some(is_yes)
}
