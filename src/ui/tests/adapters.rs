//! The right cable: links whose saved adapters are not the ones that are plugged in.

use super::driver::Driver;
use crate::app::{Leave, LinkMessage, Message};
use crate::link::{Adapter, Port};

fn send(window: &mut Driver, message: impl Into<Message>) {
    window.harness.state_mut().app.update(message.into());
    window.frames();
}

/// A project with a link for each port and serial number.
fn opened(links: &[(&str, &str)]) -> Driver {
    let link = |(via, serial): &(&str, &str)| {
        format!(
            r#"(via: "{via}", model: "sirius", displays: [(id: 1)],
                adapter: (vendor: 1, product: 2, serial: "{serial}"))"#
        )
    };
    let links: Vec<String> = links.iter().map(link).collect();
    let text = format!(
        "(version: 1, wall: (columns: 2, rows: 1), links: [{}])",
        links.join(",")
    );
    let mut window = Driver::start();
    let path = window.path("wall.ron");
    std::fs::write(&path, text).unwrap();
    send(&mut window, Leave::Open(path));
    window
}

/// Each link's port and serial number.
fn saved(window: &Driver) -> Vec<String> {
    let links = window.app().workspace.project().links.iter();
    links
        .map(|link| {
            let adapter = link.config.adapter.clone().unwrap();
            format!("{} {}", link.config.endpoint, adapter.serial.unwrap())
        })
        .collect()
}

#[test]
fn a_link_that_follows_its_adapter_to_anothers_name_changes_places_with_it() {
    let mut window = opened(&[("COM3", "TOP"), ("COM4", "LOW")]);
    let low = window.app().workspace.project().links[1].clone();
    let app = &mut window.harness.state_mut().app;
    crate::app::adapter_moved(&mut app.workspace, low.key, &"COM3".parse().unwrap());
    assert_eq!(saved(&window), ["COM4 TOP", "COM3 LOW"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_new_adapter_is_used_only_when_the_user_says_so() {
    use serialport::SerialPort as _;

    let (_ours, theirs) = serialport::TTYPort::pair().unwrap();
    let path = theirs.name().unwrap();
    let mut window = opened(&[(&path, "OLD")]);
    let link = window.app().workspace.project().links[0].clone();
    let trouble = link.config.port_trouble(&[port(&path, "NEW")]).unwrap();

    send(&mut window, LinkMessage::AskPort(link.key, trouble.clone()));
    assert!(window.shows("is not the adapter that this link was saved with"));
    window.click("Cancel");
    assert!(!window.app().workspace.site.engine.is_connected(link.key));
    assert_eq!(saved(&window), [format!("{path} OLD")]);

    send(&mut window, LinkMessage::AskPort(link.key, trouble));
    window.click("Use this adapter");
    window.wait("the link", |window| {
        window.app().workspace.site.engine.link_state(link.key)
            == Some(&crate::bus::LinkState::Open)
    });
    assert_eq!(saved(&window), [format!("{path} NEW")]);

    send(
        &mut window,
        LinkMessage::UsePort(link.key, port(&path, "ANY")),
    );
    assert!(window.notice().contains("connected already"));
    assert_eq!(saved(&window), [format!("{path} NEW")]);
}

#[test]
fn one_of_two_clones_opens_only_once_it_is_confirmed() {
    let window = opened(&[("COM3", "SAME"), ("COM4", "SAME")]);
    let links = &window.app().workspace.project().links;
    let low = links[1].config.among(links.iter().map(|link| &link.config));
    let listed = [port("COM3", "SAME")];
    let trouble = low.port_trouble(&listed).unwrap();
    assert_eq!(trouble.offer(), Some(&listed[0]));
    assert_eq!(low.confirmed_on(&listed[0]).port_trouble(&listed), None);
}

fn port(path: &str, serial: &str) -> Port {
    Port {
        path: path.into(),
        name: String::new(),
        adapter: Some(Adapter {
            vendor: 1,
            product: 2,
            serial: Some(serial.into()),
        }),
    }
}

#[test]
fn ports_that_are_not_found_are_asked_for_one_after_the_other() {
    let nowhere = tempfile::tempdir().unwrap();
    let path = |name| {
        let path = nowhere.path().join(name);
        path.to_string_lossy().replace('\\', "/")
    };
    let mut window = opened(&[(&path("one"), "TOP"), (&path("two"), "LOW")]);
    send(&mut window, LinkMessage::ConnectAll);
    for _ in 0..2 {
        window.wait("the form", |window| window.shows("Choose a port for"));
        assert!(window.shows("was not found"));
        window.click("Simulated");
        window.click("Connect");
    }
    let workspace = &window.app().workspace;
    let mut links = workspace.project().links.iter();
    assert!(links.all(|link| workspace.site.engine.is_connected(link.key)));
}
