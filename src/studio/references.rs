//! What a param's text may name. Scripts do not declare that, so it is told from the param's values and its name.

use std::sync::Arc;

use crate::mind::Kind;
use crate::program::Program;
use crate::shape::Colour;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Referent {
    Path,
    Zone,
    Marker,
    Door,
    Link,
    /// A kind, a tag or a named agent.
    Agent,
}

impl Referent {
    pub const ALL: [Self; 6] = [Self::Path, Self::Zone, Self::Marker, Self::Door, Self::Link, Self::Agent];

    pub fn heading(self) -> &'static str {
        match self {
            Self::Path => "Paths",
            Self::Zone => "Zones",
            Self::Marker => "Markers",
            Self::Door => "Doors",
            Self::Link => "Links",
            Self::Agent => "Kinds, tags and names",
        }
    }

    /// Words that give a param away while the scene has nothing for it to name.
    fn clues(self) -> &'static [&'static str] {
        match self {
            Self::Path => &["path", "route", "patrol"],
            Self::Zone => &["zone", "area"],
            Self::Marker => &["marker"],
            Self::Door => &["door"],
            Self::Link => &["link"],
            Self::Agent => &["kind", "tag", "player", "leader", "enemy", "foe", "prey"],
        }
    }

    /// Those that the scene has.
    pub fn names(self, program: &Program) -> Vec<Arc<str>> {
        let scene = &program.scene;
        let mut names: Vec<_> = match self {
            Self::Path => scene.landmarks.paths.keys().cloned().collect(),
            Self::Zone => scene.landmarks.zones.keys().cloned().collect(),
            Self::Marker => scene.landmarks.markers.keys().cloned().collect(),
            Self::Door => scene.doors.iter().map(|door| door.name.clone()).collect(),
            Self::Link => scene.links.keys().cloned().collect(),
            Self::Agent => {
                let named = scene.groups.iter().filter_map(|group| group.name.as_ref());
                program.registry.names.groups.keys().chain(named).cloned().collect()
            }
        };
        names.sort();
        names.dedup();
        names
    }

    pub fn has(self, program: &Program, name: &str) -> bool {
        let scene = &program.scene;
        match self {
            Self::Path => scene.landmarks.paths.contains_key(name),
            Self::Zone => scene.landmarks.zones.contains_key(name),
            Self::Marker => scene.landmarks.markers.contains_key(name),
            Self::Door => scene.doors.iter().any(|door| *door.name == *name),
            Self::Link => scene.links.contains_key(name),
            Self::Agent => {
                program.registry.names.groups.contains_key(name)
                    || scene.groups.iter().any(|group| group.name.as_deref() == Some(name))
            }
        }
    }
}

fn words(name: &str) -> Vec<String> {
    name.split(|c: char| !c.is_alphabetic()).map(str::to_lowercase).collect()
}

/// It is empty if the param seems to name nothing. `now` is the value on show.
pub(super) fn referents(program: &Program, kind: &Kind, param: usize, now: &str) -> Vec<Referent> {
    let (params, name) = (&kind.params, &kind.params.names[param]);
    let of_personalities = params.personalities.iter().flat_map(|it| &it.values).filter(|it| it.0 == param);
    let entries = program.scene.groups.iter().filter(|group| group.kind == kind.name);
    let of_entries = entries.flat_map(|group| &group.params).filter(|it| it.0 == *name).take(50);
    let values = of_personalities.map(|it| &it.1).chain(of_entries.map(|it| &it.1)).chain([&params.defaults[param]]);
    let texts = Vec::from_iter(values.filter_map(|it| Some(&**it.text()?)).chain([now]));
    let (words, is_named) = (words(name), |it: Referent| texts.iter().any(|text| it.has(program, text)));
    let has_a_clue = |it: Referent| it.clues().iter().any(|clue| words.last().is_some_and(|word| word == clue));
    let mut found = Vec::from_iter(Referent::ALL.into_iter().filter(|it| is_named(*it) || has_a_clue(*it)));
    // Whatever takes a marker takes it as a target, which a zone can be too.
    if found == [Referent::Marker] && !has_a_clue(Referent::Marker) {
        found.push(Referent::Zone);
    }
    found
}

pub(super) fn is_a_colour(param: &str, default: &str) -> bool {
    let has_a_clue = words(param).iter().any(|word| ["color", "colour", "tint"].contains(&&**word));
    (has_a_clue || default.starts_with('#')) && Colour::parse(default).is_ok()
}
