//! Finds and repairs paths, by running the search and then smoothing its corridor.

use glam::Vec2;

use super::filter::NavAgent;
use super::geometry;
use super::navigator::Navigator;
use super::path::{NavPath, PathStep};
use super::query::{PathQuery, nearest_clear_point};
use super::search::{Location, OffMeshLink, SearchRequest, SearchResult};
use crate::space::Terrain;
use crate::space::maths::length;

impl NavAgent<'_> {
    /// The length and the points of the path that `go_to` would take.
    pub fn measure_path(
        &self,
        navigator: &Navigator,
        terrain: &Terrain,
        from: Vec2,
        goal: Vec2,
        takes_nearest: bool,
    ) -> Option<(f32, Vec<Vec2>)> {
        let (bounds, goal) = (terrain.bounds, terrain.bounds.wrap(goal));
        let straight = nearest_clear_point(&terrain.obstacles, goal, self.radius).and_then(|place| {
            let offset = bounds.offset(from, place);
            let is_best = self.is_straight_line_best(terrain) && terrain.obstacles.is_clear(from, offset, self.radius);
            is_best.then(|| (length(offset), vec![from, place]))
        });
        straight.or_else(|| {
            let query = PathQuery::new(navigator, terrain, self, from);
            let path = if takes_nearest { query.find_partial_path(goal) } else { query.find_path(goal) }?;
            let lines = path.lines(from, 0, &bounds, self.radius);
            Some((path.length(&lines, 0, &bounds, self.speed), lines.concat()))
        })
    }
}

impl PathQuery<'_> {
    fn search(&self, to: Location, links: &[OffMeshLink], max_cost: f64) -> Option<SearchResult> {
        let (overlay, filter, clear_spans) = (&*self.overlay, &self.filter, &|ends| self.clear_spans(ends));
        let tolls = &self.agent.tolls;
        let request =
            SearchRequest { overlay, filter, clear_spans, links, tolls, from: self.from, to, max_cost, is_exact: true };
        self.filter.cost(self.overlay.mesh.areas[self.from.1 as usize]).is_finite().then_some(())?;
        request.run().or_else(|| max_cost.is_infinite().then(|| SearchRequest { is_exact: false, ..request }.run())?)
    }

    fn path_to_place(&self, goal: Vec2, place: Vec2) -> Option<NavPath> {
        let to = self.overlay.locate(place);
        let found = self.reach()(to.1).then(|| self.search(to, &self.links, f64::INFINITY))??;
        let mut steps = self.smooth(self.from.0, &found.corridor, to.0);
        // An open world extends beyond its navmesh.
        steps.last_mut()?.exit = place;
        let (doors, stamp) = (self.doors_passed(&steps), self.agent.stamp(self.terrain));
        Some(NavPath { goal, steps, is_partial: false, stamp, doors, shut_doors: found.shut_doors })
    }

    /// The cheapest path that the body fits through.
    pub fn find_path(&self, goal: Vec2) -> Option<NavPath> {
        self.path_to_place(goal, nearest_clear_point(&self.obstacles, goal, self.radius)?)
    }

    /// The cheapest path to the goal, or failing that a partial path to the nearest reachable point.
    pub fn find_partial_path(&self, goal: Vec2) -> Option<NavPath> {
        self.find_path(goal).or_else(|| {
            let path = self.path_to_place(goal, self.nearest_approach(goal)?)?;
            let shut = (0..self.obstacles.fixed.doors.len()).filter(|&door| !self.obstacles.is_open(door));
            Some(NavPath { is_partial: true, shut_doors: shut.map(|door| door as u32).collect(), ..path })
        })
    }

    /// Repairs the path of an agent that has been pushed off it: a short path back to the end of one step, followed by
    /// the rest unchanged.
    pub fn repair(&self, path: &NavPath, step: usize) -> Option<NavPath> {
        let (joint, rest) = path.steps.get(step..)?.split_first()?;
        let (to, here) = (self.overlay.locate(joint.exit), self.from.0.as_vec2());
        let direct = f64::from(length(self.terrain.bounds.offset(here, joint.exit)) + 4.0 * self.radius);
        let rate = self.filter.cost(self.overlay.mesh.areas[self.from.1 as usize]);
        let mut steps = self.smooth(self.from.0, &self.search(to, &[], 1.5 * direct * rate)?.corridor, to.0);
        steps.pop();
        // The step that is rejoined replaces any new bend round the same corner.
        let centre = |step: &PathStep| step.exit + step.inwards();
        let is_same =
            |step: &PathStep| length(self.terrain.bounds.offset(centre(step), centre(joint))) < 0.01 * self.radius;
        steps.pop_if(|last| is_same(last) && last.out.dot(joint.out) > 0.99);
        steps.extend([joint].into_iter().chain(rest).cloned());
        Some(NavPath { doors: self.doors_passed(&steps), steps, shut_doors: path.shut_doors.clone(), ..*path })
    }

    fn doors_passed(&self, steps: &[PathStep]) -> Vec<(u32, u32)> {
        let (bounds, mut from, mut doors) = (self.terrain.bounds, self.from.0.as_vec2(), Vec::new());
        for (step, nth) in steps.iter().zip(0..).take_while(|_| !self.obstacles.fixed.doors.is_empty()) {
            let start = bounds.wrap(from);
            let ends = [start, start + bounds.offset(start, step.exit)];
            self.obstacles.doors_along(ends, self.radius, |door, edge| {
                let pair = geometry::nearest_pair(ends.map(|at| at.as_dvec2()), [edge.a.as_dvec2(), edge.b.as_dvec2()]);
                let gap = pair.map_or(0.0, |[a, b]| geometry::norm(b - a) as f32) - edge.radius;
                if gap < self.radius * 0.8 && self.obstacles.is_open(door) {
                    doors.push((door as u32, nth));
                }
            });
            from = step.onward();
        }
        doors.dedup();
        doors
    }
}
