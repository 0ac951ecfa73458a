//! What a link has to tell while a command runs, in words for standard error.

use super::Session;
use crate::bus::{LinkState, Remark};
use crate::engine::LinkEvent;
use crate::link::Label as _;
use crate::project::LinkKey;
use crate::protocol::hex;

const SECONDS_A_DAY: f64 = 86_400.0;

impl Session {
    pub(super) fn describe(&self, link: LinkKey, event: LinkEvent) -> Option<String> {
        let (_, config) = self.links.iter().find(|(key, _)| *key == link)?;
        let link = config.label();
        match event {
            LinkEvent::Traffic(time, traffic) if self.flags.verbose => {
                let since = time.duration_since(self.began).as_secs_f64();
                Some(format!(
                    "{:7.3} {link} {:4} {:17}  {}",
                    since.rem_euclid(SECONDS_A_DAY),
                    traffic.direction().label(),
                    hex::format(&traffic.bytes),
                    traffic.meaning()
                ))
            }
            LinkEvent::State(LinkState::Reconnecting(reason)) => {
                Some(format!("{reason} Trying again."))
            }
            LinkEvent::PauseWidened(pause) => Some(format!(
                "The displays on {link} drop commands that come too fast, so the pause between \
                 them is now {0} ms. --pause-ms {0} sets it from the start.",
                pause.as_millis()
            )),
            LinkEvent::Moved(endpoint) => Some(format!("The adapter of {link} is now {endpoint}.")),
            LinkEvent::DocumentedReadsOnly => {
                Some(crate::jobs::documented_only(&link, &config.model))
            }
            LinkEvent::Remark(slow @ Remark::Slow { timeout, .. }) => Some(format!(
                "{} --timeout-ms {} sets it from the start.",
                slow.explain(&link),
                timeout.as_millis()
            )),
            LinkEvent::Remark(remark) => Some(remark.explain(&link)),
            LinkEvent::Traffic(..) | LinkEvent::State(_) | LinkEvent::Retracted(_) => None,
        }
    }
}
