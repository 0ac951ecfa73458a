//! The ways that a simulated line or display can go wrong, and their names on the command line.

use std::str::FromStr;
use std::time::Duration;

use crate::protocol::{SetId, parse_ids};

/// Something that befalls one exchange.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineFault {
    LoseRequest,
    LoseReply,
    Late(Duration),
    Split,
    CutOff,
    Echo,
    Noise,
    Double,
    /// The peer closes the connection in place of the reply.
    Close,
    /// The peer never speaks on this connection again.
    Vanish,
}

/// Which exchanges a line fault befalls.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum When {
    Always,
    /// Only the request of this number, counting from 1.
    Once(u64),
    Chance(f32),
}

/// What is wrong with one display.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[expect(
    clippy::struct_excessive_bools,
    reason = "any of them may hold at once"
)]
pub(crate) struct Ailments {
    pub(crate) dead: bool,
    /// Added to the time that it takes to answer.
    pub(crate) slow: Duration,
    /// It acknowledges writes and does not apply them.
    pub(crate) stuck: bool,
    /// It answers no read but the probe.
    pub(crate) ignores_reads: bool,
    /// It reports choices that its model does not list.
    pub(crate) odd_values: bool,
    pub(crate) silent_in_standby: bool,
    /// How long it is deaf after power on.
    pub(crate) warm_up: Duration,
    /// How long it is deaf after an input change.
    pub(crate) input_pause: Duration,
    /// It drops a request that follows its last reply sooner than this.
    pub(crate) needs_gap: Duration,
}

/// A fault as `simulate --fault` takes it.
#[derive(Clone, Debug)]
pub(crate) enum Fault {
    Line(LineFault, When),
    /// An ailment with its length of time, for these displays or all.
    Display(fn(&mut Ailments, Duration), Duration, Option<Vec<SetId>>),
    /// The cable is broken after the display of this ID.
    BreakAfter(SetId),
    /// How many displays answer a wildcard.
    WildcardReplies(usize),
    /// Bytes are waiting on each new connection.
    Greeting,
    /// Random bytes without end.
    Babble,
    /// The peer closes a connection that has been idle this long.
    IdleClose(Duration),
}

impl Fault {
    pub(crate) const HELP: &str = "\
Faults, for --fault NAME[=MS][@WHERE]:
  Of the line. WHERE is the number of one request (@7) or a chance (@10%); without it, every request.
    lose-request  lose-reply  late[=750]  split  cut-off  echo  noise  double  close  vanish
  Of displays. WHERE is a list of IDs (@3,5-6); without it, every display.
    dead  slow[=200]  stuck  no-read-back  odd-values  standby-silent
    warm-up[=15000]  input-pause[=3000]  needs-gap[=100]
  Of the chain.
    break-after=ID  wildcard-replies=COUNT  greeting  babble  idle-close[=5000]";
}

fn when(place: Option<&str>) -> Result<When, String> {
    let Some(place) = place else {
        return Ok(When::Always);
    };
    let when = match place.strip_suffix('%') {
        Some(percent) => percent
            .parse()
            .ok()
            .filter(|n| (0.0..=100.0).contains(n))
            .map(|n: f32| When::Chance(n / 100.0)),
        None => place
            .parse()
            .ok()
            .filter(|number| *number > 0)
            .map(When::Once),
    };
    when.ok_or_else(|| {
        format!(
            "\"@{place}\" is neither the number of a request, as in @7, nor a chance, as in @10%."
        )
    })
}

impl FromStr for Fault {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (text, place) = text
            .split_once('@')
            .map_or((text, None), |(text, place)| (text, Some(place)));
        let (name, number) = text
            .split_once('=')
            .map_or((text, None), |(name, number)| (name, Some(number)));
        let number = number
            .map(|text| {
                text.parse::<u32>()
                    .map_err(|_| format!("\"{text}\" is not a whole number."))
            })
            .transpose()?;
        let time = |usual: u32| Duration::from_millis(number.unwrap_or(usual).into());
        let line = |fault| Ok(Self::Line(fault, when(place)?));
        let display = |usual, ail| {
            Ok(Self::Display(
                ail,
                time(usual),
                place.map(|ids| parse_ids(ids, SetId::LAST)).transpose()?,
            ))
        };
        match name {
            "lose-request" => line(LineFault::LoseRequest),
            "lose-reply" => line(LineFault::LoseReply),
            "late" => line(LineFault::Late(time(750))),
            "split" => line(LineFault::Split),
            "cut-off" => line(LineFault::CutOff),
            "echo" => line(LineFault::Echo),
            "noise" => line(LineFault::Noise),
            "double" => line(LineFault::Double),
            "close" => line(LineFault::Close),
            "vanish" => line(LineFault::Vanish),
            "dead" => display(0, |it, _| it.dead = true),
            "slow" => display(200, |it, time| it.slow = time),
            "stuck" => display(0, |it, _| it.stuck = true),
            "no-read-back" => display(0, |it, _| it.ignores_reads = true),
            "odd-values" => display(0, |it, _| it.odd_values = true),
            "standby-silent" => display(0, |it, _| it.silent_in_standby = true),
            "warm-up" => display(15_000, |it, time| it.warm_up = time),
            "input-pause" => display(3000, |it, time| it.input_pause = time),
            "needs-gap" => display(100, |it, time| it.needs_gap = time),
            "break-after" => (number
                .and_then(|id| SetId::new(u8::try_from(id).ok()?))
                .map(Self::BreakAfter))
            .ok_or_else(|| "Name the last display that is reached, as in break-after=3.".into()),
            "wildcard-replies" => Ok(Self::WildcardReplies(
                number.map_or(usize::MAX, |count| count as usize),
            )),
            "greeting" => Ok(Self::Greeting),
            "babble" => Ok(Self::Babble),
            "idle-close" => Ok(Self::IdleClose(time(5000))),
            _ => Err(format!("There is no fault \"{name}\".\n\n{}", Self::HELP)),
        }
    }
}
