//! One program among the others: its claim, and the locks that it holds.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::folder::{Folder, Lock};
use super::lookout::Lookout;
use super::names::LineNames;
use super::{Claim, Program, RelayListener};
use crate::engine::Wake;
use crate::link::Endpoint;

/// A link that has just been disconnected needs a moment to close its line.
const LINGER: Duration = Duration::from_millis(250);

/// What only one program can have at a time.
#[derive(Clone, Copy)]
pub(crate) enum Stake<'a> {
    Line(&'a Endpoint),
    /// Being in charge of the member's project.
    Charge,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Turn {
    Ours,
    /// That program goes first. Stop using the stake, and then let go of it.
    Theirs(Claim),
    /// We are next, once its holder has let go. The holder is given if it can be told.
    Next(Option<Claim>),
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum JoinError {
    #[error("Lines are not shared with other Wallwright programs, since {} cannot be used: {}. Check that it can be written.", .0.display(), .1)]
    Unusable(PathBuf, io::Error),
}

/// Dropping it gives up all that it has.
pub(crate) struct Member {
    folder: Folder,
    /// As it is to be. [`Self::publish`] tells the others.
    pub(crate) claim: Claim,
    published: Option<Claim>,
    peers: Arc<Vec<Claim>>,
    names: LineNames,
    locks: HashMap<String, Lock>,
    only_run: Option<Lock>,
    lookout: Lookout,
    _alive: Lock,
}

impl Member {
    /// `wake` is called when a turn may have changed.
    pub(crate) fn join(path: &Path, program: Program, wake: Wake) -> Result<Self, JoinError> {
        let folder = Folder(path.to_owned());
        let id = format!("{}-{:08x}", std::process::id(), fastrand::u32(..));
        let alive = folder.make().and_then(|()| folder.enter(&id));
        let alive = alive.map_err(|error| JoinError::Unusable(path.to_owned(), error))?;
        let lookout = Lookout::start(folder.clone(), id.clone(), wake.clone());
        let peers = lookout.sight().peers.clone();
        Ok(Self {
            folder,
            claim: Claim::new(id, program),
            published: None,
            peers,
            names: LineNames::new(wake),
            locks: HashMap::new(),
            only_run: None,
            lookout,
            _alive: alive,
        })
    }

    /// Returns false if another `run` has the member's project.
    pub(crate) fn become_only_run(&mut self) -> bool {
        let project = self.claim.project.as_deref().unwrap_or_default();
        match self.folder.lock(&format!("run {project}")) {
            Ok(None) => return false,
            lock => self.only_run = lock.ok().flatten(),
        }
        true
    }

    /// Takes in what the others have claimed since the last call.
    pub(crate) fn look(&mut self) {
        self.peers = self.lookout.sight().peers.clone();
    }

    /// The other programs that have the member's project open.
    pub(crate) fn colleagues(&self) -> impl Iterator<Item = &Claim> {
        self.peers
            .iter()
            .filter(|it| it.project.is_some() && it.project == self.claim.project)
    }

    /// The other programs that want `stake`.
    pub(super) fn rivals(&self, stake: Stake) -> impl Iterator<Item = &Claim> {
        let names = self.names_of(stake);
        self.peers
            .iter()
            .filter(move |peer| names.iter().any(|name| peer.wants.contains_key(name)))
    }

    /// Others find it once its address is in the claim.
    pub(crate) fn open_relay(&self, wake: Wake) -> io::Result<RelayListener> {
        RelayListener::open(
            &std::path::absolute(self.folder.file(&self.claim.id, "socket"))?,
            wake,
        )
    }

    pub(crate) fn ask_to_stop(&self, peer: &Claim) -> io::Result<()> {
        self.folder.ask_to_stop(&peer.id)
    }

    pub(crate) fn is_asked_to_stop(&self) -> bool {
        self.lookout.sight().is_asked_to_stop
    }

    pub(super) fn names_of(&self, stake: Stake) -> Vec<String> {
        match stake {
            Stake::Line(endpoint) => self.names.of(endpoint).to_vec(),
            // A project in no file is nobody else's.
            Stake::Charge => vec![format!(
                "charge {}",
                self.claim.project.as_ref().unwrap_or(&self.claim.id)
            )],
        }
    }

    /// Says all that it wants from now on, and gives up the rest.
    pub(crate) fn want(&mut self, lines: &[Endpoint], charge: bool) {
        self.names.follow(lines);
        let stakes = lines
            .iter()
            .map(Stake::Line)
            .chain(charge.then_some(Stake::Charge));
        let names: Vec<String> = stakes.flat_map(|stake| self.names_of(stake)).collect();
        let wants = &mut self.claim.wants;
        wants.retain(|name, _| names.contains(name));
        // One time for all of a command's lines, so that two commands are in one order on each.
        let first = wants
            .values()
            .min()
            .copied()
            .filter(|_| self.claim.program == Program::Command);
        let since = first.unwrap_or_else(|| jiff::Timestamp::now().as_microsecond());
        for name in names {
            wants.entry(name).or_insert(since);
        }
        let unwanted: Vec<_> = self
            .locks
            .extract_if(|name, _| !wants.contains_key(name))
            .collect();
        if !unwanted.is_empty() {
            std::thread::spawn(move || {
                std::thread::sleep(LINGER);
                drop(unwanted);
            });
        }
    }

    /// If this fails, the others go by an older claim, or by none. It is tried again at each call.
    pub(crate) fn publish(&mut self) -> Result<(), JoinError> {
        if self.published.as_ref() != Some(&self.claim) {
            let unusable = |error| JoinError::Unusable(self.folder.0.clone(), error);
            self.folder.publish(&self.claim).map_err(unusable)?;
            self.published = Some(self.claim.clone());
        }
        Ok(())
    }

    /// The program that has the best right to `stake`, if it is not this one.
    fn ahead(&self, stake: Stake) -> Option<&Claim> {
        let names = self.names_of(stake);
        let is_ahead = |peer: &&Claim| {
            names
                .iter()
                .any(|name| peer.rank(name) > self.claim.rank(name))
        };
        self.peers
            .iter()
            .filter(is_ahead)
            .max_by_key(|peer| peer.program)
    }

    /// Takes `stake`, which must be wanted, if it is this program's turn and it is free.
    pub(crate) fn turn(&mut self, stake: Stake) -> Turn {
        if let Some(peer) = self.ahead(stake) {
            return Turn::Theirs(peer.clone());
        }
        if self.take(stake) {
            return Turn::Ours;
        }
        self.lookout.sight().is_waiting = true;
        Turn::Next(
            self.rivals(stake)
                .max_by_key(|it| (it.is_busy, it.program))
                .cloned(),
        )
    }

    /// Returns whether it has every lock of `stake`. One that cannot be made holds nobody up.
    pub(super) fn take(&mut self, stake: Stake) -> bool {
        let names = self.names_of(stake);
        for name in &names {
            if !self.locks.contains_key(name) {
                match self.folder.lock(name) {
                    Ok(Some(lock)) => drop(self.locks.insert(name.clone(), lock)),
                    Ok(None) => return false,
                    Err(_) => {}
                }
            }
        }
        !names.is_empty()
    }

    /// Lets another have `stake`, and goes on wanting it.
    pub(crate) fn let_go(&mut self, stake: Stake) {
        for name in self.names_of(stake) {
            self.locks.remove(&name);
        }
    }
}

impl Drop for Member {
    fn drop(&mut self) {
        // First, so that whoever sees the claim go finds the locks free.
        self.locks.clear();
        self.only_run = None;
        self.folder.clear_away(&self.claim.id);
    }
}
