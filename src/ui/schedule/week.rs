//! The picture of the week: a row for each day, with a band in it for each wall.

use eframe::egui::{
    Align2, Button, Key, Label, Memory, Popup, Rect, RichText, Sense, Stroke, Ui, UiBuilder, pos2,
    vec2,
};
use jiff::ZonedDateTime;
use jiff::civil::{Date, Weekday};

use super::band::{self, Band, Drag};
use super::walls_in_view;

use crate::app::{Command, EventList, ScheduleEdit, ScheduleMessage};
use crate::model::Power;
use crate::project::WallRef;

use crate::project::schedule::{Block, Days, Event, Exception, Light, TimeOfDay};

use crate::ui::icon;
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::widgets::{self, Text};

const RULER: f32 = 20.0;
const LEGEND: f32 = 32.0;
const NO_SCENE: &str = "Add a scene first: an event recalls one.";
const DAY_NAME: f32 = 64.0;
/// A band that is any lower has no room for words.
const LOWEST: f32 = 20.0;
const WALL_NAME: f32 = 92.0;
const BETWEEN_DAYS: f32 = 8.0;
const BETWEEN_WALLS: f32 = 2.0;

/// A row of the picture. An exception's rows have dates.
#[derive(Clone, Copy)]
struct Row {
    /// The first of `days`.
    weekday: Weekday,
    days: Days,
    date: Option<Date>,
}

fn rows(view: View, today: Date) -> Vec<Row> {
    match view
        .workspace
        .schedule_editor
        .list
        .exception(&view.project().schedule)
    {
        None => Days::ALL
            .iter()
            .map(|weekday| Row {
                weekday,
                days: Days::only(weekday),
                date: None,
            })
            .collect(),
        Some(exception) => {
            let dates = exception.dates.days_around(today).take(7);
            dates
                .map(|date| Row {
                    weekday: date.weekday(),
                    days: Days::only(date.weekday()),
                    date: Some(date),
                })
                .collect()
        }
    }
}

/// Makes one row of each run of weekdays that are alike on every wall. Each row comes with the
/// index of its first day.
fn merged(rows: &[Row], weeks: &[Vec<Vec<Block>>]) -> Vec<(usize, Row)> {
    let look = |block: &Block| (block.event, block.light.power);
    let is_alike = |a: usize, b: usize| {
        weeks
            .iter()
            .all(|week| week[a].iter().map(look).eq(week[b].iter().map(look)))
    };
    let mut merged: Vec<(usize, Row)> = Vec::new();
    for (at, row) in rows.iter().enumerate() {
        match merged.last_mut() {
            Some((first, run)) if is_alike(*first, at) => run.days = run.days.with(row.days),
            _ => merged.push((at, *row)),
        }
    }
    merged
}

/// The event that the button adds: a start in the morning, or else an end in the evening.
fn usual_event(wall: WallRef, events: &[Event]) -> Option<Event> {
    let last = events
        .iter()
        .filter(|it| it.scene_on(&wall).is_some())
        .max_by_key(|it| it.at);
    let (minutes, power) = match last {
        None => (9 * 60, Power::Off),
        Some(last) => ((last.at.minutes() + 60).max(17 * 60), Power::On),
    };
    let days = last.map_or(Days::ALL, |it| it.days);
    band::new_event(wall, TimeOfDay::from_minutes(minutes), days, Some(power))
}

fn header(ui: &mut Ui, view: View, today: Date) {
    let (schedule, list) = (
        &view.project().schedule,
        view.workspace.schedule_editor.list,
    );
    let exception = list.exception(schedule);
    let title = exception.map_or_else(|| "Every week".into(), Exception::label);
    let heading = |ui: &mut Ui| drop(ui.add(Label::new(RichText::new(title).heading()).truncate()));
    widgets::row_ends(ui, heading, |ui| {
        let button = Button::new((icon::PLUS, "Add an event"));
        let walls = walls_in_view(view);
        let response = match walls
            .iter()
            .find_map(|it| usual_event(*it, list.events(schedule)))
        {
            Some(event) => {
                let wall = event.wall.filter(|_| walls.len() == 1);
                view.offer(ui, button, ScheduleEdit::Add(Event { wall, ..event }))
            }
            None => widgets::allowed(ui, Err(NO_SCENE), button),
        };
        response.accessible_name("Add an event");
        for (command, glyph) in [(Command::Redo, icon::REDO), (Command::Undo, icon::UNDO)] {
            let button =
                widgets::icon_button(ui, glyph, &view.label(command), view.allows(command));
            view.on_click(&button.accessible_name(command.label()), command);
        }
    });
    let whose = if view.project().has_several_walls() {
        ", on every wall"
    } else {
        ""
    };
    let hint = match (exception, schedule.exception_on(today)) {
        _ if walls_in_view(view).iter().all(|it| it.scenes.is_empty()) => NO_SCENE.into(),
        (Some(own), _) => format!(
            "{}: these events take the place of the weekly ones{whose}.",
            own.dates.in_words()
        ),
        (None, Some(at)) => format!(
            "Today goes by the exception {} instead.",
            schedule.exceptions[at].label()
        ),
        (None, None) => "Click a day to add an event. Drag an event to move it.".into(),
    };
    widgets::weak(ui, hint);
}

fn ruler(ui: &mut Ui, gutter: f32) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), RULER), Sense::hover());
    let hours = rect.with_min_x(rect.left() + gutter);
    let every = if hours.width() > 480.0 { 3 } else { 6 };
    for hour in (0..24).step_by(every) {
        let x = band::x_of(hours, hour * 60);
        let label = Text::new(format!("{hour:02}:00"), Palette::of(ui).weak).font(theme::SMALL);
        label.paint(ui.painter(), hours.with_min_x(x), Align2::LEFT_CENTER);
    }
}

fn legend(ui: &mut Ui, rect: Rect) {
    let (palette, mut remainder) = (Palette::of(ui), rect);
    for (words, power, level) in [
        ("On", Some(Power::On), None),
        ("Dimmed", Some(Power::On), Some(40)),
        ("Off", Some(Power::Off), None),
        ("Left as it is", None, None),
    ] {
        if remainder.width() < 100.0 {
            return;
        }
        let swatch = Align2::LEFT_CENTER.align_size_within_rect(vec2(20.0, 12.0), remainder);
        band::paint_light(ui, swatch, 3.into(), Light { power, level });
        let label = Text::new(words, palette.weak).font(theme::SMALL);
        let label = label.paint(
            ui.painter(),
            remainder.with_min_x(swatch.right() + 6.0),
            Align2::LEFT_CENTER,
        );
        remainder.min.x = label.right() + 16.0;
    }
}

fn day_name(ui: &Ui, rect: Rect, row: Row, is_today: bool) {
    let palette = Palette::of(ui);
    let name = Text::new(
        if row.days == Days::ALL {
            "Daily".into()
        } else {
            row.days.in_words()
        },
        if is_today {
            palette.accent
        } else {
            palette.text
        },
    );
    let line = rect.with_max_y(rect.bottom().min(rect.top() + 64.0));
    let up = vec2(0.0, if row.date.is_some() { 8.0 } else { 0.0 });
    name.font(theme::bold(13.0))
        .paint(ui.painter(), line.translate(-up), Align2::LEFT_CENTER);
    if let Some(date) = row.date {
        let date = Text::new(date.strftime("%-d %b").to_string(), palette.weak).font(theme::SMALL);
        date.paint(ui.painter(), line.translate(up), Align2::LEFT_CENTER);
    }
}

fn now_line(ui: &Ui, hours: Rect, now: &ZonedDateTime) {
    let (x, colour) = (
        band::x_of(hours, TimeOfDay::from(now.time()).minutes()),
        Palette::of(ui).text,
    );
    ui.painter()
        .vline(x, hours.y_range().expand(2.0), Stroke::new(1.5, colour));
    ui.painter()
        .circle_filled(pos2(x, hours.top() - 1.0), 3.5, colour);
}

/// The events as they will be if the drag ends here.
fn as_dragged(events: &[Event], drag: Option<&Drag>) -> Vec<Event> {
    let mut events = events.to_vec();
    if let Some(drag) = drag
        && let Some(event) = events.get_mut(drag.event)
    {
        event.at = drag.to;
    }
    events
}

fn days(
    ui: &mut Ui,
    view: View,
    now: &ZonedDateTime,
    drag: &mut Option<Drag>,
    [gutter, room]: [f32; 2],
) {
    let (schedule, list) = (
        &view.project().schedule,
        view.workspace.schedule_editor.list,
    );
    let (rows, walls) = (rows(view, now.date()), walls_in_view(view));
    let Some(first) = rows.first() else { return };
    let events = as_dragged(list.events(schedule), drag.as_ref());
    let usual = if list == EventList::Week {
        &events
    } else {
        &schedule.events
    };

    let weeks: Vec<Vec<Vec<Block>>> = walls
        .iter()
        .map(|wall| wall.blocks(usual, &events, first.weekday, rows.len()))
        .collect();
    let is_crowded = (LOWEST + BETWEEN_WALLS) * (rows.len() * walls.len()) as f32 > room;
    let rows = if is_crowded && walls.len() > 1 && list == EventList::Week {
        merged(&rows, &weeks)
    } else {
        rows.into_iter().enumerate().collect()
    };
    let a_day = (room - 6.0) / rows.len() as f32 - BETWEEN_DAYS;
    let height = ((a_day + BETWEEN_WALLS) / walls.len() as f32 - BETWEEN_WALLS)
        .clamp(LOWEST, 64.0)
        .floor();
    let size = vec2(
        ui.available_width(),
        (height + BETWEEN_WALLS) * walls.len() as f32 - BETWEEN_WALLS,
    );
    ui.spacing_mut().item_spacing.y = BETWEEN_DAYS;
    ui.add_space(5.0);
    // Tab stops once at each event, however many days and walls it is on.
    let mut has_stop = vec![false; events.len()];
    for (at, row) in rows {
        let (rect, _) = ui.allocate_exact_size(size, Sense::hover());
        let is_today = row
            .date
            .map_or(row.days.contains(now.weekday()), |date| date == now.date());
        day_name(ui, rect.with_max_x(rect.left() + DAY_NAME), row, is_today);
        let hours = rect.with_min_x(rect.left() + gutter);
        for (place, (wall, week)) in walls.iter().zip(&weeks).enumerate() {
            let top = rect.top() + place as f32 * (height + BETWEEN_WALLS);
            let own = Rect::from_x_y_ranges(hours.x_range(), top..=top + height);
            if walls.len() > 1 && ui.is_rect_visible(own) {
                let name = own
                    .with_min_x(rect.left() + DAY_NAME)
                    .with_max_x(own.left() - 6.0);
                Text::new(wall.label(), Palette::of(ui).weak)
                    .font(theme::SMALL)
                    .paint(ui.painter(), name, Align2::LEFT_CENTER);
            }
            let band = Band {
                view,
                wall: *wall,
                weekday: row.weekday,
                days: row.days,
                rect: own,
                blocks: &week[at],
                events: &events,
            };
            band.show(ui, drag, &mut has_stop);
        }
        if is_today {
            now_line(ui, hours, now);
        }
    }
}

pub(super) fn show(ui: &mut Ui, view: View, now: &ZonedDateTime, drag: &mut Option<Drag>) {
    header(ui, view, now.date());
    ui.add_space(4.0);
    let gutter = DAY_NAME
        + if view.wall_on_show().is_some() {
            0.0
        } else {
            WALL_NAME
        };
    ruler(ui, gutter);
    let rest = ui.available_rect_before_wrap();
    let (picture, foot) = rest.split_top_bottom_at_y((rest.bottom() - LEGEND).max(rest.top()));
    let is_free = ui.memory(Memory::top_modal_layer).is_none() && !Popup::is_any_open(ui);
    if is_free
        && ui.input(|input| input.key_pressed(Key::Escape))
        && drag.take().is_none()
        && !ui.text_edit_focused()
    {
        view.send(ScheduleMessage::Select(None));
    }
    let id = ui.make_persistent_id("days");
    ui.scope_builder(UiBuilder::new().max_rect(picture).scope_id(id), |ui| {
        widgets::scroll(ui, None, |ui| {
            days(ui, view, now, drag, [gutter, picture.height()]);
        });
    });
    if !ui.input(|input| input.pointer.primary_down())
        && let Some(Drag { event, to, .. }) = drag.take()
        // The page may have been left in the middle of the drag.
        && ui.input(|input| input.pointer.primary_released())
        && let Some(own) = view
            .workspace
            .schedule_editor
            .list
            .events(&view.project().schedule)
            .get(event)
    {
        view.send(ScheduleEdit::Change(
            event,
            Event {
                at: to,
                ..own.clone()
            },
        ));
    }
    legend(ui, foot.with_min_x(foot.left() + gutter));
}
