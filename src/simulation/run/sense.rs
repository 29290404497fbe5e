//! The `sense` stage of a tick: the spatial index and perception.

use super::Run;
use super::crowd::is_player;
use super::profile::Lap;
use super::workers::batch_size;
use crate::mind::perception::Stimulus;
use crate::mind::{DecisionContext, SightingsBatch};
use crate::sense::{View, note_named_sightings};

/// What has been worked out from the index since it was last filled.
#[derive(Default)]
pub(super) struct SinceIndexing {
    has_noted_sightings: bool,
    is_ready_for_dry_runs: bool,
}

impl Run {
    pub fn view(&self) -> View<'_> {
        View { world: &self.world, terrain: &self.terrain, index: &self.index }
    }

    fn index_agents(&mut self) {
        if !std::mem::replace(&mut self.is_indexed, true) {
            let registry = &self.program.registry;
            self.index.fill(&self.world.agents, &registry.names, &registry.radii, &self.terrain.bounds);
            self.since_indexing = SinceIndexing::default();
        }
    }

    /// Indexes the agents and notes what they see, unless nothing has moved since.
    pub fn sense(&mut self) {
        self.index_agents();
        if std::mem::replace(&mut self.since_indexing.has_noted_sightings, true) {
            return;
        }
        let (view, registry) =
            (View { world: &self.world, terrain: &self.terrain, index: &self.index }, &self.program.registry);
        for ((kind, grid), number) in registry.kinds.iter().zip(&self.index.grids).zip(0..) {
            let Some(cells) = kind.recall else { continue };
            let lap = Lap::start(&self.profile);
            let batches = grid.agents().chunks(batch_size(grid.agents().len()));
            self.workers.share(batches, |batch| view.note_sightings(batch, cells));
            lap.end_sensing(number, &mut self.profile);
        }
        if !self.world.named.is_empty() {
            let watchers = registry.kinds.iter().zip(&self.index.members).filter(|(kind, _)| kind.recall.is_some());
            for &me in watchers.flat_map(|(_, members)| members) {
                note_named_sightings(
                    &mut self.world,
                    &self.terrain,
                    &self.index,
                    &registry.names.everyone,
                    me as usize,
                );
            }
        }
    }

    /// Brings up to date all that steering reads, for a dry run between ticks.
    pub fn refresh_senses(&mut self) {
        self.sense();
        self.since_indexing.is_ready_for_dry_runs = false;
        self.prepare_dry_runs();
    }

    /// The same for a game, which may yet move a body before the next tick. Nobody must remember where that body was.
    pub fn prepare_dry_runs(&mut self) {
        self.index_agents();
        if !std::mem::replace(&mut self.since_indexing.is_ready_for_dry_runs, true) {
            self.rank();
            self.find_players();
            self.raise_fences();
            self.index_the_crowd();
        }
    }

    pub(super) fn find_players(&mut self) {
        let (registry, world, agents) = (&self.program.registry, &self.world, &self.world.agents);
        if registry.kinds.iter().any(|kind| kind.skipped.is_some()) {
            self.index.find_players(agents, &self.terrain.bounds, |me| is_player(world, registry, me));
        }
    }

    /// Counts off the agents in each state, for formations, and allows for the bodies that they have now.
    pub(super) fn rank(&mut self) {
        self.index.forget_extremes();
        self.index.ranks.clear();
        let (registry, agents) = (&self.program.registry, &self.world.agents);
        let state = |me: usize| registry.kinds[agents.kind[me] as usize].state(agents.state[me]).in_family;
        for family in
            registry.families.iter().filter(|it| it.iter().any(|&kind| registry.kinds[kind as usize].uses_ranks))
        {
            self.index.rank(agents, family, state);
        }
    }
}

/// These let time pass for the senses, so each must run exactly once in a tick.
impl Run {
    /// Call it after `notice`, which says whom each agent is aware of.
    pub(super) fn gather_sightings(&mut self) {
        let (registry, view) =
            (&self.program.registry, View { world: &self.world, terrain: &self.terrain, index: &self.index });
        for (number, kind) in (0..).zip(&registry.kinds).filter(|(_, kind)| kind.handles_sightings()) {
            let (lap, watchers) = (Lap::start(&self.profile), self.index.grids[number as usize].agents());
            let batches = watchers.chunks(batch_size(watchers.len()));
            let found = self.scratch.mailbox.sightings.add_batches(batches.len());
            let gather =
                |(batch, found): (_, &mut SightingsBatch)| found.gather(view, kind, &registry.names.everyone, batch);
            self.workers.share(batches.zip(found), gather);
            lap.end_sensing(number, &mut self.profile);
        }
    }

    pub fn notice(&mut self) {
        let Self { world, terrain, index, log, program, scratch, workers, profile, .. } = self;
        let registry = &program.registry;
        for (number, kind) in (0..).zip(&registry.kinds).filter(|(_, kind)| !kind.watched.is_empty()) {
            let (lap, grid) = (Lap::start(profile), &index.grids[number as usize]);
            let view = View { world, terrain, index };
            let batches = grid.agents().chunks(batch_size(grid.agents().len()));
            scratch.stimuli.resize_with(scratch.stimuli.len().max(batches.len()), Vec::new);
            let gather = |(batch, stimuli): (&[u32], &mut Vec<Stimulus>)| {
                stimuli.clear();
                batch.iter().for_each(|&me| Stimulus::gather(view.eye(me as usize), &kind.watched, stimuli));
            };
            workers.share(batches.clone().zip(&mut scratch.stimuli), gather);
            for (batch, stimuli) in batches.zip(&scratch.stimuli) {
                let mut rest = &stimuli[..];
                for &me in batch {
                    let mine = rest.split_off(..rest.iter().take_while(|it| it.me == me).count()).unwrap_or_default();
                    let mut context = DecisionContext { world, registry, terrain, index, log };
                    let has_news = context.notice(me as usize, mine, &mut scratch.mailbox.suspicions);
                    // Its sightings were noted before it was aware.
                    if let Some(cells) = kind.recall.filter(|_| has_news) {
                        let eye = context.view().eye(me as usize);
                        kind.watched
                            .iter()
                            .filter(|_| eye.body.recall > 0.0)
                            .for_each(|&it| eye.note_sighting(it, cells));
                        note_named_sightings(world, terrain, index, &registry.names.everyone, me as usize);
                    }
                }
            }
            lap.end_sensing(number, profile);
        }
    }
}
