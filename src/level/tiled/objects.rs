//! Tiled's objects, their templates, and properties.

use std::sync::Arc;

use glam::{Affine2, Mat2, Vec2};
use serde_json::Value as Json;

use super::gid::Gid;
use super::projection::Orientation;
use super::{Layer, Map};
use crate::diagnostic::Result;
use crate::level::draft::{Properties, rect};
use crate::level::element::{self, Element};
use crate::level::{Meaning, Object, Outline};
use crate::shape::Stamp;
use crate::space::maths::direction;
use crate::space::{Figure, Path};
use crate::value::Value;

fn plain(json: &Json) -> Option<Value> {
    match json {
        Json::Bool(flag) => Some(Value::Flag(*flag)),
        Json::Number(number) => number.as_f64().map(Value::Number),
        Json::String(text) => Some(Value::Text(text.as_str().into())),
        _ => None,
    }
}

/// As JSON had them before Tiled 1.2.
pub(super) fn mapped_properties(map: &Json) -> Properties {
    map.as_object()
        .into_iter()
        .flatten()
        .filter_map(|(name, value)| Some((name.as_str().into(), plain(value)?)))
        .collect()
}

pub(super) fn properties(owner: Element) -> Properties {
    if let Some(map @ Json::Object(_)) = owner.json("properties") {
        return mapped_properties(map);
    }
    let holder = if owner.is_xml() { owner.child("properties") } else { Some(owner) };
    let value = |property: Element| {
        let text = property.text("value").unwrap_or(property.content());
        match property.text("type") {
            _ if !property.is_xml() => plain(property.json("value")?),
            Some("bool") => Some(Value::Flag(text == "true")),
            Some("int" | "float") if text.parse::<f64>().is_ok() => text.parse().ok().map(Value::Number),
            _ => Some(Value::Text(text.into())),
        }
    };
    let all = holder.into_iter().flat_map(|holder| holder.children("property", "properties"));
    all.filter_map(|property| Some((property.text("name")?.into(), value(property)?))).collect()
}

#[derive(Clone, Default)]
enum Form {
    #[default]
    Rect,
    Point,
    Ellipse,
    Capsule,
    Text,
    Polygon(Vec<Vec2>),
    Polyline(Vec<Vec2>),
}

/// An object as a file has it.
#[derive(Clone, Default)]
pub(super) struct Written {
    name: Arc<str>,
    class: Arc<str>,
    at: Vec2,
    size: Vec2,
    rotation: f32,
    slant: Mat2,
    gid: Option<Gid>,
    is_hidden: bool,
    opacity: Option<f32>,
    form: Form,
    properties: Properties,
}

fn points(object: Element, key: &'static str) -> Result<Vec<Vec2>> {
    let Some(text) = object.child(key).and_then(|it| it.text("points")) else {
        return object.children("", key).map(|point| point.pair("x", "y")).collect();
    };
    let point = |pair: &str| {
        let (x, y) = pair.split_once(',')?;
        Some(Vec2::new(x.parse().ok()?, y.parse().ok()?)).filter(|at| at.is_finite())
    };
    text.split_whitespace()
        .map(|pair| point(pair).ok_or_else(|| object.error(format!("\"{pair}\" is not a point"))))
        .collect()
}

impl Written {
    /// With whatever an object says laid over it.
    pub fn under(mut self, object: Element) -> Result<Self> {
        let text =
            |keys: &[&str]| keys.iter().find_map(|key| object.text(key).filter(|it| !it.is_empty())).map(Arc::from);
        self.name = text(&["name"]).unwrap_or(self.name);
        // It was `class` in Tiled 1.9 only.
        self.class = text(&["class", "type"]).unwrap_or(self.class);
        self.at = object.pair("x", "y")?;
        self.size =
            Vec2::new(object.number("width")?.unwrap_or(self.size.x), object.number("height")?.unwrap_or(self.size.y));
        self.rotation = object.number("rotation")?.unwrap_or(self.rotation);
        self.gid = object.whole("gid")?.map(Gid).or(self.gid).filter(|gid| gid.id() != 0);
        self.is_hidden = !object.flag("visible", !self.is_hidden)?;
        self.opacity = object.number("opacity")?.or(self.opacity);
        self.properties.extend(properties(object));
        self.form = match ["point", "ellipse", "capsule", "text", "polygon", "polyline"]
            .into_iter()
            .find(|key| object.child(key).is_some())
        {
            Some("point") => Form::Point,
            Some("ellipse") => Form::Ellipse,
            Some("capsule") => Form::Capsule,
            Some("text") => Form::Text,
            Some("polygon") => Form::Polygon(points(object, "polygon")?),
            Some(_) => Form::Polyline(points(object, "polyline")?),
            None => self.form,
        };
        Ok(self)
    }

    /// It turns about its position.
    fn placing(&self) -> Affine2 {
        let along = direction(self.rotation);
        Affine2::from_mat2_translation(Mat2::from_cols(along, along.perp()), self.at)
    }

    /// `projection` takes the coordinates that it is saved in to those of the picture.
    pub fn projected(mut self, projection: Affine2, offset: Vec2) -> Self {
        (self.at, self.slant) = (projection.transform_point2(self.at) + offset, projection.matrix2);
        self
    }

    pub fn outline(&self) -> Outline {
        // It is slanted with the map, and then turned in the picture.
        let (half, placing) = (self.size * 0.5, self.placing() * Affine2::from_mat2(self.slant));
        let own = match &self.form {
            Form::Polygon(points) if points.len() > 2 => Outline::Area(Figure::Polygon { points: points.clone() }),
            Form::Polygon(points) | Form::Polyline(points) if points.len() > 1 => {
                let looped = points.len() > 3 && points.first() == points.last();
                Outline::Line(Path { points: points[..points.len() - usize::from(looped)].into(), looped })
            }
            Form::Ellipse if half.min_element() > 0.0 => Outline::ellipse(self.size),
            Form::Capsule if half.min_element() > 0.0 => Outline::capsule(self.size),
            Form::Rect | Form::Text if half != Vec2::ZERO => Outline::Area(rect(Vec2::ZERO, self.size)),
            _ => Outline::Point(Vec2::ZERO),
        };
        own.moved(placing)
    }
}

impl Map<'_, '_> {
    fn template(&mut self, name: &str, object: Element) -> Result<Written> {
        if let Some(known) = self.templates.get(name) {
            return Ok(known.clone());
        }
        let file = self.draft.part("template", name, &object.place())?;
        let written = element::parse(&file, |template| {
            let object = template.child("object").ok_or_else(|| template.error("this template has no object"))?;
            let mut written = Written::default().under(object)?;
            // Its tile is counted from a first number of its own.
            if let Some((gid, set)) = written.gid.zip(template.child("tileset")) {
                let file = self.draft.part("tileset", set.text("source").unwrap_or(""), &set.place())?;
                let id = gid.id().saturating_sub(set.whole("firstgid")?.unwrap_or(1));
                let renumbered = |first: u32| Gid((gid.0 - gid.id()) | Gid(first.wrapping_add(id)).id());
                written.gid = self.tilesets.first_in(&file.name).map(renumbered);
            }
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
            .map(|gid| self.tilesets.tile(gid).ok_or_else(|| object.error(gid.lacks_a_tileset())))
            .transpose()?;
        let class =
            tile.as_ref().filter(|_| written.class.is_empty()).map_or(written.class.clone(), |tile| tile.class());
        let properties: Properties =
            tile.iter().flat_map(|tile| tile.properties()).chain(written.properties.clone()).collect();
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
                tile.or_solid(meaning, self.draft, &place)?,
            );
            let shapes = tile.shapes().iter().flat_map(|shape| shape.moved(placing).figures());
            if matches!(meaning, Some(Meaning::Obstacle(_))) && !tile.shapes().is_empty() {
                outline = Outline::Area(Figure::of(shapes.collect()));
            }
            let is_shown =
                layer.is_visible && !written.is_hidden && !self.draft.is_drawn_live(&class, meaning.as_ref());
            stamp = tile.stamp(placing, layer.tint.faded(written.opacity.unwrap_or(1.0))).filter(|_| is_shown);
        }
        if !matches!(written.form, Form::Text) {
            let heading = Some(written.rotation).filter(|&degrees| degrees != 0.0);
            self.draft.add(Object { name: written.name, class, meaning, outline, heading, properties, place })?;
        }
        Ok(stamp)
    }
}
