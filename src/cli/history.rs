//! `history`: the orders, the incidents, and the times when nobody watched.

use clap::Args;
use jiff::Timestamp;

use super::args::Walls;
use super::output::{say_json, say_table, warn};
use super::values::{Moment, time};
use super::{Done, Refusal};
use crate::export::chronicle::{WallFinder, kind_word, length, name_wall};
use crate::model::Catalog;
use crate::site::record::HistoryEntry;
use crate::store::{Logbook, Store, data_folder};

#[derive(Args)]
pub(super) struct Options {
    #[command(flatten)]
    walls: Walls,
    /// Leave out what had ended by then: 2027-03-01, "yesterday 18:00", "12h ago" or RFC 3339
    #[arg(long, value_name = "TIME", value_parser = time)]
    since: Option<Moment>,
    /// Print one JSON array
    #[arg(long)]
    json: bool,
}

pub(super) fn logbook(file: &std::path::Path) -> Result<Logbook, Refusal> {
    let folder = data_folder().ok_or(Refusal::NoDataFolder)?;
    Ok(Store::in_folder(&folder).logbook(file))
}

pub(super) fn run(catalog: &Catalog, options: &Options) -> Done {
    let picked = options.walls.open(catalog)?;
    let (zone, now) = (picked.project.schedule.time_zone(), Timestamp::now());
    let since = options
        .since
        .map_or(Timestamp::MIN, |it| it.resolve(&zone, now));
    let mut entries = logbook(&picked.file)?.past(since, now)?.entries;
    if let Some(wall) = picked.named {
        let finder = WallFinder::new(&picked.project);
        entries.retain(|entry| finder.walls_of(entry).contains(&wall));
    }
    if options.json {
        say_json(
            &entries
                .iter()
                .map(HistoryEntry::published)
                .collect::<Vec<_>>(),
        );
        return Ok(());
    }
    if entries.is_empty() {
        warn(
            "Nothing is recorded. History is kept on the computer that runs the wall, by the path of the file.",
        );
    }
    if picked.project.has_several_walls() {
        entries.iter_mut().for_each(name_wall);
    }
    let row = |entry: &HistoryEntry| {
        [
            zone.to_datetime(entry.start)
                .strftime("%Y-%m-%d %H:%M:%S")
                .to_string(),
            kind_word(entry.kind).to_lowercase(),
            length(entry),
            entry.text.clone(),
        ]
    };
    say_table(&entries.iter().map(row).collect::<Vec<_>>());
    Ok(())
}
