//! Environment query (EQS) generators: the candidates of a `best`, and the points that it measures from.

use glam::Vec2;

use super::{Ask, DecisionContext, Reply, Scripts, Turn};
use crate::limits;
use crate::sense::Meaning;
use crate::space::lattice;
use crate::space::maths::length;
use crate::steering::{Among, Query, Source};
use crate::value::Range;
use crate::world::{Candidate, Pick};

impl<S: Scripts> Turn<'_, '_, S> {
    /// The positions of the nearest few targets, nearest first.
    pub(super) fn anchors(&mut self, source: &Source) -> Vec<Vec2> {
        let mut points: Vec<Vec2> = self.list(source).into_iter().map(|it| it.at).collect();
        let eye = self.context.view().eye(self.me);
        points.sort_by_key(|&at| eye.spot_at(at).offset.length_squared().to_bits());
        points.truncate(limits::ANCHORS);
        points.shrink_to_fit();
        points
    }

    fn list(&mut self, source: &Source) -> Vec<Candidate> {
        match source {
            Source::Me => vec![Candidate::place(self.context.world.agents.position[self.me])],
            Source::Known(meaning) => self.context.meant(self.me, meaning),
            Source::Every(kinds) => {
                let members = kinds.iter().flat_map(|&kind| &self.context.index.members[kind as usize]);
                self.context.as_things(self.me, members.map(|&agent| agent as usize))
            }
            Source::Listed(listed) => self.context.located(listed.clone()),
            Source::Function(function) => match self.call(*function, Ask::Candidates) {
                Reply::Candidates(listed) => self.context.located(listed),
                Reply::Name(name) => self.context.meant(self.me, &self.context.registry.names.target(&name)),
                _ => Vec::new(),
            },
        }
    }

    /// Also returns the index of the previous choice.
    pub(super) fn candidates(&mut self, query: &Query, before: Option<Pick>) -> (Vec<Candidate>, Option<usize>) {
        let (bounds, mut all) = (self.context.terrain.bounds, Vec::new());
        // Whether the previous choice is still a candidate, although it was not generated this time.
        let lasts = match &query.among {
            Among::Around { centre: source, radius, points } => {
                let radius = self.measure(*radius, Range::POSITIVE);
                let points = self.measure(*points, Range { min: 1.0, max: limits::POINTS as f64 });
                let Some(&centre) = self.anchors(source).first() else { return (all, None) };
                all.reserve(points as usize * 9 / 8 + 4);
                let spacing = lattice::spacing(std::f32::consts::PI * radius * radius, points);
                lattice::each_within(centre, radius, spacing, |at| all.push(Candidate::place(bounds.wrap(at))));
                // The path to a point may lead away from it at first.
                let is_near =
                    |pick: Pick| matches!(source, Source::Me) || length(bounds.offset(centre, pick.at)) <= radius;
                before.is_some_and(|pick| pick.thing.is_none() && is_near(pick))
            }
            Among::Zone(name) => {
                let Some(zone) = self.context.terrain.landmarks.zones.get(name) else { return (all, None) };
                all.extend(zone.sample_points().into_iter().map(|at| Candidate::place(bounds.wrap(at))));
                false
            }
            Among::These(source) => {
                let id = self.context.world.agents.id[self.me];
                all = self.list(source);
                all.retain(|it| it.thing != Some(id));
                matches!(source, Source::Known(Meaning::Kinds(kinds)) if before.is_some_and(|it| self.context.stays_put(it, kinds)))
            }
        };
        let Some(pick) = before else { return (all, None) };
        let mut nth = all.iter().position(|it| it.thing == pick.thing && (it.thing.is_some() || it.at == pick.at));
        if nth.is_none() && lasts {
            nth = Some(all.len());
            all.push(Candidate { thing: pick.thing, ..Candidate::place(pick.at) });
        } else if nth.is_none() && pick.thing.is_none() {
            // The points in a script's list may move, so the nearest counts as the same point.
            let places = all.iter().enumerate().filter(|(_, it)| it.thing.is_none());
            nth = places.min_by_key(|(_, it)| bounds.offset(it.at, pick.at).length_squared().to_bits()).map(|it| it.0);
        }
        (all, nth)
    }
}

impl DecisionContext<'_> {
    /// The given agents that are alive, except `me`, in id order.
    fn as_things(&self, me: usize, agents: impl Iterator<Item = usize>) -> Vec<Candidate> {
        let (all, others) = (&self.world.agents, agents.filter(|&it| it != me && !self.world.is_being_removed(it)));
        let mut things: Vec<_> = others.map(|it| Candidate::thing(all.id[it], all.position[it], true)).collect();
        things.sort_by_key(|it| it.thing);
        things
    }

    /// A script's list, without removed agents, and with tracked agents at their current positions.
    fn located(&self, mut listed: Vec<Candidate>) -> Vec<Candidate> {
        listed.retain_mut(|it| {
            let agent = it.thing.map(|id| self.world.find_living(id));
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
        let known = eye.perceptions().iter().filter_map(|it| {
            let report = it.latest.filter(|report| self.world.clock.since(report.tick) <= span)?;
            let agent = self.world.find_living(it.id)?;
            self.view().is_among(kinds, agent).then(|| Candidate::thing(it.id, report.position, false))
        });
        all.extend(known);
        all.sort_by_key(|it| (it.thing, !it.is_tracked));
        all.dedup_by_key(|it| it.thing);
        all
    }

    /// Whether a chosen agent has not moved. A bed is not given up because the path to it goes round a corner.
    fn stays_put(&self, pick: Pick, kinds: &[u16]) -> bool {
        let agent = pick.thing.and_then(|id| self.world.find_living(id));
        agent.is_some_and(|it| self.view().is_among(kinds, it) && self.world.agents.position[it] == pick.at)
    }
}
