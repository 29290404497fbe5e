//! Agent storage: a struct of arrays, with one column for each field, in id order.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec2;
use rand_pcg::Pcg32;
use serde::{Deserialize, Serialize};

use super::{Choice, PerceptionRecord, Row, Task, random};
use crate::diagnostic::Place;
use crate::navigation::NavPath;
use crate::shape::Colour;
use crate::value::Value;

/// An agent's body and senses, with its params and state already applied.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Body {
    pub max_speed: f32,
    pub max_force: f32,
    pub mass: f32,
    pub radius: f32,
    pub gain: f32,
    /// Degrees a second; infinite for no limit.
    pub turn_rate: f32,
    pub lifespan: f32,
    pub sight: f32,
    /// The cosine of half the field of view; -1 sees all round.
    pub view_cosine: f32,
    pub recall: f32,
    pub hearing: f32,
    pub solid: bool,
    /// What behaviours' default lengths are multiplied by. A body is worked out afresh on resuming.
    #[serde(skip)]
    pub scale: f32,
}

impl Body {
    /// Whether a velocity is over `max_speed` by more than rounding, or a designer's arithmetic, could explain.
    pub fn is_exceeded_by(&self, velocity: Vec2) -> bool {
        velocity.length() > 1.01 * self.max_speed
    }
}

/// Bits in the `signals` column: what the last move has to tell scripts and the next move.
pub(crate) mod signal {
    pub const ARRIVED: u8 = 1;
    pub const NO_PATH: u8 = 2;
    pub const SHARP_TURN: u8 = 4;
    /// The agent was held back by an obstacle, a wall or a solid body.
    pub const BLOCKED: u8 = 8;
    /// Its `max_speed` was lowered, and it is still above it.
    pub const SLOWING: u8 = 16;
    /// A game moves it, and its plan is not run.
    pub const CONTROLLED: u8 = 32;
    /// The agent is removed at the end of this tick.
    pub const BEING_REMOVED: u8 = 64;
    /// It has state transitions waiting in its extras.
    pub const HOLDING: u8 = 128;
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Transition {
    pub time: f64,
    pub from: Arc<str>,
    pub to: Arc<str>,
    pub reason: Arc<str>,
    /// The function that decided it.
    pub place: Arc<Place>,
}

/// A state transition that has been asked for once, and waits until it is allowed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Request {
    pub to: Arc<str>,
    /// Whether to leave the state and enter it again, if the agent is already in it.
    pub is_afresh: bool,
    pub reason: Arc<str>,
    pub place: Arc<Place>,
}

/// What an agent met in the middle of its last move, if it has handlers for these.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Passed {
    pub agents: Vec<u32>,
    pub zones: Vec<Arc<str>>,
    /// A point on the wall, and the direction away from it.
    pub wall: Option<[Vec2; 2]>,
}

impl Passed {
    pub fn is_empty(&self) -> bool {
        self.agents.is_empty() && self.zones.is_empty() && self.wall.is_none()
    }
}

/// What only some agents have.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Extras {
    pub name: Option<Arc<str>>,
    /// Params given to this agent alone, at its birth or in the studio.
    pub params: Vec<(Arc<str>, Value)>,
    /// Params that a game has given it since, which win over an override for its whole kind.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub params_of_game: Vec<(Arc<str>, Value)>,
    pub colour: Option<Colour>,
    pub size: Option<f32>,
    pub label: Option<Arc<str>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bar: Option<f32>,
    /// The latest state transitions, oldest first.
    pub history: Vec<Transition>,
    /// The transitions that are waiting, oldest first.
    pub held: Vec<Request>,
    /// Transitions in a row that came on consecutive ticks and undid the one before.
    pub flickers: u8,
    /// Lists of points from script functions, by the behaviour that asked.
    pub routes: Vec<(u64, Arc<[Vec2]>)>,
    /// The paths that it has found, latest first, by the behaviour that asked.
    #[serde(rename = "ways", default)]
    pub paths: Vec<(u64, Arc<NavPath>)>,
    /// What it was in, touching and seeing on the last tick, if it has handlers for these.
    pub zones: Vec<Arc<str>>,
    pub touching: Vec<u32>,
    pub seeing: Vec<u32>,
    #[serde(rename = "had_no_way")]
    pub had_no_path: bool,
    pub was_at_a_wall: bool,
    pub passed: Passed,
    /// When and where it last saw each agent that has a name, if it has `recall`.
    pub sightings: BTreeMap<Arc<str>, (u32, Vec2)>,
    /// In order of id.
    #[serde(rename = "acquaintances", default)]
    pub perceptions: Vec<PerceptionRecord>,
    /// 1 if not set.
    #[serde(default)]
    pub visibility: Option<f32>,
    /// 1 if not set.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub speed_scale: Option<f32>,
    /// The tags that scripts have given it or taken away, whatever its kind has.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub tags: BTreeMap<Arc<str>, bool>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub choices: Vec<Choice>,
    /// What it last said, and the time of this round at which its bubble goes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub speech: Option<(Arc<str>, f64)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tasks: Vec<Task>,
}

macro_rules! columns {
    ($($(#[$doc:meta])* $name:ident: $type:ty,)*) => {
        #[derive(Clone, Default, Serialize, Deserialize)]
        pub(crate) struct Agents {
            $($(#[$doc])* pub $name: Vec<$type>,)*
        }

        impl Agents {
            /// The approximate size of a copy, in bytes.
            pub fn bytes(&self) -> usize {
                let lists = |it: &Extras| {
                    let query_results = it.choices.iter().flat_map(|it| &it.query_result).map(|it| size_of_val(&it.candidates[..]) + 512);
                    size_of_val(&it.history[..]) + size_of_val(&it.perceptions[..]) + size_of_val(&it.tasks[..]) + query_results.sum::<usize>()
                };
                let extras = self.extras.iter().flatten().map(|it| size_of::<Extras>() + lists(it));
                $(size_of_val(&self.$name[..]) +)* self.row.iter().map(Row::bytes).chain(extras).sum::<usize>()
            }

            pub fn has_even_columns(&self) -> bool {
                [$(self.$name.len()),*].iter().all(|length| *length == self.id.len())
            }

            pub fn reserve(&mut self, more: usize) {
                $(self.$name.reserve(more);)*
            }

            /// Removes the agents at these indices, which are sorted and distinct, and keeps the order of the rest.
            pub fn remove(&mut self, indices: &[u32]) {
                $(
                    let (mut index, mut removed) = (0, indices.iter().peekable());
                    self.$name.retain(|_| {
                        index += 1;
                        removed.next_if_eq(&&(index - 1)).is_none()
                    });
                )*
            }
        }
    };
}

columns! {
    id: u32,
    kind: u16,
    position: Vec2,
    velocity: Vec2,
    heading: Vec2,
    body: Body,
    signals: u8,
    /// Seconds spent pushing without getting anywhere.
    stuck: f32,
    /// The innermost state. 0 is the kind itself.
    state: u16,
    previous_state: u16,
    /// The ticks of its birth and of its last state transition.
    born: u32,
    entered: u32,
    /// How many of its states, from the kind inwards, have had their `enter` run; `AWAKE` for all of them.
    depth_entered: u8,
    /// Which entry of the scene it came from, if any.
    group: Option<u32>,
    /// An index into the world's `personalities`.
    personality: Option<u16>,
    /// Params are derived from the rest, so a saved game leaves them out.
    #[serde(skip)]
    params: Arc<[Value]>,
    stream: u64,
    random: Pcg32,
    row: Row,
    /// Shared with snapshots until it changes.
    extras: Option<Arc<Extras>>,
}

pub(crate) const AWAKE: u8 = u8::MAX;

/// What an agent starts with.
pub(crate) struct Newborn {
    pub id: u32,
    pub kind: u16,
    pub state: u16,
    pub group: Option<u32>,
    pub personality: Option<u16>,
    pub params: Arc<[Value]>,
    pub stream: u64,
    pub row: Row,
    pub body: Body,
    pub motion: [Vec2; 3],
}

impl Agents {
    pub fn len(&self) -> usize {
        self.id.len()
    }

    #[inline]
    pub fn find(&self, id: u32) -> Option<usize> {
        // Until someone is removed, an id is one more than its index.
        let guess = id.wrapping_sub(1) as usize;
        if self.id.get(guess) == Some(&id) { Some(guess) } else { self.id.binary_search(&id).ok() }
    }

    pub fn push(&mut self, agent: Newborn, tick: u32) -> usize {
        let [position, velocity, heading] = agent.motion;
        self.id.push(agent.id);
        self.kind.push(agent.kind);
        self.position.push(position);
        self.velocity.push(velocity);
        self.heading.push(heading);
        self.body.push(agent.body);
        self.signals.push(0);
        self.stuck.push(0.0);
        self.state.push(agent.state);
        self.previous_state.push(0);
        self.born.push(tick);
        self.entered.push(tick);
        self.depth_entered.push(0);
        self.group.push(agent.group);
        self.personality.push(agent.personality);
        self.params.push(agent.params);
        self.stream.push(agent.stream);
        self.random.push(random::generator(agent.stream, random::SCRIPT));
        self.row.push(agent.row);
        self.extras.push(None);
        self.len() - 1
    }

    pub fn extras(&self, index: usize) -> Option<&Extras> {
        self.extras[index].as_deref()
    }

    pub fn extras_mut(&mut self, index: usize) -> &mut Extras {
        Arc::make_mut(self.extras[index].get_or_insert_default())
    }

    pub fn name(&self, index: usize) -> Option<&str> {
        self.extras(index)?.name.as_deref()
    }

    pub fn visibility(&self, index: usize) -> f32 {
        self.extras(index).and_then(|extras| extras.visibility).unwrap_or(1.0)
    }

    pub fn speed_scale(&self, index: usize) -> f32 {
        self.extras(index).and_then(|extras| extras.speed_scale).unwrap_or(1.0)
    }

    /// Whether an agent has a tag, if a script has given it or taken it away.
    pub fn own_tag(&self, index: usize, tag: &str) -> Option<bool> {
        self.extras(index)?.tags.get(tag).copied()
    }

    /// Queues a transition. It replaces any other that is waiting for the same state.
    pub fn hold(&mut self, index: usize, request: Request) {
        let held = &mut self.extras_mut(index).held;
        held.retain(|earlier| earlier.to != request.to);
        held.push(request);
        self.signals[index] |= signal::HOLDING;
    }

    /// Changes the body, and applies the `speed_scale`. An agent that is now too fast slows down at its `max_force`.
    pub fn set_body(&mut self, index: usize, mut body: Body) {
        body.max_speed = (body.max_speed * self.speed_scale(index)).min(crate::limits::MAGNITUDE as f32);
        if body.max_speed < self.body[index].max_speed {
            self.signals[index] |= signal::SLOWING;
        }
        self.body[index] = body;
    }
}
