//! Power on for displays that are silent, since silence may be standby.

use super::put::note_write;
use super::{Client, Event, Outcome, Report, Subject, Tell};
use crate::bus::{Handle, Presence, RetryPolicy};
use crate::model::{Power, Role, Value};
use crate::protocol::SetId;

/// One try for each, and a report only of those that take it. The others stay as silent as they were.
pub(crate) async fn rouse(bus: &Handle, ids: &[SetId], tell: Tell<'_>) {
    let model = bus.model();
    let Some(power) = model.writable(Role::Power) else {
        return;
    };
    let on = Value::from(Power::On);
    let mut client = Client::new(bus);
    for &id in ids {
        if !matches!(bus.presence(id), Presence::Silent | Presence::Unknown) {
            continue;
        }
        let _turn = bus.power_turn(id).await;
        for frame in power.write_frames(id.into(), &on) {
            if client
                .try_asking(id, frame, RetryPolicy::Tries(1))
                .await
                .is_ok()
            {
                note_write(bus, id.into(), power, &on);
                let subject = Subject::Write(power.clone());
                tell(Event::Report(Report::new(
                    id,
                    subject,
                    Outcome::Acknowledged,
                    Some(on.clone()),
                )));
            }
        }
    }
}
