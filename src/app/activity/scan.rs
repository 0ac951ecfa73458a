//! Scanning a link. What it finds shows at once in a draft, and becomes one step at the end.

use super::{Activity, Bar, Ending, Flow, Start, Unfinished, missing};
use crate::app::feedback::notice::Until;
use crate::app::{
    Design, Dialog, Edit, GuideStep, LinkForm, Notice, Question, Severity, Snag, Workspace, guide,
    links,
};
use crate::bus::Halt;
use crate::engine::scan::{self, Candidates, Scanned};
use crate::engine::{Reservation, Task};
use crate::jobs::{Depth, Unnumbered};
use crate::project::{Link, LinkKey, Project};
use crate::protocol::{SetId, describe_ids};
use crate::text::count;

pub(crate) struct Scanning {
    pub(crate) link: LinkKey,
    /// Every model and baud rate is tried.
    detects: bool,
    task: Task<Option<Scanned>>,
    draft: Option<Design>,
    /// How many of the finds the draft has.
    shown: usize,
    has_hinted: bool,
    _reservation: Reservation,
}

fn close_hints(workspace: &mut Workspace) {
    let shown = &mut workspace.feedback.dialogs.shown;
    shown.take_if(|dialog| matches!(dialog, Dialog::NothingFound { .. }));
}

impl Scanning {
    pub(super) fn begin(
        workspace: &mut Workspace,
        link: LinkKey,
        detects: bool,
        depth: Depth,
    ) -> Self {
        let again = Start::Scan {
            link,
            detect: detects,
            depth,
        };
        links::connect_for(workspace, link, again);
        let reservation = workspace.site.engine.reserve(link);
        let candidates = detects.then(|| Candidates {
            models: workspace.catalog.models.clone(),
            baud: None,
        });
        Self {
            link,
            detects,
            task: workspace
                .site
                .engine
                .start(scan::scan(link, candidates, depth)),
            draft: None,
            shown: 0,
            has_hinted: false,
            _reservation: reservation,
        }
    }

    fn hints(&self) -> Dialog {
        Dialog::NothingFound {
            link: self.link,
            tried_all: self.detects,
        }
    }

    fn show_finds(&mut self, workspace: &mut Workspace, link: &Link) {
        let progress = self.task.progress();
        if progress.found.len() > self.shown {
            self.shown = progress.found.len();
            // An ID beyond the link's model waits for the model that the scan has detected.
            let mut ids = progress.found.clone();
            ids.retain(|id| *id <= link.config.model.highest_id);
            let add = Edit::AddDisplays(self.link, ids);
            self.draft = Some(workspace.document.design().with(|wall| {
                add.apply(wall);
            }));
            close_hints(workspace);
        } else if progress.is_still_looking && progress.found.is_empty() && !self.has_hinted {
            self.has_hinted = true;
            workspace.feedback.dialogs.offer(self.hints());
        }
    }

    fn conclude(&self, workspace: &mut Workspace, link: &Link, scanned: &Scanned) {
        let survey = &scanned.survey;
        let ids = scanned.ids();
        let needs_id = survey.unnumbered != Unnumbered::None;
        if let Some(Halt::LinkDown(reason)) = &survey.halt {
            close_hints(workspace);
            let edit = Dialog::Link(LinkForm::of(workspace, link));
            let notice = Notice::new(Severity::Bad, reason).until(Until::Open(link.key));
            return workspace
                .feedback
                .notify(notice.offering("Edit the link…", edit));
        }
        if !ids.is_empty() || needs_id {
            close_hints(workspace);
        } else if survey.halt.is_none() {
            workspace.feedback.dialogs.offer(self.hints());
        }
        let config = scanned.config(&link.config);
        if config.model != link.config.model && link.has_backups() {
            let text = format!(
                "The displays answer like {}, but the link says {}. Changing it drops their backups.",
                config.model.name, link.config.model.name
            );
            let question = Question::new("Change the link's model?", text);
            return workspace
                .feedback
                .ask(question.answer("Change the model", Edit::SetLink(link.key, config)));
        }
        // Displays that share an ID cannot be counted.
        let is_counted = !ids.is_empty() && !needs_id && survey.shared.is_empty();
        let may_resize = is_counted
            && workspace.document.design().cells.is_empty()
            && (workspace.guide.step.is_some() || !workspace.project().has_several_walls());
        let is_size_given = workspace.guide.step >= Some(GuideStep::Size);
        let mut losses = Vec::new();
        let is_taken = workspace.change("Scan", |wall| {
            losses = Edit::SetLink(link.key, config).apply(wall);
            Edit::AddDisplays(link.key, ids.clone()).apply(wall);
            let displays = wall.as_ref().candidates().count();
            let cells = wall.size.count();
            if may_resize && (cells < displays || (cells > displays && !is_size_given)) {
                wall.resize(wall.as_ref().likely_size());
            }
        });
        // Before the shared IDs are noted, which a new connection would forget.
        links::reopen_changed(workspace);
        if !is_taken {
            return;
        }
        workspace.feedback.tell_scene_losses(losses);
        for &id in &ids {
            let is_shared = survey.shared.contains(&id);
            // A stopped scan may not have come to a second reply, so it clears no suspicion.
            if is_shared || survey.halt.is_none() {
                workspace
                    .site
                    .engine
                    .live
                    .set_shared(link.key_of(id), is_shared);
            }
        }
        let mut notice = notice(link, scanned, &ids);
        let mut skipped = missing::all(workspace);
        skipped.retain(|key| workspace.project().display(*key).is_none());
        if notice.severity == Severity::Good && !skipped.is_empty() {
            notice = missing::notice(workspace.project(), &skipped, &notice.text);
        }
        workspace.feedback.notify(notice);
        let snag = snag(workspace.project(), link, scanned);
        guide::scanned(workspace, link.key, snag);
    }
}

/// `link` is as it was before the scan.
fn snag(project: &Project, link: &Link, scanned: &Scanned) -> Option<Snag> {
    let survey = &scanned.survey;
    if survey.unnumbered != Unnumbered::None || !survey.shared.is_empty() {
        return Some(Snag::NeedIds);
    }
    if let Some(warning) = survey.warning() {
        return Some(Snag::Doubt(warning));
    }
    let unheard = link
        .ids_in_service()
        .into_iter()
        .filter(|id| !survey.found.contains(id));
    let unheard: Vec<_> = unheard.map(|id| link.key_of(id)).collect();
    if !unheard.is_empty() && survey.halt.is_none() {
        return Some(Snag::Unanswered(unheard));
    }
    (project.displays().count() == 1).then_some(Snag::OnlyOne)
}

fn notice(link: &Link, scanned: &Scanned, ids: &[SetId]) -> Notice {
    let survey = &scanned.survey;
    let name = link.label();
    let found = if ids.is_empty() {
        format!("Found no display on {name}.")
    } else {
        let displays = count(ids.len(), "display");
        format!("Found {displays} on {name}: ID {}.", describe_ids(ids))
    };
    if let Some(warning) = survey.warning() {
        let notice = Notice::new(Severity::Warning, format!("{found} {warning}"));
        return if survey.unnumbered != Unnumbered::None || !survey.shared.is_empty() {
            notice.offering("Assign IDs…", Start::Assign(link.key))
        } else if survey.model_looks_wrong() {
            notice.offering("Detect the model", Start::detect(link.key))
        } else {
            notice
        };
    }
    let is_guess = scanned.detected.as_ref().is_some_and(|it| it.is_guess);
    let rest = match scanned.dialect(&link.config.endpoint) {
        Some(model) if is_guess => format!(" The model may be {model}, but that is a guess."),
        Some(model) => format!(" The model is {model}."),
        None if survey.halt.is_some() => " The scan was stopped.".into(),
        None => String::new(),
    };
    let severity = if ids.is_empty() {
        Severity::Warning
    } else {
        Severity::Good
    };
    Notice::new(severity, found + &rest)
}

impl Activity for Scanning {
    fn refusal(&self) -> &'static str {
        "A scan is running. Wait for it, or stop it."
    }

    fn advance(&mut self, workspace: &mut Workspace) -> Flow {
        let Some(link) = workspace.project().link(self.link).cloned() else {
            return Flow::Halted;
        };
        self.show_finds(workspace, &link);
        match self.task.take() {
            None => return Flow::Going,
            Some(Some(scanned)) => self.conclude(workspace, &link, &scanned),
            // The link has failed, and has said why.
            Some(None) => close_hints(workspace),
        }
        Flow::Done
    }

    /// What a stopped scan has found is kept too, since those displays are there.
    fn end(&mut self, _: &mut Workspace, _: Ending) -> Flow {
        self.task.cancel();
        Flow::Going
    }

    fn unfinished(&self) -> Option<Unfinished> {
        None
    }

    fn draft(&self) -> Option<&Design> {
        self.draft.as_ref()
    }

    fn bar(&self) -> Option<Bar> {
        Some(Bar {
            stop: "Stop",
            ..Bar::of("Scanning", &self.task)
        })
    }
}
