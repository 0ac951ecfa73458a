//! The schedule editor: what it has on show, and its changes, each of which is a step of history.

use jiff::tz::TimeZone;

use crate::app::feedback::notice::Until;
use crate::app::gate::need;
use crate::app::{App, Command, Notice, Permit, Severity, Workspace};
use crate::project::schedule::calendar::{Misread, find_zone};
use crate::project::schedule::{Dates, Day, Event, Exception};
use crate::project::{Project, Schedule};
use crate::text::count;

/// One of a schedule's lists of events.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum EventList {
    #[default]
    Week,
    Exception(usize),
}

impl EventList {
    pub(crate) fn exception(self, schedule: &Schedule) -> Option<&Exception> {
        match self {
            Self::Week => None,
            Self::Exception(at) => schedule.exceptions.get(at),
        }
    }

    pub(crate) fn events(self, schedule: &Schedule) -> &[Event] {
        self.exception(schedule)
            .map_or(&schedule.events, |it| &it.events)
    }

    fn events_mut(self, schedule: &mut Schedule) -> &mut Vec<Event> {
        match self {
            Self::Exception(at) if at < schedule.exceptions.len() => {
                &mut schedule.exceptions[at].events
            }
            Self::Week | Self::Exception(_) => &mut schedule.events,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct ScheduleEditor {
    /// It takes the place of the designer.
    pub(crate) is_open: bool,
    pub(crate) list: EventList,
    /// The index of the selected event of that list.
    pub(crate) selected: Option<usize>,
}

impl ScheduleEditor {
    /// An undo may have taken away what was on show.
    pub(in crate::app) fn fit_to(&mut self, schedule: &Schedule) {
        if self.list != EventList::Week && self.list.exception(schedule).is_none() {
            (self.list, self.selected) = (EventList::Week, None);
        }
        let count = self.list.events(schedule).len();
        self.selected.take_if(|at| *at >= count);
    }
}

/// An event goes by its index in the list on show.
#[derive(Clone)]
pub(crate) enum ScheduleEdit {
    Add(Event),
    Change(usize, Event),
    /// Makes an event that is for every wall into one for each.
    Separate(usize),
    Remove(usize),
    AddException(Exception),
    ChangeException(usize, String, Dates),
    /// Swaps it with the next.
    LowerException(usize),
    RemoveException(usize),
    Zone(Option<TimeZone>),
}

impl ScheduleEdit {
    /// As the Edit menu shows it. `None` if what it is about has gone.
    fn name(&self, schedule: &Schedule, list: EventList) -> Option<String> {
        let words = |event: &Event| format!("{} at {}", event.scene, event.at);
        let event = |at: &usize| list.events(schedule).get(*at).map(words);
        let exception = |at: usize| schedule.exceptions.get(at).map(Exception::label);
        Some(match self {
            Self::Add(new) => format!("Add {}", words(new)),
            Self::Change(at, _) => format!("Change {}", event(at)?),
            Self::Separate(at) => format!("Separate {} by wall", event(at)?),
            Self::Remove(at) => format!("Delete {}", event(at)?),
            Self::AddException(new) => format!("Add the exception {}", new.label()),
            Self::ChangeException(at, ..) => format!("Change the exception {}", exception(*at)?),
            Self::LowerException(at) => {
                format!("Swap {} and {}", exception(*at)?, exception(at + 1)?)
            }
            Self::RemoveException(at) => format!("Delete the exception {}", exception(*at)?),
            Self::Zone(_) => "Change the time zone".into(),
        })
    }

    /// Its indexes are good, since it has a name.
    fn apply(self, project: &mut Project, editor: &mut ScheduleEditor) {
        let Project {
            schedule, walls, ..
        } = project;
        // The computer that follows it may well be set to UTC.
        if *schedule == Schedule::default() {
            schedule.zone = TimeZone::system()
                .iana_name()
                .and_then(|name| find_zone(name).ok());
        }
        let events = editor.list.events_mut(schedule);
        match self {
            Self::Add(event) => {
                editor.selected = Some(events.len());
                events.push(event);
            }
            Self::Change(at, event) => events[at] = event,
            Self::Separate(at) => {
                let each = events[at].wall_by_wall(walls);
                events.splice(at..=at, each);
                editor.selected = None;
            }
            Self::Remove(at) => {
                events.remove(at);
                editor.selected = None;
            }
            Self::AddException(exception) => {
                editor.list = EventList::Exception(schedule.exceptions.len());
                editor.selected = None;
                schedule.exceptions.push(exception);
            }
            Self::ChangeException(at, name, dates) => {
                let exception = &mut schedule.exceptions[at];
                (exception.name, exception.dates) = (name, dates);
            }
            Self::LowerException(at) => {
                schedule.exceptions.swap(at, at + 1);
                editor.list = match editor.list {
                    EventList::Exception(shown) if shown == at => EventList::Exception(at + 1),
                    EventList::Exception(shown) if shown == at + 1 => EventList::Exception(at),
                    other => other,
                };
            }
            Self::RemoveException(at) => {
                schedule.exceptions.remove(at);
                (editor.list, editor.selected) = (EventList::Week, None);
            }
            Self::Zone(zone) => schedule.zone = zone,
        }
    }
}

#[derive(Clone)]
pub(crate) enum ScheduleMessage {
    /// Opens the editor, or goes back to the designer.
    Open(bool),
    Show(EventList),
    Select(Option<usize>),
    Edit(ScheduleEdit),
}

impl From<ScheduleEdit> for crate::app::Message {
    fn from(edit: ScheduleEdit) -> Self {
        ScheduleMessage::Edit(edit).into()
    }
}

impl ScheduleMessage {
    pub(in crate::app) fn permit(&self, app: &App) -> Permit {
        app.need_project()?;
        need(
            !app.workspace.is_operating(),
            "Scenes and the schedule are changed in Design.",
        )?;
        match self {
            Self::Open(true) if app.needs_designer() => app.need_rest(),
            Self::Open(_) | Self::Show(_) | Self::Select(_) => Ok(()),
            Self::Edit(_) => app.need_rest(),
        }
    }

    pub(in crate::app) fn handle(self, workspace: &mut Workspace) {
        let mut editor = workspace.schedule_editor;
        match self {
            Self::Open(is_open) => editor.is_open = is_open,
            Self::Show(list) => (editor.list, editor.selected) = (list, None),
            Self::Select(event) => editor.selected = event,
            Self::Edit(edit) => {
                let name = edit.name(&workspace.project().schedule, editor.list);
                let change =
                    |name| workspace.change(name, |wall| edit.apply(wall.project, &mut editor));
                if !name.is_some_and(change) {
                    return;
                }
            }
        }
        editor.fit_to(&workspace.project().schedule);
        workspace.schedule_editor = editor;
    }
}

impl App {
    /// Whether the activity takes place on the picture of the wall.
    fn needs_designer(&self) -> bool {
        use crate::app::activity::{Aligning, Mapping, Matching};
        self.activity::<Mapping>().is_some()
            || self.activity::<Aligning>().is_some()
            || self.activity::<Matching>().is_some()
    }

    pub(crate) fn shows_schedule(&self) -> bool {
        let workspace = &self.workspace;
        workspace.schedule_editor.is_open && !workspace.is_operating() && !self.needs_designer()
    }
}

/// Says so if `edit`, which is about something else, has cost the schedule any events.
pub(in crate::app) fn telling_losses(workspace: &mut Workspace, edit: impl FnOnce(&mut Workspace)) {
    let events = |workspace: &Workspace| workspace.project().schedule.all_events().count();
    let before = events(workspace);
    edit(workspace);
    if events(workspace) < before {
        let lost = count(before - events(workspace), "event");
        let notice = Notice::new(
            Severity::Warning,
            format!("That also took {lost} out of the schedule."),
        );
        workspace
            .feedback
            .notify(notice.offering("Undo", Command::Undo).until(Until::Edited));
    }
}

/// An exception's name and dates, as they are typed.
#[derive(Clone, Default)]
pub(crate) struct ExceptionForm {
    /// Its index, or `None` for a new one.
    pub(crate) own: Option<usize>,
    pub(crate) name: String,
    pub(crate) first: String,
    pub(crate) last: String,
    /// A new one starts with a copy of the weekly events, in place of none.
    pub(crate) copies_week: bool,
    pub(crate) error: Option<Misread>,
}

impl ExceptionForm {
    pub(crate) fn of(at: usize, exception: &Exception) -> Self {
        let (first, last) = (exception.dates.first(), exception.dates.last());
        Self {
            own: Some(at),
            name: exception.name.clone(),
            first: first.in_words(),
            last: if last == first {
                String::new()
            } else {
                last.in_words()
            },
            ..Self::default()
        }
    }

    pub(crate) fn dates(&self) -> Result<Dates, Misread> {
        let first: Day = self.first.parse()?;
        let last = if self.last.trim().is_empty() {
            first
        } else {
            self.last.parse()?
        };
        Dates::new(first, last)
    }

    pub(crate) fn edit(&self, schedule: &Schedule) -> Result<ScheduleEdit, Misread> {
        let (name, dates) = (
            self.name.replace(char::is_control, " ").trim().into(),
            self.dates()?,
        );
        if let Some(at) = self.own {
            return Ok(ScheduleEdit::ChangeException(at, name, dates));
        }
        let events = if self.copies_week {
            schedule.events.clone()
        } else {
            Vec::new()
        };
        Ok(ScheduleEdit::AddException(Exception {
            name,
            dates,
            events,
        }))
    }
}
