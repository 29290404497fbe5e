//! The few standard functions that could run for minutes where the watchdog cannot interrupt them.

use super::frame::with_frame;
use crate::script::lua::Native;
use crate::script::lua::stack::{ALL_RESULTS, Stack};

/// Bytes compared, at worst. It is a fraction of a second.
const EFFORT: f64 = 2e9;
/// Moving one entry of a table takes about as long as comparing this many bytes.
const MOVE_EFFORT: f64 = 100.0;
/// Sorting a table takes about as long for each byte as comparing this many.
const SORT_EFFORT: f64 = 10.0;

/// Wraps them in the table at the bottom of the stack.
pub(super) fn install(lua: Stack) {
    for (library, name) in [("string", "find"), ("string", "split"), ("table", "move")] {
        lua.get_field(1, library);
        lua.get_field(-1, name);
        lua.push_function(Native::of(guarded), 1);
        lua.set_field(-2, name);
        lua.pop(1);
    }
}

fn guarded(lua: Stack) -> i32 {
    with_frame(lua, "", |frame| {
        let (lua, arguments) = (frame.lua, frame.lua.top());
        let number = |at: i32| lua.number(at).or_else(|| lua.text(at)?.trim().parse().ok());
        let effort = match (lua.text_length(1), lua.text_length(2)) {
            (Some(text), sought) => text as f64 * sought.unwrap_or(1) as f64,
            (None, _) => number(3).zip(number(2)).map_or(0.0, |(last, first)| (last - first) * MOVE_EFFORT),
        };
        if effort > EFFORT {
            return Err("this would run for too long\nwork on a smaller text or range".into());
        }
        frame.host.stopwatch.expect_work_on((effort / SORT_EFFORT) as usize);
        lua.push_bound();
        (1..=arguments).for_each(|at| lua.push_copy(at));
        frame.reenter(|lua| lua.call(arguments, ALL_RESULTS));
        Ok(lua.top() - arguments)
    })
}
