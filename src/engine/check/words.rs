//! The verdict in an installer's words.

use super::picture::Mixed;
use super::verdict::Heat;
use super::{Difference, Finding, LiveLayout, Reference, Standing, Truth, WallPower};
use crate::model::Role;
use crate::project::{DisplayKey, Project};
use crate::protocol::{SetId, describe_ids};
use crate::text::{count, mid_sentence};

/// `Display 7`, `Displays 2-3`, or `Displays 2-3 on COM3 and 1 on COM4`. `keys` are in order.
fn named(project: &Project, keys: &[DisplayKey]) -> String {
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

impl Standing {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Matches => "matches",
            Self::AsApplied => "as applied",
            Self::CannotTell => "cannot tell",
            Self::NothingToMatch => "answering",
            Self::Unchecked => "not checked",
            Self::NotConnected => "not connected",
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
            Self::Matches => "It reports every value of the layout.",
            Self::AsApplied | Self::CannotTell => "It cannot confirm every value of the layout.",
            Self::NothingToMatch => "It answers. The layout gives it no value.",
            Self::Unchecked => "It has not been checked yet.",
            Self::NotConnected => "Connect its link to check it.",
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
            Some(Role::Power) => (0, "left on"),
            Some(Role::Wall) => (1, "wrong wall mode"),
            Some(Role::XMax | Role::YMax) => (2, "wrong size"),
            Some(Role::XPosition | Role::YPosition | Role::Sequence) => (3, "wrong place"),
            Some(Role::Input) if self.reference == Reference::Picture => (4, "odd input"),
            Some(Role::Input) => (4, "wrong input"),
            _ => (5, "wrong gaps"),
        }
    }

    pub(crate) fn word(&self) -> &'static str {
        self.kind().1
    }

    /// `X position is 3, not 2`.
    pub(crate) fn describe(&self) -> String {
        let label = &self.setting.label;
        let held = self.setting.show(&self.held);
        let expected = self.setting.show(&self.expected);
        match self.reference {
            Reference::Layout => format!("{label} is {held}, not {expected}"),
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

impl Finding {
    /// Its standing in a word or two, which say how it differs.
    pub(crate) fn word(&self) -> &'static str {
        match self.differences.iter().map(Difference::kind).min() {
            Some((_, word)) if self.standing == Standing::Differs => word,
            _ => self.standing.word(),
        }
    }

    /// All that there is to say of it, in sentences.
    pub(crate) fn explain(&self) -> String {
        let labels = self.unreported.iter().map(|(setting, _)| &*setting.label);
        let unreported = labels.collect::<Vec<_>>().join(", ");
        let mut sentences = match self.standing {
            Standing::Differs => Vec::new(),
            Standing::AsApplied => {
                vec![format!("It accepted {unreported}, and cannot confirm it.")]
            }
            Standing::CannotTell => {
                vec![format!("It does not report {unreported}. Apply sets that.")]
            }
            standing => vec![standing.sentence().into()],
        };
        sentences.extend(self.differences.iter().map(|it| it.describe() + "."));
        sentences.extend(self.near_shutdown.map(|heat| heat.describe() + "."));
        if self.is_in_mixed_picture && self.standing < Standing::Unchecked {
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

impl Truth {
    /// Which layout is live, or why that cannot be said.
    pub(crate) fn describe_live(&self, project: &Project) -> String {
        let name = |at: usize| &project.layouts[at].name;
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
                    "\"{}\" fits what the displays report, which is not all.",
                    name(at)
                )
            }
            LiveLayout::Nearest(at) if project.layouts.len() > 1 && at == self.layout => {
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

    /// What is wrong, gravest first.
    fn faults(&self, project: &Project) -> Vec<String> {
        let say = |which: &dyn Fn(&Finding) -> bool, one: &str, many: &str| {
            let keys = self.those(which);
            let what = if keys.len() == 1 { one } else { many };
            (!keys.is_empty()).then(|| format!("{} {what}.", named(project, &keys)))
        };
        let stands = |standing, one, many| say(&|it| it.standing == standing, one, many);
        let mut faults = Vec::new();
        for link in &project.links {
            let first = link.displays.first().map(|it| link.key_of(it.id));
            match first
                .and_then(|key| self.displays.get(&key))
                .map(|it| it.standing)
            {
                Some(Standing::LinkDown) => faults.push(format!("{} is down.", link.label())),
                Some(Standing::NotConnected) => {
                    faults.push(format!("{} is not connected.", link.label()));
                }
                _ => {}
            }
        }
        let name = &project.layouts[self.layout].name;
        let differs = |it: &Finding| {
            it.differences
                .iter()
                .any(|it| it.reference == Reference::Layout)
        };
        let is_off_alone = |it: &Finding| {
            it.standing == Standing::Off && !it.is_in_mixed_picture && self.power != WallPower::Off
        };
        let sentences = [
            say(
                &|it| it.near_shutdown.is_some(),
                "is near its shutdown temperature",
                "are near their shutdown temperature",
            ),
            stands(Standing::Silent, "does not answer", "do not answer"),
            stands(
                Standing::WrongModel,
                "may be of another model",
                "may be of another model",
            ),
            say(
                &differs,
                &format!("differs from \"{name}\""),
                &format!("differ from \"{name}\""),
            ),
            self.describe_mixed(project),
            say(&is_off_alone, "is off", "are off"),
            stands(Standing::Starting, "is starting", "are starting"),
        ];
        faults.extend(sentences.into_iter().flatten());
        faults
    }

    /// For where [`Self::describe`] is too long: the layout, and a count of each kind of fault.
    pub(crate) fn describe_briefly(&self, project: &Project) -> String {
        let mut counts: Vec<(&str, usize)> = Vec::new();
        for finding in self.displays.values() {
            let word = if finding.near_shutdown.is_some() {
                "near shutdown"
            } else if finding.standing >= Standing::Unchecked {
                finding.word()
            } else {
                continue;
            };
            match counts.iter_mut().find(|(own, _)| *own == word) {
                Some((_, count)) => *count += 1,
                None => counts.push((word, 1)),
            }
        }
        let counts = counts.iter().map(|(word, count)| format!("{count} {word}"));
        let counts = counts.collect::<Vec<_>>().join(", ");
        let name = &project.layouts[self.layout].name;
        if counts.is_empty() {
            self.describe_live(project)
        } else if matches!(self.live, LiveLayout::Reported(_)) && self.power != WallPower::Off {
            format!("\"{name}\" is live, with {counts}.")
        } else {
            format!("Against \"{name}\": {counts}.")
        }
    }

    /// The whole wall in one line: what is wrong, and then which layout is live.
    pub(crate) fn describe(&self, project: &Project) -> String {
        let all = self.displays.len();
        let counted = |standing| self.those(|it| it.standing == standing).len();
        if all == 0 {
            return "The project has no displays.".into();
        }
        if counted(Standing::NotConnected) == all {
            return "Not connected, so nothing is known of the wall.".into();
        }
        if counted(Standing::Silent) == all {
            return "No display answers. Check their power, and the cable to the first.".into();
        }
        let mut sentences = self.faults(project);
        if self.power == WallPower::Off {
            sentences.push("The wall is off.".into());
        }
        let unchecked = counted(Standing::Unchecked);
        if unchecked > 0 {
            sentences.push(format!("{} not checked yet.", count(unchecked, "display")));
        }
        let is_any_heard = self
            .displays
            .values()
            .any(|it| it.standing < Standing::Unchecked);
        if self.live != LiveLayout::Untold || (is_any_heard && unchecked == 0) {
            sentences.push(self.describe_live(project));
        }
        let are_all_well = self
            .displays
            .values()
            .all(|it| it.standing < Standing::Unchecked);
        if are_all_well && sentences.len() == 1 {
            sentences.push(match (counted(Standing::Matches) == all, all) {
                (true, 1) => "The display matches.".into(),
                (true, _) => format!("All {all} displays match."),
                (false, 1) => "The display answers.".into(),
                (false, _) => format!("All {all} displays answer."),
            });
        }
        sentences.join(" ")
    }
}
