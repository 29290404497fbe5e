//! Adding things to a scene, and taking them out.

use std::sync::Arc;

use glam::Vec2;

use super::{Outline, Thing};
use crate::scene::edit::{SceneText, point};
use crate::simulation::AgentId;
use crate::space::Figure;
use crate::studio::Session;
use crate::value::short;

/// What a drawn outline is to be.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Role {
    Obstacle,
    Door,
    Zone,
    Link,
    Marker,
    Path,
    Agents {
        kind: Arc<str>,
        personality: Option<Arc<str>>,
        /// How many start in an area.
        count: usize,
    },
}

fn listed(points: &[Vec2]) -> String {
    format!("[{}]", Vec::from_iter(points.iter().copied().map(point)).join(", "))
}

fn written(outline: &Outline) -> String {
    match outline {
        Outline::Point(at) => point(*at),
        Outline::Line { points, is_looped } => {
            format!("(points: {}{})", listed(points), if *is_looped { ", looped: true" } else { "" })
        }
        Outline::Figure(Figure::Circle { at, radius }) => {
            format!("Circle(at: {}, radius: {})", point(*at), short((*radius).into()))
        }
        Outline::Figure(Figure::Rect { at, size }) => format!("Rect(at: {}, size: {})", point(*at), point(*size)),
        Outline::Figure(Figure::Wall { from, to }) => format!("Wall(from: {}, to: {})", point(*from), point(*to)),
        Outline::Figure(figure) => format!("Polygon(points: {})", listed(&figure.corners())),
    }
}

/// The name itself, or else `name 2` and so on. A number that it has already is counted on from.
pub(super) fn unused(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let stem = name.rsplit_once(' ').filter(|(_, last)| last.parse::<u32>().is_ok()).map_or(name, |(stem, _)| stem);
    std::iter::once(name.to_owned())
        .chain((2..).map(|nth| format!("{stem} {nth}")))
        .find(|it| !is_taken(it))
        .unwrap_or_default()
}

impl Session {
    /// Adds an entry of the same sort as `like`, under a name that is free, and gives what it is there.
    pub(super) fn add_like(&self, text: &SceneText, like: &Thing, value: &str) -> Option<(SceneText, Thing)> {
        let count = text.count(&like.path()[..1]);
        let is_taken = |name: &str| {
            self.simulation.inspect().latest().scene.declares(name) || text.value(&like.with_key(name).path()).is_some()
        };
        let thing = match like {
            Thing::Group(_) => Thing::Group(count),
            Thing::Obstacle(_) => Thing::Obstacle(count),
            named => named.with_key(&unused(named.key()?, is_taken)),
        };
        Some((text.with(&thing.path(), value)?, thing))
    }

    pub fn draw(&mut self, role: &Role, outline: &Outline) {
        let value = written(outline);
        let (like, value) = match (role, outline) {
            (Role::Obstacle, _) => (Thing::Obstacle(0), value),
            (Role::Door, _) => (Thing::Door("door".into()), value),
            (Role::Zone, _) => (Thing::Zone("zone".into()), value),
            (Role::Link, _) => (Thing::Link("link".into()), value.trim_start_matches("Wall").into()),
            (Role::Marker, _) => (Thing::Marker("marker".into()), value),
            (Role::Path, _) => (Thing::Path("path".into()), value),
            (Role::Agents { kind, personality, count }, _) => {
                let is_one = matches!(outline, Outline::Point(_));
                let start = if is_one { format!("at: {value}") } else { format!("count: {count}, area: {value}") };
                let personality = personality.as_ref().map_or(String::new(), |it| format!(", personality: {it:?}"));
                (Thing::Group(0), format!("(kind: {kind:?}, {start}{personality})"))
            }
        };
        let (text, thing) = self.add_like(&self.simulation.inspect().latest().scene.text(), &like, &value).unzip();
        if self.edit_scene(|_| text) {
            self.arranger.pick(thing);
        }
    }

    /// Takes out what is picked: a corner, if it can spare one, or else the whole of each.
    pub fn delete(&mut self) {
        self.let_go();
        if self.arranger.picked.is_empty() || self.delete_corner() {
            return;
        }
        self.changed();
        let (scene, picked) = (self.simulation.inspect().latest().scene.clone(), self.arranger.picked.clone());
        let ids =
            Vec::from_iter(picked.iter().filter_map(|it| if let Thing::Agent(id) = it { Some(*id) } else { None }));
        let groups = Vec::from_iter(ids.iter().filter_map(|&id| self.group_of(id)));
        let mut entries = Vec::from_iter(picked.iter().filter_map(|it| self.entry_of(it)));
        // The last of a list goes first, so that the others keep their numbers.
        entries.sort_by(|a, b| b.cmp(a));
        entries.dedup();
        let take_out = |text: SceneText, entry: &Thing| {
            let left = match entry {
                Thing::Group(nth) if !picked.contains(entry) => {
                    scene.groups[*nth].count.saturating_sub(groups.iter().filter(|it| *it == nth).count())
                }
                _ => 0,
            };
            if left > 0 {
                return text.with(&entry.field("count"), &left.to_string());
            }
            let mentions = super::fields::mentions(&scene, entry);
            Some(mentions.iter().fold(text.without(&entry.path())?, |text, path| text.without(path).unwrap_or(text)))
        };
        // They go first, or a lower count would take the youngest in their place.
        ids.iter().for_each(|&id| drop(self.simulation.remove(AgentId(id))));
        if self.edit_scene(|text| entries.iter().try_fold(text, take_out)) {
            self.arranger.pick([]);
        }
        self.changed();
    }

    fn delete_corner(&mut self) -> bool {
        let outline = self.arranger.picked[0].outline(&self.simulation.inspect().latest().scene);
        let Some((nth, (outline, path))) = self.arranger.corner.take().zip(outline) else { return false };
        let fewest = if matches!(outline, Outline::Line { .. }) { 1 } else { 3 };
        let has_spare = outline.corners().len() > fewest;
        has_spare && self.edit_scene(|text| text.without(&outline.corner_path(&path, nth)))
    }
}
