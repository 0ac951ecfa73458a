//! What to check when nothing answers, with the cable's pin-out drawn.

use eframe::egui::{Align2, ProgressBar, Rect, Sense, Stroke, Ui, pos2, vec2};

use super::{answer, buttons, title};
use crate::app::activity::{Activity, Ending, Scanning, Start};
use crate::app::{Dialog, LinkForm};
use crate::model::Cable;
use crate::project::LinkKey;
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::widgets::{self, Text};

fn pin_out(ui: &mut Ui, is_crossed: bool, is_wanted: bool) {
    let (rect, _) = ui.allocate_exact_size(vec2(248.0, 124.0), Sense::hover());
    let palette = Palette::of(ui);
    let painter = ui.painter();
    painter.rect_filled(rect, 8, palette.panel);
    let inner = rect.shrink(10.0);
    let wire = if is_wanted {
        palette.accent
    } else {
        palette.edge
    };
    let name = if is_crossed {
        "Null-modem cable"
    } else {
        "Straight cable"
    };
    Text::new(
        name,
        if is_wanted {
            palette.text
        } else {
            palette.weak
        },
    )
    .font(theme::bold(13.0))
    .paint(painter, inner, Align2::CENTER_TOP);
    for (end, align) in [
        ("Computer, DB-9", Align2::LEFT_BOTTOM),
        ("Display, DB-9", Align2::RIGHT_BOTTOM),
    ] {
        Text::new(end, palette.weak)
            .font(theme::SMALL)
            .paint(painter, inner, align);
    }
    let left = inner.left() + 40.0;
    let right = inner.right() - 40.0;
    let y = |row: usize| inner.top() + 32.0 + 20.0 * row as f32;
    for (row, pin) in ["2", "3", "5"].into_iter().enumerate() {
        let to = if is_crossed && row < 2 { 1 - row } else { row };
        let path = vec![
            pos2(left, y(row)),
            pos2(left + 44.0, y(row)),
            pos2(right - 44.0, y(to)),
            pos2(right, y(to)),
        ];
        painter.line(path, Stroke::new(2.0, wire));
        for (x, beside) in [(left, -16.0), (right, 16.0)] {
            painter.circle_filled(pos2(x, y(row)), 4.0, wire);
            Text::new(pin, palette.text).paint(
                painter,
                Rect::from_center_size(pos2(x + beside, y(row)), vec2(16.0, 16.0)),
                Align2::CENTER_CENTER,
            );
        }
    }
}

/// Both kinds of cable, with the one that `wanted` names lit.
pub(super) fn pin_outs(ui: &mut Ui, wanted: Cable) {
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        pin_out(ui, true, wanted != Cable::Straight);
        pin_out(ui, false, wanted != Cable::NullModem);
    });
}

pub(super) fn nothing_found(ui: &mut Ui, view: View, key: LinkKey, tried_all: bool) {
    let link = view.project().link(key);
    let scan = view
        .app
        .activity::<Scanning>()
        .filter(|scan| scan.link == key)
        .and_then(Activity::bar);
    if scan.is_some() {
        title(ui, "No display has answered yet");
    } else {
        title(ui, "No display answered");
    }
    if let Some(config) = link.map(crate::project::Link::labelled_config) {
        ui.label(format!(
            "{} is open, so the fault is in the cable or the displays.",
            config.title()
        ));
        for hint in config.silence_causes(!tried_all) {
            widgets::weak(ui, format!("•  {hint}"));
        }
        if !config.endpoint.is_own_port() {
            pin_outs(
                ui,
                if tried_all {
                    Cable::NotStated
                } else {
                    config.model.cable
                },
            );
        }
    }
    if let Some(task) = &scan {
        ui.add_space(8.0);
        widgets::weak(ui, "Meanwhile every ID is asked again, slowly.");
        let bar = ProgressBar::new(task.share).desired_height(6.0);
        ui.add(bar.fill(Palette::of(ui).accent));
    }
    let close = buttons(ui, view, "Close", |ui| {
        if scan.is_some() {
            view.item(ui, "Stop the scan", Ending::GiveUp);
            return;
        }
        let Some(link) = link else { return };
        if ui
            .add(widgets::primary(
                ui,
                if tried_all {
                    "Scan again"
                } else {
                    "Scan with every model"
                },
            ))
            .clicked()
        {
            answer(view, Start::detect(key));
        }
        view.item(
            ui,
            "Edit the link…",
            Dialog::Link(LinkForm::of(view.workspace, link)),
        );
    });
    widgets::focus_first(&close);
}
