//! Reads the node that a task awaits, and calls the functions in it.

use super::push_item;
use super::stepping::fail;
use crate::diagnostic::{Place, Result};
use crate::mind::routine::scripts::{LocalCall, Origin, TaskCall, Which};
use crate::mind::{Ask, DecisionContext, Reply};
use crate::script::caller::{ANSWER, Caller, FAST_PATHS};
use crate::script::lua::stack;
use crate::script::values::convert::{self, Origin as _, Purpose, TemporaryOrigin};
use crate::value::Value;
use crate::world::Fault;

impl Caller<'_> {
    pub(super) fn import_node(&self, task: i32, which: Which) -> Result<Value> {
        let (lua, library) = (self.lua, self.host.library);
        let is_a_list = lua.get_nth(task, which as i32) == stack::TABLE && !lua.is_frozen(-1);
        let list = lua.top();
        if !is_a_list || push_item(lua, list, 1) != stack::TABLE || !library.records().is_record(lua, list + 1) {
            return Err(Place::named("routines").error("the node that a routine was waiting for has gone"));
        }
        convert::import(&TemporaryOrigin::new(library, list, 1), lua, list + 1, Purpose::Description).map_err(|why| {
            let place = library.place(&library.records().open(lua, list + 1).1).unwrap_or_default();
            place
                .error(format!("this node cannot be awaited: {why}"))
                .with_hint("give it names, vecs, agents and nodes")
        })
    }

    pub(super) fn call_in_node(&mut self, context: &mut DecisionContext, call: TaskCall, local: LocalCall) -> Reply {
        let (lua, LocalCall { function, argument, ask }) = (self.lua, local);
        if ask != Ask::Nothing && call.actor.is_some_and(|me| context.world.is_being_removed(me)) {
            return Reply::Nothing;
        }
        self.push_origin(Origin { task: call.task, handle: function.handle });
        lua.replace(ANSWER);
        lua.set_top(ANSWER);
        // It is nil if an edit took it away before the game was resumed.
        let called = lua.has(ANSWER).then(|| {
            lua.push_agent(call.actor.map_or(0, |me| context.world.agents.id[me]));
            self.push_argument(context, argument);
            self.call_for_task(context, call, 2)
        });
        if !matches!(called, Some(Ok(()))) {
            lua.set_top(FAST_PATHS);
        }
        if matches!(ask, Ask::Status | Ask::Flag) {
            self.keep_returned(ANSWER);
        }
        let reply = called.map(|called| {
            called.and_then(|()| self.reply(context, function, call.actor, ask).map_err(|error| (Fault::Error, error)))
        });
        lua.set_top(FAST_PATHS);
        reply.unwrap_or(Ok(Reply::Nothing)).unwrap_or_else(|failure| {
            fail(context, call, failure);
            Reply::Nothing
        })
    }
}
