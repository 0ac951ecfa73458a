//! Why a project could not be opened or saved, and what a person can ask of it in vain.

use std::io;
use std::path::PathBuf;

use super::file::LARGEST_MIB;
use crate::text::{Complaint, SaveError};

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("Could not open {}: {complaint}", .path.display())]
    Open { path: PathBuf, complaint: Complaint },
    #[error("Could not save {}: {cause}", .path.display())]
    Print { path: PathBuf, cause: io::Error },
    #[error(
        "Could not save {}: it would pass the limit of {LARGEST_MIB} MiB. Split the project into \
         several.",
        .0.display()
    )]
    TooLarge(PathBuf),
    #[error(transparent)]
    Save(#[from] SaveError),
    #[error("There is no layout \"{typed}\". {owner} has: {}.", .known.join(", "))]
    NoLayout {
        typed: String,
        owner: String,
        known: Vec<String>,
    },
    #[error("There is no scene or layout \"{typed}\". {owner} has: {}.", .known.join(", "))]
    NothingToRecall {
        typed: String,
        owner: String,
        known: Vec<String>,
    },
    #[error("There is no wall \"{typed}\". This project has: {}.", .known.join(", "))]
    NoWall { typed: String, known: Vec<String> },
    #[error("The project has no link {typed}. Its links are: {}.", .known.join(", "))]
    NoLink { typed: String, known: Vec<String> },
    #[error("{0} is the name of one link and the port of another. Rename the first.")]
    AmbiguousLink(String),
    #[error(
        "The link \"{0}\" has no port yet. Choose one in the window and save, or give the link a \
     `via` in the file, as in via: \"COM3\"."
    )]
    NoPort(String),
}
