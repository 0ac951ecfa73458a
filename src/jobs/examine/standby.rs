//! What a display answers in standby, and how long it takes to start.

use std::sync::Arc;
use std::time::Duration;

use super::Read;
use crate::bus::{Handle, Presence};
use crate::jobs::{Cause, Client, Event, Outcome, Tell};
use crate::model::{Power, Role, Setting};
use crate::protocol::SetId;

/// A display may go on answering for a moment while it shuts down.
const SHUTTING_DOWN: Duration = Duration::from_secs(5);
const BETWEEN_LOOKS: Duration = Duration::from_millis(250);
/// A display that has answered may still go deaf this long after it took the command.
const DEAF_BY: Duration = Duration::from_secs(5);
const LONGEST_START: Duration = Duration::from_secs(150);

/// Asks a display that was just switched off for `settings`.
pub(crate) async fn read_in_standby(
    bus: &Handle,
    id: SetId,
    settings: &[Arc<Setting>],
    tell: Tell<'_>,
) -> Vec<Read> {
    tell(Event::Stage("Letting it shut down".into(), 0.0));
    bus.sleep(SHUTTING_DOWN).await;

    let mut reads = Vec::new();
    for setting in settings {
        let share = (reads.len() + 1) as f32 / (settings.len() + 1) as f32;
        tell(Event::Stage(format!("Reading {}", setting.label), share));
        reads.push(Read::ask(bus, id, setting, 2).await);
    }
    reads
}

/// Times from the first power on that was sent.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Startup {
    /// When it acknowledged one, if it did not take the first.
    pub(crate) accepted_after: Option<Duration>,
    /// Since when it has been answering. `None` if it never came back.
    pub(crate) answers_after: Option<Duration>,
}

/// Switches the display on, and asks for `settings` until it answers all, and is on if it can say.
pub(crate) async fn time_startup(
    bus: &Handle,
    id: SetId,
    settings: &[Arc<Setting>],
    tell: Tell<'_>,
) -> Startup {
    let mut startup = Startup::default();
    let Some(power) = bus.model().writable(Role::Power).cloned() else {
        return startup;
    };
    let began = bus.now();
    let mut accepted_at = None;
    let mut is_first = true;

    while bus.now() < began + LONGEST_START {
        let waited = bus.now() - began;
        let stage = format!("Waiting for it to start: {} s", waited.as_secs());
        tell(Event::Stage(stage, waited.div_duration_f32(LONGEST_START)));

        if accepted_at.is_none() {
            let report = Client::new(bus).put(id, &power, &Power::On.into()).await;
            if matches!(report.cause, Some(Cause::Cancelled | Cause::LinkDown(_))) {
                return Startup::default();
            }
            if report.outcome == Outcome::Acknowledged {
                accepted_at = Some(bus.now());
                startup.accepted_after = (!is_first).then(|| bus.now() - began);
            }
            is_first = false;
        }

        if is_up(bus, id, settings).await {
            startup.answers_after.get_or_insert(bus.now() - began);
            if accepted_at.is_some_and(|at| bus.now() >= at + DEAF_BY) {
                bus.set_presence(id, Presence::Answering);
                return startup;
            }
        } else {
            startup.answers_after = None;
        }
        if !bus.sleep(BETWEEN_LOOKS).await {
            break;
        }
    }
    // One that answers in standby, and never took the command, has not started.
    Startup::default()
}

async fn is_up(bus: &Handle, id: SetId, settings: &[Arc<Setting>]) -> bool {
    for setting in settings {
        let Some(value) = Read::ask(bus, id, setting, 1).await.report.value else {
            return false;
        };
        if setting.is(Role::Power) && value.power() == Some(Power::Off) {
            return false;
        }
    }
    true
}
