//! What a tile says of its display. `label` and `scene` draw it.

use eframe::egui::{Color32, Rect, RichText, Ui};

use super::label::Room;
use super::{heat, piece};
use crate::app::{Against, Health, Level, Overlay, TileState};
use crate::engine::check::{Difference, Finding, Standing};
use crate::jobs::Outcome;
use crate::model::Role;
use crate::project::DisplayKey;
use crate::ui::matching::Caption;
use crate::ui::view::View;
use crate::ui::{icon, theme, widgets};

pub(in crate::ui) fn state_look(state: TileState) -> (Level, &'static str) {
    match state {
        TileState::Untried => (Level::Info, icon::UNKNOWN),
        TileState::Sending => (Level::Info, icon::BUSY),
        TileState::Good(Outcome::Verified | Outcome::Ok) => (Level::Good, icon::GOOD),
        TileState::Good(_) => (Level::Good, icon::WRITTEN),
        TileState::Doubted => (Level::Info, icon::HISTORY),
        TileState::Changed => (Level::Warning, icon::WRITTEN),
        TileState::Missed | TileState::WrongModel | TileState::Failed(Outcome::Skipped) => {
            (Level::Warning, icon::WARNING)
        }
        TileState::Failed(_) => (Level::Bad, icon::BAD),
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
    /// For a small tile, in the icon's place: three or four characters.
    pub(super) short: String,
    /// Laid over the picture, which shows through as far as this is transparent.
    pub(super) tint: Option<Color32>,
}

pub(super) struct Tile<'a> {
    pub(super) tag: String,
    pub(super) name: &'a str,
    pub(super) level: Level,
    pub(super) icon: &'static str,
    pub(super) word: &'static str,
    /// Under the state, the weightiest first. Those that do not fit whole are left out.
    pub(super) details: Vec<String>,
    pub(super) mark: Option<Mark>,
    pub(super) light: Light,
    /// The piece of the picture that it shows now, if it holds other values than the batch's.
    pub(super) held: Option<Rect>,
    pub(super) is_selected: bool,
}

fn age(health: &Health) -> Option<String> {
    Some(match health.read_at?.elapsed().as_secs() {
        seconds @ ..120 => format!("{seconds} s ago"),
        seconds @ ..7200 => format!("{} min ago", seconds / 60),
        seconds => format!("{} h ago", seconds / 3600),
    })
}

/// What the layout gives a display: its place and its input.
fn planned(view: View, key: DisplayKey) -> Vec<String> {
    let step = |role| view.sheet.steps_of(key).find(|step| step.setting.is(role));
    let mut parts = Vec::new();
    if let Some((x, y)) = step(Role::XPosition).zip(step(Role::YPosition)) {
        parts.push(format!("X {}, Y {}", x.value, y.value));
    }
    parts.extend(step(Role::Sequence).map(|step| format!("Sequence {}", step.value)));
    parts.extend(step(Role::Input).map(|step| step.setting.show(&step.value)));
    parts
}

fn light(view: View, key: DisplayKey, finding: Option<&Finding>) -> Light {
    let power = view.engine.live.confirmed(key, Role::Power.name());
    let has_wall = view
        .status
        .model_of(key)
        .is_some_and(|it| it.wall.is_some());
    let mut steps = view.sheet.steps_of(key);
    let is_too_large = has_wall && !steps.any(|step| step.setting.is_of_the_wall());
    let standing = finding.map(|finding| finding.standing);
    let is_unheard = matches!(
        standing,
        Some(Standing::Silent | Standing::LinkDown | Standing::Starting)
    );
    if standing == Some(Standing::Off) || power.is_some_and(|power| power.is("off")) {
        Light::Off
    } else if is_unheard || is_too_large {
        Light::Doubtful
    } else {
        Light::On
    }
}

fn standing_icon(standing: Standing, level: Level) -> &'static str {
    match (standing, level) {
        (Standing::Off, Level::Warning) => icon::POWER_OFF,
        (Standing::AsApplied, Level::Good) => icon::WRITTEN,
        (Standing::NothingToMatch, Level::Good | Level::Info) => icon::DOT,
        (Standing::CannotTell, Level::Info) => icon::UNREADABLE,
        (Standing::Unchecked | Standing::NotConnected, Level::Info) => icon::UNKNOWN,
        _ => icon::of(level),
    }
}

impl<'a> Tile<'a> {
    /// What there is no `room` for is not worked out.
    pub(super) fn of(view: View<'a>, key: DisplayKey, overlay: Overlay, room: Room) -> Self {
        let display = view.project().display(key);
        let truth = view.status.truth_against(Against::OnShow);
        let finding = truth.verdict.displays.get(&key);
        let differences = finding.map_or(&[][..], |finding| &finding.differences);
        let is_misplaced = differences.iter().any(|it| it.setting.is_of_the_wall());
        let mut tile = Self {
            tag: view.tag(key),
            name: display.map_or("", |display| display.name.as_str()),
            level: Level::Info,
            icon: icon::UNKNOWN,
            word: "",
            details: Vec::new(),
            mark: None,
            light: light(view, key, finding),
            held: is_misplaced.then(|| piece::of_batch(view.sheet, key, differences)),
            is_selected: view.desk.selection.displays.contains(&key),
        };
        match (overlay, finding) {
            (Overlay::Layout, Some(finding)) => tile.tell_truth(view, key, finding, room),
            (Overlay::Layout, None) => {}
            (Overlay::Health | Overlay::Heat, _) => tile.tell_health(view, key, overlay),
        }
        if let Some(caption) = Caption::of(view, key) {
            tile.level = caption.level;
            tile.icon = caption.icon;
            tile.word = caption.word;
            tile.details = caption.details;
        }
        if view.desk.identify.display == Some(key) && view.engine.is_open(key.link) {
            tile.level = Level::Warning;
            tile.icon = icon::IDENTIFY;
            tile.word = "identifying";
        }
        tile
    }

    fn tell_truth(&mut self, view: View, key: DisplayKey, finding: &Finding, room: Room) {
        if finding.standing == Standing::Differs && view.is_drafting() {
            self.word = TileState::Untried.word();
            self.held = None;
            return;
        }
        let sign = view.status.sign(finding, key);
        self.level = sign.level;
        self.word = sign.word;
        self.icon = standing_icon(finding.standing, sign.level);
        if room < Room::Words {
            return;
        }
        // The picture tells the others' places, and numbers on every tile would hide it.
        if view.desk.selection.only() == Some(key) {
            self.details = if finding.differences.is_empty() {
                planned(view, key)
            } else {
                let differences = finding.differences.iter().take(2);
                differences.map(Difference::describe).collect()
            };
        }
        let gap = view.project().display(key).and_then(|display| display.gap);
        let gap = gap.map(|gap| format!("gap {}, {}", gap.x, gap.y));
        self.details.extend(gap);
    }

    fn tell_health(&mut self, view: View, key: DisplayKey, overlay: Overlay) {
        let health = view.status.health(key);
        let prefs = &view.desk.prefs;
        self.level = health.level;
        self.icon = icon::of_health(health.level);
        self.word = health.headline;
        let age = age(&health);
        if overlay == Overlay::Heat {
            self.mark = health.celsius.map(|celsius| Mark {
                text: prefs.temperature(celsius),
                short: format!("{:.0}°", prefs.degrees(celsius)),
                tint: Some(heat::colour(celsius as f32).gamma_multiply(0.94)),
            });
        } else {
            let setting = view
                .status
                .model_of(key)
                .and_then(|it| it.role(Role::Input));
            let value = view.engine.live.confirmed(key, Role::Input.name());
            let input = setting
                .zip(value)
                .map(|(setting, value)| setting.show(value));
            self.details = health.facts;
            self.details
                .sort_by_key(|fact| Some(fact) != input.as_ref());
            if let Some(celsius) = health.celsius {
                let at = self.details.len().min(1);
                self.details.insert(at, prefs.temperature(celsius));
            }
        }
        self.details.extend(age);
    }

    /// For a preview, in which it hangs elsewhere and its state would mislead.
    pub(super) fn tell_of_move(&mut self, view: View, key: DisplayKey) {
        self.details.clear();
        self.held = None;
        if view.project().display(key).is_some() {
            self.level = Level::Info;
            self.icon = icon::WRITTEN;
            self.word = "goes here";
            if self.light == Light::Doubtful {
                self.light = Light::On;
            }
        } else {
            self.level = Level::Warning;
            self.icon = icon::WARNING;
            self.word = "missing";
            self.light = Light::Doubtful;
        }
    }
}

/// All that is known of a display's place and state, however small its tile is.
pub(super) fn tooltip(ui: &mut Ui, view: View, key: DisplayKey) {
    let tile = Tile::of(view, key, view.desk.overlay, Room::Words);
    ui.set_max_width(320.0);
    ui.label(
        RichText::new(format!("{}  {}", view.project().describe(key), tile.name))
            .font(theme::bold(13.0)),
    );
    let step = |step: &crate::project::Step| {
        format!("{} {}", step.setting.label, step.setting.show(&step.value)).replace(' ', "\u{A0}")
    };
    let facts: Vec<String> = if view.desk.overlay == Overlay::Layout {
        view.sheet.steps_of(key).map(step).collect()
    } else {
        let mark = tile.mark.map(|mark| mark.text);
        mark.into_iter().chain(tile.details).collect()
    };
    if !facts.is_empty() {
        widgets::weak(ui, facts.join(" · "));
    }
    let truth = view.status.truth_against(Against::OnShow);
    match truth.verdict.displays.get(&key) {
        Some(finding) if view.desk.overlay == Overlay::Layout => {
            widgets::status(ui, tile.level, finding.explain());
            if finding.standing != Standing::Matches
                && let Some(trouble) = view.status.tile_trouble(key)
            {
                widgets::weak(ui, format!("At the last Apply: {trouble}"));
            }
        }
        _ => {
            widgets::status(ui, tile.level, tile.word);
        }
    }
}
