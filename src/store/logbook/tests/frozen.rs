//! The store's second version, as a release wrote it.

use super::*;
use crate::store::access::AccessRole;

fn memory() -> Memory {
    let (wall, link, setting) = (|| "Lobby".into(), || "COM3".into(), || "input".into());
    let instructions = [
        Instruction::FirstCharge,
        Instruction::Recall {
            wall: wall(),
            name: "Morning".into(),
        },
        Instruction::Level {
            wall: wall(),
            percent: 40,
        },
        Instruction::Set {
            wall: wall(),
            setting: setting(),
            value: "hdmi".into(),
        },
        Instruction::Override {
            link: link(),
            id: Some(2),
            setting: setting(),
            value: "dvi".into(),
        },
        Instruction::Touch {
            link: link(),
            id: None,
        },
        Instruction::Hold {
            wall: wall(),
            until: at(DAY),
        },
        Instruction::Resume { wall: wall() },
    ];
    Memory {
        given: (0..)
            .zip(instructions)
            .map(|(second, it)| given(second, it))
            .collect(),
        incidents: vec![(IncidentId(2), entry(EntryKind::Hot, 20, None, "2"), true)],
        notes: ChargeNotes {
            followed: [(wall(), at(1))].into(),
            hot: displays(1).into_iter().collect(),
            away: displays(2).into_iter().collect(),
            mends: [(wall(), vec![at(2)])].into(),
            carriers: [(wall(), "Shop".into())].into(),
            lost: [link()].into(),
            ..ChargeNotes::default()
        },
    }
}

#[test]
fn the_second_version_of_the_store_opens_whole() {
    let folder = tempfile::tempdir().unwrap();
    let sample = include_bytes!("../../../../tests/samples/store-v2.sqlite");
    std::fs::write(folder.path().join(FILE), sample).unwrap();
    let logbook = open(folder.path());
    assert_eq!(logbook.recollect(), Some(memory()));
    let past = logbook.past(at(0), at(100)).unwrap();
    assert_eq!(
        (past.entries[0].kind, past.entries[0].end),
        (EntryKind::Unwatched, Some(at(100)))
    );
    assert_eq!(texts(&logbook, 0)[1..], ["Morning", "1", "2"]);
    let tally = logbook
        .periods(at(0), Duration::ZERO, &displays(2))
        .unwrap()[0]
        .tallies[1]
        .unwrap();
    assert_eq!(
        (tally.highest_celsius(), tally.time_on()),
        (Some(20.0), Duration::from_mins(10))
    );
    assert_eq!(
        logbook.setting("heartbeat").unwrap(),
        "https://monitor.example/ping"
    );
    let device = logbook.devices().unwrap().remove(0);
    assert_eq!(
        (device.name.as_str(), device.role, device.token),
        ("Desk", AccessRole::View, [7; 32])
    );

    logbook.write(vec![incident(2, 20, Some(200))]);
    logbook.flush();
    let address = logbook.alert_addresses().unwrap().remove(0);
    assert_eq!(
        (address.url.as_str(), address.waiting),
        ("https://chat.example/hook", 4)
    );
    let first = logbook.next_alert(address.id, 0).unwrap().unwrap();
    assert_eq!(first.entry, entry(EntryKind::Hot, 10, None, "1"));
}
