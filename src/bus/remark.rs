//! What the bus has noticed about a link that the user should know, and that in words.

use std::time::Duration;

use crate::link::Heard;
use crate::protocol::Family;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Remark {
    /// Replies come that none of our questions explains.
    SurplusReplies(Family),
    /// Something other than a display has spoken.
    Stranger(Heard),
    /// A display takes `delay` to answer, so the link's time-out has been raised to `timeout`.
    Slow { delay: Duration, timeout: Duration },
}

impl Remark {
    /// `link` is the link's name.
    pub(crate) fn explain(&self, link: &str) -> String {
        match self {
            Self::SurplusReplies(family) => {
                let cure = match family {
                    Family::Binary => {
                        "From now on a value counts only when two reads agree, which is slower. Stop the other controller, or scan to find the shared ID."
                    }
                    Family::Ascii => "They are ignored, but the two may disturb each other.",
                };
                format!(
                    "Surplus replies arrive on {link}: a second controller may be using it, or two displays share an ID. {cure}"
                )
            }
            Self::Stranger(heard) => format!("{link}: {heard}"),
            Self::Slow { delay, timeout } => format!(
                "Displays on {link} are slow: one took {} ms to answer, so the time-out is now {} ms.",
                delay.as_millis(),
                timeout.as_millis()
            ),
        }
    }
}
