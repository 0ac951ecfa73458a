//! Opens the window with a renderer that works here, or says why there is none.
//!
//! OpenGL is missing under Windows remote desktop and in many virtual machines, Direct3D fails on
//! some drivers, and eframe tries only one. So Windows has both, and falls back.

use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What draws the window.
#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub(super) enum Renderer {
    /// OpenGL, and on Windows Direct3D if that fails
    #[default]
    Auto,
    /// OpenGL
    Glow,
    /// Direct3D 12, on Windows only
    Wgpu,
}

type Backend = (&'static str, eframe::Renderer);

const GLOW: Backend = ("OpenGL", eframe::Renderer::Glow);
#[cfg(windows)]
const WGPU: Backend = ("Direct3D 12", eframe::Renderer::Wgpu);

impl Renderer {
    /// What to try, in order.
    fn backends(self) -> &'static [Backend] {
        #[cfg(windows)]
        match self {
            Self::Auto => &[GLOW, WGPU],
            Self::Glow => &[GLOW],
            Self::Wgpu => &[WGPU],
        }
        #[cfg(not(windows))]
        match self {
            Self::Auto | Self::Glow => &[GLOW],
            Self::Wgpu => &[],
        }
    }

    /// What the user can do when none of those starts.
    fn cure(self) -> &'static str {
        match self {
            Self::Auto if cfg!(windows) => "Install the graphics driver from the computer's maker.",
            _ if cfg!(windows) => {
                "Start it without --renderer, so that it tries both ways to draw."
            }
            Self::Wgpu => "Only the Windows program has the wgpu renderer. Leave out --renderer.",
            _ if cfg!(target_os = "macos") => "Start it from the Mac's own desktop.",
            _ => {
                "Start it from an X11 or Wayland desktop that has OpenGL 2 and libxkbcommon \
                 (on Debian: libgl1, libegl1, libxkbcommon-x11-0)."
            }
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Error {
    #[error(
        "Wallwright could not open its window.\n{causes}{cure} wallwright-cli needs no window."
    )]
    NotOpened {
        /// A line for each renderer that was tried.
        causes: String,
        cure: &'static str,
    },
    #[error("Wallwright had to close: {0}\nStart it again to go on.")]
    Closed(String),
}

/// Runs the window until it is closed. `create` is called once at most.
pub(super) fn run(
    choice: Renderer,
    options: impl Fn() -> eframe::NativeOptions,
    create: impl Fn(&eframe::CreationContext<'_>) -> Box<dyn eframe::App>,
) -> Result<(), Error> {
    let mut lines = Vec::new();
    for &(name, renderer) in choice.backends() {
        let opened = Cell::new(false);
        let creator: eframe::AppCreator<'_> = Box::new(|context| {
            opened.set(true);
            Ok(create(context))
        });
        // eframe and winit panic over some missing drivers and libraries instead of returning.
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            eframe::run_native(
                "wallwright",
                eframe::NativeOptions {
                    renderer,
                    ..options()
                },
                creator,
            )
        }));
        let cause = match outcome {
            Ok(Ok(())) => return Ok(()),
            Ok(Err(error)) => without_source_line(&error.to_string()).to_owned(),
            Err(panic) => panic_text(&*panic).to_owned(),
        };
        if opened.get() {
            return Err(Error::Closed(cause));
        }
        lines.push(format!("{name}: {cause}\n"));
    }
    Err(Error::NotOpened {
        causes: lines.concat(),
        cure: choice.cure(),
    })
}

/// winit starts its errors with a line of its own source, as a path on the computer that built it.
fn without_source_line(error: &str) -> &str {
    error
        .split_once(".rs:")
        .and_then(|(_, rest)| rest.split_once(": "))
        .map_or(error, |(_, cause)| cause)
}

fn panic_text(panic: &(dyn Any + Send)) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or_else(|| panic.downcast_ref::<&str>().copied())
        .unwrap_or("an unknown fault")
}

/// A Windows program with a window has no console, so there the message also gets a box.
pub(super) fn shown(message: String) -> String {
    #[cfg(windows)]
    rfd::MessageDialog::new()
        .set_level(rfd::MessageLevel::Error)
        .set_title("Wallwright")
        .set_description(&message)
        .show();
    message
}

#[cfg(test)]
mod tests {
    use super::without_source_line;

    #[test]
    fn a_cause_names_no_source_file() {
        let winit = "winit EventLoopError: os error at src/linux/mod.rs:765: DISPLAY is not set.";
        assert_eq!(without_source_line(winit), "DISPLAY is not set.");
        assert_eq!(
            without_source_line("glutin error: no context"),
            "glutin error: no context"
        );
    }
}
