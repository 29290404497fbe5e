//! The steering of the nodes that an agent's tasks are waiting for.

use super::plan::Plan;
use super::prelude::*;
use crate::diagnostic::Place;

/// Bits of a kind's `task_flags` cell, which spare a waiting agent from looking at its tasks.
pub(crate) mod task_flag {
    pub const STEERS: u32 = 1;
    pub const HAS_HOOKS: u32 = 2;
}

struct Awaited {
    layer: u32,
    flags: Option<Cell>,
}

impl Node {
    /// The blend of the plans of the tasks of one layer.
    pub fn awaited(title: &str, place: &Place, layer: u32, flags: Option<Cell>) -> Self {
        Self::plain(title, place, Box::new(Awaited { layer, flags }), Vec::new())
    }
}

impl Awaited {
    #[inline]
    fn plans<'a>(&self, me: &SteeringContext<'a>) -> impl Iterator<Item = (&'a Plan, &'a Node)> + use<'a> {
        let (is_idle, layer) = (self.flags.is_some_and(|it| me.row.bits(it) & task_flag::STEERS == 0), self.layer);
        let tasks = if is_idle { &[] } else { me.view.world.tasks(me.me) };
        tasks.iter().filter(move |task| task.layer == layer).filter_map(|task| {
            let plan = task.node.as_ref()?.plan.as_ref()?.downcast_ref::<Plan>()?;
            Some((plan, plan.root.as_ref()?))
        })
    }
}

impl Behaviour for Awaited {
    fn force(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        let (mut sum, mut desired, mut opinions) = (None, Vec2::ZERO, 0.0);
        for (plan, root) in self.plans(me) {
            let Some((force, velocity)) = me.under(plan, |me| me.desired_velocity_of(root)) else { continue };
            (sum, desired, opinions) = (Some(sum.map_or(force, |sum| sum + force)), desired + velocity, opinions + 1.0);
        }
        if opinions > 1.0 {
            me.wanted = Some(desired / opinions);
        }
        sum
    }

    fn destination(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        self.plans(me).find_map(|(plan, root)| me.under(plan, |me| root.behaviour.destination(me, root)))
    }
}
