//! Displays that answer only the reads that their manual shows, and others that are a little odd.

use super::harness::Harness;
use crate::app::activity::Ending;
use crate::app::{Adjustment, Command, Direct, Interaction, Leave, Message, Select};
use crate::site::Severity;

const FILE: &str = r#"(version: 2, wall: (columns: 3, rows: 3),
    layouts: [(name: "Full", zones: [()]), (name: "Single", zones: [])],
    scenes: [(name: "Evening", layout: "Single", level: 40), (name: "Day", layout: "Full", level: 90, set: {"power": "on"})],
    links: [(via: A, displays: [(id: 1, cell: (1, 1)), (id: 2, cell: (2, 1)), (id: 3, cell: (3, 1)),
        (id: 4, cell: (1, 2)), (id: 5, cell: (2, 2)), (id: 6, cell: (3, 2)),
        (id: 7, cell: (1, 3)), (id: 8, cell: (2, 3)), (id: 9, cell: (3, 3))])])"#;

fn wall(faults: &[&str]) -> Harness {
    Harness::unconnected("multivision", "1-9", faults, FILE)
}

impl Harness {
    /// Connects, and gives the seconds that `work` takes from then on.
    fn time_from_connecting(&mut self, work: impl Fn(&Self) -> Message) -> f64 {
        self.send(Command::ConnectAll);
        let work = work(self);
        self.time_until(work, |it| {
            it.app.current().is_none() && !it.app.workspace.site.engine.is_checking()
        })
    }

    fn start_again(&mut self) {
        self.run(Command::Save);
        self.run(Leave::New);
        self.run(Leave::Open(self.path()));
        self.take_sent();
    }

    /// Those that it has sent for anything but power, input and temperature.
    fn undocumented_reads(&mut self) -> usize {
        let sent = self.take_sent();
        sent.iter()
            .filter(|frame| frame[0] == 0xF4 && ![0xFE, 0x01, 0x3C].contains(&frame[4]))
            .count()
    }
}

#[test]
fn work_takes_seconds_the_first_time_and_hardly_longer_than_the_wire_afterwards() {
    type Work = fn(&Harness) -> Message;
    let rows: [(Work, f64); 4] = [
        (|_| Command::Apply.into(), 3.0),
        (|it| it.recall("Evening").into(), 3.0),
        (|_| Command::Check.into(), 3.0),
        (|_| Command::BackUp.into(), 15.0),
    ];
    for (at, (work, afterwards)) in rows.into_iter().enumerate() {
        let mut harness = wall(&["documented-reads"]);
        let first = harness.time_from_connecting(work);
        assert!(first <= 15.0, "row {at}: {first} s");
        harness.send(Message::Dialog(None));
        harness.start_again();
        let second = harness.time_from_connecting(work);
        assert!(second <= afterwards, "row {at}: {second} s");
    }
}

#[test]
fn what_was_only_acknowledged_is_never_called_verified() {
    let mut harness = wall(&["documented-reads"]);
    harness.run(Command::ConnectAll);
    harness.wait(20);
    assert_eq!(harness.tiles(), ["place not reported"; 9]);
    assert_ne!(harness.line().0, Severity::Good);
    harness.run(harness.recall("Evening"));
    assert!(
        harness
            .notice()
            .starts_with("Evening: 9 displays acknowledged."),
        "{}",
        harness.notice()
    );
    assert_eq!(harness.held(0, "dimming"), ["40"; 9].join(" "));
    assert_eq!(harness.tiles(), ["acknowledged"; 9]);
}

#[test]
fn one_old_unit_and_displays_in_standby_do_not_hide_their_neighbours() {
    for faults in [
        ["documented-reads@1", "documented-reads@2"],
        ["standby-power-only@1", "standby-power-only@9"],
    ] {
        let mut harness = wall(&faults);
        if faults[0].starts_with("standby") {
            harness.choose(0, "power", "off");
            harness.choose(8, "power", "off");
        }
        harness.run(Command::ConnectAll);
        harness.wait(30);
        harness.run(Command::Apply);
        assert_eq!(
            harness.tiles()[2..8],
            ["in place"; 6].map(|it| if faults[0].starts_with("standby") {
                "mixed picture"
            } else {
                it
            })
        );
        assert!(
            !harness
                .app
                .workspace
                .site
                .engine
                .reads_documented_only(harness.link())
        );
    }
}

#[test]
fn one_such_read_is_tried_each_day_and_finds_new_firmware() {
    let mut harness = wall(&["documented-reads"]);
    harness.stop_watching();
    harness.run(Command::ConnectAll);
    harness.wait(20);
    harness.take_sent();
    let mut check_after = |hours: u64, is_new: bool| {
        harness.alter(|chain| {
            chain
                .displays
                .iter_mut()
                .for_each(|it| it.ailments.documented_reads_only = !is_new);
        });
        harness.pass(std::time::Duration::from_hours(hours));
        harness.check(Command::Check);
        harness.undocumented_reads()
    };
    assert_eq!(check_after(23, false), 0);
    assert_eq!(check_after(2, false), 1);
    assert_eq!(check_after(1, true), 0);
    assert!(check_after(24, true) >= 9 * 6);
}

#[test]
fn the_level_and_the_gaps_go_on_from_what_was_last_written() {
    let mut harness = wall(&["documented-reads"]);
    harness.run(Command::ConnectAll);
    harness.wait(20);
    harness.run(Command::KeepBalance);
    assert!(
        harness
            .notice()
            .contains("display 1 does not report its dimming"),
        "{}",
        harness.notice()
    );

    harness.run(harness.recall("Day"));
    harness.run(Direct::new(
        Adjustment::Step(crate::model::Role::Dimming, -5),
        true,
        Interaction::Click,
    ));
    assert_eq!(harness.held(0, "dimming"), ["85"; 9].join(" "));
    harness.run(Command::Undo);
    assert_eq!(harness.held(0, "dimming"), ["90"; 9].join(" "));

    harness.run(Command::Align);
    harness.run(crate::app::activity::Align { x: 1, y: 0 });
    assert_eq!(harness.held(0, "x-gap"), ["1"; 9].join(" "));
    harness.run(Ending::GiveUp);
    assert_eq!(harness.held(0, "x-gap"), ["0"; 9].join(" "));

    harness.run(Select::Display(harness.key(5), crate::app::Pick::Only));
    harness.run(Command::Identify);
    assert_eq!(harness.held(0, "dimming"), ["90"; 9].join(" "));

    harness.run(Command::BackUp);
    let project = harness.app.workspace.project();
    let saved = &project
        .display(harness.key(5))
        .unwrap()
        .backup
        .as_ref()
        .unwrap()
        .values["dimming"];
    assert_eq!(
        (saved.value.to_string(), saved.only_written),
        ("90".into(), true)
    );
}

fn cut_the_cable(harness: &Harness) {
    harness.alter(|chain| {
        chain
            .displays
            .iter_mut()
            .for_each(|it| it.ailments.dead = true);
    });
}

#[test]
fn a_power_on_into_a_cut_cable_ends_soon_and_calls_nothing_starting() {
    for (was_just_switched_on, is_unplugged) in
        [(false, false), (true, false), (false, true), (true, true)]
    {
        for is_scene in [false, true] {
            let mut harness = wall(&[]);
            harness.run(Command::ConnectAll);
            if was_just_switched_on {
                harness.run(Command::PowerOn);
                harness.wait(6);
            }
            if is_unplugged {
                harness.walls[0].borrow_mut().unplug();
            } else {
                cut_the_cable(&harness);
            }
            let order: Message = if is_scene {
                harness.recall("Day").into()
            } else {
                Command::PowerOn.into()
            };
            let time = harness.time_until(order, |it| it.app.current().is_none());
            let said = format!("{} {}", harness.notice(), harness.line().1);
            assert!(
                time < 30.0 && !said.contains("starting"),
                "{was_just_switched_on} {is_unplugged} {is_scene}: {time} s, {said}"
            );
        }
    }
}

#[test]
fn a_level_that_is_lost_is_told() {
    for is_unplugged in [false, true] {
        let mut harness = wall(&[]);
        harness.run(Command::ConnectAll);
        if is_unplugged {
            harness.walls[0].borrow_mut().unplug();
        } else {
            cut_the_cable(&harness);
        }
        harness.run(Direct::new(Adjustment::Level(30), true, Interaction::Click));
        assert!(
            harness
                .notice()
                .starts_with("The level was not set on 9 displays."),
            "{}",
            harness.notice()
        );
    }
}

#[test]
fn auto_dimming_that_holds_a_display_is_named_and_can_be_turned_off() {
    let mut harness = wall(&["sensor-wins@2"]);
    harness.choose(1, "auto-dimming", "on");
    harness.run(Command::ConnectAll);
    harness.run(Direct::new(Adjustment::Level(50), true, Interaction::Click));
    assert!(
        harness.notice().to_lowercase().contains("auto dimming"),
        "{}",
        harness.notice()
    );
    let notice = harness.app.workspace.feedback.notice.clone().unwrap();
    let (label, message) = notice.action.unwrap();
    assert_eq!(label, "Turn auto dimming off");
    harness.run(*message);
    assert_eq!(harness.held(0, "dimming"), ["50"; 9].join(" "));
}

#[test]
fn displays_that_ignore_the_power_read_are_not_called_silent() {
    for fault in ["lacks-read=power", "lacks-read=power@5"] {
        let mut harness = wall(&[fault]);
        harness.run(Command::ConnectAll);
        harness.wait(60);
        harness.run(Command::Apply);
        harness.check(Command::Check);
        assert_eq!(harness.tiles(), ["in place"; 9], "{fault}");
    }
}
