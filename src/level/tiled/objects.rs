//! Object layers, and the templates of their objects.

use glam::{Affine2, Vec2};

use super::projection::Orientation;
use super::written::{Form, Written};
use super::{Layer, Map};
use crate::diagnostic::Result;
use crate::level::element::{self, Element};
use crate::level::grid::rect;
use crate::level::properties::Given;
use crate::level::{Meaning, Object, Outline};
use crate::shape::Stamp;
use crate::space::Figure;

impl Map<'_, '_> {
    fn template(&mut self, name: &str, object: Element) -> Result<Written> {
        if let Some(known) = self.templates.get(name) {
            return Ok(known.clone());
        }
        let file = self.draft.part("template", name, &object.place())?;
        let written = element::parse(&file, |template| {
            let object = template.child("object").ok_or_else(|| template.error("this template has no object"))?;
            let mut written = Written::default().under(object)?;
            // The map need not list the template's tileset.
            let tileset = template.child("tileset").filter(|_| written.gid.is_some());
            written.tileset = tileset.map(|set| self.tilesets.load(self.draft, self.classes, set)).transpose()?;
            Ok(written)
        })?;
        Ok(self.templates.entry(name.into()).or_insert(written).clone())
    }

    pub(super) fn read_objects(&mut self, group: Element, layer: &Layer) -> Result<()> {
        let mut stamps = Vec::new();
        for object in group.children("object", "objects") {
            let template = object.text("template").map(|name| self.template(name, object)).transpose()?;
            let written = template.unwrap_or_default().under(object)?.projected(self.projection.objects, layer.offset);
            let depth = written.at.y;
            stamps.extend(self.read_object(written, object, layer)?.map(|stamp| (depth, stamp)));
        }
        if group.text("draworder") != Some("index") {
            stamps.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        stamps.into_iter().try_for_each(|(_, stamp)| self.draft.stamp(stamp))
    }

    /// Returns its picture, if it has one to draw.
    fn read_object(&mut self, written: Written, object: Element, layer: &Layer) -> Result<Option<Stamp>> {
        let place = object.place();
        let tile = written
            .gid
            .map(|gid| self.tilesets.tile(gid, written.tileset).ok_or_else(|| object.error(gid.lacks_a_tileset())))
            .transpose()?;
        let class =
            tile.as_ref().filter(|_| written.class.is_empty()).map_or(written.class.clone(), |tile| tile.class());
        let uses: &[&str] = if written.class.is_empty() { &["object", "tile"] } else { &["object"] };
        let own = tile.iter().flat_map(|tile| tile.properties()).chain(&written.properties);
        let Given { values: properties, references, inherited } =
            self.classes.fill_in(self.draft, (&class, uses), own, &place)?;
        let mut meaning = self.draft.meaning(&class, &properties, layer.meaning.as_ref(), &place)?;
        let (mut outline, mut stamp) = (written.outline(), None);
        if let Some((tile, gid)) = tile.zip(written.gid) {
            let size = if written.size.min_element() > 0.0 { written.size } else { tile.size };
            let is_isometric = self.projection.orientation == Orientation::Isometric;
            let anchor = tile.anchor.unwrap_or(Vec2::new(if is_isometric { 0.5 } else { 0.0 }, 1.0));
            let corner = Affine2::from_translation(tile.offset * size / tile.size - anchor * size);
            let placing = written.placing() * corner * gid.flips(size) * tile.fitted(size);
            (outline, meaning) = (
                Outline::Area(rect(Vec2::ZERO, tile.size)).moved(placing),
                tile.or_solid(meaning, &properties, self.draft, &place)?,
            );
            let shapes = tile.shapes().iter().flat_map(|shape| shape.moved(placing).figures());
            if matches!(meaning, Some(Meaning::Obstacle(_))) && !tile.shapes().is_empty() {
                outline = Outline::Area(Figure::of(shapes.collect()));
            }
            let is_shown =
                layer.is_visible && !written.is_hidden && !self.draft.is_drawn_live(&class, meaning.as_ref());
            stamp = tile.stamp(placing, layer.tint.faded(written.opacity.unwrap_or(1.0))).filter(|_| is_shown);
        }
        if matches!(written.form, Form::Text) {
            if meaning != layer.meaning || self.draft.is_drawn_live(&class, None) {
                self.draft.warn(&place, "a text object is ignored", "use a point or a rectangle for this");
            }
            return Ok(None);
        }
        if let Some(lacking) = self.classes.lacking(&written.properties)
            && self.draft.is_an_agent(&class, meaning.as_ref())
        {
            let hint = "name the Tiled project that declares it, as in `project: \"game.tiled-project\"`";
            self.draft.warn(&place, format!("the defaults of the class \"{lacking}\" were not found"), hint);
        }
        let heading = Some(written.rotation).filter(|&degrees| degrees != 0.0);
        let id = object.whole("id").ok().flatten().map(|id| id.to_string());
        let object = Object { name: written.name, class, meaning, outline, heading, properties, inherited, place };
        self.draft.add_known(object, id, references)?;
        Ok(stamp)
    }
}
