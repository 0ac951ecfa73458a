//! Writes a file so that a failure at any point leaves the old one whole.

use std::io::{self, Write as _};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// What to do about a file that is already there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Existing {
    Replace,
    Refuse,
}

/// The error names the file, the cause and the cure.
pub(crate) fn write_atomically(
    path: &Path,
    bytes: &[u8],
    existing: Existing,
) -> Result<(), String> {
    write(path, bytes, existing).map_err(|error| explain(path, &error))
}

/// Fails as saving would, so that long work is not done for a file that cannot be written.
pub(crate) fn check_writable(path: &Path) -> Result<(), String> {
    start(path, Existing::Replace)
        .map(drop)
        .map_err(|error| explain(path, &error))
}

fn explain(path: &Path, error: &io::Error) -> String {
    let cause = match error.kind() {
        io::ErrorKind::AlreadyExists => "it exists already. Choose another name".to_owned(),
        io::ErrorKind::NotFound => "its folder does not exist. Choose another folder".to_owned(),
        io::ErrorKind::PermissionDenied if cfg!(windows) => {
            "it is read-only, or open in another program. Close it there, or choose another place"
                .to_owned()
        }
        io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => {
            "the file or its folder is read-only. Choose another place".to_owned()
        }
        io::ErrorKind::StorageFull => {
            "the disk is full. Free some space, or choose another disk".to_owned()
        }
        kind => format!("{kind}. Choose another place"),
    };
    let old = if path.is_file() {
        " The file that was there is unchanged."
    } else {
        ""
    };
    format!("Could not save {}: {cause}.{old}", path.display())
}

/// An empty draft, and the path that it is to take.
fn start(path: &Path, existing: Existing) -> io::Result<(NamedTempFile, PathBuf)> {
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
    // Made like any new file: tempfile's own would be private to this user.
    let draft = tempfile::Builder::new()
        .prefix(".wallwright-")
        .make_in(folder, |at| std::fs::File::create_new(at))?;
    if let Some(old) = old {
        // Some file systems, as on USB sticks, have no permissions to keep.
        let _ = draft.as_file().set_permissions(old.permissions());
    }
    Ok((draft, path))
}

fn write(path: &Path, bytes: &[u8], existing: Existing) -> io::Result<()> {
    let (mut draft, path) = start(path, existing)?;
    draft.write_all(bytes)?;
    draft.as_file().sync_all()?;
    let placed = match existing {
        Existing::Replace => draft.persist(&path),
        Existing::Refuse => draft.persist_noclobber(&path),
    };
    placed.map(drop).map_err(|failure| failure.error)
}
