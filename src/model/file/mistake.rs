//! What can be wrong with a part of a model file. The caller knows the field, and so the line.

use crate::model::{Role, Value};

#[derive(Debug, thiserror::Error)]
pub(super) enum Mistake {
    #[error("\"{0}\" is not a name. Use small letters, digits and hyphens.")]
    Name(String),
    #[error("\"{0}\" is not a byte. Write two hex digits, as in 3B.")]
    Byte(String),
    #[error("\"{text}\" must be {count} capital letters, digits or signs.")]
    Letters { text: String, count: usize },
    #[error("The command \"{0}\" must be 3 capital letters or digits.")]
    Command(String),
    #[error("The fourth letter of \"{text}\" must be {mode}.")]
    Mode { text: String, mode: char },
    #[error("A choice needs at least one value.")]
    NoChoices,
    #[error("The name or the code of \"{0}\" is there twice. Change one.")]
    ChoiceTwice(String),
    #[error("A number needs min below max, a step of 0.1-1000, and 3 or 4 digits.")]
    Range,
    #[error("min, max and step take at most one decimal.")]
    Decimals,
    #[error("\"{}\" must take {wanted}, or have another name.", .role.name())]
    UnfitForRole { role: Role, wanted: &'static str },
    #[error("A wall needs a batch, and a largest of 1 or more. Without them, leave it out.")]
    EmptyWall,
    #[error("A batch cannot hold \"{0}\". It takes {names}.", names = Role::WALL_BATCH.map(Role::name).join(", "))]
    NotOfTheWall(String),
    #[error("The batch needs a setting \"{name}\" that can be written from {least} to {most}.")]
    BatchNeeds {
        name: String,
        least: Value,
        most: Value,
    },
    #[error("The gap preset \"{0}\" is outside the range of the gaps.")]
    GapPreset(String),
    #[error("There is no key \"{0}\".")]
    NoKey(String),
    #[error("To blink, \"{0}\" must be a number that can be read and written.")]
    CannotBlink(String),
    #[error("To trim with, \"{0}\" must be a number that can be read and written.")]
    CannotTrim(String),
    #[error("\"{0}\" is no setting of the picture, so a match cannot trim with it.")]
    NotOfThePicture(String),
    #[error("Name three settings, for red, green and blue.")]
    ColourTwice,
    #[error("There is no input \"{0}\".")]
    NoInput(String),
    #[error("An input has two white trims. Give each trim its own input, or give one trim alone.")]
    TrimTwice,
    #[error("The light trim cannot be a gain as well. Leave light_trim out.")]
    LightIsAGain,
}
