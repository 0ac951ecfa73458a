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
    #[error("There is no layout \"{typed}\". This project has: {}.", .known.join(", "))]
    NoLayout { typed: String, known: Vec<String> },
}
