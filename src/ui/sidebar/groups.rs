//! How the sidebar's rows are grouped, and which groups are folded.

use std::collections::{HashMap, HashSet};

use eframe::egui::{Button, RichText, ScrollArea, Ui, vec2};

use super::{actions_row, display_row, link_row, state_row};
use crate::app::{Command, Message};
use crate::project::{Display, DisplayKey, Link, LinkKey, Project, WallKey, WallRef};
use crate::ui::designer::{Drag, Onto};
use crate::ui::theme::{self, CORNER, Palette, ROW};
use crate::ui::view::View;
use crate::ui::{icon, walls, widgets};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Group {
    Wall(WallKey),
    Spares,
    Link(LinkKey),
}

enum Row<'a> {
    Wall(WallRef<'a>),
    /// With their number.
    Spares(usize),
    Link(&'a Link),
    State(&'a Link),
    Display(DisplayKey, &'a Display),
    Actions(&'a Link),
    Space,
}

/// An only wall is always listed by link, with nothing folded.
#[derive(Default)]
pub(in crate::ui) struct Sidebar {
    is_by_link: bool,
    folded: HashSet<Group>,
    /// The wall whose heading was last brought into sight.
    followed: Option<WallKey>,
}

impl Sidebar {
    fn rows_by_link<'a>(&self, project: &'a Project) -> Vec<Row<'a>> {
        let mut rows = Vec::new();
        for link in &project.links {
            rows.extend([Row::Link(link), Row::State(link)]);
            if !project.has_several_walls() || !self.folded.contains(&Group::Link(link.key)) {
                let displays = link.displays.iter();
                rows.extend(displays.map(|it| Row::Display(link.key_of(it.id), it)));
                rows.extend([Row::Actions(link), Row::Space]);
            }
        }
        rows
    }

    fn rows_by_wall<'a>(&self, project: &'a Project) -> Vec<Row<'a>> {
        let mut members: HashMap<Group, Vec<Row>> = HashMap::new();
        for (key, display) in project.displays() {
            let group = display.wall.map_or(Group::Spares, Group::Wall);
            members
                .entry(group)
                .or_default()
                .push(Row::Display(key, display));
        }
        let spares = Row::Spares(project.spares().count());
        let walls = project
            .walls()
            .map(|wall| (Group::Wall(wall.key), Row::Wall(wall)));
        let mut rows = Vec::new();
        for (group, heading) in walls.chain([(Group::Spares, spares)]) {
            rows.push(heading);
            if !self.folded.contains(&group) {
                rows.extend(members.remove(&group).unwrap_or_default());
            }
        }
        rows
    }

    fn fold_button(&mut self, ui: &mut Ui, group: Group, name: &str) {
        let (icon, verb) = if self.folded.contains(&group) {
            (icon::CHEVRON_RIGHT, "Unfold")
        } else {
            (icon::CHEVRON_DOWN, "Fold")
        };
        let gap = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 0.0);
        if widgets::icon_button(ui, icon, &format!("{verb} {name}"), Ok(())).clicked() {
            if !self.folded.remove(&group) {
                self.folded.insert(group);
            }
            ui.request_repaint();
        }
        ui.spacing_mut().item_spacing.x = gap;
    }

    fn wall_row(&mut self, ui: &mut Ui, view: View, wall: WallRef, drag: &mut Option<Drag>) {
        let rect = ui.max_rect();
        let name = wall.wall.label();
        if view.wall_on_show() == Some(wall.key) {
            ui.painter()
                .rect_filled(rect, CORNER, Palette::of(ui).control);
        }
        self.fold_button(ui, Group::Wall(wall.key), name);
        ui.spacing_mut().button_padding.x = 4.0;
        let sign = walls::trouble(ui, view, wall).unwrap_or_default();
        let button = Button::new(RichText::new(name).font(theme::bold(13.0))).right_text(sign);
        let button = button
            .frame_when_inactive(false)
            .truncate()
            .min_size(vec2(ui.available_width(), ROW));
        let heading = view.offer(ui, button, Message::ShowWall(Some(wall.key)));
        walls::context_menu(&heading.accessible_name(format!("Wall {name}")), view, wall);
        Drag::catch(ui, rect, Onto::Wall(wall.key), drag);
    }

    fn spares_row(&mut self, ui: &mut Ui, count: usize, drag: &mut Option<Drag>) {
        let rect = ui.max_rect();
        self.fold_button(ui, Group::Spares, "the spares");
        ui.add_space(4.0);
        widgets::strong(ui, "Spares")
            .on_hover_text("They are in no wall, and no scene reaches them.");
        ui.weak(if count == 0 {
            "none".into()
        } else {
            count.to_string()
        });
        Drag::catch(ui, rect, Onto::Spares, drag);
    }

    fn title(&mut self, ui: &mut Ui, view: View) {
        let title = |ui: &mut Ui| {
            if !view.project().has_several_walls() {
                ui.add_space(4.0);
                widgets::weak(ui, "Links");
                return;
            }
            let chosen = Some(self.is_by_link.into());
            if let Some(at) = widgets::segments(ui, "List by", &["Walls", "Links"], chosen, None) {
                self.is_by_link = at == 1;
            }
        };
        widgets::row_ends(ui, title, |ui| {
            view.icon(ui, icon::PLUS, Command::AddLink.label(), Command::AddLink);
        });
    }

    pub(in crate::ui) fn show(&mut self, ui: &mut Ui, view: View, drag: &mut Option<Drag>) {
        self.title(ui, view);
        let project = view.project();
        if project.links.is_empty() {
            widgets::weak(
                ui,
                "A link is a serial port or a network address with displays behind it. Add one to begin.",
            );
        }
        let is_by_wall = project.has_several_walls() && !self.is_by_link;
        let rows = if is_by_wall {
            self.rows_by_wall(project)
        } else {
            self.rows_by_link(project)
        };

        let mut area = ScrollArea::vertical().id_salt(is_by_wall);
        let shown = view.wall_on_show();
        let has_changed = std::mem::replace(&mut self.followed, shown) != shown;
        let is_shown = |row: &Row| matches!(row, Row::Wall(wall) if Some(wall.key) == shown);
        // The list holds still under a pointer that has chosen the wall from it.
        let is_chosen_here =
            ui.rect_contains_pointer(ui.max_rect()) && !widgets::keyboard_in_use(ui);
        if has_changed
            && !is_chosen_here
            && let Some(at) = rows.iter().position(is_shown)
        {
            let most = (rows.len() as f32 * ROW - ui.available_height()).max(0.0);
            area = area.vertical_scroll_offset((at as f32 * ROW).min(most));
        }
        widgets::list(ui, area, ROW, rows.len(), |ui, at| match rows[at] {
            Row::Wall(wall) => self.wall_row(ui, view, wall, drag),
            Row::Spares(count) => self.spares_row(ui, count, drag),
            Row::Link(link) => link_row(ui, view, link, |ui| {
                if project.has_several_walls() {
                    self.fold_button(ui, Group::Link(link.key), &link.label());
                } else {
                    ui.add_space(4.0);
                }
            }),
            Row::State(link) => state_row(ui, view, link),
            Row::Display(key, display) => display_row(ui, view, key, display, is_by_wall, drag),
            Row::Actions(link) => actions_row(ui, view, link),
            Row::Space => {}
        });
    }
}
