//! Names for many displays at once, from a pattern such as `Lobby {n}`.

use super::{DisplayKey, Project};
use crate::text::count;
use crate::wall::{Cell, Size};

/// The order in which `{n}` counts the displays. Those in the tray come last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Counting {
    Rows,
    Columns,
    Ids,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Place,
    Row,
    Column,
    Letter,
    Number,
    Id,
}

impl Field {
    pub(crate) const ALL: [Self; 6] = [
        Self::Place,
        Self::Row,
        Self::Column,
        Self::Letter,
        Self::Number,
        Self::Id,
    ];

    /// As it is written in a pattern.
    pub(crate) fn code(self) -> &'static str {
        match self {
            Self::Place => "{place}",
            Self::Row => "{row}",
            Self::Column => "{column}",
            Self::Letter => "{letter}",
            Self::Number => "{n}",
            Self::Id => "{id}",
        }
    }

    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::Place => "Where it hangs, as in Top left",
            Self::Row => "Its row, from the top",
            Self::Column => "Its column, from the left",
            Self::Letter => "Its column as a letter",
            Self::Number => "A running number",
            Self::Id => "Its ID",
        }
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum NamingError {
    #[error("\"{0}\" is no field. Use one of those on the buttons, with both its braces.")]
    NoField(String),
    #[error("Start at a whole number, as in 1, or 01 for two digits.")]
    BadStart,
    #[error("{} not on the wall. Place every display first, or name them in sequence.", are(*.0))]
    NotPlaced(usize),
}

fn are(displays: usize) -> String {
    let verb = if displays == 1 { "is" } else { "are" };
    format!("{} {verb}", count(displays, "display"))
}

enum Part<'a> {
    Text(&'a str),
    Field(Field),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Naming {
    pub(crate) pattern: String,
    pub(crate) counting: Counting,
    /// The first number, as typed: its zeros in front set the width.
    pub(crate) start: String,
}

fn letters(column: u8) -> String {
    let letter = |at: u8| char::from(b'A' + at % 26);
    let first = ((column - 1) / 26).checked_sub(1).map(letter);
    first.into_iter().chain([letter(column - 1)]).collect()
}

/// Words reach as far as three by three.
fn place(cell: Cell, wall: Size) -> String {
    if wall.longest() > 3 {
        return format!("Row {}, column {}", cell.row.0, cell.column.0);
    }
    let word = |at: u8, of: u8, [first, middle, last]: [&'static str; 3]| match at {
        1 => first,
        2 if of == 3 => middle,
        _ => last,
    };
    let row = word(cell.row.0, wall.rows, ["Top", "Middle", "Bottom"]);
    let column = word(cell.column.0, wall.columns, ["Left", "Centre", "Right"]);
    match (wall.columns, wall.rows) {
        (1, 1) => "Centre".into(),
        (1, _) => row.into(),
        (_, 1) => column.into(),
        _ => format!("{row} {}", column.to_lowercase()),
    }
}

impl Naming {
    pub(crate) const BY_PLACE: &str = "{place}";
    pub(crate) const IN_SEQUENCE: &str = "Screen {n}";

    pub(crate) fn new(pattern: &str) -> Self {
        Self {
            pattern: pattern.into(),
            counting: Counting::Rows,
            start: "1".into(),
        }
    }

    pub(crate) fn is_numbered(&self) -> bool {
        self.pattern.contains(Field::Number.code())
    }

    fn parts(&self) -> Result<Vec<Part<'_>>, NamingError> {
        let mut parts = Vec::new();
        let mut rest = self.pattern.as_str();
        while let Some(open) = rest.find('{') {
            let end = rest[open..]
                .find('}')
                .map_or(rest.len(), |at| open + at + 1);
            let code = &rest[open..end];
            let mut fields = Field::ALL.into_iter();
            let field = fields.find(|field| field.code().eq_ignore_ascii_case(code));
            let field = field.ok_or_else(|| NamingError::NoField(code.into()))?;
            parts.extend([Part::Text(&rest[..open]), Part::Field(field)]);
            rest = &rest[end..];
        }
        parts.push(Part::Text(rest));
        Ok(parts)
    }

    /// The name of each of `keys`, in the order of counting.
    pub(crate) fn names(
        &self,
        project: &Project,
        keys: &[DisplayKey],
    ) -> Result<Vec<(DisplayKey, String)>, NamingError> {
        let parts = self.parts()?;
        let start = if self.is_numbered() {
            self.start.trim()
        } else {
            "1"
        };
        let first: u32 = start.parse().map_err(|_| NamingError::BadStart)?;
        let digits = start.len().min(10);
        let all = project.displays().map(|(key, display)| (key, display.cell));
        let mut displays: Vec<_> = all.filter(|(key, _)| keys.contains(key)).collect();
        match self.counting {
            Counting::Rows => displays.sort_by_key(|(_, cell)| (cell.is_none(), *cell)),
            Counting::Columns => displays
                .sort_by_key(|(_, cell)| (cell.is_none(), cell.map(|at| (at.column, at.row)))),
            Counting::Ids => {}
        }
        let loose = displays.iter().filter(|(_, cell)| cell.is_none()).count();
        let mut names = Vec::new();
        for (number, (key, cell)) in (u64::from(first)..).zip(displays) {
            let cell = || cell.ok_or(NamingError::NotPlaced(loose));
            let mut name = String::new();
            for part in &parts {
                let text = match part {
                    Part::Text(text) => (*text).into(),
                    Part::Field(Field::Place) => {
                        let wall = project.wall_of(key).ok_or(NamingError::NotPlaced(loose))?;
                        place(cell()?, wall.size)
                    }
                    Part::Field(Field::Row) => cell()?.row.0.to_string(),
                    Part::Field(Field::Column) => cell()?.column.0.to_string(),
                    Part::Field(Field::Letter) => letters(cell()?.column.0),
                    Part::Field(Field::Number) => format!("{number:0digits$}"),
                    Part::Field(Field::Id) => key.id.to_string(),
                };
                name.push_str(&text);
            }
            names.push((key, name.trim().into()));
        }
        Ok(names)
    }
}
