//! The site's clockwork in the window: letting it advance, and keeping what it records.

use std::path::Path;

use super::Workspace;

impl Workspace {
    /// The project is in this file from now on, and has its orders and its history.
    pub(super) fn open_logbook(&mut self, file: &Path) {
        self.logbook.write(self.site.take_records());
        let Some(store) = &self.store else {
            return;
        };
        let earlier = std::mem::replace(&mut self.logbook, store.logbook(file)).recollect();
        // What was ordered before the first save, or under the old name, still stands.
        let given = earlier.into_iter().flat_map(|it| it.given);
        self.logbook
            .write(given.map(crate::site::record::Record::Given).collect());
        self.recollect();
    }

    pub(super) fn recollect(&mut self) {
        self.logbook.write(self.site.take_records());
        if let Some(memory) = self.logbook.recollect() {
            self.site.recollect(memory);
        }
    }

    /// For commands that name a line and no project.
    pub(super) fn claim_line(&self, link: crate::project::LinkKey) {
        let via = self
            .project()
            .link(link)
            .map(|it| it.config.endpoint.to_string());
        self.logbook.claim_lines(via.as_slice());
    }

    pub(super) fn advance_site(&mut self) {
        self.site.advance();
        self.logbook.write(self.site.take_records());
    }
}
