//! Choosing until when the schedule is held.

use eframe::egui::{Align2, Ui};
use jiff::Timestamp;

use super::agenda::{now, when};
use super::controls::LARGE;
use super::key::{self, GAP, Key, TARGET};
use super::sheet;
use crate::app::Operate;
use crate::project::WallKey;
use crate::ui::icon;
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::widgets::Text;

/// All in seconds.
const STEP: i64 = 15 * 60;
const HOUR: i64 = 3600;
const DAY: i64 = 24 * HOUR;
/// A hold that is forgotten must end by itself.
const LONGEST: i64 = 31 * DAY;

pub(super) struct HoldSheet {
    walls: Vec<WallKey>,
    /// In seconds, as a timestamp counts them.
    until: i64,
}

/// The first whole step after `second`.
fn step_after(second: i64) -> i64 {
    (second.div_euclid(STEP) + 1) * STEP
}

impl HoldSheet {
    /// It starts an hour past the `next` event, if that is today's business.
    pub(super) fn new(view: View, walls: Vec<WallKey>, next: Option<Timestamp>) -> Self {
        let now = now(view).as_second();
        let next = next
            .map(Timestamp::as_second)
            .filter(|it| *it < now + DAY / 2);
        let until = step_after(next.unwrap_or(now) + HOUR - 1);
        Self { walls, until }
    }

    fn time(&self) -> Timestamp {
        Timestamp::from_second(self.until).unwrap_or(Timestamp::MAX)
    }

    fn steps(&mut self, ui: &mut Ui, view: View) {
        let palette = Palette::of(ui);
        let now = now(view).as_second();
        let range = step_after(now)..=step_after(now + LONGEST);
        let mut until = self.until.clamp(*range.start(), *range.end());
        let mut step = |ui: &Ui, rect, name: &str, words: &str, by: i64| {
            let mut key = Key::new(name, palette.control);
            if !range.contains(&(until + by)) {
                key.may = Err("A hold ends between now and a month from now.");
            }
            if key.button(ui, rect, words) {
                until += by;
            }
        };
        let mut row = key::grid(ui, 1, 1, LARGE, GAP)[0];
        step(
            ui,
            key::cut_left(&mut row, LARGE),
            "Earlier",
            icon::MINUS,
            -STEP,
        );
        step(
            ui,
            key::cut_right(&mut row, LARGE),
            "Later",
            icon::PLUS,
            STEP,
        );
        let leaps = [
            ("−1 day", -DAY),
            ("−1 hour", -HOUR),
            ("+1 hour", HOUR),
            ("+1 day", DAY),
        ];
        for (rect, (name, by)) in key::grid(ui, 4, 4, TARGET, GAP).into_iter().zip(leaps) {
            step(ui, rect, name, name, by);
        }
        self.until = until;
        let words = when(view, self.time());
        super::announce(ui, "until", row, &format!("Until {words}"));
        let text = Text::new(words, palette.text).font(theme::bold(32.0));
        text.paint(ui.painter(), row, Align2::CENTER_CENTER);
    }

    /// Returns whether it stays open.
    pub(super) fn show(&mut self, ui: &Ui, view: View) -> bool {
        sheet::show(ui, "hold", |ui| {
            sheet::title(ui, "Hold until", "The schedule waits, and then catches up.");
            self.steps(ui, view);
            ui.add_space(4.0);
            let hold = Operate::Hold(self.walls.clone(), self.time());
            let answer = sheet::answers(
                ui,
                "Cancel",
                Some(("Hold the schedule", view.allows(hold.clone()))),
            );
            if answer == Some(true) {
                view.send(hold);
            }
            answer.is_none()
        })
    }
}
