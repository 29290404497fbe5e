//! What an agent has noticed of others.

use smallvec::SmallVec;

use super::frame::{Answer, Complaint, Frame};
use crate::mind::Stage;
use crate::sense::Eye;
use crate::value::Range;

/// Whom a script is asking about.
struct Whom {
    kinds: &'static [u16],
    one: Option<usize>,
}

impl Whom {
    /// From the first argument.
    fn read(frame: &Frame, stage: &mut Stage<'static>) -> Result<Self, Complaint> {
        let (kinds, one) = match frame.lua.agent(2) {
            Some(id) => (&[][..], stage.world.agents.find(id)),
            None => frame.company(stage)?,
        };
        Ok(Self { kinds, one })
    }

    /// The index of the agent with this id, if it is living and is one of these.
    fn find(&self, stage: &Stage, id: u32) -> Option<usize> {
        let (world, agent) = (&*stage.world, stage.world.agents.find(id)?);
        let is_meant = self.one == Some(agent) || self.kinds.contains(&world.agents.kind[agent]);
        (is_meant && !world.is_doomed(agent)).then_some(agent)
    }

    /// Those of these that it perceives, and does not keep track of.
    fn seen_in_passing(&self, stage: &Stage, eye: Eye) -> SmallVec<[usize; 32]> {
        let (watched, mut seen) = (&stage.kind(eye.me).watched, SmallVec::new());
        for &kind in self.kinds.iter().filter(|kind| !watched.contains(kind)) {
            eye.each_seen(&[kind], f32::INFINITY, |other| seen.push(other.agent));
        }
        let one = self.one.filter(|&one| !watched.contains(&stage.world.agents.kind[one]));
        seen.extend(one.filter(|&one| eye.look_at(one, f32::INFINITY).is_some()));
        seen
    }
}

pub(super) fn awareness(frame: &Frame) -> Answer {
    let (stage, me) = frame.me()?;
    let (whom, eye) = (Whom::read(frame, stage)?, stage.view().eye(me));
    let levels = eye.acquaintances().iter().filter(|it| whom.find(stage, it.id).is_some()).map(|it| it.awareness);
    frame.give(levels.fold(f64::from(!whom.seen_in_passing(stage, eye).is_empty()), f64::max))
}

pub(super) fn set_visibility(frame: &Frame) -> Answer {
    let (me, visibility) = (frame.me()?.1, frame.has(3).then(|| frame.number_in(3, Range::NOT_NEGATIVE)).transpose()?);
    frame.stage_to_change()?.world.agents.extras_mut(me).visibility = visibility;
    Ok(0)
}
