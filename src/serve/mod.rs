//! What a site says over the network, on threads of its own.

pub(crate) mod alerts;
