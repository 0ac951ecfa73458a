//! Prints the measured figures beside their targets: `cargo bench --features bench [-- NAME]`.

fn main() -> std::process::ExitCode {
    wallwright::bench::run()
}
