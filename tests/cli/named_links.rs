//! Links that have a name, and links that have no port yet.

use crate::program::Site;

const WALL: &str = r#"(version: 2, wall: (columns: 2, rows: 1), links: [
    (name: "Rack", via: "demo", model: "multivision", displays: [(id: 1, cell: (1, 1))]),
    (via: "demo", model: "multivision", displays: [(id: 1, cell: (2, 1))]),
])"#;

#[test]
fn people_see_a_links_name_and_scripts_its_endpoint() {
    let site = Site::new();
    site.write("wall.ron", WALL);
    assert!(site.ok("plan wall.ron").out.contains(" · Rack\n"));
    assert!(
        site.ok("plan wall.ron --format amx")
            .out
            .starts_with("# Rack (demo) · multivision")
    );
    assert!(site.ok("apply wall.ron").out.contains("Rack"));
    assert!(!site.ok("apply wall.ron --json").out.contains("Rack"));
    site.ok("report wall.ron --out wall.csv");
    assert!(site.read("wall.csv").contains(",Rack,multivision,"));
    site.ok("backup wall.ron");
    let rows = site.ok("restore wall.ron --link RACK --json").rows();
    assert!(rows.contains(&"1 x-position 1 verified".into()));
    assert!(!rows.contains(&"1 x-position 2 verified".into()));
}

#[test]
fn a_link_with_no_port_can_be_planned_and_stops_all_that_would_open_it() {
    let site = Site::new();
    site.write("wall.ron", WALL.replace("(via: \"demo\", ", "("));
    assert!(site.ok("plan wall.ron").out.contains(" · Link 2\n"));
    site.ok("report wall.ron --out wall.html --offline");
    assert!(site.read("wall.html").contains("Link 2 (no port yet)"));
    for command in [
        "apply wall.ron",
        "backup wall.ron",
        "report wall.ron --out wall.html",
    ] {
        let run = site.run(command).exits(2);
        assert_eq!(run.out, "");
        run.says("\"Link 2\" has no port yet. Choose one");
    }
}
