//! The virtual remote, with only the keys that the displays it controls have.

use eframe::egui::{
    Align2, Color32, Event, Id, Key, PointerButton, Rect, Response, Role, Sense, Stroke,
    StrokeKind, Ui, WidgetInfo, vec2,
};

use super::keypad::{ARROW_REACH, PAD, PAD_RADIUS, SHORTCUTS, is_for_daily_use, lay_out};
use crate::app::{self};
use crate::model::{self, Model};
use crate::project::DisplayKey;
use crate::site::Severity;
use crate::text::count;
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::widgets::{self, Text};
use crate::ui::{icon, operate, strings};

const WIDTH: f32 = 220.0;
/// Seconds until a held arrow repeats, and then between repeats.
const REPEAT: (f64, f64) = (0.4, 0.12);

#[derive(Default)]
pub(in crate::ui) struct Remote {
    pub(super) wants_focus: bool,
    to_all: bool,
    /// The key that went down last, and when it next repeats.
    held: Option<(String, f64)>,
}

/// The keys that every one of these displays has.
fn shared_keys<'a>(view: View<'a>, displays: &[DisplayKey]) -> Vec<&'a model::Key> {
    let mut models: Vec<&Model> = displays
        .iter()
        .filter_map(|key| view.live.model_of(*key))
        .map(|model| &**model)
        .collect();
    models.dedup();
    let all_keys = models.first().into_iter().flat_map(|model| &model.keys);
    all_keys
        .filter(|key| models.iter().all(|model| model.key(&key.name).is_some()))
        .map(|key| &**key)
        .collect()
}

/// A key that the system repeats is not counted, since the remote repeats at the line's pace.
fn times_pressed(ui: &Ui, wanted: Key) -> usize {
    let is_press = |event: &&Event| match event {
        Event::Key {
            key,
            pressed: true,
            repeat: false,
            modifiers,
            ..
        } => *key == wanted && modifiers.is_none(),
        _ => false,
    };
    ui.input(|input| input.events.iter().filter(is_press).count())
}

fn legend(key: &model::Key, ink: Color32) -> Text {
    if key.role == Some(model::Role::Power) {
        Text::new(format!("{} {}", icon::POWER, key.label), ink)
    } else if key.label.len() > 8 {
        Text::new(&key.label, ink).font(theme::SMALL)
    } else {
        Text::new(&key.label, ink)
    }
}

impl Remote {
    /// The displays whose keys and controls are shown.
    fn meant(&self, view: View) -> Vec<DisplayKey> {
        if self.to_all || view.workspace.selection.displays.is_empty() {
            view.wall().keys_in_service()
        } else {
            view.workspace.selection.keys()
        }
    }

    /// In the designer, for the selection or for all.
    pub(super) fn show(&mut self, ui: &mut Ui, view: View) {
        let selected = match view.workspace.selection.only() {
            Some(key) => format!("Display {}", view.tag(key)),
            None => format!("{} selected", view.workspace.selection.displays.len()),
        };
        widgets::labelled(ui, "Controls", 60.0, |ui| {
            let labels = [selected.as_str(), "All displays"];
            let chosen = Some(self.to_all.into());
            let width = Some(ui.available_width());
            if let Some(at) = widgets::segments(ui, "Control", &labels, chosen, width) {
                self.to_all = at == 1;
                self.wants_focus = true;
            }
        });
        let meant = self.meant(view);
        operate::compact_controls(ui, view, &meant, self.to_all);
        let keys = shared_keys(view, &meant);
        let (severity, line) = self.news(view, &keys);
        ui.horizontal(|ui| widgets::status(ui, severity, line));
        if !keys.is_empty() {
            if let Err(reason) = view.app.need_line() {
                widgets::weak(ui, reason);
            }
            self.keypad(ui, view, &keys);
        }
    }

    /// In Operate, where power and input have buttons of their own, and IDs are nobody's business.
    pub(in crate::ui) fn show_for_all(&mut self, ui: &mut Ui, view: View) {
        self.to_all = true;
        let mut keys = shared_keys(view, &self.meant(view));
        keys.retain(|key| is_for_daily_use(key));
        if !keys.is_empty() {
            self.keypad(ui, view, &keys);
        }
        if keys.is_empty() || view.workspace.panels.remote.last_key.is_some() {
            let (severity, line) = self.news(view, &keys);
            widgets::status(ui, severity, line);
        }
    }

    fn news(&self, view: View, keys: &[&model::Key]) -> (Severity, String) {
        let reached = view.workspace.remote_targets(self.to_all).len();
        if !self.to_all && view.workspace.selection.displays.is_empty() {
            return (Severity::Info, "Select a display, or choose all.".into());
        }
        if reached == 0 {
            return (
                Severity::Warning,
                "Connect a link with displays first.".into(),
            );
        }
        if keys.is_empty() {
            return (
                Severity::Info,
                "These displays have no keys in common.".into(),
            );
        }
        match &view.workspace.panels.remote.last_key {
            Some((label, None)) => (Severity::Info, format!("{label}: sending")),
            Some((label, Some(outcome))) => {
                let severity = if outcome.is_good() {
                    Severity::Good
                } else {
                    Severity::Bad
                };
                (severity, format!("{label}: {}", outcome.in_plain_words()))
            }
            None => {
                let whom = count(reached, "display");
                (Severity::Info, format!("A press goes to {whom}."))
            }
        }
    }

    fn keypad(&mut self, ui: &mut Ui, view: View, keys: &[&model::Key]) {
        let is_reached = !view.workspace.remote_targets(self.to_all).is_empty();
        let is_enabled = is_reached && view.app.need_line().is_ok();
        ui.add_enabled_ui(is_enabled, |ui| self.body(ui, view, keys));
    }

    fn body(&mut self, ui: &mut Ui, view: View, keys: &[&model::Key]) {
        let (placed, height) = lay_out(keys);
        let palette = Palette::of(ui);
        let (space, _) =
            ui.allocate_exact_size(vec2(ui.available_width(), height + 4.0), Sense::hover());
        let rect = Rect::from_center_size(space.center(), vec2(WIDTH, height));
        let body = ui.interact(rect, Id::unique("remote"), Sense::click());
        body.widget_info(|| WidgetInfo::labeled(Role::Group, ui.is_enabled(), "The remote"));
        if std::mem::take(&mut self.wants_focus) || body.clicked() {
            body.request_focus();
        }
        let has_focus = ui.memory(|memory| memory.has_focus(body.id));
        if has_focus {
            widgets::hold_keys(&body);
        }
        let edge = if has_focus {
            Stroke::new(1.5, palette.accent)
        } else {
            Stroke::new(1.0, palette.hover)
        };
        ui.painter()
            .rect(rect, 28, palette.card, edge, StrokeKind::Inside);
        let origin = rect.center_top().to_vec2();
        if let Some((_, rect)) = placed.iter().find(|(key, _)| key.name == "up") {
            ui.painter().circle_filled(
                rect.center() + origin + vec2(0.0, ARROW_REACH),
                PAD_RADIUS,
                palette.control,
            );
        }
        for (key, rect) in placed {
            self.key(ui, view, key, rect.translate(origin), &body, has_focus);
        }
        let hint = if has_focus {
            "Use the arrows, Enter, Escape and the letters."
        } else {
            "Click the remote to work it by keyboard."
        };
        ui.vertical_centered(|ui| widgets::weak(ui, hint));
    }

    fn key(
        &mut self,
        ui: &Ui,
        view: View,
        key: &model::Key,
        rect: Rect,
        body: &Response,
        has_focus: bool,
    ) {
        let shortcut = SHORTCUTS
            .iter()
            .find(|(name, _)| *name == key.name)
            .map(|(_, key)| *key);
        let pad_icon = PAD
            .iter()
            .find(|(name, ..)| *name == key.name)
            .map(|(_, icon, ..)| *icon);
        let is_arrow = pad_icon.is_some_and(|icon| !icon.is_empty());
        // Only a key with no shortcut needs a stop of its own for Tab.
        let response = ui.interact(
            rect,
            body.id.with(&key.name),
            if shortcut.is_some() {
                Sense::CLICK
            } else {
                Sense::click()
            },
        );
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Button, ui.is_enabled(), format!("{} key", key.label))
        });
        let typed = if has_focus { shortcut } else { None };
        let times_typed = typed.map_or(0, |key| times_pressed(ui, key));
        let is_key_down = typed.is_some_and(|key| ui.input(|input| input.key_down(key)));
        let is_pushed = ui.input(|input| input.pointer.primary_pressed());
        let now = ui.input(|input| input.time);
        let is_pointer_down =
            response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down());
        let is_by_pointer = is_pushed && (is_pointer_down || response.clicked());
        let is_by_reader = response.clicked() && !response.clicked_by(PointerButton::Primary);
        let presses = times_typed + usize::from(is_by_pointer || is_by_reader);
        let press = || {
            view.send(app::Remote::Key {
                name: key.name.clone(),
                to_all: self.to_all,
            });
        };
        let is_down = is_pointer_down || is_key_down;
        (0..presses).for_each(|_| press());
        if presses > 0 {
            self.held = Some((key.name.clone(), now + REPEAT.0));
        } else if let Some((_, due)) = self
            .held
            .as_mut()
            .filter(|(name, _)| *name == key.name && is_arrow && is_down)
        {
            // A repeat waits for the press before it, so that letting go leaves no backlog.
            if now >= *due && !view.workspace.panels.remote.is_pressing() {
                press();
                *due = now + REPEAT.1;
            }
            ui.request_repaint_after_secs((*due - now).max(0.02) as f32);
        }
        if is_pointer_down || response.clicked_by(PointerButton::Primary) {
            body.request_focus();
        }
        if !view.workspace.is_operating() {
            strings::offer(&response, view, |model, id| {
                model
                    .key(&key.name)
                    .iter()
                    .map(|own| own.frame(id.into()))
                    .collect()
            });
        }

        let palette = Palette::of(ui);
        let painter = ui.painter();
        let (fill, ink) = if is_down || presses > 0 {
            (palette.accent, palette.on_accent)
        } else if response.hovered() {
            (palette.edge, palette.text)
        } else if pad_icon == Some("") {
            (palette.card, palette.text)
        } else {
            (palette.control, palette.text)
        };
        painter.rect_filled(rect, rect.height() / 2.0, fill);
        let letter = typed.map(Key::name).filter(|name| name.len() == 1);
        match pad_icon {
            Some(icon) if is_arrow => Text::new(icon, ink).font(theme::bold(20.0)),
            Some(_) | None => legend(key, ink),
        }
        .paint(painter, rect.shrink(4.0), Align2::CENTER_CENTER);
        if let Some(letter) = letter {
            let badge =
                Rect::from_center_size(rect.right_top() + vec2(-4.0, 3.0), vec2(15.0, 15.0));
            painter.rect_filled(badge, 4, palette.selected);
            Text::new(letter, palette.text)
                .font(theme::bold(10.0))
                .paint(painter, badge, Align2::CENTER_CENTER);
        }
    }
}
