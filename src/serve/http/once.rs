//! Doing an order once, though it may come twice: a browser sends a POST again by itself when a
//! kept connection is reset.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::watch;

use crate::serve::owner::Owner;
use crate::site::{Rejection, Request};
use crate::store::access::Hash;

const REMEMBERED_FOR: Duration = Duration::from_mins(1);

/// `None` until the owner has answered.
type Answer = watch::Receiver<Option<Result<(), Rejection>>>;

/// The limit on orders a second bounds their number.
#[derive(Default)]
pub(super) struct RecentOrders(Mutex<VecDeque<(Instant, Hash, Answer)>>);

impl RecentOrders {
    /// An order with the `mark` of an earlier one gets that one's answer, and is not passed on.
    pub(super) async fn ask(
        &self,
        owner: &Owner,
        mark: Hash,
        request: Request,
    ) -> Result<(), Rejection> {
        let mut answer = self.answer_to(owner, mark, request);
        let given = answer.wait_for(Option::is_some).await;
        let given = given.ok().and_then(|it| (*it).clone());
        given.unwrap_or_else(|| Err(Rejection::NotNow("Wallwright is stopping.".into())))
    }

    fn answer_to(&self, owner: &Owner, mark: Hash, request: Request) -> Answer {
        let mut recent = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let old = recent.partition_point(|(came, ..)| came.elapsed() > REMEMBERED_FOR);
        recent.drain(..old);
        if let Some((.., answer)) = recent.iter().find(|(_, own, _)| *own == mark) {
            return answer.clone();
        }
        let (sender, answer) = watch::channel(None);
        let asked = owner.ask(request);
        // On a task of its own, since it must outlast the connection that it came by.
        tokio::spawn(async move { sender.send_replace(Some(asked.given().await)) });
        recent.push_back((Instant::now(), mark, answer.clone()));
        answer
    }
}
