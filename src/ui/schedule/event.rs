//! The selected event's scene, time, days and wall. With none selected, the events to come.

use eframe::egui::{Align2, Button, Label, Role, Sense, Ui, WidgetInfo, vec2};
use jiff::{ToSpan as _, ZonedDateTime};

use super::glyph;
use crate::app::{ScheduleEdit, ScheduleMessage};
use crate::project::schedule::calendar::{Misread, weekday_name};
use crate::project::schedule::{Days, Event, TimeOfDay};
use crate::project::{Occurrence, Project, same_name};
use crate::site::Severity;
use crate::text::count;
use crate::ui::icon;
use crate::ui::theme::{self, CORNER, Palette, ROW};
use crate::ui::view::View;
use crate::ui::widgets::{self, Entered, Entry, Text};

const LABEL: f32 = 44.0;
const MOST_COMING: usize = 5;

#[derive(Default)]
pub(super) struct Form {
    /// A time that was refused, with the event as it was then.
    typo: Option<(Event, Misread)>,
}

fn scene(ui: &mut Ui, project: &Project, event: &mut Event) {
    let names = match event.wall.and_then(|key| project.wall(key)) {
        Some(wall) => wall.recallable_names().map(Into::into).collect(),
        None => project.recallable_names(),
    };
    let sign = |name: &str| {
        let mut walls = project
            .walls
            .iter()
            .filter(|it| event.wall.is_none_or(|key| key == it.key));
        walls
            .find_map(|it| it.recallable(name).ok())
            .map_or("", |it| glyph(it, project))
    };
    let mut picked = None;
    let shown = format!("{}  {}", sign(&event.scene), event.scene);
    let menu = widgets::dropdown(ui, &shown, ui.available_width(), |ui| {
        widgets::scroll(ui, Some(320.0), |ui| {
            for name in &names {
                let tick = if same_name(name, &event.scene) {
                    icon::CHECK
                } else {
                    ""
                };
                let item = Button::new((sign(name), name.as_str())).right_text(tick);
                if ui.add(item).accessible_name(name.as_str()).clicked() {
                    picked = Some(name.clone());
                    ui.close();
                }
            }
        });
    });
    menu.accessible_name("Scene");
    if let Some(name) = picked {
        event.scene = name;
    }
}

fn days(ui: &mut Ui, days: &mut Days) {
    let (palette, width) = (Palette::of(ui), (ui.available_width() - 6.0 * 4.0) / 7.0);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        for day in Days::ALL.iter() {
            let (name, only, is_on) = (weekday_name(day), Days::only(day), days.contains(day));
            let (rect, response) = ui.allocate_exact_size(vec2(width, ROW + 4.0), Sense::click());
            response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_on, name));
            let (fill, ink) = match (is_on, response.hovered()) {
                (true, _) => (palette.accent, palette.on_accent),
                (false, true) => (palette.hover, palette.text),
                (false, false) => (palette.control, palette.weak),
            };
            ui.painter().rect_filled(rect, CORNER, fill);
            Text::new(&name[..2], ink).font(theme::bold(12.0)).paint(
                ui.painter(),
                rect,
                Align2::CENTER_CENTER,
            );
            if *days == only && is_on {
                response.on_hover_text("An event needs a day. Choose another first.");
            } else if response.clicked() {
                *days = if is_on {
                    days.without(only)
                } else {
                    days.with(only)
                };
            }
        }
    });
    let sets = [
        ("Every day", Days::ALL),
        ("Mon–Fri", Days::WORKING),
        ("Sat, Sun", Days::ALL.without(Days::WORKING)),
    ];
    let chosen = sets.iter().position(|(_, set)| set == days);
    if let Some(at) = widgets::segments(
        ui,
        "",
        &sets.map(|(label, _)| label),
        chosen,
        Some(ui.available_width()),
    ) {
        *days = sets[at].1;
    }
}

/// Only the walls that have the scene are offered.
fn wall(ui: &mut Ui, project: &Project, event: &mut Event) {
    let having = project
        .walls
        .iter()
        .filter(|it| it.spelling_of(&event.scene).is_some());
    let mut choices: Vec<_> = having.map(|it| (Some(it.key), it.label())).collect();
    let every = format!("Every wall that has it ({})", choices.len());
    choices.insert(0, (None, &every));
    let labels: Vec<&str> = choices.iter().map(|(_, label)| *label).collect();
    let chosen = choices.iter().position(|(key, _)| *key == event.wall);
    let shown = labels[chosen.unwrap_or(0)];
    if let Some(at) = widgets::select(
        ui,
        "Wall of the event",
        shown,
        &labels,
        chosen,
        ui.available_width(),
    ) {
        event.wall = choices[at].0;
    }
}

fn coming(ui: &mut Ui, view: View, now: &ZonedDateTime) {
    ui.horizontal(|ui| ui.heading("Coming up"));
    let (project, shown) = (view.project(), view.wall_on_show());
    let end = now.saturating_add(31.days()).timestamp();
    let events = project
        .events_after(now.timestamp())
        .take_while(|it| it.time < end);
    let mut lines: Vec<(Occurrence, usize)> = Vec::new();
    for event in events.filter(|it| shown.is_none_or(|wall| wall == it.wall)) {
        let is_full = lines.len() == MOST_COMING;
        match lines.last_mut() {
            Some((last, walls))
                if last.time == event.time
                    && last.wall != event.wall
                    && same_name(&last.scene, &event.scene) =>
            {
                *walls += 1;
            }
            _ if is_full => break,
            _ => lines.push((event, 1)),
        }
    }
    if lines.is_empty() {
        widgets::weak(ui, "No event in the next month.");
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    for (event, walls) in lines {
        let time = event.time.to_zoned_datetime(now.time_zone().clone());
        let day = match (time.date() - now.date()).get_days() {
            0 => "Today".into(),
            1 => "Tomorrow".into(),
            _ => time.strftime("%a %-d %b").to_string(),
        };
        let whose = match (shown, walls, project.wall(event.wall)) {
            (None, 1, Some(wall)) => format!(", {}", wall.label()),
            (None, ..) => format!(", {}", count(walls, "wall")),
            (Some(_), ..) => String::new(),
        };
        widgets::labelled(ui, &day, 76.0, |ui| {
            ui.add(
                Label::new(format!(
                    "{}  {}{whose}",
                    time.strftime("%H:%M"),
                    event.scene
                ))
                .truncate(),
            );
        });
    }
}

impl Form {
    fn time(&mut self, ui: &mut Ui, event: &mut Event) {
        let entry = Entry {
            label: "Time",
            shown: event.at.to_string(),
            hint: "9:30",
            width: 64.0,
            colour: None,
        };
        match entry.show(ui) {
            Some(Entered::Typed(text)) => match text.parse() {
                Ok(at) => (event.at, self.typo) = (at, None),
                Err(misread) => self.typo = Some((event.clone(), misread)),
            },
            Some(Entered::Stepped(by)) => {
                event.at = TimeOfDay::from_minutes(event.at.minutes() + by);
            }
            None => {}
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, view: View, now: &ZonedDateTime) {
        let (project, editor) = (view.project(), view.workspace.schedule_editor);
        let events = editor.list.events(&project.schedule);
        let selected = editor.selected.and_then(|at| Some((at, events.get(at)?)));
        let is_in_view =
            |event: &Event| view.wall_on_show().is_none() || event.scene_on(&view.wall()).is_some();
        let Some((at, own)) = selected.filter(|(_, event)| is_in_view(event)) else {
            return coming(ui, view, now);
        };
        widgets::row_ends(
            ui,
            |ui| drop(ui.heading("Event")),
            |ui| {
                view.icon(
                    ui,
                    icon::CLOSE,
                    "Close the event",
                    ScheduleMessage::Select(None),
                );
            },
        );
        let mut event = own.clone();
        widgets::labelled(ui, "Scene", LABEL, |ui| scene(ui, project, &mut event));
        widgets::labelled(ui, "Time", LABEL, |ui| self.time(ui, &mut event));
        if let Some((_, misread)) = self.typo.as_ref().filter(|(then, _)| then == own) {
            widgets::status(ui, Severity::Bad, misread.to_string());
        }
        if project.has_several_walls() {
            widgets::labelled(ui, "Wall", LABEL, |ui| wall(ui, project, &mut event));
        }
        let exception = editor.list.exception(&project.schedule);
        if exception.is_none_or(|it| it.dates.first() != it.dates.last()) || own.days != Days::ALL {
            ui.add_space(4.0);
            widgets::keyed(ui, "days", |ui| days(ui, &mut event.days));
        }
        if event != *own {
            view.send_first(ScheduleEdit::Change(at, event));
        }
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            view.item(ui, "Delete the event", ScheduleEdit::Remove(at));
            if own.wall_by_wall(&project.walls).len() > 1 {
                view.item(ui, "Separate by wall", ScheduleEdit::Separate(at))
                    .on_hover_text("Makes one event for each wall, so that they can differ.");
            }
        });
    }
}
