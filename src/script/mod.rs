//! The only module that knows Lua. A tick enters it once, and an agent is a bare id with no object behind it.

// Each part uses only those above it. The blank lines keep rustfmt from sorting them.
mod lua;

mod source;

mod values;

mod runtime;

pub(crate) mod api;

mod failures;

mod caller;

mod snippet;
mod tasks;

use std::rc::Rc;
use std::sync::Arc;

use crate::diagnostic::Result;
pub(crate) use caller::Caller;
pub(crate) use runtime::library::{Library, Setting};
pub(crate) use runtime::loading::Role;
use runtime::machine::MachineSetup;
pub(crate) use runtime::machine::{GameFunction, Machine};
pub(crate) use runtime::memory::{Destination, Memories, Memory, Obstruction, SHARED, TASKS};
pub(crate) use runtime::memory_browser::{Entry, Slot};
pub(crate) use runtime::require::module_path;
pub(crate) use snippet::Snippet;
use source::compile::Scripts;
pub(crate) use source::literal;
pub(crate) use source::routines::frame::RoutineText;

static SETUP: MachineSetup = MachineSetup { install: api::install, watch: runtime::host::watch };

thread_local! {
    /// Shared by all the machines of a thread, since `check` and a sweep make one after another for the same files.
    /// A machine keeps its share when it moves to another thread.
    static SCRIPTS: Arc<Scripts> = Arc::new(Scripts::new(api::dialect()));
}

// `Simulation` is `Send` only for as long as this holds.
const _: fn(Arc<Scripts>) -> Box<dyn Send> = |scripts| Box::new(scripts);

impl Machine {
    pub fn new(game: Vec<(String, GameFunction)>) -> Result<Rc<Self>> {
        Self::with_setup(&SETUP, game, SCRIPTS.with(Arc::clone))
    }
}
