//! A heading that opens and closes what is under it.

use eframe::egui::{Button, RichText, Ui};

use crate::ui::{icon, theme};

/// Flips `is_open` when it is clicked. The caller draws the contents.
pub(in crate::ui) fn fold(ui: &mut Ui, label: &str, is_open: &mut bool) {
    let chevron = if *is_open {
        icon::CHEVRON_DOWN
    } else {
        icon::CHEVRON_RIGHT
    };
    let title = RichText::new(label).font(theme::bold(13.0));
    let usual = std::mem::replace(&mut ui.spacing_mut().button_padding.x, 0.0);
    let heading = ui.add(Button::new((title, RichText::new(chevron).weak())).frame(false));
    ui.spacing_mut().button_padding.x = usual;
    *is_open ^= heading.accessible_name(label).clicked();
}
