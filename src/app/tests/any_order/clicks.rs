//! What the random user does next.

use fastrand::Rng;

use super::User;
use crate::app::activity::matching::{Axis, Eye, Match, Matching, Metering, Reference};
use crate::app::activity::{Align, Assign, Ending, Map, Start};
use crate::app::tests::harness::{WALLS, endpoint, id};
use crate::app::{
    Adjustment, Command as C, Control, Direct, Edit, Interaction, LinkMessage, Message, Operate,
    Overlay, Pick, Remote, Select, WallEdit,
};
use crate::project::DisplayKey;
use crate::site::Order;
use crate::wall::{Area, Cell, Column, Fill, Gap, Row, Size};

#[rustfmt::skip]
const COMMANDS: [C; 30] = [
    C::KeepBalance,
    C::OutOfService, C::InService, C::Overview,
    C::Match, C::MatchOne,
    C::AsFound, C::Check, C::ApplyNeeded,
    C::Undo, C::Undo, C::Redo, C::SelectAll, C::ConnectAll, C::ConnectAll, C::Apply,
    C::ApplyNeeded, C::Identify, C::MapBySight, C::ReadLayout, C::Align, C::Align,
    C::PowerOn, C::BackUp, C::Compare, C::Restore, C::AssignIds, C::Quit, C::About, C::Join,
];

fn random_match(random: &mut Rng, key: DisplayKey) -> Message {
    let step = match random.u8(..24) {
        0..4 => Match::ByEye,
        4 => Match::ByMeter,
        5 => Match::StartOver,
        6 | 7 => Match::Before(random.bool()),
        8 => Match::Eye(Eye::Step(1)),
        9 => Match::Eye(Eye::Level(if random.bool() { 25 } else { 100 })),
        10 => Match::Eye(Eye::Refer(Reference::Display(key))),
        11 => Match::Eye(Eye::ResetAll),
        12..17 => Match::Eye(Eye::Nudge(Axis::Light, random.i16(-5..3))),
        17 | 18 => Match::Meter(Metering::Placed),
        19 | 20 => Match::Meter(Metering::Enter(random.u32(380..420).to_string())),
        21 => Match::Meter(Metering::Accept),
        _ => return Ending::Keep.into(),
    };
    step.into()
}

impl User {
    fn random_edit(&mut self, key: DisplayKey, cell: Cell) -> Edit {
        let mut config = self.project().link(key.link).unwrap().config.clone();
        let random = &mut self.random;
        match random.u8(..14) {
            0 | 1 => Edit::Place(key, Some(cell)),
            2 => Edit::Unplace(vec![key]),
            3 => Edit::Fill(Fill::default()),
            4 => Edit::Resize(Size {
                columns: random.u8(2..5),
                rows: random.u8(1..4),
            }),
            5 => Edit::WallGap(Gap {
                x: random.u8(..4),
                y: random.u8(..4),
            }),
            6 => Edit::Split(Area::of(cell)),
            7 => Edit::DuplicateLayout("Copy".into()),
            11 => Edit::Blank(vec![cell], random.bool()),
            8 => Edit::DeleteLayout,
            9 => Edit::AddDisplays(key.link, vec![id(random.u8(1..5))]),
            10 if key.id.get() > 1 => Edit::RemoveDisplays(vec![key]),
            _ => {
                config.endpoint = endpoint(random.usize(..WALLS));
                Edit::SetLink(key.link, config)
            }
        }
    }

    fn random_wall_message(&mut self, key: DisplayKey) -> Message {
        let walls: Vec<_> = self.project().walls.iter().map(|wall| wall.key).collect();
        let random = &mut self.random;
        let wall = random.choice(walls).unwrap();
        let scene = random.choice(["Day", "Dusk"]).unwrap().to_owned();
        match random.u8(..16) {
            0 => WallEdit::Duplicate(wall).into(),
            1 => WallEdit::Delete(wall).into(),
            2 => WallEdit::Move(wall, random.usize(..3)).into(),
            3 => WallEdit::Take(wall, vec![key]).into(),
            4 => WallEdit::PowerDelay(vec![wall], std::time::Duration::from_millis(300)).into(),
            5 | 6 => Operate::Press(Start::SharedScene(scene)).into(),
            7..10 => Start::Order(wall, Order::Recall(scene)).into(),
            _ => Message::ShowWall(Some(wall)),
        }
    }

    pub(super) fn random_message(&mut self) -> Message {
        let keys: Vec<DisplayKey> = self.project().displays().map(|(key, _)| key).collect();
        let key = self.random.choice(keys).unwrap();
        if self.has_several_walls && self.random.u8(..5) == 0 {
            return self.random_wall_message(key);
        }
        let random = &mut self.random;
        if self.harness.app.activity::<Matching>().is_some() && random.u8(..4) > 0 {
            return random_match(random, key);
        }
        let cell = Cell::new(Column(random.u8(1..5)), Row(random.u8(1..4)));
        match random.u8(..44) {
            0..10 => random.choice(COMMANDS).unwrap().into(),
            10..15 => self.random_edit(key, cell).into(),
            15..19 => Align {
                x: random.i8(-1..2),
                y: random.i8(-1..2),
            }
            .into(),
            19 | 20 => random
                .choice([Map::Click(cell), Map::Click(cell), Map::Move(key, cell)])
                .unwrap()
                .into(),
            21 => random
                .choice([Map::Back, Map::Skip, Map::Repeat, Map::FillRest])
                .unwrap()
                .into(),
            22 => Ending::Keep.into(),
            23..26 => Ending::GiveUp.into(),
            26 | 27 => Select::Display(key, Pick::Only).into(),
            28 => Select::Cell(cell, Pick::Extend).into(),
            29 if random.bool() => Message::Control(Control::Shift {
                setting: "brightness".into(),
                by: random.i8(-9..9).into(),
                interaction: random
                    .choice([
                        Interaction::Dragging,
                        Interaction::Released,
                        Interaction::Stepping,
                    ])
                    .unwrap(),
            }),
            29 | 30 => Message::Control(Control::Set {
                setting: random
                    .choice(["dimming", "x-gap", "shutdown-temperature"])
                    .unwrap()
                    .into(),
                text: random.choice(["40", "70", "nonsense"]).unwrap().into(),
                interaction: Interaction::Click,
            }),
            31 => Remote::Key {
                name: "exit".into(),
                to_all: random.bool(),
            }
            .into(),
            32 => {
                let scans = [Start::scan(key.link), Start::detect(key.link)];
                let reads = [Start::Survey, Start::Adopt, Start::LookAgain];
                let starts: Vec<Start> = scans.into_iter().chain(reads).collect();
                random.choice(starts).unwrap().into()
            }
            33 if random.bool() => {
                let wall = random.usize(..WALLS);
                LinkMessage::SwapPorts(self.harness.form(key.link, wall)).into()
            }
            33 => LinkMessage::Disconnect(key.link).into(),
            34 => Message::UseLayout(random.usize(..3)),
            35 => Message::Overlay(random.choice([Overlay::Layout, Overlay::Health]).unwrap()),
            36 => Message::InSight(Vec::new()),
            37 => random
                .choice([Assign::Look, Assign::Next, Assign::MoveEntry])
                .unwrap()
                .into(),
            40 | 41 => {
                let name = random.choice(["Day", "Dusk", "Full"]).unwrap();
                Operate::Press(self.harness.recall(name)).into()
            }
            42 => Direct::new(
                Adjustment::Level(random.u8(..=100)),
                true,
                Interaction::Click,
            )
            .into(),
            43 => random
                .choice([C::Design.into(), C::Operate.into(), Operate::InSight.into()])
                .unwrap(),
            _ => Message::Dialog(None),
        }
    }
}
