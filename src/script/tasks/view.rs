//! A task's frames, for people to read.

use std::sync::Arc;

use super::{FIRST_FRAME, push_item, text_of};
use crate::diagnostic::Place;
use crate::script::lua::stack::{self, Stack};
use crate::script::runtime::library::Library;
use crate::script::runtime::memory::{Memory, TASKS};
use crate::script::source::routines::frame::{FIRST_LOCAL, FUNCTION};
use crate::script::values::convert::{Origin, Purpose};
use crate::value::{Handle, Value};

pub(crate) struct FrameView {
    /// Empty for a function that has no name.
    pub name: Arc<str>,
    /// Of the `await` that it is at.
    pub place: Place,
    /// In the order declared.
    pub locals: Vec<(Arc<str>, Value)>,
}

fn view(lua: Stack, library: &Library, frame: i32, written: Option<Handle>) -> Option<FrameView> {
    let (text, point) = text_of(lua, library, frame)?;
    let point = text.point(point)?;
    if push_item(lua, frame, FUNCTION) != stack::FUNCTION {
        lua.push_kept(written?.0);
    }
    let file = library.place(&(lua.type_of(-1) == stack::FUNCTION).then(|| lua.source_location(-1))??)?;
    let shown = point.locals.iter().zip(FIRST_LOCAL..).filter(|(local, _)| !local.name.starts_with('('));
    let locals = shown.map(|(local, slot)| {
        lua.get_nth(frame, slot);
        local.is_boxed.then(|| push_item(lua, lua.top(), 1));
        (local.name.clone(), library.import(lua, -1, Purpose::Stimulus).unwrap_or_default())
    });
    Some(FrameView { name: text.name.clone(), place: Place::new(&file.source, point.line), locals: locals.collect() })
}

impl Memory {
    /// The outermost first. `written` is the kind's function that the task runs under.
    pub fn frames_of(&self, library: &Library, task: u32, written: Option<Handle>) -> Vec<FrameView> {
        library.machine.with_stack(|lua| {
            self.push_without_creating(lua, library, TASKS, &[]);
            let frames = if push_item(lua, lua.top(), task as i32) == stack::TABLE { lua.length(-1) } else { 0 };
            let task = lua.top();
            let frame = |depth: i32| {
                lua.set_top(task);
                lua.get_nth(task, depth);
                view(lua, library, task + 1, written)
            };
            (FIRST_FRAME..=frames).filter_map(frame).collect()
        })
    }
}
