//! Carrying a living world over to an edited program.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use super::births::starting_motion;
use super::program::Traits;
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
        // A rewind may have brought back kinds that had died out by the time of the edit.
        let missing: Vec<_> =
            self.spawned_kinds().into_iter().filter(|kind| self.latest.cast.find_kind(kind).is_none()).collect();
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
        let old = self.program.clone();
        let matches = match_groups(&old.scene.groups, &new.scene.groups);
        self.thin_out(&old, &new, &matches);
        self.program = new.clone();
        if !Rc::ptr_eq(&old.library, &new.library) {
            let warnings = self.memory.carry_over(&old.library, &new.library, |pack| new.library.load_modules_of(pack));
            warnings.into_iter().for_each(|warning| self.log.problem(warning));
            self.world.pending.packs().for_each(|pack| new.library.load_modules_of(pack));
        }
        self.recast(&old, &new, &matches);
        let stopped = std::mem::take(&mut self.world.stopped);
        self.fit_world(!old.terrain.has_the_same_obstacles(&new.terrain));
        if Rc::ptr_eq(&old.library, &new.library) {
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
        match (&old.cast.director, &new.cast.director) {
            (Some(was), Some(is)) if was.name == is.name => self.memory.migrate(
                &new.library,
                [0].into_iter(),
                &old.library.starting_memory(&was.memories),
                &is.memories,
            ),
            _ => {
                self.memory.forget([0].into_iter());
                self.world.director_started = false;
            }
        }
        let mut before = vec![0; new.scene.groups.len()];
        old.scene
            .groups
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
    }

    /// Removes the agents whose entry has gone, and the youngest of one whose count is now lower.
    fn thin_out(&mut self, old: &Program, new: &Program, matches: &[Option<u32>]) {
        let room = |(group, matched): (&Group, &Option<u32>)| match matched
            .map_or(0, |nth| new.scene.groups[nth as usize].count)
        {
            count if count < group.count => count,
            _ => usize::MAX,
        };
        let mut room: Vec<usize> = old.scene.groups.iter().zip(matches).map(room).collect();
        for me in 0..self.world.agents.len() {
            match self.world.agents.group[me].map(|group| &mut room[group as usize]) {
                Some(0) => self.world.doom(me, &old.cast.kinds[self.world.agents.kind[me] as usize].name),
                Some(room) => *room -= 1,
                None => {}
            }
        }
        self.remove_doomed();
        self.world.pending.growth.clear();
    }

    /// Renumbers every agent's kind, state and entry, and gives it its new params, body and cells.
    fn recast(&mut self, old: &Program, new: &Program, matches: &[Option<u32>]) {
        let (world, is_terrain_new) = (&mut self.world, !old.terrain.has_the_same_obstacles(&new.terrain));
        let mut members = vec![Vec::new(); old.cast.kinds.len()];
        world.agents.kind.iter().enumerate().for_each(|(me, &kind)| members[kind as usize].push(me));
        for (was, members) in old.cast.kinds.iter().zip(members) {
            let Some(number) = new.cast.find_kind(&was.name) else { continue };
            let (kind, agents) = (&new.cast.kinds[number as usize], &mut world.agents);
            let states: Vec<Option<u16>> =
                was.states.iter().map(|state| kind.find_state(state.name.as_bytes())).collect();
            let (migrate, is_laid_out) = (kind.layout.migration(&was.layout), kind.layout == was.layout);
            let (mut lost, mut shared) = (BTreeSet::new(), kind.params.defaults.clone());
            self.memory.migrate(
                &new.library,
                members.iter().map(|&me| agents.id[me]),
                &old.library.starting_memory(&was.memories),
                &kind.memories,
            );
            for me in members {
                let state = states[agents.state[me] as usize];
                agents.previous_state[me] = states[agents.previous_state[me] as usize].unwrap_or(0);
                if state.is_none() && agents.state[me] > 0 {
                    lost.insert(&was.state(agents.state[me]).name);
                }
                // Those that it is still in are not entered again.
                let kept = kind.state(state.unwrap_or(0)).chain.len() as u8;
                (agents.kind[me], agents.state[me]) = (number, kind.innermost(state.unwrap_or(0)));
                if kind.state(agents.state[me]).chain.len() as u8 > kept {
                    (agents.entered[me], agents.depth_entered[me]) =
                        (world.clock.tick, agents.depth_entered[me].min(kept));
                }
                let before = agents.group[me].map(|nth| &old.scene.groups[nth as usize]);
                agents.group[me] = agents.group[me].and_then(|nth| matches[nth as usize]);
                let group = agents.group[me].map(|nth| &new.scene.groups[nth as usize]);
                let personality = agents.personality[me].map(|at| &was.params.personalities[at as usize].name);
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
                if !is_laid_out {
                    agents.row[me] = migrate(&agents.row[me]);
                }
                if let Some((before, group)) = before
                    .zip(group)
                    .filter(|(before, group)| (&before.start, &before.name) != (&group.start, &group.name))
                {
                    let [position, velocity, heading] =
                        starting_motion(new, &group.start, agents.stream[me], body.radius);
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
                    agents.position[me] = new.terrain.obstacles.eject(agents.position[me], body.radius);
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
            world.clock = world.clock.at_rate(program.scene.tick_rate);
        }
        let scent = |rules: &ScentRules| match world.scents.iter().find(|scent| scent.rules.name == rules.name) {
            Some(before) if before.rules == *rules && !is_terrain_new => before.clone(),
            before => Scent::new(rules, &program.terrain.obstacles, before),
        };
        world.scents = program.cast.scents.iter().map(scent).collect();
        if let Some(profile) = &mut self.profile {
            *profile = Default::default();
        }
        self.is_indexed = false;
    }
}
