//! Starts `wallwright-cli run` now, apart from the window, and has the system start it from then on.
//!
//! No step asks for an administrator. Where one is refused, the next best is tried, and
//! [`Starts`] says what came of it.

mod files;

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::share::project_name;
use crate::text::fnv;

const RUN_KEY: &str = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Run";
/// A `run` that refuses its file has ended by then.
const FIRST_MOMENT: Duration = Duration::from_millis(500);

/// When the system will start it by itself. The store keeps it, so its names are a format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Starts {
    AtBoot,
    AtLogIn,
    Never,
}

impl Starts {
    pub(crate) fn explain(self) -> &'static str {
        match self {
            Self::AtBoot => "It keeps running when you close this, and starts with the computer.",
            Self::AtLogIn => {
                "It keeps running when you close this, and starts at each log-in. After a power cut, someone must log in."
            }
            Self::Never => {
                "It keeps running when you close this, but this system refused to start it at log-in."
            }
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum AutostartError {
    #[error("{} could not be started: {}. It belongs in the same folder as this program.", .0.display(), .1)]
    NotStarted(PathBuf, io::Error),
    #[error("{} could not be removed: {}. Delete it by hand.", .0.display(), .1)]
    NotRemoved(PathBuf, io::Error),
    #[error(
        "The project's path has a character that a start-up file cannot hold. Save it under a plainer name."
    )]
    OddPath,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Os {
    Linux,
    Mac,
    Windows,
}

/// The programs of the system. Tests bring their own.
pub(crate) trait Programs {
    /// Runs one to its end, and returns whether it succeeded.
    fn ask(&self, program: &str, arguments: &[&str]) -> bool;
    /// Starts `run` so that it outlasts this program.
    fn detach(&self, entry: &Entry) -> io::Result<()>;
}

/// One project's place among what the system starts.
pub(crate) struct Entry {
    os: Os,
    /// The user's settings: `~/.config`, `~/Library`, or Wallwright's data folder on Windows.
    folder: PathBuf,
    cli: PathBuf,
    project: String,
    /// `WALLWRIGHT_CONFIG_DIR`, without which `run` would use another store.
    config_dir: Option<String>,
    /// `DOMAIN\name`, for a scheduled task.
    user: String,
}

pub(crate) struct RealPrograms;

fn quiet(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    command
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    // In a group of its own, it gets no Ctrl+C that is meant for the window.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    // CREATE_NO_WINDOW and CREATE_NEW_PROCESS_GROUP.
    #[cfg(windows)]
    std::os::windows::process::CommandExt::creation_flags(&mut command, 0x0800_0200);
    command
}

impl Programs for RealPrograms {
    fn ask(&self, program: &str, arguments: &[&str]) -> bool {
        quiet(program)
            .args(arguments)
            .status()
            .is_ok_and(|status| status.success())
    }

    fn detach(&self, entry: &Entry) -> io::Result<()> {
        let mut child = quiet(&entry.cli).args(["run", &entry.project]).spawn()?;
        std::thread::sleep(FIRST_MOMENT);
        if let Some(status) = child.try_wait()? {
            return Err(io::Error::other(format!("it ended at once ({status})")));
        }
        std::thread::spawn(move || child.wait());
        Ok(())
    }
}

fn write(path: &Path, bytes: impl AsRef<[u8]>) -> bool {
    let made = path.parent().map_or(Ok(()), std::fs::create_dir_all);
    made.and_then(|()| std::fs::write(path, bytes)).is_ok()
}

impl Entry {
    /// `None` if this user has no home folder.
    pub(crate) fn here(project: &Path) -> Option<Self> {
        let base = directories::BaseDirs::new()?;
        let (os, folder) = match std::env::consts::OS {
            "windows" => (Os::Windows, crate::store::data_folder()?),
            "macos" => (Os::Mac, base.home_dir().join("Library")),
            _ => (Os::Linux, base.config_dir().to_owned()),
        };
        let variable = |name| std::env::var(name).ok().filter(|it| !it.is_empty());
        let cli = format!("wallwright-cli{}", std::env::consts::EXE_SUFFIX);
        let config_dir =
            variable("WALLWRIGHT_CONFIG_DIR").and_then(|it| std::path::absolute(it).ok());
        Some(Self {
            os,
            folder,
            cli: std::env::current_exe().ok()?.with_file_name(cli),
            project: project_name(project),
            config_dir: config_dir.map(|it| it.to_string_lossy().into()),
            user: ["USERDOMAIN", "USERNAME"]
                .map(|it| variable(it).unwrap_or_default())
                .join("\\"),
        })
    }

    fn name(&self) -> String {
        format!("wallwright-{:016x}", fnv(&self.project))
    }

    fn file(&self, folder: &str, ending: &str) -> PathBuf {
        self.folder
            .join(folder)
            .join(format!("{}.{ending}", self.name()))
    }

    fn unit(&self) -> PathBuf {
        self.file("systemd/user", "service")
    }

    fn desktop_entry(&self) -> PathBuf {
        self.file("autostart", "desktop")
    }

    fn agent(&self) -> PathBuf {
        self.file("LaunchAgents", "plist")
    }

    fn script(&self) -> PathBuf {
        self.file("autostart", "cmd")
    }

    /// With `is_running`, a `run` has the project already, and none is started now. It may take seconds.
    pub(crate) fn turn_on(
        &self,
        programs: &dyn Programs,
        is_running: bool,
    ) -> Result<Starts, AutostartError> {
        if self
            .project
            .chars()
            .any(|it| it.is_control() || it == char::REPLACEMENT_CHARACTER)
        {
            return Err(AutostartError::OddPath);
        }
        let not_started = |error| AutostartError::NotStarted(self.cli.clone(), error);
        self.cli.metadata().map_err(not_started)?;
        let starts = match self.os {
            Os::Linux => self.register_on_linux(programs),
            Os::Mac if write(&self.agent(), files::agent(self)) => Starts::AtLogIn,
            Os::Mac => Starts::Never,
            Os::Windows => self.register_on_windows(programs),
        };
        if !is_running
            && !self.start_through_system(programs)
            && let Err(error) = programs.detach(self)
        {
            self.turn_off(programs)?;
            return Err(not_started(error));
        }
        Ok(starts)
    }

    /// The system then starts it again if it fails.
    fn start_through_system(&self, programs: &dyn Programs) -> bool {
        (self.unit().exists() && programs.ask("systemctl", &["--user", "start", &self.name()]))
            || (self.agent().exists()
                && programs.ask(
                    "launchctl",
                    &["load", "-w", &self.agent().to_string_lossy()],
                ))
    }

    fn register_on_linux(&self, programs: &dyn Programs) -> Starts {
        // The reload fails where the user has no systemd, and `enable` alone would not.
        if write(&self.unit(), files::unit(self))
            && programs.ask("systemctl", &["--user", "daemon-reload"])
            && programs.ask("systemctl", &["--user", "enable", &self.name()])
        {
            let lingers = programs.ask("loginctl", &["--no-ask-password", "enable-linger"]);
            return if lingers {
                Starts::AtBoot
            } else {
                Starts::AtLogIn
            };
        }
        let _ = std::fs::remove_file(self.unit());
        if write(&self.desktop_entry(), files::desktop_entry(self)) {
            Starts::AtLogIn
        } else {
            Starts::Never
        }
    }

    fn register_on_windows(&self, programs: &dyn Programs) -> Starts {
        if !write(&self.script(), files::script(self)) {
            return Starts::Never;
        }
        let (name, task) = (self.name(), self.file("autostart", "xml"));
        let is_taken = |starts: &Starts| {
            write(&task, files::task(self, *starts))
                && programs.ask(
                    "schtasks",
                    &[
                        "/Create",
                        "/F",
                        "/TN",
                        &name,
                        "/XML",
                        &task.to_string_lossy(),
                    ],
                )
        };
        let starts = [Starts::AtBoot, Starts::AtLogIn].into_iter().find(is_taken);
        let _ = std::fs::remove_file(&task);
        let script = format!("\"{}\"", self.script().display());
        starts.unwrap_or_else(|| {
            let is_added = programs.ask("reg", &["add", RUN_KEY, "/f", "/v", &name, "/d", &script]);
            if is_added {
                Starts::AtLogIn
            } else {
                Starts::Never
            }
        })
    }

    /// Takes back what [`Self::turn_on`] has registered. Lingering stays, since other units may need it.
    pub(crate) fn turn_off(&self, programs: &dyn Programs) -> Result<(), AutostartError> {
        let name = self.name();
        if self.unit().exists() {
            programs.ask("systemctl", &["--user", "disable", "--now", &name]);
        }
        if self.agent().exists() {
            programs.ask("launchctl", &["unload", &self.agent().to_string_lossy()]);
        }
        if self.script().exists() {
            programs.ask("schtasks", &["/Delete", "/F", "/TN", &name]);
            programs.ask("reg", &["delete", RUN_KEY, "/f", "/v", &name]);
        }
        for file in [
            self.unit(),
            self.desktop_entry(),
            self.agent(),
            self.script(),
        ] {
            if file.exists() {
                std::fs::remove_file(&file)
                    .map_err(|error| AutostartError::NotRemoved(file, error))?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests;
