//! The tabs under the wall: the batch, the traffic, and the simulated wall.

mod batch;
mod demo;
mod scenery;
mod screen;
mod traffic;

use eframe::egui::{Frame, Label, Margin, Panel, RichText, Ui};

pub(super) use demo::alone_menu;

use super::patterns::Patterns;
use super::theme::Palette;
use super::view::View;
use super::{icon, widgets};
use crate::export::Spelling;
use crate::project::LinkKey;
use crate::protocol::hex;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Tab {
    #[default]
    Batch,
    Traffic,
    Demo,
}

#[derive(Default)]
pub(super) struct Dock {
    tab: Tab,
    is_open: bool,
    /// The simulated link that was there last, so that a new one opens its tab.
    demo_link: Option<LinkKey>,
    spelling: Spelling,
    raw: traffic::RawSend,
    demo: demo::Demo,
}

impl Dock {
    pub(super) fn show(&mut self, ui: &mut Ui, view: View, patterns: &mut Patterns) {
        let demo_link = view.desk.demos.keys().next_back().copied();
        match (std::mem::replace(&mut self.demo_link, demo_link), demo_link) {
            (before, Some(_)) if before != demo_link => {
                (self.tab, self.is_open) = (Tab::Demo, true);
            }
            (_, None) if self.tab == Tab::Demo => (self.tab, self.is_open) = (Tab::Batch, false),
            _ => {}
        }
        let frame = Frame::NONE
            .fill(Palette::of(ui).bar)
            .inner_margin(Margin::symmetric(12, 6));
        let (room, is_open) = (ui.available_height(), self.is_open);
        let panel = if is_open {
            Panel::bottom("open dock")
                .resizable(true)
                .default_size(room * 0.36)
                .size_range(120.0..=(room - 240.0).max(120.0))
        } else {
            Panel::bottom("closed dock").resizable(false)
        };
        panel
            .frame(frame)
            .show_separator_line(false)
            .show(ui, |ui| {
                // The same ID open or closed, so that the focus stays on the tab.
                let tabs =
                    eframe::egui::UiBuilder::new().scope_id(eframe::egui::Id::unique("dock tabs"));
                ui.scope_builder(tabs, |ui| self.tabs(ui, view));
                if is_open {
                    match self.tab {
                        Tab::Batch => batch::show(ui, view, &mut self.spelling),
                        Tab::Traffic => traffic::show(ui, view, &mut self.raw),
                        Tab::Demo => self.demo.show(ui, view, patterns),
                    }
                    ui.take_available_space();
                }
            });
    }

    #[cfg(feature = "bench")]
    pub(super) fn show_traffic(&mut self) {
        (self.tab, self.is_open) = (Tab::Traffic, true);
    }

    fn tabs(&mut self, ui: &mut Ui, view: View) {
        let tabs = [
            (Tab::Batch, "Batch"),
            (Tab::Traffic, "Traffic"),
            (Tab::Demo, "Demo wall"),
        ];
        let tabs = &tabs[..if self.demo_link.is_some() { 3 } else { 2 }];
        let labels: Vec<&str> = tabs.iter().map(|(_, label)| *label).collect();
        let chosen = tabs
            .iter()
            .position(|(tab, _)| *tab == self.tab)
            .filter(|_| self.is_open);
        let (icon, label) = if self.is_open {
            (icon::CHEVRON_DOWN, "Hide the tabs")
        } else {
            (icon::CHEVRON_UP, "Show the tabs")
        };
        let (mut picked, mut is_flipped) = (None, false);
        let left = |ui: &mut Ui| {
            picked = widgets::segments(ui, "", &labels, chosen, None);
            if let Some(line) = view.desk.log.last().filter(|_| chosen != Some(1)) {
                ui.add(
                    Label::new(
                        RichText::new(hex::format(&line.traffic.bytes))
                            .monospace()
                            .weak(),
                    )
                    .truncate(),
                );
                ui.add(Label::new(RichText::new(line.traffic.meaning()).small().weak()).truncate());
            }
        };
        widgets::row_ends(ui, left, |ui| {
            is_flipped = widgets::icon_button(ui, icon, label, Ok(())).clicked();
        });
        self.is_open ^= is_flipped;
        if let Some(at) = picked {
            (self.tab, self.is_open) = (tabs[at].0, true);
        }
    }
}

/// Cuts the next column of this width off a row.
fn column(row: &mut eframe::egui::Rect, width: f32) -> eframe::egui::Rect {
    let (own, rest) = row.split_left_right_at_x((row.left() + width).min(row.right()));
    *row = rest;
    own.with_max_x(own.right() - 8.0)
}
