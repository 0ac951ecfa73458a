//! The activities that can be started, and what each needs.

use std::path::PathBuf;

use super::batch::WritingSettings;
use super::matching::{self, Matching, Whom};
use super::{
    Activity, Aligning, Assigning, DisplayTest, Mapping, Orders, Scanning, adopt, align, backup,
    compare, level, missing, orders, read_layout,
};
use crate::app::back::{OldValue, TakingBack};
use crate::app::gate::need;
use crate::app::{Permit, Prefs, Workspace};
use crate::engine::Changes;
use crate::jobs::Depth;
use crate::project::{DisplayKey, LinkKey, Project, WallKey, same_name};
use crate::protocol::SetId;
use crate::site::{LiveWall, Order};

#[derive(Clone)]
pub(crate) enum Start {
    Scan {
        link: LinkKey,
        /// Tries every model and baud rate first.
        detect: bool,
        depth: Depth,
    },
    Order(WallKey, Order),
    /// The scene of this name, on every wall that has one.
    SharedScene(String),
    /// Writes that the user has reviewed, with the name of their step of history.
    Write(String, Changes),
    /// The same, to restore a new panel, which may then need matching.
    Renew(DisplayKey, String, Changes),
    /// The values that were found, which the user has reviewed.
    AsFound(Vec<OldValue>),
    /// Reads what a restore needs to know, before it is reviewed.
    ReadToRestore(crate::app::panels::review::Restoring),
    KeepBalance,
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
    /// With no ID, the first display that answers.
    Test(LinkKey, Option<SetId>),
}

fn need_connected(workspace: &Workspace, mut keys: impl Iterator<Item = DisplayKey>) -> Permit {
    let first = keys.next().ok_or("Add displays to a link first.")?;
    let mut keys = std::iter::once(first).chain(keys);
    need(
        keys.any(|key| workspace.site.engine.is_connected(key.link)),
        "Connect a link first.",
    )
}

pub(super) fn need_online(live: LiveWall) -> Permit {
    let wall = live.wall;
    need(
        wall.project.displays().next().is_some(),
        "Add displays to a link first.",
    )?;
    let mut keys = wall.in_service().map(|(key, _)| key).peekable();
    need(
        keys.peek().is_some(),
        "This wall has no display in service.",
    )?;
    need(
        keys.any(|key| live.engine().is_connected(key.link)),
        "Connect a link first.",
    )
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

    /// What it asks of the site, if it is an order.
    pub(in crate::app) fn orders(&self, project: &Project) -> Vec<(WallKey, Order)> {
        match self {
            Self::Order(wall, order) => vec![(*wall, order.clone())],
            Self::SharedScene(name) => {
                let own = |wall: &crate::project::Wall| {
                    let scene = wall.scenes.iter().find(|it| same_name(&it.name, name))?;
                    Some((wall.key, Order::Recall(scene.name.clone())))
                };
                project.walls.iter().filter_map(own).collect()
            }
            _ => Vec::new(),
        }
    }

    pub(in crate::app) fn is_order(&self) -> bool {
        matches!(self, Self::Order(..) | Self::SharedScene(_))
    }

    pub(in crate::app) fn permit(&self, workspace: &Workspace) -> Permit {
        let may_take = || {
            workspace.document.need_one_wall()?;
            need_connected(workspace, workspace.wall().candidates().map(|(key, _)| key))
        };
        let is_online = || {
            workspace.document.need_one_wall()?;
            need_online(workspace.live_wall())
        };
        match self {
            Self::Scan { link, .. } | Self::Test(link, _) => {
                let is_there = workspace.project().link(*link).is_some();
                need(is_there, "The link has been removed.")
            }
            Self::Assign(link) | Self::Replace(DisplayKey { link, .. }) => need(
                workspace.site.engine.is_connected(*link),
                "Connect the link first.",
            ),
            Self::KeepBalance => is_online().and(level::permit_keeping(workspace)),
            Self::ReadToRestore(_)
            | Self::Report(_)
            | Self::Write(..)
            | Self::Renew(..)
            | Self::AsFound(_) => Ok(()),
            Self::BackUp | Self::Compare => {
                need_connected(workspace, workspace.displays_in_view().into_iter())
            }
            Self::Order(wall, order) => orders::permit(workspace, *wall, order),
            Self::SharedScene(_) => {
                let mut permit = Err("No wall has that scene any more.");
                for (wall, order) in self.orders(workspace.project()) {
                    permit = permit.or_else(|_| orders::permit(workspace, wall, &order));
                }
                permit
            }
            Self::Map => may_take(),
            Self::LookAgain => missing::permit(workspace),
            Self::ReadLayout | Self::Survey | Self::Adopt => {
                may_take().and(read_layout::permit(workspace))
            }
            Self::Match(whom) => is_online().and(matching::permit(workspace, *whom)),
            Self::Align => is_online().and(align::permit(workspace)),
        }
    }

    pub(in crate::app) fn begin(
        self,
        workspace: &mut Workspace,
        prefs: &Prefs,
    ) -> Box<dyn Activity> {
        workspace.feedback.notice = None;
        let activity: Box<dyn Activity> = match self {
            Self::Scan {
                link,
                detect,
                depth,
            } => Box::new(Scanning::begin(workspace, link, detect, depth)),
            Self::Order(..) | Self::SharedScene(_) => {
                let mut orders = Orders::default();
                let _ = orders.give(workspace, &self);
                Box::new(orders)
            }
            Self::Write(name, changes) => {
                Box::new(WritingSettings::begin(workspace, name, changes, None))
            }
            Self::Renew(key, name, changes) => {
                Box::new(WritingSettings::begin(workspace, name, changes, Some(key)))
            }
            Self::AsFound(targets) => Box::new(TakingBack::as_found(workspace, targets)),

            Self::ReadToRestore(restoring) => {
                Box::new(level::before_restoring(workspace, restoring))
            }
            Self::KeepBalance => Box::new(level::keep_balance(workspace)),
            Self::BackUp => Box::new(backup::begin(workspace)),
            Self::Compare => Box::new(compare::begin(workspace)),
            Self::Report(path) => {
                Box::new(compare::begin_report(workspace, path, prefs.csv_separator))
            }
            Self::ReadLayout => Box::new(read_layout::begin(workspace)),
            Self::Survey => Box::new(adopt::begin_survey(workspace)),
            Self::Adopt => Box::new(adopt::begin(workspace)),
            Self::LookAgain => Box::new(missing::begin(workspace)),
            Self::Test(link, id) => Box::new(DisplayTest::begin(workspace, link, id)),
            Self::Map => Box::new(Mapping::begin(workspace)),
            Self::Align => Box::new(Aligning::begin(workspace)),
            Self::Match(whom) => Box::new(Matching::begin(workspace, prefs, whom)),
            Self::Assign(link) => Box::new(Assigning::begin(workspace, link, None)),
            Self::Replace(key) => Box::new(Assigning::begin(workspace, key.link, Some(key))),
        };
        if !activity.shares_line() {
            workspace.panels.stop_reading();
        }
        activity
    }
}
