//! Shortcuts, troubleshooting and About.

use eframe::egui::{Label, RichText, ScrollArea, Ui, vec2};

use super::{buttons, cable, room, title};
use crate::app::Dialog;
use crate::model::Cable;
use crate::ui::view::View;
use crate::ui::{shortcuts, widgets};

const TROUBLESHOOTING: &str = include_str!("../../../docs/troubleshooting.md");
const NOTICES: &str = include_str!("../../../assets/notices.txt");

const LOCAL_KEYS: [(&str, &[(&str, &str)]); 3] = [
    (
        "Getting around",
        &[
            ("Next or previous control", "Tab, Shift+Tab"),
            ("Next part of the window", "F6"),
            ("The menus", "F10"),
            ("Press the control", "Space, Enter"),
            ("Larger or smaller", "Ctrl+plus, minus"),
        ],
    ),
    (
        "On the wall",
        &[
            ("Move and select", "Arrows"),
            ("Select a rectangle", "Shift+arrows or drag"),
            ("Pick up, put down", "Space, Enter"),
            ("Cancel a move", "Escape"),
            ("Take off the wall", "Delete"),
            ("Rename", "F2"),
            ("Zoom", "Ctrl+wheel"),
            ("Pan", "Wheel, right drag"),
        ],
    ),
    (
        "On the remote",
        &[
            ("Direction pad", "Arrows, Enter"),
            ("Exit", "Escape"),
            ("Other keys", "The letter on each"),
        ],
    ),
];

fn key_row(ui: &mut Ui, what: &str, keys: &str) {
    ui.spacing_mut().interact_size.y = 18.0;
    eframe::egui::Sides::new().show(ui, |ui| ui.label(what), |ui| ui.weak(keys));
}

/// The arrows and the page keys scroll a page that has no controls.
fn scroll_by_keys(ui: &Ui) {
    use eframe::egui::Key;
    let keys = [
        (Key::ArrowUp, 40.0),
        (Key::ArrowDown, -40.0),
        (Key::PageUp, 300.0),
        (Key::PageDown, -300.0),
    ];
    let by: f32 = ui.input(|input| {
        keys.iter()
            .map(|(key, by)| input.num_presses(*key) as f32 * by)
            .sum()
    });
    if by != 0.0 {
        ui.scroll_with_delta(vec2(0.0, by));
    }
}

pub(super) fn shortcuts(ui: &mut Ui, view: View) {
    title(ui, "Shortcuts");
    widgets::scroll(ui, Some(room(ui)), |ui| {
        scroll_by_keys(ui);
        ui.spacing_mut().item_spacing.x = 32.0;
        ui.columns_const(|[left, right]| {
            widgets::strong(left, "Anywhere");
            let mut commands = shortcuts::ALL.map(|(command, ..)| command).to_vec();
            commands.dedup();
            commands
                .retain(|it| view.project().has_several_walls() || !shortcuts::goes_to_a_wall(*it));
            for command in commands {
                let keys = shortcuts::of(command)
                    .map(|keys| left.format_shortcut(&keys))
                    .unwrap_or_default();
                key_row(left, command.label().trim_end_matches('…'), &keys);
            }
            for (place, rows) in LOCAL_KEYS {
                widgets::strong(right, place);
                for (what, keys) in rows {
                    key_row(right, what, keys);
                }
                right.add_space(8.0);
            }
        });
    });
    let close = buttons(ui, view, "Close", |ui| {
        view.item(ui, "Troubleshooting", Dialog::Troubleshooting);
    });
    widgets::focus_first(&close);
}

/// The manual's own page. It keeps to headings, paragraphs and lists, with a line each, so that it can be shown here.
pub(super) fn troubleshooting(ui: &mut Ui, view: View) {
    title(ui, "Troubleshooting");
    widgets::scroll(ui, Some(room(ui)), |ui| {
        scroll_by_keys(ui);
        ui.set_max_width(ui.available_width() - 12.0);
        for line in TROUBLESHOOTING
            .lines()
            .skip(1)
            .filter(|line| !line.is_empty())
            .map(|line| line.replace(['`', '*'], ""))
        {
            if let Some(heading) = line.strip_prefix("## ") {
                ui.add_space(8.0);
                widgets::strong(ui, heading);
                if heading == "Cables" {
                    cable::pin_outs(ui, Cable::NotStated);
                }
            } else if let Some(item) = line.strip_prefix("- ") {
                ui.horizontal_top(|ui| [ui.weak("•"), ui.add(Label::new(item).wrap())]);
            } else {
                ui.label(line);
            }
        }
    });
    widgets::focus_first(&buttons(ui, view, "Close", |_| {}));
}

pub(super) fn about(ui: &mut Ui, view: View) {
    title(ui, concat!("Wallwright ", env!("CARGO_PKG_VERSION")));
    ui.label("A control panel for video walls that speak GPO Display's SICP. It follows the makers' manuals, and has not yet met a real display.");

    ui.add_space(8.0);
    let lines = NOTICES.lines().collect::<Vec<_>>();
    let height = room(ui) - 80.0;
    ui.allocate_ui(vec2(ui.available_width(), height), |ui| {
        ui.set_height(height);
        widgets::list(ui, ScrollArea::vertical(), 16.0, lines.len(), |ui, at| {
            ui.add(Label::new(RichText::new(lines[at]).small().weak()).truncate());
        });
    });
    widgets::focus_first(&buttons(ui, view, "Close", |_| {}));
}
