//! Fences: the zones that a body may not enter, as obstacles for that body alone.

use std::sync::Arc;

use glam::Vec2;

use super::{Obstacles, Terrain};

/// The sets of zones that are kept.
const KEPT: usize = 16;

/// Each agent's fence for this tick. It is empty unless some zone is barred.
#[derive(Default)]
pub(crate) struct Fences {
    of_agents: Vec<Option<Arc<Obstacles>>>,
    built: Vec<(Vec<Arc<str>>, Arc<Obstacles>)>,
    digest: u64,
}

impl Fences {
    pub fn clear(&mut self) {
        self.of_agents.clear();
    }

    /// A body whose centre is inside a barred zone has no fence, so that it can leave.
    pub fn set(&mut self, agent: usize, at: Vec2, zones: Vec<Arc<str>>, terrain: &Terrain) {
        let digest = terrain.grounds_digest() ^ terrain.obstacles.fixed.digest;
        if std::mem::replace(&mut self.digest, digest) != digest || self.built.len() > KEPT {
            self.built.clear();
        }
        let nth = self.built.iter().position(|known| known.0 == zones).unwrap_or_else(|| {
            let figures = zones.iter().filter_map(|zone| terrain.ground(zone)).cloned().collect();
            self.built.push((zones, Arc::new(Obstacles::plain(terrain.bounds, figures))));
            self.built.len() - 1
        });
        let fence = &self.built[nth].1;
        if fence.is_free(at, 0.0) {
            self.of_agents.resize(self.of_agents.len().max(agent + 1), None);
            self.of_agents[agent] = Some(fence.clone());
        }
    }

    #[inline]
    pub fn of(&self, agent: usize) -> Option<&Obstacles> {
        self.of_agents.get(agent)?.as_deref()
    }

    pub fn is_empty(&self) -> bool {
        self.of_agents.is_empty()
    }
}

impl Obstacles {
    /// Where a step ends for a body that has a fence as well as these obstacles.
    pub fn slide_fenced(&self, fence: &Obstacles, from: Vec2, step: Vec2, radius: f32) -> Vec2 {
        let step = self.bounds.offset(from, fence.slide(from, step, Vec2::ZERO, radius).position);
        let slide = self.slide(from, step, Vec2::ZERO, radius);
        // An obstacle may have turned it into the fence.
        let is_clear = || fence.is_clear(from, self.bounds.offset(from, slide.position), radius * 0.99);
        if !slide.touched || is_clear() { slide.position } else { from }
    }
}
