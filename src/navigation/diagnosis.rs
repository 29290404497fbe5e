//! Debugging aids: why there is no path, found by relaxing the query until there is one, and the navmesh as lines to
//! draw.

use glam::Vec2;

use super::filter::{Allowed, NavAgent};
use super::navigator::Navigator;
use super::navmesh::next;
use super::path::NavPath;
use super::query::{PathQuery, nearest_clear_point};
use crate::space::Terrain;
use crate::value::short;

pub(crate) struct NoPathReason {
    pub reason: String,
    pub at: Vec2,
}

/// The state of a navmesh edge for one agent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EdgeState {
    Open,
    TooNarrow,
    /// Open, but in a region that the agent cannot reach.
    CutOff,
}

impl Navigator {
    /// Explains why an agent has no path.
    pub fn explain_no_path(&self, terrain: &Terrain, agent: &NavAgent, from: Vec2, goal: Vec2) -> NoPathReason {
        let path_for = |agent: &NavAgent| PathQuery::new(self, terrain, agent, from).find_path(goal);
        let zones = agent.zones(terrain);
        let barred: Vec<_> = zones.iter().filter(|zone| agent.cost_of(zone, terrain).is_infinite()).collect();
        let mut relaxed = NavAgent { doors: &Allowed::All, ..agent.clone() };
        let by_a_door = |path: NavPath| {
            let obstacles = agent.obstacles(terrain);
            let door =
                &obstacles.fixed.doors[path.doors.iter().find(|door| !obstacles.is_open(door.0 as usize))?.0 as usize];
            Some((format!("the door \"{}\" is shut, and it may not open it", door.name), door.solid.figure.centre()))
        };
        let by_a_link = |path: NavPath| {
            let mut links = path.steps.iter().filter_map(|step| Some((&step.link.as_ref()?.name, step.exit)));
            links
                .find(|link| !agent.links.has(link.0))
                .map(|(name, at)| (format!("it may not use the link \"{name}\""), at))
        };
        let by_a_zone = |path: NavPath| {
            let holding = |at: Vec2| {
                Some((
                    barred.iter().find(|name| {
                        terrain.ground(name).is_some_and(|zone| zone.depth(at) > -2.0 * agent.radius - 1e-3)
                    })?,
                    at,
                ))
            };
            let (name, at) = path.steps.iter().find_map(|step| holding(step.exit))?;
            Some((format!("it would have to cross \"{name}\", which costs math.huge"), at))
        };
        let found = path_for(&relaxed).and_then(by_a_door).or_else(|| {
            relaxed.links = &Allowed::All;
            path_for(&relaxed).and_then(by_a_link)
        });
        let found = found.or_else(|| {
            relaxed.costs.retain(|cost| cost.1.is_finite());
            relaxed.costs.extend(barred.iter().map(|name| (*name, 1000.0)));
            path_for(&relaxed).and_then(by_a_zone)
        });
        let (reason, at) = found.or_else(|| self.narrowest_gap(terrain, &relaxed, from, goal)).unwrap_or_else(|| {
            let is_inside = nearest_clear_point(&terrain.obstacles, goal, agent.radius).is_none();
            let reason =
                if is_inside { "its goal is in an obstacle, or outside the world" } else { "its goal is walled off" };
            (reason.into(), goal)
        });
        NoPathReason { reason, at }
    }

    /// Finds the gap that limits the width of the widest body that has a path.
    fn narrowest_gap(&self, terrain: &Terrain, agent: &NavAgent, from: Vec2, goal: Vec2) -> Option<(String, Vec2)> {
        let sized = |radius: f32| NavAgent { radius, ..agent.clone() };
        let fits = |radius: f32| {
            let agent = sized(radius);
            let query = PathQuery::new(self, terrain, &agent, from);
            nearest_clear_point(&query.obstacles, goal, radius)
                .is_some_and(|place| query.reach()(query.overlay.locate(place).1))
        };
        let (mut fitting, mut too_wide) = (fits(0.0).then_some(0.0)?, agent.radius);
        for _ in 0..14 {
            let middle = f32::midpoint(fitting, too_wide);
            *if fits(middle) { &mut fitting } else { &mut too_wide } = middle;
        }
        let path = PathQuery::new(self, terrain, &sized(fitting), from).find_path(goal)?;
        let at = path.steps.iter().find(|step| step.radius != 0.0 && step.margin == 0.0).map_or(goal, |step| step.exit);
        let [gap, body] = [fitting, agent.radius].map(|radius| short((f64::from(radius) * 200.0).round() / 100.0));
        Some((format!("its body is {body} wide, and the widest way has a gap of {gap}"), at))
    }
}

impl PathQuery<'_> {
    /// Every edge that is walkable on both sides.
    pub fn lines(&self) -> Vec<([Vec2; 2], EdgeState)> {
        let (mesh, is_reached) = (&self.overlay.mesh, self.reach());
        let is_inner = |&edge: &u32| {
            let twin = mesh.edge(edge).twin;
            mesh.area(edge).is_walkable() && edge < twin && mesh.area(twin).is_walkable()
        };
        let line = |edge: u32| {
            let kind = if self.filter.gap(&self.overlay, edge) < self.filter.width {
                EdgeState::TooNarrow
            } else if is_reached(edge / 3) {
                EdgeState::Open
            } else {
                EdgeState::CutOff
            };
            ([edge, next(edge)].map(|edge| mesh.start(edge).as_vec2()), kind)
        };
        (0..mesh.edges.len() as u32).filter(is_inner).map(line).collect()
    }
}
