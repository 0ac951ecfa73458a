use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};
use serde_json::json;

use super::{LONG, NOTHING, Served, json, order};
use crate::serve::access::{self, AccessError};
use crate::serve::client::Client;
use crate::serve::{Host, last_served, set_remote_access};
use crate::store::access::AccessRole;
use crate::store::{Logbook, Store};

const ORDERS: [(&str, &str); 9] = [
    ("scene", r#"{"name": "Closed"}"#),
    ("power", r#"{"on": false}"#),
    ("level", r#"{"level": 1}"#),
    ("input", r#"{"input": "hdmi"}"#),
    ("volume", r#"{"volume": 1}"#),
    ("key", r#"{"key": "menu"}"#),
    ("identify", r#"{"id": 1}"#),
    ("hold", r#"{"until": "2999-01-01T00:00:00Z"}"#),
    ("resume", "{}"),
];

/// Every order is refused with `status`, and leaves no trace on the wall or in the history.
#[track_caller]
fn assert_gets_nothing_done(served: &Served, status: u16, client: impl Fn() -> Client) {
    std::thread::scope(|scope| {
        for (route, body) in ORDERS {
            let mut client = client();
            let route = format!("Lobby/{route}");
            scope.spawn(move || assert_eq!(order(&mut client, &route, body), status, "{route}"));
        }
    });
    assert_eq!(served.written(), NOTHING);
    assert_eq!(served.on_site(crate::site::Site::take_records), []);
}

fn pair(served: &Served, code: &str, name: &str) -> (u16, serde_json::Value) {
    let body = json!({"code": code, "name": name}).to_string();
    let answer = served
        .client(None)
        .send("POST /api/v1/pair", &body)
        .unwrap();
    (answer.status, json(&answer.body))
}

#[test]
fn a_viewer_sees_and_gets_nothing_done() {
    let served = Served::start();
    let code = access::new_code(&served.logbook, AccessRole::View, Timestamp::now()).unwrap();
    let (_, paired) = pair(&served, &code, "Guard");
    let viewer = || served.client(paired["token"].as_str());
    let me = viewer().send("GET /api/v1/me", "").unwrap();
    assert_eq!(json(&me.body), json!({"name": "Guard", "role": "view"}));
    assert_eq!(viewer().send("GET /api/v1/site", "").unwrap().status, 200);
    assert_gets_nothing_done(&served, 403, viewer);
}

#[test]
fn a_revoked_phone_loses_its_stream_and_gets_nothing_done() {
    let served = Served::start();
    let token = access::add(&served.logbook, "Phone", AccessRole::Operate).unwrap();
    let mut stream = served.client(Some(&token));
    assert_eq!(stream.send("GET /api/v1/events", "").unwrap().status, 200);
    stream.events().unwrap();
    let mut kept = served.client(Some(&token));
    assert_eq!(kept.send("GET /api/v1/site", "").unwrap().status, 200);
    access::revoke(&served.logbook, "phone").unwrap();
    assert_eq!(order(&mut kept, "Lobby/power", r#"{"on": false}"#), 401);
    assert!((0..10).any(|_| stream.events().unwrap().is_empty()));
    assert_gets_nothing_done(&served, 401, || served.client(Some(&token)));
    assert_eq!(served.site()["name"], "Museum");
}

#[test]
fn a_code_works_once_and_is_no_token() {
    let served = Served::start();
    let code = access::new_code(&served.logbook, AccessRole::Operate, Timestamp::now()).unwrap();
    assert_gets_nothing_done(&served, 401, || served.client(Some(&code)));
    assert_eq!(pair(&served, &code, "Two\nlines").0, 422);
    let typed = format!("{}-{}", &code[..6], &code[6..]).to_lowercase();
    let mut answers = std::thread::scope(|scope| {
        let body = json!({"code": typed, "name": "panel"}).to_string();
        let tries = [(); 4].map(|()| {
            let mut client = served.client(None);
            let body = body.clone();
            scope.spawn(move || client.send("POST /api/v1/pair", &body).unwrap())
        });
        tries.map(|it| it.join().unwrap())
    });
    answers.sort_by_key(|it| it.status);
    assert_eq!(answers.each_ref().map(|it| it.status), [200, 401, 401, 401]);
    assert_eq!(json(&answers[0].body)["name"], "panel 2");
    assert_eq!(access::devices(&served.logbook).unwrap().len(), 2);
}

#[test]
fn a_code_expires_and_belongs_to_its_project() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::in_folder(folder.path());
    let [ours, theirs] = ["a.ron", "b.ron"].map(|it| store.logbook(&folder.path().join(it)));
    let made = Timestamp::now();
    let code = access::new_code(&ours, AccessRole::Operate, made).unwrap();
    let after = |logbook: &Logbook, seconds| {
        access::pair(
            logbook,
            &code,
            "Phone",
            made + SignedDuration::from_secs(seconds),
        )
    };
    for refused in [after(&ours, 600), after(&ours, -600), after(&theirs, 0)] {
        assert!(matches!(refused, Err(AccessError::BadCode)));
    }
    let token = after(&ours, 599).unwrap().token;
    assert_eq!(access::devices(&theirs).unwrap(), []);
    for file in std::fs::read_dir(folder.path()).unwrap() {
        let bytes = std::fs::read(file.unwrap().path()).unwrap();
        let text = String::from_utf8_lossy(&bytes);
        assert!(!text.contains(&token) && !text.contains(&code));
    }
}

#[test]
fn a_page_from_another_origin_gets_nothing_done_even_with_a_token() {
    let served = Served::start();
    let with = |headers: &str| {
        let mut client = served.client(None);
        client.headers = format!("Authorization: Bearer {}\r\n{headers}\r\n", served.token);
        client
    };
    let own = format!("Host: {}", served.http);
    let foreign = [
        format!("{own}\r\nOrigin: http://other.example"),
        format!("{own}\r\nOrigin: null"),
        format!("{own}\r\nOrigin: http://127.0.0.1\r\nSec-Fetch-Site: same-site"),
        "Host: other.example\r\nOrigin: http://other.example\r\nSec-Fetch-Site: same-origin".into(),
        "Host: 127.0.0.1.other.example:80".into(),
    ];
    for headers in &foreign {
        assert_gets_nothing_done(&served, 403, || with(headers));
        let answer = with(headers).send("OPTIONS /api/v1/site", "").unwrap();
        assert!(answer.status == 403 && !answer.head.contains("access-control"));
    }
    for headers in [
        format!("{own}\r\nOrigin: http://{}", served.http),
        format!("{own}\r\nOrigin: https://proxy.example\r\nSec-Fetch-Site: same-origin"),
        "Host: Wall.example\r\nOrigin: https://wall.example".into(),
        "Host: [::1]:8740".into(),
        "Host: localhost:8740".into(),
    ] {
        assert_eq!(
            with(&headers).send("GET /api/v1/me", "").unwrap().status,
            200,
            "{headers}"
        );
    }
}

#[test]
fn the_last_use_is_stored_once_for_many_requests() {
    let served = Served::start();
    let last_used = || access::devices(&served.logbook).unwrap()[0].last_used;
    assert_eq!(last_used(), None);
    served.site();
    let began = std::time::Instant::now();
    while last_used().is_none() {
        assert!(began.elapsed() < LONG);
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    let first = last_used();
    for _ in 0..20 {
        served.site();
    }
    assert_eq!(last_used(), first);
}

#[test]
fn remote_access_is_off_until_it_is_set_and_its_port_passes_from_one_program_to_the_next() {
    let folder = tempfile::tempdir().unwrap();
    let logbook = || Store::in_folder(folder.path()).logbook(&folder.path().join("a.ron"));
    let [mut first, mut second] = [(); 2].map(|()| Host::new(logbook(), Arc::new(|| {})));
    first.follow_setting(true);
    assert!(!first.is_listening());
    set_remote_access(&logbook(), "127.0.0.1:0".parse().ok()).unwrap();
    assert!(
        first
            .follow_setting(true)
            .unwrap()
            .contains("http://127.0.0.1:")
    );
    let addresses = first.addresses();
    let address = last_served(&logbook());
    assert_eq!(addresses, [format!("http://{}", address.unwrap())]);

    set_remote_access(&logbook(), address).unwrap();
    assert_eq!(second.follow_setting(true), None);
    assert!(
        second
            .trouble()
            .unwrap()
            .to_string()
            .contains("another program has that port")
    );
    first.follow_setting(false);
    let began = std::time::Instant::now();
    while second.addresses() != addresses {
        assert!(began.elapsed() < LONG);
        std::thread::sleep(std::time::Duration::from_millis(20));
        second.follow_setting(true);
    }
    set_remote_access(&logbook(), None).unwrap();
    second.follow_setting(true);
    assert!(!first.is_listening() && !second.is_listening());
}
