//! Which serial port is whose. Names pass from one USB adapter to the next, and some adapters are
//! exactly alike, so a link's port is settled against what all the other links claim.
//!
//! Every link applies the same rules to the same claims, and so no two arrive at one port.
//! Nothing here does I/O.

use super::{Adapter, Port};

/// What a link knows of its port.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Claim {
    pub(super) path: String,
    /// Without one, the link claims the name alone.
    pub(super) adapter: Option<Adapter>,
}

impl From<Port> for Claim {
    fn from(port: Port) -> Self {
        Self {
            path: port.path,
            adapter: port.adapter,
        }
    }
}

/// Why a link gets no port. `path` is the name that it knows.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unsettled {
    #[error(
        "{path} now has the adapter of another link, the one saved as {owner}. \
         Plug in this link's own adapter."
    )]
    Taken { path: String, owner: String },
    #[error(
        "The adapter of {path} seems to be at {found}, which another link names as its port. \
         Correct the ports of both links."
    )]
    Named { path: String, found: String },
    /// Our adapter is nowhere, and one that no link knows has its name.
    #[error(
        "{} is now another adapter. Plug this link's own back in, or connect again to use that one.",
        .0.path
    )]
    Stranger(Port),
    #[error(
        "The adapter saved as {path} cannot be told from others of its kind, so {} may lead to \
         other displays. Plug in all adapters as they were, or connect again in the window.",
        paths(.candidates)
    )]
    Unsure { path: String, candidates: Vec<Port> },
}

fn paths(ports: &[Port]) -> String {
    let paths: Vec<&str> = ports.iter().map(|port| port.path.as_str()).collect();
    paths.join(" or ")
}

impl Unsettled {
    /// The port that a person who sees the cables could confirm.
    pub(crate) fn offer(&self) -> Option<&Port> {
        match self {
            Self::Taken { .. } | Self::Named { .. } => None,
            Self::Stranger(port) => Some(port),
            Self::Unsure { path, candidates } => match &candidates[..] {
                [only] => Some(only),
                several => several.iter().find(|port| port.path == *path),
            },
        }
    }
}

/// The path that `own` may open. If nothing is listed there, it is for the opening to say why.
pub(super) fn settle(own: &Claim, rivals: &[Claim], listed: &[Port]) -> Result<String, Unsettled> {
    let path = own.path.clone();
    let is_named = |port: &Port| {
        rivals
            .iter()
            .any(|rival| rival.adapter.is_none() && rival.path == port.path)
    };
    let here = listed.iter().find(|port| port.path == path);
    let there = here.and_then(|port| port.adapter.as_ref());
    let owners: Vec<&Claim> = holders(rivals, there).collect();
    let taken = |owner: &Claim| Unsettled::Taken {
        path: own.path.clone(),
        owner: owner.path.clone(),
    };

    let Some(adapter) = &own.adapter else {
        // The name is ours, unless a link that knows this kind of adapter would go without.
        let elsewhere = listed
            .iter()
            .filter(|port| port.adapter.as_ref() == there && port.path != path && !is_named(port));
        return match owners.get(elsewhere.count()) {
            Some(owner) => Err(taken(owner)),
            None => Ok(path),
        };
    };

    let (named, candidates): (Vec<Port>, Vec<Port>) = listed
        .iter()
        .filter(|port| port.adapter.as_ref() == Some(adapter))
        .cloned()
        .partition(is_named);
    if candidates.is_empty() {
        return match (named.first(), owners.first(), here) {
            (Some(port), ..) => Err(Unsettled::Named {
                path,
                found: port.path.clone(),
            }),
            (None, Some(owner), _) => Err(taken(owner)),
            (None, None, Some(port)) => Err(Unsettled::Stranger(port.clone())),
            (None, None, None) => Ok(path),
        };
    }

    // Twins have only their names to go by, and those shift as soon as one of them is missing.
    let twins: Vec<&Claim> = holders(rivals, Some(adapter)).collect();
    let is_in_place = |claim: &Claim| candidates.iter().any(|port| port.path == claim.path);
    if is_in_place(own) && twins.iter().all(|twin| is_in_place(twin)) {
        return Ok(path);
    }
    let is_unique = adapter.serial.is_some() && twins.is_empty() && named.is_empty();
    match &candidates[..] {
        [only] if is_unique => Ok(only.path.clone()),
        _ => Err(Unsettled::Unsure { path, candidates }),
    }
}

/// The claims on this kind of adapter.
fn holders<'a>(
    claims: &'a [Claim],
    adapter: Option<&'a Adapter>,
) -> impl Iterator<Item = &'a Claim> {
    claims
        .iter()
        .filter(move |claim| adapter.is_some() && claim.adapter.as_ref() == adapter)
}

/// What a link saw while it was open, by which it knows its adapter again with nobody looking.
pub(super) struct Seat {
    adapter: Option<Adapter>,
    /// The ports that were beside ours and have not left since. None of them can be ours.
    stayed: Vec<Port>,
    /// Whoever may yet come back under any name: ports that have left, and links that had none.
    away: Vec<Claim>,
}

impl Seat {
    pub(super) fn new(path: &str, rivals: &[Claim], listed: &[Port]) -> Self {
        let (ours, stayed): (Vec<Port>, Vec<Port>) =
            listed.iter().cloned().partition(|port| port.path == path);
        let is_present = |rival: &Claim| {
            stayed.iter().any(|port| {
                port.path == rival.path
                    && (rival.adapter.is_none() || rival.adapter == port.adapter)
            })
        };
        let away = rivals.iter().filter(|rival| !is_present(rival));
        Self {
            adapter: ours.into_iter().find_map(|port| port.adapter),
            away: away.cloned().collect(),
            stayed,
        }
    }

    /// Those that were away when the link was last looked for.
    pub(super) fn away(&self) -> &[Claim] {
        &self.away
    }

    /// The path to open for the link that was at `path`. It notes who has left, so call it at
    /// every try.
    pub(super) fn find_again(&mut self, path: &str, listed: &[Port]) -> Result<String, Unsettled> {
        // A symbolic link may have come to point at a neighbour, which is then judged like any port.
        let left = self
            .stayed
            .extract_if(.., |port| !listed.contains(port) || port.path == path);
        self.away.extend(left.map(Claim::from));
        let mut free = listed.to_vec();
        free.retain(|port| !self.stayed.contains(port));

        let own = Claim {
            path: path.to_owned(),
            adapter: self.adapter.clone(),
        };
        let settled = settle(&own, &self.away, &free);
        free.retain(|port| port.adapter.is_some() && port.adapter == self.adapter);
        let is_twin_away = holders(&self.away, self.adapter.as_ref()).next().is_some();
        if is_twin_away && !free.is_empty() {
            // Twins that were out together may be back under each other's names.
            return Err(Unsettled::Unsure {
                path: own.path,
                candidates: free,
            });
        }
        // With no serial number it is still ours, if nobody else can have come back.
        let all_are_known = self.away.iter().all(|claim| claim.adapter.is_some());
        match (settled, &free[..]) {
            (Err(Unsettled::Unsure { .. }), [only]) if all_are_known => Ok(only.path.clone()),
            (settled, _) => settled,
        }
    }
}

#[cfg(test)]
mod tests;
