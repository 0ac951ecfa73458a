//! Starts `wallwright-cli` in a folder of its own, and reads what it printed.

use std::io::{BufRead as _, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};

use serde_json::Value;

use crate::peer::Wire;
use crate::watchdog::Watchdog;

/// A temporary working folder, which is also the configuration folder.
pub struct Site {
    folder: tempfile::TempDir,
    _watchdog: Watchdog,
}

impl Site {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self {
            _watchdog: Watchdog::of(folder.path()),
            folder,
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    #[track_caller]
    pub fn edit(&self, name: &str, from: &str, to: &str) {
        let text = self.read(name);
        assert!(text.contains(from), "{name} has no {from}");
        self.write(name, text.replacen(from, to, 1));
    }

    /// `line` is split at spaces, except between single quotes.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wallwright-cli"));
        for (at, part) in line.split('\'').enumerate() {
            if at % 2 == 1 {
                command.arg(part);
            } else {
                command.args(part.split_whitespace());
            }
        }
        command
            .current_dir(self.folder.path())
            .env("WALLWRIGHT_CONFIG_DIR", self.folder.path())
            .stdin(Stdio::null());
        command
    }

    pub fn run(&self, line: &str) -> Run {
        Run::of(line, self.command(line).output().unwrap())
    }

    /// Runs a command that must succeed.
    #[track_caller]
    pub fn ok(&self, line: &str) -> Run {
        self.run(line).exits(0)
    }

    pub fn simulate(&self, wire: Wire, flags: &str) -> Simulator {
        let place = match wire {
            Wire::Tcp => "--listen tcp://127.0.0.1:0",
            Wire::Gateway => "--listen gateway://127.0.0.1:0",
            #[cfg(target_os = "linux")]
            Wire::Pty => "--pty",
        };
        self.simulate_with(&format!("{place} {flags}"))
    }

    pub fn simulate_with(&self, flags: &str) -> Simulator {
        let mut command = self.command(&format!("simulate {flags}"));
        let mut process = Process(
            command
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        );
        let mut link = String::new();
        BufReader::new(process.0.stdout.take().unwrap())
            .read_line(&mut link)
            .unwrap();
        assert!(!link.is_empty(), "simulate {flags} printed no link");
        Simulator {
            link: link.trim().into(),
            _process: process,
        }
    }
}

/// A child that ends with its test.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Simulator {
    pub link: String,
    _process: Process,
}

#[derive(Debug)]
pub struct Run {
    line: String,
    code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(line: &str, output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            line: line.into(),
            code: output.status.code(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(
            self.code,
            Some(code),
            "{}\n{}\n{}",
            self.line,
            self.out,
            self.err
        );
        self
    }

    /// Standard error holds `words`.
    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        assert!(
            self.err.contains(words),
            "{}\ndid not say: {words}\nbut: {}",
            self.line,
            self.err
        );
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// Each JSON result as `id setting value status`.
    #[track_caller]
    pub fn rows(&self) -> Vec<String> {
        let row = |row: &Value| {
            let bare = |field: &str| {
                row[field]
                    .as_str()
                    .map_or_else(|| row[field].to_string(), str::to_owned)
            };
            ["id", "setting", "value", "status"].map(bare).join(" ")
        };
        self.json().as_array().unwrap().iter().map(row).collect()
    }

    /// The status of each JSON result.
    #[track_caller]
    pub fn statuses(&self) -> Vec<String> {
        self.json()
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row["status"].as_str().unwrap().into())
            .collect()
    }
}

/// Runs the cases side by side, since each spends its time waiting for a line.
pub fn each<T: Send>(cases: impl IntoIterator<Item = T>, check: impl Fn(T) + Sync) {
    std::thread::scope(|scope| {
        for case in cases {
            scope.spawn(|| check(case));
        }
    });
}
