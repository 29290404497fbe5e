//! Asking `best`: gathering its candidates and targets, calling its functions, and keeping the answer.

use std::sync::Arc;

use glam::Vec2;

use super::{Argument, Ask, Reply, Scripts, Stage, Turn};
use crate::limits;
use crate::sense::Meaning;
use crate::space::lattice;
use crate::space::maths::length;
use crate::steering::{Among, Amount, Number, Query, Source, slot};
use crate::value::Range;
use crate::world::{Asker, Candidate, Cell, Choice, Criterion, Fate, Footing, Pick, Rule, Survey};

/// In seconds, where neither `interval` nor `think_every` says.
const USUAL_INTERVAL: f64 = 0.25;
/// The points that a zone is sampled with, and the most that there are from one of its corners to the other.
const IN_A_ZONE: [f32; 2] = [100.0, 64.0];

impl Stage<'_> {
    /// Asks, and keeps nothing.
    pub fn survey(&mut self, scripts: &mut impl Scripts, me: usize, query: &Query) -> (Option<Pick>, Survey) {
        let (kind, dt) = (self.kind(me), 1.0 / self.world.clock.rate);
        Turn { stage: self, scripts, kind, me, dt }.survey(query)
    }

    pub fn keep_answer(&mut self, me: usize, query: &Query, asker: Asker, (pick, mut survey): (Option<Pick>, Survey)) {
        survey.trim();
        let (key, name, state) = (query.key, query.name.clone(), query.state.clone());
        self.world.note_choice(me, Choice { key, name, state, asker, pick, survey: Some(Arc::new(survey)) });
    }

    /// What a behaviour should make for. Nothing if the thing has gone.
    pub fn target_of(&self, pick: Pick) -> slot::Held {
        let Some(id) = pick.thing else { return slot::Held::Vector(pick.at) };
        let Some(thing) = self.world.agents.find(id).filter(|&it| !self.world.is_doomed(it)) else {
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
    /// Keeps a behaviour's target up to date. After the slot's cells comes one more than the tick it was last wanted.
    #[inline(never)]
    pub(super) fn follow_query(&mut self, query: &Query, cell: Cell) {
        let (clock, last) = (self.stage.world.clock, self.row().bits(cell + slot::CELLS));
        self.row().set_bits(cell + slot::CELLS, clock.tick + 1);
        let has_rested = last < clock.tick.max(1);
        if has_rested {
            self.stage.world.forget_choices(self.me, |it| it.key == query.key && !it.is_claimed());
        }
        let of_state = Some(self.number(self.kind.state(self.state()).think_every)).filter(|every| *every > 0.0);
        let interval =
            Some(self.number(query.interval)).filter(|it| !it.is_nan()).or(of_state).unwrap_or(USUAL_INTERVAL);
        let turn = clock.tick.wrapping_add(self.stage.world.agents.id[self.me]);
        let is_due = has_rested || (last == clock.tick && turn.is_multiple_of(clock.ticks(interval).max(1)));
        let kept = self.stage.world.choice(self.me, query.key).filter(|_| !is_due);
        let target = match kept.map(|choice| choice.pick.map(|pick| self.stage.target_of(pick))) {
            None | Some(Some(slot::Held::Nothing)) => {
                let answer = self.survey(query);
                let target = answer.0.map(|pick| self.stage.target_of(pick));
                self.stage.keep_answer(self.me, query, Asker::Target, answer);
                target
            }
            Some(target) => target,
        };
        slot::write(self.row(), cell, target.unwrap_or(slot::Held::Nothing));
    }

    fn survey(&mut self, query: &Query) -> (Option<Pick>, Survey) {
        let earlier =
            self.stage.world.choice(self.me, query.key).filter(|it| query.claims || it.asker == Asker::Target);
        let (before, last_survey) = earlier.map_or((None, None), |it| (it.pick, it.survey.clone()));
        let (mut candidates, before) = self.candidates(query, before);
        if candidates.len() > limits::CANDIDATES {
            let error = query.place.error(format!("`best` may have at most {} candidates", limits::CANDIDATES));
            self.stage
                .log
                .problem(error.with_hint("choose among those that it perceives, or from a function's shorter list"));
            candidates.clear();
        }
        let before = before.filter(|nth| *nth < candidates.len());
        let footing = match query.among {
            Among::These(_) if query.walks.is_none() && query.terms.iter().all(|it| it.rule != Rule::ShortWay) => {
                Footing::Any
            }
            Among::These(_) => Footing::Way,
            _ => Footing::RoomAndWay,
        };
        let mut survey = Survey {
            title: query.title.clone(),
            place: query.place.clone(),
            time: self.stage.world.clock.time(),
            from: self.stage.world.agents.position[self.me],
            footing,
            criteria: self.criteria(query, last_survey.as_deref()),
            candidates,
            omitted: 0,
            chosen: None,
        };
        let (cast, me, margin) = (self.stage.cast, self.me, self.number(query.margin) as f32);
        if query.terms.iter().any(|term| term.rule == Rule::Function) {
            cast.examine(self.stage.view(), me, query.walks.as_ref(), |examiner| {
                examiner.score(&mut survey);
                (0..survey.candidates.len()).for_each(|nth| examiner.try_out(&mut survey, nth));
            });
            self.call_functions(query, &mut survey.candidates);
        } else {
            cast.examine(self.stage.view(), me, query.walks.as_ref(), |examiner| examiner.score(&mut survey));
        }
        let pick = cast.examine(self.stage.view(), me, query.walks.as_ref(), |examiner| {
            examiner.choose(&mut survey, before, margin);
            examiner.pick(&survey.candidates[survey.chosen? as usize], query.claims)
        });
        (pick, survey)
    }

    fn call_functions(&mut self, query: &Query, candidates: &mut [Candidate]) {
        for (term, nth) in query.terms.iter().zip(0..).filter(|(term, _)| term.rule == Rule::Function) {
            let Some(Source::Function(function)) = term.target else { continue };
            for candidate in candidates.iter_mut().filter(|it| it.is_standing()) {
                let argument =
                    Argument::Candidate(candidate.thing.map_or(slot::Held::Vector(candidate.at), slot::Held::Agent));
                match self.scripts.call(self.stage, function, Some(self.me), argument, Ask::Verdict) {
                    Reply::Number(number) => {
                        let number = number.clamp(Range::ANY.min, Range::ANY.max) as f32;
                        (candidate.score, candidate.given) = (candidate.score + number, candidate.given + number);
                    }
                    Reply::Flag(true) => {}
                    _ => candidate.fate = Fate::Failed(nth),
                }
            }
        }
    }

    /// A default that has a length in it follows the body's `scale`.
    fn measure(&mut self, amount: Amount, range: Range) -> f32 {
        let scale = if let Amount::Known(Number::Length(_)) = amount {
            self.stage.world.agents.body[self.me].scale
        } else {
            1.0
        };
        self.amount(amount).clamp(range.min, range.max) as f32 * scale
    }

    /// A kind that it has lost sight of is taken to be where it was in the last survey. Otherwise one that reached
    /// cover would at once have nothing to hide from.
    fn criteria(&mut self, query: &Query, last: Option<&Survey>) -> Vec<Criterion> {
        let span = self.measure(Amount::Known(query.span), Range::POSITIVE);
        let criterion = |(nth, term): (usize, &crate::steering::Term)| {
            let target = term.target.as_ref().filter(|_| term.rule != Rule::Function);
            let mut anchors = target.map_or(Vec::new(), |target| self.anchors(target));
            if let Some(Source::Known(Meaning::Kinds(kinds))) = target.filter(|_| anchors.is_empty())
                && let Some(earlier) = last.and_then(|last| last.criteria.get(nth)).filter(|it| it.title == term.title)
                && kinds.iter().any(|&kind| !self.stage.index.members[kind as usize].is_empty())
            {
                anchors.clone_from(&earlier.anchors);
            }
            let amount = match term.rule {
                Rule::Near => self.measure(term.amount, Range::ANY) / span * if term.is_inverted { -1.0 } else { 1.0 },
                Rule::ShortWay => self.measure(term.amount, Range::NOT_NEGATIVE) / span,
                _ => self.measure(term.amount, Range::NOT_NEGATIVE),
            };
            Criterion {
                title: term.title.clone(),
                rule: term.rule.clone(),
                is_inverted: term.is_inverted,
                anchors,
                amount,
            }
        };
        query.terms.iter().enumerate().map(criterion).collect()
    }

    /// Where the nearest few of them are, the nearest first.
    fn anchors(&mut self, source: &Source) -> Vec<Vec2> {
        let mut points: Vec<Vec2> = self.list(source).into_iter().map(|it| it.at).collect();
        let eye = self.stage.view().eye(self.me);
        points.sort_by_key(|&at| eye.spot_at(at).offset.length_squared().to_bits());
        points.truncate(limits::ANCHORS);
        points.shrink_to_fit();
        points
    }

    fn list(&mut self, source: &Source) -> Vec<Candidate> {
        match source {
            Source::Me => vec![Candidate::place(self.stage.world.agents.position[self.me])],
            Source::Known(meaning) => self.stage.meant(self.me, meaning),
            Source::Every(kinds) => {
                let members = kinds.iter().flat_map(|&kind| &self.stage.index.members[kind as usize]);
                self.stage.as_things(self.me, members.map(|&agent| agent as usize))
            }
            Source::Listed(listed) => self.stage.located(listed.clone()),
            Source::Function(function) => match self.call(*function, Ask::Candidates) {
                Reply::Candidates(listed) => self.stage.located(listed),
                Reply::Name(name) => self.stage.meant(self.me, &self.stage.cast.names.target(&name)),
                _ => Vec::new(),
            },
        }
    }

    /// With the number of the one that it had chosen before.
    fn candidates(&mut self, query: &Query, before: Option<Pick>) -> (Vec<Candidate>, Option<usize>) {
        let (bounds, mut all) = (self.stage.terrain.bounds, Vec::new());
        // Whether what it had chosen is still a candidate, although it is not among the rest.
        let lasts = match &query.among {
            Among::Around { centre: source, radius, points } => {
                let radius = self.measure(*radius, Range::POSITIVE);
                let points = self.measure(*points, Range { min: 1.0, max: limits::POINTS as f64 });
                let Some(&centre) = self.anchors(source).first() else { return (all, None) };
                all.reserve(points as usize * 9 / 8 + 4);
                let spacing = lattice::spacing(std::f32::consts::PI * radius * radius, points);
                lattice::each_within(centre, radius, spacing, |at| all.push(Candidate::place(bounds.wrap(at))));
                // The way to a point may well lead further from it.
                let is_near =
                    |pick: Pick| matches!(source, Source::Me) || length(bounds.offset(centre, pick.at)) <= radius;
                before.is_some_and(|pick| pick.thing.is_none() && is_near(pick))
            }
            Among::Zone(name) => {
                let Some(zone) = self.stage.terrain.landmarks.zones.get(name) else { return (all, None) };
                let ((low, high), [points, most_across]) = (zone.extent(), IN_A_ZONE);
                let spacing =
                    lattice::spacing((high - low).element_product(), points).max(length(high - low) / most_across);
                lattice::each_within((low + high) * 0.5, length(high - low) * 0.5, spacing, |at| {
                    all.extend(zone.contains(at).then(|| Candidate::place(bounds.wrap(at))))
                });
                false
            }
            Among::These(source) => {
                let id = self.stage.world.agents.id[self.me];
                all = self.list(source);
                all.retain(|it| it.thing != Some(id));
                matches!(source, Source::Known(Meaning::Kinds(kinds)) if before.is_some_and(|it| self.stage.stays_put(it, kinds)))
            }
        };
        let Some(pick) = before else { return (all, None) };
        let mut nth = all.iter().position(|it| it.thing == pick.thing && (it.thing.is_some() || it.at == pick.at));
        if nth.is_none() && lasts {
            nth = Some(all.len());
            all.push(Candidate { thing: pick.thing, ..Candidate::place(pick.at) });
        } else if nth.is_none() && pick.thing.is_none() {
            // The points in a script's list may move, and the nearest is then the same one.
            let places = all.iter().enumerate().filter(|(_, it)| it.thing.is_none());
            nth = places.min_by_key(|(_, it)| bounds.offset(it.at, pick.at).length_squared().to_bits()).map(|it| it.0);
        }
        (all, nth)
    }
}

impl Stage<'_> {
    /// The living others among some agents, in id order.
    fn as_things(&self, me: usize, agents: impl Iterator<Item = usize>) -> Vec<Candidate> {
        let (all, others) = (&self.world.agents, agents.filter(|&it| it != me && !self.world.is_doomed(it)));
        let mut things: Vec<_> = others.map(|it| Candidate::thing(all.id[it], all.position[it], true)).collect();
        things.sort_by_key(|it| it.thing);
        things
    }

    /// A script's list, without the dead, and with the things that it tracks where they are now.
    fn located(&self, mut listed: Vec<Candidate>) -> Vec<Candidate> {
        listed.retain_mut(|it| {
            let agent = it.thing.map(|id| self.world.agents.find(id).filter(|&agent| !self.world.is_doomed(agent)));
            let now = agent.flatten().filter(|_| it.is_tracked).map(|agent| self.world.agents.position[agent]);
            it.at = now.unwrap_or(self.terrain.bounds.wrap(it.at));
            agent != Some(None)
        });
        listed
    }

    fn meant(&self, me: usize, meaning: &Meaning) -> Vec<Candidate> {
        let (eye, agents) = (self.view().eye(me), &self.world.agents);
        let kinds = match meaning {
            Meaning::Kinds(kinds) => kinds,
            Meaning::Points(points) => return self.located(points.iter().copied().map(Candidate::place).collect()),
            _ => {
                let spot = eye.locate(meaning, None);
                let one = spot.map(|it| {
                    it.agent.map_or(Candidate::place(it.position), |agent| {
                        Candidate::thing(agents.id[agent], it.position, true)
                    })
                });
                return self.located(Vec::from_iter(one));
            }
        };
        let mut seen = Vec::new();
        eye.each_seen(kinds, f32::INFINITY, |other| seen.push(other.agent));
        let (mut all, span) = (self.as_things(me, seen.into_iter()), self.attention(me).memory_span);
        let known = eye.acquaintances().iter().filter_map(|it| {
            let report = it.latest.filter(|report| self.world.clock.since(report.tick) <= span)?;
            let agent = agents.find(it.id).filter(|&agent| !self.world.is_doomed(agent))?;
            self.view().is_among(kinds, agent).then(|| Candidate::thing(it.id, report.position, false))
        });
        all.extend(known);
        all.sort_by_key(|it| (it.thing, !it.is_tracked));
        all.dedup_by_key(|it| it.thing);
        all
    }

    /// Whether a chosen thing is where it was. A bed is not given up because the way to it goes round a corner.
    fn stays_put(&self, pick: Pick, kinds: &[u16]) -> bool {
        let agent = pick.thing.and_then(|id| self.world.agents.find(id)).filter(|&it| !self.world.is_doomed(it));
        agent.is_some_and(|it| self.view().is_among(kinds, it) && self.world.agents.position[it] == pick.at)
    }
}
