//! The sample project and the manual's page, as a new user meets them.

use crate::program::Site;

const PAGE: &str = include_str!("../../docs/command-line.md");

#[test]
fn the_sample_project_works_with_every_command_that_takes_a_file() {
    let site = Site::new();
    let sample = include_str!("../../assets/lobby.ron");
    site.write("lobby.ron", sample);
    let plan = site.ok("plan lobby.ron");
    assert_eq!((plan.out.lines().count(), plan.err.as_str()), (42, ""));
    assert!(
        site.ok("plan lobby.ron --format amx")
            .out
            .contains("$F5,$88,$04,$FE,$42,$03")
    );
    for layout in ["Full", "'feature and news'"] {
        assert_eq!(
            site.ok(&format!("apply lobby.ron --layout {layout} --json"))
                .statuses(),
            ["verified"; 42]
        );
    }
    site.ok("report lobby.ron --out lobby.html");
    assert!(site.read("lobby.html").contains("6 of 6 displays answered"));
    assert_eq!(site.read("lobby.ron"), sample);
    assert!(
        site.ok("backup lobby.ron")
            .out
            .contains("Backed up 6 of 6 displays")
    );
    assert!(
        site.ok("restore lobby.ron --id 4 --json")
            .rows()
            .contains(&"4 x-position 3 verified".into())
    );
}

#[test]
fn the_first_example_of_the_manual_runs_on_the_demo() {
    let site = Site::new();
    let example = PAGE.split("```").nth(1).unwrap().replace("COM3", "demo");
    for line in example
        .lines()
        .filter_map(|line| line.strip_prefix("wallwright-cli "))
    {
        site.ok(line);
    }
    assert!(site.read("lobby.html").contains("6 of 6 displays answered"));
}

#[test]
fn the_manual_names_every_command_and_flag() {
    let site = Site::new();
    let overview = site.ok("--help").out;
    let listed = overview
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1);
    let commands: Vec<&str> = listed
        .map_while(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert!(commands.contains(&"simulate"), "{overview}");
    for command in commands {
        assert!(PAGE.contains(&format!("`{command} ")), "{command}");
        let help = site.ok(&format!("{command} --help")).out;
        let words = help.split(|letter: char| !letter.is_ascii_lowercase() && letter != '-');
        for flag in words.filter(|word| word.starts_with("--") && *word != "--help") {
            assert!(PAGE.contains(flag), "{command} {flag}");
        }
    }
}
