//! What a site wants kept, and what it is told of earlier runs. All of it is plain data that names
//! walls and displays as people do, so that another program can take it up.

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::link::Endpoint;
use crate::project::{DisplayKey, Link, Project};

/// A display, as the rows of the command line name it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct DisplayName {
    /// As in `--via`.
    pub(crate) link: String,
    pub(crate) id: u8,
}

/// What someone has asked for by hand. The store keeps it as JSON, so its names are a format.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Instruction {
    /// A scene or a layout.
    Recall {
        wall: String,
        name: String,
    },
    Level {
        wall: String,
        percent: u8,
    },
    /// One setting of every display of a wall, with its value as `set` takes it.
    Set {
        wall: String,
        setting: String,
        value: String,
    },
    /// One setting of one display, or with no `id` of all on the link.
    Override {
        link: String,
        id: Option<u8>,
        setting: String,
        value: String,
    },
    /// A key, an action or a new ID: someone is at work there.
    Touch {
        link: String,
        id: Option<u8>,
    },
    Hold {
        wall: String,
        until: Timestamp,
    },
    /// Back to the schedule.
    Resume {
        wall: String,
    },
    /// A program was first put in charge here. What was given before this causes no write.
    FirstCharge,
}

/// As in `--via`. Several links may be `demo`, and their names tell them apart.
pub(super) fn via_of(link: &Link) -> String {
    match &link.config.endpoint {
        Endpoint::Demo if !link.name.is_empty() => format!("demo {}", link.name),
        endpoint => endpoint.to_string(),
    }
}

impl DisplayName {
    pub(crate) fn of(project: &Project, key: DisplayKey) -> Option<Self> {
        Some(Self {
            link: via_of(project.link(key.link)?),
            id: key.id.get(),
        })
    }

    pub(crate) fn key_in(&self, project: &Project) -> Option<DisplayKey> {
        displays_at(project, &self.link, Some(self.id)).next()
    }
}

/// The display with this ID behind `via`, or with no ID all of them.
pub(super) fn displays_at<'a>(
    project: &'a Project,
    via: &'a str,
    id: Option<u8>,
) -> impl Iterator<Item = DisplayKey> + 'a {
    let links = project.links.iter();
    let there = links.filter(move |link| via_of(link) == via);
    let keys = there.flat_map(|link| link.displays.iter().map(|it| link.key_of(it.id)));
    keys.filter(move |key| id.is_none_or(|id| id == key.id.get()))
}

impl Instruction {
    /// A later instruction with the same subject leaves nothing of an earlier one, so only the last
    /// of each is kept.
    pub(crate) fn subject(&self) -> String {
        let subject = match self {
            Self::Recall { wall, name } => format!("recall {wall:?} {name:?}"),
            Self::Level { wall, .. } => format!("level {wall:?}"),
            Self::Set { wall, setting, .. } => format!("set {wall:?} {setting}"),
            Self::Override {
                link, id, setting, ..
            } => format!("override {link:?} {id:?} {setting}"),
            Self::Touch { link, id } => format!("touch {link:?} {id:?}"),
            // The events that a hold has put off keep their late time after it.
            Self::Hold { wall, until } => format!("hold {wall:?} {until}"),
            Self::Resume { wall } => format!("resume {wall:?}"),
            Self::FirstCharge => "first charge".into(),
        };
        subject.to_lowercase()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Given {
    pub(crate) time: Timestamp,
    pub(crate) instruction: Instruction,
    /// Whoever took it has seen it to its end. If not, the program in charge does.
    pub(crate) is_done: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum EntryKind {
    Link,
    Silent,
    Hot,
    Differs,
    NoSignal,
    Order,
    Unwatched,
}

/// One row of the history. Its JSON is that of `history`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct HistoryEntry {
    pub(crate) start: Timestamp,
    /// `None` while an incident lasts. An order ends as it starts.
    pub(crate) end: Option<Timestamp>,
    /// `None` if it concerns several walls.
    pub(crate) wall: Option<String>,
    pub(crate) kind: EntryKind,
    pub(crate) displays: Vec<DisplayName>,
    pub(crate) text: String,
}

/// Drawn at random, so that two programs never give one out twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct IncidentId(pub(crate) i64);

/// How one display stood, for the plots.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sample {
    pub(crate) display: DisplayName,
    pub(crate) celsius: Option<f64>,
    pub(crate) is_on: Option<bool>,
}

/// What the program in charge must pass on to the next. The store keeps it as JSON.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ChargeNotes {
    /// For each wall, when the last event that it got was due.
    pub(crate) followed: BTreeMap<String, Timestamp>,
    /// The walls that are due for their target, or on their way to it.
    pub(crate) owed: BTreeSet<String>,
    /// Instructions that bear a time still to come, each with when that was noticed.
    pub(crate) backdated: BTreeMap<String, Timestamp>,
    /// Those that were hot, and have not been seen on and cool since.
    pub(crate) hot: BTreeSet<DisplayName>,
    /// Those that are to get their target when they answer again.
    pub(crate) away: BTreeSet<DisplayName>,
    /// For each wall, when it was mended in the last hour.
    pub(crate) mends: BTreeMap<String, Vec<Timestamp>>,
    /// The links whose open incident is that they cannot be opened, and not that all is silent there.
    pub(crate) lost: BTreeSet<String>,
    /// Switching the first wall off has silenced the second.
    pub(crate) carriers: BTreeSet<(String, String)>,
}

/// Something to keep. They are to be stored in the order that they came.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Record {
    /// It takes the place of any with its subject, and comes last.
    Given(Given),
    /// The instruction with this subject has been seen to its end.
    Done(String),
    /// A row of the kind `Order`. Rows with one `subject` that follow within seconds, as from a
    /// slider, are one row.
    Order {
        entry: HistoryEntry,
        subject: String,
    },
    /// An incident has begun, changed or ended. With `tell`, an alert is due for its beginning
    /// unless one has been. Its end is told if, and only if, its beginning was.
    Incident {
        id: IncidentId,
        entry: HistoryEntry,
        tell: bool,
    },
    /// Each stands for [`super::SAMPLE_PERIOD`].
    Samples(Timestamp, Vec<Sample>),
    Notes(ChargeNotes),
}

/// All that earlier runs, and other programs, have left for a site.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Memory {
    /// In the order that they were given.
    pub(crate) given: Vec<Given>,
    /// Those that have not ended, each with whether it has been told.
    pub(crate) incidents: Vec<(IncidentId, HistoryEntry, bool)>,
    pub(crate) notes: ChargeNotes,
}
