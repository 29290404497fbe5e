//! One of Tiled's objects as a map, a template or a tileset has it.

use std::sync::Arc;

use glam::{Affine2, Mat2, Vec2};

use super::gid::Gid;
use super::properties::{Property, properties};
use crate::diagnostic::Result;
use crate::level::Outline;
use crate::level::element::Element;
use crate::level::grid::rect;
use crate::space::maths::direction;
use crate::space::{Figure, Path};

#[derive(Clone, Default)]
pub(super) enum Form {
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
    pub name: Arc<str>,
    pub class: Arc<str>,
    pub at: Vec2,
    pub size: Vec2,
    pub rotation: f32,
    slant: Mat2,
    pub gid: Option<Gid>,
    /// If its tile is a template's: the first number there, and which tileset that is.
    pub tileset: Option<(u32, usize)>,
    pub is_hidden: bool,
    pub opacity: Option<f32>,
    pub form: Form,
    pub properties: Vec<Property>,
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
        self.tileset = self.tileset.filter(|_| !object.has("gid"));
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
    pub fn placing(&self) -> Affine2 {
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
