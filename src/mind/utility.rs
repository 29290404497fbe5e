//! Utility AI: choosing among sibling states by their scores.

use std::sync::Arc;

use super::state::State;
use super::transition::Decision;
use super::{Ask, Reply, Scripts, Turn};
use crate::value::short;

/// Of equal scores, the greatest of these wins.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Unscored,
    Scored,
    /// A `start` with no score of its own.
    Fallback,
}

impl<S: Scripts> Turn<'_, '_, S> {
    /// Scores the states inside `parent`, and returns the best unless that is `current`.
    #[inline(never)]
    pub(super) fn best_scored(&mut self, parent: &State, current: Option<u16>) -> Option<(Decision, Arc<str>)> {
        let (mut best, mut own, mut by) = (None::<((f64, Precedence), u16)>, 0.0, None);
        for &child in &parent.children {
            let rank = match self.kind.state(child).score {
                None if parent.start == Some(child) => (0.0, Precedence::Fallback),
                None => (0.0, Precedence::Unscored),
                Some((function, cell)) => {
                    let score = if let Reply::Number(score) = self.call(function, Ask::Number) { score } else { 0.0 };
                    self.row().set(cell, score as f32);
                    by = by.filter(|_| Some(child) != current).or(Some(function));
                    (score, Precedence::Scored)
                }
            };
            if Some(child) == current {
                own = rank.0;
            } else if best.is_none_or(|best| rank > best.0) && self.can_enter(child) {
                best = Some((rank, child));
            }
        }
        let ((score, precedence), to) = best?;
        let is_scored = |state: u16| self.kind.state(state).score.is_some();
        let falls_back = precedence == Precedence::Fallback && own <= 0.0 && current.is_some_and(is_scored);
        let bonus = if own == 0.0 { 0.0 } else { self.number(parent.bonus) };
        let by = self.kind.state(to).score.map(|(function, _)| function).or(by)?;
        let reason = || {
            let [new, old] = [to, current.unwrap_or(to)].map(|it| &self.kind.state(it).name);
            match falls_back {
                true => format!("`{old}` scored {}, which leaves `{new}`", short(own)),
                false => format!("`{new}` scored {}, against {} for `{old}`", short(score), short(own)),
            }
        };
        (current.is_none() || falls_back || score > own + bonus).then(|| (Decision { to, by }, reason().into()))
    }
}
