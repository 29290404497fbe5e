//! The settings of the world as a whole, as fields to fill in.

use glam::Vec2;

use super::fields::{Field, Sort, spelt};
use crate::scene::Step;
use crate::scene::edit::point;
use crate::studio::Session;

fn path(key: &str) -> Vec<Step> {
    vec!["world".into(), key.into()]
}

impl Session {
    /// The edges are those in force, which may be the level's.
    pub fn world_fields(&self) -> Vec<Field> {
        let scene = &self.simulation.inspect().latest().scene;
        let text = scene.text();
        vec![
            Field {
                label: "edges",
                sort: Sort::Edges,
                value: format!("{:?}", scene.bounds.edges),
                path: path("edges"),
            },
            Field::read(&text, "colour", Sort::Colour, spelt(scene, path("color"), path("colour"), 2)),
            Field::read(&text, "texture", Sort::Texture, path("texture")),
        ]
    }

    /// An empty value takes the field out.
    pub fn fill_in_the_world(&mut self, field: &Field, value: &str) {
        self.write_field(field, value.trim());
    }

    /// A tile map that is in the scene grows with it.
    pub fn resize_the_world(&mut self, size: Vec2) {
        let text = self.simulation.inspect().latest().scene.text().with(&path("size"), &point(size));
        let text = text.and_then(|text| self.with_rows_to_cover(text, size));
        self.edit_field(&path("size"), |_| text);
    }
}
