//! Brings back a window whose stored place is on a monitor that has since been unplugged.

use eframe::egui::{Rect, pos2, vec2};

/// Enough of a title bar to see it and take hold of it, in pixels.
const GRIP: [f32; 2] = [120.0, 16.0];

fn can_be_gripped(window: Rect, monitor: Rect) -> bool {
    let title_bar = window.with_max_y(window.top() + 2.0 * GRIP[1]);
    let in_sight = title_bar.intersect(monitor);
    in_sight.width() >= GRIP[0] && in_sight.height() >= GRIP[1]
}

fn rect(x: i32, y: i32, width: u32, height: u32) -> Rect {
    Rect::from_min_size(pos2(x as f32, y as f32), vec2(width as f32, height as f32))
}

/// Only X11 needs it: eframe sees to Windows and macOS, and on Wayland a window has no position.
pub(super) fn bring_on_screen(context: &eframe::CreationContext<'_>) {
    if cfg!(any(windows, target_os = "macos")) {
        return;
    }
    let Some(window) = context.winit_window() else {
        return;
    };
    let Ok(at) = window.outer_position() else {
        return;
    };
    let size = window.outer_size();
    let own = rect(at.x, at.y, size.width, size.height);
    let is_in_reach = window.available_monitors().any(|monitor| {
        let at = monitor.position();
        let size = monitor.size();
        can_be_gripped(own, rect(at.x, at.y, size.width, size.height))
    });
    let first = || window.available_monitors().next();
    if !is_in_reach && let Some(home) = window.primary_monitor().or_else(first) {
        window.set_outer_position(home.position());
    }
}

#[cfg(test)]
mod tests {
    use super::{can_be_gripped, rect};

    #[test]
    fn a_window_is_in_reach_only_while_its_title_bar_is() {
        let is_in_reach = |x, y| can_be_gripped(rect(x, y, 1280, 720), rect(0, 0, 1920, 1080));
        for (x, y) in [(0, 0), (-8, -8), (1700, 1000), (-1100, 40)] {
            assert!(is_in_reach(x, y), "{x}, {y}");
        }
        for (x, y) in [
            (1920, 0),
            (1900, 0),
            (-1280, 0),
            (0, -300),
            (0, 1075),
            (5000, 5000),
        ] {
            assert!(!is_in_reach(x, y), "{x}, {y}");
        }
    }
}
