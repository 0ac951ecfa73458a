//! The second window, which shows a pattern on the output that feeds the wall.
//!
//! On Wayland a covered window is not drawn, and this one may cover the main one. So it is a
//! deferred viewport, which is drawn by itself and never sees the app: it is given a [`Slide`], and
//! gives back [`Stroke`]s. It keeps F, F11 and Escape for itself.

use std::sync::Arc;
use std::time::Duration;

use eframe::egui::mutex::Mutex;
use eframe::egui::{
    Align2, Color32, Context, CursorIcon, Event, Key, Sense, Ui, ViewportBuilder, ViewportCommand,
    ViewportId,
};

use super::Picture;
use crate::export::{Pattern, Screen};
use crate::ui::theme::ROW;
use crate::ui::widgets::Text;

/// How long a new caption lies over a pattern that fills the screen.
const CAPTION_TIME: Duration = Duration::from_secs(3);

#[derive(PartialEq)]
pub(super) struct Slide {
    pub(super) pattern: Pattern,
    pub(super) screen: Screen,
    /// What the keys do.
    pub(super) keys: &'static str,
    /// What they have done.
    pub(super) caption: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Motion {
    Down,
    Repeat,
    /// One follows every `Down`, even if the window loses the keyboard or closes first.
    Up,
}

#[derive(Clone, Copy)]
pub(super) struct Stroke {
    pub(super) key: Key,
    pub(super) motion: Motion,
    pub(super) has_shift: bool,
}

#[derive(Default)]
struct State {
    slide: Option<Slide>,
    picture: Picture,
    strokes: Vec<Stroke>,
    held: Vec<Key>,
    /// When the caption was first drawn, by egui's clock.
    captioned_at: Option<f64>,
    is_closed: bool,
}

#[derive(Default)]
pub(super) struct Output(Arc<Mutex<State>>);

fn viewport() -> ViewportId {
    ViewportId::from_hash_of("pattern")
}

impl Output {
    pub(super) fn take_strokes(&self) -> Vec<Stroke> {
        std::mem::take(&mut self.0.lock().strokes)
    }

    pub(super) fn is_closed(&self) -> bool {
        self.0.lock().is_closed
    }

    pub(super) fn present(&self, context: &Context, slide: Slide) {
        let mut state = self.0.lock();
        let before = state.slide.as_ref();
        if before == Some(&slide) {
            return;
        }
        if before.is_none_or(|before| before.caption != slide.caption) {
            state.captioned_at = None;
        }
        state.slide = Some(slide);
        context.request_repaint_of(viewport());
    }

    pub(super) fn show(&self, context: &Context) {
        let window = ViewportBuilder::default()
            .with_title("Test pattern – Wallwright")
            .with_app_id("wallwright")
            .with_inner_size([640.0, 360.0]);
        let state = Arc::clone(&self.0);
        context.show_viewport_deferred(viewport(), window, move |ui, _| state.lock().frame(ui));
    }
}

impl State {
    fn frame(&mut self, ui: &Ui) {
        let is_full = ui.input(|input| input.viewport().fullscreen == Some(true));
        let pressed = |key| ui.input(|input| input.key_pressed(key));
        let surface = ui.interact(
            ui.max_rect(),
            ui.make_persistent_id("pattern"),
            Sense::CLICK,
        );
        self.is_closed |= ui.input(|input| input.viewport().close_requested());
        self.is_closed |= !is_full && pressed(Key::Escape);
        let is_toggled = surface.double_clicked() || pressed(Key::F11) || pressed(Key::F);
        // Only the main window can close this one, and for that it must come into sight.
        let must_shrink = is_full && (self.is_closed || pressed(Key::Escape));
        if is_toggled || must_shrink {
            ui.send_viewport_cmd(ViewportCommand::Fullscreen(!is_full));
        }
        self.listen(ui);
        if self.is_closed || !self.strokes.is_empty() {
            ui.request_repaint_of(ViewportId::ROOT);
        }
        self.paint(ui, is_full);
    }

    fn listen(&mut self, ui: &Ui) {
        ui.input(|input| {
            for event in &input.events {
                let Event::Key {
                    key,
                    pressed: true,
                    repeat,
                    modifiers,
                    ..
                } = *event
                else {
                    continue;
                };
                let motion = if repeat { Motion::Repeat } else { Motion::Down };
                self.strokes.push(Stroke {
                    key,
                    motion,
                    has_shift: modifiers.shift,
                });
                if !self.held.contains(&key) {
                    self.held.push(key);
                }
            }
            let has_keyboard = input.focused && !self.is_closed;
            let is_let_go = |key: &mut Key| !has_keyboard || !input.key_down(*key);
            for key in self.held.extract_if(.., is_let_go) {
                self.strokes.push(Stroke {
                    key,
                    motion: Motion::Up,
                    has_shift: false,
                });
            }
        });
    }

    fn paint(&mut self, ui: &Ui, is_full: bool) {
        let Some(slide) = &self.slide else {
            return;
        };
        let mut rect = ui.max_rect();
        self.picture.paint(ui, &slide.screen, slide.pattern, rect);
        let now = ui.input(|input| input.time);
        let age = now - *self.captioned_at.get_or_insert(now);
        let left = CAPTION_TIME.as_secs_f64() - age;
        let mut lines = Vec::new();
        if is_full {
            ui.set_cursor_icon(CursorIcon::None);
        } else {
            lines.push("Move this to the wall's output, and double-click or press F.");
            lines.push(slide.keys);
        }
        if let Some(caption) = &slide.caption {
            if !is_full {
                lines.push(caption);
            } else if left > 0.0 {
                lines.extend([slide.keys, caption]);
                ui.request_repaint_after(Duration::from_secs_f64(left));
            }
        }
        for line in lines {
            let (above, strip) = rect.split_top_bottom_at_y(rect.bottom() - ROW);
            let painter = ui.painter();
            painter.rect_filled(strip, 0, Color32::from_black_alpha(220));
            Text::new(line, Color32::WHITE).paint(painter, strip, Align2::CENTER_CENTER);
            rect = above;
        }
    }
}
