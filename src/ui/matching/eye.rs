//! The controls of a match by eye.

use eframe::egui::{Button, Color32, Grid, Label, RichText, Ui, vec2};

use super::rail::rail;
use super::{LABEL, before_button, card};
use crate::app::activity::matching::{
    Axis, ByEye, Eye, LEVELS, Match, Matching, Nudges, Reference, Tone, Trial, tone_for,
};
use crate::project::{DisplayKey, local_date};
use crate::site::Severity;
use crate::ui::theme::{self, ROW};
use crate::ui::view::View;
use crate::ui::{icon, widgets};

const BUTTON: f32 = 74.0;

struct Look {
    name: &'static str,
    /// Down, then up.
    words: [&'static str; 2],
    keys: [&'static str; 2],
    ends: [Color32; 2],
}

fn look(axis: Axis) -> Look {
    match axis {
        Axis::Light => Look {
            name: "light",
            words: ["Darker", "Brighter"],
            keys: ["↓", "↑"],
            ends: [Color32::from_gray(70), Color32::from_gray(215)],
        },
        Axis::Warmth => Look {
            name: "warmth",
            words: ["Cooler", "Warmer"],
            keys: ["C", "W"],
            ends: [
                Color32::from_rgb(80, 150, 240),
                Color32::from_rgb(240, 165, 70),
            ],
        },
        Axis::Tint => Look {
            name: "tint",
            words: ["Pinker", "Greener"],
            keys: ["P", "G"],
            ends: [
                Color32::from_rgb(225, 105, 200),
                Color32::from_rgb(90, 195, 110),
            ],
        },
    }
}

/// `darker 3, warmer 2, grey pinker 1`.
pub(super) fn words(nudges: Nudges) -> String {
    let mut parts = Vec::new();
    for (tone, prefix) in [(Tone::White, ""), (Tone::Grey, "grey ")] {
        for axis in Axis::ALL {
            let steps = nudges.get(tone, axis);
            if steps != 0 {
                let word = look(axis).words[usize::from(steps > 0)].to_lowercase();
                parts.push(format!("{prefix}{word}\u{A0}{}", steps.unsigned_abs()));
            }
        }
    }
    if parts.is_empty() {
        return "as found".into();
    }
    parts.join(", ")
}

/// `Dimming 78`, or `Gains 128 126 121`.
pub(super) fn trims(trial: &Trial, key: DisplayKey, tone: Tone) -> String {
    let Some(trimmed) = trial.found.scope.trimmed.get(&key) else {
        return String::new();
    };
    let value = |setting: &_| {
        let value = trial.on_show(key, setting);
        value.map(ToString::to_string).unwrap_or_default()
    };
    let mut parts = Vec::new();
    if let Some(light) = &trimmed.light {
        parts.push(format!("{} {}", light.label, value(light)));
    }
    if let Some(white) = &trimmed.white {
        let (name, settings) = match (tone_for(&trial.found, key, tone), &white.offsets) {
            (Tone::Grey, Some(offsets)) => ("Offsets", offsets),
            _ => ("Gains", &white.gains),
        };
        let values = settings.each_ref().map(|setting| value(setting));
        parts.push(format!("{name} {}", values.join(" ")));
    }
    parts.join(" · ")
}

fn name(view: View, key: DisplayKey) -> String {
    let display = view.wall().display(key);
    match display.map_or("", |display| display.name.as_str()) {
        "" => format!("Display {}", view.tag(key)),
        name => format!("Display {} · {name}", view.tag(key)),
    }
}

fn reference(ui: &mut Ui, view: View, eye: &ByEye) {
    const DIMMEST: &str = "The dimmest";
    let (shown, hint) = match eye.reference {
        Reference::Neighbours => {
            widgets::weak(
                ui,
                "Only this display changes. Compare it with those around it.",
            );
            return;
        }
        Reference::Dimmest if eye.level < 100 => (
            DIMMEST.into(),
            "At this low level, brighten the darker displays. The brighter ones may not dim any further.",
        ),
        Reference::Dimmest => (
            DIMMEST.into(),
            "Leave the dimmest display alone, and darken the others until they look like it.",
        ),
        Reference::Display(key) => (
            name(view, key),
            "The reference stays as it is. Brighten or darken the others until they look like it.",
        ),
    };
    widgets::labelled(ui, "Reference", LABEL, |ui| {
        let list = widgets::dropdown(ui, &shown, ui.available_width(), |ui| {
            widgets::scroll(ui, Some(320.0), |ui| {
                let displays = eye.order.iter();
                let displays = displays.map(|key| (Reference::Display(*key), name(view, *key)));
                let all = std::iter::once((Reference::Dimmest, DIMMEST.into())).chain(displays);
                for (reference, label) in all {
                    if widgets::choice(ui, &label, eye.reference == reference) {
                        view.send(Match::Eye(Eye::Refer(reference)));
                    }
                }
            });
        });
        list.accessible_name("Reference");
    });
    widgets::weak(ui, hint);
}

/// Left out where no level could be chosen.
fn level(ui: &mut Ui, view: View, trial: &Trial, eye: &ByEye) {
    if !ByEye::has_levels(trial) {
        return;
    }
    widgets::labelled(ui, "Level", LABEL, |ui| {
        let labels = LEVELS.map(|level| format!("{level}%"));
        let labels = labels.each_ref().map(String::as_str);
        let chosen = LEVELS.iter().position(|level| *level == eye.level);
        let width = Some(ui.available_width());
        if let Some(at) = widgets::segments(ui, "Level", &labels, chosen, width) {
            view.send(Match::Eye(Eye::Level(LEVELS[at])));
        }
    });
    let hint = match (eye.low_level(), eye.level) {
        (None, 100) => "If the wall will run dimmed, match it at a low level too.".into(),
        (None, _) => "Keep returns the wall to 100%.".into(),
        (Some(low), _) => format!("Keep stores 100% and {low}%. The other levels follow."),
    };
    widgets::weak(ui, hint);
}

fn axis_row(ui: &mut Ui, view: View, axis: Axis, steps: i16, stride: i16) {
    let look = look(axis);
    let nudge = |by| Match::Eye(Eye::Nudge(axis, by));
    let side = |ui: &mut Ui, end: usize, by: i16| {
        let button = Button::new(look.words[end]).min_size(vec2(BUTTON, ROW));
        let button = view.offer(ui, button, nudge(by));
        button.on_hover_text(format!("Key: {}", look.keys[end]));
    };
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        let width = ui.available_width() - 2.0 * BUTTON - ROW - 3.0 * 4.0;
        side(ui, 0, -stride);
        let is_free = view.allows(nudge(1)).is_ok();
        let drag = |ui: &mut Ui| rail(ui, look.name, steps, look.ends, width);
        let dragged = ui.add_enabled_ui(is_free, drag).inner;
        if dragged != 0 {
            view.send(nudge(dragged));
        }
        side(ui, 1, stride);
        let label = format!("Reset the {}", look.name);
        view.icon(ui, icon::RESET, &label, Match::Eye(Eye::Reset(axis)));
    });
}

fn display(ui: &mut Ui, view: View, trial: &Trial, eye: &ByEye, tone: Tone, stride: i16) {
    let key = eye.display();
    let left = |ui: &mut Ui| {
        widgets::strong(ui, name(view, key));
    };
    widgets::row_ends(ui, left, |ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for (icon, label, step) in [
            (icon::CHEVRON_RIGHT, "Next display", Eye::Step(1)),
            (icon::CHEVRON_LEFT, "Previous display", Eye::Step(-1)),
            (icon::IDENTIFY, "Show which it is", Eye::Point),
        ] {
            view.icon(ui, icon, label, Match::Eye(step));
        }
    });
    let has_white = eye.has_white(trial);
    for axis in Axis::ALL {
        if has_white || axis == Axis::Light {
            axis_row(ui, view, axis, eye.nudges(key).get(tone, axis), stride);
        }
    }
    let of = match (has_white, tone) {
        (false, _) => "",
        (true, Tone::White) => "Trimming white. ",
        (true, Tone::Grey) => "Trimming grey. ",
    };
    let left = |ui: &mut Ui| {
        let text = RichText::new(format!("{of}{}", trims(trial, key, tone)));
        ui.add(Label::new(text.font(theme::SMALL).weak()).truncate());
    };
    widgets::row_ends(ui, left, |ui| {
        view.item(ui, "Reset", Match::Eye(Eye::ResetDisplay))
            .on_hover_text("Puts this display back as it was before the match.");
    });
    if !has_white && eye.level == 100 {
        widgets::weak(ui, "Its white cannot be trimmed from here.");
    }
    if trial.has_missed(view.engine, key) {
        let text = "It has not confirmed this change, and gets it again when it answers.";
        widgets::status(ui, Severity::Warning, text);
    }
}

fn legend(ui: &mut Ui, has_white: bool, has_levels: bool) {
    let mut keys = vec![
        ["← →", "Display", "↑ ↓", "Light"],
        ["Shift", "Fine or coarse", "B", "Hold to compare"],
        ["T", "White or grey", "R", "Make reference"],
        ["Delete", "Reset", "Enter", "Keep"],
    ];
    if has_white {
        keys.insert(1, ["W C", "Warmer, cooler", "G P", "Greener, pinker"]);
    }
    if has_levels {
        keys.push(["L", "Full or low level", "I", "Show which it is"]);
    }
    ui.add_space(4.0);
    let grid = Grid::new("keys of a match").spacing([14.0, 2.0]);
    grid.min_row_height(16.0).show(ui, |ui| {
        for row in keys {
            for [key, what] in row.as_chunks().0 {
                ui.label(RichText::new(*key).font(theme::bold(12.0)));
                ui.label(RichText::new(*what).font(theme::SMALL).weak());
            }
            ui.end_row();
        }
    });
}

/// Returns whether the button for the state before is held.
pub(super) fn show(
    ui: &mut Ui,
    view: View,
    matching: &Matching,
    trial: &Trial,
    eye: &ByEye,
    is_coarse: &mut bool,
) -> bool {
    let mut inputs = matching.inputs.iter();
    if let Some((_, label)) = inputs.find(|(name, _)| Some(name) == matching.input.as_ref()) {
        widgets::labelled(ui, "Input", LABEL, |ui| ui.label(label));
    }
    // First, since what follows changes its height with the level, and would move it under the pointer.
    level(ui, view, trial, eye);
    reference(ui, view, eye);
    let is_shifted = ui.input(|input| input.modifiers.shift);
    let is_coarse_now = *is_coarse != is_shifted;
    let stride = if is_coarse_now { Eye::COARSE } else { 1 };
    let tone = eye.tone(trial, matching.shown);
    widgets::keyed(ui, "nudges", |ui| {
        card(ui, |ui| display(ui, view, trial, eye, tone, stride));
    });
    ui.add_space(4.0);
    let mut is_held = false;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        let chosen = Some(usize::from(is_coarse_now));
        if let Some(at) = widgets::segments(ui, "Steps", &["Fine", "Coarse"], chosen, None) {
            *is_coarse = at == 1;
        }
        is_held = before_button(ui, view, trial);
        view.item(ui, "Reset all", Match::Eye(Eye::ResetAll));
    });
    let wall = view.wall();
    let trimmed = eye.order.iter().filter_map(|key| wall.display(*key));
    let mut readings = trimmed.map(|display| display.readings);
    if let Some(last) = &wall.last_match
        && readings.any(|own| own.before.or(own.after).is_some())
    {
        let text = format!(
            "Keep drops the meter's readings of {}, since they would be out of date.",
            local_date(last.taken)
        );
        widgets::status(ui, Severity::Info, text);
    }
    legend(ui, eye.has_white(trial), ByEye::has_levels(trial));
    is_held
}
