//! Compare, Restore and a partial backup give one line to the displays that fare alike.

use super::harness::Harness;
use crate::app::Command;

fn rows(harness: &Harness) -> Vec<String> {
    let rows = harness.question().expect("a question").rows.iter();
    rows.map(|(heading, text)| format!("{heading}|{text}"))
        .collect()
}

#[test]
fn compare_and_restore_list_only_what_differs_by_setting() {
    let mut harness = Harness::row();
    harness.run(Command::Apply);
    harness.run(Command::BackUp);
    for at in 0..3 {
        harness.set(0, at, "contrast", 9);
    }
    harness.set(0, 1, "x-position", 3);
    harness.run(Command::Compare);
    assert_eq!(
        rows(&harness),
        [
            "Contrast|Displays 1-3: 9, but 50 in the backup",
            "X position|Display 2: 3, but 2 in the layout"
        ]
    );
    harness.send(crate::app::Message::Dialog(None));

    // This one has changed since it was last read.
    harness.set(0, 2, "contrast", 11);
    harness.send(Command::SelectAll);
    harness.run(Command::Restore);
    assert_eq!(
        rows(&harness),
        [
            "Contrast|Displays 1-2: from 9 to 50",
            "|Display 3: from 11 to 50",
            "Clock|Displays 1-3: to this computer's time",
            "X position|Display 2: from 3 to 2",
        ]
    );
    harness.answer("Write and verify");
    harness.settle();
    assert_eq!(harness.held(0, "contrast"), "50 50 50");
}

#[test]
fn a_partial_backup_names_each_reason_once() {
    let file = "(version: 1, wall: (columns: 3, rows: 1), links: [(via: A, displays: [(id: 1), (id: 2), (id: 3), (id: 4)])])";
    let mut harness = Harness::unconnected("multivision", "1-3", &["documented-reads"], file);
    harness.run(Command::ConnectAll);
    harness.run(Command::BackUp);
    let rows = rows(&harness);
    assert_eq!(rows.len(), 2, "{rows:?}");
    assert!(rows[0].starts_with("Backed up in part|Displays 1-3: cannot report "));
    assert_eq!(
        rows[1],
        "Not backed up|Display 4: no reply. Check the power and the cable."
    );
}
