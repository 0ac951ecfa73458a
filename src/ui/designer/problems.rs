//! All that is wrong with the project and with the wall, as a list that leads to the tiles.

use eframe::egui::{Button, RichText, Ui, vec2};

use crate::app::{Pick, Select};
use crate::project::{DisplayKey, Problem, Spot};
use crate::site::Severity;
use crate::text::count;
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::{icon, widgets};

const WIDTH: f32 = 400.0;
/// A problem's own line selects the displays beyond these.
const MOST_CHIPS: usize = 16;

/// The displays whose tiles say the same.
struct Trouble {
    severity: Severity,
    word: &'static str,
    displays: Vec<DisplayKey>,
}

struct Entry {
    severity: Severity,
    text: String,
    spots: Vec<Spot>,
}

fn severity_of(problem: &Problem) -> Severity {
    if problem.blocks {
        Severity::Bad
    } else {
        Severity::Warning
    }
}

fn troubles(view: View) -> Vec<Trouble> {
    let status = view.live.status();
    let mut troubles: Vec<Trouble> = Vec::new();
    for (key, own) in status
        .displays
        .iter()
        .filter(|(_, it)| status.stands_out(it))
    {
        match troubles.iter_mut().find(|it| it.word == own.word()) {
            Some(trouble) => trouble.displays.push(*key),
            None => troubles.push(Trouble {
                severity: own.severity(),
                word: own.word(),
                displays: vec![*key],
            }),
        }
    }
    troubles
}

/// The worst first.
fn entries(view: View, troubles: &[Trouble]) -> Vec<Entry> {
    let status = view.live.status();
    let of_project = view.design.plan.problems.iter().map(|problem| Entry {
        severity: severity_of(problem),
        text: problem.text.clone(),
        spots: problem.spots.clone(),
    });
    let of_wall = troubles.iter().map(
        |Trouble {
             severity,
             word,
             displays,
         }| {
            let text = match displays[..] {
                [key] => {
                    let why = status.displays[&key].explain();
                    format!("{}: {}. {why}", view.project().describe(key), word)
                }
                _ => format!("{}: {}.", count(displays.len(), "display"), word),
            };
            Entry {
                severity: *severity,
                text,
                spots: displays.iter().copied().map(Spot::Display).collect(),
            }
        },
    );
    let mut entries: Vec<Entry> = of_project.chain(of_wall).collect();
    entries.sort_by_key(|entry| std::cmp::Reverse(entry.severity));
    entries
}

/// Empty cells need not make a rectangle, so of those only the first is selected.
fn select(view: View, spots: &[Spot]) {
    let display = |spot: &Spot| match spot {
        Spot::Display(key) => Some(*key),
        Spot::Cell(_) => None,
    };
    view.send(match spots {
        [Spot::Cell(cell), ..] => Select::Cell(*cell, Pick::Only),
        _ => Select::Displays(spots.iter().filter_map(display).collect()),
    });
}

/// Gives the spots that were chosen.
fn row<'a>(ui: &mut Ui, view: View, entry: &'a Entry) -> Option<&'a [Spot]> {
    let mut chosen = None;
    let sign =
        RichText::new(icon::of(entry.severity)).color(Palette::of(ui).status(entry.severity));
    let line = Button::new((sign, entry.text.as_str())).wrap();
    let line = ui.add(line.min_size(vec2(WIDTH, theme::ROW)));
    if line.accessible_name(&entry.text).clicked() {
        chosen = Some(&entry.spots[..]);
    }
    if entry.spots.len() < 2 {
        return chosen;
    }
    ui.horizontal(|ui| {
        ui.add_space(26.0);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(4.0, 4.0);
            ui.spacing_mut().interact_size.y = 22.0;
            for spot in entry.spots.chunks(1).take(MOST_CHIPS) {
                let (short, long) = match spot[0] {
                    Spot::Display(key) => (view.tag(key), view.project().describe(key)),
                    Spot::Cell(at) => (format!("{}, {}", at.column.0, at.row.0), at.to_string()),
                };
                let chip = Button::new(RichText::new(short).small()).min_size(vec2(28.0, 22.0));
                let long = format!("Go to {long}");
                let chip = ui.add(chip.fill(Palette::of(ui).control));
                if chip.accessible_name(&long).on_hover_text(&long).clicked() {
                    chosen = Some(spot);
                }
            }
            if entry.spots.len() > MOST_CHIPS {
                ui.weak(format!("and {} more", entry.spots.len() - MOST_CHIPS));
            }
        });
    });
    ui.add_space(8.0);
    chosen
}

/// The button that opens the list, if there is a problem. Gives the spot to bring into sight.
pub(super) fn button(ui: &mut Ui, view: View) -> Option<Spot> {
    let problems = &view.design.plan.problems;
    let troubles = troubles(view);
    let severities = problems.iter().map(severity_of);
    let severity = severities
        .chain(troubles.iter().map(|it| it.severity))
        .max()?;
    let title = count(problems.len() + troubles.len(), "problem");
    let colour = Palette::of(ui).status(severity);
    let label = RichText::new(format!("{} {title}", icon::of(severity))).color(colour);
    let mut sought = None;
    let button = Button::new(label).right_text(icon::CHEVRON_DOWN);
    let button = widgets::menu(ui, button, |ui| {
        ui.set_width(WIDTH);
        widgets::scroll(ui, Some(360.0), |ui| {
            for entry in entries(view, &troubles) {
                if let Some(spots) = row(ui, view, &entry) {
                    select(view, spots);
                    sought = spots.first().copied();
                    ui.close();
                }
            }
        });
    });
    let texts = problems.iter().map(|problem| problem.text.as_str());
    let texts: Vec<&str> = texts.collect();
    button.accessible_name(format!("{title}. {}", texts.join(" ")).trim_end());
    sought
}
