//! The Lua side of tasks: their frames, and the nodes that they await.
//!
//! Each task is a list, in a table that is packed with the memories. So a local that refers to a memory still does after
//! a save.

mod edits;
mod nodes;
mod stepping;
mod view;

use std::sync::Arc;

use super::caller::Caller;
use super::lua::stack::{self, Stack};
use super::runtime::library::Library;
use super::runtime::memory::TASKS;
use super::source::routines::frame::{KEY, POINT, RoutineText};
use crate::diagnostic::{Diagnostic, Result};
use crate::mind::routine::scripts::{Evaluated, Input, LocalCall, Origin, Step, TaskCall, TaskScripts, Which};
use crate::mind::{DecisionContext, Reply};
use crate::value::Value;

/// The first two items of a task are those of `Which`. Each is false, or a list of a node and then what is in it that
/// has a handle. Saves hold tasks, so these numbers are part of their format.
const RUNNING: i32 = Which::Running as i32;
const NEXT: i32 = Which::Next as i32;
/// What it was started with, or false for a function that is written in a kind.
const ORIGIN: i32 = 3;
const FIRST_FRAME: i32 = 4;

/// Pushes an item of a list, or nil if that is no list. A save may hold anything.
fn push_item(lua: Stack, list: i32, nth: i32) -> i32 {
    if lua.type_of(list) == stack::TABLE {
        return lua.get_nth(list, nth);
    }
    lua.push_nil();
    stack::NIL
}

/// What is known of a frame's function, and the number of the `await` that it is at.
fn text_of(lua: Stack, library: &Library, frame: i32) -> Option<(Arc<RoutineText>, f64)> {
    let [key, point] = [KEY, POINT].map(|slot| (push_item(lua, frame, slot), lua.number(-1), lua.pop(1)).1);
    Some((library.routines.borrow().get(&(key? as u64))?.clone(), point?))
}

fn clear_item(lua: Stack, list: i32, nth: i32) {
    lua.push_flag(false);
    lua.set_nth(list, nth);
}

impl Caller<'_> {
    /// Pushes the table of all tasks, and returns its index.
    fn push_tasks(&self) -> i32 {
        match self.host.memory {
            Some(memory) => memory.push(self.lua, self.host.library, TASKS, || &[]),
            None => self.lua.push_table(0, 0),
        }
        self.lua.top()
    }

    /// Runs `work` with the index of a task, which is an empty list if there is none. It leaves the stack as it was.
    fn with_task<T>(&mut self, task: u32, work: impl FnOnce(&mut Self, i32) -> T) -> T {
        let (lua, top) = (self.lua, self.lua.top());
        if lua.get_nth(self.push_tasks(), task as i32) != stack::TABLE || lua.is_frozen(-1) {
            lua.push_table(0, 0);
        }
        let result = work(self, lua.top());
        lua.set_top(top.min(lua.top()));
        result
    }

    /// Pushes something that has a handle in the node that a task is running.
    fn push_origin(&self, Origin { task, handle }: Origin) {
        let lua = self.lua;
        lua.get_nth(self.push_tasks(), task as i32);
        push_item(lua, lua.top(), RUNNING);
        push_item(lua, lua.top(), handle.0);
    }
}

impl TaskScripts for Caller<'_> {
    fn open_task(&mut self, task: u32, origin: Option<Origin>, is_a_node: bool) {
        let (lua, top) = (self.lua, self.lua.top());
        let tasks = self.push_tasks();
        origin.map_or_else(|| lua.push_flag(false), |origin| self.push_origin(origin));
        let origin = lua.top();
        lua.push_table(FIRST_FRAME as usize, 0);
        [RUNNING, NEXT].into_iter().for_each(|item| clear_item(lua, origin + 1, item));
        lua.push_copy(origin);
        lua.set_nth(origin + 1, ORIGIN);
        if is_a_node {
            lua.push_copy(origin);
            lua.collect_list(1);
            lua.set_nth(origin + 1, NEXT);
        }
        lua.set_nth(tasks, task as i32);
        lua.set_top(top);
    }

    fn close_task(&mut self, task: u32) {
        let (lua, top) = (self.lua, self.lua.top());
        let tasks = self.push_tasks();
        lua.push_nil();
        lua.set_nth(tasks, task as i32);
        lua.set_top(top);
    }

    fn step(&mut self, context: &mut DecisionContext, call: TaskCall, input: Input) -> Step {
        self.with_task(call.task, |caller, task| caller.take_step(context, (call, task), input))
    }

    fn describe(&mut self, task: u32, which: Which) -> Result<Value> {
        self.with_task(task, |caller, task| caller.import_node(task, which))
    }

    fn adopt(&mut self, task: u32, is_kept: bool) {
        self.with_task(task, |Caller { lua, .. }, task| {
            if is_kept {
                _ = lua.get_nth(task, NEXT)
            } else {
                lua.push_flag(false)
            }
            lua.set_nth(task, RUNNING);
            clear_item(*lua, task, NEXT);
        });
    }

    fn call_local(&mut self, context: &mut DecisionContext, call: TaskCall, local: LocalCall) -> Reply {
        self.call_in_node(context, call, local)
    }

    fn report(&mut self, context: &mut DecisionContext, call: TaskCall, error: Diagnostic) {
        stepping::fail(context, call, (crate::world::Fault::Error, error));
    }

    fn is_elsewhere(&self, name: &str) -> bool {
        self.host.library.is_elsewhere(name)
    }

    fn evaluate_again(&mut self, context: &mut DecisionContext, call: TaskCall) -> Evaluated {
        self.with_task(call.task, |caller, task| caller.evaluate_edited(context, (call, task)))
    }

    fn has_origin(&mut self, task: u32, origin: Origin) -> bool {
        self.with_task(task, |caller, task| {
            caller.push_origin(origin);
            caller.lua.get_nth(task, ORIGIN);
            caller.are_alike(caller.lua.top() - 1, caller.lua.top(), &mut 10_000)
        })
    }
}
