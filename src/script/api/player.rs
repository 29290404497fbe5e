//! The Lua API for player input and the HUD.

use std::sync::Arc;

use super::frame::{CallResult, ErrorMessage, Frame, parse_colour, two_lines};
use crate::diagnostic::plain;
use crate::input::{KeyCode, result_word};
use crate::limits;
use crate::script::lua::stack;
use crate::shape::Colour;
use crate::value::Range;
use crate::world::{Bar, Ending, Following, Restart};

pub(super) fn held(frame: &mut Frame) -> CallResult {
    let context = frame.world()?;
    let key = KeyCode::parse(&frame.text(2)?).map_err(two_lines)?;
    frame.give(context.world.controls.held.contains(&key))
}

impl Frame<'_, '_> {
    /// Any value as one line of text. Nil and false are none.
    fn words(&mut self, at: i32) -> Option<Arc<str>> {
        (self.has(at) && self.lua.is_true(at)).then(|| plain(&self.as_text(at)).into())
    }
}

/// Adds, replaces or takes away what has this name.
fn set<T>(shown: &mut Vec<(Arc<str>, T)>, name: &str, value: Option<T>) -> Result<(), ErrorMessage> {
    match (shown.iter().position(|(known, _)| &**known == name), value) {
        (Some(at), Some(value)) => shown[at].1 = value,
        (Some(at), None) => drop(shown.remove(at)),
        (None, Some(value)) if shown.len() < limits::ON_SHOW => shown.push((name.into(), value)),
        (None, Some(_)) => {
            return Err(format!(
                "at most {} may be on show\nuse a few fixed names, with no number in them",
                limits::ON_SHOW
            ));
        }
        (None, None) => {}
    }
    Ok(())
}

pub(super) fn show(frame: &mut Frame) -> CallResult {
    frame.world_to_change()?;
    let (text, name) = (frame.words(2), frame.has(3).then(|| frame.text(3)).transpose()?);
    set(&mut frame.stage_mut()?.world.round.lines, &name.unwrap_or_default(), text).map(|()| 0)
}

pub(super) fn bar(frame: &mut Frame) -> CallResult {
    frame.world_to_change()?;
    let (label, share) = (plain(&frame.text(2)?), frame.has(3).then(|| frame.number(3)).transpose()?);
    let colour = frame.has(4).then(|| parse_colour(&frame.text(4)?)).transpose()?.unwrap_or(Colour::YELLOW);
    let bar = share.map(|share| Bar { share: share.clamp(0.0, 1.0) as f32, colour });
    set(&mut frame.stage_mut()?.world.round.bars, &label, bar).map(|()| 0)
}

pub(super) fn end(frame: &mut Frame, is_win: bool) -> CallResult {
    frame.world_to_change()?;
    let (message, world) = (frame.words(2).unwrap_or_default(), &mut *frame.stage_mut()?.world);
    let time = world.run_clock().time();
    world.round.ending.get_or_insert(Ending { is_win, message, time });
    Ok(0)
}

pub(super) fn outcome(frame: &mut Frame) -> CallResult {
    frame.give(frame.context()?.world.round.ending.as_ref().map(|ending| result_word(ending.is_win)))
}

pub(super) fn restart(frame: &mut Frame) -> CallResult {
    let has_a_director = frame.world_to_change()?.registry.director.is_some();
    let memory = match frame.lua.type_of(2) {
        _ if !frame.has(2) => None,
        stack::TABLE if has_a_director => Some(frame.memory(2)?),
        stack::TABLE => return Err("there is no director to remember this\ngive the scene a `director`".into()),
        _ => return Err(frame.wrong(2, "a table for the director's memory")),
    };
    frame.stage_mut()?.world.round.restart = Some(Restart { memory });
    Ok(0)
}

pub(super) fn follow(frame: &mut Frame) -> CallResult {
    frame.world_to_change()?;
    let id = match frame.lua.type_of(2) {
        _ if !frame.has(2) => None,
        stack::STRING => {
            let ((kinds, named), context) = (frame.named_agents()?, frame.context()?);
            let firsts = kinds.iter().filter_map(|&kind| context.index.members[kind as usize].first());
            named.or(firsts.min().map(|&agent| agent as usize)).map(|agent| context.world.agents.id[agent])
        }
        _ => Some(frame.lua.agent(2).ok_or_else(|| frame.wrong(2, "an agent or a name"))?),
    };
    let width = frame.has(3).then(|| frame.number_in(3, Range::POSITIVE)).transpose()?;
    frame.stage_mut()?.world.round.camera = id.map(|id| Following { id, width });
    Ok(0)
}
