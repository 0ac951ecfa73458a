//! Runs a chain against the real clock, on a thread of its own.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Instant;

use super::{Chain, Output};

enum Input {
    Connect(Sender<Vec<u8>>),
    Bytes(Vec<u8>),
    Change(Box<dyn FnOnce(&mut Chain) + Send>),
    Plugged(bool),
}

/// A handle to a running chain. The thread ends when the last handle and wiring are dropped.
#[derive(Clone, Debug)]
pub(crate) struct Running(Sender<Input>);

/// A controller's end of the line. `from_chain` closes when the chain drops the connection.
pub(crate) struct Wiring {
    pub(crate) chain: Running,
    pub(crate) from_chain: Receiver<Vec<u8>>,
}

impl Running {
    /// `watch` sees the chain at the start, and whenever a display may have changed.
    pub(crate) fn start(chain: Chain, watch: impl FnMut(&Chain) + Send + 'static) -> Self {
        let (sender, inputs) = mpsc::channel();
        std::thread::spawn(move || run(chain, &inputs, watch));
        Self(sender)
    }

    /// Connects a controller, in place of any other.
    pub(crate) fn connect(&self) -> Wiring {
        let (to_controller, from_chain) = mpsc::channel();
        self.tell(Input::Connect(to_controller));
        Wiring {
            chain: self.clone(),
            from_chain,
        }
    }

    pub(crate) fn send(&self, bytes: &[u8]) {
        self.tell(Input::Bytes(bytes.to_vec()));
    }

    pub(crate) fn change(&self, change: impl FnOnce(&mut Chain) + Send + 'static) {
        self.tell(Input::Change(Box::new(change)));
    }

    /// Pulls the cable, or puts it back. While it is out, connections close at once.
    pub(crate) fn plug(&self, plugged: bool) {
        self.tell(Input::Plugged(plugged));
    }

    /// Waits for what `look` makes of the chain, once it has taken in all that was sent before.
    pub(crate) fn ask<T: Send + 'static>(
        &self,
        look: impl FnOnce(&Chain) -> T + Send + 'static,
    ) -> Option<T> {
        let (sender, answer) = mpsc::channel();
        self.change(move |chain| drop(sender.send(look(chain))));
        answer.recv().ok()
    }

    fn tell(&self, input: Input) {
        // If the thread is gone, the controller sees its line close.
        let _ = self.0.send(input);
    }
}

fn run(mut chain: Chain, inputs: &Receiver<Input>, mut watch: impl FnMut(&Chain)) {
    let activity = |chain: &Chain| {
        chain
            .displays
            .iter()
            .map(|display| display.writes + display.presses)
            .sum::<u64>()
    };
    let mut controller: Option<Sender<Vec<u8>>> = None;
    let mut plugged = true;
    watch(&chain);
    loop {
        let input = match chain.deadline() {
            Some(at) => inputs.recv_timeout(at.saturating_duration_since(Instant::now())),
            None => inputs.recv().map_err(RecvTimeoutError::from),
        };
        match input {
            Ok(Input::Connect(sender)) if plugged => {
                controller = Some(sender);
                chain.connect(Instant::now());
            }
            Ok(Input::Bytes(bytes)) => {
                let before = activity(&chain);
                chain.receive(Instant::now(), &bytes);
                if activity(&chain) != before {
                    watch(&chain);
                }
            }
            Ok(Input::Change(change)) => {
                change(&mut chain);
                watch(&chain);
            }
            Ok(Input::Plugged(now)) => {
                plugged = now;
                if !plugged {
                    controller = None;
                }
            }
            Ok(Input::Connect(_)) | Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        while let Some(output) = chain.poll(Instant::now()) {
            match (output, &controller) {
                (Output::Bytes(bytes), Some(sender)) if sender.send(bytes.clone()).is_ok() => {}
                _ => controller = None,
            }
        }
        if controller.is_none() {
            chain.disconnect();
        }
    }
}
