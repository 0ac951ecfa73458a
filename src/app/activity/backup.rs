//! Back up: what it tells the user, and asks before it replaces values.

use super::Flow;
use super::reading::Reading;
use crate::app::{Desk, Edit, Level, Question};
use crate::engine::Results;
use crate::engine::backup::Review;
use crate::project::Project;
use crate::text::count;

type Rows = Vec<(String, String)>;

pub(super) fn begin(desk: &mut Desk) -> Reading {
    Reading::of_everything(desk, conclude)
}

fn differences(project: &Project, review: &Review) -> Rows {
    let mut rows = Vec::new();
    for finding in &review.0 {
        for change in &finding.differences {
            let setting = &change.setting;
            let old = setting.show(&change.old);
            let new = setting.show(&change.new);
            let text = format!("{} was {old}, and is now {new}", setting.label);
            rows.push((project.describe(finding.display), text));
        }
    }
    rows
}

/// Each display that is not backed up in full, and why.
fn shortfall(project: &Project, review: &Review) -> Rows {
    let mut rows = Vec::new();
    for finding in &review.0 {
        let verdict = match &finding.backup {
            None => "Not backed up, and keeps any earlier backup.",
            Some(_) if finding.omissions.is_empty() => continue,
            Some(_) => "Backed up only in part.",
        };
        rows.push((project.describe(finding.display), verdict.into()));
        rows.extend(
            finding
                .omissions
                .iter()
                .map(|why| (String::new(), why.clone())),
        );
    }
    rows
}

fn conclude(desk: &mut Desk, results: &Results) -> Flow {
    let review = Review::of(desk.project(), &results.by_display(), &desk.engine.live);
    let mut rows = differences(desk.project(), &review);
    if rows.is_empty() {
        return store(desk, review);
    }
    rows.extend(shortfall(desk.project(), &review));
    let text = "These values differ from the backup. If a panel was just swapped, restore it first. The backup that is replaced stays restorable as the previous one.";
    let question = Question::new("Replace the backup?", text).listing(rows);
    desk.ask(question.answer("Replace the backup", crate::app::Review::Backup(review)));
    Flow::Halted
}

pub(in crate::app) fn store(desk: &mut Desk, review: Review) -> Flow {
    let rows = shortfall(desk.project(), &review);
    let whole = review.whole();
    let partial = review.partial();
    let all = count(review.0.len(), "display");
    desk.edit(Edit::StoreBackups(review));
    if rows.is_empty() {
        let text = format!("Backed up {all} into the project. Save to keep it.");
        desk.tell(Level::Good, text);
        return Flow::Done;
    }
    let (level, text) = match (whole, partial) {
        (0, 0) => (Level::Bad, "Nothing was backed up.".to_owned()),
        (_, 0) => (
            Level::Warning,
            format!("Backed up {whole} of {all} in full. Save to keep it."),
        ),
        _ => (
            Level::Warning,
            format!("Backed up {whole} of {all} in full, and {partial} in part. Save to keep it."),
        ),
    };
    desk.ask(Question::new("The backup is not whole", &text).listing(rows));
    desk.tell(level, text);
    Flow::Halted
}
