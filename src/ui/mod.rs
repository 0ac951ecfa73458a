//! The window. Views draw the [`App`](crate::app::App) and send it messages; they never change it.

mod charge;
mod designer;
mod dialogs;
mod dock;
mod ending;
mod guide;
mod history;
mod icon;
mod inspector;
mod matching;
mod menu;
mod notice;
mod operate;
mod parts;
mod patterns;
mod placement;
mod renderer;
mod scenery;
mod schedule;
mod shortcuts;
mod sidebar;
mod start;
mod strings;
mod theme;
mod view;
mod walls;
mod widgets;
mod window;

use std::io::Write as _;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use eframe::egui::ViewportBuilder;

pub(crate) use window::Window;

use crate::app::Leave;
use crate::model::config_folder;

/// Sets up and controls video walls that speak GPO Display's SICP.
#[derive(Parser)]
#[command(
    name = "wallwright",
    version,
    after_help = "For scripts there is wallwright-cli."
)]
struct Arguments {
    /// A project to open. Nothing is connected or sent until you ask
    #[arg(group = "project")]
    file: Option<PathBuf>,
    /// Start with the simulated demo wall
    #[arg(long, group = "project")]
    demo: bool,
    /// Show the staff panel: Operate alone, in full screen, connected and in charge
    #[arg(long, requires = "project")]
    staff: bool,
    /// What draws the window
    #[arg(long, value_enum, default_value_t)]
    renderer: renderer::Renderer,
}

fn options() -> eframe::NativeOptions {
    let icon =
        eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon/wallwright.png"));
    let viewport = ViewportBuilder::default()
        .with_title("Wallwright")
        .with_app_id("wallwright")
        .with_inner_size([1280.0, 720.0])
        .with_min_inner_size(window::LEAST_FOR_OPERATING)
        .with_icon(icon.unwrap_or_default());
    let persistence_path = config_folder().map(|folder| folder.join("window.ron"));
    eframe::NativeOptions {
        viewport,
        persistence_path,
        ..eframe::NativeOptions::default()
    }
}

pub(crate) fn run() -> ExitCode {
    let arguments = Arguments::try_parse().unwrap_or_else(|error| {
        if error.use_stderr() {
            renderer::shown(error.to_string());
        }
        error.exit()
    });
    let first = arguments
        .file
        .map(Leave::Open)
        .or(arguments.demo.then_some(Leave::Demo));
    let outcome = renderer::run(arguments.renderer, options, |context| {
        placement::bring_on_screen(context);
        let file_dialog = rfd::AsyncFileDialog::new().set_parent(context);
        let mut window = Window::new(
            &context.egui_ctx,
            config_folder(),
            crate::store::data_folder(),
            Some(file_dialog),
        );
        if let Some(first) = first.clone() {
            window.app.start_with(first);
        }
        if arguments.staff && window.app.workspace.has_project {
            window.app.update(crate::app::Staffing::Start(None).into());
        } else {
            // A staff panel that was switched off at the wall has left the window in full screen.
            context
                .egui_ctx
                .send_viewport_cmd(eframe::egui::ViewportCommand::Fullscreen(false));
        }
        Box::new(ending::Guarded::new(window, &context.egui_ctx))
    });
    ending::end();
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(reason) => {
            // The terminal may have gone too.
            let _ = writeln!(std::io::stderr(), "{}", renderer::shown(reason.to_string()));
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests;
