//! What is under the pointer.

use glam::Vec2;

use super::{Outline, Thing};
use crate::scene::Scene;
use crate::studio::Session;
use crate::studio::news::Tone;

/// Something that came from the level.
#[derive(Clone, Debug)]
pub(crate) struct Locked {
    /// What it is, and where to edit it.
    pub words: String,
    pub outline: Outline,
}

#[derive(Clone, Debug)]
pub(crate) enum Found {
    Own(Thing),
    Locked(Locked),
}

fn locked(scene: &Scene, title: &str, outline: Outline) -> Found {
    let file = scene.request.as_ref().map_or("the game", |it| it.file.as_deref().unwrap_or("the level's rows"));
    let how = match &*file.rsplit('.').next().unwrap_or("").to_lowercase() {
        "tmx" | "tmj" | "world" => "edit it in Tiled",
        "ldtk" => "edit it in LDtk",
        "json" => "edit it in Tiled or LDtk",
        _ if scene.request.is_none() => "edit it there",
        _ => "paint it with the Tiles tool",
    };
    Found::Locked(Locked { words: format!("{title} is locked, as it comes from {file}: {how}"), outline })
}

impl Session {
    /// The agent under a point. `slack` is how far off a click may be.
    pub fn agent_at(&self, at: Vec2, slack: f32) -> Option<u32> {
        let gaps = self.simulation.agents().map(|agent| {
            let reach = agent.radius().max(0.6 * agent.drawn_size());
            (at.distance(agent.position().into()) - reach, agent.id().0)
        });
        gaps.filter(|(gap, _)| *gap <= slack).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, id)| id)
    }

    /// The number of an agent's entry. After a rewind past an edit to the entries it has none, until the run goes on.
    pub(super) fn group_of(&self, id: u32) -> Option<usize> {
        let run = self.simulation.inspect();
        let nth = run.agent(crate::AgentId(id))?.group()?;
        (run.scene().groups.get(nth) == run.latest().scene.groups.get(nth)).then_some(nth)
    }

    /// The thing itself, or an agent's entry in the scene.
    pub fn entry_of(&self, thing: &Thing) -> Option<Thing> {
        let entry = if let Thing::Agent(id) = thing { Thing::Group(self.group_of(*id)?) } else { thing.clone() };
        self.simulation.inspect().latest().scene.span(&entry.path()).map(|_| entry)
    }

    /// Small things come before the large ones under them, and the scene's own before the level's.
    pub fn find_at(&self, at: Vec2, slack: f32) -> Option<Found> {
        let scene = &self.simulation.inspect().latest().scene;
        if let Some(id) = self.agent_at(at, slack) {
            let from_the_level = self.group_of(id).filter(|&nth| nth >= scene.own_groups());
            let lock = |_| {
                locked(scene, &self.simulation.inspect().who(id), Outline::Point(self.position_of(id).unwrap_or(at)))
            };
            return Some(from_the_level.map_or(Found::Own(Thing::Agent(id)), lock));
        }
        let hit = |thing: Thing| {
            // A level may give one name to many markers.
            let markers =
                thing.key().filter(|_| matches!(thing, Thing::Marker(_))).map(|name| &scene.landmarks.markers[name]);
            let nearest = markers.and_then(|all| all.iter().min_by(|a, b| a.distance(at).total_cmp(&b.distance(at))));
            let outline = nearest.map(|it| Outline::Point(*it)).or_else(|| Some(thing.outline(scene)?.0))?;
            let ((distance, is_inside), is_locked) = (outline.distance(at), scene.span(&thing.path()).is_none());
            // A group's area is often most of the world, so only its edge counts.
            let is_on = distance <= slack * 1.2 || (is_inside && !matches!(thing, Thing::Group(_)));
            let size = match (&thing, &outline) {
                (Thing::Zone(_), Outline::Figure(figure)) if distance > slack => {
                    (figure.extent().1 - figure.extent().0).length()
                }
                _ => 0.0,
            };
            is_on.then_some(((is_locked, size.to_bits()), thing, outline))
        };
        let wall = || {
            let parts = scene
                .level_obstacles
                .iter()
                .filter(|it| it.solid.figure.depth(at) >= -slack * 0.5)
                .flat_map(|it| it.solid.figure.parts());
            let part = parts.max_by(|a, b| a.depth(at).total_cmp(&b.depth(at)))?;
            Some(locked(scene, "this wall", Outline::Figure(part.clone())))
        };
        match Thing::all(scene).filter_map(hit).min_by_key(|(rank, ..)| *rank) {
            Some(((false, _), thing, _)) => Some(Found::Own(thing)),
            Some(((_, size), thing, outline)) => {
                (size > 0).then(wall).flatten().or_else(|| Some(locked(scene, &thing.title(scene), outline)))
            }
            None => wall(),
        }
    }

    pub(super) fn position_of(&self, id: u32) -> Option<Vec2> {
        self.simulation.agent(crate::AgentId(id)).map(|agent| agent.position().into())
    }

    /// With `is_added`, it joins those that are picked, or leaves them.
    pub fn pick_at(&mut self, at: Vec2, slack: f32, is_added: bool) {
        let corner =
            self.handle_at(at, slack).and_then(|it| if let super::Handle::Corner(nth) = it { Some(nth) } else { None });
        match self.find_at(at, slack) {
            _ if corner.is_some() && !is_added => self.arranger.corner = corner,
            Some(Found::Own(thing)) if is_added => {
                let (known, others): (Vec<_>, Vec<_>) = self.arranger.picked.drain(..).partition(|it| *it == thing);
                self.arranger.pick(others.into_iter().chain(known.is_empty().then_some(thing)));
            }
            Some(Found::Own(thing)) => self.arranger.pick([thing]),
            Some(Found::Locked(locked)) => self.point_out_lock(locked),
            None if is_added => {}
            None => self.arranger.pick([]),
        }
    }

    pub(super) fn point_out_lock(&mut self, locked: Locked) {
        self.arranger.pick([]);
        self.flash_as(Tone::Refusal, &locked.words);
        self.arranger.locked = Some(locked);
    }

    /// The scene's own things that are wholly between two corners.
    pub fn pick_between(&mut self, [a, b]: [Vec2; 2]) {
        let (scene, holds) = (&self.simulation.inspect().latest().scene, |at: Vec2| {
            at.cmpge(a.min(b)).all() && at.cmple(a.max(b)).all()
        });
        let is_held = |thing: &Thing| {
            thing
                .outline(scene)
                .is_some_and(|(it, _)| it.handles().into_iter().map(|it| it.1).chain(it.corners()).all(holds))
        };
        let things = Vec::from_iter(Thing::own(scene).filter(is_held));
        self.arranger.pick(things);
    }
}
