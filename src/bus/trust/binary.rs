//! A binary reply names neither its display nor its command, and has no checksum that we can test.
//! Only its order and its timing tie it to a question.
//!
//! - Alone on a clean line, at about the usual time, it is believed at once.
//! - After anything odd we listen on, in case the true reply is still to come.
//! - Amid noise, or beside a reply that differs, it counts only when a second try agrees.
//! - Beside a second controller, no value counts until tries agree in both value and timing.

use std::time::Duration;

use super::{Case, Listen, Owed, QUIET, Ruling, TWIN_QUIET};
use crate::bus::attempt::{Reply, Signal};
use crate::bus::request::RetryPolicy;
use crate::protocol::{Frame, binary};

/// A display takes the same time over the same read, to within this. Another controller's replies
/// keep no step with our tries.
const SAME_LATENCY: Duration = Duration::from_millis(8);
/// How many tries in a row must give a value beside a second controller.
const AGREEMENT: u8 = 2;
/// It takes more for a value that the other controller is known to draw, or that comes at a time
/// that is new for the display. Otherwise chance would give values to a dead display.
const STRONG_AGREEMENT: u8 = 4;
/// From this try on, each listens longer by the step, in case the display is slower than we think.
const LISTEN_LONGER: (u8, Duration) = (3, Duration::from_millis(60));

/// What a try seemed to say.
#[derive(Clone, Copy, Debug)]
pub(in crate::bus) struct Vote {
    reply: Reply,
    /// How many tries in a row have said so.
    streak: u8,
}

fn is_read(case: &Case) -> bool {
    matches!(case.question, Frame::Binary(binary::Frame::Read { .. }))
}

/// Any two acknowledgements agree, since their checksums mean nothing to us.
fn agree(case: &Case, one: Reply, other: Reply) -> bool {
    !is_read(case) || one.frame == other.frame
}

fn is_unanimous(case: &Case) -> bool {
    !is_read(case) || case.attempt.is_unanimous()
}

/// A stray or cut-off F1 turns the first byte of the next frame into a value.
fn may_be_spliced(case: &Case, reply: Reply) -> bool {
    is_read(case)
        && matches!(
            reply.frame,
            Frame::Binary(binary::Frame::Value(0xF0 | 0xF1))
        )
}

fn needs_agreement(case: &Case) -> bool {
    let can_repeat = matches!(case.policy, RetryPolicy::Tries(_) | RetryPolicy::Confirm);
    case.record.is_contested() && is_read(case) && can_repeat
}

pub(super) fn listen(case: &Case, first: Reply) -> Listen {
    let attempt = case.attempt;
    let sent_at = attempt.timing.sent_at;
    let usual = case.record.usual_latency(case.question);
    let usual_end = usual.map(|usual| usual * 5 / 4 + Duration::from_millis(2));
    if case.record.is_contested() && !case.policy.is_sweep() {
        // The line may never fall silent, so this listens for a set time.
        let (from, step) = LISTEN_LONGER;
        let longer = step * attempt.number.saturating_sub(from).into();
        let end = (first.latency + TWIN_QUIET).max(usual_end.unwrap_or_default());
        return Listen::Until(sent_at + end.max(longer.min(case.timeout)));
    }
    if case.record.had_leftovers() && usual.is_none() && is_read(case) && !case.policy.is_probe() {
        // They may be a second controller's, and we do not know yet when our own reply is due.
        return Listen::Until(attempt.timing.timeout_at);
    }
    // Our request may have been lost to a second controller, whose next reply this would be.
    let is_late = |usual: Duration| first.latency > usual * 2 + QUIET;
    let is_odd = (is_read(case) && !case.policy.is_probe() && usual.is_some_and(is_late))
        || attempt.signal != Signal::Clean
        || attempt.replies.len() > 1
        || attempt.aside.is_some()
        || may_be_spliced(case, first);
    if is_odd || (case.record.is_wary() && !case.policy.is_probe()) {
        // If this reply was some earlier question's, the true one is about as far off again.
        return Listen::ForSilence(QUIET.max((first.latency * 3 / 2).min(case.timeout)));
    }
    if case.policy.is_probe() {
        return match case.owed {
            // It makes a suspect at most, and that is confirmed later.
            Owed::OtherProbe => Listen::Done,
            Owed::Nothing | Owed::OwnTry => Listen::ForSilence(TWIN_QUIET),
        };
    }
    // A reply that beats the display's best time may be the first sign of a second controller.
    let is_early = |usual: Duration| {
        let margin = (usual / 8).max(Duration::from_millis(1));
        first.latency + margin < usual
    };
    match usual_end {
        Some(end) if is_read(case) && usual.is_some_and(is_early) => Listen::Until(sent_at + end),
        _ => Listen::Done,
    }
}

pub(super) fn rule(case: &Case, first: Reply) -> Ruling {
    if needs_agreement(case) {
        return rule_beside_a_rival(case);
    }
    // The cut-off replies to two tries make one frame that looks whole.
    let is_spliced = case.owed != Owed::Nothing
        && is_read(case)
        && first.frame == Frame::Binary(binary::Frame::Value(0xF1));
    let is_clean = case.attempt.signal == Signal::Clean && !is_spliced;
    let is_seconded = case.votes.iter().any(|vote| agree(case, vote.reply, first));
    let is_trusted = match case.policy {
        // There is no second try to ask for.
        RetryPolicy::Sweep(_) | RetryPolicy::Once | RetryPolicy::RollCall => true,
        // A probe asks who is there, not what the value is.
        RetryPolicy::Confirm => is_clean || !case.votes.is_empty(),
        RetryPolicy::Tries(_) | RetryPolicy::Settle => {
            is_unanimous(case) && (is_clean || is_seconded)
        }
    };
    if is_trusted {
        let is_alone = case.owed != Owed::OtherProbe && !case.record.is_contested();
        return Ruling::Trust {
            reply: first,
            certain: is_alone && (is_clean || !case.policy.is_sweep()),
        };
    }
    if !is_unanimous(case) {
        return Ruling::Doubt(Vec::new());
    }
    Ruling::Doubt(vec![Vote {
        reply: first,
        streak: 1,
    }])
}

fn rule_beside_a_rival(case: &Case) -> Ruling {
    let replies = &case.attempt.replies;
    // Our question draws one reply. A value that comes twice is one that the other controller polls.
    let is_single = |reply: &&Reply| {
        let same = replies.iter().filter(|other| other.frame == reply.frame);
        same.count() == 1
    };
    let vote = |reply: &Reply| {
        let earlier = case.votes.iter().find(|vote| {
            vote.reply.frame == reply.frame
                && vote.reply.latency.abs_diff(reply.latency) <= SAME_LATENCY
        });
        Vote {
            reply: *reply,
            streak: earlier.map_or(1, |vote| vote.streak + 1),
        }
    };
    let votes: Vec<Vote> = replies.iter().filter(is_single).map(vote).collect();
    let mut leaders = votes.iter().filter(|vote| vote.streak >= AGREEMENT);
    if let (Some(leader), None) = (leaders.next(), leaders.next()) {
        let is_stray = case.record.has_strayed(leader.reply.frame);
        let own = case.record.own_latency(case.question);
        let is_on_time = own.is_some_and(|own| own.abs_diff(leader.reply.latency) <= SAME_LATENCY);
        if (is_on_time && !is_stray) || leader.streak >= STRONG_AGREEMENT {
            return Ruling::Trust {
                reply: leader.reply,
                certain: true,
            };
        }
    }
    Ruling::Doubt(votes)
}

/// One of two replies that disagree was no reply to this. Beside a second controller that is usual,
/// and costs no wait, since the next value has to be agreed on anyway.
pub(super) fn leaves_reply_owed(case: &Case, first: Reply) -> bool {
    let differs = |vote: &Vote| !agree(case, vote.reply, first);
    !needs_agreement(case) && (!is_unanimous(case) || case.votes.iter().any(differs))
}
