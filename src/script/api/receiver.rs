//! What a method was called on: an agent, or `world`.

use super::frame::{ErrorMessage, Frame};
use crate::mind::DecisionContext;
use crate::script::lua::stack;

impl<'s> Frame<'_, 's> {
    #[inline]
    pub fn id(&self) -> Result<u32, ErrorMessage> {
        self.lua.agent(1).ok_or_else(|| self.needs_colon("me"))
    }

    /// The index of the agent whose member this is.
    #[inline(always)]
    pub fn me(&self) -> Result<(&DecisionContext<'s>, usize), ErrorMessage> {
        let (id, context) = (self.id()?, self.context()?);
        let agents = &context.world.agents;
        let me = self.host.actor.get().filter(|&actor| agents.id[actor] == id).or_else(|| agents.find(id));
        let me = me.ok_or_else(|| self.absent(context, id))?;
        Ok((context, me))
    }

    #[cold]
    pub fn absent(&self, context: &DecisionContext, id: u32) -> ErrorMessage {
        match id {
            0 => format!(
                "a director has no `{}`\nit has `memory` and `send`; find agents with world:agents(...)",
                self.name
            ),
            _ if is_unborn(context, id) => {
                "this agent is not born until the end of the tick\ngive world:spawn what it starts with".into()
            }
            _ => format!("this agent has been removed, so it has no `{}`\ntest `.alive` first", self.name),
        }
    }

    pub fn world(&self) -> Result<&DecisionContext<'s>, ErrorMessage> {
        if self.lua.type_of(1) == stack::USERDATA { self.context() } else { Err(self.needs_colon("world")) }
    }

    pub fn world_to_change(&mut self) -> Result<&mut DecisionContext<'s>, ErrorMessage> {
        self.world()?;
        self.context_to_change()
    }
}

pub(super) fn is_unborn(context: &DecisionContext, id: u32) -> bool {
    context.world.pending.births.first().is_some_and(|first| id >= first.id)
}
