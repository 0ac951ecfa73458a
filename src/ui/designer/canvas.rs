//! The wall: its pictures, tiles and empty cells, and what the pointer does to them.

use eframe::egui::{
    Align2, CursorIcon, Painter, PointerButton, Rect, Response, Role, Sense, Stroke, StrokeKind,
    Ui, WidgetInfo,
};

use super::camera::Grid;
use super::tile::{self, Tile};
use super::{Designer, Drag, drag};
use crate::app::activity::Map;
use crate::app::{Command, Overlay, Pick, Select};
use crate::project::DisplayKey;
use crate::ui::sidebar;
use crate::ui::theme::{self, Palette};
use crate::ui::view::Mode;
use crate::ui::view::{View, pick};
use crate::ui::widgets::{self, Text};
use crate::wall::{Area, Cell};

/// The room between one picture and the next, and half that between the tiles of one.
fn margins(grid: &Grid) -> (f32, f32) {
    let side = grid.cell.min_elem();
    ((side / 20.0).clamp(0.5, 4.0), (side / 40.0).clamp(0.5, 2.0))
}

/// A tile keeps close to those of its own picture, and away from the others.
fn tile_rect(grid: &Grid, cell: Cell, picture: Area) -> Rect {
    let (outer, inner) = margins(grid);
    grid.rect(Area::of(cell))
        .intersect(grid.rect(picture).shrink(outer + inner))
        .shrink(inner)
}

fn empty_cell(painter: &Painter, palette: &Palette, rect: Rect, is_selected: bool, words: &str) {
    let (fill, edge) = if is_selected {
        (palette.selected, palette.accent)
    } else {
        (palette.canvas, palette.hover)
    };
    painter.rect(rect, 4, fill, Stroke::new(1.0, edge), StrokeKind::Inside);
    if rect.width() >= 76.0 {
        Text::new(words, palette.weak).font(theme::SMALL).paint(
            painter,
            rect.shrink(4.0),
            Align2::CENTER_CENTER,
        );
    }
}

impl Designer {
    pub(super) fn canvas(&mut self, ui: &mut Ui, view: View, window: Rect) -> Grid {
        let canvas = ui.interact(
            window,
            eframe::egui::Id::unique("wall"),
            Sense::click_and_drag(),
        );
        canvas.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "The wall"));
        self.camera.steer(&canvas, self.drag.is_some());
        let project = view.project();
        let grid = self
            .camera
            .grid(window, project.size, project.turn.aspect());
        // Mapping and aligning take their keys here, from their start and whenever nothing else has them.
        let is_in_mode = !matches!(view.mode(), Mode::Design);
        if is_in_mode && !self.was_in_mode {
            ui.memory_mut(eframe::egui::Memory::stop_text_input);
        }
        self.was_in_mode = is_in_mode && (widgets::focus_first(&canvas) || self.was_in_mode);
        self.point(ui, view, &canvas, &grid);
        if self.keys.listen(&canvas, view) {
            self.camera.bring_into_sight(&grid, self.keys.cursor);
            ui.request_repaint();
        }
        self.paint(ui, view, &canvas, &grid);
        if view.desk.overlay != Overlay::Layout {
            // The ages of the readings count on.
            ui.request_repaint_after_secs(1.0);
        }
        grid
    }

    fn point(&mut self, ui: &Ui, view: View, canvas: &Response, grid: &Grid) {
        let cells = &view.sheet.cells;
        let cell = canvas
            .interact_pointer_pos()
            .and_then(|point| grid.cell_at(point));
        let is_clicked = canvas.clicked_by(PointerButton::Primary);
        if is_clicked {
            canvas.request_focus();
            (self.keys.cursor, self.keys.held) = (cell.unwrap_or(self.keys.cursor), None);
        }
        match (view.mode(), cell) {
            (Mode::Map(_), Some(cell)) if is_clicked => view.send(Map::Click(cell)),
            (Mode::Align(_), _) => return,
            (Mode::Design, Some(cell)) if is_clicked => view.send(Select::Cell(cell, pick(ui))),
            (Mode::Design, None) if is_clicked => view.send(Select::Nothing),
            (Mode::Design, Some(cell)) if canvas.secondary_clicked() => {
                let is_selected = cells
                    .get(&cell)
                    .is_some_and(|key| view.desk.selection.displays.contains(key));
                if !is_selected && !view.desk.selection.has_cell(cell) {
                    view.send(Select::Cell(cell, Pick::Only));
                }
                self.keys.cursor = cell;
            }
            (Mode::Design | Mode::Map(_), _) => {}
        }
        if canvas.drag_started_by(PointerButton::Primary)
            && let Some(origin) = ui.input(|input| input.pointer.press_origin())
            && let Some(cell) = grid.cell_at(origin)
            && let Some(&key) = cells.get(&cell)
        {
            self.drag = Some(Drag {
                key,
                grip: (origin - grid.rect(Area::of(cell)).min) / grid.cell,
            });
        }
        if matches!(view.mode(), Mode::Map(_)) {
            return;
        }
        canvas.context_menu(|ui| {
            widgets::roomy(ui);
            view.menu_items(ui, &[Command::Join, Command::Split]);
            let selection = &view.desk.selection;
            let under = cells
                .get(&self.keys.cursor)
                .copied()
                .filter(|key| selection.displays.contains(key));
            if let Some(key) = under.or(selection.anchor()) {
                ui.separator();
                sidebar::display_menu(ui, view, key);
            }
        });
    }

    fn paint(&self, ui: &Ui, view: View, canvas: &Response, grid: &Grid) {
        let project = view.project();
        let palette = Palette::of(ui);
        let painter = ui.painter_at(grid.window);
        for zone in &project.layout().zones {
            painter.rect_filled(
                grid.rect(zone.area_in(project.size))
                    .shrink(margins(grid).0),
                7,
                palette.hover,
            );
        }
        let rect_of = |cell| tile_rect(grid, cell, project.layout().picture_at(cell, project.size));
        let usual = tile_rect(grid, Cell::FIRST, Area::of(Cell::FIRST)).size();
        let carried: Option<DisplayKey> = self.drag.map(|drag| drag.key).or(self.keys.held);
        let target = if self.drag.is_some() {
            drag::target(ui, grid)
        } else {
            carried.map(|_| self.keys.cursor)
        };
        let origin = carried.and_then(|key| project.display(key)?.cell);
        let is_mapping = matches!(view.mode(), Mode::Map(_));
        let hovered = canvas
            .hover_pos()
            .and_then(|point| grid.cell_at(point))
            .filter(|_| carried.is_none());

        for cell in project
            .size
            .area()
            .cells()
            .filter(|cell| grid.window.intersects(grid.rect(Area::of(*cell))))
        {
            let (rect, key) = (rect_of(cell), view.sheet.cells.get(&cell).copied());
            // The wall is drawn as the drop would leave it: the display in the target has gone to the origin.
            let shown = match target {
                Some(target) if cell == target => None,
                _ if Some(cell) == origin => {
                    target.and_then(|target| view.sheet.cells.get(&target).copied())
                }
                _ => key,
            };
            match shown {
                Some(key) => {
                    Tile::of(view, key, view.desk.overlay).paint(&painter, palette, rect, usual);
                }
                None if target == Some(cell) => empty_cell(&painter, palette, rect, true, ""),
                None => {
                    let is_lit =
                        view.desk.selection.has_cell(cell) || (is_mapping && hovered == Some(cell));
                    empty_cell(
                        &painter,
                        palette,
                        rect,
                        is_lit,
                        if is_mapping { "Here?" } else { "Empty" },
                    );
                }
            }
            let spot = ui.interact(
                rect.intersect(grid.window),
                canvas.id.with(cell),
                Sense::hover(),
            );
            spot.widget_info(|| {
                let holds = key.map_or("empty".into(), |key| {
                    format!(
                        "{}, {}",
                        project.describe(key),
                        Tile::of(view, key, view.desk.overlay).word
                    )
                });
                WidgetInfo::labeled(Role::Cell, true, format!("Cell at {cell}: {holds}"))
            });
            if let Some(key) =
                key.filter(|_| hovered == Some(cell) && !canvas.context_menu_opened())
            {
                let cursor = if matches!(view.mode(), Mode::Align(_)) {
                    CursorIcon::Default
                } else {
                    CursorIcon::Grab
                };
                spot.on_hover_cursor(cursor)
                    .on_hover_ui(|ui| tile::tooltip(ui, view, key));
            }
        }
        self.paint_cursor(ui, view, canvas, grid, rect_of(self.keys.cursor));
    }

    /// The keyboard's place on the wall, with the display that it holds, if any.
    fn paint_cursor(&self, ui: &Ui, view: View, canvas: &Response, grid: &Grid, cursor: Rect) {
        let palette = Palette::of(ui);
        let painter = ui.painter_at(grid.window);
        if let Some(key) = self.keys.held {
            let lifted = cursor
                .shrink2(cursor.size() * 0.08)
                .translate(cursor.size() * -0.05);
            painter.add(ui.visuals().popup_shadow.as_shape(lifted, 6));
            Tile {
                is_selected: true,
                ..Tile::of(view, key, Overlay::Layout)
            }
            .paint(&painter, palette, lifted, lifted.size());
        } else if canvas.has_focus()
            && widgets::keyboard_in_use(ui)
            && !matches!(view.mode(), Mode::Align(_))
        {
            painter.rect_stroke(
                cursor,
                4,
                Stroke::new(2.0, palette.text),
                StrokeKind::Middle,
            );
        }
    }
}
