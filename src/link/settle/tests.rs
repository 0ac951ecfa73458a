//! Ports and claims are written `COM3=A`: `A` is a serial number, `-` an adapter with none, and a
//! bare `COM3` has no adapter.

use super::*;

fn ports(text: &str) -> Vec<Port> {
    let port = |word: &str| Port {
        path: word.split('=').next().unwrap().into(),
        name: String::new(),
        adapter: word.split_once('=').map(|(_, serial)| Adapter {
            vendor: 0x0403,
            product: 0x6001,
            serial: (serial != "-").then(|| format!("00{serial}")),
        }),
    };
    text.split_whitespace().map(port).collect()
}

fn claims(text: &str) -> Vec<Claim> {
    ports(text).into_iter().map(Claim::from).collect()
}

fn word(settled: Result<String, Unsettled>) -> String {
    match settled {
        Ok(path) => path,
        Err(Unsettled::Taken { .. }) => "taken".into(),
        Err(Unsettled::Named { .. }) => "named".into(),
        Err(Unsettled::Stranger(_)) => "stranger".into(),
        Err(Unsettled::Unsure { .. }) => "unsure".into(),
    }
}

/// What each of the saved links gets.
fn settled(saved: &str, plugged: &str) -> Vec<String> {
    let saved = claims(saved);
    let one = |at| {
        let mut rivals = saved.clone();
        let own = rivals.remove(at);
        word(settle(&own, &rivals, &ports(plugged)))
    };
    (0..saved.len()).map(one).collect()
}

/// What the link on COM3 gets in the end, as the list of ports goes through `lists`.
fn returns(rivals: &str, lists: &[&str]) -> String {
    let mut seat = Seat::new("COM3", &claims(rivals), &ports(lists[0]));
    let tries: Vec<_> = lists[1..]
        .iter()
        .map(|list| word(seat.find_again("COM3", &ports(list))))
        .collect();
    tries.last().unwrap().clone()
}

#[test]
fn the_second_links_adapter_under_the_first_ones_name_serves_the_second() {
    assert_eq!(settled("COM3=A COM4=B", "COM3=B"), ["taken", "COM3"]);
    assert_eq!(settled("COM3=A COM4=B", "COM3=B COM4=A"), ["COM4", "COM3"]);
}

#[test]
fn twins_are_trusted_only_while_all_are_under_their_saved_names() {
    for twin in ["A", "-"] {
        let with = |plugged: &str| {
            settled(
                &"COM3=X COM4=X".replace('X', twin),
                &plugged.replace('X', twin),
            )
        };
        assert_eq!(with("COM3=X COM4=X"), ["COM3", "COM4"]);
        for plugged in ["COM3=X", "COM4=X", "COM4=X COM5=X"] {
            assert_eq!(with(plugged), ["unsure", "unsure"], "{plugged}");
        }
    }
}

#[test]
fn a_link_with_no_saved_adapter_neither_takes_nor_loses_a_port() {
    assert_eq!(settled("COM3 COM4=B", "COM3=B"), ["taken", "named"]);
    assert_eq!(settled("COM3 COM4=B", "COM3=B COM4=B"), ["COM3", "COM4"]);
    assert_eq!(settled("COM3 COM4=B", "COM3=A"), ["COM3", "COM4"]);
}

#[test]
fn a_wholly_new_adapter_is_a_stranger_that_can_be_confirmed() {
    assert_eq!(
        settled("COM3=A COM4=B", "COM3=C COM4=B"),
        ["stranger", "COM4"]
    );
    assert_eq!(settled("COM3=A", "COM3=C COM5=A"), ["COM5"]);
    let new = ports("COM3=C");
    let refusal = settle(&claims("COM3=A")[0], &[], &new).unwrap_err();
    assert_eq!(refusal.offer(), Some(&new[0]));
}

#[test]
fn an_adapter_with_no_serial_number_is_not_followed_from_a_file() {
    assert_eq!(settled("COM3=-", "COM5=-"), ["unsure"]);
    assert_eq!(settled("COM3=-", "COM3=- COM5=-"), ["COM3"]);
}

#[test]
fn no_two_links_ever_get_one_port_nor_one_link_anothers_adapter() {
    let kinds = ["", "=-", "=A", "=B"];
    let all = || {
        (0..64).map(|n| {
            format!(
                "COM1{} COM2{} COM3{}",
                kinds[n % 4],
                kinds[n / 4 % 4],
                kinds[n / 16]
            )
        })
    };
    for saved in all() {
        for (plugged, count) in
            all().flat_map(|list| (1..=3).map(move |count| (list.clone(), count)))
        {
            let plugged = plugged.split(' ').take(count).collect::<Vec<_>>().join(" ");
            let got = settled(&saved, &plugged);
            for port in ports(&plugged) {
                let takers: Vec<_> = claims(&saved)
                    .into_iter()
                    .zip(&got)
                    .filter(|(_, path)| **path == port.path)
                    .collect();
                assert!(takers.len() <= 1, "{saved} with {plugged}: {got:?}");
                for (claim, _) in takers {
                    assert!(claim.adapter.is_none() || claim.adapter == port.adapter);
                }
            }
        }
    }
}

#[test]
fn an_adapter_that_returns_alone_is_followed() {
    assert_eq!(returns("", &["COM3=A", "", "COM3=B COM4=A"]), "COM4");
    assert_eq!(returns("", &["COM3=-", "", "COM5=-"]), "COM5");
    let beside_its_twin = ["COM3=A COM4=A", "COM4=A", "COM4=A COM5=A"];
    assert_eq!(returns("COM4=A", &beside_its_twin), "COM5");
    assert_eq!(returns("COM4=A", &beside_its_twin[..2]), "COM3");
}

#[test]
fn on_return_no_other_cable_is_taken() {
    assert_eq!(returns("", &["COM3=A", "", "COM3=C"]), "stranger");
    assert_eq!(returns("COM4", &["COM3=A COM4=B", "", "COM3=B"]), "taken");
    assert_eq!(returns("COM4", &["COM3=A", "", "COM4=A"]), "named");
    assert_eq!(returns("", &["COM3=-", "", "COM4=- COM5=-"]), "unsure");
    assert_eq!(returns("COM4=A", &["COM3=A", "", "COM3=A"]), "unsure");
    for back in ["COM3=A", "COM3=A COM4=A"] {
        assert_eq!(returns("", &["COM3=A COM4=A", "", back]), "unsure");
    }
}
