//! The part of the `sense` stage that takes time, and so must run exactly once in each tick.

use super::Run;
use super::profile::Lap;
use super::workers::batch_size;
use crate::mind::noticing::Glimpse;
use crate::mind::{SightingsBatch, Stage};
use crate::sense::{View, note_named_sightings};

impl Run {
    /// Call it after `notice`, which says whom each is aware of.
    pub(super) fn gather_sightings(&mut self) {
        let (cast, view) =
            (&self.program.cast, View { world: &self.world, terrain: &self.terrain, index: &self.index });
        for (number, kind) in (0..).zip(&cast.kinds).filter(|(_, kind)| kind.minds_sightings()) {
            let (lap, watchers) = (Lap::start(&self.profile), self.index.grids[number as usize].agents());
            let batches = watchers.chunks(batch_size(watchers.len()));
            let found = self.scratch.mailbox.sightings.add_batches(batches.len());
            let gather =
                |(batch, found): (_, &mut SightingsBatch)| found.gather(view, kind, &cast.names.everyone, batch);
            self.workers.share(batches.zip(found), gather);
            lap.end_sensing(number, &mut self.profile);
        }
    }

    pub fn notice(&mut self) {
        let Self { world, terrain, index, log, program, scratch, workers, profile, .. } = self;
        let cast = &program.cast;
        for (number, kind) in (0..).zip(&cast.kinds).filter(|(_, kind)| !kind.watched.is_empty()) {
            let (lap, grid) = (Lap::start(profile), &index.grids[number as usize]);
            let view = View { world, terrain, index };
            let batches = grid.agents().chunks(batch_size(grid.agents().len()));
            scratch.glimpses.resize_with(scratch.glimpses.len().max(batches.len()), Vec::new);
            let gather = |(batch, glimpses): (&[u32], &mut Vec<Glimpse>)| {
                glimpses.clear();
                batch.iter().for_each(|&me| Glimpse::gather(view.eye(me as usize), &kind.watched, glimpses));
            };
            workers.share(batches.clone().zip(&mut scratch.glimpses), gather);
            for (batch, glimpses) in batches.zip(&scratch.glimpses) {
                let mut rest = &glimpses[..];
                for &me in batch {
                    let mine = rest.split_off(..rest.iter().take_while(|it| it.me == me).count()).unwrap_or_default();
                    let mut stage = Stage { world, cast, terrain, index, log };
                    let has_news = stage.notice(me as usize, mine, &mut scratch.mailbox.suspicions);
                    // Its sightings were noted before it was aware.
                    if let Some(cells) = kind.recall.filter(|_| has_news) {
                        let eye = stage.view().eye(me as usize);
                        kind.watched
                            .iter()
                            .filter(|_| eye.body.recall > 0.0)
                            .for_each(|&it| eye.note_sighting(it, cells));
                        note_named_sightings(world, terrain, index, &cast.names.everyone, me as usize);
                    }
                }
            }
            lap.end_sensing(number, profile);
        }
    }
}
