//! What a person can get wrong about a model: a name, a value or a rate.

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Error {
    #[error(
        "There is no model \"{typed}\". Choose one of {}, or add its file to the models folder.",
        .known.join(", ")
    )]
    NoModel { typed: String, known: Vec<String> },
    /// It has no settings, keys or actions at all.
    #[error("{model} has no {noun}s.")]
    HasNone { model: String, noun: &'static str },
    #[error("{model} has no {noun} \"{typed}\". Its {noun}s are: {}.", .known.join(", "))]
    NoSuch {
        model: String,
        noun: &'static str,
        typed: String,
        known: Vec<String>,
    },
    #[error("\"{typed}\" is not a value of {setting}. It takes {allowed}.")]
    BadValue {
        typed: String,
        setting: String,
        allowed: String,
    },
    #[error("A baud rate of {0} is outside 300-921600. These displays use 9600 or 19200.")]
    BadBaud(u32),
}
