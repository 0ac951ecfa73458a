//! What a client may cost. The manual states each of these.

use std::time::Duration;

/// With [`PJLINK_CONNECTIONS`], it stays under the 1,024 open files that most systems allow.
pub(super) const HTTP_CONNECTIONS: usize = 512;
pub(super) const PJLINK_CONNECTIONS: usize = 256;

pub(super) const HEADER_BYTES: usize = 16 * 1024;
pub(super) const BODY_BYTES: usize = 4096;

/// To send a request's headers, to send its body, to begin the next, or to take any of an answer.
pub(super) const HTTP_PATIENCE: Duration = Duration::from_secs(10);
/// From the specification.
pub(super) const PJLINK_PATIENCE: Duration = Duration::from_secs(30);

/// For each token, and for each address that speaks `PJLink`.
pub(super) const ORDERS_A_SECOND: u32 = 50;
pub(super) const ORDERS_AT_ONCE: u32 = 100;

/// For each address. A client that waits for each answer never runs out, since that comes late.
pub(super) const FAILURES_A_SECOND: u32 = 5;
pub(super) const FAILURES_AT_ONCE: u32 = 20;
pub(super) const FAILURE_DELAY: Duration = Duration::from_millis(250);
/// A password is chosen by a person, so a wrong one counts as this many failures.
pub(super) const WRONG_PASSWORD: u32 = 5;

/// How long the site's owner may take to accept or reject a request. A `PJLink` controller waits
/// 2 s for its answer.
pub(super) const OWNER_PATIENCE: Duration = Duration::from_millis(1900);
