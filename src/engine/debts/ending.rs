//! Paying what is owed when the program has to end, with nobody to ask.

use std::rc::Weak;
use std::time::{Duration, Instant};

use super::Payment;
use crate::engine::Engine;

/// Enough to put back every gain of a full chain at 9600 baud.
const PUTTING_BACK: Duration = Duration::from_mins(1);

/// When the loans were called in.
#[derive(Clone, Copy)]
pub(crate) struct CalledIn(Instant);

impl Engine {
    /// Cancels all work, and makes every debt due. Pump while [`Self::is_paying`], close the links,
    /// and pump once more. What is owed then stays in the archive.
    pub(crate) fn call_in_loans(&mut self) -> CalledIn {
        self.cancel_all();
        for debt in &mut self.debts.all {
            // A job that has promised a value writes it back as it is cancelled.
            if !matches!(debt.payment, Payment::Promised) {
                debt.loan = Weak::new();
            }
        }
        self.tidy();
        CalledIn(Instant::now())
    }

    /// Whether it is worth waiting on. A lost link is not waited for.
    pub(crate) fn is_paying(&self, since: CalledIn) -> bool {
        self.is_working()
            && self
                .owed()
                .any(|debt| self.is_open(debt.display.link) && !self.is_lent(debt.display.link))
            && since.0.elapsed() < PUTTING_BACK
    }
}
