//! The classes and enums of a Tiled project. A map saves only the values that differ from theirs.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use serde_json::Value as Json;

use super::properties::{Content, Property, Sort, colour, overridden, property};
use crate::diagnostic::{Place, Result, Source};
use crate::files::{Part, Wanted};
use crate::level::draft::Draft;
use crate::level::element::{self, Element};
use crate::level::properties::{Given, Item};
use crate::limits;
use crate::value::Value;

struct Class {
    /// What may have it, such as "object" or "layer". With no list, anything may.
    uses: Option<Vec<String>>,
    members: Vec<Property>,
}

struct Enum {
    labels: Vec<String>,
    is_flags: bool,
}

#[derive(Default)]
pub(super) struct Classes {
    classes: HashMap<String, Vec<Class>>,
    enums: HashMap<String, Enum>,
}

fn texts(owner: Element, key: &str) -> Option<Vec<String>> {
    Some(owner.json(key)?.as_array()?.iter().map(|it| it.as_str().unwrap_or("").into()).collect())
}

impl Enum {
    /// What the editor shows for a value that is saved as a number.
    fn label(&self, number: f64) -> Option<Arc<str>> {
        let set = self.labels.iter().take(32).enumerate().filter(|(bit, _)| number as u32 >> bit & 1 == 1);
        match self.is_flags {
            true => Some(Vec::from_iter(set.map(|(_, label)| label.as_str())).join(",").into()),
            false => self.labels.get(number as usize).filter(|_| number >= 0.0).map(|label| label.as_str().into()),
        }
    }
}

impl Classes {
    /// Those of the project that the scene names, or else of the nearest one to a map or a world.
    pub fn find(draft: &mut Draft, beside: &Source) -> Result<Self> {
        let mut classes = Self::default();
        if let Some(name) = &draft.request.project {
            let file = draft.named_by_the_scene("project", "Tiled project", name)?;
            return classes.read(draft, &file).map(|()| classes);
        }
        let nearest = |nth| Wanted::beside(beside, Part::TiledProject(nth));
        let Some(first) = draft.find(nearest(0))? else { return Ok(classes) };
        if let Some(second) = draft.find(nearest(1))? {
            let message = format!("the classes come from \"{}\", and not from \"{}\"", first.name, second.name);
            let hint = "say which Tiled project to use, as in `project: \"game.tiled-project\"`";
            draft.warn(&(draft.asked)("file", None), message, hint);
        }
        // The scene did not ask for this file, and it may be nothing to do with the level.
        let read = draft.text(nearest(0)).and_then(|file| file.map_or(Ok(()), |file| classes.read(draft, &file)));
        draft.level.warnings.extend(read.err().map(|error| error.into_warning()));
        Ok(classes)
    }

    fn read(&mut self, draft: &mut Draft, file: &Arc<Source>) -> Result<()> {
        element::parse(file, |project| {
            if project.is_xml() || project.as_list().is_some() {
                return self.read_object_types(project);
            }
            if !["propertyTypes", "folders", "objectTypesFile"].iter().any(|key| project.has(key)) {
                return Err(project.error("this is not a Tiled project"));
            }
            if project.json("propertyTypes").is_some_and(|types| !types.is_array()) {
                return Err(project.error_at("propertyTypes", "`propertyTypes` must be a list"));
            }
            project.children("", "propertyTypes").try_for_each(|declared| self.declare(declared))?;
            let Some(name) = project.text("objectTypesFile").filter(|name| !name.is_empty()) else { return Ok(()) };
            let types = draft.part("object types", name, &project.place().word("objectTypesFile"))?;
            element::parse(&types, |types| self.read_object_types(types))
        })
    }

    fn declare(&mut self, declared: Element) -> Result<()> {
        let name = declared.text("name").ok_or_else(|| declared.error_at("propertyTypes", "a type has no name"))?;
        if declared.sort() == "class" || declared.has("members") {
            let members = declared.children("", "members").filter_map(property).collect();
            self.classes.entry(name.into()).or_default().push(Class { uses: texts(declared, "useAs"), members });
        } else {
            let labels = texts(declared, "values").unwrap_or_default();
            self.enums.insert(name.into(), Enum { labels, is_flags: declared.flag("valuesAsFlags", false)? });
        }
        Ok(())
    }

    /// Before Tiled 1.9, the classes of objects and tiles had a file of their own.
    fn read_object_types(&mut self, top: Element) -> Result<()> {
        if top.as_list().is_none() && top.sort() != "objecttypes" {
            return Err(top.error("this is not a Tiled project, or a list of object types"));
        }
        let listed = top.as_list().into_iter().flatten().map(|json: &Json| top.with(json));
        for declared in top.children("objecttype", "").chain(listed) {
            let members = declared.children("property", "properties").filter_map(property).collect();
            let class = Class { uses: Some(vec!["object".into(), "tile".into()]), members };
            self.classes.entry(declared.text("name").unwrap_or("").into()).or_default().push(class);
        }
        Ok(())
    }

    fn members(&self, class: &str, uses: &[&str]) -> Option<&[Property]> {
        let is_allowed = |it: &String| uses.is_empty() || uses.contains(&it.as_str());
        let applies = |class: &&Class| class.uses.as_ref().is_none_or(|allowed| allowed.iter().any(is_allowed));
        self.classes.get(class)?.iter().take(8).find(applies).map(|class| &class.members[..])
    }

    /// The first class that one of these properties has, and that the project does not declare.
    pub fn lacking<'a>(&self, own: &'a [Property]) -> Option<&'a str> {
        let of_classes = own.iter().filter(|it| matches!(it.content, Content::Members(_)));
        of_classes.filter_map(|it| it.custom.as_deref()).find(|class| !self.classes.contains_key(*class))
    }

    /// All that the editor shows for something with this class and these properties. `uses` says what it is.
    pub fn fill_in<'a>(
        &'a self,
        draft: &mut Draft,
        (class, uses): (&str, &[&str]),
        own: impl Iterator<Item = &'a Property>,
        place: &Place,
    ) -> Result<Given> {
        let mut filler = Filler { classes: self, draft, place, given: Given::default() };
        let own = Vec::from_iter(own);
        filler.add_all("", self.members(class, uses).unwrap_or(&[]), own.iter().copied(), 0)?;
        let own = HashSet::<&Arc<str>>::from_iter(own.iter().map(|it| &it.name));
        let names = filler.given.values.iter().map(|(name, _)| name);
        Ok(Given { inherited: names.filter(|name| !own.contains(name)).cloned().collect(), ..filler.given })
    }
}

struct Filler<'a, 'b> {
    classes: &'a Classes,
    draft: &'a mut Draft<'b>,
    place: &'a Place,
    given: Given,
}

impl Filler<'_, '_> {
    /// A member of a class is named by its path, as in `stats.speed`.
    fn add_all<'p>(
        &mut self,
        prefix: &str,
        defaults: &'p [Property],
        own: impl Iterator<Item = &'p Property>,
        depth: usize,
    ) -> Result<()> {
        if depth > limits::NESTING {
            let error = self.place.error(format!("its classes are nested more than {} deep", limits::NESTING));
            return Err(error.with_hint("look in the Tiled project for a class that contains itself"));
        }
        for property in overridden(defaults.iter().chain(own)) {
            let name = format!("{prefix}{}", property.name);
            self.draft.count_properties(1 + name.len() / 32)?;
            match &property.content {
                Content::Members(members) => {
                    self.given.add(&name, Value::Nil);
                    let defaults = property.custom.as_ref().and_then(|class| self.classes.members(class, &[]));
                    self.add_all(&format!("{name}."), defaults.unwrap_or(&[]), members.iter(), depth + 1)?;
                }
                Content::List(items) if items.iter().all(|item| matches!(item.content, Content::Plain(_))) => {
                    self.draft.count_properties(items.len())?;
                    self.given.add_list(&name, items.iter().filter_map(|item| self.item(item)).collect());
                }
                Content::List(_) => self.given.add(&name, Value::Nil),
                Content::Plain(value) => match (property.sort, self.item(&property)) {
                    (_, Some(target @ Item::Object(_))) => self.given.add_list(&name, vec![target]),
                    (Some(Sort::Colour), Some(Item::Text(colour))) => self.given.add(&name, Value::Text(colour)),
                    // The editor shows it as unset.
                    (Some(Sort::Colour | Sort::Object), _) => {}
                    _ => {
                        self.label(&property).into_iter().for_each(|label| self.given.add(&name, Value::Text(label)));
                        self.given.add(&name, value.clone());
                    }
                },
            }
        }
        Ok(())
    }

    fn label(&self, property: &Property) -> Option<Arc<str>> {
        let Content::Plain(Value::Number(number)) = property.content else { return None };
        self.classes.enums.get(&**property.custom.as_ref()?)?.label(number)
    }

    /// A plain property as the editor shows it, unless it is unset.
    fn item(&self, property: &Property) -> Option<Item> {
        let Content::Plain(value) = &property.content else { return None };
        let Item::Text(text) = Item::of(value)? else { return None };
        match property.sort {
            Some(Sort::Object) => (!matches!(text.trim(), "" | "0")).then(|| Item::Object(text.trim().into())),
            Some(Sort::Colour) if text.is_empty() => None,
            Some(Sort::Colour) => Some(Item::Text(colour(&text).map_or(text, |colour| colour.hex().into()))),
            _ => Some(Item::Text(self.label(property).unwrap_or(text))),
        }
    }
}
