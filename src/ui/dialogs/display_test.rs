//! Test this display: its progress, its questions and its findings.

use eframe::egui::{Button, CollapsingHeader, Grid, Id, Label, ProgressBar, RichText, Ui};

use super::{buttons, modal, room, title};
use crate::app::activity::{DisplayTest, Ending, Enquiry, Test};
use crate::app::{FileMessage, Message, PathUse};
use crate::jobs::examine::{Finding, Grade, Read};
use crate::site::Severity;
use crate::ui::theme::Palette;
use crate::ui::view::View;
use crate::ui::{dock, widgets};

const WIDTH: f32 = 680.0;
/// The height of the further tests, which stay in sight under the findings.
const FURTHER: f32 = 130.0;

fn button(ui: &mut Ui, view: View, button: Button, step: Test) {
    let message = Message::from(step);
    let response = widgets::allowed(ui, view.allows(message.clone()), button);
    view.on_click(&response, message);
}

fn finding(ui: &mut Ui, view: View, test: &DisplayTest, finding: &Finding) {
    let is_cured = finding
        .fix
        .as_ref()
        .is_some_and(|it| test.has_fix(view.workspace, it));
    let severity = match finding.grade {
        Grade::Good => Severity::Good,
        Grade::Note => Severity::Info,
        _ if is_cured => Severity::Info,
        Grade::Warning => Severity::Warning,
        Grade::Fault => Severity::Bad,
    };
    widgets::status(ui, severity, &finding.text);
    if finding.fix.is_none() && finding.advice.is_empty() {
        return;
    }
    ui.indent(&finding.text, |ui| {
        for advice in &finding.advice {
            widgets::weak(ui, advice);
        }
        match &finding.fix {
            Some(fix) if is_cured => drop(widgets::status(
                ui,
                Severity::Good,
                format!("{}: done.", fix.label()),
            )),
            Some(fix) => button(ui, view, Button::new(fix.label()), Test::Fix(fix.clone())),
            None => {}
        }
    });
}

fn reads(ui: &mut Ui, reads: &[Read]) {
    CollapsingHeader::new("Each read").show(ui, |ui| {
        Grid::new("reads")
            .min_col_width(110.0)
            .min_row_height(18.0)
            .show(ui, |ui| {
                for read in reads {
                    let [_, value, fate, delay] = read.cells();
                    for cell in [read.setting.label.clone(), value, fate, delay] {
                        ui.label(cell);
                    }
                    ui.end_row();
                }
            });
    });
}

fn further_tests(ui: &mut Ui, view: View) {
    ui.add_space(8.0);
    widgets::strong(ui, "Further tests, each of which puts the display back");
    for (label, what, step) in [
        (
            "Test writing",
            "Changes its light by one step, for a moment.",
            Test::Write,
        ),
        (
            "Check the picture…",
            "Asks which part of the picture shows, and how a gap moves it.",
            Test::Sight,
        ),
        (
            "Check standby…",
            "Switches it off and on, and times its start.",
            Test::Standby,
        ),
    ] {
        ui.horizontal(|ui| {
            let words = view.allows(step.clone()).err().unwrap_or(what);
            button(
                ui,
                view,
                Button::new(label).min_size([150.0, 0.0].into()),
                step,
            );
            let words = RichText::new(words).color(Palette::of(ui).weak);
            ui.add(Label::new(words).wrap());
        });
    }
}

fn findings(ui: &mut Ui, view: View, test: &DisplayTest) {
    let found = test.found.as_ref();
    let parts = test.parts(view.workspace);
    ui.visuals_mut().indent_has_left_vline = false;
    // The newest part comes first, so that it needs no scrolling to.
    widgets::scroll(ui, Some(room(ui) + 40.0 - FURTHER), |ui| {
        for (name, findings) in parts.iter().rev() {
            if parts.len() > 1 {
                widgets::strong(ui, *name);
            }
            for own in findings {
                finding(ui, view, test, own);
            }
            ui.add_space(4.0);
        }
        if let Some(found) = found.filter(|it| !it.reads.is_empty()) {
            reads(ui, &found.reads);
        }
    });
    if found.is_some_and(|it| it.id.is_some()) {
        further_tests(ui, view);
    }

    let close = buttons(ui, view, "Close", |ui| {
        let save = ui.add(widgets::primary(ui, "Save the report…"));
        widgets::focus_first(&save);
        if save.clicked()
            && let Some(text) = test.report(view.workspace)
        {
            let name = "display-test";
            view.send(FileMessage::Pick(PathUse::Text { name, text }));
        }
        button(ui, view, Button::new("Test again"), Test::Again);
    });
    view.on_click(&close, Ending::GiveUp);
}

fn enquiry(ui: &mut Ui, view: View, enquiry: &Enquiry) {
    widgets::strong(ui, enquiry.title);
    ui.add(Label::new(&enquiry.text).wrap());
    if let Some(warning) = enquiry.warning {
        widgets::status(ui, Severity::Warning, warning);
    }
    if enquiry.answers.len() > 1 {
        ui.add_space(4.0);
        ui.horizontal_wrapped(|ui| {
            for (at, answer) in enquiry.answers.iter().enumerate() {
                button(ui, view, Button::new(*answer), Test::Answer(Some(at)));
            }
        });
    }
}

fn under_way(ui: &mut Ui, view: View, test: &DisplayTest) {
    let asked = test.enquiry();
    if let Some(asked) = &asked {
        enquiry(ui, view, asked);
    }
    if let Some((stage, share)) = test.busy() {
        widgets::weak(ui, format!("{stage}…"));
        let bar = ProgressBar::new(share).desired_height(6.0);
        ui.add(bar.fill(Palette::of(ui).accent));
    }
    match (&test.found, test.key()) {
        (None, _) => drop(widgets::weak(
            ui,
            "This only reads. Nothing on the display changes.",
        )),
        (Some(_), Some(key)) => dock::specimen(ui, view, key),
        (Some(_), None) => {}
    }

    let stop = buttons(ui, view, "Stop", |ui| {
        let Some(asked) = &asked else { return };
        if let [only] = asked.answers[..] {
            button(ui, view, widgets::primary(ui, only), Test::Answer(Some(0)));
        }
        if asked.may_skip {
            button(ui, view, Button::new("Skip"), Test::Answer(None));
        }
    });
    view.on_click(&stop, Test::Stop);
}

pub(super) fn show(ui: &Ui, view: View, test: &DisplayTest) {
    let link = view.project().link(test.link);
    let link = link.map(crate::project::Link::label).unwrap_or_default();
    let who = test
        .key()
        .map_or("a display".into(), |key| format!("display {}", key.id));
    let escape = if test.shows_findings() {
        Ending::GiveUp.into()
    } else {
        Test::Stop.into()
    };

    modal(ui, view, Id::unique("display test"), WIDTH, escape, |ui| {
        title(ui, &format!("Test {who} on {link}"));
        if test.shows_findings() {
            findings(ui, view, test);
        } else {
            under_way(ui, view, test);
        }
    });
}
