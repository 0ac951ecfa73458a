//! Reads a text file of bounded size, however an editor has encoded it.

use std::fs::File;
use std::io::{self, Read as _};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Why a file gave no text. The caller names the file.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ReadError {
    #[error("There is no such file. Check its name and folder.")]
    Missing,
    #[error("You may not read it. Check its permissions.")]
    Denied,
    #[error("It cannot be read: {0}.")]
    Io(io::Error),
    #[error("It is a folder. Choose a file.")]
    Folder,
    #[error("It is larger than the limit of {most_mib} MiB. Check that it is the right file.")]
    TooLarge { most_mib: u64 },
    #[error("It starts as {encoding} text but is damaged. Use an earlier copy.")]
    Damaged { encoding: &'static str },
    #[error(
        "A character is not UTF-8, though others in the file are. Type it again, and save as UTF-8."
    )]
    StrayByte { line: usize },
    #[error("The text is not in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8 in a text editor.")]
    OtherCodePage { line: usize },
    #[error(
        "It is not text, or not in UTF-8, UTF-16 or Windows-1252. Check that it is the right file."
    )]
    NotText,
}

impl ReadError {
    pub(super) fn line(&self) -> Option<usize> {
        match self {
            Self::StrayByte { line } | Self::OtherCodePage { line } => Some(*line),
            _ => None,
        }
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::Missing,
            io::ErrorKind::PermissionDenied => Self::Denied,
            _ => Self::Io(error),
        }
    }
}

/// The text of `path`. A file of more than `most_mib` is refused before it is read.
pub(crate) fn read(path: &Path, most_mib: u64) -> Result<String, ReadError> {
    let most = most_mib << 20;
    let about = std::fs::metadata(path)?;
    if about.is_dir() {
        return Err(ReadError::Folder);
    }
    if about.len() > most {
        return Err(ReadError::TooLarge { most_mib });
    }
    // A pipe or a device has no length.
    let mut bytes = Vec::new();
    File::open(path)?.take(most + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > most {
        Err(ReadError::TooLarge { most_mib })
    } else {
        decode(&bytes)
    }
}

/// Reading such a file as Windows-1252 would garble each of its good accents.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let good: usize = bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count())
        .sum();
    good >= bytes
        .utf8_chunks()
        .filter(|chunk| !chunk.invalid().is_empty())
        .count()
}

/// The first line that makes no sense as Windows-1252. Western words have their accents among plain
/// letters; Cyrillic, Greek and East Asian code pages give long runs without any, or unassigned bytes.
fn line_in_another_code_page(bytes: &[u8]) -> Option<usize> {
    const NO_BREAK_SPACE: u8 = 0xA0;
    let is_foreign = |run: &[u8]| {
        run.chunk_by(u8::eq).count() >= 4
            || run
                .iter()
                .any(|byte| b"\x81\x8D\x8F\x90\x9D".contains(byte))
    };
    if bytes.contains(&0) {
        return None;
    }
    let mut lines = bytes.split(|byte| *byte == b'\n');
    let at = lines.position(|line| {
        line.split(|byte| byte.is_ascii() || *byte == NO_BREAK_SPACE)
            .any(is_foreign)
    });
    at.map(|at| at + 1)
}

fn decode(bytes: &[u8]) -> Result<String, ReadError> {
    // RON starts with an ASCII character, so a zero beside it shows UTF-16 that has no mark.
    let marked = Encoding::for_bom(bytes).or(match bytes {
        [1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    });
    let text = match (marked, std::str::from_utf8(bytes)) {
        (Some((encoding, mark)), _) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| ReadError::Damaged {
                encoding: encoding.name(),
            })?,
        (None, Ok(text)) => text.into(),
        (None, Err(error)) if is_mostly_utf8(bytes) && !bytes.contains(&0) => {
            let line = bytes[..error.valid_up_to()]
                .split(|byte| *byte == b'\n')
                .count();
            return Err(ReadError::StrayByte { line });
        }
        (None, Err(_)) => {
            // Saving would make the garbled names permanent.
            if let Some(line) = line_in_another_code_page(bytes) {
                return Err(ReadError::OtherCodePage { line });
            }
            WINDOWS_1252.decode_without_bom_handling(bytes).0
        }
    };
    if text.contains('\0') {
        return Err(ReadError::NotText);
    }
    // Old DOS tools end a file with Ctrl-Z.
    Ok(text
        .trim_end_matches('\x1A')
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}
