//! The settings by which a panel is made as bright and as white as its neighbours.

use std::sync::Arc;

use super::Setting;

/// Each of these is a number that can be read and written.
#[derive(Debug, Default)]
pub(crate) struct Trims {
    /// Changes how much light there is, and not its colour.
    pub(crate) light: Option<Arc<Setting>>,
    /// One for each input, or a single one for them all.
    pub(crate) white: Vec<WhiteTrim>,
}

#[derive(Clone, Debug)]
pub(crate) struct WhiteTrim {
    /// The input that it acts on, by name. `None` is every input.
    pub(crate) input: Option<Arc<str>>,
    /// Red, green and blue. They set the colour of white.
    pub(crate) gains: [Arc<Setting>; 3],
    /// Red, green and blue. They set the colour of dark grey.
    pub(crate) offsets: Option<[Arc<Setting>; 3]>,
}

impl Trims {
    pub(crate) fn is_empty(&self) -> bool {
        self.light.is_none() && self.white.is_empty()
    }

    /// The inputs that have trims of their own. If there are any, a match must be told which is in use.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Arc<str>> {
        self.white.iter().filter_map(|trim| trim.input.as_ref())
    }

    /// The trim that acts while `input` is showing.
    pub(crate) fn white_of(&self, input: Option<&str>) -> Option<&WhiteTrim> {
        let acts = |trim: &&WhiteTrim| trim.input.is_none() || trim.input.as_deref() == input;
        self.white.iter().find(acts)
    }
}
