//! The displays that are not on the wall, the heat legend, the cable's switch and the zoom.

use eframe::egui::{
    Align, Button, Layout, Rect, ScrollArea, Sense, Stroke, StrokeKind, Ui, UiBuilder, Vec2, vec2,
};

use super::camera::Camera;
use super::{Designer, Drag, heat};
use crate::app::{Edit, Overlay, Select};
use crate::project::{DisplayKey, Spot};
use crate::ui::theme::{CORNER, Palette, ROW};
use crate::ui::view::Mode;
use crate::ui::view::{View, pick};
use crate::ui::{icon, widgets};

const CHIP: f32 = 52.0;

impl Designer {
    pub(super) fn tray(&mut self, ui: &mut Ui, view: View, sought: Option<Spot>) {
        let rect = ui.max_rect();
        let palette = Palette::of(ui);
        let is_target = self.drag.is_some()
            && ui
                .pointer_interact_pos()
                .is_some_and(|point| rect.contains(point));
        let (fill, edge) = if is_target {
            (palette.selected, palette.accent)
        } else {
            (palette.panel, palette.panel)
        };
        ui.painter()
            .rect(rect, 8, fill, Stroke::new(1.0, edge), StrokeKind::Inside);
        let (mut displays, zoom) = rect
            .shrink2(vec2(12.0, 6.0))
            .split_left_right_at_x(rect.right() - 4.0 * ROW - 12.0);
        let row = |rect| {
            UiBuilder::new()
                .max_rect(rect)
                .layout(Layout::left_to_right(Align::Center))
        };
        if view.workspace.panels.health.overlay == Overlay::Health {
            let legend = displays.with_min_x(displays.right() - heat::LEGEND_WIDTH);
            heat::legend(&mut ui.new_child(row(legend)), &view.computer.prefs);
            displays.max.x = (legend.left() - 12.0).max(displays.left());
        }
        ui.scope_builder(row(displays), |ui| self.loose_displays(ui, view, sought));
        ui.scope_builder(row(zoom), |ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            self.cable_switch(ui);
            let zoomed = if self.camera.is_fitted() {
                Err("The whole wall is in sight.")
            } else {
                Ok(())
            };
            if widgets::icon_button(ui, icon::ZOOM_OUT, "Zoom out", zoomed).clicked() {
                self.camera.zoom_by(1.0 / 1.5, Vec2::ZERO);
            }
            if widgets::icon_button(ui, icon::ZOOM_IN, "Zoom in", Ok(())).clicked() {
                self.camera.zoom_by(1.5, Vec2::ZERO);
            }
            if widgets::icon_button(ui, icon::FIT, "Fit the wall", zoomed).clicked() {
                self.camera = Camera::default();
            }
        });
    }

    fn cable_switch(&mut self, ui: &mut Ui) {
        let label = if self.shows_cable {
            let lit = Rect::from_min_size(ui.cursor().min, Vec2::splat(ROW));
            ui.painter()
                .rect_filled(lit, CORNER, Palette::of(ui).selected);
            "Hide the cable"
        } else {
            "Show the cable"
        };
        if widgets::icon_button(ui, icon::ROUTE, label, Ok(())).clicked() {
            self.shows_cable = !self.shows_cable;
            ui.request_repaint();
        }
    }

    /// What an empty tray says.
    fn hint(&self, view: View) -> &'static str {
        let Some((key, _)) = view.wall().candidates().next() else {
            return "Displays that are not placed wait here.";
        };
        let may_take_off = view.allows(Edit::Place(key, None)).is_ok();
        let is_narrow = view.workspace.panels.health.overlay == Overlay::Health;
        if may_take_off && self.drag.is_some() {
            "Drop it here to take it off the wall."
        } else if may_take_off && !is_narrow {
            "Drag a display to move it, or here to take it off. Shift-drag selects."
        } else {
            "Every display is placed."
        }
    }

    fn loose_displays(&mut self, ui: &mut Ui, view: View, sought: Option<Spot>) {
        let loose: Vec<DisplayKey> = view
            .wall()
            .candidates()
            .filter(|(_, display)| display.cell.is_none())
            .map(|(key, _)| key)
            .collect();
        if loose.is_empty() {
            let hint = self.hint(view);
            ui.add(eframe::egui::Label::new(eframe::egui::RichText::new(hint).weak()).truncate());
            return;
        }
        let has_spares = view.project().has_several_walls();
        widgets::weak(ui, if has_spares { "Spares" } else { "Not placed" });
        ui.style_mut().always_scroll_the_only_direction = true;
        let mut area = ScrollArea::horizontal();
        if let Some(at) = loose
            .iter()
            .position(|key| Some(Spot::Display(*key)) == sought)
        {
            area = area.horizontal_scroll_offset(at as f32 * CHIP);
        }
        area.auto_shrink(false).show_viewport(ui, |ui, sight| {
            let origin = ui.max_rect().min;
            ui.set_min_width(loose.len() as f32 * CHIP);
            ui.spacing_mut().button_padding.x = 2.0;
            let in_sight = loose
                .iter()
                .enumerate()
                .skip((sight.left() / CHIP) as usize);
            for (at, &key) in in_sight.take((sight.width() / CHIP) as usize + 2) {
                let rect = Rect::from_min_size(
                    origin + vec2(at as f32 * CHIP, 0.0),
                    vec2(CHIP - 4.0, ROW),
                );
                let is_selected = view.workspace.selection.displays.contains(&key);
                let chip = Button::new(view.tag(key))
                    .selected(is_selected)
                    .sense(Sense::click_and_drag());
                let response = ui.push_id(key, |ui| ui.put(rect, chip)).inner;
                let response = response
                    .accessible_name(format!("{} in the tray", view.project().describe(key)));
                if response.gained_focus() {
                    response.scroll_to_me(None);
                }
                view.on_click(&response, Select::Display(key, pick(ui)));
                if matches!(view.mode(), Mode::Design) {
                    Drag::start_from(&response, key, &mut self.drag);
                    // By keyboard, the display goes to the wall's cursor, to be put down there.
                    if response.clicked() && widgets::keyboard_in_use(ui) {
                        self.keys.held = Some(key);
                        ui.memory_mut(|memory| {
                            memory.request_focus(eframe::egui::Id::unique("wall"));
                        });
                    }
                }
            }
        });
    }
}
