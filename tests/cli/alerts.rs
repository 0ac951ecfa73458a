//! `alerts`, against a webhook on loopback.

use std::io::{BufRead as _, BufReader, Read as _, Write as _};
use std::net::TcpListener;
use std::time::Duration;

use crate::program::Site;

fn site() -> Site {
    let site = Site::new();
    site.ok("new a.ron --via demo --model multivision --size 2x1 --name Museum");
    site
}

#[test]
fn addresses_are_kept_out_of_the_file_and_listed_without_secrets() {
    let site = site();
    let file = site.read("a.ron");
    let mut printed = String::new();
    for (line, code) in [
        ("add https://chat.example/SECRET", 0),
        ("add https://chat.example/SECRET", 0),
        (
            "add smtps://me:SECRET@mail.example?from=w@x.example&to=a@x.example",
            0,
        ),
        ("heartbeat https://monitor.example/?key=SECRET", 0),
        ("add smtp://me:SECRET@mail.example", 2),
        ("add http://me:SECRET@chat.example", 2),
        ("heartbeat smtp://me:SECRET@mail.example", 2),
        ("remove https://chat.example/SECRET", 2),
        ("remove 0", 2),
        ("remove 3", 2),
    ] {
        let run = site.run(&format!("alerts a.ron {line}")).exits(code);
        printed.extend([run.out, run.err]);
    }
    assert!(!printed.contains("SECRET"), "{printed}");
    assert_eq!(
        site.ok("alerts a.ron list").out,
        "1  https://chat.example/…\n2  smtps://mail.example:465 to a@x.example\nheartbeat  https://monitor.example/…\n"
    );
    site.ok("alerts a.ron remove 1");
    site.ok("alerts a.ron heartbeat off");
    assert_eq!(
        site.ok("alerts ./a.ron list").out,
        "1  smtps://mail.example:465 to a@x.example\n"
    );
    assert_eq!(site.read("a.ron"), file);
}

#[test]
fn a_test_says_how_each_address_took_it() {
    let site = site();
    site.run("alerts a.ron test").exits(2).says("no address");
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    site.ok(&format!(
        "alerts a.ron add http://{}/SECRET",
        listener.local_addr().unwrap()
    ));
    let hook = std::thread::spawn(move || {
        ["204 Fine", "410 Gone"].map(|status| {
            let stream = listener.accept().unwrap().0;
            stream
                .set_read_timeout(Some(Duration::from_mins(1)))
                .unwrap();
            let (mut reader, mut head) = (BufReader::new(&stream), String::new());
            while reader.read_line(&mut head).unwrap() > 2 {}
            let length = head
                .lines()
                .find_map(|it| it.strip_prefix("content-length: ")?.parse().ok());
            let body: serde_json::Value =
                serde_json::from_reader(reader.take(length.unwrap())).unwrap();
            write!(&stream, "HTTP/1.1 {status}\r\nContent-Length: 0\r\n\r\n").unwrap();
            body
        })
    });
    assert!(
        site.ok("alerts a.ron test")
            .out
            .starts_with("Sent to http://127.0.0.1:")
    );
    let failed = site.run("alerts a.ron test").exits(1);
    assert!(!failed.says("410 Gone").err.contains("SECRET"));
    let [body, _] = hook.join().unwrap();
    assert_eq!(
        (&body["site"], &body["state"]),
        (&"Museum".into(), &"test".into())
    );
}

#[test]
fn a_damaged_store_is_named() {
    let site = site();
    site.write("store.sqlite", [0x5A; 4096]);
    for line in [
        "alerts a.ron list",
        "alerts a.ron add https://chat.example/",
        "history a.ron",
    ] {
        site.run(line)
            .exits(2)
            .says("delete the file if it is damaged");
    }
    assert_eq!(site.ok("report a.ron --offline --out a.html").err, "");
}
