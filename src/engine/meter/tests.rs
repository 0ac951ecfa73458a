//! Stand-in meters, as one-line shell scripts.

use std::path::Path;
use std::sync::{Arc, mpsc};

use super::spotread::{excluded, has_program};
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
    woken.recv_timeout(2 * Meter::TIME_LIMIT).unwrap();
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
    let ours = format!("{0} 7 {0};{1}", alias.display(), real.display());
    let said = std::fs::read_to_string(said).unwrap();
    assert!(said.starts_with(&ours), "{said}");
    for port in list_ports() {
        assert!(said.trim().split(';').any(|name| name == port.path));
    }
    let ports = ["COM3", "COM4", "COM3"].map(PathBuf::from);
    assert_eq!(excluded(Some("COM9".into()), &ports), "COM9;COM3;COM4");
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

/// The stand-in for `spotread`, with a probe on display 7.
struct StandIn(tempfile::TempDir);

impl StandIn {
    fn with(states: &[&str]) -> Self {
        let own = Self(tempfile::tempdir().unwrap());
        own.write(
            "spotread",
            include_str!("../../../tests/stand-ins/spotread"),
        );
        own.write("light", "7 412.5 0.3127 0.3290\n");
        for state in states {
            own.write(state, "");
        }
        own
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    fn meter(&self) -> Meter {
        Meter::parse(&format!("sh {}/{SPOTREAD}", self.0.path().display())).unwrap()
    }

    fn read(&self) -> Result<Reading, MeterError> {
        read(&self.meter(), &self.0.path().join("port"))
    }

    fn calibrate(&self) -> Result<Calibration, MeterError> {
        let run = self.meter().calibrate(&Project::default(), Arc::new(|| {}));
        run.unwrap().wait(2 * Meter::TIME_LIMIT).unwrap()
    }
}

#[test]
fn the_offered_line_reads_once_the_probe_is_calibrated() {
    let probe = StandIn::with(&[]);
    assert!(matches!(probe.read(), Err(MeterError::Uncalibrated)));
    probe.write("capped", "");
    assert_eq!(probe.calibrate().unwrap(), Calibration::Made);
    let stored = std::fs::read_to_string(probe.0.path().join("calibrated"));
    assert_eq!(stored.unwrap(), "good\n");
    std::fs::remove_file(probe.0.path().join("capped")).unwrap();
    assert_eq!(probe.read().unwrap().luminance.to_string(), "412.5");
    let plain = StandIn::with(&["needs-none", "capped"]);
    assert_eq!(plain.calibrate().unwrap(), Calibration::NotNeeded);
}

#[test]
fn the_real_cause_is_quoted() {
    let diagnostic = "said: \"Diagnostic: Unknown, inappropriate or no instrument detected\"";
    for (state, words) in [
        ("unplugged", diagnostic),
        (
            "misreads",
            "no reading. It said: \"Spot read failed due to misread (Light",
        ),
    ] {
        let error = StandIn::with(&["calibrated", state]).read().unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
    for (state, words) in [
        ("unplugged", diagnostic),
        (
            "bad-lamp",
            "not calibrated. It said: \"Calibration failed with",
        ),
        (
            "wrong-dial",
            "asked: \"Set instrument sensor to calibration position\"",
        ),
    ] {
        let error = StandIn::with(&[state]).calibrate().unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn what_a_meter_asked_for_before_its_time_ran_out_is_quoted() {
    let printed = "\nSpot read needs a calibration before continuing\n\nPlace cap on it,\nor place it in the dark,\n and then hit any key to continue,\n or hit Esc or Q to abort: ";
    let outcome = Outcome {
        end: outcome::End::TooSlow(Meter::TIME_LIMIT),
        out: printed.into(),
        printed: printed.into(),
        is_spotread: false,
    };
    let error = outcome.reading().unwrap_err().to_string();
    let words = "30 s, and was stopped. It asked: \"Place cap on it, or place it in the dark\".";
    assert!(error.contains(words), "{error}");
}

#[test]
fn only_the_line_once_offered_is_renewed_and_a_faulty_one_is_warned_of() {
    assert_eq!(renewed("spotread -e -x -O"), "spotread -e -x -N -O");
    assert_eq!(renewed("spotread -e -x -O -c2"), "spotread -e -x -O -c2");
    for (command, warning, calibrating) in [
        (SPOTREAD, "", "spotread -e -x -O"),
        ("spotread -e -O", "Add -N.", "spotread -e -O"),
        (
            r"'C:\A B\SpotRead.exe' -N",
            "Add -N -O.",
            r#""C:\A B\SpotRead.exe" -O"#,
        ),
        ("env -N A=1 spotread -O -N", "", "env -N A=1 spotread -O"),
        ("my-spotread -O", "", ""),
    ] {
        let meter = Meter::parse(command).unwrap();
        assert_eq!(meter.warning().is_some(), !warning.is_empty());
        assert!(meter.warning().unwrap_or_default().ends_with(warning));
        assert_eq!(meter.calibrating().unwrap_or_default(), calibrating);
    }
}
