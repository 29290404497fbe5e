//! Pathfinding. `bake` builds a navmesh of the fixed obstacles, `overlay` carves in whatever may change, `search` finds
//! a corridor of triangles, and `smoothing` turns the corridor into steps for one body.
//!
//! Every result is a function of the terrain and the query, so the caches here are never saved or rewound.

mod bake;
mod carve;
mod clearance;
mod diagnosis;
mod distance_field;
mod filter;
mod funnel;
mod geometry;
mod navigator;
mod navmesh;
mod open_list;
mod overlay;
mod path;
mod pathfinding;
mod query;
mod reachable;
mod regions;
mod seams;
mod search;
mod smoothing;
mod string_pulling;
mod toll;

pub(crate) use diagnosis::EdgeState;
pub(crate) use distance_field::{DistanceField, Sample};
pub(crate) use filter::{Allowed, NavAgent};
pub(crate) use navigator::Navigator;
pub(crate) use open_list::OpenList;
pub(crate) use path::{LinkTraversal, NavPath, PathStep, distance_left};
pub(crate) use query::{PathQuery, nearest_clear_point};
pub(crate) use toll::Toll;
