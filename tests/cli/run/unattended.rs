//! What goes wrong with nobody there.

use std::os::unix::net::UnixDatagram;

use super::*;
use crate::program::each;

#[test]
fn a_signal_ends_it_in_order() {
    each([Signal::SIGTERM, Signal::SIGINT], |signal| {
        let wall = Wall::on(Wire::Gateway);
        let mut run = wall.run();
        run.send(signal);
        assert_eq!(run.exit_code(), Some(0));
        assert!(
            run.log().ends_with("Stopped. The links are closed.\n"),
            "{}",
            run.log()
        );
    });
}

#[test]
fn a_file_that_cannot_be_opened_at_the_start_is_refused() {
    Site::new()
        .run("run missing.ron")
        .exits(2)
        .says("missing.ron");
}

#[cfg(target_os = "linux")]
#[test]
fn it_starts_before_its_adapter_and_reaches_the_target_when_that_comes() {
    let wall = Wall::on(Wire::Pty);
    let port = wall.site.path("adapter");
    wall.site
        .edit("wall.ron", &wall.chain.link, port.to_str().unwrap());
    let before = light(&wall.site);
    let run = wall.start("log", "run wall.ron");
    run.await_line("was not found");
    std::os::unix::fs::symlink(&wall.chain.link, &port).unwrap();
    await_dimmer(&wall.site, &before, &run);
    assert_eq!(
        run.log().matches("Trying again").count(),
        1,
        "{}",
        run.log()
    );
}

#[test]
fn it_starts_before_its_gateway_and_reaches_the_target_when_that_comes() {
    let Wall { site, chain } = Wall::on(Wire::Gateway);
    let (link, before) = (chain.link.clone(), light(&site));
    drop(chain);
    let run = Background::start(&site, "log", site.command("run wall.ron"));
    run.await_line("refused the connection");
    let _chain = site.simulate_with(&format!("--listen {link} {CHAIN}"));
    await_dimmer(&site, &before, &run);
}

#[test]
fn a_save_is_taken_up_and_a_broken_file_is_not() {
    let wall = Wall::on(Wire::Gateway);
    let mut run = wall.run();
    let good = wall.site.read("wall.ron");
    wall.site.write("wall.ron", &good[..good.len() / 2]);
    run.await_line("goes on as it was");
    std::fs::remove_file(wall.site.path("wall.ron")).unwrap();
    run.await_times("goes on as it was", 2);

    // The wall is moved to another gateway, whose displays are bright.
    let other = Site::new();
    let moved = other.simulate(Wire::Gateway, CHAIN);
    let bright = light(&other);
    wall.site
        .write("wall.ron", good.replace(&wall.chain.link, &moved.link));
    await_dimmer(&other, &bright, &run);
    wall.dimming();
    assert!(!run.log().contains("Lent"), "{}", run.log());
    assert_eq!(run.process.0.try_wait().unwrap(), None);
}

#[test]
fn it_pays_what_a_killed_match_owed() {
    let wall = Wall::on(Wire::Gateway);
    let run = wall.run();
    wall.site.ok("level wall.ron 100");
    let own = wall.dimming();
    wall.site.write(
        "meter.sh",
        r#"
        echo >> asked
        if [ "$(wc -l < asked)" -ge 3 ] && ! cmp -s light own; then
            : > waiting
            while [ -e meter.sh ]; do sleep 0.1; done
        fi
        sed -n "s/^$WALLWRIGHT_ID /Result is XYZ: 0 0 0, Yxy: /p" light
    "#,
    );
    let own_light = wall.site.read("light");
    wall.site.write("own", &own_light);
    let matching = wall.start("match", "match wall.ron --meter 'sh meter.sh'");
    eventually(|| matching.log(), || wall.site.path("waiting").exists());
    drop(matching);
    run.await_line("Putting back");
    eventually(|| run.log(), || wall.site.read("light") == own_light);
    assert_eq!(wall.dimming(), own);
    eventually(
        || run.log(),
        || wall.site.ok("check wall.ron").err.is_empty(),
    );
}

#[test]
fn the_wall_runs_with_a_damaged_store() {
    let wall = Wall::on(Wire::Gateway);
    wall.site.write("store.sqlite", [0x5A; 4096]);
    let run = wall.run();
    run.await_line("store.sqlite");
    wall.site.ok("recall wall.ron Dim");
    run.await_line("Took ");
}

#[test]
fn the_wall_runs_with_a_data_folder_that_cannot_be_made() {
    let wall = Wall::on(Wire::Gateway);
    let command = |line| {
        let mut command = wall.site.command(line);
        command.env("WALLWRIGHT_CONFIG_DIR", wall.site.path("wall.ron/data"));
        command
    };
    let before = light(&wall.site);
    let run = Background::start(&wall.site, "log", command("run wall.ron"));
    await_dimmer(&wall.site, &before, &run);
    run.await_line("Lines are not shared");
    run.await_line("store.sqlite");
}

#[test]
fn systemd_hears_that_it_is_ready_alive_and_stopping() {
    let wall = Wall::on(Wire::Gateway);
    let socket = UnixDatagram::bind(wall.site.path("notify")).unwrap();
    socket.set_read_timeout(Some(LONG)).unwrap();
    let mut command = wall.site.command("run wall.ron");
    command
        .env("NOTIFY_SOCKET", wall.site.path("notify"))
        .env("WATCHDOG_USEC", "600000");
    let mut run = Background::start(&wall.site, "log", command);
    let next = || {
        let mut buffer = [0; 1024];
        let length = socket.recv(&mut buffer).unwrap();
        String::from_utf8_lossy(&buffer[..length]).trim().to_owned()
    };
    let hears = |state: &str| std::iter::repeat_with(next).take(200).any(|it| it == state);
    assert_eq!(next(), "READY=1");
    assert!(hears("STATUS=In charge.") && hears("WATCHDOG=1") && hears("WATCHDOG=1"));
    run.send(Signal::SIGTERM);
    assert!(hears("STOPPING=1"));
    assert_eq!(run.exit_code(), Some(0));
}

#[test]
fn it_watches_and_logs_a_chain_that_falls_silent() {
    let site = Site::new();
    // Reaching the target takes fewer requests, so only the watch comes this far.
    let chain = site.simulate(Wire::Gateway, &format!("{CHAIN} --fault silent-from=70"));
    site.write("wall.ron", PROJECT.replace("LINK", &chain.link));
    let wall = Wall { site, chain };
    wall.run().await_line("incident: ");
}
