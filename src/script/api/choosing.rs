//! The Lua API for environment queries (EQS): running `best` once, and reading and releasing choices.

use std::sync::Arc;

use super::frame::{CallResult, ErrorMessage, Frame, Id, IntoLua, error_message};
use crate::hash::{mix, mix_text};
use crate::limits;
use crate::mind::{Actor, Argument, Ask, DecisionContext, Reply, Scripts};
use crate::script::lua::stack::{self, Stack};
use crate::script::runtime::host::Host;
use crate::script::runtime::query_results;
use crate::script::values::convert::{self, Purpose, TemporaryOrigin};
use crate::steering::{Builder, Function, FunctionId, Query, Surroundings, slot};
use crate::value::Value;
use crate::world::{Asker, Choice, Pick};

/// Calls a query's functions from inside the function that runs the query. Their errors become its errors.
struct NestedCaller<'a> {
    lua: Stack<'a>,
    host: &'a Host<'a>,
    list: i32,
    functions: Vec<Function>,
    error: Option<ErrorMessage>,
}

impl Scripts for NestedCaller<'_> {
    fn call(
        &mut self,
        context: &mut DecisionContext,
        id: FunctionId,
        actor: Actor,
        argument: Argument,
        ask: Ask,
    ) -> Reply {
        let (lua, host, function) = (self.lua, self.host, &self.functions[id.0 as usize]);
        host.sample(lua);
        lua.get_nth(self.list, function.handle.0);
        lua.push_agent(actor.map_or(0, |me| context.world.agents.id[me]));
        query_results::push_held(
            lua,
            if let Argument::Candidate(held) = argument { held } else { slot::Held::Nothing },
        );
        host.context.lend(Some(context), || lua.call(2, 1));
        let reply = query_results::read(lua, lua.top(), ask).unwrap_or_else(|expected| {
            let found = host.library.import(lua, -1, Purpose::Stimulus).unwrap_or_default().describe();
            let place = function.place.brief();
            self.error
                .get_or_insert(format!("the function at {place} returned {found}\nreturn {expected}, or nothing"));
            Reply::Nothing
        });
        lua.pop(1);
        reply
    }
}

impl Frame<'_, '_> {
    /// The state of the running function, or else its nearest ancestor that the agent is in.
    fn asking_state(&self, context: &DecisionContext, me: usize) -> Arc<str> {
        let (kind, now) = (context.kind(me), context.world.agents.state[me]);
        let running = self.host.function.get().filter(|_| self.host.actor.get() == Some(me));
        let own =
            running.map_or(now, |it| kind.find_state(context.registry.function(it).state.as_bytes()).unwrap_or(0));
        let shared = kind.state(own).chain.iter().rfind(|state| kind.state(now).chain.contains(state));
        kind.state(shared.copied().unwrap_or(0)).name.clone()
    }

    /// Reads the first argument, and leaves the list of its functions on top of the stack.
    fn question(&mut self) -> Result<(Query, Vec<Function>), ErrorMessage> {
        let (lua, library, (context, me)) = (self.lua, self.host.library, self.me()?);
        lua.push_table(0, 0);
        let origin = TemporaryOrigin::new(library, lua.top(), 0);
        let unusable =
            |why: String| format!("`best` cannot use this: {why}\ngive it tests, preferences and a shorter list");
        let table = match convert::import(&origin, lua, 2, Purpose::Description).map_err(unusable)? {
            Value::Table(table) => table,
            Value::Call(call) if call.name == "best" => call.arguments.clone(),
            _ => return Err(self.wrong(2, "a table, such as { among = \"bed\", near \"me\" }")),
        };
        let (kind, mut functions, mut warnings) = (context.kind(me), Vec::new(), Vec::new());
        let is_elsewhere = |name: &str| self.is_a_name(context, name);
        let around = Surroundings {
            names: &context.registry.names,
            terrain: context.terrain,
            scents: &[],
            is_elsewhere: &is_elsewhere,
            likeness_of: None,
            may_steer: &|_| true,
        };
        let mut builder = Builder::new(around, &kind.name, &mut functions, &mut warnings);
        (builder.params, builder.state) = (kind.params.names.clone(), self.asking_state(context, me));
        builder.enter_part(self.host.function.get().map_or("", |it| &context.registry.function(it).key));
        let mut query = builder.query(&table, &self.place()).map_err(error_message)?;
        for (param, key) in builder.param_uses {
            let (name, value) = (&kind.params.names[param as usize], &context.world.agents.params[me][param as usize]);
            let checked = key.bounds().1.check(name, value.number().unwrap_or(f64::NAN));
            checked.map_err(|why| format!("{why}\nit is used as `{}`", key.name))?;
        }
        if query.name.is_none() && !query.claims {
            // A query with no claim must not replace a claim.
            query.key = mix(query.key ^ mix_text(&query.place.source.name)) ^ u64::from(query.place.line);
        }
        for warning in warnings {
            self.warn_once(warning.message(), |frame| {
                frame.place().warning(warning.message()).with_hint(warning.hint().unwrap_or(""))
            });
        }
        Ok((query, functions))
    }

    #[inline]
    pub(super) fn is_a_best(&self, at: i32) -> bool {
        let records = &self.host.library.machine.shared.records;
        records.is_record(self.lua, at) && {
            let (name, _) = records.open(self.lua, at);
            self.lua.pop(1);
            name == "best"
        }
    }

    /// Runs the query that is the first argument. The result comes with its score.
    pub(super) fn ask_best(&mut self) -> Result<Option<(Pick, f32)>, ErrorMessage> {
        let (query, functions) = self.question()?;
        let (lua, host, me) = (self.lua, self.host, self.me()?.1);
        let context = if query.claims { self.context_to_change()? } else { self.stage_mut()? };
        let mut nested = NestedCaller { lua, host, list: lua.top(), functions, error: None };
        let (pick, query_result) = context.query_result(&mut nested, me, &query);
        nested.error.map_or(Ok(()), Err)?;
        lua.pop(1);
        let answer = pick.zip(query_result.chosen.map(|nth| query_result.candidates[nth as usize].score));
        if !host.may_only_look.get() {
            make_room(context, me, query.key)?;
            context.keep_answer(me, &query, Asker::Script, (pick, query_result));
        }
        Ok(answer)
    }
}

/// Forgets the oldest choice that is not a claim, if the agent has too many.
fn make_room(context: &mut DecisionContext, me: usize, key: u64) -> Result<(), ErrorMessage> {
    let own = context.world.choices(me).iter().filter(|it| it.asker == Asker::Script && it.key != key);
    if own.clone().count() >= limits::CHOICES {
        let too_many =
            || format!("an agent may hold at most {} claims\nlet some go with me:release()", limits::CHOICES);
        let oldest = own.rev().find(|it| !it.is_claimed()).ok_or_else(too_many)?.key;
        context.world.forget_choices(me, |it| it.key == oldest);
    }
    Ok(())
}

impl IntoLua for Pick {
    fn push(self, lua: Stack) {
        self.thing.map_or_else(|| self.at.push(lua), |id| Id(id).push(lua));
    }
}

pub(super) fn best(frame: &mut Frame) -> CallResult {
    let Some((pick, score)) = frame.ask_best()? else { return frame.give(None::<f32>) };
    frame.give(pick)?;
    frame.give(score).map(|_| 2)
}

pub(super) fn chosen(frame: &mut Frame) -> CallResult {
    let ((context, me), name) = (frame.me()?, frame.has(2).then(|| frame.text(2)).transpose()?);
    let meant = context.world.choices(me).iter().filter(|it| match &name {
        Some(name) => it.name.as_deref() == Some(name),
        None => it.asker == Asker::Target || (it.asker == Asker::Script && it.is_claimed()),
    });
    let where_to = |pick: Pick| match context.target_of(pick) {
        slot::Held::Nothing => None,
        slot::Held::Vector(at) => Some((pick, at)),
        slot::Held::Agent(id) => Some((pick, context.world.agents.position[context.world.agents.find(id)?])),
    };
    let Some((pick, at)) = meant.filter_map(|it| it.pick).find_map(where_to) else { return frame.give(None::<f32>) };
    frame.give(pick)?;
    frame.give(at)?;
    frame.give(pick.slot + 1).map(|_| 3)
}

pub(super) fn release(frame: &mut Frame) -> CallResult {
    let (me, lua) = (frame.me()?.1, frame.lua);
    if !matches!(lua.type_of(2), stack::NIL | stack::STRING | stack::AGENT | stack::VECTOR) {
        return Err(frame.wrong(2, "a choice's name, or the agent or vec that was chosen"));
    }
    let is_meant = |choice: &Choice| {
        let is_picked = |pick: Pick| pick.thing.map_or(lua.vector(2) == Some(pick.at), |id| lua.agent(2) == Some(id));
        !lua.has(2)
            || choice.pick.is_some_and(is_picked)
            || choice.name.as_ref().is_some_and(|name| lua.is_text(2, name))
    };
    frame.context_to_change()?.world.forget_choices(me, is_meant);
    Ok(0)
}
