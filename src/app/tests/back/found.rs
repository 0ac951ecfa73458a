//! Putting the wall back as it was found.

use super::*;

#[test]
fn the_wall_goes_back_as_found_whatever_wrote_to_it() {
    let mut harness = uneven("multivision", "x-gap");
    let all = |harness: &Harness| {
        ["x-gap", "x-max", "x-position", "dimming", "power"].map(|name| harness.held(0, name))
    };
    let found = all(&harness);
    harness.run(C::Align);
    harness.run(Align { x: 1, y: 0 });
    harness.run(Ending::Keep);
    harness.run(C::Apply);
    harness.run(set("dimming", "5"));
    harness.run(C::PowerOff);
    harness.answer("Switch off");
    harness.settle();
    harness.put_back();
    assert_eq!(all(&harness), found, "{}", harness.notice());
    assert!(harness.app.allows(&C::AsFound.into()).is_err());
    harness.run(C::Undo);
    assert_eq!(harness.held(0, "dimming"), "5 5 5");
}

#[test]
fn a_wall_that_was_found_off_is_switched_off_last() {
    let mut harness = uneven("multivision", "dimming");
    for display in &mut harness.walls[0].borrow_mut().chain.displays {
        display.set("power", &Value::switch(false));
    }
    harness.run(LinkMessage::Disconnect(harness.link()));
    harness.run(C::ConnectAll);
    harness.run(C::PowerOn);
    harness.run(set("dimming", "5"));
    harness.run(C::PowerOff);
    harness.answer("Switch off");
    harness.settle();
    harness.put_back();
    assert_eq!(harness.held(0, "dimming"), "52 60 74");
    assert_eq!(harness.held(0, "power"), "off off off");
}

#[test]
fn a_kept_gap_that_could_not_be_read_is_not_taken_from_the_project() {
    let mut harness = uneven("sirius", "x-gap");
    harness.run(C::Align);
    harness.run(Align { x: 1, y: 0 });
    harness.run(Ending::Keep);
    harness.review_as_found();
    assert!(harness.question().unwrap().answers.is_empty());
}

#[test]
fn a_cancelled_apply_is_one_click_from_the_review() {
    let mut harness = uneven("multivision", "x-gap");
    harness.send(C::Apply);
    while harness.writes(0) < 8 {
        harness.pass(Duration::from_millis(5));
    }
    harness.run(Ending::GiveUp);
    let notice = harness.app.workspace.feedback.notice.as_ref().unwrap();
    assert_eq!(notice.way_back, Some(C::AsFound));
    harness.put_back();
    assert_eq!(harness.held(0, "x-gap"), "52 60 74");
}

#[test]
fn what_was_found_outlasts_a_lost_link_but_not_a_disconnect() {
    let mut harness = in_the_panel();
    harness.run(set("brightness", "47"));
    harness.walls[0].borrow_mut().unplug();
    harness.wait(2);
    harness.walls[0].borrow_mut().unplugged = false;
    harness.wait(20);
    harness.put_back();
    assert_eq!(harness.held(0, "brightness"), "52 60 74");
    harness.run(set("brightness", "47"));
    harness.run(LinkMessage::Disconnect(harness.link()));
    harness.run(C::ConnectAll);
    assert!(harness.app.allows(&C::AsFound.into()).is_err());
}

#[test]
fn what_a_recall_overwrote_goes_back_as_found() {
    let scenes = r#"])], scenes: [(name: "Talk", level: 30, set: {"input": "dp"})])"#;
    let file = ROW.replace("version: 1", "version: 2");
    let mut harness = Harness::open("multivision", &file.replace("])])", scenes));
    harness.run(C::SelectAll);
    harness.run(Message::InSight(Vec::new()));
    let found = [harness.held(0, "input"), harness.held(0, "dimming")];
    harness.run(harness.recall("Talk"));
    assert_eq!(harness.held(0, "dimming"), "30 30 30");
    harness.put_back();
    assert_eq!(
        [harness.held(0, "input"), harness.held(0, "dimming")],
        found
    );
}
