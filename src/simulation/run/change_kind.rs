//! Moving agents from one compiled kind to another: an edited one, or another personality's variant.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Run;
use super::schema::KindSchema;
use crate::program::ParamSources;

impl Run {
    /// Gives agents that were of one kind the states, params, body, cells and memory of another. Their `group` and
    /// `personality` are already the new ones. It returns the states that some were in, and that are gone.
    pub(super) fn change_kind(&mut self, was: &KindSchema, number: u16, members: &[usize]) -> BTreeSet<Arc<str>> {
        let (program, world) = (&*self.program, &mut self.world);
        let kind = &program.registry.kinds[number as usize];
        let states: Vec<Option<u16>> = was.states.iter().map(|state| kind.find_state(state.as_bytes())).collect();
        let (migrate, is_laid_out) = (kind.layout.migration(&was.layout), kind.layout == was.layout);
        let (mut lost, mut shared) = (BTreeSet::new(), kind.params.defaults.clone());
        let ids = members.iter().map(|&me| world.agents.id[me]);
        self.memory.migrate(&program.library, ids, &was.starting_memory, &kind.memories);
        for &me in members {
            let (params, agents) = (program.params(kind, &ParamSources::of(world, me)), &mut world.agents);
            let state = states[agents.state[me] as usize];
            agents.previous_state[me] = states[agents.previous_state[me] as usize].unwrap_or(0);
            if state.is_none() && agents.state[me] > 0 {
                lost.insert(was.states[agents.state[me] as usize].clone());
            }
            // The states that the agent is still in are not entered again.
            let kept = kind.state(state.unwrap_or(0)).chain.len() as u8;
            (agents.kind[me], agents.state[me]) = (number, kind.innermost(state.unwrap_or(0)));
            if kind.state(agents.state[me]).chain.len() as u8 > kept {
                (agents.entered[me], agents.depth_entered[me]) = (world.clock.tick, agents.depth_entered[me].min(kept));
            }

            if params != shared {
                shared = params;
            }
            let (body, radius) = (kind.body(agents.state[me], &shared), agents.body[me].radius);
            agents.params[me] = shared.clone();
            agents.set_body(me, body);
            if kind.watched.is_empty() && agents.extras(me).is_some_and(|it| !it.perceptions.is_empty()) {
                // The kind watches nobody now, so awareness would never decay.
                let all = &mut agents.extras_mut(me).perceptions;
                all.iter_mut().for_each(|it| (it.awareness, it.is_in_sight) = (0.0, false));
            }
            if !is_laid_out {
                agents.row[me] = migrate(&agents.row[me]);
            }
            let state = agents.state[me];
            if body.radius > radius {
                world.free(me, &self.terrain.obstacles);
            }
            world.forget_choices(me, |choice| !kind.may_keep(choice, state));
        }
        self.is_indexed = false;
        lost
    }
}
