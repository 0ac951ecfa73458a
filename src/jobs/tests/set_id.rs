//! Reading and writing the ID of the one display on a cable.

use super::*;

impl Rig {
    fn assign(&mut self, new: u8) -> Result<String, SetIdError> {
        let done = self.run(async move |bus| write_id(&bus, id(new), &|_| ()).await)?;
        Ok(lines(&[done.report]).concat())
    }

    fn ask_id(&mut self) -> Result<Option<SetId>, SetIdError> {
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
                    .to_string()
                    .contains("Several displays answer (IDs 42, 99)"),
                "{name} {fault}"
            );
            assert!(rig.chain.displays.iter().all(|display| display.writes == 0));
        }
        assert!(
            Rig::new(name, "42,99", &[])
                .ask_id()
                .unwrap_err()
                .to_string()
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
                rig.assign(7).unwrap_err().to_string().contains("may share"),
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
fn no_lost_request_or_reply_lets_two_displays_take_one_id() {
    for name in FAMILIES {
        for (kind, request) in (1..=110).flat_map(|at| [("lose-request", at), ("lose-reply", at)]) {
            let mut rig = Rig::new(name, "1,42", &[&format!("{kind}@{request}")]);
            let _ = rig.assign(7);
            let [first, second] = [0, 1].map(|place| rig.chain.displays[place].id);
            assert_ne!(first, second, "{name} {kind}@{request}");
        }
    }
}

#[test]
fn two_replies_to_the_id_read_refuse_the_write_whatever_the_scan_says() {
    // The second display answers the read, and none of the scan's probes.
    let mut rig = Rig::new("sirius", "1,50", &["lacks-read=input@50", "slow=300@50"]);
    assert_eq!(rig.assign(7), Err(SetIdError::SecondReply));
    assert_eq!(rig.times_sent(b"\x0FFFFSIDW0070\x0D"), 0);
    assert!(rig.ask_id().is_err());
}

#[test]
fn slow_displays_are_never_all_given_the_id_through_the_wildcard() {
    for (name, delay) in (20..500)
        .step_by(11)
        .flat_map(|it| FAMILIES.map(|name| (name, it)))
    {
        let mut rig = Rig::new(name, "2-3", &[&format!("slow={delay}")]);
        let error = rig.assign(7).unwrap_err();
        assert_eq!(error, SetIdError::Several(ids("2-3")), "{name} {delay}");
        assert!(rig.chain.displays.iter().all(|display| display.writes == 0));
    }
}

#[test]
fn a_slower_twin_refuses_the_write() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1", &[]);
        let mut twin = rig.display(1).clone();
        twin.ailments.slow = ms(333);
        rig.chain.displays.push(twin);
        assert!(rig.assign(7).is_err(), "{name}");
        assert!(rig.chain.displays.iter().all(|display| display.writes == 0));
    }
}

#[test]
fn twins_that_held_different_values_can_be_parted_and_given_ids() {
    for name in FAMILIES {
        for slow in [0, 40, 333] {
            let mut rig = Rig::new(name, "1", &[]);
            let mut twin = rig.display(1).clone();
            twin.ailments.slow = ms(slow);
            rig.preset(1, "dimming", "71");
            rig.chain.displays.push(twin);
            rig.read("1", &["dimming", "power", "dimming"]);
            assert!(rig.assign(7).is_err(), "{name} {slow}");

            rig.chain.displays.pop();
            let assigned = rig.assign(7).map_err(|error| error.to_string());
            assert_eq!(
                assigned.as_deref(),
                Ok("7 set-id 7 verified"),
                "{name} {slow}"
            );
        }
    }
}

#[test]
fn a_doubled_reply_after_the_write_is_a_failure() {
    for name in FAMILIES {
        let mut clean = Rig::new(name, "42", &[]);
        clean.assign(7).unwrap();
        for request in [clean.sent.len() - 1, clean.sent.len()] {
            let mut rig = Rig::new(name, "42", &[&format!("double@{request}")]);
            let error = rig.assign(7).unwrap_err();
            assert_eq!(error, SetIdError::TakenBySeveral(id(7)));
        }
    }
}

#[test]
fn one_display_with_id_0_takes_an_id_and_two_do_not() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "1", &["id-zero"]);
        assert_eq!(rig.assign(7).unwrap(), "7 set-id 7 verified");
        for zero in ["id-zero", "id-zero@2"] {
            let mut rig = Rig::new(name, "1-2", &[zero]);
            let _ = rig.assign(7);
            let took_it = |display: &&Display| display.id == id(7);
            assert!(rig.chain.displays.iter().filter(took_it).count() < 2);
        }
    }
}

#[test]
fn an_ascii_chain_that_only_listens_is_written_nothing() {
    let mut rig = Rig::new("sirius", "1-3", &["lose-reply"]);
    assert_eq!(rig.assign(7), Err(SetIdError::Nobody));
    assert_eq!(rig.id_writes(), 0);
}

#[test]
fn assigning_takes_one_scan() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, "42", &[]);
        rig.assign(7).unwrap();
        let far = rig.either(b"\xF4\x89\x50\xFE\xFE", b"\x0F080MISR0000\x0D");
        assert_eq!(rig.times_sent(far), 1);
        assert!(rig.elapsed() < secs(15), "{:?}", rig.elapsed());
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
                .to_string()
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

#[test]
fn a_display_that_ignores_the_power_read_is_numbered_by_its_own_id() {
    let mut rig = Rig::new("multivision", "42", &["lacks-read=power"]);
    assert_eq!(rig.assign(7).unwrap(), "7 set-id 7 verified");
    assert_eq!(rig.id_writes(), 1);
    let mut rig = Rig::new("multivision", "1-3", &["lacks-read=power"]);
    assert_eq!(rig.assign(7), Err(SetIdError::Several(ids("1-3"))));
}
