//! Orders of clicks that lose work or write to the wrong wall unless the gate holds.

use std::time::Duration;

use super::site::{Site, id};
use crate::app::activity::{Align, Assign, Ending, Map, Start};
use crate::app::{
    Command, Control, Dialog, Edit, Hand, Leave, Level, LinkMessage, Message, Overlay, Pick,
    Select, TileState,
};
use crate::bus::Presence;
use crate::project::Project;
use crate::sim::Chain;
use crate::wall::Cell;

fn cells(project: &Project) -> Vec<Option<u8>> {
    let displays = project.displays();
    displays.map(|(_, it)| Some(it.cell?.column.0)).collect()
}

fn on_disk(site: &Site) -> Project {
    Project::open(&site.path(), &site.app.desk.catalog).unwrap()
}

fn set(setting: &str, text: &str) -> Control {
    Control::Set {
        setting: setting.into(),
        text: text.into(),
        hand: Hand::Away,
    }
}

#[test]
fn a_file_saved_while_mapping_has_its_cells() {
    let mut site = Site::row();
    site.send(Edit::NameDisplay(site.key(1), "Left".into()));
    site.send(Command::MapBySight);
    assert_eq!(cells(&site.app.sheet().project), [None; 3]);
    site.send(Command::Quit);
    site.settle();
    site.answer("Save");
    assert!(site.app.desk.quit);
    assert_eq!(cells(&on_disk(&site)), [Some(1), Some(2), Some(3)]);
    assert_eq!(site.held(0, "dimming"), "80 80 80");
}

#[test]
fn no_scan_starts_while_mapping_and_cancel_leaves_all_as_it_was() {
    let mut site = Site::row();
    let before = site.app.desk.project().clone();
    site.send(Command::MapBySight);
    site.send(Map::Click(before.size.area().last()));
    site.send(Start::scan(site.link()));
    assert_eq!(site.notice(), "Finish mapping first.");
    site.run(Ending::GiveUp);
    assert_eq!(*site.app.desk.project(), before);
    assert_eq!(site.notice(), "");
}

#[test]
fn an_undo_cannot_lead_the_old_gaps_to_another_wall() {
    let mut site = Site::row();
    (0..3).for_each(|at| site.set(1, at, "x-gap", 9));
    site.run(site.rewire(1));
    site.run(Command::Align);
    site.run(Align { x: 1, y: 0 });
    assert_eq!(site.held(1, "x-gap"), "10 10 10");
    site.run(Command::Undo);
    site.run(Ending::GiveUp);
    assert_eq!(site.held(1, "x-gap"), "9 9 9");
    assert_eq!(site.writes(0), 0);
}

#[test]
fn kept_gaps_arrive_even_if_their_writing_is_stopped() {
    let mut site = Site::row();
    site.run(Command::Align);
    site.run(Align { x: 1, y: 0 });
    site.send(Align { x: 1, y: 0 });
    site.send(Ending::Keep);
    site.run(Ending::GiveUp);
    assert_eq!(site.held(0, "x-gap"), "2 2 2");
}

#[test]
fn what_is_owed_waits_for_its_own_cable() {
    let mut site = Site::row();
    site.run(Command::Align);
    site.run(Align { x: 1, y: 0 });
    site.walls[0].borrow_mut().unplug();
    site.run(Ending::GiveUp);
    site.run(site.rewire(1));
    assert_eq!((site.writes(1), site.app.status().owed().len()), (0, 3));
    site.walls[0].borrow_mut().unplugged = false;
    site.run(Command::Undo);
    assert_eq!(site.held(0, "x-gap"), "0 0 0");
    assert_eq!(site.app.status().owed(), []);
}

#[test]
fn a_question_waits_for_the_typing_and_no_value_passes_an_open_dialog() {
    let mut site = Site::row();
    site.set(0, 0, "temperature", 45);
    site.send(Select::Display(site.key(1), Pick::Only));
    site.send(set("shutdown-temperature", "45"));
    site.run(Message::Typing(true));
    assert!(site.question().is_none());
    site.send(Message::Typing(false));
    assert!(site.question().is_some());
    site.run(set("brightness", "8"));
    assert_eq!(site.writes(0), 0);
}

#[test]
fn polling_speaks_as_the_model_that_was_detected() {
    let mut site = Site::row();
    let sirius = site.app.desk.catalog.find("sirius").unwrap();
    site.walls[0].borrow_mut().chain = Chain::new(&sirius, [1, 2, 3].map(id));
    site.send(LinkMessage::Disconnect(site.link()));
    site.run(Command::ConnectAll);
    site.run(Message::Overlay(Overlay::Health));
    site.run(Start::detect(site.link()));
    site.walls[0].borrow_mut().sent.clear();
    site.wait(12);
    let rig = site.walls[0].borrow();
    assert!(rig.sent.len() > 6 && rig.sent.iter().all(|(_, bytes)| bytes[0] == 0x0F));
}

#[test]
fn keeping_the_pause_keeps_a_later_edit_of_the_link() {
    let mut site = Site::row();
    let fault = "needs-pause=60".parse().unwrap();
    site.walls[0].borrow_mut().chain.inflict(fault);
    site.run(Command::Apply);
    let (_, keep) = site.app.desk.aside.clone().unwrap().action.unwrap();
    let mut config = site.app.desk.project().links[0].config.clone();
    config.timeout = Duration::from_millis(900);
    site.send(Edit::SetLink(site.link(), config));
    site.send(*keep);
    let config = &site.app.desk.project().links[0].config;
    assert!(config.timeout == Duration::from_millis(900) && !config.pause.is_zero());
}

#[test]
fn an_answer_is_void_once_its_link_leads_elsewhere() {
    let mut site = Site::row();
    site.run(Command::BackUp);
    site.send(Command::SelectAll);
    site.send(Command::Restore);
    let (_, write) = site.question().unwrap().answers[0].clone();
    site.send(Message::Dialog(None));
    site.run(site.rewire(1));
    site.run(write);
    assert_eq!(site.writes(1), 0);
    assert!(site.notice().starts_with("A link has changed"));
}

#[test]
fn undoing_a_backup_says_so() {
    let mut site = Site::row();
    site.run(Command::BackUp);
    assert_eq!(site.app.desk.document.undo_name(), Some("Back up"));
    site.send(Command::Undo);
    let notice = site.app.desk.notice.clone().unwrap();
    assert_eq!(notice.level, Level::Warning);
    assert!(notice.text.starts_with("Undone: Back up. That backup"));
    site.send(*notice.action.unwrap().1);
    assert!(site.app.desk.project().links[0].has_backups());
}

#[test]
fn a_display_with_a_new_id_takes_its_cell_name_and_backup_along() {
    let mut site = Site::row();
    site.run(Command::BackUp);
    let before = site
        .app
        .desk
        .project()
        .display(site.key(3))
        .cloned()
        .unwrap();
    site.walls[0].borrow_mut().chain.reach = 2..3;
    site.send(Command::AssignIds);
    site.send(Assign::Type("5".into()));
    site.run(Assign::Write);
    site.send(Assign::MoveEntry);
    let project = site.app.desk.project();
    let moved = project.display(site.key(5)).unwrap();
    assert_eq!((moved.cell, &moved.name), (before.cell, &before.name));
    assert_eq!(moved.backup, before.backup);
    assert!(project.display(site.key(3)).is_none());
}

#[test]
fn quitting_during_apply_asks_and_can_finish_first() {
    let mut site = Site::row();
    site.send(Command::Apply);
    site.pass(Duration::from_millis(30));
    site.send(Command::Quit);
    site.answer("Finish it first");
    assert!(!site.app.desk.quit);
    site.settle();
    assert!(site.app.desk.quit);
    assert_eq!(site.held(0, "x-position"), "1 2 3");
}

#[test]
fn an_apply_that_fails_while_the_user_waits_to_quit_is_shown() {
    let mut site = Site::row();
    site.walls[0].borrow_mut().chain.displays[1].ailments.dead = true;
    site.send(Command::Apply);
    site.send(Command::Quit);
    site.answer("Finish it first");
    site.settle();
    assert!(!site.app.desk.quit && site.notice().contains("Display 2"));
}

#[test]
fn a_panel_left_dark_by_a_pulled_cable_stays_on_show_and_is_put_back() {
    for is_adapter_pulled in [false, true] {
        let mut site = Site::row();
        site.send(Message::Identify(site.key(2)));
        site.pass(Duration::from_millis(200));
        assert_eq!(site.held(0, "dimming"), "80 0 80");
        if is_adapter_pulled {
            site.walls[0].borrow_mut().unplug();
        } else {
            site.walls[0].borrow_mut().chain.reach = 0..0;
        }
        site.settle();
        site.run(Edit::Place(site.key(1), Some(Cell::FIRST)));
        site.send(Command::Redo);
        let owed = [("Display 2".to_owned(), "Dimming 80".to_owned())];
        assert_eq!(site.app.status().owed(), owed);
        site.run(Leave::Quit);
        assert!(!site.app.desk.quit && site.question().unwrap().rows == owed);

        site.walls[0].borrow_mut().unplugged = false;
        site.walls[0].borrow_mut().chain.reach = 0..3;
        site.wait(20);
        assert_eq!(site.held(0, "dimming"), "80 80 80");
        assert_eq!(site.app.status().owed(), []);
    }
}

#[test]
fn no_reply_goes_when_the_display_is_back() {
    let mut site = Site::row();
    site.walls[0].borrow_mut().chain.displays[1].ailments.dead = true;
    site.run(Command::Apply);
    assert!(site.notice().contains("did not answer"));
    site.walls[0].borrow_mut().chain.displays[1].ailments.dead = false;
    site.wait(8);
    let key = site.key(2);
    assert_eq!(site.notice(), "Display 2 answers again.");
    assert_eq!(site.app.desk.engine.live.presence(key), Presence::Answering);
    assert!(!matches!(
        site.app.status().tile_state(key),
        TileState::Failed(_)
    ));
    site.run(Command::RetryFailed);
    assert_eq!(site.held(0, "x-position"), "1 2 3");
}

#[test]
fn the_word_that_a_display_is_starting_goes_when_all_answer() {
    let mut site = Site::row();
    let fault = "warm-up=20000".parse().unwrap();
    site.walls[0].borrow_mut().chain.inflict(fault);
    site.run(Command::PowerOff);
    site.answer("Switch off");
    site.settle();
    site.send(Command::PowerOn);
    site.wait(12);
    assert!(site.notice().contains("is starting"), "{}", site.notice());
    site.wait(30);
    assert_eq!(site.notice(), "The displays answer again.");
}

#[test]
fn an_error_goes_with_its_cause() {
    let mut site = Site::row();
    site.send(LinkMessage::Disconnect(site.link()));
    site.walls[0].borrow_mut().unplugged = true;
    site.send(Command::ConnectAll);
    site.wait(5);
    assert_eq!(site.notice(), "The cable is out.");
    site.walls[0].borrow_mut().unplugged = false;
    site.run(Command::ConnectAll);
    assert!(!site.notice().contains("cable"));
}

#[test]
fn a_question_that_comes_behind_a_dialog_outlasts_every_notice() {
    let mut site = Site::row();
    site.run(Command::BackUp);
    site.set(0, 0, "contrast", 9);
    site.send(Command::BackUp);
    site.run(Dialog::About);
    site.send(Command::Save);
    site.send(Message::Dialog(None));
    assert_eq!(site.question().unwrap().title, "Replace the backup?");
}

#[test]
fn choosing_a_layout_is_no_edit() {
    let mut site = Site::row();
    site.send(Edit::Place(site.key(1), None));
    site.send(Command::Undo);
    site.send(Message::UseLayout(1));
    let document = &site.app.desk.document;
    assert!(!document.is_edited && document.redo_name().is_some());
    site.send(Command::Save);
    assert_eq!(on_disk(&site).layout().name, "Single");
}
