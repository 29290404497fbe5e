//! Changes of personality and of tags, which scripts ask for and the end of the tick completes.

use std::collections::BTreeMap;

use super::Run;
use super::schema::KindSchema;
use crate::mind::Change;
use crate::program::Discoveries;

impl Run {
    /// Runs the `exit` functions of the states that agents' new personalities lack. These may ask for another
    /// personality, but cannot call the change off.
    pub(super) fn prepare_conversions(&mut self) {
        let asked = self.world.pending.conversions.clone();
        self.with_scripts(|context, scripts| {
            for (&id, personality) in &asked {
                if let Some(me) = context.world.find_living(id) {
                    context.leave_states_lacking(scripts, me, personality);
                }
            }
        });
        for (id, personality) in asked {
            self.world.pending.conversions.entry(id).or_insert(personality);
        }
    }

    pub(super) fn convert(&mut self) {
        let mut conversions = std::mem::take(&mut self.world.pending.conversions);
        for (&id, personality) in &mut conversions {
            let Some(me) = self.world.agents.find(id) else { continue };
            let kind = self.program.registry.kinds[self.world.agents.kind[me] as usize].name.clone();
            if let Err(error) = self.discover_personality(&kind, personality) {
                self.log.problem(error.with_note("the personality stays as it was"));
                // The agent still goes through `change_kind`, since it may have left a state.
                *personality =
                    self.world.agents.find(id).and_then(|me| self.world.personality(me)).cloned().unwrap_or_default();
            }
        }
        let (program, mut moves) = (self.program.clone(), BTreeMap::<(u16, u16), Vec<usize>>::new());
        for (&id, personality) in &conversions {
            let Some(me) = self.world.agents.find(id) else { continue };
            let was = self.world.agents.kind[me];
            let is = program.registry.find_variant(&program.registry.kinds[was as usize].name, Some(personality));
            self.world.agents.personality[me] = self.world.number_personality(personality);
            moves.entry((was, is.unwrap_or(was))).or_default().push(me);
        }
        for ((was, is), members) in moves {
            let schema = KindSchema::of(&program.registry.kinds[was as usize], &program.library);
            let mut aftermath = Default::default();
            self.change_kind((&schema, is), &members, Change::Personality, &mut aftermath);
            self.move_claims(&aftermath);
            let (kind, agents) = (&program.registry.kinds[is as usize], &self.world.agents);
            members.iter().filter(|_| was != is).for_each(|&me| kind.restart_trees(agents.state[me], &agents.row[me]));
            if members.iter().any(|&me| !self.world.tasks(me).is_empty()) {
                self.with_scripts(|context, scripts| {
                    members.iter().for_each(|&me| context.compile_tasks_again(scripts, me))
                });
            }
        }
    }

    /// Gives a grid to each tag that a kind has changed for the first time.
    pub(super) fn settle_tags(&mut self) {
        self.world.pending.retagged.clear();
        let tags = std::mem::take(&mut self.world.pending.first_tags);
        if let Err(error) = self.discover(Discoveries { tags, ..Discoveries::default() }) {
            self.log.problem(error);
        }
        self.is_indexed = false;
    }
}
