//! Compare and the report: the wall as it is, against what it should be.

use std::path::PathBuf;

use super::Flow;
use super::reading::Reading;
use crate::app::feedback::listing::Listing;
use crate::app::files::saved_notice;
use crate::app::{Question, Severity, Workspace};
use crate::engine::Results;
use crate::export::{Handover, Separator};
use crate::jobs;
use crate::site::WallStatus;
use crate::site::compare::{Standard, compare};
use crate::text::count;

pub(super) fn begin(workspace: &mut Workspace) -> Reading {
    Reading::of_everything(workspace, &workspace.displays_in_view(), show_differences)
}

/// In words that fit any number of displays.
fn whereabouts(standard: Standard) -> &'static str {
    match standard {
        Standard::Layout => "in the layout",
        Standard::Picture => "in the rest of the picture",
        Standard::Match => "in the match",
        Standard::Backup => "in the backup",
        Standard::Neighbours => "on most other displays",
    }
}

fn show_differences(workspace: &mut Workspace, results: &Results) -> Flow {
    let readings = results.by_display();
    let project = workspace.project();
    let mut listing = Listing::default();
    let keys = workspace.displays_in_view();
    for &key in &keys {
        let outcome = readings.get(&key).map(|reads| jobs::summary(reads));
        if outcome.is_none_or(|outcome| !outcome.is_good()) {
            let why = outcome.map_or("not connected", jobs::Outcome::in_plain_words);
            listing.add("Not compared in full", key, why);
        }
    }
    for live in workspace.walls_in_view() {
        let status = WallStatus::of(live.wall, &readings, None);
        for deviation in compare(live.wall, &status, &readings) {
            let setting = &deviation.setting;
            let words = format!(
                "{}, but {} {}",
                setting.show(&deviation.now),
                setting.show(&deviation.expected),
                whereabouts(deviation.standard)
            );
            listing.add(&setting.label, deviation.display, words);
        }
    }
    let displays = keys.iter().filter_map(|key| project.display(*key));
    let lacking = displays.filter(|it| it.backup.is_none());
    let lacking = match lacking.count() {
        0 => String::new(),
        some => format!(" There is no backup of {}.", count(some, "display")),
    };
    if listing.is_empty() {
        let text = "No difference was found from the layout, the backup or the other displays.";
        workspace
            .feedback
            .tell(Severity::Good, format!("{text}{lacking}"));
    } else {
        let rows = listing.rows(project);
        let text = "Each display was read just now, and compared with the layout, its backup and the other displays.";
        workspace
            .feedback
            .ask(Question::new("What differs", format!("{text}{lacking}")).listing(rows));
    }
    Flow::Halted
}

pub(super) fn begin_report(
    workspace: &mut Workspace,
    path: PathBuf,
    separator: Separator,
) -> Reading {
    let walls = workspace.project().walls();
    let keys: Vec<_> = walls
        .flat_map(crate::project::WallRef::keys_in_service)
        .collect();
    Reading::of_everything(workspace, &keys, move |workspace, results| {
        let readings = results.by_display();
        let is_online = !readings.is_empty();
        let now = jiff::ZonedDateTime::now();
        let mut handover = Handover::new(
            workspace.project(),
            None,
            is_online.then_some(&readings),
            &now,
        );
        handover.add_history(&workspace.logbook, now.timestamp());
        let mut notice = saved_notice(&path, handover.save(&path, separator));
        let is_saved = notice.severity == Severity::Good;
        if is_saved && !is_online {
            notice.text +=
                " No link is connected, so the report says that the displays were not checked.";
        }
        workspace.feedback.notify(notice);
        if is_saved { Flow::Done } else { Flow::Halted }
    })
}
