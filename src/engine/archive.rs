//! What the engine wants remembered beyond this run. Its owner brings the place to keep it.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::{DebtRecord, Destination, Engine, RecordId, StoredArrear};
use crate::bus::{Job, Priority, ReadSupport};
use crate::project::{Link, LinkKey, Project};

/// This computer's memory of one project, for one engine. What it cannot keep is lost, and never
/// stops the work.
pub(crate) trait Archive: Send + Sync {
    /// The project is in this file from now on, and its debts go with it.
    fn belong_to(&self, file: &Path);
    /// Makes both changes or neither, and returns once they would outlast a power cut. Gives the ID
    /// of each new debt. They are ours until the archive is dropped, or the program ends.
    fn amend_debts(&self, struck: &[RecordId], new: &[DebtRecord]) -> Option<Vec<RecordId>>;
    /// The debts that nobody looks after any more and that may be this project's, the oldest first.
    fn arrears(&self) -> Vec<StoredArrear>;
    /// What the link was last found to answer, and how long ago that was.
    fn reads(&self, link: &Destination) -> Option<(ReadSupport, Duration)>;
    fn note_reads(&self, link: &Destination, support: ReadSupport);
}

impl Engine {
    /// Before any link is connected.
    pub(crate) fn set_archive(&mut self, archive: Arc<dyn Archive>) {
        self.archive = Some(archive);
        self.reload_arrears();
    }

    /// The project has been opened from this file, or saved in it. What has been found out so far is
    /// kept under it.
    pub(crate) fn belong_to(&mut self, file: &Path) {
        let Some(archive) = &self.archive else {
            return;
        };
        archive.belong_to(file);
        for (link, support) in &self.read_support {
            if let Some(link) = self.links.config(*link).map(Destination::of)
                && archive.reads(&link).is_none()
            {
                archive.note_reads(&link, *support);
            }
        }
        self.reload_arrears();
    }

    /// Whether the link is taken to answer only the reads that its manual shows.
    pub(crate) fn reads_documented_only(&self, link: LinkKey) -> bool {
        self.read_support.get(&link) == Some(&ReadSupport::DocumentedOnly)
    }

    /// Returns whether that is news.
    pub(super) fn note_read_support(&mut self, link: LinkKey, support: ReadSupport) -> bool {
        if let Some((archive, config)) = self.archive.as_ref().zip(self.links.config(link)) {
            archive.note_reads(&Destination::of(config), support);
        }
        let before = self.read_support.insert(link, support);
        if before == Some(ReadSupport::DocumentedOnly) && support == ReadSupport::Undocumented {
            self.live.forget_lacks(link);
        }
        before != Some(support)
    }

    /// The job that tells a new connection what is known of its link.
    pub(super) fn briefing(&mut self, link: &Link) -> Job {
        let archive = self.archive.as_ref();
        let remembered = archive.and_then(|it| it.reads(&Destination::of(&link.config)));
        self.read_support
            .extend(remembered.map(|(support, _)| (link.key, support)));
        let answered = link.reads_in_backups();
        let roster = link.ids_in_service();
        let gates = self.links.gates_of(link.key);
        Job::new(Priority::Job, async move |bus| {
            let now = bus.now();
            bus.memory(|memory| {
                memory.power_gates = gates;
                memory.undocumented.roster = roster;
                if let Some((support, age)) = remembered {
                    memory.undocumented.recall(support, now, age);
                }
            });
            crate::jobs::recall_reads(&bus, &answered);
        })
    }

    /// Tells each link whose displays have changed since `before` which it has now.
    pub(crate) fn update_rosters(&self, before: &Project, now: &Project) {
        for link in &now.links {
            let roster = link.ids_in_service();
            if let Some((runner, _)) = self.links.runner(link.key)
                && before
                    .link(link.key)
                    .is_none_or(|old| old.ids_in_service() != roster)
            {
                runner.run(Job::new(Priority::Key, async move |bus| {
                    bus.memory(|memory| memory.undocumented.roster = roster);
                }));
            }
        }
    }
}
