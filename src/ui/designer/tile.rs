//! What a tile says of its display. `label` and `wall_painter` draw it.

use eframe::egui::{Color32, Rect, RichText, Ui};

use super::label::Room;
use super::{heat, piece};
use crate::app::{Health, Overlay};
use crate::engine::Delivery;
use crate::jobs::Outcome;
use crate::model::{Power, Role};
use crate::project::DisplayKey;
use crate::site::{Against, Condition, Difference, DisplayStatus, Severity};
use crate::ui::matching::Caption;
use crate::ui::view::View;
use crate::ui::{icon, theme, widgets};

pub(in crate::ui) fn state_look(state: Delivery) -> (Severity, &'static str) {
    match state {
        Delivery::Untried => (Severity::Info, icon::UNKNOWN),
        Delivery::Sending => (Severity::Info, icon::BUSY),
        Delivery::Good(outcome) | Delivery::Failed(outcome) => icon::of_outcome(outcome),
        Delivery::Doubted => (Severity::Info, icon::HISTORY),
        Delivery::Changed | Delivery::Missed => (Severity::Warning, icon::WARNING),
    }
}

/// How its screen is drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Light {
    On,
    /// It does not answer, or there is no batch for it, so what it shows is not known.
    Doubtful,
    Off,
}

/// A figure that stands out on a tile, such as a temperature.
pub(super) struct Mark {
    pub(super) text: String,
    /// For a small tile, in the icon's place: three or four characters. If empty, the icon stays.
    pub(super) short: String,
    /// Laid over the picture, which shows through as far as this is transparent.
    pub(super) tint: Option<Color32>,
}

pub(super) struct Tile<'a> {
    pub(super) tag: String,
    pub(super) name: &'a str,
    pub(super) severity: Severity,
    pub(super) icon: &'static str,
    pub(super) word: &'static str,
    /// Under the state, the weightiest first. Those that do not fit whole are left out.
    pub(super) details: Vec<String>,
    pub(super) mark: Option<Mark>,
    pub(super) light: Light,
    /// The piece of the picture that it shows now, if it holds other values than the batch's.
    pub(super) held: Option<Rect>,
    pub(super) is_selected: bool,
    pub(super) is_out_of_service: bool,
}

/// Only of a reading that is too old to go by. A fresh one has no age that would count on.
fn age(health: &Health) -> Option<String> {
    Some(match health.stale_since?.elapsed().as_secs() / 60 {
        0 => "read under a minute ago".into(),
        minutes @ ..120 => format!("read {minutes} min ago"),
        minutes => format!("read {} h ago", minutes / 60),
    })
}

pub(super) fn repaint_as_ages_change(ui: &Ui, view: View) {
    let displays = view.wall().displays();
    let times = displays.filter_map(|(key, _)| view.engine.live.stale_since(key));
    let left = times.map(|since| {
        let age = since.elapsed().as_secs();
        let unit = if age < 7200 { 60 } else { 3600 };
        unit - age % unit
    });
    if let Some(seconds) = left.min() {
        ui.request_repaint_after(std::time::Duration::from_secs(seconds));
    }
}

/// What the layout gives a display: its place and its input.
fn planned(view: View, key: DisplayKey) -> Vec<String> {
    let step = |role| view.design.steps_of(key).find(|step| step.setting.is(role));
    let mut parts = Vec::new();
    if let Some((x, y)) = step(Role::XPosition).zip(step(Role::YPosition)) {
        parts.push(format!("X {}, Y {}", x.value, y.value));
    }
    parts.extend(step(Role::Sequence).map(|step| format!("Sequence {}", step.value)));
    parts.extend(step(Role::Input).map(|step| step.setting.show(&step.value)));
    parts
}

fn light(view: View, key: DisplayKey, display_status: Option<&DisplayStatus>) -> Light {
    let power = view.engine.live.confirmed(key, Role::Power.name());
    let has_wall = view.live.model_of(key).is_some_and(|it| it.wall.is_some());
    let mut steps = view.design.steps_of(key);
    let is_too_large = has_wall && !steps.any(|step| step.setting.is_of_the_wall());
    let condition = display_status.map(|display_status| display_status.condition);
    let is_unheard = matches!(
        condition,
        Some(
            Condition::Silent | Condition::LinkDown | Condition::Starting | Condition::OutOfService
        )
    );
    if matches!(
        condition,
        Some(Condition::Off | Condition::OffAsPlanned | Condition::MeantToBeOff)
    ) || power.is_some_and(|power| power.power() == Some(Power::Off))
    {
        Light::Off
    } else if is_unheard || is_too_large {
        Light::Doubtful
    } else {
        Light::On
    }
}

fn condition_icon(condition: Condition, severity: Severity) -> &'static str {
    match (condition, severity) {
        (Condition::Off, Severity::Warning)
        | (Condition::OffAsPlanned | Condition::MeantToBeOff, Severity::Good | Severity::Info) => {
            icon::POWER_OFF
        }
        (Condition::NothingToMatch, Severity::Good | Severity::Info) => icon::DOT,
        (Condition::OutOfService, _) => icon::UNPLUG,
        (Condition::CannotTell, Severity::Info) => icon::UNREADABLE,
        (Condition::Unchecked | Condition::NotConnected, Severity::Info) => icon::UNKNOWN,
        _ => icon::of(severity),
    }
}

impl<'a> Tile<'a> {
    /// What there is no `room` for is not worked out.
    pub(super) fn of(view: View<'a>, key: DisplayKey, overlay: Overlay, room: Room) -> Self {
        let display = view.project().display(key);
        let status = view.live.status_against(Against::InUse);
        let display_status = status.display(key);
        let display_status = display_status.as_deref();
        let differences =
            display_status.map_or(&[][..], |display_status| &display_status.differences);
        let is_misplaced = differences.iter().any(|it| it.setting.is_of_the_wall());
        let mut tile = Self {
            tag: view.tag(key),
            name: display.map_or("", |display| display.name.as_str()),
            severity: Severity::Info,
            icon: icon::UNKNOWN,
            word: "",
            details: Vec::new(),
            mark: None,
            light: light(view, key, display_status),
            held: is_misplaced.then(|| piece::of_batch(view.design, key, differences)),
            is_selected: view.workspace.selection.displays.contains(&key),
            is_out_of_service: display.is_some_and(|it| it.out_of_service),
        };
        match (overlay, display_status) {
            (Overlay::Layout, Some(display_status)) => {
                tile.tell_status(view, key, display_status, room);
            }
            (Overlay::Layout, None) => {}
            (Overlay::Health, _) => tile.tell_health(view, key),
        }
        if let Some(caption) = Caption::of(view, key) {
            tile.severity = caption.severity;
            tile.icon = caption.icon;
            tile.word = caption.word;
            tile.details = caption.details;
            if let Some((light, shade)) = caption.light {
                tile.mark = Some(Mark {
                    text: format!("{light:.0} cd/m²"),
                    short: format!("{light:.0}"),
                    tint: Some(shade),
                });
            }
        }
        if view.workspace.panels.identify.display == Some(key) && view.engine.is_open(key.link) {
            tile.severity = Severity::Warning;
            tile.icon = icon::IDENTIFY;
            tile.word = "identifying";
        }
        tile
    }

    fn tell_status(
        &mut self,
        view: View,
        key: DisplayKey,
        display_status: &DisplayStatus,
        room: Room,
    ) {
        if display_status.condition == Condition::Differs && view.is_drafting() {
            self.word = Delivery::Untried.word();
            self.held = None;
            return;
        }
        self.severity = display_status.severity();
        self.word = display_status.word();
        self.icon = condition_icon(display_status.condition, self.severity);
        if (display_status.condition, self.severity) == (Condition::AsApplied, Severity::Good) {
            (self.severity, self.icon) = icon::of_outcome(Outcome::Acknowledged);
        }
        if room < Room::Words {
            return;
        }
        // The picture tells the others' places, and numbers on every tile would hide it.
        if view.workspace.selection.only() == Some(key) {
            self.details = if display_status.differences.is_empty() {
                planned(view, key)
            } else {
                let differences = display_status.differences.iter().take(2);
                differences.map(Difference::describe).collect()
            };
        }
        let gap = view.project().display(key).and_then(|display| display.gap);
        let gap = gap.map(|gap| format!("gap {}, {}", gap.x, gap.y));
        self.details.extend(gap);
    }

    fn tell_health(&mut self, view: View, key: DisplayKey) {
        let health = Health::of(view.live, key);
        let prefs = &view.computer.prefs;
        if let Some(status) = view.live.status().display(key) {
            self.severity = status.severity();
            self.icon = condition_icon(status.condition, self.severity);
            self.word = status.word();
        }
        let age = age(&health);
        let is_well = self.severity < Severity::Warning;
        self.mark = health.celsius.map(|celsius| Mark {
            text: prefs.temperature(celsius),
            short: if is_well {
                format!("{:.0}°", prefs.degrees(celsius))
            } else {
                String::new()
            },
            tint: Some(heat::tint(celsius as f32, self.light == Light::Off)),
        });
        let setting = view.live.model_of(key).and_then(|it| it.role(Role::Input));
        let value = view.engine.live.confirmed(key, Role::Input.name());
        let input = setting
            .zip(value)
            .map(|(setting, value)| setting.show(value));
        self.details = health.facts;
        self.details
            .sort_by_key(|fact| Some(fact) != input.as_ref());
        self.details.extend(age);
    }

    /// For a preview, in which it hangs elsewhere and its state would mislead.
    pub(super) fn tell_of_move(&mut self, view: View, key: DisplayKey) {
        self.details.clear();
        self.held = None;
        if view.project().display(key).is_some() {
            self.severity = Severity::Info;
            self.icon = icon::WRITTEN;
            self.word = "goes here";
            if self.light == Light::Doubtful {
                self.light = Light::On;
            }
        } else {
            self.severity = Severity::Warning;
            self.icon = icon::WARNING;
            self.word = "missing";
            self.light = Light::Doubtful;
        }
    }
}

/// Why the display's last Apply failed, or was not read back.
fn last_trouble(view: View, key: DisplayKey) -> Option<String> {
    let steps = view.design.steps_of(key);
    let entries = steps.filter_map(|step| view.engine.live.entry(key, &step.setting.name));
    let reports = entries.filter_map(|entry| entry.last_write.as_ref());
    let worst = reports.min_by_key(|it| std::cmp::Reverse((it.outcome, it.cause.is_some())))?;
    view.workspace.site.explain(key.link, worst)
}

/// All that is known of a display's place and state, however small its tile is.
pub(super) fn tooltip(ui: &mut Ui, view: View, key: DisplayKey) {
    let tile = Tile::of(view, key, view.workspace.panels.health.overlay, Room::Words);
    ui.set_max_width(320.0);
    ui.label(
        RichText::new(format!("{}  {}", view.project().describe(key), tile.name))
            .font(theme::bold(13.0)),
    );
    let step = |step: &crate::project::Step| {
        format!("{} {}", step.setting.label, step.setting.show(&step.value)).replace(' ', "\u{A0}")
    };
    let facts: Vec<String> = if view.workspace.panels.health.overlay == Overlay::Layout {
        view.design.steps_of(key).map(step).collect()
    } else {
        let mark = tile.mark.map(|mark| mark.text);
        mark.into_iter().chain(tile.details).collect()
    };
    if !facts.is_empty() {
        widgets::weak(ui, facts.join(" · "));
    }
    let status = view.live.status_against(Against::InUse);
    match status.display(key) {
        Some(display_status) if view.workspace.panels.health.overlay == Overlay::Layout => {
            widgets::status(ui, tile.severity, display_status.explain());
            if display_status.condition != Condition::InPlace
                && let Some(trouble) = last_trouble(view, key)
            {
                widgets::weak(ui, format!("At the last Apply: {trouble}"));
            }
        }
        _ => {
            widgets::status(ui, tile.severity, tile.word);
        }
    }
}
