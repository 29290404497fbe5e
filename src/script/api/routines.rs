//! What happens when a script calls a function that awaits, and when it uses `await` where that cannot be compiled.

use super::frame::{CallResult, ErrorMessage, Frame, with_frame};
use crate::mind::tree_nodes::HELPER;
use crate::script::lua::{SourceLocation, Stack};
use crate::script::source::forgotten_await;
use crate::script::source::routines::frame::{FIRST_LOCAL, FUNCTION, KEY, POINT, RESULT, RESULTS, RoutineText};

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
        let (lua, library) = (self.lua, self.host.library);
        let name = text.map(|text| &*text.name).filter(|name| !name.is_empty()).unwrap_or("function");
        let Some(at) = lua.source_location(2).filter(|at| at.line > 0) else {
            let (file, points) = (lua.running_line().file, text.into_iter().flat_map(|text| &text.points));
            return Err(format!(
                "{file}:{}: `await` cannot be used in a function that has to finish at once\nthe engine, `pcall`, \
                 `table.sort` and their like cannot wait for it; use await(routine(function(me) ... end))",
                points.map(|point| point.line).min().unwrap_or(0)
            ));
        };
        let modules = library.modules.borrow();
        let is_unused =
            || modules.get(&at.file).is_some_and(|it| it.script.facts.unused_calls.contains(&(at.line, name.into())));
        if lua.drops_results(1) || is_unused() {
            let (message, hint) = forgotten_await(name);
            return Err(format!("{}:{}: {message}\n{hint}", at.file, at.line));
        }
        Ok(at)
    }
}
