//! The worker's thread, on the real clock: how it opens, dies and stops. What the bus makes of a bad
//! line is tested on the fake clock, with the jobs.

use std::io::{Read as _, Write as _};
use std::net::{TcpListener, TcpStream};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use super::*;
use crate::model::Catalog;
use crate::sim::{Chain, Running};

/// Far beyond what any of these takes, so that a busy machine fails none.
const LONG: Duration = Duration::from_secs(20);
const PROBE: [u8; 5] = [0xF4, 0x89, 0x01, 0xFE, 0xFE];

fn config(endpoint: &str) -> Config {
    let model = Catalog::load(None).find("multivision").unwrap();
    Config {
        timeout: LONG * 3,
        ..Config::new(endpoint.parse().unwrap(), model)
    }
}

fn start(
    config: Config,
    demo: Option<Running>,
    after: Option<Ending>,
) -> (Worker, Receiver<LinkState>) {
    let (sender, states) = mpsc::channel();
    let tell = move |news| {
        if let News::State(state) = news {
            let _ = sender.send(state);
        }
    };
    (Worker::start(config, demo, LONG * 3, after, tell), states)
}

fn wait_for(states: &Receiver<LinkState>, wanted: fn(&LinkState) -> bool) -> LinkState {
    std::iter::repeat_with(|| states.recv_timeout(LONG).unwrap())
        .find(wanted)
        .unwrap()
}

fn probe(worker: &Worker) -> Receiver<Answer> {
    let (sender, answer) = mpsc::channel();
    worker.run(Job::new(Priority::Job, async move |bus| {
        let _ = sender.send(
            bus.ask(bus.model().probe_frame(SetId::FIRST), RetryPolicy::USUAL)
                .await,
        );
    }));
    answer
}

fn is_answered(answer: &Receiver<Answer>) -> bool {
    matches!(answer.recv_timeout(LONG), Ok(Answer::Reply { .. }))
}

fn gateway() -> (TcpListener, Config) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let config = config(&format!("gateway://{}", listener.local_addr().unwrap()));
    (listener, config)
}

/// The next client, once it has sent its probe.
fn accept_probe(listener: &TcpListener) -> TcpStream {
    let listener = listener.try_clone().unwrap();
    let (sender, accepted) = mpsc::channel();
    std::thread::spawn(move || sender.send(listener.accept().unwrap().0));
    let mut client = accepted.recv_timeout(LONG).unwrap();
    let mut request = [0; 5];
    client.set_read_timeout(Some(LONG)).unwrap();
    client.read_exact(&mut request).unwrap();
    assert_eq!(request, PROBE);
    client
}

fn demo() -> Running {
    Running::start(Chain::new(&config("demo").model, [SetId::FIRST]), |_| ())
}

#[test]
fn a_worker_that_dies_shows_as_a_failed_link_frees_its_jobs_and_can_be_replaced() {
    let chain = demo();
    let (worker, states) = start(config("demo"), Some(chain.clone()), None);
    assert!(is_answered(&probe(&worker)));
    worker.run(Job::new(Priority::Job, async |_| {
        panic!("a fault in a job")
    }));
    let state = wait_for(&states, |state| matches!(state, LinkState::Failed(_)));
    assert!(matches!(state, LinkState::Failed(reason) if reason.contains("Connect again")));
    assert_eq!(
        probe(&worker).recv_timeout(LONG),
        Err(mpsc::RecvTimeoutError::Disconnected)
    );

    let (next, _) = start(config("demo"), Some(chain), Some(worker.stop()));
    assert!(is_answered(&probe(&next)));
}

#[test]
fn quitting_waits_neither_for_a_silent_peer_nor_for_a_flood() {
    for floods in [false, true] {
        let (listener, config) = gateway();
        let (worker, _) = start(config, None, None);
        let answer = probe(&worker);
        let mut client = accept_probe(&listener);
        let peer = std::thread::spawn(move || {
            while floods && client.write_all(&[0x55; 4096]).is_ok() {}
            client
                .read(&mut [0])
                .is_err_and(|error| error.kind() == std::io::ErrorKind::WouldBlock)
        });
        let began = Instant::now();
        worker.stop().wait(began);
        assert!(began.elapsed() < LONG);
        assert!(!peer.join().unwrap(), "the socket stayed open");
        assert!(!is_answered(&answer));
    }
}

#[test]
fn quitting_does_not_wait_for_a_thread_that_is_stuck() {
    let (worker, _) = start(config("demo"), Some(demo()), None);
    let (release, held) = mpsc::channel::<()>();
    worker.run(Job::new(Priority::Job, async move |_| {
        _ = held.recv_timeout(LONG * 3);
    }));
    let began = Instant::now();
    worker.stop().wait(began);
    assert!(began.elapsed() < LONG);
    drop(release);
}

#[test]
fn quitting_does_not_wait_for_a_lost_line_to_come_back() {
    let chain = demo();
    let (worker, states) = start(config("demo"), Some(chain.clone()), None);
    wait_for(&states, |state| *state == LinkState::Open);
    chain.plug(false);
    wait_for(&states, |state| matches!(state, LinkState::Reconnecting(_)));
    let answer = probe(&worker);
    drop(worker);
    assert!(matches!(answer.recv_timeout(LONG), Ok(Answer::NotSent(_))));
}

#[test]
fn a_socket_is_closed_before_the_next_is_opened() {
    let (listener, config) = gateway();
    let (worker, _) = start(
        Config {
            timeout: Duration::from_millis(200),
            ..config.clone()
        },
        None,
        None,
    );
    let is_closed = |mut client: TcpStream| {
        client.set_nonblocking(true).unwrap();
        client.read_to_end(&mut Vec::new()).is_ok()
    };
    // The first peer never answers, so the worker tries a new socket.
    let _answer = probe(&worker);
    let first = accept_probe(&listener);
    let second = accept_probe(&listener);
    assert!(is_closed(first));

    let (next, _) = start(config, None, Some(worker.stop()));
    let answer = probe(&next);
    let mut third = accept_probe(&listener);
    assert!(is_closed(second));
    third.write_all(&[0xF1, 0x01]).unwrap();
    assert!(is_answered(&answer));
}

#[cfg(unix)]
#[test]
fn a_port_that_goes_is_noticed_while_idle_and_opened_again_when_it_returns() {
    use serialport::{SerialPort as _, TTYPort};

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("adapter");
    let plug_in = || {
        let (mut ours, theirs) = TTYPort::pair().unwrap();
        ours.set_timeout(LONG).unwrap();
        std::os::unix::fs::symlink(theirs.name().unwrap(), &path).unwrap();
        (ours, theirs)
    };
    let adapter = plug_in();
    let (worker, states) = start(config(path.to_str().unwrap()), None, None);
    wait_for(&states, |state| *state == LinkState::Open);
    std::fs::remove_file(&path).unwrap();
    drop(adapter);
    wait_for(
        &states,
        |state| matches!(state, LinkState::Reconnecting(reason) if reason.contains("not found")),
    );

    let answer = probe(&worker);
    let (mut ours, _theirs) = plug_in();
    let mut request = [0; 5];
    ours.read_exact(&mut request).unwrap();
    ours.write_all(&[0xF1, 0x01]).unwrap();
    assert_eq!(request, PROBE);
    assert!(is_answered(&answer));
}
