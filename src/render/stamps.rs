//! Small bodies, drawn once for each direction and sub-pixel position and then copied. A crowd is too slow otherwise.

use std::collections::HashMap;

use glam::Vec2;
use tiny_skia::{FillRule, Mask, Transform};

use super::pixels::{Pixels, body_path};
use crate::shape::{Colour, Form};

const DIRECTIONS: usize = 128;
/// Positions within a pixel, along each axis.
const STEPS: usize = 4;
/// Sizes and forms kept, at up to 2 MiB each.
const SETS: usize = 48;

#[derive(Default)]
pub(super) struct Stamps {
    sets: Vec<Vec<Box<[u8]>>>,
    by_look: HashMap<(Form, u32), usize>,
    last: Option<((Form, u32), usize)>,
}

/// Goes round a diamond rather than a circle, which needs no trigonometry.
fn direction_index(heading: Vec2) -> usize {
    let across = heading.x / (heading.x.abs() + heading.y.abs());
    let quarters = if heading.y < 0.0 { 3.0 + across } else { 1.0 - across };
    (quarters * (DIRECTIONS / 4) as f32 + 0.5) as u32 as usize % DIRECTIONS
}

fn direction_of(index: usize) -> Vec2 {
    let quarters = index as f32 / (DIRECTIONS / 4) as f32;
    let across = if quarters > 2.0 { quarters - 3.0 } else { 1.0 - quarters };
    Vec2::new(across, (1.0 - across.abs()).copysign(2.0 - quarters)).normalize()
}

impl Stamps {
    fn set(&mut self, look: (Form, u32)) -> &mut [Box<[u8]>] {
        if self.last.is_none_or(|last| last.0 != look) {
            if self.sets.len() >= SETS && !self.by_look.contains_key(&look) {
                *self = Self::default();
            }
            let set = self.by_look.entry(look).or_insert_with(|| {
                self.sets.push(vec![Box::default(); DIRECTIONS * STEPS * STEPS]);
                self.sets.len() - 1
            });
            self.last = Some((look, *set));
        }
        &mut self.sets[self.last.map_or(0, |last| last.1)]
    }

    /// `at` and `radius` are in pixels, and the body is at least partly on the picture.
    pub fn draw(&mut self, pixels: &mut Pixels, at: Vec2, heading: Vec2, radius: f32, form: Form, colour: Colour) {
        let quarter_pixels = (radius * 4.0 + 0.5) as u32;
        let reach = (quarter_pixels * if form == Form::Arrow { 3 } else { 2 }).div_ceil(8) as i32;
        let side = 2 * reach as usize + 1;
        // The offset keeps these positive, so that truncating rounds down.
        let (x, y) = (((at.x + 64.0) * STEPS as f32) as u32 as usize, ((at.y + 64.0) * STEPS as f32) as u32 as usize);
        let direction = if form == (Form::Circle { mouth: 0 }) { 0 } else { direction_index(heading) };
        let stamp = &mut self.set((form, quarter_pixels))[(direction * STEPS + y % STEPS) * STEPS + x % STEPS];
        if stamp.is_empty()
            && let Some(mut mask) = Mask::new(side as u32, side as u32)
        {
            let centre = (Vec2::new((x % STEPS) as f32, (y % STEPS) as f32) + 0.5) / STEPS as f32 + reach as f32;
            if let Some(path) = body_path(centre, direction_of(direction), quarter_pixels as f32 / 4.0, form) {
                mask.fill_path(&path, FillRule::Winding, true, Transform::identity());
            }
            *stamp = mask.take().into();
        }
        pixels.blend_mask((x / STEPS) as i32 - 64 - reach, (y / STEPS) as i32 - 64 - reach, side, stamp, colour);
    }
}
