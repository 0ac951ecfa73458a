//! The signals that ask a program to end.

use std::ffi::c_int;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

pub(super) fn listen(noted: &Arc<AtomicUsize>) {
    // A handler would undo `nohup`.
    let unless_ignored = [SIGHUP, SIGQUIT].into_iter().filter(|it| !is_ignored(*it));
    for signal in unless_ignored.chain([SIGINT, SIGTERM]) {
        // If this fails, the signal still ends the program, only not in order.
        let _ = signal_hook::flag::register_usize(signal, noted.clone(), signal as usize);
    }
}

/// The system call that tells takes `unsafe`.
fn is_ignored(signal: c_int) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|it| it.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        Some(mask) => mask & (1 << (signal - 1)) != 0,
        // A child that died of SIGQUIT would leave a crash report.
        None => signal == SIGHUP && child_outlives_hang_up(),
    }
}

/// For systems with no `/proc`. A child ignores what its parent does.
fn child_outlives_hang_up() -> bool {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", "kill -s HUP $$"]).stdin(Stdio::null());
    shell.output().is_ok_and(|it| it.status.success())
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    #[test]
    fn both_ways_to_find_an_ignored_hang_up_agree() {
        assert_eq!(
            super::child_outlives_hang_up(),
            super::is_ignored(super::SIGHUP)
        );
    }
}
