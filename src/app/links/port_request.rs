//! Asks for the port of each link that has none, or whose port is not found, one link at a time.

use std::collections::{BTreeMap, VecDeque};

use crate::app::activity::Start;
use crate::app::links::link_form::FormUse;
use crate::app::{Dialog, LinkForm, Workspace};
use crate::link::{Endpoint, OpenError};
use crate::project::LinkKey;

#[derive(Default)]
pub(in crate::app) struct PortRequests {
    /// Each with the endpoint that would not do.
    waiting: VecDeque<(LinkKey, Endpoint)>,
    /// What a link is being connected for, which goes on once it has a port.
    sequels: BTreeMap<LinkKey, Start>,
}

impl PortRequests {
    pub(in crate::app) fn add(&mut self, link: LinkKey, lacking: Endpoint) {
        let request = (link, lacking);
        if !self.waiting.contains(&request) {
            self.waiting.push_back(request);
        }
    }

    pub(in crate::app) fn set_sequel(&mut self, link: LinkKey, start: Start) {
        self.sequels.insert(link, start);
    }

    pub(in crate::app) fn forget_sequel(&mut self, link: LinkKey) {
        self.sequels.remove(&link);
    }
}

/// Shows the form of the next link that waits, if the user is free for it. No activity may be under
/// way, since the form could not be submitted.
pub(in crate::app) fn bring_up(workspace: &mut Workspace) {
    while workspace.feedback.dialogs.is_free()
        && let Some((key, lacking)) = workspace.links.requests.waiting.pop_front()
    {
        let then = workspace.links.requests.sequels.remove(&key);
        let Some(link) = workspace.project().link(key) else {
            continue;
        };
        // It may have been given a port meanwhile.
        if link.config.endpoint != lacking || workspace.site.engine.is_connected(key) {
            continue;
        }
        let why = match lacking {
            Endpoint::Serial(path) => OpenError::NotFound(path),
            _ => OpenError::NoPort,
        };
        let form = LinkForm {
            purpose: FormUse::Connect {
                link: key,
                why: why.to_string(),
                then: then.map(Box::new),
            },
            ..LinkForm::of(workspace, link)
        };
        workspace.feedback.dialogs.offer(Dialog::Link(form));
    }
}
