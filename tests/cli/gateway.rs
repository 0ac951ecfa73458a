//! A real serial-to-Ethernet gateway, ser2net, in front of a simulated chain.

use std::io::{BufRead as _, BufReader};
use std::net::{TcpListener, TcpStream};
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::program::{Process, Run, Site};

fn ser2net(site: &Site, port: u16) -> Process {
    let start = |program: &str| {
        let mut command = Command::new(program);
        // Stay in the foreground, and make no lock file.
        command
            .args(["-n", "-u", "-c"])
            .arg(site.path("ser2net.yaml"));
        command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()
    };
    // An ordinary user's PATH may lack /usr/sbin.
    let mut gateway = Process(
        start("ser2net")
            .or_else(|_| start("/usr/sbin/ser2net"))
            .expect("ser2net is installed"),
    );
    for _ in 0..1000 {
        assert!(
            gateway.0.try_wait().unwrap().is_none(),
            "ser2net ended at once"
        );
        if TcpStream::connect(("127.0.0.1", port)).is_ok() {
            return gateway;
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    panic!("ser2net never listened");
}

#[test]
#[ignore = "needs ser2net"]
fn a_wall_goes_through_ser2net_and_survives_its_restart() {
    let site = Site::new();
    let chain = site.simulate_with("--model multivision --id 1-6 --pty --baud 19200 --delay-ms 20");
    let port = TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap()
        .port();
    site.write(
        "ser2net.yaml",
        format!(
            "connection: &wall\n  accepter: tcp(nodelay),127.0.0.1,{port}\n  connector: serialdev,{},19200n81,local\n  options:\n    kickolduser: true\n",
            chain.link
        ),
    );
    let gateway = ser2net(&site, port);
    let via = format!("--via gateway://127.0.0.1:{port} --model multivision");
    site.ok(&format!("new first.ron {via} --size 2x2 --gap 3,5"));
    assert_eq!(
        site.ok("apply first.ron --json").statuses(),
        ["verified"; 24]
    );

    site.ok(&format!("new second.ron {via} --size 3x2 --gap 2,3"));
    let line = "apply second.ron --json -v";
    let mut apply = site
        .command(line)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut traffic = BufReader::new(apply.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap);
    assert!(traffic.any(|line| line.contains("F5 88 02 FE 42 02")));
    drop(gateway);
    assert!(traffic.any(|line| line.contains("Trying again")));
    let gateway = ser2net(&site, port);
    traffic.for_each(drop);
    assert_eq!(
        Run::of(line, apply.wait_with_output().unwrap())
            .exits(0)
            .statuses(),
        ["verified"; 36]
    );

    drop(gateway);
    let held = site.ok(&format!(
        "get --via {} --model multivision --id 2,6 x-max x-position y-gap --json",
        chain.link
    ));
    assert_eq!(
        held.rows(),
        [
            "2 x-max 3 ok",
            "2 x-position 2 ok",
            "2 y-gap 3 ok",
            "6 x-max 3 ok",
            "6 x-position 3 ok",
            "6 y-gap 3 ok"
        ]
    );
}
