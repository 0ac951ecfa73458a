//! Test patterns for the source that feeds one picture of the wall.

use std::path::Path;

use crate::project::WallRef;
use crate::text::{Existing, write_atomically};
use crate::wall::{Area, Cell, Column, Place, Row, Size, Turn};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Pattern {
    Numbers,
    #[default]
    Grid,
    Ramp,
    White,
    Grey,
    Black,
    Red,
    Green,
    Blue,
}

/// The picture that a pattern is fitted to, in the panels' own axes, as the source must send it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Screen {
    pub(crate) size: Size,
    turn: Turn,
    /// The number to show in each cell.
    numbers: Vec<(Cell, u8)>,
}

impl Screen {
    /// One picture of a wall. Each cell shows the ID of the display that belongs there.
    pub(crate) fn of(wall: WallRef, picture: Area) -> Self {
        let place = |cell| Place::of(cell, picture, wall.turn);
        let inside = wall.displays().filter_map(|(key, display)| {
            Some((display.cell.filter(|cell| picture.contains(*cell))?, key.id))
        });
        let numbers = inside
            .map(|(cell, id)| (place(cell).position, id.get()))
            .collect();
        Self {
            size: place(picture.first).max,
            turn: wall.turn,
            numbers,
        }
    }
}

/// Three bytes a pixel, row by row.
pub(crate) struct Raster {
    pub(crate) size: [usize; 2],
    pub(crate) rgb: Vec<u8>,
}

impl Raster {
    pub(crate) fn save_png(&self, path: &Path) -> Result<(), super::Error> {
        use image::ImageEncoder as _;
        let mut bytes = Vec::new();
        let [width, height] = self.size.map(|side| side as u32);
        image::codecs::png::PngEncoder::new(&mut bytes).write_image(
            &self.rgb,
            width,
            height,
            image::ExtendedColorType::Rgb8,
        )?;
        Ok(write_atomically(path, &bytes, Existing::Replace)?)
    }
}

/// The seven bars of each digit: top, upper right, lower right, bottom, lower left, upper left, middle.
const BARS: [u8; 10] = [0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F];
/// Where each bar starts and ends, in a digit one unit wide and two high.
const BAR_ENDS: [[f32; 4]; 7] = [
    [0., 0., 1., 0.],
    [1., 0., 1., 1.],
    [1., 1., 1., 2.],
    [0., 2., 1., 2.],
    [0., 1., 0., 2.],
    [0., 0., 0., 1.],
    [0., 1., 1., 1.],
];

/// The distance from a point to the strokes of `number`, which is centred on zero and two units high.
fn distance_to_number(number: u8, x: f32, y: f32) -> f32 {
    let digits = if number == 0 { 1 } else { number.ilog10() + 1 };
    let from_left = x + (digits as f32 * 1.6 - 0.6) / 2.0;
    let place = ((from_left + 0.3) / 1.6)
        .floor()
        .clamp(0.0, digits as f32 - 1.0);
    let digit = usize::from(number / 10u8.pow(digits - 1 - place as u32) % 10);
    let x = from_left - place * 1.6 + if digit == 1 { 0.5 } else { 0.0 };
    let y = y + 1.0;
    let lit = BAR_ENDS
        .iter()
        .enumerate()
        .filter(|(bar, _)| BARS[digit] >> bar & 1 == 1);
    lit.map(|(_, [x0, y0, x1, y1])| (x - x.clamp(*x0, *x1)).hypot(y - y.clamp(*y0, *y1)))
        .fold(f32::MAX, f32::min)
}

fn mix(under: [f32; 3], over: [f32; 3], share: f32) -> [f32; 3] {
    std::array::from_fn(|at| under[at] + (over[at] - under[at]) * share.clamp(0.0, 1.0))
}

/// A pixel, measured on the wall: a panel is 16 units wide and 9 high.
struct Spot {
    x: f32,
    y: f32,
    /// The size of a pixel in those units.
    grain: f32,
}

impl Spot {
    /// How much of the pixel a line of this half-width covers, at that distance.
    fn stroke(&self, distance: f32, half_width: f32) -> f32 {
        (half_width.max(self.grain * 0.6) - distance) / self.grain + 0.5
    }

    fn grid(&self, size: Size) -> [f32; 3] {
        let to_nearest = |value: f32, every: f32| (value - (value / every).round() * every).abs();
        let x = self.x;
        let y = self.y;
        let width = f32::from(size.columns) * 16.0;
        let height = f32::from(size.rows) * 9.0;
        let squares = to_nearest(x - 2.0, 4.0).min(to_nearest(y - 1.5, 3.0));
        // These cross each seam at a slant, where a wrong gap shows as a step.
        let diagonals = to_nearest(x / 16.0 + y / 9.0 + 0.5, 1.0)
            .min(to_nearest(x / 16.0 - y / 9.0 + 0.5, 1.0))
            * 7.84;
        let at_corner = (to_nearest(x, 16.0).hypot(to_nearest(y, 9.0)) - 3.0).abs();
        let large =
            ((x - width / 2.0).hypot(y - height / 2.0) - width.min(height) / 2.0 + 0.6).abs();
        let layers = [
            (squares, 0.02, [70., 78., 94.]),
            (diagonals, 0.06, [255., 214., 90.]),
            (at_corner, 0.06, [90., 210., 255.]),
            (large, 0.08, [255.; 3]),
        ];
        layers
            .into_iter()
            .fold([14., 17., 24.], |under, (distance, half, colour)| {
                mix(under, colour, self.stroke(distance, half))
            })
    }

    fn numbered(&self, turn: Turn, cell: Cell, number: Option<u8>) -> [f32; 3] {
        let x = self.x % 16.0 - 8.0;
        let y = self.y % 9.0 - 4.5;
        let ground = if (cell.column.0 + cell.row.0).is_multiple_of(2) {
            [24., 60., 130.]
        } else {
            [16., 96., 104.]
        };
        let framed = mix(
            ground,
            [255.; 3],
            self.stroke((8.0 - x.abs()).min(4.5 - y.abs()), 0.15),
        );
        // Turned against the panel, so that it reads upright on the wall.
        let (x, y) = match turn {
            Turn::Landscape => (x, y),
            Turn::Left => (y, -x),
            Turn::Right => (-y, x),
        };
        let near = if y.abs() < 2.4 { number } else { None };
        near.map_or(framed, |number| {
            mix(
                framed,
                [255.; 3],
                self.stroke(distance_to_number(number, x / 1.8, y / 1.8) * 1.8, 0.28),
            )
        })
    }
}

impl Pattern {
    pub(crate) const ALL: [Self; 9] = [
        Self::Numbers,
        Self::Grid,
        Self::Ramp,
        Self::White,
        Self::Grey,
        Self::Black,
        Self::Red,
        Self::Green,
        Self::Blue,
    ];

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Numbers => "Numbered cells",
            Self::Grid => "Grid",
            Self::Ramp => "Grey ramp",
            Self::White => "White",
            Self::Grey => "Grey",
            Self::Black => "Black",
            Self::Red => "Red",
            Self::Green => "Green",
            Self::Blue => "Blue",
        }
    }

    /// The wall stretches its source to its own shape, so circles are drawn round on the wall.
    pub(crate) fn render(self, screen: &Screen, size: [usize; 2]) -> Raster {
        let [width, height] = size;
        let across = f32::from(screen.size.columns) * 16.0 / width as f32;
        let down = f32::from(screen.size.rows) * 9.0 / height as f32;
        let numbers: std::collections::BTreeMap<Cell, u8> =
            screen.numbers.iter().copied().collect();
        let mut rgb = Vec::with_capacity(width * height * 3);
        for (row, column) in (0..height).flat_map(|row| (0..width).map(move |column| (row, column)))
        {
            let spot = Spot {
                x: (column as f32 + 0.5) * across,
                y: (row as f32 + 0.5) * down,
                grain: across.max(down),
            };
            let colour = match self {
                Self::Numbers => {
                    let cell = Cell::new(
                        Column((spot.x / 16.0) as u8 + 1),
                        Row((spot.y / 9.0) as u8 + 1),
                    );
                    spot.numbered(screen.turn, cell, numbers.get(&cell).copied())
                }
                Self::Grid => spot.grid(screen.size),
                Self::Ramp if row < height / 2 => [(column * 256 / width) as f32; 3],
                Self::Ramp => [(column * 16 / width * 17) as f32; 3],
                Self::White => [255.; 3],
                Self::Grey => [128.; 3],
                Self::Black => [0.; 3],
                Self::Red => [255., 0., 0.],
                Self::Green => [0., 255., 0.],
                Self::Blue => [0., 0., 255.],
            };
            rgb.extend(colour.map(|level| level as u8));
        }
        Raster { size, rgb }
    }
}
