//! The engine's verdict on the wall, as the window shows it: cached, and with a level.

use std::cell::RefCell;
use std::rc::Rc;

use super::activity::Start;
use super::notice::Until;
use super::{Desk, Level, Notice, Status, TileState};
use crate::bus::LinkState;
use crate::engine::check::{Finding, LiveLayout, Reference, Standing, Truth};
use crate::project::{DisplayKey, Project};

/// Which layout the wall is held against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Against {
    /// The live one, or else the nearest.
    BestFit,
    /// The one that the designer shows.
    OnShow,
}

pub(crate) struct WallTruth {
    pub(crate) verdict: Truth,
    /// Good only if the displays themselves show that the wall is right.
    pub(crate) level: Level,
    /// The whole wall in one line.
    pub(crate) line: String,
}

/// All that a verdict depends on, besides the project.
#[derive(PartialEq)]
struct Stamp {
    revision: u64,
    links: Vec<Option<LinkState>>,
    is_checking: bool,
}

/// The verdicts on one sheet, which every frame asks for.
#[derive(Default)]
pub(super) struct Cache(RefCell<Option<(Stamp, Verdicts)>>);

struct Verdicts {
    best_fit: Rc<WallTruth>,
    on_show: Rc<WallTruth>,
}

/// What a tile says of its display.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sign {
    pub(crate) level: Level,
    pub(crate) word: &'static str,
}

impl Sign {
    pub(crate) fn of(finding: &Finding) -> Self {
        let sign = |level, word| Self { level, word };
        let level = match finding.standing {
            Standing::Silent | Standing::LinkDown => Level::Bad,
            Standing::Off | Standing::Starting | Standing::Differs | Standing::WrongModel => {
                Level::Warning
            }
            Standing::Matches | Standing::AsApplied => Level::Good,
            Standing::CannotTell
            | Standing::NothingToMatch
            | Standing::Unchecked
            | Standing::NotConnected => Level::Info,
        };
        if finding.near_shutdown.is_some() {
            sign(Level::Bad, "near shutdown")
        } else if finding.is_in_mixed_picture && level <= Level::Good {
            // Not amber, so that the odd ones stand out.
            sign(Level::Info, "mixed picture")
        } else {
            sign(level, finding.word())
        }
    }
}

impl WallTruth {
    fn new(project: &Project, verdict: Truth, is_checking: bool) -> Self {
        let findings = || verdict.displays.values();
        let counted = |standing| findings().filter(|it| it.standing == standing).count();
        let all = verdict.displays.len();
        let worst = findings().map(|it| Sign::of(it).level).max();
        let is_partly_connected = (1..all).contains(&counted(Standing::NotConnected));
        let is_told = verdict.live_layout().is_some() && counted(Standing::Unchecked) == 0;
        let is_just_off = counted(Standing::Off) == all && !verdict.can_mend();
        let level = match worst.unwrap_or(Level::Info) {
            Level::Warning if is_just_off => Level::Info,
            Level::Info | Level::Good if is_partly_connected => Level::Warning,
            Level::Good if !is_told => Level::Info,
            level => level,
        };
        let unchecked = counted(Standing::Unchecked);
        let line = if is_checking && unchecked > 0 && level < Level::Warning {
            format!(
                "Checking the wall: {} of {all} displays done.",
                all - unchecked
            )
        } else {
            verdict.describe(project)
        };
        Self {
            verdict,
            level,
            line,
        }
    }
}

impl Status<'_> {
    /// The wall against the layout that is live, or else against the nearest.
    pub(crate) fn truth(self) -> Rc<WallTruth> {
        self.truth_against(Against::BestFit)
    }

    pub(crate) fn truth_against(self, against: Against) -> Rc<WallTruth> {
        let project = &self.sheet.project;
        let links = project.links.iter();
        let stamp = Stamp {
            revision: self.engine.live.revision(),
            links: links
                .map(|it| self.engine.link_state(it.key).cloned())
                .collect(),
            is_checking: self.engine.is_checking(),
        };
        let mut cache = self.sheet.truth.0.borrow_mut();
        cache.take_if(|(before, _)| *before != stamp);
        let (_, verdicts) = cache.get_or_insert_with(|| (stamp, self.verdicts()));
        match against {
            Against::BestFit => verdicts.best_fit.clone(),
            Against::OnShow => verdicts.on_show.clone(),
        }
    }

    fn verdicts(self) -> Verdicts {
        let project = &self.sheet.project;
        let dress = |verdict| Rc::new(WallTruth::new(project, verdict, self.engine.is_checking()));
        let best_fit = dress(Truth::of(project, self.engine, None));
        let on_show = if best_fit.verdict.layout == project.current {
            best_fit.clone()
        } else {
            dress(
                best_fit
                    .verdict
                    .against(project, self.engine, project.current),
            )
        };
        // On a scrambled wall the nearest layout is a matter of chance, and no help.
        let findings = best_fit.verdict.displays.values();
        let differing = findings.filter(|it| it.standing == Standing::Differs);
        let is_scrambled = matches!(best_fit.verdict.live, LiveLayout::Nearest(_))
            && differing.count() * 2 > best_fit.verdict.displays.len();
        let best_fit = if is_scrambled {
            on_show.clone()
        } else {
            best_fit
        };
        Verdicts { best_fit, on_show }
    }

    /// The layout that the wall shows, or comes nearest to, if the designer shows another.
    pub(crate) fn layout_to_show(self) -> Option<usize> {
        let verdict = &self.truth().verdict;
        let is_other = verdict.layout != self.sheet.project.current;
        (is_other && verdict.live != LiveLayout::Untold).then_some(verdict.layout)
    }

    /// How the display stands to the layout on show. `finding` is against that layout.
    pub(crate) fn sign(self, finding: &Finding, key: DisplayKey) -> Sign {
        let sign = |level, word| Sign { level, word };
        let own = Sign::of(finding);
        let state = self.tile_state(key);
        let is_unsure = matches!(finding.standing, Standing::CannotTell | Standing::Unchecked);
        match state {
            TileState::Sending => sign(Level::Info, state.word()),
            // What became of the last Apply counts where no read has had a later word.
            TileState::Failed(_) if is_unsure || finding.standing == Standing::AsApplied => {
                sign(Level::Bad, state.word())
            }
            TileState::Missed if is_unsure => sign(Level::Warning, state.word()),
            TileState::Doubted if is_unsure && own.level == Level::Info => {
                sign(Level::Info, state.word())
            }
            _ => own,
        }
    }
}

/// Takes the green out of `notice` if a picture's displays differ in power or input.
pub(super) fn unless_mixed(desk: &Desk, notice: Notice, against: Against) -> Notice {
    let truth = desk.status().truth_against(against);
    let verdict = &truth.verdict;
    if verdict.mixed.is_empty() {
        return notice;
    }
    let mut differences = verdict.displays.values().flat_map(|it| &it.differences);
    let is_all_odd = differences.all(|it| it.reference == Reference::Picture);
    let (what, label) = match verdict.describe_mixed(desk.project()) {
        Some(odd) if is_all_odd => (odd, "Switch to match"),
        _ => (truth.line.clone(), "Mend"),
    };
    let text = format!("{} {what}", notice.text);
    let warning = Notice::new(Level::Warning, text).until(Until::Unmixed(against));
    if verdict.can_mend() {
        warning.offering(label, Start::Mend(against))
    } else {
        warning
    }
}

pub(super) fn check_now(desk: &mut Desk) {
    desk.watch.check_now();
    desk.notify(Notice::new(Level::Info, "Checking the wall.").until(Until::Checked));
}
