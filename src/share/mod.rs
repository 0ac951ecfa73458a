//! How the programs of one user share lines, and agree on who is in charge of a project.
//!
//! Each program publishes a [`Claim`] in a folder that only its user can enter: what it wants, and
//! since when. All programs rank the claims alike, and whoever is outranked closes the line and
//! lets go. A file lock for each line settles who has it meanwhile. The system frees a lock however
//! its program ends, so a kill gives the line back, and there is no message to lose.

mod borrow;
mod claim;
mod folder;
mod lookout;
mod member;
mod names;
mod relay;

use std::path::{Path, PathBuf};

pub(crate) use borrow::borrow;
pub(crate) use claim::{Claim, Program};
pub(crate) use member::{Member, Stake, Turn};
pub(crate) use names::project_name;
pub(crate) use relay::{Relay, RelayAddress, RelayListener};

/// Where the programs that have this data folder meet.
pub(crate) fn folder_in(data_folder: &Path) -> PathBuf {
    data_folder.join("share")
}

#[cfg(test)]
mod tests;
