//! LDtk's entities, and their fields.

use std::sync::Arc;

use glam::{Affine2, Vec2};
use serde_json::Value as Json;

use super::art::{self, Bounds};
use super::layers::Layer;
use super::project::{Project, list, pair};
use crate::diagnostic::Result;
use crate::level::draft::Draft;
use crate::level::element::Element;
use crate::level::grid::rect;
use crate::level::properties::{Given, Item, text};
use crate::level::{Meaning, Object, Outline};
use crate::space::Path;
use crate::value::Value;

/// A field that is an array of points.
struct Points<'a> {
    field: &'a str,
    /// How the editor shows them.
    mode: &'a str,
    points: Vec<Vec2>,
}

impl Points<'_> {
    fn are_joined(&self) -> bool {
        !matches!(self.mode, "Points" | "PointStar")
    }

    /// The editor draws it from the entity.
    fn line(&self, start: Vec2) -> Outline {
        let points = [start].into_iter().chain(self.points.iter().copied()).collect();
        Outline::Line(Path { points, looped: self.mode == "PointPathLoop" })
    }
}

fn plain(json: &Json) -> Option<Value> {
    match json {
        Json::Bool(flag) => Some(Value::Flag(*flag)),
        Json::String(text) => Some(Value::Text(text.as_str().into())),
        Json::Number(number) => number.as_f64().map(Value::Number),
        _ => None,
    }
}

fn item(json: &Json) -> Option<Item> {
    json["entityIid"].as_str().map(|iid| Item::Object(iid.into())).or_else(|| Item::of(&plain(json)?))
}

fn fields<'a>(project: &Project<'a>, entity: Element<'a>, layer: &Layer) -> Result<(Given, Vec<Points<'a>>)> {
    let cell = |point: Element| point.pair("cx", "cy").map(|cell| layer.corner + (cell + 0.5) * layer.side);
    let (mut given, mut arrays) = (Given::default(), Vec::new());
    for field in list(entity, "fieldInstances") {
        let (name, Some(json)) = (field.text("__identifier").unwrap_or(""), field.json("__value")) else { continue };
        match (field.text("__type"), json) {
            (Some("Point"), _) => given.add(name, Value::Point(cell(field.with(json))?)),
            (Some("Array<Point>"), _) => {
                let points = list(field, "__value").filter(|it| it.has("cx")).map(cell).collect::<Result<Vec<_>>>()?;
                let mode = project.definition("fields", field, "defUid").and_then(|it| it.text("editorDisplayMode"));
                arrays.extend((!points.is_empty()).then_some(Points { field: name, mode: mode.unwrap_or(""), points }));
            }
            (_, Json::Array(items)) if items.is_empty() => {}
            (_, Json::Array(_) | Json::Object(_)) => {
                let items = json.as_array().map_or(std::slice::from_ref(json), |items| items);
                match items.iter().filter(|it| !it.is_null()).map(item).collect() {
                    Some(items) => given.add_list(name, items),
                    None => given.add(name, Value::Nil),
                }
            }
            _ => given.add(name, plain(json).unwrap_or_default()),
        }
    }
    Ok((given, arrays))
}

fn bounds(entity: Element, defined: Option<Element>, layer: &Layer) -> Result<Bounds> {
    let sized = if entity.has("width") { entity } else { defined.unwrap_or(entity) };
    let size = sized.pair("width", "height")?;
    let pivot = if entity.has("__pivot") { pair(entity, "__pivot")? } else { sized.pair("pivotX", "pivotY")? };
    Ok(Bounds { low: layer.corner + pair(entity, "px")? - pivot * size, size, pivot })
}

/// `fills` says that it must have an area.
fn shape(Bounds { low, size, .. }: Bounds, defined: Option<Element>, fills: bool, layer: &Layer) -> Outline {
    let is_resizable = defined
        .is_some_and(|it| ["resizableX", "resizableY"].iter().any(|key| it.json(key) == Some(&Json::Bool(true))));
    let is_round = defined.is_some_and(|it| it.text("renderMode") == Some("Ellipse")) && size.min_element() > 0.0;
    match fills || is_resizable || size.max_element() > 1.5 * layer.side {
        true if is_round => Outline::ellipse(size).moved(Affine2::from_translation(low)),
        true => Outline::Area(rect(low, low + size)),
        false => Outline::Point(low + size * 0.5),
    }
}

pub(super) fn read<'a>(draft: &mut Draft, project: &Project<'a>, entity: Element<'a>, layer: &Layer) -> Result<()> {
    let (class, place) = (entity.text("__identifier").unwrap_or(""), entity.place());
    let defined = project.definition("entities", entity, "defUid");
    let bounds = bounds(entity, defined, layer)?;
    let (Given { values: properties, references, .. }, arrays) = fields(project, entity, layer)?;
    let mut meaning = layer.meaning.clone();
    for tag in entity.json("__tags").and_then(Json::as_array).into_iter().flatten().filter_map(Json::as_str) {
        meaning = draft.meaning(tag, &Vec::new(), meaning.as_ref(), &place)?;
    }
    let meaning = draft.meaning(class, &properties, meaning.as_ref(), &place)?;
    if let Some(defined) = defined.filter(|_| layer.is_visible && entity.has("__tile"))
        && !draft.is_drawn_live(class, meaning.as_ref())
    {
        art::entity(draft, project, (entity, defined), bounds, layer.opacity)?;
    }
    let fills = matches!(meaning, Some(Meaning::Obstacle(_) | Meaning::Door(_) | Meaning::Zone(_)))
        || class.eq_ignore_ascii_case("door");
    let (name, centre) = (text(&properties, "name").unwrap_or_default(), bounds.low + bounds.size * 0.5);
    let bare = |name: Arc<str>, class: &str, outline| {
        let (class, properties, place) = (class.into(), Vec::new(), place.clone());
        Object { name, class, meaning: None, outline, heading: None, properties, inherited: Vec::new(), place }
    };
    // The first array is the entity's own line. Any other is named after its field.
    let mut others = Vec::new();
    for (nth, array) in arrays.iter().enumerate() {
        if !array.are_joined() {
            others.extend(array.points.iter().map(|&at| bare(array.field.into(), "", Outline::Point(at))));
        } else if nth > 0 || fills {
            others.push(bare(array.field.into(), "", array.line(centre)));
        }
    }
    let outline = match arrays.first().filter(|_| !fills) {
        // With no line drawn, the editor shows it as it shows any other entity.
        Some(array) if !array.are_joined() && meaning.is_none() && !draft.is_an_agent(class, None) => {
            others.push(Object { properties: properties.clone(), ..bare(name.clone(), class, array.line(centre)) });
            shape(bounds, defined, fills, layer)
        }
        Some(array) => array.line(centre),
        None => shape(bounds, defined, fills, layer),
    };
    let object = Object { properties, meaning, ..bare(name, class, outline) };
    draft.add_known(object, entity.text("iid").map(Into::into), references)?;
    others.into_iter().try_for_each(|other| draft.add(other))
}
