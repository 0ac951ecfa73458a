//! What every view is given: the app to read, and a way to send it messages.

use std::cell::RefCell;

use eframe::egui::{Button, PointerButton, Popup, Response, Ui};

use super::{shortcuts, widgets};
use crate::app::activity::{Aligning, Mapping};
use crate::app::{App, Command, Computer, Design, GuideStep, Message, Permit, Pick, Workspace};
use crate::engine::Engine;
use crate::project::{DisplayKey, LinkKey, Project, WallKey, WallRef};
use crate::site::LiveWall;
use crate::wall::Area;

/// What a click on the wall means.
#[derive(Clone, Copy)]
pub(super) enum Mode<'a> {
    Design,
    Map(&'a Mapping),
    Align(&'a Aligning),
}

#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub(super) app: &'a App,
    pub(super) workspace: &'a Workspace,
    pub(super) engine: &'a Engine,
    /// The activity's draft, or else the document.
    pub(super) design: &'a Design,
    /// The wall on show.
    pub(super) live: LiveWall<'a>,
    pub(super) computer: &'a Computer,
    outbox: &'a RefCell<Vec<Message>>,
}

impl<'a> View<'a> {
    pub(super) fn new(app: &'a App, outbox: &'a RefCell<Vec<Message>>) -> Self {
        Self {
            app,
            workspace: &app.workspace,
            engine: &app.workspace.site.engine,
            design: app.design(),
            live: app.live_wall(),
            computer: &app.computer,
            outbox,
        }
    }

    pub(super) fn project(self) -> &'a Project {
        &self.design.project
    }

    /// The wall on show.
    pub(super) fn wall(self) -> WallRef<'a> {
        self.design.wall()
    }

    /// `None` while the overview is on show.
    pub(super) fn wall_on_show(self) -> Option<WallKey> {
        (!self.workspace.document.shows_overview()).then(|| self.wall().key)
    }

    /// Any wall, beside what is known. Only the one on show can be a draft.
    pub(super) fn live_of(self, wall: WallRef<'a>) -> LiveWall<'a> {
        let saved = || self.workspace.site.wall(wall.key);
        let other = (wall.key != self.wall().key).then(saved).flatten();
        other.unwrap_or(self.live)
    }

    pub(super) fn mode(self) -> Mode<'a> {
        let aligning = self.app.activity::<Aligning>();
        let nudging = aligning.filter(|it| it.gap().is_some()).map(Mode::Align);
        let mapping = self.app.activity().map(Mode::Map);
        mapping.or(nudging).unwrap_or(Mode::Design)
    }

    /// The wall is being mapped or planned in the guide, so it is no news that the displays differ.
    pub(super) fn is_drafting(self) -> bool {
        let planning = GuideStep::Size..=GuideStep::Gaps;
        matches!(self.mode(), Mode::Map(_))
            || self
                .workspace
                .guide
                .step
                .is_some_and(|step| planning.contains(&step))
    }

    pub(super) fn selected_area(self) -> Option<Area> {
        self.workspace.selection.area(self.wall())
    }

    pub(super) fn allows(self, message: impl Into<Message>) -> Permit {
        self.app.allows(&message.into())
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

    /// Adds `button`, which sends `message`, or says why the gate would refuse that.
    pub(super) fn offer(
        self,
        ui: &mut Ui,
        button: Button<'_>,
        message: impl Into<Message>,
    ) -> Response {
        let message = message.into();
        let response = widgets::allowed(ui, self.app.allows(&message), button);
        self.on_click(&response, message);
        response
    }

    /// [`Self::offer`] with a plain button.
    pub(super) fn item(self, ui: &mut Ui, label: &str, message: impl Into<Message>) -> Response {
        self.offer(ui, Button::new(label), message)
    }

    /// [`Self::offer`] with an icon, which `label` explains.
    pub(super) fn icon(self, ui: &mut Ui, icon: &str, label: &str, message: impl Into<Message>) {
        let message = message.into();
        let button = widgets::icon_button(ui, icon, label, self.app.allows(&message));
        self.on_click(&button, message);
    }

    pub(super) fn command_as(self, ui: &mut Ui, command: Command, button: Button<'_>) -> Response {
        self.offer(ui, button, command)
    }

    /// A command's label, with the name of the step for Undo and Redo, and what Apply will do.
    pub(super) fn label(self, command: Command) -> String {
        let document = &self.workspace.document;
        let step = match command {
            Command::ApplyNeeded => return super::designer::apply_label(self),
            Command::Undo if self.app.current().is_none() => document.undo_name(),
            Command::Redo if self.app.current().is_none() => document.redo_name(),
            _ => None,
        };
        match step {
            Some(step) => format!("{}: {step}", command.label()),
            None => command.label().into(),
        }
    }

    pub(super) fn button(self, ui: &mut Ui, command: Command) -> Response {
        self.command_as(ui, command, Button::new(command.label()))
    }

    pub(super) fn menu_items(self, ui: &mut Ui, commands: &[Command]) {
        for &command in commands {
            let keys = shortcuts::of(command)
                .map(|keys| ui.format_shortcut(&keys))
                .unwrap_or_default();
            let button = Button::new(self.label(command)).shortcut_text(keys);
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
        let at = links.iter().position(|other| other.key == link);
        let (Some(at), 2..) = (at, links.len()) else {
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
