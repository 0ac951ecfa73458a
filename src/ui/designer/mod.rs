//! The middle of the window: the wall, the tools above it and the tray below.

mod apply;
mod band;
mod banner;
mod cable;
mod camera;
mod canvas;
mod drag;
mod fill;
mod forms;
mod heat;
mod keys;
mod label;
mod likeness;
mod painter;
mod pictures;
mod piece;
mod preview;
mod problems;
mod tile;
mod toolbar;
mod tray;

use eframe::egui::{Rect, Ui, UiBuilder, vec2};

pub(super) use apply::{apply_button, apply_label};
pub(super) use drag::{Drag, Onto};
pub(super) use forms::{gaps_form, size_form};
pub(super) use likeness::Likeness;
pub(super) use tile::state_look;

use super::parts::{Part, Parts};
use super::view::View;
use crate::ui::view::Mode;

const TRAY: f32 = 40.0;

#[derive(Default)]
pub(super) struct Designer {
    pub(super) drag: Option<Drag>,
    camera: camera::Camera,
    keys: keys::Keys,
    band: Option<band::Band>,
    pictures: pictures::Pictures,
    shows_cable: bool,
    /// The wall has had the focus since mapping or aligning began.
    was_in_mode: bool,
}

impl Designer {
    /// The zoom, the cursor and whatever is held belong to one wall.
    pub(super) fn leave_wall(&mut self) {
        *self = Self {
            shows_cable: self.shows_cable,
            ..Self::default()
        };
    }

    /// While the remote is on show, no key moves or removes a display.
    pub(super) fn lend_keys(&mut self, are_lent: bool) {
        self.keys.are_lent = are_lent;
    }

    pub(super) fn show(&mut self, ui: &mut Ui, view: View, parts: &Parts) {
        parts.enter(ui, Part::Tools);
        let top = ui.cursor().top();
        let mut asked = toolbar::Asked::default();
        if matches!(view.mode(), Mode::Design) {
            asked = toolbar::show(ui, view);
        } else {
            self.band = None;
            if matches!(view.mode(), Mode::Align(_)) {
                self.drag = None;
            }
            banner::show(ui, view);
        }
        // The wall stays where it is, whatever stands above it.
        let rest = ui.available_rect_before_wrap();
        let rest = rest.with_min_y(rest.top().max(top + toolbar::HEIGHT));
        let (wall, tray) = rest.split_top_bottom_at_y((rest.bottom() - TRAY).max(rest.top()));
        parts.enter(ui, Part::Wall);
        let window = Rect::from_min_size(wall.min, wall.size() - vec2(0.0, 2.0));
        let grid = self.canvas(ui, view, window, asked.preview);
        if let Some(spot) = asked.sought {
            self.seek(view, &grid, spot);
        }
        ui.scope_builder(UiBuilder::new().max_rect(tray), |ui| {
            self.tray(ui, view, asked.sought);
        });
        drag::finish(ui, view, &mut self.drag, &grid, tray);
    }
}
