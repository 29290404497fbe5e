//! State hashes, to tell whether two runs are the same.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Run;
use crate::hash::{mix, mix_bytes, mix_text};
use crate::script::Destination;

fn digest_of(part: &impl Serialize) -> Option<u64> {
    rmp_serde::to_vec_named(part).ok().map(|bytes| mix_bytes(&bytes))
}

impl Run {
    /// The public hash. Stored replays hold it, so what goes into it never changes.
    pub fn hash(&self) -> u64 {
        let (agents, kinds) = (&self.world.agents, &self.program.registry.kinds);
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

    /// A digest of each part of all the state, by name. It is `None` for a part that cannot be copied, such as
    /// memories that hold a coroutine. Whatever is added to the `World` and saved is covered with no change here.
    pub fn state_digest(&self) -> BTreeMap<&'static str, Option<u64>> {
        let mut world = self.world.clone();
        // It follows from the agents, and older replays' digests do not have it.
        world.pending.departed.clear();
        let memories = self.memory.pack(&self.program.library, Destination::ThisMachine).ok();
        BTreeMap::from([
            ("memories", memories.map(|memories| memories.digest())),
            // A save leaves these two out of the world.
            ("params", digest_of(&world.agents.params)),
            ("stopped functions", digest_of(&self.error_streaks())),
            ("agents", digest_of(&std::mem::take(&mut world.agents))),
            ("messages", digest_of(&std::mem::take(&mut world.pending))),
            ("findings", digest_of(&std::mem::take(&mut world.findings))),
            ("controls", digest_of(&std::mem::take(&mut world.controls))),
            ("the rest of the world", digest_of(&world)),
        ])
    }
}
