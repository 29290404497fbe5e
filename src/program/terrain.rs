//! The terrain that a program starts with.

use std::sync::{Arc, PoisonError};

use super::Setup;
use crate::scene::Scene;
use crate::space::{Fixed, Obstacles, Solid, Terrain};

pub(super) fn build(scene: &Scene, setup: &Setup) -> Terrain {
    let listed = || scene.all_obstacles().filter(|_| setup.obstacles.is_none());
    let of_game = setup.obstacles.iter().flatten().cloned().map(Solid::from);
    let solids: Vec<Solid> =
        listed().filter(|it| it.name.is_none()).map(|it| it.solid.clone()).chain(of_game).collect();
    let mut known = setup.cache.fixed.lock().unwrap_or_else(PoisonError::into_inner);
    known.take_if(|it| (it.bounds, &it.solids, &it.doors) != (scene.bounds, &solids, &scene.doors));
    let fixed = known.get_or_insert_with(|| Arc::new(Fixed::new(scene.bounds, solids, scene.doors.clone())));
    let mut terrain = Terrain::new(Obstacles::new(fixed.clone()), scene.landmarks.clone(), scene.links.clone());
    for (name, solid) in listed().filter_map(|it| Some((it.name.as_ref()?, &it.solid))) {
        terrain.set_obstacle(name, Some(solid.clone()));
    }
    terrain
}
