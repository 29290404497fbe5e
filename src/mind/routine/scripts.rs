//! What routines need of Lua.

use crate::diagnostic::{Diagnostic, Place, Result};
pub(crate) use crate::mind::outcome::Outcome;
use crate::mind::{Actor, Argument, Ask, DecisionContext, Reply};
use crate::steering::{Function, FunctionId};
use crate::value::{Handle, Value};
use crate::world::{Await, Message};

/// The task that Lua is entered for.
#[derive(Clone, Copy)]
pub(crate) struct TaskCall {
    pub task: u32,
    /// The kind's function that it runs under, to which its time and its errors are put down.
    pub function: Option<FunctionId>,
    pub actor: Actor,
}

#[derive(Clone, Copy)]
pub(crate) enum Input<'a> {
    Start,
    /// Goes into the helper that it is about to await.
    Enter,
    /// With this tick's messages.
    Resume(Outcome, &'a [Message]),
}

pub(crate) enum Step {
    Awaits(Await),
    /// A helper has returned to the `await` at a site.
    Returned {
        site: u64,
        has_failed: bool,
    },
    /// A routine that is written in a kind may return a state.
    Ended {
        has_failed: bool,
        state: Reply,
    },
    /// It has been reported.
    Error,
}

/// What came of evaluating the `await`s that an edit has changed.
pub(crate) enum Evaluated {
    Unchanged,
    /// The one that it is waiting at.
    Innermost(Await),
    /// One further out. The helpers inside that have been dropped.
    Outer(Await),
    Error,
}

/// What an edit means for a task's functions.
pub(crate) enum Carried {
    CarriesOn,
    EvaluatesAgain,
    Restarts(Place, String),
}

/// A task keeps the node that it is running, and the one that it has just come to, each with its functions.
#[derive(Clone, Copy)]
pub(crate) enum Which {
    Running = 1,
    Next,
}

/// Something in the node that a task is running.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub task: u32,
    pub handle: Handle,
}

pub(crate) trait TaskScripts {
    /// With no origin, it runs a function that is written in a kind. Otherwise it runs that function, helper or node.
    fn open_task(&mut self, task: u32, origin: Option<Origin>, is_a_node: bool);
    fn close_task(&mut self, task: u32);
    fn step(&mut self, context: &mut DecisionContext, call: TaskCall, input: Input) -> Step;

    /// The handles in it are the task's own.
    fn describe(&mut self, task: u32, which: Which) -> Result<Value>;
    /// Makes the next node the running one, or drops both.
    fn adopt(&mut self, task: u32, is_kept: bool);
    /// Calls a function of the running node.
    fn call_local(&mut self, context: &mut DecisionContext, call: TaskCall, local: LocalCall) -> Reply;
    fn report(&mut self, context: &mut DecisionContext, call: TaskCall, error: Diagnostic);
    /// Whether a name that is not in the scene is in the project.
    fn is_elsewhere(&self, name: &str) -> bool;

    fn evaluate_again(&mut self, context: &mut DecisionContext, call: TaskCall) -> Evaluated;
    /// Whether a task would be started in the same way by this as it was.
    fn has_origin(&mut self, task: u32, origin: Origin) -> bool;
}

#[derive(Clone, Copy)]
pub(crate) struct LocalCall<'a> {
    pub function: &'a Function,
    pub argument: Argument<'a>,
    pub ask: Ask,
}
