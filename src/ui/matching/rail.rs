//! A strip that shows how far a trim is from where it was found. Dragging it nudges, as a wheel does.

use eframe::egui::util::IdTypeMap;
use eframe::egui::{
    Align2, Color32, CursorIcon, Mesh, Rect, Role, Sense, Stroke, Ui, WidgetInfo, pos2, vec2,
};

use crate::ui::theme::{self, Palette, ROW};
use crate::ui::widgets::Text;

/// How far the pointer goes for one step.
const PITCH: f32 = 6.0;
/// The steps at which the mark is half way to an end. It never gets there, so it always moves.
const HALF_WAY: f32 = 10.0;

/// Gives the steps by which it was dragged.
pub(super) fn rail(ui: &mut Ui, label: &str, steps: i16, ends: [Color32; 2], width: f32) -> i16 {
    let (rect, response) = ui.allocate_exact_size(vec2(width, ROW), Sense::DRAG);
    let words = match steps {
        0 => "0".into(),
        ..0 => format!("−{}", steps.unsigned_abs()),
        _ => format!("+{steps}"),
    };
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("{label} {words}")));
    let palette = Palette::of(ui);
    let painter = ui.painter();
    let line = rect.bottom() - 6.0;
    let strip = Rect::from_x_y_ranges(rect.x_range().shrink(4.0), line - 2.0..=line + 2.0);
    let mut mesh = Mesh::default();
    let shades = [
        (strip.left(), ends[0]),
        (strip.center().x, Color32::from_gray(140)),
        (strip.right(), ends[1]),
    ];
    for (x, colour) in shades {
        mesh.colored_vertex(pos2(x, strip.top()), colour);
        mesh.colored_vertex(pos2(x, strip.bottom()), colour);
    }
    mesh.indices.extend([0, 1, 2, 1, 2, 3, 2, 3, 4, 3, 4, 5]);
    painter.add(mesh);
    let notch = Stroke::new(1.0, palette.weak);
    painter.vline(strip.center().x, line - 5.0..=line + 5.0, notch);
    let along = f32::from(steps) / (f32::from(steps).abs() + HALF_WAY);
    let mark = pos2(strip.center().x + along * strip.width() / 2.0, line);
    painter.circle(mark, 5.0, palette.text, Stroke::new(1.5, palette.card));
    let ink = if steps == 0 {
        palette.weak
    } else {
        palette.text
    };
    let text = Text::new(words, ink).font(theme::SMALL);
    text.paint(painter, rect, Align2::CENTER_TOP);

    let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
    // From where the press began: a touch arrives there by a jump, which is no drag.
    let origin = ui.input(|input| input.pointer.press_origin());
    let travel = match origin.zip(response.interact_pointer_pos()) {
        Some((origin, now)) if response.dragged() => ((now.x - origin.x) / PITCH) as i16,
        _ => {
            ui.data_mut(|data| data.remove_temp::<i16>(response.id));
            return 0;
        }
    };
    let given =
        |data: &mut IdTypeMap| std::mem::replace(data.get_temp_mut_or_default(response.id), travel);
    travel - ui.data_mut(given)
}
