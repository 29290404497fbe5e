//! What a new kind or a new scene starts as.

use glam::Vec2;

use crate::scene::edit::point;

pub(super) struct Starter {
    pub title: &'static str,
    /// What a kind is called unless the designer types a name.
    pub name: &'static str,
    pub summary: &'static str,
    pub text: &'static str,
}

pub(super) static STARTERS: [Starter; 5] = [
    Starter {
        title: "Guard",
        name: "guard",
        summary: "Patrols a path that you draw, and chases the player on sight.",
        text: include_str!("starters/guard.lua"),
    },
    Starter {
        title: "Grazer",
        name: "grazer",
        summary: "Grazes in a zone that you draw, and bolts from strangers.",
        text: include_str!("starters/grazer.lua"),
    },
    Starter {
        title: "Follower",
        name: "follower",
        summary: "Keeps close to the player, or to a kind that you choose.",
        text: include_str!("starters/follower.lua"),
    },
    Starter {
        title: "Player",
        name: "player",
        summary: "Moves with WASD, the arrow keys or a gamepad.",
        text: include_str!("starters/player.lua"),
    },
    Starter {
        title: "Blank",
        name: "creature",
        summary: "Wanders and rests. The least to build on.",
        text: include_str!("starters/blank.lua"),
    },
];

/// The size of a new scene's world, unless the designer chooses another.
pub(super) const WORLD_SIZE: Vec2 = Vec2::new(960.0, 640.0);

/// A walled field with nothing in it.
pub(super) fn empty_scene(size: Vec2) -> String {
    let world = format!(r##"(size: {}, edges: Walls, color: "#2c5236", texture: "sprites/meadow.svg")"##, point(size));
    format!("Scene(\n    world: {world},\n    agents: [],\n)\n")
}
