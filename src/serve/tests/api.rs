use std::collections::BTreeSet;

use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};

use super::{NOTHING, Served, json, order};
use crate::serve::PAGE_FILES;
use crate::serve::http::routes::{OPENAPI, api};
use crate::site::Attention;
use crate::site::record::Record;

#[test]
fn the_openapi_file_has_every_route_and_no_other() {
    let file = json(OPENAPI);
    let paths = file["paths"].as_object().unwrap();
    let real: BTreeSet<String> = api().into_iter().map(|(path, _)| path).collect();
    assert_eq!(real, paths.keys().cloned().collect());
    let served = Served::with_sound();
    for (path, methods) in paths {
        let path = path.replace("{wall}", "Lobby");
        for method in ["get", "post", "put", "delete"] {
            let described = &methods[method];
            let mut example =
                described["requestBody"]["content"]["application/json"]["example"].clone();
            if let Some(until) = example.get_mut("until") {
                *until = json!(Timestamp::now() + SignedDuration::from_hours(1));
            }
            if let Some(input) = example.get_mut("input") {
                *input = json!("hdmi1");
            }
            let body = if example.is_null() {
                String::new()
            } else {
                example.to_string()
            };
            let request = format!("{} {path}", method.to_uppercase());
            let status = served.operator().send(&request, &body).unwrap().status;
            let expected = match (method, path.as_str()) {
                _ if described.is_null() => 405,
                // The example's code is nobody's.
                (_, "/api/v1/pair") => 401,
                ("get", _) => 200,
                _ => 202,
            };
            assert_eq!(status, expected, "{request}");
            if !described.is_null() {
                assert!(
                    described["responses"][status.to_string()].is_object(),
                    "{request}"
                );
                let is_open = described["security"] == json!([]);
                let tokenless = served.client(None).send(&request, "").unwrap();
                assert_eq!(tokenless.status != 401, is_open, "{request}");
            }
        }
    }
}

/// Holds the fields of `value`, at every depth, to those of `schema`.
fn assert_fits(file: &Value, schema: &Value, value: &Value) {
    if let Some(reference) = schema["$ref"].as_str() {
        return assert_fits(file, file.pointer(&reference[1..]).unwrap(), value);
    }
    match value {
        Value::Object(fields) => {
            let described = schema["properties"].as_object().unwrap();
            let names =
                |it: &serde_json::Map<String, Value>| it.keys().cloned().collect::<BTreeSet<_>>();
            assert_eq!(names(fields), names(described));
            for (name, field) in fields {
                assert_fits(file, &described[name], field);
            }
        }
        Value::Array(items) => {
            for item in items {
                assert_fits(file, &schema["items"], item);
            }
        }
        _ => assert!(
            schema["enum"]
                .as_array()
                .is_none_or(|it| it.contains(value)),
            "{value}"
        ),
    }
}

#[test]
fn a_scene_reaches_its_wall_the_history_and_the_stream() {
    let served = Served::start();
    let mut stream = served.operator();
    let opened = stream.send("GET /api/v1/events", "").unwrap();
    assert!(opened.head.contains("content-type: text/event-stream"));
    let first = stream.events().unwrap();
    let (site, ping) = first.split_once("\n\nevent: ping\ndata: ").unwrap();
    assert_eq!(json(site.strip_prefix("data: ").unwrap()), served.site());
    assert!(json(ping)["time"].is_i64());

    assert_eq!(served.post("lobby/scene", r#"{"name": "closed"}"#), 202);
    assert_eq!(served.written(), ["F5 88 02 FE FE 00", "F5 88 01 FE FE 00"]);
    assert!((0..30).any(|_| stream.events().unwrap().contains(r#""scene":"Closed""#)));
    let records = served.on_site(crate::site::Site::take_records);
    let is_named =
        |it: &Record| matches!(it, Record::Order { entry, .. } if entry.text.contains("Panel"));
    assert!(records.iter().any(is_named));

    let file = json(OPENAPI);
    let site = served.site();
    assert_fits(&file, &file["components"]["schemas"]["Site"], &site);
    assert_eq!(site["walls"][0]["power"], "off");
    assert!(!site.to_string().contains("set-id"));
}

#[test]
fn each_order_comes_to_its_bytes() {
    let served = Served::start();
    for (route, body, bytes) in [
        ("level", r#"{"level": 40.0}"#, "F5 88 03 FE 3B 28"),
        ("input", r#"{"input": "HDMI"}"#, "F5 88 03 FE 01 02"),
        ("power", r#"{"on": false}"#, "F5 88 03 FE FE 00"),
    ] {
        assert_eq!(served.post(&format!("Sign/{route}"), body), 202);
        assert_eq!(served.written(), [bytes]);
    }
    assert_eq!(served.post("Sign/volume", r#"{"volume": 20}"#), 404);
    let served = Served::with_sound();
    assert_eq!(served.post("Sign/volume", r#"{"volume": 20}"#), 202);
    assert!(served.written()[0].starts_with("0F 30 30 33 56 4F 4C 57 30 32 30"));
    assert_eq!(served.site()["walls"][1]["volume"], json!(20));
}

#[test]
fn a_bad_request_is_told_why_and_sends_nothing() {
    let served = Served::start();
    let large = format!(r#"{{"name": "{}"}}"#, "x".repeat(100_000));
    for (route, body, status) in [
        ("Lobby/scene", "name=Morning", 400),
        ("Lobby/scene", r#"["Morning"]"#, 422),
        ("Lobby/scene", "", 422),
        ("Lobby/scene", r#"{"name": "Event"}"#, 404),
        ("Lobby/scene", &large, 413),
        ("Cellar/scene", r#"{"name": "Morning"}"#, 404),
        ("%FF/scene", r#"{"name": "Morning"}"#, 404),
        ("Lobby/raw", "{}", 404),
        ("Lobby/power", r#"{"on": "off"}"#, 422),
        ("Lobby/level", r#"{"level": 101}"#, 422),
        ("Lobby/level", r#"{"level": 4.5}"#, 422),
        ("Lobby/input", r#"{"input": "scart"}"#, 404),
        ("Lobby/key", r#"{"key": "menu", "ID": 1}"#, 422),
        ("Lobby/key", r#"{"key": "menu", "id": null}"#, 422),
        ("Lobby/key", r#"{"key": "menu", "link": "Rack"}"#, 422),
        ("Lobby/key", r#"{"key": "menu", "id": 3}"#, 404),
        (
            "Lobby/key",
            r#"{"key": "menu", "id": 1, "link": "Door"}"#,
            404,
        ),
        ("Lobby/key", r#"{"key": "eject"}"#, 404),
        ("Lobby/key", r#"{"key": "Set ID"}"#, 403),
        ("Lobby/hold", r#"{"until": "2001-01-01T00:00:00Z"}"#, 409),
        ("Lobby/hold", r#"{"until": "9999-01-01T00:00:00Z"}"#, 409),
    ] {
        assert_eq!(served.post(route, body), status, "{route} {body:.40}");
    }
    assert_eq!(served.written(), NOTHING);
}

#[test]
fn nothing_is_taken_during_an_activity() {
    let served = Served::start();
    served.on_site(|site| site.set_attention(Attention::Busy));
    assert_eq!(served.post("Lobby/power", r#"{"on": false}"#), 409);
    assert_eq!(served.post("Lobby/key", r#"{"key": "menu"}"#), 409);
    served.on_site(|site| site.set_attention(Attention::Present));
    assert_eq!(served.written(), NOTHING);
}

fn codes(frames: &[String]) -> String {
    let code = |frame: &String| format!("{}:{}", &frame[7..8], &frame[frame.len() - 2..]);
    frames.iter().map(code).collect::<Vec<_>>().join(" ")
}

#[test]
fn keys_go_out_once_and_in_the_order_of_their_202s() {
    let served = Served::start();
    let mut client = served.operator();
    for key in [
        r#""menu""#,
        r#""down", "id": 2"#,
        r#""down", "id": 2"#,
        r#""up", "id": 1, "link": "demo""#,
        r#""exit""#,
    ] {
        assert_eq!(
            order(&mut client, "Lobby/key", &format!(r#"{{"key": {key}}}"#)),
            202
        );
    }
    assert_eq!(
        codes(&served.written()),
        "1:43 2:43 2:4B 2:4B 1:47 1:50 2:50"
    );
}

#[test]
fn a_key_that_comes_late_or_again_is_not_sent() {
    let served = Served::start();
    let press = |header: String| {
        let mut client = served.operator();
        client.add_header(&header);
        order(&mut client, "Sign/key", r#"{"key": "up"}"#)
    };
    let now = Timestamp::now().as_millisecond();
    assert_eq!(press(format!("Wallwright-Deadline: {}", now - 1)), 409);
    assert_eq!(press("Wallwright-Deadline: soon".into()), 422);
    assert_eq!(served.written(), NOTHING);
    for mark in ["a", "a", "b", "a"] {
        assert_eq!(press(format!("Idempotency-Key: {mark}")), 202);
    }
    assert_eq!(codes(&served.written()), "3:47 3:47");
}

#[test]
fn a_key_that_waits_for_the_line_is_dropped_at_its_deadline_or_when_the_line_is_lent() {
    use crate::site::{Ask, Now, Rejection, Request, Site};

    fn press(site: &mut Site, name: &str, seconds: i64) -> Result<(), Rejection> {
        let deadline = Some(site.now().time + SignedDuration::from_secs(seconds));
        let ask = Ask::Key {
            name: name.into(),
            to: None,
        };
        site.serve(Request {
            giver: "Panel".into(),
            wall: "Sign".into(),
            ask,
            deadline,
        })
    }

    let served = Served::start();
    served.on_site(|site| {
        let start = site.now();
        let clock = |seconds| {
            let later = std::time::Duration::from_secs(seconds);
            let now = Now {
                instant: start.instant + later,
                time: start.time + later,
            };
            std::rc::Rc::new(move || now)
        };
        site.set_clock(clock(0));
        press(site, "menu", 1).unwrap();
        press(site, "exit", 5).unwrap();
        site.set_clock(clock(2));
    });
    assert_eq!(codes(&served.written()), "3:50");
    served.on_site(|site| {
        let taken = (0..200).take_while(|_| press(site, "up", 5).is_ok());
        assert_eq!(taken.count(), 128);
        site.set_attention(Attention::Away);
        assert!(matches!(press(site, "up", 5), Err(Rejection::NotNow(_))));
        site.advance();
        site.set_attention(Attention::Present);
    });
    assert_eq!(served.written(), NOTHING);
}

#[test]
fn the_page_is_served_to_anyone_under_a_strict_policy() {
    let served = Served::start();
    let mut client = served.client(None);
    let index = client.send("GET /", "").unwrap();
    assert!(index.body.contains("<html") && index.head.contains("content-type: text/html"));
    assert!(
        index
            .head
            .contains("content-security-policy: default-src 'none'; script-src 'self';")
    );
    assert!(!index.head.contains("unsafe"));
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/page")).unwrap();
    assert_eq!(folder.count(), PAGE_FILES.len());
    for file in PAGE_FILES {
        assert_eq!(
            client
                .send(&format!("GET /{}", file.name), "")
                .unwrap()
                .status,
            200
        );
    }
    assert_eq!(client.send("GET /../openapi.json", "").unwrap().status, 404);
    let tag = index
        .head
        .lines()
        .find_map(|it| it.strip_prefix("etag: "))
        .unwrap();
    client.add_header(&format!("If-None-Match: {}", tag.to_uppercase()));
    assert_eq!(client.send("GET /", "").unwrap().status, 304);
}
