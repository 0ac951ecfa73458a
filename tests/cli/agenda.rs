//! `agenda`, on the frozen sample of a schedule.

use serde_json::json;

use crate::program::Site;

fn museum() -> Site {
    let site = Site::new();
    site.write("m.ron", include_str!("../samples/project-v3-schedule.ron"));
    site
}

#[test]
fn events_are_listed_in_the_schedules_zone_across_a_change_of_the_clocks() {
    let site = museum();
    let run = site.ok("agenda m.ron --wall café --from '2027-03-27 17:00' --days 1 --json");
    assert_eq!(
        run.json(),
        json!([
            {"time": "2027-03-27T17:00:00+01:00", "wall": "Café", "scene": "closed"},
            {"time": "2027-03-28T11:00:00+02:00", "wall": "Café", "scene": "Menu"},
        ])
    );
    assert_eq!(
        site.ok("agenda m.ron --from 2027-12-25").out,
        "Fri 2027-12-31 20:00 CET  Lobby  Morning  (Gala)\n\
         Fri 2027-12-31 23:59 CET  Lobby  Closed   (Gala)\n"
    );
}

#[test]
fn an_empty_list_is_no_failure_and_a_bad_flag_is_named() {
    let site = museum();
    assert_eq!(
        site.ok("agenda m.ron --from 2026-12-24 --json").json(),
        json!([])
    );
    site.ok("agenda m.ron --from 2026-12-24")
        .says("no event in 7 days");
    site.ok("agenda m.ron --from 9999-12-31T00:00");
    site.run("agenda m.ron --from 01/02/2027")
        .exits(2)
        .says("as in 2027-03-01");
    site.run("agenda m.ron --days 0").exits(2).says("--days");
    site.run("agenda m.ron --wall Hall")
        .exits(2)
        .says("Lobby, Café");
}
