//! The daily user's view, as plain as a room's touch panel: the wall, scenes, and a few controls.

mod controls;
mod key;
mod overview;
mod picture;
mod scenes;
mod state;

use eframe::egui::{CentralPanel, Frame, Label, Margin, Panel, RichText, Ui};

pub(super) use controls::compact as compact_controls;
pub(super) use overview::Overview;

use super::inspector::Remote;
use super::parts::{Part, Parts};
use super::theme::{self, Palette};
use super::view::View;
use super::widgets;

/// From this width of the window, the remote has a column of its own.
const WIDE: f32 = 1150.0;
const CONTROLS_WIDTH: f32 = 292.0;
const REMOTE_WIDTH: f32 = 252.0;

#[derive(Default)]
pub(super) struct Operate {
    remote: Remote,
}

fn heading(ui: &mut Ui, text: &str) {
    ui.add(Label::new(RichText::new(text).font(theme::bold(14.0))).truncate());
}

fn column(ui: &mut Ui, name: &'static str, width: f32, contents: impl FnOnce(&mut Ui)) {
    let frame = Frame::NONE.fill(Palette::of(ui).panel);
    Panel::left(name)
        .frame(frame)
        .resizable(false)
        .show_separator_line(false)
        .exact_size(width)
        .show(ui, |ui| padded(ui, contents));
}

/// The margin scrolls with the contents, so that the scroll bar lies beside them.
fn padded(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    widgets::scroll(ui, None, |ui| {
        Frame::NONE
            .inner_margin(Margin::same(16))
            .show(ui, contents);
    });
}

impl Operate {
    pub(super) fn show(&mut self, ui: &mut Ui, view: View, parts: &Parts) {
        let is_wide = ui.available_width() >= WIDE;
        let side = CONTROLS_WIDTH + if is_wide { REMOTE_WIDTH } else { 0.0 };
        // Tab goes in the order of drawing, so the scenes are drawn first, as a panel.
        let frame = Frame::NONE.fill(Palette::of(ui).canvas);
        Panel::left("scenes")
            .frame(frame)
            .resizable(false)
            .show_separator_line(false)
            .exact_size(ui.available_width() - side)
            .show(ui, |ui| {
                padded(ui, |ui| {
                    parts.enter(ui, Part::State);
                    state::show(ui, view);
                    parts.enter(ui, Part::Scenes);
                    scenes::show(ui, view);
                });
            });
        let mut remote = |ui: &mut Ui| {
            parts.enter(ui, Part::Remote);
            ui.horizontal(|ui| heading(ui, "Remote"));
            self.remote.show_for_all(ui, view);
        };
        let controls = |ui: &mut Ui| {
            parts.enter(ui, Part::Controls);
            controls::large(ui, view);
        };
        if is_wide {
            column(ui, "controls", CONTROLS_WIDTH, controls);
        }
        let frame = Frame::NONE.fill(Palette::of(ui).panel);
        CentralPanel::no_frame().frame(frame).show(ui, |ui| {
            padded(ui, |ui| {
                if !is_wide {
                    controls(ui);
                }
                remote(ui);
            });
        });
    }
}
