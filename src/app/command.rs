//! The commands that menus, shortcuts and buttons share. Each stands for a message.

use super::activity::matching::Whom;
use super::activity::{Map, Mapping, Scope, Start};
use super::gate::need;
use super::{
    Against, App, Desk, Dialog, Edit, FileMessage, Leave, LinkForm, LinkMessage, Message, Operate,
    PathUse, Review, Select,
};
use crate::engine::restore::Which;
use crate::model::Group;
use crate::project::naming::Naming;
use crate::project::{DisplayKey, LinkKey, View};

/// The message, or the reason why there is none just now.
type Meaning<T = Message> = Result<T, &'static str>;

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
    ResumeGuide,
    Apply,
    ApplyChanges,
    RetryFailed,
    Check,
    Mend,
    Join,
    Split,
    LeaveEmpty,
    UseCells,
    RenameMany,
    Identify,
    MapBySight,
    ReadLayout,
    Align,
    Match,
    MatchOne,
    Patterns,
    PowerOn,
    PowerOff,
    Design,
    Operate,
    AddScene,
    PollNow,
    BackUp,
    Compare,
    Restore,
    RestorePrevious,
    AsFound,
    Replace,
    CopySettings,
    AssignIds,
    ReportHtml,
    ReportCsv,
    ControlSheet,
    Shortcuts,
    Troubleshooting,
    About,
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
            Self::SetUp => "Set up a new wall…",
            Self::ResumeGuide => "Resume the guide",
            Self::Apply => "Apply",
            Self::ApplyChanges => "Apply changes",
            Self::RetryFailed => "Retry failed",
            Self::Check => "Check the wall",
            Self::Mend => "Mend what differs",
            Self::Join => "Join into one picture",
            Self::Split => "Split into single displays",
            Self::LeaveEmpty => "Leave empty on purpose",
            Self::UseCells => "Use for a display again",
            Self::RenameMany => "Rename displays…",
            Self::Identify => "Identify",
            Self::MapBySight => "Map by sight",
            Self::ReadLayout => "Read layout from displays",
            Self::Align => "Align gaps live",
            Self::Match => "Match panels",
            Self::MatchOne => "Match to its neighbours",
            Self::Patterns => "Test patterns…",
            Self::PowerOn => "Wall on",
            Self::PowerOff => "Wall off",
            Self::Design => "Design",
            Self::Operate => "Operate",
            Self::AddScene => "Add a scene…",
            Self::PollNow => "Read now",
            Self::BackUp => "Back up",
            Self::Compare => "Compare",
            Self::Restore => "Restore…",
            Self::RestorePrevious => "Restore the previous backup…",
            Self::AsFound => "Put the wall back as found…",
            Self::Replace => "Replace display…",
            Self::CopySettings => "Copy settings…",
            Self::AssignIds => "Assign IDs…",
            Self::ReportHtml => "Report as HTML…",
            Self::ReportCsv => "Report as CSV…",
            Self::ControlSheet => "Control sheet…",
            Self::Shortcuts => "Shortcuts",
            Self::Troubleshooting => "Troubleshooting",
            Self::About => "About",
        }
    }

    fn needs_project(self) -> bool {
        !matches!(
            self,
            Self::New
                | Self::Open
                | Self::Quit
                | Self::SetUp
                | Self::AddLink
                | Self::Shortcuts
                | Self::Troubleshooting
                | Self::About
        )
    }

    pub(super) fn message(self, app: &App) -> Meaning {
        if self.needs_project() {
            app.need_project()?;
        }
        let desk = &app.desk;
        let project = desk.project();
        let area = desk.selection.area(project);
        Ok(match self {
            Self::Save => FileMessage::Save { then: None }.into(),
            Self::SaveAs => FileMessage::Pick(PathUse::Save { then: None }).into(),
            Self::ReportHtml => FileMessage::Pick(PathUse::Report { ending: "html" }).into(),
            Self::ReportCsv => FileMessage::Pick(PathUse::Report { ending: "csv" }).into(),
            Self::ControlSheet => {
                let has_displays = project.displays().next().is_some();
                need(has_displays, "Add displays to a link first.")?;
                FileMessage::ControlSheet.into()
            }
            Self::Details => {
                let name = project.name.clone();
                let notes = project.notes.clone();
                Dialog::Details { name, notes }.into()
            }
            Self::Undo if app.activity::<Mapping>().is_some() => Map::Back.into(),
            Self::Undo => {
                app.need_rest()?;
                desk.document
                    .undo_name()
                    .ok_or("There is nothing to undo.")?;
                Message::Undo
            }
            Self::Redo => {
                app.need_rest()?;
                desk.document
                    .redo_name()
                    .ok_or("There is nothing to redo.")?;
                Message::Redo
            }
            Self::SelectAll => Select::All.into(),
            Self::Join => {
                let how =
                    "Select a rectangle of cells: click one corner, and Shift-click the other.";
                Edit::Join(area.filter(|area| area.size.count() > 1).ok_or(how)?).into()
            }
            Self::Split => Edit::Split(area.ok_or("Select a rectangle of cells first.")?).into(),
            Self::LeaveEmpty => blank(desk, true)?,
            Self::UseCells => blank(desk, false)?,
            Self::RenameMany => rename_many(desk)?,
            Self::ConnectAll => {
                let mut links = project.links.iter();
                let is_any_closed = links.any(|link| !desk.engine.is_connected(link.key));
                need(is_any_closed, "Every link is connected.")?;
                LinkMessage::ConnectAll.into()
            }
            Self::Patterns => Dialog::Patterns.into(),
            Self::PollNow => connected_link(desk).map(|_| Message::PollNow)?,
            Self::Apply => Start::Apply(Scope::All).into(),
            Self::ApplyChanges => Start::Apply(Scope::Changes).into(),
            Self::RetryFailed => Start::Apply(Scope::Failed).into(),
            Self::Check => connected_link(desk).map(|_| Message::Check)?,
            Self::Mend => Start::Mend(Against::BestFit).into(),
            Self::MapBySight => Start::Map.into(),
            Self::ReadLayout => Start::ReadLayout.into(),
            Self::Align => Start::Align.into(),
            Self::Match => Start::Match(Whom::Wall).into(),
            Self::MatchOne => Start::Match(Whom::Panel(only_selected(desk)?)).into(),
            Self::PowerOn => Start::Power(true).into(),
            Self::PowerOff => Operate::Press(Start::Power(false)).into(),
            Self::Design => Operate::Show(View::Design).into(),
            Self::Operate => Operate::Show(View::Operate).into(),
            Self::AddScene => Message::AddScene,
            Self::BackUp => Start::BackUp.into(),
            Self::Compare => Start::Compare.into(),
            Self::AssignIds => Start::Assign(connected_link(desk)?).into(),
            Self::Identify => identify(desk)?,
            Self::Replace => Start::Replace(only_selected(desk)?).into(),
            Self::Restore => restore(desk, Which::Latest)?,
            Self::RestorePrevious => restore(desk, Which::Previous)?,
            Self::AsFound => {
                app.need_rest()?;
                super::back::found::permit(desk)?;
                Review::AsFound.into()
            }
            Self::CopySettings => copy_settings(desk)?.into(),
            Self::New => Leave::New.into(),
            Self::Open => FileMessage::Pick(PathUse::Open).into(),
            Self::Quit => Leave::Quit.into(),
            Self::SetUp => Leave::SetUp { rehearsal: false }.into(),
            Self::ResumeGuide => {
                need(desk.guide.is_none(), "The guide is open.")?;
                Message::Guide(Some(super::guide::resumed(desk)))
            }
            Self::AddLink => Dialog::Link(LinkForm::new(desk, true)).into(),
            Self::Shortcuts => Dialog::Shortcuts.into(),
            Self::Troubleshooting => Dialog::Troubleshooting.into(),
            Self::About => Dialog::About.into(),
        })
    }
}

/// The selected display's link, or else the first that is connected.
fn connected_link(desk: &Desk) -> Meaning<LinkKey> {
    let selected = desk.selection.anchor().map(|key| key.link);
    let all = desk.project().links.iter().map(|link| link.key);
    let mut links = selected.into_iter().chain(all);
    let link = links.find(|link| desk.engine.is_connected(*link));
    link.ok_or("Connect a link first.")
}

fn blank(desk: &Desk, is_blank: bool) -> Meaning {
    let project = desk.project();
    let mut cells = desk.selection.cells(project);
    need(!cells.is_empty(), "Select cells on the wall first.")?;
    cells.retain(|cell| project.is_blank(*cell) != is_blank);
    let otherwise = if is_blank {
        "The selected cells are empty on purpose already."
    } else {
        "No selected cell is empty on purpose."
    };
    need(!cells.is_empty(), otherwise)?;
    Ok(Edit::Blank(cells, is_blank).into())
}

/// The selected displays, or all if there are not several.
fn rename_many(desk: &Desk) -> Meaning {
    let project = desk.project();
    let mut keys = desk.selection.keys();
    if keys.len() < 2 {
        keys = project.displays().map(|(key, _)| key).collect();
    }
    need(!keys.is_empty(), "Add displays to a link first.")?;
    let is_placed = |key: &DisplayKey| project.display(*key).is_some_and(|it| it.cell.is_some());
    let naming = Naming::new(if keys.iter().all(is_placed) {
        Naming::BY_PLACE
    } else {
        Naming::IN_SEQUENCE
    });
    Ok(Dialog::Rename { keys, naming }.into())
}

fn identify(desk: &Desk) -> Meaning {
    let key = only_selected(desk)?;
    let model = desk.status().model_of(key);
    let can_stand_out = model.is_some_and(|model| !model.identify.is_empty());
    need(can_stand_out, "This model has no way to stand out.")?;
    Ok(Message::Identify(key))
}

fn copy_settings(desk: &Desk) -> Meaning<Dialog> {
    let how = "Select the display to copy from, and those to copy to.";
    need(desk.selection.displays.len() > 1, how)?;
    selected(desk)?;
    let from = desk.selection.anchor().ok_or(how)?;
    let groups = [Group::Picture, Group::Colour].into();
    Ok(Dialog::CopySettings { from, groups })
}

fn selected(desk: &Desk) -> Meaning<Vec<DisplayKey>> {
    let keys = desk.selection.keys();
    need(!keys.is_empty(), "Select displays first.")?;
    need(
        keys.iter().all(|key| desk.engine.is_connected(key.link)),
        "Connect the link of the selected displays first.",
    )?;
    Ok(keys)
}

fn only_selected(desk: &Desk) -> Meaning<DisplayKey> {
    let key = desk.selection.only().ok_or("Select one display first.")?;
    selected(desk)?;
    Ok(key)
}

fn restore(desk: &Desk, which: Which) -> Meaning {
    let keys = selected(desk)?;
    let lack = match which {
        Which::Latest => "The selected displays have no backup.",
        Which::Previous => "The selected displays have no previous backup.",
    };
    need(
        keys.iter()
            .any(|key| which.can_restore(desk.project(), *key)),
        lack,
    )?;
    Ok(Review::Restore(keys, which).into())
}
