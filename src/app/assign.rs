//! Giving displays their IDs, one on the cable at a time. Replacing a display starts the same way.

use super::tasks::Finding;
use super::{App, Dialog, Edit, Message, Purpose, Task};
use crate::bus::Priority;
use crate::jobs;
use crate::project::{DisplayKey, LinkKey};
use crate::protocol::{SetId, parse_ids};

#[derive(Clone, Copy)]
pub(crate) enum Assign {
    Open(LinkKey),
    Replace(DisplayKey),
    /// Shows the ID of the display that is on the cable now. Writing does not need it.
    Look,
    Write,
    /// Goes on to the next display.
    Next,
}

impl From<Assign> for Message {
    fn from(step: Assign) -> Self {
        Self::Assign(step)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum AssignStage {
    /// The user is to put one display on the cable.
    Cable,
    /// With the ID that it answers to, if any.
    Found(Option<SetId>),
    Verified(SetId),
}

#[derive(Clone)]
pub(crate) struct Assigning {
    pub(crate) link: LinkKey,
    /// The display whose ID the new panel gets, and whose settings it gets afterwards.
    pub(crate) replacing: Option<DisplayKey>,
    pub(crate) stage: AssignStage,
    pub(crate) new_id: String,
    pub(crate) error: Option<String>,
    /// The IDs given out so far.
    pub(crate) given: Vec<SetId>,
}

impl App {
    pub(super) fn assign(&mut self, step: Assign) {
        let open = |link, replacing: Option<DisplayKey>, id: Option<SetId>| {
            let new_id = id.map(|id| id.to_string()).unwrap_or_default();
            Some(Dialog::Assign(Assigning {
                link,
                replacing,
                stage: AssignStage::Cable,
                new_id,
                error: None,
                given: Vec::new(),
            }))
        };
        match (step, &mut self.dialog) {
            (Assign::Open(link), _) => {
                self.dialog = open(
                    link,
                    None,
                    self.project()
                        .link(link)
                        .and_then(crate::project::Link::free_id),
                );
            }
            (Assign::Replace(key), _) => self.dialog = open(key.link, Some(key), Some(key.id)),
            (Assign::Look, Some(Dialog::Assign(flow))) => {
                flow.error = None;
                flow.stage = AssignStage::Cable;
                let link = flow.link;
                self.run(Purpose::ReadId, link, Priority::Scan, async |bus, tell| {
                    Finding::Id(jobs::read_id(bus, tell).await)
                });
            }
            (Assign::Next, Some(Dialog::Assign(flow))) => flow.stage = AssignStage::Cable,
            (Assign::Write, Some(Dialog::Assign(flow))) => {
                let (link, highest) = (
                    flow.link,
                    self.document
                        .project
                        .link(flow.link)
                        .map_or(SetId::LAST, |link| link.config.model.highest_id),
                );
                flow.error = None;
                match parse_ids(&flow.new_id, highest).as_deref() {
                    Ok(&[new]) => {
                        self.run(
                            Purpose::WriteId(new),
                            link,
                            Priority::Scan,
                            async move |bus, tell| {
                                Finding::NewId(jobs::write_id(bus, new, tell).await)
                            },
                        );
                    }
                    Ok(_) => flow.error = Some("A display has one ID. Type one number.".into()),
                    Err(reason) => flow.error = Some(reason.to_string()),
                }
            }
            _ => {}
        }
    }

    pub(super) fn id_found(&mut self, task: Task) {
        let Some(Dialog::Assign(mut flow)) = self
            .dialog
            .take_if(|dialog| matches!(dialog, Dialog::Assign(_)) && !task.cancelled)
        else {
            return;
        };
        let link = flow.link;
        match (task.finding, task.purpose) {
            (Finding::Id(Ok(id)), _) => flow.stage = AssignStage::Found(id),
            (Finding::Id(Err(reason)) | Finding::NewId(Err(reason)), _) => {
                flow.error = Some(reason.to_string());
                flow.stage = AssignStage::Cable;
            }
            (Finding::NewId(Ok(done)), Purpose::WriteId(new)) if done.report.outcome.is_good() => {
                let old = done.old;
                if let Some(id) = old.filter(|old| *old != new) {
                    self.live.set_shared(DisplayKey { link, id }, false);
                }
                // That ID is another panel's now, and the old one may be too.
                let old = old.filter(|_| flow.replacing.is_none());
                self.live
                    .forget(|key| key.link == link && (key.id == new || Some(key.id) == old));
                self.edit(Edit::AddDisplays(link, vec![new]));
                self.controls.read_again();
                flow.given.push(new);
                flow.stage = AssignStage::Verified(new);
                let next = self.project().link(link).and_then(|link| {
                    link.config.model.highest_id.up_to().find(|id| {
                        *id > new && !flow.given.contains(id) && link.display(*id).is_none()
                    })
                });
                if flow.replacing.is_none() {
                    flow.new_id = next.map(|id| id.to_string()).unwrap_or_default();
                }
            }
            (Finding::NewId(Ok(done)), _) => flow.error = self.explain(link, &done.report),
            _ => {
                flow.error = Some(
                    "The link is not connected. Close this, connect it, and start again.".into(),
                );
            }
        }
        self.dialog = Some(Dialog::Assign(flow));
    }
}
