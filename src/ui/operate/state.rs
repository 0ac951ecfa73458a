//! How the wall stands: its small picture, a headline, and what to do about it.

use eframe::egui::{Button, Frame, Label, Margin, RichText, Ui, vec2};

use super::picture::{self, Glass, Look};
use crate::app::activity::{Recalling, Start};
use crate::app::{Against, Command, Level, Sign, WallTruth};
use crate::engine::check::{LiveLayout, Standing, WallPower};
use crate::link::Endpoint;
use crate::model::Role;
use crate::project::DisplayKey;
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::{icon, widgets};

/// As tall as three lines of news, so that the buttons below seldom move under a finger.
const HEIGHT: f32 = 148.0;
/// In a window below this height, the scenes need the room more.
const LOW_WINDOW: f32 = 600.0;
const BUTTON_HEIGHT: f32 = 36.0;

fn look(view: View, truth: &WallTruth, key: DisplayKey) -> Look {
    let finding = truth.verdict.displays.get(&key);
    let standing = finding.map_or(Standing::Unchecked, |it| it.standing);
    let power = view.engine.live.known(key, Role::Power.name());
    let is = |state| power.is_some_and(|power| power.value.is(state));
    let is_unheard = matches!(
        standing,
        Standing::NotConnected | Standing::LinkDown | Standing::Starting | Standing::WrongModel
    );
    let glass = if is("off") && !is_unheard {
        Glass::Dark
    } else if is("on") && !is_unheard && standing != Standing::Silent {
        Glass::Lit
    } else {
        Glass::Unknown
    };
    let sign = finding.map(Sign::of);
    // A wall that is off as a whole has nothing odd about it, and one in motion is odd for a moment.
    let is_expected = match standing {
        Standing::Off => truth.verdict.power == WallPower::Off,
        Standing::Differs => view.app.activity::<Recalling>().is_some(),
        _ => false,
    };
    let level = sign.map_or(Level::Info, |sign| sign.level);
    let stands_out = level == Level::Bad || (level == Level::Warning && !is_expected);
    Look {
        glass,
        trouble: stands_out.then_some(level),
        words: sign.map_or("", |sign| sign.word).into(),
    }
}

fn headline(view: View, truth: &WallTruth) -> &'static str {
    let findings = || truth.verdict.displays.values();
    let all = |standing| findings().all(|it| it.standing == standing);
    let any = |standing| findings().any(|it| it.standing == standing);
    if truth.verdict.displays.is_empty() {
        "No displays yet"
    } else if all(Standing::NotConnected) {
        "Not connected"
    } else if all(Standing::LinkDown) {
        "The connection is lost"
    } else if any(Standing::Starting) {
        "The wall is starting"
    } else if view.app.current().is_some() {
        "The wall is changing"
    } else if all(Standing::Silent) {
        "The wall does not answer"
    } else if truth.level >= Level::Warning {
        "The wall needs a look"
    } else {
        match truth.verdict.power {
            WallPower::On => "The wall is on",
            WallPower::Off => "The wall is off",
            WallPower::Mixed => "The wall is partly on",
            WallPower::Unknown if any(Standing::Unchecked) => "Checking the wall",
            WallPower::Unknown => "The wall answers",
        }
    }
}

fn actions(ui: &mut Ui, view: View, truth: &WallTruth) {
    let tall = |button: Button<'static>| button.min_size(vec2(112.0, BUTTON_HEIGHT));
    if truth.verdict.displays.is_empty() {
        let button = tall(widgets::primary(ui, "Set it up in Design"));
        view.offer(ui, button, Command::Design);
        return;
    }
    let may_connect = view.allows(Command::ConnectAll).is_ok();
    if may_connect {
        view.offer(
            ui,
            tall(widgets::primary(ui, "Connect")),
            Command::ConnectAll,
        );
    }
    if view.desk.remote_targets(true).is_empty() {
        return;
    }
    let mend = Start::Mend(Against::BestFit);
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

fn words(ui: &mut Ui, view: View, truth: &WallTruth) {
    let project = view.project();
    let mut links = project.links.iter();
    let is_simulated = links.any(|link| link.config.endpoint == Endpoint::Demo);
    let name = match project.name.trim() {
        "" => view.desk.document.name(),
        name => name.into(),
    };
    let mark = if is_simulated { " · simulated" } else { "" };
    ui.add(Label::new(RichText::new(format!("{name}{mark}")).weak()).truncate());
    let headline = RichText::new(headline(view, truth)).font(theme::bold(22.0));
    ui.add(Label::new(headline).truncate());
    // Then the line would only repeat the headline.
    let is_only_off = truth.verdict.power == WallPower::Off
        && truth.verdict.live == LiveLayout::Untold
        && truth.level == Level::Info;
    let recalling = view.app.activity::<Recalling>();
    // Half way between two scenes the displays differ, and that is no news.
    match recalling.and_then(Recalling::goal) {
        Some(goal) if truth.level < Level::Bad => {
            widgets::status(ui, Level::Info, format!("Recalling {goal}."))
        }
        None if is_only_off => widgets::status(ui, truth.level, "Press On, or recall a scene."),
        Some(_) | None => widgets::status(ui, truth.level, &truth.line),
    };
    ui.add_space(8.0);
    ui.horizontal_wrapped(|ui| actions(ui, view, truth));
}

pub(super) fn show(ui: &mut Ui, view: View) {
    let truth = view.status.truth();
    let layout = match truth.verdict.live {
        LiveLayout::Untold => None,
        _ => view.project().layouts.get(truth.verdict.layout),
    };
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
            picture::show(ui, view, most, layout, |key| look(view, &truth, key));
            ui.add_space(12.0);
            ui.vertical(|ui| words(ui, view, &truth));
        });
    });
}
