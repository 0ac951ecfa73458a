//! Writes a file so that a failure at any point leaves a whole one, and nobody gains or loses the
//! right to use it.

use std::fs::File;
use std::io::{self, BufWriter, Seek as _, Write as _};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, PersistError};

use super::access::{self, Group};

/// What to do about a file that is already there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Existing {
    Replace,
    Refuse,
}

/// Why a file was not saved.
#[derive(Debug, thiserror::Error)]
pub(crate) enum SaveError {
    #[error("Could not save {}: {}.{}", .path.display(), advice(*.cause), reassurance(*.has_old_file))]
    Untouched {
        path: PathBuf,
        cause: io::ErrorKind,
        has_old_file: bool,
    },
    #[error("Could not save {}: {cause}. It may be damaged, so use {}, which is whole.", .path.display(), .copy.display())]
    Torn {
        path: PathBuf,
        cause: io::ErrorKind,
        copy: PathBuf,
    },
}

impl SaveError {
    fn untouched(path: &Path, error: &io::Error) -> Self {
        Self::Untouched {
            path: path.to_owned(),
            cause: error.kind(),
            has_old_file: path.is_file(),
        }
    }
}

enum Failure {
    /// The old file is as it was.
    Untouched(io::Error),
    /// It failed while the old file was being written over. `copy` has what was to be saved.
    Torn { cause: io::ErrorKind, copy: PathBuf },
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Untouched(error)
    }
}

/// An empty file beside the one that it is to become.
struct Draft {
    file: NamedTempFile,
    path: PathBuf,
    group: Group,
}

/// The error names the file, the cause and the cure.
pub(crate) fn write_atomically(
    path: &Path,
    bytes: &[u8],
    existing: Existing,
) -> Result<(), SaveError> {
    stream_atomically(path, existing, |out| out.write_all(bytes))
}

/// For a text too long to hold in memory. If `fill` fails, the old file stays as it was.
pub(crate) fn stream_atomically<T>(
    path: &Path,
    existing: Existing,
    fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<T>,
) -> Result<T, SaveError> {
    write(path, existing, fill).map_err(|failure| match failure {
        Failure::Untouched(error) => SaveError::untouched(path, &error),
        Failure::Torn { cause, copy } => SaveError::Torn {
            path: path.to_owned(),
            cause,
            copy,
        },
    })
}

/// Fails as saving would, so that long work is not done for a file that cannot be written.
pub(crate) fn check_writable(path: &Path) -> Result<(), SaveError> {
    start(path, Existing::Replace)
        .map(drop)
        .map_err(|error| SaveError::untouched(path, &error))
}

fn advice(cause: io::ErrorKind) -> String {
    match cause {
        io::ErrorKind::AlreadyExists => "it exists already. Choose another name".to_owned(),
        io::ErrorKind::NotFound => "its folder does not exist. Choose another folder".to_owned(),
        io::ErrorKind::PermissionDenied if cfg!(windows) => {
            "it is read-only, or open in another program. Close it there, or choose another place"
                .to_owned()
        }
        io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => {
            "the file or its folder is read-only, or someone else's. Ask its owner, or choose \
             another place"
                .to_owned()
        }
        io::ErrorKind::StorageFull => {
            "the disk is full. Free some space, or choose another disk".to_owned()
        }
        kind => format!("{kind}. Choose another place"),
    }
}

fn reassurance(has_old_file: bool) -> &'static str {
    if has_old_file {
        " The file that was there is unchanged."
    } else {
        ""
    }
}

fn start(path: &Path, existing: Existing) -> io::Result<Draft> {
    // Write through a symbolic link, not over it.
    let path = std::fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let old = std::fs::metadata(&path).ok();
    match &old {
        Some(_) if existing == Existing::Refuse => return Err(io::ErrorKind::AlreadyExists.into()),
        Some(old) if old.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        // A rename would replace a device or a pipe with a plain file.
        Some(old) if !old.is_file() => return Err(io::ErrorKind::InvalidInput.into()),
        Some(old) if old.permissions().readonly() => {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        _ => {}
    }
    // A rename asks only the folder for leave, so the file is asked here. Opening changes nothing.
    let old = old.map(|_| open_to_write(&path)).transpose()?;
    // Made like any new file: tempfile's own would be private to this user.
    let file = tempfile::Builder::new()
        .prefix(".wallwright-")
        .make_in(folder, |at| File::create_new(at))?;
    let group = match old {
        Some(old) => access::carry_over(&old, file.as_file())?,
        None => Group::Kept,
    };
    Ok(Draft { file, path, group })
}

fn open_to_write(path: &Path) -> io::Result<File> {
    File::options().write(true).open(path)
}

fn write<T>(
    path: &Path,
    existing: Existing,
    fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<T>,
) -> Result<T, Failure> {
    let draft = start(path, existing)?;
    let mut out = BufWriter::new(draft.file.as_file());
    let filled = fill(&mut out)?;
    out.flush()?;
    drop(out);
    draft.file.as_file().sync_all()?;
    if draft.group == Group::Lost {
        return write_over(draft).map(|()| filled);
    }
    let placed = match existing {
        Existing::Replace => draft.file.persist(&draft.path),
        Existing::Refuse => draft
            .file
            .persist_noclobber(&draft.path)
            .or_else(|failure| claim_and_replace(failure, &draft.path)),
    };
    placed
        .map(|_| filled)
        .map_err(|failure| failure.error.into())
}

/// Some file systems, such as exFAT on macOS, have neither an exclusive rename nor hard links.
/// Every one can make a file exclusively, and the draft then takes the place of that.
fn claim_and_replace(failure: PersistError, path: &Path) -> Result<File, PersistError> {
    let file = failure.file;
    if let Err(error) = File::create_new(path) {
        return Err(PersistError { error, file });
    }
    file.persist(path)
        .inspect_err(|_| _ = std::fs::remove_file(path))
}

/// Only the old file itself can stay in a group that we are not in. The finished draft stands by
/// until that is whole again.
fn write_over(mut draft: Draft) -> Result<(), Failure> {
    let mut old = open_to_write(&draft.path)?;
    draft.file.rewind()?;
    let written = io::copy(draft.file.as_file_mut(), &mut old)
        .and_then(|length| old.set_len(length))
        .and_then(|()| old.sync_all());
    written.map_err(|error| {
        draft.file.disable_cleanup(true);
        Failure::Torn {
            cause: error.kind(),
            copy: draft.file.path().to_owned(),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn with_no_exclusive_rename_a_new_file_is_still_made_and_an_old_one_still_spared() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("wall.ron");
        let save = |text: &str| {
            let mut file = NamedTempFile::new_in(folder.path()).unwrap();
            file.write_all(text.as_bytes()).unwrap();
            let error = io::ErrorKind::Unsupported.into();
            let placed = claim_and_replace(PersistError { error, file }, &path);
            placed.map(drop).map_err(|failure| failure.error.kind())
        };
        assert_eq!(save("first"), Ok(()));
        assert_eq!(save("second"), Err(io::ErrorKind::AlreadyExists));
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "first");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_stream_that_fails_halfway_leaves_the_old_file_and_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("sheet.txt");
        std::fs::write(&path, "old").unwrap();
        let failed = stream_atomically(&path, Existing::Replace, |out| {
            out.write_all(&vec![b'x'; 100_000])?;
            Err::<(), _>(io::ErrorKind::StorageFull.into())
        });
        assert!(failed.unwrap_err().to_string().contains("disk is full"));
        assert_eq!(std::fs::read(&path).unwrap(), b"old");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_draft_that_is_copied_over_a_longer_file_leaves_none_of_it() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("sheet.txt");
        std::fs::write(&path, "a longer text").unwrap();
        let mut draft = start(&path, Existing::Replace).unwrap();
        draft.file.write_all(b"new").unwrap();
        assert!(write_over(draft).is_ok());
        assert_eq!(std::fs::read(&path).unwrap(), b"new");
    }
}
