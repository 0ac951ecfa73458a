//! Reading and writing the ID of the one display on a cable.

use super::*;

impl Rig {
    fn assign(&mut self, new: u8) -> Result<String, String> {
        let report = self.run(async move |bus| write_id(&bus, id(new), &|_| ()).await)?;
        Ok(lines(&[report]).concat())
    }

    fn ask_id(&mut self) -> Result<Option<SetId>, String> {
        self.run(async |bus| read_id(&bus, &|_| ()).await)
    }

    fn id_writes(&self) -> usize {
        self.times_sent(self.either(b"\xF5\x88\x2A\xFE\x2A\x07", b"\x0FFFFSIDW0070\x0D"))
    }
}

#[test]
fn the_only_display_shows_its_id_and_takes_a_new_one() {
    for name in MODELS {
        let mut rig = Rig::new(name, "42", &[]);
        assert_eq!(rig.ask_id(), Ok(Some(id(42))));
        assert_eq!(rig.assign(7).unwrap(), "7 set-id 7 verified");
        assert_eq!((rig.id_writes(), rig.chain.displays[0].id), (1, id(7)));
    }
}

#[test]
fn nothing_is_written_when_several_displays_answer() {
    for name in MODELS {
        for fault in ["slow=0", "slow=200@99", "slow=900@99"] {
            let mut rig = Rig::new(name, "42,99", &[fault]);
            assert!(
                rig.assign(7)
                    .unwrap_err()
                    .contains("Several displays answer (IDs 42, 99)"),
                "{name} {fault}"
            );
            assert!(rig.chain.displays.iter().all(|display| display.writes == 0));
        }
        assert!(
            Rig::new(name, "42,99", &[])
                .ask_id()
                .unwrap_err()
                .contains("Several")
        );
    }
}

#[test]
fn nothing_is_written_when_two_displays_share_an_id_or_the_line_is_noisy() {
    for name in FAMILIES {
        for (slow, number) in [(0, 1), (0, 42), (200, 42)] {
            let mut rig = Rig::new(name, &number.to_string(), &[&format!("slow={slow}")]);
            let twin = rig.display(number).clone();
            rig.chain.displays.push(twin);
            assert!(
                rig.assign(7).unwrap_err().contains("may share it"),
                "{name} {slow} {number}"
            );
            assert!(rig.chain.displays.iter().all(|display| display.writes == 0));
        }
        let mut rig = Rig::new(name, "42", &["babble"]);
        assert!(rig.assign(7).is_err());
        assert_eq!(rig.chain.displays[0].writes, 0);
    }
}

#[test]
fn one_lost_probe_does_not_hide_a_second_display() {
    for name in FAMILIES {
        for fault in [
            "lose-request@1",
            "lose-request@42",
            "lose-reply@1",
            "lose-reply@42",
        ] {
            let mut rig = Rig::new(name, "1,42", &[fault]);
            assert!(
                rig.assign(7).unwrap_err().contains("Several"),
                "{name} {fault}"
            );
        }
    }
}

#[test]
fn a_stopped_scan_writes_nothing() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1", &[]);
        let job = rig.begin(Priority::Scan, async |bus, tell| {
            write_id(bus, id(7), tell).await
        });
        rig.pass(secs(1));
        rig.cancel(job.job);
        assert!(
            rig.wait_for(&job.result)
                .unwrap_err()
                .contains("Nothing was written")
        );
        assert_eq!(rig.display(1).writes, 0);
    }
}

#[test]
fn the_write_goes_out_once_and_the_probe_decides() {
    for name in FAMILIES {
        let mut clean = Rig::new(name, "42", &[]);
        clean.assign(7).unwrap();
        let write = clean.sent.len() - 1;
        for (fault, told) in [
            ("lose-reply", "7 set-id 7 verified"),
            ("lose-request", "42 set-id 42 mismatch"),
        ] {
            let mut rig = Rig::new(name, "42", &[&format!("{fault}@{write}")]);
            assert_eq!((rig.assign(7).unwrap(), rig.id_writes()), (told.into(), 1));
        }
    }
}

#[test]
fn the_wildcard_is_the_last_resort_for_a_display_that_answers_to_no_id() {
    let mut rig = Rig::new("multivision", "100", &[]);
    assert_eq!(rig.assign(7).unwrap(), "7 set-id 7 verified");
    assert_eq!(rig.times_sent(b"\xF5\x88\x00\xFE\x2A\x07"), 1);
}
