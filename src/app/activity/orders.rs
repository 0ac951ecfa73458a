//! Waiting for the site to carry orders out, and saying how they ended. Each wall goes at its own
//! pace, and more orders may be given meanwhile.

use std::borrow::Cow;

use super::{Activity, Bar, Ending, Flow, Start, Unfinished};
use crate::app::feedback::notice::Until;
use crate::app::feedback::summary;
use crate::app::gate::need;
use crate::app::panels::control;
use crate::app::{Command, Dialog, GuideStep, Notice, Operate, Permit, Workspace, back, guide};
use crate::engine::{End, Results};
use crate::project::{Project, WallKey};
use crate::site::{Ended, LiveWall, Operation, Order, Portion, Reference, Refusal, Severity, Site};
use crate::text::count;

const BEING_WRITTEN: &str = "The wall is being written to. Wait for that, or cancel it.";
const BEING_RECALLED: &str = "A scene is being recalled. Wait for that, or cancel it.";

fn permit_apply(workspace: &Workspace, live: LiveWall, portion: Portion) -> Permit {
    let design = workspace.document.design();
    let plan = if design.wall().key == live.wall.key {
        Cow::Borrowed(&design.plan)
    } else {
        Cow::Owned(live.wall.plan(live.wall.layout()))
    };
    need(
        plan.blocker().is_none(),
        "The layout cannot be sent as it is: see above the wall.",
    )?;
    need(
        !plan.steps.is_empty(),
        "This layout has nothing to send. Place displays that have wall commands.",
    )?;
    // Every frame asks, and what is needed has been worked out already.
    let may_have_steps = portion == Portion::All || live.need(&plan).is_some();
    need(
        may_have_steps && plan.steps.iter().any(|step| portion.includes(live, step)),
        "The displays have confirmed every value of the layout.",
    )
}

pub(super) fn permit(workspace: &Workspace, wall: WallKey, order: &Order) -> Permit {
    let live = workspace
        .site
        .wall(wall)
        .ok_or("That wall has been deleted.")?;
    // As on a touch panel, the last button wins. But setting a wall up is never cut short unasked.
    let is_daily = |order: &Order| matches!(order, Order::Recall(_) | Order::Power(_));
    if let Some(running) = live.operation().filter(|it| it.is_awaited) {
        need(
            is_daily(&running.order) && is_daily(order),
            refusal_of(running),
        )?;
    }
    super::start::need_online(live)?;
    match order {
        Order::Apply(portion, _) => permit_apply(workspace, live, *portion),
        Order::Mend(against) => need(
            live.status_against(*against).can_mend(),
            "Nothing is known to differ.",
        ),
        Order::Power(_) | Order::Level(_) | Order::Set(..) | Order::Reach(_) => Ok(()),
        Order::Recall(_) => match order.prepare(live) {
            Ok(prepared) => need(
                !prepared.changes.is_empty(),
                "It sets nothing that these displays have.",
            ),
            Err(Refusal::Blocked(_)) => Err("Its layout cannot be sent as it is. Design says why."),
            Err(_) => Err("That has been renamed or deleted."),
        },
    }
}

fn refusal_of(operation: &Operation) -> &'static str {
    match operation.order {
        Order::Recall(_) => BEING_RECALLED,
        _ => BEING_WRITTEN,
    }
}

fn label_of(operation: &Operation) -> &'static str {
    match operation.order {
        Order::Apply(..) if operation.is_looking() => "Checking",
        Order::Apply(..) => "Applying",
        Order::Mend(_) | Order::Reach(_) => "Putting it right",
        Order::Power(_) | Order::Set(..) => "Switching",
        Order::Level(_) => "Dimming",
        Order::Recall(_) => "Recalling",
    }
}

/// Takes the green out of `notice` if a picture's displays differ in power or input.
pub(super) fn unless_mixed(
    live: LiveWall,
    notice: Notice,
    against: crate::site::Against,
) -> Notice {
    let status = live.status_against(against);
    if status.mixed.is_empty() || notice.severity != Severity::Good {
        return notice;
    }
    let mut differences = status.displays.values().flat_map(|it| &it.differences);
    let is_all_odd = differences.all(|it| it.reference == Reference::Picture);
    let odd = status
        .describe_mixed(live.wall.project)
        .filter(|_| is_all_odd);
    let text = format!("{} {}", notice.text, odd.as_ref().unwrap_or(&status.line));
    Notice::new(Severity::Warning, text).until(Until::Unmixed(live.wall.key, against))
}

fn notice_of(site: &Site, ended: &Ended) -> Notice {
    let Ended {
        wall,
        order,
        results,
        ..
    } = ended;
    let applied = matches!(order, Order::Apply(..)).then_some(*wall);
    let mut notice = summary::of_writes(site, results, applied);
    if let Order::Recall(name) = order {
        let is_good = notice.severity == Severity::Good;
        notice.text = if results.end == End::Cancelled && !is_good {
            format!("{name} was cancelled, and the wall has only a part of it.")
        } else {
            format!("{name}: {}", notice.text)
        };
        if !is_good && notice.action.is_none() {
            notice = notice.offering(
                "Recall again",
                Operate::Press(Start::Order(*wall, order.clone())),
            );
        }
    }
    let Some(live) = site.wall(*wall) else {
        return notice;
    };
    if site.project().has_several_walls() {
        notice.text = format!("{} · {}", live.wall.label(), notice.text);
    }
    unless_mixed(live, notice, order.against())
}

/// One wall's last word.
struct Outcome {
    wall: WallKey,
    notice: Notice,
    results: Results,
}

/// What the site was doing at the last look.
struct Doing {
    bar: Bar,
    refusal: &'static str,
    title: String,
    is_recall_on_show: bool,
}

#[derive(Default)]
pub(crate) struct Orders {
    outcomes: Vec<Outcome>,
    doing: Option<Doing>,
}

impl Orders {
    pub(in crate::app) fn give(&mut self, workspace: &mut Workspace, start: &Start) -> Flow {
        for (wall, order) in start.orders(workspace.project()) {
            self.outcomes.retain(|it| it.wall != wall);
            let label = workspace
                .project()
                .wall(wall)
                .map(|it| it.label().to_owned());
            if let Err(reason) = permit(workspace, wall, &order) {
                let text = format!("{} · {reason}", label.unwrap_or_default());
                let notice = Notice::new(Severity::Warning, text);
                self.outcomes.push(Outcome {
                    wall,
                    notice,
                    results: Results::default(),
                });
                continue;
            }
            if let Order::Recall(name) = &order {
                workspace.panels.stop_reading();
                if let Some(at) = layout_of(workspace.project(), wall, name) {
                    workspace.revise(|document| document.use_layout(wall, at));
                }
            }
            // The gate has found that it would be taken.
            let _ = workspace.site.order(wall, order);
        }
        workspace.feedback.notice = self.notice(&workspace.site);
        Flow::Going
    }

    /// Every wall that went wrong is named, so that a later success cannot wipe it.
    fn notice(&self, site: &Site) -> Option<Notice> {
        let outcomes = self.outcomes.iter();
        let (good, bad): (Vec<_>, Vec<_>) =
            outcomes.partition(|it| it.notice.severity == Severity::Good);
        let Some(worst) = bad.iter().max_by_key(|it| it.notice.severity) else {
            if good.len() < 2 {
                return good.first().map(|it| it.notice.clone());
            }
            let reports = good.iter().flat_map(|it| it.results.reports.clone());
            let all = Results {
                reports: reports.collect(),
                ..Results::default()
            };
            let mut notice = summary::of_writes(site, &all, None);
            notice.text = format!("{} · {}", count(good.len(), "wall"), notice.text);
            return Some(notice);
        };
        let mut notice = worst.notice.clone();
        let others = bad.iter().filter(|it| it.wall != worst.wall);
        let others: Vec<&str> = others
            .filter_map(|it| Some(site.project().wall(it.wall)?.wall.label()))
            .collect();
        if !others.is_empty() {
            notice.text = format!("{} Also not done: {}.", notice.text, others.join(", "));
            notice.until = Until::Dismissed;
        }
        Some(notice)
    }

    fn conclude(&mut self, workspace: &mut Workspace, ended: Ended) {
        let mut notice = notice_of(&workspace.site, &ended);
        if matches!(ended.order, Order::Apply(..)) {
            if notice.severity == Severity::Good {
                notice = notice.offering("Still separate pictures?", Dialog::Troubleshooting);
                guide::pass(workspace, GuideStep::Apply);
            } else if back::found::has_changes(workspace) {
                notice.way_back = Some(Command::AsFound);
            }
        }
        control::ask_about_heat(&workspace.site, &mut workspace.feedback, &ended.results);
        self.outcomes.push(Outcome {
            wall: ended.wall,
            notice,
            results: ended.results,
        });
        workspace.feedback.notice = self.notice(&workspace.site);
    }
}

/// The index of the layout that the scene or layout `name` shows.
fn layout_of(project: &Project, wall: WallKey, name: &str) -> Option<usize> {
    let wall = project.wall(wall)?;
    wall.find_layout(&wall.recallable(name).ok()?.to_scene().layout?)
        .ok()
}

impl Doing {
    fn of(workspace: &Workspace) -> Option<Self> {
        let site = &workspace.site;
        let operations: Vec<_> = site.operations().filter(|(_, it)| it.is_awaited).collect();
        let (_, first) = *operations.first()?;
        let label = label_of(first);
        let shares = operations.iter().map(|(_, it)| it.progress().0);
        let mut stage = Vec::new();
        if site.project().has_several_walls() {
            let walls = operations
                .iter()
                .filter_map(|(wall, _)| site.project().wall(*wall));
            let names: Vec<&str> = walls.map(|wall| wall.wall.label()).collect();
            stage.push(if names.len() > 4 {
                count(names.len(), "wall")
            } else {
                names.join(", ")
            });
        }
        let mut title = format!("{label} is not finished");
        if let [(_, only)] = operations[..] {
            if let Order::Recall(name) = &only.order {
                stage.push(name.clone());
                title = format!("{name} is still being recalled");
            }
            stage.extend(only.progress().1);
        }
        let on_show = workspace.live_wall().operation();
        Some(Self {
            bar: Bar {
                label,
                share: shares.sum::<f32>() / operations.len() as f32,
                stage: (!stage.is_empty()).then(|| stage.join(". ")),
                stop: "Cancel",
            },
            refusal: refusal_of(on_show.unwrap_or(first)),
            title,
            is_recall_on_show: on_show.is_some_and(|it| matches!(it.order, Order::Recall(_))),
        })
    }
}

impl Activity for Orders {
    fn refusal(&self) -> &'static str {
        self.doing.as_ref().map_or(BEING_WRITTEN, |it| it.refusal)
    }

    fn advance(&mut self, workspace: &mut Workspace) -> Flow {
        for ended in workspace.site.take_ended() {
            self.conclude(workspace, ended);
        }
        self.doing = Doing::of(workspace);
        if self.doing.is_some() {
            Flow::Going
        } else if self
            .outcomes
            .iter()
            .all(|it| it.notice.severity == Severity::Good)
        {
            Flow::Done
        } else {
            Flow::Halted
        }
    }

    fn end(&mut self, workspace: &mut Workspace, ending: Ending) -> Flow {
        if ending == Ending::GiveUp {
            workspace.site.cancel_orders();
        }
        Flow::Going
    }

    fn unfinished(&self) -> Option<Unfinished> {
        Some(Unfinished {
            title: self.doing.as_ref()?.title.clone(),
            text: "If it stops now, some displays have their new values and the rest do not.",
            keep: "Finish it first",
            give_up: "Stop it now",
        })
    }

    fn bar(&self) -> Option<Bar> {
        Some(self.doing.as_ref()?.bar.clone())
    }

    /// A recall would write over what a control sets meanwhile, but only on its own wall.
    fn shares_line(&self) -> bool {
        !self.doing.as_ref().is_some_and(|it| it.is_recall_on_show)
    }
}
