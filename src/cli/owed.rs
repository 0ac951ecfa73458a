//! Values that an earlier run did not put back: naming them, and offering to.

use std::io::IsTerminal as _;
use std::sync::mpsc::{self, RecvTimeoutError};

use super::output::warn;
use super::session::Session;
use super::{Done, Failure, Stop, interrupt};
use crate::engine::Arrear;
use crate::jobs::Change;
use crate::link::Config;
use crate::project::{DisplayKey, Link};

/// As one word of a command, for a shell of any system.
fn quoted(word: &impl ToString) -> String {
    let word = word.to_string();
    if word
        .chars()
        .all(|it| it.is_alphanumeric() || "-_./:".contains(it))
    {
        word
    } else {
        format!("\"{word}\"")
    }
}

/// The command that makes this write.
pub(super) fn set_command(link: &Config, change: &Change) -> String {
    let mut words = vec![format!(
        "wallwright-cli set --via {} --model {}",
        quoted(&link.endpoint),
        quoted(&link.model.name)
    )];
    if link.baud != link.model.baud {
        words.push(format!("--baud {}", link.baud));
    }
    words.push(format!("--id {} {}", change.id, change.setting.name));
    words.extend(change.value.iter().map(quoted));
    words.join(" ")
}

fn describe(arrear: &Arrear) -> String {
    let record = arrear.record;
    let text = format!(
        "Display {} on {} is owed {} since {}, when Wallwright ended before it could put that back.",
        record.id,
        record.via,
        arrear.what(),
        record.since_in_words()
    );
    match arrear.payment {
        Some(_) => text,
        None => format!(
            "{text} No link leads down that cable with the model {} now, so nothing is sent.",
            record.model
        ),
    }
}

/// A question must be seen, and a job in the background would be stopped for reading the answer.
fn is_anyone_there() -> bool {
    #[cfg(unix)]
    if nix::unistd::tcgetpgrp(0).is_ok_and(|front| front != nix::unistd::getpgrp()) {
        return false;
    }
    std::io::stdin().is_terminal() && std::io::stderr().is_terminal()
}

/// In lower case. `None` if the terminal has no more to give.
fn answer(session: &mut Session) -> Result<Option<String>, Stop> {
    let (sender, typed) = mpsc::channel();
    std::thread::spawn(move || sender.send(std::io::stdin().lines().next()));
    while interrupt::caught().is_none() {
        match typed.recv_timeout(interrupt::GLANCE) {
            Ok(Some(Ok(line))) => return Ok(Some(line.trim().to_lowercase())),
            Err(RecvTimeoutError::Timeout) => session.listen(std::time::Duration::ZERO),
            _ => return Ok(None),
        }
    }
    Err(Stop::Interrupted)
}

/// At a terminal, asks what is to become of the arrears.
pub(super) fn offer(session: &mut Session) -> Done {
    let links = session.known_links();
    let arrears = session.site.engine.arrears(&links);
    if arrears.is_empty() || !is_anyone_there() {
        return Ok(());
    }
    arrears.iter().map(describe).for_each(warn);
    let can_pay = arrears.iter().any(|it| it.payment.is_some());
    loop {
        warn(if can_pay {
            "Put that back now? Type yes, or forget to keep what the displays hold, or press Enter to decide later."
        } else {
            "Type forget to hear no more of that, or press Enter to decide later."
        });
        match answer(session)?.as_deref() {
            Some("y" | "yes") if can_pay => return pay(session, &links, |_| true),
            Some("forget") => {
                session.site.engine.forget_arrears(&links);
                return Ok(());
            }
            None | Some("" | "n" | "no") => return Ok(()),
            Some(_) => {}
        }
    }
}

/// What does not go back stays stored.
fn pay(session: &mut Session, links: &[Link], which: impl Fn(DisplayKey) -> bool) -> Done {
    let mut closed = session.site.engine.pay_arrears(links, which);
    closed.retain(|link| !session.site.engine.is_connected(*link));
    session.connect_links(closed)?;
    session.wait_until_idle()?;
    for debt in session.site.engine.owed() {
        warn(format!(
            "Display {} on {} could not be put back. When it answers, run: {}",
            debt.display.id,
            debt.config.endpoint,
            set_command(&debt.config, &debt.change())
        ));
    }
    if !session.site.engine.owes_anything() {
        warn("The displays have their own values again.");
    }
    Ok(())
}

/// A match must start from these displays' own values, and is about to write them anyway.
pub(super) fn pay_before_match(session: &mut Session, displays: &[DisplayKey]) -> Done {
    let links = session.known_links();
    let mut arrears = session.site.engine.arrears(&links);
    arrears.retain(|it| it.display().is_some_and(|key| displays.contains(&key)));
    if !arrears.is_empty() {
        arrears.iter().map(describe).for_each(warn);
        warn("A match starts from the displays' own values, so these go back first.");
        pay(session, &links, |key| displays.contains(&key))?;
    }
    if session
        .site
        .engine
        .owed()
        .any(|it| displays.contains(&it.display))
    {
        return Err(
            Failure::Match("A display still holds a value that is not its own.".into()).into(),
        );
    }
    Ok(())
}

/// Names the arrears that are left when a command ends, each with what would pay it.
pub(super) fn remind(session: &Session) {
    let links = session.known_links();
    for arrear in session.site.engine.arrears(&links) {
        let cure = match &arrear.payment {
            Some((link, change)) => {
                format!("To put it back, run: {}", set_command(&link.config, change))
            }
            None => "Set it by hand, and forget it in the window or at a terminal.".into(),
        };
        warn(format!("warning: {} {cure}", describe(&arrear)));
    }
}
