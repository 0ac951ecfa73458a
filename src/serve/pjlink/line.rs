//! The lines that a `PJLink` controller sends, from any bytes in any pieces.

const DIGEST: usize = 32;
/// The digest, `%1`, four letters, a space, and at most 128 bytes of parameter.
const LONGEST: usize = DIGEST + 7 + 128;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Command {
    /// What proves the password, as hex in lower case.
    pub(super) digest: Option<Vec<u8>>,
    pub(super) class: char,
    /// Four capitals or digits.
    pub(super) name: String,
    pub(super) parameter: Vec<u8>,
}

/// The peer speaks something else, such as HTTP. What follows must not be obeyed either, since a
/// web page can put commands in the body of a form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct NotPjlink;

#[derive(Default)]
pub(super) struct Decoder {
    line: Vec<u8>,
}

impl Decoder {
    /// Gives a command if this byte ends one.
    pub(super) fn push(&mut self, byte: u8) -> Result<Option<Command>, NotPjlink> {
        match byte {
            // The specification ends a line with CR. Terminals add LF or NUL, or send LF alone.
            b'\r' | b'\n' | 0 if self.line.is_empty() => Ok(None),
            b'\r' | b'\n' => parse(&std::mem::take(&mut self.line)).map(Some),
            _ if self.line.len() == LONGEST => Err(NotPjlink),
            _ => {
                self.line.push(byte);
                Ok(None)
            }
        }
    }
}

fn parse(line: &[u8]) -> Result<Command, NotPjlink> {
    let (digest, rest) = match line.split_at_checked(DIGEST) {
        Some((digest, rest)) if digest.iter().all(u8::is_ascii_hexdigit) => (Some(digest), rest),
        _ => (None, line),
    };
    let [b'%', class @ b'1'..=b'9', rest @ ..] = rest else {
        return Err(NotPjlink);
    };
    let (name, rest) = rest.split_at_checked(4).ok_or(NotPjlink)?;
    let parameter = match rest {
        [] => rest,
        [b' ', parameter @ ..] => parameter,
        _ => return Err(NotPjlink),
    };
    if !name.iter().all(u8::is_ascii_alphanumeric) {
        return Err(NotPjlink);
    }
    Ok(Command {
        digest: digest.map(<[u8]>::to_ascii_lowercase),
        class: char::from(*class),
        name: String::from_utf8_lossy(name).to_ascii_uppercase(),
        parameter: parameter.to_vec(),
    })
}
