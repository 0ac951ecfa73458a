//! The layout's pictures: which landscape each one is, and its texture. They depend on the zones
//! alone, so nothing is made while a display moves.

use std::cmp::Reverse;

use eframe::egui::{Context, TextureHandle, TextureOptions};

use crate::project::WallRef;
use crate::ui::scenery::Motif;
use crate::wall::{Area, Cell, Layout, Size, Turn, Zone};

/// What the pictures of a wall have between them, however it is cut up.
const PIXELS: f32 = 360_000.0;
/// So that a single display is still sharp when the wall is zoomed.
const FEWEST_PIXELS: f32 = 14_400.0;

/// A zone, or a cell that is outside every zone.
pub(super) struct Picture {
    pub(super) area: Area,
    pub(super) input: Option<String>,
    /// An index into [`Pictures::textures`]. Pictures of one motif and size share it.
    pub(super) texture: usize,
}

#[derive(PartialEq)]
struct Cut {
    size: Size,
    turn: Turn,
    zones: Vec<Zone>,
}

#[derive(Default)]
pub(super) struct Pictures {
    made_for: Option<Cut>,
    pub(super) all: Vec<Picture>,
    pub(super) textures: Vec<TextureHandle>,
    /// What each of the textures shows.
    subjects: Vec<(Motif, Size)>,
    /// An index into `all` for each cell, in reading order.
    by_cell: Vec<usize>,
    columns: u8,
}

fn index(cell: Cell, columns: u8) -> usize {
    usize::from(cell.row.0 - 1) * usize::from(columns) + usize::from(cell.column.0 - 1)
}

/// Every picture with its motif, which none that touches it has if that can be helped.
fn choose_motifs(size: Size, layout: &Layout) -> Vec<(Area, Motif)> {
    let cells = size.area().cells();
    let mut areas: Vec<Area> = cells.map(|cell| layout.picture_at(cell, size)).collect();
    // The large ones have the most neighbours, so they choose first.
    areas.sort_by_key(|area| (Reverse(area.size.count()), *area));
    areas.dedup();
    let mut chosen: Vec<Option<Motif>> = vec![None; size.count()];
    let mut pictures = Vec::new();
    for (at, area) in areas.into_iter().enumerate() {
        let beside = |cell: Cell| {
            let steps = [(-1, 0), (1, 0), (0, -1), (0, 1)].into_iter();
            steps.filter_map(move |(right, down)| cell.moved(right, down, size))
        };
        let neighbours = area.cells().flat_map(beside);
        let taken: Vec<Motif> = neighbours
            .filter_map(|cell| chosen[index(cell, size.columns)])
            .collect();
        let shared_edge = |motif: &Motif| taken.iter().filter(|it| *it == motif).count();
        let motif = Motif::round_from(at).min_by_key(shared_edge);
        for cell in area.cells() {
            chosen[index(cell, size.columns)] = motif;
        }
        pictures.extend(motif.map(|motif| (area, motif)));
    }
    pictures
}

impl Pictures {
    /// Makes what is lacking, if the wall has been cut anew.
    pub(super) fn follow(&mut self, context: &Context, wall: WallRef) {
        self.follow_layout(context, wall, wall.layout(), 1.0);
    }

    /// The same for any of its layouts, with this share of the usual pixels.
    pub(super) fn follow_layout(
        &mut self,
        context: &Context,
        wall: WallRef,
        layout: &Layout,
        detail: f32,
    ) {
        let size = wall.size;
        let same_wall = self.made_for.as_ref();
        let same_wall = same_wall.filter(|cut| cut.size == size && cut.turn == wall.turn);
        if same_wall.is_some_and(|cut| cut.zones == layout.zones) {
            return;
        }
        let can_reuse = same_wall.is_some();
        let before = std::mem::take(self);
        self.columns = size.columns;
        self.by_cell = vec![0; size.count()];
        for (area, motif) in choose_motifs(size, layout) {
            let subject = (motif, area.size);
            let find = |own: &Self| own.subjects.iter().position(|it| *it == subject);
            let texture = find(self).unwrap_or(self.textures.len());
            if texture == self.textures.len() {
                self.subjects.push(subject);
                self.textures.push(match find(&before) {
                    Some(at) if can_reuse => before.textures[at].clone(),
                    _ => render(context, wall, motif, area.size, detail),
                });
            }
            for cell in area.cells() {
                self.by_cell[index(cell, size.columns)] = self.all.len();
            }
            let zone = layout.zone_at(area.first, size);
            self.all.push(Picture {
                area,
                input: zone.and_then(|zone| zone.input.clone()),
                texture,
            });
        }
        self.made_for = Some(Cut {
            size,
            turn: wall.turn,
            zones: layout.zones.clone(),
        });
    }

    /// `cell` is on the wall that was last followed.
    pub(super) fn at(&self, cell: Cell) -> &Picture {
        &self.all[self.by_cell[index(cell, self.columns)]]
    }
}

fn render(
    context: &Context,
    wall: WallRef,
    motif: Motif,
    size: Size,
    detail: f32,
) -> TextureHandle {
    let share = detail * size.count() as f32 / wall.size.count() as f32;
    let pixels = (PIXELS * share).max(FEWEST_PIXELS) * context.pixels_per_point().clamp(1.0, 2.0);
    let aspect = wall.turn.aspect() * f32::from(size.columns) / f32::from(size.rows);
    let image = motif.render(aspect, pixels);
    context.load_texture("picture", image, TextureOptions::LINEAR)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pictures_that_touch_differ_on_walls_of_any_width() {
        for columns in 1..=13 {
            let mut project = crate::project::Project::default();
            let mut wall = project.first_wall_mut();
            wall.resize(Size { columns, rows: 4 });
            let size = wall.size;
            wall.layout_mut().split(size.area(), size);
            let corner = Cell::FIRST.moved(1, 1, size).unwrap_or(Cell::FIRST);
            let zone = Area::spanning(Cell::FIRST, corner);
            wall.layout_mut().join(zone, size);
            let pictures = choose_motifs(size, wall.as_ref().layout());
            let at = |cell| pictures.iter().find(|it| it.0.contains(cell)).unwrap();
            for cell in size.area().cells() {
                let next = [cell.moved(1, 0, size), cell.moved(0, 1, size)];
                for other in next.into_iter().flatten().map(at) {
                    assert!(other.0 == at(cell).0 || other.1 != at(cell).1, "{cell}");
                }
            }
        }
    }

    #[test]
    fn a_picture_is_made_once_whatever_moves_or_is_renamed() {
        let context = Context::default();
        let mut project = crate::project::Project::default();
        let mut wall = project.first_wall_mut();
        let mut pictures = Pictures::default();
        pictures.follow(&context, wall.as_ref());
        let first = pictures.textures[0].id();
        wall.gap.x = 9;
        wall.layout_mut().zones[0].input = Some("hdmi".into());
        pictures.follow(&context, wall.as_ref());
        assert_eq!(pictures.textures[0].id(), first);
        assert_eq!(pictures.at(Cell::FIRST).input.as_deref(), Some("hdmi"));
    }
}
