//! Deferred changes: the spawns, removals, messages and so on that scripts have asked for.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::Report;
use crate::diagnostic::Place;
use crate::space::Figure;
use crate::value::{Pack, Value};

#[derive(Clone, Debug, Default)]
pub(crate) struct Birth {
    pub id: u32,
    pub kind: Arc<str>,
    pub name: Option<Arc<str>>,
    pub personality: Option<Arc<str>>,
    pub params: Vec<(Arc<str>, Value)>,
    pub memory: Option<Arc<Pack>>,
    pub at: Option<Vec2>,
    pub velocity: Option<Vec2>,
    pub speed: Option<f32>,
    pub heading: Option<f32>,
    /// Where it was asked for, if its kind was not loaded then and so it could not be checked.
    pub place: Option<Place>,
    /// Where a script gave it a speed or a velocity.
    pub launched_at: Option<Place>,
}

/// Where a velocity that a body cannot keep was written.
#[derive(Clone, Debug)]
pub(crate) enum Launch {
    /// In this entry of the scene.
    Scene(usize),
    Script(Place),
}

impl Birth {
    pub fn bulk(&self) -> usize {
        self.memory
            .iter()
            .map(|memory| memory.bulk())
            .chain(self.params.iter().map(|(_, value)| value.bulk()))
            .chain(self.name.iter().map(|name| name.len() / 32))
            .sum()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Recipient {
    /// One agent, if it is within a distance of where it was sent.
    Agent {
        id: u32,
        within: f32,
    },
    /// Only the `receive` nodes of an agent that was held when the message came. It comes again until the agent is free.
    Held {
        id: u32,
    },
    Director,
    Game,
    /// A name, a kind or a tag, or else everyone, within a distance of where it was sent.
    Crowd {
        what: Option<Arc<str>>,
        within: f32,
    },
    /// Everyone within `loudness` times their own hearing.
    Listeners {
        loudness: f32,
    },
}

/// The sender as it was at the time, since it may be gone when the message arrives.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Sender {
    pub id: u32,
    pub kind: Option<Arc<str>>,
    pub name: Option<Arc<str>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Message {
    pub name: Arc<str>,
    pub from: Option<Sender>,
    pub position: Option<Vec2>,
    pub data: Value,
    pub to: Recipient,
    pub due: u32,
    /// What the sender knew of the agent with this id, if it is sharing that.
    #[serde(default)]
    pub report: Option<Box<(u32, Report)>>,
}

/// Between ticks only messages wait, and the news of who has gone.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Pending {
    #[serde(skip)]
    pub births: Vec<Birth>,
    /// Indices of agents.
    #[serde(skip)]
    pub removals: Vec<u32>,
    /// For each kind, by its key, births less removals.
    #[serde(skip)]
    pub growth: BTreeMap<Arc<str>, i64>,
    /// The tags of the kinds that are being spawned for the first time, and so are not in the kind registry yet.
    #[serde(skip)]
    pub new_tags: BTreeMap<Arc<str>, Vec<Arc<str>>>,
    /// By id, the personality that each is to have.
    #[serde(skip)]
    pub conversions: BTreeMap<u32, Arc<str>>,
    /// An id, and a tag that it has gained or lost.
    #[serde(skip)]
    pub retagged: BTreeSet<(u32, Arc<str>)>,
    /// Each of those tags with the agent's kind, if the kind registry does not yet know that it changes.
    #[serde(skip)]
    pub first_tags: BTreeSet<(Arc<str>, Arc<str>)>,
    /// An id, where to put it, and its velocity there.
    #[serde(skip)]
    pub placements: Vec<(u32, Vec2, Option<Vec2>)>,
    /// The ids of those that have been set off too fast, to be warned of before they move.
    #[serde(skip)]
    pub launches: Vec<(u32, Launch)>,
    /// Those that join them when `placements` are made.
    #[serde(skip)]
    pub placed_launches: Vec<(u32, Launch)>,
    /// By id, the sum of the changes to its velocity.
    #[serde(skip)]
    pub pushes: BTreeMap<u32, Vec2>,
    /// A scent's number, where, and how much.
    #[serde(skip)]
    pub scent: Vec<(usize, Vec2, f32)>,
    /// Each area that has started or stopped blocking bodies, and whether it blocks them now.
    #[serde(skip)]
    pub disturbed: Vec<(Figure, bool)>,
    #[serde(skip)]
    pub has_changed_terrain: bool,
    /// Those removed since the last events were sent, by id, so that a `lose` can say who has gone.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub departed: Vec<Sender>,
    /// In the order sent.
    pub messages: Vec<Message>,
    pub for_game: Vec<Message>,
}

impl Pending {
    /// What the waiting messages carry.
    pub fn packs(&self) -> impl Iterator<Item = &Pack> {
        self.messages.iter().filter_map(|it| if let Value::Packed(pack) = &it.data { Some(&**pack) } else { None })
    }
}
