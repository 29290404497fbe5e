//! The table and the buffer through which a rewritten script reads its agent without calling the engine. See
//! `source/rewrite.rs`.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use mlua::chunk::Compiler;

use crate::mind::DecisionContext;
use crate::script::lua::{Bytecode, SharedBuffer, Stack, Vm};
use crate::script::source::rewrite::{
    AWAITED, CALL, ITERATE, MEMORIES, NEXT, OPERAND, PACK, PARAMS, READ_LATE, RETURNED, RUNNING, UNPACK,
};
use crate::script::source::routines::frame::{RESULT, RESULTS};

const DIVISOR: &str = "local far = ... return function(by) return if type(by) == 'vector' then by + far else by end";

impl Stack<'_> {
    /// Runs a chunk of the engine's own Lua on the value on top, and replaces the value with the result.
    pub(super) fn apply(self, text: &str) {
        let bytecode = Bytecode::compile(&Compiler::new().set_debug_level(0), text).expect("the engine's Lua is valid");
        self.push_globals();
        self.load("engine", &bytecode, -1, true);
        self.push_copy(-3);
        self.call(1, 1);
        self.replace(-3);
        self.pop(1);
    }
}

/// Adds them to the table on top.
fn add_routine_tools(lua: Stack) {
    lua.push_copy(-1);
    lua.push_table(0, 0);
    let of_tools = [("PACK", PACK), ("UNPACK", UNPACK), ("AWAITED", AWAITED), ("ITERATE", ITERATE), ("NEXT", NEXT)];
    for (name, slot) in of_tools.into_iter().chain([
        ("READ_LATE", READ_LATE),
        ("OPERAND", OPERAND),
        ("RESULT", RESULT),
        ("RESULTS", RESULTS),
    ]) {
        lua.push_number(slot.into());
        lua.set_field(-2, name);
    }
    lua.collect_list(2);
    lua.apply(include_str!("routine_tools.lua"));
    lua.pop(1);
}

/// Each machine has one.
pub(crate) struct FastPaths {
    table: i32,
    buffer: SharedBuffer<8>,
    /// The running agent's index, and the address of its params.
    running_agent: Cell<Option<(usize, usize)>>,
    /// The list that each script starts by unpacking.
    pub tools: i32,
}

impl FastPaths {
    pub fn new(vm: &Rc<Vm>, lua: Stack, helper_call: i32) -> Self {
        let buffer = SharedBuffer::new(vm, lua);
        lua.push_table(RETURNED as usize, 0);
        // NaN equals nothing, not even a nil `me`.
        lua.push_number(f64::NAN);
        lua.set_nth(-2, RUNNING);
        lua.push_kept(helper_call);
        lua.set_nth(-2, CALL);
        add_routine_tools(lua);
        let table = lua.keep();
        lua.push_kept(table);
        lua.push_kept(buffer.slot());
        // Adding a negative zero changes no number, not even another negative zero.
        lua.push_triple([-0.0, -0.0, f32::INFINITY]);
        lua.apply(DIVISOR);
        lua.collect_list(3);
        Self { table, buffer, running_agent: Cell::new(None), tools: lua.keep() }
    }

    /// Pushes the table, for the calls of one scope.
    pub fn open(&self, lua: Stack, memories: i32) {
        self.running_agent.set(None);
        lua.push_kept(self.table);
        lua.push_kept(memories);
        lua.set_nth(-2, MEMORIES);
    }

    /// Caches the table on top, which shows the params at this address, if they are the running agent's.
    pub fn offer_params(&self, lua: Stack, address: usize) {
        if self.running_agent.get().is_some_and(|(_, own)| own == address) {
            lua.push_kept(self.table);
            lua.push_copy(-2);
            lua.set_nth(-2, PARAMS);
            lua.pop(1);
        }
    }

    /// Sets or clears the running agent. `table` is the index at which `open` pushed the table.
    #[inline(always)]
    pub fn set_running_agent(&self, lua: Stack, table: i32, running: Option<(&DecisionContext, usize)>) {
        let Some((DecisionContext { world, .. }, me)) = running else {
            self.running_agent.set(None);
            lua.push_number(f64::NAN);
            return lua.set_nth(table, RUNNING);
        };
        // Neither an agent's motion nor its params change while scripts run.
        let (params, before) = (Arc::as_ptr(&world.agents.params[me]).addr(), self.running_agent.get());
        if before == Some((me, params)) {
            return;
        } else if before.is_none_or(|(_, shown)| shown != params) {
            lua.set_listed(table, PARAMS, None);
        }
        self.running_agent.set(Some((me, params)));
        let (agents, id, velocity) = (&world.agents, world.agents.id[me], world.agents.velocity[me]);
        let (position, heading, speed) =
            (agents.position[me], agents.heading[me], crate::space::maths::length(velocity));
        let mut words =
            [0.0, position.x, position.y, velocity.x, velocity.y, heading.x, heading.y, speed].map(f32::to_bits);
        words[0] = id;
        self.buffer.write(words);
        lua.set_listed(table, RUNNING, Some(id));
    }
}
