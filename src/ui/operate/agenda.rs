//! What the schedule does next, with Hold and Back to the schedule. With no schedule, nothing.

use eframe::egui::{Align2, Rect, Ui};
use jiff::Timestamp;

use super::hold::HoldSheet;
use super::key::{self, GAP, Key, TARGET};
use crate::app::{Charge, InCharge, Operate, StaffControl};
use crate::project::WallKey;
use crate::site::{Severity, WallSnapshot};
use crate::text::count;
use crate::ui::icon;
use crate::ui::theme::{self, Palette};
use crate::ui::view::View;
use crate::ui::widgets::Text;

const LINE: f32 = 22.0;

pub(super) fn now(view: View) -> Timestamp {
    view.workspace.site.now().time
}

/// `17:00`, and on another day `Tue 09:30`, in the schedule's zone.
pub(super) fn when(view: View, time: Timestamp) -> String {
    let now = now(view);
    let zone = view.workspace.site.saved().schedule.time_zone();
    let (today, then) = (zone.to_datetime(now), zone.to_datetime(time));
    let form = match (time.as_second() - now.as_second()).abs() / 3600 {
        _ if today.date() == then.date() => "%H:%M",
        ..144 => "%a %H:%M",
        _ => "%-d %b %H:%M",
    };
    then.strftime(form).to_string()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Offer {
    TakeCharge,
    Resume,
    Hold,
}

impl Offer {
    fn name(self) -> &'static str {
        match self {
            Self::TakeCharge => "Take charge",
            Self::Resume => "Back to the schedule",
            Self::Hold => "Hold",
        }
    }
}

pub(super) struct Agenda {
    /// Those that have events.
    walls: Vec<WallKey>,
    next: Option<Timestamp>,
    severity: Severity,
    icon: &'static str,
    words: String,
    offers: Vec<Offer>,
}

impl Agenda {
    pub(super) fn of(view: View, walls: &[WallSnapshot]) -> Option<Self> {
        let walls: Vec<&WallSnapshot> = walls
            .iter()
            .filter(|it| it.next.is_some() || it.hold_text.is_some())
            .collect();
        let coming = walls
            .iter()
            .filter_map(|it| Some((it.next.as_ref()?, &it.name)));
        let next = coming.clone().min_by_key(|(next, _)| next.time);
        let mut agenda = Self {
            walls: walls.iter().map(|it| it.key).collect(),
            next: next.map(|(next, _)| next.time),
            severity: Severity::Info,
            icon: icon::UPCOMING,
            words: String::new(),
            offers: Vec::new(),
        };
        let first = walls.first()?;
        let held: Vec<&String> = walls
            .iter()
            .filter_map(|it| it.hold_text.as_ref())
            .collect();
        if view.workspace.in_charge() == InCharge::Nobody {
            agenda.severity = Severity::Warning;
            agenda.icon = icon::WARNING;
            agenda.words = "Nobody is in charge of the schedule".into();
            agenda.offers.push(Offer::TakeCharge);
            return Some(agenda);
        }
        if let Some((next, wall)) = next.filter(|_| held.is_empty()) {
            let is_for_one = coming.filter(|(own, _)| own.text == next.text).count() == 1;
            agenda.words = if is_for_one && view.wall_on_show().is_none() {
                format!("{wall}: {}", next.text)
            } else {
                next.text.clone()
            };
        } else {
            agenda.icon = icon::PAUSE;
            agenda.words = match &first.hold_text {
                Some(text) if held == vec![text; walls.len()] => text.clone(),
                _ => format!("{} on hold", count(held.len(), "wall")),
            };
        }
        if view.workspace.shows(StaffControl::Hold) {
            agenda.offers.extend(
                walls
                    .iter()
                    .any(|it| it.is_by_hand)
                    .then_some(Offer::Resume),
            );
            agenda.offers.push(Offer::Hold);
        }
        Some(agenda)
    }

    fn keys_width(&self, ui: &Ui) -> f32 {
        self.offers
            .iter()
            .map(|it| key::width_of(ui, it.name()) + GAP)
            .sum()
    }

    fn is_one_row(&self, ui: &Ui, width: f32) -> bool {
        self.offers.is_empty() || self.keys_width(ui) + key::width_of(ui, &self.words) <= width
    }

    pub(super) fn height(&self, ui: &Ui, width: f32) -> f32 {
        match (self.offers.is_empty(), self.is_one_row(ui, width)) {
            (true, _) => LINE,
            (false, true) => TARGET,
            (false, false) => LINE + 6.0 + TARGET,
        }
    }

    /// `rect` has the [`Self::height`] for its width.
    pub(super) fn show(&self, ui: &Ui, view: View, rect: Rect, sheet: &mut Option<HoldSheet>) {
        let palette = Palette::of(ui);
        let is_one_row = self.is_one_row(ui, rect.width());
        let keys_width = self.keys_width(ui);
        let (line, mut row) = if is_one_row {
            let left = rect.right() - keys_width;
            (rect.with_max_x(left), rect.with_min_x(left + GAP))
        } else {
            (
                rect.with_max_y(rect.top() + LINE),
                rect.with_min_y(rect.bottom() - TARGET),
            )
        };
        super::announce(ui, "next", line, &self.words);
        let ink = match self.severity {
            Severity::Info => palette.text,
            other => palette.status(other),
        };
        let text = Text::new(format!("{}  {}", self.icon, self.words), ink).font(theme::bold(14.0));
        text.paint(ui.painter(), line, Align2::LEFT_CENTER);
        let spare = (row.width() + GAP - keys_width) / self.offers.len().max(1) as f32;
        for offer in &self.offers {
            let name = offer.name();
            let rect = key::cut_left(&mut row, key::width_of(ui, name) + spare);
            let key = Key::new(name, palette.control);
            match offer {
                Offer::TakeCharge => key.filled(true).offer(ui, view, rect, name, Charge::Take),
                Offer::Resume => key.offer(
                    ui,
                    view,
                    rect,
                    name,
                    Operate::Resume {
                        walls: self.walls.clone(),
                        agreed: false,
                    },
                ),
                Offer::Hold if key.button(ui, rect, name) => {
                    *sheet = Some(HoldSheet::new(view, self.walls.clone(), self.next));
                }
                Offer::Hold => {}
            }
        }
    }
}
