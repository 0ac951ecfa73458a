//! Where the remote's keys lie, and which keys of the keyboard press them.

use eframe::egui::{Key, Pos2, Rect, Vec2, pos2, vec2};

use crate::app::OfferedKey;
use crate::ui::icon;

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
const PAD: [(&str, &str, Vec2); 6] = [
    ("up", icon::CHEVRON_UP, Vec2::UP),
    ("down", icon::CHEVRON_DOWN, Vec2::DOWN),
    ("left", icon::CHEVRON_LEFT, Vec2::LEFT),
    ("right", icon::CHEVRON_RIGHT, Vec2::RIGHT),
    ("enter", "", Vec2::ZERO),
    ("select", "", Vec2::ZERO),
];

pub(super) fn shortcut(name: &str) -> Option<Key> {
    let own = SHORTCUTS.iter().find(|(own, _)| *own == name);
    own.map(|(_, key)| *key)
}

/// An arrow's icon, and an empty one for the key in the middle.
pub(super) fn pad_icon(name: &str) -> Option<&'static str> {
    let own = PAD.iter().find(|(own, ..)| *own == name);
    own.map(|(_, icon, _)| *icon)
}

#[derive(Clone, Copy)]
pub(super) struct Sizes {
    /// The pad's diameter.
    pub(super) pad: f32,
    /// The least size of any other key.
    pub(super) key: Vec2,
    pub(super) gap: f32,
    /// Round all the keys.
    pub(super) margin: Vec2,
}

/// From the remote's top left corner.
pub(super) struct Keypad<'a> {
    pub(super) keys: Vec<(OfferedKey<'a>, Rect)>,
    pub(super) middle: Pos2,
    pub(super) height: f32,
}

/// The pad, with Menu and Exit first beside it, and what finds no room there below.
pub(super) fn lay_out<'a>(offered: &[OfferedKey<'a>], width: f32, sizes: Sizes) -> Keypad<'a> {
    let Sizes { pad, key, gap, .. } = sizes;
    let middle = pos2(pad / 2.0, pad / 2.0);
    let mut keys = Vec::new();
    let mut others = Vec::new();
    for own in offered {
        match PAD.iter().find(|(name, ..)| *name == own.key.name) {
            Some((.., way)) => {
                let side = pad * if *way == Vec2::ZERO { 0.36 } else { 0.3 };
                let centre = middle + *way * pad * 0.335;
                keys.push((*own, Rect::from_center_size(centre, Vec2::splat(side))));
            }
            None => others.push(*own),
        }
    }
    others.sort_by_key(|it| !["menu", "exit"].contains(&it.key.name.as_str()));
    let fitting = |room: f32, each: f32| ((room + gap) / (each + gap)) as usize;
    let mut fill = |some: &[OfferedKey<'a>], corner: Pos2, columns: usize| {
        let step = vec2((width - corner.x + gap) / columns as f32, key.y + gap);
        for (at, own) in some.iter().enumerate() {
            let offset = vec2((at % columns) as f32, (at / columns) as f32) * step;
            keys.push((
                *own,
                Rect::from_min_size(corner + offset, step - Vec2::splat(gap)),
            ));
        }
    };
    let height_of = |count: usize, columns: usize| count.div_ceil(columns) as f32 * (key.y + gap);
    let left = pad + 2.0 * gap;
    let (columns, rows) = (fitting(width - left, key.x), fitting(pad, key.y));
    let (beside, below) = others.split_at(others.len().min(columns * rows));
    let columns = beside.len().div_ceil(rows.max(1)).max(1);
    let top = (pad + gap - height_of(beside.len(), columns)) / 2.0;
    fill(beside, pos2(left, top), columns);
    let columns = fitting(width, key.x).max(1);
    fill(below, pos2(0.0, pad + gap), columns);
    Keypad {
        keys,
        middle,
        height: pad + height_of(below.len(), columns),
    }
}
