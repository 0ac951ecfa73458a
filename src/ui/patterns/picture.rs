//! A pattern as a texture. A large one takes a while, so another thread draws it.

use std::sync::mpsc::{self, Receiver};

use eframe::egui::{Color32, ColorImage, Rect, TextureHandle, TextureId, TextureOptions, Ui, pos2};

use crate::export::{Pattern, Raster, Screen};
use crate::ui::view::View;

#[derive(Clone, PartialEq)]
struct Order {
    pattern: Pattern,
    screen: Screen,
    size: [usize; 2],
}

#[derive(Default)]
pub(in crate::ui) struct Picture {
    ordered: Option<Order>,
    coming: Option<Receiver<Raster>>,
    texture: Option<TextureHandle>,
}

impl Picture {
    /// Gives the last one that was finished, until this one is.
    pub(in crate::ui) fn get(
        &mut self,
        ui: &Ui,
        view: View,
        pattern: Pattern,
        size: [usize; 2],
    ) -> Option<TextureId> {
        self.fetch(ui, super::screen(view), pattern, size)
    }

    fn fetch(
        &mut self,
        ui: &Ui,
        screen: Screen,
        pattern: Pattern,
        size: [usize; 2],
    ) -> Option<TextureId> {
        if let Some(coming) = &self.coming
            && let Ok(raster) = coming.try_recv()
        {
            let image = ColorImage::from_rgb(raster.size, &raster.rgb);
            self.texture = Some(ui.load_texture("pattern", image, TextureOptions::LINEAR));
            self.coming = None;
        }
        let most = ui.input(|input| input.max_texture_side);
        let order = Order {
            pattern,
            screen,
            size: size.map(|side| side.clamp(1, most)),
        };
        if self.coming.is_none() && self.ordered.as_ref() != Some(&order) {
            let (sender, receiver) = mpsc::channel();
            let context = ui.ctx().clone();
            let viewport = context.viewport_id();
            self.ordered = Some(order.clone());
            self.coming = Some(receiver);
            std::thread::spawn(move || {
                let raster = order.pattern.render(&order.screen, order.size);
                if sender.send(raster).is_ok() {
                    context.request_repaint_of(viewport);
                }
            });
        }
        self.texture.as_ref().map(TextureHandle::id)
    }

    pub(in crate::ui) fn paint(&mut self, ui: &Ui, screen: &Screen, pattern: Pattern, rect: Rect) {
        let size = (rect.size() * ui.pixels_per_point()).round();
        let size = [size.x as usize, size.y as usize];
        ui.painter().rect_filled(rect, 0, Color32::BLACK);
        if let Some(texture) = self.fetch(ui, screen.clone(), pattern, size) {
            let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
            ui.painter().image(texture, rect, whole, Color32::WHITE);
        }
    }
}
