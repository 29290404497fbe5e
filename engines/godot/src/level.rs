//! A level, made from Godot's own nodes.

use ethogram::{Level, Obstacle};
use godot::prelude::*;

use crate::variants::pair;

/// What a level's file would hold. Each shape is a polygon, or with two points a thin wall.
#[derive(GodotClass)]
#[class(no_init)]
pub struct EthogramLevel {
    pub level: Level,
}

fn pairs(points: &PackedVector2Array) -> Vec<[f32; 2]> {
    points.as_slice().iter().copied().map(pair).collect()
}

pub fn shape(points: &PackedVector2Array) -> Obstacle {
    match pairs(points)[..] {
        [from, to] => Obstacle::Wall(from, to),
        ref corners => Obstacle::Polygon(corners.into()),
    }
}

#[godot_api]
impl EthogramLevel {
    fn extend(&mut self, add: impl FnOnce(Level) -> Level) {
        self.level = add(std::mem::replace(&mut self.level, Level::new([0.0; 2])));
    }

    #[func]
    fn create(size: Vector2) -> Gd<Self> {
        Gd::from_object(Self { level: Level::new(pair(size)) })
    }

    /// Its top left may be anywhere.
    #[func]
    fn create_in(area: Rect2) -> Gd<Self> {
        Gd::from_object(Self { level: Level::new(pair(area.size)).origin(pair(area.position)) })
    }

    /// All the rest of the level stops movement, and sight too if `is_walled`. The floor is grown by `margin`.
    #[func]
    fn add_floor(&mut self, polygons: Array<PackedVector2Array>, margin: f32, is_walled: bool) {
        self.extend(|level| level.floor(polygons.iter_shared().map(|points| pairs(&points)), margin, is_walled))
    }

    #[func]
    fn add_link(&mut self, name: String, from: Vector2, to: Vector2, seconds: f32, is_one_way: bool) {
        self.extend(|level| level.link(&name, pair(from), pair(to), seconds, is_one_way))
    }

    #[func]
    fn add_tiles(&mut self, tile_size: Vector2, cells: Array<Vector2i>) {
        self.extend(|level| level.tiles(pair(tile_size), cells.iter_shared().map(|cell| [cell.x, cell.y])))
    }

    #[func]
    fn add_wall(&mut self, points: PackedVector2Array) {
        self.extend(|level| level.wall(shape(&points)))
    }

    #[func]
    fn add_screen(&mut self, points: PackedVector2Array) {
        self.extend(|level| level.screen(shape(&points)))
    }

    #[func]
    fn add_pit(&mut self, points: PackedVector2Array) {
        self.extend(|level| level.pit(shape(&points)))
    }

    #[func]
    fn add_door(&mut self, name: String, points: PackedVector2Array) {
        self.extend(|level| level.door(&name, shape(&points)))
    }

    #[func]
    fn add_zone(&mut self, name: String, points: PackedVector2Array) {
        self.extend(|level| level.zone(&name, shape(&points)))
    }

    #[func]
    fn add_marker(&mut self, name: String, at: Vector2) {
        self.extend(|level| level.marker(&name, pair(at)))
    }

    #[func]
    fn add_path(&mut self, name: String, points: PackedVector2Array, is_looped: bool) {
        self.extend(|level| level.path(&name, pairs(&points), is_looped))
    }
}
