use super::line::{Command, Decoder, NotPjlink};
use super::projector::{Meaning, Projector};
use super::{digest, scene_inputs};
use crate::serve::tests::museum_snapshot;
use crate::site::record::{EntryKind, HistoryEntry};
use crate::site::{Ask, PowerPhase, Snapshot};

/// The commands up to the first line that is none, and whether there was such a line.
fn decode(bytes: &[u8]) -> (Vec<Command>, bool) {
    let mut decoder = Decoder::default();
    let mut commands = Vec::new();
    for byte in bytes {
        match decoder.push(*byte) {
            Ok(command) => commands.extend(command),
            Err(NotPjlink) => return (commands, true),
        }
    }
    (commands, false)
}

fn meaning(site: &Snapshot, wall: Option<&str>, line: &str) -> Meaning {
    let (commands, _) = decode(format!("{line}\r").as_bytes());
    Projector::of(site, wall).meaning(&commands[0])
}

#[test]
fn the_digest_is_that_of_the_specifications_example() {
    let expected = "5d8409bc1c3fa39749434aa3a5c38682";
    assert_eq!(digest("498e4a67", "JBMIAProjectorLink"), expected);
}

#[test]
fn lines_are_taken_as_controllers_and_terminals_send_them_and_http_is_not() {
    let (commands, is_refused) =
        decode(b"5D8409BC1C3FA39749434AA3A5C38682%1powr 1\r\n%1INPT ?\r\0%2SNUM ?\n%1CL");
    let names: Vec<_> = commands.iter().map(|it| it.name.as_str()).collect();
    assert_eq!((names, is_refused), (vec!["POWR", "INPT", "SNUM"], false));
    let digest = commands[0].digest.as_deref();
    assert_eq!(digest, Some(&b"5d8409bc1c3fa39749434aa3a5c38682"[..]));
    for other in [
        &b"POST / HTTP/1.1\r\n\r\n%1POWR 0\r"[..],
        b"%1POWR=OK\r",
        b"%1PO\r",
        &[b'%'; 200],
    ] {
        assert_eq!(decode(other), (Vec::new(), true));
    }
}

#[test]
fn each_command_has_its_answer() {
    let mut site = museum_snapshot();
    site.name = "é".repeat(40);
    site.walls[0].phase = PowerPhase::WarmingUp;
    site.walls[0].scene = Some("Closed".into());
    site.walls[1].phase = PowerPhase::Off;
    site.walls[1].scene = None;
    let incident = |kind| HistoryEntry {
        start: jiff::Timestamp::UNIX_EPOCH,
        end: None,
        wall: None,
        kind,
        displays: Vec::new(),
        text: String::new(),
    };
    site.walls[0].incidents = vec![incident(EntryKind::Hot), incident(EntryKind::Differs)];
    site.walls[1].incidents = vec![incident(EntryKind::Silent)];
    for (wall, line, answer) in [
        (None, "%1POWR ?", "3"),
        (Some("sign"), "%1POWR ?", "0"),
        (None, "%1POWR 2", "ERR2"),
        (None, "%1INST ?", "31 32 33"),
        (Some("Sign"), "%1INST ?", "31 32"),
        (Some("Lobby"), "%1INPT ?", "32"),
        (None, "%1INPT ?", "ERR3"),
        (None, "%1INPT 34", "ERR2"),
        (None, "%1ERST ?", "002002"),
        (Some("Lobby"), "%1ERST ?", "002001"),
        (None, "%1AVMT ?", "30"),
        (None, "%1AVMT 31", "ERR2"),
        (None, "%1LAMP ?", "ERR1"),
        (None, "%1CLSS ?", "1"),
        (None, "%2POWR ?", "ERR1"),
        (None, "%1NAME ?", &"é".repeat(32)),
        (Some("lobby"), "%1NAME ?", "Lobby"),
        (Some("Gone"), "%1POWR 1", "ERR4"),
    ] {
        assert_eq!(meaning(&site, wall, line), answer.into(), "{wall:?} {line}");
    }
    let recall = |wall: &str, scene: &str| (wall.to_owned(), Ask::Scene(scene.into()));
    assert_eq!(
        meaning(&site, None, "%1INPT 32"),
        Meaning::Orders(vec![recall("Lobby", "Closed"), recall("Sign", "Closed")])
    );
    assert_eq!(
        meaning(&site, None, "%1INPT 33"),
        Meaning::Orders(vec![recall("Sign", "Event")])
    );
}

#[test]
fn the_tenth_scene_is_input_51_and_the_nineteenth_has_none() {
    let names: Vec<_> = (1..=19).map(|it| it.to_string()).collect();
    let inputs = scene_inputs(names.iter().map(String::as_str));
    assert_eq!(inputs[8..10], [(39, "9"), (51, "10")]);
    assert_eq!(inputs.last(), Some(&(59, "18")));
}

#[test]
fn no_bytes_give_a_malformed_answer_or_an_order_that_they_do_not_spell() {
    const PIECES: &str = "%1POWR 1\r|%1INPT 31\r|%1AVMT 21\r|%1NAME ?\r|%1ERST ?\r|%2INST ?\r|\
        0123456789abcdef0123456789abcdef|%1|POWR|\r|\n| |?|GET / HTTP/1.1\r\n";
    let pieces: Vec<_> = PIECES.split('|').collect();
    let site = museum_snapshot();
    let mut random = fastrand::Rng::with_seed(4352);
    let mut orders = 0;
    for _ in 0..30_000 {
        let mut bytes = Vec::new();
        for _ in 0..random.usize(1..6) {
            bytes.extend(pieces[random.usize(..pieces.len())].bytes());
        }
        for _ in 0..random.usize(..3) {
            let at = random.usize(..bytes.len());
            match random.u8(..3) {
                0 => bytes[at] = random.u8(..),
                1 => bytes.insert(at, random.u8(..)),
                _ => drop(bytes.splice(at..at, vec![random.u8(..); random.usize(..200)])),
            }
        }
        let text = String::from_utf8_lossy(&bytes).to_uppercase();
        for command in decode(&bytes).0 {
            assert_eq!(command.name.len(), 4, "{bytes:?}");
            match Projector::of(&site, None).meaning(&command) {
                Meaning::Answer(answer) => {
                    assert!(answer.len() <= 128 && !answer.contains('\r'), "{bytes:?}");
                }
                Meaning::Orders(given) => {
                    let spelt = match &given[0].1 {
                        Ask::Power(true) => "%1POWR 1",
                        Ask::Power(false) => "%1POWR 0",
                        Ask::Scene(_) => "%1INPT 3",
                        _ => "%1AVMT ",
                    };
                    assert!(text.contains(spelt), "{bytes:?}");
                    orders += 1;
                }
            }
        }
    }
    assert!(orders > 1000);
}
