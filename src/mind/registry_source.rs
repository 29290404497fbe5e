//! The kind registry's input: the kinds and variants that a scene needs, and the names that match each.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::Description;
use super::awaitable::Vocabulary;
use super::params::Params;
use super::role::Role;
use crate::diagnostic::Result;
use crate::limits;
use crate::look::SpriteLoader;
use crate::outline::Likeness;
use crate::sense::{ChangingTag, Kinds, Meaning, Names};
use crate::space::Terrain;
use crate::value::Handle;

pub(crate) struct Awaits {
    pub first_line: u32,
    pub may_steer: bool,
}

/// What a `KindRegistry` is built from.
pub(crate) struct RegistrySource<'a> {
    pub kinds: &'a [Description],
    /// Each kind with a personality that is in use, in case that is a combination.
    pub personalities: Vec<(Arc<str>, Arc<str>)>,
    /// Each tag with a kind whose agents gain or lose it.
    pub changing_tags: &'a BTreeSet<(Arc<str>, Arc<str>)>,
    pub director: Option<Description>,
    /// The kinds that the scene lists, in order, as against those that have only been spawned.
    pub listed: Vec<&'a str>,
    pub terrain: &'a Terrain,
    pub agent_names: Vec<Arc<str>>,
    pub caps: &'a [(Arc<str>, usize)],
    pub sprites: SpriteLoader<'a>,
    pub is_elsewhere: &'a dyn Fn(&str) -> bool,
    pub likeness_of: &'a dyn Fn(Handle) -> Likeness,
    /// `None` for a function that has no `await`.
    pub awaits_of: &'a dyn Fn(Handle) -> Option<Awaits>,
    /// Of each file that has loaded, if any of them awaits.
    pub vocabularies: Vec<Vocabulary>,
    /// The files that read perception records.
    pub record_readers: Vec<String>,
    /// The files that call `me:best`.
    pub choosers: Vec<String>,
}

impl RegistrySource<'_> {
    /// The kinds, and then their variants: one for each `with`, and one for each combination that is in use.
    pub(super) fn roles(&self) -> Result<Vec<Role>> {
        let plain = |(kind, family): (&Description, u16)| Role { description: kind.clone(), family, variant: vec![] };
        let mut roles: Vec<Role> = self.kinds.iter().zip(0..).map(plain).collect();
        for (kind, family) in self.kinds.iter().zip(0..) {
            // Errors in these are reported when the kind itself is built.
            let Ok(params) = kind.merged().fields().and_then(|fields| Params::parse(&fields)) else { continue };
            let in_use = self.personalities.iter().filter(|(of, _)| *of == kind.name).map(|(_, name)| name);
            let names = params.personalities.iter().map(|it| &it.name).chain(in_use);
            let variants: BTreeSet<_> = names.map(|name| params.variant_of(name)).collect();
            for variant in variants.into_iter().filter(|variant| !variant.is_empty()) {
                if roles.len() - self.kinds.len() >= limits::VARIANTS {
                    let error = kind.merged().place.key("personalities").error(format!(
                        "a scene may have at most {} personalities, or combinations of them, that have `with`",
                        limits::VARIANTS
                    ));
                    return Err(error.with_hint("use params for small differences"));
                }
                roles.push(Role { description: kind.variant(&variant)?, family, variant });
            }
        }
        Ok(roles)
    }

    /// Each takes its kinds' place in its group.
    fn changing_tags(&self, roles: &[Role], groups: &mut BTreeMap<Arc<str>, Vec<u16>>) -> Vec<ChangingTag> {
        let mut tags = Vec::new();
        for (name, kind) in self.changing_tags {
            let of_kind = roles.iter().zip(0..).filter(|(role, _)| role.description.name == *kind);
            let family: Kinds = of_kind.map(|(_, number)| number).collect();
            if !family.is_empty() {
                let group = groups.entry(name.clone()).or_default();
                let place = group.iter().position(|it| family.contains(it)).unwrap_or(group.len());
                let born_with = group.extract_if(.., |it| family.contains(it)).collect();
                group.insert(place, (roles.len() + tags.len()) as u16);
                tags.push(ChangingTag { name: name.clone(), family, born_with });
            }
        }
        tags
    }

    pub(super) fn names(&self, roles: &[Role]) -> Result<Names> {
        let mut groups = BTreeMap::<Arc<str>, Vec<u16>>::new();
        for (Role { description, .. }, kind) in roles.iter().zip(0..) {
            // Each layer is checked alone, so that a mistake in a parent is shown in the parent's file.
            description.layers.iter().try_for_each(|layer| layer.tags().map(drop))?;
            for name in description.merged().tags()?.into_iter().chain([description.name.clone()]) {
                let kinds = groups.entry(name).or_default();
                kinds.push(kind);
                kinds.dedup();
            }
        }
        let changing_tags = self.changing_tags(roles, &mut groups);
        let landmarks = &self.terrain.landmarks;
        let zones = landmarks.zones.iter().filter(|(name, _)| !groups.contains_key(*name));
        let things = (zones.map(|(name, zone)| (name.clone(), Meaning::Point(zone.centre()))))
            .chain(self.agent_names.iter().map(|name| (name.clone(), Meaning::Named(name.clone()))))
            .chain([("mouse".into(), Meaning::Mouse)].into_iter().filter(|_| !groups.contains_key("mouse")))
            .chain(landmarks.markers.iter().map(|(name, at)| (name.clone(), Meaning::of_points(at))))
            .collect();
        let key_of_tag = |tag: &ChangingTag| format!("{} #{}", roles[tag.family[0] as usize].key(), tag.name).into();
        Ok(Names {
            is_alone: self.kinds.iter().zip(0..).map(|(kind, number)| groups[&kind.name] == [number]).collect(),
            things,
            groups: groups.into_iter().map(|(name, kinds)| (name, kinds.into())).collect(),
            kinds: roles.iter().map(|role| role.description.name.clone()).collect(),
            keys: roles.iter().map(Role::key).chain(changing_tags.iter().map(key_of_tag)).collect(),
            changing_tags,
            everyone: (0..roles.len() as u16).collect(),
        })
    }
}
