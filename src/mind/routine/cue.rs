//! The `cue` node, and a routine's hold on the agents that it has cued.
//!
//! A cued node runs in the holder's turn, on the held agent's row. An agent that is taken loses all that it holds, so
//! there is never a ring of agents that wait for each other.

use super::scripts::{Origin, Outcome};
use super::{Awaited, Current};
use crate::mind::tree::{Branch, CueNode, Cued, Status};
use crate::mind::{DecisionContext, Scripts, Turn};
use crate::steering::Progress;
use crate::world::{Await, AwaitSort, CUED, Hold, Release, TaskEdit, Waiting, World, signal};

impl DecisionContext<'_> {
    /// For an agent that is being removed.
    pub fn release_removed(&mut self, scripts: &mut impl Scripts, me: usize) {
        let id = self.world.agents.id[me];
        if self.world.routines.is_held(id) {
            Turn::extra(self, scripts, me).release(id, None);
        }
    }

    pub(in crate::mind) fn forget_the_stopped(&mut self) {
        let World { routines, agents, .. } = &mut *self.world;
        routines.stopping.retain(|&id| {
            agents.find(id).is_some_and(|me| {
                let is_moving = agents.velocity[me].length() > 1e-6 * agents.body[me].max_speed;
                is_moving && !self.registry.kinds[agents.kind[me] as usize].state(agents.state[me]).steers
            })
        });
    }

    /// Calls the functions in the steering of the agents that are held.
    pub(in crate::mind) fn run_cued_hooks(&mut self, scripts: &mut impl Scripts) {
        let held = self.world.routines.holds().keys().filter_map(|&id| self.world.agents.find(id));
        let is_steered =
            |&me: &usize| self.world.agents.signals[me] & (signal::CONTROLLED | signal::BEING_REMOVED) == 0;
        for me in smallvec::SmallVec::<[usize; 16]>::from_iter(held.filter(is_steered)) {
            Turn::extra(self, scripts, me).run_task_hooks(true);
        }
    }
}

impl<S: Scripts> Turn<'_, '_, S> {
    pub(in crate::mind) fn cue(&mut self, branch: &Branch, node: &CueNode) -> Status {
        let outcome = self.task.copied().map_or(Some(Outcome::Failed("error")), |it| self.run_cue(branch, node, &it));
        outcome.map_or(Status::Running, |outcome| self.end_with(outcome))
    }

    /// `None` while it is running.
    fn run_cue(&mut self, branch: &Branch, node: &CueNode, parent: &Current) -> Option<Outcome> {
        let (world, open, fail) = (&*self.context.world, branch.cells + 3, |why| Some(Outcome::Failed(why)));
        let id = match &node.agent {
            _ if self.row().bits(open) != 0 => self.row().bits(node.cued),
            Cued::Agent(id) => *id,
            Cued::Named(name) if let Some(&id) = world.named.get(name) => id,
            Cued::Named(_) | Cued::Nobody => return fail("no_target"),
        };
        if world.pending.births.first().is_some_and(|first| id >= first.id) {
            // It has just been spawned, and is there from the next tick.
            return None;
        }
        let Some(runner) = world.find_living(id) else { return fail("removed") };
        match self.take_loss(parent, id) {
            Some(Release::Switched) => return fail("switched"),
            Some(Release::Interrupted) => return fail("interrupted"),
            None => {}
        }
        let task = self.context.world.task(runner, self.row().bits(open));
        if task.is_some_and(|task| task.edit == Some(TaskEdit::Restart)) {
            self.clean_up(branch);
        } else if task.is_none() && self.row().bits(open) != 0 {
            // Another cue for the same agent has been told why.
            return fail("interrupted");
        }
        let Some(layer) = self.take_hold(parent, runner) else { return fail("held") };
        let (task, parent_task) = (self.row().bits(open), Some(parent));
        let mut current =
            Current { id: task, runner, layer, is_a_routine: false, awaited: None, parent: parent_task, ..*parent };
        if current.id == 0 {
            let shape = self
                .context
                .world
                .task(parent.runner, parent.id)
                .and_then(|it| it.node.as_ref())
                .map_or(0, |it| it.shape);
            let (origin, next) =
                (Origin { task: parent.id, handle: node.node }, Await { site: 0, shape, sort: AwaitSort::Node });
            let Some(task) = self.open_task(&current, Some(origin), Waiting::ToBegin(next)) else {
                return fail("error");
            };
            current.id = task;
            self.row().set_bits(open, task);
            self.row().set_bits(node.cued, id);
            self.nested(runner, Some(&current)).begin(&current, next);
        }
        let mut turn = self.nested(runner, Some(&current));
        let Some(awaited) = turn.awaited(&current) else { return fail("error") };
        turn.run_node(&current, &awaited)
    }

    /// Why a routine has lost an agent, if it has not been told yet.
    fn take_loss(&mut self, current: &Current, id: u32) -> Option<Release> {
        current.chain().find_map(|holder| {
            let at = self.context.world.task(holder.runner, holder.id)?.lost.iter().position(|lost| lost.0 == id)?;
            Some(self.context.world.task_mut(holder.runner, holder.id)?.lost.remove(at).1)
        })
    }

    /// Holds an agent, unless another routine does. Returns the layer that its cued node steers in.
    fn take_hold(&mut self, current: &Current, runner: usize) -> Option<u32> {
        if let Some(own) = current.chain().find(|task| task.runner == runner) {
            return Some(own.layer);
        }
        let (world, id) = (&*self.context.world, self.context.world.agents.id[runner]);
        if let Some(hold) = world.routines.holds().get(&id) {
            return current.chain().any(|task| task.id == hold.task).then_some(CUED);
        }
        let (routine, root) = (current.chain().find(|task| task.is_a_routine)?, current.chain().last()?);
        let hold =
            Hold { holder: world.runner_id(root.runner), runner: world.runner_id(routine.runner), task: routine.id };
        for held in Vec::from_iter(world.routines.held_by(id)) {
            self.release(held, Some(Release::Interrupted));
        }
        self.context.world.task_mut(routine.runner, routine.id)?.holding.push(id);
        self.context.world.routines.hold(id, hold);
        Some(CUED)
    }

    /// Gives an agent back to its own trees, if it is held. With a reason, its holder's next cue for it fails.
    pub(in crate::mind) fn release(&mut self, id: u32, reason: Option<Release>) {
        let world = &mut *self.context.world;
        let Some(hold) = world.routines.release(id) else { return };
        if let Some(task) = world.runner(hold.runner).and_then(|runner| world.task_mut(runner, hold.task)) {
            task.holding.retain(|held| *held != id);
            task.lost.extend(reason.map(|reason| (id, reason)));
        }
        let Some(runner) = world.agents.find(id) else { return };
        let mut turn = self.nested(runner, None);
        while let Some(task) = turn.context.world.tasks(runner).iter().find(|task| task.layer == CUED) {
            turn.close_task(task.id);
        }
        if !turn.kind.state(turn.state()).steers {
            turn.context.world.routines.stopping.insert(id);
        }
        // It may have been led away from where it had arrived.
        let written = turn.kind.active_trees(turn.state());
        let awaited = turn.context.world.tasks(runner).iter().filter_map(Awaited::of).map(|awaited| &awaited.tree);
        for leaf in written.chain(awaited).flat_map(|tree| &tree.leaves) {
            leaf.cells.set_progress(turn.row(), Progress::Going);
        }
    }

    /// For a `cue` node that is being cleaned up. The agent stays held.
    pub(in crate::mind) fn close_cue(&mut self, node: &CueNode, task: u32) {
        if let Some(runner) = self.context.world.agents.find(self.row().bits(node.cued)) {
            self.nested(runner, None).close_task(task);
        }
    }
}
