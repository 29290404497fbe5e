//! Runs environment queries (EQS): resolves a `best`'s criteria, calls its functions, and stores the result.

use std::sync::Arc;

use super::{Argument, Ask, DecisionContext, Reply, Scripts, Turn};
use crate::limits;
use crate::sense::Meaning;
use crate::steering::{Among, Amount, Number, Query, Source, slot};
use crate::value::Range;
use crate::world::{Asker, Candidate, CandidateStatus, Cell, Choice, Criterion, Pick, QueryResult, Reachability, Rule};

/// In seconds, if neither `interval` nor `think_every` is set.
const USUAL_INTERVAL: f64 = 0.25;

impl DecisionContext<'_> {
    /// Runs the query without storing a choice.
    pub fn query_result(
        &mut self,
        scripts: &mut impl Scripts,
        me: usize,
        query: &Query,
    ) -> (Option<Pick>, QueryResult) {
        Turn::extra(self, scripts, me).query_result(query)
    }

    pub fn keep_answer(
        &mut self,
        me: usize,
        query: &Query,
        asker: Asker,
        (pick, mut query_result): (Option<Pick>, QueryResult),
    ) {
        query_result.trim();
        let (key, name, among, query_result) =
            (query.key, query.name.clone(), query.group.clone(), Some(Arc::new(query_result)));
        let mut choice = Choice { key, name, state: query.state.clone(), asker, among, pick, query_result };
        if let Some(earlier) = self.world.choice(me, key).filter(|earlier| earlier.is_claimed()) {
            // Queries with one name share a claim, which lasts as long as the outermost state that has made it.
            let kind = self.kind(me);
            let depth = |state: &str| kind.find_state(state.as_bytes()).map_or(1, |it| kind.state(it).chain.len());
            if depth(&earlier.state) < depth(&choice.state) {
                (choice.state, choice.asker) = (earlier.state.clone(), earlier.asker);
            }
            let is_the_same =
                |old: &Pick, new: &Pick| old.thing == new.thing && (old.thing.is_some() || old.at == new.at);
            if let Some((old, new)) =
                earlier.pick.zip(choice.pick.as_mut()).filter(|(old, new)| !query.claims && is_the_same(old, new))
            {
                (new.slot, new.claim, choice.asker) = (old.slot, old.claim, earlier.asker);
            }
        }
        self.world.note_choice(me, choice);
        self.pass_the_absent(me, key);
    }

    /// The target for a behaviour. Nothing if the chosen agent has been removed.
    pub fn target_of(&self, pick: Pick) -> slot::Held {
        let Some(id) = pick.thing else { return slot::Held::Vector(pick.at) };
        let Some(thing) = self.world.find_living(id) else {
            return slot::Held::Nothing;
        };
        let at = if pick.is_tracked { self.world.agents.position[thing] } else { pick.at };
        match self.kind(thing).slots.offset(pick.slot) {
            None if pick.is_tracked => slot::Held::Agent(id),
            offset => slot::Held::Vector(at + offset.unwrap_or_default()),
        }
    }
}

impl<S: Scripts> Turn<'_, '_, S> {
    /// Keeps a behaviour's target up to date. The cell after the slot holds the tick of its last use plus one.
    #[inline(never)]
    pub(super) fn follow_query(&mut self, query: &Query, cell: Cell) {
        if self.is_removed() {
            return;
        }
        let (clock, last) = (self.context.world.clock, self.row().bits(cell + slot::CELLS));
        self.row().set_bits(cell + slot::CELLS, clock.tick + 1);
        let has_rested = last < clock.tick.max(1);
        if has_rested {
            self.context.world.forget_choices(self.me, |it| it.key == query.key && !it.is_claimed());
        }
        let of_state = Some(self.number(self.kind.state(self.state()).think_every)).filter(|every| *every > 0.0);
        let interval =
            Some(self.number(query.interval)).filter(|it| !it.is_nan()).or(of_state).unwrap_or(USUAL_INTERVAL);
        let turn = clock.tick.wrapping_add(self.context.world.agents.id[self.me]);
        let is_due = has_rested || (last == clock.tick && turn.is_multiple_of(clock.ticks(interval).max(1)));
        let kept = self.context.world.choice(self.me, query.key).filter(|_| !is_due);
        let target = match kept.map(|choice| choice.pick.map(|pick| self.context.target_of(pick))) {
            None | Some(Some(slot::Held::Nothing)) => {
                let answer = self.timed_query(query);
                self.context.keep_answer(self.me, query, Asker::Target, answer);
                let pick = self.context.world.choice(self.me, query.key).and_then(|choice| choice.pick);
                pick.map(|pick| self.context.target_of(pick))
            }
            Some(target) => target,
        };
        if has_rested {
            self.context.world.promote_choice(self.me, query.key);
        }
        slot::write(self.row(), cell, target.unwrap_or(slot::Held::Nothing));
    }

    fn timed_query(&mut self, query: &Query) -> (Option<Pick>, QueryResult) {
        let mark = self.scripts.timings().map(|timings| timings.mark());
        let answer = self.query_result(query);
        mark.zip(self.scripts.timings()).into_iter().for_each(|(mark, timings)| timings.end_choice(query, &mark));
        answer
    }

    fn query_result(&mut self, query: &Query) -> (Option<Pick>, QueryResult) {
        let earlier = self
            .context
            .world
            .choice(self.me, query.key)
            .filter(|it| query.claims || it.is_claimed() || it.asker == Asker::Target);
        let (before, last_result) = earlier.map_or((None, None), |it| (it.pick, it.query_result.clone()));
        let (mut candidates, before) = self.candidates(query, before);
        if candidates.len() > limits::CANDIDATES {
            let error = query.place.error(format!("`best` may have at most {} candidates", limits::CANDIDATES));
            self.context
                .log
                .problem(error.with_hint("choose among those that it perceives, or from a function's shorter list"));
            candidates.clear();
        }
        let before = before.filter(|nth| *nth < candidates.len());
        let reachability = match query.among {
            Among::These(_) if query.walks.is_none() && query.terms.iter().all(|it| it.rule != Rule::ShortPath) => {
                Reachability::Any
            }
            Among::These(_) => Reachability::Path,
            _ => Reachability::ClearanceAndPath,
        };
        let mut query_result = QueryResult {
            title: query.title.clone(),
            place: query.place.clone(),
            time: self.context.world.clock.time(),
            from: self.context.world.agents.position[self.me],
            reachability,
            criteria: self.criteria(query, last_result.as_deref()),
            candidates,
            omitted: 0,
            chosen: None,
        };
        let (registry, me, walks, margin) =
            (self.context.registry, self.me, query.walks.as_ref(), self.number(query.margin) as f32);
        registry.examine(self.context.view(), me, walks, |evaluator| evaluator.score(&mut query_result));
        if query.terms.iter().any(|term| term.rule == Rule::Function) {
            registry.examine(self.context.view(), me, walks, |evaluator| evaluator.try_out_all(&mut query_result));
            self.call_functions(query, &mut query_result.candidates);
        }
        let pick = registry.examine(self.context.view(), me, walks, |evaluator| {
            evaluator.choose(&mut query_result, before, margin, query.claims)
        });
        (pick, query_result)
    }

    fn call_functions(&mut self, query: &Query, candidates: &mut [Candidate]) {
        for (term, nth) in query.terms.iter().zip(0..).filter(|(term, _)| term.rule == Rule::Function) {
            let Some(Source::Function(function)) = term.target else { continue };
            for candidate in candidates.iter_mut().filter(|it| it.is_standing()) {
                let argument =
                    Argument::Candidate(candidate.thing.map_or(slot::Held::Vector(candidate.at), slot::Held::Agent));
                match self.call_with(function, argument, Ask::Verdict) {
                    Reply::Number(number) => {
                        let number = number.clamp(Range::ANY.min, Range::ANY.max) as f32;
                        (candidate.score, candidate.given) = (candidate.score + number, candidate.given + number);
                    }
                    Reply::Flag(true) => {}
                    _ => candidate.status = CandidateStatus::Failed(nth),
                }
            }
        }
    }

    /// A default that has a length in it follows the body's `scale`.
    pub(super) fn measure(&mut self, amount: Amount, range: Range) -> f32 {
        let scale = if let Amount::Known(Number::Length(_)) = amount {
            self.context.world.agents.body[self.me].scale
        } else {
            1.0
        };
        self.amount(amount).clamp(range.min, range.max) as f32 * scale
    }

    /// A kind that is now out of sight keeps its positions from the last query result. Otherwise an agent that reached
    /// cover would at once have nothing to hide from.
    fn criteria(&mut self, query: &Query, last: Option<&QueryResult>) -> Vec<Criterion> {
        let span = self.measure(Amount::Known(query.span), Range::POSITIVE);
        let criterion = |(nth, term): (usize, &crate::steering::Term)| {
            let target = term.target.as_ref().filter(|_| term.rule != Rule::Function);
            let mut anchors = target.map_or(Vec::new(), |target| self.anchors(target));
            if let Some(Source::Known(Meaning::Kinds(kinds))) = target.filter(|_| anchors.is_empty())
                && let Some(earlier) = last.and_then(|last| last.criteria.get(nth)).filter(|it| it.title == term.title)
                && kinds.iter().any(|&kind| !self.context.index.members[kind as usize].is_empty())
            {
                anchors.clone_from(&earlier.anchors);
            }
            let amount = match term.rule {
                Rule::Near => self.measure(term.amount, Range::ANY) / span * if term.is_inverted { -1.0 } else { 1.0 },
                Rule::ShortPath => self.measure(term.amount, Range::NOT_NEGATIVE) / span,
                _ => self.measure(term.amount, Range::NOT_NEGATIVE),
            };
            Criterion {
                title: term.title.clone(),
                place: Some(term.place.clone()),
                rule: term.rule.clone(),
                is_inverted: term.is_inverted,
                anchors,
                amount,
            }
        };
        query.terms.iter().enumerate().map(criterion).collect()
    }
}
