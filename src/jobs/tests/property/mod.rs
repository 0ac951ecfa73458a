//! Thousands of random jobs under mixed faults, judged against what the displays truly hold.

mod judge;

use std::collections::BTreeMap;

use fastrand::Rng;

use super::*;
use crate::model::{Kind, Role, TimeOfDay, Value};

const JOBS: usize = 10_000;
const ROUNDS_A_SITE: usize = 12;

type State = BTreeMap<(SetId, Arc<str>), Value>;

enum Work {
    Read(Vec<Item>),
    Write(Vec<Change>),
    Press(SetId, usize),
}

fn pick<T: Clone>(random: &mut Rng, from: &[T]) -> T {
    from[random.usize(..from.len())].clone()
}

fn any_value(random: &mut Rng, setting: &Setting) -> Value {
    match &setting.kind {
        Kind::Choice(choices) => Value::Name(pick(random, choices).name),
        Kind::Number(range) => {
            // In binary the top of a wide range is where a value looks like the start of a frame.
            let share = if random.bool() {
                random.f64()
            } else {
                1.0 - random.f64() / 16.0
            };
            range.nearest(range.min.get() + (range.max.get() - range.min.get()) * share)
        }
        Kind::Time { seconds } => {
            Value::Time(TimeOfDay::from_seconds(random.i64(0..86_400), *seconds))
        }
    }
}

fn some_faults(random: &mut Rng, name: &str, link: &str) -> Vec<String> {
    let slow = pick(random, &[0, 0, 40, 200]);
    let mut kinds = [
        "lose-request",
        "lose-reply",
        "split",
        "cut-off",
        "echo",
        "noise",
        "double",
        "close",
        "hang-up",
        "line-feed",
        "nul",
    ]
    .map(String::from)
    .to_vec();
    kinds.extend(
        [480..530, 100..980 - slow, 100..980 - slow].map(|ms| format!("late={}", random.u32(ms))),
    );
    kinds.extend((link != "COM3").then(|| "vanish".into()));
    let mut faults = vec![format!("uneven={}", slow / 4), format!("slow={slow}@2")];
    for kind in kinds {
        faults.extend(
            random
                .bool()
                .then(|| format!("{kind}@{}%", pick(random, &[1, 3, 10]))),
        );
    }
    // A reply's trailing double that stands in for the next, lost reply cannot be detected.
    if faults.iter().any(|fault| fault.starts_with("double")) {
        faults.retain(|fault| !fault.starts_with("split"));
    }
    let ailments = [
        "dead@3",
        "stuck@12",
        "greeting",
        "needs-pause=50@1",
        "input-pause=2000",
        "idle-close=3000",
        "no-read-back@1",
        "lacks-read=dimming@2",
        "busy=80",
        "stale=2000",
        "warm-up=8000",
        "standby-power-only@1",
        "standby-silent@12",
        "busy-slot=300",
        "documented-reads@2",
        "sensor-wins@12",
        "volume-unmutes",
    ];
    for ailment in ailments {
        if random.u8(..5) == 0 {
            faults.push(ailment.into());
        }
    }
    // A binary display has no way to refuse.
    if name != MODELS[0] && random.u8(..3) == 0 {
        faults.push("refuses-power=3000@3".into());
    }
    for rare in [
        "carries-chain@1",
        "full-duplex",
        "second-controller=900",
        "documented-reads",
    ] {
        if random.u8(..12) == 0 {
            faults.push(rare.into());
        }
    }
    // A second controller that hardly anyone answers may never show itself with a surplus reply.
    if faults
        .iter()
        .any(|fault| fault == "carries-chain@1" || fault == "documented-reads")
    {
        faults.retain(|fault| !fault.starts_with("second-controller"));
    }
    faults
}

/// One link with its own mix of faults.
struct Setup {
    rig: Rig,
    random: Rng,
    /// The settings that change only when they are written.
    settings: Vec<Arc<Setting>>,
    story: String,
}

impl Setup {
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        // Half the sites are binary, where replies are anonymous.
        let name = if random.bool() {
            MODELS[0]
        } else {
            pick(&mut random, &MODELS[1..])
        };
        let link = pick(
            &mut random,
            &["COM3", "gateway://localhost:4001", "tcp://localhost"],
        );
        let mut rig = Rig::behind(link, name, "1-3,12");
        rig.chain.seed(seed);
        let faults = some_faults(&mut random, name, link);
        for fault in &faults {
            rig.inflict(fault);
        }

        let mut settings = rig.chain.model.settings.clone();
        settings.retain(|setting| !matches!(setting.role, Some(Role::Clock | Role::Signal)));
        for (display, setting) in
            (0..4).flat_map(|at| settings.iter().map(move |setting| (at, setting)))
        {
            rig.chain.displays[display].set(&setting.name, &any_value(&mut random, setting));
        }
        // It holds the dimming, which would move with no write if the sensor were switched.
        if faults.iter().any(|fault| fault.starts_with("sensor-wins")) {
            settings.retain(|setting| !setting.is(Role::AutoDimming));
            rig.display(12).set(Role::Dimming.name(), &Value::whole(73));
        }
        // Until a second controller has shown itself, its replies cannot be told from ours.
        let has_rival = faults
            .iter()
            .any(|fault| fault.starts_with("second-controller"));
        for _ in 0..20 {
            rig.pass(secs(5));
            if !has_rival || rig.run(async |bus| bus.is_contested()) {
                break;
            }
        }
        Self {
            rig,
            random,
            settings,
            story: format!("seed {seed}: {name} on {link} with {}", faults.join(" ")),
        }
    }

    fn state(&self) -> State {
        let of_one = |display: &Display| {
            let entry = |it: &Arc<Setting>| {
                (
                    (display.id, it.name.clone()),
                    display.value(&it.name).unwrap(),
                )
            };
            self.settings.iter().map(entry).collect::<Vec<_>>()
        };
        self.rig.chain.displays.iter().flat_map(of_one).collect()
    }

    /// Jobs that run side by side share no setting of a display, so the truth about each is plain.
    fn invent(&mut self, free: &mut Vec<Item>) -> Work {
        let random = &mut self.random;
        let mut items = free.split_off(free.len() - random.usize(1..=6));
        // Volume may change mute, so the two go to one job, in either order.
        if self.story.contains("volume-unmutes") {
            let volumes: Vec<SetId> = items
                .iter()
                .filter(|(_, it)| it.is(Role::Volume))
                .map(|(id, _)| *id)
                .collect();
            let mute = self.rig.chain.model.writable(Role::Mute);
            items.extend(
                volumes
                    .into_iter()
                    .filter_map(|id| Some((id, mute?.clone()))),
            );
            random.shuffle(&mut items);
        }
        let items = items.into_iter();
        match random.u8(..5) {
            0 | 1 => Work::Read(items.filter(|(_, setting)| setting.is_readable()).collect()),
            2 | 3 => Work::Write(
                (items.filter(|(_, setting)| setting.is_writable()))
                    .map(|(id, setting)| Change {
                        id,
                        value: Some(any_value(random, &setting)),
                        setting,
                    })
                    .collect(),
            ),
            _ => Work::Press(
                pick(random, &self.rig.chain.displays).id,
                random.usize(1..=3),
            ),
        }
    }

    fn begin(&mut self, work: &Work) -> Begun<()> {
        let priority = pick(
            &mut self.random,
            &[Priority::Live, Priority::Job, Priority::Background],
        );
        match work {
            Work::Read(items) => {
                let items = items.clone();
                self.rig.begin(priority, async move |bus, tell| {
                    read_all(bus, &items, tell).await;
                })
            }
            Work::Write(changes) => {
                let changes = changes.clone();
                let options = WriteOptions {
                    guard_heat: false,
                    ..WriteOptions::FULL
                };
                self.rig.begin(priority, async move |bus, tell| {
                    write_all(bus, &changes, options, tell).await;
                })
            }
            Work::Press(id, times) => self.rig.begin_pressing(*id, &vec!["up"; *times]),
        }
    }

    /// Runs up to three jobs at once, with cancels and pulled cables. Returns each job's reports.
    fn round(&mut self) -> Vec<Vec<Report>> {
        // A display goes on reporting the old power or input for a while, and nobody could tell.
        if self.story.contains("stale") {
            self.rig.pass(secs(2));
        }
        let before = self.state();
        let presses = self
            .rig
            .chain
            .displays
            .iter()
            .map(|it| it.presses)
            .collect();
        let mut free: Vec<Item> = before
            .keys()
            .map(|(id, name)| (*id, self.rig.setting(name)))
            .collect();
        free.retain(|(_, setting)| {
            !(setting.is(Role::Mute) && self.story.contains("volume-unmutes"))
        });
        self.random.shuffle(&mut free);
        self.rig.sent.clear();
        self.rig.news.borrow_mut().clear();
        let mut jobs = Vec::new();
        for _ in 0..self.random.u8(1..=3) {
            let work = self.invent(&mut free);
            let begun = self.begin(&work);
            let longest = pick(&mut self.random, &[20, 200, 1500]);
            self.rig.pass(ms(self.random.u64(..longest)));
            match self.random.u8(..20) {
                0 | 1 => self.rig.cancel(begun.job),
                2 => {
                    self.rig.unplug();
                    self.rig
                        .pass(ms(pick(&mut self.random, &[0, 300, 3000, 12_000])));
                    self.rig.unplugged = false;
                }
                _ => {}
            }
            jobs.push((work, begun));
        }
        let told: Vec<_> = jobs
            .iter()
            .map(|(_, begun)| self.rig.finish(begun))
            .collect();
        let after = self.state();
        let mut untouched = before.clone();
        for ((work, _), reports) in jobs.iter().zip(&told) {
            match work {
                Work::Read(items) => self.judge_reads(items, reports, &before),
                Work::Write(changes) => {
                    assert_eq!(reports.len(), changes.len(), "{}", self.story);
                    for change in changes {
                        let key = (change.id, change.setting.name.clone());
                        self.judge_write(
                            change,
                            reports,
                            &untouched.remove(&key).unwrap(),
                            &after[&key],
                        );
                    }
                }
                Work::Press(_, times) => assert_eq!(reports.len(), *times, "{}", self.story),
            }
        }
        assert!(
            untouched.iter().all(|(key, value)| after[key] == *value),
            "a stray write; {}",
            self.story
        );
        self.judge_keys(&told.concat(), presses);
        told
    }

    /// One job that has the whole link to itself.
    fn survey(&mut self) {
        let before = self.state();
        match self.random.u8(..4) {
            0 => self.judge_scan(),
            1 => self.judge_set_id(),
            _ => self.judge_backup(&before),
        }
        assert!(self.state() == before, "a stray write; {}", self.story);
    }
}

#[test]
fn ten_thousand_jobs_under_mixed_faults_all_end_and_are_never_wrong() {
    let mut jobs = 0;
    let mut tally = BTreeMap::<Outcome, usize>::new();
    for seed in 0.. {
        let mut setup = Setup::new(seed);
        for reports in (0..ROUNDS_A_SITE)
            .flat_map(|_| setup.round())
            .filter(|reports| !reports.is_empty())
        {
            jobs += 1;
            for report in reports {
                *tally.entry(report.outcome).or_default() += 1;
            }
        }
        setup.rig.pass(secs(5));
        setup.survey();
        jobs += 1;
        setup.rig.pass(secs(5));
        assert!(
            setup.rig.is_idle() || setup.story.contains("idle-close"),
            "{}",
            setup.story
        );
        if jobs >= JOBS {
            break;
        }
    }
    // An engine that only ever said "no reply" would never be wrong.
    let good: usize = tally
        .iter()
        .filter(|(outcome, _)| outcome.is_good())
        .map(|(_, count)| count)
        .sum();
    assert!(good * 5 > tally.values().sum::<usize>() * 3, "{tally:?}");
    assert!(tally.len() >= 6, "{tally:?}");
}
