//! The thread that reads the other programs' claims, and wakes its owner only when they change.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::Claim;
use super::folder::Folder;
use crate::engine::Wake;

/// A look costs some tens of microseconds, and a borrower waits for one.
const PERIOD: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(super) struct Sight {
    pub(super) peers: Arc<Vec<Claim>>,
    pub(super) is_asked_to_stop: bool,
    /// The owner waits for a lock, whose release shows in no claim, and is woken at the next look.
    pub(super) is_waiting: bool,
}

/// Dropping it ends the thread.
pub(super) struct Lookout(Arc<Mutex<Sight>>);

impl Lookout {
    /// The first look is taken before it returns.
    pub(super) fn start(folder: Folder, id: String, wake: Wake) -> Self {
        let peers = Arc::new(folder.claims_but(&id));
        let sight = Arc::new(Mutex::new(Sight {
            peers,
            ..Sight::default()
        }));
        let shared = Arc::downgrade(&sight);
        std::thread::spawn(move || {
            loop {
                std::thread::sleep(PERIOD);
                let Some(lookout) = shared.upgrade().map(Self) else {
                    return;
                };
                if lookout.look(&folder, &id) {
                    wake();
                }
            }
        });
        Self(sight)
    }

    /// Returns whether the owner has something to do.
    fn look(&self, folder: &Folder, id: &str) -> bool {
        let (peers, is_asked_to_stop) = (folder.claims_but(id), folder.is_asked_to_stop(id));
        let mut sight = self.sight();
        let is_news =
            sight.is_waiting || *sight.peers != peers || sight.is_asked_to_stop != is_asked_to_stop;
        if is_news {
            *sight = Sight {
                peers: Arc::new(peers),
                is_asked_to_stop,
                is_waiting: false,
            };
        }
        is_news
    }

    pub(super) fn sight(&self) -> MutexGuard<'_, Sight> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
