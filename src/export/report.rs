//! The handover report: what it says about each display, whatever its format.

use std::collections::BTreeMap;
use std::path::Path;

use super::{Error, Scope, Separator};
use crate::jobs::{Outcome, Reads, kept_values, summary};
use crate::model::{Setting, Value};
use crate::project::{Display, DisplayKey, Link, Project, WallKey, WallRef};
use crate::site::compare::{Deviation, compare};
use crate::site::{LiveLayout, WallStatus};
use crate::text::{Existing, count, write_atomically};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Html,
    Csv,
}

impl Format {
    pub(crate) fn of(path: &Path) -> Result<Self, Error> {
        match path
            .extension()
            .map(|ending| ending.to_string_lossy().to_lowercase())
            .as_deref()
        {
            Some("html" | "htm") => Ok(Self::Html),
            Some("csv") => Ok(Self::Csv),
            _ => Err(Error::UnknownFormat(path.to_owned())),
        }
    }
}

pub(crate) struct Handover<'a> {
    pub(super) scope: Scope<'a>,
    pub(super) chapters: Vec<Chapter<'a>>,
    /// `None` if nothing was checked.
    pub(super) reads: Option<&'a Reads>,
    pub(super) date: String,
    deviations: BTreeMap<DisplayKey, Vec<Deviation>>,
    pub(super) history: Option<super::chronicle::Chronicle>,
}

/// One wall of the report.
pub(super) struct Chapter<'a> {
    pub(super) wall: WallRef<'a>,
    /// `None` if nothing was checked.
    pub(super) status: Option<WallStatus>,
}

impl Chapter<'_> {
    /// The index of the layout whose every value the displays have reported.
    pub(super) fn live_layout(&self) -> Option<usize> {
        match self.status.as_ref()?.live {
            LiveLayout::Reported(at) => Some(at),
            _ => None,
        }
    }
}

/// Where a value in the report comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    ReadNow,
    Backup,
    /// From the backup, which has it only as last written.
    Written,
}

impl<'a> Handover<'a> {
    pub(crate) fn new(
        project: &'a Project,
        only: Option<WallKey>,
        reads: Option<&'a Reads>,
        date: &jiff::ZonedDateTime,
    ) -> Self {
        let scope = Scope::new(project, only);
        let mut deviations: BTreeMap<_, Vec<_>> = BTreeMap::new();
        let mut chapters = Vec::new();
        for wall in scope.walls() {
            let status = reads.map(|reads| WallStatus::of(wall, reads, None));
            if let Some((reads, status)) = reads.zip(status.as_ref()) {
                for deviation in compare(wall, status, reads) {
                    deviations
                        .entry(deviation.display)
                        .or_default()
                        .push(deviation);
                }
            }
            chapters.push(Chapter { wall, status });
        }
        Self {
            scope,
            chapters,
            reads,
            date: date.strftime("%Y-%m-%d %H:%M").to_string(),
            deviations,
            history: None,
        }
    }

    /// `separator` is for a CSV.
    pub(crate) fn save(&self, path: &Path, separator: Separator) -> Result<(), Error> {
        let bytes = match Format::of(path)? {
            Format::Html => self.html().into_bytes(),
            Format::Csv => self.csv(separator)?,
        };
        Ok(write_atomically(path, &bytes, Existing::Replace)?)
    }

    /// `None` for a spare.
    pub(super) fn chapter_of(&self, display: &Display) -> Option<&Chapter<'a>> {
        self.chapters.iter().find(|it| it.wall.holds(display))
    }

    /// `None` if it was not checked.
    pub(super) fn outcome(&self, key: DisplayKey) -> Option<Outcome> {
        Some(summary(self.reads?.get(&key)?))
    }

    pub(super) fn outcome_word(&self, key: DisplayKey) -> &'static str {
        self.outcome(key).map_or("not checked", Outcome::word)
    }

    /// It answered, with a value that its layout, its backup or its neighbours do not have.
    pub(super) fn differs(&self, key: DisplayKey) -> bool {
        let is_odd = self.deviations.contains_key(&key);
        self.outcome(key) == Some(Outcome::Ok) && is_odd
    }

    /// How many displays differ, if any do.
    pub(crate) fn caution(&self) -> Option<String> {
        let keys = self.deviations.keys();
        let differing = keys.filter(|key| self.differs(**key)).count();
        (differing > 0).then(|| {
            format!(
                "Values differ on {}: see the report's remarks.",
                count(differing, "display")
            )
        })
    }

    /// The settings of the layout that none of the wall's displays on `link` reported, though they answered.
    pub(super) fn unchecked<'l>(&self, wall: WallRef, link: &'l Link) -> Vec<&'l str> {
        let keys = wall
            .displays_on(link)
            .map(|display| link.key_of(display.id));
        let heard: Vec<_> = keys
            .filter(|key| self.outcome(*key) == Some(Outcome::Ok))
            .collect();
        let is_read = |setting: &Setting| {
            heard
                .iter()
                .any(|key| matches!(self.value(*key, setting), Some((_, Source::ReadNow))))
        };
        let batch = link.config.model.wall.iter().flat_map(|wall| &wall.batch);
        batch
            .filter(|setting| !heard.is_empty() && !is_read(setting))
            .map(|setting| &*setting.label)
            .collect()
    }

    /// Why it failed, and how it differs from what it should be.
    pub(super) fn remarks(&self, key: DisplayKey) -> Vec<String> {
        let reads = self
            .reads
            .and_then(|reads| reads.get(&key))
            .into_iter()
            .flatten();
        let failed = reads
            .filter(|report| !report.outcome.is_good() && !report.is_lack())
            .take(1);
        let why = failed.filter_map(|report| report.explain(self.scope.project.link(key.link)?));
        why.chain(self.kept_remark(key))
            .chain(
                self.deviations
                    .get(&key)
                    .into_iter()
                    .flatten()
                    .map(|deviation| deviation.describe() + "."),
            )
            .collect()
    }

    /// The age of the values shown that are older than the backup which they come from.
    fn kept_remark(&self, key: DisplayKey) -> Option<String> {
        let settings = self
            .scope
            .project
            .link(key.link)?
            .config
            .model
            .settings
            .iter();
        let saved =
            settings.filter(|it| !matches!(self.value(key, it), Some((_, Source::ReadNow))));
        kept_values(self.scope.project.display(key)?.backup.as_ref()?, saved)
    }

    pub(super) fn value(&self, key: DisplayKey, setting: &Setting) -> Option<(&Value, Source)> {
        let mut reads = self
            .reads
            .and_then(|reads| reads.get(&key))
            .into_iter()
            .flatten();
        if let Some(value) = reads
            .find(|report| setting.is_named(report.subject.name()))
            .and_then(|report| report.value.as_ref())
        {
            return Some((value, Source::ReadNow));
        }
        let saved = self
            .scope
            .project
            .display(key)?
            .backup
            .as_ref()?
            .values
            .get(&setting.name)?;
        Some((
            &saved.value,
            if saved.only_written {
                Source::Written
            } else {
                Source::Backup
            },
        ))
    }
}
