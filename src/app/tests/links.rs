//! Links: their names, those with no port, swapped ports, and what the scenes lose with a model.

use super::harness::{Harness, endpoint};
use crate::app::activity::{Align, Ending, Start};
use crate::app::{Command, Dialog, Edit, FormUse, LinkForm, LinkMessage, Medium, Message};
use crate::link::{Adapter, Endpoint, Port};
use crate::project::Link;

const TWO: &str = r#"(version: 2, wall: (columns: 1, rows: 2), links: [
    (name: "Top", via: A, displays: [(id: 1, cell: (1, 1))]),
    (name: "Low", via: B, displays: [(id: 1, cell: (1, 2))])])"#;
const PORTLESS: &str = r#"(version: 2, wall: (columns: 3, rows: 1), links: [
    (name: "Top", model: "multivision", displays: [(id: 1)]),
    (model: "multivision", displays: [(id: 1)]),
    (name: "Low", model: "multivision", displays: [(id: 1)])])"#;

impl Harness {
    fn link_at(&self, at: usize) -> &Link {
        &self.app.workspace.project().links[at]
    }

    fn endpoints(&self) -> Vec<Endpoint> {
        let links = self.app.workspace.project().links.iter();
        links.map(|link| link.config.endpoint.clone()).collect()
    }

    fn connections(&self) -> Vec<bool> {
        let workspace = &self.app.workspace;
        let links = workspace.project().links.iter();
        links
            .map(|it| workspace.site.engine.is_connected(it.key))
            .collect()
    }

    fn shown_form(&self) -> Option<LinkForm> {
        match &self.app.workspace.feedback.dialogs.shown {
            Some(Dialog::Link(form)) => Some(form.clone()),
            _ => None,
        }
    }

    /// The label of the link whose port is being asked for.
    fn asked_link(&self) -> Option<String> {
        let FormUse::Connect { link, .. } = self.shown_form()?.purpose else {
            return None;
        };
        Some(self.app.workspace.project().link(link)?.label())
    }

    /// The form on show, with the address of `wall` typed in.
    fn filled(&self, wall: usize) -> LinkForm {
        LinkForm {
            medium: Medium::Gateway,
            host: endpoint(wall).to_string(),
            ..self.shown_form().unwrap()
        }
    }
}

#[test]
fn renaming_is_one_named_step_and_keeps_the_connection() {
    let mut harness = Harness::open("multivision", TWO);
    harness.run(Command::Apply);
    let is_known = |harness: &Harness| {
        let live = &harness.app.workspace.site.engine.live;
        live.confirmed(harness.key(1), "y-max").is_some()
    };
    let mut form = harness.form(harness.link(), 0);
    form.name = " Rack ".into();
    harness.send(LinkMessage::Submit(form.clone()));
    assert_eq!(harness.link_at(0).label(), "Rack");
    let step = harness.app.workspace.document.undo_name();
    assert_eq!(step, Some("Rename the link Top"));
    assert!(is_known(&harness));

    form.name = "low".into();
    harness.send(LinkMessage::Submit(form));
    let error = harness.shown_form().unwrap().error.unwrap();
    assert_eq!(error, "Two links are called \"Low\". Rename one.");
    harness.send(Command::Undo);
    assert_eq!(harness.link_at(0).label(), "Top");
    assert!(is_known(&harness));
}

#[test]
fn each_link_with_no_port_is_asked_for_in_turn() {
    let mut harness = Harness::open("multivision", PORTLESS);
    harness.send(Command::ConnectAll);
    harness.send(LinkMessage::Submit(harness.shown_form().unwrap()));
    assert_eq!(harness.asked_link().unwrap(), "Top");
    let error = harness.shown_form().unwrap().error.unwrap();
    assert!(error.starts_with("Choose a port"), "{error}");

    harness.run(LinkMessage::Submit(harness.filled(0)));
    assert_eq!(harness.asked_link().unwrap(), "Link 2");
    harness.run(Message::Dialog(None));
    assert_eq!(harness.asked_link().unwrap(), "Low");
    harness.run(LinkMessage::Submit(harness.filled(1)));
    assert_eq!(harness.asked_link(), None);
    assert_eq!(harness.connections(), [true, false, true]);

    harness.run(Command::Undo);
    assert_eq!(harness.connections(), [true, false, false]);
    assert_eq!(harness.asked_link(), None);
}

#[test]
fn a_scan_asks_for_the_port_and_then_runs() {
    let mut harness = Harness::open("multivision", PORTLESS);
    for _ in 0..3 {
        harness.run(Message::Dialog(None));
    }
    harness.run(Start::scan(harness.link()));
    assert_eq!(harness.asked_link().unwrap(), "Top");
    harness.run(LinkMessage::Submit(harness.filled(2)));
    assert_eq!(harness.link_at(0).displays.len(), 3);
}

#[test]
fn a_link_that_gives_its_port_to_one_with_none_is_asked_for_another() {
    let file = TWO.replace("via: A", r#"model: "multivision""#);
    let mut harness = Harness::open("multivision", &file);
    harness.run(LinkMessage::SwapPorts(harness.filled(1)));
    assert_eq!(harness.endpoints(), [endpoint(1), Endpoint::Unset]);
    assert_eq!(harness.connections(), [true, false]);
    assert_eq!(harness.asked_link().unwrap(), "Low");
}

#[test]
fn ports_are_swapped_only_on_request_and_in_one_step() {
    let mut harness = Harness::open("multivision", TWO);
    let form = harness.form(harness.link(), 1);
    harness.run(LinkMessage::Submit(form.clone()));
    let error = harness.shown_form().unwrap().error.unwrap();
    assert!(error.contains("Swap the ports"), "{error}");
    assert_eq!(harness.endpoints(), [endpoint(0), endpoint(1)]);

    harness.run(LinkMessage::SwapPorts(form));
    let step = harness.app.workspace.document.undo_name();
    assert_eq!(step, Some("Swap the ports of Top and Low"));
    harness.run(Command::Apply);
    let rows = |harness: &Harness| [0, 1].map(|wall| harness.held(wall, "y-position"));
    assert_eq!(rows(&harness), ["2 1 1", "1 1 1"]);

    harness.run(Command::Undo);
    harness.run(Command::Apply);
    assert_eq!(rows(&harness), ["1 1 1", "2 1 1"]);
}

#[test]
fn what_is_owed_to_one_cable_does_not_follow_its_link_through_a_swap() {
    let mut harness = Harness::open("multivision", TWO);
    harness.set(0, 0, "x-gap", 20);
    harness.set(1, 0, "x-gap", 40);
    harness.run(Command::Align);
    harness.run(Align { x: 1, y: 0 });
    harness.walls[0].borrow_mut().chain.displays[0]
        .ailments
        .dead = true;
    harness.run(Ending::GiveUp);
    harness.run(LinkMessage::SwapPorts(harness.form(harness.link(), 1)));
    harness.walls[0].borrow_mut().chain.displays[0]
        .ailments
        .dead = false;
    harness.run(LinkMessage::RetryOwed);
    assert_eq!(harness.endpoints(), [endpoint(1), endpoint(0)]);
    assert!(harness.held(1, "x-gap").starts_with("40 "));

    harness.run(Command::Undo);
    harness.wait(30);
    assert!(harness.held(0, "x-gap").starts_with("20 "));
}

#[test]
fn adapters_go_with_their_ports_unless_only_the_names_have_changed_places() {
    let adapter = |serial: &str| {
        Some(Adapter {
            vendor: 1,
            product: 2,
            serial: Some(serial.into()),
        })
    };
    for (at_com4, top, low) in [
        (None, "LOW", "TOP"),
        (Some("LOW"), "LOW", "TOP"),
        (Some("NEW"), "NEW", "TOP"),
        (Some("TOP"), "TOP", "LOW"),
    ] {
        let mut harness = Harness::open("multivision", TWO);
        for (at, port, serial) in [(0, "COM3", "TOP"), (1, "COM4", "LOW")] {
            let mut link = harness.link_at(at).clone();
            link.config.endpoint = port.parse().unwrap();
            link.config.adapter = adapter(serial);
            harness.run(LinkMessage::Disconnect(link.key));
            harness.run(Edit::SetLink(link.key, link.config));
        }
        let listed = at_com4.map(|serial| Port {
            path: "COM4".into(),
            name: String::new(),
            adapter: adapter(serial),
        });
        harness.send(LinkMessage::Ports(listed.into_iter().collect()));
        let mut form = LinkForm::of(&harness.app.workspace, harness.link_at(0));
        form.path = "com4".into();
        harness.run(LinkMessage::SwapPorts(form));
        for (at, port, serial) in [(0, "COM4", top), (1, "COM3", low)] {
            let config = &harness.link_at(at).config;
            assert_eq!(config.endpoint.to_string(), port);
            assert_eq!(config.adapter, adapter(serial), "{at_com4:?}");
        }
    }
}

#[test]
fn what_the_scenes_lose_with_a_model_is_listed() {
    let file = r#"(version: 2, wall: (columns: 2, rows: 1),
        links: [(via: A, displays: [(id: 1)]), (model: "model-a", displays: [(id: 1)])],
        scenes: [(name: "Quiet", set: {"volume": "5", "power": "on"})])"#;
    let mut harness = Harness::open("multivision", file);
    harness.run(Message::Dialog(None));
    let link = harness.link_at(1).clone();
    let mut form = LinkForm::of(&harness.app.workspace, &link);
    form.model = Some(harness.link_at(0).config.model.clone());
    let removal = Edit::RemoveLink(link.key);
    for message in [Message::from(LinkMessage::Submit(form)), removal.into()] {
        harness.run(message);
        let rows = &harness.question().unwrap().rows;
        assert_eq!(rows, &[(String::new(), "volume 5 in \"Quiet\"".into())]);
        harness.run(Message::Dialog(None));
        harness.run(Command::Undo);
        assert_eq!(harness.app.workspace.wall().scenes[0].set.len(), 2);
    }
}

fn aside(harness: &Harness) -> Option<(String, &'static str, Message)> {
    let notice = harness.app.workspace.feedback.aside.clone()?;
    let (label, message) = notice.action?;
    Some((notice.text, label, *message))
}

#[test]
fn connecting_to_silence_offers_detection_until_a_display_answers() {
    let mut harness = Harness::row();
    harness.walls[0].borrow_mut().chain.reach = 0..0;
    harness.run(Command::Apply);
    assert!(
        aside(&harness).is_none(),
        "they have answered on this connection"
    );
    harness.run(LinkMessage::Disconnect(harness.link()));
    harness.send(Command::ConnectAll);
    harness.wait(6);
    let (text, label, detect) = aside(&harness).unwrap();
    assert!(text.contains("has answered as multivision"), "{text}");
    assert_eq!(label, "Detect the model");
    harness.walls[0].borrow_mut().chain = crate::bus::rig::Rig::new("sirius", "1-3", &[]).chain;
    harness.run(LinkMessage::Disconnect(harness.link()));
    assert!(aside(&harness).is_none());
    harness.send(Command::ConnectAll);
    harness.wait(6);
    assert!(aside(&harness).is_some());
    harness.run(detect);
    assert_eq!(harness.link_at(0).config.model.name, "sirius");
    assert!(aside(&harness).is_none());
}

#[test]
fn the_time_out_that_slow_displays_need_can_be_kept() {
    let mut harness = Harness::row();
    harness.walls[0]
        .borrow_mut()
        .chain
        .inflict("slow=700".parse().unwrap());
    harness.run(Command::Apply);
    let (text, label, keep) = aside(&harness).unwrap();
    assert!(text.contains("slow") && text.contains("1100 ms"), "{text}");
    assert_eq!(label, "Keep in the project");
    harness.run(keep);
    assert_eq!(harness.link_at(0).config.timeout.as_millis(), 1100);
}
