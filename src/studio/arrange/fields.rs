//! The name and the settings of a thing, as fields to fill in.

use super::{Outline, Thing, params};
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
    Edges,
    Count,
    Colour,
    Texture,
    Sprite,
    Kind,
    /// Its value is as the scene has it, since it may be a text or shares.
    Personality,
}

pub(crate) struct Field {
    pub label: &'static str,
    pub sort: Sort,
    /// Empty if it is not given.
    pub value: String,
    pub(super) path: Vec<Step>,
}

impl Sort {
    fn is_quoted(self) -> bool {
        matches!(self, Self::Text | Self::Colour | Self::Texture | Self::Sprite | Self::Kind)
    }
}

impl Field {
    pub(super) fn read(text: &SceneText, label: &'static str, sort: Sort, path: Vec<Step>) -> Self {
        let value = if sort.is_quoted() { text.unquoted(&path) } else { text.value(&path).map(Into::into) };
        Self { label, sort, value: value.unwrap_or_default(), path }
    }
}

/// The British spelling's path if the scene has its first `depth` steps, and otherwise the American one's.
pub(super) fn spelt(scene: &Scene, american: Vec<Step>, british: Vec<Step>, depth: usize) -> Vec<Step> {
    if scene.span(&british[..depth]).is_some() { british } else { american }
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
            let field = Field::read(&text, label, sort, path);
            let key = thing.key().filter(|_| sort == Sort::Key);
            fields.push(Field { value: key.map_or(field.value, |name| name.to_string()), ..field });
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
        match (thing, thing.key()) {
            (Thing::Obstacle(_) | Thing::Door(_) | Thing::Zone(_), _) => {
                add("colour", Sort::Colour, spelt(scene, thing.field("color"), thing.field("colour"), 3))
            }
            (_, Some(name)) => add(
                "colour",
                Sort::Colour,
                spelt(scene, vec!["colors".into(), (**name).into()], vec!["colours".into(), (**name).into()], 1),
            ),
            _ => {}
        }
        let (blocks, texture, sprite) = (
            ("blocks", Sort::Choice(&["Both", "Sight", "Movement"])),
            ("texture", Sort::Texture),
            ("sprite", Sort::Sprite),
        );
        let is_a_wall = matches!(outline, Some(Outline::Figure(Figure::Wall { .. })));
        let settings: &[(&'static str, Sort)] = match thing {
            Thing::Obstacle(_) if is_a_wall => &[blocks],
            Thing::Door(_) if is_a_wall => &[blocks, ("open", Sort::Flag)],
            Thing::Obstacle(_) => &[texture, sprite, blocks],
            Thing::Door(_) => &[texture, sprite, blocks, ("open", Sort::Flag)],
            Thing::Zone(_) => &[texture, sprite],
            Thing::Link(_) => &[("seconds", Sort::Written), ("one_way", Sort::Flag)],
            Thing::Path(_) => &[("looped", Sort::Flag)],
            Thing::Group(_) => &[
                ("kind", Sort::Kind),
                ("count", Sort::Count),
                ("personality", Sort::Personality),
                ("heading", Sort::Written),
            ],
            Thing::Marker(_) | Thing::Agent(_) => &[],
        };
        settings.iter().for_each(|&(key, sort)| add(key, sort, thing.field(key)));
        fields
    }

    /// An empty value takes the field out.
    pub fn fill_in(&mut self, thing: &Thing, field: &Field, value: &str) {
        let (value, program) = (value.trim(), self.simulation.inspect().latest().clone());
        match field.sort {
            Sort::Key if value.is_empty() => self.refuse("it needs a name"),
            Sort::Key => {
                let text = renamed(&program.scene, thing, value);
                if self.edit_scene(|_| params::following_a_rename(&program, text?, thing, value)) {
                    self.arranger.pick([thing.with_key(value)]);
                }
            }
            Sort::Kind => self.change_kind(thing, value),
            Sort::Texture | Sort::Sprite if !value.is_empty() => {
                // A shape has a texture or a sprite, and not both.
                let other = thing.field(if field.sort == Sort::Sprite { "texture" } else { "sprite" });
                self.edit_scene(|text| text.without(&other).unwrap_or(text).with(&field.path, &format!("{value:?}")));
            }
            _ => self.write_field(field, value),
        }
        // The agent that was picked may have gone with the change.
        if matches!(&self.arranger.picked[..], [picked @ Thing::Agent(_)] if self.entry_of(picked).is_none()) {
            self.arranger.pick([thing.clone()]);
        }
    }

    pub(super) fn write_field(&mut self, Field { sort, path, .. }: &Field, value: &str) {
        self.edit_field(path, |text| match value {
            "" => Some(text.without(path).unwrap_or(text)),
            _ if sort.is_quoted() => text.with(path, &format!("{value:?}")),
            _ => text.with(path, value),
        });
    }

    /// The entry keeps its personality and its params if the new kind takes them.
    fn change_kind(&mut self, entry: &Thing, kind: &str) {
        let changed = self.simulation.inspect().latest().scene.text().with(&entry.field("kind"), &format!("{kind:?}"));
        let Some(changed) = changed else { return self.refuse("the scene is not written in a way that allows that") };
        let mut refusal = String::new();
        for dropped in [&[][..], &["params"], &["personality"], &["personality", "params"]] {
            let text = dropped.iter().try_fold(changed.clone(), |text, key| text.without(&entry.field(key)));
            match text.map(|text| self.edit(vec![self.draft_of(text)])) {
                Some(Ok(())) if dropped.is_empty() => return,
                Some(Ok(())) => {
                    return self.tell(format!("took out its {}, which did not suit {kind}", dropped.join(" and ")));
                }
                Some(Err(why)) => refusal = why,
                None => {}
            }
        }
        self.refuse(refusal);
    }
}
