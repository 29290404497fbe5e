//! The name and the settings of a thing, as fields to fill in.

use super::{Outline, Thing};
use crate::scene::edit::SceneText;
use crate::scene::{Scene, Step};
use crate::space::Figure;
use crate::studio::Session;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sort {
    /// What it is listed under.
    Key,
    /// Typed without its quotes.
    Text,
    /// Typed as the scene has it.
    Written,
    Flag,
    /// The first is the one that needs no writing.
    Choice(&'static [&'static str]),
}

pub(crate) struct Field {
    pub label: &'static str,
    pub sort: Sort,
    /// Empty if it is not given.
    pub value: String,
    path: Vec<Step>,
}

/// The entries elsewhere in the scene that are listed under a thing's name, unless another thing has that name too.
pub(super) fn mentions(scene: &Scene, thing: &Thing) -> Vec<Vec<Step>> {
    let Some(name) = thing.key() else { return Vec::new() };
    let is_shared = Thing::all(scene).any(|other| other != *thing && other.key() == Some(name));
    let sections = [("colors", !is_shared), ("colours", !is_shared), ("visibility", matches!(thing, Thing::Zone(_)))];
    sections.into_iter().filter(|it| it.1).map(|(section, _)| vec![section.into(), (**name).into()]).collect()
}

fn renamed(scene: &Scene, thing: &Thing, name: &str) -> Option<SceneText> {
    let text = scene.text().with_key(&thing.path(), name)?;
    let text = mentions(scene, thing).iter().fold(text, |text, path| text.with_key(path, name).unwrap_or(text));
    let starts = (0..scene.own_groups()).flat_map(|nth| ["at", "area"].map(|key| Thing::Group(nth).field(key)));
    starts.filter(|_| matches!(thing, Thing::Zone(_) | Thing::Marker(_))).try_fold(text, |text, path| {
        if text.unquoted(&path).as_deref() == thing.key().map(|old| &**old) {
            text.with(&path, &format!("{name:?}"))
        } else {
            Some(text)
        }
    })
}

impl Session {
    /// `thing` is an entry of the scene.
    pub fn fields(&self, thing: &Thing) -> Vec<Field> {
        let (scene, mut fields) = (&self.simulation.inspect().latest().scene, Vec::new());
        let text = scene.text();
        let mut add = |label: &'static str, sort: Sort, path: Vec<Step>| {
            let (written, unquoted) = (text.value(&path).unwrap_or("").to_owned(), text.unquoted(&path));
            // Shares of personalities are no text.
            let sort =
                if sort == Sort::Text && unquoted.is_none() && !written.is_empty() { Sort::Written } else { sort };
            let value = match sort {
                Sort::Key => thing.key().map_or(String::new(), |name| name.to_string()),
                Sort::Text => unquoted.unwrap_or_default(),
                _ => written,
            };
            fields.push(Field { label, sort, value, path });
        };
        add("name", if thing.key().is_some() { Sort::Key } else { Sort::Text }, thing.field("name"));
        let (outline, path) = thing.outline(scene).unzip();
        let measures: &[&'static str] = match &outline {
            Some(Outline::Figure(Figure::Circle { .. })) => &["at", "radius"],
            Some(Outline::Figure(Figure::Rect { .. })) => &["at", "size"],
            Some(Outline::Figure(Figure::Wall { .. })) => &["from", "to"],
            _ => &[],
        };
        measures
            .iter()
            .for_each(|&key| add(key, Sort::Written, super::things::within(path.as_deref().unwrap_or_default(), key)));
        path.filter(|_| matches!(outline, Some(Outline::Point(_))))
            .into_iter()
            .for_each(|path| add("at", Sort::Written, path));
        let spelt = |american: Vec<Step>, british: Vec<Step>, depth: usize| {
            if scene.span(&british[..depth]).is_some() { british } else { american }
        };
        match (thing, thing.key()) {
            (Thing::Obstacle(_) | Thing::Door(_) | Thing::Zone(_), _) => {
                add("color", Sort::Text, spelt(thing.field("color"), thing.field("colour"), 3))
            }
            (_, Some(name)) => add(
                "color",
                Sort::Text,
                spelt(vec!["colors".into(), (**name).into()], vec!["colours".into(), (**name).into()], 1),
            ),
            _ => {}
        }
        let (blocks, texture, sprite) =
            (("blocks", Sort::Choice(&["Both", "Sight", "Movement"])), ("texture", Sort::Text), ("sprite", Sort::Text));
        let settings: &[(&'static str, Sort)] = match thing {
            Thing::Obstacle(_) => &[texture, sprite, blocks],
            Thing::Door(_) => &[texture, sprite, blocks, ("open", Sort::Flag)],
            Thing::Zone(_) => &[texture, sprite],
            Thing::Link(_) => &[("seconds", Sort::Written), ("one_way", Sort::Flag)],
            Thing::Path(_) => &[("looped", Sort::Flag)],
            Thing::Group(_) => &[
                ("kind", Sort::Text),
                ("count", Sort::Written),
                ("personality", Sort::Text),
                ("heading", Sort::Written),
            ],
            Thing::Marker(_) | Thing::Agent(_) => &[],
        };
        settings.iter().for_each(|&(key, sort)| add(key, sort, thing.field(key)));
        fields
    }

    /// An empty value takes the field out.
    pub fn fill_in(&mut self, thing: &Thing, Field { sort, path, .. }: &Field, value: &str) {
        let (value, program) = (value.trim(), self.simulation.inspect().latest().clone());
        match sort {
            Sort::Key if value.is_empty() => self.refuse("it needs a name"),
            Sort::Key => {
                if self.edit_scene(|_| renamed(&program.scene, thing, value)) {
                    self.arranger.pick([thing.with_key(value)]);
                }
            }
            _ if value.is_empty() => _ = self.edit_scene(|text| Some(text.without(path).unwrap_or(text))),
            Sort::Text if !value.starts_with('{') => _ = self.edit_scene(|text| text.with(path, &format!("{value:?}"))),
            _ => _ = self.edit_scene(|text| text.with(path, value)),
        }
    }
}
