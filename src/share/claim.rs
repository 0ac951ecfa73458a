//! What a program tells the others, and who goes first.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// A claim of another version is not read. Its program's locks still count.
const VERSION: u32 = 1;

/// In rising order of their right to a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Program {
    Run,
    Window,
    Command,
}

impl Program {
    /// As the middle of a sentence has it.
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Run => "wallwright-cli run",
            Self::Window => "the window",
            Self::Command => "a command",
        }
    }
}

/// Another release may read it, so its names are a format.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Claim {
    version: u32,
    /// The stem of its files.
    #[serde(skip)]
    pub(super) id: String,
    pub(crate) program: Program,

    /// Its project's file, by [`super::project_name`].
    pub(crate) project: Option<String>,
    /// The name of each thing that it wants, with the microsecond since which it has.
    pub(super) wants: BTreeMap<String, i64>,
    pub(crate) is_in_charge: bool,
    /// An activity is under way, so it lends nothing.
    pub(crate) is_busy: bool,
    /// Where it listens on the network, as `run` prints that.
    #[serde(default)]
    pub(crate) listeners: Vec<String>,
    /// Where the program in charge takes over what those listeners are asked.
    #[serde(default)]
    pub(crate) relay: Option<super::RelayAddress>,
}

impl Claim {
    pub(super) fn new(id: String, program: Program) -> Self {
        Self {
            version: VERSION,
            id,
            program,

            project: None,
            wants: BTreeMap::new(),
            is_in_charge: false,
            is_busy: false,
            listeners: Vec::new(),
            relay: None,
        }
    }

    pub(super) fn parse(id: &str, bytes: &[u8]) -> Option<Self> {
        let claim: Self = serde_json::from_slice(bytes).ok()?;
        (claim.version == VERSION).then(|| Self {
            id: id.into(),
            ..claim
        })
    }

    pub(crate) fn wants_anything(&self) -> bool {
        !self.wants.is_empty()
    }

    /// The highest goes first. Commands queue, and so do runs. Of two windows, the one that was
    /// connected last is the one that its user is looking at.
    pub(super) fn rank(&self, name: &str) -> Option<(Program, i64, Reverse<&str>)> {
        let since = *self.wants.get(name)?;
        let seniority = match self.program {
            Program::Window => since,
            Program::Run | Program::Command => since.saturating_neg(),
        };
        Some((self.program, seniority, Reverse(&self.id)))
    }
}
