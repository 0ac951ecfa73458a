//! How the wall stands: its small picture, a headline, and what to do about it.

use eframe::egui::{Button, Frame, Label, Margin, RichText, Ui, vec2};

use super::picture::{self, Glass, Look};
use crate::app::Command;
use crate::app::activity::Start;
use crate::link::Endpoint;
use crate::model::{Power, Role};
use crate::project::{DisplayKey, Link};
use crate::site::{Against, Condition, LiveLayout, Severity, WallPower, WallStatus};
use crate::site::{LiveWall, Order};
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::{icon, widgets};

/// As tall as three lines of news, so that the buttons below seldom move under a finger.
const HEIGHT: f32 = 148.0;
/// In a window below this height, the scenes need the room more.
pub(super) const LOW_WINDOW: f32 = 600.0;
const BUTTON_HEIGHT: f32 = 36.0;

pub(super) fn look(live: LiveWall, status: &WallStatus, key: DisplayKey) -> Look {
    let Some(own) = status.display(key) else {
        return Look {
            glass: Glass::Unknown,
            trouble: None,
            words: String::new(),
        };
    };
    let power = live.engine().live.known(key, Role::Power.name());
    let is_unheard = matches!(
        own.condition,
        Condition::NotConnected | Condition::LinkDown | Condition::Starting | Condition::WrongModel
    );
    let glass = match power.and_then(|it| it.value.power()) {
        _ if own.condition == Condition::OutOfService => Glass::OutOfService,
        Some(Power::Off) if !is_unheard => Glass::Dark,
        Some(Power::On) if !is_unheard && own.condition != Condition::Silent => Glass::Lit,
        _ => Glass::Unknown,
    };
    // A wall in motion is odd for a moment.
    let is_passing = own.condition == Condition::Differs && live.operation().is_some();
    Look {
        glass,
        trouble: (status.stands_out(&own) && !is_passing).then(|| own.severity()),
        words: own.word().into(),
    }
}

fn actions(ui: &mut Ui, view: View, status: &WallStatus) {
    let tall = |button: Button<'static>| button.min_size(vec2(112.0, BUTTON_HEIGHT));
    if status.displays.is_empty() && !status.out_of_service.is_empty() {
        return;
    }
    if status.displays.is_empty() {
        let button = tall(widgets::primary(ui, "Set it up in Design"));
        view.offer(ui, button, Command::Design);
        return;
    }
    let mut links = view.wall().links();
    let may_connect = links.any(|link| !view.engine.is_connected(link.key))
        && view.allows(Command::ConnectAll).is_ok();
    if may_connect {
        view.offer(
            ui,
            tall(widgets::primary(ui, "Connect")),
            Command::ConnectAll,
        );
    }
    if view.workspace.remote_targets(true).is_empty() {
        return;
    }
    let mend = Start::Order(view.wall().key, Order::Mend(Against::BestFit));
    if view.allows(mend.clone()).is_ok() {
        let label = "Put it right";
        let button = if may_connect {
            Button::new(label)
        } else {
            widgets::primary(ui, label)
        };
        view.offer(ui, tall(button), mend);
    }
    let again = Button::new((icon::REFRESH, "Check again"));
    view.offer(ui, tall(again), Command::Check)
        .accessible_name("Check again");
}

/// The project's name, and whether what is on show is simulated.
pub(super) fn site_name(view: View) -> String {
    let project = view.project();
    let is_on_show = |link: &&Link| {
        view.wall_on_show().is_none() || view.wall().links().any(|own| own.key == link.key)
    };
    let mut links = project.links.iter().filter(is_on_show);
    let is_simulated = links.any(|link| link.config.endpoint == Endpoint::Demo);
    let name = match project.name.trim() {
        "" => view.workspace.document.name(),
        name => name.into(),
    };
    let mark = if is_simulated { " · simulated" } else { "" };
    format!("{name}{mark}")
}

fn words(ui: &mut Ui, view: View, status: &WallStatus) {
    let mut name = site_name(view);
    if view.project().has_several_walls() {
        name = format!("{} · {name}", view.wall().label());
    }
    ui.add(Label::new(RichText::new(name).weak()).truncate());
    let snapshot = view.live.snapshot();
    let headline = RichText::new(snapshot.headline).font(theme::bold(22.0));
    ui.add(Label::new(headline).truncate());
    // Then the line would only repeat the headline.
    let is_only_off = status.power == WallPower::Off
        && status.live == LiveLayout::Untold
        && status.severity == Severity::Info;
    if is_only_off && view.live.operation().is_none() {
        widgets::status(ui, snapshot.severity, "Press On, or recall a scene.");
    } else {
        widgets::status(ui, snapshot.severity, &snapshot.text);
    }
    ui.add_space(8.0);
    ui.horizontal_wrapped(|ui| actions(ui, view, status));
}

pub(super) fn show(ui: &mut Ui, view: View) {
    let status = view.live.status();

    let card = Frame::NONE
        .fill(Palette::of(ui).card)
        .corner_radius(8)
        .inner_margin(Margin::same(16));
    card.show(ui, |ui| {
        ui.set_width(ui.available_width());
        if ui.content_rect().height() >= LOW_WINDOW {
            ui.set_min_height(HEIGHT);
        }
        ui.horizontal_top(|ui| {
            let most = vec2(ui.available_width() * 0.45, HEIGHT);
            picture::show(ui, view.live, most);
            ui.add_space(12.0);
            ui.vertical(|ui| words(ui, view, &status));
        });
    });
}
