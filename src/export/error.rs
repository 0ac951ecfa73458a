//! Why a report or a picture was not written.

use std::path::PathBuf;

use crate::text::SaveError;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("{} does not say which format to write. End its name in .html or .csv.", .0.display())]
    UnknownFormat(PathBuf),
    #[error("Could not make the table: {0}.")]
    Table(#[from] csv::Error),
    #[error("Could not make the picture: {0}.")]
    Picture(#[from] image::ImageError),
    #[error(transparent)]
    Save(#[from] SaveError),
}
