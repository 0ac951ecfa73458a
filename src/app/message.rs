//! All that can be asked of the app.

use std::sync::Arc;

use crate::app::WallEdit;
use crate::app::activity::{Align, Assign, Ending, Map, Match, Start, Test};
use crate::app::feedback::Wiring;
use crate::app::{
    Command, Control, DemoChange, Dialog, Direct, Edit, FileMessage, GuideChoice, GuideStep, Leave,
    LinkMessage, Notice, Opening, Operate, Overlay, Prefs, Remote, Review, Select,
};
use crate::project::DisplayKey;

#[derive(Clone)]
pub(crate) enum Message {
    Command(Command),
    /// To a question that was asked while the links were wired so.
    Answer(Wiring, Box<Message>),

    Start(Start),
    End(Ending),
    Map(Map),
    Align(Align),
    Match(Match),
    Assign(Assign),
    Test(Test),
    /// Asks first about whatever that would lose.
    Leave(Leave),
    LeaveAfter(Ending, Leave),
    Opening(Opening),
    File(FileMessage),

    Edit(Edit),
    Walls(WallEdit),
    /// Takes in the walls of this project file.
    Import(std::path::PathBuf),
    /// With no wall, the overview of them all.
    ShowWall(Option<crate::project::WallKey>),
    Undo,
    Redo,
    /// Undo or Redo, pressed while the displays get the values of the step before.
    AfterStep(Command),
    UseLayout(usize),
    Select(Select),

    Link(LinkMessage),
    Charge(crate::app::Charge),
    Access(crate::app::Access),
    Control(Control),
    /// The settings that the panel has in sight, which are read first.
    InSight(Vec<Arc<str>>),
    Remote(Remote),
    Direct(Direct),
    Operate(Operate),
    Scene(super::SceneMessage),
    Schedule(super::ScheduleMessage),
    Staff(crate::app::Staffing),
    Identify(DisplayKey),
    Review(Review),
    Demo(DemoChange),
    /// The traffic log has come into sight, or gone out of it.
    TrafficInSight(bool),
    /// Checks the wall anew, in the background.
    Check,

    Guide(Option<GuideStep>),
    GuideChoice(GuideChoice),
    /// Opens a dialog, or closes the one that is open.
    Dialog(Option<Dialog>),
    /// Whether a value is half typed, so that no question may take the keyboard.
    Typing(bool),
    Notice(Option<Notice>),
    DismissAside,
    Overlay(Overlay),
    Prefs(Prefs),
    /// The command that a match has just used, to be offered the next time.
    MeterCommand(String),
    FilterLog(String),
    ClearLog,
}

macro_rules! from {
    ($($variant:ident($type:ty)),* $(,)?) => {$(
        impl From<$type> for Message {
            fn from(inner: $type) -> Self {
                Self::$variant(inner.into())
            }
        }
    )*};
}

from!(
    Command(Command),
    Start(Start),
    End(Ending),
    Map(Map),
    Align(Align),
    Match(Match),
    Assign(Assign),
    Test(Test),
    Leave(Leave),
    Opening(Opening),
    File(FileMessage),
    Edit(Edit),
    Walls(WallEdit),
    Scene(super::SceneMessage),
    Schedule(super::ScheduleMessage),
    Select(Select),
    Link(LinkMessage),
    Control(Control),
    Remote(Remote),
    Direct(Direct),
    Operate(Operate),
    Staff(crate::app::Staffing),
    Review(Review),
    Demo(DemoChange),
    GuideChoice(GuideChoice),
    Dialog(Dialog),
);
