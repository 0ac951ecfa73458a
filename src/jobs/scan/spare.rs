//! Looks for displays that ignore the model's probe, with a second harmless read.
//!
//! Asking every ID twice would double a scan. So the spare probe goes to the IDs beside each find,
//! and over the whole range only when nothing else answers, or the scan is thorough.

use std::collections::BTreeSet;

use super::{Scan, Stop, passes};
use crate::protocol::{Frame, SetId};

#[derive(Default)]
pub(super) struct Spare {
    /// The IDs that are asked with it in place of the probe.
    in_use: BTreeSet<SetId>,
    tried: BTreeSet<SetId>,
}

impl Scan<'_> {
    fn has_spare(&self) -> bool {
        self.config.model.spare_probe_frame(SetId::FIRST).is_some()
    }

    /// The read that `id` is asked with now.
    pub(super) fn frame_for(&self, id: SetId) -> Frame {
        let model = &self.config.model;
        let spare = model.spare_probe_frame(id);
        let spare = spare.filter(|_| self.spare.in_use.contains(&id));
        spare.unwrap_or_else(|| model.probe_frame(id))
    }

    /// A neighbour that has missed the probe. Displays of one chain tend to be alike, so it goes
    /// first if the latest find needed it.
    pub(super) fn next_for_spare(&self) -> Option<SetId> {
        let latest = self.latest_find;
        let goes_first = self.spare.in_use.contains(&latest) && self.survey.found.contains(&latest);
        // Its short wait would leave the line unrested for the usual looks, so they go before it.
        if !goes_first && self.next_neighbour(|id| !self.is_ruled_out(id)).is_some() {
            return None;
        }
        let is_due = |id| !self.spare.tried.contains(&id);
        self.next_neighbour(is_due).filter(|_| self.has_spare())
    }

    pub(super) async fn look_with_spare(&mut self, id: SetId) -> Result<(), Stop> {
        self.spare.tried.insert(id);
        self.spare.in_use.insert(id);
        if self.is_ruled_out(id) {
            // A slower reply leaves a trace, and is then asked for again with this same read.
            self.ledger.reopen(id);
            self.probe(id, self.pace().max(passes(&self.config)[0]))
                .await?;
            return Ok(());
        }
        self.probe(id, self.config.timeout).await?;
        if self.suspects.contains(&id) {
            self.confirm(id).await?;
        }
        if !self.survey.found.contains(&id) {
            self.spare.in_use.remove(&id);
            self.ledger.forget_looks_at(id);
        }
        Ok(())
    }

    /// Most chains begin at ID 1. Returns whether anything has been found.
    pub(super) async fn ask_first_with_spare(&mut self) -> Result<bool, Stop> {
        if self.has_spare() {
            self.look_with_spare(SetId::FIRST).await?;
            self.follow_up().await?;
        }
        if self.is_empty() {
            self.spare = Spare::default();
            return Ok(false);
        }
        self.sweep_with_spare().await
    }

    /// Goes over the range quickly. Returns whether anything has been found, by this or before.
    pub(super) async fn sweep_with_spare(&mut self) -> Result<bool, Stop> {
        if self.has_spare() {
            let rest: Vec<SetId> = self
                .ids()
                .filter(|id| !self.survey.found.contains(id))
                .collect();
            self.spare.in_use.extend(&rest);
            self.spare.tried.extend(&rest);
            self.ledger.forget_looks();
            let quick = passes(&self.config)[0];
            self.sweep(rest, quick, "Trying every ID with another command")
                .await?;
            self.pursue().await?;
        }
        if self.is_empty() {
            self.spare = Spare::default();
            self.ledger.forget_looks();
        }
        Ok(!self.is_empty())
    }
}
