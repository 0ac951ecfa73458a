//! The lines that `run` prints. Whoever reads them slowly, or not at all, does not hold up the wall.

use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::Duration;

use crate::cli::output::say;
use crate::text::count;

const MOST_WAITING: usize = 1000;
const LAST_WORDS: Duration = Duration::from_secs(1);

/// Dropping it waits a moment for the last lines to be printed.
pub(super) struct Log {
    lines: Option<SyncSender<String>>,
    ended: Receiver<()>,
    lost: usize,
    /// The journal of systemd has the time already.
    is_timed: bool,
}

impl Log {
    pub(super) fn start() -> Self {
        let (lines, waiting) = mpsc::sync_channel::<String>(MOST_WAITING);
        let (alive, ended) = mpsc::channel();
        std::thread::spawn(move || {
            waiting.iter().for_each(say);
            drop(alive);
        });
        let is_timed = std::env::var_os("JOURNAL_STREAM").is_none();
        Self {
            lines: Some(lines),
            ended,
            lost: 0,
            is_timed,
        }
    }

    fn offer(&self, text: &str) -> bool {
        let mut line = text.split_whitespace().collect::<Vec<_>>().join(" ");
        if self.is_timed {
            line = format!(
                "{} {line}",
                jiff::ZonedDateTime::now().strftime("%Y-%m-%d %H:%M:%S")
            );
        }
        self.lines
            .as_ref()
            .is_some_and(|lines| lines.try_send(line).is_ok())
    }

    pub(super) fn line(&mut self, text: &str) {
        if self.lost > 0
            && self.offer(&format!(
                "{} went unread, and were dropped.",
                count(self.lost, "line")
            ))
        {
            self.lost = 0;
        }
        self.lost += usize::from(!self.offer(text));
    }
}

impl Drop for Log {
    fn drop(&mut self) {
        self.lines = None;
        let _ = self.ended.recv_timeout(LAST_WORDS);
    }
}
