//! Finding the displays on a link, and first their model and baud rate if those are not known.

use std::sync::Arc;

use super::Work;
use crate::bus::{Handle, Priority};
use crate::jobs::{self, Depth, Detected, Event, Survey, Tell};
use crate::link::{Config, Endpoint};
use crate::model::Model;
use crate::project::LinkKey;
use crate::protocol::SetId;

/// The ways in which an unknown chain may speak.
pub(crate) struct Candidates {
    pub(crate) models: Vec<Arc<Model>>,
    /// `None` tries the usual rates.
    pub(crate) baud: Option<u32>,
}

#[derive(Default)]
pub(crate) struct Scanned {
    pub(crate) detected: Option<Detected>,
    pub(crate) survey: Survey,
}

impl Scanned {
    /// Every ID that answered, the shared ones too.
    pub(crate) fn ids(&self) -> Vec<SetId> {
        let survey = &self.survey;
        survey.found.union(&survey.shared).copied().collect()
    }

    /// `config` with the model and the baud rate that were detected.
    pub(crate) fn config(&self, config: &Config) -> Config {
        let mut config = config.clone();
        if let Some(found) = &self.detected {
            config.model = found.model.clone();
            config.baud = found.baud;
        }
        config
    }

    /// `sirius at 9600 baud`, with the rate only where it is ours to set.
    pub(crate) fn dialect(&self, endpoint: &Endpoint) -> Option<String> {
        let found = self.detected.as_ref()?;
        Some(match endpoint {
            Endpoint::Serial(_) => format!("{} at {} baud", found.model.name, found.baud),
            _ => found.model.name.clone(),
        })
    }
}

async fn search(bus: &Handle, detect: Option<Candidates>, depth: Depth, tell: Tell<'_>) -> Scanned {
    let nothing_yet = || tell(Event::NothingYet);
    let mut scanned = Scanned::default();
    if let Some(Candidates { models, baud }) = detect {
        match jobs::detect(bus, &models, baud, depth, &nothing_yet, tell).await {
            Ok(Some(found)) => scanned.detected = Some(found),
            none => {
                scanned.survey.halt = none.err();
                return scanned;
            }
        }
    }
    scanned.survey = jobs::scan_to(bus, depth, &nothing_yet, tell).await;
    scanned
}

/// The link ends up speaking as it did before, whatever is detected: to take another model is to
/// connect anew. Reserve the link first.
pub(crate) fn scan(
    link: LinkKey,
    detect: Option<Candidates>,
    depth: Depth,
) -> Work<Option<Scanned>> {
    Work::on(link, Priority::Scan, async move |bus, tell| {
        let before = bus.config();
        jobs::ask_anew(bus);
        let scanned = search(bus, detect, depth, tell).await;
        if scanned.config(&before) != before {
            bus.uncancellable().settle().await;
            bus.retune(before.model, before.baud);
        }
        scanned
    })
}
