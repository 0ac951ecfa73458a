//! What a scene's button has besides its name: an icon and a key.

use std::fmt;
use std::str::FromStr;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BadButton {
    #[error("There is no icon \"{0:.40}\". Use one of: {all}.", all = SceneIcon::ALL.map(SceneIcon::name).join(", "))]
    Icon(String),
    #[error("\"{0:.40}\" is no key for a scene. Use one letter, A-Z, or one digit.")]
    Key(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SceneIcon {
    Screen,
    Power,
    Sunrise,
    Sun,
    Sunset,
    Moon,
    Presentation,
    Film,
    Camera,
    Laptop,
    Music,
    People,
    Coffee,
    Star,
    Grid,
    Tools,
}

impl SceneIcon {
    pub(crate) const ALL: [Self; 16] = [
        Self::Screen,
        Self::Power,
        Self::Sunrise,
        Self::Sun,
        Self::Sunset,
        Self::Moon,
        Self::Presentation,
        Self::Film,
        Self::Camera,
        Self::Laptop,
        Self::Music,
        Self::People,
        Self::Coffee,
        Self::Star,
        Self::Grid,
        Self::Tools,
    ];

    /// The one that a scene of this name suggests.
    pub(super) fn for_name(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        name.split_whitespace().find_map(|word| match word {
            "morning" | "open" | "opening" => Some(Self::Sunrise),
            "day" | "daytime" | "noon" | "afternoon" => Some(Self::Sun),
            "evening" | "dusk" => Some(Self::Sunset),
            "night" => Some(Self::Moon),
            "talk" | "lecture" | "meeting" => Some(Self::Presentation),
            "cinema" | "movie" | "video" => Some(Self::Film),
            "service" | "cleaning" | "maintenance" => Some(Self::Tools),
            word => word.parse().ok(),
        })
    }

    /// As the file has it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Screen => "screen",
            Self::Power => "power",
            Self::Sunrise => "sunrise",
            Self::Sun => "sun",
            Self::Sunset => "sunset",
            Self::Moon => "moon",
            Self::Presentation => "presentation",
            Self::Film => "film",
            Self::Camera => "camera",
            Self::Laptop => "laptop",
            Self::Music => "music",
            Self::People => "people",
            Self::Coffee => "coffee",
            Self::Star => "star",
            Self::Grid => "grid",
            Self::Tools => "tools",
        }
    }
}

impl FromStr for SceneIcon {
    type Err = BadButton;

    fn from_str(typed: &str) -> Result<Self, BadButton> {
        let is_meant = |icon: &Self| icon.name().eq_ignore_ascii_case(typed.trim());
        let found = Self::ALL.into_iter().find(is_meant);
        found.ok_or_else(|| BadButton::Icon(typed.into()))
    }
}

/// A capital letter or a digit, which every keyboard has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SceneKey(char);

impl SceneKey {
    /// In the order that new scenes get them. The letters that are left out are the remote's.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        "1234567890ABCEFGHJKOQRTVWYZ".chars().map(Self)
    }
}

impl FromStr for SceneKey {
    type Err = BadButton;

    fn from_str(typed: &str) -> Result<Self, BadButton> {
        match typed.trim().parse::<char>() {
            Ok(key) if key.is_ascii_alphanumeric() => Ok(Self(key.to_ascii_uppercase())),
            _ => Err(BadButton::Key(typed.into())),
        }
    }
}

impl fmt::Display for SceneKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
