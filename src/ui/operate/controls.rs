//! Power, input, level and sound: large for the whole wall, and compact on the designer's remote.

use std::sync::Arc;

use eframe::egui::{Align2, Label, Rect, RichText, Sense, Ui, vec2};

use super::heading;
use super::key::{self, GAP, Key};
use crate::app::{Adjustment, Command, Direct, Interaction, Message, Operate, Permit};
use crate::engine::Source;
use crate::model::{Choice, Role, Setting, Value};
use crate::project::DisplayKey;
use crate::site::{Holding, Lit};
use crate::ui::icon;
use crate::ui::theme::{self, Palette, ROW};
use crate::ui::view::View;
use crate::ui::widgets::{self, Knob, Slide, Slider, Text, Travel};

const LARGE: f32 = 48.0;
/// What the buttons beside a slider add or take away.
const NUDGE: i8 = 5;

#[derive(Clone, Copy)]
struct Controls<'a> {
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
    fn is_large(self) -> bool {
        self.height > ROW
    }

    fn setting(self, role: Role) -> Option<&'a Arc<Setting>> {
        self.view.live.setting_among(self.keys, role)
    }

    fn direct(self, adjustment: Adjustment, interaction: Interaction) -> Message {
        Direct::new(adjustment, self.to_all, interaction).into()
    }

    fn may(self) -> Permit {
        let adjustment = Adjustment::Level(0);
        self.view
            .allows(self.direct(adjustment, Interaction::Click))
    }

    fn caveat<T>(self, role: Role, holding: &Holding<T>) -> &'static str {
        let live = &self.view.engine.live;
        let mut entries = self
            .keys
            .iter()
            .filter_map(|key| live.entry(*key, role.name()));
        if entries.any(|entry| entry.pending.is_some()) {
            "sending"
        } else {
            caveat(holding)
        }
    }

    fn title(self, ui: &mut Ui, title: &str, value: &str, caveat: &str) {
        // Until something is connected nothing is known, and the window says that once.
        let is_reached = !self.view.workspace.remote_targets(self.to_all).is_empty();
        let caveat = if is_reached { caveat } else { "" };
        let usual = ui.spacing().interact_size.y;
        ui.spacing_mut().interact_size.y = if self.is_large() { ROW } else { 16.0 };
        ui.horizontal(|ui| {
            if self.is_large() {
                heading(ui, title);
            } else {
                ui.label(title);
            }
            for (words, is_weak) in [(value, false), (caveat, true)] {
                let text = RichText::new(words);
                if !words.is_empty() {
                    ui.add(Label::new(if is_weak { text.weak() } else { text }).truncate());
                }
            }
        });
        ui.spacing_mut().interact_size.y = usual;
    }

    fn key(self, ui: &mut Ui, rect: Rect, [name, words]: [&str; 2], lit: Lit, message: Message) {
        let may = self.view.app.allows(&message);
        let ground = Palette::of(ui).control;
        let key = Key {
            name,
            lit,
            may,
            ground,
        };
        let (response, ink) = key.show(ui, rect);
        let font = if self.is_large() {
            theme::bold(14.0)
        } else {
            theme::BODY
        };
        let text = Text::new(words, ink.strong).font(font);
        text.paint(ui.painter(), rect.shrink(2.0), Align2::CENTER_CENTER);
        if may.is_ok() {
            self.view.on_click(&response, message);
        }
    }

    fn grid(self, ui: &mut Ui, count: usize, columns: usize) -> Vec<Rect> {
        let gap = if self.is_large() { GAP } else { 4.0 };
        let places = key::grid(ui, count, columns, self.height, gap);
        ui.add_space(if self.is_large() { 12.0 } else { 0.0 });
        places
    }

    fn power(self, ui: &mut Ui) {
        if self.setting(Role::Power).is_none() {
            return;
        }
        let holding = self.view.live.holding(self.keys, Role::Power);
        self.title(ui, "Power", "", self.caveat(Role::Power, &holding));
        let switches = [
            (true, icon::POWER, "On", Command::PowerOn),
            (false, icon::POWER_OFF, "Off", Command::PowerOff),
        ];
        for (rect, (on, icon, word, command)) in self.grid(ui, 2, 2).into_iter().zip(switches) {
            let value = Value::switch(on);
            let lit = lit(&holding, &value);
            let words = format!("{icon}  {word}");
            if self.is_large() {
                self.key(ui, rect, [command.label(), &words], lit, command.into());
                continue;
            }
            // The whole wall is switched as from the top bar, with its delay between displays.
            let message = if self.to_all {
                command.into()
            } else {
                self.direct(Adjustment::Value(Role::Power, value), Interaction::Click)
            };
            let name = format!("Power {}", word.to_lowercase());
            self.key(ui, rect, [&name, &words], lit, message);
        }
    }

    /// The inputs that every display has.
    fn inputs(self) -> Vec<&'a Choice> {
        let status = self.view.live;
        let all = self.setting(Role::Input).map(|it| it.choices());
        let is_shared = |choice: &&Choice| {
            let mut settings =
                (self.keys.iter()).filter_map(|key| status.model_of(*key)?.writable(Role::Input));
            settings.all(|setting| setting.accepts(&Value::Name(choice.name.clone())))
        };
        all.unwrap_or_default().iter().filter(is_shared).collect()
    }

    fn input(self, ui: &mut Ui) {
        let inputs = self.inputs();
        if inputs.is_empty() {
            return;
        }
        let holding = self.view.live.holding(self.keys, Role::Input);
        self.title(ui, "Input", "", self.caveat(Role::Input, &holding));
        let columns = if self.is_large() || inputs.len() == 4 {
            2
        } else {
            inputs.len().min(3)
        };
        for (rect, choice) in self.grid(ui, inputs.len(), columns).into_iter().zip(inputs) {
            let value = Value::Name(choice.name.clone());
            let lit = lit(&holding, &value);
            let message = self.direct(Adjustment::Value(Role::Input, value), Interaction::Click);
            let name = format!("Switch to {}", choice.label);
            self.key(ui, rect, [&name, &choice.label], lit, message);
        }
    }

    /// A slider between two buttons that nudge it.
    fn slider(
        self,
        ui: &mut Ui,
        (label, role): (&str, Role),
        now: Option<f64>,
        most: f64,
        adjustment: impl Fn(f64) -> Adjustment,
    ) {
        let side = self.height.min(40.0);
        let nudge = |ui: &mut Ui, icon, word, by: i8| {
            let (rect, _) = ui.allocate_exact_size(vec2(side, side), Sense::hover());
            let name = format!("{label} {word}");
            if now.is_none() {
                let key = Key {
                    name: &name,
                    lit: Lit::No,
                    may: self
                        .may()
                        .and(Err("It is not known, so set it with the slider first.")),
                    ground: Palette::of(ui).control,
                };
                let (_, ink) = key.show(ui, rect);
                Text::new(icon, ink.strong).paint(ui.painter(), rect, Align2::CENTER_CENTER);
                return;
            }
            let message = self.direct(Adjustment::Step(role, by), Interaction::Click);
            self.key(ui, rect, [&name, icon], Lit::No, message);
        };
        ui.horizontal(|ui| {
            ui.set_height(side);
            nudge(ui, icon::MINUS, "down", -NUDGE);
            let slider = Slider {
                label,
                // A drag makes values that differ equal, since these controls are for the wall as one.
                knob: now.map_or(Knob::None, Knob::At),
                min: 0.0,
                max: most,
                step: 1.0,
                width: ui.available_width() - side - ui.spacing().item_spacing.x,
                takes_keys: true,
            };
            let shown = ui.add_enabled_ui(self.may().is_ok(), |ui| slider.show(ui));
            for slide in shown.inner.0 {
                let (travel, interaction) = match slide {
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
            nudge(ui, icon::PLUS, "up", NUDGE);
        });
    }

    fn level(self, ui: &mut Ui) {
        if self.setting(Role::Dimming).is_none() {
            return;
        }
        let holding = self.view.live.level(self.keys);
        let (now, mut words) = amount(&holding, |level| Some(f64::from(*level)));
        if now.is_some() {
            words.push('%');
        }
        self.title(
            ui,
            "Wall level",
            &words,
            self.caveat(Role::Dimming, &holding),
        );
        self.slider(ui, ("Wall level", Role::Dimming), now, 100.0, |to| {
            Adjustment::Level(to as u8)
        });
        ui.add_space(12.0);
    }

    fn volume(self, ui: &mut Ui) {
        let Some(range) = self.setting(Role::Volume).and_then(|it| it.range()) else {
            return;
        };
        let holding = self.view.live.holding(self.keys, Role::Volume);
        let (now, words) = amount(&holding, Value::number);
        self.title(ui, "Volume", &words, self.caveat(Role::Volume, &holding));
        let adjustment = |to| Adjustment::Value(Role::Volume, range.nearest(to));
        self.slider(
            ui,
            ("Volume", Role::Volume),
            now,
            range.max.get(),
            adjustment,
        );
        ui.add_space(if self.is_large() { 4.0 } else { 0.0 });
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
            let lit = lit(&holding, &value);
            let message = self.direct(Adjustment::Value(Role::Mute, value), Interaction::Click);
            self.key(ui, rect, [word, &format!("{icon}  {word}")], lit, message);
        }
    }

    fn show(self, ui: &mut Ui) {
        if self
            .view
            .workspace
            .panels
            .operate
            .is_unread(self.view.engine)
        {
            self.view.send(Operate::InSight);
        }
        widgets::keyed(ui, "power", |ui| self.power(ui));
        widgets::keyed(ui, "input", |ui| self.input(ui));
        if self.is_large() {
            widgets::keyed(ui, "level", |ui| self.level(ui));
        }
        widgets::keyed(ui, "volume", |ui| self.volume(ui));
        widgets::keyed(ui, "mute", |ui| self.mute(ui));
    }
}

pub(super) fn large(ui: &mut Ui, view: View) {
    let keys: Vec<DisplayKey> = view.wall().keys_in_service();
    let controls = Controls {
        view,
        keys: &keys,
        to_all: true,
        height: LARGE,
    };
    controls.show(ui);
}

/// For `keys`, which are all displays or else the selected ones.
pub(in crate::ui) fn compact(ui: &mut Ui, view: View, keys: &[DisplayKey], to_all: bool) {
    let controls = Controls {
        view,
        keys,
        to_all,
        height: ROW,
    };
    controls.show(ui);
}
