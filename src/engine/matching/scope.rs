//! Which displays a match trims, with which settings, and which it only measures.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::MatchError;
use crate::matching::neighbours;
use crate::model::{Model, Role, Setting, WhiteTrim};
use crate::project::{DisplayKey, Project, WallRef};

/// One display's trims, for the input in use. It has at least one kind.
#[derive(Clone, Debug)]
pub(crate) struct Trimmed {
    pub(crate) light: Option<Arc<Setting>>,
    pub(crate) white: Option<WhiteTrim>,
}

impl Trimmed {
    fn of(model: &Model, input: Option<&str>) -> Result<Self, MatchError> {
        let trims = &model.trims;
        let inputs: Vec<String> = trims.inputs().map(ToString::to_string).collect();
        let mut white = trims.white_of(None);
        if !inputs.is_empty()
            && let Some(setting) = model.role(Role::Input)
        {
            let model = model.name.clone();
            let Some(typed) = input else {
                return Err(MatchError::NoInput { model, inputs });
            };
            let input = setting.parse(typed)?.to_string();
            white = trims.white_of(Some(&input));
            if white.is_none() {
                return Err(MatchError::UntrimmedInput {
                    model,
                    input,
                    inputs,
                });
            }
        }
        Ok(Self {
            light: trims.light.clone(),
            white: white.cloned(),
        })
    }

    /// The light trim and the gains, which are all that a meter's match turns.
    pub(crate) fn for_white(&self) -> impl Iterator<Item = &Arc<Setting>> {
        let gains = self.white.iter().flat_map(|white| &white.gains);
        self.light.iter().chain(gains)
    }

    /// Those and the offsets.
    pub(crate) fn all(&self) -> impl Iterator<Item = &Arc<Setting>> {
        let offsets = self.white.iter().flat_map(|it| it.offsets.iter().flatten());
        self.for_white().chain(offsets)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Scope {
    /// Empty if the displays are only measured.
    pub(crate) trimmed: BTreeMap<DisplayKey, Trimmed>,
    /// Measured and not changed. If there are any, the others are matched to them.
    pub(crate) references: Vec<DisplayKey>,
    /// Asked for, but their model has no trim.
    pub(crate) left_out: Vec<DisplayKey>,
}

impl Scope {
    /// The inputs to choose from, by name and label. If there are any, one must be chosen.
    pub(crate) fn inputs(project: &Project, displays: &[DisplayKey]) -> Vec<(Arc<str>, String)> {
        let mut inputs = Vec::new();
        let links = project.links.iter();
        for link in links.filter(|link| displays.iter().any(|key| key.link == link.key)) {
            let model = &link.config.model;
            for choice in model.role(Role::Input).iter().flat_map(|it| it.choices()) {
                let is_new = inputs.iter().all(|(name, _)| *name != choice.name);
                if is_new && model.trims.inputs().any(|name| *name == choice.name) {
                    inputs.push((choice.name.clone(), choice.label.clone()));
                }
            }
        }
        inputs
    }

    /// These displays, to each other. `input` is as a person types it.
    pub(crate) fn together(
        project: &Project,
        displays: &[DisplayKey],
        input: Option<&str>,
    ) -> Result<Self, MatchError> {
        let mut trimmed = BTreeMap::new();
        let mut left_out = Vec::new();
        for &key in displays {
            let Some(link) = project.link(key.link) else {
                continue;
            };
            if link.config.model.trims.is_empty() {
                left_out.push(key);
            } else {
                trimmed.insert(key, Trimmed::of(&link.config.model, input)?);
            }
        }
        if trimmed.is_empty() {
            return Err(
                match left_out.first().and_then(|key| project.link(key.link)) {
                    Some(link) => MatchError::NoTrims(link.config.model.name.clone()),
                    None => MatchError::NoDisplays,
                },
            );
        }
        Ok(Self {
            trimmed,
            references: Vec::new(),
            left_out,
        })
    }

    /// One display, such as a new panel, to those around it.
    pub(crate) fn to_neighbours(
        project: &Project,
        display: DisplayKey,
        input: Option<&str>,
    ) -> Result<Self, MatchError> {
        let mut scope = Self::together(project, &[display], input)?;
        scope.references = neighbours(project, display);
        if scope.references.is_empty() {
            return Err(MatchError::NoNeighbours(project.describe(display)));
        }
        Ok(scope)
    }

    /// These displays are read once each, and nothing is trimmed or stored.
    pub(crate) fn measure_only(displays: &[DisplayKey]) -> Result<Self, MatchError> {
        if displays.is_empty() {
            return Err(MatchError::NoDisplays);
        }
        Ok(Self {
            trimmed: BTreeMap::new(),
            references: displays.to_vec(),
            left_out: Vec::new(),
        })
    }

    pub(crate) fn is_measure_only(&self) -> bool {
        self.trimmed.is_empty()
    }

    /// The displays of the wall that a match to references does not visit, on the links that it uses.
    pub(super) fn bystanders(&self, project: &Project) -> Vec<DisplayKey> {
        let visited = self.displays();
        let wall = self.references.first().filter(|_| !self.is_measure_only());
        let wall = wall.and_then(|key| project.wall_of(*key));
        let placed = wall.into_iter().flat_map(WallRef::in_service);
        let placed = placed.filter(|(_, display)| display.cell.is_some());
        placed
            .map(|(key, _)| key)
            .filter(|key| !visited.contains(key) && visited.iter().any(|it| it.link == key.link))
            .collect()
    }

    /// Every display that is measured.
    pub(crate) fn displays(&self) -> Vec<DisplayKey> {
        let all = self.trimmed.keys().chain(&self.references);
        all.copied().collect()
    }

    /// The input whose trims are turned, by name.
    pub(crate) fn input(&self) -> Option<&str> {
        let mut trimmed = self.trimmed.values();
        trimmed.find_map(|it| it.white.as_ref()?.input.as_deref())
    }
}
