//! Orders of clicks that lose work or write to the wrong wall unless the gate holds.

use std::time::Duration;

use super::harness::{Harness, id};
use crate::app::activity::{Align, Assign, Ending, Map, Start};
use crate::app::{
    Command, Control, Dialog, Edit, Interaction, Leave, LinkMessage, Message, Overlay, Pick, Select,
};
use crate::bus::Presence;
use crate::engine::Delivery;
use crate::project::Project;
use crate::sim::Chain;
use crate::site::Severity;
use crate::wall::Cell;

fn cells(project: &Project) -> Vec<Option<u8>> {
    let displays = project.displays();
    displays.map(|(_, it)| Some(it.cell?.column.0)).collect()
}

fn on_disk(harness: &Harness) -> Project {
    Project::open(&harness.path(), &harness.app.workspace.catalog).unwrap()
}

fn set(setting: &str, text: &str) -> Control {
    Control::Set {
        setting: setting.into(),
        text: text.into(),
        interaction: Interaction::Click,
    }
}

#[test]
fn a_file_saved_while_mapping_has_its_cells() {
    let mut harness = Harness::row();
    harness.send(Edit::NameDisplay(harness.key(1), "Left".into()));
    harness.send(Command::MapBySight);
    assert_eq!(cells(&harness.app.design().project), [None; 3]);
    harness.send(Command::Quit);
    harness.settle();
    harness.answer("Save");
    assert!(harness.app.quit);
    assert_eq!(cells(&on_disk(&harness)), [Some(1), Some(2), Some(3)]);
    assert_eq!(harness.held(0, "dimming"), "80 80 80");
}

#[test]
fn no_scan_starts_while_mapping_and_cancel_leaves_all_as_it_was() {
    let mut harness = Harness::row();
    let before = harness.app.workspace.project().clone();
    harness.send(Command::MapBySight);
    harness.send(Map::Click(before.walls[0].size.area().last()));
    harness.send(Start::scan(harness.link()));
    assert_eq!(harness.notice(), "Finish mapping first.");
    harness.run(Ending::GiveUp);
    assert_eq!(*harness.app.workspace.project(), before);
    assert_eq!(harness.notice(), "");
}

#[test]
fn an_undo_cannot_lead_the_old_gaps_to_another_wall() {
    let mut harness = Harness::row();
    (0..3).for_each(|at| harness.set(1, at, "x-gap", 9));
    harness.run(harness.rewire(1));
    harness.run(Command::Align);
    harness.run(Align { x: 1, y: 0 });
    assert_eq!(harness.held(1, "x-gap"), "10 10 10");
    harness.run(Command::Undo);
    harness.run(Ending::GiveUp);
    assert_eq!(harness.held(1, "x-gap"), "9 9 9");
    assert_eq!(harness.writes(0), 0);
}

#[test]
fn kept_gaps_arrive_even_if_their_writing_is_stopped() {
    let mut harness = Harness::row();
    harness.run(Command::Align);
    harness.run(Align { x: 1, y: 0 });
    harness.send(Align { x: 1, y: 0 });
    harness.send(Ending::Keep);
    harness.run(Ending::GiveUp);
    assert_eq!(harness.held(0, "x-gap"), "2 2 2");
}

#[test]
fn what_is_owed_waits_for_its_own_cable() {
    let mut harness = Harness::row();
    harness.run(Command::Align);
    harness.run(Align { x: 1, y: 0 });
    harness.walls[0].borrow_mut().unplug();
    harness.run(Ending::GiveUp);
    harness.run(harness.rewire(1));
    assert_eq!(
        (
            harness.writes(1),
            crate::app::owed(&harness.app.workspace.site).len()
        ),
        (0, 3)
    );
    harness.walls[0].borrow_mut().unplugged = false;
    harness.run(Command::Undo);
    assert_eq!(harness.held(0, "x-gap"), "0 0 0");
    assert_eq!(crate::app::owed(&harness.app.workspace.site), []);
}

#[test]
fn a_question_waits_for_the_typing_and_no_value_passes_an_open_dialog() {
    let mut harness = Harness::row();
    harness.set(0, 0, "temperature", 45);
    harness.send(Select::Display(harness.key(1), Pick::Only));
    harness.send(set("shutdown-temperature", "45"));
    harness.run(Message::Typing(true));
    assert!(harness.question().is_none());
    harness.send(Message::Typing(false));
    assert!(harness.question().is_some());
    harness.run(set("brightness", "8"));
    assert_eq!(harness.writes(0), 0);
}

#[test]
fn polling_speaks_as_the_model_that_was_detected() {
    let mut harness = Harness::row();
    let sirius = harness.app.workspace.catalog.find("sirius").unwrap();
    harness.walls[0].borrow_mut().chain = Chain::new(&sirius, [1, 2, 3].map(id));
    harness.send(LinkMessage::Disconnect(harness.link()));
    harness.run(Command::ConnectAll);
    harness.run(Message::Overlay(Overlay::Health));
    harness.run(Start::detect(harness.link()));
    harness.walls[0].borrow_mut().sent.clear();
    harness.wait(12);
    let rig = harness.walls[0].borrow();
    assert!(rig.sent.len() > 6 && rig.sent.iter().all(|(_, bytes)| bytes[0] == 0x0F));
}

#[test]
fn keeping_the_pause_keeps_a_later_edit_of_the_link() {
    let mut harness = Harness::row();
    let fault = "needs-pause=60".parse().unwrap();
    harness.walls[0].borrow_mut().chain.inflict(fault);
    harness.run(Command::Apply);
    let (_, keep) = harness
        .app
        .workspace
        .feedback
        .aside
        .clone()
        .unwrap()
        .action
        .unwrap();
    let mut config = harness.app.workspace.project().links[0].config.clone();
    config.timeout = Duration::from_millis(900);
    harness.send(Edit::SetLink(harness.link(), config));
    harness.send(*keep);
    let config = &harness.app.workspace.project().links[0].config;
    assert!(config.timeout == Duration::from_millis(900) && !config.pause.is_zero());
}

#[test]
fn an_answer_is_void_once_its_link_leads_elsewhere() {
    let mut harness = Harness::row();
    harness.run(Command::BackUp);
    harness.send(Command::SelectAll);
    harness.run(Command::Restore);
    let (_, write) = harness.question().unwrap().answers[0].clone();
    harness.send(Message::Dialog(None));
    harness.run(harness.rewire(1));
    harness.run(write);
    assert_eq!(harness.writes(1), 0);
    assert!(harness.notice().starts_with("A link has changed"));
}

#[test]
fn undoing_a_backup_says_so() {
    let mut harness = Harness::row();
    harness.run(Command::BackUp);
    assert_eq!(harness.app.workspace.document.undo_name(), Some("Back up"));
    harness.send(Command::Undo);
    let notice = harness.app.workspace.feedback.notice.clone().unwrap();
    assert_eq!(notice.severity, Severity::Warning);
    assert!(notice.text.starts_with("Undone: Back up. That backup"));
    harness.send(*notice.action.unwrap().1);
    assert!(harness.app.workspace.project().links[0].has_backups());
}

#[test]
fn a_display_with_a_new_id_takes_its_cell_name_and_backup_along() {
    let mut harness = Harness::row();
    harness.run(Command::BackUp);
    let before = harness
        .app
        .workspace
        .project()
        .display(harness.key(3))
        .cloned()
        .unwrap();
    harness.walls[0].borrow_mut().chain.reach = 2..3;
    harness.send(Command::AssignIds);
    harness.send(Assign::Type("5".into()));
    harness.run(Assign::Write);
    harness.send(Assign::MoveEntry);
    let project = harness.app.workspace.project();
    let moved = project.display(harness.key(5)).unwrap();
    assert_eq!((moved.cell, &moved.name), (before.cell, &before.name));
    assert_eq!(moved.backup, before.backup);
    assert!(project.display(harness.key(3)).is_none());
}

#[test]
fn quitting_during_apply_asks_and_can_finish_first() {
    let mut harness = Harness::row();
    harness.send(Command::Apply);
    harness.pass(Duration::from_millis(30));
    harness.send(Command::Quit);
    harness.answer("Finish it first");
    assert!(!harness.app.quit);
    harness.settle();
    assert!(harness.app.quit);
    assert_eq!(harness.held(0, "x-position"), "1 2 3");
}

#[test]
fn an_apply_that_fails_while_the_user_waits_to_quit_is_shown() {
    let mut harness = Harness::row();
    harness.walls[0].borrow_mut().chain.displays[1]
        .ailments
        .dead = true;
    harness.send(Command::Apply);
    harness.send(Command::Quit);
    harness.answer("Finish it first");
    harness.settle();
    assert!(!harness.app.quit && harness.notice().contains("Display 2"));
}

#[test]
fn a_panel_left_dark_by_a_pulled_cable_stays_on_show_and_is_put_back() {
    for is_adapter_pulled in [false, true] {
        let mut harness = Harness::row();
        harness.send(Message::Identify(harness.key(2)));
        harness.pass(Duration::from_millis(200));
        assert_eq!(harness.held(0, "dimming"), "80 0 80");
        if is_adapter_pulled {
            harness.walls[0].borrow_mut().unplug();
        } else {
            harness.walls[0].borrow_mut().chain.reach = 0..0;
        }
        harness.settle();
        harness.run(Edit::Place(harness.key(1), Some(Cell::FIRST)));
        harness.send(Command::Redo);
        let owed = [("Display 2".to_owned(), "Dimming 80".to_owned())];
        assert_eq!(crate::app::owed(&harness.app.workspace.site), owed);
        harness.run(Leave::Quit);
        assert!(!harness.app.quit && harness.question().unwrap().rows == owed);

        harness.walls[0].borrow_mut().unplugged = false;
        harness.walls[0].borrow_mut().chain.reach = 0..3;
        harness.wait(20);
        assert_eq!(harness.held(0, "dimming"), "80 80 80");
        assert_eq!(crate::app::owed(&harness.app.workspace.site), []);
    }
}

#[test]
fn no_reply_goes_when_the_display_is_back() {
    let mut harness = Harness::row();
    harness.walls[0].borrow_mut().chain.displays[1]
        .ailments
        .dead = true;
    harness.run(Command::Apply);
    assert!(harness.notice().contains("did not answer"));
    harness.walls[0].borrow_mut().chain.displays[1]
        .ailments
        .dead = false;
    harness.wait(8);
    let key = harness.key(2);
    assert_eq!(harness.notice(), "Display 2 answers again.");
    assert_eq!(
        harness.app.workspace.site.engine.live.presence(key),
        Presence::Answering
    );
    assert!(!matches!(
        harness.app.live_wall().status().displays[&key].delivery,
        Delivery::Failed(_)
    ));
    harness.run(Command::ApplyNeeded);
    assert_eq!(harness.held(0, "x-position"), "1 2 3");
}

#[test]
fn the_word_that_a_display_is_starting_goes_when_all_answer() {
    let mut harness = Harness::row();
    let fault = "warm-up=20000".parse().unwrap();
    harness.walls[0].borrow_mut().chain.inflict(fault);
    harness.run(Command::PowerOff);
    harness.answer("Switch off");
    harness.settle();
    harness.send(Command::PowerOn);
    harness.wait(12);
    assert!(
        harness.notice().contains("is starting"),
        "{}",
        harness.notice()
    );
    harness.wait(30);
    assert_eq!(harness.notice(), "The displays answer again.");
}

#[test]
fn an_error_goes_with_its_cause() {
    let mut harness = Harness::row();
    harness.send(LinkMessage::Disconnect(harness.link()));
    harness.walls[0].borrow_mut().unplugged = true;
    harness.send(Command::ConnectAll);
    harness.wait(5);
    assert_eq!(harness.notice(), "The cable is out.");
    harness.walls[0].borrow_mut().unplugged = false;
    harness.run(Command::ConnectAll);
    assert!(!harness.notice().contains("cable"));
}

#[test]
fn a_question_that_comes_behind_a_dialog_outlasts_every_notice() {
    let mut harness = Harness::row();
    harness.run(Command::BackUp);
    harness.set(0, 0, "contrast", 9);
    harness.send(Command::BackUp);
    harness.run(Dialog::About);
    harness.send(Command::Save);
    harness.send(Message::Dialog(None));
    assert_eq!(harness.question().unwrap().title, "Replace the backup?");
}

#[test]
fn choosing_a_layout_is_no_edit() {
    let mut harness = Harness::row();
    harness.send(Edit::Place(harness.key(1), None));
    harness.send(Command::Undo);
    harness.send(Message::UseLayout(1));
    let document = &harness.app.workspace.document;
    assert!(!document.is_edited && document.redo_name().is_some());
    harness.send(Command::Save);
    assert_eq!(on_disk(&harness).first_wall().layout().name, "Single");
}
