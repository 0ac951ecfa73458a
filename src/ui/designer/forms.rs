//! The wall's size and gaps, as the toolbar and the guide both show them.

use eframe::egui::Ui;

use crate::app::Edit;
use crate::model::{GapPreset, WallCommands};
use crate::project::WallRef;
use crate::site::Severity;
use crate::ui::view::View;
use crate::ui::widgets;
use crate::wall::{Gap, Size, Turn};

pub(in crate::ui) fn size_form(ui: &mut Ui, view: View) {
    let size = view.wall().size;
    let turn = view.wall().turn;
    if let Some(columns) = widgets::stepper(ui, "Columns", size.columns, 1..=Size::LARGEST) {
        view.send(Edit::Resize(Size { columns, ..size }));
    }
    if let Some(rows) = widgets::stepper(ui, "Rows", size.rows, 1..=Size::LARGEST) {
        view.send(Edit::Resize(Size { rows, ..size }));
    }
    ui.add_space(4.0);
    let turns = [Turn::Landscape, Turn::Left, Turn::Right];
    let labels = ["Landscape", "Turned left", "Turned right"];
    let chosen = turns.iter().position(|own| *own == turn);
    if let Some(at) = widgets::segments(ui, "Panels", &labels, chosen, Some(ui.available_width())) {
        view.send(Edit::Turn(turns[at]));
    }
    if turn != Turn::Landscape {
        let text = "The source must turn the picture, since the displays do not. Portrait has not been tried on real displays.";
        widgets::status(ui, Severity::Warning, text);
    }
}

fn wall_commands(wall: WallRef<'_>) -> impl Iterator<Item = &WallCommands> {
    // A wall that is still empty may get displays of any link.
    let is_empty = wall.links().next().is_none();
    let any = wall.project.links.iter().filter(move |_| is_empty);
    wall.links()
        .chain(any)
        .filter_map(|link| link.config.model.wall.as_ref())
}

fn presets(wall: WallRef<'_>) -> &[GapPreset] {
    wall_commands(wall)
        .map(|wall| &wall.gap_presets[..])
        .find(|own| !own.is_empty())
        .unwrap_or_default()
}

fn gap_of(preset: &GapPreset) -> Gap {
    Gap {
        x: preset.x,
        y: preset.y,
    }
}

/// `UNB`, or `4, 6`.
pub(super) fn gap_name(wall: WallRef) -> String {
    let preset = presets(wall)
        .iter()
        .find(|preset| gap_of(preset) == wall.gap);
    preset.map_or_else(
        || format!("{}, {}", wall.gap.x, wall.gap.y),
        |preset| preset.name.clone(),
    )
}

fn gap_steppers(ui: &mut Ui, [x_label, y_label]: [&str; 2], gap: Gap, most: Gap) -> Option<Gap> {
    let x = widgets::stepper(ui, x_label, gap.x, 0..=most.x).map(|x| Gap { x, ..gap });
    widgets::stepper(ui, y_label, gap.y, 0..=most.y)
        .map(|y| Gap { y, ..gap })
        .or(x)
}

fn estimate(ui: &mut Ui, view: View) {
    let id = eframe::egui::Id::unique("gap estimate");
    let mut typed: [String; 2] = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    ui.add_space(8.0);
    widgets::strong(ui, "Estimate from the panel");
    let rows = [
        ("Diagonal", "inches"),
        ("Bezel to bezel", "mm, both bezels"),
    ];
    for (text, (label, unit)) in typed.iter_mut().zip(rows) {
        widgets::labelled(ui, label, 96.0, |ui| {
            widgets::number_field(ui, label, text, "", 56.0);
            widgets::weak(ui, unit);
        });
    }
    let number = |at: usize, range: std::ops::RangeInclusive<f32>| {
        let digits = typed[at].trim_end_matches(|c: char| !c.is_ascii_digit());
        digits
            .trim()
            .replace(',', ".")
            .parse()
            .ok()
            .filter(|number| range.contains(number))
    };
    let gap = number(0, 10.0..=200.0).zip(number(1, 0.0..=100.0));
    let gap = gap.map(|(inches, mm)| Gap::estimate(inches, mm).at_most(view.wall().largest_gap()));
    let label = gap.map_or("Use the estimate".into(), |gap| {
        format!("Use the estimate: X {}, Y {}", gap.x, gap.y)
    });
    let may = gap
        .map(drop)
        .ok_or("Type a diagonal of 10–200 inches and a width of 0–100 mm.");
    let button = widgets::allowed(ui, may, eframe::egui::Button::new(label));
    if let Some(gap) = gap {
        view.on_click(&button, Edit::WallGap(gap));
    }
    ui.data_mut(|data| data.insert_temp(id, typed));
}

fn own_gap(ui: &mut Ui, view: View) {
    let wall = view.wall();
    let selection = &view.workspace.selection;
    let Some(key) = selection.anchor() else {
        widgets::weak(ui, "Select a display to give it a gap of its own.");
        return;
    };
    let own = wall.display(key).and_then(|display| display.gap);
    let whom = selection.only().map_or("the selection".into(), |key| {
        format!("display {}", view.tag(key))
    });
    ui.horizontal(|ui| {
        if widgets::switch(ui, "Own gap", own.is_some()) {
            view.send(Edit::OwnGap(selection.keys(), own.xor(Some(wall.gap))));
        }
        ui.label(format!("Own gap for {whom}"));
    });
    if let Some(gap) =
        own.and_then(|own| gap_steppers(ui, ["Own X gap", "Own Y gap"], own, wall.largest_gap()))
    {
        view.send_first(Edit::OwnGap(selection.keys(), Some(gap)));
    }
}

pub(in crate::ui) fn gaps_form(ui: &mut Ui, view: View, with_own: bool) {
    let wall = view.wall();
    let named = presets(wall)
        .iter()
        .map(|own| (format!("{} {} mm", own.name, own.millimetres), gap_of(own)));
    let choices: Vec<(String, Gap)> = std::iter::once(("None".into(), Gap::default()))
        .chain(named)
        .collect();
    let labels: Vec<&str> = choices.iter().map(|(label, _)| label.as_str()).collect();
    let chosen = choices.iter().position(|(_, gap)| *gap == wall.gap);
    if choices.len() > 1
        && let Some(at) = widgets::segments(ui, "Gap", &labels, chosen, Some(ui.available_width()))
    {
        view.send(Edit::WallGap(choices[at].1));
    }
    if let Some(gap) = gap_steppers(ui, ["X gap", "Y gap"], wall.gap, wall.largest_gap()) {
        view.send(Edit::WallGap(gap));
    }
    if with_own {
        own_gap(ui, view);
    }
    if wall_commands(wall).any(|wall| wall.gap_in_thousandths) {
        estimate(ui, view);
    }
}
