use std::io::{BufRead as _, BufReader, Write as _};
use std::net::TcpStream;

use md5::{Digest as _, Md5};

use super::{LONG, NOTHING, Served};
use crate::site::Attention;

struct Controller(BufReader<TcpStream>);

impl Controller {
    /// With the greeting.
    fn connect(address: &str) -> (Self, String) {
        let stream = TcpStream::connect(address).unwrap();
        stream.set_read_timeout(Some(LONG)).unwrap();
        let mut controller = Self(BufReader::new(stream));
        let greeting = controller.line();
        (controller, greeting)
    }

    /// Empty once it has been hung up on.
    fn line(&mut self) -> String {
        let mut line = Vec::new();
        self.0.read_until(b'\r', &mut line).unwrap();
        String::from_utf8(line).unwrap()
    }

    fn ask(&mut self, lines: &str) -> String {
        self.0.get_mut().write_all(lines.as_bytes()).unwrap();
        self.line()
    }
}

#[test]
fn a_controller_switches_the_site_or_one_wall_and_recalls_scenes_as_inputs() {
    let served = Served::start();
    let (mut sign, greeting) = Controller::connect(&served.pjlink[1]);
    assert_eq!(greeting, "PJLINK 0\r");
    assert_eq!(sign.ask("%1INPT 31\r"), "%1INPT=OK\r");
    assert_eq!(served.written(), ["F5 88 03 FE 3B 32"]);
    assert_eq!(sign.ask("%1INPT ?\r"), "%1INPT=31\r");
    assert_eq!(sign.ask("%1AVMT 21\r"), "%1AVMT=ERR2\r");
    assert_eq!(sign.ask("%1AVMT 30\r"), "%1AVMT=OK\r");

    let (mut site, _) = Controller::connect(&served.pjlink[0]);
    served.on_site(|site| site.set_attention(Attention::Busy));
    assert_eq!(site.ask("%1POWR 0\r"), "%1POWR=ERR3\r");
    served.on_site(|site| site.set_attention(Attention::Present));
    assert_eq!(site.ask("%1POWR 0\r"), "%1POWR=OK\r");
    let from_the_far_end = [
        "F5 88 03 FE FE 00",
        "F5 88 02 FE FE 00",
        "F5 88 01 FE FE 00",
    ];
    assert_eq!(served.written(), from_the_far_end);
    assert_eq!(site.ask("%1POWR ?\r"), "%1POWR=0\r");
    assert_eq!(site.ask("%1POWR 1\r%1POWR ?\r"), "%1POWR=OK\r");
    let state = site.line();
    assert!(
        ["%1POWR=3\r", "%1POWR=1\r"].contains(&state.as_str()),
        "{state}"
    );
}

#[test]
fn only_the_digest_of_this_greeting_and_the_password_opens_a_session() {
    let served = Served::with(|it| it.pjlink.password = Some("secret".into()));
    let connect = |password: &str| {
        let (controller, greeting) = Controller::connect(&served.pjlink[1]);
        let challenge = greeting.strip_prefix("PJLINK 1 ").unwrap().trim_end();
        assert_eq!(challenge.len(), 8);
        let digest = Md5::digest(format!("{challenge}{password}"));
        (controller, crate::protocol::hex::spell(&digest, "", ""))
    };
    let (mut good, old_digest) = connect("secret");
    assert_eq!(good.ask(&format!("{old_digest}%1CLSS ?\r")), "%1CLSS=1\r");
    assert_eq!(good.ask("%1NAME ?\r"), "%1NAME=Sign\r");
    let tries = [
        connect("wrong"),
        (connect("").0, old_digest),
        (connect("").0, String::new()),
    ];
    std::thread::scope(|scope| {
        for (mut controller, digest) in tries {
            scope.spawn(move || {
                let answer = controller.ask(&format!("{digest}%1POWR 0\r%1POWR 0\r"));
                assert_eq!(answer, "PJLINK ERRA\r");
                assert_eq!(controller.line(), "");
            });
        }
    });
    assert_eq!(served.written(), NOTHING);
}

#[test]
fn a_browsers_form_and_an_address_that_is_not_listed_are_hung_up_on() {
    let served = Served::with(|it| it.pjlink.allowed = vec!["127.0.0.0/8".parse().unwrap()]);
    let (mut browser, _) = Controller::connect(&served.pjlink[0]);
    assert_eq!(
        browser.ask("POST / HTTP/1.1\r\nHost: x\r\n\r\n\r%1POWR 0\r"),
        ""
    );
    assert_eq!(served.written(), NOTHING);
    let served = Served::with(|it| it.pjlink.allowed = vec!["127.0.0.2".parse().unwrap()]);
    assert_eq!(Controller::connect(&served.pjlink[0]).1, "");
}

#[test]
fn the_sound_is_muted_where_there_is_any() {
    let served = Served::with_sound();
    let (mut sign, _) = Controller::connect(&served.pjlink[1]);
    assert_eq!(sign.ask("%1AVMT 21\r"), "%1AVMT=OK\r");
    assert!(served.written()[0].starts_with("0F 30 30 33 4D 55 54 57 2D 4F 4E"));
    assert_eq!(sign.ask("%1AVMT ?\r"), "%1AVMT=21\r");
}
