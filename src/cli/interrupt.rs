//! Ctrl+C and SIGTERM, held back until the links have been closed in order.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

/// How often a waiting thread looks for a signal.
pub(super) const GLANCE: Duration = Duration::from_millis(50);
/// Well over what a worker takes to stop. After it the program ends, whatever it is stuck in.
const GRACE: Duration = Duration::from_secs(5);

/// The number of the signal that has come, or 0.
static SIGNAL: OnceLock<Arc<AtomicUsize>> = OnceLock::new();
/// The program has shown, since the grace began, that it is still putting things back.
static IS_POSTPONED: AtomicBool = AtomicBool::new(false);

/// From now on a signal is only noted, for [`caught`] to find. A second one does not hurry the end,
/// since `timeout` and others send two at once.
pub(super) fn hold_back() {
    SIGNAL.get_or_init(|| {
        let noted = Arc::new(AtomicUsize::new(0));
        for signal in [SIGINT, SIGTERM] {
            // If this fails, the signal still ends the program, only not in order.
            let _ = signal_hook::flag::register_usize(signal, noted.clone(), signal as usize);
        }
        std::thread::spawn(|| {
            let signal = wait();
            std::thread::sleep(GRACE);
            while IS_POSTPONED.swap(false, Ordering::SeqCst) {
                std::thread::sleep(GRACE);
            }
            signal.end_program();
        });
        noted
    });
}

/// After [`hold_back`], the same for a terminal that is closed. Only for work that needs its
/// terminal, since this undoes `nohup`.
pub(super) fn hold_back_hang_up() {
    #[cfg(unix)]
    if let Some(noted) = SIGNAL.get() {
        let signal = signal_hook::consts::SIGHUP;
        let _ = signal_hook::flag::register_usize(signal, noted.clone(), signal as usize);
    }
}

/// For work that has a bound of its own, and must not be cut short. It is called again and again.
pub(super) fn postpone_the_end() {
    IS_POSTPONED.store(true, Ordering::SeqCst);
}

#[derive(Clone, Copy)]
pub(super) struct Signal(c_int);

pub(super) fn caught() -> Option<Signal> {
    match SIGNAL.get()?.load(Ordering::SeqCst) {
        0 => None,
        number => c_int::try_from(number).ok().map(Signal),
    }
}

fn wait() -> Signal {
    loop {
        if let Some(signal) = caught() {
            return signal;
        }
        std::thread::sleep(GLANCE);
    }
}

impl Signal {
    /// Dies of the signal itself, since only then does a shell stop the script around us.
    pub(super) fn end_program(self) -> ! {
        if cfg!(unix) {
            let _ = signal_hook::low_level::emulate_default_handler(self.0);
        }
        std::process::exit(128 + self.0)
    }
}
