//! A command's wait for its lines.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Claim, Member, Program, Stake, Turn};
use crate::link::Endpoint;

const GLANCE: Duration = Duration::from_millis(10);
/// A shorter wait is not worth a word.
const USUAL_WAIT: Duration = Duration::from_secs(3);
/// A holder that has neither lent the line nor said why by then has been stopped, or hangs.
const LONGEST_SILENCE: Duration = Duration::from_secs(20);

/// Why a command has not got a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wait {
    Activity,
    Command,
    /// The wait is over, and the line is tried as it is.
    Unanswered,
}

impl Wait {
    pub(crate) fn explain(self, line: &Endpoint) -> String {
        match self {
            Self::Activity => format!(
                "The window is in the middle of something on {line}. Waiting until that ends."
            ),
            Self::Command => format!("Another command is using {line}. Waiting until it ends."),
            Self::Unanswered => format!(
                "warning: The Wallwright program that has {line} does not answer, so the line is tried as it is."
            ),
        }
    }

    fn behind(holder: Option<&Claim>) -> Self {
        match holder {
            Some(holder) if holder.is_busy => Self::Activity,
            Some(holder) if holder.program == Program::Command => Self::Command,
            _ => Self::Unanswered,
        }
    }
}

/// The first of `lines` that is not ours, and why.
fn take_all<'a>(member: &mut Member, lines: &'a [Endpoint]) -> Option<(&'a Endpoint, Wait)> {
    let (line, wait, is_outranked) =
        lines
            .iter()
            .find_map(|line| match member.turn(Stake::Line(line)) {
                Turn::Ours => None,
                Turn::Theirs(first) => Some((line, Wait::behind(Some(&first)), true)),
                Turn::Next(holder) => Some((line, Wait::behind(holder.as_ref()), false)),
            })?;
    if is_outranked {
        // The command ahead may need one of them too.
        for line in lines {
            member.let_go(Stake::Line(line));
        }
    }
    Some((line, wait))
}

/// Returns once `lines` may be opened, or `is_given_up`. They are the command's until `member` is
/// dropped. It has the lines `had` already.
///
/// It waits only if a window or a `run` wants one of them, and never makes the folder. Commands
/// alone meet on a line as they always have.
pub(crate) fn borrow(
    member: &mut Option<Member>,
    folder: &Path,
    (had, lines): (&[Endpoint], &[Endpoint]),
    is_given_up: impl Fn() -> bool,
    mut tell: impl FnMut(&Endpoint, Wait),
) {
    if member.is_none() && !lines.is_empty() && folder.is_dir() {
        *member = Member::join(folder, Program::Command, Arc::new(|| {})).ok();
    }
    let Some(member) = member else { return };
    let all = [had, lines].concat();
    let began = Instant::now();
    let mut excused_at = began;
    let mut is_queueing = false;
    let mut told = None;
    while !is_given_up() {
        member.look();
        member.want(&all, false);
        if member.publish().is_err() {
            return;
        }
        let stakes = || lines.iter().map(Stake::Line);
        is_queueing |= stakes().any(|it| {
            member
                .rivals(it)
                .any(|peer| peer.program != Program::Command)
        });
        let are_named = stakes().all(|it| !member.names_of(it).is_empty());
        if are_named && !is_queueing {
            return stakes().for_each(|it| _ = member.take(it));
        }
        if are_named {
            let Some((line, wait)) = take_all(member, lines) else {
                return;
            };
            // Two commands that each have a line already could wait for each other.
            if wait == Wait::Activity || (wait == Wait::Command && had.is_empty()) {
                excused_at = Instant::now();
            }
            if excused_at.elapsed() > LONGEST_SILENCE {
                return tell(line, Wait::Unanswered);
            }
            let is_due =
                wait == Wait::Activity || (wait == Wait::Command && began.elapsed() > USUAL_WAIT);
            if is_due && told.replace(wait) != Some(wait) {
                tell(line, wait);
            }
        }
        std::thread::sleep(GLANCE);
    }
}
