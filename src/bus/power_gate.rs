//! The delay between one display's power and the next, which spares a wall's breakers.
//!
//! A wall has one gate, whatever links it spans. Every frame that switches a display waits for its
//! turn there, whichever job sends it, so no way of switching can skip the delay or shorten it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::Handle;
use crate::protocol::SetId;

/// How often a job looks whether another's turn is over. They may be on different threads.
const GLANCE: Duration = Duration::from_millis(20);

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
struct Turns {
    delay: Duration,
    is_taken: bool,
    /// Counted from the end of a write, so that a slow display never bunches up those after it.
    last_ended: Option<Instant>,
}

/// One wall's gate. Its clones are the same gate.
#[derive(Clone, Default)]
pub(crate) struct PowerGate(Arc<Mutex<Turns>>);

impl PowerGate {
    pub(crate) fn set_delay(&self, delay: Duration) {
        locked(&self.0).delay = delay;
    }

    /// Takes the turn, or gives the time to wait before asking again.
    fn try_enter(&self, now: Instant) -> Result<(), Duration> {
        let mut turns = locked(&self.0);
        if turns.is_taken {
            return Err(GLANCE);
        }
        match turns.last_ended.map(|ended| ended + turns.delay) {
            Some(due) if due > now => Err(due - now),
            _ => {
                turns.is_taken = true;
                Ok(())
            }
        }
    }
}

/// The gate of each display of one link. Its clones are the same table.
#[derive(Clone, Default)]
pub(crate) struct PowerGates(Arc<Mutex<HashMap<SetId, PowerGate>>>);

impl PowerGates {
    pub(crate) fn replace(&self, gates: impl IntoIterator<Item = (SetId, PowerGate)>) {
        *locked(&self.0) = gates.into_iter().collect();
    }

    fn with_delay(&self, id: SetId) -> Option<PowerGate> {
        let gate = locked(&self.0).get(&id).cloned();
        gate.filter(|gate| !locked(&gate.0).delay.is_zero())
    }
}

/// While it is held, no other display of the wall is switched.
pub(crate) struct PowerTurn {
    gate: PowerGate,
    bus: Handle,
}

impl Drop for PowerTurn {
    fn drop(&mut self) {
        let mut turns = locked(&self.gate.0);
        turns.is_taken = false;
        turns.last_ended = self.bus.now_unless_closing().or(turns.last_ended);
    }
}

impl Handle {
    pub(crate) fn has_power_delay(&self, id: SetId) -> bool {
        self.memory(|memory| memory.power_gates.with_delay(id))
            .is_some()
    }

    /// Waits until the display may be switched. `None` if it need not wait, or the job is cancelled.
    pub(crate) async fn power_turn(&self, id: SetId) -> Option<PowerTurn> {
        let gate = self.memory(|memory| memory.power_gates.with_delay(id))?;
        while let Err(wait) = gate.try_enter(self.now()) {
            if !self.sleep(wait).await {
                return None;
            }
        }
        Some(PowerTurn {
            gate,
            bus: self.clone(),
        })
    }

    fn now_unless_closing(&self) -> Option<Instant> {
        Some(self.scheduler.try_borrow().ok()?.now)
    }
}
