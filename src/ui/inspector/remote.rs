//! The virtual remote, with every key that any of the displays it controls has.

use eframe::egui::{
    Align2, FontId, Key, Memory, PointerButton, Pos2, Rect, Response, Role, Sense, Stroke,
    StrokeKind, Ui, Vec2, WidgetInfo, vec2,
};

use super::keypad::{self, Sizes};
use super::presses::{Owner, Shown, is_letter, remote_id};
use crate::app::{self, OfferedKey};
use crate::model;
use crate::project::DisplayKey;
use crate::site::Severity;
use crate::text::count;
use crate::ui::theme::{self, Palette};
use crate::ui::view::{Mode, View};
use crate::ui::widgets::{self, Text};
use crate::ui::{icon, operate, strings};

/// Seconds until a held arrow repeats, and then between repeats.
const REPEAT: (f64, f64) = (0.4, 0.12);
const MARGIN: f32 = 10.0;
const LINE: f32 = 20.0;
const FOR_A_MOUSE: Sizes = Sizes {
    pad: 150.0,
    key: vec2(80.0, 32.0),
    gap: 6.0,
    margin: Vec2::splat(MARGIN),
};

#[derive(Default)]
pub(in crate::ui) struct Remote {
    pub(super) wants_focus: bool,
    /// Or else to the selected displays.
    pub(in crate::ui) to_all: bool,
    /// The key that went down last, and when it next repeats.
    held: Option<(String, f64)>,
    /// Set while it is drawn, and taken by the next frame.
    shown: Option<Shown>,
    owner: Owner,
    touch: Option<Pos2>,
    after_click: Vec<String>,
}

/// A line with an icon, which never takes more room, so that no key moves under the hand.
fn line(ui: &mut Ui, (severity, icon): (Severity, &str), words: &str) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), LINE), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, words));
    let text = Text::new(format!("{icon}  {words}"), Palette::of(ui).status(severity));
    text.paint(ui.painter(), rect, Align2::LEFT_CENTER);
    response.on_hover_text(words);
}

impl Remote {
    fn press(&mut self, ui: &Ui, view: View, name: String) {
        self.held = Some((name.clone(), ui.input(|input| input.time) + REPEAT.0));
        let to_all = self.to_all;
        view.send(app::Remote::Key { name, to_all });
    }

    /// Before any view is drawn. Returns whether it has the wall's keys.
    pub(in crate::ui) fn listen(&mut self, ui: &Ui, view: View, is_modal: bool) -> bool {
        let Some(shown) = self.shown.take() else {
            return false;
        };
        self.owner = shown.owner;
        if !is_modal && shown.owner != Owner::Elsewhere {
            let presses = shown.take(ui, &mut self.touch);
            for name in presses.before_click {
                self.press(ui, view, name);
            }
            self.after_click = presses.after_click;
        }
        matches!(view.mode(), Mode::Design)
    }

    /// After every view has been drawn.
    pub(in crate::ui) fn finish(&mut self, ui: &Ui, view: View) {
        let after_click = std::mem::take(&mut self.after_click);
        let Some(shown) = &mut self.shown else {
            return;
        };
        shown.owner = match Owner::now(ui) {
            _ if !matches!(view.mode(), Mode::Design) => Owner::Elsewhere,
            // Only Tab takes the keyboard to another control.
            Owner::Control if ui.input(|input| input.pointer.any_released()) => {
                ui.memory_mut(Memory::stop_text_input);
                Owner::Remote
            }
            owner => owner,
        };
        if shown.owner != self.owner {
            ui.request_repaint();
        }
        if matches!(shown.owner, Owner::Remote | Owner::Control) {
            for name in after_click {
                self.press(ui, view, name);
            }
        }
    }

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
        let labels = [selected.as_str(), "All displays"];
        let width = Some(ui.available_width());
        if let Some(at) = widgets::segments(ui, "Control", &labels, Some(self.to_all.into()), width)
        {
            self.to_all = at == 1;
            self.wants_focus = true;
        }
        let meant = self.meant(view);
        self.keypad(
            ui,
            view,
            &OfferedKey::among(view.project(), &meant),
            FOR_A_MOUSE,
        );
        operate::compact_controls(ui, view, &meant, self.to_all);
    }

    /// In Operate, where power and input have buttons of their own, and IDs are nobody's business.
    pub(in crate::ui) fn show_large(&mut self, ui: &mut Ui, view: View, room: Vec2) {
        let mut keys = OfferedKey::among(view.project(), &self.meant(view));
        keys.retain(|key| key.is_for_daily_use());
        let height = room.y - 2.0 * (MARGIN + LINE + ui.spacing().item_spacing.y);
        let pad = height.min(room.x * 0.44).clamp(156.0, 300.0);
        let sizes = Sizes {
            pad,
            key: vec2(76.0, ((pad - 16.0) / 3.0).floor().min(64.0)),
            gap: 8.0,
            margin: vec2(
                (room.x / 20.0 - MARGIN).clamp(MARGIN, 32.0),
                MARGIN + ((height - pad) / 2.0).floor().clamp(0.0, 96.0),
            ),
        };
        self.keypad(ui, view, &keys, sizes);
    }

    /// Why no key can be pressed.
    fn obstacle(&self, view: View, keys: &[OfferedKey]) -> Option<&'static str> {
        if !self.to_all && view.workspace.selection.displays.is_empty() {
            Some("Select a display, or choose all.")
        } else if view.workspace.remote_targets(self.to_all).is_empty() {
            Some("Connect a link with displays first.")
        } else if keys.is_empty() {
            Some("These displays have no keys.")
        } else {
            view.app.need_line().err()
        }
    }

    fn tell_of_keyboard(&self, ui: &mut Ui, view: View) {
        let whom = match view.workspace.selection.only().filter(|_| !self.to_all) {
            Some(key) => format!("display {}", view.tag(key)),
            None => count(view.workspace.remote_targets(self.to_all).len(), "display"),
        };
        let words = match self.owner {
            // A touch panel has no keyboard.
            _ if view.workspace.staff.is_some() && !widgets::keyboard_in_use(ui) => {
                let words = format!("A key goes to {whom}.");
                return line(ui, (Severity::Info, icon::INFO), &words);
            }
            Owner::Remote => format!("Your keyboard works {whom}."),
            Owner::Control => "The outlined control has the keyboard.".into(),
            Owner::Field => "The field has the keyboard.".into(),
            Owner::Elsewhere => "The remote does not have the keyboard.".into(),
        };
        line(ui, (Severity::Info, icon::KEYBOARD), &words);
    }

    fn tell_of_last_key(ui: &mut Ui, view: View, keys: &[OfferedKey]) {
        let Some(last) = &view.workspace.panels.remote.keys.last else {
            if keys.iter().any(|key| key.lacking > 0) {
                let words = "Only some of these displays have the outlined keys.";
                return line(ui, (Severity::Info, icon::INFO), words);
            }
            ui.allocate_space(vec2(0.0, LINE));
            return;
        };
        let (look, word) = match last.outcome {
            Some(outcome) => (icon::of_outcome(outcome), outcome.in_plain_words()),
            None => ((Severity::Info, icon::BUSY), "sending"),
        };
        let rest = match last.left_out {
            0 => String::new(),
            some => format!(", {} left out", count(some, "display")),
        };
        line(ui, look, &format!("{}: {word}{rest}", last.label));
    }

    fn keypad(&mut self, ui: &mut Ui, view: View, keys: &[OfferedKey], sizes: Sizes) {
        let obstacle = self.obstacle(view, keys);
        let mut shown = Shown {
            keys: Vec::new(),
            owner: self.owner,
            waits_for_lift: view.workspace.staff.is_some(),
        };
        ui.add_enabled_ui(obstacle.is_none(), |ui| {
            self.body(ui, view, keys, sizes, &mut shown);
        });
        self.shown = Some(shown);
        match obstacle {
            Some(reason) => line(ui, (Severity::Warning, icon::WARNING), reason),
            None => self.tell_of_keyboard(ui, view),
        }
        Self::tell_of_last_key(ui, view, keys);
    }

    fn body(
        &mut self,
        ui: &mut Ui,
        view: View,
        keys: &[OfferedKey],
        sizes: Sizes,
        shown: &mut Shown,
    ) {
        let palette = Palette::of(ui);
        let width = ui.available_width();
        let pad = keypad::lay_out(keys, width - 2.0 * sizes.margin.x, sizes);
        let (rect, _) = ui.allocate_exact_size(
            vec2(width, pad.height + 2.0 * sizes.margin.y),
            Sense::hover(),
        );
        let body = ui.interact(rect, remote_id(), Sense::click());
        body.widget_info(|| WidgetInfo::labeled(Role::Group, ui.is_enabled(), "The remote"));
        if std::mem::take(&mut self.wants_focus) {
            body.request_focus();
        }
        if ui.memory(|memory| memory.has_focus(body.id)) {
            widgets::hold_keys(&body);
        }
        let shows_keyboard = self.owner == Owner::Remote
            && ui.is_enabled()
            && (!shown.waits_for_lift || widgets::keyboard_in_use(ui));
        let edge = if shows_keyboard {
            Stroke::new(1.5, palette.accent)
        } else {
            Stroke::new(1.0, palette.control)
        };
        let painter = ui.painter();
        painter.rect(rect, 16, palette.card, edge, StrokeKind::Inside);
        let origin = rect.min.to_vec2() + sizes.margin;
        painter.circle_filled(pad.middle + origin, sizes.pad / 2.0, palette.control);
        let font = if sizes.key.y > FOR_A_MOUSE.key.y {
            theme::bold(15.0)
        } else {
            theme::BODY
        };
        for (offered, rect) in pad.keys {
            let rect = rect.translate(origin);
            let (response, is_down) = self.key(ui, view, offered, rect, shown);
            let letter =
                keypad::shortcut(&offered.key.name).filter(|it| shows_keyboard && is_letter(*it));
            paint(ui, offered, &response, is_down, letter, font.clone());
        }
    }

    /// Also gives whether it is down.
    fn key(
        &mut self,
        ui: &Ui,
        view: View,
        offered: OfferedKey,
        rect: Rect,
        shown: &mut Shown,
    ) -> (Response, bool) {
        let key = offered.key;
        let shortcut = keypad::shortcut(&key.name);
        // Only a key with no shortcut needs a stop of its own for Tab.
        let sense = if shortcut.is_some() {
            Sense::CLICK
        } else {
            Sense::click()
        };
        let mut response = ui.interact(rect, remote_id().with(&key.name), sense);
        response.widget_info(|| {
            WidgetInfo::labeled(Role::Button, ui.is_enabled(), format!("{} key", key.label))
        });
        if !ui.is_enabled() {
            return (response, false);
        }
        shown
            .keys
            .push((key.name.clone(), rect.intersect(ui.clip_rect())));
        // A screen reader, or Space on a key that Tab has reached.
        if response.clicked() && !response.clicked_by(PointerButton::Primary) {
            self.press(ui, view, key.name.clone());
        }
        let is_typed = self.owner == Owner::Remote
            && shortcut.is_some_and(|key| {
                ui.input(|input| input.key_down(key) && input.modifiers.is_none())
            });
        let is_pushed =
            response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down());
        let is_arrow = keypad::pad_icon(&key.name).is_some_and(|icon| !icon.is_empty());
        let repeats = is_arrow
            && (is_typed || is_pushed && !shown.waits_for_lift && self.after_click.is_empty());
        if let Some((name, due)) = self
            .held
            .as_mut()
            .filter(|(name, _)| repeats && *name == key.name)
        {
            let now = ui.input(|input| input.time);
            // A repeat waits for the press before it, so that letting go leaves no backlog.
            if now >= *due && !view.workspace.panels.remote.keys.is_pressing() {
                view.send(app::Remote::Key {
                    name: name.clone(),
                    to_all: self.to_all,
                });
                *due = now + REPEAT.1;
            }
            ui.request_repaint_after_secs((*due - now).max(0.02) as f32);
        } else if is_pushed {
            // The press that goes out at the end of this frame will want to repeat.
            ui.request_repaint_after_secs(REPEAT.0 as f32);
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
        if offered.lacking > 0 {
            let lacking = count(offered.lacking, "display");
            response = response.on_hover_text(format!("It leaves out {lacking} with no such key."));
        }
        (response, is_typed || is_pushed)
    }
}

fn paint(
    ui: &Ui,
    offered: OfferedKey,
    response: &Response,
    is_down: bool,
    letter: Option<Key>,
    font: FontId,
) {
    let palette = Palette::of(ui);
    let painter = ui.painter();
    let (key, rect) = (offered.key, response.rect);
    let pad_icon = keypad::pad_icon(&key.name);
    let (fill, ink) = if is_down {
        (palette.accent, palette.on_accent)
    } else if response.hovered() && ui.input(|input| !input.has_touch_screen()) {
        (palette.edge, palette.text)
    } else if pad_icon == Some("") || offered.lacking > 0 {
        (palette.card, palette.text)
    } else {
        (palette.control, palette.text)
    };
    let edge = if offered.lacking > 0 {
        Stroke::new(1.0, palette.edge)
    } else {
        Stroke::NONE
    };
    painter.rect(rect, rect.height() / 2.0, fill, edge, StrokeKind::Inside);
    let legend = match pad_icon {
        Some(icon) if !icon.is_empty() => Text::new(icon, ink).font(theme::bold(font.size + 8.0)),
        _ if key.role == Some(model::Role::Power) => {
            Text::new(format!("{} {}", icon::POWER, key.label), ink)
        }
        _ if key.label.len() > 8 => Text::new(&key.label, ink).font(theme::SMALL),
        _ => Text::new(&key.label, ink).font(font),
    };
    legend.paint(painter, rect.shrink(4.0), Align2::CENTER_CENTER);
    if let Some(letter) = letter {
        let badge = Rect::from_center_size(rect.right_top() + vec2(-6.0, 5.0), Vec2::splat(15.0));
        painter.rect_filled(badge, 4, palette.selected);
        let letter = Text::new(letter.name(), palette.text).font(theme::bold(10.0));
        letter.paint(painter, badge, Align2::CENTER_CENTER);
    }
}
