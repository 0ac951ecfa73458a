//! Test patterns: which one is chosen, and where it shows.

mod output;
mod picture;
mod steering;

use eframe::egui::Context;

pub(super) use picture::Picture;

use super::view::View;
use crate::app::App;
use crate::app::activity::Matching;
use crate::export::{Pattern, Screen};
use crate::wall::Cell;
use output::Output;
use steering::Action;

/// The picture of the layout that holds the selection, or else the top left one.
pub(super) fn screen(view: View) -> Screen {
    screen_of(view.app)
}

fn screen_of(app: &App) -> Screen {
    let wall = app.design().wall();
    let selected = app.workspace.selection.area(wall);
    let cell = selected.map_or(Cell::FIRST, |area| area.first);
    Screen::of(wall, wall.layout().picture_at(cell, wall.size))
}

#[derive(Default)]
pub(super) struct Patterns {
    pub(super) chosen: Pattern,
    /// What feeds the simulated wall in place of its usual picture.
    pub(super) on_demo: Option<Pattern>,
    /// The flat pattern of the match that is under way.
    matched_on: Option<Pattern>,
    pub(super) preview: Picture,
    /// While the second window is open.
    output: Option<Output>,
}

impl Patterns {
    pub(super) fn open_window(&mut self) {
        self.output.get_or_insert_default();
    }

    /// A match brings its pattern along, and leaves it on show, so that the result can be seen.
    fn follow_match(&mut self, app: &App) {
        let now = app.activity::<Matching>().map(super::matching::pattern);
        if std::mem::replace(&mut self.matched_on, now) != now
            && let Some(pattern) = now
        {
            self.chosen = pattern;
            self.on_demo = now;
        }
    }

    /// Gives the app the keys of the second window, and that window what it is to show.
    /// This must not wait for the main window to be drawn, since the pattern may cover it.
    pub(super) fn catch_up(&mut self, context: &Context, app: &mut App) {
        self.follow_match(app);
        let Some(output) = &self.output else {
            return;
        };
        for stroke in output.take_strokes() {
            match steering::act(app, stroke) {
                Some(Action::Send(message)) => app.update(*message),
                Some(Action::Browse(by)) => self.chosen = neighbour(self.chosen, by),
                None => {}
            }
        }
        if output.is_closed() || !app.workspace.has_project {
            self.output = None;
        } else {
            output.present(context, steering::slide(app, self.chosen));
        }
    }

    /// Keeps the second window open for another frame of the main one.
    pub(super) fn show_window(&self, context: &Context) {
        if let Some(output) = &self.output {
            output.show(context);
        }
    }
}

fn neighbour(pattern: Pattern, by: isize) -> Pattern {
    let all = Pattern::ALL;
    let at = all.iter().position(|own| *own == pattern).unwrap_or(0);
    all[(at + all.len()).saturating_add_signed(by) % all.len()]
}
