//! `access`, and the listeners of `run`.

use std::io::{BufRead as _, BufReader, Read as _, Write as _};
use std::net::{TcpListener, TcpStream};
use std::process::Stdio;
use std::time::Duration;

use crate::peer::Wire;
use crate::program::{Process, Simulator, Site};

fn wall() -> (Site, Simulator) {
    let site = Site::new();
    let chain = site.simulate(Wire::Gateway, "--model multivision --id 1-2");
    site.ok(&format!(
        "new wall.ron --via {} --model multivision --size 2x1 --wall Lobby",
        chain.link
    ));
    (site, chain)
}

/// With the first lines that it prints.
fn run<const LINES: usize>(site: &Site, flags: &str) -> (Process, [String; LINES]) {
    let mut command = site.command(&format!("run wall.ron {flags}"));
    command
        .env_remove("WALLWRIGHT_PJLINK_PASSWORD")
        .stderr(Stdio::null());
    let mut run = Process(command.stdout(Stdio::piped()).spawn().unwrap());
    let mut lines = BufReader::new(run.0.stdout.as_mut().unwrap()).lines();
    let first = [(); LINES].map(|()| lines.next().unwrap().unwrap());
    (run, first)
}

fn connect(url: &str) -> TcpStream {
    let stream = TcpStream::connect(url.split_once("://").unwrap().1).unwrap();
    stream
        .set_read_timeout(Some(Duration::from_mins(1)))
        .unwrap();
    stream
}

/// As the plainest control system asks. Gives the status, and the rest unread.
fn ask(url: &str, token: &str, request: &str, body: &str) -> (u16, TcpStream) {
    let mut stream = connect(url);
    let length = body.len();
    let whole = format!(
        "{request} HTTP/1.0\r\nAuthorization: Bearer {token}\r\nContent-Length: {length}\r\n\r\n{body}"
    );
    stream.write_all(whole.as_bytes()).unwrap();
    let mut start = [0; 12];
    stream.read_exact(&mut start).unwrap();
    (
        String::from_utf8_lossy(&start[9..]).parse().unwrap(),
        stream,
    )
}

fn rest(mut stream: TcpStream) -> String {
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    text
}

#[test]
fn a_token_and_a_code_from_the_command_line_work_at_once_and_until_they_are_revoked() {
    let (site, _chain) = wall();
    let (_run, [http, pjlink]) = run(&site, "--listen 127.0.0.1:0 --pjlink 127.0.0.1:0=lobby");
    assert!(http.starts_with("http://127.0.0.1:") && pjlink.starts_with("pjlink://127.0.0.1:"));
    let mut greeting = [0; 9];
    connect(&pjlink).read_exact(&mut greeting).unwrap();
    assert_eq!(&greeting, b"PJLINK 0\r");

    let added = site.ok("access wall.ron add 'Room panel'").out;
    let token = added.strip_suffix('\n').unwrap();
    assert!(token.len() > 40 && token.chars().all(|it| it.is_ascii_alphanumeric()));
    site.run("access wall.ron add 'room panel'")
        .exits(2)
        .says("has access already");
    let level = || {
        ask(
            &http,
            token,
            "POST /api/v1/walls/Lobby/level",
            r#"{"level": 40}"#,
        )
        .0
    };
    assert_eq!(level(), 202);

    let printed = site.ok("access wall.ron pair --role view").out;
    let url = printed.lines().last().unwrap();
    let code = url.strip_prefix(&format!("{http}/#code=")).unwrap();
    assert!(printed.lines().count() > 16 && printed.starts_with("████"));
    let body = format!(r#"{{"code": "{code}", "name": "Phone"}}"#);
    assert_eq!(ask(&http, "", "POST /api/v1/pair", &body).0, 200);
    let listed = site.ok("access wall.ron list --json").json();
    assert_eq!(listed[0]["role"], "operate");
    assert_eq!(
        listed[1],
        serde_json::json!({"name": "Phone", "role": "view", "last_used": null})
    );
    let table = site.ok("access wall.ron list").out;
    assert!(table.contains("Room panel  operate") && !table.contains(token));

    let (status, stream) = ask(&http, token, "GET /api/v1/events", "");
    assert_eq!(status, 200);
    site.ok("access wall.ron revoke 'Room panel'");
    assert_eq!(level(), 401);
    assert!(rest(stream).contains("\ndata: {"));
    site.run("access wall.ron revoke 'Room panel'")
        .exits(2)
        .says("Nothing called");
}

#[test]
fn a_listener_that_cannot_be_opened_is_refused_with_its_cure() {
    let (site, _chain) = wall();
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let taken = format!("--listen {}", taken.local_addr().unwrap());
    for (flags, words) in [
        (taken.as_str(), "another program has that port"),
        ("--listen 8740", "as in 0.0.0.0:8740"),
        ("--pjlink 127.0.0.1:0=Cellar", "Lobby"),
        ("--pjlink 0.0.0.0:0", "--pjlink-allow"),
    ] {
        let mut command = site.command(&format!("run wall.ron {flags}"));
        let output = command
            .env_remove("WALLWRIGHT_PJLINK_PASSWORD")
            .output()
            .unwrap();
        crate::program::Run::of(flags, output).exits(2).says(words);
    }
}

/// Other systems may allow a test too few open files.
#[cfg(target_os = "linux")]
#[test]
fn silent_connections_make_room_and_streams_past_the_limit_are_told_so() {
    let (site, _chain) = wall();
    let token = site.ok("access wall.ron add Panel").out.trim().to_owned();
    let (_run, [http]) = run(&site, "--listen 127.0.0.1:0");
    let _silent: Vec<_> = (0..100).map(|_| connect(&http)).collect();
    let open = || ask(&http, &token, "GET /api/v1/events", "");
    let streams: Vec<_> = (0..512).map(|_| open()).collect();
    assert!(streams.iter().all(|(status, _)| *status == 200));
    let (status, refused) = open();
    assert_eq!(status, 429);
    assert!(rest(refused).contains("512 connections are open"));
}
