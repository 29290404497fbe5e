//! Lines of Lua that the designer types, and edits to a memory, which are the same thing.

use super::history::Mark;
use super::{Session, spelling};
use crate::diagnostic::{Place, plain};
use crate::log::LogEntry;
use crate::simulation::control::console::Effect;
use crate::value::Value;

impl Session {
    /// Runs it as the chosen agent, or else the director. One that changes the run starts a new future, with a
    /// snapshot of its own, so a replay has its effect without running it again.
    pub fn run_line(&mut self, typed: &str) -> Result<(), String> {
        let who = self
            .simulation
            .inspect()
            .who(self.chosen.filter(|&id| self.simulation.agent(crate::AgentId(id)).is_some()).unwrap_or(0));
        self.write_to_console(LogEntry::Notice(plain(&format!("{who}> {typed}"))));
        let Effect { results, has_changed_the_run } = self.simulation.perform(typed, self.chosen);
        if has_changed_the_run {
            self.changed();
            self.history.has_an_edit = true;
            self.history.marks.push((self.tick(), Mark::Console));
        }
        match results {
            Ok(values) => {
                let shown = Vec::from_iter(values.iter().map(|value| spelling::written(value, "vec"))).join(", ");
                (!values.is_empty()).then(|| self.write_to_console(LogEntry::Print(shown)));
                Ok(())
            }
            Err(error) => {
                let shown = Place::named("console").error(error.message()).with_hint(error.hint().unwrap_or(""));
                self.write_to_console(LogEntry::Problem(shown));
                Err(error.unplaced())
            }
        }
    }

    /// `typed` is a Lua expression.
    pub fn set_memory(&mut self, path: &[Value], typed: &str) {
        let line = format!("me.memory{} = {typed}", spelling::path(path));
        // A bare word would be an unset global, and would quietly remove the entry.
        let vetted =
            self.simulation.inspect().program().library.expression("console", typed).map_err(|error| error.unplaced());
        if let Err(why) = vetted.and_then(|_| self.run_line(&line)) {
            self.refuse(why);
        }
    }
}
