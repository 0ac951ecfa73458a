use super::*;

fn cell(column: u8, row: u8) -> Cell {
    Cell::new(Column(column), Row(row))
}

fn size(text: &str) -> Size {
    text.parse().unwrap()
}

#[test]
fn fills_visit_the_cells_as_a_cable_would() {
    for (order, from, expected) in [
        (
            FillOrder::Rows,
            Corner::TopLeft,
            [(1, 1), (2, 1), (3, 1), (1, 2), (2, 2), (3, 2)],
        ),
        (
            FillOrder::Columns,
            Corner::TopLeft,
            [(1, 1), (1, 2), (2, 1), (2, 2), (3, 1), (3, 2)],
        ),
        (
            FillOrder::Snake,
            Corner::TopLeft,
            [(1, 1), (2, 1), (3, 1), (3, 2), (2, 2), (1, 2)],
        ),
        (
            FillOrder::Snake,
            Corner::BottomRight,
            [(3, 2), (2, 2), (1, 2), (1, 1), (2, 1), (3, 1)],
        ),
        (
            FillOrder::ColumnSnake,
            Corner::BottomLeft,
            [(1, 2), (1, 1), (2, 1), (2, 2), (3, 2), (3, 1)],
        ),
    ] {
        assert_eq!(
            Fill { order, from }.cells(size("3x2")),
            expected.map(|(x, y)| cell(x, y))
        );
    }
}

#[test]
fn a_pattern_is_offered_only_once_no_other_fits() {
    let clicks = [
        (0, cell(1, 1)),
        (1, cell(2, 1)),
        (2, cell(3, 1)),
        (3, cell(3, 2)),
    ];
    assert_eq!(Fill::only_fit(size("3x3"), &[].into(), &clicks[..3]), None);
    assert_eq!(
        Fill::only_fit(size("3x3"), &[].into(), &clicks),
        Some(Fill {
            order: FillOrder::Snake,
            from: Corner::TopLeft
        })
    );
    assert_eq!(
        Fill::only_fit(size("3x3"), &[].into(), &[(0, cell(2, 2))]),
        None
    );
    assert_eq!(
        Fill::only_fit(size("4x1"), &[].into(), &clicks[..1]),
        Some(Fill::default())
    );
}

#[test]
fn turned_panels_count_along_their_own_axes() {
    let wall = size("3x2").area();
    // Turned clockwise, a panel's own top left corner hangs at the top right.
    assert_eq!(
        Place::of(cell(3, 1), wall, Turn::Right),
        Place {
            max: size("2x3"),
            position: cell(1, 1)
        }
    );
    assert_eq!(
        Place::of(cell(1, 1), wall, Turn::Right).position,
        cell(1, 3)
    );
    assert_eq!(
        Place::of(cell(1, 2), wall, Turn::Left),
        Place {
            max: size("2x3"),
            position: cell(1, 1)
        }
    );
    assert_eq!(Place::of(cell(3, 1), wall, Turn::Left).position, cell(2, 3));
    for (turn, position) in [Turn::Left, Turn::Right]
        .into_iter()
        .flat_map(|turn| wall.cells().map(move |at| (turn, at)))
    {
        assert_eq!(
            Place::of(position, wall, turn).as_hung(turn),
            Place {
                max: wall.size,
                position
            }
        );
    }
}

#[test]
fn joining_half_a_wall_leaves_the_other_half_one_picture() {
    let wall = size("4x2");
    let mut layout = Layout::whole("Full");
    layout.join(Area::spanning(cell(1, 1), cell(2, 2)), wall);
    assert_eq!(
        layout.picture_at(cell(4, 2), wall),
        Area::spanning(cell(3, 1), cell(4, 2))
    );
    layout.split(Area::of(cell(1, 1)), wall);
    assert_eq!(layout.picture_at(cell(2, 2), wall), Area::of(cell(2, 2)));
    layout.fit_to(size("3x2"));
    assert_eq!(layout.picture_at(cell(3, 1), size("3x2")).size, size("1x2"));
}

#[test]
fn the_gap_estimate_meets_the_presets_on_a_55_inch_panel() {
    assert_eq!(Gap::estimate(54.6, 3.5), Gap { x: 3, y: 5 });
    assert_eq!(Gap::estimate(54.6, 1.8).y, 3);
}

#[test]
fn a_wall_is_guessed_from_its_count() {
    for (count, expected) in [
        (1, "1x1"),
        (3, "3x1"),
        (6, "3x2"),
        (9, "3x3"),
        (13, "4x4"),
        (121, "11x11"),
        (9999, "50x50"),
    ] {
        assert_eq!(Size::likely_for(count), size(expected));
    }
}

#[test]
fn claims_rebuild_a_wall_and_conflicts_are_named() {
    let claim = |name: &str, x, y, at| Claim {
        name: name.into(),
        place: Place {
            max: size("2x1"),
            position: cell(x, y),
        },
        cell: at,
    };
    let rebuilt = rebuild(
        &[
            claim("A", 2, 1, None),
            claim("B", 1, 1, None),
            claim("C", 1, 1, None),
        ],
        Size::ONE,
    );
    assert_eq!(
        (rebuilt.size, rebuilt.cells),
        (size("2x1"), vec![Some(cell(2, 1)), Some(cell(1, 1)), None])
    );
    assert_eq!(
        rebuilt.remarks,
        ["B and C both claim column 1, row 1 of 2 × 1."]
    );

    let stacked = [(1, 1), (2, 1), (1, 2), (2, 2)].map(|(x, y)| claim("", x, 1, Some(cell(x, y))));
    let rebuilt = rebuild(&stacked, size("2x2"));
    assert_eq!(
        rebuilt.pictures,
        [
            Area::spanning(cell(1, 1), cell(2, 1)),
            Area::spanning(cell(1, 2), cell(2, 2))
        ]
    );
}

#[test]
fn every_fill_visits_each_cell_once_and_a_snake_never_jumps() {
    let fills = FillOrder::ALL
        .into_iter()
        .flat_map(|order| Corner::ALL.map(|from| Fill { order, from }));
    for (fill, wall) in fills
        .flat_map(|fill| ["1x1", "1x4", "4x1", "2x3", "5x4", "50x50"].map(|it| (fill, size(it))))
    {
        let mut cells = fill.cells(wall);
        if matches!(fill.order, FillOrder::Snake | FillOrder::ColumnSnake) {
            assert!(
                cells
                    .windows(2)
                    .all(|pair| Area::spanning(pair[0], pair[1]).size.count() == 2),
                "{fill:?}"
            );
        }
        cells.sort();
        assert!(
            cells.into_iter().eq(wall.area().cells()),
            "{fill:?} on {wall}"
        );
    }
}

#[test]
fn a_place_is_read_back_from_the_batch_of_every_model() {
    let picture = Area::spanning(cell(3, 2), cell(6, 4));
    for model in crate::model::Catalog::load(None)
        .models
        .iter()
        .filter(|model| model.wall.is_some())
    {
        for turn in [Turn::Landscape, Turn::Left, Turn::Right] {
            for place in picture.cells().map(|at| Place::of(at, picture, turn)) {
                let batch = place.batch(Gap::default(), model);
                let value = |role| {
                    batch
                        .iter()
                        .find(|(it, _)| it.is(role))
                        .map(|(_, value)| value.clone())
                };
                assert_eq!(
                    Place::from_values(value, None),
                    Some(place),
                    "{}",
                    model.name
                );
            }
        }
    }
}
