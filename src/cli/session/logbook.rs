//! A command's part in the target: it reads the orders so far, and stores its own.

use super::Session;
use crate::site::Attention;
use crate::store::Logbook;

impl Session {
    pub(super) fn take_up(&mut self, logbook: Option<Logbook>) {
        self.site.set_giver("a command");
        self.site.set_attention(Attention::Busy);
        self.logbook = logbook;
    }

    /// The target is empty without this, which suits a command that only reads.
    pub(in crate::cli) fn recollect(&mut self) {
        self.store_records();
        if let Some(memory) = self.logbook.as_ref().and_then(Logbook::recollect) {
            self.site.recollect(memory);
        }
    }

    /// Returns once they are stored.
    pub(super) fn store_records(&mut self) {
        let records = self.site.take_records();
        if let Some(logbook) = self.logbook.as_ref().filter(|_| !records.is_empty()) {
            let lines = self
                .links
                .iter()
                .map(|(_, config)| config.endpoint.to_string());
            logbook.claim_lines(&lines.collect::<Vec<_>>());
            logbook.write(records);
            logbook.flush();
        }
    }
}
