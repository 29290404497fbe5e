//! Which parts of a level's art must be put together again as its tiles change frame.

use std::collections::BTreeMap;

use glam::UVec2;

use crate::shape::Art;

/// The side of the squares that are redrawn as one, in pixels.
const SIDE: u32 = 64;

/// A square that an animated tile is in.
pub(super) struct Block {
    pub low: UVec2,
    pub high: UVec2,
    /// All that touch it, from the bottom up.
    pub stamps: Vec<u32>,
    /// Each animation among them, and the frame of it that is drawn.
    frames: BTreeMap<u32, usize>,
}

impl Block {
    /// Takes the frame that each animation is on, and says whether that changes the block.
    pub fn advance(&mut self, frames: &[usize]) -> bool {
        let mut is_changed = false;
        for (&animation, drawn) in &mut self.frames {
            is_changed |= std::mem::replace(drawn, frames[animation as usize]) != *drawn;
        }
        is_changed
    }
}

/// `covered` has the number of each stamp that is drawn, and the pixels that it covers in an image of this size.
pub(super) fn blocks(
    art: &Art,
    covered: impl Iterator<Item = (u32, UVec2, UVec2)> + Clone,
    size: UVec2,
    frames: &[usize],
) -> Vec<Block> {
    let squares = |low: UVec2, high: UVec2| {
        (low.y / SIDE..high.y.div_ceil(SIDE))
            .flat_map(move |y| (low.x / SIDE..high.x.div_ceil(SIDE)).map(move |x| [x, y]))
    };
    let (mut blocks, covered) = (BTreeMap::new(), covered.filter(|(_, low, high)| low.cmplt(*high).all()));
    for (nth, low, high) in covered.clone() {
        let Some(animation) = art.stamps[nth as usize].animation else { continue };
        for square in squares(low, high) {
            let low = UVec2::from(square) * SIDE;
            let empty = Block { low, high: (low + SIDE).min(size), stamps: Vec::new(), frames: BTreeMap::new() };
            blocks.entry(square).or_insert(empty).frames.insert(animation, frames[animation as usize]);
        }
    }
    let is_animated = !blocks.is_empty();
    for (nth, low, high) in covered.take_while(|_| is_animated) {
        for square in squares(low, high) {
            blocks.get_mut(&square).into_iter().for_each(|block| block.stamps.push(nth));
        }
    }
    blocks.into_values().collect()
}
