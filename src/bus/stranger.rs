//! Listens for a peer that is no display: a gateway's console, its telnet mode, or its error text.

use crate::link::Heard;

/// A banner or a prompt is within this many bytes.
const MOST_KEPT: usize = 512;

#[derive(Default)]
pub(super) struct Stranger {
    /// What has come on this connection since it opened, or since its last good reply.
    bytes: Vec<u8>,
    /// What the user has been told of. Nothing is said twice.
    told: Option<Heard>,
}

impl Stranger {
    pub(super) fn forget(&mut self) {
        self.bytes.clear();
    }

    pub(super) fn hear(&mut self, bytes: &[u8]) {
        let room = MOST_KEPT - self.bytes.len();
        self.bytes.extend(bytes.iter().take(room));
    }

    pub(super) fn heard(&self) -> Option<Heard> {
        Heard::of(&self.bytes)
    }

    /// What was heard, unless its kind has been told already.
    pub(super) fn news(&mut self) -> Option<Heard> {
        let heard = self.heard()?;
        let kind = std::mem::discriminant;
        if self.told.as_ref().map(kind) == Some(kind(&heard)) {
            return None;
        }
        self.told = Some(heard.clone());
        Some(heard)
    }
}
