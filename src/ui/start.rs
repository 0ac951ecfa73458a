//! What the window offers while no project is open.

use eframe::egui::{
    Align2, Rect, Response, RichText, Role, Sense, Ui, UiBuilder, WidgetInfo, vec2,
};

use super::icon;
use super::theme::{self, Palette};
use super::view::View;
use super::widgets::{self, Text};
use crate::app::{Command, Dialog, Leave, LinkForm, Message, Opening};
use crate::site::Severity;

const WIDTH: f32 = 680.0;

fn card(ui: &mut Ui, width: f32, [icon, title, text]: [&str; 3], is_primary: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(width, 68.0), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, title));
    let palette = Palette::of(ui);
    let painter = ui.painter();
    let (fill, ink, weak) = if is_primary {
        (palette.accent, palette.on_accent, palette.on_accent)
    } else {
        (palette.card, palette.text, palette.weak)
    };
    painter.rect_filled(
        rect,
        8,
        fill.lerp_to_gamma(palette.text, if response.hovered() { 0.07 } else { 0.0 }),
    );
    let (picture, words) = rect
        .shrink2(vec2(8.0, 15.0))
        .split_left_right_at_x(rect.left() + 56.0);
    Text::new(icon, weak)
        .font(theme::bold(20.0))
        .paint(painter, picture, Align2::CENTER_CENTER);
    Text::new(title, ink)
        .font(theme::bold(14.0))
        .paint(painter, words, Align2::LEFT_TOP);
    Text::new(text, weak).paint(painter, words, Align2::LEFT_BOTTOM);
    response
}

fn ways_in(ui: &mut Ui, view: View) {
    ui.spacing_mut().item_spacing.y = 8.0;
    let guided = [
        icon::WAND,
        "Set up a wall",
        "Find the displays, map them by sight and get one aligned picture, step by step.",
    ];
    view.on_click(&card(ui, WIDTH, guided, true), Command::SetUp);
    let others: [([&str; 3], Message); 4] = [
        (
            [
                icon::CABLE,
                "Connect to displays",
                "Over a serial port or the network.",
            ],
            Command::AddLink.into(),
        ),
        (
            [
                icon::DESIGN,
                "Design a wall offline",
                "Plan it now, and apply it on site.",
            ],
            Dialog::Link(LinkForm::new(view.workspace, false)).into(),
        ),
        (
            [
                icon::FOLDER,
                "Open a project",
                "Nothing is sent until you ask.",
            ],
            Command::Open.into(),
        ),
        (
            [
                icon::FLASK,
                "Try the demo wall",
                "Six simulated displays, and no cable.",
            ],
            Leave::Demo.into(),
        ),
    ];
    for pair in others.chunks(2) {
        ui.horizontal(|ui| {
            for (words, message) in pair {
                view.on_click(
                    &card(ui, (WIDTH - 8.0) / 2.0, *words, false),
                    message.clone(),
                );
            }
        });
    }
    ui.horizontal(|ui| {
        view.on_click(
            &ui.button("Rehearse the set-up on a simulated wall"),
            Leave::SetUp { rehearsal: true },
        );
        view.on_click(&ui.button("Try the demo building"), Leave::DemoBuilding);
    });
}

/// A discarded row stays where it is, so that a second click meets no other row's button.
fn unsaved_work(ui: &mut Ui, view: View) {
    for orphan in &view.computer.orphans {
        let discard = |is_discarded| Opening::Discard(orphan.copy.clone(), is_discarded);
        let (severity, state) = if orphan.is_discarded {
            (Severity::Info, "Discarded")
        } else {
            (Severity::Warning, "Unsaved work was left")
        };
        let left = |ui: &mut Ui| {
            widgets::status(ui, severity, format!("{state}: {}", orphan.label));
        };
        widgets::row_ends(ui, left, |ui| {
            let button = eframe::egui::Button::new("Discard");
            let may = if orphan.is_discarded {
                Err("It is deleted when Wallwright closes.")
            } else {
                Ok(())
            };
            view.on_click(&widgets::allowed(ui, may, button), discard(true));
            if orphan.is_discarded {
                view.item(ui, "Keep it after all", discard(false));
            } else {
                view.item(ui, "Recover", Leave::Recover(orphan.copy.clone()));
            }
        });
        ui.add_space(8.0);
    }
}

fn recent(ui: &mut Ui, view: View) {
    if !view.computer.prefs.recent.is_empty() {
        ui.add_space(12.0);
        widgets::strong(ui, "Recent");
    }
    for path in &view.computer.prefs.recent {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let folder = path
            .parent()
            .map(|folder| folder.display().to_string())
            .unwrap_or_default();
        let (rect, response) = ui.allocate_exact_size(vec2(WIDTH, theme::ROW), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
        let palette = Palette::of(ui);
        let painter = ui.painter();
        let inner = rect.shrink2(vec2(8.0, 0.0));
        if response.hovered() {
            painter.rect_filled(rect, theme::CORNER, palette.control);
        }
        let taken = Text::new(format!("{}  {name}", icon::FILE), palette.text).paint(
            painter,
            inner,
            Align2::LEFT_CENTER,
        );
        Text::new(folder, palette.weak).paint(
            painter,
            inner.with_min_x(taken.right() + 12.0),
            Align2::LEFT_CENTER,
        );
        view.on_click(&response, Leave::Open(path.clone()));
    }
}

pub(super) fn show(ui: &mut Ui, view: View) {
    let rows = view.computer.prefs.recent.len() + view.computer.orphans.len();
    let above = ((ui.available_height() - 400.0 - 32.0 * rows as f32) / 2.2).max(8.0);
    widgets::scroll(ui, None, |ui| {
        let top_left = ui.cursor().min + vec2((ui.available_width() - WIDTH) / 2.0, above);
        ui.scope_builder(
            UiBuilder::new().max_rect(Rect::from_min_size(top_left, vec2(WIDTH, 0.0))),
            |ui| {
                ui.label(RichText::new("Wallwright").font(theme::bold(28.0)));
                widgets::weak(ui, "Set up, control and service GPO Display video walls.");
                ui.add_space(20.0);
                unsaved_work(ui, view);
                ui.scope(|ui| ways_in(ui, view));
                recent(ui, view);
            },
        );
    });
}
