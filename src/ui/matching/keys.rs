//! The keys of a match, which are the same in the main window and in the pattern's.

use eframe::egui::{Event, Id, Key, Memory, Popup, Ui};

use super::{eye, meter};
use crate::app::activity::Ending;
use crate::app::activity::matching::{
    Axis, Eye, Match, Matching, Metering, Method, Reference, Tone,
};
use crate::app::{App, Message};
use crate::engine::matching::Stage;
use crate::ui::view::View;

/// While it is down, the wall shows how it was.
const BEFORE: Key = Key::B;
/// The low level that its key goes to, until another has been nudged at.
const USUAL_LOW: u8 = 25;

#[derive(Clone, Copy)]
pub(in crate::ui) enum Press {
    Down { is_coarse: bool, is_repeat: bool },
    Up,
}

/// The canvas, which has no use for its own keys during a match.
pub(super) fn wall() -> Id {
    Id::unique("wall")
}

fn nudge(key: Key, steps: i16) -> Option<Eye> {
    Some(match key {
        Key::ArrowUp => Eye::Nudge(Axis::Light, steps),
        Key::ArrowDown => Eye::Nudge(Axis::Light, -steps),
        Key::W => Eye::Nudge(Axis::Warmth, steps),
        Key::C => Eye::Nudge(Axis::Warmth, -steps),
        Key::G => Eye::Nudge(Axis::Tint, steps),
        Key::P => Eye::Nudge(Axis::Tint, -steps),
        Key::ArrowLeft => Eye::Step(-1),
        Key::ArrowRight => Eye::Step(1),
        _ => return None,
    })
}

/// What a key that does not repeat means.
fn once(matching: &Matching, key: Key) -> Option<Message> {
    let method = matching.trying().map(|(_, method)| method);
    let step = match (key, method) {
        (Key::T | Key::PageUp | Key::PageDown, _) => Match::Show(match matching.shown {
            Tone::White => Tone::Grey,
            Tone::Grey => Tone::White,
        }),
        (BEFORE, Some(Method::Eye(_) | Method::Measured(..))) => Match::Before(true),
        (Key::Enter, Some(Method::Eye(_) | Method::Measured(..))) => {
            return Some(Ending::Keep.into());
        }
        (Key::L, Some(Method::Eye(eye))) => Match::Eye(Eye::Level(match eye.level {
            100 => eye.low_level().unwrap_or(USUAL_LOW),
            _ => 100,
        })),
        (Key::I, Some(Method::Eye(_))) => Match::Eye(Eye::Point),
        (Key::R, Some(Method::Eye(eye))) => {
            Match::Eye(Eye::Refer(Reference::Display(eye.display())))
        }
        (Key::Delete | Key::Backspace, Some(Method::Eye(_))) => Match::Eye(Eye::ResetDisplay),
        (Key::Enter, Some(Method::Meter(meter))) if meter.pause().is_some() => {
            Match::Meter(Metering::GoOn)
        }
        (Key::Enter, Some(Method::Meter(meter))) => match meter.matcher.stage() {
            Stage::Place(_) => Match::Meter(Metering::Placed),
            Stage::Doubted { .. } => Match::Meter(Metering::Again),
            _ => return None,
        },
        _ => return None,
    };
    Some(step.into())
}

pub(in crate::ui) fn meaning(matching: &Matching, key: Key, press: Press) -> Option<Message> {
    let trying = matching.trying();
    let Press::Down {
        is_coarse,
        is_repeat,
    } = press
    else {
        let is_let_go = key == BEFORE && trying.is_some_and(|(trial, _)| trial.shows_before);
        return is_let_go.then(|| Match::Before(false).into());
    };
    if let Some((_, Method::Eye(_))) = trying
        && let Some(step) = nudge(key, if is_coarse { Eye::COARSE } else { 1 })
    {
        return Some(Match::Eye(step).into());
    }
    if is_repeat { None } else { once(matching, key) }
}

/// Takes the main window's keys. Returns whether the one for the state before is down.
pub(super) fn listen(ui: &Ui, view: View, matching: &Matching, is_coarse: bool) -> bool {
    let is_covered = ui.memory(Memory::top_modal_layer).is_some() || Popup::is_any_open(ui);
    if is_covered || ui.text_edit_focused() {
        return false;
    }
    let focused = ui.memory(Memory::focused);
    let is_on_control = focused.is_some_and(|id| id != wall());
    let mut messages = Vec::new();
    let mut take = |event: &Event| {
        let Event::Key {
            key,
            pressed: true,
            repeat,
            modifiers,
            ..
        } = *event
        else {
            return false;
        };
        let is_controls_own = matches!(
            key,
            Key::Enter | Key::ArrowUp | Key::ArrowDown | Key::ArrowLeft | Key::ArrowRight
        );
        if key == BEFORE || modifiers.command || modifiers.alt || (is_on_control && is_controls_own)
        {
            return false;
        }
        let press = Press::Down {
            is_coarse: is_coarse != modifiers.shift,
            is_repeat: repeat,
        };
        let message = meaning(matching, key, press);
        let is_taken = message.is_some();
        messages.extend(message);
        // The wall would pick a display up by these.
        is_taken || (!is_on_control && matches!(key, Key::Enter | Key::Space))
    };
    ui.input_mut(|input| input.events.retain(|event| !take(event)));
    for message in messages {
        view.send(message);
    }
    ui.input(|input| input.focused && input.key_down(BEFORE))
}

/// What the keys do, in one line.
pub(in crate::ui) fn legend(matching: &Matching) -> &'static str {
    match matching.trying() {
        Some((trial, Method::Eye(eye))) if eye.has_white(trial) => {
            "← → display, ↑ ↓ light, W C G P colour, Shift coarse, B compares, T grey, Enter keeps."
        }
        Some((_, Method::Eye(_))) => {
            "← → display, ↑ ↓ light, Shift coarse, L low level, hold B to compare, T grey, Enter keeps."
        }
        Some((_, Method::Meter(_))) => "Enter goes on once the probe is in place.",
        Some((_, Method::Measured(..))) => "Hold B to compare. T shows grey. Enter keeps.",
        Some((_, Method::Unchosen | Method::Surveyed(_))) | None => {
            "T changes between white and grey."
        }
    }
}

/// What the keys have done. There is none while the meter reads, since it would lie on the white.
pub(in crate::ui) fn caption(app: &App, matching: &Matching) -> Option<String> {
    let project = &app.design().project;
    let Some((trial, method)) = matching.trying() else {
        return matching.trouble.clone();
    };
    if trial.shows_before {
        return Some("Before".into());
    }
    match method {
        Method::Unchosen => matching.trouble.clone(),
        Method::Eye(by_eye) => {
            let key = by_eye.display();
            let words = eye::words(by_eye.nudges(key));
            let who = project.describe(key);
            Some(match by_eye.level {
                100 => format!("{who}: {words}"),
                level => format!("{who} at level {level}%: {words}"),
            })
        }
        Method::Meter(by_meter) => meter::request(app, by_meter),
        Method::Surveyed(measured) => Some(format!("Now: {}", measured.before()?)),
        Method::Measured(matched, _) => Some(format!("Now: {}", matched.after()?)),
    }
}
