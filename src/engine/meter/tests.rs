//! Stand-in meters, as one-line shell scripts.

use std::sync::{Arc, mpsc};

use super::*;
use crate::link::Config;
use crate::model::Catalog;
use crate::project::Link;
use crate::project::matching::Reading;
use crate::protocol::SetId;

/// Its port is named to the meter, and never opened.
fn start(meter: &Meter, port: &Path, wake: Wake) -> Measurement {
    let endpoint = Endpoint::Serial(port.to_string_lossy().into());
    let link = Link::new(Config::new(endpoint, Catalog::load(None).models[0].clone()));
    let display = link.key_of(SetId::new(7).unwrap());
    let project = Project {
        links: vec![link],
        ..Project::default()
    };
    meter.start(&project, display, wake)
}

fn read(meter: &Meter, port: &Path) -> Result<Reading, MeterError> {
    let (sender, woken) = mpsc::channel();
    let mut measurement = start(meter, port, Arc::new(move || sender.send(()).unwrap()));
    woken.recv().unwrap();
    measurement.take().unwrap()
}

fn script(text: &str) -> Meter {
    Meter::parse(&format!("sh -c '{text}'")).unwrap()
}

#[test]
fn a_meter_is_told_the_display_and_the_ports_to_stay_off() {
    let folder = tempfile::tempdir().unwrap();
    let real = folder.path().canonicalize().unwrap().join("port");
    let alias = folder.path().join("alias");
    std::fs::write(&real, "").unwrap();
    std::os::unix::fs::symlink(&real, &alias).unwrap();
    let said = folder.path().join("said");
    let meter = script(&format!(
        r#"echo "$WALLWRIGHT_LINK $WALLWRIGHT_ID ${EXCLUDED_PORTS}" > {}; echo 412,5"#,
        said.display()
    ));
    assert_eq!(read(&meter, &alias).unwrap().to_string(), "412.5 cd/m²");
    assert_eq!(
        std::fs::read_to_string(said).unwrap(),
        format!("{0} 7 {0};{1}\n", alias.display(), real.display())
    );
}

#[test]
fn each_way_to_fail_has_its_own_words() {
    let folder = tempfile::tempdir().unwrap();
    let missing = folder.path().join("missing");
    let hurried = Meter {
        time_limit: Duration::from_millis(100),
        ..script("sleep 60")
    };
    for (meter, words) in [
        (
            script("echo 400; echo No probe >&2; exit 3"),
            "It said: \"No probe\"",
        ),
        (script("true"), "There is no reading"),
        (script(r#"printf "\377\376""#), "is not a reading"),
        (script("yes"), "prints without end"),
        (hurried, "gave no reading within"),
        (
            Meter::parse(missing.to_str().unwrap()).unwrap(),
            "was not found",
        ),
    ] {
        let error = read(&meter, &missing).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn a_cancel_kills_the_program_and_what_it_started() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    nix::unistd::mkfifo(&pipe, nix::sys::stat::Mode::S_IRWXU).unwrap();
    let meter = script(&format!(
        "(sleep 30; echo alive) > {}; true",
        pipe.display()
    ));
    let measurement = start(&meter, &folder.path().join("port"), Arc::new(|| {}));
    // It opens once the script holds the other end, and ends once nothing does.
    let pipe = std::fs::File::open(pipe).unwrap();
    drop(measurement);
    assert_eq!(std::io::read_to_string(pipe).unwrap(), "");
}

#[test]
fn a_program_is_found_in_any_folder_of_the_path() {
    let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let path = std::env::join_paths(folders.iter().map(tempfile::TempDir::path)).unwrap();
    assert!(!has_program(&path, "stand-in"));
    std::fs::write(folders[1].path().join("stand-in"), "").unwrap();
    assert!(has_program(&path, "stand-in"));
}
