//! Backup, compare, restore, copy and report. Each shows what it will do before it does it.

use std::collections::BTreeSet;

use super::files::saved_notice;
use super::{App, Level, Message, Purpose, Question, Task};
use crate::bus::Priority;
use crate::export::Handover;
use crate::jobs::{self, Change, Readings, WriteOptions};
use crate::model::{Group, Role, Setting};
use crate::project::{Backup, DisplayKey, LinkKey};
use crate::text::count;

#[derive(Clone)]
pub(crate) enum Service {
    /// With what is to be said of the displays that were not backed up in full.
    StoreBackups(Vec<(DisplayKey, Backup)>, Shortfall),
    /// Shows what a restore of these displays would send.
    PlanRestore {
        keys: Vec<DisplayKey>,
        previous: bool,
    },
    /// Shows what copying these groups to the other selected displays would send.
    PlanCopy {
        from: DisplayKey,
        groups: BTreeSet<Group>,
    },
    Write(Vec<(LinkKey, Change)>),
}

/// What a backup of the wall lacks.
#[derive(Clone, Default)]
pub(crate) struct Shortfall {
    /// Each display that is not backed up in full, and why.
    rows: Vec<(String, String)>,
    /// How many of them are backed up in part.
    partial: usize,
}

impl Shortfall {
    fn add(&mut self, display: String, verdict: &str, reasons: Vec<String>) {
        self.rows.push((display, verdict.into()));
        self.rows
            .extend(reasons.into_iter().map(|reason| (String::new(), reason)));
    }
}

impl From<Service> for Message {
    fn from(service: Service) -> Self {
        Self::Service(service)
    }
}

impl App {
    pub(super) fn service(&mut self, service: Service) {
        match service {
            Service::StoreBackups(backups, shortfall) => self.store_backups(backups, &shortfall),
            Service::PlanRestore { keys, previous } => self.plan_restore(&keys, previous),
            Service::PlanCopy { from, groups } => self.plan_copy(from, &groups),
            Service::Write(changes) => {
                self.write_batch(Purpose::Restore, changes, WriteOptions::FULL)
            }
        }
    }

    pub(super) fn read_everything(&mut self, purpose: Purpose) {
        let mut task = Task::new(purpose);
        for link in self
            .project()
            .links
            .iter()
            .filter(|link| self.is_connected(link.key))
        {
            let items = jobs::everything(&link.config.model, &link.ids());
            task.expected += items.len();
            self.add_job(
                &mut task,
                link.key,
                Priority::Job,
                async move |bus, tell| {
                    jobs::read_all(bus, &items, tell).await;
                },
            );
        }
        self.launch(task);
    }

    pub(super) fn all_read(&mut self, task: Task) {
        if task.cancelled {
            return self.tell(Level::Info, "It was cancelled, and nothing has changed.");
        }
        let mut readings = Readings::new();
        for (link, report) in task.reports {
            report.to.id().into_iter().for_each(|id| {
                readings
                    .entry(DisplayKey { link, id })
                    .or_default()
                    .push(report.clone());
            });
        }
        match task.purpose {
            Purpose::Backup => self.review_backups(&readings),
            Purpose::Report(path) => {
                let is_offline = readings.is_empty();
                let saved = Handover::new(
                    self.project(),
                    (!is_offline).then_some(&readings),
                    &jiff::Zoned::now(),
                )
                .save(&path, self.prefs.csv_separator);
                let mut notice = saved_notice(&path, saved);
                if is_offline && notice.level == Level::Good {
                    notice.text += " No link is connected, so it says that nothing was checked.";
                }
                self.notice = Some(notice);
            }
            _ => self.show_comparison(&readings),
        }
    }

    fn review_backups(&mut self, readings: &Readings) {
        let mut backups = Vec::new();
        let mut rows = Vec::new();
        let mut shortfall = Shortfall::default();
        for (key, display) in self.project().displays() {
            let Some(link) = self.project().link(key.link).map(|link| &link.config) else {
                continue;
            };
            let model = &link.model;
            let name = self.project().describe(key);
            let reads = readings.get(&key).map_or(&[][..], Vec::as_slice);
            let written =
                |setting: &Setting| self.live.entry(key, &setting.name)?.written().cloned();
            let Some(new) = jobs::assemble_backup(model, reads, written, display.backup.as_deref())
            else {
                let why = jobs::explain_all(reads, link);
                shortfall.add(name, "Not backed up, and keeps any earlier backup.", why);
                continue;
            };
            let gaps = jobs::backup_omissions(link, reads, &new);
            if !gaps.is_empty() {
                shortfall.add(name, "Backed up only in part.", gaps);
                shortfall.partial += 1;
            }
            for change in display
                .backup
                .iter()
                .flat_map(|old| jobs::backup_differences(model, old, &new))
            {
                let setting = &change.setting;
                rows.push((
                    self.project().describe(key),
                    format!(
                        "{} was {}, and is now {}",
                        setting.label,
                        setting.show(&change.old),
                        setting.show(&change.new)
                    ),
                ));
            }
            backups.push((key, new));
        }
        if rows.is_empty() {
            return self.store_backups(backups, &shortfall);
        }
        rows.extend(shortfall.rows.iter().cloned());
        let text = "These values differ from the backup. If a panel was just swapped, restore it first. The backup that is replaced stays restorable as the previous one.";
        let store = Service::StoreBackups(backups, shortfall);
        self.ask(
            Question {
                rows,
                ..Question::new("Replace the backup?", text)
            }
            .answer("Replace the backup", store.into()),
        );
    }

    fn store_backups(&mut self, backups: Vec<(DisplayKey, Backup)>, shortfall: &Shortfall) {
        let stored = backups.len();
        self.change(None, |project| {
            for (key, backup) in backups {
                let model = project.link(key.link).map(|link| link.config.model.clone());
                if let Some((display, model)) = project.display_mut(key).zip(model) {
                    jobs::store_backup(display, &model, backup);
                }
            }
        });
        let whole = stored - shortfall.partial;
        if shortfall.rows.is_empty() && stored > 0 {
            let text = format!(
                "Backed up {} into the project. Save to keep it.",
                count(whole, "display")
            );
            return self.tell(Level::Good, text);
        }
        let text = if stored == 0 {
            "Nothing was backed up.".to_owned()
        } else {
            let all = count(self.project().displays().count(), "display");
            let in_part = match shortfall.partial {
                0 => String::new(),
                partial => format!(", and {partial} in part"),
            };
            format!("Backed up {whole} of {all} in full{in_part}. Save to keep it.")
        };
        self.ask(Question {
            rows: shortfall.rows.clone(),
            ..Question::new("The backup is not whole", text.clone())
        });
        let level = if stored == 0 {
            Level::Bad
        } else {
            Level::Warning
        };
        self.tell(level, text);
    }

    fn show_comparison(&mut self, readings: &Readings) {
        let project = self.project();
        let unread = project.displays().filter_map(|(key, _)| {
            let outcome = readings.get(&key).map(|reads| jobs::summary(reads));
            outcome.is_none_or(|outcome| !outcome.is_good()).then(|| {
                (
                    project.describe(key),
                    format!(
                        "Not compared in full: {}",
                        outcome.map_or("not connected", jobs::Outcome::word)
                    ),
                )
            })
        });
        let deviations = jobs::compare(project, &self.document.plan.steps, readings);
        let rows: Vec<_> = unread
            .chain(
                deviations
                    .iter()
                    .map(|deviation| (project.describe(deviation.display), deviation.describe())),
            )
            .collect();
        let lacking = project
            .displays()
            .filter(|(_, display)| display.backup.is_none())
            .count();
        let lacking = if lacking == 0 {
            String::new()
        } else {
            format!(" There is no backup of {}.", count(lacking, "display"))
        };
        if rows.is_empty() {
            return self.tell(
                Level::Good,
                format!(
                    "Nothing that can be read differs from the layout, the backup or the neighbours.{lacking}"
                ),
            );
        }
        let text = format!(
            "Each display was read just now, and compared with the layout, its backup and most others of its model.{lacking}"
        );
        self.ask(Question {
            rows,
            ..Question::new("What differs", text)
        });
    }

    /// Each of `cautions` is a display and something to know of it, and is listed first.
    fn review_writes(
        &mut self,
        title: String,
        text: String,
        cautions: Vec<(String, String)>,
        changes: Vec<(LinkKey, Change)>,
    ) {
        let row = |(link, change): &(LinkKey, Change)| {
            let value = change
                .value
                .as_ref()
                .map_or("from this computer".into(), |value| {
                    change.setting.show(value)
                });
            (
                self.project().describe(DisplayKey {
                    link: *link,
                    id: change.id,
                }),
                format!("{} {value}", change.setting.label),
            )
        };
        let rows = cautions
            .into_iter()
            .chain(changes.iter().map(row))
            .collect();
        self.dialog = None;
        self.ask(
            Question {
                rows,
                ..Question::new(title, text)
            }
            .answer("Write and verify", Service::Write(changes).into()),
        );
    }

    fn plan_restore(&mut self, keys: &[DisplayKey], previous: bool) {
        let project = self.project();
        let backup = |key| {
            project.display(key).and_then(|display| {
                if previous {
                    &display.previous_backup
                } else {
                    &display.backup
                }
                .as_deref()
            })
        };
        let changes = |key: &DisplayKey| {
            jobs::restore_changes(project, &self.document.plan.steps, *key, backup(*key))
                .into_iter()
                .map(|change| (key.link, change))
                .collect::<Vec<_>>()
        };
        let caution = |key: &DisplayKey| {
            let settings = self.model_of(*key)?.settings.iter();
            let restored = settings.filter(|setting| !self.document.plan.sets(*key, setting));
            let kept = jobs::kept_values(backup(*key)?, restored)?;
            Some((project.describe(*key), kept))
        };
        let dates: BTreeSet<String> = keys
            .iter()
            .filter_map(|key| Some(backup(*key)?.date()))
            .collect();
        let from = dates.last().map(|date| {
            format!(
                "From the backup of {date}, with each display's place in the layout \"{}\". ",
                project.layout().name
            )
        });
        let lacking = keys.iter().filter(|key| backup(**key).is_none()).count();
        let lacking = if lacking == 0 {
            String::new()
        } else {
            format!(
                "There is no backup of {}, so only the place and the clock are sent there. ",
                count(lacking, "display")
            )
        };
        let text = format!(
            "{}{lacking}Set ID and power are left as they are.",
            from.unwrap_or_default()
        );
        let title = if let [key] = keys {
            project.describe(*key).replacen('D', "d", 1)
        } else {
            count(keys.len(), "display")
        };
        self.review_writes(
            format!("Restore {title}?"),
            text,
            keys.iter().filter_map(caution).collect(),
            keys.iter().flat_map(changes).collect(),
        );
    }

    /// What may go from one display to another: never its place, its power or its clock.
    pub(crate) fn is_copyable(setting: &Setting) -> bool {
        setting.is_writable()
            && setting.group != Group::Wall
            && !setting.is(Role::Power)
            && !setting.is(Role::Clock)
    }

    fn plan_copy(&mut self, from: DisplayKey, groups: &BTreeSet<Group>) {
        let Some(model) = self.model_of(from) else {
            return;
        };
        let settings = model
            .settings
            .iter()
            .filter(|setting| Self::is_copyable(setting) && groups.contains(&setting.group));
        let (known, unknown): (Vec<_>, Vec<_>) = settings
            .map(|setting| (setting, self.live.confirmed(from, &setting.name)))
            .partition(|(_, value)| value.is_some());
        let mut all = Vec::new();
        for key in self.selection.keys().into_iter().filter(|key| *key != from) {
            let change =
                |(setting, value): &(&std::sync::Arc<Setting>, Option<&crate::model::Value>)| {
                    let own = self
                        .model_of(key)?
                        .setting(&setting.name)
                        .filter(|own| own.is_writable())?;
                    Some(Change {
                        id: key.id,
                        value: Some(own.parse(&(*value)?.to_string()).ok()?),
                        setting: own.clone(),
                    })
                };
            let mut changes: Vec<Change> = known.iter().filter_map(change).collect();
            jobs::restore_order(&mut changes);
            all.extend(changes.into_iter().map(|change| (key.link, change)));
        }
        let source = self.project().describe(from);
        if all.is_empty() {
            return self.tell(Level::Warning, format!("None of those values of {source} is known, or the others cannot take them. Choose other groups."));
        }
        let unknown: Vec<&str> = unknown
            .iter()
            .map(|(setting, _)| setting.label.as_str())
            .collect();
        let left = if unknown.is_empty() {
            String::new()
        } else {
            format!(" Not known, and so left out: {}.", unknown.join(", "))
        };
        self.review_writes(
            "Copy these settings?".into(),
            format!("They are those of {source}. Each display keeps its place.{left}"),
            Vec::new(),
            all,
        );
    }
}
