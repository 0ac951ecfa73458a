//! One simulated display: its settings, and how it answers a request.

mod remote;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Ailments, Optics};
use crate::model::{Ask, Group, Kind, Model, Power, Role, Setting, TimeOfDay, Value};
use crate::protocol::{Address, Family, Frame, SetId, ascii, binary};

#[derive(Clone, Debug)]
pub(crate) struct Display {
    pub(crate) id: SetId,
    pub(crate) ailments: Ailments,
    pub(crate) optics: Optics,
    /// The highlighted row, while the on-screen menu is open.
    pub(crate) menu: Option<usize>,
    /// Whether its ID is shown on screen.
    pub(crate) shows_id: bool,
    /// How many writes have reached it.
    pub(crate) writes: u64,
    /// How many key presses have reached it.
    pub(crate) presses: u64,
    pub(super) model: Arc<Model>,
    /// Each setting's data bytes.
    data: Data,
    /// The picture settings of the inputs that are not showing, by the input's data bytes.
    other_pictures: BTreeMap<Vec<u8>, Data>,
    /// What it still reports of a setting that has changed, and until when.
    outdated: BTreeMap<Arc<str>, (Vec<u8>, Instant)>,
    /// When the clock last ticked a whole step.
    clock_ticked: Option<Instant>,
    starting_until: Option<Instant>,
    switching_until: Option<Instant>,
    /// It is at work on the last frame that it heard.
    busy_until: Option<Instant>,
    /// It has just replied, and needs a pause.
    resting_until: Option<Instant>,
    refusing_until: Option<Instant>,
}

type Data = BTreeMap<Arc<str>, Vec<u8>>;

fn is_before(now: Instant, end: Option<Instant>) -> bool {
    end.is_some_and(|end| now < end)
}

fn factory_value(setting: &Setting, id: SetId) -> Value {
    match (&setting.kind, setting.role) {
        (_, Some(Role::Power)) => Value::switch(true),
        (Kind::Choice(choices), Some(Role::Wall)) => Value::Name(choices[0].name.clone()),
        (Kind::Choice(choices), _) => {
            let usual = choices
                .iter()
                .find(|choice| ["normal", "6500", "hdmi", "hdmi1"].contains(&&*choice.name));
            Value::Name(usual.unwrap_or(&choices[0]).name.clone())
        }
        (Kind::Number(range), Some(Role::Temperature)) => {
            range.nearest(f64::from(31 + id.get() % 7 * 2))
        }
        (Kind::Number(range), Some(Role::ShutdownTemperature | Role::Dimming)) => {
            range.nearest(80.0)
        }
        (Kind::Number(range), Some(Role::Lux)) => range.nearest(650.0),
        (Kind::Number(range), _) if setting.is_of_the_wall() => Value::Number(range.min),
        (Kind::Number(range), _) => range.nearest(range.min.get().midpoint(range.max.get())),
        (Kind::Time { seconds }, _) => Value::Time(TimeOfDay::from_seconds(0, *seconds)),
    }
}

impl Display {
    /// A display as it leaves the factory, but for its ID.
    pub(crate) fn new(model: &Arc<Model>, id: SetId) -> Self {
        let fresh = |setting: &Arc<Setting>| {
            Some((
                setting.name.clone(),
                setting.encode(&factory_value(setting, id))?,
            ))
        };
        Self {
            id,
            ailments: Ailments::default(),
            optics: Optics::seeded(id.get().into()),
            menu: None,
            shows_id: false,
            writes: 0,
            presses: 0,
            data: model.settings.iter().filter_map(fresh).collect(),
            model: model.clone(),
            clock_ticked: None,
            other_pictures: BTreeMap::new(),
            outdated: BTreeMap::new(),
            starting_until: None,
            switching_until: None,
            busy_until: None,
            resting_until: None,
            refusing_until: None,
        }
    }

    pub(crate) fn value(&self, name: &str) -> Option<Value> {
        Some(self.model.setting(name)?.decode(self.data.get(name)?))
    }

    /// Changes a setting from outside, as the display's own menu or the weather would.
    pub(crate) fn set(&mut self, name: &str, value: &Value) {
        if let Some((setting, data)) = self
            .model
            .setting(name)
            .and_then(|setting| Some((setting, setting.encode(value)?)))
        {
            self.data.insert(setting.name.clone(), data);
        }
    }

    pub(crate) fn is_on(&self) -> bool {
        !self
            .value(Role::Power.name())
            .is_some_and(|power| power.power() == Some(Power::Off))
    }

    /// The settings that its on-screen menu lists.
    pub(crate) fn menu_rows(&self) -> Vec<&Arc<Setting>> {
        let listed = |setting: &&Arc<Setting>| {
            matches!(
                setting.role,
                Some(Role::Brightness | Role::Contrast | Role::Dimming | Role::Volume)
            )
        };
        self.model.settings.iter().filter(listed).collect()
    }

    fn address(&self) -> Address {
        if self.ailments.id_zero {
            Address::Wildcard
        } else {
            self.id.into()
        }
    }

    /// Whether the displays behind it are cut off.
    pub(super) fn blocks_chain(&self, now: Instant) -> bool {
        self.ailments.carries_chain && (!self.is_on() || is_before(now, self.starting_until))
    }

    pub(super) fn finished_reply(&mut self, at: Instant) {
        if !self.ailments.needs_pause.is_zero() {
            self.resting_until = Some(at + self.ailments.needs_pause);
        }
    }

    /// Whether it takes in a frame that is on the line during `span`.
    fn listens(&mut self, span: &Range<Instant>) -> bool {
        let is_deaf = self.ailments.dead
            || is_before(span.start, self.busy_until)
            || is_before(span.start, self.resting_until)
            || is_before(span.end, self.starting_until)
            || is_before(span.end, self.switching_until);
        if !is_deaf && !self.ailments.busy.is_zero() {
            self.busy_until = Some(span.end + self.ailments.busy);
        }
        !is_deaf
    }

    /// Whether it stays silent on this, and does nothing.
    fn ignores(&self, ask: Option<&Ask>) -> bool {
        let wakes = match ask {
            Some(Ask::Write { setting, .. }) => setting.is(Role::Power),
            Some(Ask::Key(key)) => key.role == Some(Role::Power),
            _ => false,
        };
        let read = match ask {
            Some(Ask::Read { setting, .. }) => Some(setting),
            _ => None,
        };
        if !self.is_on() && !wakes {
            let reads_power = read.is_some_and(|setting| setting.is(Role::Power));
            if self.ailments.silent_in_standby
                || (self.ailments.power_only_in_standby && !reads_power)
            {
                return true;
            }
        }
        read.is_some_and(|setting| {
            let is_probe = setting.name == self.model.probe.name;
            (self.ailments.ignores_reads && !is_probe)
                || (self.ailments.documented_reads_only && setting.read_is_a_guess)
                || self
                    .ailments
                    .lacks_reads
                    .iter()
                    .any(|it| setting.is_named(it))
        })
    }

    /// Hears a request that is on the line during `span`. If it is addressed, it acts, and gives
    /// its reply if it has one.
    pub(super) fn hear(&mut self, span: Range<Instant>, request: Frame) -> Option<Frame> {
        let is_addressed = match request.address()? {
            Address::Wildcard | Address::Sole => true,
            one @ Address::One(_) => one == self.address(),
        };
        if !self.listens(&span) || !is_addressed {
            return None;
        }
        let now = span.end;
        let model = self.model.clone();
        let ask = model.interpret(request);
        if self.ignores(ask.as_ref()) {
            return None;
        }
        self.run_clock(now);
        let power = self.data.get(Role::Power.name()).cloned();
        let input = self.data.get(Role::Input.name()).cloned();
        let ask = ask.filter(|ask| !self.refuses(now, ask));
        let answer = ask.and_then(|ask| self.obey(now, &ask, request));
        if let Some(old) = power
            && self.note_change(now, Role::Power.name(), &old)
        {
            self.follow_power(now);
        }
        if let Some(old) = input
            && self.note_change(now, Role::Input.name(), &old)
        {
            self.follow_input(now, old);
        }
        self.suffer();
        match (answer, request) {
            (None, Frame::Ascii(frame)) if !self.ailments.ignores_reads => Some(Frame::Ascii(
                ascii::Frame::refusal(self.address(), frame.command),
            )),
            _ => answer,
        }
    }

    fn refuses(&mut self, now: Instant, ask: &Ask) -> bool {
        if !matches!(ask, Ask::Write { setting, .. } if setting.is(Role::Power)) {
            return false;
        }
        now < *self
            .refusing_until
            .get_or_insert(now + self.ailments.refuses_power)
    }

    /// Lets its ailments have the last word on its values.
    pub(super) fn suffer(&mut self) {
        /// What the light in the room calls for.
        const SENSED: u8 = 73;
        let auto_dimming = self.value(Role::AutoDimming.name());
        if self.ailments.sensor_wins && auto_dimming.is_some_and(|it| it.as_switch() == Some(true))
        {
            self.set(Role::Dimming.name(), &Value::whole(SENSED));
        }
        if self.ailments.no_signal && self.is_on() {
            self.set(Role::Signal.name(), &Value::Name("no-signal".into()));
        }
    }

    /// Returns whether the setting has changed from `old`.
    fn note_change(&mut self, now: Instant, name: &str, old: &[u8]) -> bool {
        let has_changed = self.data.get(name).is_some_and(|data| data != old);
        if has_changed {
            let until = now + self.ailments.stale;
            self.outdated.insert(name.into(), (old.to_vec(), until));
        }
        has_changed
    }

    fn follow_power(&mut self, now: Instant) {
        let signal = if self.is_on() { "normal" } else { "power-off" };
        self.set(Role::Signal.name(), &Value::Name(signal.into()));
        if self.is_on() {
            self.starting_until = Some(now + self.ailments.warm_up);
        }
    }

    fn follow_input(&mut self, now: Instant, old_input: Vec<u8>) {
        self.switching_until = Some(now + self.ailments.input_pause);
        if !self.ailments.picture_per_input {
            return;
        }
        let picture_of = |display: &Self| -> Data {
            let mut data = display.data.clone();
            data.retain(|name, _| {
                let setting = display.model.setting(name);
                setting.is_some_and(|setting| setting.group == Group::Picture)
            });
            data
        };
        let input = self.data.get(Role::Input.name());
        let kept = input.and_then(|input| self.other_pictures.remove(input));
        let picture = kept.unwrap_or_else(|| picture_of(&Self::new(&self.model, self.id)));
        let old_picture = picture_of(self);
        self.other_pictures.insert(old_input, old_picture);
        self.data.extend(picture);
    }

    fn obey(&mut self, now: Instant, ask: &Ask, request: Frame) -> Option<Frame> {
        match ask {
            Ask::Read { setting, part } => {
                let odd = self.ailments.odd_values && !setting.choices().is_empty();
                let data = match self.outdated.get(&setting.name) {
                    Some((old, until)) if now < *until => old,
                    _ => self.data.get(&setting.name)?,
                };
                Some(match request {
                    Frame::Binary(_) => Frame::Binary(binary::Frame::Value(if odd {
                        0x7F
                    } else {
                        *data.get(*part)?
                    })),
                    Frame::Ascii(_) => {
                        self.reply(request, if odd { b"ZZZ" } else { data }, setting.index())
                    }
                })
            }
            Ask::Write {
                setting,
                part,
                data,
            } => {
                self.writes += 1;
                let mut whole = self.data.get(&setting.name)?.clone();
                whole.splice(*part..*part + data.len(), data.iter().copied());
                let allowed = setting.accepts(&setting.decode(&whole));
                if allowed && !self.ailments.stuck {
                    self.data.insert(setting.name.clone(), whole);
                    if setting.is(Role::Clock) {
                        self.clock_ticked = Some(now);
                    }
                    if setting.is(Role::Volume) && self.ailments.volume_unmutes {
                        self.set(Role::Mute.name(), &Value::switch(false));
                    }
                }
                // Binary models have no way to refuse.
                (allowed || self.model.family == Family::Binary)
                    .then(|| self.reply(request, data, setting.index()))
            }
            Ask::Key(key) => {
                self.press(key);
                Some(self.repeat(request))
            }
            Ask::Action(action) if action.resets => {
                *self = Self {
                    ailments: self.ailments.clone(),
                    optics: self.optics.clone(),
                    writes: self.writes + 1,
                    ..Self::new(&self.model, self.id)
                };
                let Frame::Ascii(frame) = request else {
                    return None;
                };
                Some(Frame::Ascii(ascii::Frame::new(
                    Address::Wildcard,
                    frame.command,
                    ascii::REPLY,
                    *b"-ON#",
                )))
            }
            Ask::Action(_) => Some(self.repeat(request)),
            Ask::WriteId(new) => {
                self.writes += 1;
                self.id = new.filter(|new| *new <= self.model.highest_id)?;
                self.ailments.id_zero = false;
                Some(self.repeat(request))
            }
            Ask::ReadId => {
                let id = format!("{:03}", self.address().number());
                Some(self.reply(request, id.as_bytes(), None))
            }
        }
    }

    fn reply(&self, request: Frame, data: &[u8], index: Option<u8>) -> Frame {
        let Frame::Ascii(frame) = request else {
            return Frame::Binary(binary::Frame::Ack);
        };
        let data =
            std::array::from_fn(|at| data.get(at).copied().or(index).unwrap_or(ascii::REPLY));
        Frame::Ascii(ascii::Frame::new(
            self.address(),
            frame.command,
            ascii::REPLY,
            data,
        ))
    }

    fn repeat(&self, request: Frame) -> Frame {
        let data = if let Frame::Ascii(frame) = &request {
            &frame.data[..3]
        } else {
            &[]
        };
        self.reply(request, data, None)
    }

    fn run_clock(&mut self, now: Instant) {
        let Some(time) = self
            .value(Role::Clock.name())
            .and_then(|clock| clock.time())
        else {
            return;
        };
        let step = if time.second.is_some() { 1 } else { 60 };
        let ticked = *self.clock_ticked.get_or_insert(now);
        let passed = now.saturating_duration_since(ticked).as_secs() / step * step;
        self.clock_ticked = Some(ticked + Duration::from_secs(passed));
        self.set(
            Role::Clock.name(),
            &Value::Time(TimeOfDay::from_seconds(
                time.seconds() + passed.cast_signed(),
                step == 1,
            )),
        );
    }
}
