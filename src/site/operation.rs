//! Carrying orders out. A wall has one operation at a time, and the newest order wins.

use std::collections::BTreeMap;

use super::reach::Reason;
use super::{LiveWall, Order, Proof, Refusal, Site};
use crate::engine::{Changes, End, Results, Task, Work};
use crate::model::{Power, Role};
use crate::project::{LinkKey, WallKey};
use crate::protocol::SetId;

/// Tells one order from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ticket(u64);

/// An order that has come to its end. One that a newer order has replaced has none.
pub(crate) struct Ended {
    pub(crate) ticket: Ticket,
    pub(crate) wall: WallKey,
    pub(crate) order: Order,
    pub(crate) results: Results,
}

enum Phase {
    /// It begins once the order that it has replaced has stopped, and so from what is true then.
    Waiting(Option<Task<Results>>),
    Writing(Task<Results>),
    /// An Apply went well, and the task looks at its pictures.
    Looking(Results, Task<Results>),
}

pub(crate) struct Operation {
    ticket: Ticket,
    pub(crate) order: Order,
    phase: Phase,
    is_cancelled: bool,
    /// Its end is kept for [`Site::take_ended`].
    pub(crate) is_awaited: bool,
    /// Of its instruction.
    subject: Option<String>,
    /// On each link where it switches displays off, the nearest of them.
    darkens_from: BTreeMap<LinkKey, SetId>,
}

impl Operation {
    fn task(&self) -> Option<&Task<Results>> {
        match &self.phase {
            Phase::Waiting(task) => task.as_ref(),
            Phase::Writing(task) | Phase::Looking(_, task) => Some(task),
        }
    }

    /// The order that the wall is on its way to, unless that has been given up.
    pub(crate) fn goal(&self) -> Option<&Order> {
        (!self.is_cancelled).then_some(&self.order)
    }

    fn cancel(&mut self) {
        self.is_cancelled = true;
        self.task().into_iter().for_each(Task::cancel);
    }

    pub(crate) fn is_looking(&self) -> bool {
        matches!(self.phase, Phase::Looking(..))
    }

    /// The share of its present step that is done, and what that step is if it is a long one.
    pub(crate) fn progress(&self) -> (f32, Option<String>) {
        match &self.phase {
            Phase::Waiting(_) => (0.0, None),
            Phase::Writing(task) | Phase::Looking(_, task) => {
                let progress = task.progress();
                (
                    progress.share(),
                    progress.stage.clone().map(|(text, _)| text),
                )
            }
        }
    }

    /// The last link and ID that it darkens from. Walls go dark in falling order of this, since a
    /// display may carry the chain behind it. It is one order for all links, so no two walls can
    /// wait for each other.
    fn rank(&self) -> Option<(&LinkKey, &SetId)> {
        self.darkens_from.last_key_value()
    }

    fn must_wait_for(&self, other: &Self) -> bool {
        let is_nearer = |(link, own)| other.darkens_from.get(link).is_some_and(|it| it > own);
        other.rank() > self.rank() && self.darkens_from.iter().any(is_nearer)
    }
}

fn darkens_from(changes: &Changes) -> BTreeMap<LinkKey, SetId> {
    let mut nearest = BTreeMap::new();
    for (link, change) in changes {
        if change.is_power(Power::Off) {
            let id = nearest.entry(*link).or_insert(change.id);
            *id = change.id.min(*id);
        }
    }
    nearest
}

/// The power and input of the displays that an Apply has joined into pictures, unless it set them.
fn look_at_pictures(live: LiveWall, written: &Results) -> Work<Results> {
    let wall = live.wall;
    let mut items = Vec::new();
    for (key, reports) in written.by_display() {
        let cell = wall.display(key).and_then(|display| display.cell);
        let picture = cell.map(|cell| wall.layout().picture_at(cell, wall.size));
        let is_joined = picture.is_some_and(|picture| picture.size.count() > 1);
        // One that has just changed its input may be deaf for a while.
        let is_switched = reports
            .iter()
            .any(|it| it.subject.role() == Some(Role::Input));
        if is_joined
            && !is_switched
            && let Some(model) = live.model_of(key)
        {
            let settings = [Role::Power, Role::Input].map(|role| model.readable(role));
            items.extend(settings.into_iter().flatten().map(|it| (key, it.clone())));
        }
    }
    Work::read(items)
}

impl Site {
    /// Takes an order for a wall, in place of any that is under way there. It begins at the next
    /// [`Self::advance`]. An order that is under way already is not begun again.
    pub(crate) fn order(&mut self, wall: WallKey, order: Order) -> Result<Ticket, Refusal> {
        self.take_order(&self.giver.clone(), wall, order, true)
    }

    /// As [`Self::order`], from someone elsewhere, who does not wait for its end.
    pub(crate) fn order_for(
        &mut self,
        giver: &str,
        wall: WallKey,
        order: Order,
    ) -> Result<(), Refusal> {
        self.take_order(giver, wall, order, false).map(drop)
    }

    fn take_order(
        &mut self,
        giver: &str,
        wall: WallKey,
        order: Order,
        is_awaited: bool,
    ) -> Result<Ticket, Refusal> {
        let prepared = order.prepare(self.wall(wall).ok_or(Refusal::NoWall)?)?;
        if let Some(running) = self.operations.get_mut(&wall)
            && running.goal() == Some(&order)
        {
            running.is_awaited |= is_awaited;
            return Ok(running.ticket);
        }
        if prepared.changes.is_empty() {
            return Err(Refusal::NothingToSend);
        }
        let subject = self.take_into_target(giver, wall, &order, &prepared.changes, false);
        self.note_newer_order(wall);
        Ok(self.start_operation(wall, order, &prepared.changes, subject, is_awaited))
    }

    pub(super) fn start_operation(
        &mut self,
        wall: WallKey,
        order: Order,
        changes: &Changes,
        subject: Option<String>,
        is_awaited: bool,
    ) -> Ticket {
        let mut replaced = None;
        if let Some(earlier) = self.operations.remove(&wall) {
            replaced = match earlier.phase {
                Phase::Waiting(task) => task,
                Phase::Writing(task) | Phase::Looking(_, task) => Some(task),
            };
            replaced.iter().for_each(Task::cancel);
            // What the newer order does not name is still wanted. A program in charge sees to that.
            match earlier.order {
                Order::Reach(reach)
                    if !matches!(order, Order::Reach(_)) || reach.reason < Reason::Start =>
                {
                    self.owe(wall, reach);
                }
                _ if self.is_in_charge() => {}
                _ => earlier
                    .subject
                    .filter(|it| Some(it) != subject.as_ref())
                    .into_iter()
                    .for_each(|it| self.note_done(it)),
            }
        }
        self.tickets += 1;
        self.changes += 1;
        let operation = Operation {
            ticket: Ticket(self.tickets),
            order,
            phase: Phase::Waiting(replaced),
            is_cancelled: false,
            is_awaited,
            subject,
            darkens_from: darkens_from(changes),
        };
        self.operations.insert(wall, operation);
        Ticket(self.tickets)
    }

    /// The operations that are under way, each with its wall.
    pub(crate) fn operations(&self) -> impl Iterator<Item = (WallKey, &Operation)> {
        self.operations.iter().map(|(wall, it)| (*wall, it))
    }

    /// Stops those that somebody waits for. Each still ends, with the rest of its writes as cancelled.
    pub(crate) fn cancel_orders(&mut self) {
        self.operations
            .values_mut()
            .filter(|it| it.is_awaited)
            .for_each(Operation::cancel);
    }

    pub(super) fn cancel_operation(&mut self, wall: WallKey) {
        self.operations
            .get_mut(&wall)
            .into_iter()
            .for_each(Operation::cancel);
    }

    /// Another program has given the wall a newer order.
    pub(super) fn overtake(&mut self, wall: WallKey) {
        if self.operations.contains_key(&wall) {
            self.cancel_operation(wall);
            self.owe_wall(wall, Reason::Unfinished);
        }
    }

    pub(super) fn cancel_reach(&mut self, wall: WallKey) {
        if self
            .operations
            .get(&wall)
            .is_some_and(|it| matches!(it.order, Order::Reach(_)))
        {
            self.cancel_operation(wall);
        }
    }

    pub(super) fn cancel_reaches(&mut self) {
        let operations = self.operations.values_mut();
        operations
            .filter(|it| matches!(it.order, Order::Reach(_)))
            .for_each(Operation::cancel);
    }

    /// The orders of [`Self::order`] that have ended since the last call.
    pub(crate) fn take_ended(&mut self) -> Vec<Ended> {
        std::mem::take(&mut self.ended)
    }

    /// Lets the operations go on as far as they can.
    pub(super) fn advance_operations(&mut self) {
        // Along each chain, so that a display which carries it is switched on first.
        let mut walls: Vec<WallKey> = self.operations.keys().copied().collect();
        walls.sort_by_cached_key(|key| {
            let first = self.project.wall(*key)?.displays().next();
            first.map(|(key, _)| key)
        });
        loop {
            let before = self.operations.len();
            for wall in &walls {
                if let Some(operation) = self.operations.remove(wall) {
                    self.go_on(*wall, operation);
                }
            }
            // An end may be what another wall waits for.
            if self.operations.len() == before {
                return;
            }
        }
    }

    /// Puts the operation back, unless it has ended.
    fn go_on(&mut self, wall: WallKey, mut operation: Operation) {
        while !operation.task().is_some_and(Task::is_running) {
            let results = match &mut operation.phase {
                Phase::Waiting(_) => {
                    let mut others = self.operations.values();
                    if !operation.is_cancelled && others.any(|it| operation.must_wait_for(it)) {
                        break;
                    }
                    operation.phase = Phase::Writing(self.begin(wall, &operation));
                    continue;
                }
                Phase::Writing(task) => task.take().unwrap_or_default(),
                Phase::Looking(applied, _) => {
                    let applied = std::mem::take(applied);
                    return self.end(wall, operation, applied);
                }
            };
            let is_whole = results.end == End::Whole && results.failures().next().is_none();
            let must_look = is_whole && matches!(operation.order, Order::Apply(_, Proof::Pictures));
            let Some(live) = self.wall(wall).filter(|_| must_look) else {
                return self.end(wall, operation, results);
            };
            let look = look_at_pictures(live, &results);
            operation.phase = Phase::Looking(results, self.engine.start(look));
        }
        self.operations.insert(wall, operation);
    }

    fn begin(&mut self, wall: WallKey, operation: &Operation) -> Task<Results> {
        let order = &operation.order;
        let live = self.wall(wall);
        let prepared = live.and_then(|live| Some((live, order.prepare(live).ok()?)));
        let work = match prepared {
            Some((_, prepared)) if operation.is_cancelled => Work::cancelled(prepared.changes),
            Some((live, prepared)) => order.work(live, prepared.changes),
            None => Work::cancelled(Vec::new()),
        };
        let task = self.engine.start(work);
        self.engine.count_as_order(&task);
        task
    }

    fn end(&mut self, wall: WallKey, operation: Operation, mut results: Results) {
        self.changes += 1;
        if let Order::Reach(reach) = operation.order {
            if operation.is_cancelled {
                results.end = End::Cancelled;
            }
            return self.end_reach(wall, reach, &results);
        }
        if let Some(subject) = operation.subject {
            self.note_done(subject);
            self.refold();
        }
        let has_arrived = || results.worst().values().any(|it| it.is_good());
        if let Order::Recall(typed) = &operation.order
            && results.end == End::Whole
            && has_arrived()
            && let Some(found) = self
                .project
                .wall(wall)
                .and_then(|it| it.wall.recallable(typed).ok())
        {
            self.recalled.insert(wall, found.to_scene().name);
        }
        if operation.is_awaited {
            self.ended.push(Ended {
                ticket: operation.ticket,
                wall,
                order: operation.order,
                results,
            });
        }
    }
}
