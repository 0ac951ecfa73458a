//! Backing up a wall, swapping a panel, and restoring it.

use super::*;
use crate::model::{Kind, Role, TimeOfDay, Value};
use crate::project::{Backup, DisplayKey};
use crate::site::WallStatus;
use crate::site::compare::{Deviation, Standard, compare};

/// A value that no display leaves the factory with.
fn unusual(setting: &Setting, factory: &Display) -> Value {
    match &setting.kind {
        Kind::Choice(choices) => {
            let usual = factory.value(&setting.name).unwrap();
            Value::Name(
                choices
                    .iter()
                    .find(|choice| !usual.is(&choice.name))
                    .unwrap()
                    .name
                    .clone(),
            )
        }
        Kind::Number(range) => range.nearest(range.max.get() - range.step.get()),
        Kind::Time { seconds } => Value::Time(TimeOfDay::from_seconds(47_713, *seconds)),
    }
}

/// A 3 x 1 wall, applied, whose second display has every set-up value changed.
struct Wall {
    rig: Rig,
    project: Project,
    second: DisplayKey,
    written: Vec<Change>,
}

impl Wall {
    fn new(name: &str) -> Self {
        let mut rig = Rig::new(name, "1-3", &["input-pause"]);
        let model = model(name);
        let project = rig.project("3x1");
        let own = model
            .settings
            .iter()
            .filter(|it| backup::is_setup(it) && !it.is_of_the_wall());
        let factory = Display::new(&model, id(2));
        let written: Vec<_> = own
            .map(|it| Change {
                id: id(2),
                setting: it.clone(),
                value: Some(unusual(it, &factory)),
            })
            .collect();
        let reports = rig.send([rig.batch("3x1"), written.clone()].concat());
        assert!(
            reports.iter().all(|report| report.outcome.is_good()),
            "{:?}",
            lines(&reports)
        );
        rig.pass(secs(20));
        Self {
            rig,
            second: project.links[0].key_of(id(2)),
            project,
            written,
        }
    }

    fn read_everything(&mut self, display: u8) -> Vec<Report> {
        let items = everything(&self.rig.chain.model, &[id(display)]);
        let job = self.rig.begin(Priority::Job, async move |bus, tell| {
            read_all(bus, &items, tell).await;
        });
        self.rig.finish(&job)
    }

    fn back_up(&mut self) -> Option<Backup> {
        let reads = self.read_everything(2);
        let last_written = |setting: &Setting| {
            self.written
                .iter()
                .find(|change| change.setting.name == setting.name)?
                .value
                .clone()
        };
        assemble_backup(&self.rig.chain.model, &reads, last_written, None)
    }

    /// Returns the old panel.
    fn swap(&mut self) -> Display {
        let mut fresh = Display::new(&self.rig.chain.model, id(2));
        fresh.ailments = self.rig.display(2).ailments.clone();
        self.written.clear();
        std::mem::replace(self.rig.display(2), fresh)
    }

    fn restoring(&self, backup: &Backup) -> Vec<Change> {
        let plan = self
            .project
            .first_wall()
            .plan(self.project.first_wall().layout());
        restore_changes(&self.project, &plan.steps, self.second, Some(backup))
    }
}

#[test]
fn a_factory_fresh_panel_is_restored_to_equal_the_old_one_with_no_write_to_any_other() {
    for name in MODELS {
        let mut wall = Wall::new(name);
        let backup = wall.back_up().unwrap();
        let old = wall.swap();
        let others = |rig: &mut Rig| {
            [1, 3].map(|display| (rig.display(display).writes, rig.display(display).presses))
        };
        let before = others(&mut wall.rig);
        let reports = wall.rig.send(wall.restoring(&backup));
        assert!(
            reports.iter().all(|report| report.outcome.is_good()),
            "{:?}",
            lines(&reports)
        );
        for setting in model(name)
            .settings
            .iter()
            .filter(|setting| !setting.is(Role::Clock))
        {
            assert_eq!(
                wall.rig.display(2).value(&setting.name),
                old.value(&setting.name),
                "{name} {}",
                setting.name
            );
        }
        assert_eq!(others(&mut wall.rig), before);
    }
}

#[test]
fn values_that_cannot_be_read_are_kept_as_last_written_and_marked() {
    let backup = Wall::new("model-a").back_up().unwrap();
    let saved = |name: &str| {
        (
            backup.values[name].value.to_string(),
            backup.values[name].only_written,
        )
    };
    assert_eq!(
        [saved("volume"), saved("vga-red-gain")],
        [("99".into(), true), ("254".into(), false)]
    );
}

#[test]
fn a_restore_sets_the_clock_and_times_before_timers_the_input_first_and_never_power() {
    for name in FAMILIES {
        let mut wall = Wall::new(name);
        let backup = wall.back_up().unwrap();
        let changes = wall.restoring(&backup);
        let order: Vec<_> = changes.iter().map(|change| &*change.setting.name).collect();
        assert!(
            order.ends_with(&["clock", "on-time", "off-time", "on-timer", "off-timer"]),
            "{order:?}"
        );
        assert_eq!(order[0], "input");
        assert!(!order.contains(&"power"));
        assert!(
            changes
                .iter()
                .all(|change| change.value.is_none() == change.setting.is(Role::Clock))
        );
    }
}

#[test]
fn a_restore_takes_the_place_from_the_layout_and_not_from_the_backup() {
    let mut wall = Wall::new("multivision");
    let backup = wall.back_up().unwrap();
    wall.project
        .first_wall_mut()
        .place(wall.second, Some(crate::wall::Cell::FIRST));
    wall.rig.send(wall.restoring(&backup));
    assert_eq!(wall.rig.holds(2, "x-position"), "1");
}

#[test]
fn a_display_that_stops_answering_part_way_gets_no_new_backup() {
    for name in MODELS {
        let mut wall = Wall::new(name);
        let next = wall.rig.chain.requests + 3;
        (next..next + 10).for_each(|request| wall.rig.inflict(&format!("lose-request@{request}")));
        assert_eq!(wall.back_up(), None, "{name}");
    }
}

#[test]
fn backing_up_twice_after_a_swap_keeps_the_old_panel_restorable() {
    for name in MODELS {
        let mut wall = Wall::new(name);
        let old = wall.back_up().unwrap();
        wall.swap();
        let first = wall.back_up().unwrap();
        let second = wall.back_up().unwrap();
        assert!(!backup_differences(&model(name), &old, &first).is_empty());
        assert!(backup_differences(&model(name), &first, &second).is_empty());
        let display = wall.project.display_mut(wall.second).unwrap();
        for (backup, is_news) in [(old.clone(), false), (first, true), (second, false)] {
            store_backup(display, backup, is_news);
        }
        assert_eq!(display.previous_backup.as_deref(), Some(&old));
    }
}

#[test]
fn a_comparison_names_what_differs_from_the_layout_the_backup_and_the_neighbours() {
    let mut wall = Wall::new("multivision");
    let backup = wall.back_up().unwrap();
    store_backup(
        wall.project.display_mut(wall.second).unwrap(),
        backup,
        false,
    );
    wall.rig.preset(2, "x-gap", "9");
    wall.rig.preset(2, "brightness", "10");
    let link = wall.project.links[0].clone();
    let readings = (1..=3)
        .map(|display| (link.key_of(id(display)), wall.read_everything(display)))
        .collect();
    let own = wall.project.first_wall();
    let mut found = compare(own, &WallStatus::of(own, &readings, None), &readings);
    assert!(
        found
            .iter()
            .all(|deviation| deviation.display == wall.second)
    );
    found.retain(|it| {
        it.standard != Standard::Neighbours || it.setting.is(crate::model::Role::Brightness)
    });
    assert_eq!(
        found.iter().map(Deviation::describe).collect::<Vec<_>>(),
        [
            "Brightness is 10, against 99 in its backup",
            "Brightness is 10, against 50 in its neighbours",
            "X gap is 9, against 3 in the layout"
        ]
    );
}
