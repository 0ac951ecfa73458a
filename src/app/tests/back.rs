//! Undoing settings, and putting the wall back as it was found.

mod found;

use std::time::Duration;

use super::harness::Harness;
use crate::app::activity::{Align, Ending};
use crate::app::{Command as C, Control, Edit, Interaction, LinkMessage, Message, Remote};
use crate::model::Value;
use crate::sim::Ailments;
use crate::wall::Gap;

const ROW: &str = "(version: 1, wall: (columns: 3, rows: 1), links: [(via: A, displays: [
    (id: 1, cell: (1, 1)), (id: 2, cell: (2, 1)), (id: 3, cell: (3, 1))])])";

/// All selected, with `setting` at 52, 60 and 74, which nobody has read for the panel.
fn uneven(model: &str, setting: &str) -> Harness {
    let mut harness = Harness::open(model, ROW);
    for (at, value) in [52, 60, 74].into_iter().enumerate() {
        harness.set(0, at, setting, value);
    }
    harness.run(LinkMessage::Disconnect(harness.link()));
    harness.run(C::ConnectAll);
    harness.wait(5);
    harness.send(C::SelectAll);
    harness
}

fn in_the_panel() -> Harness {
    let mut harness = uneven("multivision", "brightness");
    harness.run(Message::InSight(Vec::new()));
    harness
}

fn set(setting: &str, text: &str) -> Control {
    Control::Set {
        setting: setting.into(),
        text: text.into(),
        interaction: Interaction::Click,
    }
}

fn shift(by: f64, interaction: Interaction) -> Control {
    let setting = "brightness".into();
    Control::Shift {
        setting,
        by,
        interaction,
    }
}

impl Harness {
    fn ail(&self, at: usize, change: impl FnOnce(&mut Ailments)) {
        change(&mut self.walls[0].borrow_mut().chain.displays[at].ailments);
    }

    fn last_step(&self) -> Option<&str> {
        self.app.workspace.document.undo_name()
    }

    /// The frames that `message` causes, until all is at rest.
    fn frames_of(&mut self, message: impl Into<Message>) -> Vec<Vec<u8>> {
        self.walls[0].borrow_mut().sent.clear();
        self.run(message);
        let sent = std::mem::take(&mut self.walls[0].borrow_mut().sent);
        sent.into_iter().map(|(_, bytes)| bytes).collect()
    }

    fn review_as_found(&mut self) -> Vec<String> {
        self.send(C::AsFound);
        let rows = self.question().expect("a review").rows.iter();
        rows.map(|(_, text)| text.clone()).collect()
    }

    fn put_back(&mut self) {
        self.send(C::AsFound);
        self.answer("Put it back");
        self.settle();
    }

    fn select_only(&mut self, number: u8) {
        let pick = crate::app::Pick::Only;
        self.send(crate::app::Select::Display(self.key(number), pick));
    }
}

#[test]
fn undo_gives_each_display_its_own_value_and_leaves_the_edits() {
    for (model, setting, label) in [
        ("multivision", "brightness", "Brightness"),
        ("sirius", "dimming", "Dimming"),
    ] {
        let mut harness = uneven(model, setting);
        harness.run(set(setting, "47"));
        assert!(!harness.app.workspace.document.is_edited);
        harness.send(Edit::WallGap(Gap { x: 3, y: 3 }));
        harness.run(set(setting, "20"));
        assert_eq!(
            harness.last_step(),
            Some(&*format!("{label} on 3 displays"))
        );
        harness.run(C::Undo);
        assert_eq!(harness.held(0, setting), "47 47 47");
        assert_eq!(harness.app.workspace.wall().gap.x, 3);
        harness.run(C::Undo);
        harness.run(C::Undo);
        assert_eq!(harness.held(0, setting), "52 60 74");
        harness.run(C::Redo);
        assert_eq!(harness.held(0, setting), "47 47 47");
        assert!(!harness.app.workspace.document.is_edited);
    }
}

#[test]
fn a_drag_keeps_the_differences_stops_at_the_first_limit_and_is_one_step() {
    let mut harness = in_the_panel();
    for (by, held) in [(5.0, "57 65 79"), (90.0, "78 86 100"), (-90.0, "0 8 22")] {
        harness.run(shift(by, Interaction::Dragging));
        assert_eq!(harness.held(0, "brightness"), held);
    }
    harness.run(shift(-90.0, Interaction::Released));
    harness.run(C::Undo);
    assert_eq!(harness.held(0, "brightness"), "52 60 74");
    assert_eq!(harness.last_step(), None);
}

#[test]
fn a_drag_back_to_its_start_is_no_step_and_leaves_redo() {
    let mut harness = in_the_panel();
    harness.send(Edit::AddLayout("Second".into()));
    harness.send(C::Undo);
    harness.run(shift(90.0, Interaction::Dragging));
    harness.run(shift(0.0, Interaction::Dragging));
    harness.run(shift(0.0, Interaction::Released));
    assert_eq!(harness.held(0, "brightness"), "52 60 74");
    assert_eq!(harness.last_step(), None);
    assert_eq!(
        harness.app.workspace.document.redo_name(),
        Some("Add a layout")
    );
}

#[test]
fn quick_arrow_presses_add_up_to_one_step_and_leave_an_unknown_value() {
    let mut harness = uneven("multivision", "brightness");
    harness.ail(1, |it| it.lacks_reads.push("brightness".into()));
    harness.run(Message::InSight(Vec::new()));
    for _ in 0..4 {
        harness.send(shift(1.0, Interaction::Stepping));
    }
    harness.settle();
    assert_eq!(harness.held(0, "brightness"), "56 60 78");
    harness.run(C::Undo);
    assert_eq!(harness.held(0, "brightness"), "52 60 74");
    assert_eq!(harness.last_step(), None);
}

#[test]
fn a_drag_over_values_that_were_never_read_can_be_undone_at_any_moment() {
    for pause in [0, 3, 10, 25, 60] {
        let mut harness = uneven("multivision", "brightness");
        for value in 10..20 {
            harness.send(Control::Set {
                setting: "brightness".into(),
                text: value.to_string(),
                interaction: Interaction::Dragging,
            });
            harness.pass(Duration::from_millis(pause));
        }
        harness.run(C::Undo);
        assert_eq!(harness.held(0, "brightness"), "52 60 74", "{pause}");
    }
}

#[test]
fn an_old_value_is_read_first_only_if_it_is_not_known() {
    let mut harness = uneven("multivision", "dimming");
    harness.select_only(1);
    let is_write = |frames: Vec<Vec<u8>>| -> Vec<bool> {
        let write = [0xF5, 0x88, 0x01, 0xFE];
        frames.iter().map(|it| it.starts_with(&write)).collect()
    };
    assert_eq!(
        is_write(harness.frames_of(set("dimming", "9"))),
        [false, true, false]
    );
    assert_eq!(
        is_write(harness.frames_of(set("dimming", "8"))),
        [true, false]
    );
}

#[test]
fn reading_first_costs_a_dead_display_or_an_ignored_read_no_more_time_outs() {
    for model in ["multivision", "sirius"] {
        let frames_to_the_dead = |is_known| {
            let mut harness = uneven(model, "dimming");
            harness.stop_watching();
            harness.select_only(1);
            if is_known {
                harness.run(Message::InSight(Vec::new()));
            }
            harness.ail(0, |it| it.dead = true);
            harness.frames_of(set("dimming", "9")).len()
        };
        assert_eq!(
            frames_to_the_dead(false),
            frames_to_the_dead(true),
            "{model}"
        );

        let mut harness = uneven(model, "dimming");
        harness.stop_watching();
        harness.ail(0, |it| it.lacks_reads.push("dimming".into()));
        harness.select_only(1);
        // Three unanswered reads, the probe, and the write.
        assert_eq!(harness.frames_of(set("dimming", "9")).len(), 5, "{model}");
        assert_eq!(harness.held(0, "dimming"), "9 60 74");
    }
}

#[test]
fn an_old_value_that_could_not_be_read_is_said_and_not_guessed() {
    let mut harness = uneven("multivision", "brightness");
    harness.ail(1, |it| it.lacks_reads.push("brightness".into()));
    harness.run(set("brightness", "47"));
    harness.run(C::Undo);
    assert_eq!(harness.held(0, "brightness"), "52 47 74");
    let said = "could not be read: Brightness of ID 2.";
    assert!(harness.notice().ends_with(said), "{}", harness.notice());
    assert_eq!(
        harness.review_as_found(),
        ["The old value is not known: Brightness"]
    );
}

#[test]
fn a_display_that_is_silent_at_the_undo_is_owed_its_value() {
    let mut harness = in_the_panel();
    harness.run(set("brightness", "47"));
    harness.ail(1, |it| it.dead = true);
    harness.run(C::Undo);
    assert_eq!(harness.held(0, "brightness"), "52 47 74");
    assert_eq!(crate::app::owed(&harness.app.workspace.site).len(), 1);
    assert!(harness.notice().starts_with("Not undone on every display"));
    harness.ail(1, |it| it.dead = false);
    harness.wait(40);
    assert_eq!(harness.held(0, "brightness"), "52 60 74");
    assert!(!harness.app.workspace.site.engine.owes_anything());
}

#[test]
fn an_undo_over_a_pulled_cable_arrives_when_it_is_back() {
    let mut harness = in_the_panel();
    harness.run(set("brightness", "47"));
    harness.walls[0].borrow_mut().unplug();
    harness.wait(1);
    harness.send(C::Undo);
    harness.wait(1);
    assert!(harness.app.current().is_none());
    harness.walls[0].borrow_mut().unplugged = false;
    harness.wait(40);
    assert_eq!(harness.held(0, "brightness"), "52 60 74");
}

#[test]
fn a_step_that_cannot_be_sent_says_so_and_lets_earlier_edits_be_undone() {
    let mut harness = in_the_panel();
    harness.send(Edit::AddLayout("Second".into()));
    harness.run(set("brightness", "47"));
    harness.run(LinkMessage::Disconnect(harness.link()));
    harness.run(C::Undo);
    assert!(
        harness
            .notice()
            .contains("is not connected, so nothing was sent")
    );
    harness.run(C::Undo);
    assert_eq!(harness.app.workspace.wall().layouts.len(), 1);
    assert_eq!(harness.held(0, "brightness"), "47 47 47");
}

#[test]
fn nothing_goes_back_down_another_cable_or_to_another_panel() {
    let mut harness = in_the_panel();
    harness.run(set("brightness", "47"));
    harness.run(harness.rewire(1));
    assert!(harness.app.allows(&C::AsFound.into()).is_err());
    harness.run(C::Undo);
    let replaced = harness.key(2);
    harness
        .app
        .workspace
        .site
        .engine
        .note_new_id(replaced, None);
    harness.run(C::Undo);
    assert_eq!(harness.held(0, "brightness"), "52 47 74");
    assert!(harness.notice().contains("Another panel has ID 2 now"));
    assert_eq!(harness.writes(1), 0);
}

#[test]
fn a_value_goes_back_to_the_input_that_it_came_from() {
    for is_per_input in [true, false] {
        let mut harness = uneven("multivision", "x-gap");
        harness.ail(0, |it| it.picture_per_input = is_per_input);
        harness.select_only(1);
        let show = |harness: &mut Harness, input| {
            harness.run(set("input", input));
            harness.held(0, "brightness")
        };
        show(&mut harness, "hdmi");
        harness.set(0, 0, "brightness", 33);
        let found = [show(&mut harness, "dp"), show(&mut harness, "hdmi")];
        harness.run(LinkMessage::Disconnect(harness.link()));
        harness.run(C::ConnectAll);

        harness.run(set("brightness", "10"));
        show(&mut harness, "dp");
        harness.run(set("brightness", "20"));
        harness.put_back();
        assert!(harness.held(0, "input").starts_with("hdmi"));
        assert_eq!(
            [show(&mut harness, "dp"), show(&mut harness, "hdmi")],
            found
        );
    }
}

#[test]
fn a_blink_is_never_taken_for_the_old_value() {
    let mut harness = uneven("multivision", "dimming");
    harness.select_only(1);
    harness.send(C::Identify);
    harness.wait(1);
    harness.run(set("dimming", "9"));
    harness.run(C::Undo);
    assert_eq!(harness.held(0, "dimming"), "52 60 74");
}

#[test]
fn an_old_shutdown_temperature_passes_the_heat_guard() {
    let mut harness = uneven("multivision", "x-gap");
    harness.set(0, 0, "shutdown-temperature", 70);
    harness.check(C::Check);
    harness.select_only(1);
    harness.run(set("shutdown-temperature", "90"));
    harness.set(0, 0, "temperature", 75);
    harness.run(C::Undo);
    assert!(harness.held(0, "shutdown-temperature").starts_with("90"));
    assert!(harness.question().unwrap().title.contains("this low"));
}

#[test]
fn power_keys_and_the_clock_are_no_steps() {
    let mut harness = in_the_panel();
    harness.run(Control::SetClock);
    let name = "exit".into();
    harness.run(Remote::Key { name, to_all: true });
    harness.run(set("power", "off"));
    harness.answer("Switch off");
    harness.settle();
    assert_eq!(harness.held(0, "power"), "off off off");
    assert_eq!(harness.last_step(), None);
    let rows = harness.review_as_found();
    assert_eq!(rows[0], "Keys may have changed more");
    assert!(rows.iter().all(|row| !row.contains("Clock")));
}

#[test]
fn a_restore_is_a_step() {
    let mut harness = in_the_panel();
    harness.run(C::BackUp);
    harness.run(set("brightness", "47"));
    harness.run(C::Restore);
    harness.answer("Write and verify");
    harness.settle();
    assert_eq!(harness.last_step(), Some("Restore 3 displays"));
    harness.run(C::Undo);
    assert_eq!(harness.held(0, "brightness"), "47 47 47");
}
