//! Match panels: what it leaves on the wall, in the project and in history.

mod eye;
mod meter;

use super::harness::Harness;
use crate::app::Command;
use crate::app::activity::matching::{Axis, Eye, Match, Matching};
use crate::model::Value;

const ROW: &str = "(version: 1, wall: (columns: 3, rows: 1), links: [(via: A, displays: [
    (id: 1, cell: (1, 1)), (id: 2, cell: (2, 1)), (id: 3, cell: (3, 1))])])";

fn row(model: &str) -> Harness {
    Harness::open(model, ROW)
}

/// At dimming 60, which it does not report. A match has asked what to start from.
fn unreadable_row() -> Harness {
    let mut harness = row("multivision");
    for at in 0..3 {
        harness.set(0, at, "dimming", 60);
        let mut rig = harness.walls[0].borrow_mut();
        rig.chain.displays[at].ailments.documented_reads_only = true;
    }
    harness.start_match();
    harness
}

impl Harness {
    fn matching(&self) -> &Matching {
        self.app.activity().expect("a match is under way")
    }

    fn start_match(&mut self) {
        self.run(Command::Match);
        if !self.matching().inputs.is_empty() {
            self.run(Match::Input("dvi".into()));
        }
    }

    fn start_by_eye(&mut self) {
        self.start_match();
        self.run(Match::ByEye);
    }

    fn eye(&mut self, step: Eye) {
        self.run(Match::Eye(step));
    }

    fn brighten(&mut self, by: i16) {
        self.eye(Eye::Nudge(Axis::Light, by));
    }

    /// What the project holds as each display's matched value.
    fn matched(&self, setting: &str) -> String {
        let displays = self.app.workspace.project().displays();
        let values = displays.map(|(_, display)| display.matched.get(setting));
        let values: Vec<String> = values
            .map(|value| value.map_or("-".into(), Value::to_string))
            .collect();
        values.join(" ")
    }

    fn left_out(&self) -> String {
        let sentence = self
            .matching()
            .left_out
            .sentence(self.app.workspace.project());
        sentence.unwrap_or_default()
    }

    fn switch(&self, at: usize, setting: &str, on: bool) {
        self.walls[0].borrow_mut().chain.displays[at].set(setting, &Value::switch(on));
    }

    fn make_dead(&self, at: usize, dead: bool) {
        self.walls[0].borrow_mut().chain.displays[at].ailments.dead = dead;
    }
}
