//! Finding out what hangs on the wall: scanning, reading the layout, and the guide through it all.

use super::document::Run;
use super::tasks::Finding;
use super::{
    Align, App, Assign, Dialog, Edit, Level, LinkMessage, Map, Message, Mode, Notice, Purpose,
    Question, Task,
};
use crate::bus::{Halt, Priority};
use crate::jobs::{self, Depth, Survey, Unnumbered};
use crate::link::{Config, Endpoint};
use crate::model::Role;
use crate::project::{DisplayKey, Link, LinkKey};
use crate::protocol::{SetId, describe_ids};
use crate::text::count;
use crate::wall::{Claim, Place, Size, Zone, rebuild};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum GuideStep {
    Connect,
    Find,
    Size,
    Map,
    Gaps,
    Apply,
    Save,
}

impl GuideStep {
    pub(crate) const ALL: [Self; 7] = [
        Self::Connect,
        Self::Find,
        Self::Size,
        Self::Map,
        Self::Gaps,
        Self::Apply,
        Self::Save,
    ];
}

impl App {
    pub(super) fn guide_to(&mut self, step: Option<GuideStep>) {
        self.map(Map::Stop);
        self.align(Align::Revert);
        self.guide = step;
        if step == Some(GuideStep::Map) {
            self.map(Map::Start);
        }
    }

    pub(super) fn scan(&mut self, link: LinkKey, detect: bool) {
        self.scan_to(link, detect, Depth::Usual);
    }

    pub(super) fn scan_to(&mut self, link: LinkKey, detect: bool, depth: Depth) {
        if self.long_task().is_some() {
            return self.tell(
                Level::Warning,
                "Other work is running. Scan when it has ended.",
            );
        }
        if !self.is_connected(link) {
            self.connect(link);
        }
        self.document.end_run();
        let models = self.catalog.models.clone();
        let mailer = self.mailer.clone();
        self.run(
            Purpose::Scan(link),
            link,
            Priority::Scan,
            async move |bus, tell| {
                let tried_all = detect;
                let nothing_yet =
                    || mailer.send(LinkMessage::NothingYet { link, tried_all }.into());
                if !detect {
                    return Finding::Scan {
                        detected: None,
                        survey: jobs::scan_to(bus, depth, &nothing_yet, tell).await,
                        tried_all: false,
                    };
                }
                let (detected, survey) =
                    match jobs::detect(bus, &models, None, depth, &nothing_yet, tell).await {
                        Ok(Some(detected)) => (Some(detected), jobs::scan(bus, tell).await),
                        other => (
                            None,
                            Survey {
                                halt: other.err(),
                                ..Survey::default()
                            },
                        ),
                    };
                Finding::Scan {
                    detected,
                    survey,
                    tried_all: true,
                }
            },
        );
    }

    pub(super) fn nothing_yet(&mut self, link: LinkKey, tried_all: bool) {
        if self.task(|it| *it == Purpose::Scan(link)).is_some() {
            self.dialog
                .get_or_insert(Dialog::NothingFound { link, tried_all });
        }
    }

    fn close_hints(&mut self) {
        self.dialog
            .take_if(|dialog| matches!(dialog, Dialog::NothingFound { .. }));
    }

    pub(super) fn found(&mut self, link: LinkKey, id: SetId) {
        self.close_hints();
        // An ID beyond the link's model waits for the model that the scan has detected.
        if self
            .project()
            .link(link)
            .is_some_and(|link| id <= link.config.model.highest_id)
        {
            self.change(Some(Run::Scan), |project| {
                Edit::AddDisplays(link, vec![id]).apply(project)
            });
        }
    }

    pub(super) fn scanned(&mut self, link: LinkKey, finding: Finding) {
        let (
            Finding::Scan {
                detected,
                survey,
                tried_all,
            },
            Some(before),
        ) = (
            finding,
            self.project().link(link).map(|link| link.config.clone()),
        )
        else {
            return;
        };
        let needs_id = survey.unnumbered != Unnumbered::None;
        if needs_id || matches!(survey.halt, Some(Halt::LinkDown(_))) {
            self.close_hints();
        }
        if let Some(Halt::LinkDown(reason)) = &survey.halt {
            return self.notice = Some(
                Notice::new(Level::Bad, reason)
                    .offering("Edit the link…", self.edit_link_message(link)),
            );
        }
        let config = detected.as_ref().map_or(before.clone(), |found| Config {
            model: found.model.clone(),
            baud: found.baud,
            ..before.clone()
        });
        let ids: Vec<SetId> = survey.found.union(&survey.shared).copied().collect();
        self.links.note_config(link, &config);
        if config.model != before.model && self.project().link(link).is_some_and(Link::has_backups)
        {
            // The worker has gone over to the detected model, and starts again with the project's.
            self.follow_links();
            let text = format!(
                "The displays answer like {}, but the link says {}. Changing it drops their backups.",
                config.model.name, before.model.name
            );
            let question = Question::new("Change the link's model?", text);
            return self
                .ask(question.answer("Change the model", Edit::SetLink(link, config).into()));
        }
        let is_unarranged = self.document.cells.is_empty();
        let (name, model) = (config.endpoint.short(), config.model.name.clone());
        let rate = if matches!(config.endpoint, Endpoint::Serial(_)) {
            format!(" at {} baud", config.baud)
        } else {
            String::new()
        };
        let taken = self.change(Some(Run::Scan), |project| {
            Edit::SetLink(link, config).apply(project);
            Edit::AddDisplays(link, ids.clone()).apply(project);
            if is_unarranged
                && !ids.is_empty()
                && project.size.count() != project.displays().count()
            {
                project.resize(Size::likely_for(project.displays().count()));
            }
        });
        if !taken {
            return self.follow_links();
        }
        // A stopped scan may not have come to a display's second reply, so it clears no suspicion.
        for &id in ids
            .iter()
            .filter(|id| survey.halt.is_none() || survey.shared.contains(id))
        {
            self.live
                .set_shared(DisplayKey { link, id }, survey.shared.contains(&id));
        }
        if ids.is_empty() && survey.halt.is_none() && !needs_id {
            self.dialog
                .get_or_insert(Dialog::NothingFound { link, tried_all });
        } else if self.guide == Some(super::GuideStep::Find) && !ids.is_empty() {
            self.guide = Some(GuideStep::Size);
        }
        let found = if ids.is_empty() {
            format!("Found no display on {name}.")
        } else {
            format!(
                "Found {} on {name}: ID {}.",
                count(ids.len(), "display"),
                describe_ids(&ids)
            )
        };
        let what = match detected {
            Some(found) if found.is_guess => {
                format!(" The model may be {model}{rate}, but that is a guess.")
            }
            Some(_) => format!(" The model is {model}{rate}."),
            None if survey.halt.is_some() => " The scan was stopped.".into(),
            None => String::new(),
        };
        self.notice = Some(match survey.warning() {
            Some(warning) if needs_id || !survey.shared.is_empty() => {
                Notice::new(Level::Warning, format!("{found} {warning}"))
                    .offering("Assign IDs…", Assign::Open(link).into())
            }
            Some(warning) if survey.model_looks_wrong() => {
                let detect = LinkMessage::Scan { link, detect: true };
                Notice::new(Level::Warning, format!("{found} {warning}"))
                    .offering("Detect the model", detect.into())
            }
            Some(warning) => Notice::new(Level::Warning, format!("{found} {warning}")),
            None => Notice::new(
                if ids.is_empty() {
                    Level::Warning
                } else {
                    Level::Good
                },
                found + &what,
            ),
        });
    }

    fn edit_link_message(&self, link: LinkKey) -> Message {
        Message::Dialog(
            self.project()
                .link(link)
                .map(|link| Dialog::Link(super::LinkForm::of(self, link))),
        )
    }

    pub(super) fn read_layout(&mut self) {
        let mut task = Task::new(Purpose::ReadLayout);
        for link in &self.project().links {
            let mut items = jobs::everything(&link.config.model, &link.ids());
            items.retain(|(_, setting)| setting.is_of_the_wall());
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

    pub(super) fn layout_read(&mut self, task: &Task) {
        if task.cancelled {
            return;
        }
        let project = self.project();
        let reads = task.reports.iter().filter_map(|(link, report)| {
            Some((
                (
                    DisplayKey {
                        link: *link,
                        id: report.to.id()?,
                    },
                    report.subject.role()?,
                ),
                report.value.clone()?,
            ))
        });
        let values: std::collections::HashMap<_, _> = reads.collect();
        // Some models report their place in the picture but not its size, which is then taken to be the wall's.
        let assumed = Place::of(crate::wall::Cell::FIRST, project.size.area(), project.turn).max;
        let (mut keys, mut claims, mut remarks, mut gaps) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (key, display) in project.displays() {
            let value = |role| values.get(&(key, role)).cloned();
            let Some(place) = Place::from_values(value, Some(assumed)) else {
                remarks.push(format!(
                    "{} did not report a place in a wall.",
                    project.describe(key)
                ));
                continue;
            };
            let number = |role| Some(value(role)?.number()? as u8);
            gaps.push(
                number(Role::XGap)
                    .zip(number(Role::YGap))
                    .map(|(x, y)| crate::wall::Gap { x, y }.at_most(project.largest_gap())),
            );
            keys.push(key);
            claims.push(Claim {
                name: project.describe(key),
                place: place.as_hung(project.turn),
                cell: display.cell,
            });
        }
        if claims.is_empty() {
            return self.tell(
                Level::Warning,
                "No display reported its place in a wall. Map by sight works without that.",
            );
        }
        if keys
            .iter()
            .any(|key| !values.contains_key(&(*key, Role::XMax)))
        {
            remarks.push(format!(
                "Some displays do not report the size of their wall, so {} was assumed.",
                project.size
            ));
        }
        let rebuilt = rebuild(&claims, project.size);
        let placed = rebuilt.cells.iter().flatten().count();
        let usual_gap = gaps
            .iter()
            .flatten()
            .max_by_key(|gap| gaps.iter().filter(|other| **other == Some(**gap)).count())
            .copied();
        self.mode = Mode::Design;
        let taken = self.change(None, |project| {
            project.resize(rebuilt.size);
            project.gap = usual_gap.unwrap_or(project.gap);
            project
                .displays_mut()
                .filter(|display| display.cell.is_some() && rebuilt.cells.contains(&display.cell))
                .for_each(|display| display.cell = None);
            for ((key, cell), gap) in keys.iter().zip(&rebuilt.cells).zip(&gaps) {
                let Some(display) = project.display_mut(*key) else {
                    continue;
                };
                (display.cell, display.gap) = (
                    *cell,
                    gap.map_or(display.gap, |gap| {
                        Some(gap).filter(|gap| Some(*gap) != usual_gap)
                    }),
                );
            }
            let old = project.layout().clone();
            let zone = |area: &crate::wall::Area| Zone {
                area: Some(*area).filter(|area| *area != rebuilt.size.area()),
                input: old
                    .zones
                    .iter()
                    .find(|zone| zone.area_in(rebuilt.size) == *area)
                    .and_then(|zone| zone.input.clone()),
            };
            project.layout_mut().zones = rebuilt.pictures.iter().map(zone).collect();
        });
        remarks.extend(rebuilt.remarks);
        let text = format!(
            "Placed {} as they report it. Undo goes back.",
            count(placed, "display")
        );
        if taken && remarks.is_empty() {
            self.tell(Level::Good, text);
        } else if taken {
            self.ask(Question {
                rows: remarks
                    .into_iter()
                    .map(|remark| (String::new(), remark))
                    .collect(),
                ..Question::new("The displays do not all agree", text)
            });
        }
    }
}
