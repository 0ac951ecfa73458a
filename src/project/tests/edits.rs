//! Edits keep a project whole.

use super::*;

#[test]
fn an_occupied_cell_swaps_and_shrinking_returns_displays_to_the_tray() {
    let mut project = sample();
    project.first_wall_mut().fill(Fill::default());
    let keys: Vec<_> = project.displays().map(|(key, _)| key).collect();
    let cells = |project: &Project| -> Vec<_> {
        project
            .displays()
            .map(|(_, it)| it.cell.map(|cell| (cell.column.0, cell.row.0)))
            .collect()
    };
    project
        .first_wall_mut()
        .place(keys[0], Some(Cell::new(Column(3), Row(1))));
    assert_eq!(
        cells(&project),
        [Some((3, 1)), Some((2, 1)), Some((1, 1)), Some((1, 2))]
    );
    project.first_wall_mut().resize(Size {
        columns: 2,
        rows: 1,
    });
    project.first_wall_mut().resize(Size {
        columns: 4,
        rows: 4,
    });
    assert_eq!(cells(&project), [None, Some((2, 1)), Some((1, 1)), None]);
    assert_eq!(project.check(), Ok(()));
}

#[test]
fn an_input_that_one_model_lacks_is_named_as_in_the_menus() {
    let catalog = Catalog::load(None);
    let mut project = Project::default();
    for name in ["multivision", "model-a"] {
        let config =
            crate::link::Config::new(crate::link::Endpoint::Demo, catalog.find(name).unwrap());
        let mut link = Link::new(config);
        link.add_displays([crate::protocol::SetId::FIRST]);
        project.links.push(link);
    }
    project.first_wall_mut().resize(Size {
        columns: 2,
        rows: 1,
    });
    project.first_wall_mut().fill(Fill::default());
    for (input, told) in [
        ("dp", "model-a has no input \"DisplayPort\"."),
        ("scart", "multivision has no input \"scart\"."),
    ] {
        project.first_wall_mut().layout_mut().zones = vec![crate::wall::Zone {
            area: None,
            input: Some(input.into()),
        }];
        let expected = format!("{told} Choose another for its zone.");
        assert_eq!(
            project
                .first_wall()
                .plan(project.first_wall().layout())
                .blocker(),
            Some(&*expected)
        );
    }
}

#[test]
fn no_run_of_edits_makes_a_project_that_would_not_open_again() {
    let catalog = Catalog::load(None);
    let mut random = fastrand::Rng::with_seed(5);
    let mut project = sample();
    for _ in 0..1000 {
        let wall = project.walls[0].size;
        let mut any_cell = || {
            Cell::new(
                Column(random.u8(1..=wall.columns)),
                Row(random.u8(1..=wall.rows)),
            )
        };
        let area = crate::wall::Area::spanning(any_cell(), any_cell());
        match random.u8(..7) {
            0 => project.first_wall_mut().resize(Size {
                columns: random.u8(1..=6),
                rows: random.u8(1..=6),
            }),
            1 => project.first_wall_mut().layout_mut().split(area, wall),
            2 => project.first_wall_mut().layout_mut().set_input(
                area,
                wall,
                random.bool().then_some("hdmi"),
            ),
            3 => project.walls[0].current = random.usize(..project.walls[0].layouts.len()),
            4 => {
                let (key, _) = project.displays().nth(random.usize(..4)).unwrap();
                project.first_wall_mut().place(key, Some(area.first));
            }
            _ => {
                project.first_wall_mut().layout_mut().join(area, wall);
                assert_eq!(
                    project.first_wall().layout().picture_at(area.last(), wall),
                    area
                );
            }
        }
        let opened = Project::parse(&project.print().unwrap(), &catalog).unwrap();
        assert_eq!(
            (opened.walls[0].layouts.clone(), opened.walls[0].current),
            (project.walls[0].layouts.clone(), project.walls[0].current)
        );
    }
}
