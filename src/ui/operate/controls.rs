//! Power, input, level and sound: large for the whole wall, and compact on the designer's remote.

use std::sync::Arc;

use eframe::egui::{Label, Rect, RichText, Ui};

use super::fader::Fader;
use super::heading;
use super::key::{self, GAP, Key};
use crate::app::{Adjustment, Command, Direct, Interaction, Message, Operate, StaffControl};
use crate::engine::Source;
use crate::model::{Choice, Role, Setting, Value};
use crate::project::DisplayKey;
use crate::site::{Holding, Lit};
use crate::ui::icon;
use crate::ui::theme::{Palette, ROW};
use crate::ui::view::View;
use crate::ui::widgets::{self, Knob, Slide, Slider, Travel};

/// The height of a large control.
pub(super) const LARGE: f32 = 56.0;
const INPUT_WIDTH: f32 = 124.0;
/// What the buttons beside a slider add or take away.
const NUDGE: i8 = 5;

#[derive(Clone, Copy)]
pub(super) struct Controls<'a> {
    view: View<'a>,
    keys: &'a [DisplayKey],
    to_all: bool,
    /// Of a button.
    height: f32,
}

/// What a control cannot show by itself.
fn caveat<T>(holding: &Holding<T>) -> &'static str {
    match holding {
        Holding::Same(_, Source::Read) => "",
        Holding::Same(_, Source::Written) => "as last set",
        Holding::Same(_, Source::Earlier) => "may have changed",
        Holding::Mixed(_) => "mixed",
        Holding::Unknown => "not known",
        Holding::Unreadable => "not reported",
    }
}

fn lit(holding: &Holding<Value>, value: &Value) -> Lit {
    match holding {
        Holding::Same(held, Source::Read) if held == value => Lit::Live,
        Holding::Same(held, _) if held == value => Lit::LastRecalled,
        _ => Lit::No,
    }
}

/// A number as a slider shows it: the knob's place, and the words for it.
fn amount<T>(holding: &Holding<T>, number: impl Fn(&T) -> Option<f64>) -> (Option<f64>, String) {
    let mut numbers: Vec<f64> = match holding {
        Holding::Same(value, _) => number(value).into_iter().collect(),
        Holding::Mixed(values) => values.iter().filter_map(number).collect(),
        Holding::Unknown | Holding::Unreadable => Vec::new(),
    };
    numbers.sort_by(f64::total_cmp);
    // One odd display does not move the knob.
    let middle = numbers.get(numbers.len() / 2).copied();
    match numbers[..] {
        [least, .., most] if least < most => (middle, format!("{least}–{most}")),
        [only, ..] => (middle, only.to_string()),
        [] => (None, String::new()),
    }
}

impl<'a> Controls<'a> {
    /// For the whole wall, whose displays in service are `keys`.
    pub(super) fn large(view: View<'a>, keys: &'a [DisplayKey]) -> Self {
        Self {
            view,
            keys,
            to_all: true,
            height: LARGE,
        }
    }

    fn is_large(self) -> bool {
        self.height > ROW
    }

    fn setting(self, role: Role) -> Option<&'a Arc<Setting>> {
        self.view.live.setting_among(self.keys, role)
    }

    /// Whether the displays have it, and whoever is looking may use it.
    pub(super) fn has(self, role: Role) -> bool {
        let control = match role {
            Role::Power => StaffControl::Power,
            Role::Dimming => StaffControl::Level,
            Role::Input => StaffControl::Input,
            _ => StaffControl::Sound,
        };
        self.view.workspace.shows(control) && self.setting(role).is_some()
    }

    pub(super) fn read_if_unread(self) {
        let view = self.view;
        if view.workspace.panels.operate.is_unread(view.engine) {
            view.send(Operate::InSight);
        }
    }

    fn direct(self, adjustment: Adjustment, interaction: Interaction) -> Message {
        Direct::new(adjustment, self.to_all, interaction).into()
    }

    fn set(self, role: Role, value: Value) -> Message {
        self.direct(Adjustment::Value(role, value), Interaction::Click)
    }

    fn caveat<T>(self, role: Role, holding: &Holding<T>) -> &'static str {
        let live = &self.view.engine.live;
        let mut entries = self
            .keys
            .iter()
            .filter_map(|key| live.entry(*key, role.name()));
        // Until something is connected nothing is known, and the window says that once.
        if self.view.workspace.remote_targets(self.to_all).is_empty() {
            ""
        } else if entries.any(|entry| entry.pending.is_some()) {
            "sending"
        } else {
            caveat(holding)
        }
    }

    fn title(self, ui: &mut Ui, title: &str, value: &str, caveat: &str) {
        if self.is_large() {
            return heading(ui, title, caveat);
        }
        let usual = std::mem::replace(&mut ui.spacing_mut().interact_size.y, 16.0);
        ui.horizontal(|ui| {
            ui.label(title);
            if !value.is_empty() {
                ui.label(value);
            }
            if !caveat.is_empty() {
                ui.add(Label::new(RichText::new(caveat).weak()).truncate());
            }
        });
        ui.spacing_mut().interact_size.y = usual;
    }

    fn key<'n>(self, ui: &Ui, name: &'n str) -> Key<'n> {
        let palette = Palette::of(ui);
        Key::new(
            name,
            if self.is_large() {
                palette.card
            } else {
                palette.control
            },
        )
    }

    fn grid(self, ui: &mut Ui, count: usize, columns: usize) -> Vec<Rect> {
        let gap = if self.is_large() { GAP } else { 4.0 };
        key::grid(ui, count, columns, self.height, gap)
    }

    /// On and Off, in these places.
    pub(super) fn power(self, ui: &Ui, places: &[Rect]) {
        let holding = self.view.live.holding(self.keys, Role::Power);
        let switches = [
            (true, icon::POWER, "On", Command::PowerOn),
            (false, icon::POWER_OFF, "Off", Command::PowerOff),
        ];
        for (rect, (on, icon, word, command)) in places.iter().zip(switches) {
            let value = Value::switch(on);
            let lit = lit(&holding, &value);
            // The whole wall is switched as from the top bar, with its delay between displays.
            let message = if self.to_all {
                command.into()
            } else {
                self.set(Role::Power, value)
            };
            let name = if self.is_large() {
                command.label().into()
            } else {
                format!("Power {}", word.to_lowercase())
            };
            let words = format!("{icon}  {word}");
            self.key(ui, &name)
                .lit(lit)
                .offer(ui, self.view, *rect, &words, message);
        }
    }

    /// Every input that any display has, with those that have it.
    fn inputs(self) -> Vec<(&'a Choice, Vec<DisplayKey>)> {
        let mut inputs: Vec<(&Choice, Vec<DisplayKey>)> = Vec::new();
        for key in self.keys {
            let model = self.view.live.model_of(*key);
            let setting = model.and_then(|it| it.writable(Role::Input));
            for choice in setting.into_iter().flat_map(|it| it.choices()) {
                match inputs.iter_mut().find(|(own, _)| own.name == choice.name) {
                    Some((_, keys)) => keys.push(*key),
                    None => inputs.push((choice, vec![*key])),
                }
            }
        }
        inputs
    }

    pub(super) fn input(self, ui: &mut Ui) {
        let inputs = self.inputs();
        let holding = self.view.live.holding(self.keys, Role::Input);
        self.title(ui, "Input", "", self.caveat(Role::Input, &holding));
        let is_any_partial = inputs.iter().any(|(_, keys)| keys.len() < self.keys.len());
        let least = match (self.is_large(), is_any_partial) {
            (true, true) => 1.5 * INPUT_WIDTH,
            (true, false) | (false, true) => INPUT_WIDTH,
            (false, false) => 0.7 * INPUT_WIDTH,
        };
        let columns = key::columns(ui.available_width(), inputs.len(), least);
        for (rect, (choice, keys)) in self.grid(ui, inputs.len(), columns).into_iter().zip(inputs) {
            let value = Value::Name(choice.name.clone());
            let (lit, words) = if keys.len() == self.keys.len() {
                (lit(&holding, &value), choice.label.clone())
            } else {
                let words = format!("{} · {} of {}", choice.label, keys.len(), self.keys.len());
                (
                    lit(&self.view.live.holding(&keys, Role::Input), &value),
                    words,
                )
            };
            let name = format!("Switch to {}", choice.label);
            let message = self.set(Role::Input, value);
            self.key(ui, &name)
                .lit(lit)
                .offer(ui, self.view, rect, &words, message);
        }
    }

    /// A slider between two buttons that nudge it.
    fn slider(
        self,
        ui: &mut Ui,
        mut row: Rect,
        role: Role,
        mut fader: Fader,
        adjustment: impl Fn(f64) -> Adjustment,
    ) {
        let (label, now, most) = (fader.label, fader.now, fader.most);
        fader.may = self
            .view
            .allows(self.direct(adjustment(0.0), Interaction::Click));
        let nudge = |ui: &Ui, rect, icon, word, by| {
            let name = format!("{label} {word}");
            let mut key = self.key(ui, &name);
            if now.is_none() {
                key.may = Err("It is not known, so set it with the slider first.");
            }
            let message = self.direct(Adjustment::Step(role, by), Interaction::Click);
            key.offer(ui, self.view, rect, icon, message);
        };
        let side = row.height();
        nudge(
            ui,
            key::cut_left(&mut row, side),
            icon::MINUS,
            "down",
            -NUDGE,
        );
        let plus = key::cut_right(&mut row, side);
        let slides = if self.is_large() {
            let (response, movement) = fader.show(ui, row);
            if role == Role::Dimming && self.view.workspace.staff.is_none() {
                response.on_hover_text("Dims the whole wall, and keeps it even.");
            }
            movement.into_iter().collect()
        } else {
            let slider = Slider {
                label,
                // A drag makes values that differ equal, since these controls are for the wall as one.
                knob: now.map_or(Knob::None, Knob::At),
                min: 0.0,
                max: most,
                step: 1.0,
                width: row.width(),
                takes_keys: true,
            };
            let mut ui = super::child(ui, label, row);
            if fader.may.is_err() {
                ui.disable();
            }
            slider.show(&mut ui).0
        };
        for movement in slides {
            let (travel, interaction) = match movement {
                Slide::Moved(travel) => (travel, Interaction::Dragging),
                Slide::Released(travel) => (travel, Interaction::Released),
                Slide::Stepped(travel) => (travel, Interaction::Stepping),
            };
            let change = match travel {
                Travel::To(to) => adjustment(to),
                Travel::By(by) if now.is_some() => Adjustment::Step(role, by as i8),
                Travel::By(by) => adjustment(by.clamp(0.0, most)),
            };
            self.view.send(self.direct(change, interaction));
        }
        nudge(ui, plus, icon::PLUS, "up", NUDGE);
    }

    pub(super) fn level(self, ui: &mut Ui, row: Rect) {
        let holding = self.view.live.level(self.keys);
        let (now, mut words) = amount(&holding, |level| Some(f64::from(*level)));
        words.extend(now.map(|_| '%'));
        let fader = Fader {
            label: "Wall level",
            icon: icon::LEVEL,
            now,
            most: 100.0,
            step: NUDGE.into(),
            words: [&words, self.caveat(Role::Dimming, &holding)],
            may: Ok(()),
        };
        self.slider(ui, row, Role::Dimming, fader, |to| {
            Adjustment::Level(to as u8)
        });
    }

    fn volume(self, ui: &mut Ui) {
        let Some(range) = self.setting(Role::Volume).and_then(|it| it.range()) else {
            return;
        };
        let holding = self.view.live.holding(self.keys, Role::Volume);
        let (now, words) = amount(&holding, Value::number);
        let caveat = self.caveat(Role::Volume, &holding);
        if !self.is_large() {
            self.title(ui, "Volume", &words, caveat);
        }
        let fader = Fader {
            label: "Volume",
            icon: icon::SOUND,
            now,
            most: range.max.get(),
            step: NUDGE.into(),
            words: [&words, caveat],
            may: Ok(()),
        };
        let row = self.grid(ui, 1, 1)[0];
        self.slider(ui, row, Role::Volume, fader, |to| {
            Adjustment::Value(Role::Volume, range.nearest(to))
        });
    }

    /// Two buttons and no toggle, since a model may never say which it is.
    fn mute(self, ui: &mut Ui) {
        if self.setting(Role::Mute).is_none() {
            return;
        }
        let holding = self.view.live.holding(self.keys, Role::Mute);
        let switches = [
            (false, icon::SOUND, "Sound on"),
            (true, icon::MUTED, "Mute"),
        ];
        for (rect, (on, icon, word)) in self.grid(ui, 2, 2).into_iter().zip(switches) {
            let value = Value::switch(on);
            let key = self.key(ui, word).lit(lit(&holding, &value));
            key.offer(
                ui,
                self.view,
                rect,
                &format!("{icon}  {word}"),
                self.set(Role::Mute, value),
            );
        }
    }

    pub(super) fn sound(self, ui: &mut Ui) {
        widgets::keyed(ui, "volume", |ui| self.volume(ui));
        widgets::keyed(ui, "mute", |ui| self.mute(ui));
    }
}

/// For `keys`, which are all displays or else the selected ones.
pub(in crate::ui) fn compact(ui: &mut Ui, view: View, keys: &[DisplayKey], to_all: bool) {
    let controls = Controls {
        view,
        keys,
        to_all,
        height: ROW,
    };
    controls.read_if_unread();
    if controls.has(Role::Power) {
        widgets::keyed(ui, "power", |ui| {
            let holding = view.live.holding(keys, Role::Power);
            controls.title(ui, "Power", "", controls.caveat(Role::Power, &holding));
            let places = controls.grid(ui, 2, 2);
            controls.power(ui, &places);
        });
    }
    if controls.has(Role::Input) {
        widgets::keyed(ui, "input", |ui| controls.input(ui));
    }
    controls.sound(ui);
}
