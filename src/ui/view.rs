//! What every view is given: the app to read, and a way to send it messages.

use std::cell::RefCell;

use eframe::egui::{Button, PointerButton, Popup, Response, Ui};

use super::{shortcuts, widgets};
use crate::app::{App, Command, Message, Pick};
use crate::project::{DisplayKey, LinkKey, Project};

#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub(super) app: &'a App,
    outbox: &'a RefCell<Vec<Message>>,
}

impl<'a> View<'a> {
    pub(super) fn new(app: &'a App, outbox: &'a RefCell<Vec<Message>>) -> Self {
        Self { app, outbox }
    }

    pub(super) fn project(self) -> &'a Project {
        self.app.project()
    }

    /// The app gets it when the frame has been drawn.
    pub(super) fn send(self, message: impl Into<Message>) {
        self.outbox.borrow_mut().push(message.into());
    }

    /// For a typed value: the click that ended the typing may also have changed the selection.
    pub(super) fn send_first(self, message: impl Into<Message>) {
        self.outbox.borrow_mut().insert(0, message.into());
    }

    pub(super) fn on_click(self, response: &Response, message: impl Into<Message>) {
        if response.clicked() {
            // egui closes a menu on a click of the pointer, but not on Enter.
            if !response.clicked_by(PointerButton::Primary) {
                Popup::close_all(&response.ctx);
            }
            self.send(message);
        }
    }

    /// Adds `button`, which gives `command`, or says why it cannot.
    pub(super) fn command_as(self, ui: &mut Ui, command: Command, button: Button<'_>) -> Response {
        let response = widgets::allowed(ui, self.app.allows(command), button);
        self.on_click(&response, command);
        response
    }

    pub(super) fn button(self, ui: &mut Ui, command: Command) -> Response {
        self.command_as(ui, command, Button::new(command.label()))
    }

    pub(super) fn menu_items(self, ui: &mut Ui, commands: &[Command]) {
        for &command in commands {
            let keys = shortcuts::of(command)
                .map(|keys| ui.format_shortcut(&keys))
                .unwrap_or_default();
            let button = Button::new(command.label()).shortcut_text(keys);
            if self
                .command_as(ui, command, button)
                .accessible_name(command.label())
                .clicked()
            {
                ui.close();
            }
        }
    }

    /// A letter for the link, where there are several.
    pub(super) fn link_tag(self, link: LinkKey) -> String {
        let links = &self.project().links;
        let Some(at) = links
            .iter()
            .position(|other| other.key == link)
            .filter(|_| links.len() > 1)
        else {
            return String::new();
        };
        let letters = [(at / 26).checked_sub(1), Some(at)];
        letters
            .into_iter()
            .flatten()
            .map(|at| char::from(b'A' + (at % 26) as u8))
            .collect()
    }

    /// The shortest name of a display: `7`, or `B7` on the second of several links.
    pub(super) fn tag(self, key: DisplayKey) -> String {
        format!("{}{}", self.link_tag(key.link), key.id)
    }
}

/// What a click does to the selection, by the keys that are held.
pub(super) fn pick(ui: &Ui) -> Pick {
    match ui.input(|input| input.modifiers) {
        keys if keys.shift => Pick::Extend,
        keys if keys.command => Pick::Toggle,
        _ => Pick::Only,
    }
}
