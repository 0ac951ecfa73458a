//! What the watch asks a display, where that is not the usual.

use std::collections::HashMap;
use std::sync::Arc;

use crate::model::Setting;
use crate::project::DisplayKey;

#[derive(Clone, Debug)]
pub(crate) enum Concern {
    /// It should be off, so its silence is no surprise and its other values do not matter.
    PowerOnly,
    /// These settings, beside the usual ones.
    Also(Vec<Arc<Setting>>),
}

/// A display with no entry gets the usual reads.
pub(crate) type Concerns = HashMap<DisplayKey, Concern>;
