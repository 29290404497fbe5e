//! Properties as Tiled saves them, before their classes' defaults are filled in.

use std::collections::HashMap;
use std::sync::Arc;

use serde_json::Value as Json;

use crate::level::element::Element;
use crate::shape::Colour;
use crate::value::Value;

#[derive(Clone)]
pub(super) struct Property {
    pub name: Arc<str>,
    /// In JSON a class's members have no types, and take those that the class declares.
    pub sort: Option<Sort>,
    /// The name of its class or enum.
    pub custom: Option<Arc<str>>,
    pub content: Content,
}

/// The types that need more than their value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Colour,
    Object,
    Other,
}

#[derive(Clone)]
pub(super) enum Content {
    Plain(Value),
    Members(Arc<[Property]>),
    List(Arc<[Property]>),
}

/// Tiled puts the opacity first.
pub(super) fn colour(text: &str) -> Option<Colour> {
    let digits = text.trim_start_matches('#');
    let [opacity, r, g, b] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some(Colour([r, g, b, if digits.len() > 6 { opacity } else { 255 }]))
}

impl Sort {
    fn named(name: Option<&str>) -> Self {
        match name {
            Some("color") => Self::Colour,
            Some("object") => Self::Object,
            _ => Self::Other,
        }
    }
}

fn json_content(within: Element, json: &Json) -> Option<Content> {
    Some(match json {
        Json::Null => return None,
        Json::Bool(flag) => Content::Plain(Value::Flag(*flag)),
        Json::Number(number) => Content::Plain(Value::Number(number.as_f64()?)),
        Json::String(text) => Content::Plain(Value::Text(text.as_str().into())),
        Json::Array(items) => Content::List(items.iter().filter_map(|item| property(within.with(item))).collect()),
        Json::Object(_) => Content::Members(mapped(within, json, None).into()),
    })
}

/// A map from names to values: a class's members, or any properties before Tiled 1.2, when `types` was another map.
pub(super) fn mapped(within: Element, map: &Json, types: Option<&Json>) -> Vec<Property> {
    let read = |(name, value): (&String, &Json)| {
        let sort = types.map(|types| Sort::named(types[name].as_str()));
        Some(Property { name: name.as_str().into(), sort, custom: None, content: json_content(within, value)? })
    };
    map.as_object().into_iter().flatten().filter_map(read).collect()
}

/// One property, one item of a list, or one member of a class's declaration.
pub(super) fn property(element: Element) -> Option<Property> {
    let text = element.text("value").or(element.text("default")).unwrap_or(element.content());
    let content = match element.text("type") {
        _ if !element.is_xml() => json_content(element, element.json("value")?)?,
        Some("class") => Content::Members(properties(element).into()),
        Some("list") => Content::List(element.children("item", "").filter_map(property).collect()),
        Some("bool") => Content::Plain(Value::Flag(text == "true")),
        Some("int" | "float") if text.parse::<f64>().is_ok() => Content::Plain(Value::Number(text.parse().ok()?)),
        _ => Content::Plain(Value::Text(text.into())),
    };
    Some(Property {
        name: element.text("name").unwrap_or("").into(),
        sort: Some(Sort::named(element.text("type"))),
        custom: element.text("propertytype").or(element.text("propertyType")).map(Arc::from),
        content,
    })
}

pub(super) fn properties(owner: Element) -> Vec<Property> {
    if let Some(map @ Json::Object(_)) = owner.json("properties") {
        return mapped(owner, map, owner.json("propertytypes"));
    }
    let holder = if owner.is_xml() { owner.child("properties") } else { Some(owner) };
    holder.into_iter().flat_map(|holder| holder.children("property", "properties")).filter_map(property).collect()
}

/// Each property takes the place of any earlier one with its name. A class's members are overridden one by one.
pub(super) fn overridden<'a>(all: impl Iterator<Item = &'a Property>) -> Vec<Property> {
    let (mut kept, mut places) = (Vec::<Property>::new(), HashMap::new());
    for property in all {
        let at = *places.entry(&property.name).or_insert(kept.len());
        let Some(under) = kept.get_mut(at) else {
            kept.push(property.clone());
            continue;
        };
        under.content = match (&under.content, &property.content) {
            (Content::Members(old), Content::Members(new))
                if property.custom.is_none() || property.custom == under.custom =>
            {
                Content::Members(overridden(old.iter().chain(new.iter())).into())
            }
            (_, content) => content.clone(),
        };
        if property.sort.is_some() {
            (under.sort, under.custom) = (property.sort, property.custom.clone());
        }
    }
    kept
}
