//! The store's file: what it keeps apart, and what becomes of one that cannot be used.

use super::*;
use crate::link::Config;
use crate::model::Catalog;

fn link(via: &str) -> Destination {
    let model = Catalog::load(None).models[0].clone();
    Destination::of(&Config::new(via.parse().unwrap(), model))
}

fn of_project(store: &Store, file: &Path) -> Arc<dyn Archive> {
    let archive = store.archive();
    archive.belong_to(file);
    archive
}

fn support(store: &Store, project: &str, via: &str) -> Option<ReadSupport> {
    Some(of_project(store, project.as_ref()).reads(&link(via))?.0)
}

#[test]
fn a_finding_is_kept_for_its_project_and_link_alone() {
    let folder = tempfile::tempdir().unwrap();
    let first = Store::in_folder(folder.path());
    assert_eq!(support(&first, "a.ron", "COM3"), None);
    assert!(!folder.path().join(FILE).exists());
    of_project(&first, "a.ron".as_ref()).note_reads(&link("COM3"), ReadSupport::DocumentedOnly);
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
        of_project(&store, "a.ron".as_ref()).note_reads(&link("COM3"), ReadSupport::DocumentedOnly);
        assert!(store.trouble().unwrap().contains(cure));
        assert_eq!(
            (support(&store, "a.ron", "COM3"), store.trouble()),
            (None, None)
        );
        assert_eq!(std::fs::read(&path).unwrap(), bytes);
    }
}

fn debt(via: &str, id: u8, value: &str) -> DebtRecord {
    DebtRecord {
        via: via.parse().unwrap(),
        adapter: None,
        model: "multivision".into(),
        id: crate::protocol::SetId::new(id).unwrap(),
        setting: "dimming".into(),
        value: value.into(),
        since: jiff::Timestamp::UNIX_EPOCH,
        is_being_saved: false,
    }
}

/// Each value, and whether it is the archive's own project's.
fn arrears(archive: &Arc<dyn Archive>) -> Vec<(String, bool)> {
    archive
        .arrears()
        .into_iter()
        .map(|it| (it.record.value, it.is_own))
        .collect()
}

#[test]
fn a_debt_is_offered_only_once_its_run_has_ended() {
    let folder = tempfile::tempdir().unwrap();
    let open = || of_project(&Store::in_folder(folder.path()), "a.ron".as_ref());
    let (first, second) = (open(), open());
    let ids = first
        .amend_debts(&[], &[debt("COM3", 1, "70"), debt("COM3", 2, "80")])
        .unwrap();
    assert_eq!((arrears(&first), arrears(&second)), (vec![], vec![]));
    first.amend_debts(&ids[..1], &[]).unwrap();
    assert_eq!(arrears(&second), []);
    drop(first);
    assert_eq!(arrears(&second), [("80".into(), true)]);
    assert_eq!(
        std::fs::read_dir(folder.path().join("running"))
            .unwrap()
            .count(),
        0
    );
}

#[test]
fn a_debt_follows_its_project_into_a_file_and_is_kept_from_other_projects() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::in_folder(folder.path());
    let [ours, theirs] = ["a.ron", "b.ron"].map(|name| folder.path().join(name));
    std::fs::write(&ours, "").unwrap();
    let unsaved = store.archive();
    unsaved.amend_debts(&[], &[debt("COM3", 1, "70")]).unwrap();
    unsaved.belong_to(&ours);
    drop(unsaved);
    assert_eq!(arrears(&of_project(&store, &ours)), [("70".into(), true)]);
    assert_eq!(arrears(&of_project(&store, &theirs)), []);
    assert_eq!(arrears(&store.archive()), [("70".into(), false)]);
    std::fs::rename(&ours, &theirs).unwrap();
    assert_eq!(
        arrears(&of_project(&store, &theirs)),
        [("70".into(), false)]
    );
}

#[test]
fn what_was_being_saved_is_owed_only_if_it_never_reached_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::in_folder(folder.path());
    let file = folder.path().join("a.ron");
    std::fs::write(&file, "before").unwrap();
    let saving = DebtRecord {
        is_being_saved: true,
        ..debt("COM3", 1, "70")
    };
    of_project(&store, &file)
        .amend_debts(&[], &[saving, debt("COM3", 2, "80")])
        .unwrap();
    assert_eq!(arrears(&of_project(&store, &file)).len(), 2);
    std::fs::write(&file, "matched").unwrap();
    assert_eq!(arrears(&store.archive()), [("80".into(), false)]);
}

#[test]
fn the_first_version_of_the_store_opens_whole() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join(FILE),
        include_bytes!("../../tests/samples/store-v1.sqlite"),
    )
    .unwrap();
    let store = Store::in_folder(folder.path());
    let archive = of_project(&store, "museum.ron".as_ref());
    let catalog = Catalog::load(None);
    for (via, model, found) in [
        ("COM3", "multivision", ReadSupport::DocumentedOnly),
        ("tcp://wall.example", "sirius", ReadSupport::Undocumented),
    ] {
        let config = Config::new(via.parse().unwrap(), catalog.find(model).unwrap());
        assert_eq!(archive.reads(&Destination::of(&config)).unwrap().0, found);
    }
    let all = archive.arrears();
    let row = |StoredArrear {
                   record: it, is_own, ..
               }: &StoredArrear| {
        let adapter = it.adapter.as_deref().unwrap_or("-");
        format!(
            "{} {adapter} {} {} {} {} {} {is_own}",
            it.via, it.model, it.id, it.setting, it.value, it.since
        )
    };
    assert_eq!(
        all.iter().map(row).collect::<Vec<_>>(),
        [
            "COM3 0403:6001:A1 multivision 2 dimming 70 2026-09-21T14:13:20Z true",
            "COM3 0403:6001:A1 multivision 2 auto-dimming on 2026-09-21T14:13:21Z true",
            "gateway://box.example:4001 - model-a 11 dvi-green-gain 128 2026-09-21T14:13:22Z false",
        ]
    );
    let new = archive.amend_debts(&[all[2].id], &[debt("COM4", 1, "5")]);
    assert_eq!((new, archive.arrears().len()), (Some(vec![RecordId(4)]), 2));
    assert_eq!(store.trouble(), None);
}
