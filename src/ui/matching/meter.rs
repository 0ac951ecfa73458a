//! A match by meter: its form, and the probe's walk.

use std::time::Duration;

use eframe::egui::{Button, Key, ProgressBar, Ui, vec2};

use super::{LABEL, card};
use crate::app::activity::matching::{
    ByMeter, Match, Matching, MeterForm, Metering, Pause, Source, Whom, is_simulated,
};
use crate::app::{App, Message, Prefs};
use crate::engine::matching::{Probe, Stage};
use crate::matching::{Pass, parse_reading};
use crate::project::{DisplayKey, Project};
use crate::site::Severity;
use crate::text::mid_sentence;
use crate::ui::theme::{Palette, ROW};
use crate::ui::view::View;
use crate::ui::widgets;

/// The time limits that are offered, in seconds.
const LIMITS: [u32; 5] = [10, 30, 60, 120, 300];

fn command(ui: &mut Ui, view: View, matching: &Matching, form: &mut MeterForm) {
    let hint = "A program that prints one reading";
    let width = ui.available_width();
    widgets::field(ui, "Meter command", &mut form.command, hint, width)
        .on_hover_text("It is kept in your preferences, and never in the project.");
    if let Some(warning) = form.warning() {
        widgets::status(ui, Severity::Warning, warning);
    }
    if let Some(spotread) = matching.spotread
        && form.command != spotread
        && ui.button("Use spotread, which is installed").clicked()
    {
        form.command = spotread.into();
    }
    widgets::labelled(ui, "Time limit", LABEL, |ui| {
        let prefs = &view.computer.prefs;
        let name = |seconds| format!("{seconds} s a reading");
        let now = form.time_limit.as_secs() as u32;
        widgets::dropdown(ui, &name(now), 0.0, |ui| {
            for meter_seconds in LIMITS {
                if widgets::choice(ui, &name(meter_seconds), meter_seconds == now) {
                    form.time_limit = Duration::from_secs(meter_seconds.into());
                    view.send(Message::Prefs(Prefs {
                        meter_seconds,
                        ..prefs.clone()
                    }));
                }
            }
        });
    });
}

pub(super) fn form(ui: &mut Ui, view: View, matching: &Matching) {
    let can_match = matching.trying().is_some();
    let left = |ui: &mut Ui| {
        widgets::strong(ui, "By meter");
    };
    widgets::row_ends(ui, left, |ui| {
        if can_match {
            view.item(ui, "Match by meter", Match::ByMeter);
        }
        view.item(ui, "Measure only", Match::MeasureOnly)
            .on_hover_text("Shows how even the wall is now, and changes nothing.");
    });
    let mut form = matching.form.clone();
    let mut sources = vec![(Source::Typed, "Typed"), (Source::Command, "Command")];
    if is_simulated(view.workspace, &matching.whom.measured(view.wall())) {
        sources.push((Source::Virtual, "Virtual meter"));
    }
    let labels: Vec<&str> = sources.iter().map(|(_, label)| *label).collect();
    let chosen = sources.iter().position(|(own, _)| *own == form.source);
    let width = Some(ui.available_width());
    if let Some(at) = widgets::segments(ui, "Readings", &labels, chosen, width) {
        form = form.with_source(sources[at].0);
    }
    match form.source {
        Source::Typed => {
            widgets::weak(ui, "You type or paste each reading from any meter.");
        }
        Source::Command => {
            command(ui, view, matching, &mut form);
        }
        Source::Virtual => {
            widgets::weak(ui, "It reads the light of the simulated panels.");
        }
    }
    if can_match {
        widgets::labelled(ui, "Aim for", LABEL, |ui| {
            let hint = match matching.whom {
                Whom::Wall => "The dimmest panel",
                Whom::Panel(_) => "Its neighbours",
            };
            widgets::field(ui, "Aim for", &mut form.target, hint, 140.0);
            ui.weak("cd/m²");
        });
    }
    if form.source != Source::Typed {
        widgets::labelled(ui, "Probe", LABEL, |ui| {
            let label = "Wait for me to move it";
            let is_by_hand = form.probe == Probe::ByHand;
            if widgets::switch(ui, label, is_by_hand) {
                form.probe = if is_by_hand {
                    Probe::Unattended
                } else {
                    Probe::ByHand
                };
            }
            ui.label(label);
        });
    }
    if form != matching.form {
        view.send_first(Match::Form(form));
    }
}

/// `display 3, at column 2, row 1`.
fn whereabouts(project: &Project, key: DisplayKey) -> String {
    let who = mid_sentence(&project.describe(key));
    match project.display(key).and_then(|display| display.cell) {
        Some(cell) => format!("{who}, at {cell}"),
        None => who,
    }
}

/// What the user must do before the meter can go on.
pub(super) fn request(app: &App, meter: &ByMeter) -> Option<String> {
    let project = &app.design().project;
    if let Some(pause) = meter.pause() {
        return Some(match pause {
            Pause::Cap { .. } => "Put the cap on the probe, to calibrate it.".into(),
            Pause::Calibrating(_) => "Calibrating. Leave the cap on…".into(),
            Pause::Uncap(calibration) => calibration.sentence().into(),
            Pause::Failed(cause) => cause.to_string(),
        });
    }
    match meter.matcher.stage() {
        Stage::Place(key) => Some(format!(
            "Put the probe on the middle of {}. It {} now.",
            whereabouts(project, key),
            crate::app::Identify::sign(project.model_of(key).map(|it| &**it))
        )),
        Stage::Doubted {
            display,
            doubt,
            reading,
            ..
        } => Some(doubt.explain(&project.describe(display), reading)),
        _ => None,
    }
}

fn lead(ui: &mut Ui, view: View, label: &str, step: Metering) {
    let button = widgets::primary(ui, label).min_size(vec2(0.0, ROW));
    view.offer(ui, button, Match::Meter(step))
        .on_hover_text("Or press Enter.");
}

fn entry(ui: &mut Ui, view: View, meter: &ByMeter, typed: &mut String) {
    let width = ui.available_width();
    let field = widgets::field(ui, "Reading", typed, "412.5, or 412.5 0.313 0.329", width);
    let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    ui.memory_mut(|memory| memory.surrender_focus(super::keys::wall()));
    widgets::focus_first(&field);
    if let Some(typo) = &meter.typo {
        widgets::status(ui, Severity::Bad, typo.to_string());
    } else {
        widgets::weak(ui, "cd/m², or Y x y, or a line from spotread.");
    }
    let take = ui.add(widgets::primary(ui, "Take the reading"));
    if is_entered || take.clicked() {
        view.send(Match::Meter(Metering::Enter(typed.clone())));
        if parse_reading(typed).is_ok() {
            typed.clear();
        }
    }
}

fn stage(ui: &mut Ui, view: View, meter: &ByMeter, typed: &mut String) {
    let stage = meter.matcher.stage();
    let who = meter.matcher.display();
    let who = who.map(|key| whereabouts(view.project(), key));
    let who = who.unwrap_or("the last display".into());
    let request = request(view.app, meter).unwrap_or_default();
    let is_link_down = meter
        .matcher
        .display()
        .is_some_and(|key| !view.engine.is_open(key.link));
    match stage {
        Stage::Place(_) => {
            ui.label(request);
            lead(ui, view, "The probe is in place", Metering::Placed);
        }
        Stage::Measure(_) if meter.is_typed() => {
            let is_again = meter.last.map(|(key, _)| key) == meter.matcher.display();
            ui.label(if is_again {
                format!("Read {who}, as it is now.")
            } else {
                format!("Read {who}.")
            });
            entry(ui, view, meter, typed);
        }
        Stage::Measure(_) => {
            ui.label(format!("The meter is reading {who}…"));
            view.item(ui, "Cancel", Match::StartOver)
                .on_hover_text("Stops the meter, and puts the wall back.");
        }
        Stage::Doubted { doubt, .. } => {
            widgets::status(ui, Severity::Warning, request);
            ui.horizontal(|ui| {
                lead(ui, view, "Measure again", Metering::Again);
                if doubt.can_be_accepted() {
                    let accept = Button::new("It is right");
                    view.offer(ui, accept, Match::Meter(Metering::Accept));
                }
            });
        }
        Stage::Working if is_link_down => {
            let text = "Waiting for the link. The match goes on when it is back.";
            widgets::status(ui, Severity::Warning, text);
        }
        Stage::Working | Stage::Done(_) | Stage::Failed(_) => {
            ui.label(format!("Keep the probe on {who}, while it settles…"));
        }
    }
}

fn paused(ui: &mut Ui, view: View, matching: &Matching, meter: &ByMeter, pause: &Pause) {
    let request = request(view.app, meter).unwrap_or_default();
    if let Pause::Cap { cause: Some(cause) } | Pause::Failed(cause) = pause {
        widgets::status(ui, Severity::Bad, cause.to_string());
        let mut form = matching.form.clone();
        command(ui, view, matching, &mut form);
        if form != matching.form {
            view.send_first(Match::Form(form));
        }
    }
    match pause {
        Pause::Cap { .. } => {
            ui.label(request);
            ui.horizontal(|ui| {
                lead(ui, view, "Calibrate", Metering::GoOn);
                view.item(ui, "Skip", Match::Meter(Metering::SkipCalibration))
                    .on_hover_text(
                        "Skip this if the probe has just been calibrated, or needs no calibration.",
                    );
            });
        }
        Pause::Calibrating(_) => {
            ui.label(request);
        }
        Pause::Uncap(_) => {
            ui.label(request);
            lead(ui, view, "Go on", Metering::GoOn);
        }
        Pause::Failed(_) => lead(ui, view, "Try again", Metering::GoOn),
    }
    if meter.last.is_some() {
        widgets::weak(ui, "The readings so far are kept.");
    }
}

pub(super) fn walk(
    ui: &mut Ui,
    view: View,
    matching: &Matching,
    meter: &ByMeter,
    typed: &mut String,
) {
    card(ui, |ui| {
        let title = match meter.matcher.pass() {
            _ if matching.is_measuring_only => "Measuring each display",
            Pass::Survey => "1 of 2: measuring each display",
            Pass::Adjust => "2 of 2: adjusting each display",
        };
        widgets::strong(ui, title);
        let bar = ProgressBar::new(meter.matcher.share()).desired_height(6.0);
        ui.add(bar.fill(Palette::of(ui).accent));
        ui.add_space(4.0);
        match meter.pause() {
            Some(pause) => paused(ui, view, matching, meter, pause),
            None => stage(ui, view, meter, typed),
        }
        if meter.pause().is_none() && meter.matcher.is_reading_levels(view.project()) {
            let text = "The display dims, and is read at several levels. Keep the probe on it until the next one is named.";
            widgets::status(ui, Severity::Info, text);
        }
    });
    let mut facts = Vec::new();
    if let Some((key, reading)) = meter.last {
        facts.push(format!("Display {} read {reading}.", view.tag(key)));
    }
    if let Some(aim) = meter.so_far.aim {
        facts.push(format!("The aim is {aim}."));
        facts.extend(meter.so_far.before().map(|it| format!("Before: {it}.")));
    }
    for fact in facts {
        widgets::weak(ui, fact);
    }
}
