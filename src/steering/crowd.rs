//! Steering in a crowd: reports what the child means to do, carries out what the crowd has decided, and avoids others.

use std::sync::Arc;

use super::crowd_rules::CrowdRules;
use super::local_avoidance::{Avoidance, Neighbour, Neighbours, Situation, without_collision};
use super::manoeuvres::preferred_velocity;
use super::plan::InnerOptions;
use super::prelude::*;
use super::route::Route;
use super::{Builder, crowd_remarks};
use crate::crowd::{HOMEWARD, Intent, STILL};
use crate::space::Obstacles;
use crate::world::{Home, Member};

/// The seconds over which the recent velocity is averaged. An agent does not turn back until that has died away.
const RECENT: f32 = 0.1;
/// The seconds after it last overrode its child for which the crowd still smooths an agent's motion.
const DRIVING: f32 = 0.3;
/// While it does, the agent speeds up by no more than this many times `max_speed` in a second.
const GENTLE_START: f32 = 7.0;

pub(super) struct InCrowd {
    rules: CrowdRules,
    /// Every use of the crowd in a kind shares these, so that a change of state does not interrupt a manoeuvre.
    intent: Cell,
    recent: Cell,
    driving: Cell,
    route_home: Route,
    kind_names: Vec<Arc<str>>,
}

impl CrowdRules {
    /// Puts a state's whole steering, if it has any, in the crowd.
    pub fn round(&self, child: Option<Node>, builder: &mut Builder) -> Node {
        Node::plain("crowd", &self.place, Box::new(InCrowd::new(self.clone(), builder)), child.into_iter().collect())
    }
}

impl Builder<'_> {
    fn crowd_cells(&mut self) -> (Cell, Cell, Route) {
        let intent = *self.crowd.intent.insert(self.layout.reserve("crowd".into(), Intent::CELLS));
        (intent, self.layout.reserve("crowd motion".into(), 3), Route::named("crowd home".into(), self))
    }

    /// For a kind that may await an `orca`.
    pub fn join_the_crowd(&mut self) {
        self.crowd_cells();
    }
}

impl InCrowd {
    pub fn new(rules: CrowdRules, builder: &mut Builder) -> Self {
        builder.needs_desired_velocities = true;
        let (intent, recent, route_home) = builder.crowd_cells();
        Self { rules, intent, recent, driving: recent + 2, route_home, kind_names: builder.around.names.kinds.clone() }
    }

    /// The child's force. It fills in the part of the intent that is the child's.
    fn ask_child(&self, me: &mut SteeringContext, node: &Node, home: Option<Home>) -> Option<Vec2> {
        (me.intent, me.is_in_a_crowd) = (Intent::default(), true);
        let opinion = node.children.first().and_then(|child| me.desired_velocity_of(child));
        let opinion = opinion.or_else(|| me.or_stop(None).map(|force| (force, Vec2::ZERO)));
        me.is_in_a_crowd = false;
        // With no opinion it coasts, unless the crowd is what set it moving.
        let coasting = if home.is_some() && me.row.get(self.driving) > 0.0 { Vec2::ZERO } else { me.velocity };
        let desired = limit(opinion.map_or(coasting, |(_, desired)| desired), me.body.max_speed);
        let is_still = length(desired) <= STILL * me.body.max_speed;
        me.intent.has_arrived = me.signals & signal::ARRIVED != 0;
        // Another behaviour may have overruled the one that has a goal.
        let is_overruled = !is_still && !me.intent.has_arrived && unit(desired).dot(unit(me.aimed)) < 0.2;
        // One that has stopped short of its goal keeps its place as an idle agent does.
        let has_settled = is_still && me.intent.goal.is_some_and(|goal| me.has_stopped_short_of(goal));
        if opinion.is_none() || is_overruled || has_settled {
            (me.intent.goal, me.intent.step) = (None, None);
        }
        (me.intent.desired, me.intent.is_idle) = (desired, is_still && me.intent.goal.is_none());
        let force = opinion.map(|(force, _)| force);
        match home.filter(|_| me.intent.is_idle) {
            Some(home) => {
                self.keep_home(me, home).or(force).or_else(|| (me.velocity != coasting).then(|| me.want(coasting))?)
            }
            None => force,
        }
    }

    /// The force that takes an idle agent back to where it stood, if it is away.
    fn keep_home(&self, me: &mut SteeringContext, home: Home) -> Option<Vec2> {
        // It takes a step or two without turning.
        let is_near = length(me.view.terrain.bounds.offset(me.position, home.at)) < 1.5 * me.body.radius;
        me.facing = me.facing.or((home.has_turned && is_near).then_some(home.heading));
        if !home.is_away {
            return None;
        }
        let signals = std::mem::take(&mut me.signals);
        let force = self.route_home.go(me, home.at, HOMEWARD * me.body.max_speed).or_else(|| me.want(Vec2::ZERO));
        me.intent.has_arrived = std::mem::replace(&mut me.signals, signals) & signal::ARRIVED != 0;
        (me.intent.desired, me.intent.within) = (me.wanted.unwrap_or_default(), 0.0);
        me.row.set(self.driving, DRIVING);
        force
    }

    fn report(&self, me: &mut SteeringContext, preferred: Vec2) {
        let heads_in = |fence: &Obstacles| !fence.is_clear(me.position, preferred * 0.3, me.body.radius);
        let is_its_own_doing = me.intent.route == 0 && preferred == me.intent.desired;
        me.intent.is_trespassing = is_its_own_doing && me.view.index.fences.of(me.me).is_some_and(heads_in);
        me.intent.preferred = preferred;
        me.intent.write(me.row, self.intent);
    }

    /// Makes the agent pause before it turns straight back, and start gently.
    fn smooth(&self, me: &SteeringContext, velocity: Vec2) -> Vec2 {
        let (recent, max_speed) = (me.row.vector(self.recent), me.body.max_speed);
        let back = unit(recent).dot(unit(velocity));
        if length(recent) > 2.0 * STILL * max_speed && back < 0.0 {
            return (velocity - unit(recent) * back * length(velocity)) * (1.0 + 2.0 * back).max(0.0);
        }
        limit(velocity, length(me.velocity) + GENTLE_START * max_speed * me.dt)
    }

    /// The velocity to take, and whether the crowd has had a hand in it.
    fn avoid(
        &self,
        me: &SteeringContext,
        avoidance: &Avoidance,
        neighbours: &Neighbours,
        situation: Situation,
    ) -> (Vec2, bool) {
        let (preferred, slow) = (me.intent.preferred, 0.05 * me.body.max_speed);
        let recent = me.row.vector(self.recent).lerp(me.velocity, (me.dt / RECENT).min(1.0));
        me.row.set_vector(self.recent, if recent.is_finite() { recent } else { Vec2::ZERO });
        let mut others = neighbours.iter().filter(|it| !it.is_target);
        let is_overlapping = others.clone().next().is_some_and(|it| it.distance < 0.95 * it.reach);
        let is_threatened =
            others.any(|it: &Neighbour| it.presence.is_none() && it.velocity.dot(it.offset) < -slow * it.distance);
        let is_at_rest = preferred == Vec2::ZERO && length(me.velocity) < slow;
        let holds_still = is_at_rest && !is_threatened && !is_overlapping || me.intent.is_in_a_link;
        let mut safe = if holds_still { preferred } else { avoidance.solve(me, neighbours, preferred, situation) };
        let is_driving = length(safe - preferred) >= 1e-3 * me.body.scale || preferred != me.intent.desired;
        me.row.set(self.driving, if is_driving { DRIVING } else { (me.row.get(self.driving) - me.dt).max(0.0) });
        if !is_threatened && me.row.get(self.driving) > 0.0 {
            safe = self.smooth(me, safe);
        }
        if let Some(smoothing) = me.plan.smoothing.filter(|_| is_driving && !holds_still) {
            // Only the dodge is smoothed. The brake that follows is what prevents a collision.
            safe = smoothing.eased(me, safe);
        }
        let margin = if situation.is_confined { 0.0 } else { 0.4 * me.number(avoidance.margin) };
        safe = if holds_still { safe } else { without_collision(me, neighbours, margin, safe) };
        (safe, is_driving || length(safe - preferred) >= 1e-3 * me.body.scale)
    }
}

fn situation(intent: &Intent, member: Option<&Member>) -> Situation {
    let is_manoeuvring = member.is_some_and(|it| it.manoeuvre.is_some());
    let is_narrow =
        member.is_some_and(|it| it.course.has_narrows && it.course.points().iter().take(3).any(|it| it.is_narrow()));
    let is_tight = is_manoeuvring || is_narrow;
    Situation {
        priority: member.map_or(intent.priority, |it| it.rank.priority),
        tightness: if is_tight { 1.0 } else { member.map_or(0.0, |it| 2.0 * it.held).min(1.0) },
        is_on_a_path: is_manoeuvring || intent.step.is_some(),
        is_confined: is_tight || member.is_some_and(|it| it.gate.is_some()),
        is_in_counterflow: member.is_some_and(|it| it.is_in_counterflow),
        has_arrived: intent.has_arrived && intent.goal.is_some() && !is_manoeuvring,
        is_fenced: !intent.is_trespassing,
    }
}

impl Behaviour for InCrowd {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        if me.is_in_a_crowd {
            let CrowdRules { avoidance, priority, avoid, .. } = &self.rules;
            let avoid = (avoid.0 > 0).then(|| avoid.clone());
            me.inner_options = Some(InnerOptions { avoidance: avoidance.numbers(), priority: *priority, avoid });
            return node.children.first()?.evaluate(me);
        }
        let member = me.member();
        let force = self.ask_child(me, node, member.and_then(|it| it.home));
        // An `orca` may be inside a body's `smooth`. Others are avoided by the velocity that it really has.
        let settling = me.velocity;
        if me.lag > 0.0 {
            me.velocity = me.view.world.agents.velocity[me.me];
        }
        let inner = me.inner_options.take();
        let avoidance = inner.as_ref().map_or(self.rules.avoidance, |it| Avoidance::from_numbers(it.avoidance));
        let priority = inner.as_ref().and_then(|it| it.priority).or(self.rules.priority);
        let (number, kinds) = inner.as_ref().and_then(|it| it.avoid.as_ref()).unwrap_or(&self.rules.avoid);
        (me.intent.avoid, me.intent.priority) = (*number, priority.map_or(0.0, |it| me.number(it)));
        let (own, neighbours) = (me.intent.desired, avoidance.neighbours(me, kinds, member));
        let mut preferred = own;
        if let Some(member) = member.filter(|_| !me.intent.is_in_a_link) {
            let ahead;
            (preferred, ahead) = preferred_velocity(me, member, &neighbours);
            crowd_remarks::explain(me, member, ahead, &self.kind_names);
        }
        self.report(me, preferred);
        let is_alone = force.is_none() && neighbours.is_empty() && preferred == own;
        let (safe, is_driving) = if is_alone {
            (own, false)
        } else {
            self.avoid(me, &avoidance, &neighbours, situation(&me.intent, member))
        };
        // The context may go on to an agent that is not in a crowd.
        me.intent.is_idle = false;
        // Braking as late as the child asks is safe too, and keeps `arrive` exact.
        let is_steady = neighbours.is_empty() || length(me.velocity - own) < 0.05 * me.body.max_speed;
        if !is_driving && (is_steady || force.is_none() || me.plan.smoothing.is_some()) {
            me.velocity = settling;
            return force;
        }
        me.lag = 0.0;
        me.plan.smoothing.iter().for_each(|smoothing| smoothing.release(me.row));
        let arrows = [(own, Colour::GREY), (safe, Colour::GREEN)];
        me.sketch(|from| arrows.map(|(velocity, colour)| Shape::Arrow { from, to: from + velocity * 0.5, colour }));
        me.force_to_reach(safe)
    }
}
