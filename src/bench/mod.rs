//! The figures that the benchmark prints, each beside its target.

mod matching;
mod window;
mod wire;

use std::process::ExitCode;

/// One line of the table.
struct Row {
    work: String,
    measured: String,
    target: String,
    holds: bool,
}

impl Row {
    fn new(
        work: impl Into<String>,
        measured: impl Into<String>,
        target: impl Into<String>,
        holds: bool,
    ) -> Self {
        Self {
            work: work.into(),
            measured: measured.into(),
            target: target.into(),
            holds,
        }
    }
}

/// Why something could not be measured.
#[derive(Debug, thiserror::Error)]
enum Unmeasured {
    #[error(transparent)]
    Wire(#[from] wire::WireError),
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error(transparent)]
    Project(#[from] crate::project::Error),
    /// With the gate's reason.
    #[error("{0}")]
    Refused(&'static str),
    #[error("the drag moved no tile")]
    NothingMoved,
    #[error("it needs Linux and a display; try xvfb-run cargo bench --features bench")]
    NoWindow,
}

/// A name to filter by, and what measures its rows.
type Measurement = (&'static str, fn() -> Result<Vec<Row>, Unmeasured>);

const GROUPS: &[&[Measurement]] = &[wire::ALL, window::ALL, matching::ALL];

fn print(work: &str, measured: &str, target: &str, verdict: &str) {
    println!("{work:<58} {measured:<40} {target:<24} {verdict}");
}

/// Runs every measurement whose name contains one of the arguments, or all of them. Fails if a
/// target is missed.
#[must_use]
pub fn run() -> ExitCode {
    if let Some(code) = window::run_as_child().or_else(wire::network::run_as_child) {
        return code;
    }
    let (flags, filters): (Vec<_>, Vec<_>) = std::env::args()
        .skip(1)
        .partition(|word| word.starts_with('-'));
    // `cargo test --all-targets` runs this program too, without that flag.
    if !flags.iter().any(|flag| flag == "--bench") {
        return ExitCode::SUCCESS;
    }
    let all = || GROUPS.iter().copied().flatten();
    let is_chosen =
        |name: &str| filters.is_empty() || filters.iter().any(|filter| name.contains(filter));
    if !all().any(|(name, _)| is_chosen(name)) {
        let names: Vec<_> = all().map(|(name, _)| *name).collect();
        eprintln!(
            "No measurement has such a name. Choose from: {}.",
            names.join(", ")
        );
        return ExitCode::FAILURE;
    }
    print("Work", "Measured", "Target", "Holds");
    let mut all_hold = true;
    for (name, measure) in all().filter(|(name, _)| is_chosen(name)) {
        match measure() {
            Ok(rows) => {
                for row in rows {
                    print(
                        &row.work,
                        &row.measured,
                        &row.target,
                        if row.holds { "yes" } else { "NO" },
                    );
                    all_hold &= row.holds;
                }
            }
            Err(reason) => {
                println!("{name} was not measured: {reason}");
                all_hold = false;
            }
        }
    }
    if all_hold {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
