//! The bar at the bottom: what is owed to the displays, and then long work or the last notice.

use eframe::egui::{ProgressBar, Ui};

use super::theme::Palette;
use super::view::View;
use super::{icon, widgets};
use crate::app::activity::{Activity, Bar, Ending};
use crate::app::{ArrearsOffer, LinkMessage, Message, Notice};
use crate::bus::LinkState;
use crate::site::Severity;
use crate::text::{count, mid_sentence};

/// Why a link that is meant to be open is not, if there is one.
fn outage(view: View) -> Option<String> {
    let mut links = view.project().links.iter();
    links.find_map(|link| match view.engine.link_state(link.key)? {
        LinkState::Reconnecting(reason) => Some(format!("{reason} Reconnecting…")),
        _ => None,
    })
}

fn progress(ui: &mut Ui, view: View, bar: &Bar) {
    let left = |ui: &mut Ui| {
        widgets::strong(ui, bar.label);
        let rail = ProgressBar::new(bar.share)
            .desired_width(180.0)
            .desired_height(6.0);
        ui.add(rail.fill(Palette::of(ui).accent));
        if let Some(reason) = outage(view) {
            widgets::status(ui, Severity::Warning, reason);
        } else if let Some(stage) = &bar.stage {
            widgets::weak(ui, stage);
        }
    };
    widgets::row_ends(ui, left, |ui| {
        view.item(ui, bar.stop, Ending::GiveUp);
    });
}

fn notice(ui: &mut Ui, view: View, notice: &Notice, dismiss: Message) {
    let left = |ui: &mut Ui| {
        match notice.outcome {
            Some(outcome) => widgets::status_as(ui, icon::of_outcome(outcome), &notice.text),
            None => widgets::status(ui, notice.severity, &notice.text),
        };
    };
    widgets::row_ends(ui, left, |ui| {
        view.icon(ui, icon::CLOSE, "Dismiss", dismiss.clone());
        if let Some((label, message)) = &notice.action
            && view.item(ui, label, (**message).clone()).clicked()
        {
            view.send_first(dismiss);
        }
        if let Some(command) = notice.way_back {
            view.item(ui, command.label(), command);
        }
    });
}

/// It comes from the engine's own books, so no notice can push it aside.
fn owed(ui: &mut Ui, view: View) {
    let rows = crate::app::owed(&view.workspace.site);
    let Some((whom, what)) = rows.first() else {
        return;
    };
    let more = match rows.len() - 1 {
        0 => String::new(),
        more => format!(", and {}", count(more, "other value")),
    };
    let text = format!(
        "Still to be sent: {what} for {}{more}. It is sent as soon as the displays answer.",
        mid_sentence(whom)
    );
    let left = |ui: &mut Ui| {
        widgets::status(ui, Severity::Warning, text);
    };
    widgets::row_ends(ui, left, |ui| {
        view.item(ui, "Leave it as it is", LinkMessage::ForgetOwed);
        view.item(ui, "Try now", LinkMessage::RetryOwed);
    });
}

/// What an earlier run has left changed.
fn arrears(ui: &mut Ui, view: View) {
    let Some(offer) = ArrearsOffer::of(view.workspace) else {
        return;
    };
    let left = |ui: &mut Ui| {
        widgets::status(ui, Severity::Warning, &offer.text);
    };
    widgets::row_ends(ui, left, |ui| {
        view.item(ui, "Forget", LinkMessage::ForgetArrears);
        if offer.can_pay {
            view.item(ui, "Put back", LinkMessage::PayArrears);
        }
        if offer.has_more {
            view.item(ui, "List…", LinkMessage::ListArrears);
        }
    });
}

pub(super) fn show(ui: &mut Ui, view: View) {
    arrears(ui, view);
    owed(ui, view);
    if let Some(aside) = &view.workspace.feedback.aside {
        notice(ui, view, aside, Message::DismissAside);
    }
    if let Some(bar) = view.app.current().and_then(Activity::bar) {
        progress(ui, view, &bar);
    } else if let Some(reason) = outage(view) {
        ui.horizontal(|ui| widgets::status(ui, Severity::Warning, reason));
    } else if let Some(own) = &view.workspace.feedback.notice {
        notice(ui, view, own, Message::Notice(None));
    } else {
        let hint = match view.app.current() {
            Some(_) => "",
            None if view.workspace.is_operating() => "",
            None => "Designing sends nothing until you apply. Settings and the remote act at once.",
        };
        ui.horizontal(|ui| widgets::weak(ui, hint));
    }
}
