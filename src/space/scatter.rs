//! Random points spread evenly over whatever obstacles leave of an area, however little that is.

use std::sync::{Arc, Mutex, PoisonError};

use glam::Vec2;

use super::maths::length;
use super::{Edges, Figure, Obstacles};

/// Tries in the whole area, which nearly always do, and then among the cells that may hold a free point.
const TRIES: [usize; 2] = [30, 2000];
const MOST_CELLS: usize = 1 << 14;
const REMEMBERED: usize = 64;

/// Equal boxes that cover every free point of an area, and little else.
struct Cover {
    /// A digest of the obstacles that it was made among.
    among: u64,
    area: Figure,
    radius: f32,
    size: Vec2,
    centres: Vec<Vec2>,
}

#[derive(Default)]
pub(super) struct Scatter(Mutex<Vec<Arc<Cover>>>);

impl Cover {
    /// Halves the boxes until enough of them have free centres, dropping those that can have no free point.
    fn new(area: &Figure, radius: f32, obstacles: &Obstacles) -> Self {
        let ((low, high), bounds) = (area.extent(), obstacles.bounds);
        let (mut size, mut centres) = (high - low, vec![area.centre()]);
        for _ in 0..48 {
            let free = centres.iter().filter(|&&at| area.contains(at) && obstacles.is_free(at, radius)).count();
            if centres.len() > MOST_CELLS || (centres.len() >= 64 && free * 4 >= centres.len()) {
                break;
            }
            let half = Vec2::AXES[usize::from(size.y > size.x)] * size * 0.5;
            size -= half;
            let reach = length(size) * 0.5;
            let may_be_free = |&at: &Vec2| {
                let (here, mut is_blocked) = (bounds.wrap(at), area.depth(at) < -reach);
                is_blocked |=
                    bounds.edges == Edges::Walls && (bounds.confine(at, radius) - at).abs().cmpgt(size * 0.5).any();
                obstacles.figures_near(here, radius, |it, shift| is_blocked |= it.depth(here - shift) + radius > reach);
                !is_blocked
            };
            centres = centres.iter().flat_map(|&at| [at - half * 0.5, at + half * 0.5]).filter(may_be_free).collect();
        }
        Self { among: obstacles.digest(), area: area.clone(), radius, size, centres }
    }
}

impl Scatter {
    fn cover(&self, area: &Figure, radius: f32, obstacles: &Obstacles) -> Arc<Cover> {
        // Rounded down, so that bodies of nearly one size share a cover.
        let radius = f32::from_bits(radius.to_bits() >> 17 << 17);
        let mut covers = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let among = obstacles.digest();
        let known = covers.iter().find(|it| (it.among, it.radius) == (among, radius) && it.area == *area).cloned();
        known.unwrap_or_else(|| {
            covers.truncate(REMEMBERED - 1);
            covers.insert(0, Arc::new(Cover::new(area, radius, obstacles)));
            covers[0].clone()
        })
    }

    /// From draws between 0 and 1. If the area has no clearance anywhere, it is a free point nearby.
    pub fn point(&self, area: &Figure, radius: f32, obstacles: &Obstacles, mut draw: impl FnMut() -> f32) -> Vec2 {
        let is_free = |point: &Vec2| obstacles.is_free(*point, radius);
        let is_line = matches!(area, Figure::Wall { .. });
        let mut found = (0..TRIES[usize::from(is_line)]).map_while(|_| area.sample(&mut draw)).find(is_free);
        if found.is_none() && !is_line {
            let cover = self.cover(area, radius, obstacles);
            let mut sample = || {
                let centre = cover.centres.get((draw() * cover.centres.len() as f32) as usize)?;
                Some(*centre + (Vec2::new(draw(), draw()) - 0.5) * cover.size)
            };
            found = (0..TRIES[1]).map_while(|_| sample()).find(|point| area.contains(*point) && is_free(point));
        }
        let anywhere = || {
            let (low, high) = area.extent();
            area.sample(&mut draw)
                .unwrap_or_else(|| area.nearest_on_outline(low + (high - low) * Vec2::new(draw(), draw())))
        };
        obstacles.eject(found.unwrap_or_else(anywhere), radius)
    }
}
