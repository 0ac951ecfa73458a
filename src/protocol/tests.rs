use super::binary::Frame as B;
use super::*;

fn decode(family: Family, chunks: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Vec<Frame> {
    let mut decoder = Decoder::new(family);
    let pieces = chunks
        .into_iter()
        .flat_map(|chunk| decoder.push(chunk.as_ref()));
    pieces
        .filter_map(|piece| {
            if let Piece::Frame { frame, .. } = piece {
                Some(frame)
            } else {
                None
            }
        })
        .collect()
}

fn table() -> Vec<(Family, &'static [u8], Frame)> {
    let one = Address::One(SetId::FIRST);
    let binary = |bytes: &'static [u8], frame| (Family::Binary, bytes, Frame::Binary(frame));
    let ascii = |bytes: &'static [u8], frame| (Family::Ascii, bytes, Frame::Ascii(frame));
    vec![
        binary(
            b"\xF5\x88\x01\xFE\x44\x02",
            B::Write {
                id: 1,
                command: 0x44,
                value: 2,
            },
        ),
        binary(
            b"\xF5\x88\x0C\xFE\x39\xF0",
            B::Write {
                id: 12,
                command: 0x39,
                value: 0xF0,
            },
        ),
        binary(
            b"\xF4\x89\x01\xFC\x3C",
            B::Read {
                id: 1,
                control: 0xFC,
                command: 0x3C,
            },
        ),
        binary(b"\xF4\x88\x01\xFD\x11", B::Key { id: 1, code: 0x11 }),
        binary(b"\xF0", B::Ack),
        binary(b"\xF1\xF5", B::Value(0xF5)),
        binary(b"\xF1D", B::Value(b'D')),
        ascii(
            b"\x0F001PWRWOFF0\x0D",
            ascii::Frame::new(one, *b"PWR", b'W', *b"OFF0"),
        ),
        ascii(b"\x0F001PWRERROR\x0D", ascii::Frame::refusal(one, *b"PWR")),
        ascii(
            b"\x0FFFFSIDR0000\x0D",
            ascii::Frame::new(Address::Sole, *b"SID", b'R', *b"0000"),
        ),
        ascii(
            b"\x0F001CTS#\x0D\x0F\x0D0\x0D",
            ascii::Frame::new(one, *b"CTS", b'#', [13, 15, 13, b'0']),
        ),
    ]
}

#[test]
fn frames_survive_whole_byte_by_byte_doubled_and_in_noise() {
    for (family, bytes, frame) in table() {
        assert_eq!(frame.bytes(), bytes);
        assert_eq!(decode(family, [bytes]), [frame]);
        assert_eq!(decode(family, bytes.chunks(1)), [frame]);
        assert_eq!(decode(family, [bytes.repeat(2)]), [frame, frame]);
        assert_eq!(
            decode(family, [b"\x00\xFF\xF2DC\x0F\x0D", bytes, b"\xFE\x0D"]),
            [frame]
        );
    }
}

#[test]
fn a_cut_off_ascii_frame_does_not_spoil_the_next() {
    for (family, bytes, frame) in table().into_iter().filter(|row| row.0 == Family::Ascii) {
        for cut in 1..13 {
            assert_eq!(
                decode(family, [&b"\x0F002VOS#050#\x0D"[..cut], bytes]),
                [frame],
                "cut at {cut}"
            );
        }
    }
}

#[test]
fn the_network_prefix_is_neither_noise_nor_lost() {
    let mut decoder = Decoder::new(Family::Binary);
    let pieces: Vec<_> = b"DCOM\xF1\x01"
        .chunks(1)
        .flat_map(|byte| decoder.push(byte))
        .collect();
    assert_eq!(
        pieces,
        [Piece::Frame {
            frame: Frame::Binary(B::Value(1)),
            prefixed: true
        }]
    );
    assert_eq!(
        Frame::Binary(B::Key { id: 1, code: 0x11 }).wire_bytes(true),
        b"DCOM\xF4\x88\x01\xFD\x11"
    );
}

#[test]
fn any_bytes_are_accounted_for_and_little_is_held() {
    let mut random = fastrand::Rng::with_seed(1);
    let likely = b"\xF0\xF1\xF4\xF5\x88\x0F\x0D001DCOMWR#";
    for family in [Family::Binary, Family::Ascii].repeat(500) {
        let mut byte = || {
            if random.bool() {
                random.u8(..)
            } else {
                likely[random.usize(..likely.len())]
            }
        };
        let input: Vec<u8> = (0..200).map(|_| byte()).collect();
        let mut decoder = Decoder::new(family);
        let mut output = Vec::new();
        for piece in input
            .chunks(random.usize(1..20))
            .flat_map(|chunk| decoder.push(chunk))
        {
            output.extend(match piece {
                Piece::Frame { frame, prefixed } => frame.wire_bytes(prefixed),
                Piece::Noise(bytes) => bytes,
            });
        }
        let held = decoder.abandon();
        assert!(held.len() < 13);
        assert_eq!([output, held].concat(), input);
    }
}

#[test]
fn hex_is_read_in_every_usual_spelling() {
    for text in [
        "F5 88",
        "0xF5,0x88",
        "\\xF5\\x88",
        "f588",
        "$F5,$88",
        "%F5%88",
        " 0xf5 0X88\n",
    ] {
        assert_eq!(hex::parse(text), Ok(vec![0xF5, 0x88]), "{text}");
    }
    for text in ["", "F58", "G1", "é"] {
        assert!(hex::parse(text).is_err(), "{text}");
    }
}

#[test]
fn id_lists_are_read_and_written() {
    let highest = SetId::new(99).unwrap();
    assert_eq!(
        describe_ids(&parse_ids("9, 1-4,3", highest).unwrap()),
        "1-4, 9"
    );
    for text in ["", "0", "100", "4-1", "1-", "x", "1-999999999999"] {
        assert!(parse_ids(text, highest).is_err(), "{text}");
    }
}
