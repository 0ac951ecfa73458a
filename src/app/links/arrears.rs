//! What the window says of values that an earlier run did not put back, and does about them.

use super::{LinkMessage, connect_closed};
use crate::app::feedback::notice::Until;
use crate::app::{Notice, Question, Severity, Workspace};
use crate::engine::Arrear;
use crate::project::Project;
use crate::text::{count, mid_sentence};

const LINK_CHANGED: &str = "That link has been changed or removed, so nothing is sent";

/// The line that stays on show until the user has decided.
pub(crate) struct ArrearsOffer {
    pub(crate) text: String,
    pub(crate) can_pay: bool,
    /// The line does not name them all.
    pub(crate) has_more: bool,
}

fn whom(project: &Project, arrear: &Arrear) -> String {
    match arrear.display() {
        Some(key) => project.describe(key),
        None => format!(
            "Display {} on {}",
            arrear.record.id,
            arrear.record.via.short()
        ),
    }
}

impl ArrearsOffer {
    pub(crate) fn of(workspace: &Workspace) -> Option<Self> {
        let project = workspace.project();
        let arrears = workspace.site.engine.arrears(&project.links);
        let payable = arrears.iter().find(|it| it.payment.is_some());
        let first = payable.or(arrears.first())?;
        let more = match arrears.len() - 1 {
            0 => String::new(),
            more => format!(", and {}", count(more, "other value")),
        };
        let mut text = format!(
            "Not put back since {}: {} for {}{more}.",
            first.record.since_in_words(),
            first.what(),
            mid_sentence(&whom(project, first))
        );
        if payable.is_none() {
            text = format!("{text} {LINK_CHANGED}.");
        }
        Some(Self {
            text,
            can_pay: payable.is_some(),
            has_more: arrears.len() > 1,
        })
    }
}

pub(super) fn list(workspace: &mut Workspace) {
    let project = workspace.project();
    let arrears = workspace.site.engine.arrears(&project.links);
    let row = |arrear: &Arrear| {
        let changed = if arrear.payment.is_some() {
            ""
        } else {
            "; its link has changed"
        };
        let since = arrear.record.since_in_words();
        (
            whom(project, arrear),
            format!("{}, since {since}{changed}", arrear.what()),
        )
    };
    let text = "Wallwright ended while it was trying other values on these displays. Their own values are listed here.";
    let mut question = Question::new("Some displays were not put back", text)
        .listing(arrears.iter().map(row).collect());
    if arrears.iter().any(|it| it.payment.is_some()) {
        question = question.answer("Put back", LinkMessage::PayArrears);
    }
    workspace
        .feedback
        .ask_now(question.answer("Forget", LinkMessage::ForgetArrears));
}

pub(super) fn pay(workspace: &mut Workspace) {
    let project = workspace.document.design().project.clone();
    let links = workspace.site.engine.pay_arrears(&project.links, |_| true);
    connect_closed(workspace, &links);
    let notice = Notice::new(Severity::Info, "Putting the values back.");
    workspace.feedback.notify(notice.until(Until::Paid));
}

pub(super) fn forget(workspace: &mut Workspace) {
    let project = workspace.document.design().project.clone();
    workspace.site.engine.forget_arrears(&project.links);
}
