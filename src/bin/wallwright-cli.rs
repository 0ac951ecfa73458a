//! The command line.

fn main() -> std::process::ExitCode {
    wallwright::run_cli()
}
