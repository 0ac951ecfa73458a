//! Who may use a file, carried over to the file that replaces it.

use std::fs::File;
use std::io;

/// Whether a draft could be put in the old file's group.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Group {
    Kept,
    /// We are no member of it.
    Lost,
}

/// Gives `draft` the group and the permissions of `old`, and its owner if we may give files away.
pub(super) fn carry_over(old: &File, draft: &File) -> io::Result<Group> {
    // First, since a change of owner clears some permissions.
    let group = if keep_owners(old, draft)? {
        Group::Kept
    } else {
        Group::Lost
    };
    // Some file systems, as on USB sticks, have no permissions to keep.
    let _ = draft.set_permissions(old.metadata()?.permissions());
    #[cfg(target_os = "linux")]
    keep_access_list(old, draft)?;
    Ok(group)
}

/// Returns whether the two are now in one group.
#[cfg(unix)]
fn keep_owners(old: &File, draft: &File) -> io::Result<bool> {
    use std::os::unix::fs::{MetadataExt as _, fchown};

    let old = old.metadata()?;
    if fchown(draft, Some(old.uid()), Some(old.gid())).is_err() {
        let _ = fchown(draft, None, Some(old.gid()));
    }
    Ok(draft.metadata()?.gid() == old.gid())
}

/// A new file takes its rights from its folder.
#[cfg(not(unix))]
#[expect(clippy::unnecessary_wraps, reason = "it can fail on Unix")]
fn keep_owners(_: &File, _: &File) -> io::Result<bool> {
    Ok(true)
}

/// The further users and groups that `setfacl` has named.
#[cfg(target_os = "linux")]
fn keep_access_list(old: &File, draft: &File) -> io::Result<()> {
    use rustix::fs::{XattrFlags, fgetxattr, fremovexattr, fsetxattr};

    const NAME: &str = "system.posix_acl_access";
    /// The kernel's limit for any attribute.
    const LARGEST: usize = 65536;

    let mut list = vec![0; LARGEST];
    if let Ok(length) = fgetxattr(old, NAME, &mut list[..]) {
        fsetxattr(draft, NAME, &list[..length], XattrFlags::empty())?;
    } else {
        // The old file has none, but the draft may have got one from its folder.
        let _ = fremovexattr(draft, NAME);
    }
    Ok(())
}
