//! The Lua API for an agent's personality and tags.

use std::sync::Arc;

use super::frame::{CallResult, Frame, two_lines};

pub(super) fn personality(frame: &mut Frame) -> CallResult {
    let (context, me) = frame.me()?;
    frame.give(context.registry.personality(context.world, me).map(|name| &**name))
}

pub(super) fn set_personality(frame: &mut Frame) -> CallResult {
    let me = frame.me()?.1;
    let name: Arc<str> = if frame.has(3) { frame.text(3)?.as_str().into() } else { "".into() };
    let context = frame.context_to_change()?;
    context.kind(me).params.personalities_in(&name).map_err(two_lines)?;
    context.reserve_personality(&name).map_err(two_lines)?;
    let (id, is_the_same) = (context.world.agents.id[me], context.world.personality(me).map_or("", |it| it) == &*name);
    let conversions = &mut context.world.pending.conversions;
    if is_the_same {
        conversions.remove(&id)
    } else {
        conversions.insert(id, name)
    };
    Ok(0)
}

pub(super) fn set_tag(frame: &mut Frame, has_it: bool) -> CallResult {
    let (me, tag) = (frame.me()?.1, frame.text(2)?);
    frame.context_to_change()?.set_tag(me, &tag, has_it).map_err(two_lines).map(|()| 0)
}
