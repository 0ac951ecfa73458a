//! How a wall stands, in words, and what to do about it.

use eframe::egui::{FontId, Label, RichText, Sense, TextStyle, Ui, vec2};

use super::key::{self, GAP, Key, TARGET};
use crate::app::activity::Start;
use crate::app::{Command, Message, Operate};
use crate::link::Endpoint;
use crate::project::Link;
use crate::site::{Against, Order, Severity, WallSnapshot, WallState};
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::{icon, widgets};

/// More than these are counted.
const MOST_INCIDENTS: usize = 6;

/// The project's name, and whether what is on show is simulated.
pub(super) fn site_name(view: View) -> String {
    let project = view.project();
    let is_on_show = |link: &&Link| {
        view.wall_on_show().is_none() || view.wall().links().any(|own| own.key == link.key)
    };
    let mut links = project.links.iter().filter(is_on_show);
    let is_simulated = links.any(|link| link.config.endpoint == Endpoint::Demo);
    let name = match project.name.trim() {
        _ if view.wall_on_show().is_some() && project.has_several_walls() => {
            view.wall().label().into()
        }
        "" => view.workspace.document.name(),
        name => name.into(),
    };
    let mark = if is_simulated { " · simulated" } else { "" };
    format!("{name}{mark}")
}

/// The open incidents of these walls, each once. Returns whether there are any.
pub(super) fn incidents(ui: &mut Ui, view: View, walls: &[WallSnapshot]) -> bool {
    let mut all = Vec::new();
    for incident in walls.iter().flat_map(|wall| &wall.incidents) {
        if !all.contains(&incident) {
            all.push(incident);
        }
    }
    for incident in all.iter().take(MOST_INCIDENTS) {
        let since = super::agenda::when(view, incident.start);
        let mut own = walls.iter().filter(|it| it.incidents.contains(incident));
        let severity = own
            .next()
            .map_or(Severity::Bad, |it| it.severity.max(Severity::Warning));
        widgets::status(ui, severity, format!("Since {since}: {}", incident.text));
    }
    if all.len() > MOST_INCIDENTS {
        widgets::weak(ui, format!("And {} more.", all.len() - MOST_INCIDENTS));
    }
    !all.is_empty()
}

/// With no word of layouts or settings.
fn for_staff(wall: &WallSnapshot) -> &'static str {
    match wall.state {
        WallState::Ok => "All is well.",
        WallState::Busy => "One moment, please.",
        WallState::Warning | WallState::Fault => "If this lasts, tell your technician.",
        WallState::Unknown => "",
    }
}

/// Each is a key's name, and what it sends. The first is the thing to do.
fn offers(view: View) -> Vec<(&'static str, Message)> {
    let mut offers = candidates(view);
    offers.retain(|(_, message)| view.app.allows(message).is_ok());
    offers
}

/// For a headline, two lines, and the keys if there are any.
pub(super) fn least_height(view: View) -> f32 {
    super::WORDS + if offers(view).is_empty() { 0.0 } else { TARGET }
}

fn candidates(view: View) -> Vec<(&'static str, Message)> {
    let status = view.live.status();
    if status.displays.is_empty() {
        let is_bare = status.out_of_service.is_empty();
        return Vec::from_iter(is_bare.then(|| ("Set it up in Design", Command::Design.into())));
    }
    let mut links = view.wall().links();
    let is_apart = links.any(|link| !view.engine.is_connected(link.key));
    let connect = is_apart.then(|| ("Connect", Command::ConnectAll.into()));
    let mend = Start::Order(view.wall().key, Order::Mend(Against::BestFit));
    let mend = ("Put it right", Operate::Press(mend).into());
    connect.into_iter().chain([mend]).collect()
}

fn actions(ui: &mut Ui, view: View) {
    let offers = offers(view);
    if offers.is_empty() {
        return;
    }
    ui.add_space(GAP - ui.spacing().item_spacing.y);
    let (mut row, _) = ui.allocate_exact_size(vec2(ui.available_width(), TARGET), Sense::hover());
    for (at, (name, message)) in offers.into_iter().enumerate() {
        let rect = key::cut_left(&mut row, key::width_of(ui, name));
        let key = Key::new(name, Palette::of(ui).control).filled(at == 0);
        key.offer(ui, view, rect, name, message);
    }
}

pub(super) fn show(ui: &mut Ui, view: View, wall: &WallSnapshot) {
    let is_staff = view.workspace.staff.is_some();
    let is_roomy = ui.available_width() >= 400.0;
    let body = FontId::proportional(if is_roomy || is_staff { 15.0 } else { 13.0 });
    ui.style_mut().text_styles.insert(TextStyle::Body, body);
    let headline = |ui: &mut Ui| {
        let text =
            RichText::new(&wall.headline).font(theme::bold(if is_roomy { 26.0 } else { 22.0 }));
        ui.add(Label::new(text).truncate());
    };
    if is_staff {
        headline(ui);
    } else {
        widgets::row_ends(ui, headline, |ui| {
            view.icon(ui, icon::REFRESH, "Check again", Command::Check);
        });
    }
    if !incidents(ui, view, std::slice::from_ref(wall)) {
        let text = if is_staff {
            for_staff(wall)
        } else {
            wall.text.as_str()
        };
        if !text.is_empty() {
            widgets::status(ui, wall.severity, text);
        }
    }
    actions(ui, view);
}
