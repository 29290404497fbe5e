//! The Lua API for perception records: awareness, known agents and sharing.

use smallvec::SmallVec;

use super::frame::{CallResult, ErrorMessage, Frame, Id, IntoLua};
use super::talk::{self, SEND};
use crate::mind::DecisionContext;
use crate::script::lua::Stack;
use crate::sense::Eye;
use crate::value::{Key, Range, Value};
use crate::world::{Clock, Recipient, Report, Sense};

pub(crate) const SHARE: &[Key] = &[
    Key::other("to", "Agent|string", "An agent, a name, a kind or a tag; everyone else if not given."),
    SEND[1],
    SEND[2],
];

/// The agents that a script is asking about.
struct AgentFilter<'s> {
    kinds: &'s [u16],
    one: Option<usize>,
}

impl<'s> AgentFilter<'s> {
    /// From the first argument.
    fn read(frame: &mut Frame<'_, 's>) -> Result<Self, ErrorMessage> {
        let (kinds, one) = match frame.lua.agent(2) {
            Some(id) => (&[][..], frame.context()?.world.agents.find(id)),
            None => frame.named_agents()?,
        };
        Ok(Self { kinds, one })
    }

    /// The index of the agent with this id, if it is alive and matches.
    fn find(&self, context: &DecisionContext, id: u32) -> Option<usize> {
        let agent = context.world.find_living(id)?;
        let is_meant = self.one == Some(agent) || context.view().is_among(self.kinds, agent);
        is_meant.then_some(agent)
    }

    /// The matching agents that are perceived but have no perception record.
    fn seen_untracked(&self, context: &DecisionContext, eye: Eye) -> SmallVec<[usize; 32]> {
        let (watched, mut seen) = (&context.kind(eye.me).watched, SmallVec::new());
        for &kind in self.kinds.iter().filter(|kind| !watched.contains(kind)) {
            eye.each_seen(&[kind], f32::INFINITY, |other| seen.push(other.agent));
        }
        let one = self.one.filter(|&one| !context.view().is_among(watched, one));
        seen.extend(one.filter(|&one| eye.look_at(one, f32::INFINITY).is_some()));
        seen
    }

    /// What an agent knows of each matching agent, with its id: most recent first, and then nearest.
    fn known_to(&self, context: &DecisionContext, me: usize) -> Vec<(u32, Report)> {
        let (eye, agents, clock) = (context.view().eye(me), &context.world.agents, context.world.clock);
        let now = |other: usize| {
            let (position, velocity) = (agents.position[other], agents.velocity[other]);
            (agents.id[other], Report { tick: clock.tick, position, velocity, sense: Sense::Sight })
        };
        let (seen, span) = (self.seen_untracked(context, eye), context.attention(me).memory_span);
        let kept = eye.perceptions().iter().filter_map(|it| Some((it.id, it.latest?))).filter(|(id, report)| {
            clock.since(report.tick) <= span && self.find(context, *id).is_some_and(|other| !seen.contains(&other))
        });
        let mut known: Vec<_> = seen.iter().copied().map(now).chain(kept).collect();
        known.sort_by_key(|(id, report)| (eye.staleness(report), *id));
        known
    }
}

impl IntoLua for (Id, Report, Clock) {
    fn push(self, lua: Stack) {
        fn field(lua: Stack, key: &str, value: impl IntoLua) {
            value.push(lua);
            lua.set_field(-2, key);
        }
        let (agent, report, clock) = self;
        lua.push_table(0, 5);
        field(lua, "agent", agent);
        field(lua, "position", report.position);
        field(lua, "velocity", report.velocity);
        field(lua, "age", clock.since(report.tick));
        field(lua, "sense", report.sense.name());
    }
}

pub(super) fn known(frame: &mut Frame) -> CallResult {
    let (me, filter, context) = (frame.me()?.1, AgentFilter::read(frame)?, frame.context()?);
    let known = filter.known_to(context, me);
    frame.give(Vec::from_iter(known.into_iter().map(|(id, report)| (Id(id), report, context.world.clock))))
}

pub(super) fn share(frame: &mut Frame) -> CallResult {
    let (me, options) = (frame.me()?.1, frame.options(3, SHARE)?);
    let address = talk::address(frame, Some(me), &options)?;
    if matches!(address.to, Recipient::Director | Recipient::Game) {
        return Err("only agents can be told what another knows\nsend `me:known(...)` as a message's `data`".into());
    }
    frame.context_to_change()?;
    for (id, report) in AgentFilter::read(frame)?.known_to(frame.context()?, me) {
        let told = Report { sense: Sense::Told, ..report };
        talk::queue(frame, Some(me), "told", &address, Value::Agent(id), Some((id, told)))?;
    }
    Ok(0)
}

pub(super) fn awareness(frame: &mut Frame) -> CallResult {
    let (me, filter, context) = (frame.me()?.1, AgentFilter::read(frame)?, frame.context()?);
    let eye = context.view().eye(me);
    let levels = eye.perceptions().iter().filter(|it| filter.find(context, it.id).is_some()).map(|it| it.awareness);
    frame.give(levels.fold(f64::from(!filter.seen_untracked(context, eye).is_empty()), f64::max))
}

pub(super) fn set_visibility(frame: &mut Frame) -> CallResult {
    let (me, visibility) = (frame.me()?.1, frame.has(3).then(|| frame.number_in(3, Range::NOT_NEGATIVE)).transpose()?);
    frame.context_to_change()?.world.agents.extras_mut(me).visibility = visibility;
    Ok(0)
}
