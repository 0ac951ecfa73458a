//! What the pattern's window shows, and what its keys mean, by the activity that is under way.
//!
//! An activity that is worked from that window adds a branch to [`slide`] and one to [`act`].

use eframe::egui::Key;

use super::output::{Motion, Slide, Stroke};
use crate::app::activity::{Align, Aligning, Ending, Matching};
use crate::app::{App, Message};
use crate::export::Pattern;
use crate::site::Severity;
use crate::ui::matching::{self, Press};

pub(super) enum Action {
    Send(Box<Message>),
    /// Goes so many places along the list of patterns.
    Browse(isize),
}

fn send(message: impl Into<Message>) -> Action {
    Action::Send(Box::new(message.into()))
}

pub(super) fn slide(app: &App, chosen: Pattern) -> Slide {
    let mut slide = Slide {
        pattern: chosen,
        screen: super::screen_of(app),
        keys: "← → change the pattern.",
        caption: None,
    };
    if let Some(aligning) = app.activity::<Aligning>() {
        let gap = aligning.gap();
        slide.keys = "← → X gap, ↑ ↓ Y gap, Enter keeps. Page Up and Down change the pattern.";
        slide.caption = gap.map(|gap| format!("X gap {}, Y gap {}", gap.x, gap.y));
    }
    let mut least_level = Severity::Bad;
    if let Some(own) = app.activity::<Matching>() {
        slide.pattern = matching::pattern(own);
        slide.keys = matching::legend(own);
        slide.caption = matching::caption(app, own);
        // Why a key has done nothing.
        least_level = Severity::Info;
    }
    // The main window, which would say so, may be covered.
    if let Some(notice) = &app.workspace.feedback.notice
        && notice.severity >= least_level
        && let Some(caption) = &mut slide.caption
    {
        *caption = format!("{}. {}", caption.trim_end_matches('.'), notice.text);
    }
    slide
}

pub(super) fn act(app: &App, stroke: Stroke) -> Option<Action> {
    if let Some(own) = app.activity::<Matching>() {
        let press = match stroke.motion {
            Motion::Up => Press::Up,
            Motion::Down | Motion::Repeat => Press::Down {
                is_coarse: stroke.has_shift,
                is_repeat: stroke.motion == Motion::Repeat,
            },
        };
        return matching::meaning(own, stroke.key, press).map(send);
    }
    match app.activity::<Aligning>() {
        Some(aligning) => align(aligning, stroke),
        None => browse(stroke),
    }
}

fn browse(stroke: Stroke) -> Option<Action> {
    if stroke.motion == Motion::Up {
        return None;
    }
    match stroke.key {
        Key::ArrowLeft | Key::PageUp => Some(Action::Browse(-1)),
        Key::ArrowRight | Key::PageDown => Some(Action::Browse(1)),
        _ => None,
    }
}

fn align(aligning: &Aligning, stroke: Stroke) -> Option<Action> {
    let action = match (stroke.key, stroke.motion) {
        (_, Motion::Up) => return None,
        (Key::ArrowLeft, _) => send(Align { x: -1, y: 0 }),
        (Key::ArrowRight, _) => send(Align { x: 1, y: 0 }),
        (Key::ArrowUp, _) => send(Align { x: 0, y: 1 }),
        (Key::ArrowDown, _) => send(Align { x: 0, y: -1 }),
        (Key::Enter, Motion::Down) => send(Ending::Keep),
        _ => return browse(stroke),
    };
    // While the gaps are being read, Enter would end the activity before it has begun.
    aligning.gap().is_some().then_some(action)
}
