//! One run of a meter, on a thread of its own, bounded in time and in what it may print.

use std::io::{ErrorKind, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::outcome::{End, Outcome};
use super::{MeterError, spotread};
use crate::engine::Wake;

use crate::project::matching::Reading;

/// In bytes, on each stream. `spotread` with a whole spectrum prints a few thousand.
const MOST_OUTPUT: usize = 256 * 1024;
/// How often the program is looked at. There is no waiting for it and for a cancel at once.
const GLANCE: Duration = Duration::from_millis(5);
/// A helper that the program has left behind can hold its output open.
const LAST_WORDS: Duration = Duration::from_millis(500);
/// A kill takes far less. The wait keeps the program from outliving ours.
const KILLING: Duration = Duration::from_millis(200);

/// How often what it has printed is searched for a failure that repeats.
const SEARCH: Duration = Duration::from_millis(200);

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub(super) time: Duration,
    /// Then its words are known, and it is stopped once it goes in circles.
    pub(super) is_spotread: bool,
}

#[derive(Clone, Copy)]
enum Stream {
    Out,
    Err,
}

enum Heard {
    Bytes(Stream, Vec<u8>),
    Closed,
    Cancel,
}

/// A reading that is being taken, or a calibration. Dropping it kills the program.
pub(crate) struct Measurement<T = Reading> {
    cancel: Sender<Heard>,
    result: Receiver<Result<T, MeterError>>,
}

impl<T> Measurement<T> {
    pub(super) fn start(
        prepare: impl FnOnce() -> Command + Send + 'static,
        bounds: Bounds,
        conclude: fn(Outcome) -> Result<T, MeterError>,
        wake: Wake,
    ) -> Self
    where
        T: Send + 'static,
    {
        let (cancel, heard) = mpsc::channel();
        let (answer, result) = mpsc::channel();
        let tell = cancel.clone();
        std::thread::spawn(move || {
            if let Some(outcome) = run(prepare(), bounds, &tell, &heard).transpose()
                && answer.send(outcome.and_then(conclude)).is_ok()
            {
                wake();
            }
        });
        Self { cancel, result }
    }

    /// The result, once, when the program has ended.
    pub(crate) fn take(&mut self) -> Option<Result<T, MeterError>> {
        self.wait(Duration::ZERO)
    }

    /// As [`Self::take`], but waits this long for it.
    pub(crate) fn wait(&mut self, at_most: Duration) -> Option<Result<T, MeterError>> {
        self.result.recv_timeout(at_most).ok()
    }
}

impl<T> Drop for Measurement<T> {
    fn drop(&mut self) {
        if self.cancel.send(Heard::Cancel).is_ok() {
            self.wait(KILLING);
        }
    }
}

fn listen(pipe: Option<impl Read + Send + 'static>, stream: Stream, tell: Sender<Heard>) {
    std::thread::spawn(move || {
        if let Some(pipe) = pipe {
            let mut pipe = pipe.take(MOST_OUTPUT as u64 + 1);
            let mut buffer = [0; 4096];
            loop {
                match pipe.read(&mut buffer) {
                    Ok(count @ 1..) => {
                        let _ = tell.send(Heard::Bytes(stream, buffer[..count].to_vec()));
                    }
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    _ => break,
                }
            }
        }
        let _ = tell.send(Heard::Closed);
    });
}

/// Dropping it kills the program, if that still runs.
struct Program(Child);

impl Program {
    fn start(mut command: Command) -> Result<Self, MeterError> {
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        // A group of its own, so that the programs of a script can be killed with it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        // CREATE_NO_WINDOW: a console could open over the very panel that is being measured.
        #[cfg(windows)]
        std::os::windows::process::CommandExt::creation_flags(&mut command, 0x0800_0000);
        let name = command.get_program().to_string_lossy().into_owned();
        match command.spawn() {
            Ok(child) => Ok(Self(child)),
            Err(error) if error.kind() == ErrorKind::NotFound => Err(MeterError::NotFound(name)),
            Err(error) => Err(MeterError::CannotRun(name, error)),
        }
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        // Once it has been waited for, its number may be another's.
        if !matches!(self.0.try_wait(), Ok(None)) {
            return;
        }
        #[cfg(unix)]
        {
            use nix::sys::signal::{Signal, killpg};
            let group = nix::unistd::Pid::from_raw(self.0.id().cast_signed());
            let _ = killpg(group, Signal::SIGKILL);
        }
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// `None` if it was cancelled.
fn run(
    command: Command,
    bounds: Bounds,
    tell: &Sender<Heard>,
    heard: &Receiver<Heard>,
) -> Result<Option<Outcome>, MeterError> {
    let mut program = Program::start(command)?;
    listen(program.0.stdout.take(), Stream::Out, tell.clone());
    listen(program.0.stderr.take(), Stream::Err, tell.clone());
    let began = Instant::now();
    let mut printed = [Vec::new(), Vec::new()];
    let mut open = printed.len();
    let mut ended: Option<(ExitStatus, Instant)> = None;
    let mut searched = began;
    let end = loop {
        match heard.recv_timeout(GLANCE) {
            Ok(Heard::Bytes(stream, bytes)) => printed[stream as usize].extend(bytes),
            Ok(Heard::Closed) => open -= 1,
            Ok(Heard::Cancel) | Err(RecvTimeoutError::Disconnected) => return Ok(None),
            Err(RecvTimeoutError::Timeout) => {}
        }
        if printed.iter().any(|bytes| bytes.len() > MOST_OUTPUT) {
            break End::TooMuch;
        }
        if let Some((status, at)) = ended {
            if open == 0 || at.elapsed() > LAST_WORDS {
                break End::Exited(status);
            }
        } else if let Ok(Some(status)) = program.0.try_wait() {
            ended = Some((status, Instant::now()));
        } else if began.elapsed() > bounds.time {
            break End::TooSlow(bounds.time);
        } else if bounds.is_spotread && searched.elapsed() > SEARCH {
            searched = Instant::now();
            if spotread::is_going_in_circles(&String::from_utf8_lossy(&printed[0])) {
                break End::InCircles;
            }
        }
    };
    let [out, err] = printed.each_ref().map(|it| String::from_utf8_lossy(it));
    Ok(Some(Outcome {
        end,
        printed: format!("{out}\n{err}"),
        out: out.into_owned(),
        is_spotread: bounds.is_spotread,
    }))
}
