//! Links: their names, those with no port, swapped ports, and what the scenes lose with a model.

use super::site::{Site, endpoint};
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

impl Site {
    fn link_at(&self, at: usize) -> &Link {
        &self.app.desk.project().links[at]
    }

    fn endpoints(&self) -> Vec<Endpoint> {
        let links = self.app.desk.project().links.iter();
        links.map(|link| link.config.endpoint.clone()).collect()
    }

    fn connections(&self) -> Vec<bool> {
        let desk = &self.app.desk;
        let links = desk.project().links.iter();
        links.map(|it| desk.engine.is_connected(it.key)).collect()
    }

    fn shown_form(&self) -> Option<LinkForm> {
        match &self.app.desk.dialogs.shown {
            Some(Dialog::Link(form)) => Some(form.clone()),
            _ => None,
        }
    }

    /// The label of the link whose port is being asked for.
    fn asked_link(&self) -> Option<String> {
        let FormUse::Connect { link, .. } = self.shown_form()?.purpose else {
            return None;
        };
        Some(self.app.desk.project().link(link)?.label())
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
    let mut site = Site::open("multivision", TWO);
    site.run(Command::Apply);
    let is_known = |site: &Site| {
        let live = &site.app.desk.engine.live;
        live.confirmed(site.key(1), "y-max").is_some()
    };
    let mut form = site.form(site.link(), 0);
    form.name = " Rack ".into();
    site.send(LinkMessage::Submit(form.clone()));
    assert_eq!(site.link_at(0).label(), "Rack");
    let step = site.app.desk.document.undo_name();
    assert_eq!(step, Some("Rename the link Top"));
    assert!(is_known(&site));

    form.name = "low".into();
    site.send(LinkMessage::Submit(form));
    let error = site.shown_form().unwrap().error.unwrap();
    assert_eq!(error, "Two links are called \"Low\". Rename one.");
    site.send(Command::Undo);
    assert_eq!(site.link_at(0).label(), "Top");
    assert!(is_known(&site));
}

#[test]
fn each_link_with_no_port_is_asked_for_in_turn() {
    let mut site = Site::open("multivision", PORTLESS);
    site.send(Command::ConnectAll);
    site.send(LinkMessage::Submit(site.shown_form().unwrap()));
    assert_eq!(site.asked_link().unwrap(), "Top");
    let error = site.shown_form().unwrap().error.unwrap();
    assert!(error.starts_with("Choose a port"), "{error}");

    site.run(LinkMessage::Submit(site.filled(0)));
    assert_eq!(site.asked_link().unwrap(), "Link 2");
    site.run(Message::Dialog(None));
    assert_eq!(site.asked_link().unwrap(), "Low");
    site.run(LinkMessage::Submit(site.filled(1)));
    assert_eq!(site.asked_link(), None);
    assert_eq!(site.connections(), [true, false, true]);

    site.run(Command::Undo);
    assert_eq!(site.connections(), [true, false, false]);
    assert_eq!(site.asked_link(), None);
}

#[test]
fn a_scan_asks_for_the_port_and_then_runs() {
    let mut site = Site::open("multivision", PORTLESS);
    for _ in 0..3 {
        site.run(Message::Dialog(None));
    }
    site.run(Start::scan(site.link()));
    assert_eq!(site.asked_link().unwrap(), "Top");
    site.run(LinkMessage::Submit(site.filled(2)));
    assert_eq!(site.link_at(0).displays.len(), 3);
}

#[test]
fn a_link_that_gives_its_port_to_one_with_none_is_asked_for_another() {
    let file = TWO.replace("via: A", r#"model: "multivision""#);
    let mut site = Site::open("multivision", &file);
    site.run(LinkMessage::SwapPorts(site.filled(1)));
    assert_eq!(site.endpoints(), [endpoint(1), Endpoint::Unset]);
    assert_eq!(site.connections(), [true, false]);
    assert_eq!(site.asked_link().unwrap(), "Low");
}

#[test]
fn ports_are_swapped_only_on_request_and_in_one_step() {
    let mut site = Site::open("multivision", TWO);
    let form = site.form(site.link(), 1);
    site.run(LinkMessage::Submit(form.clone()));
    let error = site.shown_form().unwrap().error.unwrap();
    assert!(error.contains("Swap the ports"), "{error}");
    assert_eq!(site.endpoints(), [endpoint(0), endpoint(1)]);

    site.run(LinkMessage::SwapPorts(form));
    let step = site.app.desk.document.undo_name();
    assert_eq!(step, Some("Swap the ports of Top and Low"));
    site.run(Command::Apply);
    let rows = |site: &Site| [0, 1].map(|wall| site.held(wall, "y-position"));
    assert_eq!(rows(&site), ["2 1 1", "1 1 1"]);

    site.run(Command::Undo);
    site.run(Command::Apply);
    assert_eq!(rows(&site), ["1 1 1", "2 1 1"]);
}

#[test]
fn what_is_owed_to_one_cable_does_not_follow_its_link_through_a_swap() {
    let mut site = Site::open("multivision", TWO);
    site.set(0, 0, "x-gap", 20);
    site.set(1, 0, "x-gap", 40);
    site.run(Command::Align);
    site.run(Align { x: 1, y: 0 });
    site.walls[0].borrow_mut().chain.displays[0].ailments.dead = true;
    site.run(Ending::GiveUp);
    site.run(LinkMessage::SwapPorts(site.form(site.link(), 1)));
    site.walls[0].borrow_mut().chain.displays[0].ailments.dead = false;
    site.run(LinkMessage::RetryOwed);
    assert_eq!(site.endpoints(), [endpoint(1), endpoint(0)]);
    assert!(site.held(1, "x-gap").starts_with("40 "));

    site.run(Command::Undo);
    site.wait(30);
    assert!(site.held(0, "x-gap").starts_with("20 "));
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
        let mut site = Site::open("multivision", TWO);
        for (at, port, serial) in [(0, "COM3", "TOP"), (1, "COM4", "LOW")] {
            let mut link = site.link_at(at).clone();
            link.config.endpoint = port.parse().unwrap();
            link.config.adapter = adapter(serial);
            site.run(LinkMessage::Disconnect(link.key));
            site.run(Edit::SetLink(link.key, link.config));
        }
        let listed = at_com4.map(|serial| Port {
            path: "COM4".into(),
            name: String::new(),
            adapter: adapter(serial),
        });
        site.send(LinkMessage::Ports(listed.into_iter().collect()));
        let mut form = LinkForm::of(&site.app.desk, site.link_at(0));
        form.path = "com4".into();
        site.run(LinkMessage::SwapPorts(form));
        for (at, port, serial) in [(0, "COM4", top), (1, "COM3", low)] {
            let config = &site.link_at(at).config;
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
    let mut site = Site::open("multivision", file);
    site.run(Message::Dialog(None));
    let link = site.link_at(1).clone();
    let mut form = LinkForm::of(&site.app.desk, &link);
    form.model = Some(site.link_at(0).config.model.clone());
    let removal = Edit::RemoveLink(link.key);
    for message in [Message::from(LinkMessage::Submit(form)), removal.into()] {
        site.run(message);
        let rows = &site.question().unwrap().rows;
        assert_eq!(rows, &[(String::new(), "volume 5 in \"Quiet\"".into())]);
        site.run(Message::Dialog(None));
        site.run(Command::Undo);
        assert_eq!(site.app.desk.project().scenes[0].set.len(), 2);
    }
}
