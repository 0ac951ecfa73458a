//! An incident in plain words, with its likely cause and its cure.

use super::track::Track;
use crate::bus::LinkState;
use crate::project::{DisplayKey, WallKey};
use crate::site::Site;
use crate::site::record::EntryKind;
use crate::text::mid_sentence;

/// More would not be read in an alert.
const MOST_DETAILS: usize = 3;

impl Site {
    /// `keys` are in order, and not empty. `carrier` is a wall whose power off has silenced them.
    pub(super) fn tell_incident(
        &self,
        kind: EntryKind,
        keys: &[DisplayKey],
        carrier: Option<WallKey>,
    ) -> String {
        let text = self.describe_incident(kind, keys, carrier);
        let saved = self.saved();
        let walls = saved
            .walls()
            .filter(|wall| keys.iter().any(|key| wall.display(*key).is_some()));
        let walls: Vec<&str> = walls.map(|wall| wall.wall.label()).collect();
        // An alert has nothing else to say where.
        match walls.len() {
            _ if !saved.has_several_walls() => text,
            1..=MOST_DETAILS => format!("{}: {text}", walls.join(", ")),
            many => format!("{many} walls: {text}"),
        }
    }

    fn describe_incident(
        &self,
        kind: EntryKind,
        keys: &[DisplayKey],
        carrier: Option<WallKey>,
    ) -> String {
        let saved = self.saved();
        let who = saved.describe_all(keys);
        let of = |one: &'static str, many: &'static str| if keys.len() == 1 { one } else { many };
        let is_unsteady = keys.iter().any(|key| {
            self.incidents
                .tracks
                .get(&(kind, *key))
                .is_some_and(Track::is_unsteady)
        });
        if let Some(carrier) = carrier.and_then(|key| saved.wall(key)) {
            return format!(
                "{who} fell silent when {} was switched off. In standby, one of that wall's displays cuts off those behind it on the cable. Leave it on, or give {} a cable that does not lead through it.",
                carrier.label(),
                mid_sentence(&who)
            );
        }
        match kind {
            EntryKind::Link => self.describe_link(keys[0], is_unsteady),
            EntryKind::Silent if is_unsteady => format!(
                "{who} {} falling silent. Check the cables and their plugs.",
                of("keeps", "keep")
            ),
            EntryKind::Silent => match self.last_before_break(keys) {
                Some(last) => format!(
                    "{who} do not answer. The chain seems broken after display {}: check the cable there.",
                    last.id
                ),
                None => format!(
                    "{who} {} not answer. Check {} power and cable.",
                    of("does", "do"),
                    of("its", "their")
                ),
            },
            EntryKind::Hot if keys.iter().any(|key| self.is_spared(*key)) => format!(
                "{who} came near {} shutdown temperature, and will not be switched on until someone does so by hand. Check the cooling first.",
                of("its", "their")
            ),
            EntryKind::Hot => format!(
                "{who} {} too hot. {} Check the cooling.",
                of("is", "are"),
                self.details(keys, |it| it
                    .near_shutdown
                    .map(crate::site::status::Heat::describe)
                    .into_iter()
                    .collect())
            ),
            EntryKind::NoSignal => format!(
                "{who} {} no signal. Check the source and its cable.",
                of("has", "have")
            ),
            EntryKind::Differs | EntryKind::Order | EntryKind::Unwatched => {
                let details = self.details(keys, |it| {
                    it.faults().map(crate::site::Difference::describe).collect()
                });
                format!("{who} {} not as planned. {details}", of("is", "are"))
                    .trim_end()
                    .into()
            }
        }
    }

    fn describe_link(&self, key: DisplayKey, is_unsteady: bool) -> String {
        let link = self
            .saved()
            .link(key.link)
            .map(crate::project::Link::label)
            .unwrap_or_default();
        match self.engine.link_state(key.link) {
            _ if is_unsteady => format!(
                "The link {link} keeps failing and coming back. Check its cables and their plugs."
            ),
            Some(LinkState::Reconnecting(reason) | LinkState::Failed(reason)) => {
                format!("The link {link} is down. {reason}")
            }
            _ => format!(
                "No display on {link} answers. Check their power, and the cable to the first."
            ),
        }
    }

    /// The last display that answers, if `keys` are several and are all that lie behind it.
    fn last_before_break(&self, keys: &[DisplayKey]) -> Option<DisplayKey> {
        let link = self.saved().link(keys[0].link).filter(|_| keys.len() > 1)?;
        let chain: Vec<DisplayKey> = link
            .ids_in_service()
            .into_iter()
            .map(|id| link.key_of(id))
            .collect();
        chain.strip_suffix(keys)?.last().copied()
    }

    /// The first few different things that `say` finds in these displays' statuses, as sentences.
    fn details(
        &self,
        keys: &[DisplayKey],
        say: impl Fn(&crate::site::DisplayStatus) -> Vec<String>,
    ) -> String {
        let mut sentences: Vec<String> = Vec::new();
        for key in keys {
            let status = self
                .saved()
                .wall_of(*key)
                .map(|wall| self.as_saved(wall).status());
            for detail in status
                .iter()
                .filter_map(|it| it.displays.get(key))
                .flat_map(&say)
            {
                let sentence = detail + ".";
                if !sentences.contains(&sentence) && sentences.len() < MOST_DETAILS {
                    sentences.push(sentence);
                }
            }
        }
        sentences.join(" ")
    }

    /// What switching this wall off has done to others before.
    pub(crate) fn carrier_warning(&self, wall: WallKey) -> Option<String> {
        let name = self.project.wall(wall)?.wall.label();
        let behind = self
            .notes()
            .carriers
            .iter()
            .filter(|(carrier, _)| carrier == name);
        let behind: Vec<&str> = behind.map(|(_, other)| other.as_str()).collect();
        (!behind.is_empty()).then(|| {
            format!(
                "Switching {name} off has cut off {} before: the cable leads through {name}.",
                behind.join(" and ")
            )
        })
    }
}
