//! Asks for the port of each link that has none, or whose port is not found, one link at a time.

use std::collections::{BTreeMap, VecDeque};

use super::activity::Start;
use super::link_form::FormUse;
use super::{Desk, Dialog, LinkForm};
use crate::link::{Endpoint, OpenError};
use crate::project::LinkKey;

#[derive(Default)]
pub(super) struct PortRequests {
    /// Each with the endpoint that would not do.
    waiting: VecDeque<(LinkKey, Endpoint)>,
    /// What a link is being connected for, which goes on once it has a port.
    sequels: BTreeMap<LinkKey, Start>,
}

impl PortRequests {
    pub(super) fn add(&mut self, link: LinkKey, lacking: Endpoint) {
        let request = (link, lacking);
        if !self.waiting.contains(&request) {
            self.waiting.push_back(request);
        }
    }

    pub(super) fn set_sequel(&mut self, link: LinkKey, start: Start) {
        self.sequels.insert(link, start);
    }

    pub(super) fn forget_sequel(&mut self, link: LinkKey) {
        self.sequels.remove(&link);
    }
}

/// Shows the form of the next link that waits, if the user is free for it. No activity may be under
/// way, since the form could not be submitted.
pub(super) fn bring_up(desk: &mut Desk) {
    while desk.dialogs.is_free()
        && let Some((key, lacking)) = desk.ports.requests.waiting.pop_front()
    {
        let then = desk.ports.requests.sequels.remove(&key);
        let Some(link) = desk.project().link(key) else {
            continue;
        };
        // It may have been given a port meanwhile.
        if link.config.endpoint != lacking || desk.engine.is_connected(key) {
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
            ..LinkForm::of(desk, link)
        };
        desk.dialogs.offer(Dialog::Link(form));
    }
}
