//! What the names in scripts stand for.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec2;

use super::Eye;
use crate::world::Cell;

/// Kinds by their number in the kind registry. A number after the last kind's stands for a [`ChangingTag`].
pub(crate) type Kinds = Arc<[u16]>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Meaning {
    Mouse,
    /// A marker, or the middle of a zone.
    Point(Vec2),
    /// Whichever of these markers is nearest.
    Points(Arc<[Vec2]>),
    /// The agent that has this name, if one has.
    Named(Arc<str>),
    Kinds(Kinds),
}

impl Meaning {
    pub fn of_points(points: &Arc<[Vec2]>) -> Self {
        if let [only] = **points { Self::Point(only) } else { Self::Points(points.clone()) }
    }
}

/// Those agents of one kind that have a tag which they may gain or lose. They have a grid as a kind does, so whatever
/// looks for kinds finds them too.
#[derive(Debug)]
pub(crate) struct ChangingTag {
    pub name: Arc<str>,
    /// The kind and its variants.
    pub family: Kinds,
    /// Those of these whose agents have it until a script says otherwise.
    pub born_with: Kinds,
}

#[derive(Debug, Default)]
pub(crate) struct Names {
    /// Places and named agents.
    pub things: BTreeMap<Arc<str>, Meaning>,
    /// Kinds and tags.
    pub groups: BTreeMap<Arc<str>, Kinds>,
    /// The name of each kind, by its number.
    pub kinds: Vec<Arc<str>>,
    pub changing_tags: Vec<ChangingTag>,
    /// For each kind and each of those, a text that no other has.
    pub keys: Vec<Arc<str>>,
    pub everyone: Kinds,
    /// For each kind that is no variant, whether its name stands for it and for no other.
    pub is_alone: Vec<bool>,
}

impl Names {
    /// As a target. An unknown name may yet be given to an agent.
    pub fn target(&self, name: &str) -> Meaning {
        self.things.get(name).cloned().unwrap_or_else(|| self.company(name))
    }

    /// As agents to look for.
    pub fn company(&self, name: &str) -> Meaning {
        let kinds = self
            .groups
            .get(name)
            .or_else(|| self.groups.get(&*name.to_lowercase()).filter(|_| !self.things.contains_key(name)));
        kinds.map_or_else(|| Meaning::Named(name.into()), |kinds| Meaning::Kinds(kinds.clone()))
    }

    pub fn knows(&self, name: &str) -> bool {
        self.things.contains_key(name) || matches!(self.company(name), Meaning::Kinds(_))
    }

    /// In this very case.
    pub fn knows_exactly(&self, name: &str) -> bool {
        self.things.contains_key(name) || self.groups.contains_key(name)
    }

    pub fn changing_tag(&self, number: u16) -> Option<&ChangingTag> {
        self.changing_tags.get((number as usize).checked_sub(self.kinds.len())?)
    }

    /// The one of these that some agents of a kind are in.
    pub fn holding(&self, kinds: &[u16], kind: u16) -> Option<u16> {
        kinds
            .iter()
            .copied()
            .find(|&it| it == kind || self.changing_tag(it).is_some_and(|tag| tag.family.contains(&kind)))
    }

    /// Whether a newborn of a kind is among these.
    pub fn is_born_among(&self, kinds: &[u16], kind: u16) -> bool {
        kinds.iter().any(|&it| it == kind || self.changing_tag(it).is_some_and(|tag| tag.born_with.contains(&kind)))
    }

    pub fn all(&self) -> impl Iterator<Item = &Arc<str>> {
        self.things.keys().chain(self.groups.keys())
    }
}

/// Where a target is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    /// From the agent, the short way.
    pub offset: Vec2,
    pub position: Vec2,
    pub velocity: Vec2,
    /// The agent that it is, unless it is a place or only remembered.
    pub agent: Option<usize>,
}

impl Eye<'_> {
    pub fn spot_at(&self, position: Vec2) -> Spot {
        let offset = self.view.terrain.bounds.offset(self.position, position);
        Spot { offset, position, velocity: Vec2::ZERO, agent: None }
    }

    pub fn spot_of(&self, agent: usize) -> Spot {
        let agents = &self.view.world.agents;
        Spot { velocity: agents.velocity[agent], agent: Some(agent), ..self.spot_at(agents.position[agent]) }
    }

    /// Places and named agents are known without seeing; a kind is the nearest perceived, else the last recalled.
    pub fn locate(&self, meaning: &Meaning, recall: Option<Cell>) -> Option<Spot> {
        match meaning {
            Meaning::Mouse => self.view.world.mouse.map(|at| self.spot_at(at)),
            Meaning::Point(at) => Some(self.spot_at(*at)),
            Meaning::Points(points) => {
                points.iter().map(|at| self.spot_at(*at)).min_by_key(|spot| spot.offset.length_squared().to_bits())
            }
            Meaning::Named(name) => self.view.world.find_named(name).map(|agent| self.spot_of(agent)),
            Meaning::Kinds(kinds) => match recall.filter(|_| self.body.recall > 0.0) {
                Some(cells) => self.recalled(kinds, cells),
                None => self.nearest(kinds, f32::INFINITY).map(|seen| self.spot_of(seen.agent)),
            },
        }
    }
}
