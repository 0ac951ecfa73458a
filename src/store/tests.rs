//! The store's file: what it keeps apart, and what becomes of one that cannot be used.

use super::*;
use crate::link::Config;
use crate::model::Catalog;

fn link(via: &str) -> Destination {
    let model = Catalog::load(None).models[0].clone();
    Destination::of(&Config::new(via.parse().unwrap(), model))
}

fn support(store: &Store, project: &str, via: &str) -> Option<ReadSupport> {
    Some(store.of_project(project.as_ref()).reads(&link(via))?.0)
}

#[test]
fn a_finding_is_kept_for_its_project_and_link_alone() {
    let folder = tempfile::tempdir().unwrap();
    let first = Store::in_folder(folder.path());
    assert_eq!(support(&first, "a.ron", "COM3"), None);
    assert!(!folder.path().join(FILE).exists());
    first
        .of_project("a.ron".as_ref())
        .note_reads(&link("COM3"), ReadSupport::DocumentedOnly);
    let later = Store::in_folder(folder.path());
    assert_eq!(
        support(&later, "a.ron", "COM3"),
        Some(ReadSupport::DocumentedOnly)
    );
    assert_eq!(
        support(&later, "b.ron", "COM3").or(support(&later, "a.ron", "COM4")),
        None
    );
    assert_eq!(later.trouble(), None);
}

#[test]
fn a_finding_from_the_future_counts_as_old() {
    let folder = tempfile::tempdir().unwrap();
    let store = schema::open(&folder.path().join(FILE)).unwrap();
    let at = |second| jiff::Timestamp::from_second(second).unwrap();
    reads::note(
        &store,
        "a",
        &link("COM3"),
        ReadSupport::DocumentedOnly,
        at(1000),
    )
    .unwrap();
    let age = |now| {
        reads::find(&store, "a", &link("COM3"), at(now))
            .unwrap()
            .unwrap()
            .1
    };
    assert_eq!(
        (age(1060), age(999)),
        (Duration::from_mins(1), Duration::MAX)
    );
}

#[test]
fn a_damaged_or_newer_store_is_named_once_and_left_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(FILE);
    Connection::open(&path)
        .unwrap()
        .pragma_update(None, "user_version", 99)
        .unwrap();
    let newer = std::fs::read(&path).unwrap();
    for (bytes, cure) in [
        (newer, "Update this one"),
        (vec![0x5A; 4096], "delete the file"),
    ] {
        std::fs::write(&path, &bytes).unwrap();
        let store = Store::in_folder(folder.path());
        store
            .of_project("a.ron".as_ref())
            .note_reads(&link("COM3"), ReadSupport::DocumentedOnly);
        assert!(store.trouble().unwrap().contains(cure));
        assert_eq!(
            (support(&store, "a.ron", "COM3"), store.trouble()),
            (None, None)
        );
        assert_eq!(std::fs::read(&path).unwrap(), bytes);
    }
}
