//! The wire from the displays to the controller: what is on its way, and what collides.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Instant;

/// What the chain does to the controller.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Output {
    Bytes(Vec<u8>),
    Close,
}

#[derive(Debug)]
struct Due {
    at: Instant,
    output: Output,
    /// While it occupies the line. Only a display's reply does.
    span: Option<Range<Instant>>,
}

#[derive(Debug, Default)]
pub(super) struct Medium {
    /// Nothing collides. By every manual a real line is half duplex.
    pub(super) full_duplex: bool,
    /// In order of time.
    due: VecDeque<Due>,
}

impl Medium {
    /// Something that does not come from a display, and so collides with nothing.
    pub(super) fn schedule(&mut self, at: Instant, output: Output) {
        self.insert(Due {
            at,
            output,
            span: None,
        });
    }

    /// A reply, or a piece of one, that arrives at the end of `span`.
    pub(super) fn transmit(&mut self, span: Range<Instant>, bytes: Vec<u8>) {
        self.insert(Due {
            at: span.end,
            output: Output::Bytes(bytes),
            span: Some(span),
        });
    }

    fn insert(&mut self, due: Due) {
        let place = self.due.partition_point(|other| other.at <= due.at);
        self.due.insert(place, due);
    }

    /// Damages every reply that is on the line during `span`. Returns whether there was one.
    ///
    /// Half of them vanish with no trace. The rest turn into bytes that begin no frame, since noise
    /// in the shape of a reply could not be told from one.
    pub(super) fn collide(&mut self, span: &Range<Instant>, random: &mut fastrand::Rng) -> bool {
        if self.full_duplex {
            return false;
        }
        let mut collided = false;
        self.due.retain_mut(|due| {
            let overlaps = |own: &Range<Instant>| own.start < span.end && span.start < own.end;
            if !due.span.as_ref().is_some_and(overlaps) {
                return true;
            }
            collided = true;
            if let Output::Bytes(bytes) = &mut due.output {
                bytes.fill_with(|| random.u8(0x80..0xF0));
            }
            random.bool()
        });
        collided
    }

    /// When the last reply that is on its way will have passed.
    pub(super) fn free_at(&self) -> Option<Instant> {
        let replies = self.due.iter().filter(|due| due.span.is_some());
        replies.map(|due| due.at).max()
    }

    /// A new controller gets only the bytes that have yet to come.
    pub(super) fn reconnect(&mut self, now: Instant) {
        self.due
            .retain(|due| due.at > now && due.output != Output::Close);
    }

    pub(super) fn len(&self) -> usize {
        self.due.len()
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.due.front().map(|due| due.at)
    }

    pub(super) fn poll(&mut self, now: Instant) -> Option<Output> {
        let due = self.due.pop_front_if(|due| due.at <= now)?;
        Some(due.output)
    }
}
