//! A display's own on and off timers, where they work against the schedule or go by a wrong clock.

use std::collections::BTreeMap;

use super::LiveWall;
use crate::engine::Changes;
use crate::jobs::Change;
use crate::model::{Power, Role, Value};
use crate::project::DisplayKey;
use crate::project::schedule::{Block, TimeOfDay};

/// Each timer's switch, the setting that holds its time, and what it does.
const TIMERS: [(Role, &str, Power); 2] = [
    (Role::OnTimer, "on-time", Power::On),
    (Role::OffTimer, "off-time", Power::Off),
];

#[derive(Default)]
pub(crate) struct TimerWarnings {
    /// One for each cause. They stay the same for as long as it lasts.
    pub(crate) sentences: Vec<String>,
    /// Turns off the timers that they are about.
    pub(crate) cure: Changes,
}

/// Whether a timer that gives `power` at `time` finds the other planned on any day. With no time,
/// at any hour.
fn fights(week: &[Vec<Block>], power: Power, time: Option<TimeOfDay>) -> bool {
    let is_other = |block: &Block| block.light.power.is_some_and(|planned| planned != power);
    week.iter().any(|day| match time {
        Some(time) => day
            .iter()
            .rfind(|block| block.start <= time)
            .is_some_and(is_other),
        None => day.iter().any(is_other),
    })
}

impl LiveWall<'_> {
    /// `Display 3 has`, or `Displays 1-4 have`, with the wall where there are several.
    fn who_has(self, keys: &[DisplayKey]) -> String {
        let project = self.wall.project;
        let who = project.describe_all(keys);
        let verb = if keys.len() == 1 { "has" } else { "have" };
        if project.has_several_walls() {
            format!("{who} of {} {verb}", self.wall.label())
        } else {
            format!("{who} {verb}")
        }
    }

    /// By what has been read so far.
    pub(crate) fn timer_warnings(self) -> TimerWarnings {
        let known = |key, name: &str| Some(&self.site.engine.live.known(key, name)?.value);
        let mut warnings = TimerWarnings::default();
        let mut week = None;
        let mut adrift = Vec::new();
        let keys = self.reachable();
        for (role, time_name, power) in TIMERS {
            let mut fighting: BTreeMap<Option<TimeOfDay>, Vec<DisplayKey>> = BTreeMap::new();
            for &key in &keys {
                if known(key, role.name()).and_then(Value::as_switch) != Some(true) {
                    continue;
                }
                let time = known(key, time_name).and_then(Value::time);
                let time = time.map(|it| TimeOfDay::from_minutes((it.seconds() / 60) as i32));
                if fights(
                    week.get_or_insert_with(|| self.wall.usual_week()),
                    power,
                    time,
                ) {
                    fighting.entry(time).or_default().push(key);
                } else if self.timer_clock_error(key).is_none() {
                    continue;
                } else if !adrift.contains(&key) {
                    adrift.push(key);
                }
                if let Some(setting) = self.model_of(key).and_then(|it| it.writable(role)) {
                    let (setting, value) = (setting.clone(), Some(Value::switch(false)));
                    warnings.cure.push((
                        key.link,
                        Change {
                            id: key.id,
                            setting,
                            value,
                        },
                    ));
                }
            }
            for (time, keys) in fighting {
                let (does, planned) = if power == Power::On {
                    ("on", "off")
                } else {
                    ("off", "on")
                };
                let when = match time {
                    Some(time) => format!(" at {time}, when the schedule has the wall {planned}"),
                    None => ", whatever the schedule says".into(),
                };
                let who = self.who_has(&keys);
                warnings.sentences.push(format!(
                    "{who} a built-in timer that switches {does}{when}. Turn that timer off."
                ));
            }
        }
        if !adrift.is_empty() {
            adrift.sort_unstable();
            warnings.sentences.push(format!(
                "{} a built-in timer on and a wrong clock. Set the clock, or turn the timer off.",
                self.who_has(&adrift)
            ));
        }
        warnings
    }
}
