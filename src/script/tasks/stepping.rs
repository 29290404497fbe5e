//! Runs a task's innermost frame to its next `await`, or to its end.

use super::{FIRST_FRAME, NEXT, ORIGIN, RUNNING, clear_item, push_item, text_of};
use crate::diagnostic::{Diagnostic, Place, nearest, plain};
use crate::limits;
use crate::mind::routine::scripts::{Input, Outcome, Step, TaskCall};
use crate::mind::tree_nodes::{BRANCHES, HELPER};
use crate::mind::{Argument, Ask, DecisionContext, Reply};
use crate::script::caller::{Caller, FAST_PATHS, push_message};
use crate::script::failures::Call;
use crate::script::lua::stack::{self, ALL_RESULTS};
use crate::script::source::rewrite::{RESUMED, RETURNED};
use crate::script::source::routines::frame::{FIRST_LOCAL, FUNCTION, POINT, RESULT, RESULTS};
use crate::script::values::convert::{Origin, Purpose};
use crate::steering::CATALOGUE;
use crate::value::{Range, Value};
use crate::world::{Await, AwaitSort, Fault};

pub(super) type Failure = (Fault, Diagnostic);

/// A task, and where it is on the stack.
pub(super) type Running = (TaskCall, i32);

pub(super) fn as_a_call(TaskCall { function, actor, .. }: TaskCall) -> Option<Call<'static>> {
    function.map(|function| Call { function, actor, argument: Argument::Seconds(0.0), ask: Ask::Status })
}

pub(super) fn fail(context: &mut DecisionContext, call: TaskCall, (fault, error): Failure) {
    match as_a_call(call) {
        Some(call) => call.fail(context, fault, error),
        None => context.log.problem(error),
    }
}

fn written_place(context: &DecisionContext, call: TaskCall) -> Place {
    call.function.map_or_else(Place::default, |function| Place::clone(&context.registry.function(function).place))
}

impl Caller<'_> {
    /// Calls the function that is under its arguments, and leaves all its results. An error is left for `fail`.
    pub(super) fn call_for_task(
        &mut self,
        context: &mut DecisionContext,
        call: TaskCall,
        arguments: i32,
    ) -> Result<(), Failure> {
        let (lua, host) = (self.lua, self.host);
        let has_failed = call.function.is_some_and(|function| context.world.faults.of(function.0).is_some());
        if has_failed {
            // It sets the time limit. A routine that has begun is never made to wait its turn.
            as_a_call(call).map(|call| call.admit(context, host, lua));
        }
        self.begin_call(context, call.function, call.actor, Ask::Status);
        host.interval.set(1.0 / context.world.clock.rate);
        host.is_in_a_routine.set(true);
        let has_succeeded = host.try_call(lua, Some(context), arguments, ALL_RESULTS);
        host.is_in_a_routine.set(false);
        host.starting.set(0);
        lua.set_listed(FAST_PATHS, RESUMED, None);
        let result =
            if has_succeeded { Ok(()) } else { Err(host.failure(lua, Some(context), &written_place(context, call))) };
        host.stopwatch.set_short_limit(None);
        call.function.into_iter().for_each(|function| self.end_timing(function));
        result
    }

    pub(super) fn take_step(&mut self, context: &mut DecisionContext, running: Running, input: Input) -> Step {
        let (call, has_failed) =
            (running.0, |context: &DecisionContext, it: &Call| context.world.faults.of(it.function.0).is_some());
        let failing = as_a_call(call).filter(|it| has_failed(context, it));
        if matches!(input, Input::Start) && failing.is_some_and(|it| !it.admit(context, self.host, self.lua)) {
            return Step::Error;
        }
        let step = match input {
            Input::Start => self.start(context, running),
            Input::Enter => {
                self.lua.get_nth(running.1, NEXT);
                push_item(self.lua, self.lua.top(), 1);
                self.enter(context, running)
            }
            Input::Resume(outcome, messages) => {
                let (lua, task) = (self.lua, running.1);
                clear_item(lua, task, RUNNING);
                if lua.get_nth(task, lua.length(task).max(FIRST_FRAME)) == stack::TABLE {
                    self.give(context, lua.top(), outcome, messages);
                }
                self.run_innermost(context, running)
            }
        };
        // It counts as mended only once it has run to its end, since it would start again after an error.
        failing.filter(|_| matches!(step, Ok(Step::Ended { .. }))).into_iter().for_each(|it| it.forgive(context));
        step.unwrap_or_else(|failure| {
            fail(context, call, failure);
            Step::Error
        })
    }

    fn start(&mut self, context: &mut DecisionContext, running @ (call, task): Running) -> Result<Step, Failure> {
        let lua = self.lua;
        let written = call.function.filter(|_| lua.get_nth(task, ORIGIN) <= stack::BOOLEAN);
        written.into_iter().for_each(|function| lua.push_kept(context.registry.function(function).handle.0));
        let (function, address) = (lua.top(), lua.address(-1));
        if lua.type_of(function) == stack::FUNCTION {
            self.host.starting.set(address);
            lua.push_agent(call.actor.map_or(0, |me| context.world.agents.id[me]));
            self.call_for_task(context, call, 1)?;
            if self.record_name(function) != HELPER {
                return self.finish(context, running, function);
            }
            lua.set_top(function);
            lua.get_nth(function, 1);
            if lua.get_nth(-1, FUNCTION) == stack::FUNCTION && lua.address(-1) == address && written.is_some() {
                clear_item(lua, function + 1, FUNCTION);
            }
            lua.set_top(function);
        }
        self.enter(context, running)
    }

    /// The name of the node at an index, or nothing if it is none.
    pub(super) fn record_name(&self, at: i32) -> compact_str::CompactString {
        let (lua, top) = (self.lua, self.lua.top());
        let is_a_record = self.host.library.records().is_record(lua, at);
        let name = (is_a_record && lua.get_nth(at, 2) == stack::STRING).then(|| lua.text(-1)).flatten();
        lua.set_top(top);
        name.unwrap_or_default()
    }

    /// Gives the helper on top of the stack a frame, and runs it.
    fn enter(&mut self, context: &mut DecisionContext, running @ (call, task): Running) -> Result<Step, Failure> {
        let (lua, helper) = (self.lua, self.lua.top());
        let frames = lua.length(task).max(FIRST_FRAME - 1);
        if frames - FIRST_FRAME >= limits::HELPER_DEPTH {
            let error = self.place_of_await(context, running).error("helpers are awaited inside each other too deeply");
            return Err((Fault::Error, error.with_hint("a helper awaits itself without end; use a loop")));
        } else if push_item(lua, helper, 1) != stack::TABLE {
            return Err((Fault::Error, written_place(context, call).error("the function of this routine has gone")));
        }
        // The node may be awaited again.
        lua.push_clone(-1);
        lua.set_nth(task, frames + 1);
        clear_item(lua, task, NEXT);
        if frames >= FIRST_FRAME && lua.get_nth(task, frames) == stack::TABLE {
            // It is kept, to be compared with what an edit makes of it.
            lua.push_copy(helper);
            lua.set_nth(-2, RESULT);
        }
        self.run_innermost(context, running)
    }

    /// Pushes a frame's function.
    pub(super) fn push_function(&self, context: &DecisionContext, call: TaskCall, frame: i32) {
        if push_item(self.lua, frame, FUNCTION) == stack::BOOLEAN
            && let Some(function) = call.function
        {
            self.lua.pop(1);
            self.lua.push_kept(context.registry.function(function).handle.0);
        }
    }

    /// Where the innermost frame is waiting.
    pub(super) fn place_of_await(&self, context: &DecisionContext, (call, task): Running) -> Place {
        let lua = self.lua;
        lua.get_nth(task, lua.length(task));
        let frame = lua.top();
        self.push_function(context, call, frame);
        let at = (lua.type_of(-1) == stack::FUNCTION).then(|| lua.source_location(-1)).flatten();
        let line = text_of(lua, self.host.library, frame).and_then(|(text, point)| Some(text.point(point)?.line));
        let place = at.and_then(|at| self.host.library.place(&at)).zip(line);
        place
            .map_or_else(|| written_place(context, call), |(place, line)| Place::new(&place.source, line).word("await"))
    }

    /// Runs a frame. If it comes to an `await`, this says so, and leaves its node on top. Otherwise its results are left
    /// above the frame.
    pub(super) fn run_frame(
        &mut self,
        context: &mut DecisionContext,
        call: TaskCall,
        frame: i32,
    ) -> Result<bool, Failure> {
        let lua = self.lua;
        lua.set_top(frame);
        self.push_function(context, call, frame);
        lua.push_copy(frame);
        lua.set_nth(FAST_PATHS, RESUMED);
        self.call_for_task(context, call, 0)?;
        let awaits = lua.top() == frame + 3 && lua.address(frame + 1) == lua.address(frame);
        if awaits {
            lua.push_copy(frame + 2);
            lua.set_nth(frame, POINT);
        }
        Ok(awaits)
    }

    fn run_innermost(
        &mut self,
        context: &mut DecisionContext,
        running @ (call, task): Running,
    ) -> Result<Step, Failure> {
        let (lua, depth) = (self.lua, self.lua.length(task).max(FIRST_FRAME));
        lua.get_nth(task, depth);
        let frame = lua.top();
        if self.run_frame(context, call, frame)? {
            return self.come_to_await(context, running, frame).map(Step::Awaits);
        }
        lua.push_nil();
        lua.set_nth(task, depth);
        self.finish(context, running, frame + 1)
    }

    /// The innermost frame has left a node on top of the stack.
    pub(super) fn come_to_await(
        &mut self,
        context: &DecisionContext,
        running @ (_, task): Running,
        frame: i32,
    ) -> Result<Await, Failure> {
        let (lua, node) = (self.lua, self.lua.top());
        let sort = match &*self.record_name(node) {
            "" => return Err((Fault::Error, self.not_a_node(context, running, node))),
            HELPER => AwaitSort::Helper,
            "wait" if let Some(seconds) = self.plain_seconds(node) => AwaitSort::Time(seconds),
            _ => AwaitSort::Node,
        };
        if !matches!(sort, AwaitSort::Time(_)) {
            lua.push_table(2, 0);
            lua.push_copy(node);
            lua.set_nth(-2, 1);
            lua.set_nth(task, NEXT);
        }
        [RESULT, RESULTS].into_iter().for_each(|slot| clear_item(lua, frame, slot));
        let text = text_of(lua, self.host.library, frame);
        let Some((text, point)) = text.as_ref().and_then(|(text, point)| Some((text, text.point(*point)?))) else {
            let error =
                self.place_of_await(context, running).error("this function is from an earlier version of the scripts");
            return Err((Fault::Error, error.with_hint("make it again, or restart")));
        };
        // What has gone out of scope must not be saved.
        for slot in point.locals.len() as i32..text.slots as i32 {
            lua.push_nil();
            lua.set_nth(frame, FIRST_LOCAL + slot);
        }
        Ok(Await { site: text.site(point), shape: point.shape, sort })
    }

    /// The duration of a `wait` that is given only a number, as a tree would round it.
    fn plain_seconds(&self, node: i32) -> Option<f64> {
        let lua = self.lua;
        (lua.get_nth(node, 1) == stack::TABLE && lua.shape(-1).nodes == 0 && lua.length(-1) == 1).then_some(())?;
        lua.get_nth(-1, 1);
        Range::NOT_NEGATIVE.check("", lua.number(-1)?).ok().map(|seconds| f64::from(seconds as f32))
    }

    #[cold]
    fn not_a_node(&self, context: &DecisionContext, running: Running, at: i32) -> Diagnostic {
        let (lua, library) = (self.lua, self.host.library);
        let is_a_function = lua.type_of(at) == stack::FUNCTION;
        let found = library.import(lua, at, Purpose::Stimulus).unwrap_or_default();
        let hint = match (library.records().makers.get(&lua.address(at)), &found) {
            (Some(name), _) => format!("call it, as in await({name}(...))"),
            _ if is_a_function => "call it, as in await(helper(me)), or write await(routine(it))".into(),
            (_, Value::Number(seconds)) => format!("write await(wait({seconds}))"),
            (_, Value::Table(_)) => "to wait for several nodes, write await(parallel { a, b })".into(),
            _ => {
                "a function with no `await` in it needs none when it is called; for a bubble, write await(say \"...\")"
                    .into()
            }
        };
        let found = if is_a_function { "a function".into() } else { found.describe() };
        self.place_of_await(context, running)
            .error(format!("`await` needs a node, but was given {found}"))
            .with_hint(hint)
    }

    /// Keeps the values from an index up, for the `await` that may give them.
    pub(super) fn keep_returned(&self, first: i32) {
        let (lua, count) = (self.lua, self.lua.top() + 1 - first);
        if count == 0 || count == 1 && !lua.has(first) {
            return clear_item(lua, FAST_PATHS, RETURNED);
        }
        (first..first + count).for_each(|at| lua.push_copy(at));
        lua.collect_list(count);
        lua.push_number(count.into());
        lua.set_field(-2, "n");
        lua.set_nth(FAST_PATHS, RETURNED);
    }

    /// A function has returned the values from an index up, and its frame has gone.
    fn finish(&mut self, context: &mut DecisionContext, (call, task): Running, first: i32) -> Result<Step, Failure> {
        let lua = self.lua;
        let (has_failed, is_last) =
            (lua.type_of(first) == stack::BOOLEAN && !lua.is_true(first), lua.length(task) < FIRST_FRAME);
        let (name, top) = (self.record_name(first), lua.top());
        let is_written = is_last && lua.get_nth(task, ORIGIN) <= stack::BOOLEAN;
        lua.set_top(top);
        let is_a_node = || BRANCHES.iter().any(|it| it.name == name) || CATALOGUE.iter().any(|it| it.name == name);
        if !name.is_empty() && (name == HELPER || is_written || is_a_node()) {
            let place = self.host.library.place(&self.host.library.records().open(lua, first).1).unwrap_or_default();
            let error = place.error("this node is returned, and so never runs");
            return Err((Fault::Error, error.with_hint("write return await(...)")));
        }
        self.keep_returned(first);
        if is_last {
            let state = if is_written { self.returned_state(context, call, first) } else { Reply::Nothing };
            return Ok(Step::Ended { has_failed, state });
        }
        lua.get_nth(task, lua.length(task));
        let text = text_of(lua, self.host.library, lua.top());
        let site = text.and_then(|(text, point)| Some(text.site(text.point(point)?)));
        Ok(Step::Returned { site: site.unwrap_or(0), has_failed })
    }

    fn returned_state(&self, context: &mut DecisionContext, call: TaskCall, first: i32) -> Reply {
        let (Some(me), Some(text)) = (call.actor, self.lua.text(first)) else { return Reply::Nothing };
        if let Some(state) = context.kind(me).find_state(text.as_bytes()) {
            return Reply::State(state, self.lua.text(first + 1).map(|reason| plain(&reason).into()));
        }
        let hint = nearest(&text, context.kind(me).state_names())
            .map_or("return a state's name to switch, or false to fail".into(), |it| format!("did you mean `{it}`?"));
        let warning = written_place(context, call).word(&text).warning("this routine returned a text that is no state");
        context.log.problem(warning.with_hint(hint));
        Reply::Nothing
    }

    /// Puts what an `await` gives in its frame.
    fn give(&self, context: &DecisionContext, frame: i32, outcome: Outcome, messages: &[crate::world::Message]) {
        let lua = self.lua;
        let has_values =
            matches!(outcome, Outcome::Returned { .. }) && lua.get_nth(FAST_PATHS, RETURNED) == stack::TABLE;
        let (values, first) = (lua.top(), lua.top() + 1);
        match outcome {
            Outcome::Message(nth) => push_message(lua, self.host.library, context, &messages[nth as usize]),
            Outcome::Returned { has_failed: false } if has_values => {
                if lua.get_nth(values, 1) == stack::NIL {
                    lua.push_flag(true);
                    lua.set_nth(values, 1);
                }
                lua.push_copy(values);
                return lua.set_nth(frame, RESULTS);
            }
            Outcome::Done | Outcome::Returned { has_failed: false } => lua.push_flag(true),
            Outcome::Failed(_) | Outcome::Returned { has_failed: true } => {
                lua.push_flag(false);
                if !has_values || lua.get_nth(values, 2) == stack::NIL {
                    lua.set_top(first);
                    lua.push_text(if let Outcome::Failed(reason) = outcome { reason } else { "failed" });
                }
                lua.collect_list(2);
                lua.push_number(2.0);
                lua.set_field(first, "n");
                return lua.set_nth(frame, RESULTS);
            }
        }
        lua.set_nth(frame, RESULT);
    }
}
