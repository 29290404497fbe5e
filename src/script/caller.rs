//! Calling the designer's functions, and reading their answers.

use std::sync::Arc;

use super::failures::Call;
use crate::diagnostic::{Diagnostic, Place, Result, nearest, plain};
use crate::limits;
use crate::mind::routine::scripts::TaskScripts;
use crate::mind::{Actor, Argument, Ask, DecisionContext, Mark, Reply, Scripts, Status, Timings};
use crate::script::lua::stack::{self, Stack};
use crate::script::runtime::host::Host;
use crate::script::runtime::library::Library;
use crate::script::runtime::memory::Memory;
use crate::script::runtime::query_results;
use crate::script::runtime::watchdog::{PERIOD, SAMPLING_PERIOD};
use crate::shape::Shape;
use crate::space::maths::is_usable;
use crate::steering::{Function, FunctionId, slot};
use crate::value::Value;
use crate::world::{Fault, Message};

/// What is on the stack above the error handler: the table of fast paths, and then a call's two results.
pub(super) const FAST_PATHS: i32 = 2;
pub(super) const ANSWER: i32 = 3;
const REASON: i32 = 4;

pub(crate) struct Caller<'a> {
    pub(super) lua: Stack<'a>,
    pub(super) host: &'a Host<'a>,
    timings: Option<&'a mut Timings>,
    /// When the running call began, if it is being timed.
    began: Option<Mark>,
}

impl Library {
    /// Enters Lua once, for as many calls as `work` makes.
    pub fn enter(
        &self,
        context: &mut DecisionContext,
        memory: &Memory,
        timings: Option<&mut Timings>,
        work: impl FnOnce(&mut DecisionContext, &mut Caller),
    ) {
        memory.collect_between_ticks(self);
        let agents = context.world.agents.len();
        self.machine.watchdog.set_period(if timings.is_some() { SAMPLING_PERIOD } else { PERIOD });
        if let Err(error) = self.scope(Some(memory), agents, |lua, host| {
            self.catalogue(lua);
            host.is_sampling.set(timings.is_some());
            self.machine.fast_paths.open(lua, memory.tables.slot());
            work(context, &mut Caller { lua, host, timings, began: None });
            self.machine.fast_paths.set_running_agent(lua, FAST_PATHS, None);
        }) {
            context.log.problem(error);
        }
    }
}

impl Scripts for Caller<'_> {
    #[inline(always)]
    fn call(
        &mut self,
        context: &mut DecisionContext,
        id: FunctionId,
        actor: Actor,
        argument: Argument,
        ask: Ask,
    ) -> Reply {
        let is_removed = ask != Ask::Nothing && actor.is_some_and(|me| context.world.is_being_removed(me));
        let (lua, host, function) = (self.lua, self.host, context.registry.function(id));
        let (call, has_failed) = (Call { function: id, actor, argument, ask }, context.world.faults.of(id.0).is_some());
        if is_removed || has_failed && !call.admit(context, host, lua) {
            return Reply::Nothing;
        }
        self.begin_call(context, Some(id), actor, ask);
        lua.push_kept(function.handle.0);
        lua.push_agent(actor.map_or(0, |agent| context.world.agents.id[agent]));
        self.push_argument(context, argument);
        let has_succeeded = host.try_call(lua, Some(context), 2, 2);
        let Some(common) = self.common_reply(context, actor, ask).filter(|_| has_succeeded && !has_failed) else {
            return self.other_reply(context, call, has_succeeded);
        };
        self.end_call(id);
        // It is made last, since copying a reply that has just been written stalls the processor.
        match common {
            CommonReply::Nothing => Reply::Nothing,
            CommonReply::Stay(state) => Reply::State(state, None),
            CommonReply::Number(number) => Reply::Number(number),
            CommonReply::Vector(vector) => Reply::Held(slot::Held::Vector(vector)),
        }
    }

    #[inline(always)]
    fn timings(&mut self) -> Option<&mut Timings> {
        self.timings.as_deref_mut()
    }

    fn tasks(&mut self) -> Option<&mut dyn TaskScripts> {
        Some(self)
    }
}

/// The commonest replies, which fit in registers.
enum CommonReply {
    Nothing,
    Stay(u16),
    Number(f64),
    Vector(glam::Vec2),
}

pub(super) fn push_message(lua: Stack, library: &Library, context: &DecisionContext, message: &Message) {
    lua.push_table(0, 8);
    lua.push_text(&message.name);
    lua.set_field(-2, "name");
    if let Some(from) = &message.from {
        // Each of two that touch gets the other, even if the first to handle it has removed itself.
        let is_touch = &*message.name == "touch";
        if context.world.agents.find(from.id).is_some_and(|it| is_touch || !context.world.is_being_removed(it)) {
            lua.push_agent(from.id);
            lua.set_field(-2, "from");
        }
        lua.push_number(from.id.into());
        lua.set_field(-2, "from_id");
        for (key, text) in [("from_kind", &from.kind), ("from_name", &from.name)] {
            text.iter().for_each(|text| {
                lua.push_text(text);
                lua.set_field(-2, key);
            });
        }
    }
    if let Some(position) = message.position {
        lua.push_vector(position);
        lua.set_field(-2, "position");
    }
    library.push_payload(lua, &message.data);
    lua.set_field(-2, "data");
}

impl Caller<'_> {
    /// What looks have drawn since this was last asked.
    pub fn take_shapes(&self) -> Vec<Shape> {
        self.host.canvas.take()
    }

    #[inline(always)]
    pub(super) fn begin_call(&mut self, context: &DecisionContext, id: Option<FunctionId>, actor: Actor, ask: Ask) {
        if self.timings.is_some() {
            self.begin_timing();
        }
        let (host, running) = (self.host, actor.filter(|_| ask != Ask::Drawing).map(|me| (context, me)));
        host.library.machine.fast_paths.set_running_agent(self.lua, FAST_PATHS, running);
        host.actor.set(actor);
        host.function.set(id);
        host.may_only_look.set(ask == Ask::Drawing);
    }

    #[inline(always)]
    pub(super) fn push_argument(&self, context: &DecisionContext, argument: Argument) {
        match argument {
            Argument::Seconds(seconds) => {
                self.host.interval.set(seconds);
                self.lua.push_number(seconds);
            }
            Argument::Message(message) => push_message(self.lua, self.host.library, context, message),
            Argument::Candidate(held) => query_results::push_held(self.lua, held),
        }
    }

    /// Nearly every thought is to stay as it is.
    #[inline(always)]
    fn common_reply(&self, context: &DecisionContext, actor: Actor, ask: Ask) -> Option<CommonReply> {
        let me = actor?;
        match ask {
            Ask::State | Ask::Number if !self.lua.is_true(ANSWER) => Some(CommonReply::Nothing),
            Ask::Number => self.lua.number(ANSWER).filter(|number| !number.is_nan()).map(CommonReply::Number),
            Ask::Target | Ask::Force => {
                self.lua.vector(ANSWER).filter(|vector| is_usable(*vector)).map(CommonReply::Vector)
            }
            Ask::State => {
                let state = context.world.agents.state[me];
                (state > 0 && self.lua.is_text(ANSWER, &context.kind(me).state(state).name))
                    .then_some(CommonReply::Stay(state))
            }
            _ => None,
        }
    }

    fn warn_if_unknown_target(&self, context: &mut DecisionContext, place: &Place, name: &str) {
        let is_known = name.is_empty() || self.host.library.is_a_name(context, name);
        if !is_known && context.log.is_new(format!("name {name}")) {
            let warning = place.warning(format!("this function's target is \"{name}\", but nothing is called that"));
            context.log.problem(warning.suggest(name, context.registry.names.all()));
        }
    }

    #[cold]
    fn begin_timing(&mut self) {
        // An alarm that fell due between calls is no sample of this one.
        self.host.reset_alarm(self.lua);
        self.began = self.timings.as_ref().map(|timings| timings.mark());
    }

    #[cold]
    pub(super) fn end_timing(&mut self, id: FunctionId) {
        if let Some((timings, began)) = self.timings.as_mut().zip(self.began.take()) {
            let samples = &mut timings.end_call(id.0, &began).samples;
            self.host
                .samples
                .borrow_mut()
                .drain(..)
                .for_each(|at| *samples.entry((at.file, at.line)).or_default() += 1);
        }
    }

    #[inline(always)]
    fn end_call(&mut self, id: FunctionId) {
        self.lua.set_top(FAST_PATHS);
        if self.timings.is_some() {
            self.end_timing(id);
        }
    }

    #[inline(never)]
    fn other_reply(&mut self, context: &mut DecisionContext, call: Call, has_succeeded: bool) -> Reply {
        let function = context.registry.function(call.function);
        let reply = if has_succeeded {
            self.reply(context, function, call.actor, call.ask).map_err(|error| (Fault::Error, error))
        } else {
            Err(self.host.failure(self.lua, Some(context), &function.place))
        };
        self.host.stopwatch.set_short_limit(None);
        self.end_call(call.function);
        match reply {
            Ok(_) if context.world.faults.of(call.function.0).is_some() => call.forgive(context),
            Ok(_) => {}
            Err((fault, ref error)) => call.fail(context, fault, error.clone()),
        }
        reply.unwrap_or(Reply::Nothing)
    }

    pub(super) fn reply(
        &self,
        context: &mut DecisionContext,
        function: &Function,
        actor: Actor,
        ask: Ask,
    ) -> Result<Reply> {
        let lua = self.lua;
        let wrong = |expected: &str| self.wrong(function, expected);
        let usable = |at: i32| lua.vector(at).filter(|vector| is_usable(*vector));
        Ok(match (ask, actor) {
            (Ask::Nothing, Some(me)) if let Some(name) = lua.text(ANSWER) => {
                if context.kind(me).find_state(name.as_bytes()).is_some()
                    && context.log.is_new(format!("return {}", function.handle.0))
                {
                    let warning = function
                        .place
                        .word("return")
                        .warning(format!("`{}` cannot switch state, so \"{name}\" is ignored", function.job));
                    context.log.problem(warning.with_hint("return it from `think`, a handler or an `action`"));
                }
                Reply::Nothing
            }
            (Ask::Nothing | Ask::Drawing, _) | (Ask::State | Ask::Target, None) => Reply::Nothing,
            (Ask::Flag, _) => Reply::Flag(lua.is_true(ANSWER)),
            (Ask::Status, _) if lua.is_text(ANSWER, "running") => Reply::Status(Status::Running),
            (Ask::Status, Some(me)) if let Some(text) = lua.text(ANSWER) => {
                match context.kind(me).find_state(text.as_bytes()) {
                    Some(state) => Reply::State(state, self.reason()),
                    None => {
                        if text != "success" && context.log.is_new(format!("action {}", function.handle.0)) {
                            let known = context.kind(me).state_names().map(|name| &**name).chain(["running"]);
                            let hint = nearest(&text, known)
                                .map_or("return false to fail".into(), |it| format!("did you mean `{it}`?"));
                            let message =
                                format!("an action returned \"{text}\", which is no state, and counts as success");
                            context.log.problem(function.place.word(&text).warning(message).with_hint(hint));
                        }
                        Reply::Status(Status::Success)
                    }
                }
            }
            (Ask::Status, _) => Reply::Status(if lua.type_of(ANSWER) == stack::NIL || lua.is_true(ANSWER) {
                Status::Success
            } else {
                Status::Failure
            }),
            (Ask::State, _) if !lua.is_true(ANSWER) => Reply::Nothing,
            (Ask::State, Some(me)) => {
                let name = lua.text(ANSWER).ok_or_else(|| wrong("a state's name"))?;
                let state = context.kind(me).find_state(name.as_bytes()).ok_or_else(|| {
                    let error =
                        function.place.word(&name).error(format!("{} has no state called \"{name}\"", function.owner));
                    error.suggest(&name, context.kind(me).state_names())
                })?;
                Reply::State(state, self.reason())
            }
            _ if !lua.is_true(ANSWER) => Reply::Nothing,
            (Ask::Number | Ask::Verdict | Ask::Candidates, _) => {
                query_results::read(lua, ANSWER, ask).map_err(wrong)?
            }
            (Ask::Force, _) => Reply::Held(slot::Held::Vector(
                usable(ANSWER).ok_or_else(|| wrong("a force, such as me:steer(velocity)"))?,
            )),
            (Ask::Target, Some(me)) => Reply::Held(match (lua.agent(ANSWER), lua.text(ANSWER)) {
                (Some(id), _) => slot::Held::Agent(id),
                (_, Some(name)) => {
                    let spot =
                        context.view().eye(me).locate(&context.registry.names.target(&name), context.kind(me).recall);
                    if spot.is_none() {
                        self.warn_if_unknown_target(context, &function.place, &name);
                    }
                    spot.map_or(slot::Held::Nothing, |spot| {
                        spot.agent.map_or(slot::Held::Vector(spot.position), |agent| {
                            slot::Held::Agent(context.world.agents.id[agent])
                        })
                    })
                }
                _ => slot::Held::Vector(usable(ANSWER).ok_or_else(|| wrong("a vec or an agent"))?),
            }),
            (Ask::Points, _) => {
                let point = |nth: i32| {
                    lua.get_nth(ANSWER, nth);
                    let point = usable(-1);
                    lua.pop(1);
                    point
                };
                let is_list = lua.type_of(ANSWER) == stack::TABLE && lua.length(ANSWER) as usize <= limits::VALUES;
                let points = is_list.then(|| (1..=lua.length(ANSWER)).map(point).collect()).flatten();
                Reply::Points(points.ok_or_else(|| wrong("a list of vecs"))?)
            }
        })
    }

    fn reason(&self) -> Option<Arc<str>> {
        self.lua.text(REASON).map(|reason| plain(&reason).into())
    }

    #[cold]
    fn wrong(&self, function: &Function, expected: &str) -> Diagnostic {
        let found = self
            .host
            .library
            .import(self.lua, ANSWER, crate::script::values::convert::Purpose::Stimulus)
            .unwrap_or_default();
        let is_behaviour = self.host.library.machine.shared.records.is_record(self.lua, ANSWER);
        let is_not_finite = match found {
            Value::Number(number) => !number.is_finite(),
            Value::Point(point) => !point.is_finite(),
            _ => false,
        };
        let (found, hint) = match found.describe() {
            _ if is_behaviour => (
                "a behaviour".into(),
                "behaviours are declared once, under `steer`; choose between them with states or when { ... }".into(),
            ),
            found if is_not_finite => (found, "look for a division by zero, such as by a distance".into()),
            found => (found, format!("return {expected}, or nothing")),
        };
        function
            .place
            .word("function")
            .word("return")
            .error(format!("`{}` returned {found}", function.job))
            .with_hint(hint)
    }
}
