//! One setting's row: the control that suits its values, and the mark of how far they can be trusted.

use std::sync::Arc;

use eframe::egui::{Align2, Response, Role, Sense, Ui, WidgetInfo, vec2};

use super::reading::{self, Reading, Trust};
use crate::app::{Control, Interaction};
use crate::model::{self, Choice, Kind, Model, Range, Setting, Value};
use crate::protocol::{Frame, SetId};
use crate::site::Severity;
use crate::ui::strings;
use crate::ui::theme::{self, Palette, ROW};
use crate::ui::view::View;
use crate::ui::widgets::{self, Entered, Entry, Knob, Slide, Slider, Text, Travel};

const LABEL: f32 = 142.0;
const MARK: f32 = 16.0;
/// Of the displays that a tooltip or a failure lists.
const MOST_LISTED: usize = 12;

/// A setting that all the selected models have, with the choices that they share.
pub(super) struct Shared<'a> {
    pub(super) setting: &'a Arc<Setting>,
    pub(super) choices: Vec<&'a Choice>,
    pub(super) is_writable: bool,
}

pub(super) fn set(
    view: View,
    setting: &Setting,
    text: impl Into<String>,
    interaction: Interaction,
) {
    view.send_first(Control::Set {
        setting: setting.name.clone(),
        text: text.into(),
        interaction,
    });
}

fn choices(ui: &mut Ui, view: View, shared: &Shared, reading: &Reading, width: f32) {
    let Shared {
        setting, choices, ..
    } = shared;
    let chosen = choices.iter().position(|choice| {
        reading
            .value
            .as_ref()
            .is_some_and(|value| value.is(&choice.name))
    });
    let labels: Vec<&str> = choices.iter().map(|choice| choice.label.as_str()).collect();
    let fits = widgets::segments_width(ui, &labels) - 10.0 * labels.len() as f32 <= width;
    let picked = match chosen {
        Some(at) if setting.is_switch() => {
            widgets::switch(ui, &setting.label, at == 1).then_some(1 - at)
        }
        // With no one value, a switch could not say which way it is to go.
        None if setting.is_switch() && reading.value.is_none() => {
            let picked = widgets::segments(ui, &setting.label, &labels, None, Some(88.0));
            if reading.is_mixed {
                widgets::weak(ui, reading.placeholder());
            }
            picked
        }
        Some(_) if fits => widgets::segments(ui, &setting.label, &labels, chosen, Some(width)),
        _ => {
            let shown = reading
                .value
                .as_ref()
                .map_or(reading.placeholder().into(), |value| setting.show(value));
            ui.allocate_ui(vec2(width, ROW), |ui| {
                widgets::select(ui, &setting.label, &shown, &labels, chosen, width)
            })
            .inner
        }
    };
    if let Some(at) = picked {
        set(view, setting, &*choices[at].name, Interaction::Click);
    }
}

/// A field with the value as people write it.
pub(super) fn entry(ui: &mut Ui, view: View, setting: &Setting, reading: &Reading, width: f32) {
    let shown = reading
        .value
        .as_ref()
        .map(|value| setting.show(value))
        .unwrap_or_default();
    let hint = reading.hint(setting, width);
    let colour = Some(reading.ink(Palette::of(ui)));
    let entry = Entry {
        label: &setting.label,
        shown,
        hint: &hint,
        width,
        colour,
    };
    match (entry.show(ui), setting.range()) {
        (Some(Entered::Typed(text)), _) => set(view, setting, text, Interaction::Click),
        (Some(Entered::Stepped(steps)), Some(range)) => {
            let by = f64::from(steps) * range.step.get();
            match reading.knob() {
                Knob::At(value) => {
                    let text = range.nearest(value + by).to_string();
                    set(view, setting, text, Interaction::Stepping);
                }
                Knob::Spread(..) => view.send(Control::Shift {
                    setting: setting.name.clone(),
                    by,
                    interaction: Interaction::Stepping,
                }),
                Knob::None | Knob::Stuck => {}
            }
        }
        (Some(Entered::Stepped(_)), None) | (None, _) => {}
    }
}

fn number(
    ui: &mut Ui,
    view: View,
    setting: &Setting,
    range: &Range,
    reading: &Reading,
    width: f32,
) {
    let field = if range.unit.is_empty() { 62.0 } else { 76.0 };
    // On its way, the knob would pass temperatures that switch the display off.
    let is_live = !setting.is(model::Role::ShutdownTemperature);
    let slider = Slider {
        takes_keys: is_live,
        label: &setting.label,
        knob: reading.knob(),
        min: range.min.get(),
        max: range.max.get(),
        step: range.step.get(),
        width: width - field - ui.spacing().item_spacing.x,
    };
    let (moves, held) = slider.show(ui);
    for slide in moves {
        let (travel, interaction) = match (slide, is_live) {
            (Slide::Moved(_), false) => continue,
            (Slide::Moved(travel), true) => (travel, Interaction::Dragging),
            (Slide::Released(travel), true) => (travel, Interaction::Released),
            (Slide::Released(travel), false) => (travel, Interaction::Click),
            (Slide::Stepped(travel), _) => (travel, Interaction::Stepping),
        };
        let setting = setting.name.clone();
        view.send(match travel {
            Travel::To(value) => Control::Set {
                setting,
                text: range.nearest(value).to_string(),
                interaction,
            },
            Travel::By(by) => Control::Shift {
                setting,
                by,
                interaction,
            },
        });
    }
    let under_hand = held.map(|knob| {
        let mut shown = Reading::unknown(Trust::Pending);
        match knob {
            Knob::None => {}
            Knob::Stuck => shown.is_mixed = true,
            Knob::At(value) => shown.value = Some(range.nearest(value)),
            Knob::Spread(low, high) => shown.spread = Some((low, high)),
        }
        shown
    });
    entry(
        ui,
        view,
        setting,
        under_hand.as_ref().unwrap_or(reading),
        field,
    );
}

fn read_only(ui: &mut Ui, view: View, setting: &Setting, reading: &Reading) {
    let text = match reading.value.as_ref() {
        Some(Value::Number(celsius)) if setting.is(model::Role::Temperature) => {
            view.computer.prefs.temperature(celsius.get())
        }
        Some(value) => setting.show(value),
        None => reading.placeholder().into(),
    };
    ui.colored_label(reading.ink(Palette::of(ui)), text);
}

/// Each selected display's value and how it stands.
pub(super) fn outcomes(ui: &mut Ui, view: View, setting: &Setting) {
    let selected = &view.workspace.selection.displays;
    for &key in selected.iter().take(MOST_LISTED) {
        let (value, trust) = reading::of_display(view.app, key, setting);
        let value = value
            .map(|value| format!("{}. ", setting.show(value)))
            .unwrap_or_default();
        let failed_read = view
            .engine
            .live
            .entry(key, &setting.name)
            .and_then(|entry| entry.failed_read.as_ref());
        let why = failed_read.and_then(|report| view.workspace.site.explain(key.link, report));
        let (severity, _, words) = trust.look();
        widgets::status(
            ui,
            severity,
            why.unwrap_or_else(|| format!("{}: {value}{words}.", view.project().describe(key))),
        );
    }
    if selected.len() > MOST_LISTED {
        widgets::weak(ui, format!("And {} more.", selected.len() - MOST_LISTED));
    }
}

/// What went wrong with this setting, under its control.
pub(super) fn troubles(ui: &mut Ui, view: View, setting: &Setting, reading: &Reading) {
    if let Some((_, reason)) = view
        .workspace
        .panels
        .controls
        .typo
        .as_ref()
        .filter(|(name, _)| *name == setting.name)
    {
        widgets::status(ui, Severity::Bad, reason);
    }
    let Some(((key, report), others)) = reading.failed_writes.split_first() else {
        return;
    };
    let mut text = view
        .workspace
        .site
        .explain(key.link, report)
        .unwrap_or_else(|| report.outcome.in_plain_words().into());
    if !others.is_empty() {
        let each = others
            .iter()
            .take(MOST_LISTED)
            .map(|(key, report)| format!("{} {}", view.tag(*key), report.outcome.in_plain_words()));
        let more = if others.len() > MOST_LISTED {
            ", and more"
        } else {
            ""
        };
        text = format!("{text} Also {}{more}.", each.collect::<Vec<_>>().join(", "));
    }
    widgets::status(ui, Severity::Bad, text);
}

/// Every choice, or else the value that is shown, and then the read.
fn frames(model: &Model, id: SetId, name: &str, value: Option<&Value>) -> Vec<Frame> {
    let Some(setting) = model.setting(name) else {
        return Vec::new();
    };
    let values: Vec<Value> = match &setting.kind {
        Kind::Choice(choices) => choices
            .iter()
            .map(|choice| Value::Name(choice.name.clone()))
            .collect(),
        Kind::Number(range) => vec![value.cloned().unwrap_or(Value::Number(range.min))],
        Kind::Time { .. } => value.cloned().into_iter().collect(),
    };
    let writes = values
        .iter()
        .flat_map(|value| setting.write_frames(id.into(), value));
    writes.chain(setting.read_frames(id)).collect()
}

/// A setting's name, which also offers its control strings.
pub(super) fn name(
    ui: &mut Ui,
    view: View,
    setting: &Setting,
    reading: &Reading,
    label: &str,
    width: f32,
) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(width, ROW), Sense::CLICK);
    response.widget_info(|| {
        WidgetInfo::labeled(Role::Label, true, format!("{} setting", setting.label))
    });
    Text::new(label, Palette::of(ui).text).paint(ui.painter(), rect, Align2::LEFT_CENTER);
    strings::offer(&response, view, |model, id| {
        frames(model, id, &setting.name, reading.value.as_ref())
    });
    response.on_hover_ui(|ui| {
        ui.label(format!("{} takes {}.", setting.label, setting.allowed()));
        widgets::weak(ui, "Right-click for its control strings.");
    })
}

pub(super) fn mark(ui: &mut Ui, view: View, setting: &Setting, trust: Trust) {
    let (severity, icon, words) = trust.look();
    let palette = Palette::of(ui);
    ui.add_space((ui.available_width() - MARK).max(0.0));
    let (rect, response) = ui.allocate_exact_size(vec2(MARK, ROW), Sense::hover());
    Text::new(icon, palette.status(severity))
        .font(theme::SMALL)
        .paint(ui.painter(), rect, Align2::CENTER_CENTER);
    response.widget_info(|| {
        WidgetInfo::labeled(Role::Label, true, format!("{}: {words}", setting.label))
    });
    response.on_hover_ui(|ui| outcomes(ui, view, setting));
}

/// Returns whether the row is in sight.
pub(super) fn row(ui: &mut Ui, view: View, shared: &Shared) -> bool {
    let setting = shared.setting;
    let reading = Reading::of(view.app, setting);
    let row = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        name(
            ui,
            view,
            setting,
            &reading,
            &setting.label,
            LABEL.min(ui.available_width() * 0.43),
        );
        let width = ui.available_width() - MARK - 4.0;
        match &setting.kind {
            _ if !shared.is_writable => read_only(ui, view, setting, &reading),
            Kind::Choice(_) => choices(ui, view, shared, &reading, width),
            Kind::Number(range) => number(ui, view, setting, range, &reading, width),
            Kind::Time { .. } => entry(ui, view, setting, &reading, 76.0),
        }
        mark(ui, view, setting, reading.trust);
    });
    troubles(ui, view, setting, &reading);
    ui.is_rect_visible(row.response.rect)
}
