//! The native environment query (EQS) evaluator. Expensive tests run only for candidates that could win.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::Vec2;

use super::KindRegistry;
use crate::limits;
use crate::navigation::{NavAgent, PathQuery};
use crate::sense::View;
use crate::space::Terrain;
use crate::space::maths::length;
use crate::steering::PathOptions;
use crate::world::{Candidate, CandidateStatus, Criterion, Disc, Pick, QueryResult, Reachability, Rule, ordered};

/// A path may end at most this many radii short of its goal.
const SHORTFALL: f32 = 1.6;

pub(crate) struct QueryEvaluator<'a> {
    view: View<'a>,
    registry: &'a KindRegistry,
    me: usize,
    nav_agent: &'a NavAgent<'a>,
    /// Lazy, because few queries need the navmesh.
    can_reach: OnceCell<Box<dyn Fn(Vec2) -> bool + 'a>>,
}

impl KindRegistry {
    /// `path_options` defaults to the kind's own.
    pub fn examine<T>(
        &self,
        view: View,
        me: usize,
        path_options: Option<&PathOptions>,
        work: impl FnOnce(&QueryEvaluator) -> T,
    ) -> T {
        let agents = &view.world.agents;
        let (path_options, body) =
            (path_options.unwrap_or(&self.kinds[agents.kind[me] as usize].path_options), &agents.body[me]);
        let nav_agent = path_options.nav_agent(body, body.max_speed, &agents.params[me]);
        work(&QueryEvaluator { view, registry: self, me, nav_agent: &nav_agent, can_reach: OnceCell::new() })
    }
}

/// `None` for a preference or a function.
#[inline]
fn passes(criterion: &Criterion, at: Vec2, terrain: &Terrain) -> Option<bool> {
    let holds = match &criterion.rule {
        Rule::Within => criterion.distance(at, &terrain.bounds).is_some_and(|distance| distance <= criterion.amount),
        Rule::Inside(zone) => terrain.landmarks.zones.get(zone).is_some_and(|zone| terrain.is_inside(zone, at)),
        Rule::HiddenFrom => {
            criterion.anchors.iter().all(|&eye| terrain.obstacles.hide(eye, terrain.bounds.offset(eye, at)))
        }
        Rule::Near | Rule::ShortPath | Rule::Function => return None,
    };
    Some(holds != criterion.is_inverted)
}

impl QueryEvaluator<'_> {
    /// A lower bound on the path length to a point.
    fn shortest_path(&self, from: Vec2, at: Vec2) -> f32 {
        let (terrain, radius) = (self.view.terrain, self.nav_agent.radius);
        let straight = length(terrain.bounds.offset(from, at)) * 0.999 - SHORTFALL * radius;
        if terrain.links.is_empty() { straight.max(0.0) } else { 0.0 }
    }

    /// Runs the cheap tests, and sums the score terms that need only distances.
    pub fn score(&self, QueryResult { criteria, candidates, from, .. }: &mut QueryResult) {
        let terrain = self.view.terrain;
        for (criterion, nth) in criteria.iter().zip(0..) {
            match criterion.rule {
                Rule::Near => {
                    candidates.iter_mut().for_each(|it| it.score += criterion.nearness(it.at, &terrain.bounds))
                }
                Rule::ShortPath => {
                    candidates.iter_mut().for_each(|it| it.score -= criterion.amount * self.shortest_path(*from, it.at))
                }
                Rule::Within | Rule::Inside(_) => {
                    let fails =
                        |it: &&mut Candidate| it.is_standing() && passes(criterion, it.at, terrain) == Some(false);
                    candidates.iter_mut().filter(fails).for_each(|it| it.status = CandidateStatus::Failed(nth));
                }
                Rule::HiddenFrom | Rule::Function => {}
            }
        }
    }

    /// The candidate as a `Pick`, unless other agents have claimed it.
    fn pick(&self, candidate: &Candidate, claims: bool) -> Option<Pick> {
        let (world, bounds, me) = (self.view.world, &self.view.terrain.bounds, self.me);
        let (agents, id) = (&world.agents, world.agents.id[me]);
        let (mut disc, mut slot) = (Disc { at: candidate.at, radius: agents.body[me].radius }, 0);
        if let Some(thing) = candidate.thing {
            let (other, side) = (agents.find(thing)?, bounds.offset(candidate.at, agents.position[me]));
            let slots = &self.registry.kinds[agents.kind[other] as usize].slots;
            let is_open = |offset: Vec2| self.has_a_path(agents.position[me], bounds.wrap(candidate.at + offset));
            slot = slots.offer(&agents.params[other], world.claims.holders_of(thing), (id, side), is_open)?;
            match slots.offset(slot) {
                Some(offset) => disc.at = bounds.wrap(disc.at + offset),
                None => disc.radius = agents.body[other].radius,
            }
        } else if world.claims.is_held(disc, bounds, |holder| holder != id) {
            // The agent's own claim stands, even if something claimed by another agent has since come to overlap it.
            let is_own = |pick: Pick| pick.thing.is_none() && pick.claim.is_some_and(|own| own.at == disc.at);
            world.choices(me).iter().filter_map(|choice| choice.pick).find(|pick| is_own(*pick))?;
        }
        let Candidate { thing, at, is_tracked, .. } = *candidate;
        Some(Pick { thing, at, is_tracked, slot, claim: claims.then_some(disc) })
    }

    /// The position to go to for a candidate, unless it is claimed.
    fn goal(&self, candidate: &Candidate) -> Option<Vec2> {
        self.pick(candidate, true)?.claim.map(|disc| disc.at)
    }

    fn has_a_path(&self, from: Vec2, goal: Vec2) -> bool {
        let (terrain, nav_agent) = (self.view.terrain, self.nav_agent);
        let is_straight = || terrain.obstacles.is_clear(from, terrain.bounds.offset(from, goal), nav_agent.radius);
        let by_the_navmesh =
            || Box::new(PathQuery::new(&self.view.index.navigator, terrain, nav_agent, from).reachability()) as _;
        (nav_agent.costs.is_empty() && terrain.costs.is_empty() && is_straight())
            || self.can_reach.get_or_init(by_the_navmesh)(goal)
    }

    pub fn try_out_all(&self, query_result: &mut QueryResult) {
        (0..query_result.candidates.len()).for_each(|nth| self.try_out(query_result, nth));
    }

    /// Runs one candidate's expensive tests, cheapest first, unless they have already run.
    fn try_out(&self, query_result: &mut QueryResult, nth: usize) {
        let (terrain, candidate) = (self.view.terrain, &query_result.candidates[nth]);
        if candidate.status != CandidateStatus::Untried {
            return;
        }
        let mut sights = query_result.criteria.iter().zip(0..).filter(|(it, _)| it.rule == Rule::HiddenFrom);
        if let Some((_, failed)) = sights.find(|(it, _)| passes(it, candidate.at, terrain) == Some(false)) {
            return query_result.candidates[nth].status = CandidateStatus::Failed(failed);
        }
        query_result.candidates[nth].status = match self.goal(candidate) {
            None => CandidateStatus::Claimed,
            Some(goal)
                if query_result.reachability == Reachability::ClearanceAndPath
                    && !terrain.obstacles.is_free(goal, self.nav_agent.radius) =>
            {
                CandidateStatus::NoRoom
            }
            Some(goal)
                if query_result.reachability != Reachability::Any && !self.has_a_path(query_result.from, goal) =>
            {
                CandidateStatus::NoPath
            }
            Some(_) => CandidateStatus::Passed,
        };
    }

    /// Finishes evaluating a candidate, and returns its score if it passed.
    fn settle(&self, query_result: &mut QueryResult, nth: usize, paths_left: &mut usize) -> Option<f32> {
        self.try_out(query_result, nth);
        let (weight, from, candidate) =
            (query_result.path_weight(), query_result.from, &mut query_result.candidates[nth]);
        if let Some(weight) = weight.filter(|_| candidate.status == CandidateStatus::Passed) {
            *paths_left = paths_left.checked_sub(1)?;
            let navigator = &self.view.index.navigator;
            let path = self
                .goal(candidate)
                .and_then(|goal| self.nav_agent.measure_path(navigator, self.view.terrain, from, goal, false));
            let least = self.shortest_path(from, candidate.at);
            candidate.status = path.as_ref().map_or(CandidateStatus::NoPath, |_| CandidateStatus::Measured);
            candidate.score -= path.map_or(0.0, |(length, _)| weight * (length - least).max(0.0));
        }
        candidate.is_standing().then_some(candidate.score)
    }

    /// Sets `chosen`, and returns its pick. The previous choice stays unless it fails a test or another beats it by the
    /// margin. Ties go to the nearest candidate, and then to the first.
    pub fn choose(
        &self,
        query_result: &mut QueryResult,
        before: Option<usize>,
        margin: f32,
        claims: bool,
    ) -> Option<Pick> {
        let mut paths_left = limits::PATHS_MEASURED;
        let mut best = before.and_then(|nth| {
            let score = self.settle(query_result, nth, &mut paths_left)?;
            // Terms that cancel are no more certain for it, so the margin is a fraction of their absolute values.
            let size: f32 = query_result
                .parts(&query_result.candidates[nth], &self.view.terrain.bounds)
                .iter()
                .map(|part| part.1.abs())
                .sum();
            Some(((ordered(score + margin * size), Reverse(0), Reverse(0)), nth))
        });
        let (bounds, from) = (self.view.terrain.bounds, query_result.from);
        let rank = |it: &Candidate, nth: usize| {
            (ordered(it.score), Reverse(bounds.offset(from, it.at).length_squared().to_bits()), Reverse(nth as u32))
        };
        let to_beat = best.map(|(rank, _)| rank.0);
        let hopefuls = query_result
            .candidates
            .iter()
            .zip(0..)
            .filter(|(it, _)| it.is_standing() && Some(ordered(it.score)) > to_beat);
        let mut hopefuls: BinaryHeap<_> = hopefuls.map(|(it, nth)| rank(it, nth)).collect();
        while let Some((.., Reverse(nth))) = hopefuls.pop().filter(|most| best.is_none_or(|best| *most > best.0)) {
            let nth = nth as usize;
            let found = self
                .settle(query_result, nth, &mut paths_left)
                .map(|_| (rank(&query_result.candidates[nth], nth), nth));
            best = best.max(found.filter(|(rank, _)| Some(rank.0) > to_beat));
        }
        query_result.chosen = best.map(|(_, nth)| nth as u32);
        self.pick(&query_result.candidates[best?.1], claims)
    }
}
