//! The temperature of the selection over time.

use eframe::egui::Ui;
use eframe::egui::ecolor::Hsva;
use egui_plot::{AxisHints, Legend, Line, Plot, uniform_grid_spacer};

use crate::engine::WATCH_PERIOD;
use crate::model::{Role, Value};
use crate::ui::theme::Palette;
use crate::ui::view::View;
use crate::ui::widgets;

/// More lines than this cannot be told apart.
const MOST_LINES: usize = 12;

pub(super) fn show(ui: &mut Ui, view: View) {
    let prefs = &view.computer.prefs;
    let history = |key| -> Vec<[f64; 2]> {
        // Only changes are told, so each value holds until the next, and the last until now.
        let mut points: Vec<[f64; 2]> = Vec::new();
        for (at, celsius) in view.engine.live.temperatures(key) {
            let minutes = -at.elapsed().as_secs_f64() / 60.0;
            let held = points.last().map(|&[_, before]| [minutes, before]);
            points.extend(held.into_iter().chain([[minutes, prefs.degrees(celsius)]]));
        }
        let now = view.engine.live.confirmed(key, Role::Temperature.name());
        let now = now.and_then(Value::number);
        points.extend(now.map(|celsius| [0.0, prefs.degrees(celsius)]));
        points
    };
    let lines = view
        .workspace
        .selection
        .displays
        .iter()
        .map(|key| (*key, history(*key)))
        .filter(|(_, points)| !points.is_empty());
    let lines: Vec<_> = lines.take(MOST_LINES).collect();
    let Some(&[_, some]) = lines.first().and_then(|(_, points)| points.first()) else {
        return;
    };
    widgets::weak(
        ui,
        format!(
            "Temperature in {} over the last minutes",
            if prefs.fahrenheit { "°F" } else { "°C" }
        ),
    );
    // Its axis counts back from now.
    ui.request_repaint_after(WATCH_PERIOD);
    let mut plot = Plot::new("temperature")
        .height(140.0)
        .sense(eframe::egui::Sense::hover())
        .allow_zoom(false)
        .allow_scroll(false)
        .include_x(-1.0)
        .include_x(0.0)
        .include_y(some - 6.0)
        .include_y(some + 6.0)
        .custom_y_axes(vec![
            AxisHints::new_y()
                .min_thickness(24.0)
                .label_spacing(12.0..=16.0),
        ])
        .grid_color(Palette::of(ui).edge)
        .show_grid([false, true])
        .y_grid_spacer(uniform_grid_spacer(|_| [5.0, 10.0, 50.0]))
        .x_axis_formatter(|mark, _| format!("{}", (mark.value.abs() * 100.0).round() / 100.0));
    if (2..=4).contains(&lines.len()) {
        plot = plot.legend(Legend::default().position(egui_plot::Corner::LeftTop));
    }
    let value = if ui.visuals().dark_mode { 0.95 } else { 0.55 };
    plot.show(ui, |plot| {
        for (at, (key, points)) in lines.into_iter().enumerate() {
            let colour = Hsva::new((0.6 + at as f32 * 0.382).fract(), 0.85, value, 1.0);
            // A band would fill the area between two steps.
            let line = Line::new(view.tag(key), points).allow_band(false);
            plot.line(line.color(colour).width(1.5));
        }
    });
    ui.add_space(4.0);
}
