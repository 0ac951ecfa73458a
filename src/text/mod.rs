//! Text files that people edit: reading them in any usual encoding, parsing RON with errors that
//! name a line, and replacing a file without ever leaving half of one.

mod access;
mod atomic;
mod bounded;
mod lasting;
mod locate;
mod pairs;
mod read;

use std::fmt;

use ron::extensions::Extensions;

pub(crate) use atomic::{Existing, SaveError, check_writable, stream_atomically, write_atomically};
pub(crate) use bounded::at_most;
pub(crate) use lasting::lasting;
pub(crate) use locate::{Flaw, version};
pub(crate) use pairs::Pairs;
pub(crate) use read::{ReadError, read};

/// Our formats nest about eight deep; ron counts some levels twice.
const DEEPEST: usize = 32;

/// Why a text was refused, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Complaint {
    pub(crate) line: Option<usize>,
    pub(crate) cause: String,
}

impl std::error::Error for Complaint {}

impl From<ReadError> for Complaint {
    fn from(error: ReadError) -> Self {
        Self {
            line: error.line(),
            cause: error.to_string(),
        }
    }
}

impl fmt::Display for Complaint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line}: {}", self.cause),
            None => f.write_str(&self.cause),
        }
    }
}

fn options() -> ron::Options {
    ron::Options::default()
        .with_default_extension(Extensions::IMPLICIT_SOME)
        .with_recursion_limit(DEEPEST)
}

pub(crate) fn parse<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, Complaint> {
    options().from_str(text).map_err(|error| {
        let cause = match error.code {
            ron::Error::ExceededRecursionLimit => format!("Brackets nest more than {DEEPEST} deep"),
            // The message quotes the file, which may hold a name of any length.
            code => code.to_string().chars().take(400).collect(),
        };
        let start = error.span.start;
        let end = error.span.end;
        let found = text
            .lines()
            .nth(end.line.saturating_sub(1))
            .and_then(|line| line.chars().nth(end.col.saturating_sub(1)));
        // Web pages and word processors put these in, and they look just like the right ones.
        let cure = match found {
            Some('\u{A0}' | '\u{202F}' | '\u{3000}') => {
                "There is a special space here. Type a plain one."
            }
            Some('“' | '”' | '„') => "There is a curly quote here. Type a straight one.",
            _ => "Correct it in a text editor, or use an earlier copy.",
        };
        Complaint {
            line: Some(end.line.max(start.line)),
            cause: format!("{cause} (column {}). {cure}", end.col),
        }
    })
}

/// RON with a field a line and LF on every system, so that files compare well.
pub(crate) fn print(value: &impl serde::Serialize) -> std::io::Result<String> {
    let style = ron::ser::PrettyConfig::new().new_line("\n");
    options()
        .to_string_pretty(value, style)
        .map(|text| text + "\n")
        .map_err(std::io::Error::other)
}

/// FNV-1a. Unlike the standard library's hash it is the same in every release, so it may be stored.
pub(crate) fn fnv(text: &str) -> u64 {
    let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, mix)
}

/// `1 display`, `3 displays`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `display 3` for `Display 3`.
pub(crate) fn mid_sentence(who: &str) -> String {
    who.replacen('D', "d", 1)
}
