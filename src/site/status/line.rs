//! A wall's status in one line.

use super::picture::Mixed;
use super::{
    Condition, Difference, DisplayStatus, LiveLayout, Reference, Severity, WallPower, WallStatus,
};
use crate::model::Role;
use crate::project::{DisplayKey, Project, WallRef};
use crate::text::{count, mid_sentence};

impl Mixed {
    fn describe(&self, project: &Project) -> String {
        let keys: Vec<DisplayKey> = self.odd.iter().map(|odd| odd.display).collect();
        let who = project.describe_all(&keys);
        let (are, their) = if keys.len() == 1 {
            ("is", "its")
        } else {
            ("are", "their")
        };
        let first = &self.odd[0];
        let state = |value| match self.role {
            Role::Power => first.setting.show(value).to_lowercase(),
            _ => format!("on {}", first.setting.show(value)),
        };
        let is_alike = self.odd.iter().all(|odd| odd.value == first.value);
        let odd = if is_alike {
            state(&first.value)
        } else {
            "on other inputs".into()
        };
        let usual = state(&self.usual);
        if self.is_tie {
            format!(
                "A picture is split evenly: {} {are} {odd}, the rest {usual}.",
                mid_sentence(&who)
            )
        } else {
            format!("{who} {are} {odd}, the rest of {their} picture {usual}.")
        }
    }
}

impl WallStatus {
    /// Which layout is live, or why that cannot be said.
    pub(crate) fn describe_live(&self, wall: WallRef) -> String {
        let name = |at: usize| &wall.wall.layouts[at].name;
        match self.live {
            LiveLayout::Reported(at) if self.power == WallPower::Off => {
                format!("It is set to \"{}\".", name(at))
            }
            LiveLayout::Reported(at) => format!("\"{}\" is live.", name(at)),
            LiveLayout::LastApplied(at) => {
                format!(
                    "\"{}\" was applied last. The displays cannot confirm it.",
                    name(at)
                )
            }
            LiveLayout::Likely(at) => {
                format!(
                    "\"{}\" is probably live. Some values are not known.",
                    name(at)
                )
            }
            LiveLayout::Nearest(at) if wall.layouts.len() > 1 && at == self.layout => {
                format!("No layout is live; \"{}\" is nearest.", name(at))
            }
            LiveLayout::Nearest(_) => "No layout is live.".into(),
            LiveLayout::Untold => "The displays cannot report which layout is live.".into(),
        }
    }

    /// Names the odd displays of the first mixed picture, if there is one.
    pub(crate) fn describe_mixed(&self, project: &Project) -> Option<String> {
        let mut mixed = self.mixed.iter().filter(|it| !it.is_ruled);
        let first = mixed.next()?.describe(project);
        Some(match (mixed.next(), mixed.count()) {
            (None, _) => first,
            (Some(second), 0) => format!("{first} {}", second.describe(project)),
            (Some(_), more) => format!("{first} The same goes for {} more.", more + 1),
        })
    }

    /// How the displays differ from what was last ordered, a sentence for each setting and value.
    fn describe_off_target(&self, named: impl Fn(&[DisplayKey]) -> String) -> Vec<String> {
        let mut kinds: Vec<(&Difference, Vec<DisplayKey>)> = Vec::new();
        for (key, status) in &self.displays {
            for own in status
                .differences
                .iter()
                .filter(|it| it.reference == Reference::Target)
            {
                let is_alike = |it: &Difference| {
                    it.setting.name == own.setting.name
                        && (it.expected == own.expected || it.setting.is(Role::Dimming))
                };
                match kinds.iter_mut().find(|(it, _)| is_alike(it)) {
                    Some((_, keys)) => keys.push(*key),
                    None => kinds.push((own, vec![*key])),
                }
            }
        }
        kinds.sort_by_key(|(difference, _)| difference.kind());
        let sentence = |(difference, keys): (&Difference, Vec<DisplayKey>)| {
            let who = named(&keys);
            let are = if keys.len() == 1 { "is" } else { "are" };
            let Difference {
                setting,
                held,
                expected,
                ..
            } = difference;
            let expected = setting.show(expected);
            match setting.role {
                Some(Role::Power) => {
                    let held = setting.show(held).to_lowercase();
                    format!(
                        "{who} {are} {held}, and should be {}.",
                        expected.to_lowercase()
                    )
                }
                Some(Role::Input) if keys.len() == 1 => {
                    format!(
                        "{who} is on {}, and should be on {expected}.",
                        setting.show(held)
                    )
                }
                Some(Role::Input) => format!("{who} should be on {expected}, and are not."),
                Some(Role::Dimming) => {
                    format!("{who} {are} lighter or darker than the wall's level.")
                }
                _ => format!(
                    "{} should be {expected} on {}, and is not.",
                    setting.label,
                    mid_sentence(&who)
                ),
            }
        };
        kinds.into_iter().map(sentence).collect()
    }

    /// What is wrong, gravest first. `named` gives the subject of a sentence.
    fn faults(&self, wall: WallRef, named: impl Fn(&[DisplayKey]) -> String) -> Vec<String> {
        let project = wall.project;
        let say = |which: &dyn Fn(&DisplayStatus) -> bool, one: &str, many: &str| {
            let keys = self.those(which);
            let what = if keys.len() == 1 { one } else { many };
            (!keys.is_empty()).then(|| format!("{} {what}.", named(&keys)))
        };
        let stands = |condition, one, many| say(&|it| it.condition == condition, one, many);
        let mut faults = Vec::new();
        for link in &project.links {
            let first = wall.displays_on(link).next().map(|it| link.key_of(it.id));
            match first
                .and_then(|key| self.displays.get(&key))
                .map(|it| it.condition)
            {
                Some(Condition::LinkDown) => faults.push(format!("{} is down.", link.label())),
                Some(Condition::NotConnected) => {
                    faults.push(format!("{} is not connected.", link.label()));
                }
                _ => {}
            }
        }
        let name = &wall.layouts[self.layout].name;

        let is_off_alone = |it: &DisplayStatus| {
            it.condition == Condition::Off
                && it.differences.is_empty()
                && !it.is_in_mixed_picture
                && self.power != WallPower::Off
        };
        let sentences = [
            say(
                &|it| it.near_shutdown.is_some(),
                "is near its shutdown temperature",
                "are near their shutdown temperature",
            ),
            stands(Condition::Silent, "does not answer", "do not answer"),
            stands(
                Condition::WrongModel,
                "may be of another model",
                "may be of another model",
            ),
            say(
                &DisplayStatus::differs_from_layout,
                &format!("differs from \"{name}\""),
                &format!("differ from \"{name}\""),
            ),
            self.describe_mixed(project),
            Some(self.describe_off_target(&named).join(" ")).filter(|it| !it.is_empty()),
            say(
                &|it| {
                    it.differences
                        .iter()
                        .any(|it| matches!(it.reference, Reference::Level(_)))
                },
                "is lighter or darker than the wall's level",
                "are lighter or darker than the wall's level",
            ),
            say(
                &DisplayStatus::has_missed_apply,
                "did not get the last Apply",
                "did not get the last Apply",
            ),
            say(
                &|it| {
                    it.differences
                        .iter()
                        .any(|it| it.reference == Reference::Manual)
                },
                "reports a power that is neither on nor off",
                "report a power that is neither on nor off",
            ),
            say(
                &|it| it.is_in_arrears,
                "was not put back",
                "were not put back",
            ),
            say(&|it| it.lacks_signal, "has no signal", "have no signal"),
            say(
                &|it| it.may_share_id,
                "may be two displays with one ID",
                "may each be two displays with one ID",
            ),
            say(&is_off_alone, "is off", "are off"),
            stands(Condition::Starting, "is starting", "are starting"),
        ];
        faults.extend(sentences.into_iter().flatten());
        faults
    }

    /// For where [`Self::describe`] is too long: only what is wrong, with displays counted.
    pub(crate) fn describe_briefly(&self, wall: WallRef) -> String {
        let faults = self.faults(wall, |keys| match keys {
            [key] => wall.project.describe(*key),
            _ => count(keys.len(), "display"),
        });
        if faults.is_empty() {
            self.line.clone()
        } else {
            faults.join(" ")
        }
    }

    /// The whole wall in one line: what is wrong, which layout is live, and the open defects.
    pub(super) fn describe(&self, wall: WallRef, is_checking: bool) -> String {
        let all = self.displays.len();
        let unchecked = self.count(Condition::Unchecked);
        if is_checking && unchecked > 0 && self.severity < Severity::Warning {
            return format!(
                "Checking the wall: {} of {all} displays done.",
                all - unchecked
            );
        }
        let defects = match &self.out_of_service[..] {
            [] => return self.describe_in_service(wall),
            one @ [_] => format!("{} is out of service.", wall.project.describe_all(one)),
            several => format!("{} are out of service.", wall.project.describe_all(several)),
        };
        if all == 0 {
            return defects;
        }
        format!("{} {defects}", self.describe_in_service(wall))
    }

    fn can_mend_power(&self) -> bool {
        let mut differences = self.displays.values().flat_map(|it| &it.differences);
        differences.any(|it| it.setting.is(Role::Power))
    }

    fn describe_in_service(&self, wall: WallRef) -> String {
        let all = self.displays.len();
        let counted = |condition| self.count(condition);
        if all == 0 {
            let whole = if wall.project.has_several_walls() {
                "wall"
            } else {
                "project"
            };
            return format!("The {whole} has no displays.");
        }
        if counted(Condition::NotConnected) == all {
            return "Not connected, so nothing is known of the wall.".into();
        }
        if counted(Condition::Silent) == all {
            return "No display answers. Check their power, and the cable to the first.".into();
        }
        let mut sentences = self.faults(wall, |keys| wall.project.describe_all(keys));
        if self.is_closed() {
            let state = if counted(Condition::OffAsPlanned) == all {
                "The wall is off, as planned."
            } else {
                "The wall is meant to be off. Displays in standby often cannot confirm that."
            };
            sentences.push(state.into());
            return sentences.join(" ");
        }
        if self.power == WallPower::Off && !self.can_mend_power() {
            sentences.push("The wall is off.".into());
        }
        let unchecked = counted(Condition::Unchecked);
        if unchecked > 0 {
            sentences.push(format!("{} not checked yet.", count(unchecked, "display")));
        }
        let is_any_heard = self
            .displays
            .values()
            .any(|it| it.condition < Condition::Unchecked);
        if self.live != LiveLayout::Untold || (is_any_heard && unchecked == 0) {
            sentences.push(self.describe_live(wall));
        }
        let are_all_well = self
            .displays
            .values()
            .all(|it| it.condition < Condition::Unchecked);
        if are_all_well && sentences.len() == 1 {
            let which = if self.out_of_service.is_empty() {
                ""
            } else {
                " in service"
            };
            sentences.push(match (counted(Condition::InPlace) == all, all) {
                (true, 1) => format!("The display{which} is in place."),
                (true, _) => format!("All {all} displays{which} are in place."),
                (false, 1) => format!("The display{which} answers."),
                (false, _) => format!("All {all} displays{which} answer."),
            });
        }
        sentences.join(" ")
    }
}
