//! The activities that can be started, and what each needs.

use std::path::PathBuf;

use super::batch::{self, Batch};
use super::matching::{self, Matching, Whom};
use super::{
    Activity, Aligning, Assigning, Mapping, Recalling, Scanning, Scope, adopt, align, backup,
    compare, missing, read_layout, recall,
};
use crate::app::back::{TakingBack, Target};
use crate::app::gate::need;
use crate::app::{Against, Desk, Permit};
use crate::engine::Changes;
use crate::jobs::Depth;
use crate::project::{DisplayKey, LinkKey};

#[derive(Clone)]
pub(crate) enum Start {
    Scan {
        link: LinkKey,
        /// Tries every model and baud rate first.
        detect: bool,
        depth: Depth,
    },
    Apply(Scope),
    /// Writes what differs from that layout, and brings the odd displays of a picture in line.
    Mend(Against),
    Power(bool),
    /// The scene or the layout of this name.
    Recall(String),
    /// Writes that the user has reviewed, with the name of their step of history.
    Write(String, Changes),
    /// The same, to restore a new panel, which may then need matching.
    Renew(DisplayKey, String, Changes),
    /// The values that were found, which the user has reviewed.
    AsFound(Vec<Target>),
    BackUp,
    Compare,
    Report(PathBuf),
    ReadLayout,
    /// Reads whether the displays hold a wall already, for the guide.
    Survey,
    Adopt,
    /// Asks the missing displays again.
    LookAgain,
    Map,
    Align,
    Match(Whom),
    Assign(LinkKey),
    Replace(DisplayKey),
}

fn need_online(desk: &Desk) -> Permit {
    let project = desk.project();
    let has_displays = project.displays().next().is_some();
    need(has_displays, "Add displays to a link first.")?;
    let mut links = project.links.iter();
    let is_online = links.any(|link| desk.engine.is_connected(link.key));
    need(is_online, "Connect a link first.")
}

impl Start {
    pub(crate) fn scan(link: LinkKey) -> Self {
        Self::Scan {
            link,
            detect: false,
            depth: Depth::Usual,
        }
    }

    pub(crate) fn detect(link: LinkKey) -> Self {
        Self::Scan {
            link,
            detect: true,
            depth: Depth::Usual,
        }
    }

    pub(in crate::app) fn permit(&self, desk: &Desk) -> Permit {
        match self {
            Self::Scan { link, .. } => {
                let is_there = desk.project().link(*link).is_some();
                need(is_there, "The link has been removed.")
            }
            Self::Assign(link) | Self::Replace(DisplayKey { link, .. }) => {
                need(desk.engine.is_connected(*link), "Connect the link first.")
            }
            Self::Report(_) | Self::Write(..) | Self::Renew(..) | Self::AsFound(_) => Ok(()),
            Self::Power(_) | Self::BackUp | Self::Compare | Self::Map => need_online(desk),
            Self::Apply(scope) => need_online(desk).and(batch::permit(desk, *scope)),
            Self::Mend(against) => need_online(desk).and(batch::permit_mend(desk, *against)),
            Self::Recall(name) => need_online(desk).and_then(|()| recall::permit(desk, name)),
            Self::LookAgain => missing::permit(desk),
            Self::ReadLayout | Self::Survey | Self::Adopt => {
                need_online(desk).and(read_layout::permit(desk))
            }
            Self::Match(whom) => need_online(desk).and(matching::permit(desk, *whom)),
            Self::Align => need_online(desk).and(align::permit(desk)),
        }
    }

    pub(in crate::app) fn begin(self, desk: &mut Desk) -> Box<dyn Activity> {
        desk.notice = None;
        let activity: Box<dyn Activity> = match self {
            Self::Scan {
                link,
                detect,
                depth,
            } => Box::new(Scanning::begin(desk, link, detect, depth)),
            Self::Apply(scope) => Box::new(Batch::apply(desk, scope)),
            Self::Mend(against) => Box::new(Batch::mend(desk, against)),
            Self::Power(on) => Box::new(Batch::power(desk, on)),
            Self::Write(name, changes) => Box::new(Batch::settings(desk, name, changes)),
            Self::Renew(key, name, changes) => Box::new(Batch::renewal(desk, key, name, changes)),
            Self::AsFound(targets) => Box::new(TakingBack::as_found(desk, targets)),
            Self::Recall(name) => Box::new(Recalling::begin(desk, &name)),
            Self::BackUp => Box::new(backup::begin(desk)),
            Self::Compare => Box::new(compare::begin(desk)),
            Self::Report(path) => Box::new(compare::begin_report(desk, path)),
            Self::ReadLayout => Box::new(read_layout::begin(desk)),
            Self::Survey => Box::new(adopt::begin_survey(desk)),
            Self::Adopt => Box::new(adopt::begin(desk)),
            Self::LookAgain => Box::new(missing::begin(desk)),
            Self::Map => Box::new(Mapping::begin(desk)),
            Self::Align => Box::new(Aligning::begin(desk)),
            Self::Match(whom) => Box::new(Matching::begin(desk, whom)),
            Self::Assign(link) => Box::new(Assigning::begin(desk, link, None)),
            Self::Replace(key) => Box::new(Assigning::begin(desk, key.link, Some(key))),
        };
        if !activity.shares_line() {
            desk.controls.stop_reading();
            desk.operate.stop_reading();
        }
        activity
    }
}
