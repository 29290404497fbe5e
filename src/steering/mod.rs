//! Steering behaviours: one small file for each, the combinators, and the steering plan that they make up.

mod activity;
mod awaited;
mod best;
mod builder;
mod command;
mod cover;
mod crowd;
mod crowd_remarks;
mod crowd_rules;
mod crowd_tables;
mod diagnosis;
mod directions;
mod dodging;
mod ending;
mod escape_route;
mod fade;
mod flocking;
mod following;
mod indexed;
mod lead;
mod leaf;
mod local_avoidance;
mod manoeuvres;
mod operand;
mod path_following;
mod path_options;
mod plan;
mod query;
mod route;
mod smoothed_force;
mod smoothing;
mod timer;
mod words;

mod align;
mod arrive;
mod avoid_agents;
mod avoid_by_feelers;
mod avoid_obstacles;
mod blend;
mod budget;
mod cohere;
mod contain;
mod context;
mod controlled;
mod cruise;
mod escape;
mod evade;
mod face;
mod flee;
mod follow_flow;
mod follow_leader;
mod follow_path;
mod follow_scent;
mod formation;
mod gaze;
mod given_points;
mod go_to;
mod hide;
mod interpose;
mod match_velocity;
mod orbit;
mod orca;
mod priority;
mod pursue;
mod queue;
mod search;
mod seek;
mod separate;
mod stop;
mod wander;
mod wander_brownian;
mod wander_noise;
mod wander_normal;
mod when;

use crate::diagnostic::Result;
use crate::value::Key;
pub(crate) use activity::{Activity, Found, Given};
pub(crate) use awaited::task_flag;
use builder::Options;
pub(crate) use builder::points_in;
pub(crate) use builder::{Builder, Identities, Surroundings};
pub(crate) use command::DeferredCommand;
pub(crate) use cover::{Cover, CoverQuery, CoverSlot, Hider};
pub(crate) use crowd_rules::{CROWD, CrowdRules};
pub(crate) use crowd_tables::CrowdTables;
pub(crate) use diagnosis::{Diagnosis, Symptoms};
pub(crate) use ending::Ending;
pub(crate) use given_points::{GivenPoints, PointCells, given_point};
pub(crate) use indexed::Indexed;
pub(crate) use lead::Lead;
pub(crate) use leaf::{Gate, LeafCells, Progress};
pub(crate) use operand::{Amount, Function, FunctionId, Number, slot};
pub(crate) use path_options::{KIND_PATH_KEYS, PATH_KEYS, PathOptions};
pub(crate) use plan::{Hook, Node, NodeTrace, Plan, RUN, SteeringContext, SteeringTrace};
pub(crate) use query::{Among, Query, Source, Term};
pub(crate) use smoothed_force::Smoothing;
pub(crate) use timer::Timer;
pub(crate) use words::WORDS;

/// What every behaviour's file needs.
mod prelude {
    pub(super) use glam::Vec2;

    pub(super) use super::operand::{Number, Target};
    pub(super) use super::plan::{Behaviour, Node};
    pub(super) use super::{Activity, Ending, Spec, SteeringContext, Takes};
    pub(super) use crate::shape::{Colour, Shape};
    pub(super) use crate::space::maths::{direction, length, limit, turned, unit};
    pub(super) use crate::value::Key;
    pub(super) use crate::world::{Cell, random, signal};
}

/// Every behaviour, in the order of the reference page.
pub(crate) static CATALOGUE: &[&Spec] = &[
    &seek::SPEC,
    &flee::SPEC,
    &arrive::SPEC,
    &pursue::SPEC,
    &evade::SPEC,
    &escape::SPEC,
    &stop::SPEC,
    &cruise::SPEC,
    &controlled::SPEC,
    &wander::SPEC,
    &wander_normal::SPEC,
    &wander_noise::SPEC,
    &wander_brownian::SPEC,
    &follow_path::SPEC,
    &follow_flow::SPEC,
    &follow_scent::SPEC,
    &go_to::SPEC,
    &avoid_obstacles::SPEC,
    &avoid_by_feelers::SPEC,
    &contain::SPEC,
    &interpose::SPEC,
    &hide::SPEC,
    &search::SPEC,
    &orbit::SPEC,
    &face::SPEC,
    &gaze::SPEC,
    &match_velocity::SPEC,
    &separate::SPEC,
    &align::SPEC,
    &cohere::SPEC,
    &follow_leader::SPEC,
    &formation::SPEC,
    &queue::SPEC,
    &avoid_agents::SPEC,
    &blend::SPEC,
    &priority::SPEC,
    &budget::SPEC,
    &when::SPEC,
    &context::SPEC,
    &orca::SPEC,
];

/// What a behaviour takes before its named options.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Takes {
    Nothing,
    Target,
    TwoTargets,
    /// A kind or tag, or nothing for everyone.
    Company,
    /// One value, with its type as the Lua language server writes it.
    One(&'static str),
    Points,
    Child,
    Children,
    ConditionAndChild,
}

/// The one declaration of a behaviour.
#[derive(Debug)]
pub(crate) struct Spec {
    pub name: &'static str,
    /// What it does, with its formula.
    pub rule: &'static str,
    pub example: &'static str,
    pub activity: Activity,
    pub takes: Takes,
    /// Whether it has a desired velocity, and so takes `speed`.
    pub has_speed: bool,
    pub ending: Ending,
    pub keys: &'static [Key],
    build: fn(&mut Options) -> Result<Box<dyn plan::Behaviour>>,
}

const WEIGHT: Key =
    Key::number("weight", 1.0, "", "Multiplies the behaviour's force.").within(crate::value::Range::ANY);
const SPEED: Key = Key::optional("speed", "units/s", "The desired speed; the body's `max_speed` if not given.");

impl Spec {
    /// Its own options, then those that all share.
    pub fn all_keys(&self) -> Vec<Key> {
        self.keys.iter().copied().chain(self.has_speed.then_some(SPEED)).chain([WEIGHT]).collect()
    }
}
