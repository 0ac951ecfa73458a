//! Lending the line to another program, and taking it back.
//!
//! The link keeps its state, its jobs and all that it has learnt. Only the port is closed.

use super::{Job, Priority};

/// Why a key did not go out.
pub(super) const IN_OTHER_HANDS: &str =
    "Another Wallwright program is using this link. Try again in a moment.";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tenure {
    Kept,
    /// Nothing new goes out, and the line closes once no reply can be owed.
    Finishing,
    Lent,
    /// It has been taken back, and is not ready yet.
    Returning,
}

impl Tenure {
    pub(super) fn may_use_line(self) -> bool {
        matches!(self, Self::Kept | Self::Returning)
    }
}

impl Job {
    /// [`super::News::Lent`] says when the line is closed.
    pub(crate) fn lend() -> Self {
        Self::new(Priority::Key, async |bus| {
            bus.scheduler.borrow_mut().connection.lend();
        })
    }

    pub(crate) fn take_back() -> Self {
        Self::new(Priority::Key, async |bus| {
            let mut scheduler = bus.scheduler.borrow_mut();
            let (now, wait) = (scheduler.now, scheduler.config.wait);
            scheduler.connection.take_back(now, wait);
        })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{self, Receiver};
    use std::time::Duration;

    use crate::bus::rig::Rig;
    use crate::bus::{Answer, Halt, Job, LinkState, News, Priority, RetryPolicy};
    use crate::protocol::SetId;

    const SECOND: Duration = Duration::from_secs(1);

    fn ask(rig: &mut Rig, id: u8, policy: RetryPolicy) -> Receiver<Answer> {
        let (sender, answer) = mpsc::channel();
        rig.start(Job::new(Priority::Job, async move |bus| {
            let probe = bus.model().probe_frame(SetId::new(id).unwrap());
            let _ = sender.send(bus.ask(probe, policy).await);
        }));
        answer
    }

    fn loans(rig: &Rig) -> usize {
        rig.news
            .borrow()
            .iter()
            .filter(|it| matches!(it, News::Lent))
            .count()
    }

    fn open_rig() -> Rig {
        let mut rig = Rig::new("multivision", "1-2", &[]);
        rig.pass(SECOND);
        rig
    }

    #[test]
    fn a_loan_waits_for_the_exchange_in_flight_and_the_jobs_go_on_afterwards() {
        let mut rig = open_rig();
        rig.chain.delay = SECOND / 4;
        let answers = [1, 2].map(|id| ask(&mut rig, id, RetryPolicy::USUAL));
        rig.pass(SECOND / 10);
        rig.start(Job::lend());
        rig.pass(SECOND / 10);
        assert_eq!(loans(&rig), 0);

        rig.pass(SECOND * 600);
        assert!(matches!(answers[0].try_recv(), Ok(Answer::Reply { .. })));
        assert_eq!((loans(&rig), rig.sent.len(), rig.opens), (1, 1, 1));
        assert!(answers[1].try_recv().is_err());

        rig.start(Job::take_back());
        assert!(matches!(rig.wait_for(&answers[1]), Answer::Reply { .. }));
        assert_eq!(rig.opens, 2);
        let is_down = |it: &News| {
            matches!(
                it,
                News::State(LinkState::Reconnecting(_) | LinkState::Failed(_))
            )
        };
        assert!(!rig.news.borrow().iter().any(is_down));
    }

    #[test]
    fn a_reply_that_may_still_come_is_not_left_for_the_borrower() {
        let mut rig = open_rig();
        let answer = ask(&mut rig, 9, RetryPolicy::USUAL);
        rig.pass(SECOND / 10);
        rig.start(Job::lend());
        rig.pass(SECOND * 9 / 10);
        assert_eq!(loans(&rig), 0);
        rig.pass(SECOND / 4);
        assert_eq!((loans(&rig), rig.sent.len()), (1, 1));

        rig.start(Job::take_back());
        assert_eq!(rig.wait_for(&answer), Answer::Silence);
        assert_eq!(rig.sent.len(), 3);
    }

    #[test]
    fn a_key_does_not_go_out_late() {
        let mut rig = open_rig();
        rig.start(Job::lend());
        let key = ask(&mut rig, 1, RetryPolicy::Once);
        rig.pass(SECOND * 2);
        assert!(matches!(
            key.try_recv(),
            Ok(Answer::NotSent(Halt::LinkDown(_)))
        ));
        rig.start(Job::take_back());
        rig.pass(SECOND);
        assert!(rig.sent.is_empty());
    }

    #[test]
    fn a_line_that_is_down_is_not_tried_while_it_is_lent() {
        let mut rig = open_rig();
        rig.unplug();
        rig.start(Job::lend());
        rig.pass(SECOND * 60);
        assert_eq!((loans(&rig), rig.failed_opens), (1, 0));
        rig.unplugged = false;
        rig.start(Job::take_back());
        let answer = ask(&mut rig, 1, RetryPolicy::USUAL);
        assert!(matches!(rig.wait_for(&answer), Answer::Reply { .. }));
    }

    #[test]
    fn quitting_does_not_wait_for_a_lent_line() {
        let mut rig = open_rig();
        rig.start(Job::lend());
        rig.pass(SECOND);
        rig.start(Job::new(Priority::Job, async |bus| {
            drop(bus.uncancellable().settle().await);
        }));
        rig.pass(SECOND);
        assert!(!rig.is_idle());
        rig.wind_down();
        rig.pass(Duration::ZERO);
        assert!(rig.is_idle());
    }
}
