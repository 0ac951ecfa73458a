//! The window.

// No console opens behind it on Windows.
#![windows_subsystem = "windows"]

fn main() -> std::process::ExitCode {
    wallwright::run_window()
}
