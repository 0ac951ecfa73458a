//! Prints the measured figures beside their targets: `cargo bench`, or `cargo bench -- NAME` for some.

fn main() -> std::process::ExitCode {
    wallwright::bench::run()
}
