//! The tabs under the wall: the batch, the traffic, and the simulated wall.

mod batch;
mod bytes;
mod demo;
mod screen;
mod specimen;
mod traffic;

use eframe::egui::{Frame, Margin, Panel, Ui};

pub(super) use demo::alone_menu;

pub(super) use specimen::specimen;

use super::patterns::Patterns;
use super::theme::Palette;
use super::view::View;
use super::{icon, widgets};
use crate::app::Message;
use crate::project::LinkKey;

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
    notation: bytes::Notation,
    raw: traffic::RawSend,
    demo: demo::Demo,
}

impl Dock {
    pub(super) fn show(&mut self, ui: &mut Ui, view: View, patterns: &mut Patterns) {
        let demo_link = view.workspace.links.demos.keys().next_back().copied();
        if demo_link.is_some() && demo_link != self.demo_link {
            self.open(Tab::Demo);
        } else if demo_link.is_none() && self.tab == Tab::Demo {
            self.tab = Tab::Batch;
            self.is_open = false;
        }
        self.demo_link = demo_link;
        let shows_traffic = self.is_open && self.tab == Tab::Traffic;
        if shows_traffic != view.workspace.panels.health.shows_traffic {
            view.send(Message::TrafficInSight(shows_traffic));
        }

        let frame = Frame::NONE
            .fill(Palette::of(ui).bar)
            .inner_margin(Margin::symmetric(12, 6));
        let room = ui.available_height();
        let is_open = self.is_open;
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
                        Tab::Batch => batch::show(ui, view, self.notation),
                        Tab::Traffic => traffic::show(ui, view, &mut self.raw, self.notation),
                        Tab::Demo => self.demo.show(ui, view, patterns),
                    }
                    ui.take_available_space();
                }
            });
    }

    fn open(&mut self, tab: Tab) {
        self.tab = tab;
        self.is_open = true;
    }

    #[cfg(feature = "bench")]
    pub(super) fn show_traffic(&mut self) {
        self.open(Tab::Traffic);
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
            .position(|(tab, _)| self.is_open && *tab == self.tab);
        let (icon, label) = if self.is_open {
            (icon::CHEVRON_DOWN, "Hide the tabs")
        } else {
            (icon::CHEVRON_UP, "Show the tabs")
        };
        let shows_frames = self.is_open && self.tab != Tab::Demo;
        let mut picked = None;
        let mut is_flipped = false;
        let left = |ui: &mut Ui| {
            picked = widgets::segments(ui, "", &labels, chosen, None);
            if shows_frames {
                self.notation.switch(ui, view);
            }
        };
        widgets::row_ends(ui, left, |ui| {
            is_flipped = widgets::icon_button(ui, icon, label, Ok(())).clicked();
            if shows_frames && self.tab == Tab::Traffic {
                traffic::exports(ui, view);
            }
        });
        self.is_open ^= is_flipped;
        if let Some(at) = picked {
            self.open(tabs[at].0);
        }
    }
}

/// Cuts the next column of this width off a row.
fn column(row: &mut eframe::egui::Rect, width: f32) -> eframe::egui::Rect {
    let (own, rest) = row.split_left_right_at_x((row.left() + width).min(row.right()));
    *row = rest;
    own.with_max_x(own.right() - 8.0)
}
