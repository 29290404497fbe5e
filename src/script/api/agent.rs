//! The Lua API of `me` and every other agent. In Lua an agent is only its id, so it is safe to keep in `memory`.

use std::sync::Arc;

use super::frame::{CallResult, ErrorMessage, Frame, IntoLua, parse_colour, with_frame};
use super::member::{Member, member};
use super::receiver::is_unborn;
use super::{choosing, knowledge, motion, personality, senses, talk};
use crate::diagnostic::{nearest, plain, suggestion};
use crate::script::lua::Native;
use crate::script::lua::stack::{self, Stack};
use crate::space::maths::length;
use crate::value::Range;
use crate::world::{Agents, Request, signal};

pub(crate) static MEMBERS: &[Member] = &[
    member("id", "integer", "Counts from 1, and is never reused.", |f| f.give(f.id()?)),
    member("alive", "boolean", "False once the agent is removed. Only this and `id` can be read after that.", alive),
    member("kind", "string", "The name of the agent's script.", |f| {
        f.me().and_then(|(context, me)| f.give(&*context.kind(me).name))
    }),
    member("name", "string?", "The agent's name, if it has one.", |f| {
        f.me().and_then(|(context, me)| f.give(context.world.agents.name(me)))
    }),
    member(
        "personality",
        "string?",
        "The agent's personality, if it has one. Setting it takes effect at the end of the tick.",
        personality::personality,
    ),
    member("position", "vec", "The position at the start of the tick.", |f| f.read(|all, me| all.position[me])),
    member("velocity", "vec", "In units per second.", |f| f.read(|all, me| all.velocity[me])),
    member("speed", "number", "The length of the velocity.", |f| f.read(|all, me| length(all.velocity[me]))),
    member("heading", "vec", "The facing direction, as a unit vec.", |f| f.read(|all, me| all.heading[me])),
    member("gaze", "vec", "The view direction: the heading, unless `gaze` has turned it.", |f| {
        f.me().and_then(|(context, me)| f.give(context.view().eye(me).gaze()))
    }),
    member("max_speed", "number", "The body's top speed in the current state, times `speed_scale`.", |f| {
        f.read(|all, me| all.body[me].max_speed)
    }),
    member("speed_scale", "number", "Set it to multiply `max_speed` in every state. Initially 1.", |f| {
        f.read(Agents::speed_scale)
    }),
    member("max_force", "number", "The body's force limit in the current state.", |f| {
        f.read(|all, me| all.body[me].max_force)
    }),
    member("radius", "number", "The body's radius in the current state.", |f| f.read(|all, me| all.body[me].radius)),
    member("state", "string?", "The innermost active state.", |f| f.state(|all, me| all.state[me])),
    member("previous_state", "string?", "The previous state. Return it to go back.", |f| {
        f.state(|all, me| all.previous_state[me])
    }),
    member("state_time", "number", "Seconds since the last state transition.", |f| f.since(|all, me| all.entered[me])),
    member("age", "number", "Seconds since the agent spawned.", |f| f.since(|all, me| all.born[me])),
    member("stuck", "boolean", "True if the agent has pushed for half a second without progress.", |f| {
        f.read(|all, me| all.stuck[me] >= 0.5)
    }),
    member("arrived", "boolean", "True if the agent's steering has reached its destination.", |f| {
        f.signal(signal::ARRIVED)
    }),
    member("no_way", "boolean", "True if `go_to` has found no path.", |f| f.signal(signal::NO_PATH)),
    member("cued", "boolean", "True while a routine holds the agent with `cue`.", |f| {
        f.me().and_then(|(context, me)| f.give(context.world.routines.is_held(context.world.agents.id[me])))
    }),
    member("sharp_turn", "boolean", "True if `wander_normal` has just turned by two sigma or more.", |f| {
        f.signal(signal::SHARP_TURN)
    }),
    member("params", "table<string, any>", "The agent's params, which are read-only.", params),
    member("memory", "table", "The agent's blackboard. It survives a hot reload, and rewinds.", memory),
    member("color", "string?", "Set it to override the look's colour, and to nil to go back.", colour),
    member("colour", "string?", "The same as `color`.", colour),
    member("size", "number?", "Set it to override the look's size.", |f| f.read(|all, me| all.extras(me)?.size)),
    member("label", "string?", "Set it to show text over the agent.", |f| {
        f.me().and_then(|(context, me)| f.give(context.world.agents.extras(me).and_then(|it| it.label.as_deref())))
    }),
    member("bar", "number?", "Set it from 0 to 1 to show a bar over the agent, such as its health.", |f| {
        f.read(|all, me| all.extras(me)?.bar)
    }),
    member("visibility", "number", "Set it to scale how fast others `notice` this agent. Initially 1.", |f| {
        f.read(Agents::visibility)
    }),
    member(
        "nearest",
        "(what: string?, within: number?): Agent?",
        "The nearest perceived agent of a kind, a tag or a name; of any if none is given.",
        senses::nearest_seen,
    ),
    member(
        "visible",
        "(what: string?, within: number?): Agent[]",
        "All matching agents that are perceived, nearest first.",
        senses::visible,
    ),
    member(
        "recall",
        "(what: string): vec?",
        "The last seen position of a kind, a tag or a name; the current position while it is in sight.",
        senses::recall,
    ),
    member(
        "awareness",
        "(what: string|Agent|nil): number",
        "The highest awareness of any matching agent, from 0 to 1.",
        knowledge::awareness,
    ),
    member(
        "known",
        "(what: string|Agent|nil): Known[]",
        "Each matching agent recently seen, heard or reported, most recent first.",
        knowledge::known,
    ),
    member(
        "share",
        "(what: string|Agent|nil, options: Share?)",
        "Tells others what this agent knows of the matching agents. Each receiver that learns something new gets \
         `told`.",
        knowledge::share,
    ),
    member(
        "distance",
        "(target: Target?): number",
        "The shortest distance to the target, allowing for a wrapped world; `math.huge` with no target.",
        |f| f.spot().and_then(|spot| f.give(spot.map_or(f32::INFINITY, |spot| length(spot.offset)))),
    ),
    member("offset", "(target: Target?): vec?", "The shortest offset from the agent to the target.", |f| {
        f.spot().and_then(|spot| f.give(spot.map(|spot| spot.offset)))
    }),
    member(
        "rank",
        "(target: Target?, among: string?): number",
        "1 if the agent is the nearest to the target of its own kind, or of a kind or tag; 2 if it is the next, and so \
         on. `math.huge` with no target.",
        senses::rank,
    ),
    member(
        "intercept",
        "(target: Target?, speed: number): vec?",
        "The point at which a shot from here at this speed would meet the target, if that keeps its velocity; nil if \
         it could not.",
        motion::intercept,
    ),
    member(
        "ray",
        "(angle: number, length: number): number, vec?",
        "A raycast at an angle from the heading: the free distance, and the normal if there is a hit.",
        senses::ray,
    ),
    member(
        "way",
        "(target: Target?, options: Way?): number, vec[]?",
        "The length and points of the path that `go_to` would take; `math.huge` and nil if there is none.",
        super::paths::path,
    ),
    member(
        "reachable_point",
        "(where: string|number|nil): vec?",
        "A random point that the agent has a path to: in a zone, within a distance, or anywhere.",
        super::paths::reachable_point,
    ),
    member(
        "best",
        "(question: best.Options|Best): Agent|vec|nil, number?",
        "Runs a `best` query once, and returns the choice and its score. [More](decisions.md#claims).",
        choosing::best,
    ),
    member(
        "chosen",
        "(name: string?): Agent|vec|nil, vec?, integer?",
        "The choice with this name, or else the latest target or claim; the position to go to; and the slot.",
        choosing::chosen,
    ),
    member(
        "release",
        "(what: string|Agent|vec|nil)",
        "Releases a choice, given by name or by what was chosen, or else all choices. A target that is still in use is \
         chosen again.",
        choosing::release,
    ),
    member("inside", "(zone: string): boolean", "Whether the agent is in this zone.", senses::inside),
    member("is", "(what: string): boolean", "Whether the agent has this kind, tag or name.", senses::is),
    member("tag", "(tag: string)", "Adds a tag. Other agents' senses match it from the next tick.", |f| {
        personality::set_tag(f, true)
    }),
    member("untag", "(tag: string)", "Removes a tag, even one of the kind's `tags`.", |f| {
        personality::set_tag(f, false)
    }),
    member(
        "in_state",
        "(state: string): boolean",
        "Whether the agent is in this state, or in one nested in it.",
        in_state,
    ),
    member(
        "time_in",
        "(state: string): number?",
        "Seconds since the agent entered this state, inner or outer; nil if the state is not active.",
        |f| f.me().and_then(|(context, me)| f.give(context.time_in(me, f.state_named(2)?))),
    ),
    member(
        "afresh",
        "(state: string?)",
        "Exits and re-enters an active state; the innermost if none is given.",
        afresh,
    ),
    member("steer", "(velocity: vec): vec", "The force for a desired velocity.", steer),
    member(
        "send",
        "(name: string, options: Send?)",
        "Sends a message, which arrives on the next tick or after its `delay`.",
        |f| talk::send(f, f.sender()?),
    ),
    member(
        "emit",
        "(name: string, loudness: number?, data: any)",
        "Makes a sound: a message to each agent within `loudness` (1) times that agent's `hearing`, reduced by \
         `muffle`.",
        talk::emit,
    ),
    member(
        "say",
        "(text: string?, seconds: number?)",
        "Shows a speech bubble for `seconds` (2), or with no text removes it. No agent hears it.",
        talk::say,
    ),
    member("lay", "(scent: string, amount: number)", "Adds scent at the agent's position.", talk::lay),
    member(
        "smell",
        "(scent: string, at: vec?): number",
        "The amount of scent at the agent's position, or at a point.",
        talk::smell,
    ),
    member("place", "(at: vec, velocity: vec?)", "Teleports the agent at the end of the tick.", motion::place),
    member(
        "push",
        "(change: vec)",
        "Knockback: adds to the velocity at the end of the tick, even past `max_speed`. The agent slides, brakes with \
         its `max_force`, and keeps its heading.",
        motion::push,
    ),
    member("remove", "()", "Removes the agent. It finishes this function, and then runs only `exit`.", remove),
];

pub(super) fn install(lua: Stack) {
    lua.set_atom_callback(|text| {
        MEMBERS.iter().position(|member| member.name.as_bytes() == text).map_or(-1, |at| at as i16)
    });
    lua.name_agents();
    lua.push_agent(0);
    lua.push_metatable(&[
        ("__index", Native::of(index)),
        ("__namecall", Native::of(call)),
        ("__newindex", Native::of(assign)),
        ("__tostring", Native::of(show)),
    ]);
    lua.set_metatable(-2);
    lua.pop(1);
}

#[cold]
fn unknown(name: &str) -> ErrorMessage {
    let names = MEMBERS.iter().map(|member| member.name);
    let hint = match nearest(name, names.clone()) {
        _ if matches!(name, "x" | "y") => format!("use `.position.{name}`"),
        Some(_) => suggestion(name, names),
        None => format!("its own values are in `.memory.{name}` or `.params.{name}`"),
    };
    format!("an agent has no `{name}`\n{hint}")
}

fn index(lua: Stack) -> i32 {
    match MEMBERS.get(lua.atom(2) as usize) {
        Some(member) if member.is_function() => with_frame(lua, "", |frame| frame.give_method("agent", member.name)),
        Some(member) => with_frame(lua, member.name, member.run),
        None => with_frame(lua, "", |_| Err(unknown(&lua.text(2).unwrap_or_default()))),
    }
}

fn call(lua: Stack) -> i32 {
    match MEMBERS.get(lua.called_atom() as usize) {
        Some(member) if member.is_function() => with_frame(lua, member.name, |frame| member.call(frame, 1)),
        Some(Member { name, .. }) => {
            with_frame(lua, "", |_| Err(format!("`{name}` is a value, not a function\nwrite me.{name}")))
        }
        None => with_frame(lua, "", |_| Err(unknown(&lua.called_name()))),
    }
}

fn assign(lua: Stack) -> i32 {
    let name = MEMBERS.get(lua.atom(2) as usize).map_or("", |member| member.name);
    with_frame(lua, name, |frame| {
        let hint = match name {
            "" => return Err(unknown(&lua.text(2).unwrap_or_default())),
            "color" | "colour" | "size" | "label" | "bar" => return restyle(frame),
            "visibility" => return knowledge::set_visibility(frame),
            "speed_scale" => return motion::set_speed_scale(frame),
            "personality" => return personality::set_personality(frame),
            "memory" => "set its keys, as in me.memory.hunger = 0",
            "state" => "return the state's name from `think`",
            "position" => "steer there, or use me:place(at)",
            "velocity" | "speed" => "use me:push(change) for a knock, or return me:steer(velocity) from `steer`",
            "heading" => "turn it with `face`",
            "max_speed" => "set me.speed_scale, or give a state its own `body`",
            "max_force" | "radius" => "give a state its own `body`",
            _ => "keep your own values in `me.memory`",
        };
        Err(format!("`{name}` cannot be set by a script\n{hint}"))
    })
}

fn show(lua: Stack) -> i32 {
    with_frame(lua, "", |frame| {
        let kind = frame.me().map_or("agent".into(), |(context, me)| context.kind(me).name.clone());
        frame.give(&*format!("{kind} {}", frame.id()?))
    })
}

pub(super) fn unknown_param(lua: Stack) -> i32 {
    with_frame(lua, "", |frame| Err(frame.no_such_key("there is no param called")))
}

impl Frame<'_, '_> {
    /// The agent that a message is from, unless it is the director.
    fn sender(&self) -> Result<Option<usize>, ErrorMessage> {
        Ok(if self.id()? == 0 { None } else { Some(self.me()?.1) })
    }

    #[inline]
    fn read<T: IntoLua>(&self, column: impl FnOnce(&Agents, usize) -> T) -> CallResult {
        let (context, me) = self.me()?;
        self.give(column(&context.world.agents, me))
    }

    fn state_named(&self, at: i32) -> Result<u16, ErrorMessage> {
        let kind = self.me().map(|(context, me)| context.kind(me))?;
        self.named(at, "state", kind.state_names().zip(1_u16..))
    }

    fn signal(&self, signal: u8) -> CallResult {
        self.read(|all, me| all.signals[me] & signal != 0)
    }

    fn since(&self, tick: fn(&Agents, usize) -> u32) -> CallResult {
        let (context, me) = self.me()?;
        self.give(context.world.clock.since(tick(&context.world.agents, me)))
    }

    fn state(&self, state: fn(&Agents, usize) -> u16) -> CallResult {
        let (context, me) = self.me()?;
        let state = state(&context.world.agents, me);
        self.give((state > 0).then(|| &*context.kind(me).state(state).name))
    }
}

fn alive(frame: &mut Frame) -> CallResult {
    let (id, context) = (frame.id()?, frame.context()?);
    let agents = &context.world.agents;
    frame.give(
        agents.find(id).map_or(id == 0 || is_unborn(context, id), |me| agents.signals[me] & signal::BEING_REMOVED == 0),
    )
}

fn params(frame: &mut Frame) -> CallResult {
    let ((context, me), lua, machine) = (frame.me()?, frame.lua, &frame.host.library.machine);
    let params = &context.world.agents.params[me];
    let address = Arc::as_ptr(params).addr();
    lua.push_kept(machine.shared.params);
    if lua.get_by_address(-1, address) == stack::NIL {
        let mut shown = machine.shown_params.borrow_mut();
        if shown.len() > 2 * frame.host.agents + 1000 {
            shown.clear();
            lua.clear(-2);
        }
        shown.push(params.clone());
        lua.push_table(0, params.len());
        for (name, value) in context.kind(me).params.names.iter().zip(&**params) {
            lua.push_value(value);
            lua.set_field(-2, name);
        }
        lua.push_kept(machine.shared.params_metatable);
        lua.set_metatable(-2);
        lua.freeze(-1);
        lua.push_copy(-1);
        lua.set_by_address(-4, address);
    }
    machine.fast_paths.offer_params(lua, address);
    Ok(1)
}

fn memory(frame: &mut Frame) -> CallResult {
    let (id, memory) = (frame.id()?, frame.host.memory.ok_or("there are no agents yet")?);
    if id == 0 {
        let director = frame.context()?.registry.director.as_ref();
        memory.push(frame.lua, frame.host.library, id, || director.map_or(&[], |director| &director.memories));
    } else {
        let (context, me) = frame.me()?;
        memory.push(frame.lua, frame.host.library, id, || &context.kind(me).memories);
    }
    if frame.host.may_only_look.get() {
        frame.host.library.push_duplicate(frame.lua);
    }
    Ok(1)
}

fn colour(frame: &mut Frame) -> CallResult {
    let (context, me) = frame.me()?;
    let agents = &context.world.agents;
    frame.give(
        &*agents
            .extras(me)
            .and_then(|it| it.colour)
            .unwrap_or(context.kind(me).state(agents.state[me]).look.colour)
            .hex(),
    )
}

fn restyle(frame: &mut Frame) -> CallResult {
    let is_set = frame.has(3);
    if frame.name == "label" && is_set {
        frame.reenter(|lua| lua.push_as_text(3));
    }
    let me = frame.me()?.1;
    frame.context_to_change()?;
    match frame.name {
        "size" => {
            let size = is_set.then(|| frame.number_in(3, Range::NOT_NEGATIVE)).transpose()?;
            frame.stage_mut()?.world.agents.extras_mut(me).size = size;
        }
        "bar" => {
            let share = is_set.then(|| frame.number_in(3, Range::ANY)).transpose()?;
            if share.is_some_and(|share| share > 2.0) {
                frame.warn_once("bar", |frame| {
                    frame.place().word("bar").warning("a `bar` is full at 1").with_hint("divide by the most it can be")
                });
            }
            frame.stage_mut()?.world.agents.extras_mut(me).bar = share.map(|share| share.clamp(0.0, 1.0));
        }
        "label" => {
            let label = frame.lua.text(4).filter(|_| is_set).map(|text| plain(&text).into());
            frame.stage_mut()?.world.agents.extras_mut(me).label = label;
        }
        _ => {
            let colour = is_set.then(|| parse_colour(&frame.text(3)?)).transpose()?;
            frame.stage_mut()?.world.agents.extras_mut(me).colour = colour;
        }
    }
    Ok(0)
}

fn in_state(frame: &mut Frame) -> CallResult {
    let (context, me) = frame.me()?;
    let state = frame.state_named(2)?;
    frame.give(context.kind(me).state(context.world.agents.state[me]).chain.contains(&state))
}

fn afresh(frame: &mut Frame) -> CallResult {
    let (me, named) = (frame.me()?.1, frame.has(2).then(|| frame.state_named(2)).transpose()?);
    let (actor, place, context) = (frame.host.actor.get(), frame.place(), frame.context_to_change()?);
    let state = named.unwrap_or(context.world.agents.state[me]);
    if actor != Some(me) {
        return Err("`afresh` is for the agent whose function is running\nsend the other a message".into());
    } else if state == 0 {
        return Err("`afresh` needs a state to enter\ngive this kind some `states`".into());
    }
    let (to, reason) = (context.kind(me).state(state).name.clone(), "it began afresh".into());
    context.world.agents.hold(me, Request { to, is_afresh: true, reason, place: place.into() });
    Ok(0)
}

fn steer(frame: &mut Frame) -> CallResult {
    let (context, me) = frame.me()?;
    let agents = &context.world.agents;
    let (body, velocity) = (&agents.body[me], agents.velocity[me]);
    let smoothing = &context.kind(me).state(agents.state[me]).plan.smoothing;
    let velocity =
        smoothing.map_or(velocity, |it| it.settled_velocity(&agents.row[me], body, &agents.params[me], velocity));
    frame.give(body.steer(velocity, frame.vector(2)?, context.world.clock.rate))
}

fn remove(frame: &mut Frame) -> CallResult {
    let (id, context) = (frame.id()?, frame.context_to_change()?);
    match context.world.agents.find(id) {
        Some(me) => context.world.mark_for_removal(me, &context.kind(me).key),
        None if id == 0 || is_unborn(context, id) => return Err(frame.absent(frame.context()?, id)),
        None => {}
    }
    Ok(0)
}
