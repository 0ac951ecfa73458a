//! The site's owner as the listeners see it: snapshots come from it, and requests go to it.

use std::sync::{Arc, mpsc};

use tokio::sync::{oneshot, watch};
use tokio::time::{Instant, timeout, timeout_at};

use super::limits::OWNER_PATIENCE;
use crate::engine::Wake;
use crate::site::{Rejection, Request, Snapshot};

/// Takes the answer to one request back to its client. Dropping it refuses the request.
pub(crate) struct Reply(oneshot::Sender<Result<(), Rejection>>);

impl Reply {
    pub(crate) fn send(self, answer: Result<(), Rejection>) {
        // The client may have gone.
        let _ = self.0.send(answer);
    }

    /// If not, the client has been told that nothing was done.
    pub(crate) fn is_awaited(&self) -> bool {
        !self.0.is_closed()
    }
}

/// `None` while the owner vouches for none.
pub(super) type Latest = Option<Arc<Snapshot>>;

#[derive(Clone)]
pub(super) struct Owner {
    pub(super) snapshots: watch::Receiver<Latest>,
    pub(super) requests: mpsc::Sender<Vec<(Request, Reply)>>,
    pub(super) wake: Wake,
}

fn no_answer() -> Rejection {
    Rejection::NotNow("Wallwright is busy, and has not answered. Try again.".into())
}

impl Owner {
    pub(super) async fn snapshot(&self) -> Result<Arc<Snapshot>, Rejection> {
        let mut snapshots = self.snapshots.clone();
        let first = timeout(OWNER_PATIENCE, snapshots.wait_for(Option::is_some)).await;
        let latest = first.ok().and_then(Result::ok).and_then(|it| (*it).clone());
        latest.ok_or_else(no_answer)
    }

    /// The request is on its way when this returns, so requests keep the order of the calls.
    pub(super) fn ask(&self, request: Request) -> Answer {
        let (reply, answer) = Answer::awaited();
        self.send(vec![(request, reply)]);
        answer
    }

    /// The owner takes them all at once.
    pub(super) fn ask_all(&self, requests: Vec<Request>) -> Vec<Answer> {
        let (replies, answers): (Vec<_>, _) = requests.iter().map(|_| Answer::awaited()).unzip();
        self.send(requests.into_iter().zip(replies).collect());
        answers
    }

    fn send(&self, requests: Vec<(Request, Reply)>) {
        if self.requests.send(requests).is_ok() {
            (self.wake)();
        }
    }
}

pub(super) struct Answer {
    receiver: oneshot::Receiver<Result<(), Rejection>>,
    due: Instant,
}

impl Answer {
    fn awaited() -> (Reply, Self) {
        let (sender, receiver) = oneshot::channel();
        let due = Instant::now() + OWNER_PATIENCE;
        (Reply(sender), Self { receiver, due })
    }

    pub(super) async fn given(self) -> Result<(), Rejection> {
        let answer = timeout_at(self.due, self.receiver).await;
        let answer = answer.ok().and_then(Result::ok);
        answer.unwrap_or_else(|| Err(no_answer()))
    }
}
