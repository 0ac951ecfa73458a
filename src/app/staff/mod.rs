//! The staff panel: what it shows on this computer, starting it, and leaving it.

mod gate;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::activity::{Orders, Start};
use super::gate::need;
use super::panels::operate;
use super::{App, Computer, Dialog, Permit, Select, Workspace};
use crate::project::View;
use crate::site::Order;

/// Among this computer's settings for the project.
const SETTING: &str = "staff";

/// What the staff panel may show besides the scenes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum StaffControl {
    Power,
    Level,
    Input,
    Sound,
    Hold,
    Layouts,
    Remote,
}

/// The store keeps it as JSON, so its names are a format.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct StaffSettings {
    /// Empty for none. It is no secret: whoever can read the store can also end the program.
    pub(crate) pin: String,
    pub(crate) controls: BTreeSet<StaffControl>,
}

impl Default for StaffSettings {
    fn default() -> Self {
        use StaffControl::{Hold, Level, Power, Sound};
        Self {
            pin: String::new(),
            controls: [Power, Level, Sound, Hold].into(),
        }
    }
}

impl StaffSettings {
    pub(crate) const LONGEST_PIN: usize = 8;

    fn load(workspace: &Workspace) -> Option<Self> {
        serde_json::from_str(&workspace.logbook.setting(SETTING)?).ok()
    }

    /// Returns whether they were kept. If not, the user has been told why.
    fn save(&self, workspace: &mut Workspace) -> bool {
        let text = serde_json::to_string(self).ok();
        let Err(error) = workspace.logbook.set_setting(SETTING, text.as_deref()) else {
            return true;
        };
        let text = format!("{error}. So the next start would have no PIN, and the usual controls.");
        let question = super::Question::new("The staff panel's settings were not kept", text);
        workspace.feedback.ask_now(question);
        false
    }

    pub(crate) fn check(&self) -> Permit {
        let is_digits = self.pin.bytes().all(|it| it.is_ascii_digit());
        need(
            self.pin.is_empty() || is_digits && (4..=Self::LONGEST_PIN).contains(&self.pin.len()),
            "A PIN has 4 to 8 digits. Leave it empty for none.",
        )
    }
}

#[derive(Clone)]
pub(crate) enum Staffing {
    /// Opens the technician's form.
    SetUp,
    Keep(StaffSettings),
    /// Without settings, it takes those that were kept.
    Start(Option<StaffSettings>),
    AskToLeave,
    Stay,
    /// With the PIN that was typed.
    Leave(String),
}

pub(crate) struct Staff {
    settings: StaffSettings,
    /// While someone is being asked whether to leave, how many wrong PINs they have given.
    pub(crate) wrong_pins: Option<u32>,
}

impl Staff {
    pub(crate) fn has_pin(&self) -> bool {
        !self.settings.pin.is_empty()
    }

    fn shows(&self, control: StaffControl) -> bool {
        self.settings.controls.contains(&control)
    }
}

impl Workspace {
    /// Operate itself shows every control.
    pub(crate) fn shows(&self, control: StaffControl) -> bool {
        self.staff.as_ref().is_none_or(|it| it.shows(control))
    }

    /// What some scene would send of edits that have not been applied. Staff are not asked.
    pub(crate) fn unapplied_edits(&self) -> Option<String> {
        self.project().walls.iter().find_map(|wall| {
            wall.scenes.iter().find_map(|scene| {
                let start = Start::Order(wall.key, Order::Recall(scene.name.clone()));
                operate::unapplied_edits(&self.panels.applied, &self.site, &start)
            })
        })
    }
}

impl Staffing {
    pub(super) fn permit(&self, app: &App) -> Permit {
        app.need_project()?;
        let document = &app.workspace.document;
        match self {
            Self::SetUp => Ok(()),
            Self::Keep(settings) => settings.check(),
            Self::Start(settings) => {
                settings.as_ref().map_or(Ok(()), StaffSettings::check)?;
                if app.activity::<Orders>().is_none() {
                    app.need_rest()?;
                }
                need(
                    document.is_practice() || document.path.is_some() && !document.is_edited,
                    "Save the project first. The staff panel goes by the saved file.",
                )
            }
            Self::AskToLeave | Self::Stay | Self::Leave(_) => need(
                app.workspace.staff.is_some(),
                "The staff panel is not on show.",
            ),
        }
    }
}

fn start(workspace: &mut Workspace, computer: &mut Computer, settings: StaffSettings) {
    operate::show(workspace, computer, View::Operate);
    if !workspace.document.shows_overview() {
        workspace.select(Select::Nothing);
    }
    workspace.staff = Some(Staff {
        settings,
        wrong_pins: None,
    });
    workspace.site.set_giver("the staff panel");
    workspace
        .feedback
        .then(super::Message::TrafficInSight(false));
    workspace.feedback.then(super::Charge::Take);
}

fn ask_to_leave(workspace: &mut Workspace, typed: Option<&str>) {
    // A PIN that was forgotten is changed from another window, while this one runs.
    let stored = StaffSettings::load(workspace);
    let Some(staff) = &mut workspace.staff else {
        return;
    };
    if let Some(stored) = stored {
        staff.settings = stored;
    }
    match typed {
        None => staff.wrong_pins = Some(0),
        Some(pin) if staff.has_pin() && pin != staff.settings.pin => {
            staff.wrong_pins = Some(staff.wrong_pins.unwrap_or(0).saturating_add(1));
        }
        Some(_) => {
            workspace.staff = None;
            workspace.site.set_giver("the window");
        }
    }
}

pub(super) fn handle(workspace: &mut Workspace, computer: &mut Computer, message: Staffing) {
    match message {
        Staffing::SetUp => {
            let form = Dialog::Staff(StaffSettings::load(workspace).unwrap_or_default());
            workspace.feedback.dialogs.show(Some(form));
        }
        Staffing::Keep(settings) => _ = settings.save(workspace),
        Staffing::Start(Some(settings)) => {
            if settings.save(workspace) {
                start(workspace, computer, settings);
            }
        }
        Staffing::Start(None) => {
            let settings = StaffSettings::load(workspace).unwrap_or_default();
            start(workspace, computer, settings);
        }
        Staffing::AskToLeave => ask_to_leave(workspace, None),
        Staffing::Leave(pin) => ask_to_leave(workspace, Some(&pin)),
        Staffing::Stay => {
            if let Some(staff) = &mut workspace.staff {
                staff.wrong_pins = None;
            }
        }
    }
}

/// Staff are asked only what they may answer. Any other question waits for the technician.
pub(super) fn hold_back_questions(workspace: &mut Workspace) {
    let Some(staff) = &workspace.staff else {
        return;
    };
    let is_theirs = match &workspace.feedback.dialogs.shown {
        None => return,
        Some(Dialog::Question(question)) => {
            let mut answers = question.answers.iter();
            answers.len() > 0 && answers.all(|(_, it)| staff.allows_answer(workspace, it))
        }
        Some(_) => false,
    };
    let dialogs = &mut workspace.feedback.dialogs;
    if let Some(Dialog::Question(question)) = dialogs.shown.take_if(|_| !is_theirs) {
        dialogs.queue(question);
    }
}
