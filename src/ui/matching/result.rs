//! What a match by meter has come to, and what Measure only has found.

use eframe::egui::{Grid, RichText, Ui};

use super::card;
use crate::app::activity::matching::{Match, Trial};
use crate::engine::matching::Matched;
use crate::matching::{Evenness, Spread};
use crate::site::Severity;
use crate::ui::view::View;
use crate::ui::{theme, widgets};

fn percent(evenness: Evenness) -> String {
    format!("{:.1}%", evenness.spread * 100.0)
}

fn light(evenness: Evenness) -> String {
    format!("{:.0} cd/m²", evenness.mean)
}

fn bold(ui: &mut Ui, text: String) {
    ui.label(RichText::new(text).font(theme::bold(13.0)));
}

/// A column for each, of which the last stands out.
fn figures(ui: &mut Ui, columns: &[(&str, Evenness)]) {
    type Figure = fn(Evenness) -> Option<String>;
    let rows: [(&str, Figure); 3] = [
        ("Spread of light", |it| Some(percent(it))),
        ("Mean light", |it| Some(light(it))),
        ("White, Δu′v′", |it| {
            Some(format!("{:.4}", it.white_spread?))
        }),
    ];
    let grid = Grid::new("evenness").min_col_width(72.0);
    let grid = grid.spacing([20.0, 4.0]).min_row_height(20.0);
    grid.show(ui, |ui| {
        if columns.len() > 1 {
            ui.weak("");
            for (title, _) in columns {
                ui.weak(*title);
            }
            ui.end_row();
        }
        for (label, figure) in rows {
            let texts: Option<Vec<String>> = columns.iter().map(|(_, it)| figure(*it)).collect();
            if let Some((last, others)) = texts.as_ref().and_then(|it| it.split_last()) {
                ui.weak(label);
                for text in others {
                    ui.label(text);
                }
                bold(ui, last.clone());
                ui.end_row();
            }
        }
    });
}

fn levels(ui: &mut Ui, spreads: &[Spread]) {
    let grid = Grid::new("levels").spacing([16.0, 2.0]);
    grid.min_row_height(18.0).show(ui, |ui| {
        for title in ["Level", "Light", "Spread", ""] {
            ui.weak(title);
        }
        ui.end_row();
        for spread in spreads {
            ui.label(format!("{}%", spread.level));
            ui.label(light(spread.evenness));
            bold(ui, percent(spread.evenness));
            ui.weak(if spread.is_measured {
                "measured"
            } else {
                "calculated"
            });
            ui.end_row();
        }
    });
}

pub(super) fn matched(ui: &mut Ui, view: View, matched: &Matched, spreads: &[Spread]) {
    card(ui, |ui| {
        let misses = matched.misses(view.project());
        if !misses.is_empty() {
            widgets::status(
                ui,
                Severity::Warning,
                "Not every display has reached the aim.",
            );
        } else if matched.aim.is_none() {
            let text = "The displays are even already, so no trim was changed.";
            widgets::status(ui, Severity::Good, text);
        } else {
            widgets::status(ui, Severity::Good, "Every display has reached the aim.");
        }
        for miss in misses {
            ui.label(miss);
        }
        if let Some((before, after)) = matched.before().zip(matched.after()) {
            figures(ui, &[("Before", before), ("After", after)]);
        }
        if matched.aim.is_some_and(|aim| aim.white.is_none()) {
            widgets::weak(ui, "Only the light was matched. The white is as it was.");
        }
    });
    if spreads.iter().any(|it| !it.is_measured) {
        card(ui, |ui| levels(ui, spreads));
    }
    widgets::weak(ui, "Keep stores the match and its readings in the project.");
}

pub(super) fn surveyed(ui: &mut Ui, view: View, trial: &Trial, measured: &Matched) {
    card(ui, |ui| {
        let level = trial.found.level(view.project());
        let title = match level.and_then(|level| level.shared()) {
            Some(level) => format!("Measured at level {level}%"),
            None => "Measured as the wall is now".into(),
        };
        widgets::strong(ui, title);
        if let Some(now) = measured.before() {
            figures(ui, &[("Now", now)]);
        }
        widgets::weak(ui, "Nothing was changed, and nothing is stored.");
    });
    view.item(ui, "Measure again", Match::MeasureOnly);
}
