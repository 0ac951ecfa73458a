//! `match` on the simulator, through a stand-in meter that reads the simulator's light.

use std::io::{BufRead as _, BufReader, Write as _};
use std::os::unix::process::ExitStatusExt as _;
use std::process::Stdio;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::peer::Wire;
use crate::program::{Process, Simulator, Site, each};

/// It counts its readings, and runs its argument in place of the sixth.
const METER: &str = r#"
echo "$WALLWRIGHT_LINK $WALLWRIGHT_ID" >> asked
if [ "$(wc -l < asked)" -eq 6 ] && [ -n "$1" ]; then . "./$1"; fi
sed -n "s/^$WALLWRIGHT_ID /Result is XYZ: 0 0 0, Yxy: /p" light
"#;

fn wall(model: &str) -> (Site, Simulator) {
    let site = Site::new();
    site.write("meter.sh", METER);
    let chain = site.simulate(
        Wire::Gateway,
        &format!("--model {model} --id 1-3 --light light"),
    );
    site.ok(&format!(
        "new wall.ron --via {} --model {model} --size 3x1",
        chain.link
    ));
    (site, chain)
}

/// The true luminance of each display.
fn lights(site: &Site) -> Vec<f64> {
    let text = site.read("light");
    let luminance = |line: &str| line.split(' ').nth(1).unwrap().parse().unwrap();
    text.lines().map(luminance).collect()
}

fn spread(site: &Site) -> f64 {
    let mut lights = lights(site);
    lights.sort_by(f64::total_cmp);
    (lights[2] - lights[0]) / lights[1]
}

#[test]
fn a_wall_is_matched_stored_reported_and_restored() {
    each(
        [("multivision", "dimming"), ("model-a", "dvi-green-gain")],
        |(model, trim)| {
            let (site, chain) = wall(model);
            site.ok("apply wall.ron");
            assert!(spread(&site) > 0.05);
            let run = site.ok("match wall.ron --meter 'sh meter.sh' --input dvi --json");
            run.says("Before: spread").says("After: spread");
            assert_eq!(
                run.err.contains("cannot be trimmed from here"),
                model == "multivision"
            );
            assert!(spread(&site) < 0.03);
            assert!(
                site.read("asked")
                    .starts_with(&format!("{0} 1\n{0} 2\n{0} 3\n", chain.link))
            );
            let matched = lights(&site);
            let first = &run.json()[0];
            assert_eq!(
                (&first["setting"], &first["value"]),
                (&"luminance".into(), &matched[0].into())
            );
            assert!(
                run.rows()
                    .iter()
                    .any(|it| it.contains(trim) && it.ends_with("verified"))
            );
            assert!(!site.read("wall.ron").contains("meter.sh"));

            assert!(
                !site
                    .ok("report wall.ron --out r.html")
                    .err
                    .contains("differ")
            );
            let page = site.read("r.html");
            assert!(page.contains("Before: spread") && page.contains("After: spread"));
            assert!(page.contains(&format!("<td>{:.1} cd/m²", matched[2])));
            site.ok(&format!(
                "set --via {} --model {model} --id 2 {trim} 40",
                chain.link
            ));
            site.ok("report wall.ron --out r.html")
                .says("Values differ on 1 display");
            assert!(site.read("r.html").contains("in its match"));
            site.ok("restore wall.ron");
            assert_eq!(lights(&site), matched);
        },
    );
}

#[test]
fn a_target_is_reached_and_one_display_alone_goes_to_its_neighbours() {
    let (site, chain) = wall("multivision");
    let run = site.ok("match wall.ron --meter 'sh meter.sh' --id 1,3 --target 300");
    assert!(run.out.contains("Stored the match of 2 displays"));
    let [left, middle, right] = lights(&site)[..] else {
        panic!()
    };
    assert!((left - 300.0).abs() < 5.0 && (right - 300.0).abs() < 5.0 && middle > 350.0);
    site.ok(&format!(
        "match wall.ron --meter 'sh meter.sh' --id 2 --link {}",
        chain.link
    ));
    assert!(spread(&site) < 0.03);
    assert_eq!([lights(&site)[0], lights(&site)[2]].to_vec(), [left, right]);
}

#[test]
fn a_match_that_fails_half_way_leaves_the_wall_and_the_file_as_they_were() {
    let cases = [
        (
            "model-a",
            "echo Unplugged >&2; exit 1",
            "",
            "It said: \"Unplugged\"",
        ),
        ("multivision", "echo Hello; exit", "", "is not a reading"),
        (
            "multivision",
            "echo echo 0.1 > meter.sh; echo 0; exit",
            "",
            "3 impossible readings",
        ),
        ("multivision", "", "--target 900", "gets no nearer"),
        ("model-a", "", "--target 900", "without raising a gain"),
    ];
    each(cases, |(model, fault, flags, words)| {
        let (site, _chain) = wall(model);
        site.write("fault", fault);
        let before = (site.read("light"), site.read("wall.ron"));
        let line = format!("match wall.ron --meter 'sh meter.sh fault' --input dvi --json {flags}");
        let run = site.run(&line).exits(1);
        run.says(words)
            .says("as it was found, and nothing was saved");
        assert_eq!(run.out, "[]\n");
        assert_eq!((site.read("light"), site.read("wall.ron")), before);
    });
}

#[test]
fn ctrl_c_stops_a_meter_that_hangs_and_puts_the_wall_back() {
    let (site, _chain) = wall("model-a");
    site.write("fault", "echo $$ > hung; sleep 600");
    let before = (site.read("light"), site.read("wall.ron"));
    let mut command = site.command("match wall.ron --meter 'sh meter.sh fault' --input dvi");
    let mut child = Process(command.stderr(Stdio::null()).spawn().unwrap());
    while !std::fs::read_to_string(site.path("hung")).is_ok_and(|it| it.ends_with('\n')) {
        assert!(child.0.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    assert_ne!(site.read("light"), before.0);
    kill(Pid::from_raw(child.0.id().cast_signed()), Signal::SIGINT).unwrap();
    assert_eq!(
        child.0.wait().unwrap().signal(),
        Some(Signal::SIGINT as i32)
    );
    assert_eq!((site.read("light"), site.read("wall.ron")), before);
    let meter = Pid::from_raw(site.read("hung").trim().parse().unwrap());
    assert!(kill(meter, None).is_err());
}

#[cfg(target_os = "linux")]
#[test]
fn a_person_at_a_terminal_is_asked_to_move_the_probe_and_may_accept_a_far_panel() {
    use serialport::SerialPort as _;

    let (site, chain) = wall("multivision");
    site.ok(&format!(
        "set --via {} --model multivision --id 3 dimming 25",
        chain.link
    ));
    let (mut keyboard, mut terminal) = serialport::TTYPort::pair().unwrap();
    terminal.set_exclusive(false).unwrap();
    let mut command = site.command("match wall.ron --meter 'sh meter.sh'");
    command.stdin(std::fs::File::open(terminal.name().unwrap()).unwrap());
    let mut child = Process(
        command
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap(),
    );
    let mut visits = String::new();
    for line in BufReader::new(child.0.stderr.take().unwrap()).lines() {
        let line = line.unwrap();
        if line.contains("put the probe") {
            visits.push_str(&line["Display ".len()..][..1]);
            keyboard.write_all(b"\n").unwrap();
        } else if line.contains("type accept") {
            visits.push('?');
            keyboard.write_all(b"accept\n").unwrap();
        }
    }
    assert!(child.0.wait().unwrap().success());
    assert_eq!(visits, "123?21");
    assert!(spread(&site) < 0.06 && lights(&site)[0] < 250.0);
}

#[test]
fn bad_arguments_are_refused_before_the_meter_is_started() {
    let (site, _chain) = wall("model-a");
    for (flags, words) in [
        ("--meter 'sh meter.sh'", "Give it with --input"),
        (
            "--meter 'sh meter.sh' --input dp",
            "dvi, component, vga, av",
        ),
        ("--meter 'sh \"meter.sh' --input dvi", "never closes it"),
        ("--meter ' ' --input dvi", "is empty"),
        ("--meter 'sh meter.sh' --input dvi --id 9", "no display 9"),
        ("--meter 'sh meter.sh' --input dvi --target 0", "cd/m²"),
    ] {
        site.run(&format!("match wall.ron {flags}"))
            .exits(2)
            .says(words);
    }
    assert!(!site.path("asked").exists());
}

const SPOTREAD: &str = include_str!("../stand-ins/spotread");

#[test]
fn unattended_spotread_goes_by_its_stored_calibration_and_says_how_to_make_one() {
    let (site, _chain) = wall("multivision");
    site.write("spotread", SPOTREAD);
    let run = site
        .run("match wall.ron --meter 'sh spotread -e -x -O'")
        .exits(1);
    run.says("Add -N.")
        .says("needs a calibration")
        .says("run: sh spotread -e -x -O");
    site.write("calibrated", "good");
    let run = site.ok("match wall.ron --meter 'sh spotread -e -x -N -O'");
    assert!(!run.err.contains("calibrat") && spread(&site) < 0.03);
}

#[cfg(target_os = "linux")]
#[test]
fn a_person_is_led_through_calibrating_and_tries_again_after_a_failure() {
    use serialport::SerialPort as _;

    let (site, _chain) = wall("multivision");
    site.write("spotread", SPOTREAD);
    let remove = |name: &str| std::fs::remove_file(site.path(name)).unwrap();
    let (mut keyboard, mut terminal) = serialport::TTYPort::pair().unwrap();
    terminal.set_exclusive(false).unwrap();
    let mut command = site.command("match wall.ron --meter 'sh spotread -e -x -N -O'");
    command.stdin(std::fs::File::open(terminal.name().unwrap()).unwrap());
    let mut child = Process(
        command
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap(),
    );
    let mut steps = String::new();
    for line in BufReader::new(child.0.stderr.take().unwrap()).lines() {
        let line = line.unwrap();
        let mut answer = "\n";
        if line.contains("Put the cap on") {
            steps.push('c');
            site.write("capped", "");
        } else if line.contains("put the probe") {
            steps.push_str(&line["Display ".len()..][..1]);
            match steps.as_str() {
                "c12" => remove("calibrated"),
                "c12c23" => site.write("unplugged", ""),
                _ => {}
            }
        } else if line.contains("try again") {
            steps.push('!');
            answer = "meter sh meter.sh\n";
        } else {
            if line.contains("Take its cap off") {
                remove("capped");
            }
            continue;
        }
        assert!(steps.len() < 20, "{steps}");
        keyboard.write_all(answer.as_bytes()).unwrap();
    }
    assert!(child.0.wait().unwrap().success());
    assert!(steps == "c12c23!321", "{steps}");
    assert_eq!(site.read("calibrated"), "good\n");
    assert!(spread(&site) < 0.03);
}

#[test]
fn measuring_changes_nothing_and_a_match_gives_its_spread_at_each_level() {
    let (site, _chain) = wall("multivision");
    let before = (site.read("light"), site.read("wall.ron"));
    let run = site.ok("match wall.ron --meter 'sh meter.sh' --measure");
    assert!(
        run.out.contains("Measured at level 80: spread"),
        "{}",
        run.out
    );
    let rows = site
        .ok("match wall.ron --meter 'sh meter.sh' --measure --json")
        .json();
    assert_eq!((site.read("light"), site.read("wall.ron")), before);
    assert_eq!(rows[2]["value"], lights(&site)[2]);
    let told = rows[0]["spreads"][0]["percent"].as_f64().unwrap();
    assert!((told / 100.0 - spread(&site)).abs() < 0.01);
    site.run("match wall.ron --meter 'sh meter.sh' --measure --target 300")
        .exits(2);

    let run = site.ok("match wall.ron --meter 'sh meter.sh' --json");
    let spreads = &run.json()[0]["spreads"];
    assert_eq!(
        (&spreads[0]["level"], &spreads[0]["measured"]),
        (&100.into(), &true.into())
    );
    assert_eq!(
        (&spreads[5]["level"], &spreads[5]["measured"]),
        (&10.into(), &false.into())
    );
    run.says("is read at several levels")
        .says("cd/m², worked out");
    site.ok("level wall.ron 25");
    let rows = site
        .ok("match wall.ron --meter 'sh meter.sh' --measure --json")
        .json();
    let measured = &rows[0]["spreads"][0];
    assert_eq!(measured["level"], 25);
    assert!(measured["percent"].as_f64().unwrap() < 4.0, "{measured}");
}

#[test]
fn a_trim_that_cannot_be_read_is_matched_from_a_named_value() {
    let site = Site::new();
    site.write("meter.sh", METER);
    let flags = "--model multivision --id 1-3 --light light --fault documented-reads";
    let chain = site.simulate(Wire::Gateway, flags);
    site.ok(&format!(
        "new wall.ron --via {} --model multivision --size 3x1",
        chain.link
    ));
    let before = site.read("light");
    let line = "match wall.ron --meter 'sh meter.sh'";
    site.run(line).exits(1).says("--from");
    site.run(&format!("{line} --from 101"))
        .exits(2)
        .says("0-100");
    assert_eq!(site.read("light"), before);
    let run = site.ok(&format!("{line} --from 70 --json"));
    run.says("cannot be put back");
    assert!(
        run.rows()
            .iter()
            .any(|it| it.ends_with("dimming 70 acknowledged")),
        "{:?}",
        run.rows()
    );
    assert!(spread(&site) < 0.03);
}

#[test]
fn a_meter_that_gives_up_in_the_dark_is_given_more_light() {
    let (site, _chain) = wall("multivision");
    let fails_once_below_200 = r#"
light=$(sh meter.sh | cut -d' ' -f8)
if [ ! -e failed ] && [ "${light%.*}" -lt 200 ]; then touch failed; exit 1; fi
echo "$light"
"#;
    site.write("dim.sh", fails_once_below_200);
    let run = site.ok("match wall.ron --meter 'sh dim.sh'");
    run.says("no reading at its darkest");
    assert!(spread(&site) < 0.03);
}
