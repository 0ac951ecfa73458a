//! "Match panels", in the inspector's place: what was found, the way to match, and Keep or Revert.

mod eye;
mod keys;
mod meter;
mod rail;
mod result;
mod tile;

use eframe::egui::{Button, Frame, Key, Rect, Response, RichText, Ui, UiBuilder, vec2};

pub(super) use keys::{Press, caption, legend, meaning};
pub(super) use tile::Caption;

use super::patterns::Patterns;
use super::theme::{self, Palette, ROW};
use super::view::View;
use super::{icon, widgets};
use crate::app::activity::Ending;
use crate::app::activity::matching::{Match, Matching, Method, Phase, Start, Tone, Trial, Whom};
use crate::engine::matching::Note;
use crate::export::Pattern;
use crate::site::Severity;

/// The width of the labels at the left of a row.
const LABEL: f32 = 72.0;

#[derive(Default)]
pub(super) struct Panel {
    is_coarse: bool,
    /// The before key or its button is down in this window.
    is_holding: bool,
    /// The reading that is being typed.
    typed: String,
}

pub(super) fn pattern(matching: &Matching) -> Pattern {
    match matching.shown {
        Tone::White => Pattern::White,
        Tone::Grey => Pattern::Grey,
    }
}

fn card(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    ui.add_space(4.0);
    let frame = Frame::NONE.fill(Palette::of(ui).card);
    frame.corner_radius(8).inner_margin(10).show(ui, |ui| {
        ui.set_width(ui.available_width());
        contents(ui);
    });
}

fn heading(ui: &mut Ui, view: View, matching: &Matching) {
    let title = match matching.whom {
        _ if matching.is_measuring_only => "Measure only".into(),
        Whom::Wall => "Match panels".into(),
        Whom::Panel(key) => format!("Match display {}", view.tag(key)),
    };
    let left = |ui: &mut Ui| {
        ui.heading(title);
    };
    widgets::row_ends(ui, left, |ui| {
        if matching.is_measuring_only {
            return;
        }
        let live = RichText::new(format!("{} Live", icon::LIVE)).font(theme::bold(13.0));
        ui.label(live.color(Palette::of(ui).status(Severity::Warning)))
            .on_hover_text("Each step goes to the displays at once. Revert puts them back.");
    });
}

fn pattern_row(ui: &mut Ui, view: View, matching: &Matching, patterns: &mut Patterns) {
    const TONES: [Tone; 2] = [Tone::White, Tone::Grey];
    widgets::labelled(ui, "Pattern", LABEL, |ui| {
        let chosen = TONES.iter().position(|tone| *tone == matching.shown);
        let may = view.allows(Match::Show(Tone::Grey));
        let choose = |ui: &mut Ui| widgets::segments(ui, "Show", &["White", "Grey"], chosen, None);
        let shown = ui.add_enabled_ui(may.is_ok(), choose);
        if let Err(reason) = may {
            shown.response.on_disabled_hover_text(reason);
        }
        if let Some(at) = shown.inner {
            view.send(Match::Show(TONES[at]));
        }
        let open = ui.button("Open a window");
        let hint = "Shows the pattern in a window, for the output that feeds the wall. The keys work there too.";
        if open.on_hover_text(hint).clicked() {
            patterns.open_window();
        }
    });
}

fn input_row(ui: &mut Ui, view: View, matching: &Matching) {
    let inputs = &matching.inputs;
    let mut names = inputs.iter().map(|(name, _)| name);
    let Some(chosen) = names.position(|name| Some(name) == matching.input.as_ref()) else {
        return;
    };
    widgets::labelled(ui, "Input", LABEL, |ui| {
        let labels: Vec<&str> = inputs.iter().map(|(_, label)| label.as_str()).collect();
        let width = ui.available_width();
        let shown = labels[chosen];
        if let Some(at) = widgets::select(ui, "Input", shown, &labels, Some(chosen), width) {
            view.send(Match::Input(inputs[at].0.clone()));
        }
    });
}

fn ask_input(ui: &mut Ui, view: View, matching: &Matching) {
    widgets::strong(ui, "Which input is in use?");
    widgets::weak(ui, "These displays keep their white for each input.");
    for (name, label) in &matching.inputs {
        let button = Button::new(label).min_size(vec2(ui.available_width(), ROW));
        view.offer(ui, button, Match::Input(name.clone()));
    }
}

fn ask_start(ui: &mut Ui, view: View, start: &Start) {
    widgets::strong(ui, "Which value should the match start from?");
    let note = Note::CannotPutBack(start.displays());
    widgets::status(ui, Severity::Warning, note.explain(view.project()));
    let mut text = start.text.clone();
    let mut is_entered = false;
    widgets::labelled(ui, "Start from", LABEL, |ui| {
        let field = widgets::field(ui, "Start from", &mut text, &start.hint(), 150.0);
        is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    });
    let offered = if start.is_as_written {
        "This is the value that was last written or matched."
    } else {
        "This is a typical value."
    };
    widgets::weak(
        ui,
        format!("{offered} Nothing is written until you choose how to match."),
    );
    if text != start.text {
        view.send_first(Match::TypeStart(text));
    }
    view.offer(ui, widgets::primary(ui, "Go on"), Match::Start);
    if is_entered {
        view.send(Match::Start);
    }
}

fn waiting(ui: &mut Ui, view: View, matching: &Matching) {
    input_row(ui, view, matching);
    if matching.needs_input() {
        card(ui, |ui| ask_input(ui, view, matching));
    } else if let Some(start) = &matching.start {
        card(ui, |ui| ask_start(ui, view, start));
    }
    card(ui, |ui| meter::form(ui, view, matching));
}

fn auto_dimming(ui: &mut Ui, view: View, trial: &Trial) {
    let is_off = trial.has_auto_dimming_off();
    for note in trial.found.notes(view.project()) {
        let Note::AutoDimming(mut displays) = note else {
            continue;
        };
        if is_off {
            displays.retain(|key| !trial.found.scope.trimmed.contains_key(key));
            let text = "Auto dimming is off now. Revert turns it back on.";
            widgets::status(ui, Severity::Info, text);
        }
        if !displays.is_empty() {
            let text = Note::AutoDimming(displays).explain(view.project());
            widgets::status(ui, Severity::Warning, text);
        }
        if !is_off {
            view.item(ui, "Turn auto dimming off", Match::AutoDimmingOff);
        }
    }
}

fn notes(ui: &mut Ui, view: View, trial: &Trial) {
    let project = view.project();
    for note in trial.found.notes(project) {
        let severity = match note {
            Note::AutoDimming(_) => continue,
            Note::WhiteIsFixed(_) => Severity::Info,
            Note::CannotPutBack(_)
            | Note::TemperaturesDiffer(_)
            | Note::NoTrims(_)
            | Note::Dimmed(_) => Severity::Warning,
        };
        widgets::status(ui, severity, note.explain(project));
    }
    auto_dimming(ui, view, trial);
}

fn choose(ui: &mut Ui, view: View, matching: &Matching, trial: &Trial) {
    input_row(ui, view, matching);
    notes(ui, view, trial);
    card(ui, |ui| {
        let left = |ui: &mut Ui| {
            widgets::strong(ui, "By eye");
        };
        widgets::row_ends(ui, left, |ui| {
            view.item(ui, "Match by eye", Match::ByEye);
        });
        widgets::weak(
            ui,
            match matching.whom {
                Whom::Wall => "Adjust each display until it looks like its neighbour.",
                Whom::Panel(_) => "Adjust it until it looks like its neighbours.",
            },
        );
    });
    card(ui, |ui| meter::form(ui, view, matching));
}

fn footer(ui: &mut Ui, view: View, matching: &Matching) {
    let trying = matching.trying();
    let has_begun = !matches!(trying, None | Some((_, Method::Unchosen)));
    let is_changed = has_begun || trying.is_some_and(|(trial, _)| trial.has_auto_dimming_off());
    let left = |ui: &mut Ui| {
        let label = if matching.is_measuring_only {
            "Back to matching"
        } else if is_changed {
            "Start over"
        } else {
            "Read again"
        };
        view.item(ui, label, Match::StartOver)
            .on_hover_text("Undoes every step, and reads the displays again.");
    };
    widgets::row_ends(ui, left, |ui| {
        if matching.is_measuring_only {
            view.item(ui, "Close", Ending::GiveUp);
            return;
        }
        let keep = match view.allows(Ending::Keep) {
            Ok(()) => widgets::primary(ui, "Keep"),
            Err(_) => Button::new("Keep"),
        };
        view.offer(ui, keep, Ending::Keep);
        let label = if is_changed { "Revert" } else { "Close" };
        view.item(ui, label, Ending::GiveUp);
    });
}

/// Whether it is held down, by the pointer or by a key.
fn is_held(button: &Response) -> bool {
    let has_key = |key| button.ctx.input(|input| input.key_down(key));
    button.is_pointer_button_down_on()
        || (button.has_focus() && (has_key(Key::Space) || has_key(Key::Enter)))
}

fn before_button(ui: &mut Ui, view: View, trial: &Trial) -> bool {
    let button = Button::new("Hold to compare").selected(trial.shows_before);
    let button = widgets::allowed(ui, view.allows(Match::Before(true)), button);
    is_held(&button.on_hover_text(
        "While you hold this or the B key, the wall looks as it did before the match.",
    ))
}

impl Panel {
    /// Returns whether the button for the state before is held.
    fn body(&mut self, ui: &mut Ui, view: View, matching: &Matching) -> bool {
        if let Some(trouble) = &matching.trouble {
            widgets::status(ui, Severity::Bad, trouble);
        }
        if let Some(left_out) = matching.left_out.sentence(view.project()) {
            widgets::status(ui, Severity::Warning, left_out);
        }
        match &matching.phase {
            Phase::Waiting => waiting(ui, view, matching),
            Phase::Reading(..) if matching.is_measuring_only => {
                widgets::weak(ui, "Reading the wall's level…");
            }
            Phase::Reading(..) => {
                widgets::weak(ui, "Reading the trims, so that they can be put back…");
            }
            Phase::Closing(..) | Phase::Keeping(_) => {
                widgets::weak(ui, "Writing the last trims…");
            }
            Phase::Trying(trial, Method::Unchosen) => choose(ui, view, matching, trial),
            Phase::Trying(trial, Method::Eye(by_eye)) => {
                auto_dimming(ui, view, trial);
                return eye::show(ui, view, matching, trial, by_eye, &mut self.is_coarse);
            }
            Phase::Trying(_, Method::Meter(by_meter)) => {
                meter::walk(ui, view, matching, by_meter, &mut self.typed);
            }
            Phase::Trying(trial, Method::Surveyed(measured)) => {
                result::surveyed(ui, view, trial, measured);
            }
            Phase::Trying(trial, Method::Measured(matched, spreads)) => {
                result::matched(ui, view, matched, spreads);
                return before_button(ui, view, trial);
            }
        }
        false
    }

    /// It must come before the wall, whose keys it takes.
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        view: View,
        matching: &Matching,
        patterns: &mut Patterns,
    ) {
        let mut is_holding = keys::listen(ui, view, matching, self.is_coarse);
        heading(ui, view, matching);
        let room = ui.available_rect_before_wrap();
        let foot = room.with_min_y(room.bottom() - ROW);
        let body = Rect::from_min_max(room.min, foot.right_top() - vec2(0.0, 8.0));
        ui.scope_builder(UiBuilder::new().max_rect(body), |ui| {
            widgets::scroll(ui, None, |ui| {
                pattern_row(ui, view, matching, patterns);
                is_holding |= self.body(ui, view, matching);
            });
        });
        ui.scope_builder(UiBuilder::new().max_rect(foot), |ui| {
            footer(ui, view, matching);
        });
        is_holding &= view.allows(Match::Before(true)).is_ok();
        if std::mem::replace(&mut self.is_holding, is_holding) != is_holding
            && view.allows(Match::Before(is_holding)).is_ok()
        {
            view.send(Match::Before(is_holding));
        }
    }
}
