//! Hot reload's migration: moving a live world over to an edited program.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use super::Run;
use super::change_kind::Aftermath;
use super::schema::SaveSchema;
use super::spawn::starting_motion;
use crate::program::Program;
use crate::scene::{Dealer, Group};
use crate::space::{Scent, ScentRules};
use crate::world::{Launch, World};

/// For each old entry of the scene, the new one that it has become.
fn match_groups(old: &[Group], new: &[Group]) -> Vec<Option<u32>> {
    if old == new {
        return (0..old.len() as u32).map(Some).collect();
    }
    let (mut matches, mut is_taken) = (vec![None; old.len()], vec![false; new.len()]);
    let likenesses: [fn(&Group) -> Option<String>; 4] = [
        |group| Some(format!("{group:?}")),
        |group| group.name.as_ref().map(|name| format!("{:?} {name}", group.kind)),
        |group| Some(format!("{:?}", (&group.kind, &group.personality, &group.shares, &group.start))),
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

impl Run {
    /// The kinds of the living agents that were spawned rather than listed in the scene.
    pub fn spawned_kinds(&self) -> BTreeSet<Arc<str>> {
        let agents = &self.world.agents;
        let kinds: BTreeSet<u16> =
            agents.kind.iter().zip(&agents.group).filter(|(_, group)| group.is_none()).map(|(kind, _)| *kind).collect();
        kinds.into_iter().map(|kind| self.program.registry.kinds[kind as usize].name.clone()).collect()
    }

    pub fn adopt_latest(&mut self) {
        if self.program.edition == self.latest.edition {
            return;
        }
        // Agents that the edit removes run the old scripts' `exit` functions.
        let groups = (&self.program.scene.groups, &self.latest.scene.groups);
        let matches = match_groups(groups.0, groups.1);
        let mut leaving = self.surplus(groups.0, groups.1, &matches);
        let (agents, kinds) = (&self.world.agents, &self.program.registry.kinds);
        let is_retired = |&me: &usize| self.latest.setup.retired.contains(&kinds[agents.kind[me] as usize].name);
        leaving.extend((0..agents.len()).filter(is_retired).map(|me| agents.id[me]));
        self.remove_agents(&leaving);
        let dealt = self.dealt_again(&self.program.scene.groups, &self.latest.scene.groups, &matches);
        self.leave_edited_states(&dealt);
        // A rewind may have brought back kinds that had died out by the time of the edit.
        let missing: Vec<_> = self
            .spawned_kinds()
            .into_iter()
            .filter(|kind| self.latest.registry.find_kind(kind).is_none() && !self.latest.setup.retired.contains(kind))
            .collect();
        let discoveries = self.discoveries();
        // And in a replay, the edit may have been made after changes of the game's that are yet to come.
        let of_now = self.is_replay.then(|| self.latest.setup.with_the_games_part_of(&self.program.setup)).flatten();
        if !missing.is_empty() || !self.latest.allows_for(&discoveries) || of_now.is_some() {
            let mut setup = of_now.unwrap_or_else(|| self.latest.setup.clone());
            setup.discoveries.add(discoveries);
            setup.spawned.extend(missing);
            match self.latest.revised(setup) {
                Ok(latest) => self.latest = Rc::new(latest),
                Err(error) => return self.log.problem(error),
            }
        }
        self.adopt(self.latest.clone());
    }

    /// Changes what was edited, and leaves the rest running.
    pub fn adopt(&mut self, new: Rc<Program>) {
        let (old, faults) = (self.program.clone(), std::mem::take(&mut self.world.faults));
        let has_new_scripts = !Rc::ptr_eq(&old.library, &new.library);
        if has_new_scripts {
            let warnings = self.memory.carry_over(&old.library, &new.library, |pack| new.library.load_modules_of(pack));
            warnings.into_iter().for_each(|warning| self.log.problem(warning));
            self.world.pending.packs().for_each(|pack| new.library.load_modules_of(pack));
            self.retry_broken_director();
        }
        self.migrate(&SaveSchema::of(&old), new.clone());
        if !has_new_scripts && Rc::ptr_eq(&self.program, &new) {
            self.inherit_faults(&old, &faults);
        }
    }

    /// Brings a world that was laid out by a save schema into line with a program.
    pub fn migrate(&mut self, old: &SaveSchema, new: Rc<Program>) {
        let matches = match_groups(&old.groups, &new.scene.groups);
        let surplus = self.surplus(&old.groups, &new.scene.groups, &matches);
        let are_gone: Vec<bool> = old.kinds.iter().map(|kind| new.registry.find_kind(&kind.name).is_none()).collect();
        for me in 0..self.world.agents.len() {
            let kind = self.world.agents.kind[me] as usize;
            if are_gone[kind] {
                self.world.mark_for_removal(me, &old.kinds[kind].name);
            }
        }
        self.remove_marked(|kind| &old.kinds[kind].name);
        self.world.pending.growth.clear();
        self.program = new.clone();
        self.derive_terrain();
        let is_terrain_new = old.terrain != new.terrain.obstacles.digest();
        let before = self.regroup(&old.groups, &matches);
        let Aftermath { reentries, orphans, .. } = self.migrate_minds(old);
        self.restart_edited(&before, is_terrain_new);
        self.fit_world(is_terrain_new);
        match (&old.director, &new.registry.director) {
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
        self.close_orphans(&orphans);
        self.abandon_stranded_nodes();
        self.reenter_states(reentries);
        self.remove_agents(&surplus);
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

    /// The personality of each agent whose entry in the scene an edit has given other personalities.
    fn dealt_again(&self, old: &[Group], new: &[Group], matches: &[Option<u32>]) -> Vec<(usize, Option<Arc<str>>)> {
        let (world, mut edited) = (&self.world, BTreeMap::<u32, Vec<usize>>::new());
        for (me, group) in world.agents.group.iter().enumerate() {
            let Some((before, nth)) = group.and_then(|it| Some((&old[it as usize], matches[it as usize]?))) else {
                continue;
            };
            let Group { personality, shares, .. } = &new[nth as usize];
            let lacks_one = personality.is_some() && world.agents.personality[me].is_none();
            if lacks_one || (&before.personality, &before.shares) != (personality, shares) {
                edited.entry(nth).or_default().push(me);
            }
        }
        let deal = |(nth, members): (u32, Vec<usize>)| {
            let group = &new[nth as usize];
            let held: Vec<&str> = members.iter().map(|&me| world.personality(me).map_or("", |it| it)).collect();
            let dealt = Dealer::deal_again(&group.shares, &held).into_iter();
            members.into_iter().zip(dealt.map(|it| it.or(group.personality.as_ref()).cloned()))
        };
        edited.into_iter().flat_map(deal).collect()
    }

    /// Gives each agent its new entry of the scene, and the personality that an edit there has given. It returns the
    /// entry that each had.
    fn regroup<'a>(&mut self, old: &'a [Group], matches: &[Option<u32>]) -> Vec<Option<&'a Group>> {
        for (me, personality) in self.dealt_again(old, &self.program.scene.groups, matches) {
            self.world.agents.personality[me] = personality.and_then(|it| self.world.number_personality(&it));
        }
        let regroup = |group: &mut Option<u32>| {
            let before = group.take()? as usize;
            *group = matches[before];
            Some(&old[before])
        };
        self.world.agents.group.iter_mut().map(regroup).collect()
    }

    /// Gives agents the start and the name that an edit to their entry has given, and moves them out of new walls.
    fn restart_edited(&mut self, entries: &[Option<&Group>], is_terrain_new: bool) {
        let World { agents, named, pending, .. } = &mut self.world;
        for (me, before) in entries.iter().enumerate() {
            let (group, radius) =
                (agents.group[me].map(|nth| &self.program.scene.groups[nth as usize]), agents.body[me].radius);
            if let Some((before, group)) =
                before.zip(group).filter(|(before, group)| (&before.start, &before.name) != (&group.start, &group.name))
            {
                let [position, velocity, heading] =
                    starting_motion(&self.terrain, &group.start, agents.stream[me], radius);
                let (from, to) = (&before.start, &group.start);
                if (from.at, &from.area) != (to.at, &to.area) {
                    agents.position[me] = position;
                }
                if (from.velocity, from.speed, from.heading) != (to.velocity, to.speed, to.heading) {
                    (agents.velocity[me], agents.heading[me]) = (velocity, heading);
                    pending.launches.extend(agents.group[me].map(|nth| (agents.id[me], Launch::Scene(nth as usize))));
                }
                named.retain(|_, id| *id != agents.id[me]);
                named.extend(group.name.clone().map(|name| (name, agents.id[me])));
                agents.extras_mut(me).name.clone_from(&group.name);
            }
        }
        (0..entries.len()).filter(|_| is_terrain_new).for_each(|me| self.world.free(me, &self.terrain.obstacles));
    }

    /// Brings everything but the agents into line with the program.
    pub(super) fn fit_world(&mut self, is_terrain_new: bool) {
        let (world, program) = (&mut self.world, &*self.program);
        world.seed = program.seed();
        if world.clock.rate != program.scene.tick_rate {
            world.change_rate(program.scene.tick_rate, |kind| &program.registry.kinds[kind as usize].layout);
        }
        let scent = |rules: &ScentRules| match world.scents.iter().find(|scent| scent.rules.name == rules.name) {
            Some(before) if before.rules == *rules && before.is_ready() && !is_terrain_new => before.clone(),
            before => Scent::new(rules, &self.terrain.obstacles, before),
        };
        world.scents = program.registry.scents.iter().map(scent).collect();
        self.restart_profile();
        self.is_indexed = false;
    }
}
