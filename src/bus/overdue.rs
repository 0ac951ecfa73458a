//! ASCII reads that are still unanswered, for models where two reads draw the same reply.
//!
//! A `sirius` may answer both `TAS` and `THS` with `TAS`. Such a reply goes to the oldest try that
//! it fits, so a late one is never the other read's answer. If that try was lost, it costs a retry.

use std::time::{Duration, Instant};

use crate::model::Model;
use crate::protocol::{Frame, ascii};

/// A try is remembered for this many time-outs, far beyond the wait for any other late reply.
const TIMEOUTS_REMEMBERED: u32 = 20;

#[derive(Default)]
pub(super) struct Overdue {
    /// Each with the time at which it is forgotten, oldest first.
    tries: Vec<(Instant, ascii::Frame)>,
}

impl Overdue {
    pub(super) fn sent(&mut self, now: Instant, question: Option<Frame>, timeout: Duration) {
        self.tries.retain(|(until, _)| now < *until);
        if let Some(Frame::Ascii(read)) = question
            && read.mode == ascii::READ
        {
            self.tries.push((now + timeout * TIMEOUTS_REMEMBERED, read));
        }
    }

    /// Books `reply`, and returns whether it may be owed to a read of another command than `question`.
    pub(super) fn claims(&mut self, model: &Model, question: Option<Frame>, reply: Frame) -> bool {
        let fits = |(_, read): &(Instant, ascii::Frame)| model.answers(Frame::Ascii(*read), reply);
        let Some(place) = self.tries.iter().position(fits) else {
            return false;
        };
        let (_, read) = self.tries.remove(place);
        matches!(question, Some(whole @ Frame::Ascii(asked))
            if asked.command != read.command && model.answers(whole, reply))
    }
}
