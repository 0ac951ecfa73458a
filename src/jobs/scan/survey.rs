//! What a scan has found, and what the user should know of it.

use std::collections::BTreeSet;

use crate::bus::Halt;
use crate::protocol::{SetId, describe_ids};

/// What answers to ID 0, which is probed only when no other ID does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Unnumbered {
    #[default]
    None,
    One,
    Several,
}

/// Why the line kept a scan from making sure of what it heard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Disturbance {
    Noise,
    SecondController,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Survey {
    pub(crate) found: BTreeSet<SetId>,
    /// IDs whose probe drew doubled or colliding replies.
    pub(crate) shared: BTreeSet<SetId>,
    /// The found IDs that answered their probe with a refusal.
    pub(crate) refusing: BTreeSet<SetId>,
    pub(crate) unnumbered: Unnumbered,
    pub(crate) disturbance: Option<Disturbance>,
    /// Why it ended early.
    pub(crate) halt: Option<Halt>,
}

impl Survey {
    /// A display of the right model answers its probe. One in standby may not, but hardly all.
    pub(crate) fn model_looks_wrong(&self) -> bool {
        !self.found.is_empty() && self.refusing == self.found
    }

    /// What casts doubt on the number of displays.
    pub(crate) fn doubt(&self) -> Option<String> {
        if let Some(Halt::LinkDown(reason)) = &self.halt {
            return Some(reason.clone());
        }
        if !self.shared.is_empty() {
            let ids = describe_ids(&self.shared.iter().copied().collect::<Vec<_>>());
            return Some(format!(
                "Doubled or colliding replies came for ID {ids}, so two displays may share it. Give each its own ID, one display on the cable at a time."
            ));
        }
        let text = match (self.disturbance, self.unnumbered) {
            (Some(Disturbance::Noise), _) => {
                "Data arrived but was not understood. Check the baud rate and the model."
            }
            (Some(Disturbance::SecondController), _) => {
                "A second controller keeps the line busy, so displays may have been missed. Stop it, and scan again."
            }
            (None, Unnumbered::Several) => {
                "Several displays answer only to ID 0. Give each its own ID, one display on the cable at a time."
            }
            (None, Unnumbered::One | Unnumbered::None) => return None,
        };
        Some(text.into())
    }

    /// What the user should know beyond the list of displays.
    pub(crate) fn warning(&self) -> Option<String> {
        if let Some(doubt) = self.doubt() {
            return Some(doubt);
        }
        if self.unnumbered == Unnumbered::One {
            return Some(
                "A display answers only to ID 0, so it needs an ID. Assign it one.".into(),
            );
        }
        self.model_looks_wrong().then(|| {
            "Every display refused the probe, so the model looks wrong. Detect the model.".into()
        })
    }
}
