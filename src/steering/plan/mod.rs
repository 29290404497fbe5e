//! The steering plan: a script's steering compiled to a tree of native nodes, and the script functions that feed it.

mod steering_context;

use glam::Vec2;

use super::FunctionId;
use super::activity::{Activity, Subject};
use super::directions::{ContextMap, Directions};
use super::operand::Number;
use crate::diagnostic::Place;
use crate::sense::Kinds;
use crate::value::Key;
use crate::world::Cell;
pub(super) use steering_context::InnerOptions;
pub(crate) use steering_context::{NodeTrace, SteeringContext, SteeringTrace};

/// A script function to call before the plan runs, and where its result goes.
#[derive(Debug)]
pub(crate) enum Hook {
    Number {
        function: FunctionId,
        cell: Cell,
        key: Key,
    },
    Target {
        function: FunctionId,
        cell: Cell,
    },
    Best {
        query: std::sync::Arc<super::Query>,
        cell: Cell,
    },
    Force {
        function: FunctionId,
        cell: Cell,
    },
    Points {
        function: FunctionId,
        key: u64,
        progress: Cell,
    },
    /// Sets the cell of the gate that follows, if the agent has a changing tag.
    Tag {
        tag: u16,
        cell: Cell,
    },
    /// The inner hooks run only while the cell is set, by `condition` or else by a behaviour tree.
    Gate {
        condition: Option<FunctionId>,
        cell: Cell,
        inner: Vec<Hook>,
    },
}

/// The most agents in a run: a batch that is steered together.
pub(crate) const RUN: usize = 32;

/// `force`, for a behaviour that defines `forces`.
pub(super) fn alone(behaviour: &impl Behaviour, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
    let mut force = [None];
    behaviour.forces(std::slice::from_mut(me), node, &mut force);
    force[0]
}

pub(crate) trait Behaviour: Send + Sync {
    /// `None` is no opinion.
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2>;

    /// The same for a run of agents. Their sums do not depend on each other, so the processor overlaps them.
    fn forces(&self, run: &mut [SteeringContext], node: &Node, forces: &mut [Option<Vec2>]) {
        for (me, force) in run.iter_mut().zip(forces) {
            *force = self.force(me, node);
        }
    }

    /// The offset to the agent's destination, beyond which obstacles do not matter.
    fn destination(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        node.children.iter().find_map(|child| child.behaviour.destination(me, child))
    }

    /// For `context`, the danger of the direction opposite this force. Zero for a behaviour that marks interest.
    fn alarm(&self) -> f32 {
        0.0
    }

    /// Whether it tells `context` of danger through `dangers`, and not by its force.
    fn judges_directions(&self) -> bool {
        false
    }

    /// How dangerous each direction is, from 0 to 1.
    fn dangers(&self, _me: &SteeringContext, _directions: &Directions) -> ContextMap {
        ContextMap::default()
    }
}

pub(crate) struct Node {
    /// The behaviour's declaration, unless the engine made the node.
    pub spec: Option<&'static super::Spec>,
    /// As it was written, such as `seek "pond"`.
    pub title: String,
    pub place: Place,
    pub weight: Number,
    pub speed: Number,
    pub children: Vec<Node>,
    /// Whether its opinion may be a weak one, because of `fade`.
    pub(super) fades: bool,
    /// Whether it can succeed as a leaf of a tree.
    pub can_end: bool,
    pub(super) behaviour: Box<dyn Behaviour>,
    pub(super) activity: Activity,
    pub(super) subjects: Box<[Subject]>,
}

impl Node {
    /// The weighted force.
    #[inline]
    pub fn evaluate(&self, me: &mut SteeringContext) -> Option<Vec2> {
        if me.is_explaining() {
            return me.explain(self);
        } else if let Some(timer) = me.timer {
            return timer.time(self, || self.weighted(me));
        }
        self.weighted(me)
    }

    /// The weighted forces of a run of agents.
    #[inline]
    pub fn evaluate_run(&self, run: &mut [SteeringContext], forces: &mut [Option<Vec2>]) {
        if let [me] = run
            && me.is_explaining()
        {
            return forces[0] = me.explain(self);
        }
        match run.first().and_then(|me| me.timer) {
            Some(timer) => timer.time(self, || self.behaviour.forces(run, self, forces)),
            None => self.behaviour.forces(run, self, forces),
        }
        if !matches!(self.weight, Number::Fixed(1.0)) {
            run.iter().zip(forces).for_each(|(me, force)| *force = force.map(|force| force * me.number(self.weight)));
        }
    }

    #[inline]
    pub(super) fn weighted(&self, me: &mut SteeringContext) -> Option<Vec2> {
        self.behaviour.force(me, self).map(|force| force * me.number(self.weight))
    }
}

/// Which of the three flocking rules.
#[derive(Clone, Copy)]
pub(super) enum Rule {
    Separate,
    Align,
    Cohere,
}

/// One pass over the neighbours, shared by up to one rule of each sort.
#[derive(Debug)]
pub(crate) struct Pass {
    pub kinds: Kinds,
    pub radii: [Option<Number>; 3],
}

#[derive(Default)]
pub(crate) struct Plan {
    pub root: Option<Node>,
    pub hooks: Vec<Hook>,
    pub passes: Vec<Pass>,
    pub needs_desired_velocities: bool,
    /// Whether the kind may go through shut doors, or has a `reach_door` handler.
    pub uses_doors: bool,
    /// If the body has `smooth` in any state.
    pub smoothing: Option<super::Smoothing>,
    pub rest_speed: Option<Number>,
}
