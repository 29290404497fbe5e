//! Ranks: which of two agents goes first.

use super::coordination::{Coordination, PATIENCE};
use crate::world::Rank;

/// Subtracted from a ticket, it outranks any that has not been promoted.
const PROMOTION: f64 = 1e7;

impl Coordination<'_> {
    /// Whoever is outside the crowd outranks everyone in it.
    pub(super) fn rank(&self, agent: usize) -> Rank {
        let top = Rank { priority: f32::INFINITY, ticket: f64::MIN, depth: 0 };
        self.member(agent).map_or(top, |it| {
            it.inherited.filter(|inherited| it.is_clearing() && inherited.key() < it.rank.key()).unwrap_or(it.rank)
        })
    }

    pub(super) fn outranks(&self, a: usize, b: usize) -> bool {
        (self.rank(a).key(), a) < (self.rank(b).key(), b)
    }

    /// Puts one member just ahead of another.
    pub(super) fn promote(&mut self, me: usize, over: usize) {
        self[me].rank.ticket = self[me].rank.ticket.min(self.rank(over).ticket - 1e-3);
    }

    /// Puts a member ahead of all of its priority, except those who were promoted before it.
    pub(super) fn promote_over_all(&mut self, me: usize) {
        self[me].rank.ticket = self[me].rank.ticket.min(self.view.world.clock.time() - PROMOTION);
    }

    /// What the script says of which of two goes first, if it says anything.
    pub(super) fn precedence(&self, a: usize, b: usize) -> Option<bool> {
        let leads = |a: usize, b: usize| [self.intent(b).leader, self.intent(b).target].contains(&self.agents.id[a]);
        let sides = [(leads(a, b), leads(b, a)), (!self.may_ask(b, a), !self.may_ask(a, b))];
        let priorities = [a, b].map(|it| self.rank(it).priority);
        let mut sides = sides.into_iter().chain([(priorities[0] > priorities[1], priorities[1] > priorities[0])]);
        sides.find(|side| side.0 != side.1).map(|side| side.0)
    }

    pub(super) fn goes_first(&self, pair @ [a, b]: [usize; 2], spans: [[f32; 2]; 2]) -> bool {
        if let Some(is_first) = self.precedence(a, b) {
            return is_first;
        }
        let is_in = |nth: usize| spans[nth][0] < 1.5 * self.radius(pair[nth]) + self.braking_distance(pair[nth]);
        let is_urgent = |nth: usize| self[pair[nth]].is_clearing() || self[pair[nth]].delay > PATIENCE;
        let is_flowing = |nth: usize| self[pair[nth]].held < 1.0 && self[pair[nth]].claim().is_some();
        match ([0, 1].map(is_in), [0, 1].map(is_urgent)) {
            ([true, false], [_, is_urgent]) if is_flowing(0) || !is_urgent => true,
            ([false, true], [is_urgent, _]) if is_flowing(1) || !is_urgent => false,
            ([false, false], [is_first, is_second]) if is_first != is_second => is_first,
            ([false, false], [false, false]) => {
                // A line that is already flowing carries on.
                let soon = |nth: usize| spans[nth][0] / self.speed(pair[nth]) + 0.4 * self[pair[nth]].delay.min(2.0);
                (soon(0), a) < (soon(1), b)
            }
            _ => self.outranks(a, b),
        }
    }
}
