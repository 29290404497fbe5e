//! An agent's personality and tags.

use std::sync::Arc;

use super::frame::{CallResult, Frame, two_lines};

pub(super) fn personality(frame: &mut Frame) -> CallResult {
    let (stage, me) = frame.me()?;
    frame.give(stage.cast.personality(stage.world, me).map(|name| &**name))
}

pub(super) fn set_personality(frame: &mut Frame) -> CallResult {
    let me = frame.me()?.1;
    let name: Arc<str> = if frame.has(3) { frame.text(3)?.as_str().into() } else { "".into() };
    let stage = frame.stage_to_change()?;
    stage.kind(me).params.personalities_in(&name).map_err(two_lines)?;
    stage.reserve_personality(&name).map_err(two_lines)?;
    let (id, is_the_same) = (stage.world.agents.id[me], stage.world.personality(me).map_or("", |it| it) == &*name);
    let conversions = &mut stage.world.pending.conversions;
    if is_the_same {
        conversions.remove(&id)
    } else {
        conversions.insert(id, name)
    };
    Ok(0)
}

pub(super) fn set_tag(frame: &mut Frame, has_it: bool) -> CallResult {
    let (me, tag) = (frame.me()?.1, frame.text(2)?);
    frame.stage_to_change()?.set_tag(me, &tag, has_it).map_err(two_lines).map(|()| 0)
}
