//! The displays, by link or by wall. A link's state and a display's state are shown apart.

mod groups;

use std::borrow::Cow;

use eframe::egui::{Align2, Button, Label, RichText, Role, Sense, Ui, WidgetInfo, vec2};

pub(super) use groups::Sidebar;

use super::designer::Drag;
use super::theme::{self, CORNER, Palette, ROW};
use super::view::{View, pick};
use super::widgets::{self, Text};
use super::{icon, walls};
use crate::app::activity::Start;
use crate::app::{Command, Dialog, Edit, LinkForm, LinkMessage, Pick, Prompt, Select, WallEdit};
use crate::bus::{LinkState, Presence};
use crate::jobs::{Depth, Outcome};
use crate::link::Endpoint;
use crate::project::{Display, DisplayKey, Link};
use crate::site::DisplayStatus;
use crate::site::{Condition, Severity};

fn link_menu(ui: &mut Ui, view: View, link: &Link) {
    let key = link.key;
    view.item(
        ui,
        "Edit…",
        Dialog::Link(LinkForm::of(view.workspace, link)),
    );
    view.item(ui, "Scan and detect the model", Start::detect(key));
    let thorough = Start::Scan {
        link: key,
        detect: false,
        depth: Depth::Thorough,
    };
    view.item(ui, "Scan thoroughly", thorough).on_hover_text(
        "Gives every ID time to answer, so that no slow display is missed. It takes a minute.",
    );
    view.item(ui, Command::AssignIds.label(), Start::Assign(key));
    ui.separator();
    view.item(ui, "Remove the link", Edit::RemoveLink(key));
}

/// `lead` draws what stands before the name.
fn link_row(ui: &mut Ui, view: View, link: &Link, lead: impl FnOnce(&mut Ui)) {
    let name = link.label();
    let left = |ui: &mut Ui| {
        lead(ui);
        let tag = view.link_tag(link.key);
        if !tag.is_empty() {
            ui.label(RichText::new(tag).weak());
        }
        widgets::strong(ui, &name);
    };
    widgets::row_ends(ui, left, |ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        widgets::icon_menu(ui, icon::MORE, &format!("More for {name}"), |ui| {
            link_menu(ui, view, link);
        });
        let (icon, verb, message) = if view.engine.is_connected(link.key) {
            (
                icon::UNPLUG,
                "Disconnect",
                LinkMessage::Disconnect(link.key),
            )
        } else {
            (icon::PLUG, "Connect", LinkMessage::Connect(link.key))
        };
        view.icon(ui, icon, &format!("{verb} {name}"), message);
    });
}

fn state_row(ui: &mut Ui, view: View, link: &Link) {
    let (severity, icon, word, reason) = match view.engine.link_state(link.key) {
        None => (Severity::Info, icon::UNKNOWN, "Not connected", None),
        Some(_) if let Some(borrower) = view.workspace.ownership.borrower(link.key) => (
            Severity::Info,
            icon::BUSY,
            super::charge::whose_turn(borrower),
            None,
        ),
        Some(LinkState::Connecting) => (Severity::Info, icon::BUSY, "Connecting", None),
        Some(LinkState::Open) => (Severity::Good, icon::DOT, "Open", None),
        Some(LinkState::Reconnecting(reason)) => (
            Severity::Warning,
            icon::WARNING,
            "Reconnecting",
            Some(reason),
        ),
        Some(LinkState::Failed(reason)) => (Severity::Bad, icon::BAD, "Failed", Some(reason)),
    };
    ui.add_space(4.0);
    let state = ui.label(
        RichText::new(format!("{icon} {word}"))
            .small()
            .color(Palette::of(ui).status(severity)),
    );
    if let Some(reason) = reason {
        state.on_hover_text(reason);
    }
    let config = &link.config;
    let mut details = Vec::new();
    match config.endpoint {
        Endpoint::Unset => details.push(config.endpoint.short()),
        Endpoint::Demo => {}
        // With no name, the port is the heading.
        _ => details.extend((!link.name.is_empty()).then(|| config.endpoint.short())),
    }
    details.push(config.model.name.clone());
    match config.endpoint {
        Endpoint::Serial(_) => details.push(config.baud.to_string()),
        Endpoint::Demo => details.push("simulated".into()),
        _ => {}
    }
    ui.add(Label::new(RichText::new(details.join(" · ")).small().weak()).truncate());
}

/// What can be done to the selected displays, of which `key` is one.
pub(super) fn display_menu(ui: &mut Ui, view: View, key: DisplayKey) {
    let keys = view.workspace.selection.keys();
    let display = view.project().display(key);
    let name = display
        .map(|display| display.name.as_str())
        .unwrap_or_default();
    if keys.len() > 1 {
        view.menu_items(ui, &[Command::RenameMany]);
    } else {
        let prompt = Dialog::prompt(Prompt::NameDisplay(key), name);
        view.item(ui, "Rename…", prompt);
    }
    view.menu_items(
        ui,
        &[
            Command::Identify,
            Command::CopySettings,
            Command::Restore,
            Command::Replace,
        ],
    );
    ui.separator();
    let service = if view.allows(Command::InService).is_ok() {
        Command::InService
    } else {
        Command::OutOfService
    };
    view.menu_items(ui, &[Command::Serial, service]);
    ui.separator();
    if view.project().has_several_walls() {
        ui.menu_button("Move to a wall", |ui| {
            widgets::roomy(ui);
            walls::list(ui, view, |wall| WallEdit::Take(wall, keys.clone()).into());
        })
        .response
        .accessible_name("Move to a wall");
    }
    let is_placed = keys.iter().any(|key| {
        view.project()
            .display(*key)
            .is_some_and(|own| own.cell.is_some())
    });
    let may = if is_placed {
        view.app.need_rest()
    } else {
        Err("It is not on the wall.")
    };
    view.on_click(
        &widgets::allowed(ui, may, Button::new("Take off the wall")),
        Edit::Unplace(keys.clone()),
    );
    view.item(ui, "Remove from the project", Edit::RemoveDisplays(keys));
}

/// A tick only for a display with nothing known against it, in the layout that the wall shows.
fn display_state(view: View, key: DisplayKey) -> (Severity, &'static str) {
    let own = view
        .project()
        .wall_of(key)
        .map(|wall| view.live_of(wall).status());
    let spare = || Cow::Owned(DisplayStatus::of_spare(view.project(), view.engine, key));
    let status = own
        .as_ref()
        .and_then(|it| it.display(key))
        .unwrap_or_else(spare);
    match status.condition {
        // The link's own row says so.
        Condition::NotConnected | Condition::LinkDown => (Severity::Info, ""),
        Condition::OutOfService => (status.severity(), status.word()),
        Condition::WrongModel => (status.severity(), "wrong model?"),
        _ if status.may_share_id => (status.severity(), "shared ID?"),
        Condition::Differs if view.is_drafting() => (Severity::Info, icon::DOT),
        _ if status.severity() >= Severity::Warning => (status.severity(), status.word()),
        Condition::InPlace => (status.severity(), icon::GOOD),
        Condition::AsApplied => icon::of_outcome(Outcome::Acknowledged),
        _ if view.engine.live.presence(key) == Presence::Answering => (Severity::Info, icon::DOT),
        _ => (Severity::Info, ""),
    }
}

/// A row under a wall has its link's letter, and one under a link names its wall.
fn display_row(
    ui: &mut Ui,
    view: View,
    key: DisplayKey,
    display: &Display,
    is_under_wall: bool,
    drag: &mut Option<Drag>,
) {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::click_and_drag());
    let is_selected = view.workspace.selection.displays.contains(&key);
    response.widget_info(|| {
        WidgetInfo::selected(
            Role::Button,
            true,
            is_selected,
            view.project().describe(key),
        )
    });
    let palette = Palette::of(ui);
    let painter = ui.painter();
    if is_selected || response.hovered() {
        let fill = if is_selected {
            palette.selected
        } else {
            palette.control
        };
        painter.rect_filled(rect.shrink2(vec2(0.0, 1.0)), CORNER, fill);
    }
    let (severity, state) = display_state(view, key);
    let (number, words) = rect
        .shrink2(vec2(8.0, 0.0))
        .split_left_right_at_x(rect.left() + if is_under_wall { 48.0 } else { 36.0 });
    let state = Text::new(state, palette.status(severity))
        .font(theme::SMALL)
        .paint(painter, words, Align2::RIGHT_CENTER);
    let tag = if is_under_wall {
        view.tag(key)
    } else {
        key.id.to_string()
    };
    Text::new(tag, palette.text).font(theme::bold(13.0)).paint(
        painter,
        number,
        Align2::LEFT_CENTER,
    );
    let name = match (display.name.as_str(), display.cell) {
        (own, _) if !is_under_wall && view.project().has_several_walls() => {
            let wall = view
                .project()
                .wall_of(key)
                .map_or("Spare", |it| it.wall.label());
            match own {
                "" => Text::new(wall, palette.weak),
                own => Text::new(format!("{wall} · {own}"), palette.text),
            }
        }
        ("", None) => Text::new("Not placed", palette.weak),
        ("", Some(cell)) => Text::new(
            format!("Column {}, row {}", cell.column.0, cell.row.0),
            palette.weak,
        ),
        (name, _) => Text::new(name, palette.text),
    };
    name.paint(
        painter,
        words.with_max_x(state.left() - 4.0),
        Align2::LEFT_CENTER,
    );

    if response.double_clicked() {
        view.send(Dialog::prompt(Prompt::NameDisplay(key), &display.name));
    } else if response.clicked() {
        view.send(Select::Display(key, pick(ui)));
    } else if response.secondary_clicked() && !is_selected {
        view.send(Select::Display(key, Pick::Only));
    }
    Drag::start_from(&response, key, drag);
    response.context_menu(|ui| {
        widgets::roomy(ui);
        display_menu(ui, view, key);
    });
}

fn actions_row(ui: &mut Ui, view: View, link: &Link) {
    ui.spacing_mut().item_spacing.x = 0.0;
    ui.spacing_mut().button_padding.x = 6.0;
    let quiet = |icon, label| {
        Button::new(RichText::new(format!("{icon} {label}")).weak()).frame_when_inactive(false)
    };
    let next = link.free_id().map(|id| id.to_string()).unwrap_or_default();
    let prompt = Dialog::prompt(Prompt::AddDisplays(link.key), next);
    view.offer(ui, quiet(icon::PLUS, "Add…"), prompt)
        .accessible_name("Add displays")
        .on_hover_text("Add displays by their IDs");
    view.offer(ui, quiet(icon::SCAN, "Scan"), Start::scan(link.key))
        .accessible_name("Scan")
        .on_hover_text("Find the displays on this link");
}
