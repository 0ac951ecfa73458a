//! Opening and saving, with good files and bad.

use super::*;

#[test]
fn the_frozen_sample_opens_whole_and_saves_byte_for_byte() {
    let project = sample();
    assert_eq!(
        (
            project.name.as_str(),
            project.walls[0].turn,
            project.first_wall().layout().name.as_str()
        ),
        ("Café Zoë", Turn::Right, "Split")
    );
    let backup = project.links[0].displays[0].backup.as_ref().unwrap();
    assert_eq!(
        backup.values["shutdown-temperature"].value.number(),
        Some(60.5)
    );
    assert!(backup.values["aspect"].only_written);
    assert_eq!(project.print().unwrap(), VERSION_1);
}

#[test]
fn a_file_opens_the_same_however_an_editor_saved_it() {
    let crlf = VERSION_1.replace('\n', " // a comment\r\n");
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let marked = format!("\u{FEFF}{crlf}");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wall.ron");
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&crlf, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(&crlf).0.into_owned(),
        VERSION_1.replace('\n', "\r").into_bytes(),
        VERSION_1.replacen("\n(\n", "\nProject(\n", 1).into_bytes(),
    ] {
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(
            Project::open(&path, &Catalog::load(None))
                .unwrap()
                .print()
                .unwrap(),
            VERSION_1
        );
    }
}

#[test]
fn one_stray_byte_in_utf8_is_named_and_garbles_no_accent() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let (before, after) = VERSION_1.split_once("Lift").unwrap();
    std::fs::write(
        &file,
        [before.as_bytes(), b"\xE9", after.as_bytes()].concat(),
    )
    .unwrap();
    let error = Project::open(file.path(), &Catalog::load(None))
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("line 5: A character is not UTF-8"),
        "{error}"
    );
}

#[test]
fn a_name_in_another_code_page_is_refused_and_western_accents_are_not() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let open = |name: &str, encoding: &'static encoding_rs::Encoding| {
        let text = VERSION_1.replace("Café Zoë", name);
        std::fs::write(&file, encoding.encode(&text).0).unwrap();
        Project::open(file.path(), &Catalog::load(None)).map(|project| project.name)
    };
    for (name, encoding) in [
        ("Вестибюль", encoding_rs::WINDOWS_1251),
        ("大厅拼接屏", encoding_rs::GBK),
        ("東京駅前の壁", encoding_rs::SHIFT_JIS),
        ("로비 화면", encoding_rs::EUC_KR),
    ] {
        let error = open(name, encoding).unwrap_err().to_string();
        assert!(
            error.contains("line 4: ") && error.contains("as UTF-8"),
            "{error}"
        );
    }
    for name in [
        "«\u{A0}Été\u{A0}»",
        "Þýðing",
        "Pääaula",
        "Recepção",
        "————— Größe",
    ] {
        assert_eq!(open(name, encoding_rs::WINDOWS_1252).unwrap(), name);
    }
}

#[test]
fn arbitrary_bytes_are_refused_without_a_panic() {
    let catalog = Catalog::load(None);
    let mut random = fastrand::Rng::with_seed(3);
    let file = tempfile::NamedTempFile::new().unwrap();
    let starts: [&[u8]; 6] = [
        b"",
        b"\xEF\xBB\xBF",
        b"\xFF\xFE",
        b"\xFE\xFF",
        b"(version:1,",
        b"(name:",
    ];
    let likely = b"()[]{}\"'\\:,#!r/*-.0123456789eux \n";
    for _ in 0..2000 {
        let mut bytes = random.choice(starts).unwrap().to_vec();
        let odd = random.u8(..);
        for _ in 0..random.usize(..60) {
            bytes.push(if random.u8(..) < odd {
                random.u8(..)
            } else {
                likely[random.usize(..likely.len())]
            });
        }
        std::fs::write(&file, &bytes).unwrap();
        assert!(Project::open(file.path(), &catalog).is_err(), "{bytes:?}");
    }
}

#[test]
fn a_faulty_file_is_refused_with_its_line_and_cause() {
    for (from, to, cause) in [
        ("id: 13", "id: 12", "Display 12 on COM3 is there twice"),
        ("id: 13", "id: 100", "IDs 1-99"),
        ("id: 13", "id: 0", "outside 1-100"),
        (
            "cell: (3, 2)",
            "cell: (2, 1)",
            "both in the cell at column 2, row 1",
        ),
        ("cell: (3, 2)", "cell: (4, 2)", "outside the 3 × 2 wall"),
        ("gap: (4, 6)", "gap: (4, 101)", "at most 100"),
        ("timeout_ms: 800", "timeout_ms: 0", "10-60000"),
        ("\"sirius\"", "\"vega\"", "no model \"vega\""),
        (
            "version: 1,",
            "version: 4, hologram: true,",
            "newer Wallwright",
        ),
        (
            "version: 1,",
            "hologram: [(a: 1.5)], version: 7,",
            "newer Wallwright",
        ),
        ("id: 13", "id:\u{A0}13", "special space"),
        ("pause_ms: 50", "\u{A0}pause_ms: 50", "special space"),
        ("\"Top left\"", "“Top left”", "curly quote"),
        ("pause_ms: 50", "delay: 50", "delay"),
        ("layout: \"Split\"", "layout: \"Half\"", "Full, Split"),
        ("name: \"Split\"", "name: \"full\"", "Two layouts"),
    ] {
        let line = VERSION_1
            .lines()
            .position(|line| line.contains(from))
            .unwrap()
            + 1;
        let complaint =
            Project::parse(&VERSION_1.replacen(from, to, 1), &Catalog::load(None)).unwrap_err();
        assert!(
            complaint.line == Some(line) && complaint.cause.contains(cause),
            "{to}: line {line}: {complaint}"
        );
    }
}

#[test]
fn files_past_the_limits_are_refused() {
    let catalog = Catalog::load(None);
    let huge = tempfile::NamedTempFile::new().unwrap();
    huge.as_file().set_len(33 << 20).unwrap();
    assert!(
        Project::open(huge.path(), &catalog)
            .unwrap_err()
            .to_string()
            .contains("32 MiB")
    );
    // The list is never closed, so only a reader that stops at the limit can name it.
    let endless = format!(
        "(version: 1, links: [(displays: [{}",
        "(id: 1),\n".repeat(10_000)
    );
    let complaint = Project::parse(&endless, &catalog).unwrap_err();
    assert!(
        complaint.line == Some(101) && complaint.cause.contains("at most 100"),
        "{complaint}"
    );
    for open in ["(", "[", "(a:", "Some(", "/*"] {
        assert!(
            Project::parse(
                &format!("(version: 1, x: {}", open.repeat(100_000)),
                &catalog
            )
            .is_err()
        );
    }
}

#[test]
fn no_damage_makes_the_reader_or_the_plan_panic() {
    let catalog = Catalog::load(None);
    let mut random = fastrand::Rng::with_seed(2);
    let mut opened = 0;
    for _ in 0..1500 {
        let mut bytes = VERSION_1.as_bytes().to_vec();
        let digits: Vec<usize> = (0..bytes.len())
            .filter(|at| bytes[*at].is_ascii_digit())
            .collect();
        let at = random.usize(..bytes.len());
        let digit = digits[random.usize(..digits.len())];
        match random.u8(..4) {
            0 => bytes.truncate(at),
            1 => bytes[at] = random.u8(..),
            _ => drop(bytes.splice(
                digit..=digit,
                random.choice(["0", "2", "50", "255"]).unwrap().bytes(),
            )),
        }
        if let Ok(project) = Project::parse(&String::from_utf8_lossy(&bytes), &catalog) {
            opened += 1;
            assert!(
                project
                    .first_wall()
                    .plan(project.first_wall().layout())
                    .steps
                    .iter()
                    .all(|step| step.setting.accepts(&step.value))
            );
        }
    }
    assert!(opened > 100);
}

#[test]
fn a_failed_save_leaves_the_old_file_whole_and_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wall.ron");
    std::fs::write(&path, "old").unwrap();
    assert!(
        sample()
            .save(&path, Existing::Refuse)
            .unwrap_err()
            .to_string()
            .contains("exists already")
    );
    let mut permissions = std::fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    assert!(
        sample()
            .save(&path, Existing::Replace)
            .unwrap_err()
            .to_string()
            .contains("unchanged")
    );
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn the_example_in_the_docs_opens_and_plans_each_layout() {
    let example = include_str!("../../../docs/files.md")
        .split("```ron")
        .nth(1)
        .unwrap();
    let project =
        Project::parse(example.split("```").next().unwrap(), &Catalog::load(None)).unwrap();
    let plans = project.walls[0]
        .layouts
        .iter()
        .map(|layout| project.first_wall().plan(layout));
    assert_eq!(
        plans
            .map(|plan| (plan.steps.len(), plan.problems.len()))
            .collect::<Vec<_>>(),
        [(14, 0), (13, 0)]
    );
}

#[test]
fn the_largest_wall_with_two_backups_of_the_richest_model_saves_and_opens() {
    let catalog = Catalog::load(None);
    let model = catalog.find("model-a").unwrap();
    let saved = |setting: &Arc<crate::model::Setting>| {
        let value = setting.range().map_or_else(
            || crate::model::Value::Name(setting.choices()[0].name.clone()),
            |range| range.nearest(255.0),
        );
        (
            setting.name.clone(),
            Saved {
                value,
                only_written: !setting.is_readable(),
                kept_from: None,
            },
        )
    };
    let backup = Backup {
        taken: jiff::Timestamp::UNIX_EPOCH,
        values: model.settings.iter().map(saved).collect(),
    };
    let mut project = Project {
        walls: vec![crate::project::Wall {
            size: Size {
                columns: 50,
                rows: 50,
            },
            ..Default::default()
        }],
        ..Project::default()
    };
    for port in 1..=25 {
        let mut link = Link::new(Config::new(
            format!("COM{port}").parse().unwrap(),
            model.clone(),
        ));
        link.add_displays(SetId::LAST.up_to());
        project.links.push(link);
    }
    project.first_wall_mut().fill(Fill::default());
    let backup = Some(Arc::new(backup));
    for display in project.displays_mut() {
        display.backup.clone_from(&backup);
        display.previous_backup.clone_from(&backup);
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("wall.ron");
    project.save(&path, Existing::Refuse).unwrap();
    let opened = project.reopen(&path, &catalog).unwrap();
    assert!(
        opened
            .displays()
            .map(|(_, it)| it)
            .eq(project.displays().map(|(_, it)| it))
    );
}

#[test]
fn a_kept_value_takes_version_2_and_comes_back_with_its_date() {
    let mut project = sample();
    let mut displays = project.links.iter_mut().flat_map(|link| &mut link.displays);
    let backup = displays.find_map(|it| it.backup.as_mut()).unwrap();
    for name in ["brightness", "aspect"] {
        let saved = Arc::make_mut(backup).values.get_mut(name).unwrap();
        saved.kept_from = "2020-06-01T12:00:00Z".parse().ok();
    }
    let text = project.print().unwrap();
    assert!(text.contains("version: 2,") && text.contains("kept: {"));
    let opened = project.lend_keys_to(open(&text));
    for (own, other) in project.links.iter().zip(&opened.links) {
        assert_eq!(own.displays, other.displays);
    }
}
