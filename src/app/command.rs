//! The commands that menus, shortcuts and buttons share. Each stands for a message.

mod label;

use crate::app::activity::matching::Whom;
use crate::app::activity::{Map, Mapping, Start};
use crate::app::back::TakingBack;
use crate::app::gate::need;
use crate::app::{
    App, Dialog, Edit, FileMessage, Leave, LinkForm, LinkMessage, Message, Operate, PathUse, Prefs,
    Prompt, Review, Select, WallEdit, Workspace,
};
use crate::engine::restore::Which;
use crate::model::{Group, Power};
use crate::project::naming::Naming;
use crate::project::{DisplayKey, LinkKey, View};
use crate::site::{Need, Order, Portion, Proof};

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
    AddWall,
    ImportWall,
    RenameWall,
    DuplicateWall,
    DeleteWall,
    Overview,
    NextWall,
    PreviousWall,
    OutOfService,
    InService,
    Serial,
    ForgetPowerDelay,
    /// Only what the wall needs.
    ApplyNeeded,
    /// The whole batch, as `apply` on the command line.
    Apply,
    Check,
    AddLayout,
    DuplicateLayout,
    RenameLayout,
    DeleteLayout,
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
    KeepBalance,
    Patterns,
    PowerOn,
    PowerOff,
    Design,
    Operate,
    Staff,
    AddScene,

    Schedule,
    BackUp,
    Compare,
    Restore,
    RestorePrevious,
    AsFound,
    Replace,
    CopySettings,
    AssignIds,
    TestDisplay,
    ReportHtml,
    ReportCsv,
    ControlSheet,
    History,
    Alerts,
    Shortcuts,
    Troubleshooting,
    About,
}

impl Command {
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

    /// Whether it acts on the wall on show, and so on none while the overview is.
    fn needs_one_wall(self) -> bool {
        matches!(
            self,
            Self::SelectAll
                | Self::Apply
                | Self::ApplyNeeded
                | Self::AddLayout
                | Self::DuplicateLayout
                | Self::RenameLayout
                | Self::DeleteLayout
                | Self::RenameMany
                | Self::Patterns
                | Self::PowerOn
                | Self::PowerOff
                | Self::AddScene
                | Self::RenameWall
                | Self::DuplicateWall
                | Self::DeleteWall
                | Self::ResumeGuide
        )
    }

    #[expect(clippy::too_many_lines, reason = "one arm for each command")]
    pub(super) fn message(self, app: &App) -> Meaning {
        if self.needs_project() {
            app.need_project()?;
        }
        if self.needs_one_wall() {
            app.workspace.document.need_one_wall()?;
        }
        let workspace = &app.workspace;
        let project = workspace.project();
        let wall = workspace.wall();
        let area = workspace.selection.area(wall);
        let order = |order| Start::Order(wall.key, order);

        Ok(match self {
            Self::Save => FileMessage::Save { then: None }.into(),
            Self::SaveAs => FileMessage::Pick(PathUse::Save { then: None }).into(),
            Self::ReportHtml => FileMessage::Pick(PathUse::Report { ending: "html" }).into(),
            Self::ReportCsv => FileMessage::CsvReport(None).into(),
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
            Self::Undo | Self::Redo if app.activity().is_some_and(TakingBack::is_step) => {
                Message::AfterStep(self)
            }
            Self::Undo => {
                app.need_rest()?;
                workspace
                    .document
                    .undo_name()
                    .ok_or("There is nothing to undo.")?;
                Message::Undo
            }
            Self::Redo => {
                app.need_rest()?;
                workspace
                    .document
                    .redo_name()
                    .ok_or("There is nothing to redo.")?;
                Message::Redo
            }
            Self::SelectAll => Select::All.into(),
            Self::AddLayout => Dialog::prompt(Prompt::AddLayout, "").into(),
            Self::DuplicateLayout => {
                let name = wall.free_layout_name(&wall.layout().name);
                Dialog::prompt(Prompt::DuplicateLayout, name).into()
            }
            Self::RenameLayout => Dialog::prompt(Prompt::NameLayout, &wall.layout().name).into(),
            Self::DeleteLayout => {
                need(wall.layouts.len() > 1, "A wall keeps at least one layout.")?;
                Edit::DeleteLayout.into()
            }
            Self::Join => {
                let how =
                    "Select a rectangle of cells: click one corner, and Shift-click the other.";
                Edit::Join(area.filter(|area| area.size.count() > 1).ok_or(how)?).into()
            }
            Self::Split => Edit::Split(area.ok_or("Select a rectangle of cells first.")?).into(),
            Self::LeaveEmpty => blank(workspace, true)?,
            Self::UseCells => blank(workspace, false)?,
            Self::RenameMany => rename_many(workspace)?,
            Self::ConnectAll => {
                let mut links = project.links.iter();
                let is_any_closed = links.any(|link| !workspace.site.engine.is_connected(link.key));
                need(is_any_closed, "Every link is connected.")?;
                LinkMessage::ConnectAll.into()
            }
            Self::Patterns => Dialog::Patterns.into(),

            Self::History => Dialog::History(crate::app::HistoryView::default()).into(),
            Self::Alerts => {
                need(workspace.logbook.is_lasting(), "Save the project first.")?;
                Dialog::Alerts(Box::default()).into()
            }
            Self::AddWall => Dialog::prompt(Prompt::AddWall, "").into(),
            Self::ImportWall => FileMessage::Pick(PathUse::Import).into(),
            Self::RenameWall => Dialog::prompt(Prompt::NameWall(wall.key), &wall.name).into(),
            Self::DuplicateWall => WallEdit::Duplicate(wall.key).into(),
            Self::DeleteWall => WallEdit::Delete(wall.key).into(),
            Self::Overview => {
                need(project.has_several_walls(), "There is only one wall.")?;
                Message::ShowWall(None)
            }
            Self::NextWall => neighbour(workspace, 1)?,
            Self::PreviousWall => neighbour(workspace, -1)?,
            Self::OutOfService => out_of_service(workspace, true)?,
            Self::InService => out_of_service(workspace, false)?,
            Self::Serial => {
                let key = workspace
                    .selection
                    .only()
                    .ok_or("Select one display first.")?;
                let serial = project.display(key).map_or("", |it| &it.serial);
                Dialog::prompt(Prompt::Serial(key), serial).into()
            }
            Self::ForgetPowerDelay => Message::Prefs(Prefs {
                power_delay_ms: 0,
                ..app.computer.prefs.clone()
            }),
            Self::ApplyNeeded => {
                // If nothing is needed, the gate says why.
                match workspace.need().unwrap_or(Need::Apply(0)) {
                    // It may switch displays off, which is asked first.
                    need @ (Need::Mend(_) | Need::SwitchOff(_)) => {
                        Operate::Press(order(need.order())).into()
                    }
                    need => order(need.order()).into(),
                }
            }
            Self::Apply => order(Order::Apply(Portion::All, Proof::Pictures)).into(),
            Self::Check => connected_link(workspace).map(|_| Message::Check)?,

            Self::MapBySight => Start::Map.into(),
            Self::ReadLayout => Start::ReadLayout.into(),
            Self::Align => Start::Align.into(),
            Self::KeepBalance => Start::KeepBalance.into(),
            Self::Match => Start::Match(Whom::Wall).into(),
            Self::MatchOne => Start::Match(Whom::Panel(only_selected(workspace)?)).into(),
            Self::PowerOn => order(Order::Power(Power::On)).into(),
            Self::PowerOff => Operate::Press(order(Order::Power(Power::Off))).into(),
            Self::Design => Operate::Show(View::Design).into(),
            Self::Operate => Operate::Show(View::Operate).into(),
            Self::AddScene => Dialog::Scene(super::SceneForm::new(workspace)).into(),
            Self::Schedule => super::ScheduleMessage::Open(true).into(),
            Self::Staff => crate::app::Staffing::SetUp.into(),
            Self::BackUp => Start::BackUp.into(),
            Self::Compare => Start::Compare.into(),
            Self::AssignIds => Start::Assign(connected_link(workspace)?).into(),
            Self::TestDisplay => test_display(workspace)?.into(),
            Self::Identify => identify(workspace)?,
            Self::Replace => Start::Replace(only_selected(workspace)?).into(),
            Self::Restore => restore(workspace, Which::Latest)?,
            Self::RestorePrevious => restore(workspace, Which::Previous)?,
            Self::AsFound => {
                app.need_rest()?;
                crate::app::back::found::permit(workspace)?;
                Review::AsFound.into()
            }
            Self::CopySettings => copy_settings(workspace)?.into(),
            Self::New => Leave::New.into(),
            Self::Open => FileMessage::Pick(PathUse::Open).into(),
            Self::Quit => Leave::Quit.into(),
            Self::SetUp => Leave::SetUp { rehearsal: false }.into(),
            Self::ResumeGuide => {
                need(workspace.guide.step.is_none(), "The guide is open.")?;
                Message::Guide(Some(crate::app::guide::resumed(workspace)))
            }
            Self::AddLink => Dialog::Link(LinkForm::new(workspace, true)).into(),
            Self::Shortcuts => Dialog::Shortcuts.into(),
            Self::Troubleshooting => Dialog::Troubleshooting.into(),
            Self::About => Dialog::About.into(),
        })
    }
}

/// The selected display's link, or else the first that is connected.
fn test_display(workspace: &Workspace) -> Meaning<Start> {
    if let Some(key) = workspace.selection.only() {
        return Ok(Start::Test(key.link, Some(key.id)));
    }
    // A link that has no display yet is where a test helps most.
    let project = workspace.project();
    let mut links = project.links.iter();
    let bare = links.find(|link| link.displays.is_empty());
    match (&project.links[..], bare) {
        ([], _) => Err("Add a link first."),
        (_, Some(link)) => Ok(Start::Test(link.key, None)),
        ([link], _) if link.displays.len() == 1 => Ok(Start::Test(link.key, link.ids().pop())),
        _ => Err("Select one display first."),
    }
}

fn connected_link(workspace: &Workspace) -> Meaning<LinkKey> {
    let selected = workspace.selection.anchor().map(|key| key.link);
    let all = workspace.project().links.iter().map(|link| link.key);
    let mut links = selected.into_iter().chain(all);
    let link = links.find(|link| workspace.site.engine.is_connected(*link));
    link.ok_or("Connect a link first.")
}

/// Goes round the overview and the walls.
fn neighbour(workspace: &Workspace, by: isize) -> Meaning {
    let project = workspace.project();
    need(project.has_several_walls(), "There is only one wall.")?;
    let walls = project.walls.iter().map(|wall| Some(wall.key));
    let round: Vec<_> = std::iter::once(None).chain(walls).collect();
    let shown = (!workspace.document.shows_overview()).then(|| workspace.wall().key);
    let at = round.iter().position(|it| *it == shown).unwrap_or(0);
    Ok(Message::ShowWall(
        round[(at + round.len()).saturating_add_signed(by) % round.len()],
    ))
}

fn out_of_service(workspace: &Workspace, is_out: bool) -> Meaning {
    let mut keys = workspace.selection.keys();
    need(!keys.is_empty(), "Select displays first.")?;
    let project = workspace.project();
    keys.retain(|key| {
        project
            .display(*key)
            .is_some_and(|it| it.out_of_service != is_out)
    });
    let otherwise = if is_out {
        "The selected displays are out of service already."
    } else {
        "No selected display is out of service."
    };
    need(!keys.is_empty(), otherwise)?;
    Ok(Edit::OutOfService(keys, is_out).into())
}

fn blank(workspace: &Workspace, is_blank: bool) -> Meaning {
    let wall = workspace.wall();
    let mut cells = workspace.selection.cells(wall);
    need(!cells.is_empty(), "Select cells on the wall first.")?;
    cells.retain(|cell| wall.is_blank(*cell) != is_blank);
    let otherwise = if is_blank {
        "The selected cells are empty on purpose already."
    } else {
        "No selected cell is empty on purpose."
    };
    need(!cells.is_empty(), otherwise)?;
    Ok(Edit::Blank(cells, is_blank).into())
}

/// The selected displays, or all if there are not several.
fn rename_many(workspace: &Workspace) -> Meaning {
    let project = workspace.project();
    let mut keys = workspace.selection.keys();
    if keys.len() < 2 {
        keys = workspace.wall().displays().map(|(key, _)| key).collect();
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

fn identify(workspace: &Workspace) -> Meaning {
    let key = only_selected(workspace)?;
    let model = workspace.project().model_of(key);
    let can_stand_out = model.is_some_and(|model| !model.identify.is_empty());
    need(
        can_stand_out,
        "This model can neither blink nor show its menu.",
    )?;
    Ok(Message::Identify(key))
}

fn copy_settings(workspace: &Workspace) -> Meaning<Dialog> {
    let how = "Select the display to copy from, and those to copy to.";
    need(workspace.selection.displays.len() > 1, how)?;
    selected(workspace)?;
    let from = workspace.selection.anchor().ok_or(how)?;
    let groups = [Group::Picture, Group::Colour].into();
    Ok(Dialog::CopySettings { from, groups })
}

fn selected(workspace: &Workspace) -> Meaning<Vec<DisplayKey>> {
    let keys = workspace.selection.keys();
    need(!keys.is_empty(), "Select displays first.")?;
    need(
        keys.iter()
            .all(|key| workspace.site.engine.is_connected(key.link)),
        "Connect the link of the selected displays first.",
    )?;
    Ok(keys)
}

fn only_selected(workspace: &Workspace) -> Meaning<DisplayKey> {
    let key = workspace
        .selection
        .only()
        .ok_or("Select one display first.")?;
    selected(workspace)?;
    Ok(key)
}

fn restore(workspace: &Workspace, which: Which) -> Meaning {
    let keys = selected(workspace)?;
    let lack = match which {
        Which::Latest => "The selected displays have no backup.",
        Which::Previous => "The selected displays have no previous backup.",
    };
    need(
        keys.iter()
            .any(|key| which.can_restore(workspace.project(), *key)),
        lack,
    )?;
    Ok(Review::Restore(keys, which).into())
}
