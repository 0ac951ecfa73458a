//! Bad arguments and bad files exit 2, say what is allowed, and send nothing.

use crate::peer::Peer;
use crate::program::Site;

#[test]
fn a_wrong_name_or_value_lists_what_is_allowed_and_sends_nothing() {
    let site = Site::new();
    let peer = Peer::gateway(Vec::new());
    for (line, allowed) in [
        (
            "get --model vega --id 1",
            "multivision, model-a, sirius, panoramic",
        ),
        (
            "scan --model vega",
            "multivision, model-a, sirius, panoramic",
        ),
        (
            "get --model multivision --id 1 power volume",
            "power, input, brightness",
        ),
        (
            "get --model sirius --id 1 x-max",
            "These can: input, dp-speed",
        ),
        ("get --model multivision --id all", "Only writes"),
        ("get --model multivision --id 0", "1-99"),
        ("get --model multivision --id 100", "1-99"),
        ("get --model sirius --id 101", "1-100"),
        ("get --model sirius --id 4-1", "1-4"),
        ("get --model sirius --id one", "3 or 1-4,9"),
        ("get --model sirius --id 1 --baud 0", "300-921600"),
        ("get --model sirius --id 1 --baud fast", "9600"),
        ("get --model sirius --id 1 --timeout-ms 0", "10-60000"),
        ("get --model sirius --id 1 --pause-ms 1.5", "0-10000"),
        ("set --model multivision --id 1 brightness 5 0", "0-100"),
        ("get --model sirius", "--id"),
        ("set --model multivision --id 1 brightness 101", "0-100"),
        ("set --model multivision --id 1 brightness -1", "0-100"),
        ("set --model multivision --id 1 brightness now", "0-100"),
        ("set --model multivision --id 1 power -1", "off, on"),
        ("set --model multivision --id all input vga", "dp, hdmi"),
        (
            "set --model multivision --id 1 ambient-max 250",
            "steps of 100",
        ),
        ("set --model multivision --id 1 on-time 24:00", "HH:MM"),
        (
            "set --model multivision --id 1 temperature 30",
            "These can be set: power",
        ),
        (
            "set --model multivision --id 1 set-id 3 --yes",
            "power, input",
        ),
        (
            "set --model sirius --id all shutdown-temperature 69 --yes",
            "70-100 °C",
        ),
        (
            "key --model panoramic --id 1 menu left",
            "input, menu, up, down, select",
        ),
        ("key --model panoramic --id 1", "KEY"),
        (
            "action --model panoramic --id 1 reset --yes",
            "auto-adjust, factory-reset",
        ),
        (
            "action --model sirius --id 1 factory-reset --yes",
            "no actions",
        ),
        ("set-id --model multivision 0 --yes", "1-99"),
        ("set-id --model multivision 100 --yes", "1-99"),
        ("set-id --model sirius 1-3 --yes", "1-100"),
        ("set-id --model sirius all --yes", "1-100"),
    ] {
        let run = site
            .run(&format!("{line} --via {} --json", peer.link))
            .exits(2);
        assert_eq!(run.says(allowed).out, "", "{line}");
    }
    peer.assert_played();
}

#[test]
fn a_link_that_is_misspelt_is_refused_with_the_forms_that_there_are() {
    let site = Site::new();
    for (link, words) in [
        ("127.0.0.1:1", "tcp://host"),
        ("udp://127.0.0.1", "demo"),
        ("gateway://127.0.0.1", "port"),
    ] {
        site.run(&format!(
            "new wall.ron --via {link} --model sirius --size 1x1"
        ))
        .exits(2)
        .says(words);
    }
    site.run("simulate --model sirius --id 1 --listen demo")
        .exits(2)
        .says("tcp://");
    site.run("simulate --model sirius --id 1")
        .exits(2)
        .says("--listen");
    site.run("simulate --model sirius --id 1 --pty --fault gremlin")
        .exits(2)
        .says("lose-reply");
}

#[test]
fn new_refuses_a_wall_that_the_model_cannot_show_and_makes_no_file() {
    let site = Site::new();
    for (flags, words) in [
        ("--model multivision --size 12x1", "11 × 11"),
        ("--model sirius --size 1x11", "10 × 10"),
        ("--model panoramic --size 51x1", "1-50"),
        ("--model multivision --size 0x2", "3x2"),
        ("--model multivision --size 6", "3x2"),
        ("--model multivision --size 2x2 --gap 3", "3,5"),
        ("--model multivision --size 2x2 --gap 3,101", "at most 100"),
        (
            "--model multivision --size 2x2 --fill spiral",
            "rows, columns, snake",
        ),
        (
            "--model multivision --size 2x2 --via COM3 --via com3",
            "COM3",
        ),
    ] {
        site.run(&format!("new wall.ron --via demo {flags}"))
            .exits(2)
            .says(words);
        assert!(!site.path("wall.ron").exists());
    }
}

#[test]
fn new_names_the_project_and_never_overwrites() {
    let site = Site::new();
    site.ok("new wall.ron --via demo --model sirius --size 2x1 --name '- Café Zoë'");
    let first = site.read("wall.ron");
    assert!(first.contains("name: \"- Café Zoë\""));
    site.run("new wall.ron --via demo --model sirius --size 1x1")
        .exits(2)
        .says("exists already");
    assert_eq!(site.read("wall.ron"), first);
    site.run("new nowhere/wall.ron --via demo --model sirius --size 1x1")
        .exits(2)
        .says("folder");
}

#[test]
fn a_bad_project_file_is_named_with_its_line_by_every_command_and_left_as_it_is() {
    let site = Site::new();
    let peer = Peer::gateway(Vec::new());
    site.ok(&format!(
        "new wall.ron --via {} --model multivision --size 2x1",
        peer.link
    ));
    site.edit("wall.ron", "id: 2", "id: 1");
    let text = site.read("wall.ron");
    let line = text
        .lines()
        .enumerate()
        .filter(|(_, line)| line.contains("id: 1"))
        .last()
        .unwrap()
        .0
        + 1;
    for command in [
        "plan",
        "apply",
        "backup",
        "restore",
        "report --out report.html",
    ] {
        site.run(&format!("{command} wall.ron"))
            .exits(2)
            .says(&format!("wall.ron: line {line}:"))
            .says("twice");
        site.run(&format!("{command} other.ron"))
            .exits(2)
            .says("other.ron: There is no such file");
    }
    assert_eq!(site.read("wall.ron"), text);
    assert!(!site.path("report.html").exists());
    peer.assert_played();
}

#[test]
fn a_picture_beyond_the_models_largest_wall_is_not_sent_at_all() {
    let site = Site::new();
    let peer = Peer::gateway(Vec::new());
    site.ok(&format!(
        "new wall.ron --via {} --model multivision --size 2x1",
        peer.link
    ));
    site.edit("wall.ron", "columns: 2", "columns: 12");
    site.run("apply wall.ron")
        .exits(2)
        .says("Cut it into zones");
    peer.assert_played();
}

#[test]
fn help_version_ports_and_completions_need_no_link() {
    let site = Site::new();
    assert_eq!(
        site.ok("--version").out.trim(),
        concat!("wallwright-cli ", env!("CARGO_PKG_VERSION"))
    );
    assert!(site.ok("--help").out.contains("Exit status"));
    assert!(site.ok("completions bash").out.contains("set-id"));
    site.run("").exits(2).says("Usage");
    let ports = site.ok("ports --json").json();
    assert_eq!(
        site.ok("ports").out.lines().count(),
        ports.as_array().unwrap().len()
    );
}

#[test]
fn help_lists_a_commands_own_arguments_before_those_of_the_line() {
    let site = Site::new();
    for (command, own) in [
        ("set", "--yes"),
        ("get", "Without any"),
        ("action", "--yes"),
        ("set-id", "--yes"),
    ] {
        let help = site.ok(&format!("{command} --help")).out;
        let (before, _) = help.split_once("\nLine:").unwrap();
        assert!(
            before.contains(own) && before.contains("gateway://host:port"),
            "{help}"
        );
    }
}

#[test]
fn a_value_and_its_unit_need_no_quotes() {
    let site = Site::new();
    for (typed, row) in [
        (
            "shutdown-temperature 60,5 °C",
            "1 shutdown-temperature 60.5 verified",
        ),
        ("on-time 7:05 pm", "1 on-time 19:05 verified"),
    ] {
        assert_eq!(
            site.ok(&format!(
                "set --via demo --model multivision --id 1 {typed} --json"
            ))
            .rows(),
            [row]
        );
    }
}
