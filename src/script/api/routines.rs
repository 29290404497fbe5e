//! What happens when a script calls a function that awaits, and when it uses `await` where that cannot be compiled.

use super::frame::{CallResult, ErrorMessage, Frame, with_frame};
use crate::mind::tree_nodes::HELPER;
use crate::script::lua::{SourceLocation, Stack};
use crate::script::source::forgotten_await;
use crate::script::source::routines::frame::{FIRST_LOCAL, FUNCTION, KEY, POINT, RESULT, RESULTS, RoutineText};

/// How many functions a forgotten node is followed through, as each returns it.
const WRAPPERS: u8 = 8;

/// The global, which a compiled script never calls.
pub(super) fn uncompiled_await(_: &mut Frame) -> CallResult {
    Err("`await` cannot be used here\nwrite await(node) inside a routine, under that very name, in a script of under \
         256 KiB"
        .into())
}

/// A function that awaits calls this at once, with its key and its arguments. It gives the node for that call.
pub(super) fn call(lua: Stack) -> i32 {
    with_frame(lua, "", |frame| {
        let (lua, library, arguments) = (frame.lua, frame.host.library, frame.lua.top() - 1);
        let text = library.routines.borrow().get(&(lua.number(1).unwrap_or_default() as u64)).cloned();
        let slots = text.as_ref().map_or(arguments, |text| arguments.max(text.slots as i32));
        lua.push_table((FIRST_LOCAL - 1 + slots) as usize, 0);
        let new = lua.top();
        lua.push_running_function(1);
        let is_starting = frame.host.starting.replace(0) == lua.address(-1);
        let at = if is_starting { SourceLocation::default() } else { frame.caller_of_helper(text.as_deref())? };
        lua.set_nth(new, FUNCTION);
        lua.push_copy(1);
        lua.set_nth(new, KEY);
        lua.push_number(0.0);
        lua.set_nth(new, POINT);
        for slot in [RESULT, RESULTS] {
            lua.push_flag(false);
            lua.set_nth(new, slot);
        }
        for nth in 0..arguments {
            lua.push_copy(2 + nth);
            lua.set_nth(new, FIRST_LOCAL + nth);
        }
        lua.push_text(HELPER);
        library.machine.shared.records.push_at(lua, &at);
        Ok(1)
    })
}

impl Frame<'_, '_> {
    /// Where a helper is called from, unless its node could never be awaited.
    fn caller_of_helper(&self, text: Option<&RoutineText>) -> Result<SourceLocation, ErrorMessage> {
        let (lua, name) = (self.lua, text.map_or("", |text| &*text.name));
        let Some(at) = lua.source_location(2).filter(|at| at.line > 0) else {
            let (file, points) = (lua.running_line().file, text.into_iter().flat_map(|text| &text.points));
            return Err(format!(
                "{file}:{}: `await` cannot be used in a function that has to finish at once\nthe engine, `pcall`, \
                 `table.sort` and their like cannot wait for it; use await(routine(function(me) ... end))",
                points.map(|point| point.line).min().unwrap_or(0)
            ));
        };
        self.check_that_it_is_used(1, name.into())?;
        Ok(at)
    }

    /// Refuses a node if the call at a level of the call stack, or one that returns it, goes no further.
    pub(super) fn check_that_it_is_used(&self, mut level: u8, mut name: String) -> Result<(), ErrorMessage> {
        let (lua, modules) = (self.lua, self.host.library.modules.borrow());
        while let Some(at) = lua.source_location(i32::from(level) + 1).filter(|at| at.line > 0 && level < WRAPPERS) {
            let (calls, call) = (modules.get(&at.file).map(|it| &it.script.facts.unused_calls), (at.line, name));
            if lua.drops_results(level) || calls.is_some_and(|calls| calls.dropped.contains(&call)) {
                let (message, hint) = forgotten_await(&call.1);
                return Err(format!("{}:{}: {message}\n{hint}", at.file, at.line));
            } else if calls.is_none_or(|calls| !calls.returned.contains(&call)) {
                break;
            }
            level += 1;
            name = lua.function_name(level);
        }
        Ok(())
    }
}
