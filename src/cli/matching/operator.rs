//! Whoever holds the probe: a person at a terminal, or nobody.

use std::io::IsTerminal as _;
use std::sync::mpsc::{self, Receiver, TryRecvError};

use crate::cli::output::warn;
use crate::cli::session::Session;
use crate::cli::{Done, Failure, Stop, interrupt};
use crate::engine::matching::Probe;
use crate::project::{DisplayKey, Project};

pub(super) enum Operator {
    /// With the lines that they type.
    Person(Receiver<String>),
    Nobody,
}

impl Operator {
    pub(super) fn find() -> Self {
        if !std::io::stdin().is_terminal() {
            return Self::Nobody;
        }

        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || {
            let mut typed = std::io::stdin().lines().map_while(Result::ok);
            typed.try_for_each(|line| sender.send(line))
        });
        Self::Person(lines)
    }

    pub(super) fn is_there(&self) -> bool {
        matches!(self, Self::Person(_))
    }

    pub(super) fn probe(&self) -> Probe {
        match self {
            Self::Person(_) => Probe::ByHand,
            Self::Nobody => Probe::Unattended,
        }
    }

    /// So many doubted readings of one display end the match.
    pub(super) fn patience(&self) -> u32 {
        match self {
            Self::Person(_) => 10,
            Self::Nobody => 3,
        }
    }

    pub(super) fn greet(&self) {
        if self.is_there() {
            warn(
                "Show flat white on the whole wall. The display that stands out is the next to be measured. Ctrl+C puts the wall back.",
            );
        }
    }

    pub(super) fn place(&self, session: &mut Session, project: &Project, key: DisplayKey) -> Done {
        let cell = project.display(key).and_then(|display| display.cell);
        let place = cell.map(|cell| format!(" (column {}, row {})", cell.column.0, cell.row.0));
        let question = format!(
            "{}{}: put the probe on its middle, and press Enter.",
            project.describe(key),
            place.unwrap_or_default()
        );
        self.ask(session, &question)?;
        Ok(())
    }

    /// Whether a doubted reading is to be taken for true.
    pub(super) fn accepts(&self, session: &mut Session) -> Result<bool, Stop> {
        let question = "Press Enter to read it again, or type accept if the reading is right.";
        let answer = self.ask(session, question)?;
        Ok(answer.trim().eq_ignore_ascii_case("accept"))
    }

    /// Nobody answers at once, with an empty line.
    pub(super) fn ask(&self, session: &mut Session, question: &str) -> Result<String, Stop> {
        let Self::Person(lines) = self else {
            return Ok(String::new());
        };
        // An Enter that was pressed twice must not stand for a probe that has not moved.
        while lines.try_recv().is_ok() {}
        warn(question);
        while interrupt::caught().is_none() {
            match lines.try_recv() {
                Ok(line) => return Ok(line),
                Err(TryRecvError::Empty) => session.listen(interrupt::GLANCE),
                Err(TryRecvError::Disconnected) => return Err(Failure::NoAnswer.into()),
            }
        }
        Err(Stop::Interrupted)
    }
}
