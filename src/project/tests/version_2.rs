//! What format 2 added: its frozen sample, its refusals, and the edits that keep it whole.

use super::*;
use crate::link::{Endpoint, OpenError, Opener};
use crate::model::Value;
use crate::project::matching::{Chromaticity, Match, Reading, Readings};
use crate::protocol::Frame;

#[test]
fn the_frozen_sample_opens_whole_and_saves_byte_for_byte() {
    let project = open(VERSION_2);
    assert_eq!(project.view, View::Operate);
    assert!(project.first_wall().is_blank(cell(3, 2)));
    let labels: Vec<_> = project.links.iter().map(Link::label).collect();
    assert_eq!(labels, ["Rack", "192.0.2.7:4001", "Link 3"]);
    assert_eq!(
        project.links[0].displays[0].matched["dimming"],
        Value::whole(84)
    );
    let after = Reading {
        luminance: 429.5,
        white: Some(Chromaticity {
            x: 0.3127,
            y: 0.329,
        }),
    };
    assert_eq!(project.links[1].displays[0].readings.after, Some(after));
    assert_eq!(
        project.walls[0]
            .last_match
            .as_ref()
            .unwrap()
            .input
            .as_deref(),
        Some("dvi")
    );
    assert_eq!(project.walls[0].scenes.len(), 3);
    assert_eq!(project.print().unwrap(), VERSION_2);
}

#[test]
fn a_version_1_file_gives_the_batch_of_the_first_release() {
    let project = sample();
    let plan = project.first_wall().plan(project.first_wall().layout());
    let frames = plan.steps.iter().flat_map(Step::frames);
    let batch: Vec<_> = frames.map(Frame::bytes).collect();
    let expected: &[&[u8]] = &[
        b"\xF5\x88\x01\xFE\x44\x02",
        b"\xF5\x88\x01\xFE\x45\x02",
        b"\xF5\x88\x01\xFE\x42\x01",
        b"\xF5\x88\x01\xFE\x43\x02",
        b"\xF5\x88\x01\xFE\x46\x04",
        b"\xF5\x88\x01\xFE\x47\x06",
        b"\xF5\x88\x0C\xFE\x44\x02",
        b"\xF5\x88\x0C\xFE\x45\x02",
        b"\xF5\x88\x0C\xFE\x42\x01",
        b"\xF5\x88\x0C\xFE\x43\x01",
        b"\xF5\x88\x0C\xFE\x46\x03",
        b"\xF5\x88\x0C\xFE\x47\x05",
        b"\xF5\x88\x01\xFE\x01\x02",
        b"\xF5\x88\x0C\xFE\x01\x02",
        b"\x0F001VDWWOFF0\x0D",
        b"\x0F001HSCW0010\x0D",
        b"\x0F001VSCW0010\x0D",
        b"\x0F001SDSW0010\x0D",
        b"\x0F001HEGW0030\x0D",
        b"\x0F001VEGW0050\x0D",
    ];
    assert_eq!(batch, expected);
}

#[test]
fn each_addition_alone_takes_version_2_and_comes_back() {
    let additions: [fn(&mut Project); 7] = [
        |it| it.view = View::Operate,
        |it| it.first_wall_mut().set_blank(cell(1, 2), true),
        |it| it.links[0].name = "Rack".into(),
        |it| it.links[0].config.endpoint = Endpoint::Unset,
        |it| {
            it.walls[0].scenes.push(Scene {
                name: "Idle".into(),
                ..Scene::default()
            });
        },
        |it| {
            it.links[0].displays[0]
                .matched
                .insert("dimming".into(), Value::whole(80));
        },
        |it| {
            it.first_wall_mut().record_match(
                Match {
                    taken: jiff::Timestamp::UNIX_EPOCH,
                    input: None,
                },
                [],
            );
        },
    ];
    for add in additions {
        let mut project = sample();
        add(&mut project);
        let text = project.print().unwrap();
        assert!(text.contains("version: 2,"), "{text}");
        let mut opened = project.lend_keys_to(open(&text));
        opened.links[0].key = project.links[0].key;
        assert_eq!(opened, project);
    }
}

#[test]
fn a_mistake_is_refused_with_its_line_and_cause() {
    for (from, to, cause) in [
        (r#"name: "Evening""#, r#"name: "MORNING""#, "Two scenes"),
        (
            r#"name: "Evening""#,
            r#"name: "full""#,
            "A scene and a layout",
        ),
        (r#"name: "Evening""#, r#"name: " ""#, "needs a name"),
        ("level: 50", r#"layout: "Half""#, "Full, Split"),
        ("level: 50", "level: 101", "0-100"),
        ("level: 50", "level: -1", "0-100"),
        (
            r#""volume": "30""#,
            r#""volum": "30""#,
            "no setting \"volum\"",
        ),
        (r#""volume": "30""#, r#""volume": "300""#, "It takes 0-100"),
        (r#""volume": "30""#, r#""power": "off""#, "twice"),
        (
            r#""power": "on""#,
            r#""Input": "hdmi", "Input ": "dp""#,
            "twice",
        ),
        (
            r#""volume": "30""#,
            r#""x-max": "2""#,
            "comes from a layout",
        ),
        (
            r#""volume": "30""#,
            r#""temperature": "30""#,
            "only be read",
        ),
        (r#""volume": "30""#, r#""clock": "7:00""#, "the clock"),
        (
            r#""volume": "30""#,
            r#""dimming": "30""#,
            "level sets dimming",
        ),
        (
            r#"via: "gateway"#,
            r#"name: "RACK", via: "gateway"#,
            "Two links are called",
        ),
        (r#"name: "Rack""#, r#"name: "A\nB""#, "one line"),
        (r#""dimming": "84""#, r#""dimming": "184""#, "0-100"),
        (
            r#""dimming": "84""#,
            r#""power": "off""#,
            "A match cannot set",
        ),
        (r#""dimming": "84""#, r#""red-gain": "84""#, "no setting"),
        ("cell: (2, 2)", "cell: (3, 2)", "marked as blank"),
        ("blank: [", "blank: [(4, 1),", "outside the 3 × 2 wall"),
        ("view: operate", "view: run", "operate"),
    ] {
        let line = VERSION_2
            .lines()
            .position(|line| line.contains(from))
            .unwrap()
            + 1;
        let complaint =
            Project::parse(&VERSION_2.replacen(from, to, 1), &Catalog::load(None)).unwrap_err();
        assert!(
            complaint.line == Some(line) && complaint.cause.contains(cause),
            "{to}: line {line}: {complaint}"
        );
    }
}

#[test]
fn an_impossible_reading_is_refused() {
    for (from, to, cause) in [
        ("512.5", "-1", "luminance of -1"),
        ("512.5", "NaN", "luminance of NaN"),
        ("x: 0.3205", "x: 3205", "No colour"),
        ("x: 0.3205,", "", "both x and y"),
    ] {
        let complaint =
            Project::parse(&VERSION_2.replacen(from, to, 1), &Catalog::load(None)).unwrap_err();
        assert!(
            complaint.line.is_some() && complaint.cause.contains(cause),
            "{complaint}"
        );
    }
    let mut project = open(VERSION_2);
    project.walls[0].last_match = None;
    assert!(project.check().unwrap_err().cause.contains("last_match"));
}

#[test]
fn a_new_match_replaces_every_reading_of_the_last() {
    let mut project = open(VERSION_2);
    let (key, _) = project.displays().nth(1).unwrap();
    let own = Readings {
        before: None,
        apart: None,
        after: Some(Reading {
            luminance: 400.0,
            white: None,
        }),
    };
    project.first_wall_mut().record_match(
        Match {
            taken: jiff::Timestamp::UNIX_EPOCH,
            input: None,
        },
        [(key, own)],
    );
    for (other, display) in project.displays() {
        let expected = if other == key {
            own
        } else {
            Readings::default()
        };
        assert_eq!(display.readings, expected);
    }
}

#[test]
fn a_link_is_found_by_its_name_or_its_endpoint_and_never_by_a_guess() {
    let mut project = open(VERSION_2);
    for (typed, at) in [
        (" rack", 0),
        ("com3", 0),
        ("gateway://192.0.2.7:4001", 1),
        ("link 3", 2),
    ] {
        assert_eq!(project.find_links(typed).unwrap(), [&project.links[at]]);
    }
    assert_eq!(
        project.find_links("COM9").unwrap_err().to_string(),
        "The project has no link COM9. Its links are: Rack, gateway://192.0.2.7:4001, Link 3."
    );
    project.links[1].name = "com3".into();
    assert!(matches!(
        project.find_links("COM3"),
        Err(Error::AmbiguousLink(_))
    ));
}

#[test]
fn a_link_with_no_port_is_numbered_by_its_place_and_cannot_be_opened() {
    let mut project = open(VERSION_2);
    let config = project.links[2].config.clone();
    assert!(matches!(
        Opener::new(config.clone(), None).open(),
        Err(OpenError::NoPort)
    ));
    project.remove_link(project.links[1].key);
    project.add_link(Link::new(config));
    assert_eq!(project.link_titles(), ["Rack", "Link 2", "Link 3"]);
    assert_eq!(project.check(), Ok(()));
}

#[test]
fn a_blank_cell_raises_no_warning_and_fills_go_round_it() {
    let mut project = open(VERSION_2);
    let warnings = |project: &Project| -> Vec<String> {
        let problems = project
            .first_wall()
            .plan(&project.walls[0].layouts[1])
            .problems;
        problems.into_iter().map(|problem| problem.text).collect()
    };
    assert_eq!(warnings(&project), [""; 0]);
    project.first_wall_mut().set_blank(cell(2, 1), true);
    assert_eq!(warnings(&project), ["Display 2 on Rack is not placed."]);
    project.first_wall_mut().set_blank(cell(3, 2), false);
    assert_eq!(
        warnings(&project)[0],
        "The cell at column 3, row 2 is empty."
    );
    project.first_wall_mut().fill(Fill::default());
    let cells: Vec<_> = project.displays().filter_map(|(_, it)| it.cell).collect();
    assert_eq!(
        cells,
        [cell(1, 1), cell(3, 1), cell(1, 2), cell(2, 2), cell(3, 2)]
    );
    let clicks = [(0, cell(1, 1)), (1, cell(3, 1)), (2, cell(1, 2))];
    assert_eq!(
        Fill::only_fit(project.walls[0].size, &project.walls[0].blanks, &clicks),
        Some(Fill::default())
    );
}

#[test]
fn a_blank_lasts_until_a_display_or_a_resize_takes_its_cell() {
    let mut project = open(VERSION_2);
    project.first_wall_mut().set_blank(cell(1, 2), true);
    project.first_wall_mut().set_blank(cell(9, 9), true);
    project.first_wall_mut().resize(Size {
        columns: 2,
        rows: 4,
    });
    assert_eq!(project.walls[0].blanks, [cell(1, 2)].into());
    let (key, _) = project.displays().next().unwrap();
    project.first_wall_mut().place(key, Some(cell(1, 2)));
    assert!(project.walls[0].blanks.is_empty());
    assert_eq!(project.check(), Ok(()));
}
