//! What each agent can perceive: sight, occlusion, recall, and the names that scripts ask by.

mod awareness;
mod crowd;
mod gaze;
mod names;
mod nearby;
mod recall;
mod scan;
mod sight;

use std::sync::{Arc, OnceLock};

use glam::Vec2;

use crate::navigation::Navigator;
use crate::space::{Bounds, Fences, Grid, Terrain};
use crate::world::{Agents, World};
pub(crate) use crowd::{Radii, Sums};
pub(crate) use gaze::GazeCells;
pub(crate) use names::{ChangingTag, Kinds, Meaning, Names, Spot};
pub(crate) use nearby::Nearby;
pub(crate) use recall::{RECALL_CELLS, note_named_sightings};
pub(crate) use sight::Seen;

/// Where everyone was when the tick began: one grid for each kind, so that looking for a rare kind costs little.
pub(crate) struct Index {
    /// After the kinds' come those of the changing tags.
    pub grids: Vec<Grid>,
    kinds: usize,
    /// Each kind's agents, in id order.
    pub members: Vec<Vec<u32>>,
    /// Those whom the player or a game steers. Only `when_far` needs it.
    pub players: Grid,
    /// For each agent. Only formations need it.
    pub ranks: Vec<Rank>,
    /// For each agent, up to the last that is in the crowd.
    pub crowd: Vec<Option<Presence>>,
    pub fences: Fences,
    pub simd: fearless_simd::Level,
    pub navigator: Arc<Navigator>,
    /// For each kind; or empty, if none has any.
    pub senses: Arc<[KindSenses]>,
    counts: Vec<u32>,
    in_order: Vec<u32>,
    /// For each kind, worked out when first asked for.
    hearing: Vec<OnceLock<f32>>,
    extremes: Vec<OnceLock<Extremes>>,
}

/// An agent's place among those of its kind and state, whatever their personalities.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rank {
    pub nth: u32,
    pub count: u32,
    /// The kind and the state that those have.
    pub among: Option<(u16, u32)>,
}

/// A member of the crowd, as its neighbours' local avoidance sees it.
#[derive(Clone)]
pub(crate) struct Presence {
    /// Whether it does its share of the avoiding. One that stands, or that a game moves, does not.
    pub dodges: bool,
    pub priority: f32,
    /// The id of the agent that it is going to, or zero.
    pub target: u32,
    pub gate: Option<Vec2>,
    /// Whom it keeps clear of, unless that is everyone.
    pub avoid: Option<Kinds>,
}

impl Presence {
    #[inline]
    pub fn avoids(&self, view: View, agent: usize) -> bool {
        self.avoid.as_ref().is_none_or(|kinds| view.is_among(kinds, agent))
    }
}

/// What a kind has besides plain sight.
#[derive(Clone, Debug, Default)]
pub(crate) struct KindSenses {
    pub gaze: Option<GazeCells>,
    /// The kinds that `notice` applies to, if it has that in any state.
    pub slow_to_notice: Kinds,
}

/// The most that any agent of a kind has, which says how far off one may matter.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extremes {
    pub radius: f32,
    pub max_speed: f32,
}

impl Index {
    pub fn new() -> Self {
        Self {
            grids: vec![],
            kinds: 0,
            members: vec![],
            players: Grid::default(),
            ranks: vec![],
            crowd: vec![],
            fences: Fences::default(),
            simd: fearless_simd::Level::new(),
            navigator: Arc::default(),
            senses: Arc::default(),
            counts: vec![],
            in_order: vec![],
            hearing: vec![],
            extremes: vec![],
        }
    }

    /// `radii` holds, for each kind, the distance at which it is usually looked for.
    pub fn fill(&mut self, agents: &Agents, names: &Names, radii: &[f32], bounds: &Bounds) {
        self.kinds = names.kinds.len();
        self.grids.resize_with(radii.len(), Grid::default);
        self.members.resize_with(radii.len(), Vec::new);
        self.hearing.clear();
        self.hearing.resize_with(radii.len(), OnceLock::new);
        self.forget_extremes();
        self.members.iter_mut().for_each(Vec::clear);
        for (index, &kind) in agents.kind.iter().enumerate() {
            self.members[kind as usize].push(index as u32);
        }
        let (of_kinds, of_tags) = self.members.split_at_mut(self.kinds);
        for (tag, members) in names.changing_tags.iter().zip(of_tags) {
            for kind in tag.family.iter() {
                let has_it =
                    |&&me: &&u32| agents.own_tag(me as usize, &tag.name).unwrap_or(tag.born_with.contains(kind));
                members.extend(of_kinds[*kind as usize].iter().filter(has_it));
            }
            members.sort_unstable();
        }
        for ((grid, members), &radius) in self.grids.iter_mut().zip(&self.members).zip(radii) {
            grid.fill(members, &agents.position, &agents.velocity, radius, bounds);
        }
    }

    pub fn find_players(&mut self, agents: &Agents, bounds: &Bounds, is_a_player: impl Fn(usize) -> bool) {
        self.in_order.clear();
        self.in_order.extend((0..agents.len() as u32).filter(|&me| is_a_player(me as usize)));
        let cell = bounds.size.max_element() / 16.0;
        self.players.fill(&self.in_order, &agents.position, &agents.velocity, cell, bounds);
    }

    /// Between them they hold each agent once.
    pub fn grids_of_kinds(&self) -> &[Grid] {
        &self.grids[..self.kinds]
    }

    #[inline]
    pub fn is_among(&self, kinds: &[u16], agents: &Agents, agent: usize) -> bool {
        let is_tagged = |tag: usize| tag >= self.kinds && self.members[tag].binary_search(&(agent as u32)).is_ok();
        kinds.iter().any(|&it| it == agents.kind[agent] || is_tagged(it as usize))
    }

    pub fn keenest_hearing(&self, agents: &Agents, kind: usize) -> f32 {
        let each = self.members[kind].iter().map(|&member| agents.body[member as usize].hearing);
        *self.hearing[kind].get_or_init(|| each.fold(0.0, f32::max))
    }

    /// For when bodies may have changed.
    pub fn forget_extremes(&mut self) {
        self.extremes.clear();
        self.extremes.resize_with(self.members.len(), OnceLock::new);
    }

    pub fn extremes(&self, agents: &Agents, kind: u16) -> Extremes {
        let bodies = self.members[kind as usize].iter().map(|&member| &agents.body[member as usize]);
        *self.extremes[kind as usize].get_or_init(|| {
            bodies.fold(Extremes::default(), |most, body| Extremes {
                radius: most.radius.max(body.radius),
                max_speed: most.max_speed.max(body.max_speed),
            })
        })
    }

    /// `family` is a kind and its variants, and `state` numbers their states alike.
    pub fn rank(&mut self, agents: &Agents, family: &[u16], state: impl Fn(usize) -> u32) {
        self.ranks.resize(agents.len(), Rank::default());
        self.counts.clear();
        self.in_order.clear();
        self.in_order.extend(family.iter().flat_map(|&kind| &self.members[kind as usize]));
        self.in_order.sort_unstable();
        for member in self.in_order.iter().map(|&member| member as usize) {
            let state = state(member);
            self.counts.resize(self.counts.len().max(state as usize + 1), 0);
            self.ranks[member] = Rank { nth: self.counts[state as usize], count: 0, among: Some((family[0], state)) };
            self.counts[state as usize] += 1;
        }
        for member in self.in_order.iter().map(|&member| member as usize) {
            self.ranks[member].count = self.counts[state(member) as usize];
        }
    }
}

/// The world as it was when the tick began.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub world: &'a World,
    pub terrain: &'a Terrain,
    pub index: &'a Index,
}

/// One agent, looking at the world.
#[derive(Clone, Copy)]
pub(crate) struct Eye<'a> {
    pub view: View<'a>,
    pub me: usize,
    pub kind: u16,
    pub position: Vec2,
    pub heading: Vec2,
    pub body: &'a crate::world::Body,
}

impl<'a> Eye<'a> {
    #[inline(always)]
    fn senses(&self) -> Option<&'a KindSenses> {
        self.view.index.senses.get(self.kind as usize)
    }
}

impl<'a> View<'a> {
    #[inline]
    pub fn is_among(self, kinds: &[u16], agent: usize) -> bool {
        self.index.is_among(kinds, &self.world.agents, agent)
    }

    #[inline]
    pub fn eye(self, me: usize) -> Eye<'a> {
        let agents = &self.world.agents;
        Eye {
            view: self,
            me,
            kind: agents.kind[me],
            position: agents.position[me],
            heading: agents.heading[me],
            body: &agents.body[me],
        }
    }
}
