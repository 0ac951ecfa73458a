//! Bytes that a user types.

use super::*;

impl Rig {
    fn type_in(&mut self, typed: &str) -> Result<String, RawError> {
        let raw = Raw::parse(typed, &self.chain.model)?;
        self.run(async move |bus| raw.send(&bus).await)
    }
}

#[test]
fn hex_in_each_spelling_goes_out_once_and_its_reply_is_decoded() {
    for typed in [
        "F4 89 01 FC 3C",
        "0xF4,0x89,0x01,0xFC,0x3C",
        r"\xF4\x89\x01\xFC\x3C",
        "f48901fc3c",
    ] {
        let mut rig = Rig::new("multivision", "1", &[]);
        assert!(rig.type_in(typed).unwrap().contains("33 °C"));
        assert_eq!(rig.wire(), [b"\xF4\x89\x01\xFC\x3C"]);
    }
}

#[test]
fn the_inside_of_an_ascii_frame_is_framed_and_a_refusal_is_a_failure() {
    let mut rig = Rig::new("sirius", "1", &[]);
    assert!(rig.type_in(" 001volw0250 ").is_ok());
    assert!(rig.type_in("001XYZW0000").is_err());
    assert_eq!(rig.wire(), [b"\x0F001VOLW0250\x0D", b"\x0F001XYZW0000\x0D"]);
    assert_eq!(rig.holds(1, "volume"), "25");
}

#[test]
fn the_network_prefix_is_sent_once_whether_or_not_it_was_typed() {
    for typed in ["F4 89 01 FC 3C", "44 43 4F 4D F4 89 01 FC 3C"] {
        let mut rig = Rig::behind("tcp://localhost", "multivision", "1");
        rig.type_in(typed).unwrap();
        assert_eq!(rig.wire(), [b"DCOM\xF4\x89\x01\xFC\x3C"]);
    }
}

#[test]
fn an_unanswered_frame_is_not_tried_again() {
    for (name, typed) in [
        ("multivision", "F5 88 09 FE 05 32"),
        ("sirius", "009VOLW0500"),
    ] {
        let mut rig = Rig::new(name, "1", &[]);
        assert_eq!(rig.type_in(typed), Err(RawError::NoReply));
        assert_eq!(rig.sent.len(), 1);
    }
}

#[test]
fn the_replies_to_loose_bytes_are_not_the_next_answers() {
    for typed in ["F4 89 01 FE FE F4 89 02 FE 01", "F4 89 01", "00", "F1 07"] {
        let mut rig = Rig::new("multivision", "1-2", &["slow=300"]);
        assert!(rig.type_in(typed).unwrap().starts_with("Sent"));
        assert_eq!(rig.wire(), [crate::protocol::hex::parse(typed).unwrap()]);
        rig.assert_all_is_right(typed);
    }
}

#[test]
fn what_cannot_be_sent_is_refused_and_what_is_risky_warns() {
    let binary = model("multivision");
    let ascii = model("panoramic");
    for typed in ["", "F5 8G", "F58", &"00".repeat(257), "001VOLW0500"] {
        assert!(Raw::parse(typed, &binary).is_err(), "{typed}");
    }
    for typed in ["001PWRR0000", "00 0F 30 30 31 50 57 52 52 30 30 30 30 0D"] {
        assert_eq!(Raw::parse(typed, &ascii), Err(RawError::PowerRead));
    }
    let warns = |typed, model: &Model| Raw::parse(typed, model).unwrap().warning(model).is_some();
    assert!(warns("F5 88 01 FE 2A 07", &binary) && warns("F5 88 01 FE 48 8C", &binary));
    assert!(warns("FFFSIDW0070", &ascii) && warns("001RSTW0000", &ascii));
    assert!(!warns("F5 88 01 FE 05 32", &binary) && !warns("001VOLW0500", &ascii));
}

#[test]
fn any_typed_bytes_end_and_leave_the_line_free() {
    let mut random = fastrand::Rng::with_seed(7);
    for name in MODELS {
        let mut rig = Rig::new(name, "1-2", &["wildcard-replies"]);
        let model = model(name);
        for _ in 0..1000 {
            let setting = &model.settings[random.usize(..model.settings.len())];
            let value = Display::new(&model, id(1)).value(&setting.name).unwrap();
            let mut frames = [
                setting.read_frames(id(1)),
                setting.write_frames(id(1).into(), &value),
            ]
            .concat();
            frames.push(model.write_id_frame(id(2).into(), id(2)));
            let mut bytes = frames[random.usize(..frames.len())].bytes();
            let at = random.usize(..bytes.len());
            bytes[at] = random.u8(..);
            let _ = rig.type_in(&crate::protocol::hex::format(&bytes));
            rig.pass(secs(2));
            assert!(rig.is_idle(), "{bytes:02X?}");
        }
        // Putting the log into words must not panic either.
        let meanings = rig.told(|news| {
            if let News::Traffic(entry) = news {
                Some(entry.meaning())
            } else {
                None
            }
        });
        assert!(meanings.iter().all(|meaning| !meaning.is_empty()));
    }
}
