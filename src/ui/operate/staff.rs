//! What the staff panel has around Operate: the whole screen, a header, and the way out.

use eframe::egui::{Align2, Context, Event, InputOptions, Rect, Ui, ViewportCommand, vec2};

use super::key::{self, GAP, Key, TARGET};
use super::{MARGIN, agenda, sheet, state};
use crate::app::{Dialog, Message, Question, Staff, StaffSettings, Staffing};
use crate::site::Severity;
use crate::ui::icon;
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::widgets::Text;

pub(in crate::ui) const HEADER: f32 = 58.0;
/// A screen whose shorter side is longer than this shows the same, only larger.
const SHORTER_SIDE: f32 = 540.0;
/// Seconds until a way out that nobody uses closes again.
const IDLE: f64 = 60.0;
const FORGOTTEN: &str = "On this computer, start Wallwright a second time, without --staff. \
    Open this project and choose View > Staff panel, which shows the PIN.";

/// How the window behaved before.
struct Usual {
    zoom: f32,
    input: InputOptions,
    is_full_screen: bool,
}

#[derive(Default)]
pub(in crate::ui) struct StaffFrame {
    usual: Option<Usual>,
    was_full_screen: Option<bool>,
    typed: String,
    is_forgotten: bool,
    /// When the way out was last touched.
    touched: Option<f64>,
}

impl StaffFrame {
    /// Takes the whole screen for fingers, or gives it back.
    pub(in crate::ui) fn follow(&mut self, context: &Context, is_staff: bool) {
        let is_full_screen = context.input(|input| input.viewport().fullscreen) == Some(true);
        let was_full_screen = self.was_full_screen.replace(is_full_screen);
        let fill = |is_full| context.send_viewport_cmd(ViewportCommand::Fullscreen(is_full));
        if !is_staff {
            if let Some(usual) = self.usual.take() {
                context.set_zoom_factor(usual.zoom);
                context.options_mut(|options| {
                    options.input_options = usual.input;
                    options.zoom_with_keyboard = true;
                });
                fill(usual.is_full_screen);
            }
            return;
        }
        if self.usual.is_none() {
            self.usual = Some(Usual {
                zoom: context.zoom_factor(),
                input: context.options(|options| options.input_options),
                is_full_screen: was_full_screen == Some(true),
            });
            context.options_mut(|options| {
                options.zoom_with_keyboard = false;
                // A finger rolls, and may rest on a key.
                options.input_options.max_click_dist = 12.0;
                options.input_options.max_click_duration = 3.0;
            });
            fill(true);
        } else if was_full_screen == Some(true) && !is_full_screen {
            fill(true);
        }
        let size = context.content_rect().size() * context.zoom_factor();
        let zoom = ((size.min_elem() / SHORTER_SIDE * 12.0 + 0.05).floor() / 12.0).clamp(1.0, 3.0);
        if (zoom - context.zoom_factor()).abs() > 0.01 {
            context.set_zoom_factor(zoom);
        }
    }

    pub(in crate::ui) fn header(ui: &Ui, view: View) {
        let palette = Palette::of(ui);
        let room = ui.max_rect();
        let corner = room.min + vec2(MARGIN, HEADER - TARGET - 4.0);
        let mut row = Rect::from_min_size(corner, vec2(room.width() - 2.0 * MARGIN, TARGET));
        if view.project().has_several_walls() && view.wall_on_show().is_some() {
            let words = format!("{}  All walls", icon::BACK);
            let rect = key::cut_left(&mut row, key::width_of(ui, &words));
            Key::new("Show All walls", palette.card).offer(
                ui,
                view,
                rect,
                &words,
                Message::ShowWall(None),
            );
        }
        let lock = key::cut_right(&mut row, TARGET);
        let key = Key::new("Leave the staff panel", palette.canvas);
        let (response, ink) = key.show(ui, lock);
        let painter = ui.painter();
        Text::new(icon::LOCK, ink.weak)
            .font(theme::bold(16.0))
            .paint(painter, lock, Align2::CENTER_CENTER);
        view.on_click(&response, Staffing::AskToLeave);
        let now = agenda::now(view);
        let clock = Text::new(agenda::when(view, now), palette.text).font(theme::bold(20.0));
        let clock = clock.paint(painter, row, Align2::RIGHT_CENTER);
        ui.request_repaint_after_secs((60 - now.as_second().rem_euclid(60)) as f32);
        let title = row
            .with_max_x(clock.left() - GAP)
            .with_min_x(row.left() + 4.0);
        let name = state::site_name(view);
        let text = Text::new(&name, palette.text).font(theme::bold(20.0));
        super::announce(
            ui,
            "name",
            text.paint(painter, title, Align2::LEFT_CENTER),
            &name,
        );
    }

    /// Digits from the keyboard. Returns whether Enter was pressed after them.
    fn hear(&mut self, ui: &Ui) -> bool {
        use eframe::egui::Key::{Backspace, Enter};
        let is_on_a_key = ui.memory(|memory| memory.focused().is_some());
        let mut is_entered = false;
        ui.input(|input| {
            for event in &input.events {
                match event {
                    Event::Text(text) => {
                        self.typed.extend(text.chars().filter(char::is_ascii_digit));
                    }
                    Event::Key {
                        key: Backspace,
                        pressed: true,
                        ..
                    } => _ = self.typed.pop(),
                    Event::Key {
                        key: Enter,
                        pressed: true,
                        ..
                    } => is_entered = !is_on_a_key,
                    _ => {}
                }
            }
        });
        is_entered
    }

    /// Returns whether it stays open.
    fn pin_pad(&mut self, ui: &mut Ui, view: View, wrong_pins: u32) -> bool {
        let palette = Palette::of(ui);
        let mut is_entered = self.hear(ui);
        let (words, ink) = match self.typed.len() {
            0 if wrong_pins > 0 => ("That is not the PIN".into(), palette.status(Severity::Bad)),
            0 => ("Enter the PIN to leave".into(), palette.text),
            digits => (vec!["•"; digits].join("  "), palette.text),
        };
        let line = key::grid(ui, 1, 1, 40.0, GAP)[0];
        super::announce(ui, "typed", line, &words);
        let size = if self.typed.is_empty() { 20.0 } else { 30.0 };
        Text::new(&words, ink).font(theme::bold(size)).paint(
            ui.painter(),
            line,
            Align2::CENTER_CENTER,
        );
        let keys = [
            "1", "2", "3", "4", "5", "6", "7", "8", "9", "Delete", "0", "Leave",
        ];
        for (rect, name) in key::grid(ui, keys.len(), 3, 54.0, GAP)
            .into_iter()
            .zip(keys)
        {
            let key = Key::new(name, palette.control);
            match name {
                "Delete" if key.button(ui, rect, icon::BACKSPACE) => _ = self.typed.pop(),
                "Leave" => is_entered |= key.filled(true).button(ui, rect, name),
                digit if digit.len() == 1 && key.button(ui, rect, digit) => {
                    self.typed.push_str(digit);
                }
                _ => {}
            }
        }
        self.typed.truncate(StaffSettings::LONGEST_PIN);
        if is_entered {
            view.send(Staffing::Leave(std::mem::take(&mut self.typed)));
        }
        let places = key::grid(ui, 2, 2, TARGET, GAP);
        let plain = |name, rect| Key::new(name, palette.card).button(ui, rect, name);
        let is_cancelled = plain("Cancel", places[0]);
        self.is_forgotten = plain("Forgot the PIN?", places[1]);
        !is_cancelled
    }

    fn way_out(&mut self, ui: &Ui, view: View, staff: &Staff, wrong_pins: u32) -> bool {
        let (now, is_touched) = ui.input(|it| {
            (
                it.time,
                it.pointer.any_pressed() || !it.keys_down.is_empty(),
            )
        });
        let touched = self.touched.filter(|_| !is_touched).unwrap_or(now);
        self.touched = Some(touched);
        ui.request_repaint_after_secs((touched + IDLE - now).max(0.1) as f32);
        let is_open = if !staff.has_pin() {
            sheet::show(ui, "leave", |ui| {
                sheet::title(
                    ui,
                    "Leave the staff panel?",
                    "Behind it are the technician's controls.",
                );
                let answer = sheet::answers(ui, "Stay", Some(("Leave", Ok(()))));
                if answer == Some(true) {
                    view.send(Staffing::Leave(String::new()));
                }
                answer != Some(false)
            })
        } else if self.is_forgotten {
            sheet::show(ui, "forgotten", |ui| {
                sheet::title(ui, "The PIN stops accidents, not attackers", FORGOTTEN);
                self.is_forgotten = sheet::answers(ui, "Back", None).is_none();
                true
            })
        } else {
            sheet::show(ui, "pin", |ui| self.pin_pad(ui, view, wrong_pins))
        };
        is_open && now < touched + IDLE
    }

    /// The question that is being asked, or else the way out if someone has asked for it.
    pub(in crate::ui) fn sheets(&mut self, ui: &Ui, view: View) {
        let Some(staff) = &view.workspace.staff else {
            return;
        };
        if let Some(Dialog::Question(question)) = &view.workspace.feedback.dialogs.shown {
            return ask(ui, view, question);
        }
        let Some(wrong_pins) = staff.wrong_pins else {
            self.typed.clear();
            self.is_forgotten = false;
            self.touched = None;
            return;
        };
        if !self.way_out(ui, view, staff, wrong_pins) {
            view.send(Staffing::Stay);
        }
    }
}

fn ask(ui: &Ui, view: View, question: &Question) {
    let first = question.answers.first();
    let mut answer = None;
    let is_open = sheet::show(ui, "question", |ui| {
        sheet::title(ui, &question.title, &question.text);
        ui.add_space(4.0);
        let yes = first.map(|(name, message)| (*name, view.app.allows(message)));
        answer = sheet::answers(ui, "Cancel", yes);
        answer.is_none()
    });
    if !is_open {
        view.send(Message::Dialog(None));
    }
    if let Some((_, message)) = first.filter(|_| answer == Some(true)) {
        view.send(message.clone());
    }
}
