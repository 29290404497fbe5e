//! The caches of navmeshes, overlays and regions that all queries share.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::bake;
use super::filter::{Rules, Traveller};
use super::navmesh::Mesh;
use super::overlay::Chart;
use super::regions::Regions;
use crate::hash::{mix, mix_text};
use crate::space::Terrain;

/// How many of each are kept. A rewind may go back over an edit, and kinds differ in size and in what they avoid.
const MESHES: usize = 2;
const CHARTS: usize = 12;
const REGIONS: usize = 24;

/// The latest first.
struct Kept<K, T>(Mutex<Vec<(K, Arc<T>)>>);

impl<K, T> Default for Kept<K, T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K, T> Kept<K, T> {
    /// Other threads wait while one is made, since they are likely to want the same.
    fn get(&self, most: usize, serves: impl Fn(&K, &T) -> bool, make: impl FnOnce() -> (K, T)) -> Arc<T> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let at = kept.iter().position(|(key, it)| serves(key, it)).unwrap_or_else(|| {
            let (key, made) = make();
            kept.truncate(most - 1);
            kept.push((key, Arc::new(made)));
            kept.len() - 1
        });
        kept[..=at].rotate_right(1);
        kept[0].1.clone()
    }

    fn forget(&self, is_stale: impl Fn(&K) -> bool) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).retain(|(key, _)| !is_stale(key));
    }
}

/// Makes nothing until a way is asked for, and makes nothing again while the terrain has the same shapes.
#[derive(Default)]
pub(crate) struct Navigator {
    meshes: Kept<u64, Mesh>,
    /// By the terrain's shapes, and by the traveller's zones and size.
    charts: Kept<(u64, u64), Chart>,
    regions: Kept<(Weak<Chart>, u64), Regions>,
}

impl Navigator {
    pub(super) fn chart(&self, terrain: &Terrain, traveller: &Traveller) -> Arc<Chart> {
        let (obstacles, zones) = (&terrain.obstacles, traveller.zones(terrain));
        let has_pieces = !(zones.is_empty() && obstacles.fixed.doors.is_empty() && obstacles.named.solids.is_empty());
        // Bodies within a factor of four share a chart. Wider gaps than theirs would only slow its searches.
        let width = 2.5 * traveller.true_radius(terrain);
        let widest = if has_pieces { libm::exp2f((libm::log2f(width) / 2.0).ceil() * 2.0) } else { 0.0 };
        let own = zones.iter().fold(widest.to_bits().into(), |sum, name| mix(sum ^ mix_text(name)));
        let key = (mix(obstacles.shapes_digest()) ^ terrain.grounds_digest(), own);
        self.charts.forget(|known| known.0 != key.0);
        let make = || {
            let digest = obstacles.fixed.digest;
            let base = self.meshes.get(MESHES, |known, _| *known == digest, || (digest, bake::bake(obstacles)));
            (key, Chart::new(&base, terrain, &zones, widest))
        };
        self.charts.get(CHARTS, |known, _| *known == key, make)
    }

    pub(super) fn regions(&self, chart: &Arc<Chart>, rules: &Rules) -> Arc<Regions> {
        let key = (Arc::downgrade(chart), rules.digest());
        let serves = |known: &(Weak<Chart>, u64), regions: &Regions| {
            known.0.ptr_eq(&key.0) && known.1 == key.1 && regions.serve(rules.width)
        };
        self.regions.get(REGIONS, serves, || (key.clone(), Regions::new(chart, rules)))
    }

    /// Tells a mesh that was kept from one that was made again.
    #[cfg(test)]
    pub fn meshes(&self) -> Vec<Arc<dyn std::any::Any>> {
        self.meshes.0.lock().unwrap().iter().map(|(_, mesh)| mesh.clone() as _).collect()
    }
}
