//! The only module that knows RON.

mod at;
pub(crate) mod edit;
mod errors;
mod format;
pub(crate) mod layout;
mod level;
pub(crate) mod omit;
mod outline;
mod shares;
mod validate;

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use crate::diagnostic::{Place, Result, Source};
use crate::level::{Level, Request};
use crate::shape::{Colour, Sprite};
use crate::space::{Bounds, Door, Figure, Landmarks, Link, Solid};
use crate::value::Value;
pub(crate) use level::LastLevel;
pub(crate) use outline::Step;
pub(crate) use shares::Dealer;

#[derive(Clone, Debug)]
pub(crate) struct Scene {
    pub source: Arc<Source>,
    outline: outline::Node,
    pub seed: u64,
    pub tick_rate: f64,
    pub seconds: f64,
    pub bounds: Bounds,
    pub ground: Colour,
    /// Of zones, markers and paths, by name.
    pub colours: BTreeMap<Arc<str>, Colour>,
    /// Of the ground.
    pub texture: Option<Arc<str>>,
    pub door_styles: BTreeMap<Arc<str>, Style>,
    pub zone_styles: BTreeMap<Arc<str>, Style>,
    /// Those that it names, once they have been read.
    pub pictures: BTreeMap<Arc<str>, Arc<Sprite>>,
    /// Whether the window opens with the overlay on.
    pub overlay: bool,
    /// Its own, and not its level's.
    pub obstacles: Vec<Obstacle>,
    /// In order of name.
    pub doors: Vec<Door>,
    pub links: BTreeMap<Arc<str>, Link>,
    pub landmarks: Landmarks,
    pub groups: Vec<Group>,
    pub caps: Vec<(Arc<str>, usize)>,
    pub director: Option<String>,
    /// The name of a recording.
    pub input: Option<String>,
    pub request: Option<Request>,
    pub level: Option<Arc<Level>>,
    pub level_obstacles: Vec<Obstacle>,
    /// Of the last entries of `groups`, which are its level's.
    level_places: Vec<Place>,
    /// For each of those, the properties that come from a class.
    level_inheritances: Vec<Vec<Arc<str>>>,
    /// Each entry whose `at` or `area` is a name, until that is looked up.
    named_starts: Vec<(usize, &'static str, String)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Obstacle {
    /// What a script changes it by.
    pub name: Option<Arc<str>>,
    pub solid: Solid,
    pub style: Style,
}

/// How a shape is drawn. The pictures are given by name.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Style {
    pub colour: Option<Colour>,
    pub texture: Option<Arc<str>>,
    pub sprite: Option<Arc<str>>,
}

/// One entry of `agents`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Group {
    /// In lower case.
    pub kind: Arc<str>,
    pub name: Option<Arc<str>>,
    pub count: usize,
    pub start: Start,
    pub personality: Option<Arc<str>>,
    /// In place of that, personalities to deal out, in order of name.
    #[serde(default)]
    pub shares: Vec<(Arc<str>, f64)>,
    /// `Between` is a table of its two ends.
    pub params: Vec<(Arc<str>, Value)>,
}

impl Group {
    /// Each that it may give.
    pub fn personalities(&self) -> impl Iterator<Item = &Arc<str>> {
        self.personality.iter().chain(self.shares.iter().map(|(name, _)| name))
    }
}

/// Where an agent begins and how it is moving.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Start {
    pub at: Option<Vec2>,
    pub area: Option<Figure>,
    pub velocity: Option<Vec2>,
    pub speed: Option<f32>,
    pub heading: Option<f32>,
}

impl Scene {
    pub fn parse(source: &Arc<Source>) -> Result<Self> {
        let options = ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
        let (outline, mut named_starts) = (outline::Node::parse(&source.text), Vec::new());
        // RON cannot read a field that is a shape in one place and a text in another, so the texts are taken out first.
        let mut rest = omit::Omissions::new(&source.text);
        for (nth, entry) in outline.child(&"agents".into()).iter().flat_map(|agents| &agents.children).enumerate() {
            for (key, node) in ["at", "area"].into_iter().filter_map(|key| Some((key, entry.child(&key.into())?))) {
                if node.is_text(&source.text)
                    && let Ok(name) = ron::from_str(&source.text[node.span.clone()])
                {
                    named_starts.push((nth, key, name));
                    rest.blank(node);
                }
            }
        }
        let explain = |error| {
            errors::explain(
                &Arc::new(Source { text: rest.text.clone(), name: source.name.clone(), path: None }),
                &error,
            )
        };
        let written = options.from_str(&rest.text).map_err(|error| explain(error).shown_in(source))?;
        Ok(Self { named_starts, ..validate::scene(written, source, outline)? })
    }

    /// What runs until a broken scene is fixed.
    pub fn empty() -> Self {
        Self::parse(&Arc::new(Source { text: "(agents: [])".into(), ..Source::default() }))
            .expect("this scene is valid")
    }

    pub fn read_pictures(&mut self, read: impl Fn(&str, &Place) -> Result<Arc<Sprite>>) -> Result<()> {
        let styles =
            self.obstacles.iter().map(|it| &it.style).chain(self.door_styles.values()).chain(self.zone_styles.values());
        for name in styles.flat_map(|it| it.texture.iter().chain(&it.sprite)).chain(&self.texture) {
            if !self.pictures.contains_key(name) {
                self.pictures.insert(name.clone(), read(name, &Place::new(&self.source, 1).word(name))?);
            }
        }
        Ok(())
    }

    pub fn all_obstacles(&self) -> impl Iterator<Item = &Obstacle> {
        self.obstacles.iter().chain(&self.level_obstacles)
    }

    /// Whether anything in it has this name.
    pub fn declares(&self, name: &str) -> bool {
        let Landmarks { markers, zones, paths, flows, .. } = &self.landmarks;
        let groups = self.groups.iter().flat_map(|group| group.name.iter().chain([&group.kind]));
        let places = markers.keys().chain(zones.keys()).chain(paths.keys()).chain(flows.keys());
        let passages = self.doors.iter().map(|door| &door.name).chain(self.links.keys());
        places.chain(passages).chain(groups).any(|known| &**known == name)
    }

    /// Where a value is written, or else the nearest thing that holds it.
    pub fn place(&self, path: &[Step]) -> Place {
        Place::span(&self.source, self.outline.nearest(path).entry())
    }
}
