//! Test patterns, and the second window that shows them on the output that feeds the wall.

use std::sync::mpsc::{self, Receiver};

use eframe::egui::{
    Align2, Color32, ColorImage, Key, Rect, Sense, TextureHandle, TextureId, TextureOptions, Ui,
    ViewportBuilder, ViewportCommand, ViewportId, pos2,
};

use super::view::View;
use super::widgets::Text;
use crate::export::{Pattern, Raster, Screen};
use crate::wall::Cell;

type Wish = (Pattern, Screen, [usize; 2]);

/// The picture of the layout that holds the selection, or else the top left one.
pub(super) fn screen(view: View) -> Screen {
    let (project, cell) = (
        view.project(),
        view.selected_area().map_or(Cell::FIRST, |area| area.first),
    );
    Screen::of(project, project.layout().picture_at(cell, project.size))
}

/// A pattern as a texture. A large one takes a while, so another thread draws it.
#[derive(Default)]
pub(super) struct Picture {
    wish: Option<Wish>,
    coming: Option<Receiver<Raster>>,
    texture: Option<TextureHandle>,
}

impl Picture {
    /// Gives the last one that was finished, until this one is.
    pub(super) fn get(
        &mut self,
        ui: &Ui,
        view: View,
        pattern: Pattern,
        size: [usize; 2],
    ) -> Option<TextureId> {
        if let Some(raster) = self
            .coming
            .as_ref()
            .and_then(|coming| coming.try_recv().ok())
        {
            let image = ColorImage::from_rgb(raster.size, &raster.rgb);
            (self.texture, self.coming) = (
                Some(ui.load_texture("pattern", image, TextureOptions::LINEAR)),
                None,
            );
        }
        let most = ui.input(|input| input.max_texture_side);
        let wish = (pattern, screen(view), size.map(|side| side.clamp(1, most)));
        if self.coming.is_none() && self.wish.as_ref() != Some(&wish) {
            let ((sender, receiver), context) = (mpsc::channel(), ui.ctx().clone());
            (self.wish, self.coming) = (Some(wish.clone()), Some(receiver));
            std::thread::spawn(move || {
                if sender.send(wish.0.render(&wish.1, wish.2)).is_ok() {
                    context.request_repaint_of(ViewportId::ROOT);
                }
            });
        }
        self.texture.as_ref().map(TextureHandle::id)
    }

    pub(super) fn paint(&mut self, ui: &Ui, view: View, pattern: Pattern, rect: Rect) {
        let size = (rect.size() * ui.pixels_per_point()).round();
        ui.painter().rect_filled(rect, 0, Color32::BLACK);
        if let Some(texture) = self.get(ui, view, pattern, [size.x as usize, size.y as usize]) {
            ui.painter().image(
                texture,
                rect,
                Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)),
                Color32::WHITE,
            );
        }
    }
}

#[derive(Default)]
pub(super) struct Patterns {
    pub(super) chosen: Pattern,
    /// What feeds the simulated wall in place of its usual picture.
    pub(super) on_demo: Option<Pattern>,
    pub(super) preview: Picture,
    /// While the second window is open.
    pub(super) output: Option<Picture>,
}

impl Patterns {
    pub(super) fn show_window(&mut self, ui: &Ui, view: View) {
        let Some(mut output) = self.output.take().filter(|_| view.desk.has_project) else {
            return;
        };
        let window = ViewportBuilder::default()
            .with_title("Test pattern – Wallwright")
            .with_inner_size([640.0, 360.0]);
        let stays = ui.show_viewport_immediate(ViewportId::from_hash_of("pattern"), window, |ui, _| {
            let (rect, is_full) =
                (ui.max_rect(), ui.input(|input| input.viewport().fullscreen == Some(true)));
            let pressed = |key| ui.input(|input| input.key_pressed(key));
            let step = usize::from(pressed(Key::ArrowRight))
                + usize::from(pressed(Key::ArrowLeft)) * (Pattern::ALL.len() - 1);
            let at = Pattern::ALL.iter().position(|own| *own == self.chosen).unwrap_or(0);
            self.chosen = Pattern::ALL[(at + step) % Pattern::ALL.len()];
            output.paint(ui, view, self.chosen, rect);
            let is_double_clicked =
                ui.interact(rect, ui.make_persistent_id("pattern"), Sense::CLICK).double_clicked();
            if is_double_clicked || pressed(Key::F11) || pressed(Key::F) || (is_full && pressed(Key::Escape))
            {
                ui.send_viewport_cmd(ViewportCommand::Fullscreen(!is_full));
            }
            if is_full {
                ui.set_cursor_icon(eframe::egui::CursorIcon::None);
            } else {
                let strip = rect.with_min_y(rect.bottom() - 28.0);
                ui.painter().rect_filled(strip, 0, Color32::from_black_alpha(220));
                let hint =
                    "Move this to the wall's output, and double-click or press F. ← → change the pattern.";
                Text::new(hint, Color32::WHITE).paint(ui.painter(), strip, Align2::CENTER_CENTER);
            }
            !ui.input(|input| input.viewport().close_requested()) && (is_full || !pressed(Key::Escape))
        });
        self.output = stays.then_some(output);
    }
}
