//! Undoing settings, and putting the wall back as it was found.

use std::time::Duration;

use super::site::Site;
use crate::app::activity::{Align, Ending};
use crate::app::{Command as C, Control, Edit, Hand, LinkMessage, Message, Remote};
use crate::model::Value;
use crate::sim::Ailments;
use crate::wall::Gap;

const ROW: &str = "(version: 1, wall: (columns: 3, rows: 1), links: [(via: A, displays: [
    (id: 1, cell: (1, 1)), (id: 2, cell: (2, 1)), (id: 3, cell: (3, 1))])])";

/// All selected, with `setting` at 52, 60 and 74, which nobody has read for the panel.
fn uneven(model: &str, setting: &str) -> Site {
    let mut site = Site::open(model, ROW);
    for (at, value) in [52, 60, 74].into_iter().enumerate() {
        site.set(0, at, setting, value);
    }
    site.run(LinkMessage::Disconnect(site.link()));
    site.run(C::ConnectAll);
    site.wait(5);
    site.send(C::SelectAll);
    site
}

fn in_the_panel() -> Site {
    let mut site = uneven("multivision", "brightness");
    site.run(Message::InSight(Vec::new()));
    site
}

fn set(setting: &str, text: &str) -> Control {
    Control::Set {
        setting: setting.into(),
        text: text.into(),
        hand: Hand::Away,
    }
}

fn shift(by: f64, hand: Hand) -> Control {
    let setting = "brightness".into();
    Control::Shift { setting, by, hand }
}

impl Site {
    fn ail(&self, at: usize, change: impl FnOnce(&mut Ailments)) {
        change(&mut self.walls[0].borrow_mut().chain.displays[at].ailments);
    }

    fn last_step(&self) -> Option<&str> {
        self.app.desk.document.undo_name()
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
        let mut site = uneven(model, setting);
        site.run(set(setting, "47"));
        assert!(!site.app.desk.document.is_edited);
        site.send(Edit::WallGap(Gap { x: 3, y: 3 }));
        site.run(set(setting, "20"));
        assert_eq!(site.last_step(), Some(&*format!("{label} on 3 displays")));
        site.run(C::Undo);
        assert_eq!(site.held(0, setting), "47 47 47");
        assert_eq!(site.app.desk.project().gap.x, 3);
        site.run(C::Undo);
        site.run(C::Undo);
        assert_eq!(site.held(0, setting), "52 60 74");
        site.run(C::Redo);
        assert_eq!(site.held(0, setting), "47 47 47");
        assert!(!site.app.desk.document.is_edited);
    }
}

#[test]
fn a_drag_keeps_the_differences_stops_at_the_first_limit_and_is_one_step() {
    let mut site = in_the_panel();
    for (by, held) in [(5.0, "57 65 79"), (90.0, "78 86 100"), (-90.0, "0 8 22")] {
        site.run(shift(by, Hand::Moving));
        assert_eq!(site.held(0, "brightness"), held);
    }
    site.run(shift(-90.0, Hand::Released));
    site.run(C::Undo);
    assert_eq!(site.held(0, "brightness"), "52 60 74");
    assert_eq!(site.last_step(), None);
}

#[test]
fn a_drag_back_to_its_start_is_no_step_and_leaves_redo() {
    let mut site = in_the_panel();
    site.send(Edit::AddLayout);
    site.send(C::Undo);
    site.run(shift(90.0, Hand::Moving));
    site.run(shift(0.0, Hand::Moving));
    site.run(shift(0.0, Hand::Released));
    assert_eq!(site.held(0, "brightness"), "52 60 74");
    assert_eq!(site.last_step(), None);
    assert_eq!(site.app.desk.document.redo_name(), Some("Add a layout"));
}

#[test]
fn quick_arrow_presses_add_up_to_one_step_and_leave_an_unknown_value() {
    let mut site = uneven("multivision", "brightness");
    site.ail(1, |it| it.lacks_reads.push("brightness".into()));
    site.run(Message::InSight(Vec::new()));
    for _ in 0..4 {
        site.send(shift(1.0, Hand::Stepping));
    }
    site.settle();
    assert_eq!(site.held(0, "brightness"), "56 60 78");
    site.run(C::Undo);
    assert_eq!(site.held(0, "brightness"), "52 60 74");
    assert_eq!(site.last_step(), None);
}

#[test]
fn a_drag_over_values_that_were_never_read_can_be_undone_at_any_moment() {
    for pause in [0, 3, 10, 25, 60] {
        let mut site = uneven("multivision", "brightness");
        for value in 10..20 {
            site.send(Control::Set {
                setting: "brightness".into(),
                text: value.to_string(),
                hand: Hand::Moving,
            });
            site.pass(Duration::from_millis(pause));
        }
        site.run(C::Undo);
        assert_eq!(site.held(0, "brightness"), "52 60 74", "{pause}");
    }
}

#[test]
fn an_old_value_is_read_first_only_if_it_is_not_known() {
    let mut site = uneven("multivision", "dimming");
    site.select_only(1);
    let is_write = |frames: Vec<Vec<u8>>| -> Vec<bool> {
        let write = [0xF5, 0x88, 0x01, 0xFE];
        frames.iter().map(|it| it.starts_with(&write)).collect()
    };
    assert_eq!(
        is_write(site.frames_of(set("dimming", "9"))),
        [false, true, false]
    );
    assert_eq!(is_write(site.frames_of(set("dimming", "8"))), [true, false]);
}

#[test]
fn reading_first_costs_a_dead_display_or_an_ignored_read_no_more_time_outs() {
    for model in ["multivision", "sirius"] {
        let frames_to_the_dead = |is_known| {
            let mut site = uneven(model, "dimming");
            site.select_only(1);
            if is_known {
                site.run(Message::InSight(Vec::new()));
            }
            site.ail(0, |it| it.dead = true);
            site.frames_of(set("dimming", "9")).len()
        };
        assert_eq!(
            frames_to_the_dead(false),
            frames_to_the_dead(true),
            "{model}"
        );

        let mut site = uneven(model, "dimming");
        site.ail(0, |it| it.lacks_reads.push("dimming".into()));
        site.select_only(1);
        // Three unanswered reads, the probe, and the write.
        assert_eq!(site.frames_of(set("dimming", "9")).len(), 5, "{model}");
        assert_eq!(site.held(0, "dimming"), "9 60 74");
    }
}

#[test]
fn an_old_value_that_could_not_be_read_is_said_and_not_guessed() {
    let mut site = uneven("multivision", "brightness");
    site.ail(1, |it| it.lacks_reads.push("brightness".into()));
    site.run(set("brightness", "47"));
    site.run(C::Undo);
    assert_eq!(site.held(0, "brightness"), "52 47 74");
    let said = "could not be read: Brightness of ID 2.";
    assert!(site.notice().ends_with(said), "{}", site.notice());
    assert_eq!(site.review_as_found(), ["Not read first: Brightness"]);
}

#[test]
fn a_display_that_is_silent_at_the_undo_is_owed_its_value() {
    let mut site = in_the_panel();
    site.run(set("brightness", "47"));
    site.ail(1, |it| it.dead = true);
    site.run(C::Undo);
    assert_eq!(site.held(0, "brightness"), "52 47 74");
    assert_eq!(site.app.status().owed().len(), 1);
    assert!(site.notice().starts_with("Not undone on every display"));
    site.ail(1, |it| it.dead = false);
    site.wait(40);
    assert_eq!(site.held(0, "brightness"), "52 60 74");
    assert!(!site.app.desk.engine.owes_anything());
}

#[test]
fn an_undo_over_a_pulled_cable_arrives_when_it_is_back() {
    let mut site = in_the_panel();
    site.run(set("brightness", "47"));
    site.walls[0].borrow_mut().unplug();
    site.wait(1);
    site.send(C::Undo);
    site.wait(1);
    assert!(site.app.current().is_none());
    site.walls[0].borrow_mut().unplugged = false;
    site.wait(40);
    assert_eq!(site.held(0, "brightness"), "52 60 74");
}

#[test]
fn a_step_that_cannot_be_sent_says_so_and_lets_earlier_edits_be_undone() {
    let mut site = in_the_panel();
    site.send(Edit::AddLayout);
    site.run(set("brightness", "47"));
    site.run(LinkMessage::Disconnect(site.link()));
    site.run(C::Undo);
    assert!(
        site.notice()
            .contains("is not connected, so nothing was sent")
    );
    site.run(C::Undo);
    assert_eq!(site.app.desk.project().layouts.len(), 1);
    assert_eq!(site.held(0, "brightness"), "47 47 47");
}

#[test]
fn nothing_goes_back_down_another_cable_or_to_another_panel() {
    let mut site = in_the_panel();
    site.run(set("brightness", "47"));
    site.run(site.rewire(1));
    assert!(site.app.allows(&C::AsFound.into()).is_err());
    site.run(C::Undo);
    let replaced = site.key(2);
    site.app.desk.engine.note_new_id(replaced, None);
    site.run(C::Undo);
    assert_eq!(site.held(0, "brightness"), "52 47 74");
    assert!(site.notice().contains("Another panel has ID 2 now"));
    assert_eq!(site.writes(1), 0);
}

#[test]
fn a_value_goes_back_to_the_input_that_it_came_from() {
    for is_per_input in [true, false] {
        let mut site = uneven("multivision", "x-gap");
        site.ail(0, |it| it.picture_per_input = is_per_input);
        site.select_only(1);
        let show = |site: &mut Site, input| {
            site.run(set("input", input));
            site.held(0, "brightness")
        };
        show(&mut site, "hdmi");
        site.set(0, 0, "brightness", 33);
        let found = [show(&mut site, "dp"), show(&mut site, "hdmi")];
        site.run(LinkMessage::Disconnect(site.link()));
        site.run(C::ConnectAll);

        site.run(set("brightness", "10"));
        show(&mut site, "dp");
        site.run(set("brightness", "20"));
        site.put_back();
        assert!(site.held(0, "input").starts_with("hdmi"));
        assert_eq!([show(&mut site, "dp"), show(&mut site, "hdmi")], found);
    }
}

#[test]
fn a_blink_is_never_taken_for_the_old_value() {
    let mut site = uneven("multivision", "dimming");
    site.select_only(1);
    site.send(C::Identify);
    site.wait(1);
    site.run(set("dimming", "9"));
    site.run(C::Undo);
    assert_eq!(site.held(0, "dimming"), "52 60 74");
}

#[test]
fn an_old_shutdown_temperature_passes_the_heat_guard() {
    let mut site = uneven("multivision", "x-gap");
    site.set(0, 0, "shutdown-temperature", 70);
    site.select_only(1);
    site.run(set("shutdown-temperature", "90"));
    site.set(0, 0, "temperature", 75);
    site.run(C::Undo);
    assert!(site.held(0, "shutdown-temperature").starts_with("90"));
    assert!(site.question().unwrap().title.contains("this low"));
}

#[test]
fn power_keys_and_the_clock_are_no_steps() {
    let mut site = in_the_panel();
    site.run(Control::SetClock);
    let name = "exit".into();
    site.run(Remote::Key { name, to_all: true });
    site.run(set("power", "off"));
    site.answer("Switch off");
    site.settle();
    assert_eq!(site.held(0, "power"), "off off off");
    assert_eq!(site.last_step(), None);
    let rows = site.review_as_found();
    assert_eq!(rows[0], "Keys may have changed more");
    assert!(rows.iter().all(|row| !row.contains("Clock")));
}

#[test]
fn a_restore_is_a_step() {
    let mut site = in_the_panel();
    site.run(C::BackUp);
    site.run(set("brightness", "47"));
    site.send(C::Restore);
    site.answer("Write and verify");
    site.settle();
    assert_eq!(site.last_step(), Some("Restore 3 displays"));
    site.run(C::Undo);
    assert_eq!(site.held(0, "brightness"), "47 47 47");
}

#[test]
fn the_wall_goes_back_as_found_whatever_wrote_to_it() {
    let mut site = uneven("multivision", "x-gap");
    let all = |site: &Site| {
        ["x-gap", "x-max", "x-position", "dimming", "power"].map(|name| site.held(0, name))
    };
    let found = all(&site);
    site.run(C::Align);
    site.run(Align { x: 1, y: 0 });
    site.run(Ending::Keep);
    site.run(C::Apply);
    site.run(set("dimming", "5"));
    site.run(C::PowerOff);
    site.answer("Switch off");
    site.settle();
    site.put_back();
    assert_eq!(all(&site), found, "{}", site.notice());
    assert!(site.app.allows(&C::AsFound.into()).is_err());
    site.run(C::Undo);
    assert_eq!(site.held(0, "dimming"), "5 5 5");
}

#[test]
fn a_wall_that_was_found_off_is_switched_off_last() {
    let mut site = uneven("multivision", "dimming");
    for display in &mut site.walls[0].borrow_mut().chain.displays {
        display.set("power", &Value::switch(false));
    }
    site.run(LinkMessage::Disconnect(site.link()));
    site.run(C::ConnectAll);
    site.run(C::PowerOn);
    site.run(set("dimming", "5"));
    site.run(C::PowerOff);
    site.answer("Switch off");
    site.settle();
    site.put_back();
    assert_eq!(site.held(0, "dimming"), "52 60 74");
    assert_eq!(site.held(0, "power"), "off off off");
}

#[test]
fn a_kept_gap_that_could_not_be_read_is_not_taken_from_the_project() {
    let mut site = uneven("sirius", "x-gap");
    site.run(C::Align);
    site.run(Align { x: 1, y: 0 });
    site.run(Ending::Keep);
    site.review_as_found();
    assert!(site.question().unwrap().answers.is_empty());
}

#[test]
fn a_cancelled_apply_is_one_click_from_the_review() {
    let mut site = uneven("multivision", "x-gap");
    site.send(C::Apply);
    while site.writes(0) < 8 {
        site.pass(Duration::from_millis(5));
    }
    site.run(Ending::GiveUp);
    let notice = site.app.desk.notice.as_ref().unwrap();
    assert_eq!(notice.way_back, Some(C::AsFound));
    site.put_back();
    assert_eq!(site.held(0, "x-gap"), "52 60 74");
}

#[test]
fn what_was_found_outlasts_a_lost_link_but_not_a_disconnect() {
    let mut site = in_the_panel();
    site.run(set("brightness", "47"));
    site.walls[0].borrow_mut().unplug();
    site.wait(2);
    site.walls[0].borrow_mut().unplugged = false;
    site.wait(20);
    site.put_back();
    assert_eq!(site.held(0, "brightness"), "52 60 74");
    site.run(set("brightness", "47"));
    site.run(LinkMessage::Disconnect(site.link()));
    site.run(C::ConnectAll);
    assert!(site.app.allows(&C::AsFound.into()).is_err());
}

#[test]
fn what_a_recall_overwrote_goes_back_as_found() {
    let scenes = r#"])], scenes: [(name: "Talk", level: 30, set: {"input": "dp"})])"#;
    let file = ROW.replace("version: 1", "version: 2");
    let mut site = Site::open("multivision", &file.replace("])])", scenes));
    site.run(C::SelectAll);
    site.run(Message::InSight(Vec::new()));
    let found = [site.held(0, "input"), site.held(0, "dimming")];
    site.run(crate::app::activity::Start::Recall("Talk".into()));
    assert_eq!(site.held(0, "dimming"), "30 30 30");
    site.put_back();
    assert_eq!([site.held(0, "input"), site.held(0, "dimming")], found);
}
