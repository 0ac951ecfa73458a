//! The wall as a control: what the pointer does to it, and what it tells a screen reader.

use eframe::egui::{
    CursorIcon, Id, Memory, PointerButton, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui,
    WidgetInfo,
};

use super::band::Band;
use super::camera::Grid;
use super::label::Room;
use super::painter::WallPainter;
use super::preview::Preview;
use super::tile::{self, Tile};
use super::{Designer, Drag, drag};
use crate::app::activity::Map;
use crate::app::{Command, Overlay, Pick, Select};
use crate::project::Spot;
use crate::ui::sidebar;
use crate::ui::theme::Palette;
use crate::ui::view::{Mode, View, pick};
use crate::ui::widgets;
use crate::wall::{Area, Cell, Fill};

impl Designer {
    /// `fill` is previewed.
    pub(super) fn canvas(
        &mut self,
        ui: &mut Ui,
        view: View,
        window: Rect,
        fill: Option<Fill>,
    ) -> Grid {
        let canvas = ui.interact(window, Id::unique("wall"), Sense::click_and_drag());
        canvas.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "The wall"));
        let is_in_mode = !matches!(view.mode(), Mode::Design);
        self.camera
            .steer(&canvas, is_in_mode && self.drag.is_none());
        let wall = view.wall();
        let aspect = wall.turn.aspect();
        let grid = self.camera.grid(window, wall.size, aspect);
        // Mapping and aligning take their keys here, from their start and whenever nothing else has them.
        if is_in_mode && !self.was_in_mode {
            ui.memory_mut(Memory::stop_text_input);
        }
        self.was_in_mode = is_in_mode && (widgets::focus_first(&canvas) || self.was_in_mode);
        self.click(ui, view, &canvas, &grid);
        self.start_drag(ui, view, &canvas, &grid);
        if !is_in_mode {
            self.context_menu(view, &canvas);
        }
        if self.keys.listen(&canvas, view) {
            self.camera.bring_into_sight(&grid, self.keys.cursor);
            ui.request_repaint();
        }
        self.pictures.follow(ui, wall);
        self.paint(ui, view, &canvas, &grid, fill);
        self.band = self.band.and_then(|band| band.pull(ui, view, &grid));
        if view.workspace.panels.health.overlay == Overlay::Health {
            super::tile::repaint_as_ages_change(ui, view);
        }
        grid
    }

    /// Brings a problem's tile into sight, large enough to be read.
    pub(super) fn seek(&mut self, view: View, grid: &Grid, spot: Spot) {
        let cell = match spot {
            Spot::Cell(cell) => Some(cell),
            Spot::Display(key) => view.wall().display(key).and_then(|display| display.cell),
        };
        if let Some(cell) = cell {
            self.keys.cursor = cell;
            self.camera.close_in_on(grid, cell);
        }
    }

    fn click(&mut self, ui: &Ui, view: View, canvas: &Response, grid: &Grid) {
        let cell = canvas
            .interact_pointer_pos()
            .and_then(|point| grid.cell_at(point));
        let is_clicked = canvas.clicked_by(PointerButton::Primary);
        if is_clicked {
            canvas.request_focus();
            self.keys.cursor = cell.unwrap_or(self.keys.cursor);
            self.keys.held = None;
        }
        match (view.mode(), cell) {
            (Mode::Map(_), Some(cell)) if is_clicked => view.send(Map::Click(cell)),
            (Mode::Design, Some(cell)) if is_clicked => view.send(Select::Cell(cell, pick(ui))),
            (Mode::Design, None) if is_clicked => view.send(Select::Nothing),
            (Mode::Design, Some(cell)) if canvas.secondary_clicked() => {
                let selection = &view.workspace.selection;
                let key = view.design.cells.get(&cell);
                let is_selected = key.is_some_and(|key| selection.displays.contains(key));
                if !is_selected && !selection.has_cell(cell) {
                    view.send(Select::Cell(cell, Pick::Only));
                }
                self.keys.cursor = cell;
            }
            _ => {}
        }
    }

    /// A drag from a tile carries it. From anywhere else, or with Shift or Ctrl, it selects.
    fn start_drag(&mut self, ui: &Ui, view: View, canvas: &Response, grid: &Grid) {
        let origin = ui.input(|input| input.pointer.press_origin());
        let Some(origin) = origin else {
            return;
        };
        if !canvas.drag_started_by(PointerButton::Primary) {
            return;
        }
        let cell = grid.cell_at(origin);
        let key = cell.and_then(|cell| view.design.cells.get(&cell));
        match (view.mode(), key) {
            (Mode::Design, _) if key.is_none() || pick(ui) != Pick::Only => {
                self.band = Some(Band::new(grid, origin, pick(ui)));
                self.keys.cursor = cell.unwrap_or(self.keys.cursor);
                canvas.request_focus();
            }
            (Mode::Design | Mode::Map(_), Some(&key)) => {
                let at = grid.to_wall(origin);
                self.drag = Some(Drag {
                    key,
                    grip: at - at.floor(),
                    onto: None,
                });
            }
            _ => {}
        }
    }

    fn context_menu(&self, view: View, canvas: &Response) {
        canvas.context_menu(|ui| {
            widgets::roomy(ui);
            let blank = if view.allows(Command::UseCells).is_ok() {
                Command::UseCells
            } else {
                Command::LeaveEmpty
            };
            view.menu_items(ui, &[Command::Join, Command::Split, blank]);
            let selection = &view.workspace.selection;
            let under = view.design.cells.get(&self.keys.cursor).copied();
            let under = under.filter(|key| selection.displays.contains(key));
            if let Some(key) = under.or(selection.anchor()) {
                ui.separator();
                sidebar::display_menu(ui, view, key);
            }
        });
    }

    fn paint(&self, ui: &Ui, view: View, canvas: &Response, grid: &Grid, fill: Option<Fill>) {
        let design = view.design;
        let preview = match (self.drag, self.keys.held, fill) {
            (Some(drag), ..) => Preview::of_drop(design, drag.key, drag::target(ui, grid)),
            (None, Some(key), _) => Preview::of_drop(design, key, Some(self.keys.cursor)),
            (None, None, Some(fill)) => Preview::of_fill(design, fill),
            (None, None, None) => Preview::Nothing,
        };
        let mut hovered = None;
        if matches!(preview, Preview::Nothing) && self.band.is_none() {
            hovered = canvas.hover_pos().and_then(|point| grid.cell_at(point));
        }
        let aim = match (view.mode(), hovered) {
            (Mode::Map(_), Some(cell)) if !design.cells.contains_key(&cell) => Some(Area::of(cell)),
            _ => self.band.and_then(|band| band.area(ui, grid)),
        };
        let wall_painter = WallPainter {
            view,
            palette: Palette::of(ui),
            grid,
            pictures: &self.pictures,
            preview: &preview,
            aim,
            shows_selection: self.band.is_none_or(Band::adds),
        };
        wall_painter.paint(&ui.painter_at(grid.window), self.shows_cable);
        for cell in grid.cells_in_sight() {
            describe(ui, &wall_painter, canvas, cell, hovered == Some(cell));
        }
        self.paint_cursor(ui, &wall_painter, canvas);
        if let Some(drag) = self.drag {
            drag.paint(ui, &wall_painter);
        }
    }

    /// The keyboard's place on the wall, with the display that it holds, if any.
    fn paint_cursor(&self, ui: &Ui, wall_painter: &WallPainter, canvas: &Response) {
        let painter = ui.painter_at(wall_painter.grid.window);
        let cursor = wall_painter.screen(self.keys.cursor);
        if let Some(key) = self.keys.held {
            let lifted = Rect::from_center_size(cursor.center(), cursor.size() * 0.7);
            let lifted = lifted.translate(cursor.size() * 0.1);
            painter.add(ui.visuals().popup_shadow.as_shape(lifted, 2));
            wall_painter.paint_lifted(&painter, key, lifted);
        } else if canvas.has_focus()
            && !self.keys.are_lent
            && widgets::keyboard_in_use(ui)
            && !matches!(wall_painter.view.mode(), Mode::Align(_))
        {
            let ring = Stroke::new(2.0, wall_painter.palette.text);
            painter.rect_stroke(cursor.expand(1.0), 2, ring, StrokeKind::Outside);
        }
    }
}

/// Gives a cell its label, and its tooltip while it is pointed at.
fn describe(ui: &Ui, wall_painter: &WallPainter, canvas: &Response, cell: Cell, is_hovered: bool) {
    let view = wall_painter.view;
    let wall = view.wall();
    let key = view.design.cells.get(&cell).copied();
    let rect = wall_painter
        .screen(cell)
        .intersect(wall_painter.grid.window);
    let spot = ui.interact(rect, canvas.id.with(cell), Sense::hover());
    spot.widget_info(|| {
        let holds = match key {
            Some(key) => {
                let tile = Tile::of(
                    view,
                    key,
                    view.workspace.panels.health.overlay,
                    Room::Nothing,
                );
                format!("{}, {}", wall.project.describe(key), tile.word)
            }
            None if wall.is_blank(cell) => "empty on purpose".into(),
            None => "empty".into(),
        };
        WidgetInfo::labeled(Role::Cell, true, format!("Cell at {cell}: {holds}"))
    });
    if is_hovered
        && !canvas.context_menu_opened()
        && let Some(key) = key
    {
        let cursor = match view.mode() {
            Mode::Align(_) => CursorIcon::Default,
            Mode::Design if pick(ui) != Pick::Only => CursorIcon::Crosshair,
            Mode::Design | Mode::Map(_) => CursorIcon::Grab,
        };
        spot.on_hover_cursor(cursor)
            .on_hover_ui(|ui| tile::tooltip(ui, view, key));
    }
}
