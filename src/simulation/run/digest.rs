//! Digests of a run, to tell whether two are the same.

use super::Run;
use crate::hash::{mix, mix_text};

impl Run {
    /// The public hash. Stored replays hold it, so what goes into it never changes.
    pub fn hash(&self) -> u64 {
        let (agents, kinds) = (&self.world.agents, &self.program.cast.kinds);
        let names: Vec<Vec<u64>> = kinds
            .iter()
            .map(|kind| kind.states.iter().map(|state| mix(mix_text(&kind.name)) ^ mix_text(&state.name)).collect())
            .collect();
        let bits = |vector: glam::Vec2| u64::from(vector.x.to_bits()) << 32 | u64::from(vector.y.to_bits());
        (0..agents.len()).fold(mix(self.tick()), |hash, me| {
            let name = names[agents.kind[me] as usize][agents.state[me] as usize];
            let parts = [
                agents.id[me].into(),
                name,
                bits(agents.position[me]),
                bits(agents.velocity[me]),
                bits(agents.heading[me]),
            ];
            parts.into_iter().fold(hash, |hash, part| mix(hash ^ part))
        })
    }
}
