//! Bytes as text, in the spellings that people and control systems use.

use super::Error;

/// `F5 88 01`.
pub(crate) fn format(bytes: &[u8]) -> String {
    spell(bytes, "", " ")
}

/// Each byte in hex after `before`, with `between` between them.
pub(crate) fn spell(bytes: &[u8], before: &str, between: &str) -> String {
    bytes
        .iter()
        .map(|byte| format!("{before}{byte:02X}"))
        .collect::<Vec<_>>()
        .join(between)
}

/// Reads `F5 88`, `0xF5,0x88`, `\xF5\x88`, `$F5,$88`, `%F5%88` or `f588`.
pub(crate) fn parse(text: &str) -> Result<Vec<u8>, Error> {
    let plain = text
        .to_ascii_uppercase()
        .replace("0X", " ")
        .replace("\\X", " ");
    let mut bytes = Vec::new();
    for word in plain.split(|c: char| c.is_whitespace() || ",;:$%\"'".contains(c)) {
        let nibbles: Option<Vec<u8>> = word
            .chars()
            .map(|c| c.to_digit(16).map(|digit| digit as u8))
            .collect();
        match nibbles.as_deref() {
            Some([single]) => bytes.push(*single),
            Some(pairs) if pairs.len() % 2 == 0 => {
                bytes.extend(pairs.chunks(2).map(|pair| pair[0] * 16 + pair[1]));
            }
            Some(_) => return Err(Error::OddDigits(word.into())),
            None => return Err(Error::NotHex(word.into())),
        }
    }
    if bytes.is_empty() {
        Err(Error::NoBytes)
    } else {
        Ok(bytes)
    }
}
