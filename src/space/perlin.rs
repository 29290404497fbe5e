//! Perlin noise that is not zero at whole numbers and does not repeat.

use noise::Vector3;
use noise::core::perlin::perlin_3d;
use noise::permutationtable::NoiseHasher;

use crate::hash::mix;

struct Lattice(u64);

impl NoiseHasher for Lattice {
    fn hash(&self, corner: &[isize]) -> usize {
        (corner.iter().fold(self.0, |hash, &part| mix(hash ^ part as u64)) & 0xff) as usize
    }
}

/// Smooth noise between -1 and 1, with features about one unit apart.
pub(crate) fn perlin(seed: u64, [x, y, z]: [f64; 3]) -> f64 {
    // Shearing the input keeps whole numbers, such as agents' ids, off the lattice, where the noise is always 0.
    let sheared = [1.0373 * x + 0.311, 1.0191 * y + 0.2113 * x + 0.527, 0.9833 * z + 0.1319 * x + 0.1721 * y + 0.743];
    let [x, y, z] = sheared.map(|part| if part.abs() < 1e15 { part } else { 0.0 });
    perlin_3d(Vector3::new(x, y, z), &Lattice(mix(seed)))
}
