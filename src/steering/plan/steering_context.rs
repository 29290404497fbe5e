//! The steering context: one agent, as its behaviours see it while they steer it.

use std::ops::Deref;

use glam::Vec2;

use super::{Node, Plan, RUN, Rule};
use crate::crowd::Intent;
use crate::diagnostic::Place;
use crate::hash::mix;
use crate::sense::{Eye, Kinds, Meaning, Radii, Spot, Sums};
use crate::shape::{Colour, Shape};
use crate::space::Grid;
use crate::space::maths::{length, lesser, limit, unit};
use crate::steering::activity::{Activity, Found, Given, Subject};
use crate::steering::operand::{Number, Target, slot};
use crate::steering::{DeferredCommand, Spec, Timer};
use crate::world::{Body, Cell, Member, Row, random, signal};

/// The trace of one node of a plan.
#[derive(Clone, Debug)]
pub(crate) struct NodeTrace {
    pub spec: Option<&'static Spec>,
    pub depth: usize,
    pub title: String,
    pub place: Place,
    /// False if the node's parent never evaluated it.
    pub asked: bool,
    pub force: Option<Vec2>,
    pub target: Option<Vec2>,
    /// For a behaviour that stops short of its target, how much further it means to go.
    pub shortfall: Option<f32>,
    /// Any further explanation, such as why there is no path.
    pub remark: Option<String>,
    pub activity: Activity,
    /// Only a thorough trace has these.
    pub subjects: Vec<(Given, Found)>,
    /// Whether it was asked, and neither it nor a node round it has a weight of 0.
    pub counts: bool,
    pub has_arrived: bool,
    pub has_no_path: bool,
}

impl NodeTrace {
    pub fn lacks_a_target(&self) -> bool {
        self.subjects.iter().any(|(_, found)| *found == Found::Nothing)
    }

    /// Whether its subjects are the same on every tick.
    pub fn is_constant(&self) -> bool {
        self.subjects.iter().all(|it| matches!(it, (Given::Name(_) | Given::Value, Found::Point(_) | Found::Landmark)))
    }

    pub fn is(&self, behaviour: &Spec) -> bool {
        self.spec.is_some_and(|spec| spec.name == behaviour.name)
    }
}

/// The trace of a plan, recorded by the same code that steers.
#[derive(Debug, Default)]
pub(crate) struct SteeringTrace {
    pub nodes: Vec<NodeTrace>,
    pub shapes: Vec<Shape>,
    /// The first path that a behaviour follows, from the agent on. Each off-mesh link starts a new polyline.
    pub path: Vec<Vec<Vec2>>,
    /// Whether to include explanations that need a search.
    pub is_thorough: bool,
    /// The nodes being evaluated, outermost first.
    open: Vec<usize>,
}

impl SteeringTrace {
    /// Leaves out a tree's gate nodes, and the leaves that are turned off.
    pub fn tidy(&mut self) {
        let mut switch: Option<(usize, bool)> = None;
        for mut node_trace in std::mem::take(&mut self.nodes) {
            switch = switch.filter(|(depth, _)| node_trace.depth > *depth);
            match &mut switch {
                _ if node_trace.title.is_empty() => switch = Some((node_trace.depth, false)),
                Some((_, is_on)) => {
                    (*is_on, node_trace.depth) = (*is_on || node_trace.asked, node_trace.depth - 1);
                    self.nodes.extend(is_on.then_some(node_trace));
                }
                None => self.nodes.push(node_trace),
            }
        }
    }

    /// Whether a node has a force, and no node inside it to explain that.
    pub fn is_source(&self, at: usize) -> bool {
        let node_trace = &self.nodes[at];
        node_trace.force.is_some()
            && self.nodes[at + 1..]
                .iter()
                .take_while(|next| next.depth > node_trace.depth)
                .all(|inner| inner.force.is_none())
    }

    /// Those nodes, counted from 0.
    pub fn sources(&self) -> impl Iterator<Item = (usize, &NodeTrace)> {
        (0..self.nodes.len()).filter(|&at| self.is_source(at)).map(|at| &self.nodes[at]).enumerate()
    }

    /// The behaviour that did most to set the final force.
    pub fn winner(&self) -> Option<usize> {
        let outcome = self.nodes.first()?.force?;
        let share = |at: &usize| self.nodes[*at].force.map_or(0.0, |force| force.dot(outcome));
        (0..self.nodes.len()).filter(|&at| self.is_source(at)).max_by(|a, b| share(a).total_cmp(&share(b)))
    }

    fn add(&mut self, node: &Node, depth: usize, asked: bool) {
        let (title, place) = (node.title.clone(), node.place.clone());
        self.nodes.push(NodeTrace {
            spec: node.spec,
            depth,
            title,
            place,
            asked,
            force: None,
            target: None,
            shortfall: None,
            remark: None,
            activity: node.activity,
            subjects: Vec::new(),
            counts: false,
            has_arrived: false,
            has_no_path: false,
        });
        if !asked {
            node.children.iter().for_each(|child| self.add(child, depth + 1, false));
        }
    }
}

/// The options of an `orca` that is inside a `crowd`, or inside another `orca`.
pub(in crate::steering) struct InnerOptions {
    /// Its horizon, margin and neighbours.
    pub avoidance: [Number; 3],
    pub priority: Option<Number>,
    pub avoid: Option<(u32, Kinds)>,
}

pub(crate) struct SteeringContext<'a> {
    eye: Eye<'a>,
    /// Inside a body's `smooth`, this is the velocity that the body is settling at.
    pub velocity: Vec2,
    /// The seconds by which the real velocity trails that one.
    pub(in crate::steering) lag: f32,
    pub dt: f32,
    pub row: &'a Row,
    pub plan: &'a Plan,
    /// The signals raised so far.
    pub signals: u8,
    /// Set when a behaviour looks for its target, and there is none.
    pub(in crate::steering) lacks_a_target: std::cell::Cell<bool>,
    /// Set by a behaviour that has nowhere to go, so that the agent stops if nothing else steers it.
    pub(in crate::steering) is_at_a_loss: bool,
    /// A tree is asking whether a leaf is already done, so nothing that the leaf does will take effect.
    pub is_a_trial: bool,
    pub facing: Option<Vec2>,
    pub commands: Vec<DeferredCommand>,
    /// The last desired velocity that a behaviour set.
    pub wanted: Option<Vec2>,
    /// The most that a behaviour with `fade` has had, from 0 to 1. A `priority` clears it, and then reads it.
    pub(in crate::steering) strength: f32,
    /// Where the behaviours are going, and the direction in which the one with a goal set out. Only a crowd reads these.
    pub(in crate::steering) intent: Intent,
    pub(in crate::steering) aimed: Vec2,
    /// Whether a crowd is evaluating its child.
    pub(in crate::steering) is_in_a_crowd: bool,
    pub(in crate::steering) inner_options: Option<InnerOptions>,
    /// Force for each unit of difference in velocity.
    stiffness: f32,
    recall: Option<Cell>,
    /// The latest two passes over the neighbours.
    sums: [(Radii, Sums); 2],
    summed: [usize; 2],
    trace: Option<&'a mut SteeringTrace>,
    pub timer: Option<&'a Timer>,
}

impl<'a> Deref for SteeringContext<'a> {
    type Target = Eye<'a>;

    fn deref(&self) -> &Eye<'a> {
        &self.eye
    }
}

/// The steering formula.
#[inline(always)]
fn force_for(desired: Vec2, velocity: Vec2, stiffness: f32, max_force: f32) -> Vec2 {
    limit((desired - velocity) * stiffness, max_force)
}

impl Body {
    #[inline]
    fn stiffness(&self, tick_rate: f64) -> f32 {
        self.mass * lesser(self.gain, tick_rate as f32)
    }

    /// The force for a desired velocity.
    pub fn steer(&self, velocity: Vec2, desired: Vec2, tick_rate: f64) -> Vec2 {
        force_for(desired, velocity, self.stiffness(tick_rate), self.max_force)
    }
}

impl<'a> SteeringContext<'a> {
    #[inline(always)]
    pub fn new(eye: Eye<'a>, velocity: Vec2, plan: &'a Plan, recall: Option<Cell>) -> Self {
        let world = eye.view.world;
        Self {
            eye,
            velocity,
            lag: 0.0,
            dt: world.clock.dt,
            row: &world.agents.row[eye.me],
            plan,
            signals: 0,
            lacks_a_target: false.into(),
            is_at_a_loss: false,
            is_a_trial: false,
            facing: None,
            commands: Vec::new(),
            wanted: None,
            strength: 0.0,
            intent: Intent::default(),
            aimed: Vec2::ZERO,
            is_in_a_crowd: false,
            inner_options: None,
            stiffness: eye.body.stiffness(world.clock.rate),
            recall,
            sums: Default::default(),
            summed: [usize::MAX; 2],
            trace: None,
            timer: None,
        }
    }

    /// Moves on to another agent of the kind, by its slot in their grid. It is quicker than `new`.
    #[inline(always)]
    pub fn switch_to(&mut self, grid: &Grid, slot: usize, plan: &'a Plan) {
        let (world, me) = (self.eye.view.world, grid.agents()[slot] as usize);
        (self.eye.me, self.eye.position, self.velocity) = (me, grid.position(slot), grid.velocity(slot));
        (self.eye.heading, self.eye.body, self.row) =
            (world.agents.heading[me], &world.agents.body[me], &world.agents.row[me]);
        (self.plan, self.stiffness, self.summed) = (plan, self.eye.body.stiffness(world.clock.rate), [usize::MAX; 2]);
        (self.signals, self.is_at_a_loss, self.facing, self.wanted) = (0, false, None, None);
    }

    /// Evaluates part of another plan, which has its own passes over the neighbours.
    #[inline]
    pub(in crate::steering) fn under<T>(&mut self, plan: &'a Plan, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.plan, plan);
        self.summed = [usize::MAX; 2];
        let result = work(self);
        (self.plan, self.summed) = (outer, [usize::MAX; 2]);
        result
    }

    /// Makes this a dry run, on a copy of the agent's row, that records a trace.
    pub fn explaining(self, row: &'a Row, trace: &'a mut SteeringTrace) -> Self {
        Self { row, trace: Some(trace), ..self }
    }

    /// The force of each of a run of agents that have one plan.
    #[inline]
    pub fn run(run: &mut [Self], forces: &mut [Option<Vec2>]) {
        match run.first().and_then(|me| me.plan.root.as_ref()) {
            Some(root) => root.evaluate_run(run, forces),
            None => forces.fill(None),
        }
    }

    /// A walker that has no path, and no other force, brakes instead of coasting.
    #[inline(always)]
    pub fn or_stop(&mut self, force: Option<Vec2>) -> Option<Vec2> {
        let is_lost = force.is_none() && (self.is_at_a_loss || self.signals & signal::NO_PATH != 0);
        if is_lost { self.force_to_reach(Vec2::ZERO) } else { force }
    }

    /// Turns the body to a unit vector, unless that is zero or an earlier behaviour has chosen its facing.
    pub(in crate::steering) fn face(&mut self, direction: Vec2) {
        self.facing = self.facing.or((direction != Vec2::ZERO).then_some(direction));
    }

    /// Keeps the heading, if this force will leave the agent slower than its body's `rest_speed`.
    pub fn hold_heading(&mut self, rest_speed: Number, force: Option<Vec2>) {
        let acceleration = force.unwrap_or_default() / self.body.mass;
        // A body with a turn rate has to turn before it can gather speed.
        let ahead = if self.body.turn_rate.is_finite() { self.dt.max(0.25) } else { self.dt };
        if length(self.velocity + acceleration * ahead) < self.number(rest_speed).min(0.5 * self.body.max_speed) {
            self.facing = self.facing.or(Some(self.heading));
        }
    }

    #[inline]
    pub(in crate::steering) fn is_explaining(&self) -> bool {
        self.trace.is_some()
    }

    pub(in crate::steering) fn is_explaining_fully(&self) -> bool {
        self.trace.as_ref().is_some_and(|trace| trace.is_thorough)
    }

    /// The trace of the node that is being evaluated, if this is an explanation.
    #[inline]
    fn open_node(&mut self) -> Option<&mut NodeTrace> {
        let trace = self.trace.as_mut()?;
        Some(&mut trace.nodes[*trace.open.last()?])
    }

    /// The closure runs only for an explanation.
    pub(in crate::steering) fn remark(&mut self, remark: impl FnOnce() -> String) {
        if let Some(node) = self.open_node() {
            node.remark = Some(remark());
        }
    }

    /// Records how much further a behaviour that stops short of its target means to go.
    #[inline]
    pub(in crate::steering) fn note_shortfall(&mut self, left: f32) {
        if let Some(node) = self.open_node() {
            node.shortfall = Some(left);
        }
    }

    fn resolve(&self, Subject { given, target }: &Subject) -> (Given, Found) {
        let lacked_one = self.lacks_a_target.get();
        let found = match target.as_ref().map(|target| (target, self.find(target))) {
            None => Found::Landmark,
            Some((_, None)) => Found::Nothing,
            Some((_, Some(Spot { agent: Some(agent), .. }))) => Found::Agent(self.view.world.agents.id[agent]),
            Some((Target::Known(Meaning::Kinds(_)), _)) => Found::Recalled,
            Some((Target::Known(Meaning::Mouse), _)) => Found::Mouse,
            Some((_, Some(spot))) => Found::Point(spot.position),
        };
        self.lacks_a_target.set(lacked_one);
        (given.clone(), found)
    }

    #[cold]
    pub(in crate::steering) fn explain(&mut self, node: &Node) -> Option<Vec2> {
        let subjects = node.subjects.iter().filter(|_| self.is_explaining_fully()).map(|it| self.resolve(it)).collect();
        let (has_weight, signals) = (self.number(node.weight) != 0.0, self.signals);
        let trace = self.trace.as_mut()?;
        let (at, depth) = (trace.nodes.len(), trace.open.len());
        trace.add(node, depth, true);
        trace.nodes[at].subjects = subjects;
        trace.nodes[at].counts = has_weight && trace.open.last().is_none_or(|&outer| trace.nodes[outer].counts);
        trace.open.push(at);
        let force = node.weighted(self);
        let raised = self.signals & !signals;
        let trace = self.trace.as_mut()?;
        trace.open.pop();
        trace.nodes[at].force = force;
        trace.nodes[at].has_arrived = raised & signal::ARRIVED != 0;
        trace.nodes[at].has_no_path = raised & signal::NO_PATH != 0;
        let asked = trace.nodes[at..].iter().filter(|node_trace| node_trace.depth == depth + 1).count();
        node.children.iter().skip(asked).for_each(|child| trace.add(child, depth + 1, false));
        force
    }

    /// Adds to the overlay. The closure is given the agent's position, and runs only for an explanation.
    #[inline]
    pub(in crate::steering) fn sketch<S: IntoIterator<Item = Shape>>(&mut self, shapes: impl FnOnce(Vec2) -> S) {
        if let Some(trace) = &mut self.trace {
            trace.shapes.extend(shapes(self.eye.position));
        }
    }

    pub(in crate::steering) fn trace_path(&mut self, lines: impl FnOnce(Vec2) -> Vec<Vec<Vec2>>) {
        if let Some(trace) = self.trace.as_mut().filter(|trace| trace.path.is_empty()) {
            trace.path = lines(self.eye.position);
        }
    }

    /// Marks the place that a behaviour is acting on.
    #[inline]
    pub(in crate::steering) fn mark(&mut self, offset: Vec2, colour: Colour) {
        if let Some(trace) = &mut self.trace {
            let (from, to) = (self.eye.position, self.eye.position + offset);
            trace.shapes.push(Shape::Line { from, to, width: 1.0, colour: colour.faded(0.45) });
            trace.shapes.push(Shape::Ring { at: to, radius: 4.0 * self.eye.body.scale, colour });
            if let Some(node) = self.open_node() {
                node.target = Some(to);
            }
        }
    }

    #[inline(always)]
    pub(in crate::steering) fn number(&self, number: Number) -> f32 {
        match number {
            Number::Fixed(number) => number,
            Number::Length(number) => number * self.body.scale,
            Number::Slot(cell) => self.row.get(cell),
            Number::Param(_) => number.of_params(&self.view.world.agents.params[self.me]),
        }
    }

    /// An optional number.
    #[inline]
    pub(in crate::steering) fn number_or(&self, number: Number, default: f32) -> f32 {
        Some(self.number(number)).filter(|number| !number.is_nan()).unwrap_or(default)
    }

    #[inline]
    pub(in crate::steering) fn speed(&self, node: &Node) -> f32 {
        self.number_or(node.speed, self.body.max_speed)
    }

    pub(in crate::steering) fn acceleration(&self) -> f32 {
        self.body.max_force / self.body.mass
    }

    /// How far a smoothed body would still drift if the velocity that it is settling at were zero.
    #[inline]
    pub(in crate::steering) fn drift(&self) -> Vec2 {
        if self.lag > 0.0 { self.view.world.agents.velocity[self.me] * self.lag } else { Vec2::ZERO }
    }

    /// The stopping distance.
    #[inline]
    pub(in crate::steering) fn braking_distance(&self) -> f32 {
        (self.velocity.length_squared() / (2.0 * self.acceleration())).min(1e6) + length(self.drift())
    }

    /// The direction of travel, or the heading if the agent is still.
    #[inline]
    pub(in crate::steering) fn course(&self) -> Vec2 {
        if length(self.velocity) > 0.01 * self.body.max_speed { unit(self.velocity) } else { self.heading }
    }

    pub(in crate::steering) fn find(&self, target: &Target) -> Option<Spot> {
        let spot = match target {
            Target::Known(meaning) => self.locate(meaning, self.recall),
            Target::Agent(id) => self.view.world.find_living(*id).map(|agent| self.spot_of(agent)),
            Target::Slot(cell) => match slot::read(self.row, *cell) {
                slot::Held::Nothing => None,
                slot::Held::Vector(at) => Some(self.spot_at(at)),
                slot::Held::Agent(id) => self.view.world.find_living(id).map(|agent| self.spot_of(agent)),
            },
        };
        if spot.is_none() {
            self.lacks_a_target.set(true);
        }
        spot
    }

    /// The agent's record in the crowd, if its steering used that on the last tick.
    #[inline]
    pub(in crate::steering) fn member(&self) -> Option<&'a Member> {
        self.view.world.crowd.find(self.view.world.agents.id[self.me])
    }

    /// Finds a target that the agent means to reach, and so does not avoid.
    #[inline]
    pub(in crate::steering) fn find_to_reach(&mut self, target: &Target) -> Option<Spot> {
        let spot = self.find(target)?;
        self.intent.target = spot.agent.map_or(0, |agent| self.view.world.agents.id[agent]);
        Some(spot)
    }

    /// Notes the goal at an offset. True if the agent has stopped short of it, because it is taken.
    #[inline]
    pub(in crate::steering) fn aim_at(&mut self, offset: Vec2, speed: f32) -> bool {
        let goal = self.position + offset;
        (self.intent.goal, self.intent.speed, self.intent.step, self.aimed) = (Some(goal), speed, None, offset);
        !self.intent.is_idle && self.has_stopped_short_of(goal)
    }

    #[inline]
    pub(in crate::steering) fn has_stopped_short_of(&self, goal: Vec2) -> bool {
        let arrival = self.member().and_then(|it| it.arrival).filter(|it| it.beside.is_some());
        arrival.is_some_and(|it| length(self.view.terrain.bounds.offset(it.goal, goal)) <= self.body.radius)
    }

    /// The force for a desired velocity.
    #[inline(always)]
    pub(in crate::steering) fn want(&mut self, velocity: Vec2) -> Option<Vec2> {
        self.wanted = Some(velocity);
        Some(force_for(velocity, self.velocity, self.stiffness, self.body.max_force))
    }

    /// The force for a desired velocity at the node's speed in a direction.
    #[inline(always)]
    pub(in crate::steering) fn head(&mut self, towards: Vec2, node: &Node) -> Option<Vec2> {
        self.want(unit(towards) * self.speed(node))
    }

    /// `head`, for each of a run that has a direction in `forces`. The square roots and divisions are done several at
    /// a time.
    #[inline(always)]
    pub(in crate::steering) fn head_together(run: &mut [Self], node: &Node, forces: &mut [Option<Vec2>]) {
        if let [me] = run {
            return forces[0] = forces[0].and_then(|towards| me.head(towards, node));
        }
        let [mut x, mut y, mut vx, mut vy, mut speed, mut stiffness, mut most] = [[0.0; RUN]; 7];
        for (at, (me, force)) in (0..RUN).zip(run.iter().zip(&*forces)) {
            ((x[at], y[at]), (vx[at], vy[at])) = (force.unwrap_or_default().into(), me.velocity.into());
            (speed[at], stiffness[at], most[at]) = (me.speed(node), me.stiffness, me.body.max_force);
        }
        for at in 0..run.len().next_multiple_of(8).min(RUN) {
            let wanted = unit(Vec2::new(x[at], y[at])) * speed[at];
            (vx[at], vy[at]) = force_for(wanted, Vec2::new(vx[at], vy[at]), stiffness[at], most[at]).into();
            (x[at], y[at]) = wanted.into();
        }
        for (at, (me, force)) in (0..RUN).zip(run.iter_mut().zip(forces)) {
            if let Some(force) = force {
                (*force, me.wanted) = (Vec2::new(vx[at], vy[at]), Some(Vec2::new(x[at], y[at])));
            }
        }
    }

    /// The force that reaches a velocity in this very tick if the body can, whatever its gain.
    pub(in crate::steering) fn force_to_reach(&mut self, velocity: Vec2) -> Option<Vec2> {
        self.wanted = Some(velocity);
        Some(force_for(velocity, self.velocity, self.body.mass / self.dt, self.body.max_force))
    }

    /// A child's force, and the desired velocity behind it.
    pub(in crate::steering) fn desired_velocity_of(&mut self, child: &Node) -> Option<(Vec2, Vec2)> {
        self.wanted = None;
        let force = child.evaluate(self)?;
        Some((force, self.desired_velocity_for(force)))
    }

    pub(in crate::steering) fn desired_velocity_for(&self, force: Vec2) -> Vec2 {
        self.wanted.unwrap_or_else(|| self.velocity + force / self.stiffness)
    }

    /// A generator for this agent, tick and behaviour. It keeps no state, so a dry run disturbs nothing.
    #[inline]
    pub(in crate::steering) fn random(&self, salt: u64) -> rand_pcg::Pcg32 {
        let world = self.view.world;
        random::generator(world.agents.stream[self.me] ^ mix(world.clock.tick.into()), self.salt(salt))
    }

    /// The salt that a behaviour had before any edit moved it.
    #[inline]
    pub(in crate::steering) fn salt(&self, own: u64) -> u64 {
        let world = self.view.world;
        if world.salts.is_empty() { own } else { *world.salts.get(&(world.agents.kind[self.me], own)).unwrap_or(&own) }
    }

    /// Whether the behaviour that owns this cell also ran on the tick before. Call it once a tick.
    pub(in crate::steering) fn is_resuming(&self, stamp: Cell) -> bool {
        let (tick, last) = (self.view.world.clock.tick, self.row.bits(stamp));
        self.row.set_bits(stamp, tick + 1);
        last == tick && last != 0
    }

    /// A rule's radius, and its sum unless nobody is within that. `look_round` comes first.
    #[inline(always)]
    pub(in crate::steering) fn neighbours(&self, pass: usize, rule: Rule) -> (f32, Option<Vec2>) {
        let (radii, sums) = &self.sums[pass % 2];
        let radius = [radii.separate, radii.align, radii.cohere][rule as usize];
        (radius, (sums.nearest <= radius * radius).then_some(sums.vectors[rule as usize]))
    }

    /// Makes a pass over the neighbours, unless it has been made.
    #[inline(always)]
    pub(in crate::steering) fn look_round(&mut self, index: usize) {
        if std::mem::replace(&mut self.summed[index % 2], index) == index {
            return;
        }
        let (pass, body) = (&self.plan.passes[index], self.body);
        let radius = |rule: Rule, default: f32| {
            pass.radii[rule as usize].map_or(0.0, |radius| lesser(self.number_or(radius, default), body.sight))
        };
        let radii = Radii {
            separate: radius(Rule::Separate, 4.0 * body.radius),
            align: radius(Rule::Align, body.sight),
            cohere: radius(Rule::Cohere, body.sight),
        };
        let (kept, sums) = &mut self.sums[index % 2];
        *kept = radii;
        self.eye.add_up_neighbours(&pass.kinds, kept, sums);
    }
}
