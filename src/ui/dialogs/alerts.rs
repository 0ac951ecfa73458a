//! Where alerts go, what is waiting, and a test.

use eframe::egui::{Align2, Button, Label, Margin, TextEdit, Ui, vec2};

use super::{buttons, is_entered, room, title};
use crate::app::{AlertKind, AlertsForm, Recipients};
use crate::site::Severity;
use crate::ui::theme::ROW;
use crate::ui::view::View;
use crate::ui::{icon, widgets};

const LABEL: f32 = 72.0;
const OUTCOME_HEIGHT: f32 = 80.0;
const BUSY: &str = "Wait for the answer first.";

/// Gives whether Enter was pressed in it.
fn field(ui: &mut Ui, label: &str, text: &mut String, hint: &str, is_secret: bool) -> bool {
    widgets::labelled(ui, label, LABEL, |ui| {
        let edit = TextEdit::singleline(text)
            .password(is_secret)
            .hint_text(hint)
            .margin(Margin::symmetric(6, 4))
            .align(Align2::LEFT_CENTER)
            .desired_width(ui.available_width())
            .min_size(vec2(0.0, ROW));
        is_entered(&ui.add(edit).accessible_name(label))
    })
}

fn list(ui: &mut Ui, view: View, form: &mut AlertsForm, recipients: &Recipients) {
    let may = form.outcome().map(drop).ok_or(BUSY);
    if recipients.all.is_empty() {
        widgets::weak(ui, "Alerts go nowhere yet. Add an address below.");
    } else if !recipients.is_watched {
        widgets::status(
            ui,
            Severity::Warning,
            "No program is in charge, so no incident is noticed and no alert is sent.",
        );
    }
    for recipient in &recipients.all {
        let name = |ui: &mut Ui| drop(ui.add(Label::new(&recipient.name).truncate()));
        widgets::row_ends(ui, name, |ui| {
            if widgets::icon_button(ui, icon::CLOSE, &format!("Remove {}", recipient.name), may)
                .clicked()
            {
                form.remove(view.workspace, recipient);
            }
        });
        if let Some(trouble) = &recipient.trouble {
            widgets::status(ui, Severity::Warning, trouble);
        }
    }
}

/// Gives whether Enter was pressed in a field.
fn fields(ui: &mut Ui, form: &mut AlertsForm) -> bool {
    let kinds = [AlertKind::Webhook, AlertKind::Mail, AlertKind::Heartbeat];
    let chosen = kinds.iter().position(|it| *it == form.kind);
    if let Some(at) = widgets::segments(
        ui,
        "",
        &["Webhook", "Mail", "Heartbeat"],
        chosen,
        Some(ui.available_width()),
    ) {
        form.kind = kinds[at];
    }
    ui.add_space(4.0);
    let hint = match form.kind {
        AlertKind::Webhook => "Paste the address that a chat service or a monitor gives you.",
        AlertKind::Heartbeat => {
            "Wallwright calls this address once a minute. If the calls stop, your monitor can warn you."
        }
        AlertKind::Mail => {
            let mail = &mut form.mail;
            let entered = [
                field(
                    ui,
                    "Server",
                    &mut mail.server,
                    "mail.example.org:587",
                    false,
                ),
                field(ui, "User", &mut mail.user, "None", false),
                field(ui, "Password", &mut mail.password, "None", true),
                field(ui, "From", &mut mail.from, "wall@example.org", false),
                field(
                    ui,
                    "To",
                    &mut mail.to,
                    "tech@example.org, desk@example.org",
                    false,
                ),
            ];
            return entered.contains(&true);
        }
    };
    // A chat service's address is its password.
    let is_submitted = field(ui, "Address", &mut form.url, "https://", true);
    widgets::weak(ui, hint);
    is_submitted
}

fn outcome(ui: &mut Ui, form: &AlertsForm) {
    let waiting = [(Severity::Info, "Waiting for the answer.".into())];
    for (severity, line) in form.outcome().unwrap_or(&waiting) {
        widgets::status(ui, *severity, line);
    }
}

pub(super) fn show(ui: &mut Ui, view: View, form: &mut AlertsForm) {
    title(ui, "Alerts");
    let found = form.recipients(view.workspace);
    let mut is_submitted = false;
    let has_outcome = form.outcome().is_none_or(|it| !it.is_empty());
    let height = room(ui) - if has_outcome { OUTCOME_HEIGHT } else { 0.0 };
    widgets::scroll(ui, Some(height), |ui| {
        widgets::weak(
            ui,
            "Each address is told when an incident begins and when it ends. Addresses are kept on this computer, never in the project.",
        );
        ui.add_space(8.0);
        match found.as_deref() {
            Some(Ok(recipients)) => list(ui, view, form, recipients),
            Some(Err(error)) => drop(widgets::status(ui, Severity::Bad, error)),
            None => {}
        }
        ui.add_space(12.0);
        is_submitted = widgets::keyed(ui, "new address", |ui| fields(ui, form));
    });
    ui.add_space(4.0);
    widgets::keyed(ui, "outcome", |ui| {
        widgets::scroll(ui, Some(OUTCOME_HEIGHT), |ui| outcome(ui, form));
    });
    let may = form.outcome().map(drop).ok_or(BUSY);
    let has_any = matches!(found.as_deref(), Some(Ok(recipients)) if !recipients.all.is_empty());
    let close = widgets::keyed(ui, "buttons", |ui| {
        buttons(ui, view, "Close", |ui| {
            is_submitted |= widgets::allowed(ui, may, widgets::primary(ui, "Add")).clicked();
            let may = may.and(has_any.then_some(()).ok_or("Add an address first."));
            if widgets::allowed(ui, may, Button::new("Test")).clicked() {
                form.test(view.workspace);
            }
        })
    });
    widgets::focus_first(&close);
    if is_submitted && may.is_ok() {
        form.add(view.workspace);
    }
}
