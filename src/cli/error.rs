//! Why a command did not succeed. The kind decides the exit status.

use std::io;

use super::output::{warn, warn_indented};
use crate::engine::matching::MatchError;
use crate::engine::meter::MeterError;
use crate::jobs::SetIdError;
use crate::link::Socket;
use crate::protocol::SetId;
use crate::wall::Size;

pub(super) type Done = Result<(), Stop>;

#[derive(Debug)]
pub(super) enum Stop {
    Refused(Refusal),
    Failed(Failure),
    /// A display or a link failed, and the results have said how.
    Explained,
    /// A signal came. The end of the program says so.
    Interrupted,
}

/// Bad arguments or a bad file. Nothing was written to a display.
#[derive(Debug, thiserror::Error)]
pub(super) enum Refusal {
    #[error(transparent)]
    Export(#[from] crate::export::Error),
    #[error(transparent)]
    Model(#[from] crate::model::Error),
    #[error(transparent)]
    Project(#[from] crate::project::Error),
    #[error(transparent)]
    Ids(#[from] crate::protocol::Error),
    #[error(transparent)]
    Save(#[from] crate::text::SaveError),
    #[error(transparent)]
    Meter(#[from] MeterError),
    #[error(transparent)]
    Access(#[from] crate::serve::access::AccessError),
    #[error(transparent)]
    Serve(#[from] crate::serve::ServeError),
    #[error("{0}{flag}", flag = if matches!(.0, MatchError::NoInput { .. }) { " Give it with --input." } else { "" })]
    Unmatchable(#[from] MatchError),
    /// With what each wall has in its place. Never empty.
    #[error("{}", .0[0])]
    OnNoWall(Vec<crate::project::Error>),
    /// What the project's own check, or its plan, has to say.
    #[error("{0}")]
    Flawed(String),
    #[error("Only writes take --id all. Name the IDs, as in 1-4; `scan` finds them.")]
    ReadOfAll,
    #[error("`test` takes one display, as in --id 3.")]
    TestOfSeveral,
    #[error("{setting} cannot be read on {model}. These can: {}.", .others.join(", "))]
    Unreadable {
        setting: String,
        model: String,
        others: Vec<String>,
    },
    #[error("{setting} can only be read. These can be set: {}.", .others.join(", "))]
    Unwritable {
        setting: String,
        others: Vec<String>,
    },
    /// With the action's warning.
    #[error("{0} Add --yes to go on.")]
    RiskyAction(String),
    #[error(
        "This gives the ID {0} to the display on the cable, which must be the only one. \
         Add --yes to go on."
    )]
    UnconfirmedId(SetId),
    #[error("The new ID must be one number, 1-{highest}.")]
    BadNewId { highest: SetId },
    /// With a warning for each display.
    #[error("{} Nothing was written. Add --yes to go on.", .0.join(" "))]
    TooHot(Vec<String>),
    #[error(
        "{size} is beyond the largest wall of {model}, {most} × {most}. For a larger grid, make \
         zones in the window."
    )]
    WallTooLarge { size: Size, model: String, most: u8 },
    #[error(
        "A link of {model} holds at most {most} displays, and {size} has {}. Give --via {} times.",
        .size.count(),
        .size.count().div_ceil(*.most)
    )]
    TooFewLinks {
        size: Size,
        model: String,
        most: usize,
    },
    #[error("The project has no display {0} there. Check --id and --link.")]
    NoDisplay(SetId),
    #[error("ID {id} is on several links. Add --link with one of: {}.", .links.join(", "))]
    AmbiguousId { id: SetId, links: Vec<String> },
    #[error(
        "{who} has no {backup}. Run `backup` while the wall is right; `apply` sends the layout alone."
    )]
    NoBackup { who: String, backup: &'static str },
    #[error("--listen takes tcp://host:port or gateway://host:port. For a serial port, use --pty.")]
    NotASocket,
    #[error("Another `run` has {} already. Stop that one first; a saved change is taken up without that.", .0.display())]
    RunsAlready(std::path::PathBuf),
    #[error("{0}.")]
    Store(#[from] crate::store::StoreError),
    #[error("This user has no data folder. Set WALLWRIGHT_CONFIG_DIR to one.")]
    NoDataFolder,
    #[error(transparent)]
    AlertAddress(#[from] crate::serve::alerts::BadAddress),
    #[error("There is no address to test. `alerts FILE add URL` adds one.")]
    NoAlertAddress,
    #[error("No address has that number. `alerts FILE list` numbers them.")]
    NoSuchAlertAddress,
}

/// A display or a link failed.
#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error("No display answered on {link}.")]
    NothingFound { link: String, hints: Vec<String> },
    /// With the scan's own warning.
    #[error("{0}")]
    Scan(String),
    #[error(transparent)]
    SetId(SetIdError),
    #[error("A link stopped on a fault in Wallwright. Please report it, with the output of -v.")]
    Crash,
    /// With the matcher's own error.
    #[error("{0}")]
    Match(String),
    #[error("{who} could not be measured. {cause}")]
    Meter { who: String, cause: MeterError },
    #[error(
        "{who} gave {times} impossible readings. If they are true, set it nearer to the others \
         first, leave it out with --id, or accept them at a terminal."
    )]
    Unbelievable { who: String, times: u32 },
    /// With a sentence for each display.
    #[error("{} Give a --target that all can reach, or match the whole wall without one.", .0.join(" "))]
    Missed(Vec<String>),
    #[error("The terminal gave no answer.")]
    NoAnswer,
    #[error("The match could not be stored. {0}")]
    Unsaved(Refusal),
    #[error(transparent)]
    UnsavedTest(crate::text::SaveError),
    #[error("The project's links or displays were edited during the match. Match again.")]
    Rewired,
    #[error(
        "The project was edited while its displays were read, so that {0} of them are on another link now, or gone. Those were not backed up. Back up again."
    )]
    EditedDuringBackup(usize),
    #[error("The pseudo-terminal failed: {0}.")]
    Terminal(io::Error),
    #[error("Cannot listen on {0}: {1}. Choose another port, or 0 for any.")]
    Listen(Socket, io::ErrorKind),
}

impl<E: Into<Refusal>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Refused(error.into())
    }
}

impl Failure {
    /// A bad file is no mere refusal once displays have been written to.
    pub(super) fn unsaved(cause: impl Into<Refusal>) -> Self {
        Self::Unsaved(cause.into())
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

impl Stop {
    pub(super) fn status(&self) -> u8 {
        match self {
            Self::Refused(_) => 2,
            Self::Failed(_) | Self::Explained | Self::Interrupted => 1,
        }
    }

    /// Says what is still to be said.
    pub(super) fn explain(&self) {
        match self {
            Self::Refused(refusal) => warn(format!("error: {refusal}")),
            Self::Failed(failure) => warn(format!("error: {failure}")),
            Self::Explained | Self::Interrupted => {}
        }
        match self {
            Self::Refused(Refusal::OnNoWall(lacks)) => warn_indented(&lacks[1..]),
            Self::Failed(Failure::NothingFound { hints, .. }) => warn_indented(hints),
            _ => {}
        }
    }
}
