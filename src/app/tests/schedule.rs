//! Writing scenes and a schedule, and the warnings about a display's own timers.

use super::harness::Harness;
use crate::app::activity::Start;
use crate::app::{
    Command, Dialog, Edit, SceneEdit, SceneForm, SceneMessage, ScheduleEdit, WallEdit,
};
use crate::engine::Work;
use crate::project::schedule::{Days, Event};

const FILE: &str = r#"(version: 3,
    links: [(via: A, displays: [(id: 1, cell: (1, 1)), (id: 2, cell: (2, 1)), (id: 3, cell: (3, 1))])],
    walls: [(columns: 3, rows: 1, layouts: [(name: "Full", zones: [()]), (name: "Single", zones: [])],
        scenes: [(name: "Open", set: {"power": "on"}), (name: "Closed", set: {"power": "off"})])],
    schedule: (events: [(at: "9:00", scene: "Open"), (at: "12:00", scene: "Single"), (at: "17:00", scene: "Closed")]))"#;

fn form(harness: &mut Harness) -> &mut SceneForm {
    match &mut harness.app.workspace.feedback.dialogs.shown {
        Some(Dialog::Scene(form)) => form,
        _ => panic!("no scene is being written"),
    }
}

fn submit(harness: &mut Harness) -> Result<(), String> {
    let edit = form(harness)
        .clone()
        .edit(&harness.app.workspace)
        .map_err(|it| it.to_string())?;
    harness.send(crate::app::Message::Dialog(None));
    harness.send(edit);
    Ok(())
}

fn scheduled(harness: &Harness) -> Vec<&str> {
    let events = harness.app.workspace.project().schedule.all_events();
    events.map(|it| it.scene.as_str()).collect()
}

fn put(harness: &Harness, at: usize, values: &[(&str, &str)]) {
    let model = &harness.app.workspace.project().links[0].config.model;
    for (name, text) in values {
        let value = model.setting(name).unwrap().parse(text).unwrap();
        harness.walls[0].borrow_mut().chain.displays[at].set(name, &value);
    }
}

#[test]
fn a_scene_is_written_offline_and_switches_on_whatever_the_model() {
    for model in ["multivision", "model-a", "sirius", "panoramic"] {
        let mut harness = Harness::unconnected(model, "1-3", &[], FILE);
        harness.send(Command::AddScene);
        assert!(
            harness
                .app
                .allows(&SceneMessage::TakeFromWall.into())
                .is_err()
        );
        form(&mut harness).scene.name = " full ".into();
        assert!(
            submit(&mut harness)
                .unwrap_err()
                .contains("a layout \"Full\"")
        );
        form(&mut harness).scene.name = "Morning".into();
        submit(&mut harness).unwrap();
        let wall = harness.app.workspace.wall();
        let steps = wall.scene_plan(&wall.scenes[2]).steps;
        let steps: Vec<_> = steps
            .iter()
            .map(|it| format!("{} {}", it.setting.name, it.value))
            .collect();
        assert_eq!(steps, ["power on"; 3], "{model}");
        harness.send(WallEdit::Add("Sign".into()));
        let names: Vec<_> = harness
            .app
            .workspace
            .wall()
            .wall
            .recallable_names()
            .collect();
        assert_eq!(names, ["On", "Off", "Full"]);
        assert_eq!(harness.writes(0), 0);
    }
}

#[test]
fn taking_from_the_wall_keeps_what_it_cannot_read_and_says_so() {
    let mut harness = Harness::open("sirius", FILE);
    for (at, volume) in ["3", "4", "4"].into_iter().enumerate() {
        put(&harness, at, &[("volume", volume), ("on-time", "07:31")]);
    }
    harness.send(Command::AddScene);
    let scene = &mut form(&mut harness).scene;
    scene.name = "Dusk".into();
    scene.set.insert("on-time".into(), "999".into());
    assert_eq!(submit(&mut harness).unwrap_err(), "On time takes HH:MM:SS.");
    harness.run(SceneMessage::TakeFromWall);
    let SceneForm { scene, remarks, .. } = form(&mut harness).clone();
    assert_eq!(
        (&*scene.set["power"], &*scene.set["on-time"]),
        ("on", "07:31:00")
    );
    assert!(scene.level.is_some() && scene.set.contains_key("input"));
    assert!(remarks.contains(&"Volume was not taken: it differs between the displays.".into()));
    submit(&mut harness).unwrap();
    assert_eq!(harness.writes(0), 0);
}

#[test]
fn the_schedule_follows_scenes_and_layouts_and_says_what_it_loses() {
    let mut harness = Harness::unconnected("multivision", "1-3", &[], FILE);
    harness.send(Dialog::Scene(SceneForm::of(
        &harness.app.workspace.wall().scenes[0],
    )));
    form(&mut harness).scene.name = "Day".into();
    submit(&mut harness).unwrap();
    harness.send(Edit::Scene(SceneEdit::Move("Closed".into(), 0)));
    harness.send(SceneMessage::Delete("Closed".into()));
    assert!(
        harness
            .question()
            .unwrap()
            .text
            .contains("uses it in 1 event")
    );
    assert_eq!(scheduled(&harness), ["Day", "Single", "Closed"]);
    harness.answer("Delete");
    harness.send(crate::app::Message::UseLayout(1));
    harness.send(Edit::DeleteLayout);
    assert_eq!(
        harness.notice(),
        "That also took 1 event out of the schedule."
    );
    assert_eq!(scheduled(&harness), ["Day"]);
    for step in [
        "Delete the layout Single",
        "Delete the scene Closed",
        "Move the scene Closed",
        "Change the scene Open",
    ] {
        harness.send(Command::Undo);
        assert_eq!(harness.notice(), format!("Undone: {step}."));
    }
    assert_eq!(scheduled(&harness), ["Open", "Single", "Closed"]);
}

#[test]
fn a_stale_or_impossible_edit_changes_nothing_and_operate_edits_nothing() {
    let mut harness = Harness::unconnected("multivision", "1-3", &[], FILE);
    let event = Event {
        at: "8".parse().unwrap(),
        days: Days::ALL,
        scene: "Gone".into(),
        wall: None,
    };
    for edit in [
        ScheduleEdit::Remove(3),
        ScheduleEdit::LowerException(0),
        ScheduleEdit::Add(event),
    ] {
        harness.send(edit);
    }
    harness.send(Command::Operate);
    harness.send(ScheduleEdit::Remove(0));
    assert!(!harness.app.workspace.document.is_edited);
    assert_eq!(harness.app.workspace.schedule_editor.selected, None);
}

#[test]
fn a_timer_is_warned_of_only_if_it_fights_the_schedule_or_its_clock_is_wrong() {
    for model in ["multivision", "sirius"] {
        let mut harness = Harness::open(model, FILE);
        let clock = |ahead: i64| {
            let time = crate::model::TimeOfDay::from_seconds(
                crate::bus::local_time() as i64 + ahead,
                model == "sirius",
            );
            time.to_string()
        };
        put(
            &harness,
            0,
            &[
                ("clock", &clock(0)),
                ("off-timer", "on"),
                ("off-time", "17:00"),
            ],
        );
        put(
            &harness,
            1,
            &[
                ("clock", &clock(0)),
                ("off-timer", "on"),
                ("off-time", "16:59"),
            ],
        );
        put(
            &harness,
            2,
            &[
                ("clock", &clock(7200)),
                ("on-timer", "on"),
                ("on-time", "09:00"),
            ],
        );
        let settings = &harness.app.workspace.project().links[0]
            .config
            .model
            .settings;
        let timers = settings
            .iter()
            .filter(|it| it.group == crate::model::Group::Timers);
        let reads: Vec<_> = timers
            .flat_map(|it| [1, 2, 3].map(|id| (harness.key(id), it.clone())))
            .collect();
        let _reading = harness.app.workspace.site.engine.start(Work::read(reads));
        harness.settle();
        let warnings = harness.app.workspace.live_wall().timer_warnings();
        assert_eq!(
            warnings.sentences,
            [
                "Display 2 has a built-in timer that switches off at 16:59, when the schedule has the wall on. Turn that timer off.",
                "Display 3 has a built-in timer on and a wrong clock. Set the clock, or turn the timer off.",
            ]
        );
        harness.run(Start::Write("Turn the timers off".into(), warnings.cure));
        assert_eq!(harness.held(0, "off-timer"), "on off off");
        assert!(
            harness
                .app
                .workspace
                .live_wall()
                .timer_warnings()
                .sentences
                .is_empty()
        );
    }
}
