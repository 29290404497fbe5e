//! The ids that the editors give objects, and the references that use them.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::properties::Reference;
use super::{Level, Object};

#[derive(Default)]
pub(super) struct Identities {
    /// Ids count afresh in each map of a Tiled world.
    pub map: usize,
    objects: HashMap<(usize, String), usize>,
    /// With the number of the object that holds them, its map, and whether it will be an agent.
    references: Vec<(usize, usize, bool, Vec<Reference<String>>)>,
}

/// How much of an id goes into a name. This is the first group of a UUID.
const ID_LETTERS: usize = 8;

fn spare_name(object: &Object, id: &str) -> Arc<str> {
    let called = [&*object.name, &*object.class].into_iter().find(|it| !it.is_empty()).unwrap_or("object");
    format!("{called}#{}", String::from_iter(id.chars().take(ID_LETTERS))).into()
}

impl Identities {
    pub fn add(&mut self, object: usize, id: Option<String>, references: Vec<Reference<String>>, is_an_agent: bool) {
        id.into_iter().for_each(|id| _ = self.objects.entry((self.map, id)).or_insert(object));
        self.references.extend((!references.is_empty()).then_some((object, self.map, is_an_agent, references)));
    }

    /// Only an agent's properties can be read, so only they are followed.
    pub fn resolve(self, level: &mut Level) {
        let mut lost = BTreeMap::new();
        for (holder, map, _, references) in self.references.into_iter().filter(|it| it.2) {
            for Reference { property, item, target: id } in references {
                let Some(&target) = self.objects.get(&(map, id.clone())) else {
                    let Object { class, properties, place, .. } = &level.objects[holder];
                    lost.entry((class.clone(), properties[property].0.clone())).or_insert_with(|| place.clone());
                    continue;
                };
                level.spare_names.insert(target, spare_name(&level.objects[target], &id));
                level.references.entry(holder).or_default().push(Reference { property, item, target });
            }
        }
        for ((_, name), place) in lost.into_iter().take(crate::limits::LEVEL_WARNINGS) {
            let warning = place.warning(format!("`{name}` refers to an object that is not in this level"));
            let hint = "choose the object again in the editor; if it is in another LDtk level, write `world: true`";
            level.warnings.push(warning.with_hint(hint));
        }
    }
}
