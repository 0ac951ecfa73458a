//! What the first release left in the settings folder.

use std::path::Path;
use std::sync::Arc;

use crate::app::{App, Host, Leave, Opening, PATIENCE, Theme};
use crate::engine::threads;

fn start(folder: &Path) -> App {
    App::new(Host {
        clock: crate::site::system_clock(),
        config_folder: Some(folder.into()),
        data_folder: None,
        file_dialog: None,
        shares_lines: false,
        wake: Arc::new(|| {}),
        dial: threads(PATIENCE),
    })
}

/// With the frozen preferences, and the frozen recovery copy under each of `names`.
fn folder(names: &[&str]) -> tempfile::TempDir {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples");
    let folder = tempfile::tempdir().unwrap();
    let unsaved = folder.path().join("unsaved");
    std::fs::create_dir(&unsaved).unwrap();
    std::fs::copy(
        samples.join("preferences-v1.ron"),
        folder.path().join("preferences.ron"),
    )
    .unwrap();
    for entry in std::fs::read_dir(samples.join("unsaved-v1")).unwrap() {
        let from = entry.unwrap().path();
        for name in names {
            std::fs::copy(
                &from,
                unsaved.join(name).with_extension(from.extension().unwrap()),
            )
            .unwrap();
        }
    }
    folder
}

#[test]
fn its_preferences_and_its_recovery_copy_open() {
    let folder = folder(&["a"]);
    let mut app = start(folder.path());
    let prefs = &app.computer.prefs;
    assert_eq!((prefs.theme, prefs.fahrenheit), (Theme::Light, true));
    assert_eq!((prefs.poll_seconds, prefs.power_delay_ms), (30, 1500));
    assert_eq!(prefs.recent.len(), 2);
    app.update(Leave::Recover(app.computer.orphans[0].copy.clone()).into());
    assert_eq!(app.workspace.document.title(), "Café Zoë.ron (edited)");
    assert!(app.workspace.project().displays().count() > 0);
}

#[test]
fn discarding_twice_deletes_one_recovery_copy() {
    let folder = folder(&["a", "b"]);
    let mut app = start(folder.path());
    for _ in 0..2 {
        app.update(Opening::Discard(app.computer.orphans[0].copy.clone(), true).into());
    }
    drop(app);
    assert_eq!(start(folder.path()).computer.orphans.len(), 1);
}

#[test]
fn a_rehearsal_leaves_no_recovery_copy() {
    let folder = folder(&[]);
    let mut app = start(folder.path());
    app.update(Leave::SetUp { rehearsal: true }.into());
    while app.current().is_some() {
        std::thread::sleep(std::time::Duration::from_millis(20));
        app.drain();
    }
    assert!(app.workspace.document.is_edited);
    drop(app);
    assert!(start(folder.path()).computer.orphans.is_empty());
}
