//! The ways that a simulated line or display can go wrong, and their names on the command line.

use std::str::FromStr;
use std::time::Duration;

use super::ailments::Ailment;
use super::peer::Greeting;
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
    /// This byte follows the reply.
    Trailer(u8),
    /// The peer closes the connection in place of the reply.
    Close,
    /// The peer closes the connection just after the reply.
    HangUp,
    /// The peer never speaks on this connection again.
    Vanish,
}

/// Which exchanges a line fault befalls. Requests count from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum When {
    Always,
    Once(u64),
    From(u64),
    Chance(f32),
}

impl When {
    pub(super) fn strikes(self, request: u64, random: &mut fastrand::Rng) -> bool {
        match self {
            Self::Always => true,
            Self::Once(number) => request == number,
            Self::From(number) => request >= number,
            Self::Chance(chance) => random.f32() < chance,
        }
    }

    fn parse(place: Option<&str>) -> Result<Self, FaultError> {
        let Some(place) = place else {
            return Ok(Self::Always);
        };
        let wrong = || FaultError::Place(place.into());
        if let Some(percent) = place.strip_suffix('%') {
            return match percent.parse::<f32>() {
                Ok(percent @ 0.0..=100.0) => Ok(Self::Chance(percent / 100.0)),
                _ => Err(wrong()),
            };
        }
        match place.parse() {
            Ok(number @ 1..) => Ok(Self::Once(number)),
            _ => Err(wrong()),
        }
    }
}

/// A fault as `simulate --fault` takes it.
#[derive(Clone, Debug)]
pub(crate) enum Fault {
    Line(LineFault, When),
    /// For these displays, or all.
    Display(Ailment, Option<Vec<SetId>>),
    /// The cable is broken after the display of this ID.
    BreakAfter(SetId),
    /// How many displays answer a wildcard.
    WildcardReplies(usize),
    /// Requests and replies never collide.
    FullDuplex,
    Greeting(Greeting),
    /// Random bytes without end.
    Babble,
    /// The peer closes a connection that has been idle this long.
    IdleClose(Duration),
    /// The peer takes this long to free its one slot.
    BusySlot(Duration),
    /// Another controller reads from the displays about this often.
    SecondController(Duration),
}

impl Fault {
    pub(crate) const HELP: &str = "\
The line is half duplex: a request that overlaps a reply is lost, and damages it.

Faults, for --fault NAME[=MS][@WHERE]:
  Of the line. WHERE is the number of one request (@7) or a chance (@10%); without it, every request.
    lose-request  lose-reply  late[=750]  split  cut-off  echo  noise  double  line-feed  nul
    close  hang-up  vanish
  Of displays. WHERE is a list of IDs (@3,5-6); without it, every display.
    dead  slow[=200]  uneven[=200]  stuck  no-read-back  lacks-read=SETTING  odd-values
    standby-silent  standby-power-only  warm-up[=15000]  input-pause[=3000]  stale[=2000]
    needs-pause[=100]  busy[=80]  carries-chain  picture-per-input  id-zero
    documented-reads  volume-unmutes  refuses-power[=5000]  sensor-wins  no-signal
  Of the chain.
    break-after=ID  silent-from=REQUEST  wildcard-replies=COUNT  full-duplex  babble
    second-controller[=250]
  Of the gateway.
    greeting  telnet  console  error-console  port-in-use  busy-slot[=500]  idle-close[=5000]";
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum FaultError {
    #[error("There is no fault \"{0}\".\n\n{help}", help = Fault::HELP)]
    Name(String),
    #[error("\"{0}\" is not a whole number.")]
    Number(String),
    #[error("\"@{0}\" is neither the number of a request, as in @7, nor a chance, as in @10%.")]
    Place(String),
    #[error("{0}")]
    Ids(crate::protocol::Error),
    #[error("Name the last display that is reached, as in break-after=3.")]
    NoDisplay,
    #[error("Give the first request that is lost, as in silent-from=20.")]
    NoRequest,
    #[error("Name the setting, as in lacks-read=brightness.")]
    NoSetting,
}

/// The text before `mark`, and what follows it.
fn split(text: &str, mark: char) -> (&str, Option<&str>) {
    match text.split_once(mark) {
        Some((before, after)) => (before, Some(after)),
        None => (text, None),
    }
}

impl FromStr for Fault {
    type Err = FaultError;

    fn from_str(text: &str) -> Result<Self, FaultError> {
        let (text, place) = split(text, '@');
        let (name, argument) = split(text, '=');
        let line = |fault| Ok(Self::Line(fault, When::parse(place)?));
        let display = |ailment| {
            let ids = place.map(|ids| parse_ids(ids, SetId::LAST)).transpose();
            let ids = ids.map_err(|error| FaultError::Ids(error.clone()))?;
            Ok(Self::Display(ailment, ids))
        };
        if name == "lacks-read" {
            let setting = argument.ok_or(FaultError::NoSetting)?;
            return display(Ailment::LacksRead(setting.into()));
        }
        let parse = |text: &str| text.parse().map_err(|_| FaultError::Number(text.into()));
        let number: Option<u32> = argument.map(parse).transpose()?;
        let time = |usual: u32| Duration::from_millis(number.unwrap_or(usual).into());
        match name {
            "lose-request" => line(LineFault::LoseRequest),
            "lose-reply" => line(LineFault::LoseReply),
            "late" => line(LineFault::Late(time(750))),
            "split" => line(LineFault::Split),
            "cut-off" => line(LineFault::CutOff),
            "echo" => line(LineFault::Echo),
            "noise" => line(LineFault::Noise),
            "double" => line(LineFault::Double),
            "line-feed" => line(LineFault::Trailer(b'\n')),
            "nul" => line(LineFault::Trailer(0)),
            "close" => line(LineFault::Close),
            "hang-up" => line(LineFault::HangUp),
            "vanish" => line(LineFault::Vanish),
            "dead" => display(Ailment::Dead),
            "slow" => display(Ailment::Slow(time(200))),
            "uneven" => display(Ailment::Uneven(time(200))),
            "stuck" => display(Ailment::Stuck),
            "no-read-back" => display(Ailment::IgnoresReads),
            "documented-reads" => display(Ailment::DocumentedReadsOnly),
            "volume-unmutes" => display(Ailment::VolumeUnmutes),
            "refuses-power" => display(Ailment::RefusesPower(time(5000))),
            "sensor-wins" => display(Ailment::SensorWins),
            "no-signal" => display(Ailment::NoSignal),
            "error-console" => Ok(Self::Greeting(Greeting::ErrorConsole)),
            "odd-values" => display(Ailment::OddValues),
            "standby-silent" => display(Ailment::SilentInStandby),
            "standby-power-only" => display(Ailment::PowerOnlyInStandby),
            "warm-up" => display(Ailment::WarmUp(time(15_000))),
            "input-pause" => display(Ailment::InputPause(time(3000))),
            "stale" => display(Ailment::Stale(time(2000))),
            // The second is the name that the first release gave it.
            "needs-pause" | "needs-gap" => display(Ailment::NeedsPause(time(100))),
            "busy" => display(Ailment::Busy(time(80))),
            "carries-chain" => display(Ailment::CarriesChain),
            "picture-per-input" => display(Ailment::PicturePerInput),
            "id-zero" => display(Ailment::IdZero),
            "break-after" => {
                let id = number.and_then(|id| SetId::new(u8::try_from(id).ok()?));
                id.map(Self::BreakAfter).ok_or(FaultError::NoDisplay)
            }
            "silent-from" => {
                let first = number.ok_or(FaultError::NoRequest)?;
                Ok(Self::Line(LineFault::LoseRequest, When::From(first.into())))
            }
            "wildcard-replies" => Ok(Self::WildcardReplies(
                number.map_or(usize::MAX, |count| count as usize),
            )),
            "full-duplex" => Ok(Self::FullDuplex),
            "babble" => Ok(Self::Babble),
            "second-controller" => Ok(Self::SecondController(time(250))),
            "greeting" => Ok(Self::Greeting(Greeting::Leftovers)),
            "telnet" => Ok(Self::Greeting(Greeting::Telnet)),
            "console" => Ok(Self::Greeting(Greeting::Console)),
            "port-in-use" => Ok(Self::Greeting(Greeting::PortInUse)),
            "busy-slot" => Ok(Self::BusySlot(time(500))),
            "idle-close" => Ok(Self::IdleClose(time(5000))),
            _ => Err(FaultError::Name(name.into())),
        }
    }
}
