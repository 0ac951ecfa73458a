//! The events of a Windows console.
//!
//! Windows ends a program as soon as its handler for a closed console, a log-off or a shut-down
//! returns. Tokio's never does, which leaves the few seconds that Windows allows for putting
//! values back. The handlers of `signal-hook` and `ctrlc` return at once.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::task::Poll;

use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close, ctrl_logoff, ctrl_shutdown};

/// As the C library numbers them. The exit status is 128 more.
const SIGINT: usize = 2;
const SIGTERM: usize = 15;

/// If this fails, an event still ends the program, only not in order.
pub(super) fn listen(noted: &Arc<AtomicUsize>) {
    let noted = noted.clone();
    let (ready, is_ready) = mpsc::channel::<()>();
    std::thread::spawn(move || -> std::io::Result<()> {
        let runtime = tokio::runtime::Builder::new_current_thread().build()?;
        runtime.block_on(async {
            let mut keys = (ctrl_c()?, ctrl_break()?);
            let mut ends = (ctrl_close()?, ctrl_logoff()?, ctrl_shutdown()?);
            drop(ready);
            // It never ends: with nobody listening, a second event would end the program at once.
            std::future::poll_fn(|context| {
                while keys.0.poll_recv(context).is_ready() || keys.1.poll_recv(context).is_ready() {
                    noted.store(SIGINT, Ordering::SeqCst);
                }
                while ends.0.poll_recv(context).is_ready()
                    || ends.1.poll_recv(context).is_ready()
                    || ends.2.poll_recv(context).is_ready()
                {
                    noted.store(SIGTERM, Ordering::SeqCst);
                }
                Poll::Pending
            })
            .await
        })
    });
    let _ = is_ready.recv();
}
