//! What the program must know of a setting or a key, whatever the model.
//!
//! A model file gives a role by using its standard name. That is looked up once, as the file loads.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Role {
    Power,
    Input,
    Signal,
    Temperature,
    ShutdownTemperature,
    Clock,
    OnTimer,
    OffTimer,
    Wall,
    XMax,
    YMax,
    XPosition,
    YPosition,
    Sequence,
    XGap,
    YGap,
    Dimming,
    AutoDimming,
    Brightness,
    Contrast,
    ColorTemperature,
    Lux,
    Volume,
    Mute,
}

impl Role {
    const ALL: [Self; 24] = [
        Self::Power,
        Self::Input,
        Self::Signal,
        Self::Temperature,
        Self::ShutdownTemperature,
        Self::Clock,
        Self::OnTimer,
        Self::OffTimer,
        Self::Wall,
        Self::XMax,
        Self::YMax,
        Self::XPosition,
        Self::YPosition,
        Self::Sequence,
        Self::XGap,
        Self::YGap,
        Self::Dimming,
        Self::AutoDimming,
        Self::Brightness,
        Self::Contrast,
        Self::ColorTemperature,
        Self::Lux,
        Self::Volume,
        Self::Mute,
    ];

    /// The switches that act at a time of the display's clock.
    pub(crate) const TIMERS: [Self; 2] = [Self::OnTimer, Self::OffTimer];

    /// Every setting that a place on the wall gives a value to.
    pub(crate) const WALL_BATCH: [Self; 8] = [
        Self::Wall,
        Self::XMax,
        Self::YMax,
        Self::XPosition,
        Self::YPosition,
        Self::Sequence,
        Self::XGap,
        Self::YGap,
    ];

    /// The name that a setting with this role has on every model.
    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::Power => "power",
            Self::Input => "input",
            Self::Signal => "signal",
            Self::Temperature => "temperature",
            Self::ShutdownTemperature => "shutdown-temperature",
            Self::Clock => "clock",
            Self::OnTimer => "on-timer",
            Self::OffTimer => "off-timer",
            Self::Wall => "wall",
            Self::XMax => "x-max",
            Self::YMax => "y-max",
            Self::XPosition => "x-position",
            Self::YPosition => "y-position",
            Self::Sequence => "sequence",
            Self::XGap => "x-gap",
            Self::YGap => "y-gap",
            Self::Dimming => "dimming",
            Self::AutoDimming => "auto-dimming",
            Self::Brightness => "brightness",
            Self::Contrast => "contrast",
            Self::ColorTemperature => "color-temperature",
            Self::Lux => "lux",
            Self::Volume => "volume",
            Self::Mute => "mute",
        }
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|role| role.name() == name)
    }
}
