//! The CSV report, as spreadsheets that split at commas and at semicolons read it.

use crate::program::Site;

#[test]
fn no_cell_is_a_formula_whichever_separator_is_written_or_expected() {
    let site = Site::new();
    site.ok("new wall.ron --via demo --model multivision --size 1x1 --name a;=1+1,=2+2");
    for flag in ["", "--separator semicolon"] {
        site.ok(&format!(
            "report wall.ron --out report.csv --offline {flag}"
        ));
        let text = site.read("report.csv");
        for expected in [b',', b';'] {
            let mut reader = csv::ReaderBuilder::new();
            reader.delimiter(expected).flexible(true);
            for row in reader.from_reader(text.as_bytes()).records() {
                assert!(
                    row.unwrap().iter().all(|cell| !cell.starts_with('=')),
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn commas_are_the_default_and_semicolons_come_with_decimal_commas() {
    let site = Site::new();
    let chain = site.simulate(crate::peer::Wire::Gateway, "--model multivision --id 1");
    let via = format!("--via {} --model multivision", chain.link);
    site.ok(&format!("new wall.ron {via} --size 1x1"));
    site.ok(&format!("set {via} --id 1 shutdown-temperature 70.5 --yes"));
    for (flag, head, cell) in [
        ("", "project,date,link,", ",70.5,"),
        ("--separator semicolon", "project;date;link;", ";70,5;"),
    ] {
        site.ok(&format!("report wall.ron --out report.csv {flag}"));
        let text = site.read("report.csv");
        assert!(text.contains(head) && text.contains(cell), "{text}");
    }
}
