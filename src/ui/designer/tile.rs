//! One display on the wall. The larger it is drawn, the more it says.

use eframe::egui::{Align2, Color32, FontId, Painter, Rect, Stroke, StrokeKind, Ui, Vec2, vec2};

use crate::app::{Against, Health, Level, Overlay, TileState};
use crate::engine::check::{Difference, Standing};
use crate::jobs::Outcome;
use crate::model::Role;
use crate::project::DisplayKey;
use crate::ui::icon;
use crate::ui::matching::Caption;
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::widgets::{self, Text};

/// The heat map runs from cool to hot between these, in °C.
const HEAT_SCALE: std::ops::RangeInclusive<f32> = 25.0..=75.0;

pub(in crate::ui) fn state_look(state: TileState) -> (Level, &'static str) {
    match state {
        TileState::Untried => (Level::Info, icon::UNKNOWN),
        TileState::Sending => (Level::Info, icon::BUSY),
        TileState::Good(Outcome::Verified | Outcome::Ok) => (Level::Good, icon::GOOD),
        TileState::Good(_) => (Level::Good, icon::CHECK),
        TileState::Doubted => (Level::Info, icon::HISTORY),
        TileState::Changed => (Level::Warning, icon::WRITTEN),
        TileState::Missed | TileState::WrongModel | TileState::Failed(Outcome::Skipped) => {
            (Level::Warning, icon::WARNING)
        }
        TileState::Failed(_) => (Level::Bad, icon::BAD),
    }
}

pub(super) struct Tile<'a> {
    pub(super) tag: String,
    pub(super) name: &'a str,
    pub(super) level: Level,
    pub(super) icon: &'static str,
    pub(super) word: &'static str,
    /// A line under the name.
    pub(super) detail: String,
    /// In the top right corner. A small tile shows it in place of the icon.
    pub(super) corner: String,
    pub(super) heat: Option<f32>,
    pub(super) is_selected: bool,
}

fn age(health: &Health) -> Option<String> {
    Some(match health.read_at?.elapsed().as_secs() {
        seconds @ ..120 => format!("{seconds} s ago"),
        seconds @ ..7200 => format!("{} min ago", seconds / 60),
        seconds => format!("{} h ago", seconds / 3600),
    })
}

/// What the layout gives a display: its place, its input, and a gap of its own.
fn planned(view: View, key: DisplayKey) -> String {
    let step = |role| view.sheet.steps_of(key).find(|step| step.setting.is(role));
    let mut parts = Vec::new();
    if let Some((x, y)) = step(Role::XPosition).zip(step(Role::YPosition)) {
        parts.push(format!("X {}, Y {}", x.value, y.value));
    }
    parts.extend(step(Role::Sequence).map(|step| format!("Sequence {}", step.value)));
    parts.extend(step(Role::Input).map(|step| step.setting.show(&step.value)));
    let gap = view.project().display(key).and_then(|display| display.gap);
    parts.extend(gap.map(|gap| format!("gap {}, {}", gap.x, gap.y)));
    parts.join(" · ")
}

fn standing_icon(standing: Standing, level: Level) -> &'static str {
    match (standing, level) {
        (Standing::Off, Level::Warning) => icon::POWER_OFF,
        (Standing::AsApplied, Level::Good) => icon::CHECK,
        (Standing::CannotTell, Level::Info) => icon::UNREADABLE,
        (Standing::Unchecked | Standing::NotConnected, Level::Info) => icon::UNKNOWN,
        _ => icon::of(level),
    }
}

impl<'a> Tile<'a> {
    pub(super) fn of(view: View<'a>, key: DisplayKey, overlay: Overlay) -> Self {
        let display = view.project().display(key);
        let mut tile = Self {
            tag: view.tag(key),
            name: display.map_or("", |display| display.name.as_str()),
            level: Level::Info,
            icon: icon::UNKNOWN,
            word: "",
            detail: String::new(),
            corner: String::new(),
            heat: None,
            is_selected: view.desk.selection.displays.contains(&key),
        };
        if overlay == Overlay::Layout {
            tile.tell_truth(view, key);
        } else {
            tile.tell_health(view, key, overlay);
        }
        if let Some(caption) = Caption::of(view, key) {
            tile.level = caption.level;
            tile.icon = caption.icon;
            tile.word = caption.word;
            tile.detail = caption.detail;
        }
        if view.desk.identify.display == Some(key) {
            tile.level = Level::Warning;
            tile.icon = icon::IDENTIFY;
            tile.word = "identifying";
        }
        tile
    }

    fn tell_truth(&mut self, view: View, key: DisplayKey) {
        let truth = view.status.truth_against(Against::OnShow);
        let Some(finding) = truth.verdict.displays.get(&key) else {
            return;
        };
        let sign = view.status.sign(finding, key);
        self.level = sign.level;
        self.word = sign.word;
        self.icon = standing_icon(finding.standing, sign.level);
        self.detail = if finding.differences.is_empty() {
            planned(view, key)
        } else {
            let differences = finding.differences.iter().map(Difference::describe);
            differences.collect::<Vec<_>>().join(" · ")
        };
    }

    fn tell_health(&mut self, view: View, key: DisplayKey, overlay: Overlay) {
        let health = view.status.health(key);
        self.level = health.level;
        self.icon = icon::of(health.level);
        self.word = health.headline;
        if let Some(celsius) = health.celsius {
            self.corner = view.desk.prefs.temperature(celsius);
            self.heat = (overlay == Overlay::Heat).then_some(celsius as f32);
        }
        let facts: Vec<String> = age(&health).into_iter().chain(health.facts).collect();
        self.detail = facts.join(" · ");
    }

    fn fill(&self, palette: &Palette, is_tiny: bool) -> Color32 {
        let ground = if self.is_selected {
            palette.selected
        } else {
            palette.card
        };
        match (self.heat, self.level) {
            (Some(celsius), _) => {
                let share = eframe::egui::remap_clamp(celsius, HEAT_SCALE, 0.0..=1.0);
                let cool = Color32::from_rgb(40, 140, 230);
                let warm = Color32::from_rgb(190, 80, 210);
                let hot = Color32::from_rgb(235, 40, 30);
                let tint = if share < 0.5 {
                    cool.lerp_to_gamma(warm, share * 2.0)
                } else {
                    warm.lerp_to_gamma(hot, share * 2.0 - 1.0)
                };
                palette.card.lerp_to_gamma(tint, 0.42)
            }
            (None, Level::Info) => ground,
            (None, level) if is_tiny => ground.lerp_to_gamma(palette.status(level), 0.3),
            (None, _) => ground,
        }
    }

    /// What it says goes by `usual`, the least size of the wall's tiles, so that all say as much.
    pub(super) fn paint(self, painter: &Painter, palette: &Palette, rect: Rect, usual: Vec2) {
        let width = usual.x;
        let height = usual.y;
        let is_tiny = (width < 40.0 && height < 32.0) || width < 24.0;
        let outline = if self.is_selected {
            Stroke::new(if height < 16.0 { 1.0 } else { 2.0 }, palette.accent)
        } else if self.level >= Level::Warning {
            Stroke::new(1.0, palette.status(self.level))
        } else {
            Stroke::NONE
        };
        let corner = if height < 16.0 { 0 } else { 4 };
        painter.rect(
            rect,
            corner,
            self.fill(palette, is_tiny),
            outline,
            StrokeKind::Inside,
        );
        // On the heat map's colours only the plain ink keeps its contrast.
        let (status, weak) = if self.heat.is_some() {
            (palette.text, palette.text)
        } else {
            (palette.status(self.level), palette.weak)
        };
        let tag = |size| Text::new(&self.tag, palette.text).font(theme::bold(size));
        if is_tiny {
            if height >= 9.0 && width >= 6.0 * self.tag.len() as f32 {
                tag((width.min(height * 1.8) / 2.6).clamp(9.0, 12.0).round()).paint(
                    painter,
                    rect.expand(2.0),
                    Align2::CENTER_CENTER,
                );
            }
        } else if width < 76.0 || height < 44.0 {
            let inner = rect.shrink(if width < 48.0 { 2.0 } else { 5.0 });
            let is_tall = height >= 32.0 && width < 48.0;
            let [first, second] = if is_tall {
                [Align2::CENTER_TOP, Align2::CENTER_BOTTOM]
            } else {
                [Align2::LEFT_CENTER, Align2::RIGHT_CENTER]
            };
            tag(if width < 48.0 { 12.0 } else { 13.0 }).paint(painter, inner, first);
            let degrees = self.heat.and(self.corner.split(['.', ' ']).next());
            let sign = degrees.map_or(self.icon.into(), |degrees| format!("{degrees}°"));
            Text::new(sign, status)
                .font(FontId::proportional(11.0))
                .paint(painter, inner, second);
        } else {
            let inner = rect.shrink(if height < 72.0 { 6.0 } else { 10.0 });
            let top = tag(if height < 72.0 { 14.0 } else { 20.0 }).paint(
                painter,
                inner,
                Align2::LEFT_TOP,
            );
            let beside = Rect::from_x_y_ranges(top.right() + 8.0..=inner.right(), top.y_range());
            let corner =
                Text::new(self.corner, palette.text).paint(painter, beside, Align2::RIGHT_CENTER);
            let mut below = inner
                .with_min_y(top.bottom() + 2.0)
                .with_max_y(inner.bottom() - 16.0 - (rect.height() - height));
            if width < height {
                below.min.y = Text::new(self.name, palette.text)
                    .paint(painter, below, Align2::LEFT_TOP)
                    .bottom();
            } else if beside.width() - corner.width() > 32.0 {
                Text::new(self.name, palette.text).paint(
                    painter,
                    beside.with_max_x(corner.left() - 4.0),
                    Align2::LEFT_CENTER,
                );
            }
            if below.height() >= 14.0 && !self.detail.is_empty() {
                let mut job = eframe::egui::text::LayoutJob::simple(
                    self.detail,
                    theme::SMALL,
                    weak,
                    below.width(),
                );
                job.wrap.max_rows = (below.height() / 14.0) as usize;
                painter.galley(below.min + vec2(0.0, 1.0), painter.layout_job(job), weak);
            }
            Text::new(format!("{} {}", self.icon, self.word), status)
                .font(theme::SMALL)
                .paint(painter, inner, Align2::LEFT_BOTTOM);
        }
    }
}

/// All that is known of a display's place and state, however small its tile is.
pub(super) fn tooltip(ui: &mut Ui, view: View, key: DisplayKey) {
    let tile = Tile::of(view, key, view.desk.overlay);
    ui.set_max_width(320.0);
    ui.label(
        eframe::egui::RichText::new(format!("{}  {}", view.project().describe(key), tile.name))
            .font(theme::bold(13.0)),
    );
    let step = |step: &crate::project::Step| {
        format!("{} {}", step.setting.label, step.setting.show(&step.value)).replace(' ', "\u{A0}")
    };
    let facts: Vec<String> = if view.desk.overlay == Overlay::Layout {
        view.sheet.steps_of(key).map(step).collect()
    } else {
        [tile.corner, tile.detail]
            .into_iter()
            .filter(|fact| !fact.is_empty())
            .collect()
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
