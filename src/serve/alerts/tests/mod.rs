//! Addresses, the outbox on a fake clock, and the real senders against servers on loopback.

mod servers;

use std::sync::mpsc;
use std::time::Instant;

use jiff::{SignedDuration, Timestamp};
use serde_json::json;

use super::*;
use crate::site::record::{DisplayName, EntryKind, HistoryEntry, IncidentId, Record};
use crate::store::{Alert, Store};
use servers::{Server, WAIT};

fn at(second: i64) -> Timestamp {
    Timestamp::from_second(1_800_000_000 + second).unwrap()
}

fn entry(text: &str, end: Option<i64>) -> HistoryEntry {
    HistoryEntry {
        start: at(0),
        end: end.map(at),
        wall: Some("Lobby".into()),
        kind: EntryKind::NoSignal,
        displays: vec![DisplayName {
            link: "COM3".into(),
            id: 2,
        }],
        text: text.into(),
    }
}

fn incident(id: i64, end: Option<i64>) -> Record {
    Record::Incident {
        id: IncidentId(id),
        entry: entry(&id.to_string(), end),
        tell: true,
    }
}

fn letter(site: &str, text: &str, end: Option<i64>) -> Letter {
    Letter::of(
        &Alert {
            number: 1,
            incident: IncidentId(7),
            entry: entry(text, end),
        },
        site,
    )
}

/// `3` for an incident's beginning and `-3` for its end.
fn signed(alert: &Alert) -> i64 {
    alert.incident.0 * if alert.entry.end.is_some() { -1 } else { 1 }
}

fn all_sent(logbook: &Logbook) -> Vec<(String, i64)> {
    let mut sent = Vec::new();
    Outbox::default().send_due(logbook, at(0), |url, alert| {
        sent.push((url.into(), signed(alert)));
        Ok(())
    });
    sent
}

#[test]
fn an_address_is_shown_without_its_secrets() {
    for (typed, seen) in [
        (
            "https://chat.example/services/SECRET",
            "https://chat.example/…",
        ),
        (
            " HTTPS://me:SECRET@chat.example:8443?key=SECRET ",
            "https://chat.example:8443/…",
        ),
        ("http://me:SECRET@[::1]:81", "http://[::1]:81"),
        (
            "smtp://me@x.example:SECRET@mail.example?from=w@x.example&to=a+av@x.example,b@x.example",
            "smtp://mail.example:587 to a+av@x.example, b@x.example",
        ),
        (
            "smtps://mail.example/?to=a@x.example&from=w@x.example",
            "smtps://mail.example:465 to a@x.example",
        ),
    ] {
        assert_eq!(shown(typed), seen);
    }
}

#[test]
fn a_bad_address_is_refused_for_its_cause() {
    let query = "?from=w@x.example&to=a@x.example";
    for (typed, error) in [
        ("chat.example/hook".into(), BadAddress::Scheme),
        ("file:///etc/hosts".into(), BadAddress::Scheme),
        ("https://".into(), BadAddress::Host),
        (
            "http://me:pw@chat.example/".into(),
            BadAddress::ClearPassword,
        ),
        (
            format!("smtp://me:12/34@mail.example{query}"),
            BadAddress::Host,
        ),
        (
            format!("smtp://me@mail.example{query}"),
            BadAddress::HalfLogin,
        ),
        (
            format!("smtp://mail.example{query}&cc=b@x.example"),
            BadAddress::Query,
        ),
        (
            format!("smtp://mail.example{query}%0D%0ABcc:b@x.example"),
            BadAddress::Recipient,
        ),
        (
            "smtp://mail.example?to=a@x.example".into(),
            BadAddress::Sender,
        ),
        (
            "smtp://mail.example?from=a@x.example".into(),
            BadAddress::Recipient,
        ),
    ] {
        assert_eq!(Address::parse(&typed).err(), Some(error), "{typed}");
    }
}

#[test]
fn a_form_takes_any_password_and_keeps_it_off_a_clear_line() {
    let password = "a/b?c#d%41 +&=@:ü";
    let server = |server: &str| {
        let fields = MailFields {
            server: server.into(),
            user: "me@x.example".into(),
            password: password.into(),
            from: "w@x.example".into(),
            to: "a@x.example; b@x.example".into(),
        };
        match fields.address() {
            Ok(Address::Mail(server)) => server,
            _ => panic!("{server}"),
        }
    };
    let far = server("mail.example:465");
    assert_eq!(far.login, Some(("me@x.example".into(), password.into())));
    assert!(far.starts_encrypted() && far.to.len() == 2);
    let may = [
        "localhost",
        "127.0.0.1:25",
        "[::1]",
        "localhost.example",
        "192.0.2.1",
    ];
    assert_eq!(
        may.map(|it| server(it).may_go_in_clear()),
        [true, true, true, false, false]
    );
}

#[test]
fn an_end_goes_to_those_who_got_the_beginning_and_nothing_goes_twice() {
    let logbook = Logbook::in_memory();
    let untold = |end| Record::Incident {
        id: IncidentId(2),
        entry: entry("2", end),
        tell: false,
    };
    logbook.add_alert_address("a").unwrap();
    logbook.write(vec![incident(1, None), incident(1, None), untold(None)]);
    logbook.add_alert_address("b").unwrap();
    logbook.write(vec![
        incident(1, Some(5)),
        incident(1, Some(5)),
        untold(Some(5)),
        incident(3, Some(5)),
    ]);
    let expected = [
        ("a", 1),
        ("a", -1),
        ("a", 3),
        ("a", -3),
        ("b", 3),
        ("b", -3),
    ];
    assert_eq!(
        all_sent(&logbook),
        expected.map(|(url, id)| (url.to_owned(), id))
    );
    assert_eq!(all_sent(&logbook), []);
}

#[test]
fn a_failed_alert_is_tried_ever_more_slowly_and_keeps_its_place() {
    let (logbook, mut outbox) = (Logbook::in_memory(), Outbox::default());
    logbook.add_alert_address("a").unwrap();
    logbook.write(vec![incident(1, None), incident(1, Some(5))]);
    let mut tries = Vec::new();
    // The clock goes back in the end.
    for second in (0..200).chain([-9000]) {
        outbox.send_due(&logbook, at(second), |_, alert| {
            tries.push((second, signed(alert)));
            if second < 0 {
                Ok(())
            } else {
                Err("down".into())
            }
        });
        let address = logbook.alert_addresses().unwrap().remove(0);
        let expected = if second < 0 {
            (0, None)
        } else {
            (2, Some("down"))
        };
        assert_eq!((address.waiting, address.problem.as_deref()), expected);
    }
    let failed = [0, 2, 6, 14, 30, 62, 122, 182].map(|second| (second, 1));
    assert_eq!(tries, [&failed[..], &[(-9000, 1), (-9000, -1)]].concat());
}

#[test]
fn a_full_outbox_gives_up_whole_incidents_and_keeps_those_that_last() {
    let logbook = Logbook::in_memory();
    logbook.add_alert_address("a").unwrap();
    logbook.write(vec![incident(1, None)]);
    all_sent(&logbook);
    logbook.write(vec![
        incident(2, Some(5)),
        incident(1, Some(5)),
        incident(3, None),
    ]);
    logbook.write((4..600).map(|id| incident(id, Some(5))).collect());
    let sent: Vec<_> = all_sent(&logbook).into_iter().map(|it| it.1).collect();
    assert_eq!(sent[..4], [2, -2, -1, 3]);
    assert!(
        sent[4..]
            .chunks(2)
            .all(|pair| pair[0] > 0 && pair[1] == -pair[0])
    );
    assert_eq!((sent.len(), sent.last()), (1000, Some(&-599)));
}

#[test]
fn an_alert_that_cannot_be_struck_out_is_not_sent_again() {
    let (logbook, mut outbox) = (Logbook::in_memory(), Outbox::default());
    let forbid = |is_on: bool| {
        logbook
            .with(|it, _| it.pragma_update(None, "query_only", is_on))
            .unwrap();
    };
    logbook.add_alert_address("a").unwrap();
    logbook.write(vec![incident(1, Some(5))]);
    let mut sent = Vec::new();
    for is_full in [true, true, false] {
        forbid(is_full);
        outbox.send_due(&logbook, at(0), |_, alert| {
            sent.push(signed(alert));
            Ok(())
        });
    }
    assert_eq!((sent, all_sent(&logbook)), (vec![1, -1], vec![]));
}

#[test]
fn a_webhook_gets_the_row_with_the_site_and_the_state() {
    let server = Server::web(&[204, 200]);
    let url = format!("http://me:p%40ss@{}/hook?key=1#part", server.address);
    deliver(&url, &letter("Museum", "Display 2 has no signal.", None)).unwrap();
    deliver(
        &url,
        &letter("Museum", "Display 2 has no signal.", Some(720)),
    )
    .unwrap();
    let (open, closed) = (server.next(), server.next());
    assert!(open.starts_with("POST /hook?key=1 HTTP/1.1\r\n"), "{open}");
    assert!(open.contains("Basic bWU6cEBzcw==\r\n") && open.contains("application/json\r\n"));
    let body = |request: &str| {
        request
            .split_once("\r\n\r\n")
            .unwrap()
            .1
            .parse::<serde_json::Value>()
            .unwrap()
    };
    let mut expected = json!({
        "start": "2027-01-15T08:00:00Z", "end": null, "wall": "Lobby", "kind": "no-signal",
        "displays": [{"link": "COM3", "id": 2}], "text": "Display 2 has no signal.",
        "site": "Museum", "state": "open",
    });
    assert_eq!(body(&open), expected);
    expected["end"] = "2027-01-15T08:12:00Z".into();
    expected["state"] = "closed".into();
    expected["text"] = "Ended after 12 min: Display 2 has no signal.".into();
    assert_eq!(body(&closed), expected);
    assert_eq!(
        ["", "a", "ab", "abc"].map(|it| webhook::base64(it.as_bytes())),
        ["", "YQ==", "YWI=", "YWJj"]
    );
}

#[test]
fn a_failure_names_its_cause_and_no_secret() {
    let (web, mute, mail) = (
        Server::web(&[302, 404, 503]),
        Server::mute(),
        Server::mail("535 SECRET is wrong"),
    );
    let hook = |url: String, patience| {
        webhook::post(
            &Webhook::parse(&url).ok().unwrap(),
            &letter("", "", None),
            patience,
        )
    };
    let post =
        |server: &Server, patience| hook(format!("http://{}/SECRET", server.address), patience);
    let send = |scheme: &str, server: &Server, patience| {
        let url = format!(
            "{scheme}://me:SECRET@{}?from=w@x.example&to=a@x.example",
            server.address
        );
        let Ok(Address::Mail(server)) = Address::parse(&url) else {
            panic!("{url}")
        };
        mail::send(&server, &letter("", "", None), patience)
    };
    let short = Duration::from_millis(50);
    for (result, cause) in [
        (post(&web, WAIT), "302 Found"),
        (post(&web, WAIT), "404 Not Found"),
        (post(&web, WAIT), "503"),
        (post(&mute, short), "did not answer in time"),
        (post(&mail, WAIT), "Check the"),
        (send("smtp", &mute, short), "did not answer in time"),
        (send("smtp", &mail, WAIT), "refused the login with 535"),
    ] {
        let words = result.unwrap_err().to_string();
        assert!(
            words.contains(cause) && !words.contains("SECRET"),
            "{cause}: {words}"
        );
    }
}

#[test]
fn a_server_elsewhere_that_offers_no_encryption_never_hears_the_password() {
    let server = Server::mail("235 Fine");
    let url = format!(
        "smtp://me:pw@{}?from=w@x.example&to=a@x.example",
        server.address
    );
    let Ok(Address::Mail(mut address)) = Address::parse(&url) else {
        panic!("{url}")
    };
    address.is_local = false;
    let problem = mail::send(&address, &letter("", "", None), WAIT).unwrap_err();
    assert!(problem.to_string().contains("the password was not sent"));
    assert_eq!(server.next(), "EHLO [127.0.0.1]\r\n");
}

#[test]
fn names_stay_text_in_a_mail() {
    let server = Server::mail("235 Fine");
    let url = format!(
        "smtp://me:pw@{}?from=w@x.example&to=a@x.example&to=b@x.example",
        server.address
    );
    let site = "Museum\r\nBcc: thief@x.example\r\n\r\n=?utf-8?q?x?=";
    deliver(&url, &letter(site, "Hot.\n.\nQUIT", Some(60))).unwrap();
    let heard = server.next();
    let (commands, mail) = heard.split_once("DATA\r\n").unwrap();
    let (headers, body) = mail.split_once("\r\n\r\n").unwrap();
    assert!(commands.ends_with(
        "AUTH PLAIN AG1lAHB3\r\nMAIL FROM:<w@x.example>\r\nRCPT TO:<a@x.example>\r\nRCPT TO:<b@x.example>\r\n"
    ));
    let headers = headers.replace("\r\n ", " ");
    let subject =
        "Subject: Museum Bcc: thief@x.example = ?utf-8?q?x?=: Ended after 1 min: Hot. . QUIT";
    assert!(
        headers.lines().any(|it| it == subject) && !headers.contains("\nBcc"),
        "{headers}"
    );
    assert!(headers.contains("In-Reply-To: <0000000000000007.1800000000.open@x.example>"));
    assert!(body.contains("Wall: Lobby"));
}

#[test]
fn of_two_couriers_one_sends_and_a_dead_address_holds_up_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let open = || Store::in_folder(folder.path()).logbook("a.ron".as_ref());
    let (logbook, mute, web, monitor) = (
        open(),
        Server::mute(),
        Server::web(&[500, 200]),
        Server::web(&[200]),
    );
    for server in [&mute, &web] {
        logbook
            .add_alert_address(&format!("http://{}/SECRET", server.address))
            .unwrap();
    }
    let pulse = Webhook::parse(&format!("http://{}/ping", monitor.address)).ok();
    set_heartbeat(&logbook, pulse.as_ref()).unwrap();
    logbook.write(vec![incident(1, Some(5))]);
    logbook.flush();
    let (log, lines) = mpsc::channel();
    let couriers = [log.clone(), log]
        .map(|log| Courier::start(open(), "Museum", move |line| drop(log.send(line))));
    couriers[1].note_running();
    let went = format!("An alert went to http://{}/….", web.address);
    let heard: Vec<_> = (0..3).map(|_| lines.recv_timeout(WAIT).unwrap()).collect();
    assert!(
        heard[0].contains("must wait. The server answered 500"),
        "{heard:?}"
    );
    assert_eq!(heard[1..], [went.clone(), went]);
    assert!(monitor.next().starts_with("GET /ping "));
    drop((mute, couriers));
    let states = web
        .rest()
        .iter()
        .map(|it| it.contains("\"closed\""))
        .collect::<Vec<_>>();
    assert_eq!(states, [false, false, true]);
}

#[test]
fn the_heart_beats_once_a_minute_while_the_owner_runs() {
    let (start, mut heart) = (Instant::now(), courier::Heart::default());
    assert!(!heart.is_due("a", None, start));
    let mut beats = 0;
    for second in 0..3600 {
        let now = start + SignedDuration::from_secs(second).unsigned_abs();
        if heart.is_due("a", Some(start), now) {
            heart.note_beat("a", now);
            beats += 1;
        }
    }
    assert_eq!(beats, 11);
}
