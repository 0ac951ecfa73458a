//! Prints the events to come. No link is opened.

use jiff::{SignedDuration, Timestamp, ToSpan as _};

use super::Done;
use super::args::Walls;
use super::output::{say_json, say_table, warn};
use super::values::{Moment, time};
use crate::model::Catalog;
use crate::text::count;

#[derive(clap::Args)]
pub(super) struct Agenda {
    #[command(flatten)]
    walls: Walls,
    /// As in 2027-03-01 or "2027-03-01 9:30", in the schedule's zone, or RFC 3339 [default: now]
    #[arg(long, value_name = "TIME", value_parser = time)]
    from: Option<Moment>,
    /// How many days to list
    #[arg(long, value_name = "N", default_value_t = 7, value_parser = clap::value_parser!(u16).range(1..=3660))]
    days: u16,
    /// Print one JSON array
    #[arg(long)]
    json: bool,
}

#[derive(serde::Serialize)]
struct Row<'a> {
    time: String,
    wall: &'a str,
    scene: &'a str,
}

pub(super) fn run(catalog: &Catalog, options: &Agenda) -> Done {
    let picked = options.walls.open(catalog)?;
    let (project, now) = (&*picked.project, Timestamp::now());
    let (schedule, zone) = (&project.schedule, project.schedule.time_zone());
    let start = options.from.map_or(now, |from| from.resolve(&zone, now));
    let local = |time: Timestamp| time.to_zoned_datetime(zone.clone());
    let end = local(start)
        .saturating_add(i32::from(options.days).days())
        .timestamp();
    // So that a list from midnight has the event at 00:00.
    let just_before = start
        .checked_sub(SignedDuration::from_nanos(1))
        .unwrap_or(start);
    let events: Vec<_> = project
        .events_after(just_before)
        .take_while(|it| it.time < end)
        .filter(|it| picked.named.is_none_or(|wall| wall == it.wall))
        .collect();
    let rows = events
        .iter()
        .filter_map(|it| Some((local(it.time), project.wall(it.wall)?.wall, it)));
    if options.json {
        let rows = rows.map(|(time, wall, it)| Row {
            time: time.strftime("%Y-%m-%dT%H:%M:%S%:z").to_string(),
            wall: wall.label(),
            scene: &it.scene,
        });
        say_json(&rows.collect::<Vec<_>>());
        return Ok(());
    }
    let rows = rows.map(|(time, wall, it)| {
        let exception = schedule.exception_on(time.date());
        let wall = if project.has_several_walls() {
            wall.label()
        } else {
            ""
        };
        [
            time.strftime("%a %Y-%m-%d %H:%M %Z").to_string(),
            wall.into(),
            it.scene.clone(),
            exception
                .map(|at| format!("({})", schedule.exceptions[at].label()))
                .unwrap_or_default(),
        ]
    });
    say_table(&rows.collect::<Vec<_>>());
    if schedule.is_empty() {
        warn("This project has no schedule. Make one in the window, under Scenes and schedule.");
    } else if events.is_empty() {
        let days = count(options.days.into(), "day");
        warn(format!(
            "There is no event in {days}. --days looks further ahead."
        ));
    }
    Ok(())
}
