//! Makes one display stand out on the wall, and puts back whatever that changed.

use std::sync::Arc;
use std::time::Duration;

use super::report::Failure;
use super::{Cause, Change, Client, Event, Outcome, Report, Subject, Tell};
use crate::bus::{Handle, RetryPolicy};
use crate::model::{Identify, Setting, Value};
use crate::protocol::SetId;

/// Half a blink. About one flash a second is far below the rates that may cause seizures.
const BEAT: Duration = Duration::from_millis(450);

async fn blink(
    bus: &Handle,
    id: SetId,
    setting: &Arc<Setting>,
    usual: Value,
    time: Duration,
) -> Report {
    let until = bus.now() + time;
    let mut client = Client::new(bus);
    let ends = setting
        .range()
        .into_iter()
        .flat_map(|range| [range.min, range.max])
        .map(Value::Number);
    for value in ends.cycle() {
        if !client.put(id, setting, &value).await.outcome.is_good()
            || !bus.sleep(BEAT).await
            || bus.now() >= until
        {
            break;
        }
    }
    let mut client = Client::new(&bus.uncancellable());
    let mut report = client.put(id, setting, &usual).await;
    if report.outcome.is_good() {
        report = client.read_back(id, report, bus.now()).await;
    }
    report
}

/// Goes on for `time`, or until it is cancelled. Its one report is of putting things back, or of
/// why it could not start.
pub(crate) async fn identify(bus: &Handle, id: SetId, time: Duration, tell: Tell<'_>) {
    let model = bus.model();
    let mut client = Client::new(bus);
    let mut last = None;
    for way in &model.identify {
        match way {
            // Its read would keep the user waiting for nothing, and there is another way.
            Identify::Blink(setting)
                if model.identify.len() > 1 && client.is_likely_ignored(id, setting) => {}
            Identify::Blink(setting) => {
                let unread = Report::new(id, Subject::Read(setting.clone()), Outcome::Ok, None);
                let Some(_hold) = bus.borrow(id, &setting.name).await else {
                    return tell(Event::Report(
                        unread.failed(Failure::skipped(Cause::Cancelled)),
                    ));
                };
                // A value that could not be read, or could not be written back, is never overwritten.
                match client.read_now(id, setting, RetryPolicy::USUAL).await {
                    Ok(usual) if setting.accepts(&usual) => {
                        tell(Event::Borrowed(Change {
                            id,
                            setting: setting.clone(),
                            value: Some(usual.clone()),
                        }));
                        return tell(Event::Report(blink(bus, id, setting, usual, time).await));
                    }
                    Ok(_) => last = Some(unread.failed(Failure::skipped(Cause::Unreadable))),
                    Err(failure) if failure.cause.is_about_one_read() => {
                        last = Some(unread.failed(failure));
                    }
                    Err(failure) => return tell(Event::Report(unread.failed(failure))),
                }
            }
            Identify::Keys { show, hide } => {
                // Two runs at once would close each other's menu.
                let _hold = bus.borrow(id, &show.name.as_str().into()).await;
                let shown = client.press(id.into(), show).await;
                if shown.outcome.is_good() {
                    bus.sleep(time).await;
                }
                // The key may have arrived even if its acknowledgement did not.
                if matches!(shown.outcome, Outcome::Acknowledged | Outcome::NoReply) {
                    let bus = bus.uncancellable();
                    // A key does not wait for a lost line by itself.
                    bus.settle().await;
                    let hidden = Client::new(&bus).press(id.into(), hide).await;
                    return tell(Event::Report(if shown.outcome.is_good() {
                        hidden
                    } else {
                        shown
                    }));
                }
                last = Some(shown);
            }
        }
    }
    if let Some(report) = last {
        tell(Event::Report(report));
    }
}
