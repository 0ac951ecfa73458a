//! A status in an installer's words.

use super::display::Heat;
use super::picture::Mixed;
use super::{
    Condition, Difference, DisplayStatus, LiveLayout, Reference, Severity, WallPower, WallStatus,
};
use crate::model::Role;
use crate::project::{DisplayKey, Project, WallRef};
use crate::protocol::{SetId, describe_ids};
use crate::text::{count, mid_sentence};

/// `Display 7`, `Displays 2-3`, or `Displays 2-3 on COM3 and 1 on COM4`. `keys` are in order.
pub(in crate::site) fn named(project: &Project, keys: &[DisplayKey]) -> String {
    let of_link = |own: &[DisplayKey]| {
        let ids: Vec<SetId> = own.iter().map(|key| key.id).collect();
        match project.link(own[0].link) {
            Some(link) if project.links.len() > 1 => {
                format!("{} on {}", describe_ids(&ids), link.label())
            }
            _ => describe_ids(&ids),
        }
    };
    let parts: Vec<String> = keys
        .chunk_by(|a, b| a.link == b.link)
        .map(of_link)
        .collect();
    let plural = if keys.len() == 1 { "" } else { "s" };
    format!("Display{plural} {}", parts.join(" and "))
}

impl Condition {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::InPlace => "matches",
            Self::AsApplied => "as applied",
            Self::CannotTell => "cannot tell",
            Self::NothingToMatch => "answering",
            Self::OffAsPlanned => "off, as planned",
            Self::MeantToBeOff => "meant to be off",
            Self::Unchecked => "not checked",
            Self::NotConnected => "not connected",
            Self::OutOfService => "out of service",
            Self::Off => "off",
            Self::Starting => "starting",
            Self::Differs => "differs",
            Self::WrongModel => "likely wrong model",
            Self::Silent => "no reply",
            Self::LinkDown => "link down",
        }
    }

    fn sentence(self) -> &'static str {
        match self {
            Self::InPlace => "It reports every value of the layout.",
            Self::AsApplied | Self::CannotTell => "It cannot confirm every value of the layout.",
            Self::NothingToMatch => "It answers. The layout gives it no value.",
            Self::OffAsPlanned => "It is in standby, as planned.",
            Self::MeantToBeOff => {
                "It is meant to be off. It does not confirm that, as is usual in standby."
            }
            Self::Unchecked => "It has not been checked yet.",
            Self::NotConnected => "Connect its link to check it.",
            Self::OutOfService => "It is out of service, so it gets no scene, and is not checked.",
            Self::Off => "It is in standby.",
            Self::Starting => "It is starting, and does not answer yet.",
            Self::Differs => "It differs.",
            Self::WrongModel => "It refuses a read that every display of this model takes.",
            Self::Silent => "It does not answer. Check its power, its ID and the cable to it.",
            Self::LinkDown => "Its link is down.",
        }
    }
}

impl Difference {
    /// What an installer would call it, with the gravest first in order.
    fn kind(&self) -> (u8, &'static str) {
        match self.setting.role {
            Some(Role::Power) if self.reference == Reference::Manual => (0, "unknown power"),
            Some(Role::Power) => (0, "left on"),
            Some(Role::Wall) => (1, "wrong wall mode"),
            Some(Role::XMax | Role::YMax) => (2, "wrong size"),
            Some(Role::XPosition | Role::YPosition | Role::Sequence) => (3, "wrong place"),
            Some(Role::Input) if self.reference == Reference::Picture => (4, "odd input"),
            Some(Role::Input) => (4, "wrong input"),
            Some(Role::Dimming) => (6, "wrong level"),
            _ if self.reference == Reference::Target => (7, "wrong setting"),
            _ => (5, "wrong gaps"),
        }
    }

    /// `X position is 3, not 2`.
    pub(crate) fn describe(&self) -> String {
        let label = &self.setting.label;
        let held = self.setting.show(&self.held);
        let expected = self.setting.show(&self.expected);
        match self.reference {
            Reference::Layout | Reference::Target => format!("{label} is {held}, not {expected}"),
            Reference::Level(level) => {
                format!("{label} is {held}, but the wall's level of {level}% needs {expected}")
            }
            Reference::Manual => format!("{label} is {held}, which is neither on nor off"),
            Reference::Picture => {
                format!("{label} is {held}, but {expected} elsewhere in its picture")
            }
        }
    }
}

impl Heat {
    pub(crate) fn describe(self) -> String {
        let Self { now, shutdown } = self;
        format!("Temperature is {now} °C, and it shuts down at {shutdown} °C")
    }
}

impl DisplayStatus {
    /// Its condition in a word or two, which say how it differs.
    pub(super) fn fault_word(&self) -> &'static str {
        match self.differences.iter().map(Difference::kind).min() {
            Some((_, word)) if self.condition == Condition::Differs => word,
            _ => self.condition.word(),
        }
    }

    /// All that there is to say of it, in sentences.
    pub(crate) fn explain(&self) -> String {
        let labels = self.unreported.iter().map(|(setting, _)| &*setting.label);
        let unreported = labels.collect::<Vec<_>>().join(", ");
        let mut sentences = match self.condition {
            Condition::Differs => Vec::new(),
            Condition::AsApplied => {
                vec![format!("It accepted {unreported}, and cannot confirm it.")]
            }
            Condition::CannotTell => {
                vec![format!("It does not report {unreported}. Apply sets that.")]
            }
            condition => vec![condition.sentence().into()],
        };
        sentences.extend(self.differences.iter().map(|it| it.describe() + "."));
        sentences.extend(self.near_shutdown.map(|heat| heat.describe() + "."));
        if self.lacks_signal {
            sentences.push("Its input has no signal. Check the source and its cable.".into());
        }
        if self.is_in_arrears {
            sentences.push("It may still hold a value that was only being tried.".into());
        }
        if self.may_share_id {
            sentences.push("Two displays seem to answer to its ID.".into());
        }
        if self.is_in_mixed_picture && self.condition < Condition::Unchecked {
            sentences.push("The displays of its picture differ in power or input.".into());
        }
        sentences.join(" ")
    }
}

impl Mixed {
    fn describe(&self, project: &Project) -> String {
        let keys: Vec<DisplayKey> = self.odd.iter().map(|odd| odd.display).collect();
        let who = named(project, &keys);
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
                    "\"{}\" was last applied; the displays cannot confirm it.",
                    name(at)
                )
            }
            LiveLayout::Likely(at) => {
                format!(
                    "\"{}\" is likely live; the displays report only a part of it.",
                    name(at)
                )
            }
            LiveLayout::Nearest(at) if wall.layouts.len() > 1 && at == self.layout => {
                format!("No layout is live; \"{}\" is nearest.", name(at))
            }
            LiveLayout::Nearest(_) => "No layout is live.".into(),
            LiveLayout::Untold => "The displays cannot tell which layout is live.".into(),
        }
    }

    /// Names the odd displays of the first mixed picture, if there is one.
    pub(crate) fn describe_mixed(&self, project: &Project) -> Option<String> {
        let mut mixed = self.mixed.iter().filter(|it| !it.is_ruled);
        let first = mixed.next()?.describe(project);
        Some(match (mixed.next(), mixed.count()) {
            (None, _) => first,
            (Some(second), 0) => format!("{first} {}", second.describe(project)),
            (Some(_), more) => format!("{first} There are {} more such splits.", more + 1),
        })
    }

    /// How the displays differ from what was last ordered, a sentence for each setting and value.
    fn describe_off_target(&self, project: &Project) -> Vec<String> {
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
            let who = named(project, &keys);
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
                Some(Role::Dimming) => format!("{who} {are} off the wall's level."),
                _ => format!(
                    "{} should be {expected} on {}, and is not.",
                    setting.label,
                    mid_sentence(&who)
                ),
            }
        };
        kinds.into_iter().map(sentence).collect()
    }

    /// What is wrong, gravest first.
    fn faults(&self, wall: WallRef) -> Vec<String> {
        let project = wall.project;
        let say = |which: &dyn Fn(&DisplayStatus) -> bool, one: &str, many: &str| {
            let keys = self.those(which);
            let what = if keys.len() == 1 { one } else { many };
            (!keys.is_empty()).then(|| format!("{} {what}.", named(project, &keys)))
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
            Some(self.describe_off_target(project).join(" ")).filter(|it| !it.is_empty()),
            say(
                &|it| {
                    it.differences
                        .iter()
                        .any(|it| matches!(it.reference, Reference::Level(_)))
                },
                "is off the wall's level",
                "are off the wall's level",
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
                "reports a power that its manual does not list",
                "report a power that their manual does not list",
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

    /// For where [`Self::describe`] is too long: the layout, and a count of each kind of fault.
    pub(crate) fn describe_briefly(&self, wall: WallRef) -> String {
        let mut counts: Vec<(&str, usize)> = Vec::new();
        for display in self.displays.values() {
            if display.condition < Condition::Unchecked && display.severity() < Severity::Warning {
                continue;
            }
            let word = display.word();
            match counts.iter_mut().find(|(own, _)| *own == word) {
                Some((_, count)) => *count += 1,
                None => counts.push((word, 1)),
            }
        }
        let counts = counts.iter().map(|(word, count)| format!("{count} {word}"));
        let counts = counts.collect::<Vec<_>>().join(", ");
        let name = &wall.layouts[self.layout].name;
        if counts.is_empty() {
            self.describe_live(wall)
        } else if matches!(self.live, LiveLayout::Reported(_)) && self.power != WallPower::Off {
            format!("\"{name}\" is live, with {counts}.")
        } else {
            format!("Against \"{name}\": {counts}.")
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
            one @ [_] => format!("{} is out of service.", named(wall.project, one)),
            several => format!("{} are out of service.", named(wall.project, several)),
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
        let mut sentences = self.faults(wall);
        if self.is_closed() {
            sentences.push(if counted(Condition::OffAsPlanned) == all {
        "The wall is off, as planned.".into()
    } else {
        "The wall is meant to be off. Not every display confirms that, as is usual in standby.".into()
    });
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
                (true, 1) => format!("The display{which} matches."),
                (true, _) => format!("All {all} displays{which} match."),
                (false, 1) => format!("The display{which} answers."),
                (false, _) => format!("All {all} displays{which} answer."),
            });
        }
        sentences.join(" ")
    }
}
