//! Copying and pasting. What is copied is a small scene, so it pastes into another scene or into a text editor.

use std::sync::Arc;

use glam::Vec2;

use super::Thing;
use super::drawing::unused;
use crate::diagnostic::Source;
use crate::limits;
use crate::scene::Scene;
use crate::scene::edit::SceneText;
use crate::studio::Session;

const EMPTY: &str = "Scene(\n    agents: [\n    ],\n)\n";

impl Session {
    /// The picked things, as text.
    pub fn copy(&self) -> Option<String> {
        let (scene, mut copy, mut entries) =
            (self.simulation.inspect().latest().scene.text(), SceneText::new(EMPTY.into()), Vec::new());
        entries.extend(self.arranger.picked.iter().filter_map(|it| self.entry_of(it)));
        entries.sort();
        entries.dedup();
        for entry in &entries {
            let mut path = entry.path();
            if entry.key().is_none() {
                path[1] = copy.count(&path[..1]).into();
            }
            copy = copy.with(&path, scene.value(&entry.path())?)?;
        }
        (!entries.is_empty()).then_some(copy.text)
    }

    /// With their middle at a point, or else a little way from where they were.
    pub fn paste(&mut self, copied: &str, at: Option<Vec2>) {
        let source = Arc::new(Source { text: crate::files::encoding::decode(copied.as_bytes()), ..Source::default() });
        let copy = (copied.len() <= limits::TYPED_BYTES).then(|| Scene::parse(&source).ok()).flatten();
        let Some(copy) = copy.filter(|copy| Thing::all(copy).next().is_some()) else {
            return self.refuse(format!(
                "the clipboard holds no scene of up to {} KiB to paste from",
                limits::TYPED_BYTES >> 10
            ));
        };
        let mut things = Vec::from_iter(Thing::all(&copy));
        things.sort();
        let corners = Vec::from_iter(things.iter().filter_map(|it| it.outline(&copy)).flat_map(|(it, _)| it.corners()));
        let (low, high) = corners.iter().fold((Vec2::MAX, Vec2::MIN), |(low, high), at| (low.min(*at), high.max(*at)));
        let by = corners.first().map_or(Vec2::ZERO, |&first| {
            self.snapped(first + at.map_or(Vec2::splat(self.grid_step()), |at| at - low.midpoint(high)), 0.0) - first
        });
        let (original, mut pasted) = (copy.text(), Vec::new());
        let text = things.iter().try_fold(self.simulation.inspect().latest().scene.text(), |text, thing| {
            let moved =
                thing.outline(&copy).map_or(Some(original.clone()), |(_, path)| original.with_moved(&path, by))?;
            let (mut added, new) = self.add_like(&text, thing, moved.value(&thing.path())?)?;
            if let Some(name) = added.unquoted(&new.field("name")) {
                let section = &new.path()[0];
                let names = Vec::from_iter(
                    (0..text.count(std::slice::from_ref(section)))
                        .filter_map(|nth| text.unquoted(&[section.clone(), nth.into(), "name".into()])),
                );
                added = added.with(
                    &new.field("name"),
                    &format!("{:?}", unused(&name, |it| names.iter().any(|name| name == it))),
                )?;
            }
            pasted.push(new);
            Some(added)
        });
        if self.edit_scene(|_| text) {
            self.arranger.pick(pasted);
        }
    }
}
