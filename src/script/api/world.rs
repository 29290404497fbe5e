//! The Lua API of `world`.

use std::sync::Arc;

use super::frame::{CallResult, ErrorMessage, Frame, Id, error_message, two_lines, with_frame};
use super::member::{Member, member};
use super::{player, talk, terrain};
use crate::diagnostic::{Result, Subject, plain, suggestion};
use crate::files::Wanted;
use crate::limits;
use crate::mind::DecisionContext;
use crate::script::lua::Native;
use crate::script::lua::stack::{self, Stack};
use crate::script::runtime::loading::Role;
use crate::script::runtime::memory::SHARED;
use crate::space::Figure;
use crate::value::{Fields, Key, Range};
use crate::world::{Birth, Clock, random, signal};

pub(crate) static MEMBERS: &[Member] = &[
    member("time", "number", "Seconds since the start, or since a `restart`.", |f| f.give(f.clock().time())),
    member("tick", "integer", "Ticks since the start, or since a `restart`.", |f| f.give(f.clock().tick)),
    member("size", "vec", "The world's width and height.", |f| {
        f.give(f.context().map_or(f.host.library.setting.bounds.size, |context| context.terrain.bounds.size))
    }),
    member("origin", "vec", "Its top left corner. It is (0, 0), unless a game's level says otherwise.", |f| {
        f.give(f.context().map_or(f.host.library.setting.bounds.origin, |context| context.terrain.bounds.origin))
    }),
    member("mouse", "vec?", "The mouse position, if it is over the window.", |f| f.give(f.context()?.world.mouse)),
    member("move", "vec", "The input direction from WASD, the arrow keys or a stick. Its length is at most 1.", |f| {
        f.give(f.context()?.world.controls.movement())
    }),
    member("memory", "table", "A blackboard that every script shares. It follows the rules of `me.memory`.", memory),
    member("held", "(key: string): boolean", "Whether a key or a button is down.", player::held),
    member(
        "show",
        "(text: any, name: string?)",
        "Shows the player a line of text, replacing any with the same name. Nil removes it.",
        player::show,
    ),
    member(
        "bar",
        "(label: string, share: number?, color: string?)",
        "Shows a bar, filled from 0 to 1. With no share, removes it.",
        player::bar,
    ),
    member(
        "win",
        "(message: string?)",
        "Declares a win, unless there is an outcome already. The run continues.",
        |f| player::end(f, true),
    ),
    member("lose", "(message: string?)", "Declares a loss, as `win` declares a win.", |f| player::end(f, false)),
    member("outcome", "string?", "`won` or `lost`, once one is declared.", player::outcome),
    member(
        "restart",
        "(memory: table?)",
        "Restarts the scene at the end of the tick, with `memory` merged over the director's initial memory.",
        player::restart,
    ),
    member(
        "follow",
        "(who: Agent|string|nil, width: number?)",
        "Keeps the window's camera on an agent, showing `width` units of the world across.",
        player::follow,
    ),
    member(
        "count",
        "(what: string?): integer",
        "The number of agents of a kind or tag, or of all agents, counting this tick's spawns and removals.",
        count,
    ),
    member(
        "agents",
        "(what: string?): Agent[]",
        "All agents of a kind or tag, or all agents, in id order, whether perceived or not.",
        agents,
    ),
    member("find", "(name: string): Agent?", "The agent with this name.", find),
    member(
        "spawn",
        "(kind: string, options: Spawn?): Agent?",
        "Adds an agent at the end of the tick. Returns nil if one of the scene's `caps` is reached.",
        spawn,
    ),
    member("send", "(name: string, options: Send?)", "Sends a message with no sender.", |f| {
        f.world()?;
        talk::send(f, None)
    }),
    member(
        "record",
        "(name: string, value: number)",
        "Records a measure, for `sim`, `sweep` and the studio's plots.",
        record,
    ),
    member(
        "expect",
        "(condition: any, message: string?)",
        "Raises an error unless the condition holds. `ethogram test` checks these.",
        expect,
    ),
    member("marker", "(name: string): vec", "The position of a marker in the scene.", |f| {
        f.give(f.named(2, "marker", f.world()?.terrain.landmarks.markers.iter())?[0])
    }),
    member("markers", "(name: string): vec[]", "All the markers in a level that have this name.", |f| {
        f.give(f.named(2, "marker", f.world()?.terrain.landmarks.markers.iter())?.to_vec())
    }),
    member("path", "(name: string): vec[]", "The points of a named path in the scene.", |f| {
        f.give(f.named(2, "path", f.world()?.terrain.landmarks.paths.iter())?.points.to_vec())
    }),
    member("flow", "(name: string, at: vec): vec", "The direction of a flow field at a point.", flow),
    member("offset", "(from: vec, to: vec): vec", "The shortest offset from one point to another.", |f| {
        f.give(f.world()?.terrain.bounds.offset(f.vector(2)?, f.vector(3)?))
    }),
    member(
        "is_free",
        "(at: vec, radius: number?): boolean",
        "Whether a body there would touch no obstacle or wall.",
        is_free,
    ),
    member(
        "random_point",
        "(zone: string?): vec",
        "A point in a zone, or anywhere, that is not in an obstacle.",
        random_point,
    ),
    member(
        "ray",
        "(from: vec, to: vec): number, vec?",
        "A raycast from one point towards another: the free distance, and the normal if it hits something that blocks \
         movement.",
        terrain::ray,
    ),
    member(
        "can_see",
        "(from: vec, to: vec): boolean",
        "A line-of-sight test: whether nothing that blocks sight lies between two points.",
        terrain::can_see,
    ),
    member("open", "(door: string)", "Opens a door.", |f| terrain::set_door(f, true)),
    member("shut", "(door: string)", "Shuts a door, and moves aside any agent in the doorway.", |f| {
        terrain::set_door(f, false)
    }),
    member("is_open", "(door: string): boolean", "Whether a door is open.", terrain::is_open),
    member(
        "set_obstacle",
        "(name: string, shape: Shape?)",
        "Adds or replaces the obstacle that has this name. With no shape, removes it.",
        terrain::set_obstacle,
    ),
    member(
        "set_link",
        "(name: string, link: Link?)",
        "Adds or replaces an off-mesh link. With no link, removes it.",
        terrain::set_link,
    ),
    member(
        "set_cost",
        "(name: string, cost: number?, shape: Shape?)",
        "Sets the area cost of a zone, or of a shape of your own, for all agents. With no cost, the area is ordinary \
         ground again.",
        terrain::set_cost,
    ),
    member(
        "visibility_at",
        "(at: vec): number",
        "The factor by which the zones at a point multiply an agent's `visibility`.",
        |f| {
            let terrain = &f.world()?.terrain;
            f.give(terrain.visibility_at(terrain.bounds.wrap(f.vector(2)?)))
        },
    ),
    member(
        "set_visibility",
        "(zone: string, visibility: number)",
        "Sets a zone's visibility factor, as when a light goes out.",
        terrain::set_visibility,
    ),
];

pub(crate) const SPAWN: &[Key] = &[
    Key::other("at", "vec", "The position; anywhere if not given."),
    Key::other("velocity", "vec", "At rest if neither this nor `speed` is given."),
    Key::optional("speed", "units/s", "Along `heading`, or else in a random direction."),
    Key::optional("heading", "degrees", "The facing direction if there is no velocity.").within(Range::ANY),
    Key::other("name", "string", "A name for targets to use."),
    Key::other("personality", "string", "One of the kind's personalities, or several separated by spaces."),
    Key::other("params", "table<string, any>", "Params for this agent alone."),
    Key::other("memory", "table", "Merged over the kind's initial memory."),
];

/// Adds it to the table at the bottom of the stack.
pub(super) fn install(lua: Stack) {
    lua.push_userdata();
    lua.push_metatable(&[
        ("__index", Native::of(index)),
        ("__namecall", Native::of(call)),
        ("__newindex", Native::of(assign)),
    ]);
    lua.set_metatable(-2);
    lua.set_field(1, "world");
}

fn find_member(name: &str) -> Result<&'static Member, ErrorMessage> {
    let unknown = || format!("`world` has no `{name}`\n{}", suggestion(name, MEMBERS.iter().map(|member| member.name)));
    MEMBERS.iter().find(|member| member.name == name).ok_or_else(unknown)
}

fn index(lua: Stack) -> i32 {
    with_frame(lua, "", |frame| match find_member(&frame.lua.text(2).unwrap_or_default())? {
        member if member.is_function() => frame.give_method("world", member.name),
        member => {
            frame.name = member.name;
            (member.run)(frame)
        }
    })
}

fn call(lua: Stack) -> i32 {
    with_frame(lua, "", |frame| match find_member(&frame.lua.called_name())? {
        member if member.is_function() => {
            frame.name = member.name;
            member.call(frame, 1)
        }
        Member { name, .. } => Err(format!("`{name}` is a value, not a function\nwrite world.{name}")),
    })
}

fn assign(lua: Stack) -> i32 {
    with_frame(lua, "", |_| {
        Err("nothing in `world` can be set by a script\nkeep shared values in its `memory`, as in world.memory.day = 1"
            .into())
    })
}

impl Frame<'_, '_> {
    fn clock(&self) -> Clock {
        self.context().map_or(self.host.library.setting.clock, |context| context.world.clock)
    }
}

fn memory(frame: &mut Frame) -> CallResult {
    frame.context()?;
    frame.host.memory.ok_or("there are no agents yet")?.push(frame.lua, frame.host.library, SHARED, || &[]);
    if frame.host.may_only_look.get() {
        frame.host.library.push_duplicate(frame.lua);
    }
    Ok(1)
}

fn count(frame: &mut Frame) -> CallResult {
    frame.world()?;
    frame.named_agents()?;
    frame.give(frame.context()?.count(frame.lua.text(2).as_deref()) as u32)
}

fn agents(frame: &mut Frame) -> CallResult {
    frame.world()?;
    let ((kinds, named), context) = (frame.named_agents()?, frame.context()?);
    let members = kinds.iter().flat_map(|&kind| &context.index.members[kind as usize]).map(|&agent| agent as usize);
    let (all, name) = (&context.world.agents, frame.lua.text(2).unwrap_or_default());
    let found = members.chain(context.retagged(&name)).filter(|&agent| all.own_tag(agent, &name) != Some(false));
    let living = found.chain(named).filter(|&agent| all.signals[agent] & signal::BEING_REMOVED == 0);
    let mut ids: Vec<Id> = living.map(|agent| Id(all.id[agent])).collect();
    ids.sort_by_key(|id| id.0);
    ids.dedup_by_key(|id| id.0);
    frame.give(ids)
}

fn find(frame: &mut Frame) -> CallResult {
    frame.world()?;
    let name = frame.text(2)?;
    frame.named_agents()?;
    let context = frame.context()?;
    frame.give(context.world.find_named(&name).map(|agent| Id(context.world.agents.id[agent])))
}

fn birth(kind: Arc<str>, options: &Fields) -> Result<Birth> {
    let optional =
        |name: &str| options.number(name).map(|number| Some(number as f32).filter(|number| !number.is_nan()));
    Ok(Birth {
        kind,
        name: options.text("name")?,
        personality: options.text("personality")?,
        params: options.named_table("params")?.map.clone(),
        at: options.point("at")?,
        velocity: options.point("velocity")?,
        speed: optional("speed")?,
        heading: optional("heading")?,
        ..Birth::default()
    })
}

fn spawn(frame: &mut Frame) -> CallResult {
    frame.world_to_change()?;
    let library = frame.host.library;
    let (kind, options) = (frame.text(2)?.to_lowercase(), frame.options_apart_from(3, SPAWN, "memory")?);
    let mut birth = birth(kind.as_str().into(), &options).map_err(error_message)?;
    match frame.lua.type_of(-1) {
        stack::NIL => {}
        stack::TABLE => birth.memory = Some(frame.memory(-1)?),
        _ => return Err(frame.wrong(frame.lua.top(), "a table as its `memory`")),
    }
    frame.make_room(birth.bulk())?;
    birth.launched_at = (birth.velocity.is_some() || birth.speed.is_some()).then(|| frame.place());
    let context = frame.context()?;
    if context.registry.find_kind(&birth.kind).is_none() {
        library
            .reader
            .find(Wanted::Script(birth.kind.to_string()))
            .ok_or_else(|| two_lines(library.missing(&birth.kind)))?;
        birth.place = Some(frame.place());
        if !context.world.pending.new_tags.contains_key(&birth.kind) {
            // A script that does not load is reported when the agent spawns.
            let tags = library.describe(&birth.kind, Role::Agent, &frame.place()).and_then(|kind| kind.merged().tags());
            frame.stage_mut()?.world.pending.new_tags.insert(birth.kind.clone(), tags.unwrap_or_default());
        }
    }
    let id = frame.stage_mut()?.admit(birth).map_err(two_lines)?;
    frame.give(id.map(Id))
}

fn record(frame: &mut Frame) -> CallResult {
    frame.world_to_change()?;
    let name = frame.text(2)?;
    let value =
        frame.lua.number(3).filter(|value| value.is_finite()).ok_or_else(|| frame.wrong(3, "a finite number"))?;
    let measures = &mut frame.stage_mut()?.world.measures;
    match measures.iter().position(|(known, _)| **known == *name) {
        Some(at) => measures[at].1 = value,
        None if measures.len() < limits::MEASURES => measures.push((name.as_str().into(), value)),
        None => {
            return Err(format!(
                "there may be at most {} measures\nuse fixed names, not one for each agent",
                limits::MEASURES
            ));
        }
    }
    Ok(0)
}

fn expect(frame: &mut Frame) -> CallResult {
    let (lua, context) = (frame.lua, frame.world_to_change()?);
    context.log.expectations += 1;
    if !lua.is_true(2) && context.log.is_new(format!("{:?}", lua.running_line())) {
        let error = frame
            .place()
            .error(format!("expectation failed: {}", plain(&lua.text(3).unwrap_or("it does not hold".into()))));
        let context = frame.stage_mut()?;
        context.log.problem(
            error
                .about(Subject::Expectation)
                .with_note(format!("on tick {} with seed {}", context.world.clock.tick, context.world.seed)),
        );
    }
    Ok(0)
}

fn flow(frame: &mut Frame) -> CallResult {
    let DecisionContext { world, terrain, .. } = frame.world()?;
    let flow = frame.named(2, "flow", terrain.landmarks.flows.iter())?;
    frame.give(flow.at(frame.vector(3)?, world.clock.time(), &terrain.bounds, world.seed))
}

fn is_free(frame: &mut Frame) -> CallResult {
    let obstacles = &frame.world()?.terrain.obstacles;
    frame.give(
        obstacles.is_free(frame.vector(2)?, if frame.has(3) { frame.number_in(3, Range::NOT_NEGATIVE)? } else { 0.0 }),
    )
}

fn random_point(frame: &mut Frame) -> CallResult {
    let mut generator = frame.with_random(|generator| generator.clone());
    let terrain = &*frame.world()?.terrain;
    let everywhere = Figure::covering(&terrain.bounds);
    let area = if frame.has(2) { frame.named(2, "zone", terrain.landmarks.zones.iter())? } else { &everywhere };
    let point = terrain.free_point(area, 0.0, || random::uniform(&mut generator));
    frame.with_random(|original| *original = generator);
    frame.give(point)
}
