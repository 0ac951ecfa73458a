//! Control strings, the control sheet and test patterns.

use super::*;
use crate::link::Config;
use crate::model::{Catalog, Value};
use crate::project::{Link, Project};
use crate::protocol::{Frame, SetId, hex};
use crate::wall::{Area, Cell, Column, Fill, Row, Turn};

fn link(endpoint: &str, model: &str) -> Config {
    Config::new(
        endpoint.parse().unwrap(),
        Catalog::load(None).find(model).unwrap(),
    )
}

fn dimming(link: &Config) -> Vec<Frame> {
    link.model
        .setting("dimming")
        .unwrap()
        .write_frames(SetId::FIRST.into(), &Value::whole(50))
}

#[test]
fn a_command_is_spelt_for_each_control_system_and_can_be_typed_back_in() {
    let link = link("COM3", "multivision");
    let spelt = Spelling::ALL.map(|spelling| spelling.spell(dimming(&link)[0], &link));
    assert_eq!(
        spelt,
        [
            "F5 88 01 FE 3B 32",
            r"\xF5\x88\x01\xFE\x3B\x32",
            "$F5,$88,$01,$FE,$3B,$32",
            "%F5%88%01%FE%3B%32"
        ]
    );
    assert!(
        spelt
            .iter()
            .all(|text| hex::parse(text).unwrap() == b"\xF5\x88\x01\xFE\x3B\x32")
    );
}

#[test]
fn only_binary_frames_on_a_displays_own_port_get_the_prefix() {
    let ascii = "0F 30 30 31 44 49 4D 57 30 35 30 30 0D";
    for (endpoint, model, command, settings) in [
        (
            "tcp://wall.example",
            "multivision",
            "44 43 4F 4D F5 88 01 FE 3B 32",
            "TCP port 5000; each command starts",
        ),
        (
            "gateway://wall.example:4001",
            "multivision",
            "F5 88 01 FE 3B 32",
            "TCP port 4001 of a gateway",
        ),
        ("tcp://wall.example:23", "sirius", ascii, "TCP port 23\n"),
        (
            "COM3",
            "sirius",
            ascii,
            "RS-232 at 9600 baud, 8N1, no flow control",
        ),
    ] {
        let link = link(endpoint, model);
        let text = control_strings([(&Link::new(link.clone()), dimming(&link))], Spelling::Hex);
        assert!(
            text.contains(settings) && text.contains(&format!("\n{command}  # ")),
            "{text}"
        );
        assert_eq!(text.contains("DCOM"), command.starts_with("44"));
    }
}

#[test]
fn each_link_with_commands_gets_a_block_of_its_own() {
    let links = [
        link("COM1", "multivision"),
        link("COM2", "panoramic"),
        link("COM3", "sirius"),
    ];
    let frames = [dimming(&links[0]), Vec::new(), dimming(&links[2])];
    let text = control_strings(
        links.clone().map(Link::new).iter().zip(frames),
        Spelling::Amx,
    );
    let blocks: Vec<Vec<&str>> = text
        .split("\n\n")
        .map(|block| block.lines().collect())
        .collect();
    assert_eq!(blocks.iter().map(Vec::len).collect::<Vec<_>>(), [3, 3]);
    assert!(
        blocks[0][0].starts_with("# COM1 · multivision")
            && blocks[1][0].starts_with("# COM3 · sirius")
    );
    assert!(
        blocks[0][2].starts_with("$F5,$88,$01,$FE,$3B,$32  # Display 1")
            && blocks[0][2].ends_with("50")
    );
}

/// A wall whose displays are numbered row by row from `first`.
fn wall(size: &str, first: usize, turn: Turn) -> Project {
    let mut link = Link::new(link("demo", "sirius"));
    link.add_displays(SetId::LAST.up_to().skip(first - 1));
    let mut project = Project {
        walls: vec![crate::project::Wall {
            size: size.parse().unwrap(),
            turn,
            ..Default::default()
        }],
        links: vec![link],
        ..Project::default()
    };
    project.first_wall_mut().fill(Fill::default());
    project
}

fn render(pattern: Pattern, project: &Project, size: [usize; 2]) -> Raster {
    pattern.render(
        &Screen::of(project.first_wall(), project.walls[0].size.area()),
        size,
    )
}

fn pixel(raster: &Raster, x: usize, y: usize) -> [u8; 3] {
    std::array::from_fn(|channel| raster.rgb[(y * raster.size[0] + x) * 3 + channel])
}

/// Where the digits lie in one panel of 160 x 90 pixels, its frame left out.
fn ink(raster: &Raster, column: usize, row: usize) -> Vec<(usize, usize)> {
    let inside = (10..80).flat_map(|y| (10..150).map(move |x| (x, y)));
    inside
        .filter(|(x, y)| pixel(raster, column * 160 + x, row * 90 + y) == [255; 3])
        .collect()
}

#[test]
fn flat_patterns_are_one_exact_colour() {
    let project = wall("3x2", 1, Turn::Landscape);
    for (pattern, colour) in [
        (Pattern::White, [255, 255, 255]),
        (Pattern::Grey, [128, 128, 128]),
        (Pattern::Black, [0, 0, 0]),
        (Pattern::Red, [255, 0, 0]),
        (Pattern::Green, [0, 255, 0]),
        (Pattern::Blue, [0, 0, 255]),
    ] {
        assert_eq!(
            render(pattern, &project, [32, 18]).rgb,
            colour.repeat(32 * 18)
        );
    }
}

#[test]
fn the_ramp_runs_from_black_to_white_smoothly_above_and_in_steps_below() {
    let raster = render(Pattern::Ramp, &wall("2x2", 1, Turn::Landscape), [1920, 4]);
    for (y, count) in [(0, 256), (3, 16)] {
        let mut levels: Vec<u8> = (0..1920).map(|x| pixel(&raster, x, y)[0]).collect();
        levels.dedup();
        assert!(levels.is_sorted());
        assert_eq!(
            (levels[0], levels[count - 1], levels.len()),
            (0, 255, count)
        );
    }
}

#[test]
fn each_cell_shows_the_id_of_the_display_that_belongs_there() {
    let alone = |id| {
        ink(
            &render(
                Pattern::Numbers,
                &wall("1x1", id, Turn::Landscape),
                [160, 90],
            ),
            0,
            0,
        )
    };
    let raster = render(
        Pattern::Numbers,
        &wall("3x2", 8, Turn::Landscape),
        [480, 180],
    );
    for (at, id) in (8..14).enumerate() {
        assert_eq!(ink(&raster, at % 3, at / 3), alone(id), "display {id}");
    }
    let shapes: std::collections::BTreeSet<_> = (1..=20).chain([99, 100]).map(alone).collect();
    assert_eq!(shapes.len(), 22);
}

#[test]
fn a_zone_is_a_picture_of_its_own() {
    let zone = Area::spanning(Cell::new(Column(3), Row(1)), Cell::new(Column(4), Row(1)));
    let raster = Pattern::Numbers.render(
        &Screen::of(wall("4x2", 1, Turn::Landscape).first_wall(), zone),
        [320, 90],
    );
    assert!(
        raster.rgb
            == render(
                Pattern::Numbers,
                &wall("2x1", 3, Turn::Landscape),
                [320, 90]
            )
            .rgb
    );
}

#[test]
fn on_turned_panels_the_picture_and_its_numbers_are_turned_back() {
    // The bar of a 7 is at its top. A panel that is turned left has its own right edge at the top.
    for (turn, first_row, bar_is_right) in [(Turn::Left, 0, true), (Turn::Right, 2, false)] {
        let project = wall("3x1", 7, turn);
        assert_eq!(
            Screen::of(project.first_wall(), project.walls[0].size.area())
                .size
                .to_string(),
            "1 × 3"
        );
        let seven = ink(
            &render(Pattern::Numbers, &project, [160, 270]),
            0,
            first_row,
        );
        assert_eq!(
            seven,
            ink(
                &render(Pattern::Numbers, &wall("1x1", 7, turn), [160, 90]),
                0,
                0
            )
        );
        assert_eq!(
            seven.iter().filter(|(x, _)| *x >= 80).count() * 2 > seven.len(),
            bar_is_right
        );
    }
}

#[test]
fn a_diagonal_crosses_the_middle_of_each_seam_and_a_round_circle_each_corner() {
    let raster = render(
        Pattern::Grid,
        &wall("3x2", 1, Turn::Landscape),
        [1920, 1080],
    );
    let diagonal = [255, 214, 90];
    let circle = [90, 210, 255];
    for (x, y) in [(640, 270), (1280, 810), (320, 540), (1600, 540)] {
        assert_eq!(pixel(&raster, x, y), diagonal, "{x}, {y}");
    }
    // The wall stretches this source, so 120 pixels across are as long as 180 down.
    for (x, y) in [
        (1280 + 120, 540),
        (1280 - 120, 540),
        (1280, 540 + 180),
        (1280, 540 - 180),
    ] {
        assert_eq!(pixel(&raster, x, y), circle, "{x}, {y}");
    }
}

#[test]
fn every_pattern_fills_a_window_of_any_size() {
    for size in ["1x1", "50x50"] {
        let project = wall(size, 1, Turn::Left);
        for (pattern, [width, height]) in Pattern::ALL
            .into_iter()
            .flat_map(|it| [[0, 0], [1, 1], [7, 300]].map(|size| (it, size)))
        {
            assert_eq!(
                render(pattern, &project, [width, height]).rgb.len(),
                width * height * 3
            );
        }
    }
}

#[test]
fn a_pattern_is_saved_as_a_png_of_the_same_pixels() {
    let folder = tempfile::tempdir().unwrap();
    let raster = render(Pattern::Grid, &wall("2x2", 1, Turn::Landscape), [192, 108]);
    let path = folder.path().join("grid.png");
    raster.save_png(&path).unwrap();
    let picture = image::open(&path).unwrap().into_rgb8();
    assert_eq!(picture.dimensions(), (192, 108));
    assert!(picture.into_raw() == raster.rgb);
    assert!(raster.save_png(&path.join("inside-a-file.png")).is_err());
}

/// Takes so many bytes, and then refuses each write.
struct SmallDisk {
    room: usize,
    refusals: usize,
}

impl std::io::Write for SmallDisk {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        assert!(bytes.len() < 300, "more than a line was held back");
        let Some(room) = self.room.checked_sub(bytes.len()) else {
            self.refusals += 1;
            return Err(std::io::ErrorKind::StorageFull.into());
        };
        self.room = room;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

#[test]
fn the_sheet_goes_out_line_by_line_and_stops_at_the_first_error() {
    let project = wall("2x2", 97, Turn::Landscape);
    let sheet = ControlSheet::new(&project, None, Spelling::Hex);
    let mut whole = Vec::new();
    sheet.write(&mut whole).unwrap();
    for room in (0..whole.len()).step_by(97) {
        let mut disk = SmallDisk { room, refusals: 0 };
        assert!(sheet.write(&mut disk).is_err());
        assert_eq!(disk.refusals, 1);
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sheet.txt");
    sheet.save(&path).unwrap();
    assert!(std::fs::read(path).unwrap() == whole);
}

#[test]
fn no_control_character_of_a_name_reaches_the_sheet_or_its_warnings() {
    let name = "a\u{1B}[2J\r\nF5\u{9B}";
    let mut project = wall("2x2", 97, Turn::Landscape);
    project.name = name.into();
    project.links[0].name = name.into();
    project.walls[0].name = name.into();
    project.walls[0].layouts[0].name = name.into();
    project.walls[0].scenes.push(crate::project::Scene {
        name: name.into(),
        layout: Some("lost\u{7}".into()),
        ..Default::default()
    });
    project.walls.push(crate::project::Wall::default());
    let mut bytes = Vec::new();
    let sheet = ControlSheet::new(&project, None, Spelling::Hex);
    let omissions = sheet.write(&mut bytes).unwrap();
    assert_eq!(omissions.len(), 1);
    assert!(!omissions[0].contains(char::is_control));
    for line in String::from_utf8(bytes).unwrap().split('\n') {
        assert!(
            !line.contains(char::is_control) && !line.starts_with("F5"),
            "{line:?}"
        );
    }
}
