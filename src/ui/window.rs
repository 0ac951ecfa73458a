//! One frame of the window: where each view goes, and what becomes of the messages they send.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::{
    self, CentralPanel, Context, Frame, Margin, Panel, ThemePreference, Ui, ViewportCommand,
};

use super::parts::{Part, Parts};
use super::theme::{self, Palette};
use super::view::View;
use super::{
    designer, dialogs, dock, guide, inspector, matching, menu, notice, operate, patterns,
    shortcuts, sidebar, start, walls, widgets,
};
use crate::app::activity::Matching;
use crate::app::{App, Command, Host, Leave, Message, PATIENCE, Staffing, Theme};
use crate::project::WallKey;

pub(super) const LEAST_FOR_OPERATING: [f32; 2] = [480.0, 480.0];
const LEAST_FOR_DESIGNING: [f32; 2] = [850.0, 480.0];

fn frame(fill: egui::Color32, x: i8, y: i8) -> Frame {
    Frame::NONE.fill(fill).inner_margin(Margin::symmetric(x, y))
}

fn fixed(panel: Panel, frame: Frame) -> Panel {
    panel
        .frame(frame)
        .resizable(false)
        .show_separator_line(false)
}

/// The app, and what only the views care about: tabs, zoom, a drag in progress.
pub(crate) struct Window {
    pub(crate) app: App,
    title: String,
    parts: Parts,
    /// The wall that the views' own state belongs to.
    wall: Option<WallKey>,
    switcher: walls::Switcher,
    overview: operate::Overview,
    sidebar: sidebar::Sidebar,
    designer: designer::Designer,
    inspector: inspector::Inspector,
    matching: matching::Panel,
    operate: operate::Operate,
    schedule: super::schedule::Editor,
    staff: operate::StaffFrame,
    /// As the system was last told.
    least_size: Option<egui::Vec2>,
    dock: dock::Dock,
    patterns: patterns::Patterns,
}

/// On a laptop at 150%, the title bar and the task bar would push the notices off the screen.
fn fit_to_screen(context: &Context) {
    const BARS: f32 = 72.0;
    let screen = context.input(|input| input.viewport().monitor_size);
    let window = context.input(egui::InputState::viewport_rect);
    if screen.is_some_and(|screen| screen.y < window.height() + BARS) {
        context.send_viewport_cmd(ViewportCommand::Maximized(true));
    }
}

impl Window {
    pub(crate) fn new(
        context: &Context,
        config_folder: Option<PathBuf>,
        data_folder: Option<PathBuf>,
        file_dialog: Option<rfd::AsyncFileDialog>,
    ) -> Self {
        theme::install(context);
        let waker = context.clone();
        let wake = Arc::new(move || waker.request_repaint_of(egui::ViewportId::ROOT));
        Self {
            app: App::new(Host {
                config_folder,
                data_folder,
                file_dialog,
                wake,
                dial: crate::engine::threads(PATIENCE),
                shares_lines: true,
                clock: crate::site::system_clock(),
            }),
            title: String::new(),
            parts: Parts::default(),
            wall: None,
            switcher: walls::Switcher::default(),
            overview: operate::Overview::default(),
            sidebar: sidebar::Sidebar::default(),
            designer: designer::Designer::default(),
            inspector: inspector::Inspector::default(),
            matching: matching::Panel::default(),
            operate: operate::Operate::default(),
            schedule: super::schedule::Editor::default(),
            staff: operate::StaffFrame::default(),
            least_size: None,
            dock: dock::Dock::default(),
            patterns: patterns::Patterns::default(),
        }
    }

    /// Opens the Traffic tab.
    #[cfg(feature = "bench")]
    pub(crate) fn show_traffic(&mut self) {
        self.dock.show_traffic();
    }

    fn follow_app(&mut self, context: &Context) {
        context.set_theme(match self.app.computer.prefs.theme {
            Theme::System => ThemePreference::System,
            Theme::Dark => ThemePreference::Dark,
            Theme::Light => ThemePreference::Light,
        });
        self.staff
            .follow(context, self.app.workspace.staff.is_some());
        let least = if self.app.workspace.is_operating() {
            LEAST_FOR_OPERATING
        } else {
            LEAST_FOR_DESIGNING
        };
        if self.least_size.replace(least.into()) != Some(least.into()) {
            let least = egui::Vec2::from(least) / context.zoom_factor();
            context.send_viewport_cmd(ViewportCommand::MinInnerSize(least));
        }
        let title = if self.app.workspace.has_project {
            format!("{} – Wallwright", self.app.workspace.document.title())
        } else {
            "Wallwright".into()
        };
        if title != self.title {
            context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }

    /// Takes in what has happened since the last frame. It runs also while the window is hidden.
    pub(crate) fn catch_up(&mut self, context: &Context) {
        self.app.drain();
        let workspace = &self.app.workspace;
        for rest in [workspace.site.deadline(), workspace.ownership.deadline()]
            .into_iter()
            .flatten()
        {
            context.request_repaint_after(rest);
        }
        self.patterns.catch_up(context, &mut self.app);
        if context.cumulative_pass_nr() == 0 {
            fit_to_screen(context);
        }
        if context.input(|input| input.viewport().close_requested()) && !self.app.quit {
            self.app.update(match self.app.workspace.staff {
                Some(_) => Staffing::AskToLeave.into(),
                None => Command::Quit.into(),
            });
            if !self.app.quit {
                // It may have been closed from the task bar, and the question must be seen.
                for command in [
                    ViewportCommand::CancelClose,
                    ViewportCommand::Minimized(false),
                    ViewportCommand::Focus,
                ] {
                    context.send_viewport_cmd(command);
                }
            }
        }
        if self.app.quit {
            context.send_viewport_cmd(ViewportCommand::Close);
        }
        self.follow_app(context);
    }

    pub(crate) fn draw(&mut self, ui: &mut Ui) {
        let shown = &self.app.workspace;
        let shown = (!shown.document.shows_overview()).then(|| shown.wall().key);
        if std::mem::replace(&mut self.wall, shown) != shown {
            self.designer.leave_wall();
            self.operate = operate::Operate::default();
        }
        // Before any view takes the keys for itself.
        widgets::keyboard_in_use(ui);
        let messages = if self.app.workspace.staff.is_some() {
            self.draw_for_staff(ui)
        } else {
            self.draw_for_technician(ui)
        };
        widgets::focus_ring(ui);
        for message in messages {
            self.app.update(message);
            ui.request_repaint();
        }
    }

    /// No menu, shortcut, notice or dropped file. The gate would refuse what they send anyway.
    fn draw_for_staff(&mut self, ui: &mut Ui) -> Vec<Message> {
        let outbox = RefCell::default();
        let view = View::new(&self.app, &outbox);
        let ground = frame(Palette::of(ui).canvas, 0, 0);
        let is_modal = ui.memory(egui::Memory::top_modal_layer).is_some();
        self.operate.remote.listen(ui, view, is_modal);
        self.parts.listen(ui, !is_modal, view);
        let header = fixed(Panel::top("staff"), ground).exact_size(operate::HEADER);
        header.show(ui, |ui| operate::StaffFrame::header(ui, view));
        CentralPanel::no_frame()
            .frame(ground)
            .show(ui, |ui| match self.wall {
                Some(_) => self.operate.show(ui, view, &self.parts),
                None => self.overview.show(ui, view, &self.parts, &mut None),
            });
        self.staff.sheets(ui, view);
        self.operate.remote.finish(ui, view);
        outbox.into_inner()
    }

    fn draw_for_technician(&mut self, ui: &mut Ui) -> Vec<Message> {
        let outbox = RefCell::default();
        let mut dialog = self.app.workspace.feedback.dialogs.shown.take();
        let view = View::new(&self.app, &outbox);
        let palette = Palette::of(ui);
        let is_operating = view.workspace.is_operating();
        let shown = view.wall_on_show();
        designer::Drag::forget_target(&mut self.designer.drag);
        let is_modal = dialog.is_some() || dialogs::has_activity(view);
        if !is_modal {
            shortcuts::listen(ui, view);
            if let Some(path) =
                ui.input(|input| Some(input.raw.dropped_files.first()?.path().to_owned()))
            {
                view.send(Leave::Open(path));
            }
        }
        self.designer
            .lend_keys(self.inspector.remote.listen(ui, view, is_modal));
        self.operate.remote.listen(ui, view, is_modal);
        self.parts.listen(ui, !is_modal, view);
        self.parts.enter(ui, Part::Menus);
        fixed(Panel::top("menu"), frame(palette.bar, 8, 4)).show(ui, |ui| menu::show(ui, view));
        fixed(Panel::bottom("notice"), frame(palette.bar, 12, 4))
            .show(ui, |ui| notice::show(ui, view));
        if view.project().has_several_walls() {
            self.parts.enter(ui, Part::Walls);
            fixed(Panel::top("walls"), frame(palette.bar, 8, 4)).show(ui, |ui| {
                self.switcher.show(ui, view, &mut self.designer.drag);
            });
        }
        let width = ui.available_width();
        let is_designing =
            view.workspace.has_project && !is_operating && !view.app.shows_schedule();
        if is_designing {
            self.parts.enter(ui, Part::Sidebar);
            let side = fixed(Panel::left("links"), frame(palette.panel, 8, 8));
            side.exact_size((width * 0.17).clamp(168.0, 280.0))
                .show(ui, |ui| {
                    self.sidebar.show(ui, view, &mut self.designer.drag);
                });
        }
        if is_designing && shown.is_some() {
            self.parts.enter(ui, Part::Inspector);
            let side = fixed(Panel::right("inspector"), frame(palette.panel, 12, 8));
            side.exact_size((width * 0.285).clamp(320.0, 400.0))
                .show(ui, |ui| {
                    match (view.app.activity::<Matching>(), view.workspace.guide.step) {
                        (Some(own), _) => self.matching.show(ui, view, own, &mut self.patterns),
                        (None, Some(step)) => guide::show(ui, view, step),
                        (None, None) => self.inspector.show(ui, view),
                    }
                });
            self.parts.enter(ui, Part::Tabs);
            self.dock.show(ui, view, &mut self.patterns);
        }
        if view.app.shows_schedule() {
            self.schedule.show(ui, view, &self.parts);
        } else if shown.is_none() {
            CentralPanel::no_frame()
                .frame(frame(palette.canvas, 0, 0))
                .show(ui, |ui| {
                    self.overview
                        .show(ui, view, &self.parts, &mut self.designer.drag);
                });
        } else if is_operating {
            CentralPanel::no_frame()
                .frame(frame(palette.canvas, 0, 0))
                .show(ui, |ui| self.operate.show(ui, view, &self.parts));
        } else {
            CentralPanel::no_frame()
                .frame(frame(palette.canvas, 12, 8))
                .show(ui, |ui| {
                    if view.workspace.has_project {
                        self.designer.show(ui, view, &self.parts);
                    } else {
                        start::show(ui, view);
                    }
                });
        }
        if let Some(dialog) = &mut dialog {
            dialogs::show(ui, view, dialog, &mut self.patterns);
        } else {
            dialogs::show_activity(ui, view);
        }
        let is_typing = widgets::take_half_typed(ui);
        if is_typing != view.workspace.feedback.dialogs.is_user_typing {
            view.send(Message::Typing(is_typing));
        }
        self.patterns.show_window(ui);
        self.inspector.remote.finish(ui, view);
        self.operate.remote.finish(ui, view);
        self.app.workspace.feedback.dialogs.shown = dialog;
        outbox.into_inner()
    }
}

impl eframe::App for Window {
    fn logic(&mut self, context: &Context, _: &mut eframe::Frame) {
        self.catch_up(context);
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.draw(ui);
    }
}
