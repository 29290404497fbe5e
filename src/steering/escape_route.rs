//! Choosing where to run to: somewhere far from every threat, with room to run on, by a path that keeps clear of them.

use super::dodging::{Runner, Threat};
use super::prelude::*;
use crate::navigation::{DistanceField, NavAgent, PathQuery, Sample};
use crate::space::Obstacles;

/// It considers places within this many seconds of running.
const HORIZON: f32 = 12.0;
/// Rings of candidates, as fractions of that, and the candidates in each.
const RINGS: [f32; 7] = [0.05, 0.1, 0.16, 0.25, 0.4, 0.65, 1.0];
const SPOKES: u32 = 16;
/// The seconds of running over which it looks for room round a place.
const ROOM: f32 = 1.5;
/// A path is as safe as can be if no threat could come within this many seconds of running.
const COMFORT: f32 = 1.0;
/// The safety of a path on which it would be caught. If all are like that, the best place still wins.
const UNSAFE: f32 = 0.02;
/// The seconds for which it expects the threats to keep coming.
const FORESIGHT: f32 = 3.0;
/// The place that it is running to is worth this much more, so that it does not dither.
const LOYALTY: f32 = 1.2;
/// The most candidates that are examined in full, best first.
const EXAMINED: usize = 64;

struct Outlook<'a> {
    own: DistanceField<'a>,
    theirs: DistanceField<'a>,
    obstacles: &'a Obstacles,
    speed: f32,
    runner: Runner<'a>,
    here: Vec2,
    /// The threats that could run straight at it.
    chasers: Vec<Threat>,
    has_hidden_threats: bool,
    /// How far the threats come for each unit that the agent runs. It is below 1, or nowhere would be safe.
    pace: f32,
    /// The lead that counts as safe.
    comfort: f32,
}

impl Outlook<'_> {
    /// The walking distance from the nearest threat.
    fn lead_at(&self, point: Vec2) -> f32 {
        self.theirs.reach(point).map_or(self.theirs.horizon, |it| it.distance.min(self.theirs.horizon))
    }

    /// From 0 to 1, by the lead that will be left once the threats have come on. More matters less and less.
    fn worth_of(&self, lead: f32) -> f32 {
        let lead = (lead - FORESIGHT * self.pace * self.speed).max(0.1 * lead);
        lead / (lead + 3.0 * self.speed)
    }

    /// From 0 to 1: low in a corner, lower at the end of a passage, and 1 in the open or where there are two ways out.
    fn room_at(&self, point: Vec2) -> f32 {
        let reach = ROOM * self.speed;
        let free = |nth: u32| self.obstacles.raycast(point, direction(30.0 * nth as f32), reach, 0.0);
        let open = (0..12).map(|nth| free(nth).map_or(1.0, |hit| hit.distance / reach)).sum::<f32>() / 12.0;
        let has_two_ways_out = |it: Sample| it.distance > 2.0 * reach && self.theirs.is_on_a_loop(&it, 2.0 * reach);
        if open < 0.9 && self.theirs.reach(point).is_some_and(has_two_ways_out) {
            0.6 + 0.4 * open
        } else {
            open * open.sqrt()
        }
    }

    /// The least lead that it would have along a path, if threats walked to wherever is nearest to it.
    fn least_lead(&self, last: Sample) -> f32 {
        let mut least = self.comfort;
        for leg in self.own.legs_back(last) {
            let step = self.obstacles.bounds.offset(leg.previous, leg.at);
            let (start, mut gone) = (leg.distance - length(step), 0.0);
            // The lead cannot shrink faster than the two of them move, so the strides are long where it is wide.
            while gone < length(step) {
                let at = self.obstacles.bounds.wrap(leg.previous + unit(step) * gone);
                let lead = self.lead_at(at) - 0.5 * self.pace * (start + gone).min(FORESIGHT * self.speed);
                least = least.min(lead);
                gone += ((lead - least) / (1.0 + self.pace)).max(0.3 * self.comfort).max(length(step) / 24.0);
            }
        }
        least
    }

    /// From 0 to 1, by how near a threat would come on a path. It is exact only if it is more than `needed`.
    fn safety_of(&self, last: Sample, needed: f32) -> f32 {
        let mut corners = Vec::from_iter(self.own.legs_back(last).map(|leg| leg.at));
        corners.reverse();
        let range = [(needed - UNSAFE).max(0.0).sqrt() * self.comfort, self.comfort];
        let mut closest = self.runner.closest_call(self.here, &corners, &self.chasers, range);
        if self.has_hidden_threats && closest > range[0] {
            closest = closest.min(self.least_lead(last).max(0.0));
        }
        UNSAFE + (closest / self.comfort).powi(2)
    }
}

/// The best place to run to, which may be where the agent is. `current` is the one that it chose last.
pub(super) fn choose(me: &SteeringContext, nav_agent: &NavAgent, threats: &[Threat], current: Option<Vec2>) -> Vec2 {
    let (terrain, here, radius) = (me.view.terrain, me.position, me.body.radius);
    let speed = nav_agent.speed.min(me.body.max_speed).max(4.0 * radius).max(me.body.scale);
    let sources = Vec::from_iter(threats.iter().map(|it| it.position));
    let gap = sources.iter().map(|&at| length(terrain.bounds.offset(here, at))).fold(f32::INFINITY, f32::min);
    let horizon = HORIZON * speed;
    let query = || PathQuery::new(&me.view.index.navigator, terrain, nav_agent, here);
    let (query, is_reachable) = (query(), query().reachability());
    let is_in_the_clear = |it: &&Threat| !terrain.obstacles.divide(here, terrain.bounds.offset(here, it.position));
    // It could do nothing about a faster threat, so it plans for one that is a little slower.
    let as_planned = |it: &Threat| Threat { speed: it.speed.min(0.85 * speed), ..*it };
    let chasers = Vec::from_iter(threats.iter().filter(is_in_the_clear).map(as_planned));
    let mut outlook = Outlook {
        runner: Runner { obstacles: &terrain.obstacles, radius, speed },
        here,
        has_hidden_threats: chasers.len() < threats.len(),
        chasers,
        own: query.distances_from_here(&here, horizon),
        theirs: query.distances_from(&sources, 2.0 * horizon + gap),
        obstacles: &terrain.obstacles,
        speed,
        pace: (0.85 * threats.iter().map(|it| it.speed).fold(0.0, f32::max) / speed).clamp(0.2, 0.7),
        comfort: 0.0,
    };
    outlook.comfort = outlook.lead_at(here).min(COMFORT * speed).max(radius).max(me.body.scale);
    let away = sources.iter().map(|&at| terrain.bounds.offset(at, here)).map(|it| unit(it) / length(it).max(1e-6));
    let away = Some(unit(away.sum())).filter(|it| *it != Vec2::ZERO).unwrap_or(me.heading);
    let spoke = |nth: u32| turned(away, 360.0 * nth as f32 / SPOKES as f32) * horizon;
    let rings = (0..SPOKES).flat_map(|nth| RINGS.map(|ring| terrain.bounds.wrap(here + spoke(nth) * ring)));
    let places = current.into_iter().chain([here]).chain(rings).chain(outlook.own.samples().map(|it| it.at));
    let mut candidates: Vec<(f32, Sample)> = (places.filter(|&at| terrain.obstacles.is_free(at, 0.9 * radius)))
        .filter_map(|at| {
            let path = outlook.own.reach(at)?;
            let setting_out = outlook.own.legs_back(path).last().map_or(at, |first| first.at);
            let momentum = unit(terrain.bounds.offset(here, setting_out)).dot(me.velocity) / speed;
            let bias = if Some(at) == current { LOYALTY } else { 1.0 } + 0.08 * momentum.clamp(-1.0, 1.0);
            Some((outlook.worth_of(outlook.lead_at(at)) * bias, path))
        })
        .collect();
    candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
    // Room and safety only lower a score, so the rest cannot win once their bound is below the best.
    let (mut best, mut examined) = ((0.0, here), Vec::<Vec2>::new());
    for (bound, path) in candidates {
        let is_near_one = |it: &Vec2| length(terrain.bounds.offset(*it, path.at)) < 0.04 * path.distance;
        if bound * (1.0 + UNSAFE) <= best.0 {
            break;
        } else if Some(path.at) != current
            && path.at != here
            && (examined.len() >= EXAMINED || examined.iter().any(is_near_one))
        {
            continue;
        }
        let bound = bound * outlook.room_at(path.at);
        if bound * (1.0 + UNSAFE) > best.0 && is_reachable(path.at) {
            examined.push(path.at);
            let score = bound * outlook.safety_of(path, best.0 / bound);
            best = if score > best.0 { (score, path.at) } else { best };
        }
    }
    best.1
}
