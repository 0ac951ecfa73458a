//! Several members in one process, each with its own files and locks, as programs have.

use std::cell::Cell;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::borrow::Wait;
use super::folder::Folder;
use super::*;
use crate::link::Endpoint;

fn line(text: &str) -> Endpoint {
    text.parse().unwrap()
}

fn member(folder: &Path, program: Program, wanted: &Endpoint) -> Member {
    let mut member = Member::join(folder, program, Arc::new(|| {})).unwrap();
    member.want(std::slice::from_ref(wanted), false);
    member.publish().unwrap();
    member
}

#[track_caller]
fn await_turn(member: &mut Member, line: &Endpoint, is_right: impl Fn(&Turn) -> bool) {
    let began = Instant::now();
    loop {
        member.look();
        member.want(std::slice::from_ref(line), false);
        member.publish().unwrap();
        let turn = member.turn(Stake::Line(line));
        if is_right(&turn) {
            return;
        }
        assert!(began.elapsed() < Duration::from_secs(30), "{turn:?}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

fn ours(turn: &Turn) -> bool {
    *turn == Turn::Ours
}

fn theirs(program: Program) -> impl Fn(&Turn) -> bool {
    move |turn| matches!(turn, Turn::Theirs(peer) if peer.program == program)
}

#[test]
fn a_line_goes_up_the_ranks_only_once_it_is_let_go_and_comes_back_down() {
    let folder = tempfile::tempdir().unwrap();
    let port = line("COM3");
    let mut run = member(folder.path(), Program::Run, &port);
    await_turn(&mut run, &port, ours);

    let mut window = member(folder.path(), Program::Window, &port);
    await_turn(&mut run, &port, theirs(Program::Window));
    assert!(matches!(
        window.turn(Stake::Line(&port)),
        Turn::Next(Some(_))
    ));
    run.let_go(Stake::Line(&port));
    await_turn(&mut window, &port, ours);

    let mut first = member(folder.path(), Program::Command, &port);
    std::thread::sleep(Duration::from_millis(1));
    let mut second = member(folder.path(), Program::Command, &port);
    await_turn(&mut window, &port, theirs(Program::Command));
    drop(window);
    await_turn(&mut first, &port, ours);
    await_turn(&mut second, &port, theirs(Program::Command));
    drop(first);
    await_turn(&mut second, &port, ours);
    await_turn(&mut run, &port, theirs(Program::Command));
    drop(second);
    await_turn(&mut run, &port, ours);
}

#[test]
fn one_line_under_two_names_is_one_line() {
    let folder = tempfile::tempdir().unwrap();
    let mut pairs = vec![(
        line("gateway://127.0.0.1:4001"),
        line("tcp://LOCALHOST:4001"),
    )];
    #[cfg(unix)]
    {
        let [port, alias] = ["port", "alias"].map(|name| folder.path().join(name));
        std::fs::write(&port, "").unwrap();
        std::os::unix::fs::symlink(&port, &alias).unwrap();
        pairs.push((line(port.to_str().unwrap()), line(alias.to_str().unwrap())));
    }
    for (one, other) in pairs {
        let mut run = member(folder.path(), Program::Run, &one);
        await_turn(&mut run, &one, ours);
        let mut command = member(folder.path(), Program::Command, &other);
        await_turn(&mut command, &other, |turn| {
            matches!(turn, Turn::Next(Some(_)))
        });
        await_turn(&mut run, &one, theirs(Program::Command));
    }
}

#[test]
fn a_command_waits_for_an_activity_and_says_so_once() {
    let folder = tempfile::tempdir().unwrap();
    let ports = [line("COM3")];
    let mut window = member(folder.path(), Program::Window, &ports[0]);
    window.claim.is_busy = true;
    await_turn(&mut window, &ports[0], ours);

    let (mut window, mut told, mut command) = (Some(window), Vec::new(), None);
    let began = Instant::now();
    let is_given_up = || began.elapsed() > Duration::from_secs(30);
    borrow(
        &mut command,
        folder.path(),
        (&[], &ports),
        is_given_up,
        |_, wait| {
            told.push(wait);
            window = None;
        },
    );
    assert_eq!(told, [Wait::Activity]);
    assert!(!is_given_up());
}

#[test]
fn commands_alone_do_not_wait_and_make_no_folder() {
    let folder = tempfile::tempdir().unwrap();
    let ports = [line("COM3")];
    let missing = folder.path().join("share");
    let mut commands = [None, None, None];
    for (command, folder) in commands
        .iter_mut()
        .zip([&missing, folder.path(), folder.path()])
    {
        let rounds = Cell::new(0);
        let is_given_up = || rounds.replace(rounds.get() + 1) > 0;
        borrow(command, folder, (&[], &ports), is_given_up, |_, wait| {
            panic!("{wait:?}")
        });
        assert!(rounds.get() <= 1);
    }
    assert!(!missing.exists());
}

#[test]
fn a_dead_programs_claim_is_cleared_away() {
    let folder = tempfile::tempdir().unwrap();
    let files = Folder(folder.path().into());
    let alive = files.enter("dead").unwrap();
    files
        .publish(&Claim::new("dead".into(), Program::Window))
        .unwrap();
    assert_eq!(files.claims_but("").len(), 1);
    drop(alive);
    assert_eq!(files.claims_but(""), []);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn no_bytes_in_a_claim_cause_a_panic() {
    let mut claim = Claim::new("a".into(), Program::Run);
    claim.wants.insert("port COM3".into(), i64::MIN);
    let good = serde_json::to_vec(&claim).unwrap();
    assert_eq!(Claim::parse("a", &good), Some(claim));
    let mut random = fastrand::Rng::with_seed(20);
    let mut refused = 0;
    for _ in 0..5000 {
        let mut bytes = good.clone();
        for _ in 0..random.usize(1..4) {
            bytes[random.usize(..good.len())] = random.u8(..);
        }
        bytes.truncate(random.usize(..good.len() * 4));
        match Claim::parse("a", &bytes) {
            Some(claim) => _ = claim.rank("port COM3"),
            None => refused += 1,
        }
    }
    assert!((1..5000).contains(&refused));
}

#[cfg(unix)]
#[test]
fn other_users_are_shut_out_of_the_folder() {
    use std::os::unix::fs::PermissionsExt as _;
    let folder = tempfile::tempdir().unwrap();
    let path = folder_in(folder.path());
    std::fs::create_dir(&path).unwrap();
    let _run = member(&path, Program::Run, &line("COM3"));
    assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o700);
}
