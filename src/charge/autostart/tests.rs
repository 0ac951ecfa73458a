//! Each system, played by a stand-in that refuses some things, in a folder of the test's own.

use std::cell::RefCell;

use super::*;

struct StandIn {
    /// A call that has one of these in it fails. That of a task has the task's text in it.
    refused: &'static [&'static str],
    calls: RefCell<Vec<String>>,
}

impl Programs for StandIn {
    fn ask(&self, program: &str, arguments: &[&str]) -> bool {
        let mut call = format!("{program} {}", arguments.join(" "));
        if let [.., "/XML", task] = arguments {
            call.extend(
                std::fs::read(task)
                    .unwrap()
                    .iter()
                    .step_by(2)
                    .map(|it| char::from(*it)),
            );
        }
        let is_taken = !self.refused.iter().any(|it| call.contains(it));
        self.calls.borrow_mut().extend(is_taken.then_some(call));
        is_taken
    }

    fn detach(&self, _: &Entry) -> io::Result<()> {
        self.ask("detach", &[])
            .then_some(())
            .ok_or(io::ErrorKind::PermissionDenied.into())
    }
}

fn stand_in(refused: &'static [&'static str]) -> StandIn {
    StandIn {
        refused,
        calls: RefCell::default(),
    }
}

fn entry(os: Os, folder: &Path) -> Entry {
    Entry {
        os,
        folder: folder.into(),
        cli: folder.into(),
        project: r#"/srv/50% "R&D" $5.ron"#.into(),
        config_dir: Some("/srv/data".into()),
        user: r"DESK\staff".into(),
    }
}

fn files_left(entry: &Entry) -> usize {
    let files = [
        entry.unit(),
        entry.desktop_entry(),
        entry.agent(),
        entry.script(),
    ];
    files.iter().filter(|it| it.exists()).count()
}

#[test]
fn each_system_gets_the_best_that_it_allows_and_is_left_as_it_was() {
    let cases: [(Os, &[&str], Starts, &[&str]); 8] = [
        (
            Os::Linux,
            &[],
            Starts::AtBoot,
            &["--user enable", "enable-linger", "--user start"],
        ),
        (Os::Linux, &["linger"], Starts::AtLogIn, &["--user start"]),
        (Os::Linux, &["systemctl"], Starts::AtLogIn, &["detach"]),
        (Os::Mac, &[], Starts::AtLogIn, &["launchctl load"]),
        (
            Os::Windows,
            &[],
            Starts::AtBoot,
            &["<DisallowStartIfOnBatteries>false", "detach"],
        ),
        (
            Os::Windows,
            &["BootTrigger"],
            Starts::AtLogIn,
            &[r"<LogonTrigger><UserId>DESK\staff"],
        ),
        (
            Os::Windows,
            &["schtasks"],
            Starts::AtLogIn,
            &["reg add", "detach"],
        ),
        (
            Os::Windows,
            &["schtasks", "reg add"],
            Starts::Never,
            &["detach"],
        ),
    ];
    for (os, refused, starts, expected) in cases {
        let folder = tempfile::tempdir().unwrap();
        let (entry, programs) = (entry(os, folder.path()), stand_in(refused));
        assert_eq!(
            entry.turn_on(&programs, false).unwrap(),
            starts,
            "{os:?} {refused:?}"
        );
        let calls = programs.calls.take().join("\n");
        assert!(expected.iter().all(|it| calls.contains(it)), "{calls}");
        assert_eq!(files_left(&entry), 1);
        entry.turn_off(&programs).unwrap();
        assert_eq!(files_left(&entry), 0);
    }
}

#[test]
fn no_second_run_is_started_and_one_that_fails_leaves_nothing_behind() {
    let folder = tempfile::tempdir().unwrap();
    let (entry, programs) = (
        entry(Os::Linux, folder.path()),
        stand_in(&["systemctl", "detach"]),
    );
    assert_eq!(entry.turn_on(&programs, true).unwrap(), Starts::AtLogIn);
    assert!(matches!(
        entry.turn_on(&programs, false),
        Err(AutostartError::NotStarted(..))
    ));
    assert_eq!(files_left(&entry), 0);
}

#[test]
fn a_path_is_quoted_as_each_file_wants_it() {
    let entry = entry(Os::Linux, Path::new("/my cli"));
    for (text, expected) in [
        (
            files::unit(&entry),
            r#"ExecStart=":/my cli" "run" "/srv/50%% \"R&D\" $5.ron""#,
        ),
        (
            files::unit(&entry),
            "Environment=\"WALLWRIGHT_CONFIG_DIR=/srv/data\"\nRestart=on-failure",
        ),
        (
            files::desktop_entry(&entry),
            r#"=/srv/data" "/my cli" "run" "/srv/50%% \\"R&D\\" \\$5.ron""#,
        ),
        (
            files::agent(&entry),
            r#"<string>run</string><string>/srv/50% "R&amp;D" $5.ron</string>"#,
        ),
        (files::script(&entry), r#"/min "/my cli" "run" "/srv/50%% "#),
    ] {
        assert!(text.contains(expected), "{text}");
    }
}
