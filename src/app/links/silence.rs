//! Offers detection when a link that was just connected draws nothing but silence.

use crate::app::activity::Start;
use crate::app::feedback::notice::Until;
use crate::app::{Notice, Severity, Workspace};
use crate::bus::Presence;
use crate::link::Endpoint;
use crate::project::LinkKey;

/// A check asks the first two displays and then the last. Waiting for the rest would tell no more.
const ENOUGH_SILENT: usize = 3;

/// How a link stands on which no display has answered since it was connected.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unanswered {
    Listening,
    Offered,
}

pub(super) fn watch(workspace: &mut Workspace) {
    let mut links = std::mem::take(&mut workspace.links.unanswered);
    links.retain(|key, state| {
        let Some(is_silent) = is_silent(workspace, *key) else {
            let aside = &mut workspace.feedback.aside;
            aside.take_if(|it| it.until == Until::Heard(*key));
            return false;
        };
        // What the bus has heard, such as a gateway's own words, says more than this can.
        if is_silent && *state == Unanswered::Listening && workspace.feedback.aside.is_none() {
            *state = Unanswered::Offered;
            workspace.feedback.aside = offer(workspace, *key);
        }
        true
    });
    workspace.links.unanswered = links;
}

/// `None` once a display has answered, or the link is closed.
fn is_silent(workspace: &Workspace, key: LinkKey) -> Option<bool> {
    let engine = &workspace.site.engine;
    let link = workspace.project().link(key)?;
    let ids = link.ids();
    let mut silent = 0;
    for id in &ids {
        match engine.live.presence(link.key_of(*id)) {
            Presence::Answering | Presence::Refusing => return None,
            Presence::Silent => silent += 1,
            Presence::Unknown | Presence::Starting => {}
        }
    }
    let is_silent = engine.is_open(key) && silent >= ids.len().clamp(1, ENOUGH_SILENT);
    engine.is_connected(key).then_some(is_silent)
}

fn offer(workspace: &Workspace, key: LinkKey) -> Option<Notice> {
    let link = workspace.project().link(key)?;
    let (name, model) = (link.label(), &link.config.model.name);
    let text = match link.config.endpoint {
        Endpoint::Serial(_) => format!(
            "Nothing on {name} has answered as {model} at {} baud. If the displays are on, they may \
             be another model, or run at another rate.",
            link.config.baud
        ),
        _ => format!(
            "Nothing on {name} has answered as {model}. If the displays are on, they may be another \
             model."
        ),
    };
    let notice = Notice::new(Severity::Warning, text).until(Until::Heard(key));
    Some(notice.offering("Detect the model", Start::detect(key)))
}
