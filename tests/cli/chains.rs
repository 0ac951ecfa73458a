//! Slow, busy and half-duplex chains, and gateways that drop or turn away their client.

use crate::peer::Wire;
use crate::program::{Run, Simulator, Site, each};

const FAMILIES: [&str; 2] = ["multivision", "sirius"];

fn found(run: &Run) -> Vec<u64> {
    let rows = run.json();
    let rows = rows.as_array().unwrap().iter();
    rows.map(|row| row["id"].as_u64().unwrap()).collect()
}

/// A simulator behind a gateway, and the flags that lead to it.
fn gateway(site: &Site, model: &str, flags: &str) -> (Simulator, String) {
    let chain = site.simulate(Wire::Gateway, &format!("--model {model} {flags}"));
    let via = format!("--via {} --model {model}", chain.link);
    (chain, via)
}

#[test]
fn a_scan_finds_every_display_of_a_slow_a_busy_or_a_line_feeding_chain() {
    let cases = [
        ("sirius", 9, "--delay-ms 100"),
        ("multivision", 9, "--delay-ms 100"),
        ("sirius", 9, "--fault busy=80"),
        ("multivision", 16, "--fault line-feed"),
    ];
    each(cases, |(model, last, flags)| {
        let site = Site::new();
        let flags = format!("--model {model} --id 1-{last} {flags}");
        let chain = site.simulate(*Wire::ALL.last().unwrap(), &flags);
        let run = site.ok(&format!("scan --via {} --model {model} --json", chain.link));
        assert_eq!(found(&run), (1..=last).collect::<Vec<_>>(), "{flags}");
    });
}

#[test]
fn a_thorough_scan_finds_a_slow_display_far_from_the_quick_ones() {
    let site = Site::new();
    let (_chain, via) = gateway(&site, "sirius", "--id 1,60 --fault slow=50@60");
    let run = site.ok(&format!("scan {via} --thorough --timeout-ms 120 --json"));
    assert_eq!(found(&run), [1, 60]);
}

#[test]
fn two_slow_displays_are_never_given_one_id() {
    each(FAMILIES, |model| {
        let site = Site::new();
        let (_chain, via) = gateway(&site, model, "--id 2-3 --delay-ms 60");
        site.run(&format!("set-id {via} 7 --yes"))
            .exits(1)
            .says("Several displays answer (IDs 2-3)");
        let read = site.ok(&format!("get {via} --id 2-3 input --json"));
        assert_eq!(read.statuses(), ["ok"; 2]);
    });
}

#[test]
fn one_display_with_id_0_is_given_an_id() {
    each(FAMILIES, |model| {
        let site = Site::new();
        let (_chain, via) = gateway(&site, model, "--id 1 --fault id-zero");
        // Every ID is waited out first.
        let run = site.ok(&format!("set-id {via} 7 --yes --json --timeout-ms 100"));
        assert_eq!(run.rows(), ["7 set-id 7 verified"]);
    });
}

#[test]
fn a_display_in_standby_hides_nothing_of_its_neighbours() {
    let site = Site::new();
    let (_chain, via) = gateway(&site, "multivision", "--id 1-3 --fault standby-power-only");
    site.ok(&format!("set {via} --id 2-3 brightness 80"));
    site.ok(&format!("set {via} --id 1 power off"));
    let run = site.run(&format!("get {via} --id 1-3 brightness --json"));
    assert_eq!(
        run.exits(1).says("is in standby").rows(),
        [
            "1 brightness null no-reply",
            "2 brightness 80 ok",
            "3 brightness 80 ok"
        ]
    );
}

#[test]
fn an_input_that_is_reported_two_seconds_late_is_verified() {
    each(
        [("multivision", "dp"), ("sirius", "dp1")],
        |(model, input)| {
            let site = Site::new();
            let (_chain, via) = gateway(&site, model, "--id 1 --fault stale=2000");
            let run = site.ok(&format!("set {via} --id 1 input {input} --json"));
            assert_eq!(run.rows(), [format!("1 input {input} verified")]);
        },
    );
}

#[test]
fn a_restored_brightness_belongs_to_the_restored_input() {
    let site = Site::new();
    let (_chain, via) = gateway(&site, "multivision", "--id 1 --fault picture-per-input");
    site.ok(&format!("new wall.ron {via} --size 1x1"));
    let backup =
        r#"backup: (taken: "2020-06-15T12:00:00Z", read: {"input": "dp", "brightness": "70"}),"#;
    site.edit("wall.ron", "id: 1,", &format!("id: 1, {backup}"));
    site.ok("restore wall.ron");
    let read = site.ok(&format!("get {via} --id 1 input brightness --json"));
    assert_eq!(read.rows(), ["1 input dp ok", "1 brightness 70 ok"]);
}

#[test]
fn with_a_wait_the_command_after_power_on_finds_the_displays_started() {
    each(FAMILIES, |model| {
        let site = Site::new();
        let (_chain, via) = gateway(&site, model, "--id 1-2 --fault warm-up=4000");
        site.ok(&format!("set {via} --id 1-2 power off"));
        site.ok(&format!("set {via} --id 1-2 power on --wait 60"));
        // A key has one try, so it shows that nothing was left to wait for.
        let run = site.ok(&format!("key {via} --id 1-2 menu --json"));
        assert_eq!(run.statuses(), ["acknowledged"; 2]);
    });
}

#[test]
fn a_gateway_that_is_slow_to_free_its_slot_serves_the_next_command() {
    each(FAMILIES, |model| {
        let site = Site::new();
        let (_chain, via) = gateway(&site, model, "--id 1 --fault busy-slot=500");
        for _ in 0..2 {
            let read = site.ok(&format!("get {via} --id 1 temperature --json"));
            assert_eq!(read.rows(), ["1 temperature 33 ok"]);
        }
        let pressed = site.ok(&format!("key {via} --id 1 menu --json"));
        assert_eq!(pressed.rows(), ["1 key menu acknowledged"]);
    });
}

#[test]
fn every_key_goes_once_to_a_peer_that_closes_after_each_reply() {
    let site = Site::new();
    let (_chain, via) = gateway(&site, "multivision", "--id 1 --fault hang-up");
    let run = site.ok(&format!("key {via} --id 1 menu down enter --json -v"));
    assert_eq!(
        run.rows(),
        ["menu", "down", "enter"].map(|key| format!("1 key {key} acknowledged"))
    );
    for frame in ["F4 88 01 FD 43", "F4 88 01 FD 4B", "F4 88 01 FD 04"] {
        assert_eq!(run.err.matches(frame).count(), 1, "{}", run.err);
    }
}

#[test]
fn what_a_gateway_says_for_itself_is_passed_on() {
    let cases = [
        ("console", 1, "login:"),
        ("port-in-use", 1, "Port already in use"),
        ("telnet", 0, "telnet"),
    ];
    each(cases, |(fault, code, words)| {
        let site = Site::new();
        let (_chain, via) = gateway(&site, "sirius", &format!("--id 1 --fault {fault}"));
        let run = site.run(&format!("get {via} --id 1 input")).exits(code);
        assert!(!run.says(words).err.contains("baud"), "{}", run.err);
    });
}

#[test]
fn beside_a_second_controller_no_value_is_another_displays() {
    let site = Site::new();
    let (_chain, via) = gateway(
        &site,
        "multivision",
        "--id 1-6 --fault second-controller=60",
    );
    let run = site.run(&format!("get {via} --id 1-6 temperature --json"));
    let rows = run.says("second controller").rows();
    assert_eq!(rows.len(), 6);
    assert!(rows.iter().any(|row| row.ends_with(" ok")), "{rows:?}");
    for (row, id) in rows.iter().zip(1..) {
        let right = format!("{id} temperature {} ok", 31 + 2 * id);
        assert!(*row == right || !row.ends_with(" ok"), "{rows:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_command_ends_while_another_program_reads_its_port() {
    use std::process::{Command, Stdio};

    let site = Site::new();
    let chain = site.simulate(Wire::Pty, "--model multivision --id 1");
    let port = std::fs::File::open(&chain.link).unwrap();
    let cat = Command::new("cat")
        .stdin(port)
        .stdout(Stdio::null())
        .spawn();
    let _cat = crate::program::Process(cat.unwrap());
    let via = format!("--via {} --model multivision --timeout-ms 100", chain.link);
    let rows = site
        .run(&format!("get {via} --id 1 temperature --json"))
        .rows();
    // Which of the two programs gets a byte is chance.
    let ends = ["1 temperature 33 ok", "1 temperature null no-reply"];
    assert!(ends.contains(&&*rows[0]), "{rows:?}");
}
