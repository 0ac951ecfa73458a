//! An ASCII reply names its display and its command, and only one that fits the question gets here.
//! So it is believed on sight, whatever else the line has carried and whoever else is asking.

use super::{Case, Listen, Ruling, TWIN_QUIET};
use crate::bus::attempt::Reply;

pub(super) fn listen(case: &Case) -> Listen {
    if case.policy.is_probe() {
        Listen::ForSilence(TWIN_QUIET)
    } else {
        Listen::Done
    }
}

pub(super) fn rule(reply: Reply) -> Ruling {
    Ruling::Trust {
        reply,
        certain: true,
    }
}
