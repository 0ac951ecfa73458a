//! `history`, over the orders that commands have given.

use crate::program::Site;

const SITE: &str = r#"(version: 3,
    links: [(via: "demo", model: "multivision", displays: [(id: 1, wall: "Lobby", cell: (1, 1)), (id: 2, wall: "Shop", cell: (1, 1))])],
    walls: [
        (name: "Lobby", columns: 1, rows: 1, scenes: [(name: "Quiet", set: {"brightness": "5"})]),
        (name: "Shop", columns: 1, rows: 1, scenes: [(name: "Loud", set: {"brightness": "50"})]),
    ])"#;

#[test]
fn orders_are_listed_by_wall_and_time() {
    let site = Site::new();
    site.write("a.ron", SITE);
    assert_eq!(site.ok("history a.ron --json").out, "[]\n");
    assert!(!site.path("store.sqlite").exists());
    site.ok("recall a.ron Quiet");
    site.ok("recall a.ron Loud");
    let rows = |flags: &str| {
        site.ok(&format!("history a.ron --json {flags}"))
            .json()
            .as_array()
            .unwrap()
            .clone()
    };
    let all = rows("--since '1h ago'");
    assert_eq!(
        all.iter()
            .map(|it| it["wall"].as_str().unwrap())
            .collect::<Vec<_>>(),
        ["Lobby", "Shop"]
    );
    let fields: Vec<_> = all[0].as_object().unwrap().keys().collect();
    assert_eq!(fields, ["displays", "end", "kind", "start", "text", "wall"]);
    assert_eq!(
        (&all[0]["kind"], &all[0]["end"]),
        (&"order".into(), &all[0]["start"])
    );
    assert_eq!(rows("--wall shop"), all[1..]);
    assert!(rows("--since 2200-01-01").is_empty());
    assert!(site.ok("history a.ron").out.contains("Quiet"));
    site.run("history a.ron --since never").exits(2);
    site.ok("report a.ron --offline --out a.html");
    assert!(site.read("a.html").contains("Shop: Loud"));
}
