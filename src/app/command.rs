//! The commands that menus, shortcuts and buttons share, and why each may be unavailable.

use super::apply::Scope;
use super::{
    Align, App, Assign, Dialog, Edit, FileMessage, Leave, Level, LinkForm, Map, Message, Mode,
    PathUse, Purpose, Select, Service,
};
use crate::model::{Group, Role};
use crate::project::{Display, Link, LinkKey};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    New,
    Open,
    Save,
    SaveAs,
    Details,
    Quit,
    Undo,
    Redo,
    SelectAll,
    AddLink,
    ConnectAll,
    SetUp,
    Apply,
    ApplyChanges,
    RetryFailed,
    Join,
    Split,
    Identify,
    MapBySight,
    ReadLayout,
    Align,
    Patterns,
    PowerOn,
    PowerOff,
    PollNow,
    BackUp,
    Compare,
    Restore,
    RestorePrevious,
    Replace,
    CopySettings,
    AssignIds,
    ReportHtml,
    ReportCsv,
    Shortcuts,
    Troubleshooting,
    About,
}

impl From<Command> for Message {
    fn from(command: Command) -> Self {
        Self::Command(command)
    }
}

impl Command {
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::New => "New",
            Self::Open => "Open…",
            Self::Save => "Save",
            Self::SaveAs => "Save as…",
            Self::Details => "Name and site notes…",
            Self::Quit => "Quit",
            Self::Undo => "Undo",
            Self::Redo => "Redo",
            Self::SelectAll => "Select all",
            Self::AddLink => "Add a link…",
            Self::ConnectAll => "Connect all links",
            Self::SetUp => "Set up a wall…",
            Self::Apply => "Apply",
            Self::ApplyChanges => "Apply changes",
            Self::RetryFailed => "Retry failed",
            Self::Join => "Join into one picture",
            Self::Split => "Split into single displays",
            Self::Identify => "Identify",
            Self::MapBySight => "Map by sight",
            Self::ReadLayout => "Read layout from displays",
            Self::Align => "Align gaps live",
            Self::Patterns => "Test patterns…",
            Self::PowerOn => "Wall on",
            Self::PowerOff => "Wall off",
            Self::PollNow => "Read now",
            Self::BackUp => "Back up",
            Self::Compare => "Compare",
            Self::Restore => "Restore…",
            Self::RestorePrevious => "Restore the previous backup…",
            Self::Replace => "Replace display…",
            Self::CopySettings => "Copy settings…",
            Self::AssignIds => "Assign IDs…",
            Self::ReportHtml => "Report as HTML…",
            Self::ReportCsv => "Report as CSV…",
            Self::Shortcuts => "Shortcuts",
            Self::Troubleshooting => "Troubleshooting",
            Self::About => "About",
        }
    }
}

fn need(holds: bool, otherwise: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(otherwise) }
}

fn reports_its_place(link: &Link) -> bool {
    [Role::XPosition, Role::Sequence]
        .iter()
        .any(|role| link.config.model.readable(*role).is_some())
}

impl App {
    fn connected_link(&self) -> Option<LinkKey> {
        let selected = self.selection.anchor().map(|key| key.link);
        selected
            .into_iter()
            .chain(self.project().links.iter().map(|link| link.key))
            .find(|link| self.is_connected(*link))
    }

    fn need_rest(&self) -> Result<(), &'static str> {
        need(self.long_task().is_none(), "Other work is running.")?;
        need(
            matches!(self.mode, Mode::Design),
            "Finish mapping or aligning first.",
        )
    }

    fn need_online(&self) -> Result<(), &'static str> {
        need(
            self.project().displays().next().is_some(),
            "Add displays to a link first.",
        )?;
        need(self.connected_link().is_some(), "Connect a link first.")?;
        self.need_rest()
    }

    fn need_selected(&self) -> Result<(), &'static str> {
        let selected = &self.selection.displays;
        need(!selected.is_empty(), "Select displays first.")?;
        need(
            selected.iter().all(|key| self.is_connected(key.link)),
            "Connect the link of the selected displays first.",
        )?;
        self.need_rest()
    }

    fn need_steps(&self, scope: Scope, otherwise: &'static str) -> Result<(), &'static str> {
        self.need_online()?;
        need(
            self.document.plan.blocker().is_none(),
            "The layout cannot be sent as it is: see above the wall.",
        )?;
        need(self.steps_in(scope).next().is_some(), otherwise)
    }

    /// The error says why `command` cannot be given now.
    pub(crate) fn allows(&self, command: Command) -> Result<(), &'static str> {
        use Command as C;
        let project = self.project();
        let online = || self.need_online();
        let selected = || self.need_selected();
        let one = || {
            need(self.selection.only().is_some(), "Select one display first.")
                .and_then(|()| selected())
        };
        let any_selected = |has: fn(&Display) -> bool| {
            self.selection
                .displays
                .iter()
                .any(|key| project.display(*key).is_some_and(has))
        };

        match command {
            C::New
            | C::Open
            | C::Quit
            | C::AddLink
            | C::SetUp
            | C::Shortcuts
            | C::Troubleshooting
            | C::About => Ok(()),
            _ if !self.has_project => Err("Open or start a project first."),
            C::Save | C::SaveAs | C::Details | C::SelectAll | C::Patterns => Ok(()),
            C::Undo => need(self.document.can_undo(), "There is nothing to undo."),
            C::Redo => need(self.document.can_redo(), "There is nothing to redo."),
            C::ConnectAll => need(
                project
                    .links
                    .iter()
                    .any(|link| !self.is_connected(link.key)),
                "Every link is connected.",
            ),
            C::Apply => self.need_steps(
                Scope::All,
                "This layout has nothing to send. Place displays that have wall commands.",
            ),
            C::ApplyChanges => {
                self.need_steps(Scope::Changes, "The displays have confirmed every value.")
            }
            C::RetryFailed => self.need_steps(Scope::Failed, "Nothing has failed."),
            C::Join => need(
                self.selected_area()
                    .is_some_and(|area| area.size.count() > 1),
                "Select a rectangle of cells: click one corner, and Shift-click the other.",
            ),
            C::Split => need(
                self.selected_area().is_some(),
                "Select a rectangle of cells first.",
            ),
            C::Identify => one().and_then(|()| {
                need(
                    self.selection
                        .only()
                        .and_then(|key| self.model_of(key))
                        .is_some_and(|model| !model.identify.is_empty()),
                    "This model has no way to stand out.",
                )
            }),
            C::Replace => one(),
            C::ReadLayout => online().and_then(|()| {
                need(
                    project.links.iter().any(reports_its_place),
                    "This model does not report its place in a wall.",
                )
            }),
            C::Align => online().and_then(|()| {
                need(
                    self.gap_steps().next().is_some(),
                    "Place displays that have gap commands first.",
                )
            }),
            C::MapBySight | C::PowerOn | C::PowerOff | C::PollNow | C::BackUp | C::Compare => {
                online()
            }
            C::Restore => selected().and_then(|()| {
                need(
                    any_selected(|display| display.backup.is_some()),
                    "The selected displays have no backup.",
                )
            }),
            C::RestorePrevious => selected().and_then(|()| {
                need(
                    any_selected(|display| display.previous_backup.is_some()),
                    "The selected displays have no previous backup.",
                )
            }),
            C::CopySettings => need(
                self.selection.displays.len() > 1,
                "Select the display to copy from, and those to copy to.",
            )
            .and_then(|()| selected()),
            C::AssignIds => need(self.connected_link().is_some(), "Connect a link first.")
                .and_then(|()| self.need_rest()),
            C::ReportHtml | C::ReportCsv => self.need_rest(),
        }
    }

    pub(super) fn command(&mut self, command: Command) {
        use Command as C;
        if let Err(reason) = self.allows(command) {
            return self.tell(Level::Info, reason);
        }
        let project = self.project();
        let next: Option<Message> = match command {
            C::New => Some(FileMessage::Leave(Leave::New).into()),
            C::Quit => Some(FileMessage::Leave(Leave::Quit).into()),
            C::SetUp => Some(FileMessage::Leave(Leave::SetUp { rehearsal: false }).into()),
            C::Open => Some(FileMessage::Pick(PathUse::Open).into()),
            C::Save => Some(FileMessage::Save { then: None }.into()),
            C::SaveAs => Some(FileMessage::Pick(PathUse::Save { then: None }).into()),
            C::ReportHtml => Some(FileMessage::Pick(PathUse::Report { ending: "html" }).into()),
            C::ReportCsv => Some(FileMessage::Pick(PathUse::Report { ending: "csv" }).into()),
            C::Details => Some(
                Dialog::Details {
                    name: project.name.clone(),
                    notes: project.notes.clone(),
                }
                .into(),
            ),
            C::AddLink => Some(Dialog::Link(LinkForm::new(self, true)).into()),
            C::Patterns => Some(Dialog::Patterns.into()),
            C::Shortcuts => Some(Dialog::Shortcuts.into()),
            C::Troubleshooting => Some(Dialog::Troubleshooting.into()),
            C::About => Some(Dialog::About.into()),
            C::CopySettings => self.selection.anchor().map(|from| {
                Dialog::CopySettings {
                    from,
                    groups: [Group::Picture, Group::Colour].into(),
                }
                .into()
            }),
            C::SelectAll => Some(Select::All.into()),
            C::Join => self.selected_area().map(|area| Edit::Join(area).into()),
            C::Split => self.selected_area().map(|area| Edit::Split(area).into()),
            C::MapBySight => Some(Map::Start.into()),
            C::Align => Some(Align::Start.into()),
            C::AssignIds => self.connected_link().map(|link| Assign::Open(link).into()),
            C::Replace => self.selection.only().map(|key| Assign::Replace(key).into()),
            C::Restore | C::RestorePrevious => Some(
                Service::PlanRestore {
                    keys: self.selection.keys(),
                    previous: command == C::RestorePrevious,
                }
                .into(),
            ),
            _ => return self.act_on(command),
        };
        if let Some(message) = next {
            self.update(message);
        }
    }

    /// The commands that are no other message in disguise.
    fn act_on(&mut self, command: Command) {
        match command {
            Command::Undo if matches!(self.mode, Mode::Map(_)) => self.map(Map::Back),
            Command::Undo | Command::Redo => {
                self.map(Map::Stop);
                if command == Command::Undo {
                    self.document.undo();
                } else {
                    self.document.redo();
                }
                self.follow_project();
            }
            Command::ConnectAll => {
                let links: Vec<LinkKey> = self
                    .project()
                    .links
                    .iter()
                    .map(|link| link.key)
                    .filter(|link| !self.is_connected(*link))
                    .collect();
                self.notice = None;
                for link in links {
                    self.connect(link);
                }
            }
            Command::Apply => self.apply(Scope::All),
            Command::ApplyChanges => self.apply(Scope::Changes),
            Command::RetryFailed => self.apply(Scope::Failed),
            Command::Identify => {
                if let Some(key) = self.selection.only() {
                    self.identify(key);
                }
            }
            Command::ReadLayout => self.read_layout(),
            Command::PowerOn | Command::PowerOff => self.power(command == Command::PowerOn),
            Command::PollNow => self.poll_now(),
            Command::BackUp => self.read_everything(Purpose::Backup),
            Command::Compare => self.read_everything(Purpose::Compare),
            _ => {}
        }
    }
}
