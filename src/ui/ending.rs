//! The window's end, however it comes: borrowed values go back, and nothing is asked.

use std::cell::RefCell;

use eframe::App;
use eframe::egui::{Context, Ui};

use super::Window;
use crate::interrupt;

/// When its server goes, Xlib calls `exit`, which unwinds nothing, but does drop the thread's locals.
/// So the window lives in one.
struct Home(RefCell<Option<Window>>);

thread_local! {
    static HOME: Home = const { Home(RefCell::new(None)) };
}

impl Home {
    fn end(&self) {
        // It is in use only if the server went in the middle of a frame.
        let window = self.0.try_borrow_mut().ok().and_then(|mut it| it.take());
        if let Some(mut window) = window {
            window.app.end(|engine, moment| {
                interrupt::postpone_the_end();
                engine.wait(moment);
            });
        }
    }
}

impl Drop for Home {
    fn drop(&mut self) {
        self.end();
    }
}

/// Ends the window's work, if that has not been done, and then the program if a signal has come.
pub(super) fn end() {
    HOME.with(Home::end);
    if let Some(signal) = interrupt::caught() {
        signal.end_program();
    }
}

/// Stands in for the window with eframe, which would only drop it.
pub(super) struct Guarded;

impl Guarded {
    pub(super) fn new(window: Window, context: &Context) -> Self {
        let context = context.clone();
        interrupt::hold_back(move || context.request_repaint_of(eframe::egui::ViewportId::ROOT));
        HOME.with(|home| home.0.replace(Some(window)));
        Self
    }

    fn with(work: impl FnOnce(&mut Window)) {
        HOME.with(|home| home.0.borrow_mut().as_mut().map(work));
    }
}

impl App for Guarded {
    fn logic(&mut self, context: &Context, frame: &mut eframe::Frame) {
        if interrupt::caught().is_some() {
            end();
        }
        Self::with(|window| window.logic(context, frame));
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut eframe::Frame) {
        Self::with(|window| window.ui(ui, frame));
    }

    /// On macOS, Cmd+Q ends the program from inside the event loop.
    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        HOME.with(Home::end);
    }

    /// Only the window's size and place are kept by eframe.
    fn persist_egui_memory(&self) -> bool {
        false
    }
}
