//! The Fill menu: each usual cabling as a small diagram. It is low, so that the wall stays in sight.

use eframe::egui::{
    FocusDirection, Key, Painter, Pos2, Rect, Response, Role, Sense, Stroke, Ui, Vec2, WidgetInfo,
    vec2,
};

use super::cable;
use crate::app::{Command, Edit};
use crate::text::count;
use crate::ui::theme::{CORNER, Palette};
use crate::ui::view::View;
use crate::ui::widgets;
use crate::wall::{Cell, Corner, Fill, FillOrder, Size};

const DIAGRAM: Vec2 = vec2(36.0, 36.0);
const BETWEEN_ORDERS: f32 = 12.0;
/// The least wall on which all sixteen differ.
const SKETCH: Size = Size {
    columns: 3,
    rows: 3,
};

fn sketch(painter: &Painter, palette: &Palette, rect: Rect, fill: Fill) {
    let point = |cell: &Cell| -> Pos2 {
        let at = vec2(cell.column.0.into(), cell.row.0.into()) - Vec2::ONE;
        rect.lerp_inside(at / 2.0)
    };
    let points: Vec<Pos2> = fill.cells(SKETCH).iter().map(point).collect();
    for pair in points.windows(2) {
        let is_jump = pair[0].distance(pair[1]) > rect.width() * 0.6;
        let stroke = if is_jump {
            Stroke::new(1.0, palette.weak.gamma_multiply(0.5))
        } else {
            Stroke::new(1.5, palette.text)
        };
        painter.line_segment([pair[0], pair[1]], stroke);
    }
    if let [first, .., before, last] = points[..] {
        painter.circle_filled(first, 3.5, palette.accent);
        let head = cable::arrow(last, last - before, 3.5, palette.text, Stroke::NONE);
        painter.add(head);
    }
}

fn diagram(ui: &mut Ui, fill: Fill) -> Response {
    let palette = Palette::of(ui);
    let (rect, response) = ui.allocate_exact_size(DIAGRAM, Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, ui.is_enabled(), fill.label()));
    let ground = if response.hovered() || response.has_focus() {
        palette.selected
    } else {
        palette.control
    };
    ui.painter().rect_filled(rect, CORNER, ground);
    sketch(ui.painter(), palette, rect.shrink(8.0), fill);
    response
}

fn caption(view: View, fill: Option<Fill>) -> String {
    let Some(fill) = fill else {
        return "Place every display by its ID. The dot marks the lowest ID.".into();
    };
    let wall = view.wall();
    let mut caption = fill.label();
    let missing = wall.skipped().len();
    if missing > 0 {
        caption = format!("{caption}, with {}", count(missing, "missing display"));
    }
    match wall.chain().len().saturating_sub(wall.room()) {
        0 => caption,
        left => format!("{caption}; {left} left over"),
    }
}

/// Left to itself, egui would take the nearest control, which may lie under the menu.
fn step_sideways(ui: &Ui) {
    let steps = [
        (Key::ArrowLeft, FocusDirection::Previous),
        (Key::ArrowRight, FocusDirection::Next),
    ];
    for (key, direction) in steps {
        if ui.input(|input| input.key_pressed(key)) {
            ui.memory_mut(|memory| memory.move_focus(direction));
        }
    }
}

/// Gives the fill that the pointer or the keyboard is on.
pub(super) fn menu(ui: &mut Ui, view: View) -> Option<Fill> {
    let mut hovered = None;
    let mut focused = None;
    step_sideways(ui);
    ui.set_width(16.0 * (DIAGRAM.x + 2.0) + 3.0 * BETWEEN_ORDERS - 2.0);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (at, order) in FillOrder::ALL.into_iter().enumerate() {
            if at > 0 {
                ui.add_space(BETWEEN_ORDERS);
            }
            for fill in Corner::ALL.map(|from| Fill { order, from }) {
                let response = diagram(ui, fill);
                view.on_click(&response, Edit::Fill(fill));
                hovered = hovered.or(response.hovered().then_some(fill));
                focused = focused.or(response.has_focus().then_some(fill));
            }
        }
    });
    let weighed = if widgets::keyboard_in_use(ui) {
        focused.or(hovered)
    } else {
        hovered
    };
    ui.add_space(4.0);
    widgets::row_ends(
        ui,
        |ui| {
            ui.label(caption(view, weighed));
        },
        |ui| {
            view.button(ui, Command::ReadLayout);
            view.button(ui, Command::MapBySight);
        },
    );
    weighed
}
