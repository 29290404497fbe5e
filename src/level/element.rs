//! XML and JSON alike, since Tiled says the same things in both.

use std::sync::Arc;

use glam::Vec2;
use serde_json::Value as Json;

use crate::diagnostic::{Diagnostic, Place, Result, Source};
use crate::limits;

#[derive(Clone, Copy)]
pub(super) enum Node<'a> {
    Xml(roxmltree::Node<'a, 'a>),
    Json(&'a Json),
}

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    pub source: &'a Arc<Source>,
    pub node: Node<'a>,
}

const BROKEN: &str = "open it in its editor and save it again";

/// The XML parser calls itself for each level.
fn is_nested_too_deeply(text: &str) -> bool {
    let mut depths = text.as_bytes().windows(2).scan(0_usize, |depth, pair| {
        *depth = match pair {
            b"</" | b"/>" => depth.saturating_sub(1),
            [b'<', next] if !b"?!".contains(next) => *depth + 1,
            _ => *depth,
        };
        Some(*depth)
    });
    depths.any(|depth| depth > limits::NESTING)
}

pub(super) fn parse<T>(source: &Arc<Source>, read: impl FnOnce(Element) -> Result<T>) -> Result<T> {
    let broken = |line: usize, why: String| {
        let line = line.clamp(1, source.text.lines().count().max(1)) as u32;
        Place::new(source, line).error(format!("this file is broken: {why}")).with_hint(BROKEN)
    };
    match source.text.trim_start().chars().next() {
        None => Err(Place::new(source, 0).error("this file is empty").with_hint(BROKEN)),
        Some('<') if is_nested_too_deeply(&source.text) => {
            Err(broken(1, format!("it is nested more than {} deep", limits::NESTING)))
        }
        Some('<') => {
            let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
            let (text, skipped) = (source.text.trim_start(), source.text.len() - source.text.trim_start().len());
            let document = roxmltree::Document::parse_with_options(text, options).map_err(|error| {
                let is_cut =
                    matches!(error, roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream);
                let line = error.pos().row as usize + source.text[..skipped].matches('\n').count();
                if is_cut { broken(usize::MAX, "it ends too soon".into()) } else { broken(line, error.to_string()) }
            })?;
            read(Element { source, node: Node::Xml(document.root_element()) })
        }
        _ => {
            let json: Json =
                serde_json::from_str(&source.text).map_err(|error| broken(error.line(), error.to_string()))?;
            read(Element { source, node: Node::Json(&json) })
        }
    }
}

impl<'a> Element<'a> {
    pub fn is_xml(self) -> bool {
        matches!(self.node, Node::Xml(_))
    }

    /// Its tag in XML, and its `type` in JSON.
    pub fn sort(self) -> &'a str {
        match self.node {
            Node::Xml(node) => node.tag_name().name(),
            Node::Json(_) => self.text("type").unwrap_or(""),
        }
    }

    pub fn json(self, name: &str) -> Option<&'a Json> {
        if let Node::Json(json) = self.node { json.get(name).filter(|value| !value.is_null()) } else { None }
    }

    pub fn with(self, json: &'a Json) -> Self {
        Self { node: Node::Json(json), ..self }
    }

    /// JSON keeps no places, so one is found by what the element is called.
    pub fn place(self) -> Place {
        match self.node {
            Node::Xml(node) => {
                let skipped = self.source.text.len() - node.document().input_text().len();
                let start = node.range().start + skipped;
                Place::span(self.source, start..start + 1 + self.sort().len())
            }
            Node::Json(_) => {
                let called =
                    ["iid", "name", "identifier"].iter().find_map(|key| self.text(key).filter(|it| !it.is_empty()));
                called.map_or(Place::new(self.source, 1), |word| Place::new(self.source, 1).word(word))
            }
        }
    }

    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        self.place().error(message).with_hint(BROKEN)
    }

    /// At the first place after it where a word is.
    pub fn error_at(self, word: &str, message: impl Into<String>) -> Diagnostic {
        self.place().word(word).error(message).with_hint(BROKEN)
    }

    pub fn as_list(self) -> Option<&'a Vec<Json>> {
        if let Node::Json(json) = self.node { json.as_array() } else { None }
    }

    pub fn has(self, name: &str) -> bool {
        self.text(name).is_some() || self.json(name).is_some()
    }

    pub fn text(self, name: &str) -> Option<&'a str> {
        match self.node {
            Node::Xml(node) => node.attribute(name),
            Node::Json(json) => json.get(name)?.as_str(),
        }
    }

    /// What is between its tags.
    pub fn content(self) -> &'a str {
        if let Node::Xml(node) = self.node { node.text().unwrap_or("") } else { "" }
    }

    fn any_number(self, name: &str, most: f64) -> Result<Option<f64>> {
        let number = match (self.json(name), self.text(name)) {
            (_, Some(text)) => text.trim().parse().ok(),
            (Some(Json::Bool(flag)), _) => Some(f64::from(*flag)),
            (Some(json), _) => json.as_f64(),
            (None, None) => return Ok(None),
        };
        let wrong = || self.error(format!("`{name}` must be a number, no larger than {most}"));
        number.filter(|number| number.abs() <= most).map(Some).ok_or_else(wrong)
    }

    pub fn number(self, name: &str) -> Result<Option<f32>> {
        Ok(self.any_number(name, limits::MAGNITUDE)?.map(|number| number as f32))
    }

    pub fn whole(self, name: &str) -> Result<Option<u32>> {
        let wrong = || self.error(format!("`{name}` must be a whole number, 0 or more"));
        let whole = |number: f64| (number >= 0.0 && number.fract() == 0.0).then_some(number as u32).ok_or_else(wrong);
        self.any_number(name, u32::MAX.into())?.map(whole).transpose()
    }

    /// One that is there, and above 0.
    pub fn needed(self, name: &str) -> Result<u32> {
        self.whole(name)?.filter(|&number| number > 0).ok_or_else(|| self.error(format!("`{name}` is missing, or 0")))
    }

    /// Either may be left out, for 0.
    pub fn pair(self, x: &str, y: &str) -> Result<Vec2> {
        Ok(Vec2::new(self.number(x)?.unwrap_or(0.0), self.number(y)?.unwrap_or(0.0)))
    }

    pub fn flag(self, name: &str, default: bool) -> Result<bool> {
        match self.text(name) {
            Some(text @ ("true" | "false")) => Ok(text == "true"),
            _ => Ok(self.number(name)?.map_or(default, |number| number != 0.0)),
        }
    }

    /// Those with this tag in XML, or any tag if it is empty; or those under this key in JSON.
    pub fn children(self, tag: &'a str, key: &str) -> impl Iterator<Item = Self> + use<'a> {
        let (xml, json) = match self.node {
            Node::Xml(node) => (Some(node.children()), &[][..]),
            Node::Json(_) => {
                (None, self.json(key).map_or(&[][..], |it| it.as_array().map_or(std::slice::from_ref(it), |list| list)))
            }
        };
        let tagged =
            xml.into_iter().flatten().filter(move |it| it.is_element() && (tag.is_empty() || it.has_tag_name(tag)));
        tagged.map(Node::Xml).chain(json.iter().map(Node::Json)).map(move |node| Self { node, ..self })
    }

    pub fn child(self, name: &'a str) -> Option<Self> {
        self.children(name, name).find(|child| !matches!(child.node, Node::Json(Json::Bool(false))))
    }
}
