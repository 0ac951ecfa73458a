//! The released commands beside `run`, with no flag.

use super::*;
use crate::program::each;

#[cfg(target_os = "linux")]
const WIRES: [Wire; 2] = [Wire::Gateway, Wire::Pty];
#[cfg(not(target_os = "linux"))]
const WIRES: [Wire; 1] = [Wire::Gateway];

#[test]
fn commands_borrow_the_line_and_what_they_order_stands() {
    each(WIRES, |wire| {
        let wall = Wall::on(wire);
        let run = wall.run();
        assert_eq!(wall.site.ok("recall wall.ron Dim").err, "");
        run.await_line("Took ");
        run.await_line("order: Dim, by a command.");
        let dim = wall.dimming();
        for line in [
            format!("set {} --id 1 brightness 7", wall.via()),
            format!("key {} --id 1 menu", wall.via()),
            "check wall.ron".into(),
            "backup wall.ron".into(),
        ] {
            wall.site.ok(&line);
        }
        run.await_line("taken up");
        assert_eq!(wall.dimming(), dim);
        assert!(!run.log().contains("Trying again"), "{}", run.log());
        assert!(!run.log().contains("incident"), "{}", run.log());
    });
}

#[test]
fn commands_that_come_at_once_queue() {
    each(WIRES, |wire| {
        let wall = Wall::on(wire);
        let _run = wall.run();
        each(1..=4, |brightness| {
            let set = wall.site.ok(&format!(
                "set {} --id 1-2 brightness {brightness} --json",
                wall.via()
            ));
            assert_eq!(set.statuses(), ["verified"; 2]);
        });
    });
}

#[test]
fn a_killed_borrower_gives_the_line_back_and_a_killed_run_holds_nobody_up() {
    each(WIRES, |wire| {
        let wall = Wall::on(wire);
        let run = wall.run();
        let slow = format!("get {} --id 9 power --timeout-ms 60000 -v", wall.via());
        let borrower = wall.start("borrower", &slow);
        borrower.await_line("F4");
        assert!(!run.log().contains("Took "));
        drop(borrower);
        run.await_line("Took ");
        let before = light(&wall.site);
        wall.site.edit("wall.ron", "level: 40", "level: 20");
        await_dimmer(&wall.site, &before, &run);

        drop(run);
        assert_eq!(wall.site.ok("check wall.ron").err, "");
        wall.start("log", "run wall.ron").await_line("In charge");
    });
}

#[test]
fn run_waits_for_a_command_that_was_there_first() {
    let wall = Wall::on(Wire::Gateway);
    std::fs::create_dir(wall.site.path("share")).unwrap();
    let command = wall.start(
        "command",
        &format!("get {} --id 9 power --timeout-ms 60000 -v", wall.via()),
    );
    command.await_line("F4");
    let before = light(&wall.site);
    let run = wall.start("log", "run wall.ron");
    run.await_line("to a command");
    assert!(!command.log().contains("Trying again"));
    drop(command);
    await_dimmer(&wall.site, &before, &run);
}

#[test]
fn a_second_run_of_one_file_is_refused_under_any_name() {
    let wall = Wall::on(Wire::Gateway);
    let _run = wall.run();
    std::os::unix::fs::symlink("wall.ron", wall.site.path("alias.ron")).unwrap();
    let mut second = wall.start("second", "run alias.ron");
    assert_eq!(second.exit_code(), Some(2));
    assert!(second.log().contains("Another `run` has alias.ron already"));
}
