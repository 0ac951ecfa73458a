//! What can be wrong with IDs and bytes as a person types them.

use super::SetId;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Error {
    #[error("\"{0}\" is not a list of IDs. Write one ID or ranges, as in 3 or 1-4,9.")]
    NotIds(String),
    #[error("ID {number} is out of range. This model's IDs are 1-{highest}.")]
    IdOutOfRange { number: u32, highest: SetId },
    #[error("The range {first}-{last} runs backwards. Write {last}-{first}.")]
    Backwards { first: SetId, last: SetId },
    #[error("\"{0}\" has an odd number of digits. Write two for each byte.")]
    OddDigits(String),
    #[error("\"{0}\" is not hex. Write bytes as in F5 88 01 FE 05 32.")]
    NotHex(String),
    #[error("Type the bytes to send, as in F4 89 01 FE FE.")]
    NoBytes,
}
