//! The one button that sends the design. The site says what is needed; this puts it into words.

use std::collections::BTreeSet;

use eframe::egui::{Button, Response, Ui};

use crate::app::Command;
use crate::model::{Role, Setting};
use crate::project::DisplayKey;
use crate::site::Need;
use crate::text::{count, mid_sentence};
use crate::ui::view::View;
use crate::ui::{icon, widgets};

pub(in crate::ui) fn apply_label(view: View) -> String {
    let displays = |number| count(number, "display");
    match view.workspace.need() {
        Some(Need::Apply(number)) => format!("Apply to {}", displays(number)),
        Some(Need::Retry(number)) => format!("Retry {}", displays(number)),
        Some(Need::Mend(number)) => format!("Put {} right", displays(number)),
        Some(Need::SwitchOff(number)) => format!("Switch {} off…", displays(number)),
        None => "Nothing to apply".into(),
    }
}

/// What an installer calls the setting.
fn noun(setting: &Setting) -> String {
    match setting.role {
        Some(Role::XGap | Role::YGap) => "the gaps".into(),
        _ if setting.is_of_the_wall() => "the place".into(),
        _ => format!("the {}", setting.label.to_lowercase()),
    }
}

/// `Sets the place and the gaps of displays 2, 5, and nothing else.`
fn what_it_sends(view: View) -> Option<String> {
    let order = view.workspace.need()?.order();
    let mut nouns = Vec::new();
    let mut keys = BTreeSet::new();
    for (link, change) in order.prepare(view.live).ok()?.changes {
        keys.insert(DisplayKey {
            link,
            id: change.id,
        });
        let noun = noun(&change.setting);
        if !nouns.contains(&noun) {
            nouns.push(noun);
        }
    }
    let whom = mid_sentence(&view.project().describe_all(&Vec::from_iter(keys)));
    Some(format!(
        "Sets {} of {whom}, and nothing else.",
        nouns.join(" and ")
    ))
}

/// What has to be done before anything can be applied, with its label.
fn first_step(view: View) -> Option<(Command, &'static str)> {
    let mut links = view.wall().links().peekable();
    if view.project().links.is_empty() {
        Some((Command::AddLink, Command::AddLink.label()))
    } else if links.peek().is_some() && !links.any(|link| view.engine.is_connected(link.key)) {
        Some((Command::ConnectAll, "Connect"))
    } else {
        None
    }
}

/// What the wall needs, or Connect while there is nothing to apply to.
pub(in crate::ui) fn apply_button(ui: &mut Ui, view: View, is_primary: bool) -> Response {
    let (command, label) = match first_step(view) {
        Some((command, label)) => (command, label.into()),
        None => (Command::ApplyNeeded, apply_label(view)),
    };
    let may = view.allows(command);
    let button = if is_primary && may.is_ok() {
        widgets::primary(ui, label)
    } else {
        Button::new(label)
    };
    let button = widgets::allowed(ui, may, button);
    view.on_click(&button, command);
    if command != Command::ApplyNeeded {
        return button;
    }
    button.on_hover_ui(|ui| {
        ui.label(what_it_sends(view).unwrap_or_default());
    })
}

/// For the right end of a row: the button, with the whole batch behind it.
pub(super) fn with_menu(ui: &mut Ui, view: View) {
    ui.spacing_mut().item_spacing.x = 2.0;
    if first_step(view).is_none() {
        widgets::icon_menu(ui, icon::CHEVRON_DOWN, "More ways to apply", |ui| {
            view.menu_items(ui, &[Command::Apply]);
        });
    }
    widgets::keyed(ui, "apply", |ui| {
        apply_button(ui, view, view.workspace.guide.step.is_none())
    });
}
