//! The Lua API for messages, sounds and scent.

use super::frame::{CallResult, ErrorMessage, Frame, error_message};
use crate::diagnostic::plain;
use crate::limits;
use crate::mind::DecisionContext;
use crate::sense::Meaning;
use crate::value::{Fields, Key, Range, Value};
use crate::world::{Message, Recipient, Report};

pub(crate) const SEND: &[Key] = &[
    Key::other(
        "to",
        "Agent|string",
        "An agent, a name, a kind, a tag, `director` or `game`; everyone else if not given.",
    ),
    Key::optional("within", "units", "Only agents this near the sender receive it, seen or not."),
    Key::number("delay", 0.0, "s", "The delay before the message arrives."),
    Key::other("data", "any", "Anything that `memory` can hold, except a coroutine. Each receiver gets a copy."),
];

/// Whom a message is for, and when.
pub(super) struct Address {
    pub to: Recipient,
    pub delay: f64,
}

/// Its name is the first argument.
fn queue_named(frame: &mut Frame, sender: Option<usize>, address: Address, data: Value) -> CallResult {
    let (registry, name) = (frame.context()?.registry, frame.text(2)?);
    if !matches!(address.to, Recipient::Game)
        && frame.with_log(|log| log.is_unvetted(&name))
        && let Some(warning) = frame.host.library.unhandled(Some(registry), &name, || frame.place())
    {
        frame.with_log(|log| log.problem(warning));
    }
    queue(frame, sender, &name, &address, data, None).map(|()| 0)
}

pub(super) fn queue(
    frame: &mut Frame,
    sender: Option<usize>,
    name: &str,
    address: &Address,
    data: Value,
    report: Option<(u32, Report)>,
) -> Result<(), ErrorMessage> {
    frame.make_room(data.bulk())?;
    let from = frame.context().map(|context| sender.map(|sender| context.sender(context.world.agents.id[sender])))?;
    let (name, world) = (name.into(), &mut *frame.context_to_change()?.world);
    if world.pending.messages.len() >= limits::MESSAGES {
        return Err(format!(
            "over {} messages are waiting\nsend one when something changes, not on every tick",
            limits::MESSAGES
        ));
    }
    let position = sender.map(|sender| world.agents.position[sender]);
    let due = world.clock.tick.saturating_add(world.clock.ticks(address.delay).max(1));
    let (to, report) = (address.to.clone(), report.map(Box::new));
    world.pending.messages.push(Message { name, from, position, data, to, due, report });
    Ok(())
}

pub(super) fn send(frame: &mut Frame, sender: Option<usize>) -> CallResult {
    frame
        .text(2)
        .map_err(|why| format!("{}\nwrite me:send(\"alarm\", {{ to = other }})", why.lines().next().unwrap_or("")))?;
    let options = frame.options_apart_from(3, SEND, "data")?;
    let (data, address) = (frame.lua.top(), address(frame, sender, &options)?);
    let data = if matches!(address.to, Recipient::Game) { frame.data(data) } else { frame.payload(data) }?;
    queue_named(frame, sender, address, data)
}

pub(super) fn address(frame: &mut Frame, sender: Option<usize>, options: &Fields) -> Result<Address, ErrorMessage> {
    let within = Some(options.number("within").map_err(error_message)? as f32)
        .filter(|within| !within.is_nan())
        .unwrap_or(f32::INFINITY);
    let to = match options.get("to") {
        None => Recipient::Crowd { what: None, within },
        Some(Value::Agent(0)) => Recipient::Director,
        Some(Value::Agent(id)) => Recipient::Agent { id: *id, within },
        Some(Value::Text(name)) if &**name == "director" => Recipient::Director,
        Some(Value::Text(name)) if &**name == "game" => Recipient::Game,
        Some(Value::Text(name)) => {
            frame.context()?;
            frame.warn_if_unknown(Meaning::Named(name.clone()));
            Recipient::Crowd { what: Some(name.clone()), within }
        }
        Some(_) => return Err(error_message(options.wrong("to", "an agent or a name"))),
    };
    if within.is_finite() && sender.is_none() {
        frame.warn_once("within", |frame| {
            let warning =
                frame.place().word("within").warning("`within` is ignored: this message is sent from nowhere");
            warning.with_hint("send it from an agent, or test the distance in the handler")
        });
    }
    Ok(Address { to, delay: options.number("delay").map_err(error_message)? })
}

pub(super) fn emit(frame: &mut Frame) -> CallResult {
    let me = frame.me()?.1;
    let loudness = if frame.has(3) { frame.number_in(3, Range::NOT_NEGATIVE)? } else { 1.0 };
    queue_named(frame, Some(me), Address { to: Recipient::Listeners { loudness }, delay: 0.0 }, frame.payload(4)?)
}

pub(super) fn say(frame: &mut Frame) -> CallResult {
    let seconds = if frame.has(3) { frame.number_in(3, Range::NOT_NEGATIVE)? } else { 2.0 };
    // Converting it to text may run a script's own `__tostring`.
    let text = frame.has(2).then(|| plain(&frame.as_text(2))).filter(|text| !text.trim().is_empty());
    let (me, world) = (frame.me()?.1, &mut *frame.context_to_change()?.world);
    world.agents.extras_mut(me).speech = text.map(|text| (text.into(), world.clock.time() + f64::from(seconds)));
    Ok(0)
}

fn scent(frame: &Frame) -> Result<usize, String> {
    frame.named(2, "scent", frame.context()?.registry.scents.iter().map(|rules| &rules.name).zip(0..))
}

pub(super) fn lay(frame: &mut Frame) -> CallResult {
    let (me, scent, amount) = (frame.me()?.1, scent(frame)?, frame.number_in(3, Range::ANY)?);
    let world = &mut *frame.context_to_change()?.world;
    if world.pending.scent.len() >= limits::AGENTS {
        return Err(format!("scent was laid over {} times in one tick", limits::AGENTS));
    }
    world.pending.scent.push((scent, world.agents.position[me], amount));
    Ok(0)
}

pub(super) fn smell(frame: &mut Frame) -> CallResult {
    let (me, scent) = (frame.me()?.1, scent(frame)?);
    let DecisionContext { world, terrain, .. } = frame.context()?;
    let at = if frame.has(3) { frame.vector(3)? } else { world.agents.position[me] };
    frame.give(world.scents[scent].at(at, &terrain.obstacles))
}
