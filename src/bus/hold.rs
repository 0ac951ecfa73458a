//! Keeps Identify, which changes a setting for the moment, apart from the jobs that read or write it.

use std::sync::Arc;

use super::{Handle, Subject};
use crate::protocol::SetId;

/// Dropping it lets the waiting jobs go on.
#[must_use]
pub(crate) struct Hold {
    bus: Handle,
    subject: Subject,
    is_borrowed: bool,
}

impl Handle {
    /// Waits until nobody has borrowed the setting, and keeps it so. Any number of jobs may share it.
    pub(crate) async fn share(&self, id: SetId, setting: &Arc<str>) -> Hold {
        let subject = (id, setting.clone());
        self.wait_for(|memory| !memory.borrowed.contains(&subject))
            .await;
        self.memory(|memory| memory.shared.push(subject.clone()));
        Hold {
            bus: self.clone(),
            subject,
            is_borrowed: false,
        }
    }

    /// Waits until this job alone has the setting. `None` if it was cancelled while another had it.
    pub(crate) async fn borrow(&self, id: SetId, setting: &Arc<str>) -> Option<Hold> {
        let subject = (id, setting.clone());
        self.wait_for(|memory| !memory.borrowed.contains(&subject))
            .await;
        let is_ours = self.memory(|memory| memory.borrowed.insert(subject.clone()));
        let hold = is_ours.then(|| Hold {
            bus: self.clone(),
            subject,
            is_borrowed: true,
        })?;
        self.wait_for(|memory| !memory.shared.contains(&hold.subject))
            .await;
        Some(hold)
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        self.bus.memory(|memory| {
            memory.released |= memory.borrowed.contains(&self.subject);
            if self.is_borrowed {
                memory.borrowed.remove(&self.subject);
            } else if let Some(at) = memory
                .shared
                .iter()
                .position(|shared| *shared == self.subject)
            {
                memory.shared.swap_remove(at);
            }
        });
    }
}
