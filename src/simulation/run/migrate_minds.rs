//! The part of a migration that moves agents' minds, runs the `exit` and `enter` functions that an edit calls for, and
//! says what has restarted.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Run;
use super::change_kind::Aftermath;
use super::schema::{KindSchema, SaveSchema};
use crate::mind::{Change, Kind, Migration, Reentry, Restart};
use crate::world::{Cell, DirectorProgress};

/// The most notices of one edit.
const NOTICES: usize = 12;

fn notice(kind: &str, restart: &Restart, agents: usize) -> String {
    let what = match restart {
        Restart::GoneState(state) => {
            format!("{kind} no longer has a state `{state}`; those that were in it start again")
        }
        Restart::MovedState(state) => format!("{kind}'s `{state}` has moved, so it is entered again"),
        Restart::MissedExit(state) => format!("{kind}'s `{state}` has gone since the save, so its `exit` cannot run"),
        Restart::Node(title, place) => {
            format!("{kind}'s `{title}` at {place} starts again, since what it ran has changed")
        }
        Restart::Child(title, place) => format!("what {kind}'s `{title}` at {place} was running has gone"),
        Restart::Fact(name, place) => format!("{kind}'s `plan` at {place} starts `{name}` afresh, as a new fact"),
        Restart::Routine(place, why) => format!("{kind}'s routine at {place} starts afresh, since {why}"),
        Restart::Claim => format!("{kind} gives up a claim, since the `best` that made it has changed or gone"),
        Restart::Everything => format!("{kind} has been edited since this older save, so its trees start again"),
    };
    format!("{what} ({agents} agent{})", if agents == 1 { "" } else { "s" })
}

impl Run {
    /// The agents of each compiled kind and personality.
    fn by_variant<P: Ord>(&self, personality: impl Fn(usize) -> P) -> BTreeMap<(u16, P), Vec<usize>> {
        let (agents, mut members) = (&self.world.agents, BTreeMap::<_, Vec<usize>>::new());
        (0..agents.len()).for_each(|me| members.entry((agents.kind[me], personality(me))).or_default().push(me));
        members
    }

    /// Has agents leave the states and the nodes that the latest program takes them out of, while the old `exit` and
    /// `ensure` functions are there.
    /// `dealt` has the agents to which its scene gives another personality.
    pub(super) fn leave_edited_states(&mut self, dealt: &[(usize, Option<Arc<str>>)]) {
        let (old, new) = (self.program.clone(), self.latest.clone());
        let dealt = BTreeMap::from_iter(dealt.iter().map(|(me, personality)| (*me, personality.as_ref())));
        let personality = |me: usize| dealt.get(&me).copied().unwrap_or(self.world.personality(me));
        let mut edited = Vec::new();
        for ((was, personality), members) in self.by_variant(personality) {
            let was = &old.registry.kinds[was as usize];
            let has_exits = was.has_cleanup() || was.states.iter().skip(1).any(|state| state.exit.is_some());
            let is = new.registry.find_variant(&was.name, personality).filter(|_| has_exits);
            edited.extend(is.map(|is| (was, KindSchema::of(was, &old.library), is, members)));
        }
        let migrations =
            edited.iter().map(|it| Migration::new(it.1.old_kind(), &new.registry.kinds[it.2 as usize], Change::Edit));
        let (migrations, agents, mut leavers) = (Vec::from_iter(migrations), &self.world.agents, Vec::new());
        for ((was, .., members), migration) in edited.iter().zip(&migrations) {
            for &me in members {
                let depth = migration.depth_to_leave_to(agents.state[me], agents.depth_entered[me]);
                if depth.is_some() || was.has_abandoned(&agents.row[me], &|_, _, node, _| migration.loses(node)) {
                    leavers.push((me, depth, migration));
                }
            }
        }
        if !leavers.is_empty() {
            leavers.sort_unstable_by_key(|(me, ..)| *me);
            self.sense();
            self.with_scripts(|context, scripts| {
                for (me, depth, migration) in leavers {
                    depth.into_iter().for_each(|depth| context.leave_to_depth(scripts, me, depth));
                    context.abandon(scripts, me, &|_, _, node, _| migration.loses(node));
                }
            });
            self.settle();
        }
    }

    /// Cleans up after the nodes that have come through an edit, and are no longer running.
    pub(super) fn abandon_stranded_nodes(&mut self) {
        let (program, agents) = (self.program.clone(), &self.world.agents);
        let have_cleanup = Vec::from_iter(program.registry.kinds.iter().map(Kind::has_cleanup));
        let members = (0..agents.len()).filter(|&me| have_cleanup[agents.kind[me] as usize]);
        let stranded = members.filter_map(|me| {
            let kind = &program.registry.kinds[agents.kind[me] as usize];
            Some((me, kind.stranded(agents.state[me]))).filter(|(_, nodes)| kind.has_abandoned(&agents.row[me], nodes))
        });
        let stranded = Vec::from_iter(stranded);
        if !stranded.is_empty() {
            self.sense();
            self.with_scripts(|context, scripts| {
                stranded.iter().for_each(|(me, it)| context.abandon(scripts, *me, it))
            });
            self.settle();
        }
    }

    /// Returns what has to wait until the whole world fits the program.
    pub(super) fn migrate_minds(&mut self, old: &SaveSchema) -> Aftermath {
        self.migrate_salts(old);
        let mut aftermath = Aftermath::default();
        for ((was, _), members) in self.by_variant(|me| self.world.agents.personality[me]) {
            let was = &old.kinds[was as usize];
            if let Some(number) = self.program.registry.find_variant(&was.name, self.world.personality(members[0])) {
                self.change_kind((was, number), &members, Change::Edit, &mut aftermath);
            }
        }
        self.move_claims(&aftermath);
        self.program.registry.release_untagged(&mut self.world);
        self.migrate_tasks(old, &mut aftermath);
        for ((kind, restart), agents) in aftermath.restarts.iter().take(NOTICES) {
            self.log.notice(&notice(kind, restart, *agents));
        }
        if aftermath.restarts.len() > NOTICES {
            self.log.notice(&format!("and {} more things start again", aftermath.restarts.len() - NOTICES));
        }
        aftermath
    }

    fn migrate_tasks(&mut self, old: &SaveSchema, aftermath: &mut Aftermath) {
        let (program, director) = (self.program.clone(), &mut self.world.routines.director);
        if old.director.as_ref().map(|(name, _)| name) != program.registry.director.as_ref().map(|it| &it.name) {
            // Another director's routine is another routine, and these tasks are orphans.
            (0..director.layout.length()).for_each(|cell| director.row.set_bits(Cell(cell), 0));
            director.progress = DirectorProgress::Running;
        }
        if program.registry.director_kind.state(0).routine.is_none() {
            director.progress = DirectorProgress::Running;
        }
        director.fit(&program.registry.director_kind.layout);
        if self.world.routines.is_empty() {
            return;
        }
        self.with_scripts(|context, scripts| {
            let mut frames = scripts.frame_migration(&old.routines);
            let mut carry = |task, written: Option<&_>| frames.carry(task, written);
            aftermath.orphans = context.carry_tasks(scripts, &mut carry, &mut aftermath.restarts);
            frames.forget_all_but(context.world);
        });
    }

    pub(super) fn close_orphans(&mut self, orphans: &[(u32, u32)]) {
        if !orphans.is_empty() {
            self.sense();
            self.with_scripts(|context, scripts| context.close_orphans(scripts, orphans));
            self.settle();
        }
    }

    /// For when a script has been edited, which may have mended it.
    pub(in crate::simulation) fn retry_broken_director(&mut self) {
        let progress = &mut self.world.routines.director.progress;
        *progress = if *progress == DirectorProgress::Broken { DirectorProgress::Running } else { *progress };
    }

    fn migrate_salts(&mut self, old: &SaveSchema) {
        let before = std::mem::take(&mut self.world.salts);
        for (kind, number) in self.program.registry.kinds.iter().zip(0..).filter(|it| !it.0.identities.salts.is_empty())
        {
            let is_it = |(was, _): &(&KindSchema, u16)| was.name == kind.name && was.variant == kind.variant;
            let Some((was, old_number)) = old.kinds.iter().zip(0..).find(is_it) else { continue };
            let salt_was = |own: u64| before.get(&(old_number, own)).copied().unwrap_or(own);
            let salts = Migration::new(was.old_kind(), kind, Change::Edit).salts(salt_was);
            self.world.salts.extend(salts.into_iter().map(|(own, salt)| ((number, own), salt)));
        }
    }

    pub(super) fn reenter_states(&mut self, mut reentries: Vec<Reentry>) {
        reentries.retain(|it| !it.left.is_empty() || !it.entered.is_empty());
        if !reentries.is_empty() {
            reentries.sort_unstable_by_key(|it| it.id);
            self.sense();
            self.with_scripts(|context, scripts| reentries.iter().for_each(|it| context.reenter(scripts, it)));
            self.settle();
        }
    }
}
