//! What the gate lets staff do, and what Operate and the remote never do.

use super::harness::Harness;

use crate::app::{
    Adjustment, Command as C, Control, Direct, Edit, Interaction, Leave, LinkMessage, Message,
    OfferedKey, Operate, Question, Remote, Select, StaffSettings, Staffing,
};
use crate::model::{Role, Value};
use crate::project::DisplayKey;
use crate::wall::Cell;

const FILE: &str = r#"(version: 3, links: [(via: A, displays: [
        (id: 1, cell: (1, 1)), (id: 2, cell: (2, 1)), (id: 3, cell: (3, 1))])],
    walls: [(name: "Lobby", columns: 3, rows: 1,
        layouts: [(name: "Full", zones: [()]), (name: "Single", zones: [])],
        scenes: [(name: "Morning", layout: "Full", level: 100, set: {"power": "on"}),
            (name: "Closed", set: {"power": "off"})])],
    schedule: (zone: "UTC", events: [(at: "13:00", scene: "Morning"), (at: "17:00", scene: "Closed")]))"#;

fn with_pin(pin: &str) -> StaffSettings {
    StaffSettings {
        pin: pin.into(),
        ..StaffSettings::default()
    }
}

fn key(name: &str, to_all: bool) -> Remote {
    Remote::Key {
        name: name.into(),
        to_all,
    }
}

#[test]
fn staff_are_refused_all_but_their_own_controls() {
    let mut harness = Harness::open("multivision", FILE);
    harness.run(Staffing::Start(Some(with_pin("2580"))));
    let direct = |adjustment, to_all| Direct::new(adjustment, to_all, Interaction::Click).into();
    #[rustfmt::skip]
    let commands = [
        C::New, C::Open, C::Save, C::Quit, C::Design, C::Undo, C::Apply, C::About, C::AddLink,
        C::AddScene, C::Staff, C::BackUp, C::Match, C::AssignIds,
    ];
    let others: [Message; 12] = [
        Leave::Open(harness.path()).into(),
        Leave::Demo.into(),
        Edit::Unplace(vec![harness.key(1)]).into(),
        LinkMessage::Disconnect(harness.link()).into(),
        LinkMessage::ForgetOwed.into(),
        Control::SetClock.into(),
        key("menu", true).into(),
        harness.recall("Single").into(),
        direct(
            Adjustment::Value(Role::Input, Value::Name("dp".into())),
            true,
        ),
        direct(Adjustment::Level(10), false),
        Staffing::Keep(with_pin("")).into(),
        Staffing::Start(Some(with_pin(""))).into(),
    ];
    for (at, message) in commands
        .map(Message::from)
        .into_iter()
        .chain(others)
        .enumerate()
    {
        assert!(harness.app.allows(&message).is_err(), "message {at}");
    }
    harness.run(Operate::Press(harness.recall("Morning")));
    harness.run(direct(Adjustment::Level(40), true));
    assert_eq!(harness.held(0, "dimming"), "40 40 40");
    harness.run(C::PowerOff);
    harness.answer("Switch off");
    harness.settle();
    assert_eq!(harness.held(0, "power"), "off off off");
}

#[test]
fn a_technicians_question_waits_and_a_forgotten_pin_is_changed_from_outside() {
    let mut harness = Harness::open("multivision", FILE);
    harness.run(Staffing::Start(Some(with_pin("2580"))));
    let question = Question::new("Which port?", "").answer("Forget", LinkMessage::ForgetOwed);
    harness.app.workspace.feedback.ask_now(question);
    harness.run(Staffing::Leave("0000".into()));
    assert!(harness.question().is_none() && harness.app.workspace.staff.is_some());
    let logbook = &harness.app.workspace.logbook;
    logbook
        .set_setting("staff", Some(r#"{"pin": "1111"}"#))
        .unwrap();
    harness.run(Staffing::Leave("1111".into()));
    assert_eq!(harness.question().unwrap().title, "Which port?");
    assert!(
        !std::fs::read_to_string(harness.path())
            .unwrap()
            .contains("2580")
    );

    harness.kill();
    harness.run(Leave::Open(harness.path()));
    harness.run(Staffing::Start(None));
    harness.run(Staffing::Leave(String::new()));
    assert!(
        harness.app.workspace.staff.is_some()
            && harness.app.workspace.site.engine.is_open(harness.link())
    );
}

#[test]
fn a_scene_says_so_before_it_sends_an_edit_that_was_not_applied() {
    let mut harness = Harness::open("multivision", FILE);
    let press = |harness: &mut Harness, name| harness.run(Operate::Press(harness.recall(name)));
    press(&mut harness, "Morning");
    harness.send(Edit::Place(harness.key(2), Some(Cell::FIRST)));
    assert!(harness.app.allows(&Staffing::Start(None).into()).is_err());
    press(&mut harness, "Morning");
    assert!(harness.question().unwrap().text.contains("1-2"));
    harness.run(Message::Dialog(None));
    assert_eq!(harness.held(0, "x-position"), "1 2 3");
    press(&mut harness, "Morning");
    harness.answer("Send it");
    harness.settle();
    assert_eq!(harness.held(0, "x-position"), "2 1 3");
    for name in ["Single", "Morning"] {
        press(&mut harness, name);
        assert!(harness.question().is_none(), "{name}");
    }
}

#[test]
fn back_to_the_schedule_asks_before_it_switches_the_wall_off() {
    let mut harness = Harness::open("multivision", FILE);
    harness.run(harness.recall("Morning"));
    let walls = vec![harness.app.workspace.wall().key];
    let until = "2027-03-01T19:00:00Z".parse().unwrap();
    harness.run(Operate::Hold(walls.clone(), until));
    assert_eq!(harness.app.live_wall().snapshot().held_until, Some(until));
    harness.run(Operate::Resume {
        walls,
        agreed: false,
    });
    assert_eq!(harness.held(0, "power"), "on on on");
    harness.answer("Switch off");
    harness.settle();
    assert_eq!(harness.held(0, "power"), "off off off");
    assert_eq!(harness.app.live_wall().snapshot().held_until, None);
}

const TWO_LINKS: &str = r"(version: 1, wall: (columns: 4, rows: 1), links: [
    (via: A, displays: [(id: 1, cell: (1, 1)), (id: 2, cell: (2, 1))]),
    (via: B, displays: [(id: 1, cell: (3, 1)), (id: 2, cell: (4, 1))])])";

#[test]
fn a_key_waits_for_the_one_before_it_on_another_link_and_none_follows_a_lost_one() {
    let mut harness = Harness::open("multivision", TWO_LINKS);
    let all: Vec<DisplayKey> = harness.app.workspace.wall().keys_in_service();
    let presses =
        |harness: &Harness, wall: usize| harness.walls[wall].borrow().chain.displays[0].presses;
    let set_dead = |harness: &Harness, is_dead| {
        harness.walls[0].borrow_mut().chain.displays[0]
            .ailments
            .dead = is_dead;
    };
    set_dead(&harness, true);
    harness.send(Select::Displays(vec![all[0]]));
    harness.send(key("menu", false));
    harness.send(key("enter", false));
    harness.send(Select::Displays(vec![all[2]]));
    harness.send(key("menu", false));
    harness.pass(std::time::Duration::from_millis(200));
    assert_eq!(presses(&harness, 1), 0);
    set_dead(&harness, false);
    harness.settle();
    assert_eq!((presses(&harness, 0), presses(&harness, 1)), (0, 1));
}

#[test]
fn mixed_models_offer_every_key_that_any_of_them_has() {
    let file = TWO_LINKS.replace(
        "via: B",
        r#"via: "gateway://127.0.0.1:2", model: "panoramic""#,
    );
    let harness = Harness::unconnected("multivision", "1-3", &[], &file);
    let wall = harness.app.workspace.wall();
    let keys = OfferedKey::among(wall.project, &wall.keys_in_service());
    let lacking = |name| {
        keys.iter()
            .find(|it| it.key.name == name)
            .map(|it| it.lacking)
    };
    assert_eq!(
        ["menu", "enter", "exit", "select"].map(lacking),
        [Some(0), Some(0), Some(2), None]
    );
}
