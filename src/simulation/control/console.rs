//! The Lua console: running a typed line in a live scene.

use crate::diagnostic::Result;
use crate::simulation::run::Run;
use crate::value::Value;

/// What a line of the console did.
pub(crate) struct Effect {
    pub results: Result<Vec<Value>>,
    pub has_changed_the_run: bool,
}

impl Run {
    /// Runs a line of Lua as an agent, or else as the director. A line that fails is rolled back, if a checkpoint
    /// can be made.
    pub(super) fn perform(&mut self, typed: &str, id: Option<u32>) -> Effect {
        let line = match self.program.library.line(typed) {
            Ok(line) => line,
            Err(error) => return Effect { results: Err(error), has_changed_the_run: false },
        };
        self.sense();
        self.log.start_tick(self.world.run_clock().tick);
        let actor = id.and_then(|id| self.world.agents.find(id));
        // A memory is made when it is first read, and that alone is no change.
        let own = self.program.library.line("local _ = me.memory").expect("this is Lua");
        self.with_scripts(|context, scripts| drop(scripts.perform(context, &own, actor)));
        let (snapshot, before, mut results) = (self.checkpoint(), self.state_digest(), Ok(Vec::new()));
        self.with_scripts(|context, scripts| results = scripts.perform(context, &line, actor));
        self.settle();
        let is_taken_back = results.is_err() && snapshot.refusal().is_none();
        if is_taken_back {
            self.rewind(&snapshot);
        }
        let may_differ = || before.values().any(Option::is_none) || before != self.state_digest();
        Effect { results, has_changed_the_run: !is_taken_back && may_differ() }
    }
}
