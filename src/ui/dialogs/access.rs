//! Remote access: its switch, the QR code that pairs a phone, and the devices that have access.

use std::time::Duration;

use eframe::egui::{
    Button, Color32, Label, Mesh, Rect, RichText, Role, Sense, Shape, Ui, Vec2, WidgetInfo, vec2,
};

use super::{buttons, is_entered, room, title};
use crate::app::{Access, AccessForm, Charge, InCharge, Pairing};
use crate::serve::QrPicture;
use crate::serve::access::{CODE_MINUTES, last_use};
use crate::site::Severity;
use crate::store::access::AccessRole;
use crate::ui::view::View;
use crate::ui::widgets;

const SWITCH: &str = "Let phones and other systems connect";
const LABEL: f32 = 64.0;
/// In points.
const QR_SIDE: f32 = 208.0;

fn role_name(role: AccessRole) -> &'static str {
    match role {
        AccessRole::Operate => "Operator",
        AccessRole::View => "Viewer",
    }
}

/// Black on white in either theme, and in whole pixels, since that is what a camera can read.
fn qr_code(ui: &mut Ui, picture: &QrPicture) {
    let scale = ui.pixels_per_point();
    let module = (QR_SIDE * scale / picture.side() as f32).floor().max(1.0) / scale;
    let size = Vec2::splat(module * picture.side() as f32);
    let (rect, response) = ui.allocate_exact_size(size, Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "QR code"));
    let origin = ((rect.min.to_vec2() * scale).round() / scale).to_pos2();
    ui.painter()
        .rect_filled(Rect::from_min_size(origin, size), 4, Color32::WHITE);
    let mut mesh = Mesh::default();
    for y in 0..picture.side() {
        for x in (0..picture.side()).filter(|x| picture.is_dark(*x, y)) {
            let corner = origin + vec2(x as f32, y as f32) * module;
            mesh.add_colored_rect(
                Rect::from_min_size(corner, Vec2::splat(module)),
                Color32::BLACK,
            );
        }
    }
    ui.painter().add(Shape::mesh(mesh));
}

fn switch(ui: &mut Ui, view: View, form: &mut AccessForm) {
    let flip = if form.is_on {
        Access::TurnOff
    } else {
        Access::TurnOn
    };
    let may = view.allows(flip.clone());
    let mut is_flipped = false;
    ui.add_enabled_ui(may.is_ok(), |ui| {
        ui.horizontal(|ui| {
            is_flipped = widgets::switch(ui, SWITCH, form.is_on);
            is_flipped |= ui.add(Label::new(SWITCH).sense(Sense::click())).clicked();
            ui.weak("at");
            if form.is_on {
                ui.weak(&form.address);
            } else {
                let field = widgets::field(ui, "Address and port", &mut form.address, "", 150.0);
                is_flipped |= is_entered(&field);
                field.on_hover_text("0.0.0.0 stands for every network that this computer is on.");
            }
        });
    });
    if is_flipped {
        view.send(flip);
    }
    if let Err(reason) = may {
        widgets::status(ui, Severity::Info, reason);
    } else if !form.is_on && view.workspace.in_charge() == InCharge::Nobody {
        widgets::weak(
            ui,
            "This also puts the window in charge: it connects, and follows the schedule.",
        );
    }
}

/// Why it is on, and nothing listens.
fn silence(ui: &mut Ui, view: View, form: &AccessForm) {
    if let Some(error) = view.workspace.ownership.host().trouble() {
        widgets::status(ui, Severity::Bad, error.to_string());
    } else if view.workspace.in_charge() == InCharge::Nobody {
        widgets::status(
            ui,
            Severity::Warning,
            "Nothing is in charge, so nothing listens.",
        );
        view.item(ui, "Put this window in charge", Charge::Take);
    } else {
        let text = format!(
            "Nothing listens at {} yet. If that lasts, another program has the port.",
            form.address
        );
        widgets::status(ui, Severity::Info, text);
    }
}

fn beside_the_code(ui: &mut Ui, view: View, form: &mut AccessForm, code: &str) {
    widgets::strong(ui, "Scan this with the phone's camera");
    widgets::weak(
        ui,
        format!("It pairs one phone, within {CODE_MINUTES} minutes."),
    );
    let roles = [AccessRole::Operate, AccessRole::View];
    let chosen = roles.iter().position(|it| *it == form.role);
    let labels = roles.map(role_name);
    let pick = |ui: &mut Ui| widgets::segments(ui, "Pair as", &labels, chosen, None);
    if let Some(at) = widgets::labelled(ui, "Pair as", LABEL, pick) {
        view.send(Access::NewCode(roles[at]));
    }
    let Some(place) = form.place() else { return };
    widgets::labelled(ui, "Address", LABEL, |ui| {
        let (places, chosen) = &mut form.places;
        if places.len() == 1 {
            ui.label(format!("http://{place}"));
            return;
        }
        let labels: Vec<_> = places.iter().map(|it| format!("http://{it}")).collect();
        let labels: Vec<_> = labels.iter().map(String::as_str).collect();
        let picked = widgets::select(
            ui,
            "Address",
            labels[*chosen],
            &labels,
            Some(*chosen),
            220.0,
        );
        *chosen = picked.unwrap_or(*chosen);
    });
    let groups = [&code[..4], &code[4..8], &code[8..]].join(" ");
    widgets::labelled(ui, "Code", LABEL, |ui| {
        ui.label(RichText::new(groups).monospace())
    });
    if place.ip().is_loopback() {
        widgets::status(
            ui,
            Severity::Warning,
            "Only this computer can reach that address.",
        );
    }
}

fn pairing(ui: &mut Ui, view: View, form: &mut AccessForm) {
    let (severity, text, button) = match form.pairing.clone() {
        Pairing::NotYet => return,
        Pairing::Used => (Severity::Good, "The phone is paired.", "Pair another"),
        Pairing::Void => (
            Severity::Info,
            "There is no valid code now.",
            "Make a new code",
        ),
        Pairing::Code(code, _) => {
            ui.horizontal_top(|ui| {
                if let Some(picture) = form.url().and_then(|it| QrPicture::of(&it)) {
                    qr_code(ui, &picture);
                    ui.add_space(8.0);
                }
                ui.vertical(|ui| beside_the_code(ui, view, form, &code));
            });
            return;
        }
    };
    widgets::row_ends(
        ui,
        |ui| _ = widgets::status(ui, severity, text),
        |ui| _ = view.item(ui, button, Access::NewCode(form.role)),
    );
}

fn devices(ui: &mut Ui, view: View, form: &AccessForm) {
    let zone = view.project().schedule.time_zone();
    for device in &form.devices {
        widgets::row_ends(
            ui,
            |ui| _ = widgets::strong(ui, &device.name),
            |ui| {
                let revoke = view.offer(
                    ui,
                    Button::new("Revoke"),
                    Access::Revoke(device.name.clone()),
                );
                let name = format!("Revoke {}", device.name);
                revoke.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
                ui.weak(format!(
                    "{} · {}",
                    role_name(device.role),
                    last_use(device, &zone)
                ));
            },
        );
    }
}

pub(super) fn show(ui: &mut Ui, view: View, form: &mut AccessForm) {
    // A phone that pairs, and a code that expires, wake nobody.
    ui.request_repaint_after(Duration::from_secs(1));
    title(ui, "Remote access");
    widgets::scroll(ui, Some(room(ui)), |ui| {
        switch(ui, view, form);
        if let Some(error) = &form.error {
            widgets::status(ui, Severity::Bad, error);
        }
        if let Some(listener) = form.listener {
            if !form.is_on {
                widgets::weak(
                    ui,
                    format!("wallwright-cli run was told to listen at {listener}."),
                );
            }
            ui.add_space(8.0);
            pairing(ui, view, form);
        } else if form.is_on {
            silence(ui, view, form);
        }
        ui.add_space(8.0);
        widgets::weak(
            ui,
            "This is plain HTTP: whoever can watch the network can read it, and copy a device's \
             access. Use a network that you trust, or put a TLS proxy in front.",
        );
        if !form.devices.is_empty() {
            ui.add_space(8.0);
            devices(ui, view, form);
        }
    });
    buttons(ui, view, "Close", |_| {});
}
