//! Requests to end the program, held back until borrowed values have gone back and the links have
//! been closed in order.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

#[cfg(unix)]
use unix::listen;
#[cfg(windows)]
use windows::listen;

/// How often a waiting thread looks for a signal.
pub(crate) const GLANCE: Duration = Duration::from_millis(50);
/// Well over what a worker takes to stop. After it the program ends, whatever it is stuck in.
const GRACE: Duration = Duration::from_secs(5);

/// The number of the signal that has come, or 0.
static SIGNAL: OnceLock<Arc<AtomicUsize>> = OnceLock::new();
/// The program has shown, since the grace began, that it is still putting things back.
static IS_POSTPONED: AtomicBool = AtomicBool::new(false);

/// From now on a signal is only noted, for [`caught`] to find, and `wake` is called. A second one
/// does not hurry the end, since `timeout` and others send two at once. Only the first call counts.
pub(crate) fn hold_back(wake: impl FnOnce() + Send + 'static) {
    SIGNAL.get_or_init(|| {
        let noted = Arc::new(AtomicUsize::new(0));
        listen(&noted);
        std::thread::spawn(|| {
            let signal = wait();
            wake();
            std::thread::sleep(GRACE);
            while IS_POSTPONED.swap(false, Ordering::SeqCst) {
                std::thread::sleep(GRACE);
            }
            signal.end_program();
        });
        noted
    });
}

/// For work that has a bound of its own, and must not be cut short. It is called again and again.
pub(crate) fn postpone_the_end() {
    IS_POSTPONED.store(true, Ordering::SeqCst);
}

#[derive(Clone, Copy)]
pub(crate) struct Signal(c_int);

pub(crate) fn caught() -> Option<Signal> {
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
    pub(crate) fn end_program(self) -> ! {
        #[cfg(unix)]
        let _ = signal_hook::low_level::emulate_default_handler(self.0);
        std::process::exit(128 + self.0)
    }
}
