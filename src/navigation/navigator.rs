//! The caches of navmeshes, overlays and regions that all queries share.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::bake;
use super::filter::{NavAgent, QueryFilter};
use super::navmesh::NavMesh;
use super::overlay::Overlay;
use super::regions::Regions;
use crate::hash::{mix, mix_text};
use crate::space::Terrain;

/// The capacity of each cache. A rewind may go back over an edit, and kinds differ in size and in what they avoid.
const MESHES: usize = 2;
const OVERLAYS: usize = 12;
const REGIONS: usize = 24;

/// A least-recently-used cache, with the most recent entry first.
struct Cache<K, T>(Mutex<Vec<(K, Arc<T>)>>);

impl<K, T> Default for Cache<K, T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K, T> Cache<K, T> {
    /// Other threads wait while an entry is built, since they are likely to need the same one.
    fn get(&self, capacity: usize, matches: impl Fn(&K, &T) -> bool, make: impl FnOnce() -> (K, T)) -> Arc<T> {
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let at = entries.iter().position(|(key, it)| matches(key, it)).unwrap_or_else(|| {
            let (key, made) = make();
            entries.truncate(capacity - 1);
            entries.push((key, Arc::new(made)));
            entries.len() - 1
        });
        entries[..=at].rotate_right(1);
        entries[0].1.clone()
    }

    fn evict(&self, is_stale: impl Fn(&K) -> bool) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).retain(|(key, _)| !is_stale(key));
    }
}

/// Builds nothing until a path is requested, and rebuilds nothing while the terrain has the same shapes.
#[derive(Default)]
pub(crate) struct Navigator {
    meshes: Cache<u64, NavMesh>,
    /// Keyed by the terrain's shapes, and by the agent's zones and size.
    overlays: Cache<(u64, u64), Overlay>,
    regions: Cache<(Weak<Overlay>, u64), Regions>,
}

impl Navigator {
    pub(super) fn overlay(&self, terrain: &Terrain, agent: &NavAgent) -> Arc<Overlay> {
        let (obstacles, zones) = (&terrain.obstacles, agent.zones(terrain));
        let has_modifiers =
            !(zones.is_empty() && obstacles.fixed.doors.is_empty() && obstacles.named.solids.is_empty());
        // Bodies within a factor of four in size share an overlay. Bottlenecks wider than they are would only slow its
        // searches.
        let width = 2.5 * agent.true_radius(terrain);
        let max_width = if has_modifiers { libm::exp2f((libm::log2f(width) / 2.0).ceil() * 2.0) } else { 0.0 };
        let own = zones.iter().fold(max_width.to_bits().into(), |sum, name| mix(sum ^ mix_text(name)));
        let key = (mix(obstacles.shapes_digest()) ^ terrain.grounds_digest(), own);
        self.overlays.evict(|known| known.0 != key.0);
        let make = || {
            let digest = obstacles.fixed.digest;
            let base = self.meshes.get(MESHES, |known, _| *known == digest, || (digest, bake::bake(obstacles)));
            (key, Overlay::new(&base, terrain, &zones, max_width))
        };
        self.overlays.get(OVERLAYS, |known, _| *known == key, make)
    }

    pub(super) fn regions(&self, overlay: &Arc<Overlay>, filter: &QueryFilter) -> Arc<Regions> {
        let key = (Arc::downgrade(overlay), filter.digest());
        let matches = |known: &(Weak<Overlay>, u64), regions: &Regions| {
            known.0.ptr_eq(&key.0) && known.1 == key.1 && regions.is_valid_for(filter.width)
        };
        self.regions.get(REGIONS, matches, || (key.clone(), Regions::new(overlay, filter)))
    }

    /// Lets a test tell a cached navmesh from a rebuilt one.
    #[cfg(test)]
    pub fn meshes(&self) -> Vec<Arc<dyn std::any::Any>> {
        self.meshes.0.lock().unwrap().iter().map(|(_, mesh)| mesh.clone() as _).collect()
    }
}
