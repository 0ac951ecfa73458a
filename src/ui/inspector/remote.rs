//! The virtual remote, with only the keys that the displays it controls have.

use eframe::egui::{
    Align2, Event, Id, Key, PointerButton, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui,
    WidgetInfo, vec2,
};

use super::keypad::{ARROW_REACH, PAD, PAD_RADIUS, SHORTCUTS, lay_out};
use crate::app::{self, Level};
use crate::model::{self, Model};
use crate::project::DisplayKey;
use crate::text::count;
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::widgets::{self, Text};
use crate::ui::{icon, strings};

const WIDTH: f32 = 220.0;
/// Seconds until a held arrow repeats, and then between repeats.
const REPEAT: (f64, f64) = (0.4, 0.12);

#[derive(Default)]
pub(super) struct Remote {
    pub(super) wants_focus: bool,
    to_all: bool,
    /// The key that went down last, and when it next repeats.
    held: Option<(String, f64)>,
}

impl Remote {
    pub(super) fn show(&mut self, ui: &mut Ui, view: View) {
        let everyone = view.project().displays().map(|(key, _)| key);
        let selected = match view.desk.selection.only() {
            Some(key) => format!("Display {}", view.tag(key)),
            None => format!("{} selected", view.desk.selection.displays.len()),
        };
        widgets::labelled(ui, "Controls", 60.0, |ui| {
            let (labels, width) = (
                [selected.as_str(), "All displays"],
                Some(ui.available_width()),
            );
            if let Some(at) =
                widgets::segments(ui, "Control", &labels, Some(self.to_all.into()), width)
            {
                (self.to_all, self.wants_focus) = (at == 1, true);
            }
        });
        let meant: Vec<DisplayKey> = if self.to_all || view.desk.selection.displays.is_empty() {
            everyone.collect()
        } else {
            view.desk.selection.keys()
        };
        let mut models: Vec<&Model> = meant
            .iter()
            .filter_map(|key| view.status.model_of(*key))
            .map(|model| &**model)
            .collect();
        models.dedup();
        let all_keys = models.first().into_iter().flat_map(|model| &model.keys);
        let keys: Vec<&model::Key> = all_keys
            .filter(|key| models.iter().all(|model| model.key(&key.name).is_some()))
            .map(|key| &**key)
            .collect();
        let reached = view.desk.remote_targets(self.to_all).len();
        let (level, line) = match &view.desk.remote.last_key {
            _ if reached == 0 && !self.to_all && view.desk.selection.displays.is_empty() => {
                (Level::Info, "Select a display, or choose all.".into())
            }
            _ if reached == 0 => (Level::Warning, "Connect a link with displays first.".into()),
            _ if keys.is_empty() => (Level::Info, "These displays have no keys in common.".into()),
            Some((label, None)) => (Level::Info, format!("{label}: sending")),
            Some((label, Some(outcome))) => (
                if outcome.is_good() {
                    Level::Good
                } else {
                    Level::Bad
                },
                format!("{label}: {}", outcome.word()),
            ),
            None => (
                Level::Info,
                format!("A press goes to {}.", count(reached, "display")),
            ),
        };
        ui.horizontal(|ui| widgets::status(ui, level, line));
        if !keys.is_empty() {
            let may = view.app.need_line();
            if let Err(reason) = may {
                widgets::weak(ui, reason);
            }
            ui.add_enabled_ui(reached > 0 && may.is_ok(), |ui| self.body(ui, view, &keys));
        }
    }

    fn body(&mut self, ui: &mut Ui, view: View, keys: &[&model::Key]) {
        let ((placed, height), palette) = (lay_out(keys), Palette::of(ui));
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
        let typed = shortcut.filter(|_| has_focus);
        let (is_typed, is_key_down, is_pushed, now) = ui.input(|input| {
            let is_press = |event: &Event| {
                matches!(event, Event::Key { key, pressed: true, repeat: false, modifiers, .. } if Some(*key) == typed && modifiers.is_none())
            };
            (input.events.iter().filter(|event| is_press(event)).count(), typed.is_some_and(|key| input.key_down(key)), input.pointer.primary_pressed(), input.time)
        });
        let is_pointer_down =
            response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down());
        let is_by_pointer = is_pushed && (is_pointer_down || response.clicked());
        let is_by_reader = response.clicked() && !response.clicked_by(PointerButton::Primary);
        let presses = is_typed + usize::from(is_by_pointer || is_by_reader);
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
            if now >= *due && !view.desk.remote.is_pressing() {
                press();
                *due = now + REPEAT.1;
            }
            ui.request_repaint_after_secs((*due - now).max(0.02) as f32);
        }
        if is_pointer_down || response.clicked_by(PointerButton::Primary) {
            body.request_focus();
        }
        strings::offer(&response, view, |model, id| {
            model
                .key(&key.name)
                .iter()
                .map(|own| own.frame(id.into()))
                .collect()
        });

        let (palette, painter) = (Palette::of(ui), ui.painter());
        let (fill, ink) = match pad_icon {
            _ if is_down || presses > 0 => (palette.accent, palette.on_accent),
            _ if response.hovered() => (palette.edge, palette.text),
            Some("") => (palette.card, palette.text),
            _ => (palette.control, palette.text),
        };
        painter.rect_filled(rect, rect.height() / 2.0, fill);
        let letter = shortcut
            .map(Key::name)
            .filter(|name| name.len() == 1 && has_focus);
        match pad_icon {
            Some(icon) if is_arrow => Text::new(icon, ink).font(theme::bold(20.0)),
            _ if key.role == Some(crate::model::Role::Power) => {
                Text::new(format!("{} {}", icon::POWER, key.label), ink)
            }
            _ => Text::new(&key.label, ink).font(if key.label.len() > 8 {
                theme::SMALL
            } else {
                theme::BODY
            }),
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
