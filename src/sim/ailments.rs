//! What can be wrong with one simulated display.

use std::time::Duration;

/// One thing that `simulate --fault` gives to a display. [`Ailments`] says what each means.
#[derive(Clone, Debug)]
pub(crate) enum Ailment {
    Dead,
    Slow(Duration),
    /// A delay of its own, drawn by chance up to this.
    Uneven(Duration),
    Stuck,
    IgnoresReads,
    DocumentedReadsOnly,
    VolumeUnmutes,
    RefusesPower(Duration),
    SensorWins,
    NoSignal,
    LacksRead(String),
    OddValues,
    SilentInStandby,
    PowerOnlyInStandby,
    WarmUp(Duration),
    InputPause(Duration),
    NeedsPause(Duration),
    Busy(Duration),
    Stale(Duration),
    CarriesChain,
    PicturePerInput,
    IdZero,
}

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
    /// It answers only the reads that its manual shows.
    pub(crate) documented_reads_only: bool,
    /// A write of the volume lifts its mute.
    pub(crate) volume_unmutes: bool,
    /// How long it refuses to be switched, from the first time that it is asked to.
    pub(crate) refuses_power: Duration,
    /// While its auto dimming is on, that sets its dimming, whatever is written.
    pub(crate) sensor_wins: bool,
    /// No input has a signal.
    pub(crate) no_signal: bool,
    /// The settings whose read it ignores, as older firmware may.
    pub(crate) lacks_reads: Vec<String>,
    /// It reports choices that its model does not list.
    pub(crate) odd_values: bool,
    /// In standby it hears only the command to power on.
    pub(crate) silent_in_standby: bool,
    /// In standby it also answers a read of its power, and nothing else.
    pub(crate) power_only_in_standby: bool,
    /// How long it is deaf after power on.
    pub(crate) warm_up: Duration,
    /// How long it is deaf after an input change.
    pub(crate) input_pause: Duration,
    /// It drops a request that follows its last reply sooner than this.
    pub(crate) needs_pause: Duration,
    /// How long it is deaf after each frame that it hears, whomever that is for.
    pub(crate) busy: Duration,
    /// How long it goes on reporting its old power or input after a change.
    pub(crate) stale: Duration,
    /// The displays behind it hear nothing while it is in standby or starting.
    pub(crate) carries_chain: bool,
    /// Each input has picture settings of its own.
    pub(crate) picture_per_input: bool,
    /// It has ID 0 until it is given another.
    pub(crate) id_zero: bool,
}

impl Ailments {
    pub(super) fn add(&mut self, ailment: &Ailment, random: &mut fastrand::Rng) {
        match ailment {
            Ailment::Dead => self.dead = true,
            Ailment::Slow(time) => self.slow = *time,
            Ailment::Uneven(most) => self.slow = most.mul_f32(random.f32()),
            Ailment::Stuck => self.stuck = true,
            Ailment::IgnoresReads => self.ignores_reads = true,
            Ailment::LacksRead(name) => self.lacks_reads.push(name.clone()),
            Ailment::DocumentedReadsOnly => self.documented_reads_only = true,
            Ailment::VolumeUnmutes => self.volume_unmutes = true,
            Ailment::RefusesPower(time) => self.refuses_power = *time,
            Ailment::SensorWins => self.sensor_wins = true,
            Ailment::NoSignal => self.no_signal = true,
            Ailment::OddValues => self.odd_values = true,
            Ailment::SilentInStandby => self.silent_in_standby = true,
            Ailment::PowerOnlyInStandby => self.power_only_in_standby = true,
            Ailment::WarmUp(time) => self.warm_up = *time,
            Ailment::InputPause(time) => self.input_pause = *time,
            Ailment::NeedsPause(time) => self.needs_pause = *time,
            Ailment::Busy(time) => self.busy = *time,
            Ailment::Stale(time) => self.stale = *time,
            Ailment::CarriesChain => self.carries_chain = true,
            Ailment::PicturePerInput => self.picture_per_input = true,
            Ailment::IdZero => self.id_zero = true,
        }
    }
}
