//! Folding the schedule's events, and what was given by hand, into a target for each wall.

use std::collections::{BTreeMap, HashMap, HashSet};

use jiff::Timestamp;

use super::timetable::{Holds, Timetable};
use super::{NO_TARGET, Origin, Target, WallTimes, is_always_followed};
use crate::model::{Power, Role};
use crate::project::{Occurrence, Project, Recallable, Scene, Step, WallKey, WallRef};
use crate::site::record::{Given, Instruction, displays_at};

#[derive(Default)]
pub(crate) struct Targets {
    /// One for each subject, in the order that they were given.
    pub(crate) given: Vec<Given>,
    /// Instructions that bear a time still to come, each with when that was noticed. They count as
    /// given then, or a clock that was once wrong would put them above every event.
    pub(crate) backdated: BTreeMap<String, Timestamp>,
    /// The events count though nothing has ever followed them on this computer.
    pub(crate) assumes_schedule: bool,
    timetable: Option<Timetable>,
    walls: BTreeMap<WallKey, Target>,
}

fn stamp(given: &Given) -> String {
    format!("{} {}", given.instruction.subject(), given.time)
}

/// One wall, part of the way through the fold.
#[derive(Default)]
struct Folding {
    target: Target,
    /// The scenes so far, each with its values.
    scenes: Vec<(String, Vec<Step>)>,
}

impl Folding {
    fn play(
        &mut self,
        wall: WallRef,
        scene: &Scene,
        origin: Origin,
        is_binding: bool,
    ) -> Vec<Step> {
        let plan = wall.scene_plan(scene);
        if plan.blocker().is_some() {
            return Vec::new();
        }
        for step in &plan.steps {
            self.target.name(step.clone(), origin, is_binding);
        }
        self.target.layout = scene.layout.clone().or(self.target.layout.take());
        plan.steps
    }

    /// Of a scene that the project does not have, it is known only that it has replaced the others.
    fn recall(&mut self, wall: WallRef, name: &str, origin: Origin, is_binding: bool) {
        let Ok(found) = wall.recallable(name) else {
            return self.scenes.clear();
        };
        let steps = self.play(wall, &found.to_scene(), origin, is_binding);
        if let Recallable::Scene(scene) = found
            && !steps.is_empty()
        {
            self.scenes.push((scene.name.clone(), steps));
        }
    }

    /// A wall that is dimmed, or has a few displays set by hand, still shows its scene.
    fn finish(mut self, wall: WallRef) -> Target {
        let target = &self.target;
        let has_fallen = |step: &&Step| {
            let is_slight = matches!(
                step.setting.role,
                Some(Role::Dimming | Role::Volume | Role::Mute)
            );
            !is_slight && target.value(step.display, &step.setting.name) != Some(&step.value)
        };
        let is_off = wall.in_service().all(|(key, _)| target.is_off(key));
        let switches_off =
            |step: &Step| step.setting.is(Role::Power) && step.value.power() == Some(Power::Off);
        let stands = |steps: &[Step]| {
            let is_ordered = |step: &Step| {
                target
                    .wanted(step.display, &step.setting.name)
                    .is_some_and(|it| it.origin != Origin::Override)
            };
            let fallen = || steps.iter().filter(has_fallen);
            let by_hand: HashSet<_> = fallen().map(|step| step.display).collect();
            !fallen().any(is_ordered) && by_hand.len() * 2 < wall.in_service().count()
        };
        let last = self
            .scenes
            .iter()
            .rfind(|(_, steps)| steps.iter().any(switches_off) == is_off);
        let shown = last.filter(|(_, steps)| stands(steps));
        let scene = shown.map(|(name, _)| name.clone());
        let mut values = target.values.values().flatten();
        if values.any(|it| it.origin == Origin::Override && it.setting.is_of_the_wall()) {
            self.target.layout = None;
        }
        Target {
            scene,
            ..self.target
        }
    }
}

struct Fold<'a> {
    project: &'a Project,
    /// For each wall, the place among the instructions of its last Back to the schedule.
    resumed: HashMap<WallKey, usize>,
    walls: BTreeMap<WallKey, Folding>,
}

impl<'a> Fold<'a> {
    fn new(project: &'a Project, given: &[Given]) -> Self {
        let mut resumed = HashMap::new();
        for (at, given) in given.iter().enumerate() {
            if let Instruction::Resume { wall } = &given.instruction
                && let Ok(wall) = project.find_wall(wall)
            {
                resumed.insert(wall.key, at);
            }
        }
        Self {
            project,
            resumed,
            walls: BTreeMap::new(),
        }
    }

    fn is_dropped(&self, wall: WallKey, at: usize) -> bool {
        self.resumed.get(&wall).is_some_and(|resumed| at < *resumed)
    }

    /// The wall that the instruction at this place names, unless that has been dropped.
    fn wall(&self, name: &str, at: usize) -> Option<WallRef<'a>> {
        let wall = self.project.find_wall(name).ok()?;
        (!self.is_dropped(wall.key, at)).then_some(wall)
    }

    fn holds(&self, given: &[Given]) -> Holds {
        let mut holds = Holds::new();
        for (at, given) in given.iter().enumerate() {
            if let Instruction::Hold { wall, until } = &given.instruction
                && let Some(wall) = self.wall(wall, at)
            {
                let own = holds.entry(wall.key).or_default();
                // One that is given another end keeps its start.
                own.retain(|hold| hold.start != given.time);
                own.push(given.time..*until);
            }
        }
        holds
    }

    fn take_event(&mut self, event: &Occurrence) {
        if let Some(wall) = self.project.wall(event.wall) {
            let folding = self.walls.entry(wall.key).or_default();
            folding.recall(wall, &event.scene, Origin::Event, true);
        }
    }

    fn take_override(&mut self, at: usize, instruction: &Instruction, is_binding: bool) {
        let Instruction::Override {
            link,
            id,
            setting,
            value,
        } = instruction
        else {
            return;
        };
        let project = self.project;
        for key in displays_at(project, link, *id) {
            if let Some(wall) = project
                .wall_of(key)
                .filter(|it| !self.is_dropped(it.key, at))
                && project.display(key).is_some_and(|it| !it.out_of_service)
                && let Some(setting) = project.model_of(key).and_then(|it| it.setting(setting))
                && let Ok(value) = setting.parse(value)
            {
                let target = &mut self.walls.entry(wall.key).or_default().target;
                if is_always_followed(setting) || target.wanted(key, &setting.name).is_some() {
                    let step = Step {
                        display: key,
                        setting: setting.clone(),
                        value,
                    };
                    target.name(step, Origin::Override, is_binding);
                }
            }
        }
    }

    fn take_given(&mut self, at: usize, given: &Given, is_binding: bool) {
        let (Instruction::Recall { wall, .. }
        | Instruction::Level { wall, .. }
        | Instruction::Set { wall, .. }
        | Instruction::Resume { wall }) = &given.instruction
        else {
            return self.take_override(at, &given.instruction, is_binding);
        };
        let Some(wall) = self.wall(wall, at) else {
            return;
        };
        let folding = self.walls.entry(wall.key).or_default();
        if is_binding && !given.is_done {
            folding.target.undone.push(given.instruction.subject());
        }
        let mut scene = Scene::default();
        match &given.instruction {
            Instruction::Recall { name, .. } => {
                return folding.recall(wall, name, Origin::Order, is_binding);
            }
            Instruction::Level { percent, .. } => scene.level = Some((*percent).min(100)),
            Instruction::Set { setting, value, .. } => {
                scene.set.extend([(setting.clone(), value.clone())]);
            }
            _ => return,
        }
        folding.play(wall, &scene, Origin::Order, is_binding);
    }

    /// `times` are those of `given`, and never fall.
    fn run(
        mut self,
        past: &[Occurrence],
        given: &[Given],
        times: &[Timestamp],
    ) -> BTreeMap<WallKey, Target> {
        let mut events = past.iter().peekable();
        let mut is_binding = false;
        for (at, (given, time)) in given.iter().zip(times).enumerate() {
            while let Some(event) = events.next_if(|event| event.time <= *time) {
                self.take_event(event);
            }
            is_binding |= given.instruction == Instruction::FirstCharge;
            self.take_given(at, given, is_binding);
        }
        events.for_each(|event| self.take_event(event));
        let project = self.project;
        let walls = self.walls.into_iter();
        walls
            .filter_map(|(key, folding)| Some((key, folding.finish(project.wall(key)?))))
            .collect()
    }
}

impl Targets {
    pub(crate) fn of(&self, wall: WallKey) -> &Target {
        self.walls.get(&wall).unwrap_or(&NO_TARGET)
    }

    pub(crate) fn times(&self, wall: WallKey) -> Option<&WallTimes> {
        self.timetable.as_ref()?.walls.get(&wall)
    }

    /// When the hold that is running on a wall began.
    pub(crate) fn held_since(&self, wall: WallKey, now: Timestamp) -> Option<Timestamp> {
        let mut holds = self.timetable.as_ref()?.holds.get(&wall)?.iter();
        Some(holds.rfind(|hold| hold.contains(&now))?.start)
    }

    /// When the schedule next changes anything, as of the last fold.
    pub(crate) fn good_until(&self) -> Option<Timestamp> {
        Some(self.timetable.as_ref()?.span.end).filter(|end| *end < Timestamp::MAX)
    }

    pub(crate) fn is_current(&self, now: Timestamp) -> bool {
        self.timetable
            .as_ref()
            .is_some_and(|it| it.span.contains(&now))
    }

    /// The project is another.
    pub(crate) fn forget_schedule(&mut self) {
        self.timetable = None;
    }

    /// The clock has been put forward. Where it has passed an instruction, the clock was wrong.
    pub(crate) fn trust_times(&mut self, now: Timestamp) {
        for given in self.given.iter().filter(|it| it.time <= now) {
            self.backdated.remove(&stamp(given));
        }
    }

    pub(crate) fn add(&mut self, new: Given) {
        let subject = new.instruction.subject();
        let kind = std::mem::discriminant(&new.instruction);
        self.given.retain(|it| {
            std::mem::discriminant(&it.instruction) != kind || it.instruction.subject() != subject
        });
        self.given.push(new);
    }

    /// When each instruction counts as given. Their order is surer than their times.
    fn times_of_given(&self, now: Timestamp) -> Vec<Timestamp> {
        let mut ceiling = now;
        let mut times = Vec::new();
        for given in self.given.iter().rev() {
            let mut time = given.time;
            if !self.backdated.is_empty() {
                time = *self.backdated.get(&stamp(given)).unwrap_or(&time);
            }
            // A hold bears the time of its start.
            if !matches!(given.instruction, Instruction::Hold { .. }) {
                ceiling = ceiling.min(time);
            }
            times.push(ceiling);
        }
        times.reverse();
        times
    }

    /// An installer who has only drawn the hours must not be told at dusk that the wall should be off.
    fn heeds_schedule(&self) -> bool {
        let asks_for_it = |it: &Given| {
            matches!(
                it.instruction,
                Instruction::FirstCharge | Instruction::Resume { .. }
            )
        };
        self.assumes_schedule || self.given.iter().any(asks_for_it)
    }

    /// Folds again, and gives the targets that it has replaced.
    pub(crate) fn fold(&mut self, project: &Project, now: Timestamp) -> BTreeMap<WallKey, Target> {
        if !self.backdated.is_empty() {
            let standing: HashSet<String> = self.given.iter().map(stamp).collect();
            self.backdated.retain(|it, _| standing.contains(it));
        }
        for given in self.given.iter().filter(|it| it.time > now) {
            let noticed = self.backdated.entry(stamp(given));
            noticed.and_modify(|it| *it = now.min(*it)).or_insert(now);
        }
        let fold = Fold::new(project, &self.given);
        let holds = fold.holds(&self.given);
        let kept = self
            .timetable
            .take()
            .filter(|it| it.span.contains(&now) && it.holds == holds);
        let timetable = kept.unwrap_or_else(|| Timetable::at(now, project, holds));
        let past = if self.heeds_schedule() {
            &timetable.past[..]
        } else {
            &[]
        };
        let walls = fold.run(past, &self.given, &self.times_of_given(now));
        self.timetable = Some(timetable);
        std::mem::replace(&mut self.walls, walls)
    }

    /// The targets that another project would have, with the same instructions.
    pub(crate) fn supposing(&self, project: &Project, now: Timestamp) -> Self {
        let mut other = Self {
            given: self.given.clone(),
            backdated: self.backdated.clone(),
            ..Self::default()
        };
        other.fold(project, now);
        other
    }
}
