//! Where the remote's keys lie, and which keys of the keyboard press them.

use eframe::egui::{Key, Pos2, Rect, vec2};

use crate::model;
use crate::ui::icon;

pub(super) const PAD_RADIUS: f32 = 76.0;
/// From the middle of the pad to the middle of an arrow.
pub(super) const ARROW_REACH: f32 = 51.0;

pub(super) const SHORTCUTS: [(&str, Key); 16] = [
    ("up", Key::ArrowUp),
    ("down", Key::ArrowDown),
    ("left", Key::ArrowLeft),
    ("right", Key::ArrowRight),
    ("enter", Key::Enter),
    ("select", Key::Enter),
    ("exit", Key::Escape),
    ("power", Key::P),
    ("input", Key::I),
    ("menu", Key::M),
    ("mute", Key::U),
    ("still", Key::S),
    ("info", Key::N),
    ("sleep", Key::L),
    ("set-id", Key::D),
    ("set-id-exit", Key::X),
];

/// The keys of the pad, with their icons and directions.
pub(super) const PAD: [(&str, &str, f32, f32); 6] = [
    ("up", icon::CHEVRON_UP, 0.0, -1.0),
    ("down", icon::CHEVRON_DOWN, 0.0, 1.0),
    ("left", icon::CHEVRON_LEFT, -1.0, 0.0),
    ("right", icon::CHEVRON_RIGHT, 1.0, 0.0),
    ("enter", "", 0.0, 0.0),
    ("select", "", 0.0, 0.0),
];

/// The keys that only an installer needs.
const FOR_SETTING_UP: [&str; 2] = ["set-id", "set-id-exit"];

/// Power and input are toggles, which a wall that is out of step would never recover from.
pub(super) fn is_for_daily_use(key: &model::Key) -> bool {
    let is_toggle = matches!(key.role, Some(model::Role::Power | model::Role::Input));
    !is_toggle && !FOR_SETTING_UP.contains(&key.name.as_str())
}

/// Where each key goes, from the top middle of the remote, and the remote's height.
pub(super) fn lay_out<'a>(keys: &[&'a model::Key]) -> (Vec<(&'a model::Key, Rect)>, f32) {
    let on_pad = |key: &model::Key| PAD.iter().find(|(name, ..)| *name == key.name);
    let (top, below): (Vec<_>, Vec<_>) = keys
        .iter()
        .filter(|key| on_pad(key).is_none())
        .partition(|key| matches!(key.role, Some(model::Role::Power | model::Role::Input)));
    let mut placed = Vec::new();
    let mut rows = |keys: &[&'a model::Key], mut y: f32| {
        for pair in keys.chunks(2) {
            let xs: &[f32] = if pair.len() == 2 {
                &[-49.0, 49.0]
            } else {
                &[0.0]
            };
            placed.extend(pair.iter().zip(xs).map(|(key, x)| {
                (
                    *key,
                    Rect::from_center_size(Pos2::new(*x, y + 16.0), vec2(90.0, 32.0)),
                )
            }));
            y += 40.0;
        }
        y
    };
    let middle = rows(&top, 20.0) + 4.0 + PAD_RADIUS;
    let height = rows(&below, middle + PAD_RADIUS + 12.0) + 12.0;
    for (key, (_, _, x, y)) in keys.iter().filter_map(|key| Some((*key, on_pad(key)?))) {
        let side = if *x == 0.0 && *y == 0.0 { 56.0 } else { 44.0 };
        placed.push((
            key,
            Rect::from_center_size(
                Pos2::new(x * ARROW_REACH, middle + y * ARROW_REACH),
                vec2(side, side),
            ),
        ));
    }
    (placed, height)
}
