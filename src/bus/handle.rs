//! A job's hold on its bus: asking, waiting, and what the link remembers.

use std::cell::{Cell, RefCell};
use std::future::poll_fn;
use std::rc::Rc;
use std::sync::Arc;
use std::task::Poll;
use std::time::{Duration, Instant};

use super::memory::Memory;
use super::request::Request;
use super::scheduler::{Overheard, Scheduler};
use super::{Answer, News, Presence, Priority, RetryPolicy};
use crate::link::Config;
use crate::model::Model;
use crate::protocol::{Frame, SetId};

#[derive(Clone)]
pub(crate) struct Handle {
    pub(super) scheduler: Rc<RefCell<Scheduler>>,
    pub(super) local_time: Rc<dyn Fn(Instant) -> f64>,
    pub(super) priority: Priority,
    pub(super) cancelled: Rc<Cell<bool>>,
    pub(super) yields_to_keys: bool,
    /// For its first request: the place in the queue of the job that it superseded.
    pub(super) inherited_place: Rc<Cell<Option<u64>>>,
}

impl Handle {
    pub(crate) async fn ask(&self, frame: Frame, policy: RetryPolicy) -> Answer {
        let bytes = frame.wire_bytes(self.scheduler.borrow().config.endpoint.is_own_port());
        self.request(bytes, Some(frame), policy).await
    }

    /// Sends bytes that are not one frame, once.
    pub(crate) async fn send_bytes(&self, bytes: Vec<u8>) -> Answer {
        self.request(bytes, None, RetryPolicy::Once).await
    }

    /// Waits until the line is open and no reply can be owed. `Answer::Sent` means that it did.
    pub(crate) async fn settle(&self) -> Answer {
        self.request(Vec::new(), None, RetryPolicy::Settle).await
    }

    async fn request(&self, bytes: Vec<u8>, frame: Option<Frame>, policy: RetryPolicy) -> Answer {
        let answer = Rc::new(Cell::new(None));
        {
            let mut scheduler = self.scheduler.borrow_mut();
            scheduler.next_ticket += 1;
            let ticket = scheduler.next_ticket;
            let now = scheduler.now;
            scheduler.queue.push(Request {
                ticket,
                turn: self.inherited_place.take().unwrap_or(ticket),
                priority: self.priority,
                policy,
                bytes,
                frame,
                cancelled: self.cancelled.clone(),
                asked_at: now,
                yields_to_keys: self.yields_to_keys,
                answer: answer.clone(),
                sends: 0,
                forgiven: 0,
                garbled: false,
            });
        }
        poll_fn(|_| answer.take().map_or(Poll::Pending, Poll::Ready)).await
    }

    /// Returns false if the job was cancelled first.
    pub(crate) async fn sleep(&self, time: Duration) -> bool {
        let until = self.now() + time;
        poll_fn(|_| {
            let mut scheduler = self.scheduler.borrow_mut();
            if self.cancelled.get() || scheduler.now >= until {
                return Poll::Ready(!self.cancelled.get());
            }
            scheduler.alarm = Some(scheduler.alarm.map_or(until, |alarm| alarm.min(until)));
            Poll::Pending
        })
        .await
    }

    /// Waits for another job to make `ready` true, or until this one is cancelled.
    pub(crate) async fn wait_for(&self, ready: impl Fn(&Memory) -> bool) {
        poll_fn(|_| {
            if self.cancelled.get() || ready(&self.scheduler.borrow().memory) {
                Poll::Ready(())
            } else {
                Poll::Pending
            }
        })
        .await;
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancelled.get()
    }

    /// For putting things back, which must go on after a cancel.
    pub(crate) fn uncancellable(&self) -> Self {
        Self {
            cancelled: Rc::default(),
            ..self.clone()
        }
    }

    /// The same job, but a key press cancels the question that it is asking just then.
    pub(crate) fn yielding_to_keys(&self) -> Self {
        Self {
            yields_to_keys: true,
            ..self.clone()
        }
    }

    /// The same job, at `priority` if that is lower than its own.
    pub(crate) fn at_most(&self, priority: Priority) -> Self {
        Self {
            priority: self.priority.max(priority),
            ..self.clone()
        }
    }

    pub(crate) fn now(&self) -> Instant {
        self.scheduler.borrow().now
    }

    /// Seconds since midnight on this computer's clock.
    pub(crate) fn local_time(&self) -> f64 {
        (self.local_time)(self.now())
    }

    pub(crate) fn config(&self) -> Config {
        self.scheduler.borrow().config.clone()
    }

    pub(crate) fn model(&self) -> Arc<Model> {
        self.scheduler.borrow().config.model.clone()
    }

    /// Speaks as another model, at another baud rate. Settle the line first.
    pub(crate) fn retune(&self, model: Arc<Model>, baud: u32) {
        let config = Config {
            model,
            baud,
            ..self.config()
        };
        self.scheduler.borrow_mut().retune(config);
    }

    /// Whether a second controller has been noticed on the line.
    pub(crate) fn is_contested(&self) -> bool {
        self.scheduler.borrow().record.is_contested()
    }

    /// Two displays with one ID look like a second controller, until the user parts them. This has
    /// the line judged anew, unless there is proof of a controller.
    pub(crate) fn forget_twins(&self) {
        self.scheduler.borrow_mut().record.forget_twins();
    }

    /// Takes what came while sweeps were out.
    pub(crate) fn take_overheard(&self) -> Vec<Overheard> {
        std::mem::take(&mut self.scheduler.borrow_mut().overheard)
    }

    pub(crate) fn memory<T>(&self, with: impl FnOnce(&mut Memory) -> T) -> T {
        with(&mut self.scheduler.borrow_mut().memory)
    }

    pub(crate) fn tell_of_reads(&self, support: super::ReadSupport) {
        (self.scheduler.borrow_mut().tell)(News::Reads(support));
    }

    pub(crate) fn presence(&self, id: SetId) -> Presence {
        self.scheduler.borrow().memory.presence(id)
    }

    pub(crate) fn set_presence(&self, id: SetId, presence: Presence) {
        let mut scheduler = self.scheduler.borrow_mut();
        if scheduler.memory.presence.insert(id, presence) != Some(presence) {
            (scheduler.tell)(News::Presence(id, presence));
        }
    }
}
