//! Frames as the tabs show them: an ASCII model's as text, unless hex is asked for.

use eframe::egui::Ui;

use crate::protocol::{Family, ascii, hex};
use crate::ui::view::View;
use crate::ui::widgets;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Notation {
    #[default]
    Text,
    Hex,
}

pub(super) fn has_ascii_link(view: View) -> bool {
    let mut links = view.project().links.iter();
    links.any(|link| link.config.model.family == Family::Ascii)
}

impl Notation {
    /// Whatever is not one whole ASCII frame is shown as hex.
    pub(super) fn show(self, bytes: &[u8]) -> String {
        if self == Self::Text
            && let [0x0F, inside @ .., 0x0D] = bytes
            && let Some(frame) = ascii::Frame::from_inside(inside)
        {
            return frame.text();
        }
        hex::format(bytes)
    }

    /// Only a project with an ASCII model has the choice.
    pub(super) fn switch(&mut self, ui: &mut Ui, view: View) {
        if !has_ascii_link(view) {
            return;
        }
        let all = [Self::Text, Self::Hex];
        let chosen = all.iter().position(|own| own == self);
        if let Some(at) = widgets::segments(ui, "Frames as", &["Text", "Hex"], chosen, None) {
            *self = all[at];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Notation;

    #[test]
    fn only_a_whole_ascii_frame_is_shown_as_text() {
        let frame = b"\x0F005SDS#001#\x0D";
        assert_eq!(Notation::Text.show(frame), "005SDS#001#");
        assert!(Notation::Hex.show(frame).starts_with("0F 30 30 35"));
        assert_eq!(Notation::Text.show(&frame[..3]), "0F 30 30");
        assert_eq!(Notation::Text.show(&[0xF1, 0x32]), "F1 32");
    }
}
