//! Lua that is typed rather than saved: the condition of `--until`, and a line of the studio's console.

use std::sync::Arc;

use super::caller::{Caller, FAST_PATHS};
use super::lua::stack::ALL_RESULTS;
use super::lua::{Native, Stack};
use super::runtime::environment::push_globals;
use super::runtime::errors::syntax_error;
use super::runtime::library::Library;
use super::source::compile::Script;
use super::source::rewrite::TOOLS;
use super::values::convert::Purpose;
use crate::diagnostic::{Diagnostic, Place, Result, Source};
use crate::limits;
use crate::mind::{Actor, DecisionContext};
use crate::value::Value;

/// Where the snippet's function is on the stack while it is in use.
const FUNCTION: i32 = FAST_PATHS + 1;

/// It is compiled, and belongs to no machine.
#[derive(Clone)]
pub(crate) struct Snippet {
    place: Place,
    script: Arc<Script>,
}

/// What came of asking an expression of each agent.
#[derive(Default)]
pub(crate) struct Poll {
    /// Their ids, in order. The director's is 0.
    pub holding: Vec<u32>,
    /// Whether it gave any agent an answer, true or false.
    pub was_answered: bool,
    pub first_error: Option<Diagnostic>,
}

impl Library {
    fn snippet(&self, name: &str, typed: &str, keyword: &str) -> Result<Snippet> {
        let source = |text: String| Arc::new(Source { name: name.into(), path: None, text });
        if typed.len() > limits::TYPED_BYTES || typed.contains('\0') {
            let message = format!("this must be text, of at most {} KiB", limits::TYPED_BYTES >> 10);
            return Err(Place::named(name).error(message).with_hint("put it in a module, and `require` that"));
        }
        let whole = source(format!("return function(me, by_id) {keyword} {typed}\nend"));
        let script = self.machine.scripts.of(&whole);
        if let Err(message) = &script.bytecode {
            let message = message.split_once(": ").map_or(&**message, |(_, message)| message);
            return Err(syntax_error(&source(typed.into()), message));
        }
        Ok(Snippet { place: Place::new(&whole, 1), script })
    }

    /// A name that it does not know would only be nil, for ever, so it is refused.
    pub fn expression(&self, name: &str, typed: &str) -> Result<Snippet> {
        let snippet = self.snippet(name, typed, "return")?;
        let undefined = snippet.script.reading.undefined.first();
        undefined.map(|word| word.as_undefined(&snippet.place.source, true)).map_or(Ok(snippet), Err)
    }

    /// An expression, or else statements.
    pub fn line(&self, typed: &str) -> Result<Snippet> {
        self.snippet("console", typed, "return").or_else(|_| self.snippet("console", typed, ""))
    }
}

fn by_id(lua: Stack) -> i32 {
    lua.number(1).map_or_else(|| lua.push_nil(), |id| lua.push_agent(id.min(i32::MAX.into()) as u32));
    1
}

impl Caller<'_> {
    /// Replaces the globals on top of the stack with the snippet's function.
    fn open(&self, snippet: &Snippet) -> Result<()> {
        let bytecode = snippet.script.bytecode.as_ref().expect("it was checked as it was made");
        // Each chunk takes these out of its globals as it starts.
        self.lua.push_kept(self.host.library.machine.fast_paths.tools);
        self.lua.set_field(-2, TOOLS);
        self.lua.load(&snippet.place.source.name, bytecode, -1, false);
        self.lua.remove(-2);
        self.host.call(self.lua, None, 0, 1, &snippet.place)
    }

    /// Pushes the function and its two arguments.
    fn prepare(&self, context: &DecisionContext, actor: Actor, is_only_looking: bool) {
        let (lua, host) = (self.lua, self.host);
        lua.set_top(FUNCTION);
        host.library.machine.fast_paths.set_running_agent(lua, FAST_PATHS, None);
        lua.push_copy(FUNCTION);
        lua.push_agent(actor.map_or(0, |agent| context.world.agents.id[agent]));
        lua.push_function(Native::of(by_id), 0);
        host.actor.set(actor);
        host.function.set(None);
        host.may_only_look.set(is_only_looking);
    }

    /// Asks each agent, or the director if there are none, with no change to the run. An error for one agent is only
    /// a no, since kinds have different memories. Running out of time or memory ends it.
    pub fn poll(&mut self, context: &mut DecisionContext, snippet: &Snippet) -> Result<Poll> {
        let (lua, host, count, mut poll) = (self.lua, self.host, context.world.agents.len(), Poll::default());
        push_globals(lua, &host.library.machine, &Default::default());
        self.open(snippet)?;
        for actor in (0..count).map(Some).chain((count == 0).then_some(None)) {
            self.prepare(context, actor, true);
            if host.try_call(lua, Some(context), 2, 1) {
                poll.was_answered = true;
                poll.holding.extend(lua.is_true(-1).then(|| actor.map_or(0, |me| context.world.agents.id[me])));
            } else if host.has_run_out(lua) {
                return Err(host.failure(lua, Some(context), &snippet.place).1);
            } else if poll.first_error.is_none() {
                poll.first_error = Some(host.failure(lua, Some(context), &snippet.place).1);
            }
        }
        Ok(poll)
    }

    /// Runs it with all that a script may do, and gives what it returned. Its globals last until the next reload.
    pub fn perform(&mut self, context: &mut DecisionContext, snippet: &Snippet, actor: Actor) -> Result<Vec<Value>> {
        let (lua, library) = (self.lua, self.host.library);
        let globals = library.console_globals.get_or_init(|| {
            push_globals(lua, &library.machine, &Default::default());
            library.machine.vm.hold(lua)
        });
        lua.push_kept(globals.slot());
        self.open(snippet)?;
        self.prepare(context, actor, false);
        self.host.interval.set(1.0);
        self.host.call(lua, Some(context), 2, ALL_RESULTS, &snippet.place)?;
        let results = (FUNCTION + 1..=lua.top()).take(16);
        Ok(results.map(|at| library.import(lua, at, Purpose::Stimulus).unwrap_or_default()).collect())
    }
}
