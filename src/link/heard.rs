//! Tells what kind of peer sent bytes that are no SICP, so that a message can name the true cause.

use std::fmt;

/// Telnet's "interpret as command", which a verb and an option follow.
const IAC: u8 = 0xFF;
const WILL: u8 = 0xFB;
const DO: u8 = 0xFD;
const DONT: u8 = 0xFE;
/// The telnet options that servers open with: binary, echo, suppress go-ahead, status, those about
/// the terminal, and serial port control.
const OPTIONS: [u8; 13] = [0, 1, 3, 5, 24, 31, 32, 33, 34, 35, 36, 39, 44];
const ESCAPE: u8 = 0x1B;

/// What a console asks of a person, in lower case.
const PROMPTS: [&str; 11] = [
    "login:",
    "login as",
    "username",
    "user name",
    "password",
    "main menu",
    "your choice",
    "your selection",
    "press enter",
    "press any key",
    "setup mode",
];
/// The most characters that a message quotes.
const LONGEST_QUOTE: usize = 120;

/// Something other than a display has spoken. Texts are one line of printable ASCII.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Heard {
    /// Telnet negotiation.
    Telnet,
    /// A login or menu prompt.
    Console(String),
    /// An error code, or one line again and again, as a console answers what it does not know.
    Retort(String),
    /// Any other words, such as a gateway's error.
    Text(String),
}

impl Heard {
    /// `None` for mere noise, and for SICP frames, whole or cut off.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let (negotiations, rest) = separate(bytes);
        let phrases: Vec<&str> = rest
            .split(|byte| !byte.is_ascii_graphic() && !matches!(byte, b' ' | b'\t'))
            .filter_map(|run| str::from_utf8(run).ok())
            .filter(|run| has_words(run))
            .collect();
        // A line at the wrong baud rate spells a word now and then, but not among so little else.
        let in_phrases: usize = phrases.iter().map(|phrase| phrase.len()).sum();
        let unprintable = rest
            .iter()
            .filter(|byte| !byte.is_ascii_graphic() && !b" \t\r\n\0".contains(byte))
            .count();
        let is_text = in_phrases > unprintable * 4;

        // A console echoes our frames, so its prompt counts among any other bytes.
        let asking = phrases.iter().rfind(|phrase| asks(phrase));
        let shell = phrases
            .last()
            .filter(|last| is_text && last.trim_end().ends_with(['>', '#', '$']));
        if let Some(prompt) = asking.or(shell) {
            return Some(Self::Console(quote(prompt)));
        }
        let is_telnet = match negotiations[..] {
            [] => false,
            // Noise is rich in FF, FE and 00, so one negotiation alone must be a likely opening.
            [[verb, option]] => matches!(verb, WILL | DO) && option != 0 && unprintable == 0,
            _ => negotiations.len() * 3 > unprintable,
        };
        if is_telnet {
            return Some(Self::Telnet);
        }
        if let Some(line) = retort(&rest) {
            return Some(Self::Retort(quote(line)));
        }
        is_text.then(|| Self::Text(quote(&phrases.join(" "))))
    }
}

/// The verb and option of each telnet negotiation, and the other bytes less a terminal's escapes.
fn separate(mut bytes: &[u8]) -> (Vec<[u8; 2]>, Vec<u8>) {
    let mut negotiations = Vec::new();
    let mut rest = Vec::new();
    loop {
        bytes = match bytes {
            [] => return (negotiations, rest),
            [IAC, verb @ WILL..=DONT, option, after @ ..] if OPTIONS.contains(option) => {
                negotiations.push([*verb, *option]);
                after
            }
            [ESCAPE, b'[', after @ ..] => {
                // Numbers, and then one letter that says what to do with them.
                let numbers = after
                    .iter()
                    .take_while(|byte| matches!(byte, b'0'..=b'?'))
                    .count();
                after.get(numbers + 1..).unwrap_or_default()
            }
            [byte, after @ ..] => {
                rest.push(*byte);
                after
            }
        };
    }
}

/// The last whole line of text, if it is a bare error code or the same as the one before.
fn retort(bytes: &[u8]) -> Option<&str> {
    let whole = &bytes[..bytes.iter().rposition(|byte| *byte == b'\n')?];
    let is_printable = |line: &&[u8]| line.iter().all(|byte| matches!(byte, b' '..=b'~'));
    // Our own frames may be echoed between the lines.
    let lines = whole
        .rsplit(|byte| b"\r\n".contains(byte))
        .filter(is_printable);
    let mut lines = lines
        .filter_map(|line| Some(str::from_utf8(line).ok()?.trim()))
        .filter(|line| !line.is_empty());
    let last = lines.next()?;
    // What is left of an ASCII reply that has lost its first bytes.
    if last.contains('#') || (last.ends_with("ERROR") && last != "ERROR" && !last.contains(' ')) {
        return None;
    }
    let is_code = last.to_ascii_lowercase().starts_with("err") && !has_words(last);
    (is_code || lines.next() == Some(last)).then_some(last)
}

/// Whether a run of printable characters is meant for people.
fn has_words(run: &str) -> bool {
    // The inside of an ASCII frame is capitals and digits with no space.
    let could_be_frame =
        !run.trim().contains(' ') && !run.contains(|letter: char| letter.is_ascii_lowercase());
    let is_word = |word: &str| {
        let vowels = word.matches(|c| "aeiouyAEIOUY".contains(c)).count();
        word.len() >= 4 && (1..word.len()).contains(&vowels)
    };
    !could_be_frame && run.split(|c: char| !c.is_ascii_alphabetic()).any(is_word)
}

fn asks(phrase: &str) -> bool {
    let phrase = phrase.to_ascii_lowercase();
    PROMPTS.iter().any(|prompt| phrase.contains(prompt))
}

fn quote(text: &str) -> String {
    let mut line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    if line.len() > LONGEST_QUOTE {
        line.truncate(LONGEST_QUOTE);
        line.push_str("...");
    }
    line
}

/// What was heard, the likely cause and the cure, in whole sentences.
impl fmt::Display for Heard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Telnet => f.write_str(
                "The far end sent a telnet greeting, so it is likely a gateway in telnet mode, \
                 which alters some bytes. Set its serial port to raw TCP mode.",
            ),
            Self::Console(prompt) => write!(
                f,
                "The far end prompted \"{prompt}\", so this is likely a gateway's console port. \
                 Use the TCP port of its serial line, which its settings name."
            ),
            Self::Retort(line) => write!(
                f,
                "The far end answers \"{line}\", as no display does, so it is likely a gateway's \
                 console or another device. On a gateway, use the TCP port of its serial line, \
                 which its settings name."
            ),
            Self::Text(text) => write!(
                f,
                "The far end said \"{text}\". That is no display's reply, and likely a gateway's \
                 own message. Check the TCP port and the gateway's settings, and that no other \
                 program is using it."
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Heard;

    #[test]
    fn telnet_negotiation_is_known_with_or_without_a_banner() {
        for bytes in [
            &b"\xFF\xFB\x03\xFF\xFB\x01\xFF\xFE\x01\xFF\xFD\x00"[..],
            b"\xFF\xFD\x18",
            b"\xFF\xFB\x01\xFF\xFB\x03\r\nSerial server port 1\r\n",
            b"\xFF\xFB\x01\xFF\xFB\x03\xFF",
        ] {
            assert_eq!(Heard::of(bytes), Some(Heard::Telnet), "{bytes:02X?}");
        }
    }

    #[test]
    fn a_prompt_is_a_console_even_behind_telnet_or_our_own_echo() {
        for (bytes, prompt) in [
            (&b"\r\nlogin: "[..], "login:"),
            (b"\xFF\xFB\x01\xFF\xFB\x03Box 12\r\nPassword:", "Password:"),
            (b"\xF4\x89\x01\xFE\x60\r\nUsername: ", "Username:"),
            (b"\x1B[2J\x1B[1;1HMain Menu\r\n(1) Network", "Main Menu"),
            (b"Welcome\r\ngateway> ", "gateway>"),
        ] {
            assert_eq!(Heard::of(bytes), Some(Heard::Console(prompt.into())));
        }
    }

    #[test]
    fn other_words_are_quoted_on_one_line_of_bounded_length() {
        for (bytes, text) in [
            (&b"Port already in use\r\n"[..], "Port already in use"),
            (b"PORT BUSY\0", "PORT BUSY"),
            (
                b"Device failure:\r\n\tnot found",
                "Device failure: not found",
            ),
        ] {
            assert_eq!(Heard::of(bytes), Some(Heard::Text(text.into())));
        }
        assert_eq!(
            Heard::of("busy ".repeat(1000).as_bytes()),
            Some(Heard::Text("busy ".repeat(24) + "..."))
        );
    }

    #[test]
    fn an_error_code_or_one_line_for_every_request_is_a_retort() {
        for (bytes, line) in [
            (&b"ERR 01\r\n"[..], "ERR 01"),
            (b"ERROR\n", "ERROR"),
            (b"?\r\n?\r\n", "?"),
            (b"Unknown command\r\nUnknown command\r\n", "Unknown command"),
            (b"\x0F001MISR0000\r\nE3\r\n\x0F001MISR0000\r\nE3\r\n", "E3"),
        ] {
            assert_eq!(Heard::of(bytes), Some(Heard::Retort(line.into())));
        }
    }

    #[test]
    fn noise_and_frames_are_nothing() {
        for bytes in [
            &b""[..],
            b"\r\n\0",
            b"\xF0\xF1\x46",
            b"DCOM\xF4\x89\x01\xFE\x60",
            b"\x0F001PWR#-ON0\r\n\x0F002BRTERROR\r",
            b"01BRTERROR\r",
            b"01BRTERROR\r\n01BRTERROR\r\n",
            b"1MIS#HD1#\r\n1MIS#HD1#\r\n",
            b"x\n",
            b"\xFF\xFE\x00",
            b"\x80\xFF\xFB\x01\xF8\x80",
            b"xxxx~ffff",
            b"\x80\x98fake\xE0\xF8",
            b"\x1B[",
        ] {
            assert_eq!(Heard::of(bytes), None, "{bytes:02X?}");
        }
    }

    #[test]
    fn each_message_has_what_was_heard_and_the_cure() {
        let say = |bytes: &[u8]| Heard::of(bytes).unwrap().to_string();
        assert!(say(b"\xFF\xFD\x18").contains("raw TCP mode"));
        assert!(say(b"login:").contains("\"login:\", so this is likely a gateway's console port"));
        assert!(say(b"Port already in use").contains("\"Port already in use\""));
    }
}
