//! One sentence about an agent: what it is doing, why, and since when. Names from a script are quoted, and never
//! conjugated.

mod doing;
mod reason;
mod sentence;
mod why;

use super::Inspector;
use crate::diagnostic::plain;
use crate::hash::mix;
use crate::mind::routine::Awaited;
use crate::mind::tree_summary::TreeSummary;
use crate::simulation::Agent;
use crate::steering::{Function, FunctionId, SteeringTrace};
use crate::world::{CUED, Task};
pub(crate) use sentence::{Headline, Since};

/// What is running in one agent.
struct Running<'a> {
    inspector: Inspector<'a>,
    agent: Agent<'a>,
    trace: &'a SteeringTrace,
    /// Its own trees, outermost first, and then the nodes that its tasks await.
    trees: Vec<(TreeSummary<'a>, Option<&'a Awaited>)>,
    tasks: Vec<&'a Task>,
    /// The id of whoever has cued it.
    holder: Option<u32>,
}

impl<'a> Running<'a> {
    fn function(&self, id: FunctionId, within: Option<&'a Awaited>) -> Option<&'a Function> {
        match id.0.checked_sub(FunctionId::LOCAL) {
            Some(nth) => within?.functions.get(nth as usize),
            None => Some(self.agent.run.program.registry.function(id)),
        }
    }
}

impl<'a> Agent<'a> {
    fn own_trees(&self) -> impl Iterator<Item = &'a crate::mind::tree::Tree> + use<'a> {
        let kind = self.compiled();
        self.compiled_state().chain.iter().flat_map(|&state| kind.state(state).trees())
    }

    /// A number that changes when its trees or routines move on to another step. `None` if it has neither.
    pub(crate) fn step_digest(&self) -> Option<u64> {
        let (world, row) = (&self.run.world, self.run.world.row(self.index));
        let of_task = |task: &Task| {
            let node = Awaited::of(task).map_or(0, |it| it.tree.running_digest(&it.tree.root, row));
            mix(task.id.into()) ^ task.node.as_ref().map_or(0, |it| it.shape) ^ node
        };
        let trees = self.own_trees().map(|tree| tree.running_digest(&tree.root, row));
        trees.chain(world.tasks(self.index).iter().map(of_task)).reduce(|all, part| mix(all) ^ part)
    }
}

impl Inspector<'_> {
    pub(super) fn headline(&self, agent: Agent, trace: &SteeringTrace) -> Headline {
        let (world, row) = (&self.run.world, self.run.world.row(agent.index));
        let holder = world.routines.holds().get(&agent.id().0).map(|hold| hold.holder);
        // A hold pauses everything of the agent's own.
        let tasks = Vec::from_iter(world.tasks(agent.index).iter().filter(|it| holder.is_none() || it.layer == CUED));
        let own = agent.own_trees().filter(|_| holder.is_none()).map(|tree| (tree.summary(row), None));
        let awaited = tasks.iter().filter_map(|task| Awaited::of(task)).map(|it| (it.tree.summary(row), Some(it)));
        let running = Running { inspector: *self, agent, trace, trees: own.chain(awaited).collect(), tasks, holder };
        let mut headline = running.why(running.doing());
        (headline.doing, headline.why) = (plain(&headline.doing), plain(&headline.why));
        headline
    }
}
