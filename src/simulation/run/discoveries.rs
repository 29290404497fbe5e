//! Recompiling for what a program can only learn from the run, such as a newly spawned kind.

use std::rc::Rc;
use std::sync::Arc;

use super::Run;
use crate::diagnostic::Result;
use crate::program::Discoveries;
use crate::program::{Program, Setup};

impl Run {
    /// All that an edited program must allow for. An edit may give `with` to a personality that had none.
    pub fn discoveries(&self) -> Discoveries {
        let (world, mut discoveries) = (&self.world, self.program.setup.discoveries.clone());
        let combined = (0..world.agents.len()).filter_map(|me| {
            let name = world.personality(me).filter(|name| name.contains(char::is_whitespace))?;
            Some((self.program.registry.kinds[world.agents.kind[me] as usize].name.clone(), name.clone()))
        });
        discoveries.personalities.extend(combined);
        discoveries
    }

    pub(super) fn discover(&mut self, discoveries: Discoveries) -> Result<()> {
        if self.program.allows_for(&discoveries) {
            Ok(())
        } else {
            self.extend_program(|it| it.discoveries.add(discoveries))
        }
    }

    /// Compiles the variant that a personality needs, if there is none yet.
    pub fn discover_personality(&mut self, kind: &Arc<str>, name: &Arc<str>) -> Result<()> {
        self.discover(Discoveries { personalities: [(kind.clone(), name.clone())].into(), ..Discoveries::default() })
    }

    /// Loads a kind that the scene does not list.
    pub fn include(&mut self, kind: &Arc<str>) -> Result<()> {
        if self.program.registry.find_kind(kind).is_some() {
            return Ok(());
        }
        self.extend_program(|setup| setup.spawned.extend([kind.clone()]))
    }

    /// Recompiles for a change that the run itself makes, which therefore does not count as an edit.
    pub fn extend_program(&mut self, change: impl FnOnce(&mut Setup)) -> Result<()> {
        let mut setup = self.program.setup.clone();
        change(&mut setup);
        let program = Rc::new(Program { edition: self.program.edition, ..self.program.revised(setup)? });
        if program.edition == self.latest.edition {
            self.latest = program.clone();
            self.announce();
        }
        self.adopt(program);
        Ok(())
    }
}
