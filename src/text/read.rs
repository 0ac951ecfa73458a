//! Reads a text file of bounded size, however an editor has encoded it.

use std::fs::File;
use std::io::{self, Read as _};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text of `path`. A file of more than `most_mib` is refused before it is read.
pub(crate) fn read(path: &Path, most_mib: u64) -> Result<String, String> {
    let explain = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => "There is no such file. Check its name and folder.".to_owned(),
        io::ErrorKind::PermissionDenied => "You may not read it. Check its permissions.".to_owned(),
        _ => format!("It cannot be read: {error}."),
    };
    let too_large = || {
        format!("It is larger than the limit of {most_mib} MiB. Check that it is the right file.")
    };
    let most = most_mib << 20;
    let about = std::fs::metadata(path).map_err(explain)?;
    if about.is_dir() {
        return Err("It is a folder. Choose a file.".into());
    }
    if about.len() > most {
        return Err(too_large());
    }
    // A pipe or a device has no length.
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(most + 1).read_to_end(&mut bytes))
        .map_err(explain)?;
    if bytes.len() as u64 > most {
        Err(too_large())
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
    let mut lines = bytes.split(|byte| *byte == b'\n');
    let at = lines.position(|line| {
        line.split(|byte| byte.is_ascii() || *byte == NO_BREAK_SPACE)
            .any(is_foreign)
    });
    at.filter(|_| !bytes.contains(&0)).map(|at| at + 1)
}

fn decode(bytes: &[u8]) -> Result<String, String> {
    // RON starts with an ASCII character, so a zero beside it shows UTF-16 that has no mark.
    let marked = Encoding::for_bom(bytes).or(match bytes {
        [1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    });
    let text = match (marked, std::str::from_utf8(bytes)) {
        (Some((encoding, mark)), _) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or_else(|| {
                format!(
                    "It starts as {} text but is damaged. Use an earlier copy.",
                    encoding.name()
                )
            })?,
        (None, Ok(text)) => text.into(),
        (None, Err(error)) if is_mostly_utf8(bytes) && !bytes.contains(&0) => {
            let line = bytes[..error.valid_up_to()]
                .split(|byte| *byte == b'\n')
                .count();
            return Err(format!(
                "line {line}: A character is not UTF-8, though others in the file are. Type it again, and save as UTF-8."
            ));
        }
        (None, Err(_)) => {
            // Saving would make the garbled names permanent.
            if let Some(line) = line_in_another_code_page(bytes) {
                return Err(format!(
                    "line {line}: The text is not in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8 in a text editor."
                ));
            }
            WINDOWS_1252.decode_without_bom_handling(bytes).0
        }
    };
    if text.contains('\0') {
        return Err(
            "It is not text, or not in UTF-8, UTF-16 or Windows-1252. Check that it is the right file."
                .into(),
        );
    }
    // Old DOS tools end a file with Ctrl-Z.
    Ok(text
        .trim_end_matches('\x1A')
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}
