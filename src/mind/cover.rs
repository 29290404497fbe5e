//! Cover slot assignment for `hide`. A lone agent keeps the nearest slot, and this module only claims it.

use std::sync::Arc;

use glam::Vec2;

use super::DecisionContext;
use super::routine::Awaited;
use crate::space::maths::length;
use crate::steering::{Cover, CoverQuery, CoverSlot, Hider};
use crate::world::{Asker, Candidate, Choice, Criterion, Disc, Pick, QueryResult, Reachability, Rule};

/// Limits on the nearest covers considered, their total slots, and the slots to each side of one cover.
const COVERS: usize = 16;
const SPOTS: usize = 512;
const ASIDE: f32 = 32.0;
/// Each slot of a cover counts as this many radii further than the one before, which spreads a crowd out.
const CROWDING: f32 = 25.0;
/// An agent that found every slot taken tries again once in this many reviews.
const PATIENCE: u32 = 8;

impl DecisionContext<'_> {
    /// `cover_slot` is the slot that the agent is heading for.
    pub(super) fn share_cover(&mut self, me: usize, hider: &Hider, cover_query: CoverQuery, cover_slot: CoverSlot) {
        let (world, bounds) = (&*self.world, self.terrain.bounds);
        let (id, row, before) = (world.agents.id[me], &world.agents.row[me], world.choice(me, hider.key));
        let disc =
            Disc { at: bounds.wrap(cover_query.here + cover_query.offset_to(cover_slot)), radius: cover_query.radius };
        let is_its_own = before.is_some_and(Choice::is_claimed) && hider.cover_slot(row) == cover_slot;
        // The claims of higher ids have yet to follow the threat in this tick.
        let is_taken = world.claims.is_held(disc, &bounds, |holder| holder < id || (holder > id && !is_its_own));
        let reviews = world.clock.tick / Hider::review_period(world.clock);
        let (pick, query_result) = if !is_taken {
            hider.settle(row, cover_slot, is_its_own && hider.is_assigned(row));
            let pick = Pick { thing: None, at: disc.at, is_tracked: false, slot: 0, claim: Some(disc) };
            (Some(pick), before.and_then(|it| it.query_result.clone()).filter(|_| hider.is_assigned(row)))
        } else if before.is_some_and(|it| it.pick.is_none()) && !reviews.wrapping_add(id).is_multiple_of(PATIENCE) {
            return;
        } else {
            self.world.forget_choices(me, |it| it.key == hider.key);
            let (pick, query_result) = self.find_cover(me, hider, cover_query, cover_slot);
            (pick, Some(Arc::new(query_result)))
        };
        let (key, state) = (hider.key, hider.state.clone());
        self.world
            .note_choice(me, Choice { key, name: None, state, asker: Asker::Hide, among: None, pick, query_result });
    }

    /// Each slot with its rank within its cover: the front row first, from the middle out.
    fn cover_slots(&self, cover_query: CoverQuery) -> Vec<(CoverSlot, f32)> {
        let mut covers = Vec::new();
        self.terrain
            .obstacles
            .cover_near(cover_query.here, cover_query.within, |figure, shift| covers.push(Cover::of(figure, shift)));
        covers.sort_by_key(|it| {
            [it.centre.distance_squared(cover_query.here), it.centre.x, it.centre.y].map(f32::to_bits)
        });
        covers.dedup();
        covers.truncate(COVERS);
        let behind = |&cover: &Cover| {
            let abreast = 2 * cover_query.spots_aside(cover).min(ASIDE) as usize + 1;
            (0..SPOTS / covers.len()).map(move |nth| {
                let (row, column) = (nth / abreast, nth % abreast);
                let aside = column.div_ceil(2) as f32 * if column % 2 == 0 { -1.0 } else { 1.0 };
                (CoverSlot { cover, steps: Vec2::new(row as f32, aside) }, nth as f32)
            })
        };
        covers
            .iter()
            .flat_map(behind)
            .filter(|(cover_slot, _)| length(cover_query.offset_to(*cover_slot)) < cover_query.within)
            .collect()
    }

    fn find_cover(
        &self,
        me: usize,
        hider: &Hider,
        cover_query: CoverQuery,
        taken: CoverSlot,
    ) -> (Option<Pick>, QueryResult) {
        let (bounds, cover_slots, CoverQuery { here, threat, .. }) =
            (self.terrain.bounds, self.cover_slots(cover_query), cover_query);
        let candidate = |&(cover_slot, nth): &(CoverSlot, f32)| {
            let given = -nth * CROWDING * cover_query.radius;
            Candidate { score: given, given, ..Candidate::place(bounds.wrap(here + cover_query.offset_to(cover_slot))) }
        };
        let criterion = |title: &str, rule: Rule, anchor: Vec2| Criterion {
            title: title.into(),
            place: None,
            rule,
            is_inverted: false,
            anchors: vec![anchor],
            amount: 1.0,
        };
        let mut query_result = QueryResult {
            title: "hide".into(),
            place: hider.place.clone(),
            time: self.world.clock.time(),
            from: here,
            reachability: Reachability::ClearanceAndPath,
            criteria: vec![
                criterion("to be hidden", Rule::HiddenFrom, bounds.wrap(here + threat)),
                criterion("distance", Rule::Near, here),
            ],
            candidates: cover_slots.iter().map(candidate).collect(),
            omitted: 0,
            chosen: None,
        };
        let pick = self.registry.examine(self.view(), me, Some(&hider.path_options), |evaluator| {
            evaluator.score(&mut query_result);
            evaluator.choose(&mut query_result, None, 0.0, true)
        });
        hider.settle(
            &self.world.agents.row[me],
            query_result.chosen.map_or(taken, |nth| cover_slots[nth as usize].0),
            pick.is_some(),
        );
        query_result.trim();
        (pick, query_result)
    }

    /// Releases the slots of agents that have stopped hiding and are not standing on them.
    pub fn release_cover(&mut self) {
        let (clock, bounds) = (self.world.clock, self.terrain.bounds);
        if !clock.tick.is_multiple_of(Hider::review_period(clock)) {
            return;
        }
        for (kind, members) in self.registry.kinds.iter().zip(&self.index.members) {
            for me in
                members.iter().map(|&me| me as usize).take_while(|_| kind.may_await_hide || !kind.hiders.is_empty())
            {
                let (at, row) = (self.world.agents.position[me], &self.world.agents.row[me]);
                let awaited = self.world.tasks(me).iter().filter_map(Awaited::of).flat_map(|node| &node.hiders);
                let at_work = kind.hiders.iter().chain(awaited).filter(|hider| hider.is_at_work(row, clock.tick));
                let at_work = smallvec::SmallVec::<[u64; 4]>::from_iter(at_work.map(|hider| hider.key));
                let is_on = |disc: Disc| length(bounds.offset(at, disc.at)) <= 2.0 * disc.radius;
                self.world.forget_choices(me, |it| {
                    it.asker == Asker::Hide
                        && !at_work.contains(&it.key)
                        && !it.pick.and_then(|it| it.claim).is_some_and(is_on)
                });
            }
        }
    }
}
