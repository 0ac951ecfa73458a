//! Where the keyboard is.

use eframe::egui::{Event, EventFilter, Id, Key, Memory, Popup, Response, Stroke, StrokeKind, Ui};

use crate::ui::theme::{CORNER, Palette};

const SHOWS_OWN_FOCUS: &str = "shows its own focus";

/// Whether a key was pressed more recently than a mouse button.
pub(in crate::ui) fn keyboard_in_use(ui: &Ui) -> bool {
    let latest = ui.input(|input| {
        input.events.iter().rev().find_map(|event| match event {
            Event::Key { pressed: true, .. } => Some(true),
            Event::PointerButton { pressed: true, .. } => Some(false),
            _ => None,
        })
    });
    ui.data_mut(|data| {
        let in_use = data.get_temp_mut_or_default(Id::unique("keyboard in use"));
        *in_use = latest.unwrap_or(*in_use);
        *in_use
    })
}

/// The control that has the focus. Asking egui for it during a click would take the focus away.
pub(super) fn focused(ui: &Ui) -> Option<Response> {
    let is_clicking = ui.input(|input| input.pointer.any_pressed() || input.pointer.any_released());
    if is_clicking {
        return None;
    }
    ui.read_response(ui.memory(Memory::focused)?)
}

/// Outlines whichever control has the focus. It is called last, so that the ring lies on top.
pub(in crate::ui) fn focus_ring(ui: &Ui) {
    let is_in_dialog = ui.memory(Memory::top_modal_layer).is_some();
    let is_wanted = (keyboard_in_use(ui) || ui.text_edit_focused() || is_in_dialog)
        && ui.memory(Memory::focused) != ui.data(|data| data.get_temp(Id::unique(SHOWS_OWN_FOCUS)));

    if let Some(response) =
        focused(ui).filter(|response| is_wanted && response.interact_rect.is_positive())
    {
        let stroke = Stroke::new(1.5, Palette::of(ui).accent);
        let ring = response.interact_rect.expand(1.0);
        ui.layer_painter(response.layer_id).rect_stroke(
            ring,
            CORNER + 1,
            stroke,
            StrokeKind::Outside,
        );
    }
}

/// Gives this control the focus while nothing else has it. Returns whether it did.
pub(in crate::ui) fn focus_first(response: &Response) -> bool {
    let is_free = response.ctx.memory(|memory| {
        memory.focused().is_none() && memory.allows_interaction(response.layer_id)
    }) && !Popup::is_any_open(&response.ctx);
    // A key that is down now may be on its way to another control.
    let is_taken = is_free
        && !response.ctx.input(|input| {
            [Key::Tab, Key::Enter, Key::Space]
                .into_iter()
                .any(|key| input.key_pressed(key))
        });
    if is_taken {
        response.request_focus();
    }
    is_taken
}

/// For a control that has the focus: the arrows and Escape are its own, and it needs no ring.
pub(in crate::ui) fn hold_keys(response: &Response) {
    let filter = EventFilter {
        tab: false,
        horizontal_arrows: true,
        vertical_arrows: true,
        escape: true,
    };
    response
        .ctx
        .memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
    response
        .ctx
        .data_mut(|data| data.insert_temp(Id::unique(SHOWS_OWN_FOCUS), response.id));
}
