//! A saved agent: one that has been taken out of a scene, to be put in another.
//!
//! It is a stored format, under the same rules as a saved game's contents.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::container::AGENT;
use super::soundness::are_extras;
use crate::diagnostic::{Place, Result};
use crate::limits;
use crate::program::ParamSources;
use crate::script::Destination;
use crate::shape::Colour;
use crate::simulation::run::Run;
use crate::space::maths::{angle, is_usable};
use crate::value::{Pack, Value};
use crate::world::{Birth, Extras};

/// What errors call one.
const NAME: &str = "the saved agent";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::simulation) struct SavedAgent {
    /// In the scene that it left.
    id: u32,
    kind: Arc<str>,
    name: Option<Arc<str>>,
    personality: Option<Arc<str>>,
    /// Those that were given to it alone.
    params: Vec<(Arc<str>, Value)>,
    /// The states that it has entered, outermost first. The kind itself is the first, with no name.
    states: Vec<Arc<str>>,
    heading: Vec2,
    /// It has no root if the agent has never used its memory.
    memory: Pack,
    starting_memory: Pack,
    /// The names of the other agents that its memory refers to, by their ids.
    others: BTreeMap<u32, Arc<str>>,
    settings: Settings,
}

/// What scripts have set on the agent itself.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Settings {
    colour: Option<Colour>,
    size: Option<f32>,
    label: Option<Arc<str>>,
    bar: Option<f32>,
    visibility: Option<f32>,
    speed_scale: Option<f32>,
    tags: BTreeMap<Arc<str>, bool>,
}

impl Settings {
    fn of(extras: Extras) -> Self {
        let Extras { colour, size, label, bar, visibility, speed_scale, tags, .. } = extras;
        Self { colour, size, label, bar, visibility, speed_scale, tags }
    }

    /// All but the tags, which the program has to know of.
    fn over(&self, extras: Extras) -> Extras {
        let Self { colour, size, label, bar, visibility, speed_scale, .. } = self.clone();
        Extras { colour, size, label, bar, visibility, speed_scale, ..extras }
    }
}

impl SavedAgent {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let saved: Self = AGENT.read(NAME, bytes)?;
        let is_sound = is_usable(saved.heading)
            && are_extras(&saved.settings.over(Extras { params: saved.params.clone(), ..Extras::default() }))
            && saved.settings.tags.len() <= limits::CHANGING_TAGS;
        is_sound.then_some(saved).ok_or_else(|| AGENT.damaged(NAME, "its contents cannot be right"))
    }

    /// Without its params, some of which its kind may have lost.
    pub fn birth(&self) -> Birth {
        let (kind, name, personality) = (self.kind.clone(), self.name.clone(), self.personality.clone());
        Birth { kind, name, personality, heading: Some(angle(self.heading)), ..Birth::default() }
    }
}

impl Run {
    /// Removes an agent without running its `exit` functions, since it is still in its states. On an error it stays.
    pub fn take_agent(&mut self, id: u32) -> Result<Vec<u8>> {
        self.pack_memories(Destination::AnotherScene(id), "save")?;
        let me = self.world.agents.find(id).expect("the caller has checked");
        self.abandon_all(me);
        let bytes = self.saved_agent(me).and_then(|it| AGENT.write(&it).map_err(|why| Place::named(NAME).error(why)));
        if bytes.is_ok() {
            self.mark_for_quiet_removal(me);
        }
        self.settle();
        bytes
    }

    /// Its trees and routines will start again, so what they would undo at their end is undone now.
    fn abandon_all(&mut self, me: usize) {
        self.sense();
        self.with_scripts(|context, scripts| {
            context.release_removed(scripts, me);
            context.abandon(scripts, me, &|_, _, _, _| true);
        });
    }

    fn mark_for_quiet_removal(&mut self, me: usize) {
        self.world.agents.depth_entered[me] = 0;
        self.world.mark_for_removal(me, &self.program.registry.kinds[self.world.agents.kind[me] as usize].key);
    }

    /// A scene that has started again has its own copy of the agent that is coming back to it.
    pub fn remove_namesake(&mut self, birth: &Birth) {
        let namesake = birth.name.as_deref().and_then(|name| self.find(name)).filter(|it| *it.kind() == *birth.kind);
        if let Some(me) = namesake.map(|it| it.index).filter(|_| self.program.registry.accept(birth).is_ok()) {
            self.abandon_all(me);
            self.mark_for_quiet_removal(me);
            self.settle();
        }
    }

    fn saved_agent(&self, me: usize) -> Result<SavedAgent> {
        let (agents, sources) = (&self.world.agents, ParamSources::of(&self.world, me));
        let kind = &self.program.registry.kinds[agents.kind[me] as usize];
        let mut memory = self.pack_memories(Destination::AnotherScene(agents.id[me]), "save")?.pack;
        let mut others = BTreeMap::new();
        memory.visit_agents(|&mut id| {
            others.extend(agents.find(id).and_then(|other| agents.name(other)).map(|name| (id, name.into())))
        });
        let of_scene = sources.group.iter().flat_map(|&group| &self.program.scene.groups[group as usize].params);
        let own = Vec::from_iter(of_scene.chain(sources.own).chain(sources.of_game).map(|(name, _)| name));
        let params = kind.params.names.iter().cloned().zip(agents.params[me].iter().cloned());
        let entered = kind.state(agents.state[me]).chain.iter().take(agents.depth_entered[me].into());
        Ok(SavedAgent {
            id: agents.id[me],
            kind: kind.name.clone(),
            name: agents.name(me).map(Into::into),
            personality: sources.personality.cloned(),
            params: params.filter(|(name, _)| own.contains(&name)).collect(),
            states: entered.map(|&state| if state == 0 { "".into() } else { kind.state(state).name.clone() }).collect(),
            heading: agents.heading[me],
            memory,
            starting_memory: self.program.library.starting_memory(&kind.memories),
            others,
            settings: Settings::of(agents.extras(me).cloned().unwrap_or_default()),
        })
    }

    /// Gives the birth of a saved agent those of its params that its kind still has, and takes away a personality that
    /// it no longer has. Its kind is loaded.
    pub fn fit_birth(&mut self, saved: &SavedAgent, birth: &mut Birth) {
        let (program, log) = (&*self.program, &mut self.log);
        let mut warn =
            |what: String| log.problem(Place::named(NAME).warning(format!("its kind, {}, {what}", saved.kind)));
        let family = || program.registry.family(&birth.kind);
        let is_gone = |name: &mut Arc<str>| family().all(|kind| kind.params.personalities_in(name).is_err());
        if birth.personality == saved.personality
            && let Some(name) = birth.personality.take_if(is_gone)
        {
            warn(format!("no longer has the personality \"{name}\""));
        }
        let mut params = saved.params.clone();
        for (name, _) in
            params.extract_if(.., |(name, value)| family().all(|it| it.params.accept(name, value).is_err()))
        {
            warn(format!("no longer has a param `{name}` that can take its value"));
        }
        birth.params.splice(..0, params);
    }

    /// Gives an agent that has just been born all else that it had.
    pub fn restore_agent(&mut self, id: u32, saved: &SavedAgent) {
        let Some(me) = self.world.agents.find(id) else { return };
        let program = self.program.clone();
        let (kind, library) = (&program.registry.kinds[self.world.agents.kind[me] as usize], &program.library);
        let (mut memory, mut absent) = (saved.memory.clone(), BTreeMap::new());
        memory.visit_agents(|other| {
            // Ids this high are never given out, so each is an agent that has gone.
            let gone = i32::MAX as u32 - absent.len() as u32;
            let namesake = saved.others.get(other).and_then(|name| self.world.named.get(name)).copied();
            *other = (*other == saved.id)
                .then_some(id)
                .or(namesake)
                .unwrap_or_else(|| *absent.entry(*other).or_insert(gone));
        });
        library.load_modules_of(&memory);
        self.memory.install(library, id, &memory).into_iter().for_each(|warning| self.log.problem(warning));
        if !memory.roots.is_empty() {
            self.memory.migrate(library, [id].into_iter(), &saved.starting_memory, &kind.memories);
        }
        let extras = self.world.agents.extras_mut(me);
        *extras = saved.settings.over(std::mem::take(extras));

        let find = |name: &Arc<str>| if name.is_empty() { Some(0) } else { kind.find_state(name.as_bytes()) };
        if let Some(name) = saved.states.last().filter(|name| find(name).is_none()) {
            let warning = format!("its kind, {}, no longer has the state `{name}`", saved.kind);
            self.log.problem(Place::named(NAME).warning(warning));
        }
        self.sense();
        self.with_scripts(|context, scripts| {
            saved
                .states
                .iter()
                .rev()
                .find_map(find)
                .into_iter()
                .for_each(|state| context.continue_in(scripts, me, state));
            for (tag, &has_it) in &saved.settings.tags {
                if let Err((why, hint)) = context.set_tag(me, tag, has_it) {
                    context.log.problem(Place::named(NAME).warning(why).with_hint(hint));
                }
            }
        });
        self.is_indexed = false;
        self.settle();
    }
}
