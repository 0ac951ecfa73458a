//! What the reads of a display test mean, in words, each with its cure.

use super::timing::timeout_for;
use super::{Examination, Fate, Finding, Grade, LinkFix, Read, Ruling};
use crate::bus::Halt;
use crate::jobs::explain::list_labels;
use crate::link::{Endpoint, Label as _};
use crate::model::{Power, Role};
use crate::protocol::{Family, SetId, describe_ids};
use crate::text::count;

/// The reads of `sirius` on which its manual disagrees with itself.
const SIRIUS_READS: [&str; 3] = ["input", "sequence", "fan-hysteresis"];

fn labels(reads: &[&Read]) -> String {
    let labels: Vec<String> = reads.iter().map(|it| it.setting.label.clone()).collect();
    list_labels(&labels)
}

impl Examination {
    pub(crate) fn findings(&self) -> Vec<Finding> {
        let mut findings = Vec::from_iter(self.early_end());
        match self.id {
            Some(id) => {
                findings.push(self.identity(id));
                findings.extend(self.speed());
                findings.extend(self.line());
                findings.extend(self.state());
                findings.extend(self.answers());
                findings.extend(self.ignored());
                findings.extend(self.other_failures());
            }
            None if self.halt.is_none() => findings.push(self.silence()),
            None => {}
        }
        findings
    }

    fn that(&self, fate: Fate) -> Vec<&Read> {
        self.reads.iter().filter(|it| it.fate() == fate).collect()
    }

    fn early_end(&self) -> Option<Finding> {
        match &self.halt {
            Some(Halt::Cancelled) => Some(Finding::new(
                Grade::Note,
                "The test was stopped before its end.",
            )),
            Some(Halt::LinkDown(reason)) => Some(Finding::new(Grade::Fault, reason)),
            None if self.that(Fate::NotAsked).is_empty() => None,
            None => Some(
                Finding::new(
                    Grade::Fault,
                    "The display stopped answering during the test.",
                )
                .advising("Check its power and its cable, and test again."),
            ),
        }
    }

    fn dialect(&self) -> String {
        let config = &self.config;
        match config.endpoint {
            Endpoint::Serial(_) => format!("{} at {} baud", config.model.name, config.baud),
            _ => config.model.name.clone(),
        }
    }

    fn dialect_fix(&self) -> Option<LinkFix> {
        let config = &self.config;
        if config.model != self.given.model {
            return Some(LinkFix::Model(config.model.clone(), config.baud));
        }
        (config.baud != self.given.baud).then_some(LinkFix::Baud(config.baud))
    }

    fn silence(&self) -> Finding {
        let link = self.given.label();
        let mut finding = match (self.options.id, &self.neighbours[..]) {
            (Some(id), [_, ..]) => {
                let others = describe_ids(&self.neighbours);
                let text = format!(
                    "Display {id} does not answer on {link}. These do, as {}: ID {others}.",
                    self.dialect()
                );
                Finding::new(Grade::Fault, text).advising(format!(
                    "Test one of them, or check the power, the Set ID and the cable of display {id}."
                ))
            }
            _ => Finding {
                advice: self.given.silence_causes(self.options.is_model_given),
                ..Finding::new(Grade::Fault, format!("No display answers on {link}."))
            },
        };
        finding.advice.splice(..0, self.scan_warning.clone());
        finding.fix = self.dialect_fix().filter(|_| self.options.is_model_given);
        finding
    }

    fn identity(&self, id: SetId) -> Finding {
        let who = format!(
            "Display {id} on {} answers as {}",
            self.given.label(),
            self.dialect()
        );
        let mut finding = match self.dialect_fix() {
            Some(fix) if self.options.is_model_given => Finding::new(
                Grade::Fault,
                format!("{who}, but the link has other settings."),
            )
            .fixed_by(fix),
            _ => Finding::new(Grade::Good, format!("{who}.")),
        };
        if self.is_model_a_guess {
            finding.grade = finding.grade.max(Grade::Warning);
            finding = finding.advising("The model is a guess: the replies do not fit exactly one. Compare it with the display's label.");
        }
        let is_own_port = matches!(self.config.endpoint, Endpoint::Display(_));
        if is_own_port && self.config.model.family == Family::Ascii {
            finding = finding.settling(Ruling::BareFramesOverTcp, true);
        }
        finding
    }

    fn speed(&self) -> Option<Finding> {
        let of_reads = self.reads.iter().filter_map(|it| it.delay);
        let mut delays: Vec<_> = of_reads.chain(self.timing.delays.iter().copied()).collect();
        delays.sort();
        let usual = delays.get(delays.len() / 2)?.as_millis();
        let (slowest, timeout) = (self.slowest(), self.given.timeout);
        let text = format!(
            "It answers in {usual} ms, and in {} ms at worst. The time-out is {} ms",
            slowest.as_millis(),
            timeout.as_millis()
        );

        let needed = timeout_for(slowest);
        let (grade, verdict) = if slowest > timeout {
            (Grade::Warning, "too short")
        } else if slowest > timeout * 4 / 5 {
            (Grade::Warning, "barely enough")
        } else {
            return Some(Finding::new(Grade::Good, format!("{text}.")));
        };
        Some(
            Finding::new(grade, format!("{text}, which is {verdict}."))
                .fixed_by(LinkFix::Timeout(needed)),
        )
    }

    fn line(&self) -> Vec<Finding> {
        let timing = &self.timing;
        let warning = |text: &str| Finding::new(Grade::Warning, text);
        let mut findings = Vec::new();
        if let Some(pause) = timing.needed_pause {
            let text = "It drops a command that comes right after its last reply.";
            findings.push(warning(text).fixed_by(LinkFix::Pause(pause)));
        }
        if timing.lost > 0 {
            let text = format!(
                "{} got no clean reply, and had to be asked again.",
                count(timing.lost, "read")
            );
            findings.push(warning(&text).advising(
                "Check the cable, its plugs and its length, and that no other program uses the link.",
            ));
        }
        if timing.is_doubled || timing.is_contested {
            findings.push(warning("More replies come than were asked for.").advising(
                "Two displays may share this ID, or a second controller uses the link. Test the display alone on the cable.",
            ));
        }
        findings
    }

    fn state(&self) -> Option<Finding> {
        if self.power() == Some(Power::Off) {
            let finding = Finding::new(
                Grade::Warning,
                "It is in standby, where it may answer less.",
            );
            return Some(finding.advising("Switch it on, and test again."));
        }
        let has_no_signal = self.value_of(Role::Signal)?.is("no-signal");
        has_no_signal.then(|| {
            Finding::new(Grade::Warning, "It reports no signal.")
                .advising("Check the source, the video cable and the display's input.")
        })
    }

    fn answers(&self) -> Option<Finding> {
        let has_value = |read: &&Read| read.report.value.is_some();
        let answered = self.reads.iter().filter(has_value).count();
        let all = self.reads.len();
        let mut finding = match answered {
            0 if all == 0 || self.halt.is_some() => return None,
            0 => Finding::new(Grade::Fault, "It gives no value for any read.")
                .advising("Check that it is on, and that the model is right."),
            _ if answered == all => {
                Finding::new(Grade::Good, format!("It answers all {all} reads."))
            }
            _ => Finding::new(
                Grade::Note,
                format!("It answers {answered} of {all} reads."),
            ),
        };
        if !self.is_complete() || self.power() == Some(Power::Off) {
            return Some(finding);
        }

        let guesses: Vec<&Read> = self
            .reads
            .iter()
            .filter(|it| it.setting.read_is_a_guess)
            .collect();
        if !guesses.is_empty() {
            finding = finding.settling(Ruling::EverySettingIsRead, guesses.iter().all(has_value));
        }
        let mut reads = self.reads.iter();
        let shutdown =
            reads.find(|it| it.setting.is(Role::ShutdownTemperature) && it.setting.read_is_a_guess);
        // One value inside the range says little of its ends.
        if shutdown.is_some_and(|it| it.fate() == Fate::Odd) {
            finding = finding.settling(Ruling::ShutdownRange, false);
        }
        if self.config.model.name == "sirius" {
            let mut doubted = self
                .reads
                .iter()
                .filter(|it| SIRIUS_READS.contains(&&*it.setting.name));
            finding = finding.settling(Ruling::SiriusReads, doubted.all(|it| has_value(&it)));
        }
        Some(finding)
    }

    fn ignored(&self) -> Vec<Finding> {
        const AS_WRITTEN: &str = "Nothing needs setting. Writes to these end as acknowledged, not verified, and Wallwright goes by what it last wrote.";
        let ignored = self.that(Fate::Ignored);
        if self.power() == Some(Power::Off) && !ignored.is_empty() {
            return vec![Finding::new(
                Grade::Note,
                format!("In standby it ignores {}.", labels(&ignored)),
            )];
        }

        let (guesses, documented): (Vec<&Read>, Vec<&Read>) = ignored
            .into_iter()
            .partition(|it| it.setting.read_is_a_guess);
        let mut findings = Vec::new();
        if !documented.is_empty() {
            let text = format!(
                "It ignores reads that its manual shows: {}.",
                labels(&documented)
            );
            findings.push(Finding::new(Grade::Warning, text).advising(
                "If it was just switched on, test again in two minutes. Otherwise its firmware lacks them, and these values cannot be verified.",
            ));
        }
        if !guesses.is_empty() {
            let all = self.reads.iter().filter(|it| it.setting.read_is_a_guess);
            let text = if guesses.len() == all.count() {
                format!(
                    "It ignores all {} reads that its manual does not show.",
                    guesses.len()
                )
            } else {
                format!(
                    "It ignores reads that its manual does not show: {}.",
                    labels(&guesses)
                )
            };
            findings.push(Finding::new(Grade::Note, text).advising(AS_WRITTEN));
        }
        findings
    }

    fn other_failures(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        let refused = self.that(Fate::Refused);
        if !refused.is_empty() {
            findings.push(
                Finding::new(Grade::Warning, format!("It refuses to report {}.", labels(&refused)))
                    .advising("Check that it is on. If it is, its firmware lacks them: leave them out in a model file of your own."),
            );
        }
        let odd = self.that(Fate::Odd).into_iter();
        let odd: Vec<String> = odd
            .map(|it| format!("{} {}", it.setting.label, it.cells()[1]))
            .collect();
        if !odd.is_empty() {
            let text = format!(
                "It reports values that its model does not allow: {}.",
                list_labels(&odd)
            );
            findings.push(Finding::new(Grade::Warning, text).advising(
                "They are shown as they came. Look up what each means in the display's menu, and add it in a model file of your own.",
            ));
        }
        let garbled = self.that(Fate::Garbled);
        if !garbled.is_empty() {
            let text = format!("Its replies were not understood for {}.", labels(&garbled));
            findings.push(
                Finding::new(Grade::Fault, text).advising("Check the baud rate and the cable."),
            );
        }
        findings
    }
}
