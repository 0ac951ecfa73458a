//! The files of the shared folder.
//!
//! A program holds `ID.alive` locked for as long as it runs, and replaces `ID.claim` whole. They are
//! two files because Windows lets nobody read one that is locked. `NAME.lock` is locked by whoever
//! has the thing of that name, and is never deleted, since someone may be about to lock it.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read as _};
use std::path::PathBuf;

use super::Claim;

/// Far beyond the claim of the largest site.
const LONGEST_CLAIM: u64 = 256 * 1024;

/// Dropping it unlocks the file.
pub(super) struct Lock(File);

impl Drop for Lock {
    fn drop(&mut self) {
        // Closing would not do, while a child that is just being started has a copy.
        let _ = self.0.unlock();
    }
}

#[derive(Clone)]
pub(super) struct Folder(pub(super) PathBuf);

impl Folder {
    /// Makes it, and shuts other users out. On Windows the user's data folder does that.
    pub(super) fn make(&self) -> io::Result<()> {
        fs::create_dir_all(&self.0)?;
        #[cfg(unix)]
        fs::set_permissions(&self.0, std::os::unix::fs::PermissionsExt::from_mode(0o700))?;
        Ok(())
    }

    pub(super) fn file(&self, stem: &str, ending: &str) -> PathBuf {
        self.0.join(format!("{stem}.{ending}"))
    }

    /// `None` if another has it.
    fn lock_file(&self, stem: &str, ending: &str) -> io::Result<Option<Lock>> {
        let file = File::options()
            .create(true)
            .append(true)
            .read(true)
            .open(self.file(stem, ending))?;
        match file.try_lock() {
            Ok(()) => Ok(Some(Lock(file))),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(error),
        }
    }

    /// `None` if another has it.
    pub(super) fn lock(&self, name: &str) -> io::Result<Option<Lock>> {
        self.lock_file(&format!("{:016x}", crate::text::fnv(name)), "lock")
    }

    /// It comes before the first claim, which would else be taken for a dead program's.
    pub(super) fn enter(&self, id: &str) -> io::Result<Lock> {
        self.lock_file(id, "alive")?
            .ok_or_else(|| io::ErrorKind::AlreadyExists.into())
    }

    /// Nothing is synced, since no claim outlasts a power cut.
    pub(super) fn publish(&self, claim: &Claim) -> io::Result<()> {
        let draft = self.file(&claim.id, "draft");
        fs::write(&draft, serde_json::to_vec(claim)?)?;
        fs::rename(draft, self.file(&claim.id, "claim"))
    }

    pub(super) fn clear_away(&self, id: &str) {
        for ending in ["claim", "draft", "stop", "socket", "alive"] {
            let _ = fs::remove_file(self.file(id, ending));
        }
    }

    pub(super) fn ask_to_stop(&self, id: &str) -> io::Result<()> {
        File::create(self.file(id, "stop")).map(drop)
    }

    pub(super) fn is_asked_to_stop(&self, id: &str) -> bool {
        self.file(id, "stop").exists()
    }

    fn has_ended(&self, id: &str) -> bool {
        match File::open(self.file(id, "alive")) {
            // Shared, so that two who ask at once do not take each other for the program.
            Ok(file) => file.try_lock_shared().is_ok(),
            Err(error) => error.kind() == io::ErrorKind::NotFound,
        }
    }

    fn read(&self, id: &str) -> Option<Claim> {
        let mut bytes = Vec::new();
        File::open(self.file(id, "claim"))
            .ok()?
            .take(LONGEST_CLAIM)
            .read_to_end(&mut bytes)
            .ok()?;
        Claim::parse(id, &bytes)
    }

    /// The claims of the other programs that run, in a steady order. Those of the dead are cleared away.
    pub(super) fn claims_but(&self, own: &str) -> Vec<Claim> {
        let mut claims = Vec::new();
        for entry in fs::read_dir(&self.0).into_iter().flatten().flatten() {
            let name = entry.file_name();
            let id = name.to_str().and_then(|name| name.strip_suffix(".claim"));
            let Some(id) =
                id.filter(|id| *id != own && entry.file_type().is_ok_and(|it| it.is_file()))
            else {
                continue;
            };
            if self.has_ended(id) {
                self.clear_away(id);
            } else {
                claims.extend(self.read(id));
            }
        }
        claims.sort_by(|a, b| a.id.cmp(&b.id));
        claims
    }
}
