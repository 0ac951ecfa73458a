//! One day of one wall: its blocks, a handle on each event, and a click between them to add one.

use eframe::egui::{
    Align2, CornerRadius, CursorIcon, EventFilter, Key, Modifiers, Rect, Response, Role, Sense,
    Stroke, StrokeKind, Ui, WidgetInfo, vec2,
};
use jiff::civil::Weekday;

use super::glyph;
use crate::app::{EventList, ScheduleEdit, ScheduleMessage};
use crate::model::Power;
use crate::project::schedule::calendar::weekday_name;
use crate::project::schedule::{Block, Days, Event, Light, TimeOfDay};
use crate::project::{Scene, WallRef};
use crate::ui::theme::{self, CORNER, Palette};
use crate::ui::view::View;
use crate::ui::widgets::Text;

const DAY: i32 = TimeOfDay::MINUTES_A_DAY as i32;
/// In minutes, for the pointer and the arrows. The second is with Shift.
const STEP: i32 = 15;
const FINE_STEP: i32 = 5;
/// Events of one minute stand side by side, this far apart, so that each can be picked.
const NARROWEST: f32 = 8.0;
/// A handle reaches this far before its event.
const REACH: f32 = 5.0;
/// From this height, a block has its time on a line of its own.
const TWO_LINES: f32 = 40.0;

pub(super) struct Drag {
    pub(super) event: usize,
    pub(super) to: TimeOfDay,
    from: TimeOfDay,
    /// Where the pointer was pressed.
    x: f32,
}

pub(super) fn x_of(hours: Rect, minutes: i32) -> f32 {
    (hours.left() + hours.width() * minutes as f32 / DAY as f32).round()
}

fn snapped(ui: &Ui, minutes: f32) -> TimeOfDay {
    let step = if ui.input(|input| input.modifiers.shift) {
        FINE_STEP
    } else {
        STEP
    };
    TimeOfDay::from_minutes(((minutes / step as f32).round() as i32 * step).min(DAY - step))
}

pub(super) fn paint_light(ui: &Ui, rect: Rect, corners: CornerRadius, light: Light) {
    let palette = Palette::of(ui);
    let is_dark = ui.visuals().dark_mode;
    let fill = match light.power {
        Some(Power::On) => {
            let level = f32::from(light.level.unwrap_or(100)) / 100.0;
            let most = if is_dark { 0.58 } else { 0.46 };
            palette
                .card
                .lerp_to_gamma(palette.accent, most * (0.3 + 0.7 * level))
        }
        Some(Power::Off) if is_dark => palette.card,
        Some(Power::Off) => palette.hover,
        None => {
            ui.painter().rect_stroke(
                rect,
                corners,
                Stroke::new(1.0, palette.hover),
                StrokeKind::Inside,
            );
            return;
        }
    };
    ui.painter().rect_filled(rect, corners, fill);
}

/// It switches the wall the other way from `before`, if a scene does that. `None` if it has no scene.
pub(super) fn new_event(
    wall: WallRef,
    at: TimeOfDay,
    days: Days,
    before: Option<Power>,
) -> Option<Event> {
    let wanted = if before == Some(Power::On) {
        Power::Off
    } else {
        Power::On
    };
    let switches = |scene: &&Scene| scene.power(wall.project) == Some(wanted);
    let scene = wall
        .scenes
        .iter()
        .find(switches)
        .or(wall.scenes.first())?
        .name
        .clone();
    Some(Event {
        at,
        days,
        scene,
        wall: wall.project.has_several_walls().then_some(wall.key),
    })
}

pub(super) struct Band<'a> {
    pub(super) view: View<'a>,
    pub(super) wall: WallRef<'a>,
    /// The first of `days`.
    pub(super) weekday: Weekday,
    /// Several where days that are alike share a row.
    pub(super) days: Days,
    pub(super) rect: Rect,
    pub(super) blocks: &'a [Block<'a>],
    /// Those that the blocks' indexes point into.
    pub(super) events: &'a [Event],
}

impl Band<'_> {
    fn places(&self) -> Vec<Rect> {
        let mut edges = vec![self.rect.right()];
        for block in self.blocks[1..].iter().rev() {
            let most = edges[edges.len() - 1] - NARROWEST;
            edges.push(x_of(self.rect, block.start.minutes()).min(most));
        }
        edges.push(self.rect.left());
        edges.reverse();
        for at in 1..edges.len() - 1 {
            edges[at] = edges[at].max(edges[at - 1] + if at > 1 { NARROWEST } else { 0.0 });
        }
        edges
            .windows(2)
            .map(|ends| Rect::from_x_y_ranges(ends[0]..=ends[1], self.rect.y_range()))
            .collect()
    }

    fn paint_ground(&self, ui: &Ui, places: &[Rect]) {
        for (block, place) in self
            .blocks
            .iter()
            .zip(places)
            .filter(|(_, it)| it.width() > 0.0)
        {
            let round = |is_end: bool| if is_end { CORNER } else { 0 };
            let (west, east) = (
                round(place.left() <= self.rect.left()),
                round(place.right() >= self.rect.right()),
            );
            paint_light(
                ui,
                *place,
                CornerRadius {
                    nw: west,
                    sw: west,
                    ne: east,
                    se: east,
                },
                block.light,
            );
        }
        let line = Stroke::new(1.0, Palette::of(ui).text.gamma_multiply(0.06));
        for hour in (3..24).step_by(3) {
            ui.painter()
                .vline(x_of(self.rect, hour * 60), self.rect.y_range(), line);
        }
    }

    /// Gives the right end of the words.
    fn paint_words(&self, ui: &Ui, block: &Block, place: Rect) -> f32 {
        let (Some(scene), palette) = (block.scene, Palette::of(ui)) else {
            return place.left();
        };
        let (room, painter) = (
            place
                .with_min_x(place.left() + 9.0)
                .with_max_x(place.right() - 2.0),
            ui.painter(),
        );
        let sign = glyph(scene, self.wall.project);
        if room.width() < 14.0 {
            return place.right();
        }
        if room.width() < 36.0 {
            return Text::new(sign, palette.text)
                .paint(painter, room, Align2::LEFT_CENTER)
                .right();
        }
        let name = if room.width() < 76.0 {
            scene.name().into()
        } else {
            format!("{sign} {}", scene.name())
        };
        if place.height() < TWO_LINES {
            let words = if room.width() < 130.0 {
                name
            } else {
                format!("{name}  {}", block.start)
            };
            return Text::new(words, palette.text)
                .font(theme::SMALL)
                .paint(painter, room, Align2::LEFT_CENTER)
                .right();
        }
        let line = |down: f32| room.translate(vec2(0.0, down));
        let name = Text::new(name, palette.text).font(theme::bold(12.5)).paint(
            painter,
            line(-8.5),
            Align2::LEFT_CENTER,
        );
        let time = Text::new(block.start.to_string(), palette.text).font(theme::SMALL);
        time.paint(painter, line(8.5), Align2::LEFT_CENTER)
            .right()
            .max(name.right())
    }

    fn add_by_click(&self, ui: &Ui, ground: &Response) {
        let Some(pointer) = ground.hover_pos().or(ground.interact_pointer_pos()) else {
            return;
        };
        let at = snapped(
            ui,
            (pointer.x - self.rect.left()) / self.rect.width() * DAY as f32,
        );
        let block = self
            .blocks
            .iter()
            .rfind(|it| it.start <= at)
            .unwrap_or(&self.blocks[0]);
        // What ends a day most likely belongs to the days of what began it.
        let days = match (block.event, self.view.workspace.schedule_editor.list) {
            (Some(begun), _) => self.events[begun].days,
            (None, EventList::Week) => self.days,
            (None, EventList::Exception(_)) => Days::ALL,
        };
        let before = block.event.and(block.light.power);
        let Some(event) = new_event(self.wall, at, days, before) else {
            return;
        };
        let (palette, x) = (Palette::of(ui), x_of(self.rect, at.minutes()));
        let tag = Rect::from_min_size(
            [x + 4.0, self.rect.center().y - 10.0].into(),
            vec2(56.0, 20.0),
        );
        let tag = tag.translate(vec2(
            if tag.right() > self.rect.right() {
                -64.0
            } else {
                0.0
            },
            0.0,
        ));
        ui.painter()
            .vline(x, self.rect.y_range(), Stroke::new(2.0, palette.accent));
        ui.painter().rect_filled(tag, 4, palette.accent);
        Text::new(format!("+ {at}"), palette.on_accent)
            .font(theme::bold(12.0))
            .paint(ui.painter(), tag, Align2::CENTER_CENTER);
        self.view.on_click(ground, ScheduleEdit::Add(event));
    }

    fn keys(&self, ui: &Ui, handle: &Response, at: usize) {
        let filter = EventFilter {
            horizontal_arrows: true,
            ..EventFilter::default()
        };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(handle.id, filter));
        let presses = |held, key| {
            let count = ui.input_mut(|input| input.count_and_consume_key(held, key));
            i32::try_from(count).unwrap_or(0)
        };
        let steps = |held| presses(held, Key::ArrowRight) - presses(held, Key::ArrowLeft);
        let by = steps(Modifiers::SHIFT) * FINE_STEP + steps(Modifiers::NONE) * STEP;
        let event = &self.events[at];
        if presses(Modifiers::NONE, Key::Delete) + presses(Modifiers::NONE, Key::Backspace) > 0 {
            self.view.send(ScheduleEdit::Remove(at));
            handle.surrender_focus();
        } else if by != 0 && (0..DAY).contains(&(event.at.minutes() + by)) {
            let to = TimeOfDay::from_minutes(event.at.minutes() + by);
            self.view.send(ScheduleEdit::Change(
                at,
                Event {
                    at: to,
                    ..event.clone()
                },
            ));
        }
    }

    fn handle(
        &self,
        ui: &Ui,
        rect: Rect,
        at: usize,
        is_stop: bool,
        drag: &mut Option<Drag>,
    ) -> Response {
        let (event, editor) = (&self.events[at], self.view.workspace.schedule_editor);
        let id = ui.make_persistent_id((editor.list, at, self.wall.key, self.weekday));
        let is_focused = ui.memory(|memory| memory.has_focus(id));
        let sense = if is_stop || is_focused || editor.selected == Some(at) {
            Sense::click_and_drag()
        } else {
            Sense::CLICK | Sense::DRAG
        };
        let handle = ui
            .interact(rect, id, sense)
            .on_hover_cursor(CursorIcon::ResizeHorizontal);
        let name = || {
            format!(
                "{} at {} on {}",
                event.scene,
                event.at,
                weekday_name(self.weekday)
            )
        };
        handle.widget_info(|| {
            WidgetInfo::selected(Role::Button, true, editor.selected == Some(at), name())
        });
        if handle.clicked() || handle.drag_started() || handle.gained_focus() {
            self.view.send(ScheduleMessage::Select(Some(at)));
            handle.request_focus();
        }
        if handle.drag_started_by(eframe::egui::PointerButton::Primary)
            && let Some(press) = ui.input(|input| input.pointer.press_origin())
        {
            *drag = Some(Drag {
                event: at,
                to: event.at,
                from: event.at,
                x: press.x,
            });
        }
        if let (Some(drag), Some(pointer)) = (drag.as_mut(), handle.interact_pointer_pos()) {
            let by = (pointer.x - drag.x) / self.rect.width() * DAY as f32;
            let to = snapped(ui, drag.from.minutes() as f32 + by);
            if std::mem::replace(&mut drag.to, to) != to {
                ui.request_repaint();
            }
        }
        if is_focused && drag.is_none() {
            self.keys(ui, &handle, at);
        }
        if drag.is_some() {
            return handle;
        }
        let whose = if event.wall.is_none() && self.wall.project.has_several_walls() {
            ", on every wall that has it"
        } else {
            ""
        };
        handle.on_hover_ui(|ui| {
            drop(ui.label(format!(
                "{} at {}, {}{whose}",
                event.scene,
                event.at,
                event.days.in_words()
            )));
        })
    }

    /// `has_stop` marks the events that Tab can reach already.
    pub(super) fn show(&self, ui: &Ui, drag: &mut Option<Drag>, has_stop: &mut [bool]) {
        let is_new = |block: &Block| block.event.is_some_and(|at| !has_stop[at]);
        if !ui.is_rect_visible(self.rect) && !self.blocks.iter().any(is_new) {
            return;
        }
        let (palette, places) = (Palette::of(ui), self.places());
        let ground = ui.interact(
            self.rect,
            ui.make_persistent_id((self.wall.key, self.weekday)),
            Sense::CLICK,
        );
        let name = || format!("{} of {}", weekday_name(self.weekday), self.wall.label());
        ground.widget_info(|| WidgetInfo::labeled(Role::Button, true, name()));
        self.paint_ground(ui, &places);
        for (block, place) in self.blocks.iter().zip(places) {
            let Some(at) = block.event else { continue };
            let end = (self.paint_words(ui, block, place) + 8.0).min(place.right());
            let rect = place
                .with_min_x(place.left() - REACH.min(place.width() - NARROWEST).max(0.0))
                .with_max_x(end);
            let is_stop = !std::mem::replace(&mut has_stop[at], true);
            let is_hot = self.handle(ui, rect, at, is_stop, drag).hovered();
            let is_selected = self.view.workspace.schedule_editor.selected == Some(at);
            let colour = if is_selected || is_hot {
                palette.text
            } else {
                palette.text.gamma_multiply(0.45)
            };
            let bar =
                Rect::from_min_size(place.min + vec2(1.0, 4.0), vec2(3.0, place.height() - 8.0));
            ui.painter().rect_filled(bar, 2, colour);
            if is_selected {
                ui.painter().rect_stroke(
                    place,
                    3,
                    Stroke::new(2.0, palette.accent),
                    StrokeKind::Middle,
                );
            }
        }
        if drag.is_none() && self.view.app.need_rest().is_ok() {
            self.add_by_click(ui, &ground);
        }
    }
}
