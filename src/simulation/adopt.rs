//! Carrying a living world over to an edited program.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use super::births::starting_motion;
use super::blueprint::Blueprint;
use super::params::Traits;
use super::{Program, Simulation};
use crate::scene::Group;
use crate::space::{Scent, ScentRules};

/// For each old entry of the scene, the new one that it has become.
fn match_groups(old: &[Group], new: &[Group]) -> Vec<Option<u32>> {
    if old == new {
        return (0..old.len() as u32).map(Some).collect();
    }
    let (mut matches, mut is_taken) = (vec![None; old.len()], vec![false; new.len()]);
    let likenesses: [fn(&Group) -> Option<String>; 4] = [
        |group| Some(format!("{group:?}")),
        |group| group.name.as_ref().map(|name| format!("{:?} {name}", group.kind)),
        |group| Some(format!("{:?} {:?} {:?}", group.kind, group.personality, group.start)),
        |group| Some(group.kind.to_string()),
    ];
    for likeness in likenesses {
        let mut free = HashMap::<String, VecDeque<u32>>::new();
        for (key, nth) in new
            .iter()
            .zip(0..)
            .filter(|(_, nth)| !is_taken[*nth as usize])
            .filter_map(|(group, nth)| Some((likeness(group)?, nth)))
        {
            free.entry(key).or_default().push_back(nth);
        }
        for (group, matched) in old.iter().zip(&mut matches).filter(|(_, matched)| matched.is_none()) {
            *matched = likeness(group).and_then(|key| free.get_mut(&key)?.pop_front());
            matched.iter().for_each(|&nth| is_taken[nth as usize] = true);
        }
    }
    matches
}

impl Simulation {
    /// The kinds of the living agents that were spawned rather than listed in the scene.
    pub(super) fn spawned_kinds(&self) -> BTreeSet<Arc<str>> {
        let agents = &self.world.agents;
        let kinds: BTreeSet<u16> =
            agents.kind.iter().zip(&agents.group).filter(|(_, group)| group.is_none()).map(|(kind, _)| *kind).collect();
        kinds.into_iter().map(|kind| self.program.cast.kinds[kind as usize].name.clone()).collect()
    }

    pub(crate) fn adopt_latest(&mut self) {
        if self.program.edition == self.latest.edition {
            return;
        }
        // They leave by the scripts that they lived by.
        let groups = (&self.program.scene.groups, &self.latest.scene.groups);
        let mut leaving = self.surplus(groups.0, groups.1, &match_groups(groups.0, groups.1));
        let is_retired = |agent: &super::Agent| self.latest.setup.retired.contains(agent.kind());
        leaving.extend(self.agents().filter(is_retired).map(|agent| agent.id().0));
        self.dismiss(&leaving);
        // A rewind may have brought back kinds that had died out by the time of the edit.
        let missing: Vec<_> = self
            .spawned_kinds()
            .into_iter()
            .filter(|kind| self.latest.cast.find_kind(kind).is_none() && !self.latest.setup.retired.contains(kind))
            .collect();
        if !missing.is_empty() {
            let mut setup = self.latest.setup.clone();
            setup.spawned.extend(missing);
            match self.latest.revised(setup) {
                Ok(latest) => self.latest = Rc::new(latest),
                Err(error) => return self.log.problem(error),
            }
        }
        self.adopt(self.latest.clone());
    }

    /// Changes what was edited, and leaves the rest running.
    pub(super) fn adopt(&mut self, new: Rc<Program>) {
        let (old, stopped) = (self.program.clone(), self.world.stopped.clone());
        let has_new_scripts = !Rc::ptr_eq(&old.library, &new.library);
        if has_new_scripts {
            let warnings = self.memory.carry_over(&old.library, &new.library, |pack| new.library.load_modules_of(pack));
            warnings.into_iter().for_each(|warning| self.log.problem(warning));
            self.world.pending.packs().for_each(|pack| new.library.load_modules_of(pack));
        }
        self.refit(&Blueprint::of(&old), new.clone());
        if !has_new_scripts && Rc::ptr_eq(&self.program, &new) {
            // The scripts are the same, so what had failed would only fail again.
            for (was, _) in old.cast.functions.iter().zip(stopped).filter(|(_, is_stopped)| *is_stopped) {
                let same = new
                    .cast
                    .functions
                    .iter()
                    .position(|is| (is.handle, &is.owner, &is.job) == (was.handle, &was.owner, &was.job));
                same.into_iter().for_each(|at| self.world.stopped[at] = true);
            }
        }
    }

    /// Brings a world that was laid out by a blueprint into line with a program.
    pub(super) fn refit(&mut self, old: &Blueprint, new: Rc<Program>) {
        let matches = match_groups(&old.groups, &new.scene.groups);
        let surplus = self.surplus(&old.groups, &new.scene.groups, &matches);
        let are_gone: Vec<bool> = old.kinds.iter().map(|kind| new.cast.find_kind(&kind.name).is_none()).collect();
        for me in 0..self.world.agents.len() {
            let kind = self.world.agents.kind[me] as usize;
            if are_gone[kind] {
                self.world.doom(me, &old.kinds[kind].name);
            }
        }
        self.remove_doomed();
        self.world.pending.growth.clear();
        self.program = new.clone();
        self.derive_terrain();
        let is_terrain_new = old.terrain != new.terrain.obstacles.digest();
        self.recast(old, &new, &matches, is_terrain_new);
        self.fit_world(is_terrain_new);
        match (&old.director, &new.cast.director) {
            (Some((name, memory)), Some(is)) if *name == is.name => {
                self.memory.migrate(&new.library, [0].into_iter(), memory, &is.memories)
            }
            _ => {
                self.memory.forget([0].into_iter());
                self.world.director_started = false;
            }
        }
        let mut before = vec![0; new.scene.groups.len()];
        old.groups
            .iter()
            .zip(&matches)
            .filter_map(|(group, nth)| Some(((*nth)?, group.count)))
            .for_each(|(nth, count)| before[nth as usize] = count);
        for (nth, group) in new.scene.groups.iter().enumerate() {
            self.populate(
                nth,
                group
                    .count
                    .saturating_sub(before[nth])
                    .min(crate::limits::AGENTS.saturating_sub(self.world.agents.len())),
            );
        }
        self.make_room();
        self.dismiss(&surplus);
    }

    /// The ids of the agents whose entry has gone, and of the youngest of one whose count is now lower.
    fn surplus(&self, old: &[Group], new: &[Group], matches: &[Option<u32>]) -> Vec<u32> {
        let room = |(group, matched): (&Group, &Option<u32>)| match matched.map(|nth| new[nth as usize].count) {
            Some(count) if count >= group.count => usize::MAX,
            count => count.unwrap_or(0),
        };
        let (agents, mut room) = (&self.world.agents, Vec::from_iter(old.iter().zip(matches).map(room)));
        let mut has_no_room = |group: u32| {
            let room = &mut room[group as usize];
            std::mem::replace(room, room.saturating_sub(1)) == 0
        };
        agents
            .id
            .iter()
            .zip(&agents.group)
            .filter(|(_, group)| group.is_some_and(&mut has_no_room))
            .map(|(id, _)| *id)
            .collect()
    }

    /// Renumbers every agent's kind, state and entry, and gives it its new params, body and cells.
    fn recast(&mut self, old: &Blueprint, new: &Program, matches: &[Option<u32>], is_terrain_new: bool) {
        let world = &mut self.world;
        let mut members = vec![Vec::new(); old.kinds.len()];
        world.agents.kind.iter().enumerate().for_each(|(me, &kind)| members[kind as usize].push(me));
        for (was, members) in old.kinds.iter().zip(members) {
            let Some(number) = new.cast.find_kind(&was.name) else { continue };
            let (kind, agents) = (&new.cast.kinds[number as usize], &mut world.agents);
            let states: Vec<Option<u16>> = was.states.iter().map(|state| kind.find_state(state.as_bytes())).collect();
            let (migrate, is_laid_out) = (kind.layout.migration(&was.layout), kind.layout == was.layout);
            let (mut lost, mut shared) = (BTreeSet::new(), kind.params.defaults.clone());
            self.memory.migrate(
                &new.library,
                members.iter().map(|&me| agents.id[me]),
                &was.starting_memory,
                &kind.memories,
            );
            for me in members {
                let state = states[agents.state[me] as usize];
                agents.previous_state[me] = states[agents.previous_state[me] as usize].unwrap_or(0);
                if state.is_none() && agents.state[me] > 0 {
                    lost.insert(&was.states[agents.state[me] as usize]);
                }
                // Those that it is still in are not entered again.
                let kept = kind.state(state.unwrap_or(0)).chain.len() as u8;
                (agents.kind[me], agents.state[me]) = (number, kind.innermost(state.unwrap_or(0)));
                if kind.state(agents.state[me]).chain.len() as u8 > kept {
                    (agents.entered[me], agents.depth_entered[me]) =
                        (world.clock.tick, agents.depth_entered[me].min(kept));
                }
                let before = agents.group[me].map(|nth| &old.groups[nth as usize]);
                agents.group[me] = agents.group[me].and_then(|nth| matches[nth as usize]);
                let group = agents.group[me].map(|nth| &new.scene.groups[nth as usize]);
                let personality = agents.personality[me].map(|at| &was.personalities[at as usize]);
                let personality = group
                    .map_or(personality, |group| group.personality.as_ref())
                    .and_then(|name| kind.params.personality(name).ok());
                let own = agents.extras(me).map_or(&[][..], |extras| &extras.params);
                let params = new.params(
                    kind,
                    &Traits { id: agents.id[me], stream: agents.stream[me], group: agents.group[me], personality, own },
                );
                if params != shared {
                    shared = params;
                }
                let (body, radius) = (kind.body(agents.state[me], &shared), agents.body[me].radius);
                (agents.personality[me], agents.params[me]) = (personality, shared.clone());
                agents.set_body(me, body);
                if kind.watched.is_empty() && agents.extras(me).is_some_and(|it| !it.acquaintances.is_empty()) {
                    // Nothing would drain it now.
                    let all = &mut agents.extras_mut(me).acquaintances;
                    all.iter_mut().for_each(|it| (it.awareness, it.is_in_sight) = (0.0, false));
                }
                if !is_laid_out {
                    agents.row[me] = migrate(&agents.row[me]);
                }
                if let Some((before, group)) = before
                    .zip(group)
                    .filter(|(before, group)| (&before.start, &before.name) != (&group.start, &group.name))
                {
                    let [position, velocity, heading] =
                        starting_motion(&self.terrain, &group.start, agents.stream[me], body.radius);
                    let (from, to) = (&before.start, &group.start);
                    if (from.at, &from.area) != (to.at, &to.area) {
                        agents.position[me] = position;
                    }
                    if (from.velocity, from.speed, from.heading) != (to.velocity, to.speed, to.heading) {
                        (agents.velocity[me], agents.heading[me]) = (velocity, heading);
                    }
                    world.named.retain(|_, id| *id != agents.id[me]);
                    world.named.extend(group.name.clone().map(|name| (name, agents.id[me])));
                    agents.extras_mut(me).name.clone_from(&group.name);
                }
                if is_terrain_new || body.radius > radius {
                    agents.position[me] = self.terrain.obstacles.eject(agents.position[me], body.radius);
                }
            }
            for state in lost {
                self.log.notice(&format!(
                    "{} no longer has a state `{state}`; those that were in it start again",
                    kind.name
                ));
            }
        }
    }

    /// Brings everything but the agents into line with the program.
    pub(super) fn fit_world(&mut self, is_terrain_new: bool) {
        let (world, program) = (&mut self.world, &*self.program);
        world.stopped = vec![false; program.cast.functions.len()];
        world.seed = program.seed();
        if world.clock.rate != program.scene.tick_rate {
            world.change_rate(program.scene.tick_rate, |kind| &program.cast.kinds[kind as usize].layout);
        }
        let scent = |rules: &ScentRules| match world.scents.iter().find(|scent| scent.rules.name == rules.name) {
            Some(before) if before.rules == *rules && before.is_ready() && !is_terrain_new => before.clone(),
            before => Scent::new(rules, &self.terrain.obstacles, before),
        };
        world.scents = program.cast.scents.iter().map(scent).collect();
        if let Some(profile) = &mut self.profile {
            *profile = Default::default();
        }
        self.is_indexed = false;
    }
}
