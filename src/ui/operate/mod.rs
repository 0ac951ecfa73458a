//! The daily user's view, as plain as a room's touch panel: the wall, scenes, and a few controls.
//! The staff panel is the same, with less on it.

mod agenda;
mod aim;
mod controls;
mod fader;
mod hold;
mod key;
mod outlook;
mod overview;
mod picture;
mod scenes;
mod sheet;
mod staff;
mod state;

use eframe::egui::containers::scroll_area::ScrollSource;
use eframe::egui::{self, Align2, Rect, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo, vec2};

pub(super) use controls::compact as compact_controls;
pub(super) use overview::Overview;
pub(super) use staff::{HEADER, StaffFrame};

use super::icon;
use super::inspector::Remote;
use super::parts::{Part, Parts};
use super::theme::{self, Palette};
use super::view::View;
use super::widgets::{self, Text};
use crate::app::StaffControl;
use crate::model::Role;
use agenda::Agenda;
use controls::{Controls, LARGE};
use hold::HoldSheet;
use key::{GAP, Key};
use outlook::{Lookout, Outlook};
use picture::{Frame, Picture};

const MARGIN: f32 = 12.0;
const PADDING: f32 = 16.0;
const BELOW_PICTURE: f32 = 22.0;
const HEADING: f32 = 24.0;
/// Below this width, the level has a row of its own.
const NARROW: f32 = 660.0;
/// For a headline and two lines.
const WORDS: f32 = 72.0;

#[derive(Default)]
pub(super) struct Operate {
    pub(super) remote: Remote,
    shows_remote: bool,
    picture: Picture,
    lookout: Lookout,
    hold: Option<HoldSheet>,
}

fn heading(ui: &mut Ui, text: &str, remark: &str) {
    let palette = Palette::of(ui);
    let row = key::grid(ui, 1, 1, HEADING - GAP, 0.0)[0]
        .expand2(vec2(-4.0, 2.0))
        .translate(vec2(0.0, 2.0));
    let title = Text::new(text, palette.weak).font(theme::bold(13.0));
    let title = title.paint(ui.painter(), row, Align2::LEFT_CENTER);
    let remark = Text::new(remark, palette.weak).font(theme::SMALL);
    remark.paint(
        ui.painter(),
        row.with_min_x(title.right() + 8.0),
        Align2::LEFT_CENTER,
    );
}

/// Gives painted words to a screen reader.
fn announce(ui: &Ui, name: &str, rect: Rect, words: &str) {
    let label = ui.interact(rect, ui.make_persistent_id(name), Sense::hover());
    label.widget_info(|| WidgetInfo::labeled(egui::Role::Label, true, words));
}

fn child(ui: &mut Ui, name: &str, rect: Rect) -> Ui {
    let id = ui.make_persistent_id(name);
    ui.new_child(UiBuilder::new().max_rect(rect).scope_id(id))
}

/// Scrolls `contents` in `rect`, by dragging too. The bar lies in the margin to its right.
fn scroll(ui: &mut Ui, name: &str, rect: Rect, contents: impl FnOnce(&mut Ui)) {
    let mut ui = child(ui, name, rect.with_max_x(rect.right() + GAP));
    ui.spacing_mut().scroll.bar_width = 6.0;
    let area = ScrollArea::vertical()
        .auto_shrink(false)
        .min_scrolled_height(0.0);
    area.scroll_source(ScrollSource::ALL).show(&mut ui, |ui| {
        ui.set_max_width(rect.width());
        contents(ui);
        widgets::follow_focus(ui);
    });
}

fn show_hold(ui: &Ui, view: View, sheet: &mut Option<HoldSheet>) {
    let staff = view.workspace.staff.as_ref();
    let is_leaving = staff.is_some_and(|it| it.wrong_pins.is_some());
    sheet.take_if(|it| is_leaving || !it.show(ui, view));
}

/// The wall's state beside the buttons, or above them in portrait.
fn split(room: Rect, view: View, words: f32) -> (Rect, Rect) {
    if room.height() > room.width() {
        let picture = Frame::fit(view.wall(), room.shrink(PADDING), Align2::LEFT_TOP).whole;
        let height = (picture.height() + words + 4.0 * PADDING).min(room.height() * 0.54);
        let (state, pane) = room.split_top_bottom_at_y(room.top() + height);
        return (state, pane.with_min_y(pane.top() + GAP));
    }
    let (state, pane) = room.split_left_right_at_x((room.left() + room.width() * 0.45).round());
    (state, pane.with_min_x(pane.left() + GAP))
}

fn buttons(ui: &mut Ui, view: View, outlook: &Outlook, controls: Controls, height: f32) {
    ui.spacing_mut().item_spacing.y = GAP;
    let has_layouts = view.workspace.shows(StaffControl::Layouts)
        && (outlook.layouts.len() > 1 || outlook.scenes.is_empty());
    let has_sound = controls.has(Role::Volume) || controls.has(Role::Mute);
    let below = [
        (controls.has(Role::Input), LARGE),
        (has_sound, LARGE),
        (has_layouts, scenes::LEAST_HEIGHT),
    ];
    let below = below.iter().filter(|(is_shown, _)| *is_shown);
    let below: f32 = below.map(|(_, own)| own + HEADING + GAP).sum();
    if outlook.scenes.is_empty() {
        let words = match view.workspace.staff {
            Some(_) => "This wall has no scenes yet.",
            None => "A scene brings the wall to one state with one button. Make scenes in Design.",
        };
        widgets::weak(ui, words);
    } else {
        scenes::show(ui, view, &outlook.scenes, height - below);
    }
    if controls.has(Role::Input) {
        widgets::keyed(ui, "input", |ui| controls.input(ui));
    }
    if has_sound {
        heading(ui, "Sound", "");
        controls.sound(ui);
    }
    if has_layouts {
        heading(ui, "Layouts", "");
        widgets::keyed(ui, "layouts", |ui| {
            scenes::show(ui, view, &outlook.layouts, 0.0);
        });
    }
}

impl Operate {
    fn state(
        &mut self,
        ui: &mut Ui,
        view: View,
        card: Rect,
        outlook: &Outlook,
        agenda: Option<&Agenda>,
    ) {
        let palette = Palette::of(ui);
        let Some(wall) = outlook.walls.first() else {
            return;
        };
        ui.painter().rect_filled(card, key::ROUNDING, palette.card);
        let mut inside = card.shrink(PADDING);
        let foot = agenda.map(|agenda| {
            let foot = inside.with_min_y(inside.bottom() - agenda.height(ui, inside.width()));
            let line = foot.top() - MARGIN;
            ui.painter()
                .hline(inside.x_range(), line, (1.0, palette.control));
            inside.max.y = line - 4.0;
            (agenda, foot)
        });
        if view.workspace.staff.is_none() {
            let name = state::site_name(view);
            let text = Text::new(&name, palette.weak).font(theme::bold(13.0));
            let line = text.paint(
                ui.painter(),
                inside.translate(vec2(0.0, -4.0)),
                Align2::LEFT_TOP,
            );
            announce(ui, "name", line, &name);
            inside.min.y = line.bottom() + GAP;
        }
        // Long news scrolls and leaves the picture its size, so that no tile moves under a finger.
        let words = if self.shows_remote {
            WORDS
        } else {
            state::least_height(view)
        };
        let room = inside
            .with_max_y(inside.top() + (inside.height() - words - BELOW_PICTURE).max(key::TARGET));
        let spare = room.height()
            - Frame::fit(view.wall(), room, Align2::CENTER_TOP)
                .whole
                .height();
        let room = room.with_max_y(room.bottom() - spare.min(2.0 * WORDS - words));
        let frame = Frame::fit(view.wall(), room, Align2::CENTER_CENTER);
        self.picture.paint(ui, view.live, &frame, wall.level, true);
        if view.workspace.shows(StaffControl::Remote) {
            let chosen = view
                .workspace
                .selection
                .only()
                .filter(|_| self.shows_remote);
            if let Some(key) = picture::tiles(ui, view, &frame, chosen, self.shows_remote) {
                aim::choose(view, &mut self.remote, Some(key));
                self.shows_remote = true;
            }
        }
        let words = inside.with_min_y(room.bottom() + BELOW_PICTURE);
        scroll(ui, "words", words, |ui| state::show(ui, view, wall));
        if let Some((agenda, foot)) = foot {
            agenda.show(ui, view, foot, &mut self.hold);
        }
    }

    /// Power, level, and the key that brings the remote.
    fn dock(&mut self, ui: &mut Ui, view: View, dock: Rect, controls: Controls) {
        let has_level = controls.has(Role::Dimming);
        let is_one_row = dock.height() <= LARGE;
        let mut row = dock.with_min_y(dock.bottom() - LARGE);
        let has_remote = view.workspace.shows(StaffControl::Remote);
        let count = 2 * usize::from(controls.has(Role::Power)) + usize::from(has_remote);
        let width = if is_one_row && has_level {
            ((dock.width() * 0.45).round() - GAP)
                / if has_remote && dock.width() < 1100.0 {
                    3.0
                } else {
                    2.0
                }
        } else {
            (row.width() + GAP) / count.max(1) as f32 - GAP
        };
        if controls.has(Role::Power) {
            controls.power(ui, &[(); 2].map(|()| key::cut_left(&mut row, width)));
        }
        let remote = has_remote.then(|| {
            key::cut_right(
                &mut row,
                width.min(if is_one_row && has_level {
                    148.0
                } else {
                    width
                }),
            )
        });
        if has_level {
            controls.level(
                ui,
                if is_one_row {
                    row
                } else {
                    dock.with_max_y(dock.top() + LARGE)
                },
            );
        }
        let key = Key::new("Remote", Palette::of(ui).card).filled(self.shows_remote);
        let words = format!(
            "{}  Remote",
            if self.shows_remote {
                icon::CLOSE
            } else {
                icon::REMOTE
            }
        );
        if remote.is_some_and(|rect| key.button(ui, rect, &words)) {
            self.shows_remote = !self.shows_remote;
            ui.memory_mut(egui::Memory::stop_text_input);
            ui.request_repaint();
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, view: View, parts: &Parts) {
        let mut lookout = std::mem::take(&mut self.lookout);
        let outlook = lookout.look(ui, view);
        let keys = view.wall().keys_in_service();
        let controls = Controls::large(view, &keys);
        controls.read_if_unread();
        scenes::listen(ui, view, &outlook.scenes);
        let has_remote = view.workspace.shows(StaffControl::Remote);
        self.shows_remote &= has_remote;
        self.remote.to_all = view.workspace.selection.only().is_none();

        let mut room = ui.max_rect().shrink(MARGIN);
        let has_keys = controls.has(Role::Power) || has_remote;
        let rows = match (has_keys, controls.has(Role::Dimming)) {
            (false, false) => 0.0,
            (true, true) if room.width() < NARROW => 2.0,
            _ => 1.0,
        };
        let dock = room.with_min_y(room.bottom() - rows * (LARGE + GAP) + GAP);
        room.max.y = dock.top() - GAP;
        let agenda = Agenda::of(view, &outlook.walls);
        let foot = if agenda.is_some() {
            key::TARGET + PADDING
        } else {
            0.0
        };
        let (card, pane) = split(room, view, WORDS + foot);

        parts.enter(ui, Part::State);
        self.state(ui, view, card, outlook, agenda.as_ref());
        parts.enter(ui, Part::Scenes);
        if self.shows_remote {
            scroll(ui, "remote", pane, |ui| {
                aim::show(ui, view, &mut self.remote, pane.height());
            });
        } else {
            scroll(ui, "buttons", pane, |ui| {
                buttons(ui, view, outlook, controls, pane.height());
            });
        }
        parts.enter(ui, Part::Controls);
        self.dock(ui, view, dock, controls);
        show_hold(ui, view, &mut self.hold);
        self.lookout = lookout;
    }
}
