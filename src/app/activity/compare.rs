//! Compare and the report: the wall as it is, against what it should be.

use std::path::PathBuf;

use super::Flow;
use super::reading::Reading;
use crate::app::files::saved_notice;
use crate::app::{Desk, Level, Question};
use crate::engine::Results;
use crate::export::Handover;
use crate::jobs;
use crate::text::count;

pub(super) fn begin(desk: &mut Desk) -> Reading {
    Reading::of_everything(desk, show_differences)
}

fn show_differences(desk: &mut Desk, results: &Results) -> Flow {
    let readings = results.by_display();
    let project = desk.project();
    let mut rows = Vec::new();
    for (key, _) in project.displays() {
        let outcome = readings.get(&key).map(|reads| jobs::summary(reads));
        if outcome.is_none_or(|outcome| !outcome.is_good()) {
            let why = outcome.map_or("not connected", jobs::Outcome::in_plain_words);
            rows.push((
                project.describe(key),
                format!("Not compared in full: {why}"),
            ));
        }
    }
    for deviation in jobs::compare(project, &desk.document.sheet().plan.steps, &readings) {
        rows.push((project.describe(deviation.display), deviation.describe()));
    }
    let lacking = project.displays().filter(|(_, it)| it.backup.is_none());
    let lacking = match lacking.count() {
        0 => String::new(),
        some => format!(" There is no backup of {}.", count(some, "display")),
    };
    if rows.is_empty() {
        let text =
            "Nothing that can be read differs from the layout, the backup or the neighbours.";
        desk.tell(Level::Good, format!("{text}{lacking}"));
    } else {
        let text = "Each display was read just now, and compared with the layout, its backup and most others of its model.";
        desk.ask(Question::new("What differs", format!("{text}{lacking}")).listing(rows));
    }
    Flow::Halted
}

pub(super) fn begin_report(desk: &mut Desk, path: PathBuf) -> Reading {
    Reading::of_everything(desk, move |desk, results| {
        let readings = results.by_display();
        let is_online = !readings.is_empty();
        let now = jiff::Zoned::now();
        let handover = Handover::new(desk.project(), is_online.then_some(&readings), &now);
        let mut notice = saved_notice(&path, handover.save(&path, desk.prefs.csv_separator));
        let is_saved = notice.level == Level::Good;
        if is_saved && !is_online {
            notice.text += " No link is connected, so it says that nothing was checked.";
        }
        desk.notify(notice);
        if is_saved { Flow::Done } else { Flow::Halted }
    })
}
